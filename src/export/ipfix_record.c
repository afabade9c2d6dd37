/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "export/ipfix_record.h"

#include <arpa/inet.h>
#include <string.h>

/* RFC 7270 4.12 */
#define FORWARDED 64
#define DROPPED_BY_ACL 129

#define NUMBERS_LEN (8 + offsetof(struct ss_ipfix_record, last_texts) - offsetof(struct ss_ipfix_record, code))
#define LONG_TEXT 255 /* from here on, its length takes three octets */

/* An id is never given another meaning. */
const struct ss_ipfix_element ss_ipfix_elements[SS_IPFIX_ELEMENTS] = {
	{ 0, FB_DT_MILSEC, "observationTimeMilliseconds", NULL },
	{ 1, FB_STRING, "sigDirection", "inbound, outbound or internal" },
	{ 2, FB_STRING, "sigInterconnect", "The interconnect of an inbound message" },
	{ 3, FB_STRING, "sigVerdict", "pass, monitor, reject or drop" },
	{ 4, FB_STRING, "sigRule", "The rule that gave the verdict" },
	{ 5, FB_STRING, "sigRules", "All rules that matched, with spaces between" },
	{ 6, FB_STRING, "sigReason", "Why the rule matched" },
	{ 7, FB_STRING, "sigReturned", "What a rejection sent back" },
	{ 8, FB_STRING, "sigOpc", "Originating point code" },
	{ 9, FB_STRING, "sigCallingGt", "Calling global title" },
	{ 10, FB_STRING, "sigCallingOperator", "The sender's operator" },
	{ 11, FB_STRING, "sigCallingRealm", "Diameter Origin-Realm" },
	{ 12, FB_STRING, "sigCallingHost", "Diameter Origin-Host" },
	{ 13, FB_STRING, "sigDpc", "Destination point code" },
	{ 14, FB_STRING, "sigCalledGt", "Called global title" },
	{ 15, FB_STRING, "sigCalledOperator", "The receiver's operator" },
	{ 16, FB_STRING, "sigCalledRealm", "Diameter Destination-Realm" },
	{ 17, FB_STRING, "sigCalledHost", "Diameter Destination-Host" },
	{ 18, FB_STRING, "sigMessage", "The type of a message without TCAP" },
	{ 19, FB_STRING, "sigTcapType", "TCAP message type" },
	{ 20, FB_STRING, "sigTcapOtid", "Originating transaction id, in hexadecimal" },
	{ 21, FB_STRING, "sigTcapDtid", "Destination transaction id, in hexadecimal" },
	{ 22, FB_STRING, "sigTcapContext", "Application context, as a dotted OID" },
	{ 23, FB_STRING, "sigProtocol", "map, cap or diameter" },
	{ 24, FB_STRING, "sigComponent", "The type of the component that the verdict is about" },
	{ 25, FB_STRING, "sigOperation", "That component's operation" },
	{ 26, FB_STRING, "sigComponents", "All components as type:code, with spaces between" },
	{ 0, FB_STRING, "interfaceName", NULL },
	{ 0, FB_STRING, "mobileIMSI", NULL },
	{ 0, FB_STRING, "mobileMSISDN", NULL },
	{ 27, FB_INT_32, "sigCode", "That component's operation, command or error code" },
	{ 28, FB_INT_32, "sigCic", "ISUP circuit, or -1" },
	{ 0, FB_IP4_ADDR, "sourceIPv4Address", NULL },
	{ 0, FB_IP6_ADDR, "sourceIPv6Address", NULL },
	{ 29, FB_UINT_8, "sigCodeKind", "What sigCode is: 0 nothing, 1 an operation or command, 2 an error" },
	{ 30, FB_UINT_8, "sigCallingSsn", "Calling subsystem number, or 0" },
	{ 31, FB_UINT_8, "sigCalledSsn", "Called subsystem number, or 0" },
	{ 0, FB_UINT_8, "forwardingStatus", NULL },
	{ 32, FB_STRING, "sigEnforceVerdict", "reject or drop, if only mode monitor let the message through" },
	{ 33, FB_STRING, "sigEnforceRule", "The rule that would give that verdict" },
};

uint16_t ss_ipfix_length(const struct ss_ipfix_element *element)
{
	static const uint16_t lengths[] = { [FB_UINT_8] = 1,   [FB_INT_32] = 4,	   [FB_DT_MILSEC] = 8,
					    [FB_IP4_ADDR] = 4, [FB_IP6_ADDR] = 16, [FB_STRING] = FB_IE_VARLEN };

	return lengths[element->type];
}

static void list_components(struct ss_ipfix_record *record, const struct ss_event *event)
{
	struct osmo_strbuf sb = { .buf = record->components, .len = sizeof(record->components) };

	*record->components = '\0';
	for (unsigned int i = 0; i < event->n_operations; i++) {
		const struct ss_event_operation *op = &event->operations[i];

		OSMO_STRBUF_PRINTF(sb, "%s%s", i ? " " : "", op->component ? op->component : "");
		if (op->has_code)
			OSMO_STRBUF_PRINTF(sb, ":%d", op->code);
	}
}

#define ALL_TEXTS (SS_IPFIX_TEXTS + SS_IPFIX_LAST_TEXTS)

static fbVarfield_t *text_at(struct ss_ipfix_record *record, unsigned int i)
{
	return i < SS_IPFIX_TEXTS ? &record->texts[i] : &record->last_texts[i - SS_IPFIX_TEXTS];
}

static void fill_texts(struct ss_ipfix_record *record, const struct ss_event *e, const struct ss_event_operation *op)
{
	/* clang-format off */
	const char *const texts[ALL_TEXTS] = {
		get_value_string(ss_direction_names, e->direction), e->interconnect,
		ss_action_name(e->action), e->rule, e->rules, e->reason, e->returned,
		e->calling.pc, e->calling.gt, e->calling.operator_name, e->calling.realm, e->calling.host,
		e->called.pc, e->called.gt, e->called.operator_name, e->called.realm, e->called.host,
		e->message, e->tcap_type, e->otid, e->dtid, e->context,
		op->protocol, op->component, op->name, record->components,
		e->asp, e->imsi, e->msisdn,
		ss_event_enforce_verdict(e), ss_event_enforce_rule(e),
	};
	/* clang-format on */

	for (unsigned int i = 0; i < ALL_TEXTS; i++) {
		const char *text = texts[i] ? texts[i] : "";

		*text_at(record, i) = (fbVarfield_t){ .len = strlen(text), .buf = (uint8_t *)text };
	}
}

static size_t fit(struct ss_ipfix_record *record, size_t room)
{
	for (;;) {
		fbVarfield_t *longest = record->texts;
		size_t size = NUMBERS_LEN;

		for (unsigned int i = 0; i < ALL_TEXTS; i++) {
			fbVarfield_t *text = text_at(record, i);

			size += text->len + (text->len < LONG_TEXT ? 1 : 3);
			if (text->len > longest->len)
				longest = text;
		}
		if (size <= room || !longest->len)
			return size;
		longest->len -= OSMO_MIN(size - room, longest->len / 4 + 1);
		/* Not within a character of UTF-8. */
		while (longest->len && (longest->buf[longest->len] & 0xc0) == 0x80)
			longest->len--;
	}
}

size_t ss_ipfix_record_fill(struct ss_ipfix_record *record, const struct ss_event *event, size_t room)
{
	static const struct ss_event_operation none;
	const struct ss_event_operation *op =
		event->about < event->n_operations ? &event->operations[event->about] : &none;
	struct in_addr ipv4;

	memset(record, 0, offsetof(struct ss_ipfix_record, components));
	record->time_ms = event->time_us / 1000;
	record->code = op->has_code ? op->code : 0;
	record->code_kind = op->has_code ? 1 + op->is_error : 0;
	record->cic = event->cic;
	record->calling_ssn = event->calling.ssn;
	record->called_ssn = event->called.ssn;
	record->forwarding_status = event->action < OSMO_SIGSCREEN_REJECT ? FORWARDED : DROPPED_BY_ACL;
	if (inet_pton(AF_INET, event->remote_ip, &ipv4) == 1)
		record->ipv4 = ntohl(ipv4.s_addr);
	else
		inet_pton(AF_INET6, event->remote_ip, record->ipv6);
	list_components(record, event);
	fill_texts(record, event, op);
	return fit(record, room);
}
