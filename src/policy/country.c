/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/country.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define EARTH_RADIUS_KM 6371.0
#define LETTERS 26
#define NO_DISTANCE UINT16_MAX

static const struct ss_country *by_letters[LETTERS][LETTERS];

static __attribute__((constructor)) void index_countries(void)
{
	for (const struct ss_country *c = ss_countries; c < ss_countries + ss_countries_len; c++)
		by_letters[c->iso[0] - 'A'][c->iso[1] - 'A'] = c;
}

const struct ss_country *ss_country_by_id(ss_country_id id)
{
	unsigned int first = (id >> 8) - 'A', second = (id & 0xff) - 'A';

	return first < LETTERS && second < LETTERS ? by_letters[first][second] : NULL;
}

const struct ss_country *ss_country_by_iso(const char *iso)
{
	return strlen(iso) == 2 ? ss_country_by_id(toupper((uint8_t)iso[0]) << 8 | toupper((uint8_t)iso[1])) : NULL;
}

static void add_prefix(void *ctx, struct ss_index *index, const char *digits, const struct ss_country *country)
{
	if (country)
		ss_index_add(ctx, index, (struct ss_numbers){ ss_number_from_str(digits), 0 },
			     (struct ss_index_entry){ .target = country });
}

static void add_calling_code(struct ss_geography *geography, ss_number code)
{
	unsigned int span = ss_number_len(code) == 1 ? 100 : ss_number_len(code) == 2 ? 10 : 1;
	unsigned int value = ss_number_value(code);

	for (unsigned int i = value * span; i < (value + 1) * span; i++)
		geography->calling_codes[i] = value;
}

void ss_geography_init(void *ctx, struct ss_geography *geography)
{
	for (unsigned int i = 0; i < ss_calling_prefixes_len; i++) {
		const struct ss_country *country = ss_country_by_iso(ss_calling_prefixes[i].iso);
		ss_number prefix = ss_number_from_str(ss_calling_prefixes[i].digits);

		add_prefix(ctx, &geography->by_number, ss_calling_prefixes[i].digits, country);
		if (!country || country->calling_code == ss_number_value(prefix))
			add_calling_code(geography, prefix);
	}
	for (unsigned int i = 0; i < ss_mccs_len; i++)
		add_prefix(ctx, &geography->by_imsi, ss_mccs[i].digits, ss_country_by_iso(ss_mccs[i].iso));
	ss_index_finish(ctx, &geography->by_number);
	ss_index_finish(ctx, &geography->by_imsi);
	for (unsigned int i = 0; i < ss_countries_len; i++) {
		const struct ss_country *country = &ss_countries[i];

		geography->positions[i] =
			(struct ss_position){ country->has_position, country->latitude, country->longitude };
	}
}

/* 0 if the number starts with none. A routing prefix with digits above 9 may follow it at once. */
unsigned int ss_calling_code(const struct ss_geography *geography, ss_number number)
{
	unsigned int a = ss_number_digit(number, 0), b = ss_number_digit(number, 1), c = ss_number_digit(number, 2);
	unsigned int code;

	if (a <= 9 && b <= 9 && c <= 9)
		return geography->calling_codes[100 * a + 10 * b + c];
	code = a > 9 ? 0 : geography->calling_codes[100 * a + (b > 9 ? 0 : 10 * b)];
	return code < (b > 9 ? 10 : 100) ? code : 0;
}

void ss_geography_set_neighbours(struct ss_geography *geography, const struct ss_country *a, const struct ss_country *b)
{
	size_t i = (a > b ? a : b) - ss_countries, j = (a > b ? b : a) - ss_countries;

	geography->neighbours[i][j / 8] |= 1 << j % 8;
}

static int great_circle_km(const struct ss_position *a, const struct ss_position *b)
{
	const double radians = M_PI / 180;
	double north = sin((b->latitude - a->latitude) * radians / 2);
	double east = sin((b->longitude - a->longitude) * radians / 2);
	double h = north * north + cos(a->latitude * radians) * cos(b->latitude * radians) * east * east;

	return (int)(2 * EARTH_RADIUS_KM * asin(sqrt(fmin(h, 1))));
}

/* 0 for neighbours; -1 if a position is not known. */
int ss_distance_km(const struct ss_geography *geography, const struct ss_country *a, const struct ss_country *b,
		   bool between_capitals)
{
	size_t i, j;
	uint16_t border;

	if (!a || !b)
		return -1;
	i = (a > b ? a : b) - ss_countries;
	j = (a > b ? b : a) - ss_countries;
	if (i == j || geography->neighbours[i][j / 8] >> j % 8 & 1)
		return 0;
	border = ss_border_km[i * (i - 1) / 2 + j];
	if (!border || (border != NO_DISTANCE && !between_capitals))
		return border;
	if (!geography->positions[i].known || !geography->positions[j].known)
		return -1;
	return great_circle_km(&geography->positions[i], &geography->positions[j]);
}
