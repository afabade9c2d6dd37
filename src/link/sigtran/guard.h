/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Refuses what libosmo-sigtran would not survive, or would route differently from how we judge it. This holds for
 * every link, and in every mode. */
#pragma once

#include "proto/ss7/decode/envelope.h"
#include "link/sigtran/servers.h"
#include "link/sigtran/stp.h"

/* The longest SCCP message that fits the library's SCCPlite buffers. */
#define SS_MAX_SCCPLITE_LEN 1197

struct ss_refusal {
	const char *cause; /* NULL if the message may go on */
	enum ss_stp_counter counter;
	uint32_t xua_error; /* to tell the peer, if not 0 */
};

#define SS_ACCEPTED ((struct ss_refusal){ 0 })
#define SS_REFUSED(why, cause, error) ((struct ss_refusal){ cause, SS_CTR_GUARD_##why, error })

/* input describes the packet. For data that may go on, `server` is set. The point codes are filled in for SCCPlite. */
struct ss_refusal ss_guard_xua(const struct ss_asp *asp, struct ss_connection *c, const struct ss_packet *packet,
			       const struct osmo_sigscreen_input *input, struct ss_server **server);
struct ss_refusal ss_guard_sccplite(const struct ss_asp *asp, const struct ss_connection *c,
				    struct osmo_sigscreen_input *input, struct ss_server **server);

/* Whether the library's own SCCP gets it, which the instance has for SUA. */
bool ss_is_for_library(struct osmo_ss7_instance *inst, const struct ss_router *router, const struct ss_msu *msu);
const char *ss_guard_parameters(const struct ss_xua *xua);
const char *ss_guard_management(const struct ss_xua *xua, const struct ss_packet *packet);
void ss_guard_tame_info_string(struct ss_packet *packet, const struct ss_xua *xua);
const char *ss_guard_ipa_control(struct ss_span message);
size_t ss_guard_dump_len(const struct ss_xua *xua);

/* The library describes some messages in a buffer of this size, without looking. */
#define SS_DUMP_SIZE 1024
