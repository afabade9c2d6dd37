/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ISUP. */
#include "proto/ss7/rules/rules.h"

struct search {
	const struct ss_agreement *agreement;
	const struct ss_isup_denial *found;
};

static void find_denial(void *priv, uint8_t parameter, struct ss_span value)
{
	struct search *s = priv;

	for (unsigned int i = 0; i < s->agreement->n_isup_denials && !s->found; i++) {
		const struct ss_isup_denial *denial = &s->agreement->isup_denials[i];

		if (denial->parameter == parameter && ss_pattern_starts(&denial->value, value.p, value.len))
			s->found = denial;
	}
}

static bool is_denied(const struct ss_message *m, uint8_t type, struct ss_reason *reason)
{
	const struct ss_agreement *agreement = ss7_agreement(m->link);
	const char *name = ss_isup_name(type, ss7(m)->envelope.isup.variant);

	return (ss_bit(agreement->denied_isup_types, type) || (!name && agreement->denies_unknown_isup)) &&
	       ss_because(reason, "ISUP message type %u (%s) is not allowed on interconnect %s", type,
			  name ? name : "unknown", m->link->name);
}

static bool isup_content(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_isup *isup = &ss7(m)->envelope.isup;
	struct search s = { ss7_agreement(m->link), NULL };

	if (ss7(m)->envelope.cic < 0)
		return false;
	if (is_denied(m, isup->type, reason) || is_denied(m, isup->inner_type, reason))
		return true;
	if (s.agreement->n_isup_denials)
		ss_isup_visit(isup, find_denial, &s);
	return s.found &&
	       ss_because(reason, "%s with %sparameter %u is not allowed on interconnect %s", ss7(m)->envelope.name,
			  s.found->value.len ? "this value of " : "", s.found->parameter, m->link->name);
}

static bool isup_state(const struct ss_message *m, struct ss_reason *reason)
{
	uint32_t rate = m->link->settings[SS_SET_ISUP_MAINTENANCE_RATE];
	const struct ss_circuits *circuits = &ss7_state(m->state)->circuits;
	const struct ss_envelope *e = &ss7(m)->envelope;
	const char *objection;

	if (e->cic < 0 || !e->isup.is_read)
		return false;
	if (ss_circuits_above_rate(circuits, &e->label, &e->isup, rate, m->state->now_us))
		return ss_because(reason, "%s on circuit %d: more than %u blocking and reset messages a minute",
				  e->name, e->cic, rate);
	objection = ss_circuits_objection(circuits, &e->label, &e->isup);
	return objection && ss_because(reason, "%s on circuit %d: %s", e->name, e->cic, objection);
}

const struct ss_rule ss_rules_isup[] = {
	{ "isup-content", 42, SS_DROP, SS_RULE_ANY_MESSAGE, isup_content, NULL,
	  "An ISUP message type, parameter or value that is not agreed",
	  "A call control message carries something that the agreement forbids, such as data from one user to another "
	  "that nobody is charged for." },
	{ "isup-state", 43, SS_MONITOR, SS_RULE_ANY_MESSAGE, isup_state, NULL,
	  "ISUP that does not fit its circuit's state, or too much blocking",
	  "A call control message does not fit the call on its circuit, or circuits are blocked or reset unusually "
	  "often. That can be a fault, or an attempt to cut calls off or falsify their charging." },
	{ 0 },
};
