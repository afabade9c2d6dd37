/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks that several families make. */
#include "proto/ss7/rules/rules.h"

bool ss_check_subjects_are_home(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_operator *owner = ss_imsi_owner(m->policy, invoke->subjects[i]);

		if (ss_is_home(owner))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a subscriber of %s, not of home", invoke->name,
				  ss_operator_name(owner));
	}
	return false;
}
