/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each of the library's application servers is a linkset to the router. The library keeps their state, and we follow.
 */
#pragma once

#include "link/sigtran/hook.h"

struct ss_server {
	struct ss_linkset set;
	struct llist_head list;
	struct osmo_ss7_as *as; /* NULL once the library has deleted it */
	struct osmo_ss7_instance *inst;
	const struct osmo_fsm_inst *machine;
	struct ss_as facts;
	/* The library's counters, which it no longer sees the traffic for. Each may be NULL. */
	struct rate_ctr *received, *received_by_sls, *sent, *sent_by_sls;
};

enum ss_change {
	SS_LINKS_CHANGED,
	SS_SERVERS_CHANGED, /* or their routes */
};

void ss_servers_init(void);
/* From anywhere, even from inside the library. The router learns of it before it next acts. */
void ss_servers_note(enum ss_change change);
void ss_servers_follow_link(struct ss_link *link);
void ss_servers_describe(struct ss_stp_facts *facts);
/* The one with that routing context; or with none, the only one. NULL if the connection has no such. */
struct ss_server *ss_server_of(const struct ss_connection *c, const uint8_t *context);
/* Calls it for each AS of SUA. */
void ss_servers_find_sua(void (*found)(const char *name));

extern const struct ss_linkset_kind ss_server_kind;
void ss_server_count_received(const struct ss_server *server, uint8_t sls);
void ss_server_tell(struct ss_linkset *set, struct ss_link *link, const struct ss_notice *notice);

enum ss_management_fate {
	SS_MANAGEMENT_PASSED,
	SS_MANAGEMENT_MONITORED,
	SS_MANAGEMENT_STOPPED, /* for some of its point codes, and nothing else */
};

/* For M3UA or SUA of the network management class. False for a type that there is not. */
bool ss_notices_take(struct ss_connection *c, const struct osmo_sigscreen_input *input, enum ss_management_fate fate);
