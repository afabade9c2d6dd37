/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The pipeline: decode, context, rules, verdict, state. */
#pragma once

#include <osmocom/sigscreen/sigscreen.h>

#include "encode/encode.h"
#include "engine/hold.h"

struct osmo_sigscreen {
	struct ss_policy *policy; /* never NULL; published with RCU */
	struct ss_state state;
	struct ss_bucket answers;
	osmo_sigscreen_verdict_cb on_verdict;
	void (*on_policy)(void *priv); /* after a change; may be NULL */
	void *priv;
	/* Turns the active checks on. The message goes back the way that `cause` came, in its transport; or, if it is
	 * to be routed, is M3UA DATA. */
	void (*send)(void *priv, const struct osmo_sigscreen_input *cause, struct ss_span message, bool is_routed);
	const struct ss_sharing *sharing; /* may be NULL */
	struct ss_holds holds;
	bool reports_route_management; /* DUNA and kin get a verdict even if they pass */
};

bool ss_engine_configure(struct osmo_sigscreen *engine, struct ss_config *config, struct ss_error *error);

/* osmo_sigscreen_submit() in two steps, for a front end that looks at the envelope first. */
void ss_message_read_envelope(struct ss_message *m, const struct osmo_sigscreen *engine,
			      const struct osmo_sigscreen_input *input);
void ss_message_read_ahead(struct ss_message *m); /* optional */
bool ss_engine_submit(struct osmo_sigscreen *engine, struct ss_message *m);

/* The stages. */
void ss_message_start(struct ss_message *m, const struct osmo_sigscreen *engine,
		      const struct osmo_sigscreen_input *input);
void ss_message_find_parties(struct ss_message *m);
void ss_message_read_content(struct ss_message *m, struct ss_span data);
void ss_message_read_invokes(struct ss_message *m);
void ss_prefetch_far_end(const struct ss_message *m, enum ss_prefetch step);
void ss_prefetch_subscriber(const struct ss_message *m, enum ss_prefetch step);
bool ss_is_whitelisted_for(const struct ss_message *m, int operation_id, enum ss_sms_direction sms);
uint64_t ss_message_account(const struct ss_message *m);
struct ss_end ss_message_source(const struct ss_message *m);
struct ss_end ss_message_destination(const struct ss_message *m);
void ss_match_dialogue(struct ss_message *m);
void ss_match_returned_segment(struct ss_message *m);
struct ss_topic ss_segments_topic(const struct ss_message *m);
void ss_follow_segments(struct osmo_sigscreen *engine, const struct ss_message *m);
void ss_judge(const struct ss_message *m, struct osmo_sigscreen_verdict *verdict);
void ss_judge_refused(const struct ss_message *m, const char *cause, struct osmo_sigscreen_verdict *verdict);
void ss_reject(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict, uint8_t *buf);
struct ss_dialogue *ss_follow_dialogue(struct ss_state *state, const struct ss_message *m);
void ss_observe(struct osmo_sigscreen *engine, const struct osmo_sigscreen_verdict *verdict);
void ss_learn_profile(struct ss_state *state, const struct ss_message *m);
void ss_ban_sender(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict);
void ss_note_ending(struct osmo_sigscreen *engine, const struct ss_dialogue *d, enum ss_ending ending);
void ss_dialogue_removed(struct ss_dialogues *dialogues, const struct ss_dialogue *d);
void ss_follow_circuits(struct ss_state *state, const struct ss_message *m);
void ss_note_invokes(const struct ss_message *m, struct ss_dialogue *dialogue);
void ss_learn(struct ss_state *state, const struct ss_message *m, struct ss_dialogue *dialogue);
bool ss_is_its_register(const struct ss_message *m, ss_number imsi);
struct ss_move ss_plan_move(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi,
			    enum ss_domain domain);
void ss_learn_arrival(struct ss_state *state, const struct ss_message *m, struct ss_arrival *arrival);
void ss_learn_presence(struct osmo_sigscreen *engine, const struct ss_message *m);
bool ss_conclude(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *const *inputs,
		 unsigned int n_inputs);
bool ss_screen_diameter(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input);
void ss_reject_diameter(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict, uint8_t *buf);
void ss_follow_diameter(struct ss_state *state, const struct ss_message *m);
void ss_screen_segments(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *const *inputs, unsigned int n,
			const char *fault);
bool ss_is_for_home(const struct ss_message *m);
void ss_announce_registrations(struct osmo_sigscreen *engine, const struct ss_message *m);
struct ss_dialogue *ss_open_challenged(struct ss_state *state, const struct ss_message *m, ss_tid tid);
bool ss_may_ask(struct ss_state *state, const struct ss_message *m, enum ss_setting rate);
void ss_route_own(struct osmo_sigscreen *engine, const struct ss_message *m, const struct ss_label *label,
		  const struct ss_sccp *sccp);
void ss_reassemble(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *input);
void ss_reassembly_abandoned(struct ss_shared_table *table, void *entry);
