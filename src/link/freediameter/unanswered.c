/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/unanswered.h"

#include <freeDiameter/extension.h>

#include <osmocom/core/stats.h>

#include "link/freediameter/detour.h"
#include "proto/diameter/message.h"
#include "base/hash.h"
#include "service/service.h"

#define PLACES 16384

struct kept {
	struct ss_entry entry;
	unsigned int cost;
	uint64_t key;
	struct msg *request; /* NULL once an answer has it */
};

enum {
	CTR_KEPT,
	CTR_MATCHED,
	CTR_EXPIRED,
	CTR_FULL,
};

static const struct rate_ctr_desc descriptions[] = {
	[CTR_KEPT] = { "request:kept", "Requests kept after an answer that did not use them up" },
	[CTR_MATCHED] = { "request:matched", "Kept requests that got another answer" },
	[CTR_EXPIRED] = { "request:expired", "Kept requests that got no other answer in time" },
	[CTR_FULL] = { "request:full", "Requests that found no room to be kept" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:unanswered", "Unanswered in the relay", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(descriptions),
	descriptions,
};

static struct rate_ctr_group *counters;
static unsigned int used;

static void on_remove(struct ss_table *from, void *entry)
{
	struct kept *kept = entry;

	used -= kept->cost;
	rate_ctr_inc2(counters, kept->request ? CTR_EXPIRED : CTR_MATCHED);
	if (kept->request)
		fd_msg_free(kept->request);
}

static struct ss_table table = {
	.entry_size = sizeof(struct kept), .limit = PLACES, .sweep_period_us = SS_SECOND, .on_remove = on_remove
};

static uint32_t now(void)
{
	return ss_seconds(ss_service_now());
}

/* With the end-to-end id, since a peer that reconnects may be given the same hop-by-hop ids again. */
static uint64_t key_of(const struct ss_arrived *a, uint32_t hop_by_hop, uint32_t end_to_end)
{
	uint64_t ids = ss_hash(diameter_requests(ss_engine_state(g_service.engine))->secret,
			       (uint64_t)hop_by_hop << 32 | end_to_end);

	return ss_hash_bytes(ids, (const uint8_t *)a->peer, strlen(a->peer));
}

static struct msg *request_of(const struct ss_arrived *a)
{
	struct msg *request;

	if (!a->msg || fd_msg_answ_getq(a->msg, &request) || !request)
		return NULL;
	return fd_msg_is_routable(request) ? request : NULL;
}

static struct msg_hdr *header_of(struct msg *msg)
{
	struct msg_hdr *header = NULL;

	fd_msg_hdr(msg, &header);
	return header;
}

/* Takes the request. A series of false answers does not prolong its wait. */
static void keep(const struct ss_arrived *a, struct msg *request)
{
	const struct msg_hdr *header = header_of(request);
	uint64_t key = key_of(a, header_of(a->msg)->msg_hbhid, header->msg_eteid);
	uint32_t expires = a->kept_until ? a->kept_until :
					   now() + diameter_policy(ss_engine_policy(g_service.engine))->answer_timeout;
	unsigned int cost = ss_places_for(header->msg_length);
	struct kept *kept = used + cost <= PLACES ? ss_table_add(&table, key, expires) : NULL;

	rate_ctr_inc2(counters, kept ? CTR_KEPT : CTR_FULL);
	if (!kept) {
		fd_msg_free(request);
		return;
	}
	kept->key = key;
	kept->request = request;
	kept->cost = cost;
	used += cost;
}

void ss_unanswered_keep(struct ss_arrived *stopped)
{
	struct msg *request = request_of(stopped);

	if (request && !fd_msg_answ_detach(stopped->msg))
		keep(stopped, request);
}

/* The request leaves with this answer. To route another, freeDiameter needs only its header and the peer that sent it.
 */
void ss_unanswered_keep_way_back(struct ss_arrived *forwarded)
{
	struct msg *request = request_of(forwarded), *copy;
	DiamId_t source;
	size_t len;

	if (!request || fd_msg_source_get(request, &source, &len) || !source || fd_msg_new(NULL, 0, &copy))
		return;
	*header_of(copy) = *header_of(request);
	header_of(copy)->msg_length = SS_DIAMETER_HEADER_LEN;
	if (fd_msg_source_set(copy, source, len))
		fd_msg_free(copy);
	else
		keep(forwarded, copy);
}

static struct kept *find(uint64_t key)
{
	struct kept *kept;

	ss_table_for_each_hashed (kept, &table, key, now()) {
		if (kept->key == key)
			break;
	}
	return kept;
}

/* The engine would let a message between peers by, unjudged. And rt_busypeers or rt_redirect would send a bare header
 * again. */
static bool can_answer(const struct ss_diameter *d, const struct kept *kept)
{
	bool is_bare = header_of(kept->request)->msg_length == SS_DIAMETER_HEADER_LEN;
	struct ss_span rest = d->avps;
	struct ss_avp avp;

	while (is_bare && ss_avp_take(&rest, &avp)) {
		uint32_t result = avp.id == SS_AVP_RESULT_CODE && avp.data.len == 4 ? ss_load32be(avp.data.p) : 0;

		if (result == ER_DIAMETER_TOO_BUSY || result == ER_DIAMETER_REDIRECT_INDICATION)
			return false;
	}
	return !ss_diameter_is_between_peers(d);
}

void ss_unanswered_match(struct ss_arrived *a)
{
	struct ss_diameter d;
	struct kept *kept;

	ss_decode_diameter((struct ss_span){ a->input.data, a->input.len }, &d);
	kept = find(key_of(a, d.hop_by_hop, d.end_to_end));
	if (!kept || !can_answer(&d, kept)) {
		fd_msg_free(a->msg);
		a->msg = NULL;
		return;
	}
	fd_msg_answ_associate(a->msg, kept->request);
	a->is_unmatched = false;
	a->kept_until = kept->entry.expires;
	kept->request = NULL;
	ss_table_remove(&table, kept);
}

unsigned int ss_unanswered_used(void)
{
	return used;
}

void ss_unanswered_init(void *ctx)
{
	counters = rate_ctr_group_alloc(ctx, &counter_group, 0);
	OSMO_ASSERT(counters);
}

void ss_unanswered_sweep(void)
{
	ss_table_sweep(&table, ss_service_now());
}

void ss_unanswered_finish(void)
{
	struct kept *kept;

	ss_table_for_each (kept, &table, 1)
		ss_table_remove(&table, kept);
	ss_table_release(&table);
}
