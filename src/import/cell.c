/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes from a cell what spreadsheets and web pages have put around its value. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "import/values.h"

#define BLANKS " \n"

/* Characters that look like a plainer one, or like nothing. */
static const struct {
	const char *from, *to;
} lookalikes[] = {
	{ "\t", " " },		 { "\xc2\xa0", " " },	  { "\xe2\x80\x87", " " }, { "\xe2\x80\x89", " " },
	{ "\xe2\x80\xaf", " " }, { "\xe3\x80\x80", " " }, { "\xe2\x80\x8b", "" },  { "\xe2\x80\x8e", "" },
	{ "\xe2\x80\x8f", "" },	 { "\xe2\x80\xaa", "" },  { "\xe2\x80\xac", "" },  { "\xe2\x80\xad", "" },
	{ "\xef\xbb\xbf", "" },	 { "\xe2\x80\x91", "-" }, { "\xe2\x80\x93", "-" }, { "\xe2\x80\x94", "-" },
	{ "\xe2\x80\x98", "'" }, { "\xe2\x80\x99", "'" }, { "\x1a", "" },
};

/* U+FF01 to U+FF5E, which East Asian keyboards type for ASCII. 0 for any other. */
static char from_full_width(const char *text)
{
	const uint8_t *p = (const uint8_t *)text;
	unsigned int offset;

	if (p[0] != 0xef || (p[1] & 0xfe) != 0xbc || (p[2] & 0xc0) != 0x80)
		return 0;
	offset = (p[1] & 1) << 6 | (p[2] & 0x3f);
	return offset >= 1 && offset <= 0x5e ? ' ' + offset : 0;
}

static void replace_lookalikes(char *cell)
{
	const char *in = cell;
	bool after_ascii = true;

	while (*in) {
		size_t i = *in >= ' ' && *in <= '~' ? ARRAY_SIZE(lookalikes) : 0;

		while (i < ARRAY_SIZE(lookalikes) && strncmp(in, lookalikes[i].from, strlen(lookalikes[i].from)) != 0)
			i++;
		if (i < ARRAY_SIZE(lookalikes)) {
			in += strlen(lookalikes[i].from);
			if (*lookalikes[i].to)
				*cell++ = *lookalikes[i].to;
			after_ascii = true;
		} else if (from_full_width(in)) {
			*cell++ = from_full_width(in);
			in += 3;
			after_ascii = true;
		} else if (*in == '\xa0' && after_ascii) {
			/* The no-break space of the legacy code pages. */
			*cell++ = ' ';
			in++;
		} else {
			after_ascii = !(*in & 0x80);
			*cell++ = *in++;
		}
	}
	*cell = '\0';
}

static char *trim(char *text)
{
	size_t len;

	text += strspn(text, BLANKS);
	for (len = strlen(text); len && strchr(BLANKS, text[len - 1]);)
		text[--len] = '\0';
	return text;
}

void ss_cell_clean(char *cell)
{
	char *text;
	size_t len;

	replace_lookalikes(cell);
	text = trim(cell);
	/* ="0123" and '0123 keep a number as text. */
	text += *text == '=';
	len = strlen(text);
	if (len > 1 && (*text == '"' || *text == '\'') && text[len - 1] == *text) {
		text[len - 1] = '\0';
		text++;
	}
	text = trim(text + (*text == '\''));
	/* Not "NA", which is Namibia. */
	if (!strcasecmp(text, "n/a") || !strcmp(text, "-"))
		*text = '\0';
	memmove(cell, text, strlen(text) + 1);
}

/* By its letters and digits alone. The words are in small letters, each with a space before and after it. */
bool ss_cell_is_one_of(const char *cell, const char *words)
{
	char key[40] = " ";
	size_t len = 1;

	for (; *cell; cell++) {
		if (len == sizeof(key) - 2 || *cell & 0x80 || *cell == '?')
			return false;
		if (isalnum((uint8_t)*cell))
			key[len++] = tolower((uint8_t)*cell);
	}
	key[len] = ' ';
	return strstr(words, key);
}

/* Cuts the next value off a list. NULL at its end. */
char *ss_cell_next(char **list, const char *separators)
{
	while (*list) {
		char *value = trim(strsep(list, separators));

		if (*value)
			return value;
	}
	return NULL;
}
