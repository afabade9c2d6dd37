/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The form of a Diameter request: its names, and which AVPs it has. */
#include <stdio.h>
#include <string.h>

#include "proto/diameter/message.h"

#define MAX_NAME_LEN 255
#define MAX_LABEL_LEN 63
#define MAX_SESSION_ID_LEN 512

/* RFC 6733 8.8. What follows the host is the sender's own affair, and may name a subscriber: it is never shown. */
bool ss_diameter_session_id(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter *d = &diameter(m)->wire;
	struct ss_span id = d->session_id, host = d->origin_host;

	if (!ss_is_diameter_request(m) || !id.p || !host.len)
		return false;
	if (id.len > MAX_SESSION_ID_LEN)
		return ss_because(reason, "Session-Id has more than %d octets", MAX_SESSION_ID_LEN);
	for (size_t i = 0; i < id.len; i++) {
		if (id.p[i] < ' ' || id.p[i] == 0x7f)
			return ss_because(reason, "Session-Id has a control character");
	}
	if (id.len < host.len || !ss_same_name(ss_span_take(&id, host.len), host))
		return ss_because(reason, "Session-Id does not begin with Origin-Host");
	return (!id.len || !memchr(id.p, ';', id.len - 1)) &&
	       ss_because(reason, "Session-Id has no semicolon and value after the host");
}

/* RFC 1123 2.1 */
static bool is_host_name(struct ss_span name)
{
	size_t label = 0;

	for (size_t i = 0; i < name.len; i++) {
		uint8_t c = name.p[i];
		bool is_inside = label && i + 1 < name.len && name.p[i + 1] != '.';
		bool is_alphanumeric = (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');

		if (!is_alphanumeric && !(is_inside && (c == '-' || c == '.')))
			return false;
		label = c == '.' ? 0 : label + 1;
		if (label > MAX_LABEL_LEN)
			return false;
	}
	return name.len && name.len <= MAX_NAME_LEN;
}

bool ss_diameter_host_name(const struct ss_message *m, struct ss_reason *reason)
{
	static const struct value_string names[] = {
		{ SS_AVP_ORIGIN_HOST, "Origin-Host" },		 { SS_AVP_ORIGIN_REALM, "Origin-Realm" },
		{ SS_AVP_DESTINATION_HOST, "Destination-Host" }, { SS_AVP_DESTINATION_REALM, "Destination-Realm" },
		{ SS_AVP_ROUTE_RECORD, "Route-Record" },	 { 0, NULL },
	};
	struct ss_span rest = diameter(m)->wire.avps;
	struct ss_avp avp;

	while (ss_is_diameter_request(m) && ss_avp_take(&rest, &avp)) {
		const char *name = avp.id >> 32 ? NULL : get_value_string_or_null(names, avp.id);

		if (name && !is_host_name(avp.data))
			return ss_because(reason, "%s '%s' is not a host name", name, SS_PRINTABLE(avp.data));
	}
	return false;
}

static const char *avp_str(char *buf, size_t size, ss_avp_id id)
{
	if (id >> 32)
		snprintf(buf, size, "AVP %u of vendor %u", (uint32_t)id, (uint32_t)(id >> 32));
	else
		snprintf(buf, size, "AVP %u", (uint32_t)id);
	return buf;
}

#define AVP_STR(id) avp_str((char[40]){ 0 }, 40, id)

static unsigned int count_at_top(struct ss_span avps, ss_avp_id id)
{
	unsigned int n = 0;
	struct ss_avp avp;

	while (ss_avp_take(&avps, &avp))
		n += avp.id == id;
	return n;
}

bool ss_diameter_avp_count(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter_policy *p = diameter_policy(m->policy);
	const struct ss_diameter *d = &diameter(m)->wire;

	if (!ss_is_diameter_request(m) || !ss_diameter_is_s6a(d))
		return false;
	for (const struct ss_avp_count *count = p->counts; count < p->counts + p->n_counts; count++) {
		unsigned int n;

		if (!(count->commands & SS_COMMAND_BIT(d->command)))
			continue;
		n = count_at_top(d->avps, count->id);
		if (n < count->min || n > count->max)
			return ss_because(reason, "%s has %u of %s, and may have %s %u", diameter(m)->name, n,
					  count->name ? count->name : AVP_STR(count->id),
					  n < count->min ? "no fewer than" : "no more than",
					  n < count->min ? count->min : count->max);
	}
	return false;
}

bool ss_diameter_avp_denied(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter_policy *p = diameter_policy(m->policy);
	struct ss_avp_walk walk;
	struct ss_avp avp;

	if (!p->n_denied || !diameter(m)->is_request)
		return false;
	ss_avp_walk_start(&walk, diameter(m)->wire.avps);
	while (ss_avp_walk_next(&walk, &avp)) {
		for (const struct ss_denied_avp *denied = p->denied; denied < p->denied + p->n_denied; denied++) {
			if (denied->id == avp.id && (!denied->link || denied->link == m->link) &&
			    ss_pattern_starts(&denied->value, avp.data.p, avp.data.len))
				return ss_because(reason, "%s has %s, %s is denied", diameter(m)->name, AVP_STR(avp.id),
						  denied->value.len ? "with a value that" : "which");
		}
	}
	return false;
}
