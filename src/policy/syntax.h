/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The values in a configuration. Each parser returns NULL, or what is wrong. */
#pragma once

#include <stddef.h>

#include "base/number.h"

#define SS_POINT_CODE_STR_SIZE 32

struct ss_numbers {
	ss_number first, last; /* a prefix has no last */
};

struct ss_subnet {
	int family;
	uint8_t address[16];
	unsigned int len;
};

enum ss_variant {
	SS_VARIANT_ITU,
	SS_VARIANT_ANSI,
};

struct ss_point_code_format {
	uint8_t bits[3];
};

struct ss_point_codes {
	uint32_t value, mask;
};

#define SS_MAX_PATTERN_LEN 32

/* Octets in hexadecimal, with or without "/MASK". */
struct ss_pattern {
	unsigned int len;
	uint8_t value[SS_MAX_PATTERN_LEN], mask[SS_MAX_PATTERN_LEN];
};

const char *ss_parse_pattern(const char *text, struct ss_pattern *pattern);
bool ss_pattern_starts(const struct ss_pattern *pattern, const uint8_t *data, size_t len);
const char *ss_parse_digits(const char *text, ss_number *number);
const char *ss_parse_numbers(const char *const *words, struct ss_numbers *numbers);
const char *ss_parse_subnet(const char *text, struct ss_subnet *subnet);
const char *ss_parse_degrees(const char *text, double limit, double *degrees);
const char *ss_parse_point_codes(const char *text, struct ss_point_code_format format, struct ss_point_codes *codes);

bool ss_subnet_contains(const struct ss_subnet *subnet, int family, const uint8_t *address);
unsigned int ss_point_code_width(struct ss_point_code_format format);
const char *ss_point_code_str_buf(char *buf, struct ss_point_code_format format, uint32_t pc);

#define SS_POINT_CODE_STR(format, pc) ss_point_code_str_buf((char[SS_POINT_CODE_STR_SIZE]){ 0 }, format, pc)
