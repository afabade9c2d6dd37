/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Values as people write them. A parser returns NULL, or what is wrong and how to correct it. */
#pragma once

#include "import/import.h"

#define SS_TADIG_LEN 5

void ss_cell_clean(char *cell);
char *ss_cell_next(char **list, const char *separators);

const char *ss_read_digits(const char *text, char digits[SS_NUMBER_STR_SIZE]);
const char *ss_read_e164(const char *text, ss_number *number);
const char *ss_read_prefix_or_range(const char *text, struct ss_numbers *numbers);
const char *ss_check_number_list(char *list);
const char *ss_check_range(struct ss_numbers range);

const char *ss_read_tadig(const char *text, char tadig[SS_TADIG_LEN + 1]);
const char *ss_read_mcc(const char *text, ss_number *mcc);
const char *ss_read_mnc(const char *text, ss_number mcc, ss_number *prefix);
const char *ss_read_imsi_prefix(const char *text, ss_number *prefix);
const char *ss_read_services(char *list, uint8_t *services);
bool ss_claim_realms(struct ss_import *import, const char *field, char *list);

const struct ss_country *ss_country_by_any_name(const char *name);
