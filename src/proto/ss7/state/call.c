/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each message does to a circuit's state. */
#include "proto/ss7/state/call.h"

#define MAINTENANCE 1
#define HARDWARE 2
/* After so many objections with no word from the other side, its messages are taken to go another way now. */
#define MAX_STRAYS 3

const struct ss_call_exchange ss_call_exchanges[SS_NUM_CALL_REQUESTS] = {
	[SS_ASKED_RELEASE] = { SS_ISUP_REL, SS_ISUP_RLC },
	[SS_ASKED_BLOCK] = { SS_ISUP_BLO, SS_ISUP_BLA },
	[SS_ASKED_UNBLOCK] = { SS_ISUP_UBL, SS_ISUP_UBA },
	[SS_ASKED_GROUP_BLOCK] = { SS_ISUP_CGB, SS_ISUP_CGBA },
	[SS_ASKED_GROUP_UNBLOCK] = { SS_ISUP_CGU, SS_ISUP_CGUA },
	[SS_ASKED_GROUP_RESET] = { SS_ISUP_GRS, SS_ISUP_GRA },
	[SS_ASKED_QUERY] = { SS_ISUP_CQM, SS_ISUP_CQR },
};

/* is_known is false if messages of the old call may still be under way. */
static void make_idle(struct ss_call *call, bool is_known)
{
	call->phase = SS_CALL_IDLE;
	call->is_known = is_known;
	call->was_alerted = false;
	for (struct ss_call_side *s = call->sides; s < call->sides + 2; s++) {
		s->calls = s->owes_continuity = s->releases = false;
		s->suspends = 0;
	}
}

static void ask(struct ss_call *call, bool side, enum ss_call_request request)
{
	uint8_t *asked = &call->sides[side].asked[request];

	*asked += *asked < UINT8_MAX;
	call->has_seen_request |= request != SS_ASKED_RELEASE;
}

static bool acknowledge(struct ss_call *call, bool side, enum ss_call_request request)
{
	uint8_t *asked = &call->sides[!side].asked[request];
	bool was_asked = *asked;

	*asked -= was_asked;
	return was_asked;
}

static void unblock(struct ss_call_side *blocker, uint8_t kinds)
{
	blocker->blocks &= ~kinds;
	blocker->acknowledged_blocks &= ~kinds;
}

/* An exchange that still blocks the circuit says so again: Q.764 2.9.3. */
static void forget_blocks(struct ss_call *call)
{
	unblock(&call->sides[0], MAINTENANCE | HARDWARE);
	unblock(&call->sides[1], MAINTENANCE | HARDWARE);
}

static void seize(struct ss_call *call, bool side, const struct ss_isup *isup)
{
	struct ss_call_side *sender = &call->sides[side], *other = &call->sides[!side];
	bool crosses_release = other->releases && !sender->releases && other->heard;
	bool crosses_seizure =
		call->phase == SS_CALL_SEIZED && other->calls && other->heard && !ss_call_is_releasing(call);
	bool is_call = isup->type == SS_ISUP_IAM;
	bool was_reserved = call->phase == SS_CALL_TESTING && sender->owes_continuity;

	if (crosses_seizure && !is_call)
		return;
	if (!crosses_seizure && !crosses_release) {
		make_idle(call, true);
		sender->has_released = other->has_released = false;
	}
	call->phase = is_call ? SS_CALL_SEIZED : SS_CALL_TESTING;
	sender->calls = true;
	sender->owes_continuity = isup->wants_continuity || isup->type == SS_ISUP_CCR || was_reserved;
	sender->clears_group = false;
	if (is_call && !isup->is_test_call)
		unblock(sender, MAINTENANCE | HARDWARE);
}

/* It also settles a dual seizure. */
static void progress(struct ss_call *call, bool side, enum ss_call_phase phase)
{
	struct ss_call_side *sender = &call->sides[side], *other = &call->sides[!side];

	if (!other->calls || call->phase == SS_CALL_ANSWERED || sender->releases)
		make_idle(call, false);
	call->phase = phase;
	call->was_alerted |= phase == SS_CALL_ALERTING;
	sender->calls = sender->owes_continuity = false;
	other->calls = true;
	if (!other->releases)
		sender->asked[SS_ASKED_RELEASE] = other->asked[SS_ASKED_RELEASE] = 0;
}

static void release(struct ss_call *call, bool side)
{
	call->sides[side].releases = call->sides[side].has_released = true;
	ask(call, side, SS_ASKED_RELEASE);
}

/* A second RLC, for a collision or a repeat, must not end the next call. */
static void complete_release(struct ss_call *call, bool side)
{
	if (!call->is_known) {
		call->sides[0].has_released = call->sides[1].has_released = true;
		ask(call, side, SS_ASKED_RELEASE);
	}
	if (!acknowledge(call, side, SS_ASKED_RELEASE) || call->sides[!side].releases)
		make_idle(call, true);
}

static void follow_maintenance(struct ss_call *call, bool side, uint8_t type)
{
	struct ss_call_side *sender = &call->sides[side], *other = &call->sides[!side];

	if (type == SS_ISUP_BLO)
		sender->blocks |= MAINTENANCE;
	else if (type == SS_ISUP_BLA)
		other->acknowledged_blocks |= other->blocks & MAINTENANCE;
	else if (type == SS_ISUP_UBL)
		unblock(sender, MAINTENANCE);
	for (enum ss_call_request request = SS_ASKED_BLOCK; request < SS_NUM_CALL_REQUESTS; request++) {
		if (type == ss_call_exchanges[request].asks)
			ask(call, side, request);
		else if (type == ss_call_exchanges[request].acknowledges)
			acknowledge(call, side, request);
	}
}

void ss_call_follow(struct ss_call *call, bool side, const struct ss_isup *isup)
{
	struct ss_call_side *sender = &call->sides[side];

	sender->heard = true;
	call->sides[!side].strays = 0;
	/* A national type may have the code of one of ANSI's. */
	if (!ss_isup_name(isup->type, isup->variant))
		return;
	switch (isup->type) {
	case SS_ISUP_IAM:
	case SS_ISUP_CCR:
	case SS_ISUP_CRM:
		seize(call, side, isup);
		break;
	case SS_ISUP_COT:
		/* A failed check ends the call with no release, and is done again: Q.764 2.1.8. */
		sender->owes_continuity = false;
		if (!isup->indicator && !call->sides[!side].calls)
			call->phase = SS_CALL_TESTING;
		break;
	case SS_ISUP_ACM:
		progress(call, side, SS_CALL_ALERTING);
		break;
	case SS_ISUP_CON:
	case SS_ISUP_ANM:
		progress(call, side, SS_CALL_ANSWERED);
		break;
	case SS_ISUP_SUS:
		sender->suspends |= 1 << isup->indicator;
		break;
	case SS_ISUP_RES:
		sender->suspends &= sender->suspends & 1 << isup->indicator ? ~(1 << isup->indicator) : 0;
		break;
	case SS_ISUP_RSC:
		forget_blocks(call);
		/* fall through */
	case SS_ISUP_REL:
		release(call, side);
		break;
	case SS_ISUP_RLC:
		complete_release(call, side);
		break;
	case SS_ISUP_UCIC:
	case SS_ISUP_OLM:
		make_idle(call, false);
		break;
	default:
		follow_maintenance(call, side, isup->type);
	}
}

/* A group reset, or blocking for a hardware failure, ends calls with no release. */
void ss_call_follow_group(struct ss_call *call, bool side, const struct ss_isup *isup, bool status)
{
	struct ss_call_side *sender = &call->sides[side], *other = &call->sides[!side];
	uint8_t kind = isup->indicator ? HARDWARE : MAINTENANCE;

	if (isup->type == SS_ISUP_GRS || (isup->type == SS_ISUP_CGB && kind == HARDWARE)) {
		make_idle(call, false);
		sender->clears_group = true;
	} else if (other->clears_group &&
		   (isup->type == SS_ISUP_GRA || (isup->type == SS_ISUP_CGBA && kind == HARDWARE))) {
		make_idle(call, true);
		other->clears_group = false;
	}

	if (isup->type == SS_ISUP_GRS) {
		forget_blocks(call);
	} else if (isup->type == SS_ISUP_GRA && status) {
		sender->blocks |= MAINTENANCE;
		sender->acknowledged_blocks |= MAINTENANCE;
	} else if (isup->type == SS_ISUP_CGB) {
		sender->blocks |= kind;
	} else if (isup->type == SS_ISUP_CGBA) {
		other->acknowledged_blocks |= other->blocks & kind;
	} else if (isup->type == SS_ISUP_CGU) {
		unblock(sender, kind);
	}
}

/* A message that does not fit changes nothing else. */
void ss_call_note_stray(struct ss_call *call, bool side)
{
	if (++call->sides[side].strays < MAX_STRAYS)
		return;
	if (ss_call_is_releasing(call))
		make_idle(call, false);
	call->sides[side].strays = 0;
	call->sides[!side] = (struct ss_call_side){ 0 };
	call->is_known = false;
}
