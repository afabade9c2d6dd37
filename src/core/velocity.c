/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule `velocity`: FS.11 3.4.6 and B.3.1.9. */
#include <stdio.h>
#include <string.h>

#include "core/presence.h"

#define BORDER_KM_PER_HOUR 1000
#define CAPITAL_KM_PER_HOUR 700

/* One entry of the trail. */
struct leg {
	const struct ss_country *country; /* NULL if it has no position */
	ss_network_id network;
	uint32_t elapsed;
};

/* Turning the rule off for everyone excepts nobody, and the trail is kept for when it is turned on. */
static bool is_excepted(const struct ss_policy *policy, const struct ss_party *party,
			const struct ss_interconnect *link)
{
	struct ss_choice choice = ss_action_for(policy, ss_rule_velocity, party, link);

	return choice.value == OSMO_SIGSCREEN_PASS && choice.from.rank != SS_RANK_GLOBAL;
}

static struct ss_party party_of_node(const struct ss_policy *policy, ss_number node)
{
	return (struct ss_party){ ss_is_host_node(node) ? 0 : node, SS_PLAN_E164, ss_node_owner(policy, node) };
}

static bool is_excepted_node(const struct ss_policy *policy, ss_number node)
{
	struct ss_party party = party_of_node(policy, node);

	return is_excepted(policy, &party, NULL);
}

bool ss_is_unplaced_node(const struct ss_policy *policy, ss_number node, uint32_t now)
{
	struct ss_party party = party_of_node(policy, node);
	struct ss_lists lists;

	if (ss_is_home(party.owner))
		return false;
	ss_lists_of(policy, &party, now, &lists);
	return lists.whitelisted || is_excepted(policy, &party, NULL);
}

/* Whether the rule does not judge this sender, so that what it says of its whereabouts is worth nothing. */
bool ss_is_unplaced(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_site *site)
{
	if (m->direction != SS_INBOUND)
		return false;
	return invoke->whitelisted || is_excepted(m->policy, &m->calling, m->link) ||
	       (site->client && is_excepted_node(m->policy, site->node));
}

/* The first release noted a country for every registration, and no network. The place may still tell. */
static struct leg leg_of(const struct ss_message *m, const struct ss_subscriber *record, unsigned int i)
{
	struct leg leg = { ss_country_by_id(record->trail_country[i]), record->trail_network[i],
			   ss_elapsed(ss_state_now(m->state), record->trail_time[i]) };

	for (int d = 0; d < SS_NUM_DOMAINS && !leg.network; d++) {
		ss_number node = record->nodes[d];

		if (!node || record->since[d] != record->trail_time[i] ||
		    ss_node_country(m->policy, node) != leg.country)
			continue;
		leg.network = ss_node_network(m->policy, node);
		leg.country = ss_is_unplaced_node(m->policy, node, ss_state_now(m->state)) ?
				      NULL :
				      ss_node_position(m->policy, node);
	}
	return leg;
}

/* 0 if the distance is not known. */
static uint32_t seconds_needed(const struct ss_policy *policy, const struct ss_country *from,
			       const struct ss_country *to, int *km)
{
	bool capitals = policy->settings[SS_SET_VELOCITY_CAPITALS];
	uint32_t speed = policy->settings[SS_SET_VELOCITY_SPEED];

	*km = ss_distance_km(&policy->geography, from, to, capitals);
	if (*km < 0)
		return 0;
	if (!speed)
		speed = capitals ? CAPITAL_KM_PER_HOUR : BORDER_KM_PER_HOUR;
	return (*km - OSMO_MIN((uint32_t)*km, policy->settings[SS_SET_VELOCITY_MARGIN])) * 3600 / speed;
}

/* A network whose MCC and GTs point to different countries may have had the subscriber in either. */
static bool leads_to(const struct ss_message *m, const struct ss_subscriber *record, const struct leg *leg,
		     const struct ss_country *here)
{
	int km;

	if (leg->elapsed >= seconds_needed(m->policy, leg->country, here, &km))
		return true;
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		const struct ss_country *other = ss_node_position(m->policy, record->nodes[i]);

		if (other && other != leg->country && ss_node_network(m->policy, record->nodes[i]) == leg->network &&
		    ss_place_holds(&m->state->subscribers, record, i, ss_state_now(m->state)) &&
		    leg->elapsed >= seconds_needed(m->policy, other, here, &km))
			return true;
	}
	return false;
}

/* The first from which that node cannot have been reached: of the last day's, or else the latest. */
static bool find_obstacle(const struct ss_message *m, const struct ss_subscriber *record, ss_number node,
			  struct leg *leg)
{
	const struct ss_country *here = ss_node_position(m->policy, node);
	ss_network_id network = ss_node_network(m->policy, node);

	for (unsigned int i = 0, n = 0; here && i < record->trail_len; i++) {
		*leg = leg_of(m, record, i);
		if (!leg->country)
			continue;
		if (n++ && leg->elapsed > SS_DAY_SECONDS)
			break;
		if (leg->network != network && !leads_to(m, record, leg, here))
			return true;
	}
	return false;
}

bool ss_is_in_reach(const struct ss_message *m, const struct ss_subscriber *record, ss_number node)
{
	struct leg leg;

	return !find_obstacle(m, record, node, &leg);
}

static const char *duration_str(char *buf, size_t size, unsigned int seconds)
{
	snprintf(buf, size, "%u h %02u min %02u s", seconds / 3600, seconds / 60 % 60, seconds % 60);
	return buf;
}

#define DURATION_STR(seconds) duration_str((char[32]){ 0 }, 32, seconds)

static bool is_nowhere(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record)
{
	ss_number node = site->node ? site->node : m->calling.number;
	const struct ss_country *here = ss_node_country(m->policy, node);
	const struct ss_operator *owner = ss_node_owner(m->policy, node);

	return (!here || !m->policy->geography.positions[here - ss_countries].known) &&
	       !(owner && owner->is_unplaced) && !ss_is_at(m, site, record);
}

static bool is_impossible_journey(const struct ss_message *m, const struct ss_invoke *invoke,
				  const struct ss_site *site, const struct ss_subscriber *record,
				  struct ss_reason *reason)
{
	const struct ss_country *here;
	uint32_t needed;
	struct leg leg;
	int km;

	if (site->client && is_excepted_node(m->policy, site->node))
		return false;
	if (m->policy->settings[SS_SET_VELOCITY_UNKNOWN_MATCHES] && is_nowhere(m, site, record))
		return ss_because(reason, "%s from a country without a position", invoke->name);
	if (!find_obstacle(m, record, site->node, &leg))
		return false;
	here = ss_node_position(m->policy, site->node);
	needed = seconds_needed(m->policy, leg.country, here, &km);
	return ss_because(reason, "%s from %s (%s), %d km from a registration in %s (%s): %s elapsed, %s needed",
			  invoke->name, here->iso, here->name, km, leg.country->iso, leg.country->name,
			  DURATION_STR(leg.elapsed), DURATION_STR(needed));
}

static bool arrives_too_soon(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi,
			     struct ss_reason *reason)
{
	const struct ss_subscriber *record = ss_placed_record_of(m, imsi);
	const struct ss_visit *visit;
	struct ss_site site;

	if (!record && !ss_hlr_silence_matches(m))
		return false;
	site = ss_site_of(m, invoke);
	if (record && !is_impossible_journey(m, invoke, &site, record, reason))
		return false;
	reason->imsi = imsi;
	reason->flags = 0;
	if (!record)
		return ss_because(reason, "%s about a subscriber whom the HLR did not locate", invoke->name);
	visit = ss_subscriber_visit(record, ss_node_network(m->policy, site.node));
	if (ss_visit_may_return(&m->state->subscribers, record, visit, ss_state_now(m->state))) {
		size_t len = strlen(reason->text);

		reason->flags = SS_RULE_DISPUTED;
		snprintf(reason->text + len, sizeof(reason->text) - len,
			 "; but this network was displaced, and may be the true one");
	}
	return true;
}

/* A dispute over one subscriber excuses nothing about another. */
bool ss_velocity(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	bool matches = false;

	for (unsigned int i = 0; invoke->traits & SS_ARRIVES && i < invoke->n_subjects; i++) {
		if (!arrives_too_soon(m, invoke, invoke->subjects[i], reason))
			continue;
		matches = true;
		if (!reason->flags)
			break;
	}
	return matches;
}

const struct ss_operator *ss_displacer(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi)
{
	const struct ss_subscriber *record = ss_placed_record_of(m, imsi);
	ss_network_id own = ss_node_network(m->policy, ss_site_of(m, invoke).node);
	int latest = -1;

	for (int i = 0; record && i < SS_NUM_DOMAINS; i++) {
		if (record->nodes[i] && ss_node_network(m->policy, record->nodes[i]) != own &&
		    (latest < 0 || record->since[i] > record->since[latest]))
			latest = i;
	}
	return latest < 0 ? NULL : ss_node_owner(m->policy, record->nodes[latest]);
}
