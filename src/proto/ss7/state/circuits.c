/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/circuits.h"

#include <osmocom/core/utils.h>

#include "base/hash.h"

#define LIFETIME (7 * SS_DAY_SECONDS) /* after the last message */
#define MINUTE (60 * SS_SECOND)

struct circuit {
	struct ss_shared_entry shared;
	struct ss_trunk *trunk;
	uint64_t answered_us, last_us;
	uint16_t cic;
	struct ss_call call;
};

static bool side_of(const struct ss_label *label)
{
	return label->opc > label->dpc;
}

static uint64_t hash_of(const struct ss_circuits *circuits, const struct ss_label *label)
{
	return ss_hash(circuits->secret,
		       (uint64_t)OSMO_MIN(label->opc, label->dpc) << 32 | OSMO_MAX(label->opc, label->dpc));
}

static bool is_between(const struct ss_trunk *trunk, const struct ss_label *label)
{
	return trunk->pcs[side_of(label)] == label->opc && trunk->pcs[!side_of(label)] == label->dpc;
}

static struct ss_trunk *find_trunk(const struct ss_circuits *circuits, const struct ss_label *label)
{
	struct ss_trunk *trunk;

	ss_table_for_each_hashed (trunk, &circuits->trunks, hash_of(circuits, label), 0) {
		if (is_between(trunk, label))
			break;
	}
	return trunk;
}

static struct circuit *find(const struct ss_circuits *circuits, const struct ss_label *label, uint16_t cic)
{
	struct circuit *c;

	ss_table_for_each_hashed (c, &circuits->all.table, ss_hash(hash_of(circuits, label), cic), 0) {
		if (c->cic == cic && is_between(c->trunk, label))
			break;
	}
	return c;
}

static bool is_blocked(const struct ss_call *call)
{
	return call->sides[0].blocks || call->sides[1].blocks;
}

/* Brings the figures of a circuit's trunk up to date with a change of its state. */
static void account(struct circuit *c, const struct ss_call *before)
{
	struct ss_trunk *trunk = c->trunk;

	trunk->busy += (c->call.phase != SS_CALL_IDLE) - (before->phase != SS_CALL_IDLE);
	trunk->blocked += is_blocked(&c->call) - is_blocked(before);
	if (ss_call_is_talking(&c->call) == ss_call_is_talking(before))
		return;
	if (ss_call_is_talking(before)) {
		trunk->talking--;
		trunk->answered_us -= c->answered_us;
		trunk->talked_us += OSMO_MAX(c->last_us, c->answered_us) - c->answered_us;
	} else {
		c->answered_us = c->last_us;
		trunk->talking++;
		trunk->answered++;
		trunk->answered_us += c->answered_us;
	}
}

static void on_remove(struct ss_shared_table *all, void *entry)
{
	struct circuit *c = entry;
	struct ss_call before = c->call;

	if (!c->trunk)
		return;
	c->call = (struct ss_call){ 0 };
	account(c, &before);
	if (!--c->trunk->seen)
		ss_table_remove(&container_of(all, struct ss_circuits, all)->trunks, c->trunk);
}

void ss_circuits_init(struct ss_circuits *circuits, uint64_t secret)
{
	ss_shared_init(&circuits->all, sizeof(struct circuit), 600 * SS_SECOND);
	circuits->all.on_remove = on_remove;
	/* There are never more of them than of circuits. */
	circuits->trunks = (struct ss_table){ .entry_size = sizeof(struct ss_trunk), .limit = INT32_MAX };
	circuits->secret = secret;
}

void ss_circuits_release(struct ss_circuits *circuits)
{
	ss_shared_release(&circuits->all);
	ss_table_release(&circuits->trunks);
}

const char *ss_circuits_objection(const struct ss_circuits *circuits, const struct ss_label *label,
				  const struct ss_isup *isup)
{
	const struct circuit *c = find(circuits, label, isup->cic);

	return c ? ss_call_objection(&c->call, side_of(label), isup) : NULL;
}

static bool is_rated(uint8_t type)
{
	return type == SS_ISUP_BLO || type == SS_ISUP_CGB || type == SS_ISUP_RSC || type == SS_ISUP_GRS;
}

bool ss_circuits_above_rate(const struct ss_circuits *circuits, const struct ss_label *label,
			    const struct ss_isup *isup, uint32_t rate, uint64_t now_us)
{
	const struct ss_trunk *trunk = rate && is_rated(isup->type) ? find_trunk(circuits, label) : NULL;

	return trunk && !ss_bucket_has(&trunk->maintenance[side_of(label)], rate, MINUTE, now_us);
}

/* This may push another circuit out, and its trunk with it. */
static struct circuit *add(struct ss_circuits *circuits, const struct ss_isup_passage *p, uint16_t cic)
{
	uint64_t hash = hash_of(circuits, p->label);
	struct circuit *c = ss_shared_add(&circuits->all, p->account, ss_hash(hash, cic), 1);

	if (!c)
		return NULL;
	c->cic = cic;
	c->trunk = find_trunk(circuits, p->label);
	if (!c->trunk)
		c->trunk = ss_table_add(&circuits->trunks, hash, SS_NEVER);
	if (!c->trunk) {
		ss_table_remove(&circuits->all.table, c);
		return NULL;
	}
	c->trunk->pcs[side_of(p->label)] = p->label->opc;
	c->trunk->pcs[!side_of(p->label)] = p->label->dpc;
	c->trunk->seen++;
	return c;
}

static struct circuit *touch(struct ss_circuits *circuits, const struct ss_isup_passage *p, uint16_t cic)
{
	struct circuit *c = find(circuits, p->label, cic);

	if (!c)
		c = add(circuits, p, cic);
	if (!c)
		return NULL;
	ss_shared_touch(&circuits->all, &c->shared, ss_seconds(p->now_us) + LIFETIME);
	c->last_us = p->now_us;
	return c;
}

static void follow_group(struct ss_circuits *circuits, const struct ss_isup_passage *p)
{
	const struct ss_isup *isup = p->isup;
	bool is_reset = isup->type == SS_ISUP_GRS || isup->type == SS_ISUP_GRA;

	if (!is_reset && (isup->type < SS_ISUP_CGB || isup->type > SS_ISUP_CGBA))
		return;
	for (unsigned int i = 0; i <= isup->range; i++) {
		struct circuit *c = is_reset || ss_isup_status(isup, i) ? touch(circuits, p, isup->cic + i) : NULL;
		struct ss_call before;

		if (!c)
			continue;
		before = c->call;
		ss_call_follow_group(&c->call, side_of(p->label), isup, ss_isup_status(isup, i));
		account(c, &before);
	}
}

void ss_circuits_follow(struct ss_circuits *circuits, const struct ss_isup_passage *p)
{
	struct circuit *c = touch(circuits, p, p->isup->cic);
	bool side = side_of(p->label);
	struct ss_call before;
	bool fits;

	if (!c)
		return;
	if (p->rate && is_rated(p->isup->type))
		ss_bucket_spend(&c->trunk->maintenance[side], p->rate, MINUTE, p->now_us);
	c->trunk->attempts += p->isup->type == SS_ISUP_IAM;
	before = c->call;
	fits = p->is_trusted || !ss_call_objection(&c->call, side, p->isup);
	if (fits)
		ss_call_follow(&c->call, side, p->isup);
	else
		ss_call_note_stray(&c->call, side);
	account(c, &before);
	if (fits)
		follow_group(circuits, p);
}

/* With the calls that are still going on. */
uint64_t ss_trunk_talked_us(const struct ss_trunk *trunk, uint64_t now_us)
{
	int64_t ongoing = (int64_t)(trunk->talking * now_us - trunk->answered_us);

	return trunk->talked_us + OSMO_MAX(ongoing, 0);
}
