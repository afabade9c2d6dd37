# SPDX-License-Identifier: GPL-2.0-or-later
"""The link's syntax, and an interconnect's agreement below SCCP."""
import re
import struct

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_VLR, PSI
from lib.isup import message
from lib.pcap import STP, capture, chunk, ethernet, ip, sctp
from lib.ss7 import param, pc, xua
from lib.tools import LAB, ROOT, library, lines, tshark

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
DATA = param(0x210, GOOD.protocol_data)
PARTNER = lab.LINKS["ipx"][0]
CALLED, CALLING = ss7.sua_address(GB_VLR.digits, 7), ss7.sua_address(FR_HLR.digits, 6)
CLDT = ss7.sua(CALLED, CALLING, PSI)
M3UA, SUA, M2PA = 3, 4, 5
XUA, MANAGEMENT = "xua-message", "network-management"


def packets(messages, ppid=M3UA):
    """Each on an association of its own."""
    return capture(ethernet(ip(sctp(chunk(m, ppid), tag=i, ports=(3000 + i, 2905)))) for i, m in enumerate(messages))


def rules(scan, content, count, extra="", **options):
    """For each frame. Link management that passes has no record."""
    done = scan.run(content, extra=extra, **options)
    assert (done.returncode, done.stderr) == (0, "")
    found = {r["frame"]: " ".join(r["rules"]) for r in done.records}
    return [found.get(i + 1, "") for i in range(count)]


def check(scan, cases, extra="", ppid=M3UA):
    content = packets([m for m, _ in cases], ppid)
    got = rules(scan, content, len(cases), extra)
    assert list(enumerate(got)) == list(enumerate(expected for _, expected in cases))
    # What is skipped as a copy has no record either.
    assert not re.search(r"Skipped: .*[1-9]", scan.run(content, extra=extra, args=()).stdout)


def data(user_part, si=3, opc="2.2.2", dpc="1.1.2"):
    return ss7.m3ua(ss7.protocol_data(user_part, pc(opc), pc(dpc), si))


def m2pa(kind, content, head=b"\1\0\x0b"):
    return head + struct.pack(">BIII", kind, 16 + len(content), 1, 1) + content


def affected(*point_codes, wild=0):
    return param(0x12, b"".join(struct.pack(">I", wild << 24 | pc(p)) for p in point_codes))


def ssnm(kind, *point_codes, wild=0):
    return xua(2, kind, affected(*point_codes, wild=wild), param(0x204, 3) if kind == 5 else b"")


def route(heading, point_code):
    return data(struct.pack("<BH", heading, pc(point_code)) + b"\3" * (heading == 0x1A), 0)


def scmg(code, point_code, **options):
    content = struct.pack("<BBHB", code, 6, pc(point_code), 0) + b"\1" * (code == 6)
    return ss7.unitdata(b"\x42\x01", b"\x42\x01", content, **options)


INFO, KEY = param(4, b"text"), param(0x207, param(0x20A, 1) + param(0x20B, 4114))
ORDINARY = {
    "ERR": xua(0, 0, param(0x0C, 6), param(6, 1), param(7, b"abc")), "NTFY": xua(0, 1, param(0x0D, 0x10003), INFO),
    "ASPUP": xua(3, 1, param(0x11, 7), INFO), "ASPDN": xua(3, 2), "BEAT": xua(3, 3, param(9, b"x")),
    "ASPUP_ACK": xua(3, 4), "ASPDN_ACK": xua(3, 5), "BEAT_ACK": xua(3, 6),
    "ASPAC": xua(4, 1, param(0x0B, 2), param(6, bytes(8))), "ASPIA": xua(4, 2, param(6, 1)), "ASPAC_ACK": xua(4, 3),
    "ASPIA_ACK": xua(4, 4), "DUNA": xua(2, 1, param(6, 1), affected("2.2.3"), INFO),
}
IRREGULAR = [xua(5, 1), xua(10, 1), xua(200, 1), xua(0, 2), xua(3, 7), xua(4, 0), xua(2, 7, affected("2.2.3")),
             xua(9, 5), xua(3, 1, param(6, 1)), xua(3, 3, param(0x7777, 1)), xua(0, 0),
             xua(2, 1), xua(2, 5, affected("2.2.3"))]
BROKEN = [b"\2" + xua(3, 1)[1:], xua(3, 1)[:7] + b"\x0c", xua(3, 1, param(0x11, b"\1")), xua(2, 1, param(0x12, b"\1")),
          ssnm(3, "2.2.3", wild=25)]
M3UA_CASES = [
    (xua(1, 1, param(0x200, 1), param(6, 1), DATA, param(0x13, 5)), ""),
    (xua(2, 4, affected("2.2.3"), param(0x206, 2058), param(0x205, 2)), ""), (xua(9, 2, param(0x208, b"")), ""),
    (xua(1, 2, DATA), XUA), (xua(1, 1, param(6, 1)), XUA), (xua(1, 1, DATA, INFO), XUA), (CLDT, XUA),
    (xua(9, 1, KEY), XUA), (xua(9, 3, param(6, 1)), XUA),
]
SUA_CASES = [
    (CLDT, ""), (ss7.sua(CALLED, CALLING, PSI, more=param(0x101, 15) + param(0x113, 3) + param(0x13, 1)), ""),
    (xua(2, 1, affected("2.2.3"), param(0x8003, 6), param(0x112, 1)), ""), (CLDT[:3] + b"\3" + CLDT[4:], XUA),
    (xua(1, 1, DATA), XUA),
    (ss7.sua(CALLED, CALLING, PSI, more=param(0x104, 1)), XUA), (xua(7, 1, param(6, 1), param(0x10B, PSI)), XUA),
    (xua(9, 1, param(0x10E, b"")), XUA), (xua(8, 5, param(6, 1), param(0x104, 1), param(0x105, 1)), "sccp-connection"),
]
MTP3 = ss7.mtp3(GOOD.user_part, *GOOD.point_codes)
M2PA_CASES = [
    (m2pa(1, b""), ""), (m2pa(1, b"\xc0" + MTP3), ""), (m2pa(2, b"\0\0\0\2" + bytes(40)), ""),
    (m2pa(3, b""), XUA), (m2pa(1, b"", b"\1\0\x0c"), XUA), (m2pa(2, b"\0\0\0\x0a"), XUA),
    (m2pa(1, b"", b"\2\0\x0b"), "malformed"), (m2pa(2, b""), "malformed"),
    (m2pa(1, b"\0" + MTP3)[:-9], "malformed"), (b"\1\0\x0b\1", "malformed"),
]


@pytest.mark.parametrize("ppid, own", [(M3UA, M3UA_CASES), (SUA, SUA_CASES)], ids=["m3ua", "sua"])
def test_syntax(scan, ppid, own):
    check(scan, [(m, "") for m in ORDINARY.values()] + [(m, XUA) for m in IRREGULAR]
          + [(m, "malformed") for m in BROKEN] + own, ppid=ppid)
    rows = tshark(packets([*ORDINARY.values(), *(m for m, found in own if not found)], ppid), "_ws.col.Info",
                  "_ws.malformed")
    names = " ".join(info[0].split()[0] for info, _ in rows[:len(ORDINARY)])
    for suas, m3uas in (("ASP_", "ASP"), ("DOWN", "DN"), ("INACTIVE", "IA"), ("ACTIVE", "AC")):
        names = names.replace(suas, m3uas)
    assert names.split() == list(ORDINARY)
    assert not any(broken for _, broken in rows)


def test_m2pa(scan):
    check(scan, M2PA_CASES, ppid=M2PA)
    assert tshark(packets([m for m, _ in M2PA_CASES[:3]], M2PA), "m2pa.type", "m2pa.status", "mtp3.opc") == [
        [["1"], [], []], [["1"], [], ["4114"]], [["2"], ["2"], []]]


def test_an_irregular_message_is_still_screened(scan):
    bad = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(lab.sub("GB")))
    check(scan, [(xua(1, 1, param(0x210, bad.protocol_data), INFO), "map-cat2a map-cat2b")],
          "rule xua-message action pass")


def test_key_registration_can_be_allowed(scan):
    check(scan, [(xua(9, 1, KEY), ""), (xua(9, 3, param(6, 1)), "")], "interconnect ipx;  allow key-registration")


@pytest.mark.parametrize("steps", [
    "DATA UP DATA! >UPACK DATA! AC DATA IA DATA! AC DATA DN DATA!",
    "UP AC:1 DATA:1 DATA DATA:2! AC:2 DATA:2 IA:1 DATA:1! DATA:2 IA:2 DATA!",
    "IA:1 DATA:1! DATA:2 DATA AC:1 DATA:1",
    "UP >ACACK DATA", "UP >AC ACACK DATA", "UP >UP >AC:2 ACACK:2 AC:1 IA DATA:2 DN DATA:2!",
    "UP +DATA! +AC DATA", "UP *DATA DATA!", "DN DATA! INIT DATA", "DN >INIT DATA", ">UP >DN DATA",
    "UP " + " ".join(f"AC:{n}" for n in range(1, 19)) + " DATA:1 DATA:17 DATA:18",
], ids=lambda steps: steps[:50])
def test_data_from_an_asp_that_is_not_active(scan, steps):
    """> is from our side, + over the ASP's second path, * on another association, and :N a routing context."""
    kinds = {"UP": (3, 1), "DN": (3, 2), "UPACK": (3, 4), "AC": (4, 1), "IA": (4, 2), "ACACK": (4, 3), "DATA": (1, 1)}
    ways = {">": (STP, PARTNER, 2), "+": ("198.51.100.129", "192.0.2.129", 1), "*": (PARTNER, STP, 3)}
    frames = []
    for step in steps.split():
        source, target, tag = ways.get(step[0], (PARTNER, STP, 1))
        name, _, context = step.strip(">+*!").partition(":")
        content = b"\1\0\0\x14" + bytes(16) if name == "INIT" else chunk(xua(
            *kinds[name], param(6, int(context)) if context else b"",
            param(0x210, lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(lab.sub("FR"))).protocol_data) * (name == "DATA")))
        frames.append(ethernet(ip(sctp(content, tag=0 if name == "INIT" else tag), source, target)))
    assert rules(scan, capture(frames), len(frames)) == [XUA * step.endswith("!") for step in steps.split()]


def test_point_codes_bound_to_a_link(scan):
    extra = ("interconnect ipx;  asp second;  point-code 2.2.2 asp ipx;  point-code 2.2.2 remote-ip 198.51.100.0/25;"
             "  point-code 4.4.0/11 asp second")
    sent = [("2.2.2", PARTNER), ("2.2.2", "198.51.100.200"), ("2.2.3", "198.51.100.200"), ("4.4.1", PARTNER)]
    frames = [ethernet(ip(sctp(chunk(data(GOOD.user_part, opc=opc))), source)) for opc, source in sent]
    assert rules(scan, capture(frames, waits=[3] * 4), 4, extra) == ["", "mtp-opc", "", ""]
    events = library(scan.file("bound.cfg", LAB + lines(extra)), [
        ("m3ua", asp, data(GOOD.user_part, opc=opc))
        for opc in ("2.2.2", "4.4.1", "2.2.3") for asp in ("ipx", "second")])
    assert [event.get("rule") for event, _ in events] == [None, "mtp-opc", "mtp-opc", None, None, None]


@pytest.mark.parametrize("extra, reached", [
    ("", "1.1.2 1.1.3"), ("allow transit", "1.1.2 1.1.3 3.3.3 5.5.5"),
    ("allow destination 3.3.0/11", "1.1.2 1.1.3 3.3.3"),
    ("allow transit;  allow destination 3.3.3", "1.1.2 1.1.3 3.3.3"),
    ("allow transit;  deny destination 5.0.0/3;  deny destination 1.1.3", "1.1.2 3.3.3"),
    ("deny destination 1.1.0/11;  allow destination 1.1.2", "1.1.2"),
    ("allow destination 3.3.3;  deny destination 3.3.3", "1.1.2 1.1.3"),
    ("deny destination 5.5.5; home;  no point-code 1.1.0/11", "1.1.2 1.1.3 3.3.3 5.5.5"),
])
def test_destinations(scan, extra, reached):
    check(scan, [(data(GOOD.user_part, dpc=dpc), "" if dpc in reached else "mtp-dpc")
                 for dpc in ("1.1.2", "1.1.3", "3.3.3", "5.5.5")], "interconnect ipx;  " + (extra or "asp ipx"))


def test_bits_above_the_format_disguise_no_point_code(scan):
    check(scan, [(data(GOOD.user_part, dpc="9.1.3"), "mtp-dpc"), (ssnm(1, "9.1.2"), MANAGEMENT)],
          "interconnect ipx;  no point-code 2.2.0/11;  allow transit;  deny destination 1.1.3")


@pytest.mark.parametrize("extra, allowed", [
    ("asp ipx", {0, 1, 2, 3}), ("allow service-indicator isup;  allow service-indicator 13", {0, 1, 2, 3, 5, 13}),
    ("allow service-indicator 5;  deny service-indicator isup;  deny service-indicator 3;  deny service-indicator 0",
     {1, 2}),
])
def test_service_indicators(scan, extra, allowed):
    parts = {0: b"\x17", 1: b"\x11\x10a", 2: b"\x11\x10a", 3: GOOD.user_part}
    cases = [(data(parts.get(si, message("RLC")), si), "" if si in allowed else "mtp-service") for si in range(16)]
    check(scan, cases + [(xua(3, 3), "")], "interconnect ipx;  " + extra)


def test_sccp_types(scan):
    extra = "interconnect ipx;  deny sccp-type udt;  deny sccp-type ludt;  deny sccp-type rlc"
    messages = [data(lab.send(FR_HLR, GB_VLR, PSI, kind=kind).user_part) for kind in ("udt", "xudt", "ludt")]
    check(scan, list(zip(messages, ["mtp-service", "", "mtp-service"])), extra)
    check(scan, [(CLDT, "mtp-service"), (SUA_CASES[-1][0], "sccp-connection mtp-service"), (xua(3, 3), "")], extra, SUA)
    assert tshark(packets(messages), "sccp.message_type") == [[["0x09"]], [["0x11"]], [["0x13"]]]


ROUTES = {"TFC": 0x23, "TFP": 0x14, "TFR": 0x34, "TFA": 0x54, "UPU": 0x1A, "RST": 0x15, "RSR": 0x25}
LINKS = {"COO": b"\x11\1", "COA": b"\x21\1", "XCO": b"\x31\1\0\0", "XCA": b"\x41\1\0\0", "CBD": b"\x51\1",
         "CBA": b"\x61\1", "ECO": b"\x12", "ECA": b"\x22", "RCT": b"\x13", "LIN": b"\x16", "LUN": b"\x26",
         "LIA": b"\x36", "LUA": b"\x46", "LID": b"\x56", "LFU": b"\x66", "LLT": b"\x76", "LRT": b"\x86", "TRA": b"\x17",
         "DLC": b"\x18\1\0", "CSS": b"\x28", "CNS": b"\x38", "CNP": b"\x48"}


def about(point_code):
    return {**{name: route(heading, point_code) for name, heading in ROUTES.items()},
            **{name: ssnm(i, point_code) for i, name in enumerate("DUNA DAVA DAUD SCON DUPU DRST".split(), 1)},
            **{name: data(scmg(i, point_code)) for i, name in enumerate("SSA SSP SST SOR SOG SSC".split(), 1)}}


@pytest.mark.parametrize("point_code, extra, allowed", [
    ("2.2.3", "", "*"), ("1.1.2", "", "RST RSR DAUD SST"), ("3.3.3", "", ""),
    ("3.3.3", "no point-code 2.2.0/11", "*"), ("1.1.2", "no point-code 2.2.0/11", "RST RSR DAUD SST"),
    ("1.1.2", "point-code 0.0.0/0", "RST RSR DAUD SST"), ("3.3.3", "allow destination 3.3.3", "RST RSR DAUD SST"),
    ("3.3.3", "allow management tfp 3.3.0/11;  allow management ssp 3.3.4", "TFP"),
    ("1.1.2", "allow management all 1.1.2", "*"),
    ("2.2.3", "deny management all;  allow management dava 2.2.3", "DAVA"),
    ("1.1.2", "deny management daud;  deny management rst", "RSR SST"),
])
def test_management_about_a_point_code(scan, point_code, extra, allowed):
    check(scan, [(m, "" if allowed == "*" or name in allowed.split() else MANAGEMENT)
                 for name, m in about(point_code).items()], "interconnect ipx;  " + (extra or "asp ipx"))


def test_each_type_has_tsharks_name_and_its_own_denial(scan):
    messages = {**about("2.2.3"), **{name: data(part, 0) for name, part in LINKS.items()},
                "SLTM": data(b"\x11\x20ab", 1), "SLTA": data(b"\x21\x20ab", 1)}
    content = packets(messages.values())
    rows = tshark(content, "_ws.col.Info", "_ws.malformed", "mtp3mg.apc", "m3ua.affected_point_code_pc", "sccpmg.pc")
    for name, (info, broken, *point_codes) in zip(messages, rows, strict=True):
        assert (info[0].split()[0], broken) == (name, [])
        assert sum(point_codes, []) == [str(pc("2.2.3"))] * (name in about("2.2.3")), name
    for denied in (list(messages)[::2], list(messages)[1::2]):
        done = scan.run(content, extra="interconnect ipx" + "".join(f";  deny management {n.lower()}" for n in denied))
        assert [(r["message"], r["rules"]) for r in done.records if r["rules"]] == [(n, [MANAGEMENT]) for n in denied]


def test_masks_lists_and_odd_management(scan):
    check(scan, [
        (ssnm(1, "2.2.5", wild=3), ""), (ssnm(1, "2.2.5", wild=4), MANAGEMENT), (ssnm(1, "4.4.0", wild=4), ""),
        (ssnm(1, "4.4.0", wild=5), MANAGEMENT), (ssnm(1, "2.2.1", "2.2.2"), ""),
        (ssnm(3, "0.0.0", wild=14), MANAGEMENT),
        (ssnm(1, "2.2.1", "1.1.2"), MANAGEMENT), (data(b"\x99", 0), MANAGEMENT), (route(0x24, "2.2.0"), MANAGEMENT),
        (data(b"\x31", 1), MANAGEMENT), (data(b"", 0), "malformed"), (data(b"\x14\1", 0), "malformed"),
        (data(b"\x11\x30ab", 1), "malformed"), (data(scmg(2, "1.1.2", kind="udts")), ""),
    ], "interconnect ipx;  point-code 4.4.0/11;  point-code 4.5.0/12;  point-code 4.5.4/12")
    check(scan, [(ssnm(2, "0.0.0", wild=24), MANAGEMENT), (ssnm(1, "1.0.0", wild=4), MANAGEMENT),
                 (ssnm(1, "2.0.0", wild=12), ""), (ssnm(3, "0.0.0", wild=24), "")],
          "interconnect ipx;  no point-code 2.2.0/11")
    own = ss7.sua_address(GB_VLR.digits, 1)
    check(scan, [(ssnm(1, "1.1.2"), MANAGEMENT), (ss7.sua(own, own, scmg(2, "1.1.2")[-5:]), MANAGEMENT),
                 (ss7.sua(own, own, scmg(3, "1.1.2")[-5:]), "")], ppid=SUA)


@pytest.mark.parametrize("ppid", [M3UA, SUA], ids=["m3ua", "sua"])
def test_a_peer_may_say_that_it_is_cut_off(scan, ppid):
    cut_off = [ssnm(1, point_code, wild=wild) for point_code in ("0.0.0", "1.1.2") for wild in (14, 15, 24, 25, 255)]
    check(scan, [(m, "") for m in cut_off] + [
        (ssnm(1, "0.0.0", wild=13), MANAGEMENT), (ssnm(2, "0.0.0", wild=14), MANAGEMENT),
        (ssnm(2, "0.0.0", wild=255), MANAGEMENT), (ssnm(4, "0.0.0", wild=14), MANAGEMENT),
        (ssnm(6, "0.0.0", wild=14), MANAGEMENT),
        (xua(2, 1, param(0x12, struct.pack(">II", 14 << 24, pc("1.1.2")))), MANAGEMENT),
        # A receiver would take this for news of one subsystem of ours.
        (xua(2, 1, affected("1.1.2", wild=14), param(0x8003, 6)), f"{XUA} " * (ppid == M3UA) + MANAGEMENT),
    ], ppid=ppid)


@pytest.mark.parametrize("extra, wild, found", [
    ("deny management duna", 14, MANAGEMENT), ("deny management all;  allow management duna 2.2.2", 14, ""),
    ("deny management all;  allow management dava 2.2.2", 14, MANAGEMENT),
    ("variant ansi", 16, MANAGEMENT), ("variant ansi", 24, ""),
])
def test_who_may_be_cut_off(scan, extra, wild, found):
    check(scan, [(ssnm(1, "0.0.0", wild=wild), found)], "interconnect ipx;  " + extra)


def test_the_refused_part_of_a_list_is_named(scan):
    done = scan.run(packets([ssnm(1, "2.2.1", "1.1.2", "2.2.2", "3.3.3"), ssnm(2, *(f"4.4.{i}" for i in range(8)))]))
    assert [r["reason"] for r in done.records] == [
        "DUNA about 1.1.2, 3.3.3 is not allowed from interconnect ipx (2 of the 4 in its list)",
        "DAVA about 4.4.0, 4.4.1, 4.4.2 is not allowed from interconnect ipx (8 of the 8 in its list)"]


def test_ansi_management(scan):
    config = "screening\n variant ansi\n home\n  point-code 1.1.0/16\n interconnect x\n  point-code 2.2.0/16\n" \
             "  point-code 2.3.1\n"

    def ansi(si, part):
        return bytes([0x80 | si, 1, 1, 1, 2, 2, 2, 0]) + part

    def subsystem(kind, *point_code):
        return ansi(3, ss7.unitdata(b"\xc1\x01", b"\xc1\x01", bytes([kind, 6, *point_code, 0])))

    cases = [(ansi(0, b"\x14\5\2\2"), "TFP", ""), (ansi(0, b"\x14\5\1\1"), "TFP", MANAGEMENT),
             (ansi(0, b"\x24\0\2\2"), "TCP", ""), (ansi(0, b"\x24\1\3\2"), "TCP", MANAGEMENT),
             (ansi(0, b"\x35\0\1\1"), "RCP", ""), (ansi(2, b"\x11\x20ab"), "SLTM", ""),
             (subsystem(2, 5, 2, 2), "SSP", ""), (subsystem(253, 5, 1, 1), "SBR", MANAGEMENT),
             (subsystem(255, 5, 1, 1), "SRT", "")]
    content = capture([m for m, _, _ in cases], 141)
    assert rules(scan, content, len(cases), config=config) == [found for _, _, found in cases]
    assert [row[0][0].split()[0] for row in tshark(content, "_ws.col.Info", options=["-omtp3.standard:ANSI"])] == [
        name for _, name, _ in cases]


def test_home_is_not_held_to_an_agreement(scan):
    messages = [lab.Msg(part, "core", "direct", si=si) for part, si in ((b"\x14\1\1", 0), (b"x", 9))]
    assert scan.rules(messages) == ["", ""]


def test_the_example_does_what_the_manual_says(scan):
    config = (ROOT / "doc/examples/gateway-screening.cfg").read_text()
    assert config[config.index("\n interconnect"):config.index("\n operator")] in (ROOT / "doc/gateway.md").read_text()
    cases = [(data(GOOD.user_part), ""), (data(GOOD.user_part, opc="2.3.1"), "mtp-opc"),
             (data(GOOD.user_part, dpc="1.1.4"), "mtp-dpc"), (data(message("IAM"), 5, dpc="1.1.3"), ""),
             (data(message("USR"), 5, dpc="1.1.3"), "isup-content"), (data(b"x", 4), "mtp-service"),
             (route(0x14, "2.2.3"), ""), (route(0x14, "4.4.1"), ""), (route(0x14, "1.1.2"), MANAGEMENT),
             (data(lab.begin("DE hlr", GB_VLR, (28, 3), lab.psi(lab.sub("DE"))).user_part), "gt-not-partner map-cat2b"),
             (data(lab.send(FR_HLR, "DE vlr", PSI).user_part), "sccp-address")]
    content = pcap.capture(ethernet(ip(sctp(chunk(m)))) for m, _ in cases)
    assert rules(scan, content, len(cases), config=config) == [found for _, found in cases]
