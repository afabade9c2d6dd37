/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Has libosmovty read its sessions between turns of the loop, one at a time. */
#include <fcntl.h>

#include <osmocom/core/select.h>
#include <osmocom/core/signal.h>
#include <osmocom/core/talloc.h>
#include <osmocom/vty/vty.h>

#include "service/service.h"

/* A session that has something to read. A talloc child of its connection. */
struct typing {
	struct llist_head list;
	struct osmo_fd *ofd;
};

static void read_next(void);

static struct ss_work reading = { .run = read_next };
static LLIST_HEAD(all_typing);
static int (*library_vty_cb)(struct osmo_fd *ofd, unsigned int what);

static int forget_typing(struct typing *typing)
{
	llist_del(&typing->list);
	return 0;
}

static void read_next(void)
{
	struct typing *typing = llist_first_entry_or_null(&all_typing, struct typing, list);
	struct osmo_fd *ofd;

	if (!typing)
		return;
	ofd = typing->ofd;
	talloc_free(typing);
	library_vty_cb(ofd, OSMO_FD_READ);
	if (g_service.front_end->after_commands)
		g_service.front_end->after_commands();
	if (!llist_empty(&all_typing))
		ss_between_turns(&reading);
}

static int on_vty_ready(struct osmo_fd *ofd, unsigned int what)
{
	if (what & OSMO_FD_READ) {
		struct typing *typing = talloc(ofd->data, struct typing);

		OSMO_ASSERT(typing);
		typing->ofd = ofd;
		llist_add_tail(&typing->list, &all_typing);
		talloc_set_destructor(typing, forget_typing);
		/* The library turns it on again when it has read. */
		osmo_fd_read_disable(ofd);
		ss_between_turns(&reading);
	}
	return what & OSMO_FD_WRITE ? library_vty_cb(ofd, OSMO_FD_WRITE) : 0;
}

/* The library closes a session's socket twice, and another thread could have been given that number in between. */
static void give_second_descriptor(struct osmo_fd *ofd)
{
	int second = fcntl(ofd->fd, F_DUPFD_CLOEXEC, 0);

	if (second < 0)
		return;
	osmo_fd_unregister(ofd);
	ofd->fd = second;
	osmo_fd_register(ofd);
}

static int on_vty_event(unsigned int subsystem, unsigned int signal, void *priv, void *data)
{
	const struct vty_signal_data *event = data;
	struct osmo_fd *ofd = event->event == VTY_WRITE ? NULL : osmo_fd_get_by_fd(event->sock);

	if (ofd && event->event == VTY_READ && ofd->cb != on_vty_ready) {
		library_vty_cb = ofd->cb;
		ofd->cb = on_vty_ready;
	} else if (ofd && event->event == VTY_CLOSED && ofd->cb == on_vty_ready) {
		give_second_descriptor(ofd);
	}
	return 0;
}

void ss_vty_sessions_init(void)
{
	osmo_signal_register_handler(SS_L_VTY, on_vty_event, NULL);
}
