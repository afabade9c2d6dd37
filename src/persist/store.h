/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the subscriber table on disk.
 *
 * LMDB is used from a child process. It trusts its file, so a damaged one can crash whoever reads it; a disk can stall;
 * and neither may stop the routing. The child also finishes writing after the daemon is killed. */
#pragma once

#include "core/subscribers.h"

struct ss_store;

enum ss_store_event {
	SS_STORE_READY, /* loaded, or writing again after a fault */
	SS_STORE_FAULT,
	SS_STORE_DAMAGED,
	SS_STORE_OVERFLOW,
};

typedef void (*ss_store_cb)(enum ss_store_event event, const char *text);

/* The store's process is a new program, so that it has no copy of this one's keys and sockets. By default that is this
 * program again, whose main() starts with ss_store_process(); that returns at once unless it is the store's process. */
#define SS_STORE_PROCESS "sigscreen-store"
void ss_store_process(int argc, char **argv);
/* For an extension of another's program. It is kept open, so an upgrade on disk does not change what is started. */
bool ss_store_use_program(const char *path);

struct ss_store *ss_store_open(void *ctx, struct ss_subscribers *subscribers, const char *directory, uint32_t now,
			       ss_store_cb cb);
void ss_store_wait_loaded(struct ss_store *store);
void ss_store_tick(struct ss_store *store, uint32_t now);
void ss_store_close(struct ss_store *store, unsigned int wait_ms);
const char *ss_store_directory(const struct ss_store *store);
bool ss_store_is_ready(const struct ss_store *store);
const char *ss_store_status(const struct ss_store *store);
