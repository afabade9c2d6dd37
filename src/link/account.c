/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/account.h"

#include <inttypes.h>
#include <string.h>

#include <osmocom/core/stats.h>
#include <osmocom/core/talloc.h>

#include "service/service.h"

/* Past the first, a queue grows only to the second, so that many stalled peers cannot take all memory. */
#define MAX_IN_ALL_QUEUES 200000
#define ALWAYS_ALLOWED 1000
#define KEPT_FOR_LIGHT_USERS (SS_MAX_QUEUE / 5)

static const struct rate_ctr_desc counters[] = {
	[SS_RECEIVED] = { "received", "Messages taken in to be judged" },
	[SS_FORWARDED] = { "forwarded", "Of those, sent on, or given to the STP itself" },
	[SS_STOPPED] = { "stopped", "Of those, stopped" },
	[SS_SHED_QUEUE_FULL] = { "shed:queue_full", "Of those, passed but over this link's share of a queue" },
	[SS_SHED_LINK_DOWN] = { "shed:link_down", "Of those, passed but queued for a link that went down" },
	[SS_SHED_NO_ROUTE] = { "shed:no_route", "Of those, passed but without a route or an active ASP" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:link", "Screening link", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static struct account {
	const char *name;
	struct rate_ctr_group *counters;
	struct ss_bucket warnings;
} accounts[SS_MAX_ACCOUNTS] = { { .name = "the STP itself" } };

static ss_account n_accounts = 1;
static unsigned int all_queued;
static struct rate_ctr *queue_full;

void ss_accounts_init(struct rate_ctr *of_full_queues)
{
	queue_full = of_full_queues;
}

ss_account ss_account_of(const char *asp_name)
{
	const char *name = strncmp(asp_name, SS_DYNAMIC_ASP, strlen(SS_DYNAMIC_ASP)) != 0 ? asp_name : "dynamic";
	struct account *account = &accounts[n_accounts];

	for (ss_account i = 1; i < n_accounts; i++) {
		if (!strcmp(accounts[i].name, name))
			return i;
	}
	if (n_accounts == SS_MAX_ACCOUNTS)
		return SS_MAX_ACCOUNTS - 1;
	account->name = talloc_strdup(g_service.ctx, n_accounts < SS_MAX_ACCOUNTS - 1 ? name : "others");
	account->counters = ss_report_group(g_service.report, &counter_group, n_accounts - 1, account->name);
	return n_accounts++;
}

void ss_account_count(ss_account account, enum ss_fate fate, unsigned int n)
{
	if (account && n)
		rate_ctr_group_get_ctr(accounts[account].counters, fate)->current += n;
}

void ss_accounts_log(void)
{
	for (const struct account *a = &accounts[1]; a < accounts + n_accounts; a++) {
		uint64_t shed = 0;

		for (enum ss_fate fate = SS_SHED_QUEUE_FULL; fate < SS_NUM_FATES; fate++)
			shed += ss_counter(a->counters, fate);
		LOGP(DSCREEN, LOGL_NOTICE,
		     "Link %s: %" PRIu64 " received, %" PRIu64 " forwarded, %" PRIu64 " stopped, %" PRIu64 " shed\n",
		     a->name, ss_counter(a->counters, SS_RECEIVED), ss_counter(a->counters, SS_FORWARDED),
		     ss_counter(a->counters, SS_STOPPED), shed);
	}
}

/* Once a queue is four fifths full, a link may have no more in it than there is room left. So the loss falls on the
 * link that fills it, and a quiet one, like a heartbeat's answer, still gets in. */
bool ss_queue_enter(struct ss_queue_use *use, ss_account account, const char *(*where)(const void *), const void *of)
{
	unsigned int room = SS_MAX_QUEUE - use->total;

	if ((room > KEPT_FOR_LIGHT_USERS || use->by_account[account] < room) &&
	    (all_queued < MAX_IN_ALL_QUEUES || use->total < ALWAYS_ALLOWED)) {
		all_queued++;
		use->total++;
		use->by_account[account]++;
		return true;
	}
	rate_ctr_inc(queue_full);
	ss_account_count(account, SS_SHED_QUEUE_FULL, 1);
	if (ss_bucket_take(&accounts[account].warnings, 1, ss_engine_state(g_service.engine)->now_us))
		LOGP(DSCREEN, LOGL_ERROR, "%s: %u messages are queued, and more from %s are shed\n", where(of),
		     use->total, accounts[account].name);
	return false;
}

void ss_queue_leave(struct ss_queue_use *use, ss_account account, unsigned int n)
{
	all_queued -= n;
	use->total -= n;
	use->by_account[account] -= n;
}
