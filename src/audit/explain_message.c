/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A message's decoded fields, layer by layer. Of an argument only the identities are shown, never its octets. */
#include <stdio.h>
#include <string.h>

#include "audit/explain.h"
#include "proto/diameter/message.h"
#include "proto/ss7/message.h"

#define LEFT_OUT "(left out)"

static const struct value_string transports[] = {
	{ OSMO_SIGSCREEN_M3UA, "M3UA" },	 { OSMO_SIGSCREEN_SUA, "SUA" },
	{ OSMO_SIGSCREEN_SCCP, "bare SCCP" },	 { OSMO_SIGSCREEN_MTP3, "MTP3" },
	{ OSMO_SIGSCREEN_M2PA, "M2PA" },	 { OSMO_SIGSCREEN_SETUP, "SCTP" },
	{ OSMO_SIGSCREEN_DIAMETER, "Diameter" }, { 0, NULL },
};

static const struct value_string sccp_kinds[] = {
	{ SS_SCCP_DATA, "connectionless data" },
	{ SS_SCCP_RETURNED, "returned message" },
	{ SS_SCCP_MANAGEMENT, "management" },
	{ SS_SCCP_CONNECTION, "connection-oriented" },
	{ 0, NULL },
};

static const char *const categories[] = { "none", "1", "2", "3" };

enum number_kind {
	IMSI,
	MSISDN,
	NODE,
	PLMN,
};

static const struct {
	const char *name;
	enum number_kind kind;
} fields[] = {
	[SS_F_IMSI] = { "IMSI", IMSI },
	[SS_F_HLR_ID] = { "HLR id", IMSI },
	[SS_F_MSISDN] = { "MSISDN", MSISDN },
	[SS_F_VLR] = { "VLR", NODE },
	[SS_F_MSC] = { "MSC", NODE },
	[SS_F_SGSN] = { "SGSN", NODE },
	[SS_F_NODE] = { "node", NODE },
	[SS_F_FURTHER_NODE] = { "further node", NODE },
	[SS_F_ROAMING_NUMBER] = { "roaming number", MSISDN },
	[SS_F_MLC] = { "GMLC", NODE },
	[SS_F_GSMSCF] = { "gsmSCF", NODE },
	[SS_F_CENTRE] = { "service centre", NODE },
	[SS_F_TO_CENTRE] = { "to service centre", NODE },
	[SS_F_CALLING] = { "calling party", MSISDN },
	[SS_F_CALLED] = { "called party", MSISDN },
	[SS_F_REDIRECTING] = { "redirecting party", MSISDN },
	[SS_F_USSD_MSISDN] = { "MSISDN", MSISDN },
	[SS_F_PLMN] = { "requesting PLMN", PLMN },
};

static const char *const integers[] = {
	[SS_F_REQUEST] = "requested value",
	[SS_F_EVENT] = "event",
	[SS_F_NETWORK_INITIATED] = "network initiated",
};

static void print_detail(const char *label, const char *text)
{
	if (text && *text)
		printf(", %s %s", label, text);
}

/* A number that nobody owns may be ours in another form. */
static void print_number(const struct ss_policy *policy, const char *label, ss_number number, enum number_kind kind)
{
	const struct ss_operator *owner = kind == IMSI ? ss_imsi_owner(policy, number) :
					  kind == PLMN ? ss_plmn_owner(policy, number) :
							 ss_owner(policy, number);
	const struct ss_privacy *privacy = &policy->privacy;
	bool is_hidden = !owner ? ss_hides_networks(privacy) :
				  privacy->omit & (owner->is_home ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS);
	bool is_local = ss_number_is_local(number);

	if (!number)
		return;
	number = is_local ? ss_number_drop_first(number) : number;
	printf("  %-22s ", label);
	if (kind == NODE || kind == PLMN)
		fputs(is_hidden ? LEFT_OUT : SS_NUMBER_STR(number), stdout);
	else if (ss_hides_networks(privacy) && !privacy->has_pseudonyms)
		fputs(LEFT_OUT, stdout);
	else
		fputs(SS_SUBSCRIBER_STR(privacy, number), stdout);
	if (is_hidden && owner)
		printf(", of %s\n", owner->is_home ? "home" : "another network");
	else
		printf("%s, of %s%s\n", is_local ? ", not in international form" : "", ss_operator_name(owner),
		       ss_is_home(owner) ? " (home)" : "");
}

static void print_link(const struct ss_message *m, const struct ss_event *event)
{
	const struct ss_envelope *e = m->protocol == &ss_ss7 ? &ss7(m)->envelope : NULL;

	printf("Link:        %s", m->link->trusted ? "trusted" : "not trusted");
	print_detail("interconnect", event->interconnect);
	print_detail("from", event->remote_ip);
	printf("\nDirection:   %s\nTransport:   %s", get_value_string(ss_direction_names, event->direction),
	       get_value_string(transports, m->input->transport));
	if (e && (m->input->transport == OSMO_SIGSCREEN_M3UA || m->input->transport == OSMO_SIGSCREEN_SUA))
		printf(", class %u, type %u", e->xua.msg_class, e->xua.type);
	print_detail("message", event->message);
	if (event->cic >= 0)
		printf(", CIC %d", event->cic);
	putchar('\n');
	if (!e || (!e->label.has_opc && !e->label.has_dpc))
		return;
	printf("Label:       service indicator %u, network indicator %u, SLS %u", e->label.si, e->label.ni,
	       e->label.sls);
	print_detail("OPC", event->calling.pc);
	print_detail("DPC", event->called.pc);
	putchar('\n');
}

static void print_party(const struct ss_message *m, const char *label, const struct ss_event_party *party,
			const struct ss_address *address)
{
	const char *name = *party->gt ? party->gt : party->host;
	bool is_hidden = ss_hides_networks(&m->policy->privacy);

	printf("%-12s %s", label,
	       *name			   ? name :
	       is_hidden		   ? LEFT_OUT :
	       m->protocol == &ss_diameter ? "no host" :
					     "no GT");
	print_detail("realm", party->realm);
	if (*party->operator_name)
		printf(", of %s%s", party->operator_name, party->is_home ? " (home)" : "");
	else if (*name || *party->realm || party->is_home)
		printf(", of %s", party->is_home ? "home" : ss_operator_name(NULL));
	if (address->ssn)
		printf(", SSN %u", address->ssn);
	if (address->has_pc && !is_hidden)
		printf(", PC %s", SS_POINT_CODE_STR(m->policy->pc_format, address->pc));
	if (address->format)
		printf("; GT format %u, translation type %u, plan %u, nature %u", address->format, address->tt,
		       address->plan, address->nature);
	puts(address->route_on_ssn ? "; routed on SSN" : "");
}

static void print_sccp(const struct ss_sccp *sccp)
{
	printf("SCCP:        %s, type 0x%02x", get_value_string(sccp_kinds, sccp->kind), sccp->type);
	if (sccp->kind == SS_SCCP_RETURNED)
		printf(", cause %u", sccp->protocol_class);
	else
		printf(", class %u%s", sccp->protocol_class & 0xf,
		       sccp->protocol_class & SS_SCCP_RETURN_ON_ERROR ? ", return on error" : "");
	if (sccp->hops)
		printf(", hop counter %u", sccp->hops);
	if (sccp->segment.present)
		printf(", segmented with reference %u; all segments are judged as one", sccp->segment.reference);
	putchar('\n');
}

static void print_exemption(void)
{
	fputs("Exempt:      it comes from the address that home dialled, so these rules do not apply:", stdout);
	for (unsigned int i = 0; i < ss_rule_count(); i++) {
		if (ss_rule_flags(i) & SS_RULE_UNLESS_DIALLED)
			printf(" %s", ss_rule_at(i)->id);
	}
	putchar('\n');
}

static void print_dialogue(const struct ss_message *m)
{
	const struct ss_dialogue *d = ss7(m)->history;

	if (!d) {
		printf("Dialogue:    %s\n", ss_tcap_opens(&ss7(m)->tcap) ? "a new one" : "none that is open");
		return;
	}
	printf("Dialogue:    %s from %s at %s", d->opaque ? "first seen" : "opened",
	       d->opener.trusted ? "our side" : "outside", SS_TIME_STR(d->opened_us));
	print_detail("by", ss_operation_id_name(d->operation_id));
	puts(ss7(m)->dialogue ? "" : "; but this message is not between its parties");
	print_number(m->policy, "IMSI", d->imsi ? d->imsi : d->reference, IMSI);
	print_number(m->policy, "MSISDN", d->msisdn, MSISDN);
	if (m->from_dialled)
		print_exemption();
}

static void print_tcap(const struct ss_message *m, const struct ss_event *event)
{
	struct ss_context context = ss7(m)->context;

	printf("TCAP:        %s", event->tcap_type);
	print_detail("otid", event->otid);
	print_detail("dtid", event->dtid);
	print_detail("context", event->context);
	if (context.application && context.version)
		printf(" (%s %u)", context.application == SS_APP_CAP ? "CAP phase" : "MAP version", context.version);
	puts(ss7(m)->tcap.refused ? ", refused" : "");
	/* In USSD, either may be the subscriber's number. */
	print_number(m->policy, "destination reference", ss7(m)->tcap.destination_reference,
		     ss_message_reference(m) ? IMSI : MSISDN);
	print_number(m->policy, "origination reference", ss7(m)->tcap.origination_reference, MSISDN);
	print_dialogue(m);
}

static void print_host(const struct ss_policy *policy, const char *label, struct ss_span host)
{
	if (ss_hides_networks(&policy->privacy))
		printf("  %-22s %s\n", label, LEFT_OUT);
	else
		printf("  %-22s %s, of %s\n", label, SS_PRINTABLE(host), ss_operator_name(ss_host_owner(policy, host)));
}

static void print_field(const struct ss_policy *policy, const struct ss_field *f, const struct ss_component *c)
{
	if (f->kind < ARRAY_SIZE(fields) && fields[f->kind].name)
		print_number(policy, fields[f->kind].name, f->value, fields[f->kind].kind);
	else if (f->kind < ARRAY_SIZE(integers) && integers[f->kind])
		printf("  %-22s %d\n", integers[f->kind], (int)f->value);
	else if (f->kind == SS_F_HOST)
		print_host(policy, "Diameter name", ss_field_text(f, c));
	else if (f->kind == SS_F_FORWARDED)
		printf("  %-22s forwarded\n", "call");
	else if (f->kind == SS_F_TO_MOBILE && !f->value)
		printf("  %-22s not named by IMSI\n", "recipient");
}

static void print_invoke(const struct ss_message *m, const struct ss_invoke *invoke)
{
	const struct ss_component *c = ss7_invoke(invoke)->component;

	printf("  %-22s %s%s\n", "category", categories[invoke->category], invoke->moved ? ", as configured" : "");
	if (ss7_invoke(invoke)->sms)
		printf("  %-22s mobile %s\n", "short message",
		       ss7_invoke(invoke)->sms == SS_SMS_MO ? "originated" : "terminated");
	ss_for_each_field (f, &ss7(m)->fields, c)
		print_field(m->policy, f, c);
	print_number(m->policy, "SMS originator", ss7_invoke(invoke)->originator, MSISDN);
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (invoke->subjects[i] != ss_invoke_field(m, invoke, SS_F_IMSI))
			print_number(m->policy, "subject", invoke->subjects[i], IMSI);
	}
	if (c->lacks)
		printf("  %-22s %s\n", "fault", c->lacks);
}

static void print_operation(const char *label, const struct ss_event_operation *op)
{
	printf("%-12s %s", label, op->component ? op->component : "");
	if (op->name)
		printf(" %s", op->name);
	if (op->has_code)
		printf(", %s %d", op->is_error ? "error" : "code", op->code);
}

static void print_component(const struct ss_message *m, const struct ss_event *event, unsigned int i)
{
	print_operation("Component:", &event->operations[i]);
	if (i < ss7(m)->tcap.n_components && ss7(m)->tcap.components[i].has_id)
		printf(", invoke id %d", ss7(m)->tcap.components[i].id);
	putchar('\n');
	ss_for_each_invoke (invoke, m) {
		if (ss7_invoke(invoke)->component == &ss7(m)->tcap.components[i])
			print_invoke(m, invoke);
	}
}

static void print_ss7(const struct ss_message *m, const struct ss_event *event)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	if (sccp->kind) {
		print_sccp(sccp);
		print_party(m, "Calling:", &event->calling, &sccp->calling);
		print_party(m, "Called:", &event->called, &sccp->called);
	}
	if (event->tcap_type)
		print_tcap(m, event);
	for (unsigned int i = 0; i < event->n_operations; i++)
		print_component(m, event, i);
	if (!m->fault && ss7(m)->segment_fault)
		printf("Fault:       %s\n", ss7(m)->segment_fault);
}

static void print_further_nodes(const struct ss_message *m)
{
	struct ss_serving_walk walk = ss_serving_walk(m, NULL);
	struct ss_serving_name name;

	while (ss_serving_next(&walk, &name)) {
		if (name.host.p)
			print_host(m->policy, name.kind, name.host);
		else if (!name.is_plmn)
			print_number(m->policy, name.kind, name.number, NODE);
	}
}

/* Session-Id is left out, since some nodes put the IMSI in it. */
static void print_diameter(const struct ss_message *m, const struct ss_event *event)
{
	const struct ss_diameter_message *d = diameter(m);

	print_party(m, "Calling:", &event->calling, &(struct ss_address){ 0 });
	print_party(m, "Called:", &event->called, &(struct ss_address){ 0 });
	if (event->n_operations) {
		print_operation("Command:", event->operations);
		putchar('\n');
	}
	if (!d->wire.has_header)
		return;
	printf("  %-22s application %u, flags 0x%02x, hop-by-hop %08x, end-to-end %08x\n", "header",
	       d->wire.application, d->wire.flags, d->wire.hop_by_hop, d->wire.end_to_end);
	if (d->is_request)
		printf("  %-22s %s\n", "category", categories[d->invoke.category]);
	else
		printf("  %-22s %s\n", "request", d->request ? "open" : "none that is open");
	print_number(m->policy, "User-Name", m->imsi, IMSI);
	print_number(m->policy, "MSISDN", d->wire.msisdn, MSISDN);
	print_number(m->policy, "Visited-PLMN-Id", d->wire.visited_plmn, PLMN);
	print_further_nodes(m);
}

void ss_explain_scope(const struct ss_message *m, const struct ss_event *event, const struct ss_scope *scope)
{
	const struct ss_privacy *privacy = &m->policy->privacy;
	const char *name = strchr(scope->name, ' ');
	bool may_be_subscriber = privacy->has_pseudonyms && !strncmp(scope->name, "gt ", 3) &&
				 strcmp(scope->name + 3, event->calling.gt) != 0 &&
				 strcmp(scope->name + 3, event->called.gt) != 0;

	if (name && (ss_hides_networks(privacy) || may_be_subscriber))
		printf("%.*s %s", (int)(name - scope->name), scope->name, LEFT_OUT);
	else
		fputs(scope->name, stdout);
}

static void print_listing(const struct ss_message *m, const struct ss_event *event, const struct ss_scope *scope,
			  const struct ss_lists *lists)
{
	fputs("  ", stdout);
	ss_explain_scope(m, event, scope);
	printf(":%s%s", lists->blacklisted ? " blacklist" : "", lists->whitelisted ? " whitelist" : "");
	fputs(lists->has_operations ? " whitelist operation" : "", stdout);
	for (int id = 0; id < SS_OPERATION_IDS; id++) {
		if (ss_bit(lists->operations, id))
			printf(" %s", SS_OPERATION_STR(id));
	}
}

/* A remark is free text, and may name any network or subscriber. */
static void print_terms(const struct ss_message *m, const struct ss_list_entry *entry)
{
	const struct ss_privacy *privacy = &m->policy->privacy;
	const struct ss_statement *s = entry->statement;

	if (entry->expires)
		printf("; %s %s", ss_list_entry_holds(entry, ss_state_now(m->state)) ? "expires" : "EXPIRED since",
		       SS_TIME_STR(entry->expires * SS_SECOND));
	if (!strcmp(s->word[s->n_words - 2], "remark"))
		printf("; remark: %s", privacy->omit || privacy->has_pseudonyms ? LEFT_OUT : s->word[s->n_words - 1]);
}

static void print_entries(const struct ss_message *m, const struct ss_event *event, const struct ss_scope *scope)
{
	if (scope->lists.blacklisted || scope->lists.whitelisted || scope->lists.has_operations) {
		print_listing(m, event, scope, &scope->lists);
		putchar('\n');
	}
	for (unsigned int i = 0; i < scope->n_entries; i++) {
		print_listing(m, event, scope, &scope->entries[i].lists);
		print_terms(m, &scope->entries[i]);
		putchar('\n');
	}
}

static void print_lists(const struct ss_message *m, const struct ss_event *event)
{
	const struct ss_party *party = m->direction == SS_INBOUND ? &m->calling : &m->called;
	struct ss_scope_walk walk = ss_scope_walk(m->policy, party);
	struct ss_ranked_scope found;
	struct ss_lists lists;

	ss_lists_of(m->policy, party, ss_state_now(m->state), &lists);
	printf("Lists:       the %s is %sblacklisted, and %s\n", party == &m->calling ? "sender" : "receiver",
	       lists.blacklisted ? "" : "not ",
	       lists.whitelisted    ? "whitelisted" :
	       lists.has_operations ? "whitelisted for some operations" :
				      "not whitelisted");
	while (ss_scope_next(&walk, &found))
		print_entries(m, event, found.scope);
}

void ss_explain_message(const struct ss_message *m, const struct ss_event *event)
{
	print_link(m, event);
	(m->protocol == &ss_diameter ? print_diameter : print_ss7)(m, event);
	if (m->fault)
		printf("Fault:       %s\n", m->fault);
	if (m->direction != SS_INTERNAL)
		print_lists(m, event);
}
