/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <osmocom/core/timer.h>

#include "base/shared_table.h"
#include "route/route.h"
#include "service/service.h"

#define SS_MAX_INSTANCES 16
#define SS_MAX_WAYS 16 /* to one destination; worse ones are left out */
#define SS_MILLI 1000ULL

enum ss_level {
	SS_UNAVAILABLE,
	SS_RESTRICTED,
	SS_AVAILABLE,
};

struct ss_route {
	struct ss_given_route given; /* without `via`, it only marks own or home point codes */
	bool is_own, is_home;
	/* For its alarm */
	bool was_reachable, is_missed, has_alarm, is_lost, is_in_use;
	struct ss_point_codes first_lost;
};

/* A route, as it serves one destination. */
struct ss_way {
	struct ss_route *route;
	uint8_t reported; /* by the neighbour: enum ss_level */
	bool is_normal; /* no other is better */
	bool is_used;
	bool is_barred, told_barred; /* its neighbour must not send this destination's traffic to us */
};

/* A binary trie divides the point codes into destinations: blocks that have the same routes, in the same state. So a
 * report about a block costs as much as the destinations in it, however wide it is. */
struct ss_destination_node {
	struct ss_destination_node *half[2]; /* both NULL in a destination */
	uint64_t linksets; /* a bit for each that may have a way here or below */
	bool is_untold; /* here or below */

	uint64_t retold; /* a bit for each linkset whose own way has changed, so that it must hear the state afresh */
	bool is_own, is_home;
	uint8_t level, told; /* enum ss_level */
	uint8_t n_ways, n_used, first_used;
	struct ss_way *ways; /* best first */
	uint8_t *by_sls; /* while several are used */
};
typedef struct ss_destination_node ss_dest;

struct ss_router {
	unsigned int instance;
	struct ss_signalling_point point;
	unsigned int width;
	struct llist_head linksets;
	struct ss_given_route *given;
	struct ss_route *routes;
	unsigned int n_given, n_routes, n_nodes;
	ss_dest *root;
	bool must_rebuild, has_changed, must_review;
	uint64_t audited_us;
};

enum ss_routing_counter {
	SS_COUNT_TRANSLATED,
	SS_COUNT_UNTRANSLATED,
	SS_COUNT_GTT_UNREACHABLE,
	SS_COUNT_HOPS,
	SS_COUNT_RETURNED,
	SS_COUNT_DIALOGUE_FORGOTTEN,
	SS_COUNT_NO_ROUTE,
	SS_COUNT_LOOP,
	SS_COUNT_UNFIT,
	SS_COUNT_FOREIGN_NI,
	SS_COUNT_DIVERTED,
	SS_COUNT_DIVERTED_EARLY,
	SS_COUNT_NOTICES_SENT,
	SS_COUNT_NOTICES_TAKEN,
	SS_COUNT_NOTICES_LIMITED,
	SS_COUNT_TABLE_FULL,
};

struct ss_routing {
	void *ctx;
	struct ss_router *routers[SS_MAX_INSTANCES];
	struct rate_ctr_group *counters;
	uint64_t started_us;
	uint64_t drained_us; /* when the drain began; or 0 */
	bool is_ending;
};

extern struct ss_routing g_routing;

#define ss_for_each_router(r) \
	for (struct ss_router **at_ = g_routing.routers, *r; at_ < g_routing.routers + SS_MAX_INSTANCES; at_++) \
		if (((r) = *at_))

#define SS_PC_STR(router, pc) SS_POINT_CODE_STR((router)->point.format, pc)

static inline void ss_routing_count(enum ss_routing_counter counter)
{
	rate_ctr_group_get_ctr(g_routing.counters, counter)->current++;
}

static inline const struct ss_routing_plan *ss_plan_in_force(void)
{
	return ss_routing_plan(ss_engine_policy(g_service.engine));
}

/* Of the latest message or tick. */
static inline uint64_t ss_routing_now(void)
{
	return ss_engine_state(g_service.engine)->now_us;
}

static inline struct ss_linkset *ss_way_linkset(const struct ss_way *way)
{
	return way->route->given.via;
}

static inline uint64_t ss_linkset_bit(const struct ss_linkset *set)
{
	return 1ULL << set->id % 64;
}

static inline struct ss_affected ss_half(struct ss_affected block, unsigned int i)
{
	return (struct ss_affected){ block.pc | i << (block.wild - 1), block.wild - 1 };
}

static inline struct ss_affected ss_all_of(const struct ss_router *router)
{
	return (struct ss_affected){ 0, router->width };
}

static inline bool ss_blocks_meet(struct ss_affected a, struct ss_affected b)
{
	return !((a.pc ^ b.pc) >> OSMO_MAX(a.wild, b.wild));
}

#define ss_for_each_way(way, d) \
	for (struct ss_way *way = (d)->ways, *end_ = (d)->n_ways ? (way) + (d)->n_ways : (way); (way) != end_; (way)++)

/* destinations.c */
typedef void (*ss_dest_cb)(void *priv, ss_dest *d, struct ss_affected block);
struct ss_search_filter {
	struct ss_affected within;
	const struct ss_linkset *via; /* if not NULL, those that have no way through it may be left out */
	bool only_untold;
};

ss_dest *ss_dest_find(const struct ss_router *router, uint32_t pc);
struct ss_way *ss_dest_way(const ss_dest *d, const struct ss_linkset *set);
/* A destination that is wider than `within` is given as that block. Returns how many nodes it has visited. */
unsigned int ss_dests_visit(struct ss_router *router, struct ss_search_filter filter, ss_dest_cb visit, void *priv);
void ss_dests_rebuild(struct ss_router *router);
/* After a change of that linkset; with NULL, of anything. */
void ss_dests_choose(struct ss_router *router, const struct ss_linkset *set);
void ss_dests_report(struct ss_linkset *set, struct ss_affected block, enum ss_level level);
void ss_dests_note_told(struct ss_router *router);
void ss_dests_free(ss_dest *d);
enum ss_level ss_dest_offer(const ss_dest *d);
/* The linkset that its messages can wait for; or NULL. */
struct ss_linkset *ss_dest_awaited(const ss_dest *d, const struct ss_linkset *but);

/* notices.c */
void ss_notices_announce(struct ss_router *router);
void ss_notices_audit(struct ss_router *router);
/* To the sender of a message, at a limited rate. */
void ss_notices_answer(const struct ss_source *from, enum ss_management_type type, uint32_t pc,
		       const struct ss_congestion *congestion);
const struct ss_congestion *ss_congestion_of(const struct ss_linkset *set, struct ss_affected block);

/* transfer.c. `addressed` is the DPC that the sender knows, if translation has changed it; or SS_NO_PC. */
void ss_transfer_init(void);
void ss_forward(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from, uint32_t addressed);
void ss_wait_for(struct ss_linkset *set, const struct ss_msu *msu, const struct ss_source *from);
void ss_send_back(const struct ss_source *to, const struct ss_msu *msu);
void ss_transfer_retry(struct ss_linkset *set, bool may_wait);
void ss_transfer_tick(void);
void ss_transfer_stop(void);
unsigned int ss_transfer_diverted(void);

/* gtt.c and its helpers */
void ss_gtt_init(void);
void ss_gtt_route(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from);
enum ss_member_state {
	SS_MEMBER_UNREACHABLE,
	SS_MEMBER_PROHIBITED,
	SS_MEMBER_AWAITED,
	SS_MEMBER_READY,
};
enum ss_member_state ss_gtt_member_state(const struct ss_router *router, const struct ss_gtt_member *member,
					 uint8_t called_ssn);
const struct ss_gtt_member *ss_gtt_choose(const struct ss_router *router, const struct ss_gtt_result *group,
					  const struct ss_msu *msu, const struct ss_sccp *sccp, ss_account account);
/* Of every message from a neighbour. */
void ss_gtt_watch(const struct ss_msu *msu, const struct ss_source *from);
extern struct ss_shared_table ss_gtt_dialogues;
void ss_gtt_dialogues_init(void);

extern struct ss_table ss_subsystems;
struct ss_subsystem {
	struct ss_entry entry;
	uint32_t pc;
	uint8_t ssn;
	enum ss_variant variant;
	bool is_tested;
	uint64_t heard_us;
};
bool ss_subsystem_is_prohibited(uint32_t pc, uint8_t ssn);
void ss_subsystem_report(uint32_t pc, uint8_t ssn, bool is_prohibited, enum ss_variant variant);
void ss_subsystems_manage(struct ss_router *router, const struct ss_msu *msu, const struct ss_sccp *sccp,
			  const struct ss_source *from);
void ss_subsystems_test(struct ss_router *router);

/* The rest */
void ss_linksets_review(struct ss_router *router);
void ss_route_alarms_review(struct ss_router *router);
void ss_route_alarms_clear(struct ss_router *router);
void ss_linkset_alarm(struct ss_linkset *set, bool is_raised);
#define SS_ROUTE_STR(router, codes) ss_route_str_buf((char[2 *SS_POINT_CODE_STR_SIZE]){ 0 }, router, codes)
const char *ss_route_str_buf(char *buf, const struct ss_router *router, struct ss_point_codes codes);
void ss_drain_end(void);
void ss_drain_tick(void);
bool ss_drain_leaves(const struct ss_linkset *set);
void ss_routing_vty_init(void);
void ss_gtt_vty_init(void);
