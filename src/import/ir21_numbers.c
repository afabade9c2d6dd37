/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The number series and nodes of one network in IR.21. */
#include <string.h>
#include <strings.h>

#include "import/ir21.h"
#include "import/values.h"

static const struct {
	const char *kind, *words;
} node_kinds[] = {
	{ "hlr", " hlr hss " }, { "vlr", " vlr " },	  { "msc", " msc gmsc vmsc mss " },
	{ "sgsn", " sgsn " },	{ "smsc", " smsc sms " }, { "scf", " scf scp gsmscf " },
	{ "gmlc", " gmlc " },	{ "eir", " eir " },	  { "ggsn", " ggsn " },
};

/* Appends an element's digits to *number; the first are a country code. False after an error. */
static bool append(struct ss_ir21 *r, const char *name, const xmlNode *node, bool needed, ss_number *number)
{
	const char *text = SS_XML_TEXT(node), *fault;
	char digits[SS_NUMBER_STR_SIZE] = "";

	if (node)
		r->import->place.line = xmlGetLineNo(node);
	if (!*number)
		return !ss_import_fail(r->import, name, text, ss_read_e164(text, number));
	fault = ss_read_digits(text, digits);
	if (!fault && !*digits && needed)
		fault = "it is missing or empty; fill it in";
	if (!fault && ss_number_len(*number) + strlen(digits) > SS_NUMBER_DIGITS)
		fault = "the whole number has more than 15 digits; leave out what CC and NDC already say";
	*number = ss_number_concat(*number, ss_number_from_str(digits));
	return !ss_import_fail(r->import, name, text, fault);
}

/* NetworkOwner stands beside the range's CC, or beside the element around that. */
static const xmlNode *find_owner(const xmlNode *cc)
{
	const xmlNode *owner = ss_xml_beside(cc, "NetworkOwner", true);

	return owner ? owner : ss_xml_beside(cc->parent, "NetworkOwner", true);
}

static void note_owner(struct ss_ir21 *r, struct ss_numbers numbers)
{
	const char *owner = SS_XML_TEXT(r->owner), *name = r->import->current->name;

	if (*owner && strcasecmp(owner, "MNO") != 0 && strcasecmp(owner, name) != 0)
		ss_import_say(r->import, r->import->place,
			      "note: %s is imported for %s, but its NetworkOwner is %s; check that your agreement "
			      "covers it",
			      SS_NUMBERS_STR(numbers), name, SS_QUOTED_STR(owner));
}

static void claim_numbers(struct ss_ir21 *r, struct ss_numbers numbers)
{
	note_owner(r, numbers);
	ss_claim_numbers(r->import, SS_CLAIM_NUMBERS, r->node ? SS_FROM_NODE : SS_FROM_FILE, numbers);
	for (size_t i = 0; r->node && r->import->node_profiles && i < ARRAY_SIZE(node_kinds); i++) {
		if (r->kinds & 1 << i)
			ss_claim(r->import, SS_CLAIM_NODE, SS_FROM_FILE, numbers, "node %s kind %s",
				 SS_NUMBERS_STR(numbers), node_kinds[i].kind);
	}
}

/* A start without a stop is one number. */
static void read_range(struct ss_ir21 *r, const xmlNode *start)
{
	const xmlNode *stop = ss_xml_beside(start, "SN_RangeStop", true);
	const char *last = SS_XML_TEXT(stop);
	struct ss_numbers range = { r->head, r->head };

	if (!*SS_XML_TEXT(start) && !*last)
		return;
	r->n_starts += !!*SS_XML_TEXT(start);
	r->n_ranges++;
	if (append(r, "SN_RangeStart", start, true, &range.first) &&
	    append(r, "SN_RangeStop", *last ? stop : start, true, &range.last) &&
	    !ss_import_fail(r->import, "SN_RangeStop", last, ss_check_range(range)))
		claim_numbers(r, range);
}

static void check_stop(struct ss_ir21 *r, const xmlNode *stop)
{
	if (*SS_XML_TEXT(stop) && !ss_xml_beside(stop, "SN_RangeStart", false))
		r->n_ranges += ss_import_fail(r->import, "SN_RangeStop", SS_XML_TEXT(stop),
					      "it has no SN_RangeStart; add that");
}

static void check_ndc(struct ss_ir21 *r, const xmlNode *ndc)
{
	if (*SS_XML_TEXT(ndc) && !*SS_XML_TEXT(ss_xml_beside(ndc, "CC", false)))
		ss_import_fail(r->import, "NDC", SS_XML_TEXT(ndc), "it has no CC; add the country code");
}

static void read_cc(struct ss_ir21 *r, const xmlNode *cc)
{
	const xmlNode *ndc;
	ss_number country_code;

	r->head = r->n_ranges = 0;
	if (!*SS_XML_TEXT(cc) || !append(r, "CC", cc, true, &r->head))
		return;
	if (ss_xml_beside(cc, "CC", true) || ss_ir21_each(r, cc->parent, "NDC", NULL) > 1) {
		ss_import_fail(r->import, "CC", SS_XML_TEXT(cc),
			       "several CCs or NDCs stand together; give each number range an element of its own");
		return;
	}
	country_code = r->head;
	r->owner = find_owner(cc);
	ndc = ss_ir21_find(cc->parent, "NDC");
	if (!append(r, "NDC", ndc, false, &r->head))
		return;
	ss_ir21_each(r, cc->parent, "SN_RangeStart", read_range);
	ss_ir21_each(r, cc->parent, "SN_RangeStop", check_stop);
	if (!r->n_ranges && r->head != country_code)
		claim_numbers(r, (struct ss_numbers){ r->head, 0 });
	else if (!r->n_ranges)
		ss_import_fail(r->import, "CC", SS_XML_TEXT(cc), "alone it is a whole country; add the NDC");
}

static void count_off_start(struct ss_ir21 *r, const xmlNode *start)
{
	r->n_starts -= !!*SS_XML_TEXT(start);
}

static void read_e164(struct ss_ir21 *r, const xmlNode *series)
{
	struct ss_import *import = r->import;
	unsigned int n_claims = import->n_claims, n_errors = import->n_errors;

	r->n_starts = 0;
	ss_ir21_each(r, series, "CC", read_cc);
	ss_ir21_each(r, series, "NDC", check_ndc);
	ss_ir21_each(r, series, "SN_RangeStart", count_off_start);
	if (!r->n_starts || import->n_errors != n_errors)
		return;
	/* What was read as a prefix may have been meant as that range. */
	import->n_claims = n_claims;
	import->place.line = xmlGetLineNo(series);
	ss_import_fail(import, "element", ss_xml_name(series),
		       "an SN_RangeStart in it has no CC; put each range in the element that holds its CC and NDC");
}

static void read_mgt(struct ss_ir21 *r, const xmlNode *cc, const xmlNode *nc)
{
	struct ss_numbers mgt = { 0 };

	if ((*SS_XML_TEXT(cc) || *SS_XML_TEXT(nc)) && append(r, "MGT_CC", cc, true, &mgt.first) &&
	    append(r, "MGT_NC", nc, true, &mgt.first))
		ss_claim_numbers(r->import, SS_CLAIM_MGT, SS_FROM_FILE, mgt);
}

static void read_mgt_nc(struct ss_ir21 *r, const xmlNode *nc)
{
	read_mgt(r, ss_xml_beside(nc, "MGT_CC", false), nc);
}

static void read_e214(struct ss_ir21 *r, const xmlNode *series)
{
	if (!ss_ir21_each(r, series, "MGT_NC", read_mgt_nc))
		read_mgt(r, ss_ir21_find(series, "MGT_CC"), NULL);
}

/* A type is made of words, as in "MSC/VLR-2G+3G". */
static void read_type(struct ss_ir21 *r, const xmlNode *type)
{
	char *list = SS_XML_TEXT(type), *word, key[16];

	while ((word = ss_cell_next(&list, "/-+_,;&() \n"))) {
		snprintf(key, sizeof(key), " %s ", word);
		for (size_t i = 0; i < ARRAY_SIZE(node_kinds); i++)
			r->kinds |= !!strcasestr(node_kinds[i].words, key) << i;
	}
}

static void read_node(struct ss_ir21 *r, const xmlNode *node)
{
	unsigned int n_claims = r->import->n_claims;

	r->node = node;
	r->kinds = 0;
	ss_ir21_each(r, node, "NwElementType", read_type);
	ss_ir21_each(r, node, "GTAddressInfo", read_e164);
	if (r->import->node_profiles && !r->kinds && r->import->n_claims > n_claims)
		ss_import_say(r->import, r->import->place, "note: NwElementType %s has no node profile",
			      SS_QUOTED_STR(SS_XML_TEXT(ss_ir21_find(node, "NwElementType"))));
	r->node = NULL;
}

void ss_ir21_read_numbers(struct ss_ir21 *r, const xmlNode *network)
{
	ss_ir21_each(r, network, "CCITT_E164_NumberSeries", read_e164);
	ss_ir21_each(r, network, "CCITT_E214_MGT", read_e214);
	ss_ir21_each(r, network, "E212E214Translation", read_e214);
	ss_ir21_each(r, network, "NwNode", read_node);
}
