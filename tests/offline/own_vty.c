/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Links the library, and has VTY nodes of its own. Its arguments are steps, and it prints what comes of each. */
#include <stdio.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/sigscreen/sigscreen.h>
#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#define N_NODES 12
#define FIRST_NODE (_LAST_OSMOVTY_NODE + 1)

static struct cmd_node nodes[N_NODES];

DEFUN(cfg_enter, cfg_enter_cmd, "(modem|screen)", "Our outermost node\nThe same\n")
{
	printf("entered\n");
	vty->node = FIRST_NODE;
	return CMD_SUCCESS;
}

DEFUN(cfg_deeper, cfg_deeper_cmd, "deeper", "The next node\n")
{
	vty->node++;
	return CMD_SUCCESS;
}

/* The policy has such a command too. */
DEFUN(cfg_mode, cfg_mode_cmd, "mode WORD", "Print\nA word\n")
{
	printf("mode %s in node %d\n", argv[0], vty->node - FIRST_NODE);
	return CMD_SUCCESS;
}

static int go_parent(struct vty *vty)
{
	if (vty->node < FIRST_NODE || vty->node >= FIRST_NODE + N_NODES)
		printf("asked to leave node %d\n", vty->node);
	else
		printf("left node %d\n", vty->node - FIRST_NODE);
	vty->node = vty->node == FIRST_NODE ? CONFIG_NODE : vty->node - 1;
	return 0;
}

static void install(void)
{
	install_element(CONFIG_NODE, &cfg_enter_cmd);
	for (int i = 0; i < N_NODES; i++) {
		nodes[i] = (struct cmd_node){ FIRST_NODE + i, "%s(config-modem)# ", 1 };
		install_node(&nodes[i], NULL);
		install_element(FIRST_NODE + i, &cfg_deeper_cmd);
		install_element(FIRST_NODE + i, &cfg_mode_cmd);
	}
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	enum osmo_sigscreen_action action = osmo_sigscreen_verdict_action(verdict);

	printf("%s\n", action == OSMO_SIGSCREEN_PASS ? "pass" : action == OSMO_SIGSCREEN_MONITOR ? "monitor" : "stop");
}

int main(int argc, char **argv)
{
	static struct vty_app_info info = { .name = "Own", .go_parent_cb = go_parent };
	static const struct osmo_sigscreen_input malformed = { .transport = OSMO_SIGSCREEN_SCCP,
							       .data = (const uint8_t *)"\x09",
							       .len = 1 };
	static struct osmo_sigscreen *engine;
	char error[512];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	for (char **step = argv + 1; *step; step++) {
		if (!strcmp(*step, "init"))
			vty_init(&info);
		else if (!strcmp(*step, "install"))
			install();
		else if (!strcmp(*step, "judge"))
			osmo_sigscreen_submit(engine, &malformed);
		else if (!strcmp(*step, "read"))
			printf("%s\n", vty_read_config_file(*++step, NULL) ? "refused" : "read");
		else
			printf("%s\n", osmo_sigscreen_load(engine, *step, error, sizeof(error)) ? error : "loaded");
	}
	osmo_sigscreen_free(engine);
	return 0;
}
