/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/backlog.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/hash.h"
#include "proto/diameter/message.h"
#include "service/service.h"

/* A message costs one place, and one more for each 1,024 octets. The last quarter is kept for trusted peers. */
#define PLACES 32768
#define PLACES_FOR_OUTSIDE (PLACES / 4 * 3)
#define PLACES_FOR_ONE_PEER (PLACES / 4)
#define SHARES 1024
/* The table has at most one message for each peer's thread. */
#define BUCKETS 256

static struct cds_lfht *expected;
static struct __cds_wfcq_head head;
static struct cds_wfcq_tail tail;
static atomic_uint used, used_by[SHARES], refusals;
static int wake_fd = -1;

int ss_backlog_init(void)
{
	__cds_wfcq_init(&head, &tail);
	expected = cds_lfht_new_flavor(BUCKETS, BUCKETS, BUCKETS, 0, &urcu_bp_flavor, NULL);
	wake_fd = expected ? eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) : -1;
	return wake_fd;
}

void ss_backlog_wake(void)
{
	eventfd_write(wake_fd, 1);
}

void ss_backlog_finish(void)
{
	urcu_bp_barrier();
	cds_lfht_destroy(expected, NULL);
	close(wake_fd);
}

/* liburcu orders these accesses already, but in a way that a race detector cannot see. */
static void hand_on(struct ss_arrived *a)
{
	atomic_store_explicit(&a->handed_on, true, memory_order_release);
}

static struct ss_arrived *take_over(struct ss_arrived *a)
{
	(void)atomic_load_explicit(&a->handed_on, memory_order_acquire);
	return a;
}

struct ss_arrived *ss_arrived_new(const char *peer, uint8_t *bytes, size_t len)
{
	size_t peer_len = peer ? strlen(peer) : 0;
	struct ss_arrived *a = bytes ? calloc(1, sizeof(*a) + peer_len + 1) : NULL;
	uint64_t hash = 0;

	if (!a) {
		free(bytes);
		refusals++;
		return NULL;
	}
	for (size_t i = 0; i < peer_len; i++)
		hash = ss_hash(hash, a->peer[i] = peer[i]);
	a->share = hash % SHARES;
	a->bytes = bytes;
	a->input = (struct osmo_sigscreen_input){ .transport = OSMO_SIGSCREEN_DIAMETER,
						  .data = bytes,
						  .len = len,
						  .asp = peer ? a->peer : NULL,
						  .user = { (uintptr_t)a } };
	return a;
}

static void free_later(struct rcu_head *rcu)
{
	free(take_over(caa_container_of(rcu, struct ss_arrived, rcu)));
}

/* Another thread may still be passing it in the table. */
void ss_arrived_free(struct ss_arrived *a)
{
	used -= a->cost;
	used_by[a->share] -= a->cost;
	free(a->bytes);
	hand_on(a);
	urcu_bp_call_rcu(&a->rcu, free_later);
}

void ss_backlog_expect(struct ss_arrived *a, const struct msg *msg)
{
	a->key = msg;
	hand_on(a);
	urcu_bp_read_lock();
	cds_lfht_add(expected, ss_hash(0, (uintptr_t)msg), &a->in_table);
	urcu_bp_read_unlock();
}

static int has_key(struct cds_lfht_node *node, const void *key)
{
	return take_over(caa_container_of(node, struct ss_arrived, in_table))->key == key;
}

struct ss_arrived *ss_backlog_claim(const struct msg *msg)
{
	struct cds_lfht_iter iter;
	struct cds_lfht_node *node;

	urcu_bp_read_lock();
	cds_lfht_lookup(expected, ss_hash(0, (uintptr_t)msg), has_key, msg, &iter);
	node = cds_lfht_iter_get_node(&iter);
	if (node && cds_lfht_del(expected, node))
		node = NULL;
	urcu_bp_read_unlock();
	return node ? caa_container_of(node, struct ss_arrived, in_table) : NULL;
}

static bool is_trusted(const struct ss_arrived *a)
{
	bool trusted;

	urcu_bp_read_lock();
	trusted = ss_link_of(ss_engine_policy(g_service.engine), &ss_diameter.part, &a->input)->trusted;
	urcu_bp_read_unlock();
	return trusted;
}

bool ss_backlog_push(struct ss_arrived *a)
{
	unsigned int all, own;

	a->cost = ss_places_for(a->input.len);
	all = atomic_fetch_add(&used, a->cost) + a->cost;
	own = atomic_fetch_add(&used_by[a->share], a->cost) + a->cost;
	if (all > PLACES || ((all > PLACES_FOR_OUTSIDE || own > PLACES_FOR_ONE_PEER) && !is_trusted(a))) {
		refusals++;
		return false;
	}
	hand_on(a);
	if (!cds_wfcq_enqueue(&head, &tail, &a->in_queue))
		ss_backlog_wake();
	return true;
}

struct ss_arrived *ss_backlog_pop(void)
{
	struct cds_wfcq_node *node = __cds_wfcq_dequeue_blocking(&head, &tail);

	return node ? take_over(caa_container_of(node, struct ss_arrived, in_queue)) : NULL;
}

unsigned int ss_backlog_take_refusals(void)
{
	return atomic_exchange(&refusals, 0);
}

unsigned int ss_backlog_used(void)
{
	return used;
}
