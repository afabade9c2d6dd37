/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The seam between us and libosmo-sigtran. Each version of the library has one file that implements it, by defining
 * functions that the library imports and reaching the real ones with SS_REAL(). */
#pragma once

#include <dlfcn.h>

#include <osmocom/sigtran/osmo_ss7.h>

#include "link/sigtran/connection.h"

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
/* Straight into MTP routing. The library frees the primitive's message. */
void ss_hook_transfer(struct osmo_ss7_instance *inst, struct osmo_mtp_prim *prim);

/* Gives the library one whole message. It may close the connection. */
void ss_hook_deliver(struct ss_connection *c, const struct ss_packet *packet);

struct ss_asp {
	struct osmo_ss7_asp *asp;
	struct osmo_ss7_instance *inst;
	const char *name;
	enum osmo_ss7_asp_protocol proto;
	uint32_t inst_id;
	bool has_sccp; /* the instance parses SCCP for its own point code */
};

/* How the library labels what comes over SCCPlite. */
struct ss_sccplite {
	uint32_t opc, dpc;
	bool patches; /* it parses and encodes again, to put those into the addresses */
};

static inline struct ss_sccplite ss_sccplite_of(const struct ss_connection *c, uint32_t routing_key, uint32_t override,
						bool patches)
{
	return (struct ss_sccplite){ c->is_client ? override : routing_key, c->is_client ? routing_key : override,
				     patches };
}

struct ss_route {
	uint32_t pc, mask;
	struct osmo_ss7_as *as; /* NULL for a linkset, and for the STP's own point code */
	unsigned int place; /* of equal routes, only those with the lowest are ever used */
};

typedef void (*ss_route_cb)(void *priv, struct ss_route route);

/* Both are about the ASP's instance. */
void ss_hook_routes(const struct ss_asp *asp, ss_route_cb on_route, void *priv);
unsigned int ss_hook_point_code_width(const struct ss_asp *asp);

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *asp);
bool ss_hook_sccplite(const struct ss_connection *c, const struct ss_asp *asp, struct ss_sccplite *sccplite);
unsigned int ss_hook_count_as(const struct ss_asp *asp);
bool ss_hook_routes_to_sccplite(const struct ss_asp *asp, uint32_t dpc);
int ss_hook_fd(const struct ss_connection *c);
void ss_hook_config_changed(void);
