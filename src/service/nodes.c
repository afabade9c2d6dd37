/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reports new nodes and automatic blacklisting, and keeps the node profiles in the state directory. */
#include <string.h>

#include <osmocom/core/talloc.h>

#include "base/job.h"
#include "core/hold.h"
#include "proto/ss7/state/state.h"
#include "service/service.h"

/* What was only learnt will be learnt again, so it can wait. An approval is written at once. */
#define WRITE_SECONDS 30
#define LINES_A_SECOND 10

static struct {
	char *directory; /* NULL if nothing is to be written */
	uint64_t revision, approvals;
	uint32_t next_write;
	bool writing, failed;
	struct ss_bucket lines;
} kept;

static struct ss_profiles *profiles(void)
{
	return &ss7_state(ss_engine_state(g_service.engine))->profiles;
}

/* Partners' nodes are too many for the log; `show screening nodes changes` has them all. */
static void on_change(void *priv, const struct ss_profile *change)
{
	const struct ss_policy *policy = ss_engine_policy(g_service.engine);
	bool is_known = ss_provisioned_kinds(policy, change->gt) || ss_profile_kinds(profiles(), change->gt, true, 0) ||
			change->kinds & (change->kinds - 1);

	if (ss_is_home(ss_owner(policy, change->gt)) && ss_bucket_take(&kept.lines, LINES_A_SECOND, ss_service_now()))
		LOGP(DSCREEN, LOGL_NOTICE, "%s home GT %s acts as %s; see 'show screening nodes changes'\n",
		     is_known ? "Changed" : "New", SS_NUMBER_STR(change->gt), SS_KINDS_STR(change->kinds));
}

static void on_ban(void *priv, const struct ss_ban *ban, bool lifted)
{
	if (!lifted && ss_bucket_take(&kept.lines, LINES_A_SECOND, ss_service_now()))
		LOGP(DSCREEN, LOGL_NOTICE, "GT %s (%s) is blacklisted for %u s, by %s\n", SS_NUMBER_STR(ban->gt),
		     ss_operator_name(ss_owner(ss_engine_policy(g_service.engine), ban->gt)),
		     ss_elapsed(ban->entry.expires, ss_state_now(ss_engine_state(g_service.engine))), ban->cause);
	if (ss_engine_sharing(g_service.engine))
		ss_engine_sharing(g_service.engine)->ban_changed(ban, lifted);
}

/* directory is NULL if there is none. */
void ss_nodes_follow(const char *directory)
{
	const char *fault;

	profiles()->on_change = on_change;
	ss_engine_state(g_service.engine)->bans.on_change = on_ban;
	if (directory && kept.directory && !strcmp(directory, kept.directory))
		return;
	TALLOC_FREE(kept.directory);
	fault = directory ? ss_profiles_load(OTC_SELECT, profiles(), directory) : NULL;
	ss_service_alarm(
		"nodes",
		fault ? talloc_asprintf(OTC_SELECT, "%s. The file is left alone, and approvals are not stored", fault) :
			NULL);
	if (directory && !fault)
		kept.directory = talloc_strdup(g_service.ctx, directory);
}

static void on_written(void *priv, const char *path, int error)
{
	kept.writing = false;
	kept.failed = error;
	ss_service_alarm("nodes",
			 error ? talloc_asprintf(OTC_SELECT, "cannot write %s: %s", path, strerror(error)) : NULL);
}

/* The store's process makes the directory, and locks it against another daemon. */
static bool has_news(void)
{
	return kept.directory && !kept.writing && (profiles()->revision != kept.revision || kept.failed) &&
	       ss_store_is_ready(g_service.store);
}

void ss_nodes_tick(uint32_t now)
{
	static struct ss_work work = { .run = ss_nodes_write };

	if ((now >= kept.next_write || profiles()->approvals != kept.approvals) && has_news())
		ss_between_turns(&work);
}

void ss_nodes_write(void)
{
	const struct ss_profiles *all = profiles();
	uint32_t now = ss_seconds(ss_service_now());
	size_t len;
	char *text;

	if (!has_news())
		return;
	kept.next_write = now + WRITE_SECONDS;
	kept.revision = all->revision;
	kept.approvals = all->approvals;
	text = ss_profiles_format(g_service.ctx, all, now, &len);
	kept.writing = text && !ss_job_write_file(talloc_asprintf(OTC_SELECT, "%s/" SS_PROFILES_FILE, kept.directory),
						  SS_WRITE_REPLACE, text, len, on_written, NULL);
	kept.failed = !kept.writing;
}
