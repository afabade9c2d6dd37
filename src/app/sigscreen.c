/* SPDX-License-Identifier: GPL-2.0-or-later */
/* osmo-sigscreen: OsmoSTP's libraries, options and VTY, with screening in the routing path. */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>

#include <osmocom/core/application.h>
#include <osmocom/core/fsm.h>
#include <osmocom/core/select.h>
#include <osmocom/sigtran/sccp_sap.h>
#include <osmocom/vty/cpu_sched_vty.h>
#include <osmocom/vty/misc.h>
#include <osmocom/vty/ports.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/stp.h"
#include "vty/vty.h"

static bool daemonize, quit;

static int go_parent(struct vty *vty)
{
	return ss_vty_go_parent(vty) ? 0 : osmo_ss7_vty_go_parent(vty);
}

/* The name is the prompt, which scripts written for osmo-stp wait for. */
static struct vty_app_info vty_info = {
	.name = "OsmoSTP",
	.version = PACKAGE_VERSION,
	.copyright = "osmo-sigscreen, a signalling firewall on OsmoSTP's libraries\r\n"
		     "Free software under the GNU GPL, version 2 or later, and without any warranty.\r\n",
	.go_parent_cb = go_parent,
};

static const char usage[] =
	"Usage: osmo-sigscreen [OPTION]...\n"
	"An SS7 signal transfer point that screens what it routes.\n\n"
	"  -c, --config-file FILE   the configuration; by default osmo-sigscreen.cfg or osmo-stp.cfg\n"
	"      --check              validate it, open no socket, and exit 0 or 1\n"
	"  -D, --daemonize          go into the background\n"
	"      --vty-ref-mode MODE  which commands the reference has: default, expert or hidden\n"
	"      --vty-ref-xml        print the VTY reference as XML\n"
	"  -V, --version            print the version\n"
	"  -h, --help               print this\n";

static __attribute__((noreturn)) void fail(int status, const char *what, const char *detail)
{
	fprintf(stderr, "osmo-sigscreen: %s%s\n", what, detail);
	exit(status);
}

static void handle_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config-file", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "daemonize", no_argument, NULL, 'D' },
		{ "vty-ref-mode", required_argument, NULL, 'm' },
		{ "vty-ref-xml", no_argument, NULL, 'x' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int mode = VTY_REF_GEN_MODE_DEFAULT, option;

	while ((option = getopt_long(argc, argv, "c:DVh", options, NULL)) != -1) {
		switch (option) {
		case 'c':
			g_stp.config_file = optarg;
			break;
		case 'k':
			g_stp.checking = true;
			break;
		case 'D':
			daemonize = true;
			break;
		case 'm':
			mode = get_string_value(vty_ref_gen_mode_names, optarg);
			if (mode < 0)
				fail(2, "unknown VTY reference mode: ", optarg);
			break;
		case 'x':
			exit(vty_dump_xml_ref_mode(stdout, mode) ? 1 : 0);
		case 'V':
			printf("osmo-sigscreen %s\n", PACKAGE_VERSION);
			exit(0);
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			fail(1, "see --help", "");
		}
	}
	if (optind < argc)
		fail(2, "unexpected argument; the configuration goes after -c: ", argv[optind]);
	if (!g_stp.config_file)
		g_stp.config_file = access("osmo-sigscreen.cfg", F_OK) ? "osmo-stp.cfg" : "osmo-sigscreen.cfg";
}

static void on_signal(struct osmo_signalfd *osfd, const struct signalfd_siginfo *info)
{
	switch (info->ssi_signo) {
	case SIGHUP:
		ss_service_request_reload();
		break;
	case SIGUSR1:
		talloc_report(tall_vty_ctx, stderr);
		talloc_report_full(g_stp.ctx, stderr);
		break;
	case SIGUSR2:
		talloc_report_full(tall_vty_ctx, stderr);
		break;
	default:
		quit = true;
	}
}

static void handle_signals(void)
{
	static const int handled[] = { SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2 };
	sigset_t set;

	osmo_init_ignore_signals();
	signal(SIGCHLD, SIG_IGN);
	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(handled); i++)
		sigaddset(&set, handled[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	if (!osmo_signalfd_setup(g_stp.ctx, set, on_signal, NULL))
		fail(1, "cannot handle signals: ", strerror(errno));
}

static void init_libraries(void *ctx)
{
	ss_libraries_init(ctx, &vty_info);
	if (osmo_ss7_init())
		fail(1, "cannot start libosmo-sigtran", "");
	osmo_fsm_log_addr(false);
	osmo_ss7_vty_init_sg(ctx);
	osmo_sccp_vty_init();
	osmo_cpu_sched_vty_init(ctx);
	osmo_fsm_vty_add_cmds();
}

static void warn_of(const char *warning)
{
	if (warning)
		fprintf(stderr, "osmo-sigscreen: %s: %s\n", g_stp.config_file, warning);
}

int main(int argc, char **argv)
{
	const char *unbound;
	char error[1024];
	void *ctx;

	ss_store_process(argc, argv);
	ctx = talloc_named_const(NULL, 1, "osmo-sigscreen");
	unbound = ss_hook_verify();
	if (unbound)
		fail(1, "refusing to run unscreened: ", unbound);
	init_libraries(ctx);
	if (!ss_watch_start() || !ss_guard_accept_start())
		fail(1, "libosmo-sigtran's state machines are not as expected", "");
	ss_stp_sweep_init(ctx);
	ss_stp_init(ctx);
	handle_options(argc, argv);
	if (!ss_hook_start() || !ss_guard_no_asp_start() || (g_stp.checking && !ss_dry_run_start()))
		fail(1, "the libraries' commands are not as expected", "");
	if (g_stp.checking)
		log_set_log_level(osmo_stderr_target, LOGL_ERROR);
	if (ss_vty_load(g_stp.engine, g_stp.config_file, SS_LOAD_EVERYTHING, error, sizeof(error)))
		fail(1, error, "");
	if (ss_service_check())
		fail(1, "state redis: ", ss_service_check());
	ss_stp_warn_of_sua();
	if (g_stp.checking) {
		warn_of(ss_engine_policy(g_stp.engine)->warning);
		warn_of(ss_routing_dead_ends());
		printf("%s is valid%s\n", g_stp.config_file,
		       ss_engine_policy(g_stp.engine)->screens ? "" : ", but has no 'screening' node");
		return 0;
	}

	g_stp.config_file = ss_path(ctx, g_stp.config_file);
	host_config_set(g_stp.config_file);
	if (ss_libraries_open_vty(ctx, OSMO_VTY_PORT_STP) < 0)
		fail(1, "cannot open the VTY port: ", strerror(errno));
	if (daemonize && osmo_daemonize() < 0)
		fail(1, "cannot go into the background: ", strerror(errno));
	if (!ss_send_start())
		fail(1, "cannot watch sockets: ", strerror(errno));
	handle_signals();
	ss_service_start(g_stp.config_file);
	ss_routing_start();
	while (!quit)
		ss_service_turn();
	ss_stp_shut_down();
	ss_libraries_drain_log();
	return 0;
}
