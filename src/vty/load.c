/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads a configuration file. libosmovty parses it, fed a line at a time so that an error can name the line. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/talloc.h>
#include <osmocom/vty/buffer.h>

#include "base/pause.h"
#include "vty/vty_private.h"

#define BLANKS " \t"

/* libosmovty exports this, but declares it in no header that it installs. */
extern struct host host;

struct reader {
	struct ss_loading loading;
	enum ss_load_scope scope;
	const char *path;
	struct vty *vty;
	char *next;
	const char *line; /* the current one, without its indent */
	size_t top_indent;
	bool skipping;
	const char *fault;
};

static bool starts_with_word(const char *line, const char *word)
{
	size_t len = strcspn(line, BLANKS);

	return len == strlen(word) && !strncmp(line, word, len);
}

/* So that a screening command which has lost its indent is not skipped in silence. */
static bool is_stp_command(const char *line)
{
	static const char *const words[] = { "banner", "cpu-sched", "cs7", "enable",   "end",	  "exit", "hostname",
					     "line",   "log",	    "no",  "password", "service", "stats" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (starts_with_word(line, words[i]))
			return true;
	}
	return false;
}

/* Of a program that links the library, and keeps its own nodes in the same file. */
static bool is_programs_command(const char *line)
{
	struct vty at_top = { .node = CONFIG_NODE };
	vector words = cmd_make_strvec(line), matches;
	unsigned int n = vector_active(words);
	int status;

	words->active = 1;
	matches = cmd_describe_command(words, &at_top, &status);
	if (status == CMD_SUCCESS && matches)
		vector_free(matches);
	words->active = n;
	cmd_free_strvec(words);
	return status == CMD_SUCCESS;
}

static bool is_ours(const char *line)
{
	size_t len = strcspn(line, BLANKS);

	return !strncmp(line, "screening", len) || !strncmp(line, "no screening", 12);
}

static bool is_wanted(struct reader *r, size_t indent)
{
	if (!*r->line || *r->line == '!' || *r->line == '#')
		return false;
	if (r->scope != SS_LOAD_EVERYTHING && indent <= r->top_indent) {
		r->top_indent = indent;
		r->skipping = !is_ours(r->line) && (is_stp_command(r->line) || is_programs_command(r->line));
	}
	return !r->skipping;
}

/* Warnings about the lines so far go where osmo-stp's go, and leave the buffer to the next line's error. */
static void flush_warnings(struct vty *vty)
{
	if (!buffer_empty(vty->obuf))
		buffer_flush_all(vty->obuf, STDERR_FILENO);
}

static ssize_t read_line(void *cookie, char *buf, size_t size)
{
	struct reader *r = cookie;

	flush_warnings(r->vty);
	while (r->next) {
		const char *line = strsep(&r->next, "\n");
		size_t indent = strspn(line, BLANKS);

		ss_pause();
		r->loading.line++;
		r->line = line + indent;
		if (!is_wanted(r, indent))
			continue;
		if (strlen(line) + 2 <= OSMO_MIN(size, VTY_BUFSIZ))
			return snprintf(buf, size, "%s\n", line);
		r->fault = "the line is longer than 510 characters";
		break;
	}
	return 0;
}

/* The first word that no command has in its place, or NULL. */
static const char *find_unknown_word(struct reader *r)
{
	vector words = cmd_make_strvec(r->line);
	unsigned int n = vector_active(words);
	const char *unknown = NULL;

	for (words->active = 1; words->active <= n && !unknown; words->active++) {
		int status;
		vector matches = cmd_describe_command(words, r->vty, &status);

		if (status == CMD_ERR_NO_MATCH)
			unknown = talloc_strdup(r->loading.ctx, vector_slot(words, words->active - 1));
		else if (status == CMD_SUCCESS && matches)
			vector_free(matches);
	}
	words->active = n;
	cmd_free_strvec(words);
	return unknown;
}

static const char *explain(struct reader *r, int rc)
{
	char *said = talloc_steal(r->loading.ctx, buffer_getstr(r->vty->obuf));
	const char *line = osmo_quote_str_c(r->loading.ctx, r->line, -1);
	const char *word = rc == CMD_ERR_NO_MATCH ? find_unknown_word(r) : NULL;

	buffer_reset(r->vty->obuf);
	if (said && *said) {
		said[strcspn(said, "\r\n")] = '\0';
		return said + strspn(said, "% ");
	}
	if (word)
		return talloc_asprintf(r->loading.ctx, "%s: %s is unknown here, or out of range", line,
				       osmo_quote_str_c(r->loading.ctx, word, -1));
	return talloc_asprintf(r->loading.ctx, "%s: %s", line,
			       rc == CMD_ERR_INVALID_INDENT ? "the indentation does not fit the lines before it" :
			       rc == CMD_ERR_INCOMPLETE	    ? "the command is incomplete" :
			       rc == CMD_WARNING	    ? "the command failed" :
							      "unknown command");
}

static void parse(struct reader *r)
{
	FILE *lines = fopencookie(r, "r", (cookie_io_functions_t){ .read = read_line });
	int rc;

	r->vty = vty_new();
	OSMO_ASSERT(lines && r->vty);
	r->vty->type = VTY_FILE;
	r->vty->node = r->scope == SS_LOAD_EVERYTHING ? CONFIG_NODE : SS_FILE_NODE;
	r->vty->fd = STDERR_FILENO;
	ss_vty_loading = &r->loading;
	rc = config_from_file(r->vty, lines);
	if (rc != CMD_SUCCESS)
		r->fault = explain(r, rc);
	ss_vty_loading = NULL;
	fclose(lines);
	vty_close(r->vty);
}

static void read_file(void *data)
{
	struct reader *r = data;

	r->next = ss_read_text_file(r->loading.ctx, r->path, &r->fault);
}

int ss_vty_load(struct osmo_sigscreen *engine, const char *path, enum ss_load_scope scope, char *error,
		size_t error_size)
{
	struct reader r = { .loading.ctx = talloc_new(NULL), .scope = scope, .path = path, .top_indent = SIZE_MAX };
	struct ss_error cause;
	int rc = 0;

	if (ss_is_paused)
		r.fault = SS_PAUSED_FAULT;
	else
		ss_run_aside(read_file, &r);
	if (r.next)
		parse(&r);
	if (!r.fault && !r.loading.config && scope == SS_LOAD_REQUIRE_SCREENING) {
		r.fault = "there is no 'screening' node";
		r.loading.line = 0;
	}
	if (!r.fault && !ss_engine_configure(engine, r.loading.config, &cause)) {
		r.fault = cause.text;
		r.loading.line = cause.line;
	}
	if (r.fault && r.loading.line)
		snprintf(error, error_size, "%s:%u: %s", path, r.loading.line, r.fault);
	else if (r.fault)
		snprintf(error, error_size, "%s: %s", path, r.fault);
	if (r.fault)
		rc = r.loading.line ? -EINVAL : -EIO;
	ss_free_aside(r.loading.ctx);
	return rc;
}

int ss_vty_go_parent_cb(struct vty *vty)
{
	ss_vty_go_parent(vty);
	return 0;
}

int osmo_sigscreen_load(struct osmo_sigscreen *engine, const char *path, char *error, size_t error_size)
{
	static struct vty_app_info info = { .name = "OsmoSigScreen", .go_parent_cb = ss_vty_go_parent_cb };
	const struct vty_app_info *programs;
	int rc;

	if (!tall_vty_ctx)
		vty_init(&info);
	ss_vty_install_nodes();
	/* The program's go_parent_cb does not know our nodes. */
	programs = host.app_info;
	host.app_info = &info;
	rc = ss_vty_load(engine, path, SS_LOAD_SCREENING, error, error_size);
	host.app_info = programs;
	return rc;
}
