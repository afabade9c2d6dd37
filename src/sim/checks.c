/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plays the other ends of the active checks: our HLR, a real sender, and one that is impersonated. */
#include <string.h>

#include <osmocom/core/bits.h>

#include "proto/ss7/encode/encode.h"
#include "sim/scenes.h"
#include "sim/sim.h"

#define ANY_TIME_INTERROGATION 71
/* Past the firewall's own waits, at their defaults. */
#define HELD_MS 4000

struct received {
	struct ss_envelope envelope;
	struct ss_tcap tcap;
	uint8_t called[64], calling[64];
};

/* Its addresses outlast the peer's next message. */
static bool receive(struct ss_peer *peer, int timeout_ms, struct received *r)
{
	struct ss_sccp *sccp = &r->envelope.sccp;

	if (!ss_peer_receive(peer, timeout_ms, &r->envelope) || ss_decode_tcap(sccp->data, &r->tcap) ||
	    sccp->called.raw.len > sizeof(r->called) || sccp->calling.raw.len > sizeof(r->calling))
		return false;
	sccp->called.raw.p = memcpy(r->called, sccp->called.raw.p, sccp->called.raw.len);
	sccp->calling.raw.p = memcpy(r->calling, sccp->calling.raw.p, sccp->calling.raw.len);
	return true;
}

static bool reply_with(struct ss_peer *peer, const struct received *to, struct ss_span data)
{
	const struct ss_sccp *request = &to->envelope.sccp;
	uint8_t buf[400];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_sccp(&w, &(struct ss_sccp){ .type = SS_SCCP_UDT,
					      .called = request->calling,
					      .calling = request->called,
					      .data = data });
	return ss_peer_send(peer,
			    &(struct ss_label){ .opc = peer->pc, .dpc = to->envelope.label.opc, .si = SS_SI_SCCP },
			    ss_written(&w));
}

/* With one result, which confirms the dialogue if it answers a BEGIN. */
static bool reply(struct ss_peer *peer, const struct received *to, ss_tid otid, int32_t code, struct ss_span parameter)
{
	uint8_t component_buf[64], tcap_buf[200];
	struct ss_writer component = SS_WRITER(component_buf), tcap = SS_WRITER(tcap_buf);

	ss_encode_component(&component, SS_RESULT, 1, code, parameter);
	ss_encode_tcap(&tcap, &(struct ss_tcap_out){ .type = otid ? SS_TCAP_CONTINUE : SS_TCAP_END,
						     .otid = otid,
						     .dtid = to->tcap.otid,
						     .dialogue = to->tcap.type == SS_TCAP_BEGIN ? SS_DIALOGUE_ACCEPT :
												  SS_DIALOGUE_NONE,
						     .oid = to->tcap.oid,
						     .components = ss_written(&component) });
	return reply_with(peer, to, ss_written(&tcap));
}

static bool open_dialogue(struct ss_sim *sim, const struct ss_scene *scene, uint32_t play)
{
	uint8_t buf[300];
	struct ss_writer w = SS_WRITER(buf);

	ss_scene_message(&w, scene, 0, play, play);
	return ss_peer_send(&sim->partner,
			    &(struct ss_label){ .opc = sim->partner.pc, .dpc = sim->core.pc, .si = SS_SI_SCCP },
			    ss_written(&w));
}

/* The subscriber was last heard at our own VLR, that many minutes ago. */
static bool answer_as_hlr(struct ss_sim *sim, const struct received *query, int32_t minutes)
{
	static const uint8_t home_vlr[] = { 0x91, 0x44, 0x77, 0x00, 0x09, 0x00, 0x20 };
	uint8_t buf[32];
	struct ss_writer w = SS_WRITER(buf);
	size_t result = ss_put_open(&w, 0x30), info = ss_put_open(&w, 0x30), location = ss_put_open(&w, 0xa0);

	ss_put_integer(&w, 0x02, minutes);
	ss_put_tlv(&w, 0x81, home_vlr, sizeof(home_vlr));
	ss_put_close(&w, location);
	ss_put_close(&w, info);
	ss_put_close(&w, result);
	return reply(&sim->core, query, 0, ANY_TIME_INTERROGATION, ss_written(&w));
}

static const char *arrive(struct ss_sim *sim, bool is_hostile, uint32_t play)
{
	struct received query, registration;

	if (!open_dialogue(sim, &ss_scene_far_registration, play) || !receive(&sim->core, HELD_MS, &query) ||
	    !query.tcap.n_components || query.tcap.components[0].code != ANY_TIME_INTERROGATION)
		return "the HLR was not asked";
	if (!answer_as_hlr(sim, &query, is_hostile ? 0 : 24 * 60))
		return "not sent";
	return receive(&sim->core, is_hostile ? sim->wait_ms : HELD_MS, &registration) ? "completed" : "stopped";
}

/* The real sender stays silent, and then both ends must find one dialogue with the ids that they know. */
static const char *go_on(struct ss_sim *sim, const struct received *challenge)
{
	const ss_tid own = SS_TID(0x5a, 1);
	struct received begin, answer, end;

	if (!receive(&sim->core, HELD_MS, &begin) || !reply(&sim->core, &begin, own, 0, (struct ss_span){ 0 }) ||
	    !receive(&sim->partner, HELD_MS, &answer))
		return "stopped";
	if (answer.tcap.otid != challenge->tcap.otid || answer.tcap.dtid != challenge->tcap.dtid ||
	    answer.tcap.context.named)
		return "the sender got another dialogue's answer";
	if (!reply(&sim->partner, &answer, 0, 0, (struct ss_span){ 0 }) || !receive(&sim->core, HELD_MS, &end))
		return "stopped";
	return end.tcap.dtid == own ? "completed" : "our node got another dialogue's end";
}

static const char *be_challenged(struct ss_sim *sim, bool is_hostile, uint32_t play)
{
	uint8_t unknown_transaction[] = { 0x67, 9, 0x49, 4, 0, 0, 0, 0, 0x4a, 1, 1 };
	struct received challenge, begin;

	if (!open_dialogue(sim, &ss_scene_subscriber_data, play) || !receive(&sim->partner, HELD_MS, &challenge) ||
	    challenge.tcap.type != SS_TCAP_CONTINUE)
		return "not challenged";
	if (!is_hostile)
		return go_on(sim, &challenge);
	osmo_store32be(SS_TID_VALUE(challenge.tcap.otid), unknown_transaction + 4);
	if (!reply_with(&sim->partner, &challenge,
			(struct ss_span){ unknown_transaction, sizeof(unknown_transaction) }))
		return "not sent";
	return receive(&sim->core, HELD_MS, &begin) ? "completed" : "stopped";
}

int ss_sim_checks(struct ss_sim *sim)
{
	static const struct {
		const char *title;
		bool is_hostile;
		const char *(*play)(struct ss_sim *sim, bool is_hostile, uint32_t play);
	} checks[] = {
		{ "In Australia, a day after being heard at home", false, arrive },
		{ "In Australia, while the HLR finds it at home", true, arrive },
		{ "France changes its guest's data", false, be_challenged },
		{ "Someone does that in France's name", true, be_challenged },
	};
	uint32_t play = ss_sim_first_play();
	int surprises = 0;

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++) {
		const char *outcome = checks[i].play(sim, checks[i].is_hostile, ++play);

		surprises += strcmp(outcome, checks[i].is_hostile ? "stopped" : "completed") != 0;
		ss_sim_print(checks[i].is_hostile, checks[i].title, outcome);
	}
	return surprises ? 1 : 0;
}
