/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "traffic.h"

#include <string.h>
#include <time.h>

#include "base/hash.h"
#include "sim/scenes.h"

/* Every number has zeros where a national number begins, or lies in the lab's ranges. */
#define LARGE_PARTNERS 800
#define GTS_EACH (LARGE_GTS / LARGE_PARTNERS)
#define HOME_IMSI 23498
#define HOME_MSISDN 4400

struct partner {
	ss_number gt_prefix, imsi_prefix;
};

/* In a thousand dialogues, in the order of ss_scenes: keys, registrations, calls, SMS and USSD of our roamers;
 * registrations, queries and SMS for guests; and two attacks. */
static const unsigned int weights[] = { 290, 150, 80, 80, 20, 150, 70, 150, 5, 5 };

static const char *const lab_partners[][2] = {
	{ "33639980", "20899" }, { "48799000", "26099" },  { "31970000", "20499" },
	{ "32460000", "20699" }, { "12025550", "310998" },
};

static const struct {
	const char *iso;
	unsigned int code;
} countries[] = {
	{ "FR", 33 }, { "ES", 34 }, { "PT", 351 }, { "SE", 46 }, { "NO", 47 }, { "TR", 90 },  { "IN", 91 },
	{ "CN", 86 }, { "ZA", 27 }, { "EG", 20 },  { "MX", 52 }, { "AR", 54 }, { "TH", 66 },  { "KE", 254 },
	{ "GR", 30 }, { "CH", 41 }, { "AT", 43 },  { "KR", 82 }, { "ID", 62 }, { "MA", 212 },
};

static ss_number join(ss_number head, uint64_t value, unsigned int digits)
{
	return ss_number_concat(head, ss_number_from_value(value, digits));
}

static struct partner partner_at(struct world world, uint32_t i)
{
	unsigned int code;

	if (!world.is_large) {
		const char *const *lab = lab_partners[i % ARRAY_SIZE(lab_partners)];

		return (struct partner){ ss_number_from_str(lab[0]), ss_number_from_str(lab[1]) };
	}
	i %= LARGE_PARTNERS;
	code = countries[i % ARRAY_SIZE(countries)].code;
	return (struct partner){ join(ss_number_from_value(code, code < 100 ? 2 : 3), i, 5), join(0, 1000 + i, 6) };
}

static ss_number node_of(struct world world, struct partner partner, uint32_t node)
{
	return world.is_large ? join(partner.gt_prefix, node * 7919 % 100000, 5) :
				join(partner.gt_prefix, 100 + node, 4);
}

struct world world_named(const char *name)
{
	if (!strcmp(name, "large"))
		return (struct world){ 10000000, 5, true };
	return strcmp(name, "spread") != 0 ? (struct world){ 10000, 5, false } : (struct world){ 20000, 800, false };
}

void print_policy(FILE *out, struct world world)
{
	fprintf(out, " operator GBRXX\n  prefix %u\n", HOME_MSISDN);
	for (uint32_t i = 0; world.is_large && i < LARGE_PARTNERS; i++) {
		struct partner partner = partner_at(world, i);

		fprintf(out, " operator P%u\n  country %s\n  imsi-prefix %s\n  service roaming\n  service camel\n", i,
			countries[i % ARRAY_SIZE(countries)].iso, SS_NUMBER_STR(partner.imsi_prefix));
		for (uint32_t node = 0; node < GTS_EACH; node++)
			fprintf(out, "  gt %s\n", SS_NUMBER_STR(node_of(world, partner, node)));
	}
}

/* One subscriber in five is a guest. Each keeps to one partner and to one node there. */
static bool is_guest(uint32_t subscriber)
{
	return subscriber % 5 == 0;
}

static bool is_about_guest(const struct ss_scene *scene)
{
	return ss_number_value(ss_number_from_str(scene->imsi_prefix)) != HOME_IMSI;
}

static ss_number gt_of(struct world world, const struct ss_scene *scene, const struct ss_scene_node *role,
		       uint32_t subscriber)
{
	uint32_t node =
		subscriber / 5 / (world.is_large ? LARGE_PARTNERS : ARRAY_SIZE(lab_partners)) % world.places * 3;

	if (role->is_home || scene->hostile)
		return ss_number_from_str(role->gt);
	node += !is_about_guest(scene) ? 0 : role->ssn == SS_SSN_HLR ? 1 : 2;
	return node_of(world, partner_at(world, subscriber / 5), node);
}

static void encode(struct world world, const struct play *play, struct message *message)
{
	const struct ss_scene *scene = play->scene;
	struct partner partner = partner_at(world, play->subscriber / 5);
	bool guest = is_about_guest(scene);
	struct ss_writer w = SS_WRITER(message->sccp);
	const struct ss_cast cast = {
		.imsi = join(guest ? partner.imsi_prefix : join(0, HOME_IMSI, 5), play->subscriber, 9),
		.msisdn = join(guest ? ss_number_prefix(partner.gt_prefix, 7) : join(0, HOME_MSISDN, 4),
			       play->subscriber, 8),
		.opener = gt_of(world, scene, scene->opener, play->subscriber),
		.answerer = gt_of(world, scene, scene->answerer, play->subscriber),
	};

	message->from_home = ss_cast_message(&w, scene, play->step, &cast, play->number);
	message->is_hostile = scene->hostile;
	message->len = ss_written(&w).len;
	OSMO_ASSERT(message->len);
}

static struct play first_registration(uint32_t subscriber, unsigned int step)
{
	return (struct play){ &ss_scenes[is_guest(subscriber) ? 5 : 1], subscriber, subscriber | 1U << 30, step };
}

void registration(struct world world, uint32_t subscriber, unsigned int step, struct message *message)
{
	const struct play play = first_registration(subscriber, step);

	encode(world, &play, message);
}

void traffic_start(struct traffic *traffic, struct world world)
{
	*traffic = (struct traffic){ .world = world };
}

static uint32_t below(struct traffic *traffic, uint32_t n)
{
	return ss_hash(1, ++traffic->random) % n;
}

static void begin(struct traffic *traffic, struct play *play)
{
	unsigned int scene = 0;

	if (traffic->to_register) {
		*play = first_registration(--traffic->to_register, 0);
		return;
	}
	for (uint32_t lot = below(traffic, 1000); lot >= weights[scene]; scene++)
		lot -= weights[scene];
	*play = (struct play){ .scene = &ss_scenes[scene], .number = ++traffic->n_dialogues & 0x3fffffff };
	do
		play->subscriber = below(traffic, traffic->world.subscribers);
	while (is_guest(play->subscriber) != is_about_guest(play->scene));
}

/* An attack gets no answer. */
void traffic_next(struct traffic *traffic, struct message *message)
{
	struct play *play = &traffic->plays[traffic->n_messages++ % SPACING];

	if (!play->scene || play->scene->hostile || ++play->step == play->scene->n_steps)
		begin(traffic, play);
	encode(traffic->world, play, message);
}

struct osmo_sigscreen_input input_of(const struct message *message, uint64_t time_us)
{
	return (struct osmo_sigscreen_input){ .transport = OSMO_SIGSCREEN_SCCP,
					      .data = message->sccp,
					      .len = message->len,
					      .time_us = time_us,
					      .asp = message->from_home ? "core" : "ipx",
					      .has_point_codes = true,
					      .opc = message->from_home ? CORE_PC : PARTNER_PC,
					      .dpc = message->from_home ? PARTNER_PC : CORE_PC };
}

void put_message(struct ss_writer *w, const struct message *message, bool as_m3ua)
{
	const struct osmo_sigscreen_input input = input_of(message, 0);

	if (!as_m3ua) {
		ss_put_be(w, message->len << 8 | 0xfd, 3);
		ss_put(w, message->sccp, message->len);
		return;
	}
	ss_encode_xua_open(w, SS_XUA_TRANSFER, SS_M3UA_DATA);
	ss_encode_xua_u32(w, SS_XUA_ROUTING_CONTEXT, 1 + message->from_home);
	ss_encode_protocol_data(w, &(struct ss_label){ .opc = input.opc, .dpc = input.dpc, .si = SS_SI_SCCP },
				(struct ss_span){ message->sccp, message->len });
	ss_encode_xua_close(w);
}

double seconds_now(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
