/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tables that contrib/countries/generate.py writes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct ss_country {
	char iso[3]; /* ISO 3166-1 alpha-2 */
	char sovereign[3]; /* the state that a territory belongs to; its own code for a state */
	const char *name;
	uint16_t calling_code; /* 0 if none */
	bool has_position;
	float latitude, longitude; /* of the capital */
};

/* The longest match wins. iso is empty for a code that is no country's. */
struct ss_calling_prefix {
	const char *digits;
	char iso[3];
};

struct ss_mcc {
	const char *digits;
	char iso[3];
};

extern const struct ss_country ss_countries[]; /* sorted by iso */
extern const unsigned int ss_countries_len;
extern const struct ss_calling_prefix ss_calling_prefixes[]; /* sorted */
extern const unsigned int ss_calling_prefixes_len;
extern const struct ss_mcc ss_mccs[]; /* sorted */
extern const unsigned int ss_mccs_len;

/* For country indexes i > j, entry i * (i - 1) / 2 + j. 0 for neighbours, 65535 without a position. */
extern const uint16_t ss_border_km[];
