/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who is at an SCCP address. */
#include "proto/ss7/policy.h"

static bool is_listed_whole(const struct ss_index *index, ss_number number)
{
	const struct ss_index_entry *entry = ss_index_best(index, number);

	return entry && entry->length;
}

/* Format 2 does not say whether a last 0 is a digit or a filler. It is a filler where the number cannot be that
 * long, or where the policy knows the shorter number and not the longer. */
static ss_number without_filler(const struct ss_policy *policy, ss_number number)
{
	unsigned int len = ss_number_len(number);
	ss_number shorter;

	if (len < 2 || len % 2 || ss_number_digit(number, len - 1))
		return number;
	if (is_listed_whole(&policy->owners, number) || is_listed_whole(&policy->scopes, number))
		return number;
	shorter = ss_number_prefix(number, len - 1);
	if (len == 12 && ss_number_digit(number, 0) == 1)
		return shorter;
	return is_listed_whole(&policy->owners, shorter) || is_listed_whole(&policy->scopes, shorter) ? shorter :
													number;
}

static enum ss_plan plan_of(const struct ss_interconnect *interconnect, const struct ss_address *address)
{
	if (address->format >= 3)
		return address->is_bcd ? address->plan : 0;
	if (address->format == 2 && ss7_agreement(interconnect)->plans[address->tt])
		return ss7_agreement(interconnect)->plans[address->tt];
	return SS_PLAN_E164;
}

struct ss_party ss_party_of_address(const struct ss_policy *policy, const struct ss_interconnect *interconnect,
				    const struct ss_address *address)
{
	const struct ss_party unreadable = { address->digits, 0, NULL };
	enum ss_gt_reading reading = address->format < 4 ? ss7_agreement(interconnect)->readings[address->format] : 0;
	enum ss_plan plan = plan_of(interconnect, address);
	ss_number number = address->digits;
	bool national = reading == SS_READ_NATIONAL;

	if (!number || reading == SS_READ_REFUSE ||
	    (plan != SS_PLAN_E164 && plan != SS_PLAN_E212 && plan != SS_PLAN_E214))
		return unreadable;
	if (address->format == 1 || address->format == 4) {
		national = address->nature == SS_NATURE_NATIONAL;
		if (national ? !interconnect->settings[SS_SET_ALLOW_NATIONAL] :
			       address->nature != SS_NATURE_INTERNATIONAL)
			return unreadable;
	}
	if (national && plan != SS_PLAN_E212)
		number = ss_number_concat(policy->home_calling_code, number);
	if (address->format == 2)
		number = without_filler(policy, number);
	return ss_party_of_number(policy, number, plan);
}
