/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The choice of the next hop, and what neighbours are told of it: Q.704's routing and route management, for any kind of
 * link. There is one router for each cs7 instance. The `routing` node is about the first. */
#pragma once

#include "link/account.h"
#include "link/link.h"
#include "proto/ss7/decode/management.h"
#include "route/plan/plan.h"

#define SS_MAX_LINKS 16
#define SS_NUM_SLS 256

struct ss_msu {
	struct ss_label label;
	struct ss_span user_part;
};

/* Route management, in M3UA's terms: DUNA, DAVA, DRST, DAUD, SCON or DUPU. */
struct ss_notice {
	enum ss_management_type type;
	const struct ss_affected *blocks;
	unsigned int n;
	bool has_detail;
	uint32_t detail; /* SCON's level; DUPU's cause and user, in 16 bits each */
};

enum ss_linkset_state {
	SS_LINKSET_DOWN,
	SS_LINKSET_PENDING, /* it may recover in a moment, so messages wait for it */
	SS_LINKSET_STANDBY, /* it is inactive only by our own choice */
	SS_LINKSET_ACTIVE,
};

enum ss_sharing_mode {
	SS_BY_SLS,
	SS_IN_TURN,
	SS_TO_ALL,
};

struct ss_linkset;
struct ss_router;

/* Neither may block, or change the state of a link. */
struct ss_linkset_kind {
	/* It counts the message's fate, now or when it has left. */
	void (*send)(struct ss_linkset *set, struct ss_link *link, const struct ss_msu *msu, ss_account account);
	void (*tell)(struct ss_linkset *set, struct ss_link *link, const struct ss_notice *notice);
};

/* What a kind of link says of a linkset. */
struct ss_linkset_status {
	enum ss_linkset_state state;
	enum ss_sharing_mode mode;
	uint32_t adjacent; /* the neighbour's own point code, if it is known; or SS_NO_PC */
	size_t max_len; /* of a user part */
	bool only_sccp;
	bool is_trusted;
	bool can_stand_by; /* we choose whether it is active */
	bool is_overridden; /* its gateway uses another ASP, and we are the spare */
	bool is_leaving; /* we have asked to go inactive, and have no answer yet */
	struct ss_link *last_resort; /* an inactive link that may still be tried; or NULL */
	struct ss_link *links[SS_MAX_LINKS]; /* the active ones; NULL for a gap */
};

/* The links to one neighbour: an AS, for example. A kind embeds it in its own structure. */
struct ss_linkset {
	const struct ss_linkset_kind *kind;
	const char *name;
	struct ss_router *router;
	uint32_t id; /* never 0, and never used again */
	struct ss_linkset_status is;

	/* The router's own */
	struct llist_head list;
	struct hlist_node by_id;
	uint64_t link_ids[SS_MAX_LINKS];
	uint32_t active, untold; /* a bit for each link; those that have yet to hear what we can reach */
	uint8_t by_sls[SS_NUM_SLS];
	uint8_t turn;
	bool is_backup; /* for some destination */
	uint64_t stays_until_us; /* active, though we can deliver nothing */
	bool is_mate; /* while draining: it backs up both sides */
	uint64_t traffic_us; /* of its latest message */
	bool is_silent, can_deliver, told_withdrawn, has_been_active, has_alarm;
	unsigned int n_splits; /* of destinations, by its reports */
	struct ss_bucket answers, work;
	struct ss_congestion {
		struct ss_affected block;
		uint64_t until_us;
		bool has_level;
		uint8_t level;
	} congested[4];
	struct llist_head waiting;
	struct ss_queue_use waiting_use;
};

struct ss_given_route {
	struct ss_point_codes codes;
	struct ss_linkset *via;
	unsigned int priority;
	bool is_implied; /* by a routing key; a configured route through that linkset replaces it */
};

struct ss_signalling_point {
	uint32_t pcs[2]; /* its own; SS_NO_PC for none */
	struct ss_point_code_format format;
	uint8_t ni;
};

/* Where a message or a notice comes from. All may be 0, for one of our own. */
struct ss_source {
	struct ss_linkset *set;
	struct ss_link *link;
	ss_account account;
	enum ss_variant variant; /* as which it was judged */
	/* The router's own */
	uint64_t waiting_since_us; /* 0 unless it has waited */
	bool cannot_wait;
};

/* For the program. A turn of the loop ends with ss_routing_end_turn(), which sends what there is to tell. */
void ss_routing_init(void *ctx);
void ss_routing_start(void);
void ss_routing_follow_policy(void);
void ss_routing_end_turn(void);
void ss_routing_stop(void);
/* Whether the `routing` node in force names that linkset. */
bool ss_routing_names(const char *linkset);
/* NULL; or, for this turn of the loop, which point codes a title leads to and no route does. */
const char *ss_routing_dead_ends(void);

/* For a kind of link. One that cannot report a change at once sets this, and the router calls it before it next acts.
 */
extern void (*ss_routing_refresh)(void);
void ss_routing_settle(void);
struct ss_router *ss_router_of(unsigned int instance);
/* The routes are those of its own configuration, and those that peers have registered. */
void ss_router_describe(struct ss_router *router, const struct ss_signalling_point *point,
			const struct ss_given_route *routes, unsigned int n_routes);
const struct ss_signalling_point *ss_router_point(const struct ss_router *router);
void ss_linkset_add(struct ss_router *router, struct ss_linkset *set);
void ss_linkset_update(struct ss_linkset *set, const struct ss_linkset_status *status);
void ss_linkset_remove(struct ss_linkset *set);
struct ss_linkset *ss_linkset_by_id(uint32_t id);
/* Whether one that can stand by should be active. */
bool ss_linkset_is_wanted(const struct ss_linkset *set);
/* Changes whenever that may have. */
extern unsigned int ss_routing_revision;

bool ss_router_is_local(const struct ss_router *router, uint32_t pc);
/* Whether a message for our own point code is one to translate, or is SCCP management about translation's targets. */
bool ss_router_translates(const struct ss_router *router, const struct ss_msu *msu, enum ss_variant variant);
/* A linkset that such a message might take; or NULL. */
const struct ss_linkset *ss_router_next_hop(const struct ss_router *router, uint32_t dpc);
/* For what has been screened. The first accounts for the message. */
void ss_route_transfer(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from);
void ss_route_notice(const struct ss_notice *notice, const struct ss_source *from);

/* Turns the neighbours away. With `is_brief`, for a daemon that is about to end. */
void ss_drain_start(bool is_brief);
/* NULL once it is safe to stop; or else what remains. Valid for this turn of the loop. */
const char *ss_drain_remainder(void);
