/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Operators' realms and PLMNs. */
#include <stdlib.h>
#include <string.h>

#include "policy/compile.h"

static void add_realm(struct ss_policy *p, struct ss_realms *realms, struct ss_realm realm)
{
	realm.hash = ss_name_hash(ss_span_of_text(realm.name));
	if (realms->count == talloc_array_length(realms->by_hash))
		realms->by_hash = talloc_realloc(p, realms->by_hash, struct ss_realm, 2 * realms->count + 16);
	OSMO_ASSERT(realms->by_hash);
	realms->by_hash[realms->count++] = realm;
}

static void add_prefix(struct ss_policy *p, const struct ss_operator *op, const struct ss_statement *s,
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

static void add_operator(struct ss_policy *p, const struct ss_compiled_block *block)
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
	if (block->op->is_home && !p->home_realm && p->realms.count > before)
		p->home_realm = p->realms.by_hash[before].name;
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

bool ss_compile_realms(struct ss_compiler *c)
{
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		if (c->blocks[i].op)
			add_operator(c->policy, &c->blocks[i]);
	}
	settle(c, &c->policy->realms);
	settle(c, &c->policy->plmns);
	return true;
}
