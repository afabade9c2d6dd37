/* SPDX-License-Identifier: GPL-2.0-or-later */
/* sigscreen.fdx: screening in freeDiameter's routing path. */
#include <signal.h>

#include <freeDiameter/extension.h>

#include "diameter/detour.h"
#include "diameter/loop.h"
#include "diameter/receive.h"

/* The argument is the policy's file and, after a comma, optionally the relay's own. */
static const char *start(char *files)
{
	const char *policy_file = strsep(&files, ",");
	const char *fault;

	if (!policy_file || !*policy_file)
		return "name the configuration, as in LoadExtension = \"sigscreen.fdx\" : \"FILE\";";
	fault = ss_detour_open();
	if (!fault)
		fault = ss_loop_start(policy_file, files);
	if (!fault && (!ss_receive_start() || fd_event_trig_regcb(SIGUSR1, "sigscreen", ss_loop_reload)))
		fault = "cannot register with freeDiameter";
	return fault;
}

/* After an error, freeDiameterd exits before it opens a port. */
static int enter(const char *argument)
{
	char *files = argument ? strdup(argument) : NULL;
	const char *fault = start(files);

	free(files);
	if (fault)
		LOG_F("sigscreen: refusing to run unscreened: %s", fault);
	return fault ? EINVAL : 0;
}

EXTENSION_ENTRY("sigscreen", enter)

/* Also called after a failed start. */
void fd_ext_fini(void)
{
	ss_receive_stop();
	ss_loop_stop();
	ss_detour_close();
}
