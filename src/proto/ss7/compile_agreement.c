/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An interconnect's agreement below SCCP. */
#include <string.h>

#include "policy/compile.h"
#include "proto/ss7/policy.h"

#define ANSI_TT_IMSI 9
/* Network management, both kinds of testing, and SCCP. */
#define DEFAULT_SERVICES 0x000f

osmo_static_assert(SS_MG_RESERVED < 64, management_types_fit_a_word);

static bool add_binding(struct ss_compiler *c, const struct ss_statement *s, struct ss_interconnect *interconnect,
			struct ss_agreement *a)
{
	struct ss_binding binding = { .asp = s->setting == SS_AG_BIND_ASP ? s->word[3] : NULL };

	if (!ss_compile_point_codes(c, s, 1, &binding.codes))
		return false;
	if (!binding.asp)
		ss_parse_subnet(s->word[3], &binding.subnet);
	SS_APPEND(a, a->bindings, a->n_bindings, binding);
	SS_APPEND(c->policy, interconnect->point_codes, interconnect->n_point_codes, binding.codes);
	return true;
}

static bool add_destination(struct ss_compiler *c, const struct ss_statement *s, bool allows, struct ss_agreement *a)
{
	struct ss_destination destination = { .allowed = allows };

	if (!ss_compile_point_codes(c, s, 2, &destination.codes))
		return false;
	a->lists_destinations |= allows;
	SS_APPEND(a, a->destinations, a->n_destinations, destination);
	return true;
}

/* The first alternative is "all", and the others are in the order of their enumeration. */
static bool add_management(struct ss_compiler *c, const struct ss_statement *s, bool allows, struct ss_agreement *a)
{
	struct ss_management_grant grant = { .types = s->value[2] ? 1ULL << s->value[2] : UINT64_MAX };

	if (!allows) {
		a->denied_management |= grant.types;
		return true;
	}
	if (!ss_compile_point_codes(c, s, 3, &grant.codes))
		return false;
	SS_APPEND(a, a->grants, a->n_grants, grant);
	return true;
}

static void add_isup_denial(const struct ss_statement *s, struct ss_agreement *a)
{
	struct ss_isup_denial denial = { .parameter = s->value[2] };

	if (s->n_words > 4)
		ss_parse_pattern(s->word[4], &denial.value);
	SS_APPEND(a, a->isup_denials, a->n_isup_denials, denial);
}

static bool add(struct ss_compiler *c, const struct ss_statement *s, struct ss_interconnect *interconnect,
		struct ss_agreement *a)
{
#define X(name, word, code, help) code,
	static const uint8_t isup_codes[] = { SS_ISUP_TYPES(X) };
#undef X
	bool allows = !strcmp(s->word[0], "allow");
	uint16_t *services = allows ? &a->allowed_services : &a->denied_services;

	switch (s->setting) {
	case SS_AG_BIND_ASP:
	case SS_AG_BIND_ADDRESS:
		return add_binding(c, s, interconnect, a);
	case SS_AG_DESTINATION:
		return add_destination(c, s, allows, a);
	case SS_AG_MANAGEMENT:
		return add_management(c, s, allows, a);
	case SS_AG_SERVICE:
		*services |= 1 << s->value[2];
		break;
	case SS_AG_SERVICE_ISUP:
		*services |= 1 << SS_SI_ISUP;
		break;
	case SS_AG_SCCP_TYPE:
		a->denied_sccp_types |= 1U << (s->value[2] + 1);
		break;
	case SS_AG_ISUP_NAME:
		if (s->value[2])
			ss_bit_set(a->denied_isup_types, isup_codes[s->value[2] - 1]);
		else
			a->denies_unknown_isup = true;
		break;
	case SS_AG_ISUP_CODE:
		ss_bit_set(a->denied_isup_types, s->value[2]);
		break;
	case SS_AG_ISUP_PARAMETER:
		add_isup_denial(s, a);
		break;
	case SS_AG_GT_FORMAT:
		a->readings[s->value[1]] = s->value[2];
		break;
	case SS_AG_TRANSLATION_TYPE:
		a->plans[s->value[1]] = (const uint8_t[]){ SS_PLAN_E164, SS_PLAN_E212, SS_PLAN_E214 }[s->value[2]];
		break;
	default:
		break;
	}
	return true;
}

/* Without a block it is the default agreement. */
bool ss_compile_agreement(struct ss_compiler *c, const struct ss_block *block, struct ss_interconnect *interconnect)
{
	struct ss_agreement *a = talloc_zero(c->policy, struct ss_agreement);

	OSMO_ASSERT(a);
	interconnect->parts[ss_ss7.part.slot] = a;
	if (interconnect->settings[SS_SET_VARIANT] == SS_VARIANT_ANSI)
		a->plans[ANSI_TT_IMSI] = SS_PLAN_E212;
	a->allowed_services = DEFAULT_SERVICES;
	if (!block)
		return true;
	ss_for_each_statement (s, block) {
		if (ss_is_own(s, &ss_ss7.part) && !add(c, s, interconnect, a))
			return false;
	}
	return true;
}
