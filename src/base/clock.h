/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SS_SECOND 1000000ULL /* times are in microseconds */
#define SS_DAY_SECONDS 86400U

static inline uint32_t ss_seconds(uint64_t time_us)
{
	return time_us / SS_SECOND;
}

/* Captures may run backwards a little. */
static inline uint32_t ss_elapsed(uint32_t now, uint32_t then)
{
	return now > then ? now - then : 0;
}

/* A token bucket that holds one period's worth, and starts full. Tokens times the period stay below 2^63. */
struct ss_bucket {
	uint64_t last_us;
	uint64_t spent; /* a token is the period in microseconds */
};

static inline uint64_t ss_bucket_spent(const struct ss_bucket *bucket, uint32_t tokens, uint64_t period_us,
				       uint64_t now_us)
{
	uint64_t passed = now_us > bucket->last_us ? now_us - bucket->last_us : 0;

	return passed >= period_us || passed * tokens >= bucket->spent ? 0 : bucket->spent - passed * tokens;
}

static inline bool ss_bucket_has(const struct ss_bucket *bucket, uint32_t tokens, uint64_t period_us, uint64_t now_us)
{
	return ss_bucket_spent(bucket, tokens, period_us, now_us) + period_us <= tokens * period_us;
}

static inline bool ss_bucket_spend(struct ss_bucket *bucket, uint32_t tokens, uint64_t period_us, uint64_t now_us)
{
	bool has = ss_bucket_has(bucket, tokens, period_us, now_us);

	*bucket = (struct ss_bucket){ now_us, ss_bucket_spent(bucket, tokens, period_us, now_us) + has * period_us };
	return has;
}

static inline bool ss_bucket_take(struct ss_bucket *bucket, uint32_t per_second, uint64_t now_us)
{
	return ss_bucket_spend(bucket, per_second, SS_SECOND, now_us);
}

/* A count over a sliding window: this period's, and the part of the last one's that the window still covers. */
struct ss_window {
	uint32_t start, current, previous;
};

static inline uint32_t ss_window_count(const struct ss_window *window, uint32_t len, uint32_t now)
{
	uint32_t age = ss_elapsed(now, window->start);

	if (age < len)
		return window->current + (uint32_t)((uint64_t)window->previous * (len - age) / len);
	return age < 2 * len ? (uint32_t)((uint64_t)window->current * (2 * len - age) / len) : 0;
}

static inline void ss_window_add(struct ss_window *window, uint32_t len, uint32_t now)
{
	uint32_t age = ss_elapsed(now, window->start);

	if (age >= 2 * len || (!window->current && !window->previous))
		*window = (struct ss_window){ now, 0, 0 };
	else if (age >= len)
		*window = (struct ss_window){ window->start + len, 0, window->current };
	window->current++;
}
