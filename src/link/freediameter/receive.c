/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/receive.h"

#include <freeDiameter/extension.h>

#include "proto/diameter/decode.h"
#include "link/freediameter/detour.h"
#include "link/freediameter/unreadable.h"
#include "link/peer_address.h"

static struct fd_hook_hdl *hook;

/* Each peer has a thread of its own. */
static __thread struct {
	int family;
	uint8_t address[16];
} remote;

/* From the socket: the peer's list of endpoints also has what its CER claims, and earlier connections. */
static void note_address(struct peer_hdr *peer)
{
	char text[128] = "";
	const char *number = fd_peer_cnx_proto_info(peer, text, sizeof(text)) ? NULL : strstr(text, "soc#");

	remote.family = number ? ss_peer_address((int)strtol(number + strlen("soc#"), NULL, 10), remote.address) : 0;
}

/* Nothing has been resolved or added yet, so these are the received octets, but for the padding. */
static struct ss_arrived *describe(struct msg *msg, const struct peer_hdr *peer)
{
	uint8_t *bytes = NULL;
	struct ss_arrived *a;
	size_t len = 0;

	if (fd_msg_bufferize(msg, &bytes, &len))
		bytes = NULL;
	a = ss_arrived_new(peer ? peer->info.pi_diamid : NULL, bytes, len);
	if (!a)
		return NULL;
	a->input.address_family = peer ? remote.family : AF_UNSPEC;
	memcpy(a->input.address, remote.address, sizeof(remote.address));
	ss_unwrap(&a->input);
	return a;
}

/* For a message that freeDiameter discards itself. */
static void only_report(struct ss_arrived *a)
{
	if (!ss_backlog_push(a))
		ss_detour_drop(a);
}

static bool is_for_the_link(const struct osmo_sigscreen_input *input, const struct msg_hdr *header)
{
	struct ss_diameter d;

	return !header->msg_appl && !(header->msg_flags & CMD_FLAG_PROXIABLE) &&
	       !ss_decode_diameter((struct ss_span){ input->data, input->len }, &d) && ss_diameter_is_between_peers(&d);
}

/* The peer's thread would answer the rest of the base protocol itself. A message remembers this test's first result. */
static void make_routable(struct msg *msg, struct msg_hdr *header)
{
	uint8_t flags = header->msg_flags;

	header->msg_flags |= CMD_FLAG_PROXIABLE;
	fd_msg_is_routable(msg);
	header->msg_flags = flags;
}

/* What freeDiameter's routing would not survive. */
static const char *danger(struct msg *msg, const struct msg_hdr *header, const struct osmo_sigscreen_input *input)
{
	struct msg *request;

	if (header->msg_flags & CMD_FLAG_REQUEST)
		return ss_is_answerable(msg, input) ? NULL : "freeDiameter cannot read the Proxy-Info";
	if (fd_msg_answ_getq(msg, &request) || !request || !fd_msg_is_routable(request))
		return "a wrong answer to a request between peers";
	return NULL;
}

static void on_received(struct msg *msg, struct msg_hdr *header, const struct peer_hdr *peer)
{
	struct ss_arrived *a = describe(msg, peer);

	if (!a) {
		ss_remove_avps(msg); /* nothing passes unscreened */
	} else if (!peer && a->input.refused) {
		only_report(a);
	} else if (!peer || is_for_the_link(&a->input, header)) {
		ss_arrived_free(a); /* without a peer, freeDiameter takes only a CER */
	} else {
		make_routable(msg, header);
		if (!a->input.refused)
			a->input.refused = danger(msg, header, &a->input);
		ss_backlog_expect(a, msg);
	}
}

/* A copy of an answer that freeDiameter is about to free, in case we have kept its request. The copy takes over what
 * other extensions have noted: dbg_msg_timings aborts at a relayed message without that. */
static struct msg *rescue(struct msg *msg, const struct osmo_sigscreen_input *input, const struct peer_hdr *peer)
{
	struct msg *copy = ss_parse_copy(input->data, input->len);
	struct fd_list *notes = &fd_msg_pmdl_get(msg)->sentinel;

	if (!copy || fd_msg_source_set(copy, peer->info.pi_diamid, peer->info.pi_diamidlen)) {
		fd_msg_free(copy);
		return NULL;
	}
	fd_msg_pmdl_get(copy)->sentinel.o = notes->o; /* the function that frees them */
	fd_list_move_end(&fd_msg_pmdl_get(copy)->sentinel, notes);
	return copy;
}

static void on_dropped(struct msg *msg, const struct msg_hdr *header, const struct peer_hdr *peer, const char *why)
{
	struct ss_arrived *a = ss_backlog_claim(msg);
	struct msg *request = NULL;

	if (a)
		ss_arrived_free(a);
	if (a || !peer || header->msg_flags & CMD_FLAG_REQUEST || fd_msg_answ_getq(msg, &request) || request) {
		/* In place of freeDiameter's own line, which a hook turns off. */
		LOG_E("Message with command %u discarded: %s", header->msg_code, why);
		return;
	}
	a = describe(msg, peer);
	if (!a)
		return;
	a->is_unmatched = true;
	a->msg = a->input.refused ? NULL : rescue(msg, &a->input, peer);
	only_report(a);
}

static void on_hook(enum fd_hook_type type, struct msg *msg, struct peer_hdr *peer, void *other,
		    struct fd_hook_permsgdata *data, void *priv)
{
	struct msg_hdr *header;
	int state;

	/* freeDiameter ends its threads by cancelling them. */
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
	if (type == HOOK_DATA_RECEIVED) {
		ss_wrap_unreadable(other);
	} else if (type == HOOK_PEER_CONNECT_SUCCESS) {
		note_address(peer);
		LOG_N("Connected to '%s'", peer->info.pi_diamid);
	} else if (msg && !fd_msg_hdr(msg, &header)) {
		if (type == HOOK_MESSAGE_RECEIVED)
			on_received(msg, header, peer);
		else
			on_dropped(msg, header, peer, other);
	}
	pthread_setcancelstate(state, NULL);
}

/* With no data for each message: over TCP, a header with length 0 overwrites the list that would hold it. */
bool ss_receive_start(void)
{
	uint32_t types =
		HOOK_MASK(HOOK_DATA_RECEIVED, HOOK_MESSAGE_RECEIVED, HOOK_MESSAGE_DROPPED, HOOK_PEER_CONNECT_SUCCESS);

	return ss_unreadable_init() && !fd_hook_register(types, on_hook, NULL, NULL, &hook);
}

void ss_receive_stop(void)
{
	if (hook)
		fd_hook_unregister(hook);
	hook = NULL;
}
