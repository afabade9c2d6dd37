/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon as a front end of the service. */
#include "link/sigtran/stp.h"

#include <osmocom/core/stats.h>

#include "link/sigtran/servers.h"
#include "proto/ss7/policy.h"

struct ss_stp g_stp;

static const struct rate_ctr_desc counters[] = {
	[SS_CTR_GUARD_TOO_LONG] = { "guard:too_long", "Messages refused as too long for the library" },
	[SS_CTR_GUARD_UNREADABLE] = { "guard:unreadable", "Messages refused as unsafe for the library to parse" },
	[SS_CTR_GUARD_NOT_ACTIVE] = { "guard:not_active", "Data refused from an ASP that is not active for it" },
	[SS_CTR_GUARD_UNSUPPORTED] = { "guard:unsupported", "Messages refused that the library would not route" },
	[SS_CTR_QUEUE_FULL] = { "queue:full", "Messages discarded at a full send queue" },
	[SS_CTR_SERVICE] = SS_SERVICE_COUNTERS,
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:stp", "Screening STP", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

bool ss_asp_exists(const char *name)
{
	for (uint32_t id = 0; id <= 15; id++) {
		struct osmo_ss7_instance *inst = osmo_ss7_instance_find(id);

		if (inst && osmo_ss7_asp_find_by_name(inst, name))
			return true;
	}
	return false;
}

static void describe_policy(const struct ss_policy *policy)
{
	if (!policy->screens) {
		LOGP(DSCREEN, LOGL_NOTICE,
		     "There is no 'screening' node: routing without screening, as osmo-stp does\n");
		return;
	}
	for (unsigned int i = 0; i < policy->n_links; i++) {
		const struct ss_link_line *link = &policy->links[i];

		if (link->name && link->part == &ss_ss7.part && !ss_asp_exists(link->name))
			LOGP(DSCREEN, LOGL_NOTICE, "'%s' names ASP %s, which no cs7 instance has\n",
			     link->interconnect->name, link->name);
	}
}

static void on_policy(const struct ss_policy *policy)
{
	describe_policy(policy);
	ss_servers_note(SS_SERVERS_CHANGED);
	ss_routing_follow_policy();
}

static void warn_of_sua(const char *name)
{
	static char *warned;
	const char *entry = talloc_asprintf(OTC_SELECT, " %s ", name);

	if (warned && strstr(warned, entry))
		return;
	warned = warned ? talloc_strdup_append(warned, entry) : talloc_strdup(g_stp.ctx, entry);
	LOGP(DSCREEN, LOGL_ERROR,
	     "Warning: AS %s uses SUA, which is screened but cannot be routed. What passes goes no further\n", name);
}

void ss_stp_warn_of_sua(void)
{
	ss_servers_find_sua(warn_of_sua);
}

/* The policy knows our point code, to tell where a title leads. */
static void after_commands(void)
{
	const struct ss_policy *policy = ss_engine_policy(g_stp.engine);
	struct ss_error error;

	ss_hook_config_changed();
	ss_servers_note(SS_SERVERS_CHANGED);
	ss_routing_settle();
	ss_stp_warn_of_sua();
	if (ss_routing_plan(policy)->translates &&
	    ss_routing_plan(policy)->own_pc != ss_router_point(ss_router_of(0))->pcs[0] &&
	    !ss_engine_configure(g_stp.engine, ss_config_copy(NULL, policy->config), &error))
		LOGP(DSCREEN, LOGL_ERROR, "The 'routing' node does not fit the new point code: %s\n", error.text);
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	ss_report_verdict(g_stp.report, verdict);
	ss_link_verdict(verdict);
}

static void end_turn(void)
{
	ss_routing_end_turn();
	ss_standby_end_turn();
	ss_send_flush();
	ss_stp_sweep();
	ss_log_limit_update();
}

void ss_stp_init(void *ctx)
{
	static const struct ss_front_end front_end = { &counter_group, on_verdict, on_policy, end_turn,
						       after_commands };

	ss_service_init(ctx, &front_end);
	g_stp.ctx = ctx;
	g_stp.engine = g_service.engine;
	ss_links_init(g_stp.engine, ss_servers_follow_link);
	g_stp.report = g_service.report;
	g_stp.counters = g_service.counters;
	ss_accounts_init(rate_ctr_group_get_ctr(g_stp.counters, SS_CTR_QUEUE_FULL));
	ss_routing_init(ctx);
	ss_servers_init();
	ss_describe_stp = ss_servers_describe;
}
