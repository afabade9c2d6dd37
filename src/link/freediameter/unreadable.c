/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/unreadable.h"

#include <freeDiameter/extension.h>

#include <osmocom/core/bits.h>

#include "proto/diameter/decode.h"

/* The wrapper has one AVP, this command, and the relay application, which no message may have. */
#define WRAPPER_COMMAND 0xffffff
#define WRAPPER_LEN (SS_DIAMETER_HEADER_LEN + 8)
#define AVP_HEADER_LEN 8

/* Exported, but in no installed header. Behind its data, a receive buffer has a list for the extensions' use. */
size_t fd_msg_pmdl_sizewithoverhead(size_t len);
struct fd_msg_pmdl *fd_msg_pmdl_get_inbuf(uint8_t *buf, size_t len);

/* Later extensions' hooks still use the list in a buffer that we replace, so each thread keeps its last one. */
static pthread_key_t replaced;

static void free_replaced(void *data)
{
	struct fd_cnx_rcvdata *old = data;
	struct fd_msg_pmdl *list;

	if (!old)
		return;
	list = fd_msg_pmdl_get_inbuf(old->buffer, old->length);
	if (list->sentinel.o)
		((void (*)(struct fd_msg_pmdl *))list->sentinel.o)(list);
	free(old->buffer);
	free(old);
}

bool ss_unreadable_init(void)
{
	return !pthread_key_create(&replaced, free_replaced);
}

static bool is_wrapper(const uint8_t *p, size_t len)
{
	return len >= WRAPPER_LEN && (osmo_load32be(p + 4) & 0xffffff) == WRAPPER_COMMAND &&
	       osmo_load32be(p + 8) == AI_RELAY;
}

/* An answer stays one, with its hop-by-hop id, so that freeDiameter gives up the request that it belongs to. */
static void write_wrapper(uint8_t *p, size_t size, const uint8_t *inner, size_t len)
{
	uint32_t flags = CMD_FLAG_REQUEST;

	if (len >= SS_DIAMETER_HEADER_LEN) {
		flags &= inner[4];
		memcpy(p, inner, SS_DIAMETER_HEADER_LEN);
	}
	osmo_store32be(DIAMETER_VERSION << 24 | size, p);
	osmo_store32be(flags << 24 | WRAPPER_COMMAND, p + 4);
	osmo_store32be(AI_RELAY, p + 8);
	osmo_store32be(AVP_HEADER_LEN + len, p + SS_DIAMETER_HEADER_LEN + 4);
	memcpy(p + WRAPPER_LEN, inner, len);
}

void ss_wrap_unreadable(struct fd_cnx_rcvdata *received)
{
	size_t len = received->length > SS_DIAMETER_MAX_LEN ? SS_DIAMETER_MAX_LEN + 1 : received->length;
	size_t size = WRAPPER_LEN + PAD4(len);
	struct fd_cnx_rcvdata *old;
	struct fd_msg_pmdl *list, *old_list;
	struct ss_diameter d;
	uint8_t *wrapper;

	ss_decode_diameter((struct ss_span){ received->buffer, received->length }, &d);
	if (d.is_whole && !is_wrapper(received->buffer, received->length))
		return;
	free_replaced(pthread_getspecific(replaced));
	pthread_setspecific(replaced, NULL);
	wrapper = calloc(1, fd_msg_pmdl_sizewithoverhead(size));
	old = malloc(sizeof(*old));
	if (!wrapper || !old || pthread_setspecific(replaced, old)) {
		/* With no version, freeDiameter reads no further, and disconnects. */
		memset(received->buffer, 0, len ? 1 : 0);
		free(wrapper);
		free(old);
		return;
	}
	write_wrapper(wrapper, size, received->buffer, len);
	list = fd_msg_pmdl_get_inbuf(wrapper, size);
	fd_list_init(&list->sentinel, NULL);
	pthread_mutex_init(&list->lock, NULL);
	old_list = fd_msg_pmdl_get_inbuf(received->buffer, received->length);
	if (old_list->sentinel.o)
		fd_list_move_end(&list->sentinel, &old_list->sentinel); /* what earlier hooks have noted */
	*old = *received;
	*received = (struct fd_cnx_rcvdata){ .length = size, .buffer = wrapper };
}

bool ss_unwrap(struct osmo_sigscreen_input *input)
{
	struct ss_diameter d;

	if (!is_wrapper(input->data, input->len))
		return false;
	input->len = osmo_load32be(input->data + SS_DIAMETER_HEADER_LEN + 4) - AVP_HEADER_LEN;
	input->data += WRAPPER_LEN;
	input->refused = ss_decode_diameter((struct ss_span){ input->data, input->len }, &d);
	if (!input->refused)
		input->refused = "a message of the relay application";
	return true;
}
