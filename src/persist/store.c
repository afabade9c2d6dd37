/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's side of the store. Once started, it never waits for the writer. */
#include "persist/store.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/store_writer.h"

#define QUEUE_LEN 65536U
/* A change that does not fit is made up for by rewriting the table. An erasure cannot be, so it has room kept. */
#define QUEUE_LEN_FOR_CHANGES (QUEUE_LEN / 4 * 3)
#define REWRITE_PER_TICK 8192
#define RESTART_SECONDS 5
#define LOAD_SILENCE_MS 10000

struct ss_store {
	struct ss_subscribers *subscribers;
	struct ss_store_task task;
	ss_store_cb cb;
	struct osmo_fd ofd; /* -1 while there is no writer */
	uint32_t now, start_at, damaged_at;
	bool answered; /* the writer is ready, or has said why not */
	bool is_ready;
	char status[700];

	struct ss_subscriber *queue;
	uint32_t head, tail;
	bool rewriting, overflowed;
	ss_ref rewrite_cursor;
};

static void report(struct ss_store *store, enum ss_store_event event, const char *what, const char *detail)
{
	char text[sizeof(store->status)];
	bool is_news;

	snprintf(text, sizeof(text), "%s%s", what, detail);
	is_news = strcmp(text, store->status) != 0;
	OSMO_STRLCPY_ARRAY(store->status, text);
	store->is_ready = event == SS_STORE_READY;
	store->cb(event, is_news ? text : NULL);
}

static void rewrite_all(struct ss_store *store)
{
	store->rewriting = true;
	store->rewrite_cursor = 0;
}

static void send_queue(struct ss_store *store)
{
	while (store->ofd.fd >= 0 && store->head != store->tail) {
		uint32_t at = store->head % QUEUE_LEN;
		uint32_t n = OSMO_MIN(OSMO_MIN(store->tail - store->head, QUEUE_LEN - at), SS_STORE_BATCH);

		if (send(store->ofd.fd, &store->queue[at], n * sizeof(store->queue[0]), MSG_DONTWAIT | MSG_NOSIGNAL) <
		    0) {
			osmo_fd_write_enable(&store->ofd);
			return;
		}
		store->head += n;
	}
	osmo_fd_write_disable(&store->ofd);
}

static void enqueue(void *priv, const struct ss_subscriber *subscriber, bool removed)
{
	struct ss_store *store = priv;
	struct ss_subscriber *slot = &store->queue[store->tail % QUEUE_LEN];

	if (store->tail - store->head >= (removed ? QUEUE_LEN : QUEUE_LEN_FOR_CHANGES)) {
		store->cb(SS_STORE_OVERFLOW, store->overflowed ? NULL : "changes are not being written in time");
		store->overflowed = true;
		rewrite_all(store);
		return;
	}
	memcpy(slot, subscriber, sizeof(*slot));
	if (removed)
		slot->entry.expires = 0;
	if (++store->tail % SS_STORE_BATCH == 0)
		send_queue(store);
}

static void forget_writer(struct ss_store *store)
{
	if (store->ofd.fd >= 0)
		osmo_fd_close(&store->ofd);
	store->ofd.fd = -1;
}

static void take_note(struct ss_store *store, const struct ss_note *note, size_t len)
{
	switch (note->type) {
	case SS_NOTE_RECORDS:
		for (size_t i = 0; i < (len - offsetof(struct ss_note, records)) / sizeof(note->records[0]); i++)
			ss_subscriber_restore(store->subscribers, &note->records[i]);
		break;
	case SS_NOTE_READY:
		store->answered = true;
		store->task.load = store->task.set_aside = false;
		report(store, SS_STORE_READY, "writing to ", note->text);
		break;
	case SS_NOTE_FAULT:
		store->answered = true;
		report(store, SS_STORE_FAULT, "", note->text);
		break;
	case SS_NOTE_SET_ASIDE:
		store->task.set_aside = false;
		report(store, SS_STORE_DAMAGED, "the damaged store is set aside as ", note->text);
		break;
	default:
		report(store, SS_STORE_DAMAGED, SS_STORE_FILE " is damaged: ", note->text);
		store->task.set_aside = store->answered = true;
		/* A disk that damages every new file is not given one after another. */
		store->start_at = store->now + (store->damaged_at && store->now - store->damaged_at < 60 ? 60 : 0);
		store->damaged_at = store->now;
		forget_writer(store);
		rewrite_all(store);
	}
}

static int on_socket(struct osmo_fd *ofd, unsigned int what)
{
	struct ss_store *store = ofd->data;
	struct ss_note note;
	ssize_t len;

	if (what & OSMO_FD_WRITE)
		send_queue(store);
	if (!(what & OSMO_FD_READ))
		return 0;
	len = recv(ofd->fd, &note, sizeof(note), MSG_DONTWAIT);
	if (len > 0) {
		take_note(store, &note, len);
	} else if (!len || (errno != EAGAIN && errno != EINTR && errno != ECONNRESET)) {
		report(store, SS_STORE_FAULT, "the store's process has ended; it will be started again", "");
		store->answered = true;
		store->start_at = store->now + RESTART_SECONDS;
		forget_writer(store);
		rewrite_all(store);
	}
	return 0;
}

static char program[32] = "/proc/self/exe";

bool ss_store_use_program(const char *path)
{
	int found = open(path, O_PATH | O_CLOEXEC);
	int fd = found < 0 ? -1 : fcntl(found, F_DUPFD_CLOEXEC, SS_STORE_FD + 1);

	if (found >= 0)
		close(found);
	snprintf(program, sizeof(program), "/proc/self/fd/%d", fd);
	return fd >= 0;
}

/* 0, or an errno. */
static int spawn(const struct ss_store_task *task, int fd)
{
	char cutoff[12];
	const char *argv[] = {
		SS_STORE_PROCESS, task->directory, cutoff, task->load ? "1" : "0", task->set_aside ? "1" : "0", NULL
	};
	posix_spawn_file_actions_t actions;
	int rc;

	snprintf(cutoff, sizeof(cutoff), "%u", task->cutoff);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fd, SS_STORE_FD);
	rc = posix_spawn(&(pid_t){ 0 }, program, &actions, NULL, (char **)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	return rc;
}

static void start_writer(struct ss_store *store)
{
	int fds[2] = { -1, -1 };
	int rc = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds) ? errno : spawn(&store->task, fds[1]);

	store->start_at = store->now + RESTART_SECONDS;
	if (rc) {
		report(store, SS_STORE_FAULT, "cannot start the store's process: ", strerror(rc));
		close(fds[0]);
	} else {
		osmo_fd_setup(&store->ofd, fds[0], OSMO_FD_READ, on_socket, store, 0);
		osmo_fd_register(&store->ofd);
	}
	close(fds[1]);
}

/* The caller ignores SIGCHLD. What the table holds already is written too. */
struct ss_store *ss_store_open(void *ctx, struct ss_subscribers *subscribers, const char *directory, uint32_t now,
			       ss_store_cb cb)
{
	struct ss_store *store = talloc_zero(ctx, struct ss_store);

	OSMO_ASSERT(store);
	store->queue = talloc_array(store, struct ss_subscriber, QUEUE_LEN);
	OSMO_ASSERT(store->queue);
	store->subscribers = subscribers;
	store->task = (struct ss_store_task){ talloc_strdup(store, directory), ss_elapsed(now, subscribers->lifetime),
					      true, false };
	store->cb = cb;
	store->now = now;
	store->ofd.fd = -1;
	store->rewriting = subscribers->all.used;
	OSMO_STRLCPY_ARRAY(store->status, "loading");
	subscribers->on_change = enqueue;
	subscribers->priv = store;
	start_writer(store);
	return store;
}

static bool wait_for(struct ss_store *store, short events, int timeout_ms)
{
	struct pollfd pfd = { store->ofd.fd, events, 0 };

	return pfd.fd >= 0 && poll(&pfd, 1, timeout_ms) > 0;
}

/* Before routing starts, so that no message is judged without the stored locations. */
void ss_store_wait_loaded(struct ss_store *store)
{
	while (!store->answered && wait_for(store, POLLIN, LOAD_SILENCE_MS))
		on_socket(&store->ofd, OSMO_FD_READ);
}

static void continue_rewrite(struct ss_store *store)
{
	for (int i = 0; i < REWRITE_PER_TICK && store->rewriting && store->tail - store->head < QUEUE_LEN / 2; i++) {
		const struct ss_subscriber *subscriber =
			ss_table_next(&store->subscribers->all, &store->rewrite_cursor, store->now);

		if (subscriber)
			enqueue(store, subscriber, false);
		else
			store->rewriting = store->overflowed = false;
	}
}

void ss_store_tick(struct ss_store *store, uint32_t now)
{
	store->now = now;
	if (store->ofd.fd < 0 && now >= store->start_at)
		start_writer(store);
	continue_rewrite(store);
	send_queue(store);
}

/* Hands over what is queued, and waits for the writer to end: at most wait_ms for each step of progress. */
void ss_store_close(struct ss_store *store, unsigned int wait_ms)
{
	struct ss_note note;

	do {
		continue_rewrite(store);
		send_queue(store);
	} while (wait_ms && (store->head != store->tail || store->rewriting) &&
		 wait_for(store, POLLOUT, (int)wait_ms) && !wait_for(store, 0, 0));
	if (store->ofd.fd >= 0)
		shutdown(store->ofd.fd, SHUT_WR);
	while (wait_for(store, POLLIN, (int)wait_ms) && recv(store->ofd.fd, &note, sizeof(note), 0) > 0) {
		if (note.type == SS_NOTE_FAULT)
			report(store, SS_STORE_FAULT, "", note.text);
	}
	forget_writer(store);
	store->subscribers->on_change = NULL;
	talloc_free(store);
}

const char *ss_store_directory(const struct ss_store *store)
{
	return store->task.directory;
}

const char *ss_store_status(const struct ss_store *store)
{
	return store->status;
}

/* It has the directory to itself. */
bool ss_store_is_ready(const struct ss_store *store)
{
	return store && store->is_ready;
}
