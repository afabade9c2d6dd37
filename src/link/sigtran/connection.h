/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One connection of an ASP, and the assembly of whole messages from what is read from it. */
#pragma once

#include <netinet/in.h>
#include <netinet/sctp.h>

#include <osmocom/core/hashtable.h>
#include <osmocom/core/msgb.h>

#include "proto/ss7/decode/xua.h"
#include "link/link.h"
#include "link/peer_address.h"
#include "link/account.h"

/* The library encodes into 1,536 octets and does not survive more. */
#define SS_MAX_XUA_LEN 1536
/* What one link over TCP may have read before the others have their turn. */
#define SS_READ_SIZE 8192
#define SS_DATA_STREAM 1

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

/* Where we are the ASP of an M3UA association: see standby.c. */
enum ss_activity {
	SS_NOT_OURS, /* we are the gateway, or the library has not come as far as ASP Active */
	SS_STANDING_BY,
	SS_RETURNING,
	SS_SERVING,
	SS_LEAVING,
	SS_OVERRIDDEN,
};

struct osmo_ss7_asp;
struct ss_server;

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

	/* While it is active or on standby; kept up to date by ss_routing_settle() */
	struct osmo_ss7_asp *asp;
	struct rate_ctr *received;
	struct ss_server **servers;
	unsigned int n_servers;
	bool has_served;

	uint8_t sls; /* for SCCPlite, which has none */
	uint8_t refused_notices; /* a bit for each type of route management that the peer says it does not support */
	bool has_appearance;
	uint32_t appearance; /* the Network Appearance that the peer uses */

	struct {
		enum ss_activity state;
		struct ss_span request; /* the library's ASP Active */
		uint64_t asked_us;
		bool has_asked, is_unanswered;
	} activity;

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
void ss_guard_note_accepted(struct osmo_ss7_asp *asp);

bool ss_watch_start(void);

/* Each is true if it has dealt with the message, which the library is sending or is about to get. */
bool ss_standby_takes_own(struct ss_connection *c, struct ss_span message);
bool ss_standby_takes(struct ss_connection *c, const struct ss_xua *xua);
bool ss_notices_take_error(struct ss_connection *c, const struct ss_xua *xua);
bool ss_standby_accepts_data(const struct ss_connection *c);
void ss_standby_end_turn(void);

/* Screens a whole message, and delivers it if it passes. */
void ss_route(struct ss_connection *c, struct ss_packet *packet);
/* Whether a connection that has just been accepted may stay. */
bool ss_route_setup(int fd);
/* With the framing that the connection needs. */
void ss_put_packet(struct ss_writer *w, const struct ss_connection *c, struct ss_span message);
/* message is M3UA, SUA or, for SCCPlite, SCCP. */
void ss_send(struct ss_connection *c, struct ss_span message, uint16_t stream);
/* The same for a message with its framing, and for a link that is active. */
void ss_send_for(struct ss_connection *c, struct msgb *msg, ss_account account);
void ss_send_error(struct ss_connection *c, struct ss_span offender, uint32_t code);
/* The account of the passed message that the library has. Whoever gets that message, or its answer, takes this. */
extern ss_account ss_routing_for;
