/* SPDX-License-Identifier: GPL-2.0-or-later */
/* GSMA IR.21 in RAEX XML. Schema versions nest it differently, so elements are found at any depth. */
#include "import/ir21.h"

#include <string.h>

#include "import/values.h"

#define MAX_STEPS 50000000

/* Numbers that are listed here, but are not the network's GTs or MSISDNs. */
bool ss_ir21_is_foreign(const xmlNode *node)
{
	const char *name = ss_xml_name(node);

	return !*name || strcasestr(name, "Hosted") || strcasestr(name, "MSRN") || ss_xml_is(node, "Network");
}

/* False once the file has cost too much. */
bool ss_ir21_step(struct ss_ir21 *r)
{
	if (++r->steps > MAX_STEPS)
		ss_import_too_large(r->import, "elements");
	return !r->import->too_large;
}

/* libxml2 bounds the depth. */
unsigned int ss_ir21_each(struct ss_ir21 *r, const xmlNode *parent, const char *name,
			  void (*read)(struct ss_ir21 *, const xmlNode *))
{
	unsigned int n = 0;

	for (const xmlNode *node = parent->children; node && ss_ir21_step(r); node = node->next) {
		if (ss_xml_is(node, name)) {
			r->import->place.line = xmlGetLineNo(node);
			if (read)
				read(r, node);
			n++;
		} else if (!ss_ir21_is_foreign(node) && !ss_xml_is(node, "TADIGSummaryItem")) {
			n += ss_ir21_each(r, node, name, read);
		}
	}
	return n;
}

/* The least deep, and of those the first. *depth is the limit, and becomes the result's. */
static const xmlNode *nearest(const xmlNode *parent, const char *name, unsigned int *depth)
{
	const xmlNode *best = NULL;

	for (const xmlNode *node = parent->children; node && *depth; node = node->next) {
		unsigned int below = *depth - 1;
		const xmlNode *found;

		if (ss_xml_is(node, name)) {
			*depth = 0;
			return node;
		}
		if (!ss_ir21_is_foreign(node) && (found = nearest(node, name, &below))) {
			best = found;
			*depth = below + 1;
		}
	}
	return best;
}

const xmlNode *ss_ir21_find(const xmlNode *parent, const char *name)
{
	return nearest(parent, name, &(unsigned int){ UINT16_MAX });
}

static void read_realms(struct ss_ir21 *r, const xmlNode *node)
{
	ss_claim_realms(r->import, "EPCRealmsForRoaming", SS_XML_TEXT(node));
	for (node = node->children; node; node = node->next) {
		if (*ss_xml_name(node) && !ss_xml_is(node, "SectionNA"))
			read_realms(r, node);
	}
}

static void note_hosted(struct ss_ir21 *r, const xmlNode *node, bool hosted)
{
	if (hosted && ss_xml_is(node, "TADIGCode"))
		ss_import_say(r->import, (struct ss_place){ r->import->place.file, 0, xmlGetLineNo(node) },
			      "note: the hosted network %s is not imported", SS_QUOTED_STR(SS_XML_TEXT(node)));
	for (node = node->children; node; node = node->next) {
		if (*ss_xml_name(node))
			note_hosted(r, node, hosted || ss_ir21_is_foreign(node));
	}
}

static void read_network(struct ss_ir21 *r, const xmlNode *network, const xmlNode *country)
{
	struct ss_import *import = r->import;
	const char *code = SS_XML_TEXT(ss_ir21_find(network, "TADIGCode"));
	const xmlNode *own_country = ss_ir21_find(network, "CountryInitials");
	unsigned int before = import->n_claims + import->n_errors;
	char tadig[SS_TADIG_LEN + 1];

	r->n_networks++;
	import->current = NULL;
	import->place.line = xmlGetLineNo(network);
	if (ss_import_fail(import, "TADIGCode", code,
			   *code ? ss_read_tadig(code, tadig) : "the Network has none of its own; add it"))
		return;
	import->current = ss_claimant(import, tadig);
	import->current->imported = true;
	import->current->network_in = import->place.file;
	ss_claim_country(import, "CountryInitials", SS_XML_TEXT(own_country ? own_country : country));
	ss_ir21_read_numbers(r, network);
	ss_ir21_read_imsis(r, network);
	ss_ir21_each(r, network, "EPCRealmsForRoaming", read_realms);
	note_hosted(r, network, false);
	import->place.line = xmlGetLineNo(network);
	if (import->n_claims + import->n_errors == before && !ss_ir21_find(network, "SectionNA"))
		ss_import_say(import, import->place, "note: no numbers were found for %s", tadig);
}

/* A network is in the country that the closest element around it names. */
static void read_networks(struct ss_ir21 *r, const xmlNode *parent, const xmlNode *country)
{
	const xmlNode *named = ss_ir21_find(parent, "CountryInitials");

	for (const xmlNode *node = parent->children; node && !r->import->too_large; node = node->next) {
		if (ss_xml_is(node, "Network"))
			read_network(r, node, named ? named : country);
		else if (!ss_ir21_is_foreign(node))
			read_networks(r, node, named ? named : country);
	}
}

void ss_import_ir21(struct ss_import *import, const char *text)
{
	struct ss_ir21 r = { .import = import, .first_claim = import->n_claims };
	xmlDoc *doc = ss_xml_parse(import, text);
	const xmlNode *root;

	if (!doc)
		return;
	root = xmlDocGetRootElement(doc);
	if (!ss_xml_is(root, "TADIGRAEXIR21")) {
		ss_import_fail(import, "root element", ss_xml_name(root),
			       "not TADIGRAEXIR21; give IR.21 as RAEX XML, or a spreadsheet saved as CSV");
	} else {
		read_networks(&r, root, NULL);
		if (r.n_networks)
			ss_ir21_finish_imsis(&r, root);
		else
			ss_import_fail(import, NULL, NULL, "there is no Network element; export the whole IR.21");
	}
	xmlFreeDoc(doc);
}
