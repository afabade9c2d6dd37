/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The answer to a rejected message: an error if it can take one, else an abort, else an SCCP return. */
#include <stdio.h>

#include "proto/ss7/encode/encode.h"
#include "proto/ss7/ss7.h"

#define MAP_SYSTEM_FAILURE 34
#define MAP_UNEXPECTED_DATA_VALUE 36
#define CAP_SYSTEM_FAILURE 11
#define CAP_TASK_REFUSED 12
#define CAP_UNEXPECTED_DATA_VALUE 15
#define MAX_HOPS 15

/* Two nodes that answered answers would never stop. */
static bool is_request(const struct ss_message *m)
{
	if (ss7(m)->envelope.sccp.kind != SS_SCCP_DATA)
		return false;
	return !ss7(m)->tcap.type || ss_tcap_opens(&ss7(m)->tcap) ||
	       (ss7(m)->tcap.type == SS_TCAP_CONTINUE && m->n_invokes);
}

/* These two of CAP's errors, which an operator may choose, have a mandatory parameter. */
static struct ss_span error_parameter(bool is_cap, uint32_t error)
{
	static const uint8_t first_value[] = { 0x0a, 0x01, 0x00 }; /* unavailableResources; generic */
	bool needed = is_cap && (error == CAP_SYSTEM_FAILURE || error == CAP_TASK_REFUSED);

	return (struct ss_span){ first_value, needed ? sizeof(first_value) : 0 };
}

static bool put_error(struct ss_writer *w, struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);
	const struct ss_message *m = verdict->message;
	bool is_cap = ss7(m)->context.application == SS_APP_CAP;
	uint32_t error = m->policy->settings[is_cap ? SS_SET_CAP_ERROR : SS_SET_MAP_ERROR];
	/* Q.774 3.2.1: only the first answer to a BEGIN confirms the context. */
	bool confirms = ss7(m)->tcap.type == SS_TCAP_BEGIN && ss7(m)->tcap.context.named;
	const struct ss_operation *op = invoke ? ss7_invoke(invoke)->op : NULL;
	uint8_t buf[32];
	struct ss_writer component = SS_WRITER(buf);

	if (!op || op->flags & SS_OP_NO_ERRORS)
		return false;
	if (error == SS_ERROR_AUTOMATIC && is_cap)
		error = CAP_UNEXPECTED_DATA_VALUE;
	else if (error == SS_ERROR_AUTOMATIC)
		error = op->flags & SS_OP_NO_SYSTEM_FAILURE ? MAP_UNEXPECTED_DATA_VALUE : MAP_SYSTEM_FAILURE;

	ss_encode_component(&component, SS_ERROR, ss7_invoke(invoke)->component->id, (int32_t)error,
			    error_parameter(is_cap, error));
	ss_encode_tcap(w, &(struct ss_tcap_out){ .type = SS_TCAP_END,
						 .dtid = ss7(m)->tcap.otid,
						 .dialogue = confirms ? SS_DIALOGUE_ACCEPT : SS_DIALOGUE_NONE,
						 .oid = ss7(m)->tcap.oid,
						 .components = ss_written(&component) });
	snprintf(verdict->returned, sizeof(verdict->returned), "%s error %u", is_cap ? "CAP" : "MAP", error);
	return true;
}

/* A user abort. To MAP, a bare one would say "try again in version 1". */
static void put_abort(struct ss_writer *w, struct osmo_sigscreen_verdict *verdict)
{
	static const uint8_t user_specific_reason[] = { 0xa4, 0x02, 0x80, 0x00 };
	const struct ss_message *m = verdict->message;
	struct ss_tcap_out abort = { .type = SS_TCAP_ABORT, .dtid = ss7(m)->tcap.otid };

	if (ss7(m)->context.named)
		abort.dialogue = SS_DIALOGUE_ABORT;
	if (ss7(m)->context.application == SS_APP_MAP)
		abort.map_pdu = (struct ss_span){ user_specific_reason, sizeof(user_specific_reason) };
	ss_encode_tcap(w, &abort);
	snprintf(verdict->returned, sizeof(verdict->returned), "TCAP abort");
}

/* Q.714 4.2: only if the sender asked for it. */
static bool make_return(struct ss_sccp *answer, struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_sccp *request = &ss7(verdict->message)->envelope.sccp;

	if (!(request->protocol_class & SS_SCCP_RETURN_ON_ERROR) ||
	    (request->segment.present && !request->segment.first))
		return false;
	answer->kind = SS_SCCP_RETURNED;
	answer->type = request->type + 1;
	answer->protocol_class = verdict->message->policy->settings[SS_SET_RETURN_CAUSE];
	answer->hops = MAX_HOPS;
	answer->data = request->data;
	answer->segment = request->segment;
	snprintf(verdict->returned, sizeof(verdict->returned), "SCCP return cause %u", answer->protocol_class);
	return true;
}

bool ss_reject(struct osmo_sigscreen_verdict *verdict, struct ss_writer *w)
{
	const struct ss_message *m = verdict->message;
	const struct ss_sccp *request = &ss7(m)->envelope.sccp;
	uint32_t own_way = ss_by_rule(&m->policy->reject_with, verdict->rule);
	enum ss_reject_with with = own_way ? own_way - 1 : m->policy->settings[SS_SET_REJECT_WITH];
	struct ss_sccp answer = {
		.kind = SS_SCCP_DATA, .type = SS_SCCP_UDT, .called = request->calling, .calling = request->called
	};
	uint8_t tcap_buf[160];
	struct ss_writer tcap = SS_WRITER(tcap_buf);

	if (!is_request(m) || ss7(m)->disowned)
		return false;
	if (with != SS_REJECT_RETURN && ss7(m)->tcap.otid) {
		if (with == SS_REJECT_ABORT || !put_error(&tcap, verdict))
			put_abort(&tcap, verdict);
		answer.protocol_class = request->protocol_class & 1;
		answer.data = ss_written(&tcap);
	} else if (!make_return(&answer, verdict)) {
		return false;
	}
	ss_encode_answer(w, &ss7(m)->envelope, m->link->settings[SS_SET_VARIANT], &answer);
	return true;
}
