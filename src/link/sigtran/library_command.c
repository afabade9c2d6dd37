/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/sigtran/library_command.h"

#include <ctype.h>
#include <string.h>

/* libosmovty exports its nodes, but declares them in no header. */
extern vector cmdvec;

int ss_library_count_nodes(void)
{
	return (int)vector_active(cmdvec);
}

const struct cmd_node *ss_library_node(int node)
{
	return vector_lookup(cmdvec, node);
}

/* The arguments that follow differ from one version to the next. */
static bool has_keywords(const char *syntax, const char *keywords)
{
	size_t len = strlen(keywords);

	return !strncmp(syntax, keywords, len) && (!syntax[len] || (syntax[len] == ' ' && !islower(syntax[len + 1])));
}

ss_command_cb ss_library_command_replace(int node, const char *keywords, ss_command_cb function)
{
	const struct cmd_node *commands = ss_library_node(node);

	for (unsigned int i = 0; commands && i < vector_active(commands->cmd_vector); i++) {
		struct cmd_element *command = vector_slot(commands->cmd_vector, i);
		ss_command_cb old;

		if (!command || !has_keywords(command->string, keywords))
			continue;
		old = command->func;
		command->func = function;
		return old;
	}
	return NULL;
}
