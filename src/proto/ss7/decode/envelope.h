/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Everything below TCAP, whichever transport brought it. */
#pragma once

#include <osmocom/sigscreen/input.h>

#include "proto/ss7/decode/isup.h"
#include "proto/ss7/decode/management.h"
#include "proto/ss7/decode/sccp.h"

struct ss_envelope {
	enum osmo_sigscreen_transport transport; /* MTP3 for what M2PA carries */
	bool is_user_message; /* false for link management */
	bool is_audit; /* DAUD, or a route-set test */
	const char *name; /* the type of a message that has no SCCP data, such as IAM or DUNA; or NULL */
	int cic; /* ISUP's; else -1 */
	const char *irregular; /* how M3UA, SUA or M2PA departs from its standard, though it decodes; or NULL */
	const char *spare_bits; /* which are set, of those that a receiver ignores; or NULL */
	struct ss_xua xua; /* M3UA and SUA */
	struct ss_label label;
	struct ss_span user_part; /* what follows the label; empty in SUA */
	struct ss_sccp sccp;
	struct ss_management management; /* if it has a type */
	struct ss_isup isup; /* if there is a CIC */
};

const char *ss_decode_m3ua_data(const struct ss_xua *xua, struct ss_label *label, struct ss_span *user_part);
const char *ss_decode_envelope(const struct osmo_sigscreen_input *input, enum ss_variant variant,
			       struct ss_envelope *envelope);

/* For ss_decode_envelope(). */
const char *ss_check_xua(struct ss_envelope *e);
const char *ss_decode_m2pa(struct ss_span in, struct ss_envelope *e, struct ss_span *mtp3);
