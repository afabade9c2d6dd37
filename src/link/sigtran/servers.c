/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/sigtran/servers.h"

#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/core/talloc.h>
#include <osmocom/sigtran/protocol/m3ua.h>

#include "link/sigtran/guard.h"
#include "proto/ss7/policy.h"

#define INSTANCES 16
#define REGISTERED_PRIORITY 10
/* What is left of the longest message, after its header, routing context and label. */
#define MAX_USER_PART (SS_MAX_XUA_LEN - SS_XUA_HEADER_LEN - 8 - 4 - SS_M3UA_LABEL_LEN)

/* An ASP whose association was lost while it served. */
struct loss {
	struct llist_head list;
	char *name;
};

static LLIST_HEAD(servers);
static LLIST_HEAD(losses);
static bool must_read;

struct group_search {
	const void *owner;
	struct rate_ctr_group *found;
};

static int match_group(struct rate_ctr_group *group, void *priv)
{
	struct group_search *search = priv;

	if (talloc_parent(group) == search->owner)
		search->found = group;
	return 0;
}

/* It has its owner's name, which 2.x gives in no other way for an AS. */
static struct rate_ctr_group *counters_of(const void *owner)
{
	struct group_search search = { owner, NULL };

	rate_ctr_for_each_group(match_group, &search);
	return search.found;
}

static struct rate_ctr *counter_of(const struct rate_ctr_group *group, const char *name)
{
	return group ? (struct rate_ctr *)rate_ctr_get_by_name(group, name) : NULL;
}

static struct ss_server *find(const struct osmo_ss7_as *as)
{
	struct ss_server *server;

	llist_for_each_entry (server, &servers, list) {
		if (server->as == as)
			return server;
	}
	return NULL;
}

static int on_deleted(struct ss_server **watch)
{
	(*watch)->as = NULL;
	ss_servers_note(SS_SERVERS_CHANGED);
	return 0;
}

static void find_machine(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	if (talloc_get_type(child, struct osmo_fsm_inst))
		((struct ss_server *)priv)->machine = child;
}

static struct ss_server *add(struct osmo_ss7_instance *inst, unsigned int id, struct osmo_ss7_as *as)
{
	struct ss_server *server = talloc_zero(g_stp.ctx, struct ss_server), **watch = talloc(as, struct ss_server *);
	const struct rate_ctr_group *group = counters_of(as);

	OSMO_ASSERT(server && watch && group);
	*watch = server;
	talloc_set_destructor(watch, on_deleted);
	server->as = as;
	server->inst = inst;
	server->set.kind = &ss_server_kind;
	server->set.name = talloc_strdup(server, group->name);
	server->received = counter_of(group, "rx:msu:total");
	server->received_by_sls = counter_of(group, "rx:msu:sls:0");
	server->sent = counter_of(group, "tx:msu:total");
	server->sent_by_sls = counter_of(group, "tx:msu:sls:0");
	talloc_report_depth_cb(as, 0, 1, find_machine, server);
	llist_add_tail(&server->list, &servers);
	ss_linkset_add(ss_router_of(id), &server->set);
	return server;
}

struct instance_walk {
	struct osmo_ss7_instance *inst;
	unsigned int id;
	struct osmo_ss7_as **all;
	struct ss_given_route *routes;
	unsigned int n, n_routes;
};

static void note_as(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	struct instance_walk *walk = priv;

	if (talloc_get_type(child, struct osmo_ss7_as))
		SS_APPEND(g_stp.ctx, walk->all, walk->n, (struct osmo_ss7_as *)child);
}

/* Those made by key registration are in no configuration, but all are the instance's talloc children, newest first. */
static void read_servers(void)
{
	for (unsigned int id = 0; id < INSTANCES; id++) {
		struct instance_walk walk = { .inst = osmo_ss7_instance_find(id) };

		if (walk.inst)
			talloc_report_depth_cb(walk.inst, 0, 1, note_as, &walk);
		while (walk.n) {
			struct osmo_ss7_as *as = walk.all[--walk.n];
			struct ss_server *server = find(as) ? find(as) : add(walk.inst, id, as);

			ss_hook_as(walk.inst, as, server->set.name, &server->facts);
		}
		talloc_free(walk.all);
	}
}

static void note_route(void *priv, struct ss_given_route route, const struct osmo_ss7_as *as)
{
	struct instance_walk *walk = priv;
	struct ss_server *server = as ? find(as) : NULL;

	if (!server)
		return;
	route.via = &server->set;
	/* What a peer has registered takes nothing from a route that is configured. */
	if (!strncmp(server->set.name, SS_REGISTERED_AS, strlen(SS_REGISTERED_AS)))
		route.priority = REGISTERED_PRIORITY;
	SS_APPEND(g_stp.ctx, walk->routes, walk->n_routes, route);
}

static void read_routes(void)
{
	for (unsigned int id = 0; id < INSTANCES; id++) {
		struct instance_walk walk = { .inst = osmo_ss7_instance_find(id) };
		struct ss_signalling_point point;

		if (!walk.inst)
			continue;
		ss_hook_point(walk.inst, &point);
		ss_hook_routes(walk.inst, note_route, &walk);
		ss_router_describe(ss_router_of(id), &point, walk.routes, walk.n_routes);
		talloc_free(walk.routes);
	}
}

static void link_alarm(const char *name, bool is_lost)
{
	struct loss *loss, *next;

	llist_for_each_entry_safe (loss, next, &losses, list) {
		if (strcmp(loss->name, name) != 0)
			continue;
		if (!is_lost) {
			ss_service_alarm(talloc_asprintf(OTC_SELECT, "link:%s", name), NULL);
			llist_del(&loss->list);
			talloc_free(loss);
		}
		return;
	}
	if (!is_lost || g_stp.is_ending || !strncmp(name, SS_DYNAMIC_ASP, strlen(SS_DYNAMIC_ASP)))
		return;
	loss = talloc(g_stp.ctx, struct loss);
	OSMO_ASSERT(loss);
	loss->name = talloc_strdup(loss, name);
	llist_add(&loss->list, &losses);
	ss_service_alarm(talloc_asprintf(OTC_SELECT, "link:%s", name),
			 talloc_asprintf(OTC_SELECT, "the association of ASP %s is lost", name));
}

static void forget_deleted_asps(void)
{
	struct loss *loss, *next;

	llist_for_each_entry_safe (loss, next, &losses, list) {
		if (!ss_asp_exists(loss->name))
			link_alarm(talloc_strdup(OTC_SELECT, loss->name), false);
	}
}

void ss_servers_follow_link(struct ss_link *link)
{
	struct ss_connection *c = container_of(link, struct ss_connection, link);

	if (link->kind != &ss_sigtran_link || link->state != SS_LINK_DOWN)
		return;
	if (c->has_served)
		link_alarm(link->name, true);
	c->has_served = false;
	ss_servers_note(SS_LINKS_CHANGED);
}

static void find_servers_of(struct ss_connection *c)
{
	struct ss_server *server;
	struct ss_asp asp;

	/* The library may close a client's socket without a word to us. */
	if (!ss_connection_is_open(c)) {
		ss_send_discard(c);
		ss_link_set_state(&c->link, SS_LINK_DOWN);
	}
	c->n_servers = 0;
	c->asp = NULL;
	if (c->link.state == SS_LINK_DOWN || !ss_hook_asp(c, &asp) ||
	    !(osmo_ss7_asp_active(asp.asp) || c->activity.state))
		return;
	c->asp = asp.asp;
	if (!c->has_served) {
		talloc_free((char *)c->link.name);
		c->link.name = talloc_strdup(c, asp.name);
		c->received = counter_of(counters_of(asp.asp), "rx:packets:total");
		c->has_served = true;
		link_alarm(asp.name, false);
	}
	llist_for_each_entry (server, &servers, list) {
		if (server->as && osmo_ss7_as_has_asp(server->as, asp.asp))
			SS_APPEND(c, c->servers, c->n_servers, server);
	}
}

static bool is_trusted(const struct ss_connection *c)
{
	struct osmo_sigscreen_input input = { .asp = c->link.name, .address_family = c->address_family };

	memcpy(input.address, c->address, sizeof(input.address));
	return ss_link_of(ss_engine_policy(g_stp.engine), &ss_ss7.part, &input)->trusted;
}

static void add_link(struct ss_linkset_status *status, struct ss_connection *c, unsigned int *n)
{
	enum ss_activity state = c->activity.state;

	status->is_trusted = is_trusted(c);
	status->can_stand_by |= state;
	status->is_overridden |= state == SS_OVERRIDDEN;
	status->is_leaving |= state == SS_LEAVING;
	if (osmo_ss7_asp_active(c->asp) && state != SS_LEAVING && *n < SS_MAX_LINKS) {
		status->links[(*n)++] = &c->link;
		status->state = SS_LINKSET_ACTIVE;
	} else if (state == SS_STANDING_BY || state == SS_LEAVING ||
		   (state == SS_RETURNING && !c->activity.is_unanswered)) {
		status->state = OSMO_MAX(status->state, SS_LINKSET_STANDBY);
		status->last_resort = &c->link;
	} else if (state == SS_OVERRIDDEN && !status->last_resort) {
		status->last_resort = &c->link;
	}
}

static enum ss_sharing_mode mode_of(const struct ss_server *server)
{
	/* The second is also true while nobody has chosen a mode. */
	if (osmo_ss7_as_tmode_compatible_xua(server->as, M3UA_TMOD_BCAST) &&
	    !osmo_ss7_as_tmode_compatible_xua(server->as, M3UA_TMOD_OVERRIDE))
		return SS_TO_ALL;
	return server->facts.is_round_robin ? SS_IN_TURN : SS_BY_SLS;
}

static void update(struct ss_server *server)
{
	struct ss_linkset_status status = { .adjacent = server->facts.key, .is_trusted = server->set.is.is_trusted };
	struct ss_connection *c;
	unsigned int n = 0;

	if (server->as && server->facts.proto != OSMO_SS7_ASP_PROT_SUA) {
		status.only_sccp = server->facts.proto == OSMO_SS7_ASP_PROT_IPA;
		status.max_len = status.only_sccp ? SS_MAX_SCCPLITE_LEN : MAX_USER_PART;
		status.mode = mode_of(server);
		if (server->machine &&
		    !strcmp(osmo_fsm_inst_state_name((struct osmo_fsm_inst *)server->machine), "AS_PENDING"))
			status.state = SS_LINKSET_PENDING;
		llist_for_each_entry (c, &ss_connections, list) {
			for (unsigned int i = 0; i < c->n_servers; i++) {
				if (c->servers[i] == server)
					add_link(&status, c, &n);
			}
		}
	}
	ss_linkset_update(&server->set, &status);
}

/* Every linkset has its present links before anything that might route a waiting message. */
static void refresh(void)
{
	struct ss_server *server, *next;
	struct ss_connection *c;
	bool reads = must_read;

	must_read = false;
	if (reads)
		read_servers();
	llist_for_each_entry (c, &ss_connections, list)
		find_servers_of(c);
	llist_for_each_entry (server, &servers, list)
		update(server);
	if (!reads)
		return;
	llist_for_each_entry_safe (server, next, &servers, list) {
		if (server->as)
			continue;
		ss_linkset_remove(&server->set);
		llist_del(&server->list);
		talloc_free(server);
	}
	read_routes();
	forget_deleted_asps();
}

/* Before 2.2 its table spells the mode otherwise than its command, which then sets a mode that there is not. */
void ss_servers_init(void)
{
	struct value_string *mode = dlsym(RTLD_DEFAULT, "osmo_ss7_as_traffic_mode_vals");

	for (; mode && mode->str; mode++) {
		if (!strcmp(mode->str, "round-robin"))
			mode->str = "roundrobin";
	}
}

void ss_servers_note(enum ss_change change)
{
	must_read |= change == SS_SERVERS_CHANGED;
	ss_routing_refresh = refresh;
}

static void read_afresh(void)
{
	ss_hook_config_changed();
	ss_servers_note(SS_SERVERS_CHANGED);
	read_servers();
}

void ss_servers_describe(struct ss_stp_facts *facts)
{
	struct osmo_ss7_instance *inst = osmo_ss7_instance_find(0);
	struct ss_signalling_point point = { { SS_NO_PC }, facts->format, 0 };
	const struct ss_server *server;

	read_afresh();
	if (inst)
		ss_hook_point(inst, &point);
	facts->point_code = point.pcs[0] == SS_NO_PC ? NULL : talloc_asprintf(facts, "%u", point.pcs[0]);
	facts->format = point.format;
	facts->knows_linksets = true;
	llist_for_each_entry (server, &servers, list) {
		if (server->as && server->inst == inst)
			SS_APPEND(facts, facts->linksets, facts->n_linksets, talloc_strdup(facts, server->set.name));
	}
}

void ss_servers_find_sua(void (*found)(const char *name))
{
	const struct ss_server *server;

	llist_for_each_entry (server, &servers, list) {
		if (server->as && server->facts.proto == OSMO_SS7_ASP_PROT_SUA)
			found(server->set.name);
	}
}

struct ss_server *ss_server_of(const struct ss_connection *c, const uint8_t *context)
{
	for (unsigned int i = 0; context && i < c->n_servers; i++) {
		if (c->servers[i]->facts.context == ss_load32be(context))
			return c->servers[i];
	}
	return !context && c->n_servers == 1 ? c->servers[0] : NULL;
}
