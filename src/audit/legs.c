/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/legs.h"

#include "base/hash.h"
#include "proto/diameter/decode.h"
#include "proto/ss7/message.h"

#define TRANSIT_US (2 * SS_SECOND)

/* Of what an STP leaves alone: it may translate the called address, the label and the transport. */
static uint64_t hash_of(const struct ss_envelope *e)
{
	const struct ss_sccp *sccp = &e->sccp;

	/* Other user parts keep their label, and their two directions often have the same octets. */
	if (e->label.si != SS_SI_SCCP)
		return ss_fingerprint(ss_hash(e->label.si, (uint64_t)e->label.opc << 32 | e->label.dpc), e->user_part.p,
				      e->user_part.len);
	if (!sccp->kind || !sccp->data.len)
		return ss_fingerprint(e->label.si, e->user_part.p, e->user_part.len);
	return ss_fingerprint(ss_hash(sccp->kind, sccp->calling.digits), sccp->data.p, sccp->data.len);
}

/* A relay changes the hop-by-hop id and what it routes by, and may reorder the rest. 0 for what it does not relay. */
static uint64_t hash_of_diameter(const struct osmo_sigscreen_input *input)
{
	struct ss_diameter d;
	struct ss_avp avp;
	uint64_t hash;

	ss_decode_diameter((struct ss_span){ input->data, input->len }, &d);
	if (!d.is_whole || ss_diameter_is_between_peers(&d))
		return 0;
	hash = ss_hash(ss_hash(d.application, d.command << 1 | !(d.flags & SS_DIAMETER_REQUEST)), d.end_to_end);
	while (ss_avp_take(&d.avps, &avp)) {
		if (avp.id != SS_AVP_ROUTE_RECORD && avp.id != SS_AVP_PROXY_INFO && avp.id != SS_AVP_DESTINATION_HOST)
			hash += ss_hash_bytes(avp.id, avp.data.p, avp.data.len);
	}
	return hash;
}

/* A copy that comes from where the first came from is a repeat, and one that goes where the first went has reached the
 * STP by another link. Both are judged. `m` has the envelope of SS7, and is NULL for Diameter. */
bool ss_is_second_leg(struct ss_recent *recent, const struct osmo_sigscreen_input *input, struct ss_message *m,
		      const struct ss_origin *origin)
{
	const struct ss_envelope *e = m ? &ss7(m)->envelope : NULL;
	struct ss_sighting here = { 0, origin->time_us, ss_endpoint_hash(0, &origin->source),
				    ss_endpoint_hash(0, &origin->destination) };
	struct ss_recent_walk walk;
	struct ss_sighting *first;

	if (!origin->family)
		return false;
	if (!m)
		here.hash = hash_of_diameter(input);
	else if (e->user_part.len || e->sccp.data.len)
		here.hash = hash_of(e);
	if (!here.hash)
		return false;
	/* Work that will nearly always be needed fills the wait for memory. */
	ss_recent_prefetch(recent, here.hash);
	if (m)
		ss7_read_ahead(m);
	walk = (struct ss_recent_walk){ here.hash, here.hash, here.time_us, TRANSIT_US, 0 };
	/* Segments are held until the last has come. */
	if (m && e->sccp.segment.present)
		walk.window_us += SS_SECOND * m->policy->settings[SS_SET_REASSEMBLY_TIMEOUT];
	while ((first = ss_recent_next(recent, &walk))) {
		if (first->source != here.source && first->destination != here.destination) {
			ss_recent_forget(recent, &walk);
			return true;
		}
	}
	ss_recent_add(recent, walk.place, here);
	return false;
}
