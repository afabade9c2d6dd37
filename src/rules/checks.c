/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks that several families make. */
#include "rules/rule.h"

bool ss_check_subjects_are_home(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_operator *owner = ss_imsi_owner(m->policy, invoke->subjects[i]);

		if (ss_is_home(owner))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a subscriber of %s, not of home", ss_invoke_name(m, invoke),
				  ss_operator_name(owner));
	}
	return false;
}

bool ss_check_nodes_are_senders(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	static const struct value_string kinds[] = {
		{ SS_F_VLR, "VLR" }, { SS_F_MSC, "MSC" }, { SS_F_SGSN, "SGSN" }, { SS_F_NODE, "node" }, { 0, NULL },
	};

	ss_for_each_field (f, &m->fields, invoke->component) {
		const char *kind = get_value_string_or_null(kinds, f->kind);

		if (kind && !ss_is_senders(m, f->value))
			return ss_because(reason, "%s names %s %s of %s, from %s", ss_invoke_name(m, invoke), kind,
					  SS_NUMBER_STR(f->value), ss_operator_name(ss_owner(m->policy, f->value)),
					  ss_sender_name(m));
	}
	return false;
}
