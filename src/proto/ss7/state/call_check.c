/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which messages a circuit's state allows. Each exchange acts on what it has received so far, so whatever may have
 * crossed the other's message is allowed. */
#include "proto/ss7/state/call.h"

static const char *check_acknowledgement(const struct ss_call *call, bool side, enum ss_call_request request)
{
	bool may_be_older = !call->is_known && (request == SS_ASKED_RELEASE || !call->has_seen_request);

	return call->sides[!side].asked[request] || may_be_older ? NULL : "it acknowledges nothing that was asked";
}

/* Q.764 2.9.1: the other side's seizure is no obstacle until it has been answered. */
static const char *check_seizure(const struct ss_call *call, bool side)
{
	if (!call->is_known || call->phase == SS_CALL_IDLE || call->phase == SS_CALL_TESTING)
		return NULL;
	return call->phase == SS_CALL_SEIZED && !call->sides[side].calls ? NULL : "the circuit is busy";
}

static const char *check_in_call(const struct ss_call *call, bool side, const struct ss_isup *isup)
{
	const struct ss_call_side *sender = &call->sides[side];
	bool is_called = call->sides[!side].calls && call->phase != SS_CALL_TESTING;

	if (!call->is_known)
		return NULL;
	if (call->phase == SS_CALL_IDLE)
		return "the circuit is idle";
	if (sender->releases)
		return "the sender has released the call";
	switch (isup->type) {
	case SS_ISUP_SAM:
	case SS_ISUP_SDN:
		if (!sender->calls)
			return "the sender is not the caller";
		return call->phase == SS_CALL_ANSWERED && call->was_alerted ? "the call is answered" : NULL;
	case SS_ISUP_COT:
		return sender->owes_continuity ? NULL : "no continuity check was announced";
	case SS_ISUP_ACM:
	case SS_ISUP_CON:
	case SS_ISUP_ANM:
		if (!is_called)
			return "the sender was not called";
		if (call->phase == SS_CALL_ANSWERED)
			return "the call is answered";
		return call->was_alerted && isup->type != SS_ISUP_ANM ? "the address is complete already" : NULL;
	case SS_ISUP_SUS:
		if (call->phase != SS_CALL_ANSWERED)
			return "the call is not answered";
		return sender->suspends & 1 << isup->indicator ? "the call is suspended already" : NULL;
	case SS_ISUP_RES:
		return sender->suspends ? NULL : "the sender has not suspended the call";
	default:
		return NULL;
	}
}

/* With the other direction out of sight, as at one of a mated pair, only this is certain. */
static const char *check_alone(const struct ss_call *call, bool side, const struct ss_isup *isup)
{
	bool is_over = call->phase == SS_CALL_IDLE || call->sides[side].releases;

	return isup->type == SS_ISUP_SAM && call->is_known && is_over ? check_in_call(call, side, isup) : NULL;
}

const char *ss_call_objection(const struct ss_call *call, bool side, const struct ss_isup *isup)
{
	const struct ss_call_side *sender = &call->sides[side], *other = &call->sides[!side];

	if (!ss_isup_name(isup->type, isup->variant))
		return NULL;
	if (!other->heard)
		return check_alone(call, side, isup);
	for (enum ss_call_request request = 0; request < SS_NUM_CALL_REQUESTS; request++) {
		if (isup->type == ss_call_exchanges[request].acknowledges)
			return check_acknowledgement(call, side, request);
	}
	switch (isup->type) {
	case SS_ISUP_IAM:
		if (other->acknowledged_blocks && !isup->is_test_call)
			return "the circuit is blocked";
		/* fall through */
	case SS_ISUP_CCR:
	case SS_ISUP_CRM:
		if (call->is_known && sender->releases)
			return "the release is not complete";
		return check_seizure(call, side);
	case SS_ISUP_REL:
		return call->is_known && call->phase == SS_CALL_IDLE && !other->releases && !sender->has_released ?
			       "the circuit is idle" :
			       NULL;
	case SS_ISUP_RSC:
	case SS_ISUP_BLO:
	case SS_ISUP_UBL:
	case SS_ISUP_GRS:
	case SS_ISUP_CGB:
	case SS_ISUP_CGU:
	case SS_ISUP_CQM:
	case SS_ISUP_CFN:
	case SS_ISUP_UCIC:
	case SS_ISUP_UPT:
	case SS_ISUP_UPA:
	case SS_ISUP_CVT:
	case SS_ISUP_CVR:
		return NULL;
	default:
		return check_in_call(call, side, isup);
	}
}
