/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Warns of list entries that do not end when their author may think. */
#include <string.h>
#include <time.h>

#include "policy/compile.h"

struct suspects {
	const struct ss_statement *first;
	unsigned int count;
};

static bool ignores_date;

void ss_policy_ignore_date(void)
{
	ignores_date = true;
}

static void add(struct suspects *suspects, const struct ss_statement *s)
{
	if (!suspects->count++)
		suspects->first = s;
}

static void warn(struct ss_compiler *c, struct suspects suspects, const char *fault)
{
	const struct ss_statement *s = suspects.first;
	const char *before = c->policy->warning;
	char *text;

	if (!s)
		return;
	text = talloc_asprintf(c->policy, "%s%s", before ? before : "", before ? "; " : "");
	if (s->line)
		text = talloc_asprintf_append(text, "line %u: ", s->line);
	text = talloc_asprintf_append(text, "'%s %s %s' %s", s->word[0], s->word[1], s->word[2], fault);
	if (suspects.count > 1)
		text = talloc_asprintf_append(text, " (and %u more)", suspects.count - 1);
	c->policy->warning = text;
}

void ss_compile_expiry_warnings(struct ss_compiler *c)
{
	struct suspects expired = { 0 }, permanent = { 0 };
	time_t now = ignores_date ? 0 : time(NULL);

	ss_for_each_statement (s, c->config->top) {
		const char *remark;
		uint32_t expires;

		if (s->type != SS_ST_WHITELIST && s->type != SS_ST_BLACKLIST)
			continue;
		remark = ss_list_option(s, "remark");
		expires = ss_list_expiry(s);
		if (expires && expires <= now)
			add(&expired, s);
		else if (!expires && remark && strcasestr(remark, "expires"))
			add(&permanent, s);
	}
	warn(c, permanent, "never expires, since its 'expires' is part of the remark; put it before 'remark'");
	warn(c, expired, "has already expired");
}
