/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Values as people write them. A parser returns NULL, or what is wrong and how to correct it. */
#pragma once

#include "import/import.h"

#define SS_TADIG_LEN 5
#define SS_LIST_SEPARATORS ",;|\n"

void ss_cell_clean(char *cell);
char *ss_cell_next(char **list, const char *separators);
bool ss_cell_is_one_of(const char *cell, const char *words);

const char *ss_read_digits(const char *text, char digits[SS_NUMBER_STR_SIZE]);
const char *ss_read_e164(const char *text, ss_number *number);
const char *ss_read_prefix_or_range(const char *text, struct ss_numbers *numbers);
const char *ss_check_number_list(char *list);
const char *ss_check_range(struct ss_numbers range);

const char *ss_read_tadig(const char *text, char tadig[SS_TADIG_LEN + 1]);
const char *ss_read_services(char *list, uint8_t *services);
void ss_claim_realms(struct ss_import *import, const char *field, char *list);

const char *ss_read_mcc(const char *text, ss_number *mcc);
void ss_claim_mnc(struct ss_import *import, ss_number mcc, const char *text);
void ss_claim_imsi_prefix(struct ss_import *import, const char *field, const char *text);

const char *ss_read_status(const char *text, enum ss_status *status);
bool ss_says_none(const struct ss_import *import, enum ss_claim_kind kind, const char *text);
void ss_claim_interconnects(struct ss_import *import, const char *field, char *list);
void ss_claim_hubs(struct ss_import *import, const char *field, char *list);

const struct ss_country *ss_country_by_any_name(const char *name);
