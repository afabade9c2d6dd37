/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Installs each command of the table with its `no` forms, and stores what is typed. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/talloc.h>

#include "policy/command.h"
#include "vty/vty_private.h"

struct token {
	const char *text, *help;
};

/* One way to type a command. */
struct form {
	struct cmd_element element;
	struct llist_head list;
	const struct ss_command *command;
	const struct ss_part *part;
	enum ss_block_kind block;
	bool negated;
	unsigned int omitted; /* a bit for each word */
	unsigned int n_tokens;
	struct token tokens[SS_MAX_WORDS];
};

static LLIST_HEAD(forms);

static unsigned int count_alternatives(const char *token, const char *end)
{
	unsigned int n = 0;

	for (; token < end; token++)
		n += *token == '|';
	return n;
}

static uint32_t place_of(const char *token, const char *word)
{
	size_t len = strlen(word);
	const char *at = token + 1;

	while (strncmp(at, word, len) != 0 || !strchr("|)", at[len]))
		at = strchr(at, '|') + 1;
	return count_alternatives(token, at);
}

static bool is_keyword(const char *token)
{
	return islower((unsigned char)*token);
}

static bool read_word(struct vty *vty, const char *token, const char *typed, struct ss_statement *s, unsigned int i)
{
	const char *fault = NULL;

	s->word[i] = typed;
	if (*token == '(')
		s->value[i] = place_of(token, typed);
	else if (*token == '<')
		s->value[i] = strtoul(typed, NULL, 10);
	else
		fault = ss_vty_check_word(token, s->word[i - 1], &s->word[i]);
	if (fault)
		SS_VTY_LINE(vty, "%% %s: %s", osmo_quote_str(typed, -1), fault);
	return !fault;
}

static const char *check_statement(const struct ss_statement *s)
{
	struct ss_numbers numbers;

	if (s->type == SS_ST_NUMBERS)
		return ss_parse_numbers(s->word, &numbers);
	if (s->type == SS_ST_SETTING && s->setting == SS_SET_FORMAT_VERSION && s->value[1] > SS_CONFIG_VERSION)
		return "this configuration was written by a later release";
	return NULL;
}

/* In a file, a second line for the same title or route is a slip that would send traffic elsewhere. */
static bool contradicts_file(struct vty *vty, struct ss_block *block, const struct ss_statement *s)
{
	const struct ss_statement *earlier =
		ss_vty_loading && ss_root_of(block->kind) == SS_BLOCK_ROUTING ? ss_block_get(block, s->key) : NULL;

	if (!earlier || !strcmp(SS_STATEMENT_STR(earlier), SS_STATEMENT_STR(s)))
		return false;
	SS_VTY_LINE(vty, "%% '%s' contradicts line %u, '%s'", SS_STATEMENT_STR(s), earlier->line,
		    SS_STATEMENT_STR(earlier));
	return true;
}

/* The line is kept, so that a pasted change with one bad line is still refused whole. */
static void foretell(struct vty *vty, const struct ss_statement *s)
{
	const char *fault = !ss_vty_loading && s->part->foresee ? s->part->foresee(s) : NULL;

	if (!fault)
		return;
	SS_VTY_LINE(vty, "%% '%s': %s", SS_STATEMENT_STR(s), fault);
	SS_VTY_LINE(vty, "%% Undo that line with 'no', or all your changes will be refused when you leave the node");
}

/* With a name alone, it enters a block that is there. */
static int open_block(struct vty *vty, enum ss_block_kind kind, const struct ss_statement *header)
{
	struct ss_config *config = ((struct ss_block *)vty->index)->config;
	struct ss_block *block = header->n_words > 2 ? ss_config_open(config, kind, header->word[1]) :
						       ss_config_find(config, kind, header->word[1]);

	if (!block) {
		SS_VTY_LINE(vty, "%% No such %s; a new one needs the rest of the line, such as '%s'", header->word[0],
			    kind == SS_BLOCK_GTT_GROUP ? "share" : "tt 0 np 1 nai 4");
		return CMD_WARNING;
	}
	if (header->n_words > 2 && contradicts_file(vty, block, header))
		return CMD_WARNING;
	if (header->n_words > 2)
		ss_draft_note(block, SS_EDIT_SET, ss_block_set(block, header));
	return ss_vty_enter(vty, block);
}

static int apply(struct vty *vty, const struct form *form, const struct ss_statement *s)
{
	const char *fault = form->negated ? NULL : check_statement(s);

	if (s->type == SS_ST_HEADER)
		return form->negated ? ss_vty_remove_block(vty, form->command->opens, s->word[1]) :
				       open_block(vty, form->command->opens, s);
	if (form->negated && !ss_block_unset(vty->index, s->key))
		fault = "not configured";
	if (fault) {
		SS_VTY_LINE(vty, "%% %s%s", s->key, fault);
		return CMD_WARNING;
	}
	if (form->negated) {
		ss_draft_note(vty->index, SS_EDIT_UNSET, s);
		return CMD_SUCCESS;
	}
	if (contradicts_file(vty, vty->index, s))
		return CMD_WARNING;
	foretell(vty, s);
	ss_draft_note(vty->index, SS_EDIT_SET, ss_block_set(vty->index, s));
	return CMD_SUCCESS;
}

static const char *join(char *buf, size_t size, const char *const *words, int n)
{
	struct osmo_strbuf sb = { .buf = buf, .len = size };

	for (int i = 0; i < n; i++)
		OSMO_STRBUF_PRINTF(sb, "%s%s", i ? " " : "", words[i]);
	return buf;
}

static int execute(struct cmd_element *element, struct vty *vty, int argc, const char *argv[])
{
	const struct form *form = container_of(element, struct form, element);
	const struct ss_command *command = form->command;
	char key[2 * VTY_BUFSIZ], rest[VTY_BUFSIZ];
	struct osmo_strbuf sb = { .buf = key, .len = sizeof(key) };
	struct ss_statement s = { .key = key,
				  .type = command->type,
				  .setting = command->setting,
				  .part = form->part,
				  .n_words = form->n_tokens };
	int used = 0;

	s.line = ss_vty_loading ? ss_vty_loading->line : 0;
	for (unsigned int i = 0; i < form->n_tokens; i++) {
		const char *token = form->tokens[i].text, *typed = NULL;
		bool is_given = !is_keyword(token) && !(form->omitted & SS_WORD(i)) && used < argc;

		s.word[i] = token;
		s.value[i] = 1;
		if (is_given && *token == '.')
			typed = join(rest, sizeof(rest), argv + used, argc - used);
		else if (is_given)
			typed = argv[used++];
		if (typed && !read_word(vty, token, typed, &s, i))
			return CMD_WARNING;
		if (typed && !strcmp(token, "GTA"))
			s.word[i] = osmo_str_tolower_buf(rest, sizeof(rest), s.word[i]) ? rest : s.word[i];
		if (!(command->values & SS_WORD(i)))
			OSMO_STRBUF_PRINTF(sb, "%s%s", i ? " " : "", s.word[i]);
	}
	OSMO_STRBUF_PRINTF(sb, ": ");
	return apply(vty, form, &s);
}

static struct token rule_token(void)
{
	char *text = talloc_strdup(tall_vty_ctx, ""), *help = talloc_strdup(tall_vty_ctx, "");

	for (unsigned int i = 0; i < ss_rule_count(); i++) {
		text = talloc_asprintf_append(text, "%c%s", i ? '|' : '(', ss_rule_at(i)->id);
		help = talloc_asprintf_append(help, "%s\n", ss_rule_at(i)->description);
	}
	return (struct token){ talloc_strdup_append(text, ")"), help };
}

/* A word has one line of help for each of its alternatives. */
static void add_tokens(struct form *form, const char *syntax, const char *help)
{
	while (*syntax) {
		size_t len = strcspn(syntax, " ");
		const char *help_end = help;
		struct token token;

		for (unsigned int n = count_alternatives(syntax, syntax + len) + 1; n--;)
			help_end = strchr(help_end, '\n') + 1;
		token = (struct token){ talloc_strndup(tall_vty_ctx, syntax, len),
					talloc_strndup(tall_vty_ctx, help, help_end - help) };
		OSMO_ASSERT(form->n_tokens < SS_MAX_WORDS);
		form->tokens[form->n_tokens++] = strcmp(token.text, "RULE") != 0 ? token : rule_token();
		syntax += len + (syntax[len] == ' ');
		help = help_end;
	}
}

static void install_form(const struct form *whole, bool negated, unsigned int omitted)
{
	struct form *form = talloc_memdup(tall_vty_ctx, whole, sizeof(*whole));
	char *syntax = talloc_strdup(form, negated ? "no" : ""), *help = talloc_strdup(form, negated ? NO_STR : "");
	const struct form *other;

	for (unsigned int i = 0; i < form->n_tokens; i++) {
		if (omitted & SS_WORD(i))
			continue;
		syntax = talloc_asprintf_append(syntax, "%s%s", *syntax ? " " : "", form->tokens[i].text);
		help = talloc_strdup_append(help, form->tokens[i].help);
	}
	llist_for_each_entry (other, &forms, list) {
		if (other->block == form->block && !strcmp(other->element.string, syntax)) {
			talloc_free(form);
			return;
		}
	}
	form->negated = negated;
	form->omitted = omitted;
	form->element =
		(struct cmd_element){ .string = syntax, .func = execute, .doc = help, .attr = CMD_ATTR_NODE_EXIT };
	llist_add(&form->list, &forms);
	install_element(SS_NODE(form->block), &form->element);
}

static void install(const struct ss_part *part, const struct ss_command *command, enum ss_block_kind block,
		    const char *tail, const char *tail_help)
{
	struct form whole = { .command = command, .part = part, .block = block };

	add_tokens(&whole, command->syntax, command->help);
	add_tokens(&whole, tail, tail_help);
	install_form(&whole, false, 0);
	install_form(&whole, true, 0);
	install_form(&whole, true, command->values);
	install_form(&whole, true, command->values | command->optional);
}

static void install_table(const struct ss_part *part, const struct ss_command *table)
{
	for (const struct ss_command *command = table; command->syntax; command++) {
		for (enum ss_block_kind block = 0; block < SS_NUM_BLOCK_KINDS; block++) {
			if (command->blocks & 1 << block)
				install(part, command, block, "", "");
		}
		if (!command->has_for)
			continue;
		install(part, command, SS_BLOCK_TOP, "for (gt|prefix|gt-set|operator|group|interconnect) NAME",
			"For some senders only\nOne global title\nEvery GT with a prefix\nA set of GTs\nAn operator\n"
			"A group\nAll on an interconnect\nDigits or name\n");
		install(part, command, SS_BLOCK_TOP, "for service (roaming|camel|sms)",
			"For some senders only\nPartners that have a service\nRoaming\nCAMEL\nSMS\n");
	}
}

void ss_vty_install_statements(void)
{
	for (const struct ss_part *const *part = ss_parts; *part; part++) {
		for (const struct ss_command *const *table = (*part)->commands; table && *table; table++)
			install_table(*part, *table);
	}
}
