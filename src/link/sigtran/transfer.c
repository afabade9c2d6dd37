/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The router's messages, as M3UA DATA or as SCCPlite. */
#include "link/sigtran/servers.h"
#include "proto/ss7/encode/encode.h"

#define MOST_ADDED 48 /* header, network appearance, routing context, label and padding */

static void count(struct rate_ctr *total, struct rate_ctr *by_sls, uint8_t sls)
{
	if (total)
		total->current++;
	if (by_sls)
		by_sls[sls & 15].current++;
}

void ss_server_count_received(const struct ss_server *server, uint8_t sls)
{
	count(server->received, server->received_by_sls, sls);
}

static void put_data(struct ss_writer *w, const struct ss_server *server, const struct ss_connection *c,
		     const struct ss_msu *msu)
{
	ss_encode_xua_open(w, SS_XUA_TRANSFER, SS_M3UA_DATA);
	if (c->has_appearance)
		ss_encode_xua_u32(w, SS_M3UA_NETWORK_APPEARANCE, c->appearance);
	if (server->facts.context)
		ss_encode_xua_u32(w, SS_XUA_ROUTING_CONTEXT, server->facts.context);
	ss_encode_protocol_data(w, &msu->label, msu->user_part);
	ss_encode_xua_close(w);
}

static void send_msu(struct ss_linkset *set, struct ss_link *link, const struct ss_msu *msu, ss_account account)
{
	const struct ss_server *server = container_of(set, struct ss_server, set);
	struct ss_connection *c = container_of(link, struct ss_connection, link);
	struct msgb *msg = msgb_alloc(msu->user_part.len + MOST_ADDED, "routed");
	struct ss_writer w;

	OSMO_ASSERT(msg);
	w = (struct ss_writer){ .buf = msgb_data(msg), .size = msgb_tailroom(msg) };
	if (c->framing == SS_FRAMING_IPA)
		ss_put_packet(&w, c, msu->user_part);
	else
		put_data(&w, server, c, msu);
	msgb_put(msg, w.len);
	/* A broadcast counts once. */
	if (set->is.mode != SS_TO_ALL || !set->active || link == set->is.links[__builtin_ctz(set->active)])
		count(server->sent, server->sent_by_sls, msu->label.sls);
	ss_send_for(c, msg, account);
}

const struct ss_linkset_kind ss_server_kind = { send_msu, ss_server_tell };
