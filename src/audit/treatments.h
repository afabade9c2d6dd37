/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an exception from each rule, or for each operation, would let in. */
#pragma once

#include "core/message.h"

#define SS_FORGED "the sender's address is forged or misrouted"
#define SS_OWN_ADDRESS SS_FORGED "; if not, trust its link"
#define SS_OTHER_WAY SS_FORGED "; if not, add a 'via interconnect' line to its operator"

/* What `action pass` would mean. */
struct ss_treatment {
	const char *rule;
	const char *barred; /* why it gets no exception */
	const char *opens; /* the queries that it would let through */
};

struct ss_treatment ss_treatment_of(const struct ss_policy *policy, unsigned int rule);
/* NULL unless it is a query for a location or an identity. */
const char *ss_query_of_operation(int operation_id);
const char *ss_query_of_message(const struct ss_message *m);
