/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the unit tests share. A test is `TEST(name) { ... }` in a *_test.c, and fails by OSMO_ASSERT(). */
#pragma once

#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "core/engine.h"

/* A talloc context that is freed after each test. */
extern void *ctx;

void add_test(const char *name, void (*run)(void));

#define TEST(name) \
	static void test_##name(void); \
	static __attribute__((constructor)) void add_##name(void) \
	{ \
		add_test(#name, test_##name); \
	} \
	static void test_##name(void)

#define ASSERT_STR(got, expected) assert_str(got, expected, __FILE__, __LINE__)
void assert_str(const char *got, const char *expected, const char *file, int line);

#define NUMBER(digits) ss_number_from_str(#digits)

/* These last until the test ends. */
struct ss_span from_hex(const char *hex);
const char *to_hex(struct ss_span span);
const char *to_text(struct ss_span span);
const char *file_with(const char *text);

static inline struct ss_span from_text(const char *text)
{
	return (struct ss_span){ (const uint8_t *)text, strlen(text) };
}

/* Home in Britain, partners in France and Australia, and these further lines of the `screening` node. */
struct osmo_sigscreen *engine_with(osmo_sigscreen_verdict_cb cb, const char *lines);
