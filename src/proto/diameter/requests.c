/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The hop-by-hop id is no part of a key: a relay gives a request its own, and the answer comes back with that. */
#include "proto/diameter/requests.h"

#include <osmocom/core/utils.h>

#include "base/hash.h"

struct ids_entry {
	struct ss_entry entry;
	ss_ref request;
	uint64_t ids;
};

static void on_remove(struct ss_shared_table *all, void *entry)
{
	struct ss_requests *requests = container_of(all, struct ss_requests, all);
	const struct ss_request *request = entry;

	if (request->by_ids)
		ss_table_remove(&requests->by_ids, ss_table_at(&requests->by_ids, request->by_ids));
}

void ss_requests_init(struct ss_requests *requests, uint64_t secret)
{
	ss_shared_init(&requests->all, sizeof(struct ss_request), 10 * SS_SECOND);
	requests->all.on_remove = on_remove;
	requests->by_ids = (struct ss_table){ .entry_size = sizeof(struct ids_entry), .limit = INT32_MAX };
	requests->secret = secret;
}

void ss_requests_release(struct ss_requests *requests)
{
	ss_shared_release(&requests->all);
	ss_table_release(&requests->by_ids);
}

static uint64_t ids_of(const struct ss_requests *requests, const struct ss_diameter *d, bool trusted)
{
	return ss_hash(ss_hash(requests->secret, d->command << 1 | trusted), d->end_to_end);
}

/* Some relays make their errors with the base protocol's id. */
static bool is_its_application(const struct ss_request *request, const struct ss_diameter *d)
{
	return request->application == d->application ||
	       (d->application == SS_APPLICATION_BASE && d->is_protocol_error && !(d->flags & SS_DIAMETER_REQUEST));
}

static struct ids_entry *find_ids(const struct ss_requests *requests, uint64_t ids)
{
	return ss_table_find(&requests->by_ids, ids, 0, struct ids_entry, ids, ids);
}

struct ss_request *ss_request_find(const struct ss_requests *requests, const struct ss_diameter *d, bool trusted,
				   uint32_t now)
{
	uint64_t ids = ids_of(requests, d, trusted), key = ss_hash_bytes(ids, d->session_id.p, d->session_id.len);
	const struct ids_entry *entry;
	struct ss_request *request;

	ss_table_for_each_hashed (request, &requests->all.table, key, now) {
		if (request->key == key && is_its_application(request, d))
			return request;
	}
	if (d->flags & SS_DIAMETER_REQUEST || d->session_id.p || d->succeeded)
		return NULL;
	entry = find_ids(requests, ids);
	request = entry ? ss_table_at(&requests->all.table, entry->request) : NULL;
	return request && request->shared.entry.expires >= now && is_its_application(request, d) ? request : NULL;
}

static void index_by_ids(struct ss_requests *requests, struct ss_request *request, uint64_t ids)
{
	struct ids_entry *entry = find_ids(requests, ids);

	if (entry)
		((struct ss_request *)ss_table_at(&requests->all.table, entry->request))->by_ids = 0;
	else
		entry = ss_table_add(&requests->by_ids, ids, SS_NEVER);
	if (!entry)
		return;
	entry->ids = ids;
	entry->request = ss_table_ref(&requests->all.table, request);
	request->by_ids = ss_table_ref(&requests->by_ids, entry);
}

struct ss_request *ss_request_add(struct ss_requests *requests, const struct ss_diameter *d, bool trusted,
				  uint64_t account, uint32_t expires)
{
	uint64_t ids = ids_of(requests, d, trusted), key = ss_hash_bytes(ids, d->session_id.p, d->session_id.len);
	struct ss_request *request = ss_shared_add(&requests->all, account, key, expires);

	if (!request)
		return NULL;
	request->key = key;
	request->application = d->application;
	request->hop_by_hop = d->hop_by_hop;
	request->trusted = trusted;
	request->answers_due = 1;
	index_by_ids(requests, request, ids);
	return request;
}
