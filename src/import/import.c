/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hands each file to its reader, and completes what they have read. */
#include "import/import.h"

#include <string.h>

#include "vty/vty.h"

struct ss_import *ss_import_alloc(void *ctx, FILE *messages)
{
	struct ss_import *import = talloc_zero(ctx, struct ss_import);

	OSMO_ASSERT(import);
	import->messages = messages;
	import->names = ss_config_alloc(import);
	import->nodes.name = "";
	ss_geography_init(import, &import->geography);
	return import;
}

static void begin_file(struct ss_import *import, const char *name)
{
	char *shown = talloc_strdup(import, name);

	OSMO_ASSERT(shown);
	for (char *c = shown; *c; c++) {
		if ((uint8_t)*c < ' ')
			*c = '?';
	}
	import->place = (struct ss_place){ .file = shown };
	import->current = NULL;
}

/* The content decides, not the name. */
void ss_import_text(struct ss_import *import, const char *name, const char *text)
{
	char first = text[strspn(text, " \t\n")];

	begin_file(import, name);
	if (!first)
		ss_import_fail(import, NULL, NULL, "the file is empty; export it again");
	else if (first == '<')
		ss_import_ir21(import, text);
	else
		ss_import_csv(import, text);
}

void ss_import_file(struct ss_import *import, const char *path)
{
	void *ctx = talloc_new(import);
	const char *fault = NULL;
	const char *text = ss_read_text_file(ctx, strcmp(path, "-") != 0 ? path : "/dev/stdin", &fault);

	if (text) {
		ss_import_text(import, path, text);
	} else {
		begin_file(import, path);
		ss_import_fail(import, NULL, NULL,
			       talloc_asprintf(ctx, "%s; give IR.21 as XML, or a spreadsheet saved as CSV", fault));
	}
	talloc_free(ctx);
}

/* The country of all its IMSIs. A guess does not replace a configured country. */
static void infer_country(struct ss_import *import, const struct ss_claim *claim, const struct ss_claim *end)
{
	struct ss_claimant *owner = claim->owner;
	const struct ss_country *found = NULL;

	for (; claim < end && claim->owner == owner; claim++) {
		const struct ss_country *country;

		if (claim->kind == SS_CLAIM_COUNTRY) {
			owner->country = ss_country_by_iso(strchr(claim->text, ' ') + 1);
			return;
		}
		if (claim->kind != SS_CLAIM_IMSI || claim->left_out || !(claim->sources & SS_IMPORTED))
			continue;
		country = ss_index_target(&import->geography.by_imsi, claim->numbers.first);
		if (found && country && country != found) {
			ss_import_say(import, claim->place, "note: %s has IMSIs of both %s and %s; name its country",
				      owner->name, found->iso, country->iso);
			return;
		}
		found = country ? country : found;
	}
	owner->country = found;
}

/* Both can be right, but more often a country code is missing, or is all there is. */
static void check_calling_code(struct ss_import *import, const struct ss_claim *claim)
{
	const struct ss_country *home = claim->owner->country;
	const struct ss_country *country = ss_index_target(&import->geography.by_number, claim->numbers.first);
	ss_number first = claim->numbers.first;

	if (country && home && country->calling_code != home->calling_code)
		ss_import_say(import, claim->place,
			      "note: %s of %s has the calling code +%u, but %s has +%u; is the country code missing?",
			      claim->text, claim->owner->name, country->calling_code, home->iso, home->calling_code);
	else if (ss_number_len(first) == 1 || (country && country->calling_code == ss_number_value(first)))
		ss_import_say(import, claim->place, "note: %s gives %s all the numbers of a country", claim->text,
			      claim->owner->name);
}

static void add_country_and_services(struct ss_import *import, struct ss_claimant *owner)
{
	uint8_t services = owner->has_services ? owner->services : import->services;

	import->current = owner;
	if (owner->country)
		ss_claim(import, SS_CLAIM_COUNTRY, SS_FROM_FILE, (struct ss_numbers){ 0 }, "country %s",
			 owner->country->iso);
	if (owner->has_services || import->has_services)
		owner->supplied |= 1 << SS_CLAIM_SERVICE;
	else if (owner->status == SS_STATUS_LIVE && !ss_is_configured_with(owner, SS_ST_SERVICE, NULL))
		ss_import_say(import, owner->status_place,
			      "note: %s is in service, but is no partner without a Services cell or --service",
			      owner->name);
	for (unsigned int i = 0; i < SS_NUM_SERVICES; i++) {
		if (services & 1 << i)
			ss_claim(import, SS_CLAIM_SERVICE, SS_FROM_FILE, (struct ss_numbers){ 0 }, "service %s",
				 ss_service_names[i]);
	}
}

void ss_import_finish(struct ss_import *import)
{
	import->place = (struct ss_place){ 0 };
	if (import->too_large)
		return;
	ss_import_apply_statuses(import);
	ss_import_check_hubs(import);
	ss_claims_fold(import);
	ss_import_check_home(import);
	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (claim->owner->imported && !claim->owner->country && (!i || claim[-1].owner != claim->owner))
			infer_country(import, claim, import->claims + import->n_claims);
		if (claim->sources == SS_FROM_FILE && !claim->left_out &&
		    (claim->kind == SS_CLAIM_NUMBERS || claim->kind == SS_CLAIM_MGT))
			check_calling_code(import, claim);
	}
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		if (import->claimants[i]->imported && import->claimants[i]->status != SS_STATUS_TERMINATED)
			add_country_and_services(import, import->claimants[i]);
	}
	ss_claims_fold(import);
	ss_import_choose_leavers(import);
	ss_import_check_overlaps(import);
	for (uint32_t i = 0; i < import->n_claims; i++)
		import->claims[i].owner->has_lines |= !import->claims[i].left_out;
}
