/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Received messages on their way from freeDiameter's threads to the screening thread. */
#pragma once

#include <stdatomic.h>

#include <urcu/urcu-bp.h>

#include <urcu/rculfhash.h>
#include <urcu/wfcqueue.h>

#include <osmocom/sigscreen/input.h>

struct msg;

/* One thread owns it at a time. */
struct ss_arrived {
	struct cds_lfht_node in_table;
	struct cds_wfcq_node in_queue;
	struct rcu_head rcu;
	atomic_bool handed_on; /* see hand_on() */
	const struct msg *key;
	struct msg *msg; /* NULL unless it is ours to route or free */
	bool is_unmatched; /* an answer that freeDiameter has no request for */
	uint32_t kept_until; /* of an answer whose request had been kept: the last second of its wait */
	unsigned int cost, share;
	uint8_t *bytes;
	struct osmo_sigscreen_input input;
	char peer[];
};

static inline unsigned int ss_places_for(size_t len)
{
	return 1 + len / 1024;
}

/* A descriptor that is readable when there is work, or -1. */
int ss_backlog_init(void);
void ss_backlog_wake(void);
void ss_backlog_finish(void);

/* Takes bytes, which are from malloc(). NULL, and counted, without memory. */
struct ss_arrived *ss_arrived_new(const char *peer, uint8_t *bytes, size_t len);
/* Not its msg. */
void ss_arrived_free(struct ss_arrived *a);

/* Keeps what is known of a message until freeDiameter lets go of it. */
void ss_backlog_expect(struct ss_arrived *a, const struct msg *msg);
struct ss_arrived *ss_backlog_claim(const struct msg *msg);

/* False, and counted, if there is no room. */
bool ss_backlog_push(struct ss_arrived *a);
/* For the screening thread. */
struct ss_arrived *ss_backlog_pop(void);
unsigned int ss_backlog_take_refusals(void);
unsigned int ss_backlog_used(void);
