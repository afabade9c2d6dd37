/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The seam between us and libosmo-sigtran. Each version of the library has one file that implements it, by defining
 * functions that the library imports and reaching the real ones with SS_REAL(). */
#pragma once

#include <dlfcn.h>
#include <string.h>

#include <osmocom/sigtran/osmo_ss7.h>

#include "link/sigtran/connection.h"
#include "route/route.h"

#define SS_REAL(function) \
	({ \
		static __typeof__(&(function)) real_; \
		if (!real_) \
			real_ = (__typeof__(&(function)))dlsym(RTLD_NEXT, #function); \
		real_; \
	})

enum ss_hook_use {
	SS_TAKEN, /* the library must import it, and get ours */
	SS_FORBIDDEN, /* it must not import it: that would be a way to read past us */
};

struct ss_hook_symbol {
	const char *name;
	enum ss_hook_use use;
};

/* It ends in a row without a name. */
extern const struct ss_hook_symbol ss_hook_symbols[];

/* NULL, or why the library could route without us. */
const char *ss_hook_verify(void);
/* A stream is the library's if its callbacks are. */
bool ss_hook_is_library(const void *callback);
/* Once the libraries have installed their commands. False if those are not as expected. */
bool ss_hook_start(void);
/* Once the connection has its ASP, and before anything is read. */
void ss_hook_take_framing(struct ss_connection *c);

struct osmo_mtp_prim;
/* To the library's own SCCP. The library frees the primitive's message. */
void ss_hook_transfer(struct osmo_ss7_instance *inst, struct osmo_mtp_prim *prim);

/* Gives the library one whole message. It may close the connection. */
void ss_hook_deliver(struct ss_connection *c, const struct ss_packet *packet);

struct ss_asp {
	struct osmo_ss7_asp *asp;
	struct osmo_ss7_instance *inst;
	const char *name;
	enum osmo_ss7_asp_protocol proto;
	uint32_t inst_id;
};

/* How the library names an AS that a peer has registered. Its routing context follows. */
#define SS_REGISTERED_AS "as-rkm-"

/* What the configuration says of an AS. A point code that it lacks is SS_NO_PC. */
struct ss_as {
	enum osmo_ss7_asp_protocol proto;
	uint32_t context, key;
	bool is_round_robin;
	/* SCCPlite's labels */
	uint32_t override_opc, override_dpc;
	bool patches; /* they also go into the addresses */
};

/* `as` is NULL for a linkset of the library's own. */
typedef void (*ss_route_cb)(void *priv, struct ss_given_route route, const struct osmo_ss7_as *as);

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *asp);
void ss_hook_as(struct osmo_ss7_instance *inst, const struct osmo_ss7_as *as, const char *name, struct ss_as *facts);
void ss_hook_point(struct osmo_ss7_instance *inst, struct ss_signalling_point *point);
bool ss_hook_has_sccp(struct osmo_ss7_instance *inst);
void ss_hook_routes(struct osmo_ss7_instance *inst, ss_route_cb on_route, void *priv);
int ss_hook_fd(const struct ss_connection *c);
void ss_hook_config_changed(void);

/* The library waits for a read to fail, but the kernel reports an abort only once, and a send may have taken that. */
static inline bool ss_hook_is_loss(struct ss_span piece, const struct msghdr *header)
{
	struct sctp_assoc_change change = { 0 };

	if (!header || !(header->msg_flags & MSG_NOTIFICATION))
		return false;
	memcpy(&change, piece.p, OSMO_MIN(piece.len, sizeof(change)));
	return change.sac_type == SCTP_ASSOC_CHANGE && change.sac_state == SCTP_COMM_LOST;
}
