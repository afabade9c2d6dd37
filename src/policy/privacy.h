/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is kept out of the output: FS.11 section 5. */
#pragma once

#include <nettle/hmac.h>

#include "base/number.h"

/* In the order of the command's alternatives. */
enum ss_omit {
	SS_OMIT_IDENTITY = 1 << 0,
	SS_OMIT_VOLUMES = 1 << 1,
	SS_OMIT_ORIGINS = 1 << 2,
};

struct ss_privacy {
	bool has_pseudonyms;
	struct hmac_sha256_ctx keyed;
	unsigned int omit;
};

#define SS_VOLUME_STR_SIZE 48

const char *ss_privacy_read_key(struct ss_privacy *privacy, const char *path);
const char *ss_subscriber_str_buf(char *buf, const struct ss_privacy *privacy, ss_number number);
const char *ss_volume_str_buf(char *buf, const struct ss_privacy *privacy, uint64_t count);

/* Valid until the end of the enclosing block. */
#define SS_SUBSCRIBER_STR(privacy, n) ss_subscriber_str_buf((char[SS_NUMBER_STR_SIZE]){ 0 }, privacy, n)
#define SS_VOLUME_STR(privacy, n) ss_volume_str_buf((char[SS_VOLUME_STR_SIZE]){ 0 }, privacy, n)
