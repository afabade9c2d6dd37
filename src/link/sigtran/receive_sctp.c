/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes what waits on an SCTP socket in one system call, but no more than is fair to the other links. */
#include <errno.h>

#include "link/sigtran/hook.h"

#define BATCH 32
#define PIECE_SIZE 4096

void ss_receive_sctp(struct ss_connection *c, ss_sctp_piece_cb on_piece)
{
	static uint8_t pieces[BATCH][PIECE_SIZE] __attribute__((aligned(8)));
	static union ss_sctp_control controls[BATCH];
	static struct mmsghdr headers[BATCH];
	static struct iovec parts[BATCH];
	uint64_t id = c->link.id;
	int n;

	for (int i = 0; i < BATCH; i++) {
		parts[i] = (struct iovec){ pieces[i], PIECE_SIZE };
		headers[i].msg_hdr = (struct msghdr){ .msg_iov = &parts[i],
						      .msg_iovlen = 1,
						      .msg_control = &controls[i],
						      .msg_controllen = sizeof(controls[i]) };
	}
	n = recvmmsg(ss_hook_fd(c), headers, BATCH, MSG_DONTWAIT, NULL);
	if (n < 0 && errno != EAGAIN && errno != EINTR)
		on_piece(c, (struct ss_span){ pieces[0], 0 }, &(struct msghdr){ 0 });
	for (int i = 0; i < n && ss_connection_is_open(c) && c->link.id == id; i++) {
		on_piece(c, (struct ss_span){ pieces[i], headers[i].msg_len }, &headers[i].msg_hdr);
		if (!headers[i].msg_len)
			break;
	}
}
