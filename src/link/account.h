/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What has become of each link's messages, and how links share a queue. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SS_MAX_QUEUE 20000
#define SS_MAX_ACCOUNTS 1024
/* The library numbers these on and on, so they share an account. */
#define SS_DYNAMIC_ASP "asp-dyn-"

/* One for each ASP's name, so it outlives the ASP and its connections. 0 is the STP's own, and counts nothing. */
typedef uint16_t ss_account;

/* Every message that is received comes to one of the others. */
enum ss_fate {
	SS_RECEIVED,
	SS_FORWARDED,
	SS_STOPPED,
	SS_SHED_QUEUE_FULL,
	SS_SHED_LINK_DOWN,
	SS_SHED_NO_ROUTE,
	SS_NUM_FATES
};

struct rate_ctr;
void ss_accounts_init(struct rate_ctr *of_full_queues);
ss_account ss_account_of(const char *asp_name);
void ss_account_count(ss_account account, enum ss_fate fate, unsigned int n);
void ss_accounts_log(void);

struct ss_queue_use {
	unsigned int total;
	uint16_t by_account[SS_MAX_ACCOUNTS];
};

/* False if the message has to be shed, which is then counted; `where` names the queue in the log. */
bool ss_queue_enter(struct ss_queue_use *use, ss_account account, const char *(*where)(const void *), const void *of);
void ss_queue_leave(struct ss_queue_use *use, ss_account account, unsigned int n);
