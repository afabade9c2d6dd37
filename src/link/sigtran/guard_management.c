/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parameters whose size the library takes on trust, and messages that manage a link. */
#include <string.h>

#include <osmocom/gsm/protocol/ipaccess.h>
#include <osmocom/sigtran/protocol/m3ua.h>
#include <osmocom/sigtran/protocol/sua.h>

#include "link/sigtran/guard.h"

/* The library answers or relays these in 1,536 octets, with additions of its own. */
#define MAX_MANAGEMENT_LEN 1024
#define MAX_ROUTING_CONTEXTS 64
#define MAX_IDENTITY_REQUEST_LEN 33

static bool is_one_word(uint16_t tag)
{
	static const uint16_t tags[] = {
		M3UA_IEI_TRAF_MODE_TYP, M3UA_IEI_ERR_CODE,    M3UA_IEI_STATUS,	   M3UA_IEI_ASP_ID,
		M3UA_IEI_CORR_ID,	M3UA_IEI_NET_APPEAR,  M3UA_IEI_USER_CAUSE, M3UA_IEI_CONG_IND,
		M3UA_IEI_CONC_DEST,	M3UA_IEI_LOC_RKEY_ID, M3UA_IEI_DEST_PC,	   M3UA_IEI_REG_STATUS,
		M3UA_IEI_DEREG_STATUS,	SUA_IEI_S7_HOP_CTR,   SUA_IEI_SRC_REF,	   SUA_IEI_DEST_REF,
		SUA_IEI_CAUSE,		SUA_IEI_SEQ_NR,	      SUA_IEI_RX_SEQ_NR,   SUA_IEI_CREDIT,
		SUA_IEI_USER_CAUSE,	SUA_IEI_SMI,	      SUA_IEI_IMPORTANCE,  SUA_IEI_MSG_PRIO,
		SUA_IEI_PROTO_CLASS,	SUA_IEI_SEQ_CTRL,     SUA_IEI_CONG_LEVEL,  SUA_IEI_SSN,
	};

	for (size_t i = 0; i < ARRAY_SIZE(tags); i++) {
		if (tags[i] == tag)
			return true;
	}
	return false;
}

/* In a DUNA or DAVA, a wider one stands for every point code. */
static const char *check_affected(const struct ss_xua *xua, struct ss_span list)
{
	for (size_t pos = 0; pos < list.len && !ss_is_about_availability(xua); pos += 4) {
		if (list.p[pos] > SS_MAX_WILD_BITS)
			return "xUA: affected point code's mask is above 24 bits";
	}
	return NULL;
}

static const char *check_size(const struct ss_xua *xua, const struct ss_xua_param *param)
{
	size_t len = param->value.len;

	if (param->tag == M3UA_IEI_PROT_DATA)
		return NULL;
	if (param->tag != M3UA_IEI_ROUTE_CTX && param->tag != M3UA_IEI_AFFECTED_PC)
		return len != 4 && is_one_word(param->tag) ? "xUA: parameter is not 4 octets" : NULL;
	if (!len || len % 4)
		return "xUA: list is empty or not of 4-octet entries";
	if (param->tag == M3UA_IEI_AFFECTED_PC)
		return check_affected(xua, param->value);
	return len / 4 > MAX_ROUTING_CONTEXTS ? "xUA: more than 64 routing contexts" : NULL;
}

const char *ss_guard_parameters(const struct ss_xua *xua)
{
	for (unsigned int i = 0; i < xua->n_params; i++) {
		const struct ss_xua_param *param = &xua->params[i];
		struct ss_xua inner;

		SS_TRY(check_size(xua, param));
		if (param->tag != M3UA_IEI_ROUT_KEY && param->tag != M3UA_IEI_REG_RESULT &&
		    param->tag != M3UA_IEI_DEREG_RESULT)
			continue;
		inner.msg_class = xua->msg_class;
		SS_TRY(ss_decode_xua_params(param->value, &inner));
		for (unsigned int j = 0; j < inner.n_params; j++)
			SS_TRY(check_size(xua, &inner.params[j]));
	}
	return NULL;
}

/* A header, then each parameter's name and its value in hex. */
size_t ss_guard_dump_len(const struct ss_xua *xua)
{
	size_t len = 96;

	for (unsigned int i = 0; i < xua->n_params; i++)
		len += 56 + 2 * xua->params[i].value.len;
	return len;
}

/* The library logs the text as it is, and in a notification reads on to a NUL that need not be there. */
void ss_guard_tame_info_string(struct ss_packet *packet, const struct ss_xua *xua)
{
	const struct ss_span *info = ss_xua_is_traffic(xua->msg_class) ? NULL : ss_xua_find(xua, M3UA_IEI_INFO_STRING);
	uint8_t *text;

	if (!info)
		return;
	text = packet->data + (info->p - packet->data);
	for (size_t i = 0; i < info->len; i++) {
		if (text[i] && (text[i] < ' ' || text[i] == 0x7f))
			text[i] = '?';
	}
	if (xua->msg_class != SS_XUA_MANAGEMENT)
		return;
	if (info->len)
		text[info->len - 1] = '\0';
	else
		memset(text - 4, 0xff, 2); /* a tag that it ignores */
}

const char *ss_guard_management(const struct ss_xua *xua, const struct ss_packet *packet)
{
	if (xua->msg_class != SS_XUA_ASP_STATE && packet->len > MAX_MANAGEMENT_LEN)
		return "xUA: management message of more than 1024 octets";
	if (xua->msg_class == SS_XUA_MANAGEMENT && xua->type == M3UA_MGMT_ERR && ss_guard_dump_len(xua) >= SS_DUMP_SIZE)
		return "xUA: error message is too long for the library's log";
	if (xua->msg_class == SS_XUA_SNM && !ss_xua_find(xua, M3UA_IEI_AFFECTED_PC))
		return "xUA: network management without an affected point code";
	return NULL;
}

static const char *check_identities(struct ss_span in)
{
	while (in.len >= 3) {
		size_t len = ss_load16be(ss_span_take(&in, 2).p);
		struct ss_span item;

		if (!len || len > UINT8_MAX || len > in.len)
			return "IPA: identity's length does not fit the message";
		item = ss_span_take(&in, len);
		for (size_t i = 1; item.p[0] == IPAC_IDTAG_UNITNAME && i < item.len; i++) {
			if (item.p[i] && item.p[i] < ' ')
				return "IPA: unit name has a control character";
		}
	}
	return NULL;
}

/* message follows the IPA header. */
const char *ss_guard_ipa_control(struct ss_span message)
{
	if (!message.len || message.len > MAX_MANAGEMENT_LEN)
		return "IPA: control message is not 1 to 1024 octets";
	switch (ss_span_take_u8(&message)) {
	case IPAC_MSGT_PING:
	case IPAC_MSGT_PONG:
	case IPAC_MSGT_ID_ACK:
		return NULL;
	case IPAC_MSGT_ID_GET:
		return message.len > MAX_IDENTITY_REQUEST_LEN ? "IPA: identity request for more than 16 items" : NULL;
	case IPAC_MSGT_ID_RESP:
		return check_identities(message);
	default:
		return "IPA: unknown control message";
	}
}
