/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sends a capture's messages through the STP, each from the side that sent it. */
#include <stdio.h>

#include "audit/account.h"
#include "audit/legs.h"
#include "core/engine.h"
#include "proto/ss7/message.h"
#include "sim/sim.h"

/* Between messages: long enough for an answer not to overtake its request on the other link. */
#define PACE_MS 20

struct replay {
	struct ss_sim *sim;
	const struct osmo_sigscreen *engine;
	struct ss_recent *legs;
	unsigned long sent[2], received[2], skipped; /* by side: the partner's, then the core's */
	bool failed;
};

static struct ss_peer *peer_of(struct replay *r, bool is_core)
{
	return is_core ? &r->sim->core : &r->sim->partner;
}

static void collect(struct replay *r, bool at_core, int first_ms, int further_ms)
{
	struct ss_envelope e;

	for (int wait = first_ms; ss_peer_receive(peer_of(r, at_core), wait, &e); wait = further_ms)
		r->received[at_core]++;
}

static void on_message(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	struct replay *r = priv;
	const struct ss_interconnect *link;
	struct ss7_message m;
	struct ss_label label;

	if (input->transport == OSMO_SIGSCREEN_DIAMETER)
		return;
	ss7_read_envelope(&m.core, r->engine, input);
	if (r->failed || !m.envelope.is_user_message || ss_is_second_leg(r->legs, input, &m.core, origin))
		return;
	if (!m.envelope.user_part.len) {
		r->skipped++;
		return;
	}
	link = m.core.link;
	label = m.envelope.label;
	if (input->transport == OSMO_SIGSCREEN_SCCP) {
		label.opc = peer_of(r, link->trusted)->pc;
		label.dpc = peer_of(r, !link->trusted)->pc;
	}
	r->failed = !ss_peer_send(peer_of(r, link->trusted), &label, m.envelope.user_part);
	r->sent[link->trusted]++;
	collect(r, !link->trusted, PACE_MS, 0);
	collect(r, link->trusted, 0, 0);
}

static bool is_peer(void *priv, int family, const uint8_t *address)
{
	const struct replay *r = priv;

	return ss_is_interconnect_address(ss_engine_policy(r->engine), family, address);
}

int ss_sim_replay(struct ss_sim *sim, void *ctx, char *const *paths, unsigned int n_paths)
{
	struct osmo_sigscreen *engine = osmo_sigscreen_alloc(ctx, NULL, NULL);
	struct replay r = { .sim = sim, .legs = ss_recent_alloc(ctx) };
	struct ss_capture *capture = ss_capture_alloc(ctx);
	char error[1024];

	if (osmo_sigscreen_load(engine, sim->config, error, sizeof(error))) {
		fprintf(stderr, "osmo-sigscreen-sim: %s\n", error);
		return 2;
	}
	r.engine = engine;
	capture->on_message = on_message;
	capture->is_peer = is_peer;
	capture->priv = &r;
	ss_capture_read_files(capture, paths, n_paths);
	for (int side = 0; side < 2; side++) {
		collect(&r, side, sim->wait_ms, sim->wait_ms);
		printf("%s: sent %lu, received %lu\n", peer_of(&r, side)->name, r.sent[side], r.received[side]);
	}
	if (r.skipped)
		printf("%lu messages cannot be sent over M3UA: SUA, or with no readable label\n", r.skipped);
	ss_account_others(stderr, capture, &ss_engine_policy(engine)->privacy);
	ss_account_unread(stderr, capture, &ss_engine_policy(engine)->privacy);
	ss_account_nothing_found(stderr, capture);
	return r.failed || ss_account_has_gaps(capture) ? 2 : 0;
}
