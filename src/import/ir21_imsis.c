/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MCCs and MNCs in IR.21. Earlier schemas have them in the network's routing data, and later ones in a summary. */
#include <string.h>
#include <strings.h>

#include "import/ir21.h"
#include "import/values.h"

static bool is_blank(const char *text)
{
	return !*text || !strcasecmp(text, "none");
}

/* Several MNCs may stand in a list beside their MCC. */
static const xmlNode *mcc_of(const xmlNode *mnc)
{
	const xmlNode *mcc = ss_xml_beside(mnc, "MCC", false);

	return mcc ? mcc : ss_xml_beside(mnc->parent, "MCC", false);
}

static void read_plmn(struct ss_ir21 *r, const xmlNode *mcc_node, const xmlNode *mnc_node)
{
	const char *mcc_text = SS_XML_TEXT(mcc_node), *mnc_text = SS_XML_TEXT(mnc_node);
	ss_number mcc = 0;

	if (is_blank(mcc_text) && is_blank(mnc_text))
		return;
	r->import->current->imsis_in = r->import->place.file;
	if (!ss_import_fail(r->import, "MCC", mcc_text, ss_read_mcc(mcc_text, &mcc)))
		ss_claim_mnc(r->import, mcc, mnc_text);
}

static void read_mnc(struct ss_ir21 *r, const xmlNode *mnc)
{
	((xmlNode *)mnc)->_private = r; /* it has been read */
	read_plmn(r, mcc_of(mnc), mnc);
}

static void read_series(struct ss_ir21 *r, const xmlNode *series)
{
	if (!ss_ir21_each(r, series, "MNC", read_mnc))
		read_plmn(r, ss_ir21_find(series, "MCC"), NULL);
}

void ss_ir21_read_imsis(struct ss_ir21 *r, const xmlNode *network)
{
	ss_ir21_each(r, network, "CCITT_E212_NumberSeries", read_series);
	ss_ir21_each(r, network, "E212E214Translation", read_series);
	ss_ir21_each(r, network, "NetworkProperties", read_series);
}

static void read_summary_item(struct ss_ir21 *r, const xmlNode *item)
{
	struct ss_import *import = r->import;
	const char *code = SS_XML_TEXT(ss_ir21_find(item, "TADIGCode"));
	uint32_t n_claims = import->n_claims;
	char tadig[SS_TADIG_LEN + 1];

	import->current = NULL;
	if (ss_import_fail(import, "TADIGCode", code,
			   *code ? ss_read_tadig(code, tadig) : "the TADIGSummaryItem has none; add it"))
		return;
	import->current = ss_claimant(import, tadig);
	read_series(r, item);
	if (import->current->network_in == import->place.file || import->n_claims == n_claims)
		return;
	import->current->imported = true;
	ss_import_say(import, import->place,
		      "note: %s has no Network, so it gets its MCC and MNC but no GT; if it uses another network's "
		      "nodes, put the two in a shared-core group",
		      tadig);
}

static bool is_claimed(struct ss_ir21 *r, const char *mcc, const char *mnc)
{
	char line[40];

	snprintf(line, sizeof(line), "imsi-prefix %.8s%.8s", mcc, mnc);
	for (uint32_t i = r->first_claim; i < r->import->n_claims && ss_ir21_step(r); i++) {
		if (!strcmp(r->import->claims[i].text, line))
			return true;
	}
	return false;
}

/* It may be another operator's, as in a table of shared networks, so it is not guessed at. */
static void note_unread(struct ss_ir21 *r, const xmlNode *node)
{
	const char *mcc = SS_XML_TEXT(mcc_of(node)), *mnc = SS_XML_TEXT(node);

	if (!node->_private && !is_blank(mnc) && !is_claimed(r, mcc, mnc))
		ss_import_say(r->import, r->import->place,
			      "note: MCC %s and MNC %s in the element %s are not imported; if they are the partner's, "
			      "give them in a CSV row",
			      SS_QUOTED_STR(mcc), SS_QUOTED_STR(mnc), SS_QUOTED_STR(ss_xml_name(node->parent)));
}

static void note_without_imsis(struct ss_ir21 *r, const xmlNode *network)
{
	char tadig[SS_TADIG_LEN + 1];
	const struct ss_claimant *claimant = ss_read_tadig(SS_XML_TEXT(ss_ir21_find(network, "TADIGCode")), tadig) ?
						     NULL :
						     ss_claimant_find(r->import, tadig);

	if (claimant && claimant->imsis_in != r->import->place.file)
		ss_import_say(r->import, r->import->place,
			      "note: no MCC and MNC were found for %s, so this file gives it no imsi-prefix; if it has "
			      "subscribers, give them in a CSV row",
			      tadig);
}

/* In the networks and outside them, but not in what a network hosts. */
static void each_anywhere(struct ss_ir21 *r, const xmlNode *root, const char *name,
			  void (*read)(struct ss_ir21 *, const xmlNode *))
{
	for (const xmlNode *node = root->children; node && ss_ir21_step(r); node = node->next) {
		if (ss_xml_is(node, name)) {
			r->import->place.line = xmlGetLineNo(node);
			read(r, node);
		} else if (!ss_ir21_is_foreign(node) || ss_xml_is(node, "Network")) {
			each_anywhere(r, node, name, read);
		}
	}
}

/* After the networks, wherever the summary stands. */
void ss_ir21_finish_imsis(struct ss_ir21 *r, const xmlNode *root)
{
	each_anywhere(r, root, "TADIGSummaryItem", read_summary_item);
	each_anywhere(r, root, "MNC", note_unread);
	ss_ir21_each(r, root, "Network", note_without_imsis);
}
