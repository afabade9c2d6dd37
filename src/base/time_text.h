/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Times as text, in UTC. Each macro's result is valid until the end of the enclosing block. */
#pragma once

#include <stdint.h>

#define SS_TIME_STR_SIZE 32

const char *ss_date_str_buf(char *buf, const char *format, uint64_t seconds);
#define SS_DATE_STR(format, seconds) ss_date_str_buf((char[SS_TIME_STR_SIZE]){ 0 }, format, seconds)
const char *ss_time_str_buf(char *buf, uint64_t time_us);
#define SS_TIME_STR(time_us) ss_time_str_buf((char[SS_TIME_STR_SIZE]){ 0 }, time_us)
