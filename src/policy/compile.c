/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a configuration to a policy. The VTY has checked each statement on its own; here they must fit together. */
#include "policy/compile.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool ss_compile_fail(struct ss_compiler *c, const struct ss_statement *s, const char *format, ...)
{
	struct osmo_strbuf sb = { .buf = c->error->text, .len = sizeof(c->error->text) };
	va_list ap;

	c->error->line = s->line;
	if (s->n_words)
		OSMO_STRBUF_PRINTF(sb, "'%s': ", SS_STATEMENT_STR(s));
	va_start(ap, format);
	OSMO_STRBUF_APPEND(sb, vsnprintf, format, ap);
	va_end(ap);
	return false;
}

void ss_compile_settings(const struct ss_block *block, uint32_t *settings)
{
	ss_for_each_statement (s, block) {
		if (s->type == SS_ST_SETTING)
			settings[s->setting] = s->value[s->n_words - 1];
	}
}

void ss_compile_by_rule(struct ss_compiler *c, struct ss_by_rule *by_rule, unsigned int rule, uint32_t value)
{
	if (rule >= by_rule->len) {
		by_rule->values = talloc_realloc(c->policy, by_rule->values, uint32_t, rule + 1);
		OSMO_ASSERT(by_rule->values);
	}
	while (by_rule->len <= rule)
		by_rule->values[by_rule->len++] = 0;
	by_rule->values[rule] = value;
}

bool ss_compile_index(struct ss_compiler *c, struct ss_index *index)
{
	ss_index_finish(c->policy, index);
	return !index->has_overflowed ||
	       ss_compile_fail(c, &(struct ss_statement){ .line = index->overflow_line },
			       "more than %u numbers and prefixes, counting a range as the prefixes that make it up",
			       SS_MAX_INDEX_ENTRIES);
}

bool ss_compile_point_codes(struct ss_compiler *c, const struct ss_statement *s, unsigned int word,
			    struct ss_point_codes *codes)
{
	const char *fault = ss_parse_point_codes(s->word[word], c->policy->pc_format, codes);

	return !fault || ss_compile_fail(c, s, "%s", fault);
}

static bool set_point_code_format(struct ss_compiler *c, const struct ss_statement *s)
{
	struct ss_point_code_format *format = &c->policy->pc_format;

	*format = (struct ss_point_code_format){ 0 };
	for (unsigned int i = 2; i < s->n_words; i++)
		format->bits[i - 2] = s->value[i];
	return ss_point_code_width(*format) <= 24 || ss_compile_fail(c, s, "a point code has at most 24 bits");
}

static void set_position(struct ss_geography *geography, const struct ss_statement *s)
{
	struct ss_position *position = &geography->positions[ss_country_by_iso(s->word[2]) - ss_countries];

	position->known = true;
	ss_parse_degrees(s->word[3], 90, &position->latitude);
	ss_parse_degrees(s->word[4], 180, &position->longitude);
}

static bool compile_top(struct ss_compiler *c)
{
	struct ss_policy *policy = c->policy;

	memcpy(policy->settings, ss_setting_defaults, sizeof(policy->settings));
	ss_compile_settings(c->config->top, policy->settings);
	if (policy->settings[SS_SET_VARIANT] == SS_VARIANT_ANSI)
		policy->pc_format = (struct ss_point_code_format){ { 8, 8, 8 } };
	else
		policy->pc_format = (struct ss_point_code_format){ { 3, 8, 3 } };
	ss_geography_init(policy, &policy->geography);

	ss_for_each_statement (s, c->config->top) {
		const char *fault;

		policy->last[s->type] = s;
		switch (s->type) {
		case SS_ST_POINT_CODE_FORMAT:
			if (!set_point_code_format(c, s))
				return false;
			break;
		case SS_ST_REDIS:
			if (policy->n_redis_servers == SS_MAX_REDIS_SERVERS)
				return ss_compile_fail(c, s,
						       "at most %u servers can be named; a cluster's others are found",
						       SS_MAX_REDIS_SERVERS);
			policy->redis_servers[policy->n_redis_servers++] = s;
			break;
		case SS_ST_REJECT_WITH:
			ss_compile_by_rule(c, &policy->reject_with, s->value[1], s->value[3] + 1);
			break;
		case SS_ST_AUTOMATIC_BLACKLIST:
			ss_compile_by_rule(c, &policy->blacklist_seconds, s->value[1], s->value[3]);
			break;
		case SS_ST_POSITION:
			set_position(&policy->geography, s);
			break;
		case SS_ST_NEIGHBOURS:
			ss_geography_set_neighbours(&policy->geography, ss_country_by_iso(s->word[2]),
						    ss_country_by_iso(s->word[3]));
			break;
		case SS_ST_PSEUDONYMS:
			fault = ss_privacy_read_key(&policy->privacy, s->word[3]);
			if (fault)
				return ss_compile_fail(c, s, "%s", fault);
			break;
		case SS_ST_OMIT:
			policy->privacy.omit |= 1 << s->value[2];
			break;
		default:
			break;
		}
	}
	return true;
}

struct ss_policy *ss_policy_compile(void *ctx, struct ss_config *config, struct ss_error *error)
{
	struct ss_policy *policy = talloc_zero(ctx, struct ss_policy);
	struct ss_compiler c = { .policy = policy, .config = config, .error = error };
	const struct ss_block *block;
	bool ok;

	OSMO_ASSERT(policy);
	c.n_blocks = ss_config_number_blocks(config);
	c.blocks = talloc_zero_array(policy, struct ss_compiled_block, c.n_blocks);
	c.members = talloc_array(c.blocks, struct ss_member, c.n_blocks);
	OSMO_ASSERT(c.blocks && c.members);
	llist_for_each_entry (block, &config->blocks, list)
		c.blocks[block->index].block = block;

	ok = compile_top(&c) && ss_compile_nesting(&c) && ss_compile_links(&c) && ss_compile_operators(&c) &&
	     ss_compile_hubs(&c) && ss_compile_realms(&c);
	for (const struct ss_part *const *part = ss_parts; ok && *part; part++)
		ok = !(*part)->compile || (*part)->compile(&c);
	ok = ok && ss_compile_scopes(&c);
	talloc_free(c.blocks);
	if (!ok) {
		talloc_free(policy);
		return NULL;
	}
	ss_compile_expiry_warnings(&c);
	policy->config = talloc_steal(policy, config);
	return policy;
}
