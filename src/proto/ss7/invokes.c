/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives each invoke its category, its subjects, and what it inherits from those before it. */
#include "proto/ss7/decode/identity.h"
#include "proto/ss7/ss7.h"

struct inheritance {
	ss_number imsi, centre, recipient;
	enum ss_sms_direction sms;
};

static void add_subject(struct ss_invoke *invoke, ss_number imsi)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (invoke->subjects[i] == imsi)
			return;
	}
	if (imsi && invoke->n_subjects < SS_MAX_SUBJECTS)
		invoke->subjects[invoke->n_subjects++] = imsi;
}

static void read_subjects(const struct ss_message *m, struct ss_invoke *invoke, struct inheritance *inherited)
{
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_IMSI)
			add_subject(invoke, f->value);
	}
	add_subject(invoke, ss_message_reference(m));
	if (ss7(m)->history)
		add_subject(invoke, ss7(m)->history->reference);
	/* informServiceCentre comes from whichever network the number was ported to, and PSL names its own. */
	if (!invoke->n_subjects && !ss_is_map(invoke, SS_MAP_INFORM_CENTRE) &&
	    !ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION))
		add_subject(invoke, inherited->imsi);
	if (invoke->n_subjects)
		inherited->imsi = invoke->subjects[0];
}

/* Before version 3, one code is both MO and MT. */
static enum ss_sms_direction sms_direction(const struct ss_message *m, const struct ss_invoke *invoke,
					   enum ss_sms_direction inherited)
{
	if (ss_is_map(invoke, SS_MAP_MT_FORWARD_SM))
		return SS_SMS_MT;
	if (!ss_is_map(invoke, SS_MAP_FORWARD_SM))
		return SS_SMS_NONE;
	if (ss7(m)->context.version >= 3 ||
	    ss_field_find(&ss7(m)->fields, ss7_invoke(invoke)->component, SS_F_TO_CENTRE))
		return SS_SMS_MO;
	if (ss_field_find(&ss7(m)->fields, ss7_invoke(invoke)->component, SS_F_TO_MOBILE))
		return SS_SMS_MT;
	if (inherited)
		return inherited;
	if (ss7(m)->history_unknown && !ss7(m)->context.named)
		return invoke->msisdn ? SS_SMS_MO : SS_SMS_MT;
	return ss7(m)->context.family == SS_MAP_MT_RELAY ? SS_SMS_MT : SS_SMS_MO;
}

static void read_sms(struct ss_message *m, struct ss_invoke *invoke, struct inheritance *inherited)
{
	const struct ss_field *mobile;
	const char *fault;

	ss7_invoke(invoke)->sms = sms_direction(m, invoke, inherited->sms);
	ss7_invoke(invoke)->centre =
		ss_invoke_field(m, invoke, ss7_invoke(invoke)->sms == SS_SMS_MO ? SS_F_TO_CENTRE : SS_F_CENTRE);
	if (!ss7_invoke(invoke)->sms)
		return;
	if (!ss7_invoke(invoke)->centre && ss7_invoke(invoke)->sms == inherited->sms)
		ss7_invoke(invoke)->centre = inherited->centre;
	mobile = ss_field_find(&ss7(m)->fields, ss7_invoke(invoke)->component, SS_F_TO_MOBILE);
	if (ss7_invoke(invoke)->sms == SS_SMS_MT)
		ss7_invoke(invoke)->recipient = mobile ? mobile->value : inherited->recipient;
	else if (m->direction != SS_OUTBOUND)
		invoke->msisdn = ss_home_msisdn(m->policy, invoke->msisdn);
	inherited->sms = ss7_invoke(invoke)->sms;
	inherited->centre = ss7_invoke(invoke)->centre;
	inherited->recipient = ss7_invoke(invoke)->recipient;
	if (ss7_invoke(invoke)->sms != SS_SMS_MT)
		return;

	if (!invoke->moved)
		invoke->category = SS_CAT_NONE;
	fault = ss7_invoke(invoke)->component->tpdu.p ?
			ss_read_tpdu_originator(ss7_invoke(invoke)->component->tpdu, &ss7_invoke(invoke)->originator) :
			NULL;
	m->fault = m->fault ? m->fault : fault;
}

static unsigned int traits_of(const struct ss_invoke *invoke)
{
	bool arrives = ss_has_flag(invoke, SS_OP_ARRIVAL);
	bool needs_presence =
		ss_has_flag(invoke, SS_OP_INITIAL_DP) ||
		(invoke->category == SS_CAT_3 && !arrives && !ss_is_map(invoke, SS_MAP_AUTHENTICATION_FAILURE));

	return (arrives ? SS_ARRIVES : 0) | (needs_presence ? SS_NEEDS_PRESENCE : 0) |
	       (ss_has_flag(invoke, SS_OP_REGISTERS) ? SS_REGISTERS : 0) |
	       (ss_is_map(invoke, SS_MAP_PURGE) ? SS_PURGES : 0) |
	       (ss7_invoke(invoke)->sms == SS_SMS_MO ? SS_SENDS_AS_NUMBER : 0);
}

void ss_message_read_invokes(struct ss_message *m)
{
	const char *fault = ss_decode_arguments(&ss7(m)->tcap, ss7(m)->context.application, &ss7(m)->fields);
	bool opens = ss7(m)->history ?
			     !ss7(m)->history->opaque && !ss_we_opened(m) && ss7(m)->history->operation_id < 0 :
			     !ss7(m)->history_unknown;
	struct inheritance inherited = { 0 };

	m->fault = m->fault ? m->fault : fault;
	if (ss7(m)->history)
		inherited = (struct inheritance){ ss7(m)->history->imsi, ss7(m)->history->centre,
						  ss7(m)->history->recipient, ss7(m)->history->sms };

	for (unsigned int i = 0; i < ss7(m)->tcap.n_components && ss7(m)->context.application; i++) {
		const struct ss_component *c = &ss7(m)->tcap.components[i];
		struct ss7_invoke *own = &ss7(m)->invokes[m->n_invokes];
		struct ss_invoke *invoke = &own->core;
		struct ss_class class;

		if (c->type != SS_INVOKE)
			continue;
		*own = (struct ss7_invoke){
			.core.part = i, .component = c, .op = c->operation, .opens = opens && !m->n_invokes
		};
		*(m->n_invokes++ ? &own[-1].core.next : &m->invokes) = invoke;
		invoke->name = own->op ? ss_operation_name(own->op, ss7(m)->context) : "private operation";
		invoke->id = ss_operation_id(ss7(m)->context.application, c->code);
		class = ss_classify(m, invoke->id, own->op);
		invoke->category = class.category;
		invoke->moved = class.moved;
		own->restriction = class.restriction;
		invoke->msisdn = ss_invoke_field(m, invoke, SS_F_MSISDN);
		read_subjects(m, invoke, &inherited);
		read_sms(m, invoke, &inherited);
		invoke->traits = traits_of(invoke);
		invoke->whitelisted =
			m->lists.whitelisted ||
			(m->lists.has_operations && ss_is_whitelisted_for(m, invoke->id, ss7_invoke(invoke)->sms));
	}
}
