/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "link/link.h"

struct pipe {
	struct ss_link link;
	const char *name;
	struct pipe *onward; /* where what passes goes */
	int fd; /* what we send, the peer reads here */
	int own_fd;
};

extern unsigned int pipe_orphans; /* verdicts on messages whose pipe had closed */

void pipe_open(struct pipe *p);
void pipe_close(struct pipe *p);
/* The peer has sent a line of the toy protocol. */
bool pipe_receive(struct pipe *p, const char *line, uint64_t time_us);
/* The peer has read all that there was. */
void pipe_drained(struct pipe *p);
