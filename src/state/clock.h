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

/* A token bucket that holds one second's worth, and starts full. */
struct ss_bucket {
	uint64_t last_us;
	uint64_t spent; /* in millionths of a token */
};

static inline bool ss_bucket_take(struct ss_bucket *bucket, uint32_t per_second, uint64_t now_us)
{
	uint64_t passed = now_us > bucket->last_us ? now_us - bucket->last_us : 0;

	bucket->last_us = now_us;
	if (passed >= SS_SECOND || passed * per_second >= bucket->spent)
		bucket->spent = 0;
	else
		bucket->spent -= passed * per_second;
	if (bucket->spent + SS_SECOND > per_second * SS_SECOND)
		return false;
	bucket->spent += SS_SECOND;
	return true;
}
