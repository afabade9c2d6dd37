/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Numbers with the punctuation that people and spreadsheets give them. What has two readings is refused. */
#include <ctype.h>
#include <string.h>

#include "import/values.h"

#define DIGITS "0123456789"
#define MAX_TEXT 64
#define MIN_RANGE_DIGITS 8 /* two such ends are too long to be one number */
#define MIN_LISTED_DIGITS 4

static const char too_long[] = "it has more than 15 digits; put a semicolon between several numbers";
static const char not_a_number[] = "not a number; write digits, with a semicolon between several numbers";

static size_t count_digits(const char *text, size_t len)
{
	size_t n = 0;

	for (size_t i = 0; i < len; i++)
		n += !!isdigit((uint8_t)text[i]);
	return n;
}

static const char *check_exponent(const char *text)
{
	for (const char *e = text; (e = strpbrk(e, "Ee")); e++) {
		if (e > text && isdigit((uint8_t)e[-1]) && isdigit((uint8_t)e[1 + (e[1] == '+' || e[1] == '-')]))
			return "a spreadsheet has turned the number into scientific notation, which can lose digits; "
			       "format the column as text, and enter it again";
	}
	return NULL;
}

/* The ".0" or ",00" of a cell that is formatted as a decimal. */
static void cut_fraction(char *text, char point)
{
	char *at = strchr(text, point);

	if (at && at > text && (!strcmp(at + 1, "0") || !strcmp(at + 1, "00")))
		*at = '\0';
}

/* As in "33639 33640": a later group that starts like the first. */
static bool looks_like_two(const char *text)
{
	if (strspn(text, DIGITS) < MIN_LISTED_DIGITS)
		return false;
	for (const char *at = text; (at = strchr(at, ' ')); at++) {
		if (strspn(at + 1, DIGITS) >= MIN_LISTED_DIGITS && !strncmp(at + 1, text, 2))
			return true;
	}
	return false;
}

/* Keeps leading zeros. There may be no digits, or up to 17. */
const char *ss_read_digits(const char *text, char digits[SS_NUMBER_STR_SIZE])
{
	char copy[MAX_TEXT], *at, *start = copy;
	size_t n = 0;

	SS_TRY(check_exponent(text));
	if (OSMO_STRLCPY_ARRAY(copy, text) >= sizeof(copy))
		return too_long;
	cut_fraction(copy, '.');
	cut_fraction(copy, ',');
	start += strspn(start, "( ");
	start += *start == '+';
	/* The trunk prefix in "+44 (0)7700". */
	if ((at = strstr(start, "(0)")))
		memset(at, ' ', 3);
	if (start[strspn(start, DIGITS " .-()'")] || *start == '-' || (*text && !strpbrk(start, DIGITS)))
		return not_a_number;
	if ((at = strchr(start, '.')) && at == strrchr(start, '.'))
		return "the point may be a decimal one, or group the digits; write the digits alone";
	if ((at = strchr(start, '-')) && count_digits(start, at - start) > 3 && !strchr(start, ')'))
		return "the dash may mean a range, or group the digits; write the digits alone, or both ends in full";
	if (looks_like_two(start))
		return "this may be one number or several; take out the spaces, or put a semicolon between numbers";
	if (count_digits(start, strlen(start)) > SS_NUMBER_DIGITS + 2)
		return too_long;
	for (; *start; start++) {
		if (isdigit((uint8_t)*start))
			digits[n++] = *start;
	}
	digits[n] = '\0';
	return NULL;
}

const char *ss_read_e164(const char *text, ss_number *number)
{
	char buf[SS_NUMBER_STR_SIZE] = "";
	const char *digits = buf;

	SS_TRY(ss_read_digits(text, buf));
	if (!strncmp(digits, "00", 2))
		digits += 2;
	if (!*digits)
		return "the number is missing; fill it in";
	if (*digits == '0')
		return "a national number; start with the country code";
	*number = ss_number_from_str(digits);
	return *number ? NULL : too_long;
}

const char *ss_check_range(struct ss_numbers range)
{
	if (ss_number_len(range.first) != ss_number_len(range.last))
		return "the ends of the range differ in length; write both in full, with any leading zeros";
	return range.first > range.last ? "the range ends before it starts; swap its ends" : NULL;
}

/* A prefix, with or without a wildcard after it; or FIRST-LAST. */
const char *ss_read_prefix_or_range(const char *text, struct ss_numbers *numbers)
{
	char copy[2 * MAX_TEXT], *dash;
	size_t len = OSMO_STRLCPY_ARRAY(copy, text), before;

	*numbers = (struct ss_numbers){ 0 };
	if (len >= sizeof(copy))
		return too_long;
	while (len > 1 && strchr("*xX ", copy[len - 1]))
		copy[--len] = '\0';
	dash = strchr(copy, '-');
	if (!dash || dash != strrchr(copy, '-'))
		return ss_read_e164(copy, &numbers->first);
	before = count_digits(copy, dash - copy);
	if (before < MIN_RANGE_DIGITS || count_digits(dash, strlen(dash)) < MIN_RANGE_DIGITS || text[len])
		return ss_read_e164(copy, &numbers->first);
	*dash = '\0';
	SS_TRY(ss_read_e164(copy, &numbers->first));
	SS_TRY(ss_read_e164(dash + 1, &numbers->last));
	return ss_check_range(*numbers);
}

/* Before a list is split at its commas: they might as well group thousands, or start a fraction. */
const char *ss_check_number_list(char *list)
{
	SS_TRY(check_exponent(list));
	cut_fraction(list, ',');
	for (const char *at = list; *at;) {
		size_t len = strcspn(at, ",;|\n"), n = count_digits(at, len);

		if (n && n < MIN_LISTED_DIGITS && (at[len] == ',' || (at > list && at[-1] == ',')))
			return "the commas may group the digits of one number, or separate several; "
			       "write the digits alone, with a semicolon between numbers";
		at += len + !!at[len];
	}
	/* A plus sign starts another number. */
	for (char *at = list; (at = strstr(at, " +"));)
		*at = ';';
	return NULL;
}
