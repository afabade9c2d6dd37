/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who owns a number, and which country it is in. */
#include <string.h>

#include "policy/policy.h"

const char *const ss_service_names[SS_NUM_SERVICES] = { "roaming", "camel", "sms" };

const struct ss_operator *ss_owner(const struct ss_policy *policy, ss_number number)
{
	return ss_index_target(&policy->owners, number);
}

const struct ss_operator *ss_imsi_owner(const struct ss_policy *policy, ss_number imsi)
{
	return ss_index_target(&policy->imsi_owners, imsi);
}

bool ss_same(const struct ss_operator *a, const struct ss_operator *b)
{
	if (!a || !b)
		return false;
	if (a == b || (a->is_home && b->is_home))
		return true;
	for (unsigned int i = 0; i < a->n_cores; i++) {
		for (unsigned int j = 0; j < b->n_cores; j++) {
			if (a->cores[i] == b->cores[j])
				return true;
		}
	}
	return false;
}

static bool is_among(const struct ss_operator *sender, const struct ss_operator *const *hubs, unsigned int n)
{
	while (n--) {
		if (ss_same(hubs[n], sender))
			return true;
	}
	return false;
}

bool ss_speaks_for(const struct ss_operator *sender, const struct ss_operator *owner)
{
	return ss_same(sender, owner) ||
	       (sender && sender->is_hub && owner && is_among(sender, owner->hubs, owner->n_hubs));
}

bool ss_speaks_for_number(const struct ss_policy *policy, const struct ss_operator *sender, ss_number number)
{
	const struct ss_operator *owner = ss_owner(policy, number);
	struct ss_scope_walk walk;
	struct ss_ranked_scope found;

	if (ss_speaks_for(sender, owner))
		return true;
	if (!sender || !sender->is_hub || ss_is_home(owner))
		return false;
	walk = (struct ss_scope_walk){ ss_index_walk(&policy->scopes, number), NULL, 0 };
	while (ss_scope_next(&walk, &found)) {
		if (is_among(sender, found.scope->hubs, found.scope->n_hubs))
			return true;
	}
	return false;
}

struct ss_party ss_party_of_number(const struct ss_policy *policy, ss_number number, enum ss_plan plan)
{
	struct ss_party party = { number, plan, NULL };

	if (plan == SS_PLAN_E164)
		party.owner = ss_owner(policy, number);
	else if (plan == SS_PLAN_E212)
		party.owner = ss_imsi_owner(policy, number);
	else if (plan == SS_PLAN_E214)
		party.owner = ss_index_target(&policy->mgt_owners, number);
	return party;
}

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
	if (address->format == 2 && interconnect->plans[address->tt])
		return interconnect->plans[address->tt];
	return SS_PLAN_E164;
}

struct ss_party ss_party_of_address(const struct ss_policy *policy, const struct ss_interconnect *interconnect,
				    const struct ss_address *address)
{
	const struct ss_party unreadable = { address->digits, 0, NULL };
	enum ss_gt_reading reading = address->format < 4 ? interconnect->readings[address->format] : 0;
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

/* A number is of every country that shares its calling code. */
bool ss_in_country_of(const struct ss_policy *policy, ss_number number, const struct ss_party *party)
{
	unsigned int code = ss_calling_code(&policy->geography, number);

	if (!party->owner)
		return code && code == ss_calling_code(&policy->geography, party->number);
	if (code && (ss_bit(party->owner->calling_codes, code) || ss_bit(party->owner->clients_codes, code)))
		return true;
	return ss_speaks_for_number(policy, party->owner, number);
}

bool ss_in_home_country(const struct ss_policy *policy, const struct ss_party *party)
{
	unsigned int code = ss_calling_code(&policy->geography, party->number);

	if (ss_is_home(party->owner))
		return true;
	if (!policy->home_operator || !party->plan || party->plan == SS_PLAN_E212)
		return false;
	return code && ss_bit(policy->home_operator->calling_codes, code);
}

static ss_number without_mark(ss_number number)
{
	return ss_number_is_local(number) ? ss_number_drop_first(number) : number;
}

/* Home may be in several countries. The first is taken unless another's code makes it a number of home's. */
static ss_number with_home_code(const struct ss_policy *policy, ss_number national)
{
	ss_number first = ss_number_concat(policy->home_calling_code, national);

	if (!policy->home_operator || ss_is_home_number(policy, first))
		return first;
	for (unsigned int code = 1; code < SS_CALLING_CODES; code++) {
		ss_number number;

		if (!ss_bit(policy->home_operator->calling_codes, code))
			continue;
		number = ss_number_concat(ss_number_from_value(code, 1 + (code >= 10) + (code >= 100)), national);
		if (ss_is_home_number(policy, number))
			return number;
	}
	return first;
}

/* The international form of a number as a phone at home takes it: national, with a trunk 0, or with 00. */
ss_number ss_as_dialled(const struct ss_policy *policy, ss_number number)
{
	ss_number digits = without_mark(number);

	if (!number || !ss_number_len(digits) || ss_number_is_dummy(number))
		return number;
	if (ss_number_digit(digits, 0))
		return digits == number ? number : with_home_code(policy, digits);
	digits = ss_number_drop_first(digits);
	return ss_number_digit(digits, 0) ? with_home_code(policy, digits) : ss_number_drop_first(digits);
}

/* The same for a number that must be one of our subscribers', so that a wrong type of number does not hide it. */
ss_number ss_home_msisdn(const struct ss_policy *policy, ss_number number)
{
	ss_number dialled = ss_as_dialled(policy, number), digits = without_mark(number), other;

	if (!number || ss_is_home_number(policy, dialled))
		return dialled;
	other = digits == number ? with_home_code(policy, digits) : digits;
	return ss_is_home_number(policy, other) ? other : dialled;
}

/* Where a node is. Its owner's `country` decides, unless the number is of a territory of that state, or of a range
 * that a shared calling code gives to another country. */
const struct ss_country *ss_country_of(const struct ss_policy *policy, ss_number number)
{
	const struct ss_index_entry *entry = ss_index_best(&policy->geography.by_number, number);
	const struct ss_operator *owner = ss_owner(policy, number);
	const struct ss_country *configured = owner ? owner->country : NULL;
	const struct ss_country *by_number = entry ? entry->target : NULL;

	if (!configured || !by_number)
		return configured ? configured : by_number;
	if (by_number->calling_code == configured->calling_code)
		return ss_number_value(entry->prefix) == by_number->calling_code ? configured : by_number;
	return strcmp(by_number->sovereign, configured->iso) != 0 ? configured : by_number;
}
