/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The clock and the counters of held messages, and the commands that show them and the shared store. */
#include <string.h>

#include <osmocom/core/stats.h>
#include <osmocom/core/timer.h>

#include "persist/share.h"
#include "service/service.h"
#include "vty/vty.h"

#define HOLD_TICK_US 5000
#define CHECKS SS_NUM_HOLD_COUNTERS
#define REDIS (CHECKS + SS_NUM_CHECK_COUNTERS)

static const struct rate_ctr_desc counters[] = {
	[SS_HELD] = { "held", "Messages that waited for Redis, the HLR or a challenge" },
	[SS_HELD_CUT_SHORT] = { "held:cut_short", "Messages judged early, for lack of room to wait" },
	[SS_GUESSED] = { "guessed", "Messages on which a rule had to guess" },
	[CHECKS + SS_HLR_ASKED] = { "hlr:asked", "Queries sent to the HLR" },
	[CHECKS + SS_HLR_ANSWERED] = { "hlr:answered", "Queries answered with a location" },
	[CHECKS + SS_HLR_SILENT] = { "hlr:default", "Messages judged without the location that was asked for" },
	[CHECKS + SS_HLR_LIMITED] = { "hlr:limited", "Queries not sent, by the rate limit" },
	[CHECKS + SS_CHALLENGE_SENT] = { "challenge:sent", "Challenges sent" },
	[CHECKS + SS_CHALLENGE_DISOWNED] = { "challenge:disowned", "Dialogues that their calling GT disowned" },
	[CHECKS + SS_CHALLENGE_RELEASED] = { "challenge:released", "Dialogues that it did not" },
	[CHECKS + SS_CHALLENGE_LIMITED] = { "challenge:limited", "Challenges not sent, by the rate limit" },
	[REDIS] = { "redis:commands", "Commands sent to Redis" },
	{ "redis:errors", "Commands that failed or were refused" },
	{ "redis:invalidations", "Changes by other nodes that Redis reported" },
	{ "redis:outages", "Times that Redis was lost" },
};

static const struct rate_ctr_group_desc group_desc = {
	"screening:checks", "Screening checks", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static struct rate_ctr_group *group;
static uint64_t counted[ARRAY_SIZE(counters)];
static struct osmo_timer_list hold_timer;

/* The client's figures start again with each new configuration. */
static void catch_up(unsigned int index, uint64_t value)
{
	rate_ctr_add(rate_ctr_group_get_ctr(group, index),
		     (int)(value >= counted[index] ? value - counted[index] : value));
	counted[index] = value;
}

static const uint64_t *check_counters(void)
{
	return ss7_state(ss_engine_state(g_service.engine))->counters;
}

void ss_checks_count(void)
{
	const struct ss_redis_stats *stats = g_share.redis ? ss_redis_stats(g_share.redis) : NULL;

	for (unsigned int i = 0; i < REDIS; i++)
		catch_up(i, i < CHECKS ? ss_hold_counters(g_service.engine)[i] : check_counters()[i - CHECKS]);
	if (!stats)
		return;
	catch_up(REDIS, stats->commands);
	catch_up(REDIS + 1, stats->errors + stats->refused);
	catch_up(REDIS + 2, stats->invalidations);
	catch_up(REDIS + 3, stats->outages);
}

static void on_hold_timer(void *data)
{
	osmo_sigscreen_tick(g_service.engine, ss_service_now());
}

void ss_checks_end_turn(void)
{
	const struct osmo_sigscreen *engine = g_service.engine;

	if (ss_holds_are_ready(engine))
		on_hold_timer(NULL);
	ss_share_flush();
	if (memcmp(counted, ss_hold_counters(engine), CHECKS * sizeof(*counted)) != 0 ||
	    memcmp(counted + CHECKS, check_counters(), SS_NUM_CHECK_COUNTERS * sizeof(*counted)) != 0)
		ss_checks_count();
	if (ss_engine_state(engine)->waiters.table.used && !osmo_timer_pending(&hold_timer))
		osmo_timer_schedule(&hold_timer, 0, HOLD_TICK_US);
}

DEFUN(show_sharing, show_sharing_cmd, "show screening sharing", SS_SHOW_STR "The state that is shared through Redis\n")
{
	if (g_share.redis)
		ss_share_describe(ss_vty_print_line, vty);
	else
		SS_VTY_LINE(vty, "Nothing is shared; see 'state redis'");
	return CMD_SUCCESS;
}

void ss_checks_init(void *ctx)
{
	group = rate_ctr_group_alloc(ctx, &group_desc, 0);
	osmo_timer_setup(&hold_timer, on_hold_timer, NULL);
	install_element_ve(&show_sharing_cmd);
}
