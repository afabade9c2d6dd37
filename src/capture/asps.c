/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which ASPs in a capture are active. Each is, until it is seen to say otherwise. */
/* RFC 4666 4.3. Two senders that fall on one slot push each other out, and what is forgotten is active. */
#include <osmocom/core/talloc.h>

#include "capture/layers.h"
#include "proto/ss7/decode/xua.h"

#define SLOTS 16384
#define MAX_EXCEPTIONS 16

/* One end of an association. */
struct asp {
	uint64_t sender, path;
	bool is_inactive; /* in all routing contexts but the exceptions */
	bool serves; /* it has let the other end go active, as IPSPs do for each other */
	uint8_t n_exceptions;
	uint32_t exceptions[MAX_EXCEPTIONS];
};

struct ss_asps {
	struct asp by_sender[SLOTS];
	uint16_t by_path[SLOTS]; /* the other direction has another tag, and can only be found by its addresses */
};

static struct asp *find_by_path(struct ss_capture *capture, const struct ss_endpoint *from,
				const struct ss_endpoint *to)
{
	uint64_t path = ss_path_hash(from, to);
	struct asp *asp = &capture->asps->by_sender[capture->asps->by_path[path % SLOTS]];

	return asp->path == path ? asp : NULL;
}

static struct asp *find_or_add(struct ss_capture *capture, uint64_t sender)
{
	struct asp *asp;

	if (!capture->asps) {
		capture->asps = talloc_zero(capture, struct ss_asps);
		OSMO_ASSERT(capture->asps);
	}
	asp = &capture->asps->by_sender[sender % SLOTS];
	if (asp->sender != sender)
		*asp = (struct asp){ .sender = sender };
	asp->path = ss_frame_path(capture);
	capture->asps->by_path[asp->path % SLOTS] = sender % SLOTS;
	return asp;
}

static unsigned int find_exception(const struct asp *asp, uint32_t context)
{
	unsigned int i = 0;

	while (i < asp->n_exceptions && asp->exceptions[i] != context)
		i++;
	return i;
}

static void set_all(struct asp *asp, bool is_inactive)
{
	asp->is_inactive = is_inactive;
	asp->n_exceptions = 0;
}

static void set(struct asp *asp, const struct ss_span *contexts, bool is_inactive)
{
	if (!contexts) {
		set_all(asp, is_inactive);
		return;
	}
	for (size_t pos = 0; pos + 4 <= contexts->len; pos += 4) {
		uint32_t context = ss_load32be(contexts->p + pos);
		unsigned int i = find_exception(asp, context);

		if (is_inactive == asp->is_inactive && i < asp->n_exceptions)
			asp->exceptions[i] = asp->exceptions[--asp->n_exceptions];
		else if (is_inactive != asp->is_inactive && i == MAX_EXCEPTIONS)
			set_all(asp, false);
		else if (is_inactive != asp->is_inactive && i == asp->n_exceptions)
			asp->exceptions[asp->n_exceptions++] = context;
	}
}

/* Between IPSPs, one exchange may make both ends active. In a double exchange, an end's own state is about what it
 * receives, and does not stop it sending. */
static void follow(struct ss_capture *capture, uint64_t sender, const struct ss_xua *xua)
{
	const struct ss_span *contexts = ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT);
	bool is_traffic = xua->msg_class == SS_XUA_ASP_TRAFFIC;
	struct asp *asp = find_or_add(capture, sender), *other;

	if (is_traffic && (xua->type == SS_XUA_ASPAC || xua->type == SS_XUA_ASPAC_ACK)) {
		asp->serves |= xua->type == SS_XUA_ASPAC_ACK;
		set(asp, contexts, false);
		other = find_by_path(capture, &capture->origin.destination, &capture->origin.source);
		if (other)
			set(other, contexts, false);
	} else if (is_traffic && xua->type == SS_XUA_ASPIA && (contexts || !asp->serves)) {
		set(asp, contexts, true);
	} else if (!is_traffic && (xua->type == SS_XUA_ASPDN || (xua->type == SS_XUA_ASPUP && !asp->serves))) {
		asp->serves = false;
		set_all(asp, true);
	}
}

static bool is_inactive(const struct ss_capture *capture, uint64_t sender, struct ss_span message)
{
	const struct asp *asp = capture->asps ? &capture->asps->by_sender[sender % SLOTS] : NULL;
	const struct ss_span *context;
	struct ss_xua xua;

	if (!asp || asp->sender != sender || (!asp->is_inactive && !asp->n_exceptions) || ss_decode_xua(message, &xua))
		return false;
	context = ss_xua_find(&xua, SS_XUA_ROUTING_CONTEXT);
	if (!context || context->len < 4)
		return asp->is_inactive && !asp->n_exceptions;
	return asp->is_inactive != (find_exception(asp, ss_load32be(context->p)) < asp->n_exceptions);
}

void ss_capture_xua(struct ss_capture *capture, uint64_t sender, enum osmo_sigscreen_transport transport,
		    struct ss_span message)
{
	uint8_t msg_class = message.len < SS_XUA_HEADER_LEN ? SS_XUA_MANAGEMENT : message.p[2];
	struct ss_xua xua;

	if ((msg_class == SS_XUA_ASP_STATE || msg_class == SS_XUA_ASP_TRAFFIC) && !ss_decode_xua(message, &xua))
		follow(capture, sender, &xua);
	if (ss_xua_is_traffic(msg_class) && is_inactive(capture, sender, message))
		capture->flags = OSMO_SIGSCREEN_F_NOT_ACTIVE;
	ss_capture_message(capture, transport, message);
	capture->flags = 0;
}

void ss_capture_forget_asps(struct ss_capture *capture)
{
	const struct ss_endpoint *ends[] = { &capture->origin.source, &capture->origin.destination };

	for (int i = 0; i < 2 && capture->asps; i++) {
		struct asp *asp = find_by_path(capture, ends[i], ends[!i]);

		if (asp)
			*asp = (struct asp){ 0 };
	}
}
