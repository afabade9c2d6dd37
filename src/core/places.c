/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/places.h"

#include "core/hold.h"

/* The HLR cancels the old place before it accepts the new, and a hijacker may abandon its first attempt after that. */
#define JUST_CANCELLED_SECONDS 600
/* So that a burst of SMS is not a burst of writes. */
#define RENEWAL_STEP_SECONDS 10

static bool holds(const struct ss_message *m, const struct ss_subscriber *record, enum ss_domain domain)
{
	return ss_place_holds(&m->state->subscribers, record, domain, ss_state_now(m->state));
}

static bool held_until_now(const struct ss_message *m, const struct ss_subscriber *record, enum ss_domain domain)
{
	return holds(m, record, domain) ||
	       (record->place_flags[domain] & SS_PLACE_ENDED &&
		ss_elapsed(ss_state_now(m->state), record->seen[domain]) <= JUST_CANCELLED_SECONDS);
}

/* A place that lingers in another domain is displaced once, and not anew by all that the newcomer does. Within one
 * second, only the visit tells which came first. */
static bool is_displaced_already(const struct ss_message *m, const struct ss_subscriber *record, enum ss_domain domain,
				 ss_network_id newcomer)
{
	const struct ss_visit *visit = ss_subscriber_visit(record, ss_node_network(m->policy, record->nodes[domain]));
	bool is_noted =
		visit && record->displaced >> (visit - record->visits) & 1 && visit->time >= record->seen[domain];

	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (holds(m, record, i) && ss_node_network(m->policy, record->nodes[i]) == newcomer &&
		    record->seen[i] + is_noted > record->seen[domain])
			return true;
	}
	return false;
}

static void find_displaced(const struct ss_message *m, const struct ss_subscriber *record, ss_number node,
			   enum ss_domain domain, struct ss_move *move)
{
	ss_network_id newcomer = ss_node_network(m->policy, node);
	bool displaces = false;

	if (ss_is_home(ss_node_owner(m->policy, node)))
		return;
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		ss_network_id holder = held_until_now(m, record, i) ? ss_node_network(m->policy, record->nodes[i]) : 0;

		if (!holder || holder == newcomer || (i != domain && is_displaced_already(m, record, i, newcomer)))
			continue;
		move->displaced[i] = holder;
		displaces = true;
	}
	/* The other network stays on the trail for a day, so one that takes the subscriber back needs that long again.
	 */
	if (displaces && ss_visit_may_return(&m->state->subscribers, record, ss_subscriber_visit(record, newcomer),
					     ss_state_now(m->state)))
		move->displaced[SS_NUM_DOMAINS] = newcomer;
}

struct ss_move ss_plan_move(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi,
			    enum ss_domain domain)
{
	const struct ss_subscriber *record;
	struct ss_move move = { 0 };
	struct ss_site site;

	if (m->direction != SS_INBOUND)
		return move;
	record = ss_record_of(m, imsi, false);
	site = ss_site_of(m, invoke);
	move.is_unplaced = ss_is_unplaced(m, invoke, &site);
	if (record)
		find_displaced(m, record, site.node, domain, &move);
	return move;
}

/* Whether the message is from that subscriber's own HLR or HSS. */
bool ss_is_its_register(const struct ss_message *m, ss_number imsi)
{
	return ss_is_home_imsi(m->policy, imsi) ? m->link->trusted : !m->link->trusted && ss_is_senders_imsi(m, imsi);
}

/* Of an accepted registration, or of subscriber data. One with no node changes nothing. */
void ss_learn_arrival(struct ss_state *state, const struct ss_message *m, struct ss_arrival *arrival)
{
	if (arrival->is_guest &&
	    (ss_is_our_subscribers_number(m, arrival->msisdn) || ss_number_is_dummy(arrival->msisdn)))
		arrival->msisdn = 0;
	if (!arrival->is_guest)
		arrival->msisdn = ss_as_dialled(m->policy, arrival->msisdn);
	if (arrival->news == SS_NUMBERED ? !arrival->msisdn : !arrival->node)
		return;
	if (!arrival->is_guest) {
		arrival->network = ss_node_network(m->policy, arrival->node);
		arrival->country =
			arrival->move.is_unplaced ? 0 : ss_country_id_of(ss_node_position(m->policy, arrival->node));
	}
	ss_subscriber_register(&state->subscribers, arrival, ss_state_now(state));
}

/* -1 if the record does not have the subscriber at the sender. */
static int domain_to_renew(const struct ss_message *m, bool is_packet, const struct ss_site *site,
			   const struct ss_subscriber *record)
{
	unsigned int domains = ss_is_at(m, site, record) ? ss_domains_at(m, site, record) : 0;
	bool from_sgsn = is_packet || (m->calling.number == record->nodes[SS_DOMAIN_GPRS] &&
				       m->calling.number != record->nodes[SS_DOMAIN_CIRCUIT] &&
				       m->calling.number != record->other_node);
	enum ss_domain own = from_sgsn ? SS_DOMAIN_GPRS : SS_DOMAIN_CIRCUIT;

	if (domains >> own & 1)
		return own;
	/* Home's nodes also pass on what comes from abroad. */
	return m->direction == SS_INBOUND ? __builtin_ffs((int)domains) - 1 : -1;
}

static void renew(struct ss_state *state, const struct ss_message *m, const struct ss_invoke *invoke, bool is_packet,
		  const struct ss_site *site, const struct ss_subscriber *record)
{
	int domain = record ? domain_to_renew(m, is_packet, site, record) : -1;
	struct ss_arrival arrival = { .news = SS_RENEWED };

	if (domain < 0 || ss_elapsed(ss_state_now(state), record->seen[domain]) < RENEWAL_STEP_SECONDS)
		return;
	arrival.imsi = record->imsi;
	arrival.domain = domain;
	arrival.node = record->nodes[domain];
	/* A place that only lingers must not put the true one out of reach. */
	arrival.move.is_unplaced = record->place_flags[domain] & SS_PLACE_UNPLACED || ss_is_unplaced(m, invoke, site) ||
				   !ss_is_in_reach(m, record, arrival.node);
	if (!arrival.move.is_unplaced)
		find_displaced(m, record, arrival.node, domain, &arrival.move);
	ss_learn_arrival(state, m, &arrival);
}

/* Of what only the phone itself can have caused. */
void ss_note_activity(struct ss_state *state, const struct ss_message *m, const struct ss_invoke *invoke,
		      bool is_packet)
{
	struct ss_site site = ss_site_of(m, invoke);
	struct ss_subscriber *records[SS_MAX_PER_MSISDN], *sender = NULL;
	unsigned int n, n_here = 0;

	if (invoke->n_subjects || !(invoke->traits & SS_SENDS_AS_NUMBER)) {
		renew(state, m, invoke, is_packet, &site,
		      invoke->n_subjects == 1 ? ss_placed_record_of(m, invoke->subjects[0]) : NULL);
		return;
	}
	/* Of twin SIMs in one network, nobody can tell which has sent. */
	n = ss_records_of_msisdn(m, invoke->msisdn, false, records);
	for (unsigned int i = 0; i < n; i++) {
		if (ss_is_at(m, &site, records[i])) {
			sender = records[i];
			n_here++;
		}
	}
	renew(state, m, invoke, is_packet, &site, n_here == 1 ? sender : NULL);
}

/* It takes effect when it is sent, since a hostile node would never acknowledge it. */
void ss_note_cancel(struct osmo_sigscreen *engine, const struct ss_message *m, ss_number imsi, enum ss_domain domain,
		    struct ss_cancel cancel)
{
	struct ss_subscribers *subscribers = &ss_engine_state(engine)->subscribers;
	uint32_t now = ss_state_now(ss_engine_state(engine));
	struct ss_subscriber *record = ss_subscriber_find(subscribers, imsi, now);
	bool ends;

	if (!cancel.node || !ss_is_home_imsi(m->policy, imsi))
		return;
	ends = record && !record->is_guest && holds(m, record, domain) &&
	       ss_cancel_ends(m->policy, cancel, record->nodes[domain]);
	if (ends)
		ss_subscriber_end_place(subscribers, record, domain, now);
	if (ss_engine_sharing(engine) && (ends || !record || record->epoch != subscribers->epoch))
		ss_engine_sharing(engine)->cancelled(imsi, domain, cancel);
}
