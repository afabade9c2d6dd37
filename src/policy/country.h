/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Countries: which one a number is in, and how far apart two are. */
#pragma once

#include "policy/country_data.h"
#include "policy/index.h"

/* Its two letters. Unlike an index into the table, it can be stored. 0 is "none". */
typedef uint16_t ss_country_id;

#define SS_MAX_COUNTRIES 256
#define SS_CALLING_CODES 1000

struct ss_position {
	bool known;
	double latitude, longitude;
};

struct ss_geography {
	struct ss_index by_number, by_imsi;
	uint16_t calling_codes[1000]; /* by a number's first three digits */
	struct ss_position positions[SS_MAX_COUNTRIES];
	uint8_t neighbours[SS_MAX_COUNTRIES][SS_MAX_COUNTRIES / 8]; /* configured ones */
};

void ss_geography_init(void *ctx, struct ss_geography *geography);
void ss_geography_set_neighbours(struct ss_geography *geography, const struct ss_country *a,
				 const struct ss_country *b);
unsigned int ss_calling_code(const struct ss_geography *geography, ss_number number);
int ss_distance_km(const struct ss_geography *geography, const struct ss_country *a, const struct ss_country *b,
		   bool between_capitals);

const struct ss_country *ss_country_by_iso(const char *iso);
const struct ss_country *ss_country_by_id(ss_country_id id);

static inline ss_country_id ss_country_id_of(const struct ss_country *country)
{
	return country ? (ss_country_id)(country->iso[0] << 8 | country->iso[1]) : 0;
}
