/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "engine/engine.h"

#include <urcu/urcu-bp.h>

static void follow(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	struct ss_dialogue *dialogue = NULL;

	ss_learn_presence(engine, m);
	if (m->diameter)
		ss_follow_diameter(&engine->state, m);
	else if (m->envelope.sccp.kind == SS_SCCP_DATA && m->tcap.type)
		dialogue = ss_follow_dialogue(&engine->state, m);
	else if (m->envelope.label.si == SS_SI_ISUP)
		ss_follow_circuits(&engine->state, m);
	if (m->envelope.sccp.kind == SS_SCCP_DATA && m->envelope.sccp.segment.present)
		ss_follow_segments(engine, m);
	if (dialogue && engine->sharing)
		engine->sharing->dialogue_changed(dialogue);
	if (engine->sharing)
		ss_announce_registrations(engine, m);
}

static void deliver(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict,
		    const struct osmo_sigscreen_input *const *inputs, unsigned int n_inputs)
{
	const struct ss_message *m = verdict->message;
	uint8_t buf[SS_MAX_ANSWER_LEN];

	if (verdict->action == OSMO_SIGSCREEN_REJECT && !m->disowned)
		(m->diameter ? ss_reject_diameter : ss_reject)(engine, verdict, buf);
	for (unsigned int i = 0; i < n_inputs; i++) {
		verdict->input = inputs[i];
		if (m->dialogue && m->dialogue->challenge && verdict->action < OSMO_SIGSCREEN_REJECT &&
		    !verdict->is_ours)
			verdict->replacement = ss_map_ids(m, inputs[i], i, n_inputs, &SS_WRITER(buf));
		engine->on_verdict(verdict, engine->priv);
		verdict->answer.len = 0;
		verdict->answer_withheld = false;
	}
}

/* One verdict for all of a message's segments, which go out in order; now, or when it has waited. State changes last,
 * since the verdict still points at the dialogue. False if it is link management that needs no verdict. */
bool ss_conclude(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *const *inputs,
		 unsigned int n_inputs)
{
	bool may_wait = (engine->sharing || engine->send || engine->holds.resuming) && ss_may_need_state(m);
	bool changes_state = m->policy->screens && !inputs[0]->refused;
	struct ss_finding findings[ss_rule_total(m->policy)];
	struct osmo_sigscreen_verdict verdict;

	verdict.findings = findings;
	if (inputs[0]->refused)
		ss_judge_refused(m, inputs[0]->refused, &verdict);
	else
		ss_judge(m, &verdict);
	verdict.is_ours = may_wait && ss_take_hlr_answer(engine, m);
	if (may_wait && changes_state && !verdict.is_ours && ss_hold(engine, m, &verdict, inputs, n_inputs))
		return true;
	if (!m->envelope.is_user_message && !verdict.n_findings &&
	    !(engine->reports_route_management && m->envelope.xua.msg_class == SS_XUA_SNM))
		n_inputs = 0;
	deliver(engine, &verdict, inputs, n_inputs);
	if (changes_state && !verdict.is_ours)
		ss_observe(engine, &verdict);
	if (changes_state && !verdict.is_ours && verdict.action < OSMO_SIGSCREEN_REJECT)
		follow(engine, m);
	return n_inputs;
}

static bool screen(struct osmo_sigscreen *engine, struct ss_message *m)
{
	const struct osmo_sigscreen_input *input = m->input;
	const struct ss_sccp *sccp = &m->envelope.sccp;

	ss_state_advance(&engine->state, input->time_us);
	if (engine->sharing)
		engine->sharing->refresh();
	if (input->transport == OSMO_SIGSCREEN_DIAMETER)
		return ss_screen_diameter(engine, input);
	ss_message_read_ahead(m);
	ss_prefetch_far_end(m, SS_PREFETCH_ENTRY);
	ss_message_find_parties(m);
	if (m->policy->screens && !input->refused) {
		if (sccp->kind == SS_SCCP_DATA && sccp->segment.present) {
			ss_reassemble(engine, m, input);
			return true;
		}
		ss_message_read_content(m, sccp->data);
	}
	return ss_conclude(engine, m, &input, 1);
}

bool ss_engine_submit(struct osmo_sigscreen *engine, struct ss_message *m)
{
	bool has_verdict = screen(engine, m);

	ss_holds_run(engine);
	return has_verdict;
}

bool osmo_sigscreen_submit(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input)
{
	struct ss_message m;
	bool has_verdict;

	urcu_bp_read_lock();
	ss_message_read_envelope(&m, engine, input);
	has_verdict = ss_engine_submit(engine, &m);
	urcu_bp_read_unlock();
	return has_verdict;
}

void osmo_sigscreen_tick(struct osmo_sigscreen *engine, uint64_t time_us)
{
	urcu_bp_read_lock();
	ss_state_advance(&engine->state, time_us);
	ss_holds_run(engine);
	urcu_bp_read_unlock();
}

void osmo_sigscreen_flush(struct osmo_sigscreen *engine)
{
	struct ss_table *table = &engine->state.reassemblies.table;
	struct ss_reassembly *reassembly;

	urcu_bp_read_lock();
	ss_table_for_each (reassembly, table, 0)
		ss_table_remove(table, reassembly);
	ss_holds_flush(engine);
	urcu_bp_read_unlock();
}
