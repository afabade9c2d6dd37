/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/diameter/decode.h"

#include <string.h>

#include <osmocom/core/utils.h>

#define MIN_IMSI_DIGITS 6
#define ULR_FLAG_S6A 2
#define CLR_FLAG_S6A 1
#define MME_UPDATE_PROCEDURE 0
#define SGSN_UPDATE_PROCEDURE 1
#define INITIAL_ATTACH_PROCEDURE 4
#define REDIRECT_INDICATION 3006

/* TS 29.272 7.2.3, and those of TS 29.173 that a node might add. */
static const struct node_avp {
	uint32_t code;
	bool is_number;
	const char *name;
} node_avps[] = {
	{ 1489, true, "SGSN-Number" },	     { 1645, true, "MME-Number-for-MT-SMS" },
	{ 1664, false, "SGs-MME-Identity" }, { 1666, false, "Coupled-Node-Diameter-ID" },
	{ 2402, false, "MME-Name" },	     { 2403, true, "MSC-Number" },
	{ 2408, false, "MME-Realm" },	     { 2409, false, "SGSN-Name" },
	{ 2410, false, "SGSN-Realm" },
};

struct reading {
	struct ss_diameter *d;
	struct ss_span user_name, visited_plmn;
	bool failed, has_result_code, has_other_class;
};

static ss_number read_msisdn(struct ss_span in)
{
	size_t digits = in.len ? 2 * in.len - (in.p[in.len - 1] >> 4 == 0xf) : 0;
	ss_number msisdn = digits <= SS_NUMBER_DIGITS ? ss_number_from_bcd(in.p, digits) : 0;

	return ss_number_is_decimal(msisdn) ? msisdn : 0;
}

static void note_result(struct reading *r, struct ss_span code)
{
	r->failed |= code.len != 4 || ss_load32be(code.p) / 1000 != 2 || r->d->flags & SS_DIAMETER_ERROR;
	r->d->succeeded = !r->failed;
	r->has_other_class |= code.len != 4 || ss_load32be(code.p) / 1000 != 3;
	r->d->is_protocol_error = r->has_result_code && !r->has_other_class;
}

static const struct node_avp *node_avp(ss_avp_id id)
{
	for (size_t i = 0; id >> 32 == SS_VENDOR_3GPP && i < ARRAY_SIZE(node_avps); i++) {
		if (node_avps[i].code == (uint32_t)id)
			return &node_avps[i];
	}
	return NULL;
}

/* Keeps the first, and returns `repeated` at any other. */
static const char *once(struct ss_span *field, struct ss_span data, const char *repeated)
{
	if (field->p)
		return repeated;
	*field = data;
	return NULL;
}

static const char *read_avp(struct reading *r, const struct ss_avp *avp)
{
	struct ss_diameter *d = r->d;

	if (avp->parent == SS_AVP_EXPERIMENTAL_RESULT && avp->id == SS_AVP_EXPERIMENTAL_CODE)
		note_result(r, avp->data);
	if (avp->parent == SS_AVP_SUBSCRIPTION_DATA && avp->id == SS_AVP_MSISDN)
		d->msisdn = read_msisdn(avp->data);
	switch (avp->parent ? 0 : avp->id) {
	case SS_AVP_SESSION_ID:
		return once(&d->session_id, avp->data, NULL);
	case SS_AVP_ORIGIN_HOST:
		return once(&d->origin_host, avp->data, "Origin-Host is repeated");
	case SS_AVP_ORIGIN_REALM:
		return once(&d->origin_realm, avp->data, "Origin-Realm is repeated");
	case SS_AVP_DESTINATION_HOST:
		return once(&d->destination_host, avp->data, NULL);
	case SS_AVP_DESTINATION_REALM:
		return once(&d->destination_realm, avp->data, "Destination-Realm is repeated");
	case SS_AVP_USER_NAME:
		return once(&r->user_name, avp->data, "User-Name is repeated");
	case SS_AVP_VISITED_PLMN:
		return once(&r->visited_plmn, avp->data, "Visited-PLMN-Id is repeated");
	case SS_AVP_USER_ID:
		return ss_diameter_is_s6a(d) && d->command == SS_RSR && !ss_number_from_digits(avp->data) ?
			       "User-Id is not the first digits of an IMSI" :
			       NULL;
	case SS_AVP_ULR_FLAGS:
		d->from_sgsn = avp->data.len == 4 && !(avp->data.p[3] & ULR_FLAG_S6A);
		return NULL;
	case SS_AVP_RESULT_CODE:
		r->has_result_code = true;
		note_result(r, avp->data);
		return NULL;
	default:
		d->names_further_nodes |= !avp->parent && node_avp(avp->id);
		return NULL;
	}
}

static const char *check_request(const struct reading *r)
{
	const struct ss_diameter *d = r->d;

	if (d->flags & SS_DIAMETER_ERROR)
		return "a request has the error flag";
	if (!d->origin_host.len)
		return "Origin-Host is missing";
	if (!d->origin_realm.len)
		return "Origin-Realm is missing";
	/* A receiver that stops there would see another host than we do. */
	if (memchr(d->origin_host.p, 0, d->origin_host.len))
		return "Origin-Host has a zero octet";
	if (!ss_diameter_is_s6a(d))
		return NULL;
	if (!d->destination_realm.len)
		return "Destination-Realm is missing";
	if (!d->imsi && (r->user_name.p || d->command != SS_RSR))
		return r->user_name.p ? "User-Name is not an IMSI" : "User-Name is missing";
	if (!d->visited_plmn && (r->visited_plmn.p || d->command == SS_ULR || d->command == SS_AIR))
		return r->visited_plmn.p ? "Visited-PLMN-Id is not an MCC and an MNC" : "Visited-PLMN-Id is missing";
	return NULL;
}

static const char *read_header(struct ss_span in, struct ss_diameter *d)
{
	if (in.len < SS_DIAMETER_HEADER_LEN)
		return "the Diameter header is cut short";
	if (in.p[0] != 1)
		return "not Diameter version 1";
	d->has_header = true;
	d->flags = in.p[4];
	d->command = ss_load32be(in.p + 4) & 0xffffff;
	d->application = ss_load32be(in.p + 8);
	d->hop_by_hop = ss_load32be(in.p + 12);
	d->end_to_end = ss_load32be(in.p + 16);
	if (ss_diameter_len(in.p) > SS_DIAMETER_MAX_LEN)
		return "a Diameter message of more than " OSMO_STRINGIFY_VAL(SS_DIAMETER_MAX_LEN) " octets";
	if (ss_diameter_len(in.p) != in.len)
		return "the Diameter header's length is not the message's";
	d->avps = (struct ss_span){ in.p + SS_DIAMETER_HEADER_LEN, in.len - SS_DIAMETER_HEADER_LEN };
	return NULL;
}

/* It reads on past a repeated AVP, so that the event still says who sent the message. */
const char *ss_decode_diameter(struct ss_span in, struct ss_diameter *d)
{
	struct reading r = { .d = d };
	const char *first_fault = NULL;
	struct ss_avp_walk walk;
	struct ss_avp avp;

	*d = (struct ss_diameter){ 0 };
	SS_TRY(read_header(in, d));
	ss_avp_walk_start(&walk, d->avps);
	while (ss_avp_walk_next(&walk, &avp)) {
		const char *fault = read_avp(&r, &avp);

		if (!first_fault)
			first_fault = fault;
	}
	d->is_whole = !walk.fault;
	d->imsi = r.user_name.len >= MIN_IMSI_DIGITS ? ss_number_from_digits(r.user_name) : 0;
	d->visited_plmn = ss_read_plmn(r.visited_plmn);
	SS_TRY(walk.fault);
	SS_TRY(first_fault);
	return d->flags & SS_DIAMETER_REQUEST ? check_request(&r) : NULL;
}

/* One that asks to be routed on is more than that. */
bool ss_diameter_is_between_peers(const struct ss_diameter *d)
{
	return d->application == SS_APPLICATION_BASE &&
	       (d->command == SS_CER || d->command == SS_DWR || d->command == SS_DPR) &&
	       !(d->flags & SS_DIAMETER_PROXIABLE && d->destination_realm.p);
}

/* Route-Record is not in RFC 6733 7.2, but freeDiameter and others add it to every answer that they relay. */
static bool may_be_in_relays_error(const struct ss_avp *avp)
{
	switch (avp->id) {
	case SS_AVP_RESULT_CODE:
		return ss_load32be(avp->data.p) != REDIRECT_INDICATION;
	case SS_AVP_SESSION_ID:
	case SS_AVP_ORIGIN_HOST:
	case SS_AVP_ORIGIN_REALM:
	case SS_AVP_ORIGIN_STATE:
	case SS_AVP_ERROR_MESSAGE:
	case SS_AVP_ERROR_REPORTING_HOST:
	case SS_AVP_FAILED_AVP:
	case SS_AVP_EXPERIMENTAL_RESULT:
	case SS_AVP_PROXY_INFO:
	case SS_AVP_ROUTE_RECORD:
		return true;
	default:
		return false;
	}
}

/* The one kind of answer that any node on the way may give. It can say no more than that it could not deliver. */
bool ss_diameter_is_relays_error(const struct ss_diameter *d)
{
	struct ss_span rest = d->avps;
	struct ss_avp avp;

	if (!d->is_protocol_error || !(d->flags & SS_DIAMETER_ERROR) || !d->session_id.p || !d->is_whole)
		return false;
	while (ss_avp_take(&rest, &avp)) {
		if (!may_be_in_relays_error(&avp))
			return false;
	}
	return true;
}

/* Which half of a combined node a CLR is for; both if it does not say. TS 29.272 5.2.1.2 and 7.3.152. */
bool ss_diameter_cancels(const struct ss_diameter *d, bool at_sgsn)
{
	struct ss_span rest = d->avps;
	bool by_type = true, has_flags = false, is_initial = false;
	struct ss_avp avp;

	while (ss_avp_take(&rest, &avp)) {
		uint32_t value = avp.data.len == 4 ? ss_load32be(avp.data.p) : UINT32_MAX;

		if (avp.id == SS_AVP_CLR_FLAGS && value != UINT32_MAX && value & CLR_FLAG_S6A)
			return !at_sgsn;
		has_flags |= avp.id == SS_AVP_CLR_FLAGS;
		is_initial |= avp.id == SS_AVP_CANCELLATION_TYPE && value == INITIAL_ATTACH_PROCEDURE;
		if (avp.id == SS_AVP_CANCELLATION_TYPE &&
		    (value == MME_UPDATE_PROCEDURE || value == SGSN_UPDATE_PROCEDURE))
			by_type = at_sgsn == (value == SGSN_UPDATE_PROCEDURE);
	}
	return has_flags && is_initial ? at_sgsn : by_type;
}

/* `avps` is what is left of the top level. */
bool ss_diameter_next_node(struct ss_span *avps, struct ss_named_node *node)
{
	struct ss_avp avp;

	while (ss_avp_take(avps, &avp)) {
		const struct node_avp *kind = node_avp(avp.id);

		if (!kind)
			continue;
		*node = (struct ss_named_node){ kind->name, kind->is_number ? ss_read_loose_digits(avp.data) : 0,
						avp.data };
		return true;
	}
	return false;
}

/* NULL for a command that is not S6a's. */
const char *ss_diameter_name(const struct ss_diameter *d)
{
	static const char *const names[][2] = {
		{ "ULA", "ULR" }, { "CLA", "CLR" }, { "AIA", "AIR" }, { "IDA", "IDR" },
		{ "DSA", "DSR" }, { "PUA", "PUR" }, { "RSA", "RSR" }, { "NOA", "NOR" },
	};

	return ss_diameter_is_s6a(d) ? names[d->command - SS_ULR][!!(d->flags & SS_DIAMETER_REQUEST)] : NULL;
}
