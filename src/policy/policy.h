/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The compiled policy. Nothing in it changes once a message has been judged by it. */
#pragma once

#include <osmocom/sigscreen/input.h>
#include <osmocom/sigscreen/verdict.h>

#include "base/bitmap.h"
#include "policy/config.h"
#include "policy/country.h"
#include "policy/custom.h"
#include "policy/part.h"
#include "policy/privacy.h"
#include "policy/realm.h"
#include "policy/settings.h"

#define SS_MAX_NESTING 255
#define SS_MAX_REDIS_SERVERS 8

/* A number for some of the rules, by their place; 0 for the rest. */
struct ss_by_rule {
	uint32_t *values;
	unsigned int len;
};

static inline uint32_t ss_by_rule(const struct ss_by_rule *by_rule, unsigned int rule)
{
	return rule < by_rule->len ? by_rule->values[rule] : 0;
}

enum ss_service {
	SS_SERVICE_ROAMING,
	SS_SERVICE_CAMEL,
	SS_SERVICE_SMS,
	SS_NUM_SERVICES
};

extern const char *const ss_service_names[SS_NUM_SERVICES];

struct ss_lists {
	bool blacklisted, whitelisted, has_operations;
	SS_BITMAP(operations, SS_OPERATION_IDS);
};

/* A `whitelist` or `blacklist` line that has an expiry or a remark. */
struct ss_list_entry {
	const struct ss_statement *statement;
	uint32_t expires; /* 0 for never */
	struct ss_lists lists;
};

static inline bool ss_list_entry_holds(const struct ss_list_entry *entry, uint32_t now)
{
	return !entry->expires || now < entry->expires;
}

enum ss_rate_unit {
	SS_RATE_TOTAL,
	SS_RATE_EACH_OPERATOR,
	SS_RATE_EACH_GT,
};

struct ss_rate_limit {
	const char *text;
	uint64_t key; /* the same from one policy to the next */
	enum ss_rate_unit unit;
	uint32_t tokens, period;
	int operation_id; /* -1 for all */
};

/* What is configured for one WHO, service or interconnect, or for everyone. */
struct ss_scope {
	const char *name;
	struct ss_lists lists; /* but for the entries */
	struct ss_list_entry *entries;
	unsigned int n_entries;
	const struct ss_operator **hubs; /* that act for it, if it is of numbers */
	unsigned int n_hubs;
	struct ss_by_rule actions; /* action + 1 */
	uint8_t *categories; /* category + 1, by operation id; NULL if none is moved */
	struct ss_rate_limit *rates;
	unsigned int n_rates;
};

struct ss_ranked_scope {
	const struct ss_scope *scope;
	uint64_t rank;
};

/* Home's links are described as one too. */
struct ss_interconnect {
	const char *name;
	unsigned int index;
	bool trusted;
	struct ss_point_codes *point_codes;
	unsigned int n_point_codes;
	uint32_t settings[SS_NUM_SETTINGS];
	const struct ss_scope *scope;
	const void *parts[SS_MAX_PARTS];
};

struct ss_link_line {
	const char *name; /* or else the subnet */
	const struct ss_part *part; /* whose links have such names */
	struct ss_subnet subnet;
	const struct ss_interconnect *interconnect;
};

struct ss_operator {
	const char *name;
	uint64_t network; /* the same for operators that share a core, and from one policy to the next; stored */
	const struct ss_country *country;
	ss_number mgt_prefix; /* its first */
	bool is_home, is_hub;
	bool is_unplaced; /* by `position none` */
	bool is_international; /* all its IMSIs have MCC 901 */
	uint8_t services;
	SS_BITMAP(calling_codes, SS_CALLING_CODES); /* its own, and those of operators that are the same */
	SS_BITMAP(clients_codes, SS_CALLING_CODES); /* of a hub */
	const struct ss_operator **hubs; /* that act for it, or for one that is the same */
	const struct ss_interconnect **via;
	unsigned int *cores; /* its shared-core groups */
	struct ss_ranked_scope *scopes;
	unsigned int n_hubs, n_via, n_cores, n_scopes;
};

struct ss_policy {
	uint64_t serial; /* one more with each change */
	struct ss_config *config; /* what it was compiled from */
	const char *warning; /* about the configuration; or NULL */
	bool screens; /* false without a `screening` node */
	uint32_t settings[SS_NUM_SETTINGS];
	struct ss_point_code_format pc_format;
	struct ss_by_rule reject_with; /* enum ss_reject_with + 1 */
	struct ss_by_rule blacklist_seconds;
	const struct ss_statement *last[SS_NUM_STATEMENT_TYPES]; /* at the top level, of each type; or NULL */
	const struct ss_statement *redis_servers[SS_MAX_REDIS_SERVERS];
	unsigned int n_redis_servers;
	struct ss_privacy privacy;
	const void *parts[SS_MAX_PARTS];
	struct ss_custom_rule *custom_rules;
	unsigned int n_custom_rules;
	struct ss_geography geography;

	struct ss_index owners, imsi_owners, mgt_owners; /* to struct ss_operator */
	struct ss_index scopes; /* to struct ss_scope */
	struct ss_realms realms;
	struct ss_realms plmns; /* each under the name of its 3GPP realm */
	struct ss_scope *global;
	bool moves_operations, limits_rates;
	struct ss_expiry {
		const struct ss_statement *statement;
		uint32_t expires;
	} * expiring; /* the list entries that do */
	unsigned int n_expiring;

	const struct ss_operator **clients; /* of any hub */
	unsigned int n_clients;
	const struct ss_operator *home_operator; /* any one of them */
	ss_number home_calling_code;
	const char *home_realm; /* its first; or NULL */
	struct ss_interconnect home;
	struct ss_interconnect *interconnects; /* the first is "default" */
	struct ss_link_line *links;
	unsigned int n_interconnects, n_links;
	bool trusts_addresses;
};

/* A word of a top-level statement, or NULL if there is none of that type. */
static inline const char *ss_policy_word(const struct ss_policy *policy, enum ss_statement_type type, unsigned int word)
{
	return policy->last[type] ? policy->last[type]->word[word] : NULL;
}

struct ss_error {
	unsigned int line;
	char text[400];
};

/* On success the policy owns config. */
struct ss_policy *ss_policy_compile(void *ctx, struct ss_config *config, struct ss_error *error);
/* For a program that goes by a capture's clock: no policy warns of entries that have expired by today. */
void ss_policy_ignore_date(void);

/* Who is at one end of a message. */
struct ss_party {
	ss_number number; /* as an international number, if it can be read as one */
	enum ss_plan plan; /* 0 if it cannot */
	const struct ss_operator *owner;
};

struct ss_party ss_party_of_number(const struct ss_policy *policy, ss_number number, enum ss_plan plan);
const struct ss_operator *ss_owner(const struct ss_policy *policy, ss_number number);
const struct ss_operator *ss_imsi_owner(const struct ss_policy *policy, ss_number imsi);
bool ss_same(const struct ss_operator *a, const struct ss_operator *b);
/* These two count a hub as each of its clients. */
bool ss_speaks_for(const struct ss_operator *sender, const struct ss_operator *owner);
bool ss_speaks_for_number(const struct ss_policy *policy, const struct ss_operator *sender, ss_number number);
bool ss_in_country_of(const struct ss_policy *policy, ss_number number, const struct ss_party *party);
bool ss_in_home_country(const struct ss_policy *policy, const struct ss_party *party);
ss_number ss_as_dialled(const struct ss_policy *policy, ss_number number);
ss_number ss_home_msisdn(const struct ss_policy *policy, ss_number number);
const struct ss_country *ss_country_of(const struct ss_policy *policy, ss_number number);

static inline bool ss_is_home(const struct ss_operator *op)
{
	return op && op->is_home;
}

static inline bool ss_is_home_number(const struct ss_policy *policy, ss_number number)
{
	return ss_is_home(ss_owner(policy, number));
}

static inline bool ss_is_home_imsi(const struct ss_policy *policy, ss_number imsi)
{
	return ss_is_home(ss_imsi_owner(policy, imsi));
}

static inline bool ss_is_home_countrys(const struct ss_policy *policy, ss_number number)
{
	return ss_in_home_country(policy, &(struct ss_party){ number, SS_PLAN_E164, NULL });
}

static inline bool ss_is_partner(const struct ss_operator *op)
{
	return op && op->services;
}

static inline const char *ss_operator_name(const struct ss_operator *op)
{
	return op ? op->name : "no known operator";
}

/* The same for all of an operator's nodes; a GT that nobody owns stands for itself. */
static inline uint64_t ss_party_network(const struct ss_party *party)
{
	return party->owner ? party->owner->network : party->number;
}

const struct ss_interconnect *ss_link_of(const struct ss_policy *policy, const struct ss_part *part,
					 const struct osmo_sigscreen_input *input);
const struct ss_interconnect *ss_link_by_opc(const struct ss_policy *policy, const struct osmo_sigscreen_input *input,
					     uint32_t opc);
bool ss_comes_via(const struct ss_operator *op, const struct ss_interconnect *link);
bool ss_comes_from(const struct ss_subnet *subnet, const struct osmo_sigscreen_input *input);
uint32_t ss_as_routed(const struct ss_policy *policy, uint32_t pc);
bool ss_has_point_code(const struct ss_interconnect *interconnect, uint32_t pc);
bool ss_is_home_point_code(const struct ss_policy *policy, uint32_t pc);

struct ss_choice {
	int value; /* an action or a category; -1 if nothing is configured */
	struct ss_ranked_scope from;
};

void ss_lists_of(const struct ss_policy *policy, const struct ss_party *party, uint32_t now, struct ss_lists *lists);
const struct ss_lists *ss_scope_lists(const struct ss_scope *scope, uint32_t now, struct ss_lists *buf);
uint32_t ss_list_expiry(const struct ss_statement *s);
struct ss_choice ss_action_for(const struct ss_policy *policy, unsigned int rule, const struct ss_party *party,
			       const struct ss_interconnect *interconnect);
struct ss_choice ss_category_for(const struct ss_policy *policy, int operation_id, const struct ss_party *party,
				 const struct ss_interconnect *interconnect);

/* Everything that is configured for a party, in no order. */
struct ss_scope_walk {
	struct ss_index_walk numbers;
	const struct ss_operator *owner;
	unsigned int next;
};

struct ss_scope_walk ss_scope_walk(const struct ss_policy *policy, const struct ss_party *party);
bool ss_scope_next(struct ss_scope_walk *walk, struct ss_ranked_scope *found);

bool ss_scope_covers(const struct ss_policy *policy, const struct ss_scope *scope, ss_number number,
		     const struct ss_operator *owner);

#define SS_RANK_OPERATOR SS_RANK_PAST_NUMBERS /* a group's is this plus its distance */
#define SS_RANK_SERVICE (SS_RANK_OPERATOR + SS_MAX_NESTING + 1)
#define SS_RANK_INTERCONNECT (SS_RANK_SERVICE + 1)
#define SS_RANK_GLOBAL (SS_RANK_INTERCONNECT + 1)
