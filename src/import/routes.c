/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a partner's signalling reaches us: its interconnects, and the hubs that act for it. */
#include <string.h>
#include <strings.h>

#include "import/values.h"

#define MAX_NAME_LEN 100
#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_."

/* A cell that denies the operator any line of that kind. A configured name comes first. */
bool ss_says_none(const struct ss_import *import, enum ss_claim_kind kind, const char *text)
{
	if (kind == SS_CLAIM_VIA)
		return ss_cell_is_one_of(text, " none any all ") &&
		       !ss_configured_block(import, SS_BLOCK_INTERCONNECT, text);
	if (kind == SS_CLAIM_HUB)
		return ss_cell_is_one_of(text, " none no nohub direct bilateral ") &&
		       !ss_configured_block(import, SS_BLOCK_OPERATOR, text);
	return !strcasecmp(text, "none");
}

static void refuse_interconnect(struct ss_import *import, const char *field, const char *name)
{
	char fault[400];
	struct osmo_strbuf sb = { .buf = fault, .len = sizeof(fault) };
	const struct ss_block *block;

	OSMO_STRBUF_PRINTF(sb, "no interconnect of that name is configured; write \"any\", or some of: default");
	llist_for_each_entry (block, &import->config->blocks, list) {
		if (block->kind == SS_BLOCK_INTERCONNECT && strcmp(block->name, "default") != 0)
			OSMO_STRBUF_PRINTF(sb, ", %s", block->name);
	}
	ss_import_fail(import, field, name, fault);
}

/* The configuration's spelling; or NULL after an error. */
static const char *find_interconnect(struct ss_import *import, const char *field, const char *name)
{
	const struct ss_block *block = ss_configured_block(import, SS_BLOCK_INTERCONNECT, name);

	if (block)
		return block->name;
	if (!strcasecmp(name, "default"))
		return "default";
	if (import->config) {
		refuse_interconnect(import, field, name);
		return NULL;
	}
	if (strlen(name) > MAX_NAME_LEN || name[strspn(name, NAME_CHARACTERS)] ||
	    ss_says_none(import, SS_CLAIM_VIA, name)) {
		ss_import_fail(import, field, name,
			       "not an interconnect's name; put a semicolon between several, and give the "
			       "configuration with -c");
		return NULL;
	}
	if (!import->has_unchecked_via)
		ss_import_say(import, import->place,
			      "note: interconnects such as %s are taken as written; give the configuration with -c "
			      "to have them checked",
			      SS_QUOTED_STR(name));
	import->has_unchecked_via = true;
	return name;
}

static void claim_interconnect(struct ss_import *import, const char *field, const char *text)
{
	const char *name = find_interconnect(import, field, text);

	if (name && strcmp(name, text) != 0 && !import->has_respelt_via) {
		ss_import_say(import, import->place, "note: %s %s is read as %s; letter case is ignored in this column",
			      field, SS_QUOTED_STR(text), name);
		import->has_respelt_via = true;
	}
	if (name)
		ss_claim(import, SS_CLAIM_VIA, SS_FROM_FILE, (struct ss_numbers){ 0 }, "via interconnect %s", name);
}

static void claim_hub(struct ss_import *import, const char *field, const char *text)
{
	char tadig[SS_TADIG_LEN + 1];
	bool is_tadig = !ss_read_tadig(text, tadig);
	struct ss_claimant *hub = ss_claimant_find(import, is_tadig ? tadig : text);
	const struct ss_block *block = hub ? NULL : ss_configured_block(import, SS_BLOCK_OPERATOR, text);

	if (!hub && !block && !is_tadig) {
		ss_import_fail(import, field, text,
			       "not a hub; write its TADIG code, the name of a configured operator, or \"none\"");
		return;
	}
	hub = hub ? hub : ss_claimant(import, block ? block->name : tadig);
	/* A hub's own row may well name it. */
	if (hub != import->current)
		ss_claim_hub(import, hub, import->current, SS_FROM_FILE);
}

/* A configured name may hold what otherwise joins two, as in "ipx/direct" and "ipx + direct". */
static void each_name(struct ss_import *import, const char *field, char *list, enum ss_block_kind kind,
		      void (*claim)(struct ss_import *, const char *, const char *))
{
	char *names, *name;

	while ((names = ss_cell_next(&list, SS_LIST_SEPARATORS))) {
		const char *joiners = !import->config ? "/+&" : "/+& ";

		if (strpbrk(names, joiners) && ss_configured_block(import, kind, names))
			joiners = "";
		while ((name = ss_cell_next(&names, joiners))) {
			if (!ss_cell_is_one_of(name, " and or "))
				claim(import, field, name);
		}
	}
}

void ss_claim_interconnects(struct ss_import *import, const char *field, char *list)
{
	each_name(import, field, list, SS_BLOCK_INTERCONNECT, claim_interconnect);
}

void ss_claim_hubs(struct ss_import *import, const char *field, char *list)
{
	each_name(import, field, list, SS_BLOCK_OPERATOR, claim_hub);
}

static void check_hub(struct ss_import *import, struct ss_claim *claim)
{
	struct ss_claimant *hub = claim->owner;
	bool is_known = hub->imported || hub->block;
	const char *fault = NULL;

	if (hub->status == SS_STATUS_TERMINATED) {
		fault = "the hub's own status is terminated; name another hub, or \"none\"";
		hub->incomplete = true;
	} else if (!is_known && import->config) {
		fault = "it is neither imported nor configured; give the hub a row with its GTs";
	} else if (!is_known) {
		ss_import_say(import, claim->place,
			      "note: the hub %s has no row; its GTs and services must be in the configuration",
			      hub->name);
	} else if (hub->status == SS_STATUS_SUSPENDED) {
		ss_import_say(import, claim->place, "note: the hub %s is not in service, so it carries nothing for %s",
			      hub->name, claim->subject->name);
	}
	import->place = claim->place;
	import->current = claim->subject;
	claim->left_out = ss_import_fail(import, "Hub", hub->name, fault);
}

/* After all files, since a hub's own row may come last. */
void ss_import_check_hubs(struct ss_import *import)
{
	for (uint32_t i = 0; i < import->n_claims; i++) {
		if (import->claims[i].kind == SS_CLAIM_HUB && import->claims[i].sources & SS_FROM_FILE)
			check_hub(import, &import->claims[i]);
	}
	import->place = (struct ss_place){ 0 };
}
