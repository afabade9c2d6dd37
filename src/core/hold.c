/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdlib.h>
#include <string.h>

#include "core/engine_private.h"
#include "base/hash.h"

#define MAX_BYTES (64UL << 20)
#define MAX_IN_ONE_EXCHANGE 32
/* So that many running out of time together do not stall the routing. */
#define MAX_RESUMED_AT_ONCE 1024

struct watch {
	struct hlist_node node;
	struct ss_waiter *waiter;
};

/* Hashed by its order. */
struct ss_waiter {
	struct ss_shared_entry shared;
	const struct ss_protocol *protocol;
	uint64_t order;
	bool is_queued; /* behind another */
	struct ss_progress progress;
	struct llist_head ready;
	struct watch watches[SS_MAX_TOPICS];
	unsigned int n_inputs;
	struct ss_held *inputs[SS_MAX_PIECES];
};

struct ss_held *ss_held_copy(const struct osmo_sigscreen_input *input)
{
	size_t name_size = input->asp ? strlen(input->asp) + 1 : 0;
	struct ss_held *held = malloc(sizeof(*held) + input->len + name_size);

	if (!held)
		return NULL;
	held->input = *input;
	held->input.data = memcpy(held->copy, input->data, input->len);
	if (input->asp)
		held->input.asp = memcpy(held->copy + input->len, input->asp, name_size);
	return held;
}

const uint64_t *ss_hold_counters(const struct osmo_sigscreen *engine)
{
	return engine->holds.counters;
}

bool ss_holds_are_ready(const struct osmo_sigscreen *engine)
{
	return !llist_empty(&engine->holds.ready);
}

uint64_t ss_topic_hash(const struct ss_state *state, const struct ss_topic *topic)
{
	return ss_hash(ss_hash(ss_hash(state->secret + topic->kind, topic->words[0]), topic->words[1]),
		       topic->words[2]);
}

/* Topics past the limit are caught up with when the time is over. */
void ss_watch(const struct ss_state *state, struct ss_progress *p, const struct ss_topic *topic)
{
	uint64_t hash = ss_topic_hash(state, topic);

	for (unsigned int i = 0; i < p->n_topics; i++) {
		if (p->topics[i] == hash)
			return;
	}
	if (p->n_topics < SS_MAX_TOPICS)
		p->topics[p->n_topics++] = hash;
}

/* False if the time is over. */
bool ss_wait(const struct ss_state *state, struct ss_progress *p, uint64_t until_us)
{
	p->until_us = until_us;
	return !p->is_final && state->now_us < until_us;
}

/* Among the findings of rules with that flag, or without it. */
enum osmo_sigscreen_action ss_strictest(const struct osmo_sigscreen_verdict *verdict, unsigned int flag, bool with_it)
{
	enum osmo_sigscreen_action action = OSMO_SIGSCREEN_PASS;

	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		if (!!(verdict->findings[i].flags & flag) == with_it)
			action = OSMO_MAX(action, verdict->findings[i].action);
	}
	return action;
}

static void make_ready(struct ss_holds *holds, struct ss_waiter *w)
{
	if (llist_empty(&w->ready))
		llist_add_tail(&w->ready, &holds->ready);
}

/* The oldest with that order, and how many there are. */
static struct ss_waiter *first_of(const struct ss_state *state, uint64_t order, const struct ss_waiter *but,
				  unsigned int *n)
{
	struct ss_waiter *w, *first = NULL;

	*n = 0;
	ss_table_for_each_hashed (w, &state->waiters.table, order, 0) {
		if (w->order != order || w == but)
			continue;
		++*n;
		if (!first || w->progress.id < first->progress.id)
			first = w;
	}
	return first;
}

static void unwatch(struct ss_waiter *w)
{
	for (int i = 0; i < SS_MAX_TOPICS; i++)
		hash_del(&w->watches[i].node);
}

static void settle(struct ss_holds *holds, struct ss_waiter *w)
{
	unwatch(w);
	for (unsigned int i = 0; i < w->progress.n_topics; i++) {
		w->watches[i].waiter = w;
		hash_add(holds->by_topic, &w->watches[i].node, w->progress.topics[i]);
	}
	holds->next_us = OSMO_MIN(holds->next_us, w->progress.until_us);
}

static void drop_inputs(struct ss_holds *holds, struct ss_waiter *w)
{
	while (w->n_inputs) {
		holds->bytes -= w->inputs[--w->n_inputs]->input.len;
		free(w->inputs[w->n_inputs]);
	}
}

static void screen_again(struct osmo_sigscreen *engine, struct ss_waiter *w,
			 const struct osmo_sigscreen_input *const *inputs, unsigned int n)
{
	engine->holds.resuming = w;
	if (w->protocol->resume)
		w->protocol->resume(engine, inputs, n);
	else
		w->protocol->screen(engine, inputs[0], NULL);
}

/* Leaves it without inputs if it got its verdict. */
static void resume(struct osmo_sigscreen *engine, struct ss_waiter *w)
{
	const struct osmo_sigscreen_input *inputs[SS_MAX_PIECES] = { 0 };
	struct ss_holds *holds = &engine->holds;

	llist_del_init(&w->ready);
	for (unsigned int i = 0; i < w->n_inputs; i++)
		inputs[i] = &w->inputs[i]->input;
	screen_again(engine, w, inputs, w->n_inputs);
	if (holds->resuming)
		drop_inputs(holds, w);
	holds->resuming = NULL;
}

/* The table is removing it. If it has no verdict yet, its sender has used its share. */
static void on_remove(struct ss_shared_table *table, void *entry)
{
	struct osmo_sigscreen *engine = container_of(table, struct osmo_sigscreen, state.waiters);
	struct ss_waiter *w = entry, *next;
	unsigned int n;

	if (w->n_inputs) {
		engine->holds.counters[SS_HELD_CUT_SHORT]++;
		w->progress.is_final = true;
		resume(engine, w);
	}
	unwatch(w);
	llist_del(&w->ready);
	next = first_of(&engine->state, w->order, w, &n);
	if (next && next->is_queued) {
		next->is_queued = false;
		next->progress.started_us = engine->state.now_us;
		make_ready(&engine->holds, next);
	}
}

void ss_holds_init(struct osmo_sigscreen *engine)
{
	INIT_LLIST_HEAD(&engine->holds.ready);
	ss_shared_init(&engine->state.waiters, sizeof(struct ss_waiter), 0);
	engine->state.waiters.on_remove = on_remove;
}

void ss_holds_release(struct osmo_sigscreen *engine)
{
	struct ss_waiter *w;

	ss_table_for_each (w, &engine->state.waiters.table, 0)
		drop_inputs(&engine->holds, w);
	ss_shared_release(&engine->state.waiters);
}

static uint64_t order_of(const struct ss_message *m)
{
	return m->protocol->order ? m->protocol->order(m) : 0;
}

static struct ss_waiter *keep(struct osmo_sigscreen *engine, uint64_t account, uint64_t order,
			      const struct ss_progress *p, const struct osmo_sigscreen_input *const *inputs,
			      unsigned int n_inputs)
{
	struct ss_held *copies[SS_MAX_PIECES];
	struct ss_holds *holds = &engine->holds;
	struct ss_waiter *w = NULL;
	unsigned int n = 0;

	while (n < n_inputs && holds->bytes < MAX_BYTES && (copies[n] = ss_held_copy(inputs[n])))
		n++;
	if (n == n_inputs)
		w = ss_shared_add(&engine->state.waiters, account, order, SS_NEVER);
	if (!w) {
		while (n)
			free(copies[--n]);
		return NULL;
	}
	for (; w->n_inputs < n; w->n_inputs++) {
		w->inputs[w->n_inputs] = copies[w->n_inputs];
		holds->bytes += inputs[w->n_inputs]->len;
	}
	w->order = order;
	w->progress = *p;
	INIT_LLIST_HEAD(&w->ready);
	settle(holds, w);
	holds->counters[SS_HELD]++;
	return w;
}

static bool must_wait(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		      struct ss_progress *p)
{
	p->n_topics = 0;
	return ss_ask_store(engine, m, verdict, p) || (m->protocol->check && m->protocol->check(engine, m, verdict, p));
}

bool ss_hold(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
	     const struct osmo_sigscreen_input *const *inputs, unsigned int n_inputs)
{
	struct ss_holds *holds = &engine->holds;
	struct ss_state *state = &engine->state;
	struct ss_waiter *w = holds->resuming;
	uint64_t order = state->waiters.table.used ? order_of(m) : 0;
	unsigned int n_before = 0;
	struct ss_progress p;

	if (w) {
		if (!must_wait(engine, m, verdict, &w->progress))
			return false;
		settle(holds, w);
		holds->resuming = NULL;
		return true;
	}
	p = (struct ss_progress){ ++holds->last_id, state->now_us, state->now_us, .until_us = UINT64_MAX };
	if (order)
		first_of(state, order, NULL, &n_before);
	if (!n_before && !must_wait(engine, m, verdict, &p))
		return false;
	order = order_of(m);
	if (n_before < MAX_IN_ONE_EXCHANGE)
		w = keep(engine, ss_message_account(m), order ? order : ss_hash(state->secret, p.id), &p, inputs,
			 n_inputs);
	if (w) {
		w->protocol = m->protocol;
		/* Making room may have let the one before it go. */
		w->is_queued = first_of(state, w->order, w, &n_before);
		if (!w->is_queued && p.until_us == UINT64_MAX)
			make_ready(holds, w);
		return true;
	}
	holds->counters[SS_HELD_CUT_SHORT]++;
	p.is_final = true;
	/* The search for room may have given others their verdicts, and so freed what this one points to. */
	screen_again(engine, &(struct ss_waiter){ .protocol = m->protocol, .progress = p }, inputs, n_inputs);
	holds->resuming = NULL;
	return true;
}

#define for_each_watcher(watch, holds, hash) \
	hash_for_each_possible ((holds)->by_topic, watch, node, hash) \
		if ((watch)->waiter->progress.topics[(watch) - (watch)->waiter->watches] == (hash))

void ss_hold_wake(struct osmo_sigscreen *engine, const struct ss_topic *topic)
{
	uint64_t hash = ss_topic_hash(&engine->state, topic);
	struct watch *watch;

	for_each_watcher(watch, &engine->holds, hash)
	{
		struct ss_progress *p = &watch->waiter->progress;

		p->asked = 0;
		if (p->is_patient)
			p->started_us = engine->state.now_us;
		make_ready(&engine->holds, watch->waiter);
	}
}

static struct ss_waiter *find_by_id(struct osmo_sigscreen *engine, uint64_t id)
{
	uint64_t hash = ss_topic_hash(&engine->state, &(struct ss_topic){ SS_TOPIC_REPLY, { id } });
	struct watch *watch;

	for_each_watcher(watch, &engine->holds, hash) return watch->waiter;
	return NULL;
}

void ss_hold_expect(struct osmo_sigscreen *engine, uint64_t id)
{
	struct ss_waiter *w = find_by_id(engine, id);

	if (w)
		w->progress.n_replies_due++;
}

void ss_hold_reply(struct osmo_sigscreen *engine, uint64_t id, bool failed)
{
	struct ss_waiter *w = find_by_id(engine, id);

	if (!w || !w->progress.n_replies_due)
		return;
	w->progress.guessing |= failed;
	if (!--w->progress.n_replies_due)
		make_ready(&engine->holds, w);
}

static void find_overdue(struct osmo_sigscreen *engine)
{
	struct ss_holds *holds = &engine->holds;
	struct ss_waiter *w;

	/* Not more often than this, since it looks at them all. */
	holds->next_us = engine->state.now_us + 5 * SS_MILLISECOND;
	ss_table_for_each (w, &engine->state.waiters.table, 0) {
		if (!w->is_queued && w->progress.until_us <= engine->state.now_us)
			make_ready(holds, w);
	}
}

static void run_ready(struct osmo_sigscreen *engine)
{
	struct ss_holds *holds = &engine->holds;

	for (int i = 0; i < MAX_RESUMED_AT_ONCE && !llist_empty(&holds->ready); i++) {
		struct ss_waiter *w = llist_first_entry(&holds->ready, struct ss_waiter, ready);

		resume(engine, w);
		if (!w->n_inputs)
			ss_table_remove(&engine->state.waiters.table, w);
	}
}

void ss_holds_run(struct osmo_sigscreen *engine)
{
	if (!engine->state.waiters.table.used)
		return;
	if (engine->state.now_us >= engine->holds.next_us)
		find_overdue(engine);
	run_ready(engine);
}

void ss_holds_flush(struct osmo_sigscreen *engine)
{
	struct ss_waiter *w;

	ss_table_for_each (w, &engine->state.waiters.table, 0) {
		w->progress.is_final = true;
		if (!w->is_queued)
			make_ready(&engine->holds, w);
	}
	while (!llist_empty(&engine->holds.ready))
		run_ready(engine);
}
