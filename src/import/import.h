/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Partner data to configuration lines. The readers make claims; those are folded, checked for overlaps and printed. */
#pragma once

#include <stdio.h>

#include <osmocom/core/talloc.h>

#include "policy/policy.h"

#define SS_IMPORT_MAX_CLAIMS 2000000
#define SS_IMPORT_MAX_CLAIMANTS 500000

/* In the order of printing. */
enum ss_claim_kind {
	SS_CLAIM_COUNTRY,
	SS_CLAIM_IMSI,
	SS_CLAIM_NUMBERS,
	SS_CLAIM_MGT,
	SS_CLAIM_REALM,
	SS_CLAIM_SERVICE,
	SS_CLAIM_VIA,
	SS_CLAIM_HUB, /* `acts-for operator`, in the hub's block */
	SS_CLAIM_NODE,
};

enum ss_status {
	SS_STATUS_UNSAID,
	SS_STATUS_LIVE,
	SS_STATUS_SUSPENDED, /* keeps its numbers, but has no service and no hub */
	SS_STATUS_TERMINATED,
};

/* Where a claim comes from. One that is made several times has several bits. */
enum ss_claim_source {
	SS_FROM_FILE = 1,
	SS_FROM_NODE = 2, /* a node's GT, which needs no line if its operator's numbers cover it */
	SS_FROM_CONFIG = 4,
	SS_FROM_SET = 8, /* in the configuration, through `member gt-set` */
};

#define SS_IMPORTED (SS_FROM_FILE | SS_FROM_NODE)
#define SS_CONFIGURED (SS_FROM_CONFIG | SS_FROM_SET)

struct ss_place {
	const char *file;
	unsigned int row, line; /* 0 if there is none */
};

struct ss_claimant {
	const char *name;
	const struct ss_country *country;
	const struct ss_block *block; /* in the configuration; NULL if it is not there */
	const char *network_in; /* the last IR.21 file that had a Network for it */
	const char *imsis_in; /* and the last that had an MCC or MNC for it */
	struct ss_place status_place;
	enum ss_status status;
	bool imported, is_home;
	bool has_lines; /* in its own block, that are not left out */
	bool is_removed; /* its block, and every line that names it */
	bool incomplete; /* some of its data could not be read */
	bool has_services; /* from a column, even if that says "none" */
	uint8_t services;
	/* A bit for each kind of claim: the files speak of it; they say "none"; they have a column for it. */
	uint16_t supplied, denied, has_column;
};

/* One line of a configuration. */
struct ss_claim {
	struct ss_claimant *owner; /* in whose block it stands */
	struct ss_claimant *subject; /* whose data it is: the owner, a hub's client, or a node's network */
	const char *text;
	struct ss_numbers numbers;
	struct ss_place place;
	uint32_t order;
	uint8_t kind, sources;
	bool left_out;
};

struct ss_import {
	FILE *messages;
	uint8_t services; /* for operators whose rows name none */
	bool has_services, node_profiles, diff;
	unsigned int max_absent; /* how many partners may be removed for being in no file; 0 for none */

	const struct ss_config *config; /* or NULL */
	struct ss_geography geography;
	struct ss_config *names; /* a block's index is its place in claimants */
	struct ss_claimant **claimants;
	struct ss_claim *claims;
	uint32_t n_claimants, n_claims;
	struct ss_claimant nodes; /* owns the node profiles */

	struct ss_place place; /* what is being read */
	struct ss_claimant *current; /* whose it is; NULL until that is known */
	unsigned int n_errors, n_conflicts;
	bool incomplete; /* something could not be read, and it may be anyone's */
	bool too_large;
	bool has_unchecked_via, has_respelt_via; /* notes that are given once */
};

struct ss_import *ss_import_alloc(void *ctx, FILE *messages);
void ss_import_configured(struct ss_import *import, const char *path, struct ss_config *config);
void ss_import_file(struct ss_import *import, const char *path);
void ss_import_text(struct ss_import *import, const char *name, const char *text);
void ss_import_finish(struct ss_import *import);
void ss_import_print(const struct ss_import *import, FILE *out);

/* For this folder's own files. */

void ss_import_csv(struct ss_import *import, const char *text);
void ss_import_ir21(struct ss_import *import, const char *text);
void ss_import_check_home(struct ss_import *import);
void ss_import_check_overlaps(struct ss_import *import);
void ss_import_check_hubs(struct ss_import *import);
void ss_import_apply_statuses(struct ss_import *import);
void ss_import_choose_leavers(struct ss_import *import);
void ss_import_print_leftovers(const struct ss_import *import, FILE *out);

const struct ss_block *ss_configured_block(const struct ss_import *import, enum ss_block_kind kind, const char *name);
bool ss_is_configured_with(const struct ss_claimant *claimant, enum ss_statement_type type, const char *value);
struct ss_claimant *ss_claimant_named_by(const struct ss_import *import, const struct ss_statement *s);

struct ss_claimant *ss_claimant_find(const struct ss_import *import, const char *name);
struct ss_claimant *ss_claimant(struct ss_import *import, const char *name);
void ss_claim(struct ss_import *import, enum ss_claim_kind kind, enum ss_claim_source source, struct ss_numbers numbers,
	      const char *format, ...) __attribute__((format(printf, 5, 6)));
void ss_claim_numbers(struct ss_import *import, enum ss_claim_kind kind, enum ss_claim_source source,
		      struct ss_numbers numbers);
void ss_claim_hub(struct ss_import *import, struct ss_claimant *hub, struct ss_claimant *client,
		  enum ss_claim_source source);
bool ss_claim_country(struct ss_import *import, const char *field, const char *value);
void ss_claims_fold(struct ss_import *import);
bool ss_claim_is_obsolete(const struct ss_claim *claim);
bool ss_claim_is_removed(const struct ss_import *import, const struct ss_claim *claim);

void ss_import_say(const struct ss_import *import, struct ss_place place, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
bool ss_import_fail(struct ss_import *import, const char *field, const char *value, const char *fault);
void ss_import_too_large(struct ss_import *import, const char *what);

#define SS_IMPORT_STR_SIZE 320

const char *ss_numbers_str_buf(char *buf, struct ss_numbers numbers);
const char *ss_place_str_buf(char *buf, struct ss_place place);
const char *ss_quoted_str_buf(char *buf, const char *text);

/* Each is valid until the end of the enclosing block. */
#define SS_NUMBERS_STR(numbers) ss_numbers_str_buf((char[SS_IMPORT_STR_SIZE]){ 0 }, numbers)
#define SS_PLACE_STR(place) ss_place_str_buf((char[SS_IMPORT_STR_SIZE]){ 0 }, place)
#define SS_QUOTED_STR(text) ss_quoted_str_buf((char[SS_IMPORT_STR_SIZE]){ 0 }, text)
