/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of claims, and the messages about them. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "import/import.h"
#include "import/values.h"

#define MAX_QUOTED 60

const char *ss_quoted_str_buf(char *buf, const char *text)
{
	char *pos = buf;
	size_t i;

	*pos++ = '"';
	for (i = 0; text[i] && i < MAX_QUOTED; i++) {
		uint8_t c = text[i];

		pos += c < ' ' || c > '~' ? sprintf(pos, "\\x%02x", c) : sprintf(pos, "%c", c);
	}
	sprintf(pos, "%s\"", text[i] ? "..." : "");
	return buf;
}

/* What follows the file's name. */
const char *ss_place_str_buf(char *buf, struct ss_place place)
{
	*buf = '\0';
	if (place.row && place.row != place.line)
		sprintf(buf, ": row %u (line %u)", place.row, place.line);
	else if (place.line)
		sprintf(buf, ": %s %u", place.row ? "row" : "line", place.line);
	return buf;
}

const char *ss_numbers_str_buf(char *buf, struct ss_numbers numbers)
{
	if (numbers.last && numbers.last != numbers.first)
		sprintf(buf, "range %s %s", SS_NUMBER_STR(numbers.first), SS_NUMBER_STR(numbers.last));
	else
		sprintf(buf, "%s %s", numbers.last ? "gt" : "prefix", SS_NUMBER_STR(numbers.first));
	return buf;
}

void ss_import_say(const struct ss_import *import, struct ss_place place, const char *format, ...)
{
	va_list args;

	fprintf(import->messages, "%s%s: ", place.file ? place.file : "osmo-sigscreen-import", SS_PLACE_STR(place));
	va_start(args, format);
	vfprintf(import->messages, format, args);
	va_end(args);
	fputc('\n', import->messages);
}

/* Reports the fault, if there is one, and says whether there was. Field and value may be NULL together. */
bool ss_import_fail(struct ss_import *import, const char *field, const char *value, const char *fault)
{
	if (!fault)
		return false;
	if (field)
		ss_import_say(import, import->place, "error: %s %s: %s", field, SS_QUOTED_STR(value), fault);
	else
		ss_import_say(import, import->place, "error: %s", fault);
	import->n_errors++;
	if (import->current)
		import->current->incomplete = true;
	else
		import->incomplete = true;
	return true;
}

void ss_import_too_large(struct ss_import *import, const char *what)
{
	if (!import->too_large)
		ss_import_say(import, import->place, "error: too many %s, so nothing is printed; import less at a time",
			      what);
	import->too_large = true;
	import->n_errors++;
}

#define MAKE_ROOM(ctx, array, count) \
	do { \
		if ((count) == talloc_array_length(array)) \
			(array) = talloc_realloc(ctx, array, __typeof__(*(array)), (count) ? 2 * (count) : 16); \
		OSMO_ASSERT(array); \
	} while (0)

struct ss_claimant *ss_claimant_find(const struct ss_import *import, const char *name)
{
	const struct ss_block *block = ss_config_find(import->names, SS_BLOCK_OPERATOR, name);

	return block ? import->claimants[block->index] : NULL;
}

struct ss_claimant *ss_claimant(struct ss_import *import, const char *name)
{
	struct ss_claimant *claimant = ss_claimant_find(import, name);
	struct ss_block *block;

	if (claimant)
		return claimant;
	if (import->n_claimants == SS_IMPORT_MAX_CLAIMANTS) {
		ss_import_too_large(import, "operators");
		return &import->nodes;
	}
	block = ss_config_open(import->names, SS_BLOCK_OPERATOR, name);
	block->index = import->n_claimants;
	claimant = talloc_zero(import, struct ss_claimant);
	OSMO_ASSERT(claimant);
	claimant->name = block->name;
	/* NOLINTNEXTLINE(bugprone-sizeof-expression) */
	MAKE_ROOM(import, import->claimants, import->n_claimants);
	return import->claimants[import->n_claimants++] = claimant;
}

/* For the current operator, from the current place. The line must be made of checked values only. */
void ss_claim(struct ss_import *import, enum ss_claim_kind kind, enum ss_claim_source source, struct ss_numbers numbers,
	      const char *format, ...)
{
	struct ss_claim claim = { .owner = kind == SS_CLAIM_NODE ? &import->nodes : import->current,
				  .subject = import->current,
				  .numbers = numbers,
				  .place = import->place,
				  .order = import->n_claims,
				  .kind = kind,
				  .sources = source };
	va_list args;

	if (import->n_claims == SS_IMPORT_MAX_CLAIMS) {
		ss_import_too_large(import, "lines");
		return;
	}
	va_start(args, format);
	claim.text = talloc_vasprintf(import, format, args);
	va_end(args);
	OSMO_ASSERT(claim.text);
	MAKE_ROOM(import, import->claims, import->n_claims);
	import->claims[import->n_claims++] = claim;
}

void ss_claim_numbers(struct ss_import *import, enum ss_claim_kind kind, enum ss_claim_source source,
		      struct ss_numbers numbers)
{
	const char *head = kind == SS_CLAIM_IMSI ? "imsi-" : kind == SS_CLAIM_MGT ? "mgt-" : "";

	ss_claim(import, kind, source, numbers, "%s%s", head, SS_NUMBERS_STR(numbers));
}

void ss_claim_hub(struct ss_import *import, struct ss_claimant *hub, struct ss_claimant *client,
		  enum ss_claim_source source)
{
	struct ss_claimant *current = import->current;

	import->current = client;
	ss_claim(import, SS_CLAIM_HUB, source, (struct ss_numbers){ 0 }, "acts-for operator %s", client->name);
	if (!import->too_large)
		import->claims[import->n_claims - 1].owner = hub;
	import->current = current;
}

/* False after an error. */
bool ss_claim_country(struct ss_import *import, const char *field, const char *value)
{
	const struct ss_country *country = ss_country_by_any_name(value), *before = import->current->country;
	char fault[100];

	if (!country) {
		if (*value)
			ss_import_say(import, import->place,
				      "note: %s %s is no known country, so the MCC decides; write its ISO 3166 code",
				      field, SS_QUOTED_STR(value));
		return true;
	}
	if (before && before != country) {
		snprintf(fault, sizeof(fault), "%s was in %s before; give an operator one country",
			 import->current->name, before->iso);
		return !ss_import_fail(import, field, value, fault);
	}
	import->current->country = country;
	return true;
}

static int compare_lines(const struct ss_claim *a, const struct ss_claim *b)
{
	if (a->owner != b->owner)
		return strcmp(a->owner->name, b->owner->name);
	if (a->kind != b->kind)
		return OSMO_CMP(a->kind, b->kind);
	if (a->numbers.first != b->numbers.first)
		return OSMO_CMP(a->numbers.first, b->numbers.first);
	return strcmp(a->text, b->text);
}

static int compare_claims(const void *pa, const void *pb)
{
	const struct ss_claim *a = pa, *b = pb;
	int rc = compare_lines(a, b);

	return rc ? rc : OSMO_CMP(a->order, b->order);
}

/* Sorts by operator, and keeps the earliest of equal claims. */
void ss_claims_fold(struct ss_import *import)
{
	uint32_t n = 0;

	if (import->n_claims)
		qsort(import->claims, import->n_claims, sizeof(*import->claims), compare_claims);
	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (claim->sources & SS_FROM_FILE)
			claim->subject->supplied |= 1 << claim->kind;
		if (!n || compare_lines(&import->claims[n - 1], claim)) {
			import->claims[n++] = *claim;
			continue;
		}
		import->claims[n - 1].sources |= claim->sources;
		/* Home's node line stands, whoever else gives it. */
		if (claim->subject->is_home)
			import->claims[n - 1].subject = claim->subject;
	}
	import->n_claims = n;
}

/* Configured, but the files give other lines of its kind. A new country replaces the old by itself. */
bool ss_claim_is_obsolete(const struct ss_claim *claim)
{
	return claim->sources & SS_FROM_CONFIG && !(claim->sources & SS_IMPORTED) &&
	       claim->subject->supplied & 1 << claim->kind && claim->kind != SS_CLAIM_COUNTRY &&
	       claim->kind != SS_CLAIM_NODE;
}

/* A row that could not be read may have held the line, and removing it would stop a partner's traffic. */
bool ss_claim_is_removed(const struct ss_import *import, const struct ss_claim *claim)
{
	return import->diff && ss_claim_is_obsolete(claim) && !import->incomplete && !claim->subject->incomplete &&
	       !claim->subject->is_home;
}
