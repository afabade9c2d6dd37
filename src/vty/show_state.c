/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands that look into the state. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/hold.h"
#include "base/time_text.h"
#include "vty/vty_private.h"

#define SUBSCRIBER "subscriber (imsi|msisdn) DIGITS"
#define SUBSCRIBER_STR "A subscriber's record\nBy IMSI\nBy MSISDN\n1 to 15 digits\n"

#define TIME_STR(seconds) SS_DATE_STR("%Y-%m-%dT%H:%M:%SZ", seconds)

static void show_place(struct vty *vty, const struct ss_subscriber *record, enum ss_domain domain)
{
	const struct ss_state *state = ss_engine_state(ss_vty_engine);
	uint32_t seen = record->seen[domain];

	if (record->is_guest || !record->nodes[domain])
		return;
	if (record->place_flags[domain] & SS_PLACE_ENDED)
		SS_VTY_LINE(vty, "    Cancelled at %s", TIME_STR(seen));
	else if (!ss_place_holds(&state->subscribers, record, domain, ss_state_now(state)))
		SS_VTY_LINE(vty, "    Ran out at %s", TIME_STR(seen + state->subscribers.lifetime));
	else if (seen != record->since[domain])
		SS_VTY_LINE(vty, "    Last active at %s", TIME_STR(seen));
	if (record->place_flags[domain] & SS_PLACE_UNPLACED ||
	    !ss_node_position(ss_engine_policy(ss_vty_engine), record->nodes[domain]))
		SS_VTY_LINE(vty, "    No position");
}

static const char *network_name(const struct ss_policy *policy, ss_network_id network)
{
	const struct ss_index *const indexes[] = { &policy->imsi_owners, &policy->owners };

	for (size_t i = 0; i < ARRAY_SIZE(indexes); i++) {
		for (uint32_t j = 0; j < indexes[i]->n_entries; j++) {
			if (ss_network_of(indexes[i]->entries[j].target) == network)
				return ss_operator_name(indexes[i]->entries[j].target);
		}
	}
	return ss_operator_name(NULL);
}

static void show_displaced(struct vty *vty, const struct ss_subscriber *record)
{
	const struct ss_state *state = ss_engine_state(ss_vty_engine);

	for (const struct ss_visit *v = record->visits; v < record->visits + SS_MAX_VISITS; v++) {
		if (ss_visit_may_return(&state->subscribers, record, v, ss_state_now(state)))
			SS_VTY_LINE(vty, "  Displaced: %s, which may register again from any distance until %s",
				    network_name(ss_engine_policy(ss_vty_engine), v->network),
				    TIME_STR(v->time + state->subscribers.displaced_window));
	}
}

static void show_record(struct vty *vty, const struct ss_subscriber *record)
{
	static const char *const domains[SS_NUM_DOMAINS] = { "Circuit", "GPRS", "EPS" };
	const struct ss_policy *policy = ss_engine_policy(ss_vty_engine);

	SS_VTY_LINE(vty, "%s %s of %s", record->is_guest ? "Guest" : "Subscriber", SUBSCRIBER_NUMBER(record->imsi),
		    ss_operator_name(ss_imsi_owner(policy, record->imsi)));
	if (record->msisdn)
		SS_VTY_LINE(vty, "  MSISDN: %s", SUBSCRIBER_NUMBER(record->msisdn));
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		if (record->is_guest && ss_is_host_node(record->nodes[i]))
			SS_VTY_LINE(vty, "  %s: accepted by its HSS, since %s", domains[i], TIME_STR(record->since[i]));
		else if (record->nodes[i])
			SS_VTY_LINE(vty, "  %s: %s %s of %s, since %s", domains[i],
				    record->is_guest ? "accepted by HLR" : "at", SS_NODE_STR(record->nodes[i]),
				    ss_operator_name(ss_node_owner(policy, record->nodes[i])),
				    TIME_STR(record->since[i]));
		show_place(vty, record, i);
	}
	if (record->other_node)
		SS_VTY_LINE(vty, "  %s: %s", record->is_guest ? "HLR answered from" : "MSC",
			    SS_NUMBER_STR(record->other_node));
	for (unsigned int i = 0; i < record->trail_len; i++) {
		const struct ss_country *country = ss_country_by_id(record->trail_country[i]);

		if (i &&
		    ss_elapsed(ss_state_now(ss_engine_state(ss_vty_engine)), record->trail_time[i]) > SS_DAY_SECONDS)
			break;
		SS_VTY_LINE(vty, "  Trail: %s (%s) at %s", country ? country->iso : "--",
			    country ? country->name : "no country", TIME_STR(record->trail_time[i]));
	}
	show_displaced(vty, record);
	SS_VTY_LINE(vty, "  Expires: %s", TIME_STR(record->entry.expires));
}

static unsigned int find_records(struct vty *vty, const char *argv[], uint32_t now, struct ss_subscriber **records)
{
	const struct ss_subscribers *subscribers = &ss_engine_state(ss_vty_engine)->subscribers;
	ss_number number;
	unsigned int n;

	if (!ss_vty_digits(vty, argv[1], &number))
		return 0;
	records[0] = ss_subscriber_find(subscribers, number, now);
	n = argv[0][0] == 'i' ? records[0] != NULL : ss_subscribers_by_msisdn(subscribers, number, now, records);
	if (!n)
		SS_VTY_LINE(vty, "%% No record of %s", SS_NUMBER_STR(number));
	return n;
}

DEFUN(show_subscriber, show_subscriber_cmd, "show screening " SUBSCRIBER, SS_SHOW_STR SUBSCRIBER_STR)
{
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	unsigned int n = find_records(vty, argv, ss_state_now(ss_engine_state(ss_vty_engine)), records);
	const struct ss_topic topic = { argv[0][0] == 'i' ? SS_TOPIC_SUBSCRIBER : SS_TOPIC_MSISDN,
					{ ss_number_from_str(argv[1]) } };

	for (unsigned int i = 0; i < n; i++)
		show_record(vty, records[i]);
	if (!n && ss_engine_sharing(ss_vty_engine) && topic.words[0] &&
	    ss_engine_sharing(ss_vty_engine)->fetch(&topic, 0, false))
		SS_VTY_LINE(vty, "%% That is at this node. Redis has now been asked, so try again");
	return n ? CMD_SUCCESS : CMD_WARNING;
}

DEFUN(clear_subscriber, clear_subscriber_cmd, "clear screening " SUBSCRIBER,
      "Erase\nSignalling screening\n" SUBSCRIBER_STR)
{
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	unsigned int n = find_records(vty, argv, 0, records);

	for (unsigned int i = 0; i < n; i++) {
		SS_VTY_LINE(vty, "Erased %s", SUBSCRIBER_NUMBER(records[i]->imsi));
		ss_subscriber_erase(&ss_engine_state(ss_vty_engine)->subscribers, records[i]->imsi);
	}
	if (!n && ss_engine_sharing(ss_vty_engine) && argv[0][0] == 'i' && ss_number_from_str(argv[1])) {
		SS_VTY_LINE(vty, "Erasing any that the other nodes have");
		ss_subscriber_erase(&ss_engine_state(ss_vty_engine)->subscribers, ss_number_from_str(argv[1]));
		return CMD_SUCCESS;
	}
	return n ? CMD_SUCCESS : CMD_WARNING;
}

DEFUN(show_tables, show_tables_cmd, "show screening tables", SS_SHOW_STR "How full each table is\n")
{
	SS_VTY_LINE(vty, "%-13s %10s %10s %5s %9s %10s %10s %10s", "Table", "Used", "Limit", "Full", "KiB", "Expired",
		    "Replaced", "Refused");
	ss_for_each_named_table (info, ss_engine_state(ss_vty_engine)) {
		const struct ss_table *t = info->table;
		size_t bytes = ss_table_bytes(t) + (info->index ? ss_table_bytes(info->index) : 0);

		SS_VTY_LINE(vty, "%-13s %10u %10u %4u%% %9zu %10" PRIu64 " %10" PRIu64 " %10" PRIu64, info->name,
			    t->used, t->limit, (unsigned int)(100ULL * t->used / t->limit), bytes / 1024, t->expired,
			    t->evicted, t->refused);
	}
	return CMD_SUCCESS;
}

void ss_vty_install_show_state(void)
{
	install_element_ve(&show_subscriber_cmd);
	install_element_ve(&show_tables_cmd);
	install_element(ENABLE_NODE, &clear_subscriber_cmd);
}
