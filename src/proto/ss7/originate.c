/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the active checks put on the wire. */
#include "proto/ss7/ss7.h"
#include "base/hash.h"

/* No one network uses up a check's rate for the others. */
#define NETWORKS_TO_FILL 4

bool ss_may_ask(struct ss_state *state, const struct ss_message *m, enum ss_setting rate)
{
	uint32_t tokens = m->policy->settings[rate];
	uint64_t account = ss_message_account(m);
	const struct ss_charge share = { ss_hash(state->secret + rate, account),
					 (tokens + NETWORKS_TO_FILL - 1) / NETWORKS_TO_FILL, 1, 1 };

	if (!ss_bucket_has(&ss7_state(state)->originated[rate == SS_SET_HLR_RATE], tokens, SS_SECOND, state->now_us) ||
	    !ss_rates_afford(&state->rates, &share, state->now_us))
		return false;
	ss_rates_spend(&state->rates, account, &share, state->now_us);
	return ss_bucket_take(&ss7_state(state)->originated[rate == SS_SET_HLR_RATE], tokens, state->now_us);
}

/* Addresses a message to our own translation, if that leads to the side that it is meant for. */
bool ss_address_by_gtt(const struct ss_message *m, struct ss_span called, bool is_for_home, struct ss_label *label)
{
	struct ss7_translation to;
	struct ss_address address;

	if (ss_decode_sccp_address(called, m->link->settings[SS_SET_VARIANT], &address) ||
	    !ss7_translate(m->policy, &address, UINT32_MAX, &to))
		return false;
	for (unsigned int i = 0; i < to.n && m->policy->home.n_point_codes; i++) {
		if (ss_is_home_point_code(m->policy, to.dpcs[i]) != is_for_home)
			return false;
	}
	label->dpc = to.own_pc;
	return true;
}

/* Into the STP's routing, because of m. */
void ss_route_own(struct osmo_sigscreen *engine, const struct ss_message *m, const struct ss_label *label,
		  const struct ss_sccp *sccp)
{
	static const struct ss_envelope plain = { .transport = OSMO_SIGSCREEN_M3UA };
	uint8_t buf[1024];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_like(&w, &plain, SS_VARIANT_ITU, label, sccp);
	if (!w.overflow)
		ss_engine_send(engine, m->input, ss_written(&w), true);
}

/* Each segment takes an equal part of the new data. */
struct ss_span ss_map_ids(const struct ss_message *m, const struct osmo_sigscreen_input *input, unsigned int index,
			  unsigned int n, struct ss_writer *w)
{
	const struct ss_dialogue *d = ss7(m)->dialogue;
	enum ss_variant variant = m->link->settings[SS_SET_VARIANT];
	uint8_t buf[SS_MAX_REASSEMBLED_LEN + 16];
	struct ss_writer tcap = SS_WRITER(buf);
	struct ss_envelope e;
	size_t part;

	if (!d || !d->challenge || ss7(m)->envelope.sccp.kind != SS_SCCP_DATA || ss7(m)->tcap_unread)
		return (struct ss_span){ 0 };
	if (ss7(m)->from_opener)
		ss_encode_tcap_again(&tcap, ss7(m)->data, &ss7(m)->tcap, ss7(m)->tcap.otid, d->real_tid, false);
	else
		ss_encode_tcap_again(&tcap, ss7(m)->data, &ss7(m)->tcap, ss7(m)->tcap.otid ? d->answerer.tid : 0,
				     ss7(m)->tcap.dtid, true);
	part = (tcap.len + n - 1) / n;
	if (tcap.overflow || index * part >= tcap.len || ss_decode_envelope(input, variant, &e))
		return (struct ss_span){ 0 };
	e.sccp.data = (struct ss_span){ buf + index * part, OSMO_MIN(part, tcap.len - index * part) };
	ss_encode_like(w, &e, variant, &e.label, &e.sccp);
	return ss_written(w);
}
