/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ISUP message formats, Q.763 clauses 1 and 4. */
#include "proto/ss7/decode/isup.h"

#include <string.h>

#include <osmocom/core/bits.h>

#define TEST_CALL 0x0d
#define CONTINUITY_CHECK 0x0c
#define MAX_GROUP 32 /* Q.763 3.43 */

enum parameter {
	END_OF_OPTIONS = 0,
	MEDIUM = 2,
	CALLED = 4,
	SUBSEQUENT = 5,
	CONNECTION = 6,
	FORWARD = 7,
	CATEGORY = 9,
	REQUEST = 14,
	INFORMATION = 15,
	CONTINUITY = 16,
	BACKWARD = 17,
	CAUSE = 18,
	SUPERVISION = 21,
	RANGE = 22,
	MODIFICATION = 23,
	FACILITY = 24,
	USER_SERVICE = 29,
	USER_TO_USER = 32,
	SUSPEND = 34,
	EVENT = 36,
	CIRCUIT_STATE = 38,
	CHARACTERISTIC = 229,
	VALIDATION = 230,
};

enum options {
	OPTIONS,
	NO_OPTIONS,
	EITHER, /* editions differ, so the message shows whether it has the pointer */
};

struct format {
	enum options options;
	uint8_t fixed[5], variable[3]; /* each ends at 0 */
};

/* Any other type has an optional part and nothing else, as Q.763 requires of new ones. A national one may differ. */
static const struct format formats[256] = {
	[SS_ISUP_IAM] = { OPTIONS, { CONNECTION, FORWARD, CATEGORY, MEDIUM }, { CALLED } },
	[SS_ISUP_SAM] = { .variable = { SUBSEQUENT } },
	[SS_ISUP_INR] = { .fixed = { REQUEST } },
	[SS_ISUP_INF] = { .fixed = { INFORMATION } },
	[SS_ISUP_COT] = { NO_OPTIONS, .fixed = { CONTINUITY } },
	[SS_ISUP_ACM] = { .fixed = { BACKWARD } },
	[SS_ISUP_CON] = { .fixed = { BACKWARD } },
	[SS_ISUP_REL] = { .variable = { CAUSE } },
	[SS_ISUP_SUS] = { .fixed = { SUSPEND } },
	[SS_ISUP_RES] = { .fixed = { SUSPEND } },
	[SS_ISUP_CCR] = { .options = NO_OPTIONS },
	[SS_ISUP_RSC] = { .options = NO_OPTIONS },
	[SS_ISUP_BLO] = { .options = NO_OPTIONS },
	[SS_ISUP_UBL] = { .options = NO_OPTIONS },
	[SS_ISUP_BLA] = { .options = NO_OPTIONS },
	[SS_ISUP_UBA] = { .options = NO_OPTIONS },
	[SS_ISUP_GRS] = { NO_OPTIONS, .variable = { RANGE } },
	[SS_ISUP_CGB] = { NO_OPTIONS, { SUPERVISION }, { RANGE } },
	[SS_ISUP_CGU] = { NO_OPTIONS, { SUPERVISION }, { RANGE } },
	[SS_ISUP_CGBA] = { NO_OPTIONS, { SUPERVISION }, { RANGE } },
	[SS_ISUP_CGUA] = { NO_OPTIONS, { SUPERVISION }, { RANGE } },
	[SS_ISUP_CMR] = { .fixed = { MODIFICATION } },
	[SS_ISUP_CMC] = { .fixed = { MODIFICATION } },
	[SS_ISUP_CMRJ] = { .fixed = { MODIFICATION } },
	[SS_ISUP_FAR] = { .fixed = { FACILITY } },
	[SS_ISUP_FAA] = { .fixed = { FACILITY } },
	[SS_ISUP_FRJ] = { OPTIONS, { FACILITY }, { CAUSE } },
	[SS_ISUP_LPA] = { .options = NO_OPTIONS },
	[SS_ISUP_GRA] = { NO_OPTIONS, .variable = { RANGE } },
	[SS_ISUP_CQM] = { NO_OPTIONS, .variable = { RANGE } },
	[SS_ISUP_CQR] = { NO_OPTIONS, .variable = { RANGE, CIRCUIT_STATE } },
	[SS_ISUP_CPG] = { .fixed = { EVENT } },
	[SS_ISUP_USR] = { .variable = { USER_TO_USER } },
	[SS_ISUP_UCIC] = { .options = NO_OPTIONS },
	[SS_ISUP_CFN] = { .variable = { CAUSE } },
	[SS_ISUP_OLM] = { .options = NO_OPTIONS },
	[SS_ISUP_CRG] = { .options = NO_OPTIONS }, /* its format is a national matter */
};

static struct format format_of(uint8_t type, enum ss_variant variant)
{
	struct format format = formats[type];

	if (variant != SS_VARIANT_ANSI)
		return format;
	switch (type) {
	case SS_ISUP_IAM:
		return (struct format){ OPTIONS, { CONNECTION, FORWARD, CATEGORY }, { USER_SERVICE, CALLED } };
	case SS_ISUP_CRM:
		return (struct format){ NO_OPTIONS, .fixed = { CONNECTION } };
	case SS_ISUP_CVR:
		return (struct format){ .fixed = { VALIDATION, CHARACTERISTIC } };
	case SS_ISUP_CRA:
	case SS_ISUP_CVT:
		return (struct format){ .options = NO_OPTIONS };
	case SS_ISUP_RLC:
	case SS_ISUP_GRS:
	case SS_ISUP_GRA:
	case SS_ISUP_CQM:
	case SS_ISUP_CFN:
	case SS_ISUP_EXM:
		format.options = EITHER;
		return format;
	default:
		return format;
	}
}

const char *ss_isup_name(uint8_t type, enum ss_variant variant)
{
	static const char *const names[256] = {
#define X(name, word, code, help) [code] = #name,
		SS_ISUP_TYPES(X)
#undef X
	};

	return type >= SS_ISUP_CRA && variant != SS_VARIANT_ANSI ? NULL : names[type];
}

struct reader {
	struct ss_span in; /* from the first pointer on */
	ss_isup_visitor visit;
	void *priv;
	struct ss_extents parts;
};

static const char *const cut_short = "ISUP: message is cut short";
static const char *const too_long = "ISUP: a pointer or length leads past the end of the message";

static const char *claim(struct reader *r, size_t start, size_t end)
{
	return ss_extents_add(&r->parts, start, end) ? NULL : "ISUP: overlapping parts";
}

/* Reads the length at *pos and the value after it, and moves past both. */
static const char *read_parameter(const struct reader *r, uint8_t name, size_t *pos)
{
	struct ss_span value;

	if (*pos >= r->in.len || r->in.p[*pos] >= r->in.len - *pos)
		return too_long;
	value = (struct ss_span){ r->in.p + *pos + 1, r->in.p[*pos] };
	*pos += 1 + value.len;
	r->visit(r->priv, name, value);
	return NULL;
}

static const char *read_options(struct reader *r, size_t start)
{
	size_t pos = start;

	if (start >= r->in.len)
		return too_long;
	while (pos < r->in.len) {
		uint8_t name = r->in.p[pos++];

		if (name == END_OF_OPTIONS)
			break;
		SS_TRY(read_parameter(r, name, &pos));
	}
	return claim(r, start, pos);
}

static const char *read_parts(struct reader *r, const struct format *format)
{
	bool has_options = format->options == OPTIONS;
	size_t n = 0;

	while (format->variable[n])
		n++;
	/* Some exchanges leave out a last pointer that would be 0. */
	if (!n && !r->in.len)
		return NULL;
	if (format->options == EITHER)
		has_options = r->in.len && (!n || r->in.p[0] > n);
	if (r->in.len < n + has_options)
		return cut_short;
	claim(r, 0, n + has_options);
	for (size_t i = 0; i < n; i++) {
		size_t start = i + r->in.p[i], pos = start;

		SS_TRY(read_parameter(r, format->variable[i], &pos));
		SS_TRY(claim(r, start, pos));
		if (pos == start + 1)
			return "ISUP: a mandatory parameter is empty";
	}
	return has_options && r->in.p[n] ? read_options(r, n + r->in.p[n]) : NULL;
}

const char *ss_isup_visit(const struct ss_isup *isup, ss_isup_visitor visit, void *priv)
{
	struct format format = format_of(isup->inner_type, isup->variant);
	struct reader r = { .in = isup->body, .visit = visit, .priv = priv };

	for (const uint8_t *name = format.fixed; *name; name++) {
		size_t len = *name == FORWARD || *name == BACKWARD || *name == REQUEST || *name == INFORMATION ? 2 : 1;

		if (r.in.len < len)
			return cut_short;
		visit(priv, *name, ss_span_take(&r.in, len));
	}
	return read_parts(&r, &format);
}

struct notes {
	struct ss_isup *isup;
	unsigned int left; /* of the mandatory parameters, which come first: an optional one cannot stand in for them */
};

static void note(void *priv, uint8_t name, struct ss_span value)
{
	struct notes *notes = priv;
	struct ss_isup *isup = notes->isup;

	if (!notes->left || !value.len)
		return;
	notes->left--;
	if (name == CONNECTION) {
		isup->wants_continuity = value.p[0] & CONTINUITY_CHECK;
	} else if (name == CATEGORY) {
		isup->is_test_call = value.p[0] == TEST_CALL;
	} else if (name == CONTINUITY || name == SUSPEND) {
		isup->indicator = value.p[0] & 1;
	} else if (name == SUPERVISION) {
		isup->indicator = (value.p[0] & 3) == 1;
	} else if (name == RANGE) {
		isup->range = ss_span_take_u8(&value);
		isup->status = value;
	}
}

/* Q.764 2.8.2.3 and 2.9.3.3 have such messages discarded. */
static const char *check_group(const struct ss_isup *isup)
{
	bool selects = isup->inner_type >= SS_ISUP_CGB && isup->inner_type <= SS_ISUP_CGUA;
	unsigned int count = 0;

	for (unsigned int i = 0; i <= isup->range; i++)
		count += !selects || ss_isup_status(isup, i);
	if (count > MAX_GROUP)
		return "ISUP: a group of more than 32 circuits";
	if (isup->range && (selects || isup->inner_type == SS_ISUP_GRA) && isup->status.len <= isup->range / 8)
		return "ISUP: the status is shorter than its range";
	return NULL;
}

/* Once body is set, the CIC and the types are known. */
const char *ss_decode_isup(struct ss_span in, enum ss_variant variant, struct ss_isup *isup)
{
	struct notes notes = { isup, 0 };
	struct format format;

	*isup = (struct ss_isup){ .variant = variant };
	if (in.len < 3)
		return cut_short;
	isup->cic = osmo_load16le(ss_span_take(&in, 2).p) & (variant == SS_VARIANT_ANSI ? 0x3fff : 0xfff);
	isup->type = isup->inner_type = ss_span_take_u8(&in);
	if (isup->type == SS_ISUP_PAM && in.len)
		isup->inner_type = ss_span_take_u8(&in);
	isup->body = in;
	if (isup->inner_type == SS_ISUP_PAM)
		return "ISUP: pass-along message is empty, or carries another";

	format = format_of(isup->inner_type, variant);
	notes.left = strlen((const char *)format.fixed) + strlen((const char *)format.variable);
	/* We cannot tell what is wrong in a format that we do not know. */
	if (ss_isup_name(isup->inner_type, variant))
		SS_TRY(ss_isup_visit(isup, note, &notes));
	SS_TRY(check_group(isup));
	isup->is_read = true;
	return NULL;
}
