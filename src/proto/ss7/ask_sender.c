/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Challenges the calling GT of a BEGIN with a CONTINUE: FS.11 4.2 and B.3.3.5.
 *
 * From then on the sender knows the dialogue by an id of ours. All that the challenge has come to is kept in the
 * dialogue, so that its answer may come through another node. */
#include <sys/random.h>

#include "proto/ss7/ss7.h"

#define UNRECOGNISED_TRANSACTION 1
#define MAX_ASKED_WITH_ONE_ID 8
/* How long the sender's next message waits for our node to give its own id. */
#define FIRST_ANSWER_US (5 * SS_SECOND)

static struct ss_topic topic_of(const struct ss_end *opener)
{
	return (struct ss_topic){ SS_TOPIC_DIALOGUES, { opener->address, opener->tid } };
}

static void announce(struct osmo_sigscreen *engine, struct ss_dialogue *d)
{
	const struct ss_topic topic = topic_of(&d->opener);

	ss_share_changed_dialogue(engine, d);
	ss_hold_wake(engine, &topic);
}

/* Before version 3 an MT SMS has the code of an MO SMS, and the default list means only the MO. */
static bool is_listed(const struct ss_policy *policy, const struct ss_invoke *invoke)
{
	return invoke->id >= 0 && ss_bit(ss7_policy(policy)->checks.challenged, invoke->id) &&
	       (ss7_invoke(invoke)->sms != SS_SMS_MT || ss7_policy(policy)->checks.lists_challenged);
}

static bool is_chosen(const struct ss_message *m)
{
	ss_for_each_invoke (invoke, m) {
		if (is_listed(m->policy, invoke))
			return m->calling.plan == SS_PLAN_E164 && ss_is_for_home(m) &&
			       ss7(m)->envelope.transport != OSMO_SIGSCREEN_SUA &&
			       ss_rule_action(m, ss7_state(m->state)->gt_challenge).value != OSMO_SIGSCREEN_PASS;
	}
	return false;
}

static void send_challenge(struct osmo_sigscreen *engine, const struct ss_message *m, ss_tid tid)
{
	const struct ss_sccp *begin = &ss7(m)->envelope.sccp;
	struct ss_sccp sccp = { .kind = SS_SCCP_DATA,
				.type = SS_SCCP_UDT,
				.protocol_class = 1,
				.called = begin->calling,
				.calling = begin->called };
	struct ss_label label = ss7(m)->envelope.label;
	uint8_t tcap_buf[128], buf[1024];
	struct ss_writer tcap = SS_WRITER(tcap_buf), w = SS_WRITER(buf);

	ss_encode_tcap(&tcap, &(struct ss_tcap_out){ .type = SS_TCAP_CONTINUE,
						     .otid = tid,
						     .dtid = ss7(m)->tcap.otid,
						     .dialogue = ss7(m)->tcap.context.named ? SS_DIALOGUE_ACCEPT :
											      SS_DIALOGUE_NONE,
						     .oid = ss7(m)->tcap.oid });
	sccp.data = ss_written(&tcap);
	label.opc = label.dpc;
	label.dpc = ss7_policy(m->policy)->checks.challenge_pc;
	if (ss7_policy(m->policy)->checks.has_challenge_pc || ss_address_by_gtt(m, sccp.called.raw, false, &label)) {
		ss_route_own(engine, m, &label, &sccp);
		return;
	}
	ss_encode_answer(&w, &ss7(m)->envelope, m->link->settings[SS_SET_VARIANT], &sccp);
	if (!w.overflow)
		ss_engine_send(engine, m->input, ss_written(&w), false);
}

/* No TCAP has one id in use for so many dialogues that all wait. */
static bool repeats_its_id(const struct ss_message *m)
{
	struct ss_end opener = ss_message_source(m);
	struct ss_dialogue_walk walk = ss_dialogues_opened_by(&ss7_state(m->state)->dialogues, opener.address,
							      opener.tid, ss_state_now(m->state));
	const struct ss_dialogue *d;
	unsigned int n = 0;

	while ((d = ss_dialogue_next(&walk)))
		n += d->challenge == SS_CHALLENGE_ASKED || d->challenge == SS_CHALLENGE_DISOWNING;
	return n >= MAX_ASKED_WITH_ONE_ID;
}

/* The id cannot be guessed, so only whoever really has the GT can go on with the dialogue. */
static void start_challenge(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	struct ss_dialogue *d = NULL;
	uint32_t id = 0;

	/* A mate that has not heard of the challenge would pass our node's answer on as it is. */
	if (ss_mates_are_in_step(engine) && ss_may_ask(ss_engine_state(engine), m, SS_SET_CHALLENGE_RATE) &&
	    getrandom(&id, sizeof(id), GRND_NONBLOCK) > 0)
		d = ss_open_challenged(ss_engine_state(engine), m, SS_TID(id, 4));
	ss7_state(ss_engine_state(engine))->counters[d ? SS_CHALLENGE_SENT : SS_CHALLENGE_LIMITED]++;
	if (!d)
		return;
	ss7_progress(p)->challenge_tid = d->answerer.tid;
	ss7_progress(p)->challenged_us = ss_engine_state(engine)->now_us;
	announce(engine, d);
	send_challenge(engine, m, ss7_progress(p)->challenge_tid);
}

static struct ss_dialogue *challenged_dialogue(const struct ss_message *m, const struct ss_end *opener, ss_tid tid)
{
	struct ss_dialogue_walk walk =
		ss_dialogues_opened_by(&ss7_state(m->state)->dialogues, opener->address, opener->tid, 0);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk)) && !(d->challenge && d->answerer.tid == tid))
		;
	return d;
}

static bool holds_begin(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
			struct ss_progress *p)
{
	struct ss_end opener;
	struct ss_topic topic;
	struct ss_dialogue *d;

	if (!ss7_progress(p)->challenge_tid && !p->is_final && verdict->action < OSMO_SIGSCREEN_REJECT &&
	    is_chosen(m)) {
		ss7(m)->disowned = repeats_its_id(m);
		if (ss7(m)->disowned)
			ss_judge(m, verdict);
		else
			start_challenge(engine, m, p);
	}
	if (!ss7_progress(p)->challenge_tid)
		return false;
	opener = ss_message_source(m);
	topic = topic_of(&opener);
	d = challenged_dialogue(m, &opener, ss7_progress(p)->challenge_tid);
	ss_watch(m->state, p, &(struct ss_topic){ SS_TOPIC_REPLY, { p->id } });
	ss_watch(m->state, p, &topic);
	if (!d && ss_engine_sharing(engine) && !p->asked && !p->n_replies_due) {
		p->asked = 1;
		p->n_replies_due = ss_engine_sharing(engine)->fetch(&topic, p->id, false);
	}
	if ((!d || d->challenge == SS_CHALLENGE_ASKED) &&
	    ss_wait(m->state, p,
		    ss7_progress(p)->challenged_us + m->policy->settings[SS_SET_CHALLENGE_TIMEOUT] * SS_MILLISECOND))
		return true;
	ss7(m)->challenged = d ? d : ss_open_challenged(ss_engine_state(engine), m, ss7_progress(p)->challenge_tid);
	ss7(m)->disowned = d && d->challenge == SS_CHALLENGE_DISOWNING;
	ss7_state(ss_engine_state(engine))
		->counters[ss7(m)->disowned ? SS_CHALLENGE_DISOWNED : SS_CHALLENGE_RELEASED]++;
	if (ss7(m)->disowned)
		ss_judge(m, verdict);
	if (ss7(m)->challenged && verdict->action >= OSMO_SIGSCREEN_REJECT)
		ss_dialogue_close(&ss7_state(ss_engine_state(engine))->dialogues, ss7(m)->challenged);
	else if (ss7(m)->challenged)
		ss7(m)->challenged->challenge = SS_CHALLENGE_OWNING;
	return false;
}

/* Our node has not answered yet, or we have not heard of that, so it has no id that this message could be sent to. */
static bool holds_reaction(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
			   struct ss_progress *p)
{
	bool returned = ss7(m)->envelope.sccp.kind == SS_SCCP_RETURNED, is_last = ss7(m)->tcap.type != SS_TCAP_CONTINUE;
	struct ss_dialogue *d = ss7(m)->dialogue;
	const struct ss_topic topic = topic_of(&d->opener);

	verdict->is_ours = returned || (is_last && d->challenge != SS_CHALLENGE_OWNING);
	if (d->challenge == SS_CHALLENGE_ASKED && !returned) {
		d->challenge = ss7(m)->tcap.has_abort_cause && ss7(m)->tcap.abort_cause == UNRECOGNISED_TRANSACTION ?
				       SS_CHALLENGE_DISOWNING :
				       SS_CHALLENGE_OWNING;
		announce(engine, d);
	}
	if (verdict->is_ours)
		return false;
	ss_watch(m->state, p, &topic);
	/* If another node sees the answer, the store has to be asked again. */
	p->store_done = false;
	p->is_patient = true;
	if (ss_wait(m->state, p, p->arrived_us + FIRST_ANSWER_US))
		return true;
	ss7(m)->dialogue = is_last ? d : NULL;
	ss_judge(m, verdict);
	verdict->is_ours = is_last;
	return false;
}

bool ss_ask_sender(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		   struct ss_progress *p)
{
	struct ss_dialogue *d = ss7(m)->dialogue;

	if (!ss_engine_hooks(engine)->send)
		return false;
	if (ss7(m)->tcap.type == SS_TCAP_BEGIN && ss7(m)->envelope.sccp.kind == SS_SCCP_DATA)
		return m->direction == SS_INBOUND && holds_begin(engine, m, verdict, p);
	if (!d || !d->challenge || d->real_tid || verdict->action >= OSMO_SIGSCREEN_REJECT)
		return false;
	if (ss7(m)->from_opener)
		return holds_reaction(engine, m, verdict, p);
	if (ss7(m)->tcap.type == SS_TCAP_CONTINUE && ss7(m)->envelope.sccp.kind == SS_SCCP_DATA) {
		const struct ss_topic topic = topic_of(&d->opener);

		d->real_tid = ss7(m)->tcap.otid;
		ss_hold_wake(engine, &topic);
	}
	return false;
}
