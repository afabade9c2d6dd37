/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "decode/diameter.h"

#include <string.h>

#include <osmocom/core/utils.h>

#define MIN_IMSI_DIGITS 6
#define ULR_FLAG_S6A 2

struct reading {
	struct ss_diameter *d;
	struct ss_span user_name, visited_plmn;
	bool failed;
};

/* 0 unless it is 1 to 15 decimal digits. */
ss_number ss_diameter_digits(struct ss_span text)
{
	ss_number number = text.len;

	if (text.len > SS_NUMBER_DIGITS)
		return 0;
	for (size_t i = 0; i < text.len; i++) {
		if (text.p[i] < '0' || text.p[i] > '9')
			return 0;
		number |= (uint64_t)(text.p[i] - '0') << (60 - 4 * i);
	}
	return number;
}

/* TS 24.008 10.5.1.13: the MNC's third digit, or a filler, comes before its first two. */
static ss_number read_plmn(struct ss_span in)
{
	uint8_t bcd[3];
	ss_number plmn;

	if (in.len != sizeof(bcd))
		return 0;
	bcd[0] = in.p[0];
	bcd[1] = (in.p[1] & 0xf) | in.p[2] << 4;
	bcd[2] = in.p[2] >> 4 | (in.p[1] & 0xf0);
	plmn = ss_number_from_bcd(bcd, in.p[1] >> 4 == 0xf ? 5 : 6);
	return ss_number_is_decimal(plmn) ? plmn : 0;
}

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
		return ss_diameter_is_s6a(d) && d->command == SS_RSR && !ss_diameter_digits(avp->data) ?
			       "User-Id is not the first digits of an IMSI" :
			       NULL;
	case SS_AVP_ULR_FLAGS:
		d->from_sgsn = avp->data.len == 4 && !(avp->data.p[3] & ULR_FLAG_S6A);
		return NULL;
	case SS_AVP_RESULT_CODE:
		note_result(r, avp->data);
		return NULL;
	default:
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
	d->imsi = r.user_name.len >= MIN_IMSI_DIGITS ? ss_diameter_digits(r.user_name) : 0;
	d->visited_plmn = read_plmn(r.visited_plmn);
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

/* NULL for a command that is not S6a's. */
const char *ss_diameter_name(const struct ss_diameter *d)
{
	static const char *const names[][2] = {
		{ "ULA", "ULR" }, { "CLA", "CLR" }, { "AIA", "AIR" }, { "IDA", "IDR" },
		{ "DSA", "DSR" }, { "PUA", "PUR" }, { "RSA", "RSR" }, { "NOA", "NOR" },
	};

	return ss_diameter_is_s6a(d) ? names[d->command - SS_ULR][!!(d->flags & SS_DIAMETER_REQUEST)] : NULL;
}
