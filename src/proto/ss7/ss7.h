/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7's stages, for this folder's own files. */
#pragma once

#include "core/hold.h"
#include "core/places.h"
#include "proto/ss7/encode/encode.h"
#include "proto/ss7/message.h"

/* How far the active checks of a held message have come. */
struct ss7_progress {
	bool hlr_done, hlr_silent;
	ss_number located, located_at;
	ss_tid challenge_tid;
	uint64_t challenged_us;
} __attribute__((may_alias));

osmo_static_assert(sizeof(struct ss7_progress) <= sizeof(((struct ss_progress *)0)->own), ss7_progress_fits);
#define ss7_progress(p) ((struct ss7_progress *)(p)->own)

/* Decoding, and the context */
bool ss7_screen(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input, struct ss_message *read);
void ss_message_find_parties(struct ss_message *m);
void ss_message_read_content(struct ss_message *m, struct ss_span data);
void ss_message_read_invokes(struct ss_message *m);
bool ss_is_whitelisted_for(const struct ss_message *m, int operation_id, enum ss_sms_direction sms);
void ss_prefetch_far_end(const struct ss_message *m, enum ss_prefetch step);
void ss_prefetch_subscriber(struct ss_message *m);
void ss_match_dialogue(struct ss_message *m);
bool ss_is_for_home(const struct ss_message *m);
struct ss_site ss7_site(const struct ss_message *m, const struct ss_invoke *invoke);
bool ss7_next_name(struct ss_serving_walk *walk, struct ss_serving_name *name);
bool ss7_holds(const struct ss_condition *condition, const struct ss_message *m, unsigned int part);

/* Segments */
void ss_reassemble(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *input);
void ss_reassembly_abandoned(struct ss_shared_table *table, void *entry);
void ss7_resume(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *const *inputs, unsigned int n);
struct ss_topic ss_segments_topic(const struct ss_message *m);
void ss_match_returned_segment(struct ss_message *m);
void ss_follow_segments(struct osmo_sigscreen *engine, const struct ss_message *m);

/* Waiting, and what we send */
uint64_t ss7_order(const struct ss_message *m);
bool ss7_ask_for_exchange(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p);
void ss7_ask_for_subscribers(const struct ss_search *s, const struct ss_message *m);
bool ss_ask_hlr(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		struct ss_progress *p);
bool ss_ask_sender(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		   struct ss_progress *p);
bool ss_take_hlr_answer(struct osmo_sigscreen *engine, const struct ss_message *m);
bool ss_may_ask(struct ss_state *state, const struct ss_message *m, enum ss_setting rate);
bool ss_address_by_gtt(const struct ss_message *m, struct ss_span called, bool is_for_home, struct ss_label *label);
void ss_route_own(struct osmo_sigscreen *engine, const struct ss_message *m, const struct ss_label *label,
		  const struct ss_sccp *sccp);
struct ss_span ss_map_ids(const struct ss_message *m, const struct osmo_sigscreen_input *input, unsigned int index,
			  unsigned int n, struct ss_writer *w);
bool ss_reject(struct osmo_sigscreen_verdict *verdict, struct ss_writer *w);

/* Remembering */
void ss_observe(struct osmo_sigscreen *engine, const struct osmo_sigscreen_verdict *verdict);
void ss_ban_sender(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict);
void ss_dialogue_removed(struct ss_dialogues *dialogues, const struct ss_dialogue *d);
struct ss_dialogue *ss_follow_dialogue(struct ss_state *state, const struct ss_message *m);
struct ss_dialogue *ss_open_challenged(struct ss_state *state, const struct ss_message *m, ss_tid tid);
void ss_share_changed_dialogue(struct osmo_sigscreen *engine, struct ss_dialogue *d);
void ss_note_invokes(const struct ss_message *m, struct ss_dialogue *dialogue);
void ss_learn(struct ss_state *state, const struct ss_message *m, struct ss_dialogue *dialogue);
void ss_learn_presence(struct osmo_sigscreen *engine, const struct ss_message *m);

/* Reports */
void ss7_describe(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);
bool ss7_names_node(const struct ss_message *m, ss_number number);
const char *ss7_operation_of(const struct osmo_sigscreen_verdict *verdict, char *buf, size_t size);
uint64_t ss7_hash_sender(uint64_t hash, const struct ss_message *m);
void ss7_install_nodes_vty(void);
void ss7_install_state_vty(void);
