/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kinds of node that have been seen behind each GT: those that are approved, and changes that wait for that. */
#pragma once

#include "base/number.h"
#include "base/shared_table.h"

struct ss_profile {
	struct ss_shared_entry shared;
	ss_number gt;
	uint32_t since;
	uint16_t kinds; /* enum ss_node */
	int16_t operation_id; /* that showed the latest kind; -1 if not known */
};

/* Two tables, so that a flood of new GTs cannot push an approval out. */
struct ss_profiles {
	struct ss_table approved;
	struct ss_shared_table changes;
	uint64_t secret;
	uint64_t revision, approvals; /* counted up by every change, and by the operator's */
	void (*on_change)(void *priv, const struct ss_profile *change); /* may be NULL */
	void *priv;
};

#define SS_KINDS_STR_SIZE 64
const char *ss_kinds_str_buf(char *buf, unsigned int kinds);
#define SS_KINDS_STR(kinds) ss_kinds_str_buf((char[SS_KINDS_STR_SIZE]){ 0 }, kinds)

void ss_profiles_init(struct ss_profiles *profiles, uint64_t secret);
void ss_profiles_release(struct ss_profiles *profiles);
void ss_profile_prefetch(const struct ss_profiles *profiles, ss_number gt, enum ss_prefetch step);
unsigned int ss_profile_kinds(const struct ss_profiles *profiles, ss_number gt, bool approved, uint32_t now);
void ss_profile_note(struct ss_profiles *profiles, uint64_t account, const struct ss_profile *seen);
bool ss_profile_add_approved(struct ss_profiles *profiles, const struct ss_profile *seen);
bool ss_profile_approve(struct ss_profiles *profiles, ss_number gt);
bool ss_profile_forget(struct ss_profiles *profiles, ss_number gt, bool also_approved);

/* The file that keeps them. */
#define SS_PROFILES_FILE "nodes"
char *ss_profiles_format(void *ctx, const struct ss_profiles *profiles, uint32_t now, size_t *len);
const char *ss_profiles_load(void *ctx, struct ss_profiles *profiles, const char *directory);
