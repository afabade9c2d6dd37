/* SPDX-License-Identifier: GPL-2.0-or-later */
/* sigscreen.fdx: screening in freeDiameter's routing path. */
#include <dlfcn.h>
#include <limits.h>
#include <signal.h>

#include <freeDiameter/extension.h>

#include "link/freediameter/detour.h"
#include "link/freediameter/loop.h"
#include "link/freediameter/receive.h"
#include "persist/store.h"

/* Beside this file; or, in the build tree, above it. Without it, a state directory raises the store's alarm. */
static void find_store_program(void)
{
	char path[PATH_MAX];
	Dl_info own;

	if (!dladdr((void *)find_store_program, &own) || !strrchr(own.dli_fname, '/'))
		own.dli_fname = "./";
	for (int up = 0; up <= 1; up++) {
		snprintf(path, sizeof(path), "%.*s/%s" SS_STORE_PROCESS,
			 (int)(strrchr(own.dli_fname, '/') - own.dli_fname), own.dli_fname, up ? "../" : "");
		if (ss_store_use_program(path))
			return;
	}
}

/* The argument is the policy's file and, after a comma, optionally the relay's own. */
static const char *start(char *files)
{
	const char *policy_file = strsep(&files, ",");
	const char *fault;

	if (!policy_file || !*policy_file)
		return "name the configuration, as in LoadExtension = \"sigscreen.fdx\" : \"FILE\";";
	find_store_program();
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
