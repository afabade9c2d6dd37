/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a protocol adds to the policy: its commands, what they compile to, and the operations that they may name. */
#pragma once

#include <stdbool.h>

#define SS_MAX_PARTS 8
/* Of all parts together. Ids are stored, so each part has a range that never moves. */
#define SS_OPERATION_IDS 1024
#define SS_OPERATION_STR_SIZE 16

/* FS.11 B.3.1 */
enum ss_category {
	SS_CAT_NONE, /* no category rule judges it */
	SS_CAT_1,
	SS_CAT_2,
	SS_CAT_3,
};

struct ss_command;
struct ss_compiler;
struct ss_config;
struct ss_statement;

struct ss_part {
	const struct ss_command *const *commands; /* its tables, and then NULL */
	/* Into policy->parts[slot], once the operators and interconnects are there. False after ss_compile_fail(). */
	bool (*compile)(struct ss_compiler *c);
	/* For what it needs to know beyond its own commands, and keeps in config->notes[slot]. The first gets each line
	 * of a file that is skipped. The second is called before compiling, which may happen on another thread. */
	void (*peek)(struct ss_config *config, const char *line, bool is_top_level);
	void (*prepare)(struct ss_config *config);
	/* Of one of its statements, as it is typed at the VTY: NULL, or why `compile` is sure to refuse it. */
	const char *(*foresee)(const struct ss_statement *statement);
	bool link_names_ignore_case;

	int first_operation, n_operations;
	const char *(*operation_name)(int id); /* NULL for a private code */
	/* For a protocol that has private codes. A code is short where nothing else can be meant. */
	const char *(*operation_code)(char *buf, int id, bool is_short);
	/* -1 if it is none of its own. A whitelist also covers the one that it may put into `also`. */
	int (*operation_by_code)(const char *text, int *also);

	unsigned int slot; /* set by ss_part_register() */
};

extern const struct ss_part *ss_parts[SS_MAX_PARTS + 1]; /* ends with NULL */

void ss_part_register(struct ss_part *part);
const char *ss_operation_id_name(int id);
const char *ss_operation_id_str_buf(char *buf, int id, bool is_short);
#define SS_OPERATION_STR(id) ss_operation_id_str_buf((char[SS_OPERATION_STR_SIZE]){ 0 }, id, false)
int ss_operation_ids_by_name(const char *name, int *also);
#define ss_operation_id_by_name(name) ss_operation_ids_by_name(name, &(int){ 0 })
