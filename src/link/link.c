/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/link.h"

#include <osmocom/core/hashtable.h>

/* An id's low bits say its kind, which a held message needs even when its link is gone. */
#define MAX_KINDS 8

static const struct ss_link_kind *kinds[MAX_KINDS];
static DEFINE_HASHTABLE(by_id, 8);
static struct osmo_sigscreen *g_engine;
static void (*g_on_state)(struct ss_link *link);

static void give_id(struct ss_link *link)
{
	static uint64_t n_given;
	unsigned int i = 0;

	while (i < MAX_KINDS && kinds[i] && kinds[i] != link->kind)
		i++;
	OSMO_ASSERT(i < MAX_KINDS);
	kinds[i] = link->kind;
	link->id = ++n_given * MAX_KINDS + i;
}

void ss_link_set_state(struct ss_link *link, enum ss_link_state state)
{
	if (state == link->state)
		return;
	if (link->state == SS_LINK_DOWN) {
		give_id(link);
		hash_add(by_id, &link->by_id, link->id);
	} else if (state == SS_LINK_DOWN) {
		hash_del(&link->by_id);
	}
	link->state = state;
	if (g_on_state)
		g_on_state(link);
}

struct ss_link *ss_link_by_id(uint64_t id)
{
	struct ss_link *link;

	hash_for_each_possible (by_id, link, by_id, id) {
		if (link->id == id)
			return link;
	}
	return NULL;
}

bool ss_link_deliver(struct ss_link *link, struct osmo_sigscreen_input *input)
{
	if (!link->id)
		give_id(link);
	input->user[SS_USER_LINK] = link->id;
	return osmo_sigscreen_submit(g_engine, input);
}

void ss_link_verdict(const struct osmo_sigscreen_verdict *verdict)
{
	uint64_t id = verdict->input->user[SS_USER_LINK];
	struct ss_link *link;

	kinds[id % MAX_KINDS]->judged(ss_link_by_id(id), verdict);
	link = verdict->answer.len ? ss_link_by_id(id) : NULL;
	if (link)
		link->kind->take(link, verdict->answer);
}

static void send_own(void *priv, const struct osmo_sigscreen_input *cause, struct ss_span message, bool is_routed)
{
	const struct ss_link_kind *kind = kinds[cause->user[SS_USER_LINK] % MAX_KINDS];
	struct ss_link *link = ss_link_by_id(cause->user[SS_USER_LINK]);

	if (is_routed && kind->route)
		kind->route(cause, message);
	else if (!is_routed && link)
		kind->take(link, message);
}

void ss_links_init(struct osmo_sigscreen *engine, void (*on_state)(struct ss_link *link))
{
	g_engine = engine;
	g_on_state = on_state;
	ss_engine_hooks(engine)->send = send_own;
}
