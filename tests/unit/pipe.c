/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The smallest kind of link, as an example: it sends through a pipe, and is congested while that is full. */
#include "pipe.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/utils.h>

#include "toy.h"

unsigned int pipe_orphans;

/* It must not block, so what does not fit is shed. */
static void take(struct ss_link *link, struct ss_span message)
{
	if (write(container_of(link, struct pipe, link)->own_fd, message.p, message.len) < 0)
		ss_link_set_state(link, SS_LINK_CONGESTED);
}

/* The answer to a rejection is not sent here: it comes through take(). */
static void judged(struct ss_link *link, const struct osmo_sigscreen_verdict *verdict)
{
	struct pipe *onward = link ? container_of(link, struct pipe, link)->onward : NULL;
	struct ss_span message = { verdict->input->data, verdict->input->len };

	pipe_orphans += !link;
	if (onward && onward->link.state != SS_LINK_DOWN && verdict->action < OSMO_SIGSCREEN_REJECT)
		take(&onward->link, verdict->replacement.len ? verdict->replacement : message);
}

static const struct ss_link_kind kind = { .take = take, .judged = judged };

void pipe_open(struct pipe *p)
{
	int fds[2];

	OSMO_ASSERT(!pipe2(fds, O_NONBLOCK));
	p->fd = fds[0];
	p->own_fd = fds[1];
	p->link.kind = &kind;
	ss_link_set_state(&p->link, SS_LINK_UP);
}

void pipe_close(struct pipe *p)
{
	ss_link_set_state(&p->link, SS_LINK_DOWN);
	close(p->fd);
	close(p->own_fd);
}

bool pipe_receive(struct pipe *p, const char *line, uint64_t time_us)
{
	return ss_link_deliver(&p->link, &(struct osmo_sigscreen_input){ .transport = TOY_TRANSPORT,
									 .data = (const uint8_t *)line,
									 .len = strlen(line),
									 .time_us = time_us,
									 .asp = p->name });
}

void pipe_drained(struct pipe *p)
{
	ss_link_set_state(&p->link, SS_LINK_UP);
}
