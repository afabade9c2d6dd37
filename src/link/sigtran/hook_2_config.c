/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the guard needs to know of libosmo-sigtran 2.x, whose structures are private. Where it has no accessor, its own
 * configuration is read back, so that nothing here depends on their layout. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/netif/stream.h>
#include <osmocom/vty/buffer.h>
#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/library_command.h"
#include "link/sigtran/stp.h"

struct as_config {
	uint32_t inst_id;
	const char *name;
	uint32_t key, override;
	bool patches;
};

static int (*write_cs7)(struct vty *);
static struct as_config *servers; /* NULL until read */
static unsigned int n_servers;

bool ss_hook_start(void)
{
	const struct cmd_node *node = ss_library_node(L_CS7_NODE);

	write_cs7 = node ? node->func : NULL;
	return write_cs7;
}

void ss_hook_config_changed(void)
{
	TALLOC_FREE(servers);
}

static const char *after(const char *line, const char *start)
{
	return strncmp(line, start, strlen(start)) != 0 ? NULL : line + strlen(start);
}

static uint32_t point_code(uint32_t inst_id, const char *text)
{
	char word[32];

	osmo_strlcpy(word, text, OSMO_MIN(sizeof(word), strcspn(text, " ") + 1));
	return osmo_ss7_pointcode_parse(osmo_ss7_instance_find(inst_id), word);
}

static void read_line(const char *line, uint32_t *inst_id)
{
	struct as_config *as = n_servers ? &servers[n_servers - 1] : NULL;
	const char *rest;

	if ((rest = after(line, "cs7 instance "))) {
		*inst_id = strtoul(rest, NULL, 10);
	} else if ((rest = after(line, " as "))) {
		servers = talloc_realloc(g_stp.ctx, servers, struct as_config, n_servers + 1);
		OSMO_ASSERT(servers);
		servers[n_servers++] = (struct as_config){ .inst_id = *inst_id,
							   .name = talloc_strndup(servers, rest, strcspn(rest, " ")) };
	} else if (as && (rest = after(line, "  routing-key ")) && strchr(rest, ' ')) {
		as->key = point_code(*inst_id, strchr(rest, ' ') + 1);
	} else if (as && (rest = after(line, "  point-code override dpc "))) {
		as->override = point_code(*inst_id, rest);
	} else if (as && after(line, "  point-code override patch-sccp both")) {
		as->patches = true;
	}
}

static void read_servers(void)
{
	struct vty *vty = vty_new();
	uint32_t inst_id = 0;
	char *text, *line;

	OSMO_ASSERT(vty);
	vty->type = VTY_FILE;
	write_cs7(vty);
	text = talloc_steal(vty, buffer_getstr(vty->obuf));
	servers = talloc_array(g_stp.ctx, struct as_config, 1);
	n_servers = 0;
	while ((line = strsep(&text, "\n")))
		read_line(line, &inst_id);
	talloc_free(vty);
}

bool ss_hook_sccplite(const struct ss_connection *c, const struct ss_asp *asp, struct ss_sccplite *sccplite)
{
	if (!servers)
		read_servers();
	for (const struct as_config *config = servers; config < servers + n_servers; config++) {
		const struct osmo_ss7_as *as =
			config->inst_id == asp->inst_id ? osmo_ss7_as_find_by_name(asp->inst, config->name) : NULL;

		if (!as || !osmo_ss7_as_has_asp(as, asp->asp))
			continue;
		*sccplite = ss_sccplite_of(c, config->key, config->override, config->patches);
		return true;
	}
	return false;
}

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *facts)
{
	struct osmo_ss7_instance *inst;
	struct osmo_ss7_asp *asp;

	if (!c->stream)
		return false;
	asp = c->is_client ? osmo_stream_cli_get_data(c->stream) : osmo_stream_srv_get_data(c->stream);
	if (!asp)
		return false;
	inst = talloc_find_parent_bytype(asp, struct osmo_ss7_instance);
	OSMO_ASSERT(inst);
	*facts = (struct ss_asp){ asp,
				  inst,
				  osmo_ss7_asp_get_name(asp),
				  osmo_ss7_asp_get_proto(asp),
				  osmo_ss7_instance_get_id(inst),
				  osmo_ss7_get_sccp(inst) };
	return true;
}

struct count {
	const struct osmo_ss7_asp *asp;
	unsigned int n;
};

static void count_child(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	struct count *count = priv;

	if (talloc_get_type(child, struct osmo_ss7_as))
		count->n += osmo_ss7_as_has_asp(child, count->asp);
}

/* Those made by key registration are in no configuration, but all are the instance's talloc children. */
unsigned int ss_hook_count_as(const struct ss_asp *asp)
{
	struct count count = { asp->asp, 0 };

	talloc_report_depth_cb(asp->inst, 0, 1, count_child, &count);
	return count.n;
}

bool ss_hook_routes_to_sccplite(const struct ss_asp *asp, uint32_t dpc)
{
/* 2.3 deprecates it for a function that it does not export. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
	struct osmo_ss7_route *route = osmo_ss7_route_lookup(asp->inst, dpc);
#pragma GCC diagnostic pop
	const struct osmo_ss7_as *as = route ? osmo_ss7_route_get_dest_as(route) : NULL;

	return as && osmo_ss7_as_get_asp_protocol(as) == OSMO_SS7_ASP_PROT_IPA;
}

struct route_walk {
	ss_route_cb on_route;
	void *priv;
};

/* A route's name begins "pc=4114=2.2.2 mask=0x3fff=7.255.7". */
static void visit_route(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	struct osmo_ss7_route *route = talloc_get_type(child, struct osmo_ss7_route);
	const char *pc = route ? after(osmo_ss7_route_name(route, false), "pc=") : NULL;
	const char *mask = pc ? strstr(pc, " mask=") : NULL;
	const struct route_walk *walk = priv;

	if (mask)
		walk->on_route(walk->priv, (struct ss_route){ .pc = strtoul(pc, NULL, 10),
							      .mask = strtoul(after(mask, " mask="), NULL, 16),
							      .as = osmo_ss7_route_get_dest_as(route) });
}

/* Routes that the library has learnt are in no configuration, but all are talloc children of the instance's table. */
void ss_hook_routes(const struct ss_asp *asp, ss_route_cb on_route, void *priv)
{
	on_route(priv, (struct ss_route){ .pc = osmo_ss7_instance_get_primary_pc(asp->inst), .mask = UINT32_MAX });
	talloc_report_depth_cb(asp->inst, 0, 2, visit_route, &(struct route_walk){ on_route, priv });
}

unsigned int ss_hook_point_code_width(const struct ss_asp *asp)
{
	return osmo_ss7_pc_width(osmo_ss7_instance_get_pc_fmt(asp->inst));
}
