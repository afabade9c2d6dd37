/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Realms, and what Diameter may carry. */
#include <stdlib.h>
#include <string.h>

#include "policy/compile.h"
#include "policy/diameter.h"

#define UNABLE_TO_COMPLY 5012
#define ANSWER_TIMEOUT 60

#define ON(command) SS_COMMAND_BIT(SS_##command)
#define ALL (ON(ULR) | ON(CLR) | ON(AIR) | ON(IDR) | ON(DSR) | ON(PUR) | ON(RSR) | ON(NOR))
#define FROM_HSS (ON(CLR) | ON(IDR) | ON(DSR) | ON(RSR))

/* TS 29.272 7.2, without the AVPs whose count the decoder checks. */
static const struct ss_avp_count standard_counts[] = {
	{ ALL, SS_AVP_SESSION_ID, 1, 1, "Session-Id" },
	{ ALL, SS_AVP_SESSION_STATE, 1, 1, "Auth-Session-State" },
	{ ALL, 260, 0, 1, "Vendor-Specific-Application-Id" },
	{ ALL, 301, 0, 1, "DRMP" },
	{ ALL, SS_AVP_RESULT_CODE, 0, 0, "Result-Code" },
	{ ALL, SS_AVP_EXPERIMENTAL_RESULT, 0, 0, "Experimental-Result" },
	{ FROM_HSS, SS_AVP_DESTINATION_HOST, 1, 1, "Destination-Host" },
	{ ALL & ~FROM_HSS, SS_AVP_DESTINATION_HOST, 0, 1, "Destination-Host" },
	{ ON(ULR), SS_AVP_3GPP(1032), 1, 1, "RAT-Type" },
	{ ON(ULR), SS_AVP_ULR_FLAGS, 1, 1, "ULR-Flags" },
	{ ON(ULR), SS_AVP_3GPP(1489), 0, 1, "SGSN-Number" },
	{ ON(ULR), SS_AVP_3GPP(1645), 0, 1, "MME-Number-for-MT-SMS" },
	{ ON(ULR) | ON(NOR), SS_AVP_3GPP(1401), 0, 1, "Terminal-Information" },
	{ ON(AIR), SS_AVP_3GPP(1408), 0, 1, "Requested-EUTRAN-Authentication-Info" },
	{ ON(AIR), SS_AVP_3GPP(1409), 0, 1, "Requested-UTRAN-GERAN-Authentication-Info" },
	{ ON(CLR), SS_AVP_3GPP(1420), 1, 1, "Cancellation-Type" },
	{ ON(CLR), SS_AVP_3GPP(1638), 0, 1, "CLR-Flags" },
	{ ON(IDR), SS_AVP_SUBSCRIPTION_DATA, 1, 1, "Subscription-Data" },
	{ ON(IDR), SS_AVP_3GPP(1490), 0, 1, "IDR-Flags" },
	{ ON(DSR), SS_AVP_3GPP(1421), 1, 1, "DSR-Flags" },
	{ ON(PUR), SS_AVP_3GPP(1635), 0, 1, "PUR-Flags" },
	{ ON(NOR), SS_AVP_3GPP(1443), 0, 1, "NOR-Flags" },
};

static void add_realm(struct ss_diameter_policy *p, struct ss_realms *realms, struct ss_realm realm)
{
	realm.hash = ss_diameter_name_hash((struct ss_span){ (const uint8_t *)realm.name, strlen(realm.name) });
	if (realms->count == talloc_array_length(realms->by_hash))
		realms->by_hash = talloc_realloc(p, realms->by_hash, struct ss_realm, 2 * realms->count + 16);
	OSMO_ASSERT(realms->by_hash);
	realms->by_hash[realms->count++] = realm;
}

static void add_prefix(struct ss_diameter_policy *p, const struct ss_operator *op, const struct ss_statement *s,
		       bool has_realm_lines)
{
	ss_number prefix = ss_number_from_str(s->word[1]);
	unsigned int len = ss_number_len(prefix);

	for (unsigned int digits = len == 6 ? 6 : 5; digits <= OSMO_MIN(len, 6); digits++) {
		char name[SS_REALM_SIZE];
		const struct ss_realm realm = {
			.name = talloc_strdup(p, ss_realm_of_plmn(name, ss_number_prefix(prefix, digits))),
			.owner = op,
			.basis = digits == len ? SS_REALM_DERIVED : SS_REALM_GUESSED,
			.line = s->line,
		};

		add_realm(p, &p->plmns, realm);
		if (!has_realm_lines)
			add_realm(p, &p->realms, realm);
	}
}

static void add_operator(struct ss_diameter_policy *p, const struct ss_compiled_block *block)
{
	unsigned int before = p->realms.count;
	bool has_realm_lines;

	ss_for_each_statement (s, block->block) {
		const struct ss_realm realm = { .name = s->word[1], .owner = block->op, .line = s->line };

		if (s->type != SS_ST_REALM)
			continue;
		add_realm(p, &p->realms, realm);
		add_realm(p, &p->plmns, realm);
	}
	has_realm_lines = p->realms.count > before;
	ss_for_each_statement (s, block->block) {
		if (s->type == SS_ST_IMSI_PREFIX)
			add_prefix(p, block->op, s, has_realm_lines);
	}
	if (block->op->is_home && !p->refusal.realm && p->realms.count > before)
		p->refusal.realm = p->realms.by_hash[before].name;
}

/* Among those that share a realm, home comes first, then a partner. */
static int compare_realms(const void *pa, const void *pb)
{
	const struct ss_realm *a = pa, *b = pb;

	if (a->hash != b->hash)
		return a->hash < b->hash ? -1 : 1;
	if (a->basis != b->basis)
		return a->basis < b->basis ? -1 : 1;
	if (a->owner->is_home != b->owner->is_home)
		return a->owner->is_home ? -1 : 1;
	if (ss_is_partner(a->owner) != ss_is_partner(b->owner))
		return ss_is_partner(a->owner) ? -1 : 1;
	return strcmp(a->owner->name, b->owner->name);
}

/* Leaves the best claim to each name. One that strangers claim alike is nobody's. That is only a warning, since
 * such a configuration has to keep loading. */
static void settle(struct ss_compiler *c, struct ss_realms *realms)
{
	struct ss_realm *all = realms->by_hash;
	unsigned int n = realms->count;

	if (n)
		qsort(all, n, sizeof(*all), compare_realms);
	realms->count = 0;
	for (unsigned int i = 0, next; i < n; i = next) {
		const struct ss_realm *rival = NULL;

		for (next = i + 1; next < n && all[next].hash == all[i].hash; next++) {
			if (all[next].basis == all[i].basis && !ss_same(all[next].owner, all[i].owner))
				rival = &all[next];
		}
		if (!rival)
			all[realms->count++] = all[i];
		else if (rival->basis == SS_REALM_CONFIGURED)
			c->policy->warning = talloc_asprintf(c->policy,
							     "line %u: two owners of the same realm: %s is claimed by "
							     "both %s and %s, and so is nobody's",
							     OSMO_MAX(rival->line, all[i].line), rival->name,
							     all[i].owner->name, rival->owner->name);
	}
}

/* "avp CODE" at that word, with or without "vendor N". */
static ss_avp_id avp_at(const struct ss_statement *s, unsigned int word)
{
	bool has_vendor = s->n_words > word + 2 && !strcmp(s->word[word + 2], "vendor");

	return SS_AVP_ID(s->value[word + 1], has_vendor ? s->value[word + 3] : 0);
}

static void add_denial(struct ss_diameter_policy *p, const struct ss_statement *s, const struct ss_interconnect *link)
{
	struct ss_denied_avp denied = { .link = link, .id = avp_at(s, 1) };

	if (!strcmp(s->word[s->n_words - 2], "value"))
		ss_parse_pattern(s->word[s->n_words - 1], &denied.value);
	SS_APPEND(p, p->denied, p->n_denied, denied);
}

/* It takes the place of the standard's count, for that command. */
static bool add_count(struct ss_compiler *c, struct ss_diameter_policy *p, const struct ss_statement *s)
{
	struct ss_avp_count count = { 1U << s->value[1], avp_at(s, 2), s->value[s->n_words - 2],
				      s->value[s->n_words - 1], NULL };

	if (count.min > count.max)
		return ss_compile_fail(c, s, "the fewest is more than the most");
	for (unsigned int i = 0; i < p->n_counts; i++) {
		if (p->counts[i].id != count.id)
			continue;
		p->counts[i].commands &= ~count.commands;
		count.name = p->counts[i].name;
	}
	SS_APPEND(p, p->counts, p->n_counts, count);
	return true;
}

static bool add_statement(struct ss_compiler *c, struct ss_diameter_policy *p, const struct ss_statement *s,
			  const struct ss_interconnect *link)
{
	switch ((enum ss_diameter_statement)s->setting) {
	case SS_DIAMETER_ALLOW_APPLICATION:
		SS_APPEND(p, p->applications, p->n_applications, (struct ss_allowed_application){ link, s->value[2] });
		break;
	case SS_DIAMETER_DENY_AVP:
		add_denial(p, s, link);
		break;
	case SS_DIAMETER_AVP_COUNT:
		return add_count(c, p, s);
	case SS_DIAMETER_RESULT_CODE:
		p->refusal.result = s->value[2];
		p->refusal.is_experimental = s->n_words > 3;
		break;
	case SS_DIAMETER_ORIGIN_HOST:
		p->refusal.host = s->word[2];
		break;
	case SS_DIAMETER_ORIGIN_REALM:
		p->refusal.realm = s->word[2];
		break;
	case SS_DIAMETER_ANSWER_TIMEOUT:
		p->answer_timeout = s->value[2];
		break;
	}
	return true;
}

bool ss_compile_diameter(struct ss_compiler *c)
{
	struct ss_diameter_policy *p = talloc_zero(c->policy, struct ss_diameter_policy);

	OSMO_ASSERT(p);
	c->policy->diameter = p;
	p->refusal.result = UNABLE_TO_COMPLY;
	p->answer_timeout = ANSWER_TIMEOUT;
	for (size_t i = 0; i < ARRAY_SIZE(standard_counts); i++)
		SS_APPEND(p, p->counts, p->n_counts, standard_counts[i]);
	for (const struct ss_compiled_block *block = c->blocks; block < c->blocks + c->n_blocks; block++) {
		if (block->op)
			add_operator(p, block);
		ss_for_each_statement (s, block->block) {
			if (s->type == SS_ST_DIAMETER && !add_statement(c, p, s, block->interconnect))
				return false;
		}
	}
	if (!p->refusal.realm)
		p->refusal.realm = "invalid"; /* RFC 2606 */
	if (!p->refusal.host)
		p->refusal.host = talloc_asprintf(p, "dea.%s", p->refusal.realm);
	settle(c, &p->realms);
	settle(c, &p->plmns);
	return true;
}
