/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MCCs, MNCs and IMSI prefixes, whose leading zeros a spreadsheet may have taken. */
#include <string.h>

#include "import/values.h"

enum mnc_lengths {
	MNC_SHORT, /* two digits; or three, of which the first is no zero */
	MNC_LONG,
	MNC_MIXED, /* two digits or three, and either may start with a zero */
};

static enum mnc_lengths lengths_under(unsigned int mcc)
{
	static const uint16_t only_long[] = { 302, 330, 334, 338, 342, 344, 346, 348, 352, 354,
					      356, 358, 360, 365, 366, 376, 708, 722, 732, 750 };

	for (size_t i = 0; i < ARRAY_SIZE(only_long); i++) {
		if (only_long[i] == mcc)
			return MNC_LONG;
	}
	if (mcc >= 310 && mcc <= 316)
		return MNC_LONG;
	return mcc == 1 || mcc == 350 || mcc == 405 || mcc == 714 || mcc == 738 || mcc == 999 ? MNC_MIXED : MNC_SHORT;
}

/* Outside the Americas and India, no MNC of three digits starts with a zero. */
static bool may_be_padded(unsigned int mcc)
{
	return mcc / 100 == 2 || (mcc >= 400 && mcc < 700 && mcc != 405);
}

const char *ss_read_mcc(const char *text, ss_number *mcc)
{
	char digits[SS_NUMBER_STR_SIZE] = "";

	SS_TRY(ss_read_digits(text, digits));
	if (!*digits)
		return "an MNC needs its MCC; fill it in";
	if (strlen(digits) < 3)
		return "an MCC has three digits, so a leading zero may be lost; format the column as text, and "
		       "write all three";
	*mcc = ss_number_from_str(digits);
	return strlen(digits) > 3 ? "an MCC has three digits; write one MCC, without the MNC" : NULL;
}

static ss_number plmn_of(ss_number mcc, unsigned int mnc, unsigned int len)
{
	return ss_number_concat(mcc, ss_number_from_value(mnc, len));
}

/* The one of two readings that the operator is configured with, or 0. */
static ss_number configured_reading(const struct ss_import *import, ss_number a, ss_number b)
{
	bool has_a = ss_is_configured_with(import->current, SS_ST_IMSI_PREFIX, SS_NUMBER_STR(a));
	bool has_b = a != b && ss_is_configured_with(import->current, SS_ST_IMSI_PREFIX, SS_NUMBER_STR(b));

	return has_a == has_b ? 0 : has_a ? a : b;
}

/* An MNC of one or two digits. *doubt says why it was not simply taken as written. */
static const char *read_short_mnc(const struct ss_import *import, ss_number mcc, ss_number mnc, ss_number *prefix,
				  const char **doubt)
{
	enum mnc_lengths lengths = lengths_under(ss_number_value(mcc));
	unsigned int value = ss_number_value(mnc);
	bool is_one_digit = ss_number_len(mnc) == 1;
	ss_number configured;

	*prefix = plmn_of(mcc, value, 2);
	if (lengths == MNC_SHORT && is_one_digit)
		*doubt = "a spreadsheet drops the leading zero";
	/* A zero that is still there was never dropped. */
	if (lengths == MNC_SHORT || (lengths == MNC_MIXED && !is_one_digit && value < 10))
		return NULL;
	/* American lists also leave out a last zero, and write 310 260 as 310 26. */
	configured = configured_reading(import, plmn_of(mcc, value, 3),
					lengths == MNC_LONG ? plmn_of(mcc, 10 * value, 3) : *prefix);
	if (configured) {
		*doubt = configured != *prefix || is_one_digit ? "the operator is configured with that" : NULL;
		*prefix = configured;
		return NULL;
	}
	if (lengths == MNC_LONG)
		return "every MNC under this MCC has three digits, so a leading zero may be lost, or a last one left "
		       "out; format the column as text, and write all three";
	if (is_one_digit)
		return "this MCC has MNCs of two digits and of three, so one leading zero or two are lost; format the "
		       "column as text, and write it in full";
	*doubt = "check that no leading zero is lost, since this MCC also has MNCs of three digits";
	return NULL;
}

static const char *read_mnc(const struct ss_import *import, const char *text, ss_number mcc, ss_number *prefix,
			    const char **doubt)
{
	char digits[SS_NUMBER_STR_SIZE] = "";
	size_t len;

	SS_TRY(ss_read_digits(text, digits));
	len = strlen(digits);
	if (!len)
		return "an MCC needs its MNC; fill it in";
	if (len == 3 && *digits == '0' && may_be_padded(ss_number_value(mcc)))
		return "under this MCC it looks padded with a zero, as in a realm; write it as it stands in an IMSI";
	/* Brackets are how a spreadsheet may show a negative number. */
	if (len > 3 || strpbrk(text, len == 1 ? " -(" : " -"))
		return "an MNC has two or three digits; put a semicolon between several";
	if (len < 3)
		return read_short_mnc(import, mcc, ss_number_from_str(digits), prefix, doubt);
	*prefix = ss_number_concat(mcc, ss_number_from_str(digits));
	return NULL;
}

void ss_claim_mnc(struct ss_import *import, ss_number mcc, const char *text)
{
	struct ss_numbers imsis = { 0 };
	const char *doubt = NULL;

	if (ss_import_fail(import, "MNC", text, read_mnc(import, text, mcc, &imsis.first, &doubt)))
		return;
	if (doubt)
		ss_import_say(import, import->place, "note: MNC %s of %s is read as %s: %s", SS_QUOTED_STR(text),
			      import->current->name, &SS_NUMBER_STR(imsis.first)[3], doubt);
	ss_claim_numbers(import, SS_CLAIM_IMSI, SS_FROM_FILE, imsis);
}

static const char *read_imsi_prefix(const char *text, ss_number *prefix)
{
	char digits[SS_NUMBER_STR_SIZE] = "";

	SS_TRY(ss_read_digits(text, digits));
	*prefix = ss_number_from_str(digits);
	if (!*prefix ||
	    ss_number_len(*prefix) < 5u + (lengths_under(ss_number_value(ss_number_prefix(*prefix, 3))) == MNC_LONG))
		return "not a whole MCC and MNC, so a leading zero may be lost; write the first 5 to 15 digits of the "
		       "IMSIs";
	return NULL;
}

/* MCC, MNC and any further digits. */
void ss_claim_imsi_prefix(struct ss_import *import, const char *field, const char *text)
{
	struct ss_numbers imsis = { 0 };
	char mcc[4], mnc[3];
	int end = 0;

	/* As in "204-1", joined from two cells. */
	if (sscanf(text, "%3[0-9]%*[-/ ]%2[0-9]%n", mcc, mnc, &end) == 2 && !text[end] && strlen(mcc) == 3)
		ss_claim_mnc(import, ss_number_from_str(mcc), mnc);
	else if (!ss_import_fail(import, field, text, read_imsi_prefix(text, &imsis.first)))
		ss_claim_numbers(import, SS_CLAIM_IMSI, SS_FROM_FILE, imsis);
}
