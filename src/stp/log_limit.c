/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The library logs a line for each message that it cannot route, which under load would swamp the log. */
#include <stdarg.h>

#include "stp/account.h"
#include "stp/stp.h"

#define LINES_A_SECOND 2

/* Debugging is left alone. */
void logp2(int subsys, unsigned int level, const char *file, int line, int cont, const char *format, ...)
{
	static struct ss_bucket lines;
	va_list ap;

	if (level >= LOGL_NOTICE && ss_routing_for &&
	    !ss_bucket_take(&lines, LINES_A_SECOND, g_stp.engine->state.now_us))
		return;
	va_start(ap, format);
	osmo_vlogp(subsys, (int)level, file, line, cont, format, ap);
	va_end(ap);
}
