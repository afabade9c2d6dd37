/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The `write` of libosmovty 1.7, which goes with libosmo-sigtran 1.6, waits for every disk. This one gives the same
 * files and answers, and waits on another thread while routing goes on. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <osmocom/vty/vty.h>

#include "base/pause.h"
#include "link/sigtran/hook.h"
#include "link/sigtran/library_command.h"

#define FILE_MODE 0644

struct saving {
	char path[PATH_MAX], temporary[PATH_MAX], backup[PATH_MAX];
	const char *failed_step, *failed_path;
};

static void fail(struct saving *s, const char *step, const char *path)
{
	s->failed_step = step;
	s->failed_path = path;
}

static bool make_names(struct saving *s, const char *path)
{
	OSMO_STRLCPY_ARRAY(s->path, path);
	return snprintf(s->temporary, PATH_MAX, "%s.XXXXXX", path) < PATH_MAX &&
	       snprintf(s->backup, PATH_MAX, "%s.sav", path) < PATH_MAX;
}

static void write_nodes(int fd)
{
	struct vty *file = vty_new();

	OSMO_ASSERT(file);
	file->fd = fd;
	file->type = VTY_FILE;
	vty_out(file, "!\n! OsmoSTP (%s) configuration saved from vty\n!!\n", PACKAGE_VERSION);
	for (int i = 0; i < ss_library_count_nodes(); i++) {
		const struct cmd_node *node = ss_library_node(i);

		if (node && node->func && node->func(file))
			vty_out(file, "!\n");
	}
	vty_close(file);
}

static void put_in_place(void *data)
{
	struct saving *s = data;

	sync();
	if (unlink(s->backup) && errno != ENOENT)
		fail(s, "unlink backup", s->backup);
	else if (link(s->path, s->backup) && errno != ENOENT)
		fail(s, "backup old", s->backup);
	else if (chmod(s->temporary, FILE_MODE) || rename(s->temporary, s->path))
		fail(s, "save", s->path);
	if (s->failed_step)
		unlink(s->temporary);
	sync();
}

static int write_file(struct cmd_element *self, struct vty *vty, int argc, const char *argv[])
{
	struct saving s = { 0 };
	int fd;

	if (argc)
		host_config_set(argv[0]);
	if (!host_config_file()) {
		vty_out(vty, "Can't save to configuration file, using vtysh.%s", VTY_NEWLINE);
		return CMD_WARNING;
	}
	fd = make_names(&s, host_config_file()) ? mkstemp(s.temporary) : -1;
	if (fd < 0) {
		fail(&s, "open", s.temporary);
	} else {
		write_nodes(fd);
		ss_run_aside(put_in_place, &s);
	}
	if (s.failed_step)
		vty_out(vty, "Can't %s configuration file %s.%s", s.failed_step, s.failed_path, VTY_NEWLINE);
	else
		vty_out(vty, "Configuration saved to %s%s", s.path, VTY_NEWLINE);
	return s.failed_step ? CMD_WARNING : CMD_SUCCESS;
}

bool ss_hook_start(void)
{
	static const char *const commands[] = { "write", "write file", "write memory",
						"copy running-config startup-config" };

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!ss_library_command_replace(ENABLE_NODE, commands[i], write_file))
			return false;
	}
	return true;
}
