/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ISUP, Q.763 and T1.113. */
#pragma once

#include "proto/ss7/decode/mtp.h"

/* Name, command word, code and help. */
/* clang-format off */
#define SS_ISUP_TYPES(X) \
	X(IAM, iam, 0x01, "Initial address") \
	X(SAM, sam, 0x02, "Subsequent address") \
	X(INR, inr, 0x03, "Information request") \
	X(INF, inf, 0x04, "Information") \
	X(COT, cot, 0x05, "Continuity") \
	X(ACM, acm, 0x06, "Address complete") \
	X(CON, con, 0x07, "Connect") \
	X(FOT, fot, 0x08, "Forward transfer") \
	X(ANM, anm, 0x09, "Answer") \
	X(REL, rel, 0x0c, "Release") \
	X(SUS, sus, 0x0d, "Suspend") \
	X(RES, res, 0x0e, "Resume") \
	X(RLC, rlc, 0x10, "Release complete") \
	X(CCR, ccr, 0x11, "Continuity check request") \
	X(RSC, rsc, 0x12, "Reset circuit") \
	X(BLO, blo, 0x13, "Blocking") \
	X(UBL, ubl, 0x14, "Unblocking") \
	X(BLA, bla, 0x15, "Blocking acknowledgement") \
	X(UBA, uba, 0x16, "Unblocking acknowledgement") \
	X(GRS, grs, 0x17, "Circuit group reset") \
	X(CGB, cgb, 0x18, "Circuit group blocking") \
	X(CGU, cgu, 0x19, "Circuit group unblocking") \
	X(CGBA, cgba, 0x1a, "Circuit group blocking acknowledgement") \
	X(CGUA, cgua, 0x1b, "Circuit group unblocking acknowledgement") \
	X(CMR, cmr, 0x1c, "Call modification request (1988)") \
	X(CMC, cmc, 0x1d, "Call modification completed (1988)") \
	X(CMRJ, cmrj, 0x1e, "Call modification reject (1988)") \
	X(FAR, far, 0x1f, "Facility request") \
	X(FAA, faa, 0x20, "Facility accepted") \
	X(FRJ, frj, 0x21, "Facility reject") \
	X(LPA, lpa, 0x24, "Loop back acknowledgement") \
	X(PAM, pam, 0x28, "Pass-along") \
	X(GRA, gra, 0x29, "Circuit group reset acknowledgement") \
	X(CQM, cqm, 0x2a, "Circuit group query") \
	X(CQR, cqr, 0x2b, "Circuit group query response") \
	X(CPG, cpg, 0x2c, "Call progress") \
	X(USR, usr, 0x2d, "User-to-user information") \
	X(UCIC, ucic, 0x2e, "Unequipped circuit") \
	X(CFN, cfn, 0x2f, "Confusion") \
	X(OLM, olm, 0x30, "Overload") \
	X(CRG, crg, 0x31, "Charge information") \
	X(NRM, nrm, 0x32, "Network resource management") \
	X(FAC, fac, 0x33, "Facility") \
	X(UPT, upt, 0x34, "User part test") \
	X(UPA, upa, 0x35, "User part available") \
	X(IDR, idr, 0x36, "Identification request") \
	X(IRS, irs, 0x37, "Identification response") \
	X(SGM, sgm, 0x38, "Segmentation") \
	X(LOP, lop, 0x40, "Loop prevention") \
	X(APM, apm, 0x41, "Application transport") \
	X(PRI, pri, 0x42, "Pre-release information") \
	X(SDN, sdn, 0x43, "Subsequent directory number") \
	X(CRA, cra, 0xe9, "Circuit reservation acknowledgement (ANSI)") \
	X(CRM, crm, 0xea, "Circuit reservation (ANSI)") \
	X(CVR, cvr, 0xeb, "Circuit validation response (ANSI)") \
	X(CVT, cvt, 0xec, "Circuit validation test (ANSI)") \
	X(EXM, exm, 0xed, "Exit (ANSI)")

enum ss_isup_type {
#define X(name, word, code, help) SS_ISUP_##name = (code),
	SS_ISUP_TYPES(X)
#undef X
};
/* clang-format on */

struct ss_isup {
	bool is_read; /* all of it, without a fault */
	enum ss_variant variant;
	uint16_t cic;
	uint8_t type;
	uint8_t inner_type; /* what a PAM carries; else the type again */
	struct ss_span body; /* what follows that */

	bool is_test_call, wants_continuity;
	bool indicator; /* COT: it succeeded. SUS: by the network. Group blocking: for a hardware failure */
	uint8_t range; /* the circuits after the first */
	struct ss_span status; /* a bit for each; or empty */
};

typedef void (*ss_isup_visitor)(void *priv, uint8_t parameter, struct ss_span value);

const char *ss_decode_isup(struct ss_span in, enum ss_variant variant, struct ss_isup *isup);
/* Mandatory parameters and optional ones alike, up to the first fault. */
const char *ss_isup_visit(const struct ss_isup *isup, ss_isup_visitor visit, void *priv);
/* NULL for a code that the variant does not define. */
const char *ss_isup_name(uint8_t type, enum ss_variant variant);

static inline bool ss_isup_status(const struct ss_isup *isup, unsigned int offset)
{
	return offset / 8 < isup->status.len && isup->status.p[offset / 8] >> offset % 8 & 1;
}
