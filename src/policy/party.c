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
