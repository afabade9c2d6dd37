/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "import/xml.h"

struct ss_ir21 {
	struct ss_import *import;
	unsigned int n_networks;
	uint32_t first_claim; /* of this file */
	const xmlNode *node; /* the NwNode being read, if any */
	unsigned int kinds; /* its kinds, a bit for each of node_kinds */
	ss_number head; /* CC and NDC of the ranges being read */
	const xmlNode *owner; /* their NetworkOwner, if any */
	unsigned int n_ranges;
	unsigned int n_starts; /* SN_RangeStart elements that have met their CC */
	unsigned int steps;
};

bool ss_ir21_is_foreign(const xmlNode *node);
bool ss_ir21_step(struct ss_ir21 *r);
unsigned int ss_ir21_each(struct ss_ir21 *r, const xmlNode *parent, const char *name,
			  void (*read)(struct ss_ir21 *, const xmlNode *));
const xmlNode *ss_ir21_find(const xmlNode *parent, const char *name);
void ss_ir21_read_numbers(struct ss_ir21 *r, const xmlNode *network);
void ss_ir21_read_imsis(struct ss_ir21 *r, const xmlNode *network);
void ss_ir21_finish_imsis(struct ss_ir21 *r, const xmlNode *root);
