/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a subscriber's places: what a registration displaces, what renews one, and what ends one. A protocol calls
 * these for what was forwarded. */
#pragma once

#include "core/engine.h"

struct ss_move ss_plan_move(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi,
			    enum ss_domain domain);
bool ss_is_its_register(const struct ss_message *m, ss_number imsi);
void ss_learn_arrival(struct ss_state *state, const struct ss_message *m, struct ss_arrival *arrival);
void ss_note_activity(struct ss_state *state, const struct ss_message *m, const struct ss_invoke *invoke,
		      bool is_packet);
void ss_note_cancel(struct osmo_sigscreen *engine, const struct ss_message *m, ss_number imsi, enum ss_domain domain,
		    struct ss_cancel cancel);
