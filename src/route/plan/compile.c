/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The routes and settings of the `routing` node, and what they need to know of `cs7 instance 0`. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "policy/command.h"
#include "route/plan/plan.h"

void (*ss_describe_stp)(struct ss_stp_facts *facts);

static struct ss_stp_facts *make_facts(void *ctx)
{
	struct ss_stp_facts *facts = talloc_zero(ctx, struct ss_stp_facts);

	OSMO_ASSERT(facts);
	facts->format = (struct ss_point_code_format){ { 3, 8, 3 } };
	return facts;
}

static struct ss_stp_facts *facts_of(struct ss_config *config)
{
	if (!config->notes[ss_routing_part.slot])
		config->notes[ss_routing_part.slot] = make_facts(config);
	return config->notes[ss_routing_part.slot];
}

static void read_format(struct ss_point_code_format *format, const char *text)
{
	struct ss_point_code_format read = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(read.bits); i++)
		read.bits[i] = strtoul(text, (char **)&text, 10);
	if (read.bits[0] && ss_point_code_width(read) <= 24)
		*format = read;
}

/* An `sccp-address` has a point code too, but the instance's own is written before those. */
static void peek(struct ss_config *config, const char *line, bool is_top_level)
{
	struct ss_stp_facts *facts = facts_of(config);
	char first[32], second[128], third[32] = "";
	int n = sscanf(line, "%31s %127s %31s", first, second, third);

	if (is_top_level)
		facts->is_in_instance = n == 3 && !strcmp(first, "cs7") && !strcmp(third, "0");
	if (n < 2 || !facts->is_in_instance)
		return;
	if (!strcmp(first, "as"))
		SS_APPEND(facts, facts->filed, facts->n_filed, talloc_strdup(facts, second));
	if (!strcmp(first, "secondary-pc"))
		facts->secondary = talloc_strdup(facts, second);
	if (strcmp(first, "point-code") != 0)
		return;
	if (!strcmp(second, "format"))
		read_format(&facts->format, strstr(line, "format") + strlen("format"));
	else if (isdigit((unsigned char)*second) && !facts->point_code)
		facts->point_code = talloc_strdup(facts, second);
}

static void prepare(struct ss_config *config)
{
	struct ss_stp_facts *facts = facts_of(config);

	if (ss_describe_stp)
		ss_describe_stp(facts);
}

unsigned int ss_word_after(const struct ss_statement *s, const char *keyword)
{
	for (unsigned int i = s->n_words & 1 ? 1 : 2; i + 1 < s->n_words; i += 2) {
		if (!strcmp(s->word[i], keyword))
			return i + 1;
	}
	return 0;
}

static bool is_among(const char *name, const char **names, unsigned int n)
{
	while (n--) {
		if (!strcmp(names[n], name))
			return true;
	}
	return false;
}

static const char *check_linkset(const struct ss_stp_facts *facts, const char *name)
{
	if (!facts->knows_linksets || is_among(name, facts->linksets, facts->n_linksets))
		return NULL;
	if (is_among(name, facts->filed, facts->n_filed))
		return "that AS is only in the file, and a reload does not read cs7; add it at the VTY first";
	return "cs7 instance 0 has no AS of that name";
}

/* A slip in the length, as /1 for /11, would take other neighbours' traffic. */
static const char *read_route(const struct ss_stp_facts *facts, const struct ss_statement *s,
			      struct ss_planned_route *route)
{
	struct ss_point_codes typed;
	char code[32];

	*route = (struct ss_planned_route){ .via = s->word[3],
					    .priority = s->n_words > 4 ? s->value[5] : SS_DEFAULT_PRIORITY };
	SS_TRY(ss_parse_point_codes(s->word[1], facts->format, &route->codes));
	snprintf(code, sizeof(code), "%.*s", (int)strcspn(s->word[1], "/"), s->word[1]);
	SS_TRY(ss_parse_point_codes(code, facts->format, &typed));
	if (typed.value != route->codes.value)
		return "the point code has bits beyond the length; give the block's first point code";
	return check_linkset(facts, route->via);
}

static const char *foresee(const struct ss_statement *s)
{
	struct ss_planned_route route;
	struct ss_stp_facts *facts;
	const char *fault = NULL;

	if (!ss_describe_stp || s->type != SS_ST_OWN)
		return NULL;
	facts = make_facts(NULL);
	ss_describe_stp(facts);
	if (s->setting == SS_ROUTING_ROUTE)
		fault = read_route(facts, s, &route);
	else if (s->setting == SS_ROUTING_SILENT)
		fault = check_linkset(facts, s->word[1]);
	else if (ss_word_after(s, "pc"))
		fault = ss_parse_point_codes(s->word[ss_word_after(s, "pc")], facts->format, &route.codes);
	talloc_free(facts);
	return fault;
}

static bool compile_statement(struct ss_compiler *c, struct ss_routing_plan *plan, const struct ss_statement *s)
{
	const struct ss_stp_facts *facts = c->config->notes[ss_routing_part.slot];
	struct ss_planned_route route;
	const char *fault = NULL;

	switch (s->setting) {
	case SS_ROUTING_ROUTE:
		fault = read_route(facts, s, &route);
		SS_APPEND(plan, plan->routes, plan->n_routes, route);
		break;
	case SS_ROUTING_SILENT:
		fault = check_linkset(facts, s->word[1]);
		SS_APPEND(plan, plan->silent, plan->n_silent, s->word[1]);
		break;
	case SS_ROUTING_AUDIT_INTERVAL:
		plan->audit_seconds = s->value[1];
		break;
	case SS_ROUTING_CHANGEBACK_DELAY:
		plan->changeback_ms = s->value[1];
		break;
	case SS_ROUTING_FOREIGN_NI:
		plan->foreign_ni = s->value[1];
		break;
	case SS_ROUTING_WITHDRAW:
		plan->withdraws = true;
		break;
	default:
		break;
	}
	return !fault || ss_compile_fail(c, s, "%s", fault);
}

static uint32_t point_code_of(const char *word, struct ss_point_code_format format)
{
	struct ss_point_codes codes;

	return word && !ss_parse_point_codes(word, format, &codes) ? codes.value : SS_NO_PC;
}

static bool compile(struct ss_compiler *c)
{
	const struct ss_stp_facts *facts = c->config->notes[ss_routing_part.slot];
	struct ss_routing_plan *plan = talloc(c->policy, struct ss_routing_plan);

	OSMO_ASSERT(plan);
	*plan = (struct ss_routing_plan){ SS_NO_PC, facts->format, .audit_seconds = 10, .changeback_ms = 500 };
	c->policy->parts[ss_routing_part.slot] = plan;
	plan->own_pc = point_code_of(facts->point_code, plan->format);
	plan->secondary_pc = point_code_of(facts->secondary, plan->format);
	ss_for_each_statement (s, c->config->routing) {
		if (s->type == SS_ST_OWN && !compile_statement(c, plan, s))
			return false;
	}
	return ss_compile_gtt(c, plan);
}

struct ss_part ss_routing_part = {
	.commands = (const struct ss_command *const[]){ ss_commands_routing, NULL },
	.compile = compile,
	.peek = peek,
	.prepare = prepare,
	.foresee = foresee,
};
