/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Leaves out what a partner claims of the home network's numbers and realms. */
#include <string.h>
#include <strings.h>

#include "import/meetings.h"
#include "policy/realm.h"

struct check {
	struct ss_meetings meetings;
	/* For each claim, the narrowest line around it that its operator is already configured with. */
	const struct ss_claim **grants;
};

/* What is configured has been decided by hand, and stays. */
static bool is_judged(const struct ss_claim *claim)
{
	return !claim->subject->is_home && !(claim->sources & SS_CONFIGURED) && !claim->left_out;
}

static bool counts(const struct ss_import *import, const struct ss_claim *claim)
{
	return claim->kind != SS_CLAIM_NODE || is_judged(claim);
}

/* A range covers a prefix if it has all the prefix's numbers of its own length. */
static bool covers(struct ss_numbers outer, struct ss_numbers inner)
{
	if (outer.last && !inner.last) {
		inner.last = inner.first;
		while (ss_number_len(inner.first) < ss_number_len(outer.first)) {
			inner.first = ss_number_concat(inner.first, ss_number_from_str("0"));
			inner.last = ss_number_concat(inner.last, ss_number_from_str("9"));
		}
	}
	return ss_numbers_contain(outer, inner);
}

static void leave_out(struct ss_import *import, struct ss_claim *claim, const struct ss_claim *home)
{
	ss_import_say(import, claim->place,
		      "conflict: %s of %s is left out, because the home network %s has %s claim in %s (%s%s); "
		      "correct it, or configure it by hand",
		      claim->text, claim->subject->name, home->owner->name,
		      strcasecmp(claim->text, home->text) != 0 ? "an overlapping" : "an equal", home->text,
		      home->place.file, SS_PLACE_STR(home->place));
	claim->left_out = true;
	/* It may be a mistyped line that the partner needs. */
	claim->subject->incomplete = true;
	import->n_conflicts++;
}

static void find_grant(struct ss_meetings *m, struct ss_claim *claim, struct ss_claim *other,
		       const struct ss_claim *winner)
{
	const struct ss_claim **grant = &container_of(m, struct check, meetings)->grants[claim - m->import->claims];

	if (other->owner == claim->subject && other->sources & SS_CONFIGURED &&
	    ss_numbers_contain(other->numbers, claim->numbers) &&
	    (!*grant || covers((*grant)->numbers, other->numbers)))
		*grant = other;
}

static void judge(struct ss_meetings *m, struct ss_claim *a, struct ss_claim *b, const struct ss_claim *winner)
{
	struct ss_claim *home = a->owner->is_home ? a : b, *claim = home == a ? b : a;
	const struct ss_claim *grant = container_of(m, struct check, meetings)->grants[claim - m->import->claims];

	if (!home->owner->is_home || !is_judged(claim) || (grant && covers(home->numbers, grant->numbers)))
		return;
	/* A block around home's takes nothing from it. A node line would still give home's nodes its profile. */
	if (winner != home || !covers(claim->numbers, home->numbers) || claim->kind == SS_CLAIM_NODE)
		leave_out(m->import, claim, home);
}

/* The realm that a line gives its operator, or NULL. */
static const char *realm_of(const struct ss_claim *claim, char buf[SS_REALM_SIZE])
{
	unsigned int len = ss_number_len(claim->numbers.first);

	if (claim->kind == SS_CLAIM_REALM)
		return strchr(claim->text, ' ') + 1;
	if (claim->kind == SS_CLAIM_IMSI && (len == 5 || len == 6))
		return ss_realm_of_plmn(buf, claim->numbers.first);
	return NULL;
}

static bool is_in_domain(const char *name, const char *domain)
{
	size_t len = strlen(name), n = strlen(domain);

	return len >= n && !strcasecmp(name + len - n, domain) && (len == n || name[len - n - 1] == '.');
}

static void check_realms(struct ss_meetings *m, const struct ss_claim *home)
{
	char home_buf[SS_REALM_SIZE], buf[SS_REALM_SIZE];
	const char *domain = realm_of(home, home_buf), *realm;
	struct ss_import *import = m->import;

	if (!domain || !ss_meetings_step(m, import->n_claims))
		return;
	/* A PLMN's other realms, such as its IMS realm, are as much its own. */
	if (home->kind == SS_CLAIM_IMSI)
		domain = strchr(domain, '.') + 1;
	for (struct ss_claim *claim = import->claims; claim < import->claims + import->n_claims; claim++) {
		if (is_judged(claim) && (realm = realm_of(claim, buf)) && is_in_domain(realm, domain) &&
		    (claim->kind == SS_CLAIM_REALM || home->kind == SS_CLAIM_IMSI))
			leave_out(import, claim, home);
	}
}

void ss_import_check_home(struct ss_import *import)
{
	struct check c = { .meetings = { .import = import, .counts = counts, .meet = find_grant } };

	if (!import->config || !ss_config_find(import->config, SS_BLOCK_HOME, ""))
		return;
	c.grants = talloc_zero_array(import, const struct ss_claim *, import->n_claims + 1);
	OSMO_ASSERT(c.grants);
	ss_find_meetings(&c.meetings);
	c.meetings.meet = judge;
	ss_find_meetings(&c.meetings);
	for (uint32_t i = 0; i < import->n_claims; i++) {
		if (import->claims[i].owner->is_home)
			check_realms(&c.meetings, &import->claims[i]);
	}
	talloc_free(c.grants);
}
