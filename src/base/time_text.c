/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/time_text.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/clock.h"

const char *ss_date_str_buf(char *buf, const char *format, uint64_t seconds)
{
	time_t time = (time_t)seconds;
	struct tm tm;

	if (!gmtime_r(&time, &tm) || !strftime(buf, SS_TIME_STR_SIZE, format, &tm))
		*buf = '\0';
	return buf;
}

const char *ss_time_str_buf(char *buf, uint64_t time_us)
{
	size_t len = strlen(ss_date_str_buf(buf, "%Y-%m-%dT%H:%M:%S", time_us / SS_SECOND));

	snprintf(buf + len, SS_TIME_STR_SIZE - len, ".%03uZ", (unsigned int)(time_us % SS_SECOND / 1000));
	return buf;
}
