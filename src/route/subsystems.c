/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCP management, as far as translation needs it: which of its targets' subsystems are prohibited. Q.714 5.3. */
#include "base/hash.h"
#include "proto/ss7/encode/encode.h"
#include "route/route_private.h"

#define MAX_PROHIBITED 65536

/* Q.713 5.1.1 */
enum format {
	ALLOWED = 1,
	PROHIBITED = 2,
	TEST = 3,
};

struct ss_table ss_subsystems = { .entry_size = sizeof(struct ss_subsystem), .limit = MAX_PROHIBITED };

static struct ss_subsystem *find(uint32_t pc, uint8_t ssn)
{
	struct ss_subsystem *s;

	ss_table_for_each_hashed (s, &ss_subsystems, ss_hash(pc, (uint64_t)ssn << 32), 0) {
		if (s->pc == pc && s->ssn == ssn)
			break;
	}
	return s;
}

bool ss_subsystem_is_prohibited(uint32_t pc, uint8_t ssn)
{
	return find(pc, ssn);
}

void ss_subsystem_report(uint32_t pc, uint8_t ssn, bool is_prohibited, enum ss_variant variant)
{
	struct ss_subsystem *s = find(pc, ssn);

	if (s && !is_prohibited)
		ss_table_remove(&ss_subsystems, s);
	if (!is_prohibited || !ssn || !ss_is_gtt_target(ss_plan_in_force(), pc, false))
		return;
	if (!s)
		s = ss_table_add(&ss_subsystems, ss_hash(pc, (uint64_t)ssn << 32), SS_NEVER);
	if (s)
		*s = (struct ss_subsystem){ s->entry, pc, ssn, variant, false, ss_routing_now() };
	else
		ss_routing_count(SS_COUNT_TABLE_FULL);
}

static void put_message(struct ss_writer *w, enum format format, uint32_t pc, uint8_t ssn, enum ss_variant variant)
{
	const uint8_t address[] = { variant == SS_VARIANT_ANSI ? 0xc1 : 0x42, SS_SSN_MANAGEMENT };
	struct ss_sccp sccp = { .type = SS_SCCP_UDT,
				.called.raw = { address, sizeof(address) },
				.calling.raw = { address, sizeof(address) } };
	uint8_t buf[8];
	struct ss_writer data = SS_WRITER(buf);

	ss_put(&data, (uint8_t[]){ format, ssn }, 2);
	ss_put_le(&data, pc, variant == SS_VARIANT_ANSI ? 3 : 2);
	ss_put_u8(&data, 0);
	sccp.data = ss_written(&data);
	ss_encode_sccp(w, &sccp);
}

void ss_subsystems_manage(struct ss_router *router, const struct ss_msu *msu, const struct ss_sccp *sccp,
			  const struct ss_source *from)
{
	const uint8_t *p = sccp->data.p;
	struct ss_msu answer = *msu;
	uint8_t buf[32];
	struct ss_writer w = SS_WRITER(buf);
	uint32_t pc = from->variant == SS_VARIANT_ANSI ? ss_load_ansi_pc(p + 2) : (uint32_t)(p[3] << 8 | p[2]) & 0x3fff;

	if ((p[0] == ALLOWED || p[0] == PROHIBITED) && !router->instance)
		ss_subsystem_report(pc, p[1], p[0] == PROHIBITED, from->variant);
	if (p[0] != TEST || p[1] != SS_SSN_MANAGEMENT || !ss_router_is_local(router, pc) || !from->set)
		return;
	put_message(&w, ALLOWED, pc, SS_SSN_MANAGEMENT, from->variant);
	answer.label.opc = msu->label.dpc;
	answer.label.dpc = msu->label.opc;
	answer.user_part = ss_written(&w);
	ss_send_back(from, &answer);
}

/* A node that comes back starts with all allowed. A whole SCCP is back if a test of it draws no new DUPU: 5.3.4.2. */
void ss_subsystems_test(struct ss_router *router)
{
	const struct ss_routing_plan *plan = ss_plan_in_force();
	struct ss_subsystem *s;

	ss_table_for_each (s, &ss_subsystems, 0) {
		bool is_due = ss_routing_now() >= s->heard_us + plan->audit_seconds * SS_SECOND;
		struct ss_msu msu = { .label = { router->point.pcs[0], s->pc, true, true, SS_SI_SCCP, router->point.ni,
						 0, 0 } };
		uint8_t buf[32];
		struct ss_writer w = SS_WRITER(buf);

		if (!ss_dest_find(router, s->pc)->n_used || !ss_is_gtt_target(plan, s->pc, false) ||
		    (is_due && s->is_tested && s->ssn == SS_SSN_MANAGEMENT)) {
			ss_table_remove(&ss_subsystems, s);
		} else if (is_due) {
			s->is_tested = true;
			s->heard_us = ss_routing_now();
			put_message(&w, TEST, s->pc, s->ssn, s->variant);
			msu.user_part = ss_written(&w);
			ss_forward(router, &msu, &(struct ss_source){ 0 }, SS_NO_PC);
		}
	}
}
