/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The choice among a group's members, which holds for a whole dialogue and for all of a message's segments.
 *
 * Where nothing is remembered, the choice depends only on the message, so that a mate makes the same one. */
#include "base/hash.h"
#include "proto/ss7/decode/tcap.h"
#include "route/route_private.h"

#define MAX_ENDS 2000000
#define SEGMENT_SECONDS 30
#define OPENING_SECONDS 600 /* MAP's longest timer */
#define DIALOGUE_SECONDS (12 * 3600) /* a call */
#define MOST_COMPARED (2 * SS_MAX_MEMBERS)

enum side {
	FAR, /* the other end's address and transaction id */
	NEAR, /* the title that the member answers to, and its id */
	SEGMENTS, /* the sender's address, and its reference */
};

/* One end of a dialogue. Members choose their ids without regard for each other, so a near key may be there twice. */
struct end {
	struct ss_shared_entry shared;
	uint64_t key, other_key;
	uint64_t far_address, serial;
	uint32_t pc;
	uint8_t ssn; /* the member's; 0 for any */
};

struct ss_shared_table ss_gtt_dialogues;

void ss_gtt_dialogues_init(void)
{
	ss_shared_init(&ss_gtt_dialogues, sizeof(struct end), 60 * SS_SECOND);
	ss_gtt_dialogues.table.limit = MAX_ENDS;
}

static uint64_t address_of(const struct ss_address *address, uint32_t label_pc)
{
	return address->digits ? address->digits : (uint64_t)(address->has_pc ? address->pc : label_pc) << 4;
}

static uint64_t key_of(enum side side, uint64_t address, uint64_t id)
{
	return id ? ss_hash(ss_hash(ss_engine_state(g_service.engine)->secret + side, address), id) : 0;
}

/* An answer may come from another address than was dialled, but hardly from another country or network. */
static unsigned int likeness(uint64_t a, uint64_t b)
{
	return a == b ? 16 : __builtin_clzll(a ^ b) / 4;
}

/* With a point code, only that member's. Of several, the one whose far end is most like this one, and then the latest.
 */
static struct end *find(uint64_t key, uint32_t pc, uint64_t far_address)
{
	struct end *end, *found = NULL;
	uint64_t best = 0;
	unsigned int n = 0;

	ss_table_for_each_hashed (end, &ss_gtt_dialogues.table, (uint32_t)key, ss_seconds(ss_routing_now())) {
		uint64_t merit = (uint64_t)likeness(end->far_address, far_address) << 56 | end->serial;

		if (!key || ++n > MOST_COMPARED)
			break;
		if (end->key != key || (pc != SS_NO_PC && end->pc != pc) || merit < best)
			continue;
		found = end;
		best = merit;
	}
	return found;
}

static void note(struct end noted, bool is_near, uint32_t seconds, ss_account account)
{
	static uint64_t serial;
	struct end *end = find(noted.key, is_near ? noted.pc : SS_NO_PC, noted.far_address);
	uint32_t expires = ss_seconds(ss_routing_now()) + seconds;
	uint64_t lost = ss_gtt_dialogues.table.evicted + ss_gtt_dialogues.table.refused;

	if (!noted.key)
		return;
	if (end)
		ss_shared_touch(&ss_gtt_dialogues, &end->shared, expires);
	else
		end = ss_shared_add(&ss_gtt_dialogues, account, (uint32_t)noted.key, expires);
	if (lost != ss_gtt_dialogues.table.evicted + ss_gtt_dialogues.table.refused)
		ss_routing_count(SS_COUNT_DIALOGUE_FORGOTTEN);
	if (!end)
		return;
	noted.shared = end->shared;
	noted.serial = ++serial;
	*end = noted;
}

static void forget(struct end *end)
{
	struct end *other = end ? find(end->other_key, end->pc, end->far_address) : NULL;

	if (other && other != end)
		ss_table_remove(&ss_gtt_dialogues.table, other);
	if (end)
		ss_table_remove(&ss_gtt_dialogues.table, end);
}

static void read_head(const struct ss_sccp *sccp, struct ss_tcap *tcap)
{
	ss_decode_tcap_head(sccp->segment.present && !sccp->segment.first ? (struct ss_span){ 0 } : sccp->data, tcap);
}

/* A member's own messages say which transaction ids are its own. */
void ss_gtt_watch(const struct ss_msu *msu, const struct ss_source *from)
{
	uint32_t pc = msu->label.opc;
	uint64_t far_address, far;
	const struct end *known;
	struct ss_sccp sccp;
	struct ss_tcap tcap;

	if (!ss_is_gtt_target(ss_plan_in_force(), pc, true) || ss_decode_sccp(msu->user_part, from->variant, &sccp) ||
	    sccp.kind != SS_SCCP_DATA)
		return;
	read_head(&sccp, &tcap);
	far_address = address_of(&sccp.called, msu->label.dpc);
	far = key_of(FAR, far_address, tcap.dtid);
	known = find(far, pc, far_address);
	if (!tcap.otid)
		forget((struct end *)known);
	else
		note((struct end){ .key = key_of(NEAR, address_of(&sccp.calling, pc), tcap.otid),
				   .other_key = far,
				   .far_address = far_address,
				   .pc = pc,
				   .ssn = known ? known->ssn : 0 },
		     true, tcap.dtid ? DIALOGUE_SECONDS : OPENING_SECONDS, from->account);
}

static const struct ss_gtt_member *remembered(const struct ss_router *router, const struct ss_gtt_result *group,
					      const struct end *end, uint8_t called_ssn)
{
	for (const struct ss_gtt_member *member = group->members; end && member < group->members + group->n; member++) {
		if (member->pc == end->pc && (!end->ssn || member->ssn == end->ssn) &&
		    ss_gtt_member_state(router, member, called_ssn) >= SS_MEMBER_AWAITED)
			return member;
	}
	return NULL;
}

/* A member that is up keeps its share whatever happens to the others. If none is ready, one that may soon be. */
static const struct ss_gtt_member *cheapest(const struct ss_router *router, const struct ss_gtt_result *group,
					    uint8_t called_ssn, uint32_t spread)
{
	const struct ss_gtt_member *best[SS_MAX_MEMBERS], *equal[SS_MAX_MEMBERS];
	unsigned int n_best = 0, n_equal = 0;
	uint32_t best_merit = 0;

	best[0] = equal[0] = group->members;
	for (const struct ss_gtt_member *member = group->members; member < group->members + group->n; member++) {
		uint32_t merit =
			(uint32_t)ss_gtt_member_state(router, member, called_ssn) << 16 | (UINT16_MAX - member->cost);

		if (merit > best_merit)
			n_best = 0;
		best_merit = OSMO_MAX(best_merit, merit);
		if (merit == best_merit)
			best[n_best++] = member;
	}
	for (const struct ss_gtt_member *member = group->members; member < group->members + group->n; member++) {
		if (member->cost == best[0]->cost)
			equal[n_equal++] = member;
	}
	for (unsigned int i = 0; n_equal && i < n_best; i++) {
		if (best[i] == equal[spread % n_equal])
			return best[i];
	}
	return n_best && n_equal ? best[spread / n_equal % n_best] : best[0];
}

/* If no member can be reached, it is one that says why. */
const struct ss_gtt_member *ss_gtt_choose(const struct ss_router *router, const struct ss_gtt_result *group,
					  const struct ss_msu *msu, const struct ss_sccp *sccp, ss_account account)
{
	uint64_t far_address = address_of(&sccp->calling, msu->label.opc), far, near;
	uint64_t segments = key_of(SEGMENTS, far_address, sccp->segment.present ? sccp->segment.reference + 1 : 0);
	bool is_returned = sccp->kind == SS_SCCP_RETURNED, is_in_sequence = is_returned || sccp->protocol_class & 1;
	const struct ss_gtt_member *member;
	struct end *end = NULL, noted;
	struct ss_tcap tcap;

	read_head(sccp, &tcap);
	/* What is returned has the member's own id as its originating one. */
	far = key_of(FAR, far_address, is_returned ? tcap.dtid : tcap.otid);
	near = key_of(NEAR, address_of(&sccp->called, msu->label.dpc), is_returned ? tcap.otid : tcap.dtid);
	if (segments && !sccp->segment.first)
		end = find(segments, SS_NO_PC, far_address);
	if (!end && near) {
		/* The far end may have used its id before, so that counts only if it fits what the member has said. */
		struct end *by_far = find(far, SS_NO_PC, far_address);

		end = find(near, SS_NO_PC, far_address);
		if (by_far && (!end || find(near, by_far->pc, far_address)))
			end = by_far;
	}
	member = remembered(router, group, end, sccp->called.ssn);
	if (!member)
		member = cheapest(router, group, sccp->called.ssn,
				  (uint16_t)ss_hash(0, far_address) + (is_in_sequence || !tcap.otid ?
									       msu->label.sls :
									       (uint16_t)ss_hash(0, tcap.otid)));
	noted = (struct end){
		.key = far, .other_key = near, .far_address = far_address, .pc = member->pc, .ssn = member->ssn
	};
	if (is_returned || ss_gtt_member_state(router, member, sccp->called.ssn) != SS_MEMBER_READY)
		return member;
	if (tcap.dtid && !tcap.otid) {
		forget(end);
	} else if (tcap.otid) {
		note(noted, false, tcap.dtid ? DIALOGUE_SECONDS : OPENING_SECONDS, account);
		noted.key = near;
		noted.other_key = far;
		note(noted, true, DIALOGUE_SECONDS, account);
	}
	noted.key = segments;
	noted.other_key = 0;
	if (sccp->segment.remaining)
		note(noted, false, SEGMENT_SECONDS, account);
	else if (segments)
		forget(find(segments, SS_NO_PC, far_address));
	return member;
}
