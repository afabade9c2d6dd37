/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The few messages that we originate. */
#pragma once

#include "base/writer.h"
#include "proto/ss7/decode/envelope.h"
#include "proto/ss7/decode/tcap.h"

enum ss_dialogue_pdu {
	SS_DIALOGUE_NONE,
	SS_DIALOGUE_REQUEST,
	SS_DIALOGUE_ACCEPT,
	SS_DIALOGUE_ABORT,
};

struct ss_tcap_out {
	enum ss_tcap_type type;
	ss_tid otid, dtid;
	enum ss_dialogue_pdu dialogue;
	struct ss_span oid;
	struct ss_span map_pdu; /* MAP-OPEN and kin, or empty */
	struct ss_span components;
};

void ss_encode_tcap(struct ss_writer *w, const struct ss_tcap_out *tcap);
void ss_encode_tcap_again(struct ss_writer *w, struct ss_span data, const struct ss_tcap *tcap, ss_tid otid,
			  ss_tid dtid, bool is_confirmed);
void ss_encode_component(struct ss_writer *w, enum ss_component_type type, int32_t id, int32_t code,
			 struct ss_span parameter);

struct ss_interrogation {
	ss_tid tid;
	ss_number subject, asker;
	bool by_msisdn, with_paging, in_gprs;
};

/* A whole TCAP BEGIN. */
void ss_encode_interrogation(struct ss_writer *w, const struct ss_interrogation *query);

/* A connectionless message. Of the addresses, only `raw` is used. */
void ss_encode_sccp(struct ss_writer *w, const struct ss_sccp *sccp);
void ss_encode_gt_address(struct ss_writer *w, ss_number gt, enum ss_plan plan, uint8_t ssn);

/* What is to change in an address. */
struct ss_address_edit {
	bool sets_pc;
	uint32_t pc;
	uint8_t ssn; /* 0 to leave it */
	bool routes_on_ssn;
};

/* Copies a message, of which `sccp` is the decoding, to the start of the writer. That overflows if a change cannot be
 * made. */
void ss_edit_sccp(struct ss_writer *w, struct ss_span message, const struct ss_sccp *sccp, enum ss_variant variant,
		  struct ss_address_edit called, struct ss_address_edit calling);

void ss_encode_xua_open(struct ss_writer *w, enum ss_xua_class msg_class, uint8_t type);
void ss_encode_xua_param(struct ss_writer *w, uint16_t tag, struct ss_span value);
void ss_encode_xua_u32(struct ss_writer *w, uint16_t tag, uint32_t value);
void ss_encode_xua_close(struct ss_writer *w);
void ss_encode_protocol_data(struct ss_writer *w, const struct ss_label *label, struct ss_span user_part);

/* In the transport of `request`, with its routing context. */
void ss_encode_like(struct ss_writer *w, const struct ss_envelope *request, enum ss_variant variant,
		    const struct ss_label *label, const struct ss_sccp *sccp);
/* Sends `answer` back the way that `request` came, in the same transport. */
void ss_encode_answer(struct ss_writer *w, const struct ss_envelope *request, enum ss_variant variant,
		      const struct ss_sccp *answer);
