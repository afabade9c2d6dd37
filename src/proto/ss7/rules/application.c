/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether application, context, operation and subsystem fit together: FS.11 B.3.1.10, B.3.3.2 and B.3.3.4. */
#include "proto/ss7/rules/rules.h"

static bool is_stopped_by(const struct ss_message *m, const char *rule)
{
	return ss_rule_action(m, ss_rule_index(rule)).value >= OSMO_SIGSCREEN_REJECT;
}

static bool may_send(const struct ss_message *m, const struct ss_operation *op)
{
	static const char *const rules[] = {
		[SS_GROUP_CALL] = "map-groupcall", [SS_CCBS] = "map-ccbs", [SS_HANDOVER] = "map-handover"
	};
	int id = ss_operation_id(op->application, op->code);
	struct ss_class class = ss_classify(m, id, op);

	if (m->lists.whitelisted || ss_bit(m->lists.operations, id))
		return true;
	if (op->application == SS_APP_CAP)
		return op->flags & (SS_OP_INITIAL_DP | SS_OP_RESUMES_GPRS) || !is_stopped_by(m, "cap-inbound");
	if (class.restriction && is_stopped_by(m, rules[class.restriction]))
		return false;
	return class.category != SS_CAT_1 || !is_stopped_by(m, "map-cat1");
}

static bool opcode_missing(const struct ss_message *m, struct ss_reason *reason)
{
	struct ss_context context = ss7(m)->context;

	if (ss7(m)->tcap.type != SS_TCAP_BEGIN || m->n_invokes || ss7(m)->tcap_unread || !context.application)
		return false;
	if (ss7(m)->tcap.n_components)
		return ss_because(reason, "BEGIN with an answer, and no operation");
	if (!context.named)
		return ss_because(reason, "BEGIN with neither a context nor an operation");
	ss_for_each_operation (op, context.application) {
		if (ss_context_contains(context, op) && may_send(m, op))
			return false;
	}
	return ss_because(reason, "BEGIN with no operation, in a context that has none for %s", ss_sender_name(m));
}

static bool opcode_unused(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return !ss7_invoke(invoke)->op && !invoke->moved &&
	       ss_because(reason, "%s does not define operation code %d",
			  ss7(m)->context.application == SS_APP_CAP ? "CAP" : "MAP",
			  ss7_invoke(invoke)->component->code);
}

static bool application_unknown(const struct ss_message *m, struct ss_reason *reason)
{
	if (ss7(m)->tcap_unread || ss7(m)->context.application)
		return false;
	return ss_because(reason, "%s",
			  ss7(m)->tcap.type ? "the context is neither MAP's nor CAP's" : "SCCP data is not ITU TCAP");
}

/* With no subsystem to go by, only the first operation shows that CAP is really meant. */
static bool opened_with_initial_dp(const struct ss_message *m)
{
	const struct ss_operation *first = ss7(m)->history ? ss_operation_by_id(ss7(m)->history->operation_id) :
					   m->n_invokes	   ? ss7_invoke(m->invokes)->op :
							     NULL;

	return ss7(m)->history_unknown || (first && first->flags & SS_OP_INITIAL_DP);
}

static bool subsystem_mismatch(const struct ss_message *m, struct ss_reason *reason)
{
	uint8_t ssn = ss7(m)->final_ssn;
	bool is_cap = ss7(m)->context.application == SS_APP_CAP;

	/* A MAP node may take it for the nearest context that it knows, and we have judged nothing in it. */
	if (!ss7(m)->context.application)
		return ss7(m)->tcap.type && (!ssn || ss_node_of_ssn(ssn)) &&
		       ss_because(reason, "an unknown context towards SSN %u, where MAP may receive it", ssn);
	if (is_cap && !ssn)
		return !opened_with_initial_dp(m) &&
		       ss_because(reason, "CAP towards SSN 0 that does not open with an initialDP");
	return is_cap != ss_bit(ss7_policy(m->policy)->cap_ssns, ssn) &&
	       ss_because(reason, "%s towards SSN %u, which is %sCAP's", is_cap ? "CAP" : "MAP", ssn,
			  is_cap ? "not " : "");
}

static bool context_mismatch(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_tcap *tcap = &ss7(m)->tcap;
	/* A refusal may offer another version. */
	bool is_refusal = tcap->type == SS_TCAP_ABORT || (tcap->refused && tcap->type == SS_TCAP_END && !m->n_invokes);

	if (ss7(m)->tcap_unread)
		return false;
	if (tcap->context.named && !is_refusal && !ss_context_equal(tcap->context, ss7(m)->context))
		return ss_because(reason, "the context is not the one that the dialogue was opened in");
	if (tcap->type == SS_TCAP_UNIDIRECTIONAL && ss7(m)->context.application == SS_APP_MAP)
		return ss_because(reason, "MAP in a unidirectional message");
	/* Our own node chose the subsystem that it is answered at. */
	return !ss_we_opened(m) && !(ss7(m)->history_unknown && !ss7(m)->context.named) &&
	       subsystem_mismatch(m, reason);
}

static bool operation_mismatch(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss7_invoke *own = ss7_invoke(invoke);
	struct ss_context context = ss7(m)->context;

	if (!own->op)
		return false;
	if (!context.named)
		return !ss7(m)->history_unknown && context.application == SS_APP_MAP &&
		       !ss_has_flag(invoke, SS_OP_V1_ONLY | SS_OP_IN_V1) &&
		       ss_because(reason, "%s with no context, and version 1 does not have it", invoke->name);
	if (!ss_context_contains(context, own->op))
		return ss_because(reason, "%s in a context that does not contain it", invoke->name);
	if (!own->sms || context.version == 1)
		return false;
	return (own->sms == SS_SMS_MT) != (context.family == SS_MAP_MT_RELAY) &&
	       ss_because(reason, "the destination of %s does not agree with its context", invoke->name);
}

static bool ssn_mismatch(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss_operation *op = ss7_invoke(invoke)->op;
	uint8_t ssn = ss7(m)->envelope.sccp.called.ssn;
	unsigned int receivers;

	if (!ssn || !op || op->application != SS_APP_MAP || ss_we_opened(m))
		return false;
	receivers = op->receivers | (ss7_invoke(invoke)->sms == SS_SMS_MT ? SS_SGSN : 0);
	return !(receivers & ss_node_of_ssn(ssn)) &&
	       ss_because(reason, "%s towards SSN %u, which does not receive it", invoke->name, ssn);
}

const struct ss_rule ss_rules_application[] = {
	{ "opcode-missing", 10, SS_DROP, 0, opcode_missing, NULL, "A BEGIN has no operation, and no need to",
	  "A dialogue was opened with no request in it, and no legitimate one could follow. This is how nodes are "
	  "probed." },
	{ "opcode-unused", 11, SS_DROP, 0, NULL, opcode_unused, "The operation code is not defined",
	  "The request is none that the standards define." },
	{ "application-unknown", 12, SS_DROP, SS_RULE_WHITELIST, application_unknown, NULL, "Neither MAP nor CAP",
	  "The message belongs to none of the applications that roaming uses." },
	{ "context-mismatch", 13, SS_DROP, 0, context_mismatch, operation_mismatch,
	  "The context does not fit the operation, subsystem or dialogue",
	  "The request does not belong to the kind of dialogue that carries it, which is a way to disguise it." },
	{ "ssn-mismatch", 14, SS_MONITOR, 0, NULL, ssn_mismatch, "The called subsystem does not receive the operation",
	  "The request is addressed to a kind of node that does not handle it: a misconfiguration, or probing." },
	{ 0 },
};
