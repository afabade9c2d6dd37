/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/encode/encode.h"
#include "unit.h"

#define LEAVE ((struct ss_address_edit){ 0 })
#define SSN(n) ((struct ss_address_edit){ .ssn = (n) })
#define PC(n) ((struct ss_address_edit){ .sets_pc = true, .pc = (n) })

/* Empty if it does not fit in that much more room. */
static const char *edited(const char *hex, enum ss_variant variant, size_t room, struct ss_address_edit called,
			  struct ss_address_edit calling)
{
	struct ss_span message = from_hex(hex);
	struct ss_writer w = { .buf = talloc_size(ctx, message.len + room), .size = message.len + room };
	struct ss_sccp sccp;

	OSMO_ASSERT(!ss_decode_sccp(message, variant, &sccp));
	ss_edit_sccp(&w, message, &sccp, variant, called, calling);
	return w.overflow ? "" : to_hex(ss_written(&w));
}

TEST(sccp_edit_itu)
{
	const char *udt = "09000306080308002102420701aa";

	ASSERT_STR(edited(udt, SS_VARIANT_ITU, 0, LEAVE, LEAVE), udt);
	ASSERT_STR(edited(udt, SS_VARIANT_ITU, 3, SSN(6), PC(0x1234)), "090003070b040a060021044334120701aa");
	ASSERT_STR(edited(udt, SS_VARIANT_ITU, 2, SSN(6), PC(0x1234)), "");
	ASSERT_STR(edited(udt, SS_VARIANT_ITU, 9, LEAVE, PC(0x4000)), "");
}

TEST(sccp_edit_ansi)
{
	const char *udt = "09000306080388002102c10701aa";

	ASSERT_STR(edited(udt, SS_VARIANT_ANSI, 4, SSN(6), PC(0x123456)), "090003070c048906002105c30756341201aa");
	/* Without the national bit, an address is ITU's. */
	ASSERT_STR(edited("09000306080308002102420701aa", SS_VARIANT_ANSI, 2, LEAVE, PC(0x1234)),
		   "090003060a03080021044334120701aa");
}

/* A connection request has its calling address among the options. */
TEST(sccp_edit_in_the_options)
{
	ASSERT_STR(edited("010000010202040242060402420700", SS_VARIANT_ITU, 4, PC(1), PC(2)),
		   "01000001020206044301000604044302000700");
}
