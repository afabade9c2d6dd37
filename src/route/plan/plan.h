/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the `routing` node compiles to. It is part of the policy, so that it changes with that, all or nothing, and so
 * that the scan tool knows where a title leads. */
#pragma once

#include "policy/command.h"
#include "policy/compile.h"
#include "proto/ss7/policy.h"

#define SS_DEFAULT_PRIORITY 5
#define SS_NO_PC UINT32_MAX

/* The `setting` of a statement of ours. */
enum ss_routing_statement {
	SS_ROUTING_ROUTE,
	SS_ROUTING_GTA,
	SS_ROUTING_MEMBER,
	SS_ROUTING_OUTBOUND,
	SS_ROUTING_SILENT,
	SS_ROUTING_AUDIT_INTERVAL,
	SS_ROUTING_CHANGEBACK_DELAY,
	SS_ROUTING_FOREIGN_NI,
	SS_ROUTING_WITHDRAW,
};

enum ss_foreign_ni {
	SS_NI_FORWARD,
	SS_NI_REWRITE,
	SS_NI_DISCARD,
};

/* Of `cs7 instance 0`. A program without the library has only what it sees in the file. */
struct ss_stp_facts {
	const char *point_code; /* as typed, or decimal; NULL without one */
	const char *secondary; /* likewise, but only from the file */
	struct ss_point_code_format format;
	bool is_in_instance; /* while the file is read */
	bool knows_linksets;
	const char **linksets;
	const char **filed; /* the linksets of the file, which a reload does not make */
	unsigned int n_linksets, n_filed;
};

struct ss_planned_route {
	struct ss_point_codes codes;
	const char *via;
	unsigned int priority;
};

struct ss_gtt_member {
	uint32_t pc;
	uint16_t cost;
	uint8_t ssn; /* 0 to leave the message's */
	bool route_on_ssn;
};

/* A group; or one point code, as a group of one. The cheapest members that can be reached share the load. */
struct ss_gtt_result {
	const char *name; /* NULL unless it is a gtt-group */
	unsigned int n;
	struct ss_gtt_member members[];
};

struct ss_translator {
	const struct ss_statement *header;
	uint8_t format, tt, plan, nature; /* as in struct ss_address */
	struct ss_index index; /* to struct ss_gtt_result */
	const struct ss_gtt_result *fallback;
};

struct ss_outbound {
	const struct ss_operator *op;
	const struct ss_gtt_result *result;
};

struct ss_way_out {
	const char *interconnect;
	const struct ss_gtt_result *result;
};

struct ss_routing_plan {
	uint32_t own_pc;
	struct ss_point_code_format format;
	struct ss_planned_route *routes;
	const char **silent;
	unsigned int n_routes, n_silent;
	uint32_t audit_seconds, changeback_ms;
	enum ss_foreign_ni foreign_ni;
	bool withdraws;
	uint32_t secondary_pc;

	bool translates;
	struct ss_translator *translators;
	const struct ss_gtt_result **groups;
	struct ss_outbound *outbound; /* in the order of the operators' addresses in memory */
	struct ss_way_out *ways_out;
	const struct ss_operator **left_out; /* the partners without an outbound entry */
	unsigned int n_translators, n_groups, n_outbound, n_ways_out, n_left_out;
	/* In order: each point code that a title leads to, times 2, plus 1 if it has an alternative. */
	uint32_t *targets;
	unsigned int n_targets;
};

struct ss_translation {
	const struct ss_gtt_result *result; /* NULL if there is none */
	const struct ss_translator *translator; /* that has such titles; or NULL */
	const struct ss_operator *op; /* if it follows from that partner's numbers, or would with a `via` line */
	ss_number prefix; /* 0 for the default */
	bool is_known_kind; /* a translator or the outbound entries take such titles */
};

extern struct ss_part ss_routing_part;
/* Set by a program that runs the library. */
extern void (*ss_describe_stp)(struct ss_stp_facts *facts);
/* Set by a program that routes: its primary and secondary point code, which can change while a plan is in force. */
extern const uint32_t *(*ss_own_point_codes)(void);

static inline const struct ss_routing_plan *ss_routing_plan(const struct ss_policy *policy)
{
	return policy->parts[ss_routing_part.slot];
}

struct ss_translation ss_translate(const struct ss_policy *policy, const struct ss_address *address);
/* For SS7's `ss7_translate`. */
bool ss_first_translation(const struct ss_policy *policy, const struct ss_address *address, uint32_t dpc,
			  struct ss7_translation *to);
bool ss_is_gtt_target(const struct ss_routing_plan *plan, uint32_t pc, bool with_alternative);
/* The word must have passed the VTY's check. 0 for "default". */
ss_number ss_parse_title(const char *word);

/* For this folder's own files. */
extern const struct ss_command ss_commands_routing[];
bool ss_compile_gtt(struct ss_compiler *c, struct ss_routing_plan *plan);
/* The place of a keyword's value, in a statement that ends in such pairs; 0 if the statement lacks the keyword. */
unsigned int ss_word_after(const struct ss_statement *s, const char *keyword);
