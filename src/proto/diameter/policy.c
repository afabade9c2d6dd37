/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/diameter/policy.h"

#include <string.h>

#include "policy/compile.h"
#include "proto/diameter/message.h"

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

bool ss_diameter_compile(struct ss_compiler *c)
{
	struct ss_diameter_policy *p = talloc_zero(c->policy, struct ss_diameter_policy);

	OSMO_ASSERT(p);
	c->policy->parts[ss_diameter.part.slot] = p;
	p->refusal.realm = c->policy->home_realm;
	p->refusal.result = UNABLE_TO_COMPLY;
	p->answer_timeout = ANSWER_TIMEOUT;
	for (size_t i = 0; i < ARRAY_SIZE(standard_counts); i++)
		SS_APPEND(p, p->counts, p->n_counts, standard_counts[i]);
	for (const struct ss_compiled_block *block = c->blocks; block < c->blocks + c->n_blocks; block++) {
		ss_for_each_statement (s, block->block) {
			if (ss_is_own(s, &ss_diameter.part) && !add_statement(c, p, s, block->interconnect))
				return false;
		}
	}
	if (!p->refusal.realm)
		p->refusal.realm = "invalid"; /* RFC 2606 */
	if (!p->refusal.host)
		p->refusal.host = talloc_asprintf(p, "dea.%s", p->refusal.realm);
	return true;
}
