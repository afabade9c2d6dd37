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

/* libosmovty exports these, but declares them in no header that it installs. */
extern struct host host;
extern vector cmdvec;

struct reader {
	struct ss_loading loading;
	enum ss_load_scope scope;
	const char *path;
	struct vty *vty;
	char *next;
	const char *line; /* the current one, without its indent */
	size_t top_indent;
	bool skipping, has_ours;
	bool nodes_may_follow; /* the program has a VTY, and may not have installed all its nodes yet */
	unsigned int first_unknown; /* the first line that was skipped for that reason */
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

/* Whether a command of that node has the line's first word. A file abbreviates nothing. */
static bool begins_command_of(int node, const char *line)
{
	struct vty there = { .node = node };
	vector words = cmd_make_strvec(line), matches;
	unsigned int n = vector_active(words);
	bool found = false;
	int status;

	words->active = 1;
	matches = cmd_describe_command(words, &there, &status);
	if (status == CMD_SUCCESS && matches) {
		for (unsigned int i = 0; i < vector_active(matches) && !found; i++) {
			const struct desc *match = vector_slot(matches, i);

			found = match && starts_with_word(line, match->cmd);
		}
		vector_free(matches);
	}
	words->active = n;
	cmd_free_strvec(words);
	return found;
}

static bool is_policy_command(const char *line)
{
	for (enum ss_block_kind kind = 0; kind < SS_NUM_BLOCK_KINDS; kind++) {
		if (begins_command_of(SS_NODE(kind), line))
			return true;
	}
	return false;
}

static bool is_ours(const char *line)
{
	if (starts_with_word(line, "no"))
		line += 2 + strspn(line + 2, BLANKS);
	return starts_with_word(line, "screening") || starts_with_word(line, "routing");
}

/* Of a line at the top of the file. A program that links the library may keep its own nodes there. */
static bool is_anothers(struct reader *r)
{
	if (is_ours(r->line)) {
		r->has_ours = true;
		return false;
	}
	if (is_stp_command(r->line) || begins_command_of(CONFIG_NODE, r->line))
		return true;
	if (!r->nodes_may_follow || is_policy_command(r->line))
		return false;
	if (!r->first_unknown)
		r->first_unknown = r->loading.line;
	return true;
}

static bool is_wanted(struct reader *r, size_t indent)
{
	if (!*r->line || *r->line == '!' || *r->line == '#')
		return false;
	if (r->scope != SS_LOAD_EVERYTHING && indent <= r->top_indent) {
		r->top_indent = indent;
		r->skipping = is_anothers(r);
	}
	for (const struct ss_part *const *part = ss_parts; r->skipping && *part; part++) {
		if ((*part)->peek)
			(*part)->peek(r->loading.config, r->line, indent == r->top_indent);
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
		return talloc_asprintf(r->loading.ctx, "%s: %s is unknown here, or out of range%s", line,
				       osmo_quote_str_c(r->loading.ctx, word, -1),
				       starts_with_word(r->line, word) && is_policy_command(r->line) ?
					       "; it belongs in another node, so check the indentation" :
					       "");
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

static int load(struct osmo_sigscreen *engine, const char *path, enum ss_load_scope scope, bool nodes_may_follow,
		char *error, size_t error_size)
{
	struct reader r = { .loading.ctx = talloc_new(NULL),
			    .scope = scope,
			    .path = path,
			    .top_indent = SIZE_MAX,
			    .nodes_may_follow = nodes_may_follow };
	struct ss_error cause;
	int rc = 0;

	r.loading.config = ss_config_alloc(r.loading.ctx);
	if (ss_is_paused)
		r.fault = SS_PAUSED_FAULT;
	else
		ss_run_aside(read_file, &r);
	if (r.next)
		parse(&r);
	/* It may be a misspelt `screening`. */
	if (!r.fault && r.first_unknown && !r.has_ours) {
		r.fault = "unknown command, and there is no 'screening' node";
		r.loading.line = r.first_unknown;
	}
	if (!r.fault && !r.loading.config->screens && scope == SS_LOAD_REQUIRE_SCREENING) {
		r.fault = "there is no 'screening' node";
		r.loading.line = 0;
	}
	if (!r.fault && !r.loading.mentions_routing && engine == ss_vty_engine &&
	    !ss_config_is_empty(ss_engine_policy(engine)->config, SS_BLOCK_ROUTING)) {
		r.fault = "there is no 'routing' node; to remove the one in force, say 'no routing'";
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

int ss_vty_load(struct osmo_sigscreen *engine, const char *path, enum ss_load_scope scope, char *error,
		size_t error_size)
{
	return load(engine, path, scope, false, error, error_size);
}

int ss_vty_go_parent_cb(struct vty *vty)
{
	ss_vty_go_parent(vty);
	return 0;
}

/* A program that calls vty_init() after its first load starts a new list of nodes. */
static void keep_nodes_installed(void)
{
	static vector installed_in;

	ss_vty_install_nodes();
	if (installed_in && installed_in != cmdvec) {
		for (int node = SS_FILE_NODE; node < SS_NODE(SS_NUM_BLOCK_KINDS); node++)
			vector_set_index(cmdvec, node, vector_slot(installed_in, node));
	}
	installed_in = cmdvec;
}

int osmo_sigscreen_load(struct osmo_sigscreen *engine, const char *path, char *error, size_t error_size)
{
	static struct vty_app_info info = { .name = "OsmoSigScreen", .go_parent_cb = ss_vty_go_parent_cb };
	const struct vty_app_info *programs;
	int rc;

	if (!tall_vty_ctx)
		vty_init(&info);
	keep_nodes_installed();
	/* The program's go_parent_cb does not know our nodes. */
	programs = host.app_info;
	host.app_info = &info;
	rc = load(engine, path, SS_LOAD_SCREENING, programs != &info, error, error_size);
	host.app_info = programs;
	return rc;
}
