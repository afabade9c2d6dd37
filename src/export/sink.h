/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A bounded queue of events, and the thread that writes them somewhere. The main loop only ever copies. */
#pragma once

#include <limits.h>

#include <osmocom/core/rate_ctr.h>

#include "event/event.h"

#define SS_SINK_QUEUE_LEN 4096
#define SS_FAULT_SIZE 200

enum ss_export_counter {
	SS_EXPORT_WRITTEN,
	SS_EXPORT_QUEUE_FULL,
	SS_EXPORT_FAILED,
	SS_EXPORT_RATE,
	SS_EXPORT_NUM_COUNTERS
};

/* Compared with memcmp(). */
struct ss_target {
	char name[PATH_MAX]; /* a path or a host; empty if there is no export */
	char port[8];
	uint32_t is_tcp, template_interval, enterprise, domain;
};

/* The part of an event that is in use. */
static inline size_t ss_event_size(const struct ss_event *event)
{
	return offsetof(struct ss_event, operations) + event->n_operations * sizeof(*event->operations);
}

struct ss_sink;

/* All on the sink's thread. `state` starts as zeros. */
struct ss_sink_driver {
	size_t state_size;
	/* Before each write, and ten times a second. While it is false, events wait, and it is tried once a second. */
	bool (*ready)(struct ss_sink *sink, const struct ss_target *target, void *state);
	/* Deals with the first event or more, and says so with ss_sink_done(). */
	void (*write)(struct ss_sink *sink, void *state, const struct ss_event *events, unsigned int n);
	void (*close)(void *state);
};

extern const struct ss_sink_driver ss_json_driver, ss_ipfix_driver;

/* For the main loop. Opening returns NULL and sets errno if there is no thread or memory. */
struct ss_sink *ss_sink_open(const struct ss_sink_driver *driver, const struct ss_target *target,
			     struct rate_ctr_group *counters);
void ss_sink_put(struct ss_sink *sink, const struct ss_event *event);
/* Brings the counters up to date, and returns how many events wait. */
unsigned int ss_sink_collect(struct ss_sink *sink);
/* Whether it is failing, or has since the last call. */
bool ss_sink_has_fault(struct ss_sink *sink, char text[SS_FAULT_SIZE]);
/* Returns at once. The thread writes what it can in 1.5 s, and the rest counts as lost. */
void ss_sink_close(struct ss_sink *sink);

/* For drivers. */
void ss_sink_done(struct ss_sink *sink, unsigned int written, unsigned int lost);
bool ss_sink_fault(struct ss_sink *sink, const char *what, const char *cause); /* returns false */
void ss_sink_recovered(struct ss_sink *sink);
/* These return 0 or an errno. A limit of 0 is until the sink is closed. */
int ss_sink_wait_writable(struct ss_sink *sink, int fd, unsigned int limit_ms);
int ss_sink_send(struct ss_sink *sink, int fd, const void *buf, size_t len);
