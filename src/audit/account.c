/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/account.h"

#include <string.h>

static const char *plural(const struct ss_privacy *privacy, uint64_t n)
{
	return n == 1 && !(privacy->omit & SS_OMIT_VOLUMES) ? "" : "s";
}

void ss_account_kinds(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy)
{
	uint64_t left[SS_NUM_OTHER];

	memcpy(left, capture->others, sizeof(left));
	for (const char *comma = "";; comma = ", ") {
		int most = 0;

		for (int i = 1; i < SS_NUM_OTHER; i++)
			most = left[i] > left[most] ? i : most;
		if (!left[most])
			return;
		fprintf(out, "%s%s %s", comma, SS_VOLUME_STR(privacy, left[most]),
			get_value_string(ss_other_names, most));
		left[most] = 0;
	}
}

void ss_account_others(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy)
{
	uint64_t n = ss_capture_others(capture);

	if (!n)
		return;
	fprintf(out, "%s frame%s held no signalling: ", SS_VOLUME_STR(privacy, n), plural(privacy, n));
	ss_account_kinds(out, capture, privacy);
	fputc('\n', out);
}

void ss_account_unread(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy)
{
	for (int i = 0; i < SS_NUM_UNREAD; i++) {
		if (capture->unread[i])
			fprintf(out, "%s frame%s could not be read: %s\n", SS_VOLUME_STR(privacy, capture->unread[i]),
				plural(privacy, capture->unread[i]), get_value_string(ss_unread_names, i));
	}
	if (capture->esp_of_peers)
		fputs("An interconnect's traffic is encrypted, so its signalling was not checked.\n", out);
}

void ss_account_nothing_found(FILE *out, const struct ss_capture *capture)
{
	if (!capture->messages)
		fputs("No signalling messages were found, so nothing was checked.\n", out);
}

bool ss_account_has_gaps(const struct ss_capture *capture)
{
	for (int i = 0; i < (capture->messages ? SS_UNREAD_FIRST_OPAQUE : SS_NUM_UNREAD); i++) {
		if (capture->unread[i])
			return true;
	}
	return capture->failed_files || capture->esp_of_peers;
}

bool ss_is_interconnect_address(const struct ss_policy *policy, int family, const uint8_t *address)
{
	struct osmo_sigscreen_input input = { .address_family = family };
	const struct ss_interconnect *link;

	memcpy(input.address, address, sizeof(input.address));
	link = ss_link_of(policy, NULL, &input);
	/* The first stands for every address that none names. */
	return !link->trusted && link != &policy->interconnects[0];
}
