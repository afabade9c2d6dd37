/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/part.h"

#include <strings.h>

#include <osmocom/core/utils.h>

const struct ss_part *ss_parts[SS_MAX_PARTS + 1];

void ss_part_register(struct ss_part *part)
{
	for (part->slot = 0; ss_parts[part->slot];)
		part->slot++;
	OSMO_ASSERT(part->slot < SS_MAX_PARTS && part->first_operation + part->n_operations <= SS_OPERATION_IDS);
	ss_parts[part->slot] = part;
}

static const struct ss_part *part_of(int id)
{
	const struct ss_part *const *part = ss_parts;

	while (*part && (id < (*part)->first_operation || id >= (*part)->first_operation + (*part)->n_operations))
		part++;
	return *part;
}

/* NULL for a private code. */
const char *ss_operation_id_name(int id)
{
	return part_of(id) ? part_of(id)->operation_name(id) : NULL;
}

/* Its name; or for a private code, what ss_operation_id_by_name() reads. */
const char *ss_operation_id_str_buf(char *buf, int id, bool is_short)
{
	const char *name = ss_operation_id_name(id);

	return name ? name : part_of(id) ? part_of(id)->operation_code(buf, id, is_short) : "none";
}

/* A name in any letter case, or a code. -1 for anything else, and in `also` unless it means two. */
int ss_operation_ids_by_name(const char *name, int *also)
{
	*also = -1;
	for (const struct ss_part *const *part = ss_parts; *part; part++) {
		int id = (*part)->operation_by_code ? (*part)->operation_by_code(name, also) : -1;
		int end = (*part)->first_operation + (*part)->n_operations;

		for (int i = (*part)->first_operation; id < 0 && i < end; i++) {
			if ((*part)->operation_name(i) && !strcasecmp(name, (*part)->operation_name(i)))
				id = i;
		}
		if (id >= 0)
			return id;
	}
	return -1;
}
