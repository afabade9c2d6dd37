/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include <osmocom/core/socket.h>
#include <osmocom/ctrl/control_if.h>
#include <osmocom/gsm/protocol/ipaccess.h>

#include "report/report.h"

#define MAX_CLIENTS 32
#define MAX_REQUEST_LEN 1200
#define RETRY_SECONDS 10
#define MAX_LIST_LEN 900 /* of names in a reply; libosmocore's own clients read 1,200 octets */

static int (*library_accept)(struct osmo_fd *ofd, unsigned int what);
static int (*library_read)(struct osmo_fd *ofd);

static int refuse(struct ctrl_cmd *cmd, const char *why)
{
	cmd->reply = (char *)why;
	return CTRL_CMD_ERROR;
}

/* KIND.NAME.COUNTER, with the name as statsd has it. */
static int get_named(struct ctrl_cmd *cmd, const struct ss_named_list *list)
{
	char *rest = talloc_strdup(cmd, cmd->variable);
	const char *name;

	strsep(&rest, ".");
	name = strsep(&rest, ".");
	for (unsigned int i = 0; rest && i < list->n; i++) {
		const struct rate_ctr *counter;

		if (strcmp(list->all[i].group->name, name) != 0)
			continue;
		counter = rate_ctr_get_by_name(list->all[i].group, rest);
		if (!counter)
			return refuse(cmd, "No such counter");
		cmd->reply = talloc_asprintf(cmd, "%" PRIu64, counter->current);
		return CTRL_CMD_REPLY;
	}
	return refuse(cmd, rest ? "No such name" : "A name and a counter must follow");
}

CTRL_CMD_DEFINE_RO(rule, "rule *");
static int get_rule(struct ctrl_cmd *cmd, void *data)
{
	return get_named(cmd, &((struct ss_report *)data)->rules);
}

CTRL_CMD_DEFINE_RO(interconnect, "interconnect *");
static int get_interconnect(struct ctrl_cmd *cmd, void *data)
{
	return get_named(cmd, &((struct ss_report *)data)->interconnects);
}

CTRL_CMD_DEFINE_RO(alarms, "alarms");
static int get_alarms(struct ctrl_cmd *cmd, void *data)
{
	const struct ss_alarms *alarms = &((struct ss_report *)data)->alarms;
	const struct ss_alarm *alarm;

	cmd->reply = talloc_asprintf(cmd, "%u", alarms->n_active);
	ss_table_for_each (alarm, &alarms->table, 0) {
		if (alarm->is_active && cmd->reply && strlen(cmd->reply) < MAX_LIST_LEN)
			ctrl_cmd_reply_printf(cmd, " %s", alarm->name);
	}
	return CTRL_CMD_REPLY;
}

void ss_ctrl_trap(struct ss_report *report, const struct ss_alarm *alarm)
{
	char value[sizeof(alarm->name) + sizeof(alarm->text) + 16];

	if (!report->ctrl.is_open)
		return;
	if (alarm->is_active)
		snprintf(value, sizeof(value), "raised %s %s", alarm->name, alarm->text);
	else
		snprintf(value, sizeof(value), "cleared %s", alarm->name);
	ctrl_cmd_send_trap(report->ctrl.handle, "alarm", value);
}

/* The library frees a client when it reads the end. */
static void dismiss(struct ctrl_connection *client)
{
	msgb_free(client->pending_msg);
	client->pending_msg = NULL;
	client->write_queue.read_cb = library_read;
	shutdown(client->write_queue.bfd.fd, SHUT_RDWR);
}

static size_t missing(const struct msgb *msg)
{
	return sizeof(struct ipaccess_head) + (msg->len < sizeof(struct ipaccess_head) ? 0 : osmo_load16be(msg->data)) -
	       msg->len;
}

/* The library would read with ipa_msg_recv_buffered(), which in the STP is the hook's and reads no socket. */
static int read_request(struct osmo_fd *ofd)
{
	struct ctrl_connection *client = container_of(ofd, struct ctrl_connection, write_queue.bfd);
	/* With room for the zero that the parser adds. */
	struct msgb *msg = client->pending_msg ? client->pending_msg : msgb_alloc(MAX_REQUEST_LEN + 1, "CTRL");
	ssize_t rc = msg ? recv(ofd->fd, msg->tail, missing(msg), MSG_DONTWAIT) : 0;

	client->pending_msg = msg;
	if (rc < 0 && errno == EAGAIN)
		return 0;
	if (rc > 0)
		msgb_put(msg, rc);
	if (rc <= 0 || msg->len + missing(msg) > MAX_REQUEST_LEN) {
		dismiss(client);
	} else if (!missing(msg)) {
		msg->l2h = msg->data + sizeof(struct ipaccess_head);
		client->pending_msg = NULL;
		if (!msgb_l2len(msg) || ctrl_handle_msg(ofd->data, client, msg))
			dismiss(client);
		msgb_free(msg);
	}
	return 0;
}

/* Clients must not use up the descriptors that the links need. */
static int accept_client(struct osmo_fd *ofd, unsigned int what)
{
	struct ctrl_handle *handle = ofd->data;
	unsigned int before = llist_count(&handle->ccon_list);
	struct ctrl_connection *client;

	if (before >= MAX_CLIENTS) {
		int fd = accept(ofd->fd, NULL, NULL);

		return fd < 0 ? 0 : close(fd);
	}
	library_accept(ofd, what);
	if (llist_count(&handle->ccon_list) == before)
		return 0;
	client = llist_first_entry(&handle->ccon_list, struct ctrl_connection, list_entry);
	library_read = client->write_queue.read_cb;
	client->write_queue.read_cb = read_request;
	return 0;
}

static bool listen_first(struct ss_report *report)
{
	struct ss_ctrl *ctrl = &report->ctrl;

	/* Its successor takes the address from a `ctrl` node of the library's, which cannot follow a reload. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
	ctrl->handle = ctrl_interface_setup_dynip(report, ctrl->address, ctrl->port, NULL);
#pragma GCC diagnostic pop
	if (!ctrl->handle)
		return false;
	library_accept = ctrl->handle->listen_fd.cb;
	ctrl->handle->listen_fd.cb = accept_client;
	ctrl_cmd_install(CTRL_NODE_ROOT, &cmd_rule);
	ctrl_cmd_install(CTRL_NODE_ROOT, &cmd_interconnect);
	ctrl_cmd_install(CTRL_NODE_ROOT, &cmd_alarms);
	return true;
}

static void open_port(struct ss_report *report)
{
	struct ss_ctrl *ctrl = &report->ctrl;
	char text[SS_ALARM_TEXT_SIZE];
	struct in_addr address;
	bool is_ipv4 = inet_pton(AF_INET, ctrl->address, &address) == 1;

	ctrl->seconds_closed = 0;
	if (is_ipv4 && !ctrl->handle)
		ctrl->is_open = listen_first(report);
	else if (is_ipv4)
		ctrl->is_open = osmo_sock_init_ofd(&ctrl->handle->listen_fd, AF_INET, SOCK_STREAM, IPPROTO_TCP,
						   ctrl->address, ctrl->port, OSMO_SOCK_F_BIND) >= 0;
	snprintf(text, sizeof(text), "cannot listen on %s port %u: %s", ctrl->address, ctrl->port,
		 is_ipv4 ? "the port is taken, or the address is not this machine's" : "it is not an IPv4 address");
	ss_alarm_set(report, "ctrl", !ctrl->is_open, text);
}

void ss_ctrl_close(struct ss_report *report)
{
	struct ctrl_handle *handle = report->ctrl.handle;
	struct ctrl_connection *client;

	if (!report->ctrl.is_open)
		return;
	report->ctrl.is_open = false;
	osmo_fd_close(&handle->listen_fd);
	llist_for_each_entry (client, &handle->ccon_list, list_entry)
		dismiss(client);
}

void ss_ctrl_follow_policy(struct ss_report *report)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);
	const char *address = ss_policy_word(policy, SS_ST_CTRL, 2);
	uint16_t port = address ? strtoul(ss_policy_word(policy, SS_ST_CTRL, 3), NULL, 10) : 0;
	struct ss_ctrl *ctrl = &report->ctrl;

	if (address && ctrl->is_open && port == ctrl->port && !strcmp(address, ctrl->address))
		return;
	ss_ctrl_close(report);
	ctrl->port = port;
	if (!address) {
		ss_alarm_set(report, "ctrl", false, NULL);
		return;
	}
	OSMO_STRLCPY_ARRAY(ctrl->address, address);
	open_port(report);
}

void ss_ctrl_each_second(struct ss_report *report)
{
	if (report->ctrl.port && !report->ctrl.is_open && ++report->ctrl.seconds_closed >= RETRY_SECONDS)
		open_port(report);
}
