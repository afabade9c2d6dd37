/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The library logs a line for each message that its own SCCP cannot route, which under load would swamp the log. So
 * each log target takes only a few of the lines that are logged while the library routes. */
#include <osmocom/core/logging.h>
#include <osmocom/core/talloc.h>

#include "link/sigtran/connection.h"
#include "link/sigtran/stp.h"

#define LINES_A_SECOND 2

/* A talloc child of its target. */
struct limit {
	struct llist_head list;
	const struct log_target *target;
	struct ss_bucket lines;
	__typeof__(((struct log_target *)0)->output) output;
	__typeof__(((struct log_target *)0)->raw_output) raw_output;
};

/* libosmocore exports this, but declares it in no header that it installs. */
extern struct llist_head osmo_log_target_list;
static LLIST_HEAD(limits);

static int forget(struct limit *limit)
{
	llist_del(&limit->list);
	return 0;
}

static struct limit *limit_of(struct log_target *target)
{
	struct limit *limit;

	llist_for_each_entry (limit, &limits, list) {
		if (limit->target == target)
			return limit;
	}
	limit = talloc_zero(target, struct limit);
	OSMO_ASSERT(limit);
	limit->target = target;
	llist_add(&limit->list, &limits);
	talloc_set_destructor(limit, forget);
	return limit;
}

/* Debugging is left alone. */
static bool may_log(struct limit *limit, unsigned int level)
{
	return level < LOGL_NOTICE || !ss_routing_for ||
	       ss_bucket_take(&limit->lines, LINES_A_SECOND, ss_engine_state(g_stp.engine)->now_us);
}

static void output(struct log_target *target, unsigned int level, const char *text)
{
	struct limit *limit = limit_of(target);

	if (may_log(limit, level))
		limit->output(target, level, text);
}

static void raw_output(struct log_target *target, int subsys, unsigned int level, const char *file, int line, int cont,
		       const char *format, va_list ap)
{
	struct limit *limit = limit_of(target);

	if (may_log(limit, level))
		limit->raw_output(target, subsys, level, file, line, cont, format, ap);
}

/* A command can add a target at any time, or change how one writes. */
void ss_log_limit_update(void)
{
	struct log_target *target;

	llist_for_each_entry (target, &osmo_log_target_list, entry) {
		if (target->output && target->output != output) {
			limit_of(target)->output = target->output;
			target->output = output;
		}
		if (target->raw_output && target->raw_output != raw_output) {
			limit_of(target)->raw_output = target->raw_output;
			target->raw_output = raw_output;
		}
	}
}
