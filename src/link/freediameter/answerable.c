/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the requests that freeDiameter would shut down over, were it to answer them. */
#include <freeDiameter/extension.h>

#include "link/freediameter/detour.h"
#include "link/freediameter/unreadable.h"

static struct avp *next_proxy_info(msg_or_avp *from, enum msg_brw_dir direction)
{
	struct avp_hdr *header;
	struct avp *avp;

	for (; !fd_msg_browse(from, direction, &avp, NULL) && avp; from = avp, direction = MSG_BRW_NEXT) {
		if (!fd_msg_avp_hdr(avp, &header) && header->avp_code == AC_PROXY_INFO && !header->avp_vendor)
			return avp;
	}
	return NULL;
}

/* Before 1.6, not if the dictionary has been searched in vain for an empty AVP. */
static bool can_be_written(struct msg *msg)
{
	uint8_t *bytes;
	size_t len;

	if (fd_msg_bufferize(msg, &bytes, &len))
		return false;
	free(bytes);
	return true;
}

/* Its answer repeats Proxy-Info, by way of the dictionary. A failed reading spoils a message, so this reads a copy. */
bool ss_is_answerable(struct msg *request, const struct osmo_sigscreen_input *input)
{
	struct msg *copy;
	struct avp *avp;
	bool is_answerable;

	if (!next_proxy_info(request, MSG_BRW_FIRST_CHILD))
		return true;
	copy = ss_parse_copy(input->data, input->len);
	if (!copy)
		return false;
	for (avp = next_proxy_info(copy, MSG_BRW_FIRST_CHILD); avp; avp = next_proxy_info(avp, MSG_BRW_NEXT)) {
		struct avp_hdr *header;

		if (!fd_msg_avp_hdr(avp, &header))
			header->avp_flags &= ~AVP_FLAG_MANDATORY; /* unknown AVPs in it do no harm */
		if (fd_msg_parse_dict(avp, fd_g_config->cnf_dict, NULL))
			break;
	}
	is_answerable = !avp && can_be_written(copy);
	fd_msg_free(copy);
	return is_answerable;
}
