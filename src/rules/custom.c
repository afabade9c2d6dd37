/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tries operators' own rules. */
#include <string.h>

#include "decode/ber.h"
#include "rules/diameter.h"
#include "rules/rule.h"

/* One component at a time, so that an operation and a subscriber match only if they come together. */
struct candidate {
	const struct ss_message *m;
	const struct ss_component *component; /* may be NULL */
	const struct ss_invoke *invoke; /* likewise */
	ss_number imsi; /* one of its subjects, or 0 */
};

static bool has_path(struct ss_span in, const struct ss_condition *condition, unsigned int depth)
{
	struct ss_tlv tlv;

	while (in.len && !ss_ber_next(&in, &tlv)) {
		if (condition->path.tags[depth] != SS_ANY_TAG && condition->path.tags[depth] != tlv.tag)
			continue;
		if (depth + 1 == condition->path.len ?
			    ss_pattern_starts(&condition->pattern, tlv.value.p, tlv.value.len) :
			    tlv.constructed && has_path(tlv.value, condition, depth + 1))
			return true;
	}
	return false;
}

static bool has_bytes(struct ss_span in, const struct ss_condition *condition)
{
	return condition->value < in.len &&
	       ss_pattern_starts(&condition->pattern, in.p + condition->value, in.len - condition->value);
}

/* The context, or one below it: without its last arc, an identifier covers every version. */
static bool has_context(const struct ss_message *m, const char *wanted)
{
	size_t len = strlen(wanted);
	struct ss_span oid = m->tcap.oid;
	uint8_t inherited[7];
	char text[160];

	if (!oid.len)
		oid = (struct ss_span){ inherited, ss_context_to_oid(m->context, inherited) };
	ss_ber_oid_str(text, sizeof(text), oid);
	return !strncmp(text, wanted, len) && (!text[len] || text[len] == '.');
}

static bool has_point_code(const struct ss_condition *condition, bool present, uint32_t pc)
{
	return present && (pc & condition->point_codes.mask) == condition->point_codes.value;
}

static bool has_translation_type(const struct ss_condition *condition, const struct ss_address *address)
{
	return address->format >= 2 && address->tt == condition->value;
}

/* An HLR may take a number with a trunk or international prefix, or in national form. */
static bool has_msisdn(const struct ss_policy *policy, const struct ss_scope *scope, ss_number msisdn)
{
	ss_number bare = ss_number_is_local(msisdn) ? ss_number_drop_first(msisdn) : msisdn, national;

	while (ss_number_len(bare) > 1 && !ss_number_digit(bare, 0))
		bare = ss_number_drop_first(bare);
	national = bare == msisdn ? 0 : ss_number_concat(policy->home_calling_code, bare);
	return ss_scope_covers(policy, scope, bare, ss_owner(policy, bare)) ||
	       ss_scope_covers(policy, scope, national, ss_owner(policy, national));
}

static bool holds(const struct ss_condition *condition, const struct candidate *c)
{
	const struct ss_message *m = c->m;
	const struct ss_label *label = &m->envelope.label;
	const struct ss_sccp *sccp = &m->envelope.sccp;
	ss_number msisdn = c->invoke ? c->invoke->msisdn : 0;

	switch (condition->field) {
	case SS_MATCH_DIRECTION:
		return m->direction == condition->value;
	case SS_MATCH_INTERCONNECT:
		return m->link->scope == condition->scope;
	case SS_MATCH_OPC:
		return has_point_code(condition, label->has_opc, label->opc);
	case SS_MATCH_DPC:
		return has_point_code(condition, label->has_dpc, label->dpc);
	case SS_MATCH_CALLING:
		return ss_scope_covers(m->policy, condition->scope, m->calling.number, m->calling.owner);
	case SS_MATCH_CALLED:
		return ss_scope_covers(m->policy, condition->scope, m->called.number, m->called.owner);
	case SS_MATCH_CALLING_SSN:
		return sccp->kind && sccp->calling.ssn == condition->value;
	case SS_MATCH_CALLED_SSN:
		return sccp->kind && sccp->called.ssn == condition->value;
	case SS_MATCH_CALLING_TT:
		return has_translation_type(condition, &sccp->calling);
	case SS_MATCH_CALLED_TT:
		return has_translation_type(condition, &sccp->called);
	case SS_MATCH_CONTEXT:
		return has_context(m, condition->oid);
	case SS_MATCH_OPERATION:
		return (c->invoke ? c->invoke->id : m->is_request ? m->command_id : -1) == (int)condition->value;
	case SS_MATCH_IMSI:
		return ss_scope_covers(m->policy, condition->scope, c->imsi, ss_imsi_owner(m->policy, c->imsi));
	case SS_MATCH_MSISDN:
		return has_msisdn(m->policy, condition->scope, msisdn);
	case SS_MATCH_ARGUMENT_TAGS:
		return c->component && has_path(c->component->parameter, condition, 0);
	case SS_MATCH_TCAP_TAGS:
		return has_path(m->data, condition, 0);
	case SS_MATCH_USER_PART:
		return has_bytes(m->diameter ? (struct ss_span){ m->input->data, m->input->len } :
					       m->envelope.user_part,
				 condition);
	case SS_MATCH_SCCP_DATA:
		return has_bytes(m->data, condition);
	case SS_MATCH_AVP:
		return m->diameter && ss_diameter_has_avp(m->diameter, condition->value, condition->vendor,
							  condition->pattern.len ? &condition->pattern : NULL);
	default:
		return false;
	}
}

static bool all_hold(const struct ss_custom_rule *rule, const struct candidate *c)
{
	uint32_t held = 0;

	for (unsigned int i = 0; i < rule->n_conditions; i++) {
		const struct ss_condition *condition = &rule->conditions[i];
		bool is_subscriber = condition->field == SS_MATCH_IMSI || condition->field == SS_MATCH_MSISDN;

		if (holds(condition, c)) {
			if (condition->exempts)
				return false;
			held |= 1U << (is_subscriber ? SS_MATCH_SUBSCRIBER : condition->field);
		} else if (!condition->exempts && condition->field >= SS_MATCH_ARGUMENT_TAGS) {
			return false;
		}
	}
	return held == rule->fields;
}

static bool holds_for_a_subject(const struct ss_custom_rule *rule, struct candidate *c)
{
	unsigned int i = 0, n = c->invoke ? c->invoke->n_subjects : 0;

	do {
		c->imsi = n ? c->invoke->subjects[i] : c->m->is_request ? c->m->user_name : 0;
		if (all_hold(rule, c))
			return true;
	} while (++i < n);
	return false;
}

/* `only`, if not NULL, is the one invoke to try. */
bool ss_custom_rule_matches(const struct ss_custom_rule *rule, const struct ss_message *m, const struct ss_invoke *only,
			    struct ss_reason *reason, const struct ss_invoke **culprit)
{
	const struct ss_invoke *next = m->invokes;
	struct candidate c = { .m = m };
	unsigned int i = 0;

	if (!rule->fields || !m->envelope.is_user_message || m->envelope.management.type ||
	    (rule->expires && ss_state_now(m->state) >= rule->expires) ||
	    (m->direction != SS_INBOUND && !(rule->fields & 1U << SS_MATCH_DIRECTION)))
		return false;
	do {
		c.component = m->tcap.n_components ? &m->tcap.components[i] : NULL;
		c.invoke = next < m->invokes + m->n_invokes && next->component == c.component ? next++ : NULL;
		if ((!only || c.invoke == only) && holds_for_a_subject(rule, &c)) {
			*culprit = c.invoke;
			reason->imsi = c.imsi;
			return ss_because(reason, "%s meets our own rule, from %s",
					  c.invoke ? ss_invoke_name(m, c.invoke) : "the message", ss_sender_name(m));
		}
	} while (++i < m->tcap.n_components);
	return false;
}
