/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads a text file as editors really save it: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include <osmocom/core/talloc.h>

#include "vty/vty.h"

#define MAX_FILE_SIZE (200UL << 20)

static char *read_all(void *ctx, FILE *file, size_t *len, const char **fault)
{
	size_t size = 1 << 16;
	char *text = NULL;

	for (*len = 0;; size = OSMO_MIN(2 * size, MAX_FILE_SIZE)) {
		text = talloc_realloc(ctx, text, char, size + 1);
		OSMO_ASSERT(text);
		*len += fread(text + *len, 1, size - *len, file);
		if (*len < size && !ferror(file))
			return text;
		if (*len < size || size == MAX_FILE_SIZE) {
			*fault = ferror(file) ? strerror(errno) : "the file is larger than 200 MiB";
			return NULL;
		}
	}
}

/* A configuration starts with an ASCII character, so a zero beside it shows UTF-16 even without a mark. */
static const char *utf16_kind(const uint8_t *p, size_t len)
{
	if (len < 2)
		return NULL;
	if ((p[0] == 0xff && p[1] == 0xfe) || (p[0] && !p[1]))
		return "UTF-16LE";
	return (p[0] == 0xfe && p[1] == 0xff) || (!p[0] && p[1]) ? "UTF-16BE" : NULL;
}

static char *to_utf8(void *ctx, const char *encoding, char *in, size_t *len)
{
	size_t size = *len / 2 * 3, room = size;
	char *text = talloc_size(ctx, size + 1), *out = text;
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t rc;

	if (!text || (intptr_t)converter == -1)
		return NULL;
	rc = iconv(converter, &in, len, &out, &room);
	iconv_close(converter);
	*len = size - room;
	return rc == (size_t)-1 ? NULL : text;
}

/* Word processors and web pages put in no-break spaces, which look like any other. */
static void normalise(char *text)
{
	const char *in = text + (strncmp(text, "\xef\xbb\xbf", 3) != 0 ? 0 : 3);

	for (; *in; in++) {
		if (in[0] == '\xc2' && in[1] == '\xa0') {
			*text++ = ' ';
			in++;
		} else if (*in != '\r') {
			*text++ = *in;
		} else if (in[1] != '\n') {
			*text++ = '\n';
		}
	}
	*text = '\0';
}

/* UTF-8 with LF line ends; or NULL, with a fault. All that it allocates is under ctx. */
char *ss_read_text_file(void *ctx, const char *path, const char **fault)
{
	FILE *file = fopen(path, "re");
	const char *encoding;
	size_t len;
	char *text;

	if (!file) {
		*fault = strerror(errno);
		return NULL;
	}
	text = read_all(ctx, file, &len, fault);
	fclose(file);
	if (!text)
		return NULL;
	encoding = utf16_kind((const uint8_t *)text, len);
	if (encoding)
		text = to_utf8(ctx, encoding, text, &len);
	if (!text || memchr(text, '\0', len)) {
		*fault = "not a text file in UTF-8 or UTF-16";
		return NULL;
	}
	text[len] = '\0';
	normalise(text);
	return text;
}
