/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Network management: MTP3's (Q.704 clause 15, Q.707, T1.111), M3UA's and SUA's, and SCCP's (Q.713 clause 5). */
#pragma once

#include "proto/ss7/decode/sccp.h"

/* Name, command word, layer, code, what it is about, whether it only asks, and help. MTP3's code is H1 and H0. */
/* clang-format off */
#define SS_MANAGEMENT_TYPES(X) \
	X(COO, coo, MTP, 0x11, SENDER, false, "Changeover order") \
	X(COA, coa, MTP, 0x21, SENDER, false, "Changeover acknowledgement") \
	X(XCO, xco, MTP, 0x31, SENDER, false, "Extended changeover order") \
	X(XCA, xca, MTP, 0x41, SENDER, false, "Extended changeover acknowledgement") \
	X(CBD, cbd, MTP, 0x51, SENDER, false, "Changeback declaration") \
	X(CBA, cba, MTP, 0x61, SENDER, false, "Changeback acknowledgement") \
	X(ECO, eco, MTP, 0x12, SENDER, false, "Emergency changeover order") \
	X(ECA, eca, MTP, 0x22, SENDER, false, "Emergency changeover acknowledgement") \
	X(RCT, rct, MTP, 0x13, RECEIVER, true, "Route set congestion test") \
	X(TFC, tfc, MTP, 0x23, FIELD, false, "Transfer controlled") \
	X(TFP, tfp, MTP, 0x14, FIELD, false, "Transfer prohibited") \
	X(TCP, tcp, MTP, 0x24, CLUSTER, false, "Transfer cluster prohibited (ANSI)") \
	X(TFR, tfr, MTP, 0x34, FIELD, false, "Transfer restricted") \
	X(TCR, tcr, MTP, 0x44, CLUSTER, false, "Transfer cluster restricted (ANSI)") \
	X(TFA, tfa, MTP, 0x54, FIELD, false, "Transfer allowed") \
	X(TCA, tca, MTP, 0x64, CLUSTER, false, "Transfer cluster allowed (ANSI)") \
	X(RST, rst, MTP, 0x15, FIELD, true, "Route set test, prohibited") \
	X(RSR, rsr, MTP, 0x25, FIELD, true, "Route set test, restricted") \
	X(RCP, rcp, MTP, 0x35, CLUSTER, true, "Route set test, cluster prohibited (ANSI)") \
	X(RCR, rcr, MTP, 0x45, CLUSTER, true, "Route set test, cluster restricted (ANSI)") \
	X(LIN, lin, MTP, 0x16, SENDER, false, "Link inhibit") \
	X(LUN, lun, MTP, 0x26, SENDER, false, "Link uninhibit") \
	X(LIA, lia, MTP, 0x36, SENDER, false, "Link inhibit acknowledgement") \
	X(LUA, lua, MTP, 0x46, SENDER, false, "Link uninhibit acknowledgement") \
	X(LID, lid, MTP, 0x56, SENDER, false, "Link inhibit denied") \
	X(LFU, lfu, MTP, 0x66, SENDER, false, "Link forced uninhibit") \
	X(LLT, llt, MTP, 0x76, SENDER, false, "Link local inhibit test") \
	X(LRT, lrt, MTP, 0x86, SENDER, false, "Link remote inhibit test") \
	X(TRA, tra, MTP, 0x17, SENDER, false, "Traffic restart allowed") \
	X(TRW, trw, MTP, 0x27, SENDER, false, "Traffic restart waiting (ANSI)") \
	X(DLC, dlc, MTP, 0x18, SENDER, false, "Data link connection order") \
	X(CSS, css, MTP, 0x28, SENDER, false, "Connection successful") \
	X(CNS, cns, MTP, 0x38, SENDER, false, "Connection not successful") \
	X(CNP, cnp, MTP, 0x48, SENDER, false, "Connection not possible") \
	X(UPU, upu, MTP, 0x1a, FIELD, false, "User part unavailable") \
	X(SLTM, sltm, TEST, 0x11, SENDER, false, "Link test") \
	X(SLTA, slta, TEST, 0x21, SENDER, false, "Link test acknowledgement") \
	X(DUNA, duna, XUA, 1, FIELD, false, "Destination unavailable") \
	X(DAVA, dava, XUA, 2, FIELD, false, "Destination available") \
	X(DAUD, daud, XUA, 3, FIELD, true, "Destination audit") \
	X(SCON, scon, XUA, 4, FIELD, false, "Signalling congestion") \
	X(DUPU, dupu, XUA, 5, FIELD, false, "Destination user part unavailable") \
	X(DRST, drst, XUA, 6, FIELD, false, "Destination restricted") \
	X(SSA, ssa, SCCP, 1, FIELD, false, "Subsystem allowed") \
	X(SSP, ssp, SCCP, 2, FIELD, false, "Subsystem prohibited") \
	X(SST, sst, SCCP, 3, FIELD, true, "Subsystem status test") \
	X(SOR, sor, SCCP, 4, FIELD, false, "Subsystem out-of-service request") \
	X(SOG, sog, SCCP, 5, FIELD, false, "Subsystem out-of-service grant") \
	X(SSC, ssc, SCCP, 6, FIELD, false, "Subsystem congested") \
	X(SBR, sbr, SCCP, 253, FIELD, false, "Subsystem backup routing (ANSI)") \
	X(SNR, snr, SCCP, 254, FIELD, false, "Subsystem normal routing (ANSI)") \
	X(SRT, srt, SCCP, 255, FIELD, true, "Subsystem routing status test (ANSI)")

enum ss_management_type {
	SS_MG_NONE, /* the message is something else */
#define X(name, ...) SS_MG_##name,
	SS_MANAGEMENT_TYPES(X)
#undef X
	SS_MG_RESERVED
};
/* clang-format on */

#define SS_MAX_WILD_BITS 24

/* A point code, and all that differ from it in their last `wild` bits. */
struct ss_affected {
	uint32_t pc;
	unsigned int wild;
};

struct ss_management {
	enum ss_management_type type;
	bool only_asks;
	bool names_subsystem; /* in SUA: it is about that, and not about a route */
	struct ss_affected one;
	struct ss_span list; /* M3UA's and SUA's, in place of that */
};

struct ss_envelope;

const char *ss_decode_mtp_management(struct ss_envelope *e, enum ss_variant variant);
const char *ss_decode_xua_management(struct ss_envelope *e);
const char *ss_decode_sccp_management(struct ss_envelope *e, enum ss_variant variant);

/* False past the last. */
bool ss_management_affected(const struct ss_management *management, size_t index, struct ss_affected *affected);
