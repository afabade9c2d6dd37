/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives each invoke its category, its subjects, and what it inherits from those before it. */
#include "decode/identity.h"
#include "engine/engine.h"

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
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_IMSI)
			add_subject(invoke, f->value);
	}
	add_subject(invoke, ss_message_reference(m));
	if (m->history)
		add_subject(invoke, m->history->reference);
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
	if (m->context.version >= 3 || ss_field_find(&m->fields, invoke->component, SS_F_TO_CENTRE))
		return SS_SMS_MO;
	if (ss_field_find(&m->fields, invoke->component, SS_F_TO_MOBILE))
		return SS_SMS_MT;
	if (inherited)
		return inherited;
	if (m->history_unknown && !m->context.named)
		return invoke->msisdn ? SS_SMS_MO : SS_SMS_MT;
	return m->context.family == SS_MAP_MT_RELAY ? SS_SMS_MT : SS_SMS_MO;
}

static void read_sms(struct ss_message *m, struct ss_invoke *invoke, struct inheritance *inherited)
{
	const struct ss_field *mobile;
	const char *fault;

	invoke->sms = sms_direction(m, invoke, inherited->sms);
	invoke->centre = ss_invoke_field(m, invoke, invoke->sms == SS_SMS_MO ? SS_F_TO_CENTRE : SS_F_CENTRE);
	if (!invoke->sms)
		return;
	if (!invoke->centre && invoke->sms == inherited->sms)
		invoke->centre = inherited->centre;
	mobile = ss_field_find(&m->fields, invoke->component, SS_F_TO_MOBILE);
	if (invoke->sms == SS_SMS_MT)
		invoke->recipient = mobile ? mobile->value : inherited->recipient;
	else if (m->direction != SS_OUTBOUND)
		invoke->msisdn = ss_home_msisdn(m->policy, invoke->msisdn);
	inherited->sms = invoke->sms;
	inherited->centre = invoke->centre;
	inherited->recipient = invoke->recipient;
	if (invoke->sms != SS_SMS_MT)
		return;

	if (!invoke->class.moved)
		invoke->class.category = SS_CAT_NONE;
	fault = invoke->component->tpdu.p ? ss_read_tpdu_originator(invoke->component->tpdu, &invoke->originator) :
					    NULL;
	m->fault = m->fault ? m->fault : fault;
}

void ss_message_read_invokes(struct ss_message *m)
{
	const char *fault = ss_decode_arguments(&m->tcap, m->context.application, &m->fields);
	bool opens = m->history ? !m->history->opaque && !ss_we_opened(m) && m->history->operation_id < 0 :
				  !m->history_unknown;
	struct inheritance inherited = { 0 };

	m->fault = m->fault ? m->fault : fault;
	if (m->history)
		inherited = (struct inheritance){ m->history->imsi, m->history->centre, m->history->recipient,
						  m->history->sms };

	for (unsigned int i = 0; i < m->tcap.n_components && m->context.application; i++) {
		const struct ss_component *c = &m->tcap.components[i];
		struct ss_invoke *invoke = &m->invokes[m->n_invokes];

		if (c->type != SS_INVOKE)
			continue;
		*invoke = (struct ss_invoke){ .component = c, .op = c->operation, .opens = opens && !m->n_invokes };
		m->n_invokes++;
		invoke->id = ss_operation_id(m->context.application, c->code);
		invoke->class = ss_classify(m, invoke->id, invoke->op);
		invoke->msisdn = ss_invoke_field(m, invoke, SS_F_MSISDN);
		read_subjects(m, invoke, &inherited);
		read_sms(m, invoke, &inherited);
		invoke->whitelisted = m->lists.whitelisted ||
				      (m->lists.has_operations && ss_is_whitelisted_for(m, invoke->id, invoke->sms));
	}
}
