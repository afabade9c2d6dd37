/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Time that goes on steadily when the machine's clock is set. */
#include <inttypes.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/timer.h>

#include "service/service.h"

#define TICK_NS 100000000
#define LEAST_JUMP_US ((int64_t)SS_SECOND)

static struct osmo_fd tick = { .fd = -1 };
static void (*on_tick)(void);
static int64_t last_offset_us;

static int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * (int64_t)SS_SECOND + now.tv_nsec / 1000;
}

static int64_t clock_offset(void)
{
	return read_clock(CLOCK_REALTIME) - read_clock(CLOCK_BOOTTIME);
}

/* The time of day at the start, and steady from then on: setting the clock must not end every dialogue. */
uint64_t ss_service_now(void)
{
	static int64_t offset;

	if (!offset)
		offset = clock_offset();
	return read_clock(CLOCK_BOOTTIME) + offset;
}

/* libosmocore's timers go by the time of day, and would all stand still until that had caught up. A timer of our own
 * leads to the others, and moving all alike keeps their order. */
static void move_timers_back(int64_t by_us)
{
	const struct timeval by = { by_us / (int64_t)SS_SECOND, by_us % (int64_t)SS_SECOND };
	struct osmo_timer_list own = { 0 };
	struct rb_node *node = &own.node;

	osmo_timer_schedule(&own, 0, 0);
	while (rb_prev(node))
		node = rb_prev(node);
	for (; node; node = rb_next(node)) {
		struct osmo_timer_list *timer = container_of(node, struct osmo_timer_list, node);

		timersub(&timer->timeout, &by, &timer->timeout);
	}
	osmo_timer_del(&own);
}

static int on_expired(struct osmo_fd *ofd, unsigned int what)
{
	int64_t jump_us = clock_offset() - last_offset_us;
	uint64_t expirations;

	if (read(ofd->fd, &expirations, sizeof(expirations)) < 0)
		return 0;
	last_offset_us += jump_us;
	if (jump_us <= -LEAST_JUMP_US)
		move_timers_back(-jump_us);
	if (imaxabs(jump_us) >= LEAST_JUMP_US)
		LOGP(DSCREEN, LOGL_NOTICE, "The clock was set %s by %.0f s. Screening keeps its own until a restart\n",
		     jump_us < 0 ? "back" : "forward", (double)imaxabs(jump_us) / SS_SECOND);
	on_tick();
	return 0;
}

void ss_clock_start(void (*each_tick)(void))
{
	const struct timespec interval = { 0, TICK_NS };
	int rc = osmo_timerfd_setup(&tick, on_expired, NULL);

	on_tick = each_tick;
	last_offset_us = clock_offset();
	OSMO_ASSERT(!rc);
	osmo_timerfd_schedule(&tick, &interval, &interval);
}

void ss_clock_stop(void)
{
	osmo_fd_close(&tick);
}
