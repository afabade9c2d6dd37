/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/sigtran/connection.h"

#include <netinet/in.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/netif/stream.h>

#include "proto/ss7/decode/xua.h"
#include "link/sigtran/hook.h"
#include "link/sigtran/stp.h"

/* Over TCP, a longer M3UA length is taken for lost framing, not for a message to skip. */
#define MAX_SKIPPED_LEN (1U << 20)

LLIST_HEAD(ss_connections);
static DEFINE_HASHTABLE(by_stream, 8);

struct ss_connection *ss_connection_find(const void *stream)
{
	struct ss_connection *c;

	hash_for_each_possible (by_stream, c, by_stream, (uintptr_t)stream) {
		if (c->stream == stream)
			return c;
	}
	return NULL;
}

/* The library may close a client's socket at any time, without a word to us. */
bool ss_connection_is_open(const struct ss_connection *c)
{
	return c->link.state != SS_LINK_DOWN && (!c->is_client || osmo_stream_cli_is_connected(c->stream));
}

struct ss_connection *ss_connection_of_link(struct ss_link *link)
{
	struct ss_connection *c = link ? container_of(link, struct ss_connection, link) : NULL;

	return c && ss_connection_is_open(c) ? c : NULL;
}

struct ss_connection *ss_connection_by_fd(int fd)
{
	struct ss_connection *c;

	llist_for_each_entry (c, &ss_connections, list) {
		if (ss_hook_fd(c) == fd)
			return c;
	}
	return NULL;
}

/* The library may free the stream from inside a callback that we are still in. */
static int on_stream_freed(struct ss_connection **watch)
{
	struct ss_connection *c = *watch;

	ss_send_discard(c);
	hash_del(&c->by_stream);
	llist_del(&c->list);
	c->stream = NULL;
	ss_link_set_state(&c->link, SS_LINK_DOWN);
	talloc_steal(OTC_SELECT, c);
	return 0;
}

struct ss_connection *ss_connection_of(void *stream, bool is_client)
{
	struct ss_connection *c = ss_connection_find(stream), **watch;

	if (c)
		return c;
	c = talloc_zero(g_stp.ctx, struct ss_connection);
	watch = talloc(stream, struct ss_connection *);
	OSMO_ASSERT(c && watch);
	c->link.kind = &ss_sigtran_link;
	c->stream = stream;
	c->is_client = is_client;
	INIT_LLIST_HEAD(&c->out.messages);
	hash_add(by_stream, &c->by_stream, (uintptr_t)stream);
	llist_add_tail(&c->list, &ss_connections);
	*watch = c;
	talloc_set_destructor(watch, on_stream_freed);
	return c;
}

void ss_connection_established(struct ss_connection *c, int fd)
{
	int protocol = 0;

	ss_send_discard(c);
	ss_link_set_state(&c->link, SS_LINK_DOWN);
	getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){ sizeof(protocol) });
	c->is_sctp = protocol == IPPROTO_SCTP;
	c->account = 0;
	c->we_are_asp = c->has_served = c->has_appearance = false;
	c->refused_notices = 0;
	c->received = NULL;
	c->activity.state = SS_NOT_OURS;
	c->activity.has_asked = false;
	c->len = 0;
	c->address_family = ss_peer_address(fd, c->address);
	ss_link_set_state(&c->link, SS_LINK_UP);
}

static void append(struct ss_connection *c, struct ss_span bytes)
{
	if (c->len < sizeof(c->buf))
		memcpy(c->buf + c->len, bytes.p, OSMO_MIN(bytes.len, sizeof(c->buf) - c->len));
	c->len += bytes.len;
}

static void complete(struct ss_connection *c, uint32_t ppid, uint16_t stream)
{
	struct ss_packet packet = { c->buf, OSMO_MIN(c->len, sizeof(c->buf)), ppid, stream };

	c->len = 0;
	ss_route(c, &packet);
}

void ss_connection_read_sctp(struct ss_connection *c, struct ss_span piece, bool is_last, uint32_t ppid,
			     uint16_t stream)
{
	append(c, piece);
	if (is_last)
		complete(c, ppid, stream);
}

static size_t header_len(const struct ss_connection *c)
{
	return c->framing == SS_FRAMING_IPA ? SS_IPA_HEADER_LEN : SS_XUA_HEADER_LEN;
}

static size_t message_len(const struct ss_connection *c)
{
	if (c->len < header_len(c))
		return header_len(c);
	return c->framing == SS_FRAMING_IPA ? (size_t)SS_IPA_HEADER_LEN + ss_load16be(c->buf) : ss_load32be(c->buf + 4);
}

/* How many octets complete the header, or the message. */
static size_t wanted_len(const struct ss_connection *c)
{
	return message_len(c) - c->len;
}

/* False if the framing is lost, so that the connection has to close. */
bool ss_connection_read_stream(struct ss_connection *c, struct ss_span bytes)
{
	for (uint64_t id = c->link.id; bytes.len && c->link.state != SS_LINK_DOWN && c->link.id == id;) {
		append(c, ss_span_take(&bytes, OSMO_MIN(bytes.len, wanted_len(c))));
		if (message_len(c) < header_len(c) || message_len(c) > MAX_SKIPPED_LEN) {
			rate_ctr_inc2(g_stp.counters, SS_CTR_GUARD_UNREADABLE);
			LOGP(DSCREEN, LOGL_ERROR,
			     "Closing a connection: an M3UA length of %zu leaves no way to the next message\n",
			     message_len(c));
			c->len = 0;
			return false;
		}
		if (!wanted_len(c))
			complete(c, 0, 1);
	}
	return true;
}
