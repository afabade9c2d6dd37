/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/location.h"

#include "base/ber.h"
#include "proto/ss7/decode/identity.h"

#define MAX_AGE 32767

static bool find(struct ss_span in, uint16_t tag, bool constructed, struct ss_tlv *found)
{
	while (in.len && !ss_ber_next(&in, found)) {
		if (ss_tlv_is(found, tag, constructed))
			return true;
	}
	return false;
}

static ss_number number_at(struct ss_span in, uint16_t tag)
{
	struct ss_tlv tlv;
	ss_number number;

	return find(in, tag, false, &tlv) && !ss_read_address(tlv.value, &number) && !ss_number_is_local(number) ?
		       number :
		       0;
}

void ss_decode_location(struct ss_span result, struct ss_location *location)
{
	struct ss_tlv whole, info, place, age;

	*location = (struct ss_location){ .minutes = -1 };
	if (!find(result, SS_TAG_SEQUENCE, true, &whole) || !find(whole.value, SS_TAG_SEQUENCE, true, &info))
		return;
	location->in_gprs = !find(info.value, SS_TAG_CONTEXT(0), true, &place);
	if (location->in_gprs && !find(info.value, SS_TAG_CONTEXT(3), true, &place))
		return;
	location->msc = location->in_gprs ? 0 : number_at(place.value, SS_TAG_CONTEXT(6));
	location->node = number_at(place.value, SS_TAG_CONTEXT(location->in_gprs ? 3 : 1));
	if (!location->node)
		location->node = location->msc;
	if (!find(place.value, location->in_gprs ? SS_TAG_CONTEXT(9) : SS_TAG_INTEGER, false, &age) ||
	    ss_ber_integer(&age, &location->minutes) || location->minutes < 0 || location->minutes > MAX_AGE)
		location->minutes = -1;
}
