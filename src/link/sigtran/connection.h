/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One connection of an ASP, and the assembly of whole messages from what is read from it. */
#pragma once

#include <netinet/in.h>
#include <netinet/sctp.h>

#include <osmocom/core/hashtable.h>

#include "proto/ss7/decode/xua.h"
#include "link/link.h"
#include "link/peer_address.h"
#include "link/sigtran/account.h"

/* The library encodes into 1,536 octets and does not survive more. */
#define SS_MAX_XUA_LEN 1536
/* What one link over TCP may have read before the others have their turn. */
#define SS_READ_SIZE 8192

enum ss_framing {
	SS_FRAMING_SCTP,
	SS_FRAMING_IPA,
	SS_FRAMING_XUA, /* M3UA over TCP */
};

struct ss_packet {
	uint8_t *data; /* with its IPA header, if it has one */
	size_t len; /* of an over-long message, only as much as shows that it is */
	uint32_t ppid;
	uint16_t stream;
};

struct ss_connection {
	struct ss_link link;
	struct hlist_node by_stream;
	struct llist_head list;
	void *stream; /* libosmo-netif's; NULL once it is gone, until the end of this turn of the main loop */
	bool is_client;
	bool is_sctp;
	bool we_are_asp; /* the peer has acknowledged our ASP Up */
	enum ss_framing framing;
	void (*read_cb)(void), (*connect_cb)(void); /* the library's; the hook knows their types */
	ss_account account; /* 0 until its first message */
	int address_family;
	uint8_t address[16];

	struct {
		struct llist_head list, messages;
		struct ss_queue_use use;
		bool is_blocked; /* the socket is full */
	} out;

	size_t len; /* of the message so far, also past the buffer */
	uint8_t buf[2048] __attribute__((aligned(8)));
};

extern struct llist_head ss_connections;
extern const struct ss_link_kind ss_sigtran_link;

struct ss_connection *ss_connection_find(const void *stream);
struct ss_connection *ss_connection_of(void *stream, bool is_client);
/* NULL for NULL, and unless it is open. */
struct ss_connection *ss_connection_of_link(struct ss_link *link);
struct ss_connection *ss_connection_by_fd(int fd);
bool ss_connection_is_open(const struct ss_connection *c);
void ss_connection_established(struct ss_connection *c, int fd);

void ss_connection_read_sctp(struct ss_connection *c, struct ss_span piece, bool is_last, uint32_t ppid,
			     uint16_t stream);
bool ss_connection_read_stream(struct ss_connection *c, struct ss_span bytes);

union ss_sctp_control {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(struct sctp_sndrcvinfo))];
};

/* An empty piece is the end of the association. */
typedef void (*ss_sctp_piece_cb)(struct ss_connection *c, struct ss_span piece, const struct msghdr *header);
void ss_receive_sctp(struct ss_connection *c, ss_sctp_piece_cb on_piece);

bool ss_send_start(void);
void ss_send_flush(void);
void ss_send_discard(struct ss_connection *c);

/* Each of the three that start something is false if the library is not as expected. */
bool ss_guard_accept_start(void);
bool ss_guard_no_asp_start(void);
struct osmo_ss7_asp;
void ss_guard_note_accepted(struct osmo_ss7_asp *asp);

bool ss_pending_start(void);
ss_account ss_pending_take(void);
void ss_pending_discard(void);

/* Screens a whole message, and delivers it if it passes. */
void ss_route(struct ss_connection *c, struct ss_packet *packet);
/* Gives the library a message that has passed. */
void ss_deliver(struct ss_connection *c, struct ss_packet *packet);
/* Whether a connection that has just been accepted may stay. */
bool ss_route_setup(int fd);
void ss_send(struct ss_connection *c, struct ss_span message, uint16_t stream);
