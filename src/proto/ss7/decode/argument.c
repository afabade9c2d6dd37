/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/argument.h"

#include "proto/ss7/decode/identity.h"
#include "proto/ss7/decode/operation.h"

struct walk {
	struct ss_component *component;
	struct ss_fields *fields;
};

static const char *const misplaced = "identity is repeated or misplaced";

static const char *walk_layout(struct walk *w, const struct ss_element *layout, struct ss_span in);

static const char *add(struct walk *w, enum ss_field_kind kind, uint64_t value)
{
	if (w->fields->len == SS_MAX_FIELDS)
		return "more than 256 identities";
	w->fields->at[w->fields->len++] = (struct ss_field){ kind, value };
	w->component->n_fields++;
	return NULL;
}

static const char *read_value(const struct walk *w, const struct ss_element *e, const struct ss_tlv *tlv,
			      uint64_t *value)
{
	int32_t integer;

	if (tlv->constructed)
		return "identity is constructed";
	switch (e->kind) {
	case SS_F_IMSI:
	case SS_F_TO_IMSI:
	case SS_F_HLR_ID:
		return ss_read_imsi(tlv->value, value);
	case SS_F_REQUEST:
	case SS_F_EVENT:
	case SS_F_NETWORK_INITIATED:
		SS_TRY(ss_ber_integer(tlv, &integer));
		*value = (uint32_t)integer;
		return NULL;
	case SS_F_TO_MOBILE:
	case SS_F_TPDU:
	case SS_F_FORWARDED:
		return NULL;
	case SS_F_PLMN:
		*value = ss_read_plmn((struct ss_span){ tlv->value.p, OSMO_MIN(tlv->value.len, SS_PLMN_LEN) });
		return NULL;
	case SS_F_HOST:
		*value = (uint64_t)(tlv->value.p - w->component->parameter.p) << 32 | tlv->value.len;
		return NULL;
	case SS_F_FURTHER_NODE:
	case SS_F_ROAMING_NUMBER:
		*value = ss_read_loose_address(tlv->value);
		return NULL;
	default:
		return e->flags & SS_ISUP ? ss_read_isup_number(tlv->value, value) : ss_read_address(tlv->value, value);
	}
}

static const char *read_element(struct walk *w, const struct ss_element *e, const struct ss_tlv *tlv)
{
	uint64_t value = 0;
	const char *fault;

	if (e->kind == SS_F_SKIP)
		return NULL;
	if (e->kind == SS_F_NESTED)
		fault = tlv->constructed ? walk_layout(w, e->inner, tlv->value) : "sequence is not constructed";
	else
		fault = read_value(w, e, tlv, &value);
	if (fault || e->kind == SS_F_NESTED)
		return e->flags & SS_SOFT ? NULL : fault;
	if (e->kind == SS_F_TPDU) {
		w->component->tpdu = tlv->value;
		return NULL;
	}
	if (e->kind != SS_F_TO_IMSI)
		return add(w, e->kind, value);
	SS_TRY(add(w, SS_F_TO_MOBILE, value));
	return add(w, SS_F_IMSI, value);
}

static bool is_strict(const struct ss_element *e)
{
	return e->kind != SS_F_SKIP && !(e->flags & SS_SOFT);
}

/* The element from e on that a tag can be, without passing over a mandatory one. */
static const struct ss_element *find_ahead(const struct ss_element *e, uint16_t tag)
{
	for (; e->kind; e++) {
		if (e->tag == tag)
			return e;
		if (e->flags & SS_MANDATORY && !(e[1].flags & SS_OR))
			break;
	}
	return NULL;
}

static bool lists_strictly(const struct ss_element *e, uint16_t tag)
{
	for (; e->kind; e++) {
		if (e->tag == tag && is_strict(e))
			return true;
	}
	return false;
}

/* Receivers differ on which of two IMSIs they take, and on one that is out of order, so neither may pass.
 * The recursion is as deep as the layouts, whatever the input. */
static const char *walk_layout(struct walk *w, const struct ss_element *layout, struct ss_span in)
{
	const struct ss_element *next = layout;
	bool after_unlisted = false;

	while (in.len) {
		const struct ss_element *e;
		struct ss_tlv tlv;

		SS_TRY(ss_ber_next(&in, &tlv));
		e = find_ahead(next, tlv.tag);
		if (!e) {
			if (lists_strictly(layout, tlv.tag))
				return misplaced;
			after_unlisted = true;
			continue;
		}
		/* A lenient receiver lets the stranger stand for a mandatory element, and takes this for the next. */
		if (after_unlisted && (is_strict(e) || e->flags & SS_MANDATORY) && !(e->flags & SS_LATE))
			return misplaced;
		SS_TRY(read_element(w, e, &tlv));
		if (e->flags & SS_LIST)
			continue;
		for (next = e + 1; next->flags & SS_OR;)
			next++;
	}
	for (; next->kind; next++) {
		if (next->flags & SS_MANDATORY)
			w->component->lacks = "argument lacks a mandatory field";
	}
	return NULL;
}

/* Names every operation even after a fault, so that the rules which need no argument still apply. */
const char *ss_decode_arguments(struct ss_tcap *tcap, enum ss_application application, struct ss_fields *fields)
{
	const char *fault = NULL;

	fields->len = 0;
	for (unsigned int i = 0; i < tcap->n_components; i++) {
		struct ss_component *c = &tcap->components[i];
		struct walk w = { c, fields };
		const struct ss_operation *op;

		c->first_field = fields->len;
		c->n_fields = 0;
		op = c->has_code && c->type != SS_ERROR ? ss_operation_by_code(application, c->code) : NULL;
		c->operation = op;
		if (!op)
			continue;
		if (c->type == SS_RESULT && op->flags & SS_OP_REGISTERS) {
			walk_layout(&w, ss_layout_registration_result, c->parameter);
		} else if (c->type == SS_INVOKE && op->argument &&
			   (c->parameter.len || !(op->flags & SS_OP_ARGUMENT_OPTIONAL))) {
			const char *own = walk_layout(&w, op->argument, c->parameter);

			fault = fault ? fault : own;
		}
	}
	return fault;
}

const struct ss_field *ss_field_find(const struct ss_fields *fields, const struct ss_component *c,
				     enum ss_field_kind kind)
{
	ss_for_each_field (f, fields, c) {
		if (f->kind == kind)
			return f;
	}
	return NULL;
}

/* 0 if there is none. */
uint64_t ss_field_value(const struct ss_fields *fields, const struct ss_component *c, enum ss_field_kind kind)
{
	const struct ss_field *f = ss_field_find(fields, c, kind);

	return f ? f->value : 0;
}

struct ss_span ss_field_text(const struct ss_field *field, const struct ss_component *c)
{
	return (struct ss_span){ c->parameter.p + (field->value >> 32), (uint32_t)field->value };
}
