# SPDX-License-Identifier: GPL-2.0-or-later
"""One message each, with exactly the rules that it must match under acceptance/lab.cfg. Model-labelled."""
from dataclasses import dataclass

from . import lab, ss7
from .lab import CAP2, CAP4, CAP_GPRS, CAP_SMS, Msg, begin, begin_data, gt, node, psi, send, sub
from .ss7 import imsi, integer, invoke, isup_number, map_open, number, seq, tlv


@dataclass
class Case:
    name: str
    msg: Msg
    rules: str
    config: str


CASES = []
HOME, GUEST, OTHER = sub("GB"), sub("FR"), sub("DE")
FR_HLR, FR_VLR, GB_HLR, GB_VLR = node("FR hlr"), node("FR vlr"), node("GB hlr"), node("GB vlr")
PSI = begin_data((28, 3), psi(GUEST))
UDT = send(FR_HLR, GB_VLR, PSI).user_part


def case(name, msg, rules="", config=""):
    CASES.append(Case(name, msg, rules, config))


def to_vlr(context, *components, source=FR_HLR, **options):
    return begin(source, GB_VLR, context, *components, **options)


def to_hlr(context, *components, source=FR_VLR, **options):
    return begin(source, GB_HLR, context, *components, **options)


def raw_psi(*fields):
    return to_vlr((28, 3), invoke(70, seq(*fields)))


# Ordinary forms
INFO = tlv(0xA2, b"\x80\0")
for form in ("long", "indefinite"):
    case(f"{form} lengths", send(FR_HLR, GB_VLR, ss7.relength(PSI, form)))
for size in (1, 2, 3):
    case(f"{size}-octet id", send(FR_HLR, GB_VLR, ss7.begin(b"\7" * size, ss7.request(ss7.map_context(28, 3)),
                                                            psi(GUEST))))
case("no protocol version", send(FR_HLR, GB_VLR, ss7.begin(9, ss7.request(ss7.map_context(28, 3), version=b""),
                                                           psi(GUEST))))
for form in (1, 2, 3):
    case(f"GT format {form}", send(FR_HLR.but(form=form), GB_VLR.but(form=form), PSI))
case("filler F in a GT", send(FR_HLR.but(filler="f"), GB_VLR, PSI))
case("unsegmented XUDT", send(FR_HLR, GB_VLR, PSI, kind="xudt", options=ss7.segmentation(True, 0)))
case("unknown SCCP option", send(FR_HLR, GB_VLR, PSI, kind="xudt", options=b"\xf8\x01\x00\x12\x01\x03"))
case("LUDT with an option", send(FR_HLR, GB_VLR, PSI, kind="ludt", options=b"\x12\x01\x03"))
ODD = send(FR_HLR, GB_VLR, PSI, kind="xudt")
PADDED = ss7.m3ua(ODD.protocol_data)
UNPADDED = PADDED[:len(PADDED) - (-len(ODD.protocol_data) % 4)]
assert UNPADDED != PADDED
case("no last padding", ODD.but(m3ua=UNPADDED[:4] + len(UNPADDED).to_bytes(4, "big") + UNPADDED[8:]))
case("vendor fields in MAP-OPEN", to_hlr((19, 2), lab.ussd(), user=map_open(HOME, gt("FR", 2),
                                                                            number(gt("GB", 101), 0x82))))
case("an odd size that no rule reads", raw_psi(imsi(GUEST, 0x80), tlv(0x81, b"\1\2\3"), INFO))
case("an IMSI of 14 digits, then fillers", raw_psi(tlv(0x80, ss7.bcd(GUEST[:14]), b"\xff"), INFO))
case("SCCP management", Msg(ss7.unitdata(b"\x42\x01", b"\x42\x01", b"\x03\x06\x0a\x08\x00")))
ISUP = "interconnect ipx;  allow service-indicator isup"
RLC = Msg(b"\x01\x00\x10\x00", si=5)
case("ISUP", RLC, "", ISUP)
case("ISUP without an agreement", RLC, "mtp-service")
case("ISUP of a denied type", RLC, "isup-content", ISUP + ";  deny isup-message rlc")
case("M3UA's spare bits", ODD.but(m3ua=b"\1\1" + PADDED[2:]))
case("a home point code that is closed", ODD, "mtp-dpc", "interconnect ipx;  deny destination 1.1.2")
case("a home subsystem is reported prohibited", Msg(ss7.unitdata(b"\x42\x01", b"\x42\x01", b"\x02\x06\x0a\x08\x00")),
     "network-management")
case("called address without a GT", Msg(ss7.unitdata(ss7.point_address(2058, 7), FR_HLR.address, PSI)))

# malformed
for name, fields in {
    "constructed IMSI": [tlv(0xA0, imsi(GUEST)), INFO],
    "misplaced IMSI": [INFO, imsi(GUEST, 0x80)],
    "filler inside an IMSI": [imsi("20899f000000001", 0x80), INFO],
    "non-digit in an IMSI": [imsi("20899000000000a", 0x80), INFO],
    "IMSI of 16 digits": [imsi(GUEST + "1", 0x80), INFO],
    "no IMSI": [INFO],
}.items():
    case(name, raw_psi(*fields), "malformed map-cat2b")
case("second IMSI at the end", raw_psi(imsi(GUEST, 0x80), INFO, imsi(HOME, 0x80)), "malformed")
case("padded tag", raw_psi(imsi(GUEST, 0x80), INFO, b"\x9f\x80\x28\x00"), "malformed")
case("element longer than its parent", raw_psi(imsi(GUEST, 0x80), b"\xa2\x02\x80\x05"), "malformed")
case("primitive of indefinite length", raw_psi(imsi(GUEST, 0x80), b"\x82\x80\0\0"), "malformed")
DEEP = b""
for _ in range(33):
    DEEP = tlv(0xA9, DEEP)
case("nested too deep", raw_psi(imsi(GUEST, 0x80), INFO, DEEP), "malformed")
case("padded opcode", to_vlr((28, 3), tlv(0xA1, integer(1), b"\x02\x02\x00\x46", seq(imsi(GUEST, 0x80)))), "malformed")
case("padded context", to_vlr(bytes([4, 0, 0, 1, 0, 0x80, 28, 3]), psi(GUEST)), "malformed")
case("two arguments", to_vlr((28, 3), invoke(70, seq(imsi(GUEST, 0x80)) + seq(imsi(HOME, 0x80)))), "malformed")
case("bytes after TCAP", send(FR_HLR, GB_VLR, PSI + b"\0"), "malformed")
case("two component portions", send(FR_HLR, GB_VLR, tlv(0x62, PSI[2:], tlv(0x6C, psi(HOME)))), "malformed")
case("5-octet id", send(FR_HLR, GB_VLR, ss7.begin(b"12345", b"", psi(GUEST))), "malformed")
case("33 components", to_vlr((1, 3), *[ss7.result()] * 33, kind="ludt"), "malformed")
case("two MAP-OPENs", to_vlr((19, 2), lab.ussd(61), user=map_open(GUEST) + map_open(HOME)), "malformed")
case("overlapping SCCP parts", Msg(UDT[:3] + b"\x02" + UDT[4:]), "malformed")
case("pointer past the end", Msg(UDT[:4] + b"\xff" + UDT[5:]), "malformed")
case("unknown SCCP type", Msg(b"\x77" + UDT[1:]), "malformed")
case("data again among the options", send(FR_HLR, GB_VLR, PSI, kind="xudt", options=b"\x0f\x01\x00"), "malformed")
case("GT of 32 digits", send(FR_HLR, GB_VLR.but("4" * 32), PSI), "malformed")
case("repeated M3UA parameter", ODD.but(m3ua=ss7.xua(1, 1, *[ss7.param(0x210, ODD.protocol_data)] * 2)), "malformed")
case("service indicator 19", ODD.but(si=19), "malformed")
case("TP-OA cut short", begin("FR smsc", "GB msc", (25, 3), invoke(44, seq(
    imsi(HOME, 0x80), number(gt("FR", 5), 0x84), tlv(4, b"\x04\x0b\x91\x33")))), "malformed")
case("updateLocation without a VLR", to_hlr((1, 3), invoke(2, seq(imsi(HOME), number(gt("FR", 3), 0x81)))), "malformed")
case("what home sends is not judged for form", send(GB_VLR, FR_HLR, PSI[:-3]))

# Addressing
case("home's OPC on ISUP", RLC.but(opc=2057), "mtp-opc", ISUP)
case("home's OPC with a high bit set", ODD.but(opc=2057 + 0x4000), "mtp-opc",
     "interconnect ipx;  no point-code 2.2.0/11")
case("any OPC where none is listed", ODD.but(opc=7777), "", "interconnect ipx;  no point-code 2.2.0/11")
case("no calling GT", Msg(ss7.unitdata(GB_VLR.address, ss7.point_address(4114, 6), PSI)),
     "sccp-address gt-not-partner map-cat2b")
case("calling GT in E.214", send(FR_HLR.but(plan=7), GB_VLR, PSI), "sccp-address")
case("calling GT with a hex digit", send(FR_HLR.but("3363998000b"), GB_VLR, PSI), "sccp-address")
case("calling GT of 16 digits", send(FR_HLR.but("3363998000100000"), GB_VLR, PSI), "sccp-address")
TRANSIT = send(FR_HLR, node("DE vlr").but(link="core"), PSI)
case("transit", TRANSIT, "sccp-address")
case("transit, allowed", TRANSIT, "", "interconnect ipx;  allow transit")
NATIONAL = send(FR_HLR, GB_VLR.but("7700900002", nature=3), PSI)
case("national number", NATIONAL, "sccp-address")
case("national number, allowed", NATIONAL, "", "interconnect ipx;  allow national-numbers")
case("E.212, allowed", begin(FR_VLR, GB_HLR.but(HOME, plan=6), (14, 3), lab.authentication(HOME)), "",
     "interconnect ipx;  allow e212")
case("GT format 2, refused", send(FR_HLR, GB_VLR.but(form=2), PSI), "sccp-address",
     "interconnect ipx;  gt-format 2 refuse")
case("GT format 2, by translation type", begin(FR_VLR, GB_HLR.but(HOME, form=2, tt=9), (14, 3),
                                               lab.authentication(HOME)), "",
     "interconnect ipx;  allow e212;  translation-type 9 e212")
case("GT format 2 with a filler 0 meets the blacklist", send(node("DE hlr", 60).but(form=2), GB_VLR,
                                                             begin_data((28, 3), psi(OTHER))), "gt-blacklist")
case("TCAP under management's SSN", send(FR_HLR, GB_VLR.but(ssn=1), begin_data((28, 3), psi(HOME))),
     "ssn-mismatch map-cat2a map-cat2b")
case("connection data", Msg(b"\x06\x01\x02\x03\x00\x01\x02\x00\x00"), "sccp-connection")
case("connection data, allowed", Msg(b"\x06\x01\x02\x03\x00\x01\x02\x00\x00"), "",
     "rule sccp-connection action pass for interconnect ipx")
case("a segment on its own", send(FR_HLR, GB_VLR, PSI, kind="xudt", options=ss7.segmentation(False, 0)),
     "sccp-segment")

# Senders
case("home GT from outside", to_vlr((28, 3), psi(GUEST), source=GB_HLR.but(link="ipx")), "gt-own map-cat2b")
case("no agreement", to_vlr((28, 3), psi(sub("BR")), source="BR hlr"), "gt-not-partner")
case("a longer number than the blacklisted range", to_vlr((28, 3), psi(OTHER), source=FR_HLR.but(gt("DE", 60) + "1")))
case("SMS-only partner, handshake", begin("EE smsc", "GB msc", (25, 3)))
case("SMS-only partner, empty BEGIN for roaming", to_hlr((14, 3), source="EE vlr"), "gt-service")
case("agreed interconnect", to_vlr((28, 3), psi(sub("JP")), source="JP hlr"))
case("another interconnect", to_vlr((28, 3), psi(sub("JP")), source=node("JP hlr").but(link="ipx")), "gt-interconnect")

# Application
case("empty BEGIN for CAP", begin("FR ssf", "GB scp", CAP2))
case("empty BEGIN for an internal operation", to_hlr((29, 3), source="FR scf"), "opcode-missing")
case("empty BEGIN for a whitelisted operation", to_hlr((29, 3), source=node("FR scf", 50)))
case("BEGIN with a result alone", to_hlr(None, ss7.result()), "opcode-missing")
case("negative opcode", to_hlr(None, invoke(-3)), "opcode-unused")
case("private opcode, admitted", to_hlr((1, 3), invoke(200)), "", "operation 200 category none for operator FRAXX")
case("private opcode, admitted for another", to_hlr((1, 3), invoke(200)), "opcode-unused",
     "operation 200 category none for operator DEUXX")
case("undefined CAP code", begin("FR ssf", "GB scp", CAP2, lab.initial_dp(HOME, "FR"), invoke(21)), "opcode-unused")
case("not TCAP", send(FR_HLR, GB_VLR, b"\xe2\x02\xc7\x00"), "application-unknown")
INAP = bytes([4, 0, 1, 1, 1, 0, 0])
case("INAP", begin(FR_HLR, GB_VLR.but(ssn=12), INAP, invoke(0)), "application-unknown")
case("INAP, whitelisted", begin(FR_HLR, GB_VLR.but(ssn=12), INAP, invoke(0)), "", "whitelist operator FRAXX")
case("INAP to a VLR, whitelisted", to_vlr(INAP, invoke(0)), "context-mismatch", "whitelist operator FRAXX")
case("MAP towards CAP's SSN", begin(FR_HLR, GB_VLR.but(ssn=146), (28, 3), psi(GUEST)), "context-mismatch ssn-mismatch")
case("CAP on another SSN", begin("FR ssf", node("GB scp").but(ssn=12), CAP2, lab.initial_dp(HOME, "FR")), "",
     "cap ssn 12")
case("MT in an MO context", begin("FR smsc", "GB msc", (21, 2), lab.mt_sms(HOME, gt("FR", 5), code=46)),
     "context-mismatch")
case("MO in an MT context", begin("FR msc", "GB smsc", (25, 2), lab.mo_sms(gt("GB", 101))), "context-mismatch")
case("mt-ForwardSM in version 2", begin("FR smsc", "GB msc", (25, 2), lab.mt_sms(HOME, gt("FR", 5))),
     "context-mismatch")
case("PSI to an HLR", begin(FR_HLR, GB_HLR, (28, 3), psi(GUEST)), "ssn-mismatch")
case("MT version 2 to an SGSN", begin("FR smsc", "GB sgsn", (25, 2), lab.mt_sms(HOME, gt("FR", 5), code=46)))

# Category 1 and the restricted families
case("ATI", to_hlr((29, 3), lab.ati(), source="FR scf"), "map-cat1")
case("ATI in a unidirectional message", send("FR scf", GB_HLR, ss7.unidirectional(lab.ati())),
     "context-mismatch map-cat1")
case("ATI, moved to none", to_hlr((29, 3), lab.ati(), source="FR scf"), "", "operation 71 category none")
case("ATI, moved to 2", to_hlr((29, 3), lab.ati(), source="FR scf"), "map-cat2a map-cat2b",
     "operation anytimeinterrogation category 2 for service camel")
case("PSI, moved to 1", ODD, "map-cat1", "operation provideSubscriberInfo category 1 for interconnect ipx")
NOTIFY = invoke(72, seq(imsi(HOME, 0x80), number(gt("GB", 101), 0x81), b"\x82\x01\x31"))
case("ss-InvocationNotification from an MSC", begin("FR msc", "GB scf", (36, 3), NOTIFY))
case("ss-InvocationNotification from an HLR", begin("FR hlr", "GB scf", (36, 3), NOTIFY), "map-cat1")
case("group call", begin("FR msc", "GB msc", (31, 3), invoke(41, seq())), "map-groupcall")
case("handover", begin("FR msc", "GB msc", (11, 3), invoke(68, tlv(0xA3))), "map-handover")
case("CCBS is category 2 too", to_vlr((7, 3), invoke(73, seq(imsi(HOME, 0x80)))), "map-ccbs map-cat2a map-cat2b")
case("CCBS by agreement", to_vlr((7, 3), invoke(73, seq(imsi(GUEST, 0x80)))), "", "whitelist operator FRAXX")

# Category 2
LMSI = tlv(4, b"1234")
for name, context, argument in [("v3 with LMSI", (2, 3), lambda s: tlv(0xA3, seq(imsi(s), LMSI), integer(0, 10))),
                                ("v2 with LMSI", (2, 2), lambda s: seq(imsi(s), LMSI)), ("v1", None, imsi)]:
    case(f"cancelLocation {name}", to_vlr(context, invoke(3, argument(GUEST))))
    case(f"cancelLocation {name}, home", to_vlr(context, invoke(3, argument(HOME))), "map-cat2a map-cat2b")
case("a guest in the argument, home in the reference", to_vlr((28, 3), psi(GUEST), user=map_open(HOME)),
     "map-cat2a map-cat2b")
case("home in a reference that is not marked as an IMSI", to_vlr((28, 3), psi(GUEST), user=map_open(HOME, kind=0x91)),
     "map-cat2a map-cat2b")
case("the second invoke is about home", to_vlr((28, 3), psi(GUEST), psi(HOME)), "map-cat2a map-cat2b")
case("an IMSI that nobody owns", to_vlr((28, 3), psi(sub("nobody"))), "map-cat2b")


def psl(*identities):
    return begin("FR gmlc", "GB msc", (38, 3), invoke(83, seq(seq(b"\x80\1\0"), number(gt("FR", 7)), *identities)))


case("PSL by a French number", psl(number("33199001234", 0x83)))
case("PSL by a German number", psl(number(gt("DE", 101), 0x83)), "map-cat2b")
case("PSL by a national number", psl(number("33199001234", 0x83, 0xA1)), "map-cat2b")
case("PSL with a guest's IMSI and a home number", psl(imsi(GUEST, 0x82), number(gt("GB", 101), 0x83)),
     "map-cat2a map-cat2b")
case("PSL by IMEI alone", psl(tlv(0x85, bytes(8))), "map-cat2b")
for name, source, msisdn, rules in [("Canadian number from the US", "US hlr", "14165550101", ""),
                                    ("Belgian number from a shared core", "NL hlr", gt("BE", 101), ""),
                                    ("German number from France", "FR hlr", gt("DE", 101), "map-cat2b")]:
    case(f"alert: {name}", begin(source, "GB smsc", (23, 2), invoke(64, seq(number(msisdn), number(gt("GB", 5))))),
         rules)
case("alert: a stranger in the centre's place, so that the centre may be taken for the IMSI",
     begin("FR hlr", "GB smsc", (23, 2), invoke(64, seq(number(gt("FR", 101)), tlv(0x81, b"\1"), imsi(HOME)))),
     "malformed")
case("informServiceCentre out of the blue", begin(FR_HLR, "GB smsc", (20, 3), invoke(63, seq())), "map-cat2b")
case("reset v1", to_vlr(None, invoke(37, seq(integer(1, 10), number(gt("FR", 1)), seq(imsi("208991"))))))
case("reset of home's IMSIs", to_vlr((10, 2), invoke(37, seq(number(gt("FR", 1)), seq(imsi("234980"))))), "map-reset")
case("reset with another's gsmSCF", to_vlr((10, 3), invoke(37, seq(
    number(gt("FR", 1)), tlv(0xA2, tlv(0xAD, lab.o_csi(gt("DE", 6))))))), "map-gsmscf")


def tdp_list(tag, scf):
    return tlv(tag, tlv(0xA0, seq(integer(1, 0x80), integer(1, 0x81), number(scf, 0x82), integer(0, 0x83))))


def mobility(tag, scf):
    return tlv(tag, seq(tlv(4, b"\0")), integer(1), number(scf, 0x80))


for name, csi in {
    "o-CSI, second entry": lambda scf: tlv(0xAD, lab.o_csi(gt("FR", 6), scf)),
    "ss-CSI": lambda scf: tlv(0xAD, tlv(0xA2, seq(seq(tlv(4, b"\x31")), number(scf)))),
    "m-CSI": lambda scf: tlv(0xAD, mobility(0xA5, scf)),
    "mo-sms-CSI": lambda scf: tlv(0xAD, tdp_list(0xA6, scf)),
    "vt-CSI": lambda scf: tlv(0xAD, lab.o_csi(scf, tag=0xA7)),
    "d-CSI": lambda scf: tlv(0xAD, tlv(0xA9, tlv(0xA0, seq(number("123"), integer(1), number(scf), integer(0, 10))))),
    "mt-sms-CSI": lambda scf: tlv(0xAD, tdp_list(0xAA, scf)),
    "gprs-CSI": lambda scf: tlv(0xB1, tdp_list(0xA0, scf)),
    "SGSN mo-sms-CSI": lambda scf: tlv(0xB1, tdp_list(0xA1, scf)),
    "SGSN mt-sms-CSI": lambda scf: tlv(0xB1, tdp_list(0xA3, scf)),
    "mg-CSI": lambda scf: tlv(0xB1, mobility(0xA5, scf)),
}.items():
    case(f"{name}, the guest's own", to_vlr((16, 3), lab.insert_data(GUEST, csi(gt("FR", 6)))))
    case(f"{name}, another's", to_vlr((16, 3), lab.insert_data(GUEST, csi(gt("DE", 6)))), "map-gsmscf")

# Category 3
case("updateLocation v1 with a roaming number", to_hlr(None, invoke(2, seq(
    imsi(HOME), number("33199001234", 0x80), number(gt("FR", 2))))))
case("purgeMS v2", to_hlr((27, 2), invoke(67, seq(imsi(HOME), number(gt("FR", 2))))))
case("purgeMS v2, another's VLR", to_hlr((27, 2), invoke(67, seq(imsi(HOME), number(gt("DE", 2))))), "map-cat3b")
case("a VLR number in national form", to_hlr((27, 2), invoke(67, seq(imsi(HOME), number(gt("FR", 2), 4, 0xA1)))),
     "map-cat3b")
case("a shared core's VLR", to_hlr((1, 3), lab.update_location(HOME, "BE"), source="NL vlr"))
for network, rules in (("FR", ""), ("DE", "map-cat3b")):
    case(f"authenticationFailureReport, SGSN of {network}", to_hlr((39, 3), invoke(15, seq(
        imsi(HOME), integer(0, 10), tlv(4, bytes(16)), number(gt(network, 4), 0x81)))), rules)
    case(f"noteMM-Event, VLR of {network}", begin(FR_VLR, "GB scf", (42, 3), invoke(89, seq(
        integer(1), b"\x80\1\0", imsi(HOME, 0x81), number(gt("GB", 101), 0x82),
        tlv(0xA3, number(gt(network, 2), 0x81))))), rules)
    case(f"version 1 registerSS, entity of {network}", to_hlr(None, invoke(54, seq(
        imsi(HOME), number(gt(network, 2)))), lab.register_ss()), rules)
case("registerSS about nobody", to_hlr((18, 2), lab.register_ss()), "map-cat3a")
case("registerSS about a guest", to_hlr((18, 2), lab.register_ss(), user=map_open(GUEST)), "map-cat3a")
case("noteSubscriberPresent", to_hlr(None, invoke(48, imsi(HOME))))
case("restoreData", to_hlr((1, 3), invoke(57, seq(imsi(HOME), LMSI))))
case("sendParameters by TMSI", to_hlr(None, invoke(9, seq(tlv(0x81, b"1234"), seq(integer(1, 10))))), "map-cat3a")
case("sendParameters for Ki", to_hlr(None, invoke(9, seq(imsi(HOME, 0x80), seq(integer(4, 10))))),
     "map-send-parameters")
case("category 3 in transit", begin(FR_VLR, node("DE hlr").but(link="core"), (14, 3), lab.authentication(HOME)),
     "map-cat3a", "interconnect ipx;  allow transit")
case("MO SMS v1", begin("FR msc", "GB smsc", None, lab.mo_sms(gt("GB", 101))))
case("MO SMS to another's centre", begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(gt("GB", 101), centre=gt("DE", 5))),
     "map-cat3a")
case("MO SMS with a foreign IMSI", begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(gt("GB", 101), GUEST)), "map-cat3a")
case("we ask about our own", begin(GB_HLR, FR_VLR, (28, 3), psi(HOME)))
case("we ask about another's", begin(GB_HLR, FR_VLR, (28, 3), psi(OTHER)), "map-outbound")
case("we send as another", begin(node("DE hlr").but(link="core"), FR_VLR, (28, 3), psi(HOME)), "map-outbound")
case("ATI inside home", begin("GB scf", GB_HLR, (29, 3), lab.ati()))

# CAP
case("initialDP phase 1", begin("FR ssf", "GB scp", ss7.cap_context(0, 50, 0), lab.initial_dp(HOME, "FR")))
case("initialDP phase 3", begin("FR ssf", "GB scp", ss7.cap_context(21, 3, 4), lab.initial_dp(HOME, "FR")))
case("initialDP phase 4", begin("FR ssf", "GB scp", CAP4, lab.initial_dp(HOME, "FR")))
case("initialDP without an IMSI", begin("FR ssf", "GB scp", CAP4, lab.initial_dp(None, "FR")), "cap-inbound")
for network, rules in (("FR", ""), ("DE", "cap-inbound")):
    case(f"initialDPGPRS, SGSN of {network}", begin("FR ssf", "GB scp", CAP_GPRS, invoke(78, seq(
        integer(1, 0x80), integer(1, 0x81), number(gt("GB", 101), 0x82), imsi(HOME, 0x83), tlv(0x84, bytes(8)),
        tlv(0xAC, number(gt(network, 4), 0x83))))), rules)
    case(f"initialDPSMS, SGSN of {network}", begin("FR ssf", "GB scp", CAP_SMS, invoke(60, seq(
        integer(1, 0x80), imsi(HOME, 0x84), number(gt(network, 4), 0x90)))), rules)
case("a GPRS session goes on", begin("FR ssf", "GB scp", CAP_GPRS, invoke(80, seq(integer(1, 0x80)))))
case("opened by initiateCallAttempt", begin("FR scp", "GB ssf", ss7.cap_context(23, 3, 8), invoke(32, seq(
    tlv(0xA0, isup_number(gt("DE", 101), 4))))), "cap-inbound")
FRENCH, GERMAN = gt("FR", 101), gt("DE", 101)
for name, numbers, options, rules in [
    ("calling", isup_number(GERMAN, 0x82) + isup_number(FRENCH, 0x83), {}, ""),
    ("calling, another country", isup_number(GERMAN, 0x83), {}, "cap-outbound"),
    ("calling, national", isup_number("639980101", 0x83, 3), {}, ""),
    ("redirecting, another country", isup_number(FRENCH, 0x83), {"redirecting": isup_number(GERMAN, 0x9D)},
     "cap-outbound"),
    ("terminating", isup_number(FRENCH + "f", 0x82) + isup_number(GERMAN, 0x83), {"event": 12}, ""),
    ("terminating, another country", isup_number(GERMAN, 0x82) + isup_number(FRENCH, 0x83), {"event": 12},
     "cap-outbound"),
]:
    case(f"we ask a gsmSCF: {name}", begin("GB ssf", "FR scp", CAP2, lab.initial_dp(GUEST, "GB", numbers, **options)),
         rules)
case("we ask a whitelisted gsmSCF", begin("GB ssf", "DE scp", CAP2, lab.initial_dp(GUEST, "GB")), "",
     f"whitelist gt {gt('DE', 6)}")


# SMS
def mt(*args, source="FR smsc", target="GB msc", **options):
    return begin(source, target, (25, 3), lab.mt_sms(*args, **options))


case("MT SMS with later extensions", mt(HOME, gt("FR", 5), more=integer(30) + tlv(4, bytes(4)) + b"\x80\0"
                                        + number(gt("FR", 5), 0x83)))
case("MT SMS by a guest's own router", mt(GUEST, gt("DE", 5)))
case("MT SMS without a centre", mt(HOME, None), "sms-centre")
case("query naming another's centre", to_hlr((20, 3), lab.routing_for_sm(gt("GB", 101), gt("DE", 5)), source="FR smsc"),
     "sms-centre")
case("MT SMS from a national home number", mt(HOME, gt("FR", 5), "7700900101", kind=0xA1), "sms-origin")
case("MT SMS from a name", mt(HOME, gt("FR", 5), "447700900101", kind=0xD0))
ROUTER = f"home;  sms-router gt {gt('GB', 9)}"
case("MT SMS to the router", mt(HOME, gt("FR", 5), target=node("GB msc", 9)), "", ROUTER)
case("MT SMS past the router", mt(HOME, gt("FR", 5)), "sms-home-routing", ROUTER)
case("MT SMS to a guest needs no router", mt(OTHER, gt("FR", 5)), "", ROUTER)
for name, target, rules in [("the number", GB_HLR.but(gt("GB", 101)), ""), ("the router", node("GB hlr", 9), ""),
                            ("the HLR", GB_HLR, "sms-home-routing"),
                            ("E.214", GB_HLR.but("447700900000001", plan=7), "sms-home-routing"),
                            ("SSN", GB_HLR.but(gt("GB", 101), on_ssn=True), "sms-home-routing")]:
    case(f"query by {name}", begin("FR smsc", target, (20, 3), lab.routing_for_sm(gt("GB", 101), gt("FR", 5))), rules,
         ROUTER)
