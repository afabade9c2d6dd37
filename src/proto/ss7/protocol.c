/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7 as the core knows it. */
#include <string.h>

#include "policy/command.h"
#include "proto/ss7/rules/behaviour.h"
#include "proto/ss7/rules/rules.h"
#include "proto/ss7/ss7.h"

extern const struct ss_command ss_commands_ss7[], ss_commands_gateway[], ss_commands_behaviour[], ss_commands_checks[];

static const struct ss_command *const commands[] = { ss_commands_ss7, ss_commands_gateway, ss_commands_behaviour,
						     ss_commands_checks, NULL };

static const struct ss_rule *const families[] = {
	ss_rules_form,
	ss_rules_sender,
	ss_rules_application,
	ss_rules_map_internal,
	ss_rules_map_home,
	ss_rules_map_visited,
	ss_rules_outbound,
	ss_rules_cap,
	ss_rules_sms,
	ss_rules_state,
	ss_rules_gateway,
	ss_rules_isup,
	ss_rules_behaviour,
	ss_rules_handshake,
	ss_rules_identity,
	ss_rules_spare_bits,
	NULL,
};

bool (*ss7_translate)(const struct ss_policy *policy, const struct ss_address *address, uint32_t dpc,
		      struct ss7_translation *to);

void ss_share_changed_dialogue(struct osmo_sigscreen *engine, struct ss_dialogue *d)
{
	if (d && ss_engine_sharing(engine))
		ss_engine_sharing(engine)->changed(&(struct ss_topic){ .kind = SS_TOPIC_DIALOGUES }, d);
}

static void follow_circuits(struct ss_state *state, const struct ss_message *m)
{
	const struct ss_envelope *e = &ss7(m)->envelope;

	if (e->cic < 0 || !e->isup.is_read || m->direction == SS_INTERNAL)
		return;
	ss_circuits_follow(&ss7_state(state)->circuits,
			   &(struct ss_isup_passage){ .label = &e->label,
						      .isup = &e->isup,
						      .account = ss_message_account(m),
						      .now_us = state->now_us,
						      .rate = m->link->settings[SS_SET_ISUP_MAINTENANCE_RATE],
						      .is_trusted = m->link->trusted });
}

static void remember(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	const struct ss_envelope *e = &ss7(m)->envelope;

	ss_learn_presence(engine, m);
	if (e->sccp.kind == SS_SCCP_DATA && ss7(m)->tcap.type)
		ss_share_changed_dialogue(engine, ss_follow_dialogue(ss_engine_state(engine), m));
	else if (e->label.si == SS_SI_ISUP)
		follow_circuits(ss_engine_state(engine), m);
	if (e->sccp.kind == SS_SCCP_DATA && e->sccp.segment.present)
		ss_follow_segments(engine, m);
}

/* What has no dialogue here may yet answer one that another node knows, or that began before we started. Then only an
 * HLR's answer is given the benefit of the doubt, since it alone has a reason to come from an odd address. */
static unsigned int qualify(const struct ss_message *m, unsigned int flags)
{
	bool only_answers = true;

	if (!(flags & SS_RULE_UNLESS_DIALLED) || !ss7(m)->tcap.dtid || ss7(m)->history)
		return flags;
	ss_for_each_invoke (invoke, m)
		only_answers &= invoke->category == SS_CAT_2;
	flags &= ~SS_RULE_BY_SENDER;
	if (!only_answers)
		return flags;
	return flags | SS_RULE_SHARED | (ss7(m)->envelope.sccp.calling.ssn == SS_SSN_HLR ? SS_RULE_GRACE : 0);
}

/* Stopping an answer, or the release of a call, would only undo what has been let through. */
static uint32_t cost(const struct ss_message *m, bool of_any_operation, uint32_t n_invokes)
{
	const struct ss_envelope *e = &ss7(m)->envelope;

	if (e->management.type || (of_any_operation && ss7(m)->dialogue && ss_we_opened(m)))
		return 0;
	if (n_invokes || !of_any_operation)
		return n_invokes;
	return ss_is_attempt(m) || (e->name && !strcmp(e->name, "IAM"));
}

static uint32_t source(const struct ss_message *m)
{
	return ss7(m)->envelope.label.opc;
}

/* Nearly no dialogue has been challenged, and so none of the room for encoding is needed. */
static struct ss_span rewrite(const struct ss_message *m, const struct osmo_sigscreen_input *input, unsigned int index,
			      unsigned int n, struct ss_writer *w)
{
	const struct ss_dialogue *d = ss7(m)->dialogue;

	return d && d->challenge ? ss_map_ids(m, input, index, n, w) : (struct ss_span){ 0 };
}

static bool check(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		  struct ss_progress *p)
{
	return ss_ask_hlr(engine, m, verdict, p) || ss_ask_sender(engine, m, verdict, p);
}

static void install_vty(void)
{
	ss7_install_state_vty();
	ss7_install_nodes_vty();
}

struct ss_protocol ss_ss7 = {
	.name = "SS7",
	.transports = 1 << OSMO_SIGSCREEN_M3UA | 1 << OSMO_SIGSCREEN_SUA | 1 << OSMO_SIGSCREEN_SCCP |
		      1 << OSMO_SIGSCREEN_MTP3 | 1 << OSMO_SIGSCREEN_M2PA | 1 << OSMO_SIGSCREEN_SETUP,
	.part = { .commands = commands,
		  .compile = ss7_compile,
		  .n_operations = 2 * SS_CODES,
		  .operation_name = ss7_operation_name,
		  .operation_code = ss7_operation_code,
		  .operation_by_code = ss7_operation_by_code },
	.rules = families,
	.start = ss7_start,
	.configure = ss7_configure,
	.flush = ss7_flush,
	.stop = ss7_stop,
	.screen = ss7_screen,
	.resume = ss7_resume,
	.refuse = ss_reject,
	.rewrite = rewrite,
	.observe = ss_observe,
	.remember = remember,
	.site = ss7_site,
	.next_name = ss7_next_name,
	.qualify = qualify,
	.cost = cost,
	.source = source,
	.holds = ss7_holds,
	.order = ss7_order,
	.ask_for_exchange = ss7_ask_for_exchange,
	.ask_for_subscribers = ss7_ask_for_subscribers,
	.check = check,
	.takes_answer = ss_take_hlr_answer,
	.answers_may_pass_mate = true,
	.describe = ss7_describe,
	.names_node = ss7_names_node,
	.operation_of = ss7_operation_of,
	.hash_sender = ss7_hash_sender,
	.install_vty = install_vty,
};
