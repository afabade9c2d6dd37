/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks the free words of a command, and gives each one spelling, so that `no` finds what was set. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "vty/vty.h"

#define MAX_NAME_LEN 100
#define MAX_RULE_NAME_LEN 39
/* So that the longest line can be read back. */
#define MAX_REMARK_LEN 200

static const char *check_text(const char *text)
{
	for (; *text; text++) {
		if (iscntrl((unsigned char)*text))
			return "it has a control character";
	}
	return NULL;
}

const char *ss_vty_check_name(const char *name)
{
	return strlen(name) > MAX_NAME_LEN ? "a name has at most 100 characters" : check_text(name);
}

/* It becomes a word in events, and the name of counters. */
const char *ss_vty_check_rule_name(const char *name)
{
	if (strlen(name) > MAX_RULE_NAME_LEN || !osmo_identifier_valid(name) || !isalnum((unsigned char)*name))
		return "a rule's name is at most 39 letters, digits, dashes and underscores";
	return ss_rule_index(name) >= 0 ? "a built-in rule has that name" : NULL;
}

static const char *check_digits(const char **word)
{
	ss_number number;

	SS_TRY(ss_parse_digits(*word, &number));
	*word += **word == '+';
	return NULL;
}

static const char *check_title(const char **word)
{
	size_t len;

	*word += **word == '+';
	len = strspn(*word, "0123456789abcdefABCDEF");
	if (!strcasecmp(*word, "default") || (len && len <= SS_NUMBER_DIGITS && !(*word)[len]))
		return NULL;
	return "neither 'default' nor 1 to 15 digits from 0 to 9 and a to f";
}

static const char *check_country(const char **word)
{
	const struct ss_country *country = ss_country_by_iso(*word);

	if (!country)
		return strcasecmp(*word, "UK") != 0 ? "not an ISO 3166 country code" :
						      "the United Kingdom's code is GB";
	*word = country->iso;
	return NULL;
}

static const char *check_operation(const char **word)
{
	int id = ss_operation_id_by_name(*word);

	if (id < 0)
		return "neither a MAP or CAP operation nor a code from -128 to 255";
	if (ss_operation_id_name(id))
		*word = ss_operation_id_name(id);
	return NULL;
}

/* token is the word's name in the command's syntax. Point codes wait for the format, which may come later. */
const char *ss_vty_check_word(const char *token, const char *previous, const char **word)
{
	struct ss_subnet subnet;
	double degrees;

	if (!strcmp(token, "DIGITS") || !strcmp(token, "FIRST") || !strcmp(token, "LAST") || !strcmp(previous, "gt") ||
	    !strcmp(previous, "prefix"))
		return check_digits(word);
	if (!strcmp(token, "GTA"))
		return check_title(word);
	if (!strcmp(token, "ISO2"))
		return check_country(word);
	if (!strcmp(token, "OPERATION"))
		return check_operation(word);
	if (!strcmp(token, "ADDRESS"))
		return ss_parse_subnet(*word, &subnet);
	if (!strcmp(token, "IP"))
		return ss_parse_subnet(*word, &subnet) || subnet.family != AF_INET || strchr(*word, '/') ?
			       "not an IPv4 address" :
			       NULL;
	if (!strcmp(token, "TAGS"))
		return ss_parse_tag_path(*word, &(struct ss_tag_path){ 0 });
	if (!strcmp(token, "TIME"))
		return ss_parse_time(*word, &(uint32_t){ 0 });
	if (!strcmp(token, ".TEXT"))
		return strlen(*word) > MAX_REMARK_LEN ? "a remark has at most 200 octets" : check_text(*word);
	if (!strcmp(token, "OID"))
		return ss_check_oid(*word);
	if (!strcmp(token, "HEX"))
		return ss_parse_pattern(*word, &(struct ss_pattern){ 0 });
	if (!strcmp(token, "LATITUDE") || !strcmp(token, "LONGITUDE"))
		return ss_parse_degrees(*word, token[1] == 'A' ? 90 : 180, &degrees);
	return strcmp(token, "PATH") != 0 ? ss_vty_check_name(*word) : check_text(*word);
}

void ss_vty_print_line(void *vty, const char *line)
{
	SS_VTY_LINE((struct vty *)vty, "%s", line);
}

bool ss_vty_digits(struct vty *vty, const char *text, ss_number *number)
{
	const char *fault = ss_parse_digits(text, number);

	if (fault)
		SS_VTY_LINE(vty, "%% %s: %s", osmo_quote_str(text, -1), fault);
	return !fault;
}
