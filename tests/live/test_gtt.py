# SPDX-License-Identifier: GPL-2.0-or-later
"""Global title translation through the real daemon: Q.713 and Q.714."""
import itertools
import os
import re
import struct
import time

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, PSI
from lib.gtt import OWN, Got, Stp
from lib.live import PATIENCE, wait_until
from lib.tools import tshark

FROM = FR_HLR.address
TABLES = """ translator e164 tt 0 np 1 nai 4
  gta 44 pc 1.1.2
  gta 447 pc 1.1.3
  gta 4470 pc 1.1.4
  gta 44B pc 2.2.3
  gta 44abcdef pc 3.3.3
  gta 123456789012345 pc 1.1.4
  gta 5 pc 1.1.3 ssn 8 route-on ssn
  gta 6 pc 1.1.3 route-on ssn
  gta 7 pc 1.1.3 ssn 8
  gta 8 pc 4.4.4
 translator e212 tt 0 np 6 nai 4
  gta 44 pc 1.1.3
 translator e214 tt 0 np 7 nai 4
  gta 44 pc 1.1.4
  gta default pc 2.2.3
 translator national tt 0 np 1 nai 3
  gta 44 pc 2.2.3
 translator typed tt 254 np 1 nai 4
  gta 44 pc 3.3.3
 translator three tt 0 np 1
  gta 44 pc 1.1.3
  gta 5 pc 1.1.3 ssn 8 route-on ssn
 translator two tt 9
  gta 44 pc 1.1.4
 translator one nai 4
  gta 44 pc 2.2.3
"""


def to(digits, kind="udt", klass=0x80, hops=15, options=b"", **form):
    return ss7.unitdata(ss7.address(digits, 7, **form), FROM, PSI, kind, options, klass, hops)


def without_ssn(digits):
    return b"\x10" + ss7.address(digits, 0)[2:]


def cause(stp, message, source="ipx"):
    (got,) = stp.send(source, message)
    assert got[:3] == (source, stp.pc("1.1.1"), stp.pc(source)) and got.sccp[0] == message[0] + 1
    return got.sccp[1]


def dissected(arrivals, *fields, options=()):
    frames = [lab.Msg(b"", m3ua=ss7.m3ua(ss7.protocol_data(got.sccp, got.opc, got.dpc))) for got in arrivals]
    rows = tshark(pcap.of_messages(frames), *fields, "_ws.malformed", options=options)
    return [" ".join(itertools.chain(*row)) for row in rows]


def laid_out(kind, order, called, calling, hops):
    """With its parts in that order, a spare octet after each, and an option that nobody knows."""
    code, width, n = {"udt": (9, 1, 3), "xudt": (17, 1, 4), "ludt": (19, 2, 4)}[kind]
    parts = [bytes([len(called)]) + called, bytes([len(calling)]) + calling, len(PSI).to_bytes(width, "little") + PSI,
             b"\x12\1\xfb\xf5\2ab\0"]
    pointers, body = [b""] * n, b""
    for i in order:
        pointers[i] = ((n - i - 1) * width + 1 + len(body)).to_bytes(width, "little")
        body += parts[i] + b"\xee"
    return bytes([code, 0x81] + [hops] * (n - 3)) + b"".join(pointers) + body


def test_selectors_and_prefixes(net):
    stp = Stp(net, TABLES)
    for digits, form, node in [
            ("44", {}, "core"), ("441", {}, "core"), ("447", {}, "a"), ("4471", {}, "a"), ("4470", {}, "b"),
            ("447", {"filler": "f"}, "a"), ("44b1", {}, "ipx2"), ("44abcde", {"filler": "f"}, "core"),
            ("44abcdef0", {}, "direct"), ("123456789012345", {}, "b"), ("1234567890123456", {}, "b"),
            ("123456789012345" * 2, {}, "b"), ("441", {"plan": 6}, "a"), ("441", {"plan": 7}, "b"),
            ("9", {"plan": 7}, "ipx2"), ("441", {"nature": 3}, "ipx2"), ("441", {"tt": 254}, "direct"),
            ("441", {"form": 3}, "a"), ("441", {"form": 2, "tt": 9}, "b"), ("441", {"form": 1}, "ipx2")]:
        for kind in ("udt", "udts"):
            message = to(digits, kind, **form)
            assert stp.send("ipx", message, sls=13) == [Got(node, OWN, stp.pc(node), 13, message)], (digits, form)
    assert stp.counters() == {"translated": 40}
    assert stp.send("ipx", to("447"), dpc=stp.pc("b")) == [Got("b", stp.pc("ipx"), stp.pc("b"), 1, to("447"))]

    assert stp.vty("test gtt +44B7 tt 0 np 1 nai 4") == (
        "translator e164 tt 0 np 1 nai 4: 44B -> pc 2.2.3 route-on gt: available via ipx2\n")
    assert stp.vty("test gtt 1 tt 3 np 1 nai 4") == "tt 3 np 1 nai 4: no translation\n"
    assert "digits are 0 to 9" in stp.vty("test gtt 44x")
    said = stp.vty("test gtt 8" + "0" * 20).splitlines()
    assert len(said) == 8 and said[0].endswith("8 -> pc 4.4.4 route-on gt: no route")
    assert said[1].endswith("no translation") and "default -> pc 2.2.3" in said[2]
    assert "translated to 4.4.4, which has no route" in stp.vty("show screening alarms")
    assert stp.routing("route 4.4.4 via b") == "" and "No alarms" in stp.vty("show screening alarms")
    shown = stp.vty("show routing gtt")
    assert "nai 4: 10 entries\n" in shown and "  5 -> pc 1.1.3 ssn 8 route-on ssn: available via a\n" in shown


def test_only_what_must_change_changes(net):
    stp = Stp(net, TABLES)
    with_pc = ss7.point_address(stp.pc("ipx"), 6)
    title = ss7.address("5", 0)[2:]
    for kind, n in ("udt", 3), ("xudt", 4), ("ludt", 4):
        orders = list(itertools.permutations(range(n)))
        got = stp.send("ipx", *(laid_out(kind, order, without_ssn("5"), b"\x42\6", 9) for order in orders))
        assert [g.sccp for g in got] == [laid_out(kind, order, b"\x52\x08" + title, with_pc, 8) for order in orders]
    seen = []
    for called, calling, new_called, new_calling in [
            (ss7.address("5", 7), FROM, ss7.address("5", 8, on_ssn=True), FROM),
            (ss7.address("6", 7), b"\x43\1\0\6", ss7.address("6", 7, on_ssn=True), b"\x43\1\0\6"),
            (without_ssn("7"), b"\x42\6", ss7.address("7", 8), with_pc),
            (struct.pack("<BH", 0x91, OWN) + title, FROM, struct.pack("<BHB", 0xd3, stp.pc("a"), 8) + title, FROM)]:
        for kind in ("udt", "xudt", "ludt", "xudts"):
            seen += stp.send("ipx", ss7.unitdata(called, calling, PSI, kind, hops=2))
            assert seen[-1].sccp == ss7.unitdata(new_called, new_calling, PSI, kind, hops=1)
    assert dissected(seen[:12], "sccp.called.ri", "sccp.called.ssn", "sccp.called.digits", "sccp.calling.pc") == [
        row for row in ("0x01 8 5", "0x01 7 6 1", "0x00 8 7 4114") for _ in range(4)]


def test_each_cause(net):
    stp = Stp(net, TABLES)
    unknown_scheme = ss7.address("44", 7)[:3] + b"\x13\4\x44"
    full = ss7.unitdata(without_ssn("5"), FROM, bytes(235), "xudt", ss7.segmentation(True, 1))
    assert full[6] == 255
    failing = [(to("44", tt=1), 0), (to("44", form=2), 0), (ss7.unitdata(b"\2\6", FROM, PSI), 0),
               (ss7.unitdata(unknown_scheme, FROM, PSI), 0), (to("4"), 1), (to("12345678901234", "xudt"), 1),
               (to("", "ludt"), 1), (ss7.unitdata(without_ssn("6"), FROM, PSI), 1), (to("44", on_ssn=True), 4),
               (to("8"), 5), (full, 9), (to("44", "xudt", hops=1), 12), (to("44", "ludt", hops=0), 12)]
    assert [cause(stp, message) for message, _ in failing] == [due for _, due in failing]
    assert stp.send("ipx", *(message[:1] + b"\1" + message[2:] for message, _ in failing)) == []
    assert stp.send("ipx", to("4", "udts"), to("44", "xudts", hops=1), b"\x09\x80\3",
                    to("4", "xudt", options=ss7.segmentation(False, 0))) == []
    assert stp.counters() == {"no_translation": 23, "unreachable": 2, "hops": 5, "returned": 13}

    first = ss7.segmentation(True, 2, 77)
    got = stp.send("ipx", to("4"), to("4", "xudt", hops=3, options=first), to("4", "ludt"))
    assert [g.sccp for g in got] == [ss7.unitdata(FROM, ss7.address("4", 7), PSI, kind, options) for kind, options in (
        ("udts", b""), ("xudts", first), ("ludts", b""))]
    got += stp.send("ipx", b"\1\7\0\0\2\2\0\6" + ss7.address("44", 7))
    assert dissected(got, "sccp.message_type", "sccp.return_cause", "sccp.refusal_cause") == [
        "0x0a 0x01", "0x12 0x01", "0x14 0x01", "0x03 0x04"]

    # The next node sends it straight back, whether a prefix or the default has sent it there.
    for node, message in ("core", to("441")), ("ipx2", to("9", plan=7)):
        assert [g.sccp[0] for g in stp.send(node, *[message] * 16)] == [9] * 15 + [10]

    # A message waits for a pending AS, and is returned if that is in vain.
    stp.peers.pop("b").close()
    wait_until(lambda: "pending" in stp.vty("test gtt 4470"), "the loss")
    assert stp.send("ipx", to("4470")) == [] and stp.peers["ipx"].receive()[12:14] == b"\x0a\5"


@pytest.mark.parametrize("screening", ["", "screening\n variant ansi\n mode monitor\n"], ids=["alone", "screened"])
def test_ansi(net, screening):
    stp = Stp(net, TABLES + screening, ansi=True)
    calling, title = b"\x89\6\x09\x21\x43", b"\0\x11\5"
    for called, node, new in [(b"\x85\7\0\x11\x44\1", "a", None), (b"\x89\7\x09\x44\1", "b", None),
                              (ss7.address("441", 7), "core", None), (b"\x84" + title, "a", b"\xc5\x08" + title),
                              (b"\x86\1\1\1" + title, "a", b"\xc7\x08\3\1\1" + title)]:
        assert stp.send("ipx", ss7.unitdata(called, calling, PSI), sls=200) == [
            Got(node, 0x010101, stp.pc(node), 200, ss7.unitdata(new or called, calling, PSI))]
    message = ss7.unitdata(b"\x84" + title, b"\xc1\6", PSI)
    got = stp.send("ipx", message)
    assert got[0].sccp == ss7.unitdata(b"\xc5\x08" + title, b"\xc3\6\2\2\2", PSI)
    stp.routing("audit-interval 1")
    stp.send("a", ss7.unitdata(b"\xc1\1", b"\xc1\1", b"\2\x08\3\1\1\0", klass=0))
    test = stp.peers["a"].receive()[12:]
    assert test == ss7.unitdata(b"\xc1\1", b"\xc1\1", b"\3\x08\3\1\1\0", klass=0) and cause(stp, message) == 3
    rows = dissected([got[0], got[0]._replace(sccp=test)], "sccp.called.ssn", "sccp.calling.member",
                     "sccpmg.message_type", options=("-o", "mtp3.standard:ANSI"))
    assert rows == ["8 2", "1 0x03"]


GROUPS = """ translator e164 tt 0 np 1 nai 4
  gta 447700900 group shared
  gta 447700901 group by-cost
  gta default pc 2.2.2
 gtt-group shared share
  member pc 1.1.3 ssn 8 route-on ssn
  member pc 1.1.4 ssn 8 route-on ssn
 gtt-group by-cost cost
  member pc 1.1.2 cost 9
  member pc 1.1.3 route-on ssn cost 1
  member pc 1.1.4 route-on ssn
"""
SHARED, BY_COST = lab.node("GB smsc"), lab.Node("447700901005", 8)


def management(kind, pc, ssn):
    return ss7.unitdata(b"\x42\1", b"\x42\1", struct.pack("<BBHB", kind, ssn, pc, 0), klass=0)


def tcap(source, target, data, klass=0x80):
    return lab.send(source, target, data, klass=klass).user_part


def test_groups_skip_what_is_unreachable_or_prohibited(net):
    stp = Stp(net, GROUPS)

    def shares(target):
        return [stp.reaches("ipx", tcap(FR_HLR, target, PSI, 0x81), sls=sls) for sls in range(4)]

    assert sorted(shares(SHARED)) == ["a", "a", "b", "b"] and shares(BY_COST) == ["a"] * 4
    stp.send("a", management(2, stp.pc("a"), 8))
    assert shares(SHARED) == shares(BY_COST) == ["b"] * 4 and shares(BY_COST.but(ssn=6)) == ["a"] * 4
    assert "Prohibited: pc 1.1.3 ssn 8\n" in stp.vty("show routing gtt")
    stp.reachable("b", False)
    assert shares(BY_COST) == ["core"] * 4 and cause(stp, tcap(FR_HLR, SHARED, PSI)) == 3
    assert re.findall(r"ssn: (\w+)", stp.vty("test gtt 447700900")) == ["prohibited", "unreachable"]
    stp.send("a", management(1, stp.pc("a"), 8))
    assert shares(SHARED) == shares(BY_COST) == ["a"] * 4
    stp.report("a", 5, ss7.param(0x204, 0x20003))
    assert shares(BY_COST) == ["core"] * 4 and cause(stp, tcap(FR_HLR, SHARED, PSI)) == 11
    stp.reachable("b", True)
    stp.send("b", management(2, stp.pc("b"), 8))

    stp.routing("audit-interval 1")
    tests = [Got(name, OWN, stp.pc(name), 0, stp.peers[name].receive()[12:]) for name in "ab"]
    assert [t.sccp for t in tests] == [management(3, stp.pc("a"), 1), management(3, stp.pc("b"), 8)]
    wait_until(lambda: "1.1.3 ssn 1" not in stp.vty("show routing gtt"), "a test that draws no DUPU")
    stp.routing("no audit-interval")
    stp.collect()
    assert shares(SHARED) == ["a"] * 4
    tests += stp.send("ipx", management(3, OWN, 1), management(3, OWN, 6))
    assert dissected(tests, "sccpmg.message_type", "sccpmg.pc", "sccpmg.ssn") == [
        "0x03 2059 1", "0x03 2060 8", "0x01 2057 1"]


def test_a_dialogue_stays_with_its_member(net):
    stp = Stp(net, GROUPS)
    sls = itertools.count()

    def inbound(data, source=FR_HLR, target=SHARED, klass=0x80):
        return stp.reaches("ipx", tcap(source, target, data, klass), sls=next(sls) % 16)

    def outbound(member, data, source=SHARED, target=FR_HLR):
        assert stp.reaches(member, tcap(source, target, data)) == "ipx"

    # The partner opens them. Half are answered from the member's own title.
    members = {n: inbound(ss7.begin(n, b""), klass=0x80 | n % 2) for n in range(1, 21)}
    assert set(members.values()) == {"a", "b"}
    for n, member in members.items():
        own = SHARED if n <= 10 else lab.node("GB smsc", 50 + (member == "a"))
        outbound(member, ss7.continue_(100 + n, n, b""), own)
        later = [ss7.continue_(n, 100 + n, b"")] * (n % 3) + [ss7.end(100 + n, b"")]
        assert [inbound(data, target=own) for data in later] == [member] * len(later)
    assert "member: 0 of" in stp.vty("show routing gtt")

    # A member opens them. The answer comes from another address, or the BEGIN comes back.
    for n, member in enumerate("aabb" * 2, 200):
        outbound(member, ss7.begin(n, b""), target=lab.node("FR hlr", 123))
        returned = lab.send(FR_HLR, SHARED, ss7.begin(n, b""), kind="udts").user_part
        assert stp.reaches("ipx", returned, sls=n % 16) == member
        assert [inbound(ss7.continue_(n + 50, n, b"")), inbound(ss7.abort(n))] == [member] * 2

    # Both use one id at a time: with one partner's node, and with two partners that answer from other addresses.
    for n in range(300, 304):
        theirs = {inbound(ss7.begin(100 * n + i, b"")): 100 * n + i for i in range(12)}
        for member in "ab":
            outbound(member, ss7.continue_(n, theirs[member], b""))
        assert [inbound(ss7.continue_(theirs[member], n, b"")) for member in "abab"] == list("abab")
    for n, order in enumerate(["ab", "ba"] * 2, 400):
        outbound("a", ss7.begin(n, b""), target=lab.node("FR hlr", 123))
        outbound("b", ss7.begin(n, b""), target=lab.node("DE hlr", 123))
        assert [inbound(ss7.end(n, b""), {"a": "FR hlr", "b": "DE hlr"}[member]) for member in order] == list(order)
    # One that was never answered does not catch the answer to another member's.
    for n, (old, new) in enumerate(["ab", "ba"] * 2, 500):
        outbound(old, ss7.begin(n, b""))
        outbound(new, ss7.begin(n, b""))
        assert inbound(ss7.end(n, b"")) == new

    # The cheaper member comes back, and gets only what is new.
    stp.reachable("a", False)
    assert inbound(ss7.begin(600, b""), target=BY_COST) == "b"
    outbound("b", ss7.continue_(601, 600, b""), BY_COST)
    first, *rest = [m.user_part for m in lab.send_segments(FR_HLR, BY_COST, PSI, 3)]
    assert stp.reaches("ipx", first) == "b"
    stp.reachable("a", True)
    assert stp.reaches("ipx", *rest) == "b b"
    assert [inbound(data, target=BY_COST) for data in (
        ss7.begin(602, b""), ss7.continue_(600, 601, b""), ss7.end(601, b""))] == ["a", "b", "b"]


@pytest.mark.parametrize("screening", ["", "screening\n mode monitor\n"], ids=["alone", "screened"])
def test_segments_stay_together(net, screening):
    stp = Stp(net, GROUPS + screening)
    series = [ss7.segments(SHARED.address, FROM, ss7.begin(n, PSI[8:]), 3, n, "xudt" if n % 2 else "ludt")
              for n in range(8)]
    members = [set() for _ in series]
    for i, n in itertools.product(range(3), range(8)):
        members[n] |= {got.at for got in stp.send("ipx", series[n][i], sls=n + i)}
    assert {"".join(m) for m in members} == {"a", "b"} and stp.counters() == {"translated": 24}


def test_an_instance_that_also_has_sua(net):
    stp = Stp(net, TABLES, more=" listen sua 14001\n  local-ip 127.0.0.1\n")
    assert stp.reaches("ipx", to("441"), to("441", "udts"), to("441", form=2, tt=9),
                       to("447", "xudt", options=ss7.segmentation(True, 1))) == "core core a b"
    stp.send("a", management(2, stp.pc("a"), 8))
    assert [cause(stp, to(digits)) for digits in "45"] == [1, 3]


def test_changes_at_the_vty_and_by_reload(net):
    stp = Stp(net, TABLES + GROUPS[GROUPS.index(" gtt-group"):])
    assert stp.routing("translator e164", "no gta 447", "no gta 44B pc 2.2.3", "gta 4470 group by-cost", "exit",
                       "gtt-group by-cost", "no member pc 1.1.3", "exit", "no translator one",
                       "no gtt-group shared", "translator e212 tt 1 np 6 nai 4") == ""

    def state():
        return [stp.reaches("ipx", message) for message in (
            to("4471"), to("44b"), to("4470"), to("44", form=1), to("44", plan=6), to("44", plan=6, tt=1))]

    due = ["core", "core", "b", "ipx", "ipx", "a"]
    assert state() == due
    assert "no such gtt-group" in stp.routing("translator e164", "no gta 44", "exit", "no gtt-group by-cost")
    assert "not configured" in stp.routing("translator e164", "no gta 99")
    assert "No such translator" in stp.routing("no translator one") and state() == due
    written = stp.vty("show running-config")
    stp.vty("write", "configure terminal", "no routing", "end")
    assert cause(stp, to("4471")) == 0 and "Nothing is translated" in stp.vty("show routing gtt")
    stp.vty("screening reload")
    assert state() == due and stp.vty("show running-config") == written

    saved = stp.daemon.path.read_text()
    stp.daemon.path.write_text(saved + "routing\n translator e164\n  gta 4471 pc 1.1.1\n")
    assert f"stp.cfg:{saved.count(chr(10)) + 3}: " in stp.vty("screening reload") and state() == due


def test_routing_goes_on_while_a_table_loads(net):
    """SIGSCREEN_GTT_ENTRIES=1000000 gives it a real size."""
    stp, n = Stp(net, TABLES), int(os.environ.get("SIGSCREEN_GTT_ENTRIES", 20000))
    with open(stp.daemon.path, "a") as file:
        file.write(" translator e164\n")
        file.writelines(f"  gta 441{i:07} pc 1.1.{3 + i % 2}\n" for i in range(n))
    stp.vty.sock.sendall(b"screening reload\r")
    meanwhile, deadline = 0, time.monotonic() + PATIENCE + n / 2000
    while (node := stp.reaches("ipx", to("4410000001"))) == "core":
        meanwhile += 1
        assert time.monotonic() < deadline
        time.sleep(n / 5e6)
    assert node == "b" and meanwhile > 3 and "%" not in stp.vty.read()
    print(f"{meanwhile} messages were routed while {n} entries loaded")
    assert stp.reaches("ipx", to(f"441{n - 2:07}9"), to(f"441{n:07}")) == "core a"
    assert f"{n + 10} entries" in stp.vty("show routing gtt")
