/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What we need to know of libosmo-sigtran 2.x, whose structures are private. Where it has no accessor, its own
 * configuration is read back, so that nothing here depends on their layout. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/netif/stream.h>
#include <osmocom/vty/buffer.h>
#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/library_command.h"
#include "link/sigtran/stp.h"

struct as_config {
	const struct osmo_ss7_instance *inst;
	const char *name;
	struct ss_as facts;
};

struct route_config {
	const struct osmo_ss7_as *as;
	struct ss_point_codes codes;
	unsigned int priority;
};

static int (*write_cs7)(struct vty *);

/* NULL until it is read. */
static struct config {
	struct osmo_ss7_instance *inst; /* of the line that is being read */
	uint32_t secondary_pcs[16];
	uint8_t network_indicators[16];
	struct ss_point_code_format formats[16];
	struct as_config *servers;
	struct route_config *routes; /* those with a priority */
	unsigned int n_servers, n_routes;
} * config;

bool ss_hook_start(void)
{
	const struct cmd_node *node = ss_library_node(L_CS7_NODE);

	write_cs7 = node ? node->func : NULL;
	return write_cs7;
}

void ss_hook_config_changed(void)
{
	TALLOC_FREE(config);
}

static const char *after(const char *line, const char *start)
{
	return strncmp(line, start, strlen(start)) != 0 ? NULL : line + strlen(start);
}

static uint32_t point_code(const char *text)
{
	char word[32];

	osmo_strlcpy(word, text, OSMO_MIN(sizeof(word), strcspn(text, " ") + 1));
	return osmo_ss7_pointcode_parse(config->inst, word);
}

static void read_as_line(struct ss_as *as, const char *line)
{
	const char *rest;

	if ((rest = after(line, "  routing-key ")) && strchr(rest, ' ')) {
		as->context = strtoul(rest, NULL, 10);
		as->key = point_code(strchr(rest, ' ') + 1);
	} else if ((rest = after(line, "  point-code override opc "))) {
		as->override_opc = point_code(rest);
	} else if ((rest = after(line, "  point-code override dpc "))) {
		as->override_dpc = point_code(rest);
	}
	as->patches |= !!after(line, "  point-code override patch-sccp both");
	as->is_round_robin |= after(line, "  traffic-mode round") != NULL;
}

static void read_route(char *rest)
{
	const char *pc = strsep(&rest, " "), *mask = strsep(&rest, " "), *name, *priority;

	strsep(&rest, " ");
	name = strsep(&rest, " ");
	priority = rest ? after(rest, "priority ") : NULL;
	if (priority)
		SS_APPEND(config, config->routes, config->n_routes,
			  (struct route_config){ osmo_ss7_as_find_by_name(config->inst, name),
						 { point_code(pc), point_code(mask) },
						 strtoul(priority, NULL, 10) });
}

static struct ss_point_code_format read_format(char *rest)
{
	uint8_t bits[3];

	for (size_t i = 0; i < ARRAY_SIZE(bits); i++)
		bits[i] = strtoul(rest, &rest, 10);
	return (struct ss_point_code_format){ { bits[0], bits[1], bits[2] } };
}

static void read_line(char *line)
{
	static const struct value_string indicators[] = {
		{ 1, "spare" }, { 2, "national" }, { 3, "reserved" }, { 0, NULL }
	};
	const char *rest = after(line, "cs7 instance ");
	unsigned int id;

	if (rest)
		config->inst = osmo_ss7_instance_find(strtoul(rest, NULL, 10));
	if (!config->inst)
		return;
	id = osmo_ss7_instance_get_id(config->inst) % ARRAY_SIZE(config->secondary_pcs);
	if ((rest = after(line, " network-indicator ")))
		config->network_indicators[id] = OSMO_MAX(get_string_value(indicators, rest), 0);
	else if ((rest = after(line, " point-code format ")))
		config->formats[id] = read_format(line + (rest - line));
	else if ((rest = after(line, " secondary-pc ")))
		config->secondary_pcs[id] = point_code(rest);
	else if ((rest = after(line, "  update route ")))
		read_route(line + (rest - line));
	else if ((rest = after(line, " as ")))
		SS_APPEND(config, config->servers, config->n_servers,
			  (struct as_config){ config->inst,
					      talloc_strndup(config, rest, strcspn(rest, " ")),
					      { .override_opc = SS_NO_PC } });
	else if (config->n_servers)
		read_as_line(&config->servers[config->n_servers - 1].facts, line);
}

static void read_config(void)
{
	struct vty *vty;
	char *text, *line;

	if (config)
		return;
	config = talloc_zero(g_stp.ctx, struct config);
	vty = vty_new();
	OSMO_ASSERT(config && vty);
	memset(config->secondary_pcs, 0xff, sizeof(config->secondary_pcs));
	for (size_t i = 0; i < ARRAY_SIZE(config->formats); i++)
		config->formats[i] = (struct ss_point_code_format){ { 3, 8, 3 } };
	vty->type = VTY_FILE;
	write_cs7(vty);
	text = talloc_steal(vty, buffer_getstr(vty->obuf));
	while ((line = strsep(&text, "\n")))
		read_line(line);
	talloc_free(vty);
}

/* One that a peer has registered is in no configuration. */
void ss_hook_as(struct osmo_ss7_instance *inst, const struct osmo_ss7_as *as, const char *name, struct ss_as *facts)
{
	const char *context = after(name, SS_REGISTERED_AS);

	read_config();
	*facts = (struct ss_as){ .context = context ? strtoul(context, NULL, 10) : 0,
				 .key = SS_NO_PC,
				 .override_opc = SS_NO_PC };
	for (unsigned int i = 0; i < config->n_servers; i++) {
		if (config->servers[i].inst == inst && !strcmp(config->servers[i].name, name))
			*facts = config->servers[i].facts;
	}
	facts->proto = osmo_ss7_as_get_asp_protocol(as);
}

void ss_hook_point(struct osmo_ss7_instance *inst, struct ss_signalling_point *point)
{
	unsigned int id = osmo_ss7_instance_get_id(inst) % ARRAY_SIZE(config->secondary_pcs);
	uint32_t pc = osmo_ss7_instance_get_primary_pc(inst);

	read_config();
	*point = (struct ss_signalling_point){ { osmo_ss7_pc_is_valid(pc) ? pc : SS_NO_PC, config->secondary_pcs[id] },
					       config->formats[id],
					       config->network_indicators[id] };
}

bool ss_hook_has_sccp(struct osmo_ss7_instance *inst)
{
	return osmo_ss7_get_sccp(inst);
}

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *facts)
{
	struct osmo_ss7_instance *inst;
	struct osmo_ss7_asp *asp;

	if (!c->stream)
		return false;
	asp = c->is_client ? osmo_stream_cli_get_data(c->stream) : osmo_stream_srv_get_data(c->stream);
	if (!asp)
		return false;
	inst = talloc_find_parent_bytype(asp, struct osmo_ss7_instance);
	OSMO_ASSERT(inst);
	*facts = (struct ss_asp){ asp, inst, osmo_ss7_asp_get_name(asp), osmo_ss7_asp_get_proto(asp),
				  osmo_ss7_instance_get_id(inst) };
	return true;
}

struct route_walk {
	ss_route_cb on_route;
	void *priv;
};

/* A route's name begins "pc=4114=2.2.2 mask=0x3fff=7.255.7". In 2.3 it has "dyn" if a routing key implies it. */
static void visit_route(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	struct osmo_ss7_route *route = talloc_get_type(child, struct osmo_ss7_route);
	const char *pc = route ? after(osmo_ss7_route_name(route, false), "pc=") : NULL;
	const char *mask = pc ? strstr(pc, " mask=") : NULL;
	const struct route_walk *walk = priv;
	struct ss_given_route given = { .priority = SS_DEFAULT_PRIORITY };
	const struct osmo_ss7_as *as;

	if (!mask)
		return;
	as = osmo_ss7_route_get_dest_as(route);
	given.codes = (struct ss_point_codes){ strtoul(pc, NULL, 10), strtoul(after(mask, " mask="), NULL, 16) };
	given.is_implied = strstr(mask, " dyn via ");
	for (const struct route_config *r = config->routes; r && r < config->routes + config->n_routes; r++) {
		if (r->as == as && r->codes.value == given.codes.value && r->codes.mask == given.codes.mask)
			given.priority = r->priority;
	}
	walk->on_route(walk->priv, given, as);
}

/* Routes that the library has learnt are in no configuration, but all are talloc children of the instance's table. */
void ss_hook_routes(struct osmo_ss7_instance *inst, ss_route_cb on_route, void *priv)
{
	read_config();
	talloc_report_depth_cb(inst, 0, 2, visit_route, &(struct route_walk){ on_route, priv });
}
