/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The call state of ISUP circuits, and their use. */
#pragma once

#include "base/shared_table.h"
#include "proto/ss7/state/call.h"

/* Two exchanges. It lasts as long as any circuit between them. */
struct ss_trunk {
	struct ss_entry entry;
	uint32_t pcs[2]; /* by side: the lower is first */
	uint32_t seen, busy, blocked, talking; /* circuits */
	uint64_t attempts, answered;
	uint64_t talked_us; /* in calls that are over */
	uint64_t answered_us; /* the sum of the times at which the others began */
	struct ss_bucket maintenance[2];
};

struct ss_circuits {
	struct ss_shared_table all;
	struct ss_table trunks;
	uint64_t secret;
};

void ss_circuits_init(struct ss_circuits *circuits, uint64_t secret);
void ss_circuits_release(struct ss_circuits *circuits);

/* NULL, or why the message does not fit its circuit. */
const char *ss_circuits_objection(const struct ss_circuits *circuits, const struct ss_label *label,
				  const struct ss_isup *isup);
/* rate is for a minute, or 0 for none. */
bool ss_circuits_above_rate(const struct ss_circuits *circuits, const struct ss_label *label,
			    const struct ss_isup *isup, uint32_t rate, uint64_t now_us);

struct ss_isup_passage {
	const struct ss_label *label;
	const struct ss_isup *isup;
	uint64_t account, now_us;
	uint32_t rate;
	bool is_trusted; /* so it is followed even if it does not fit */
};

void ss_circuits_follow(struct ss_circuits *circuits, const struct ss_isup_passage *passage);
uint64_t ss_trunk_talked_us(const struct ss_trunk *trunk, uint64_t now_us);
