# SPDX-License-Identifier: GPL-2.0-or-later
"""The same two messages in every wrapping, and what cannot be read."""
import json
import struct
import subprocess

import pytest

from lib import lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME
from lib.pcap import STP, capture, chunk, ethernet, frame, ip, of_messages, sctp, tcp
from lib.tools import ACCEPTANCE, POLICY, run, tshark

DATA = [lab.begin_data((28, 3), lab.psi(subject)) for subject in (GUEST, HOME)]
GOOD, BAD = BOTH = [lab.send(FR_HLR, GB_VLR, data) for data in DATA]
M3UA = [ss7.m3ua(m.protocol_data) for m in BOTH]
MTP3 = [ss7.mtp3(m.user_part, *m.point_codes) for m in BOTH]
PACKETS = [ip(sctp(chunk(m))) for m in M3UA]
IPA = ss7.ipa(b"\0", 0xFE) + b"".join(ss7.ipa(m.user_part) for m in BOTH)
V6 = {"source": "2001:db8::1", "target": "2001:db8::2"}
FIRST, SECOND = [chunk(M3UA[1][a:b], tsn=t, flags=f) for a, b, t, f in ((0, 40, 2**32 - 1, 2), (40, None, 0, 1))]


def over_sctp(*packets, **options):
    return capture(ethernet(ip(sctp(*p) if isinstance(p, list) else sctp(p), **options)) for p in packets)


def over_tcp(stream, *cuts, start=2**32 - 30, ports=(40000, 5000)):
    return capture(ethernet(ip(tcp(stream[a:b], start + a, ports), protocol=6)) for a, b in cuts)


def fragmented(**addresses):
    whole = sctp(*map(chunk, M3UA))
    return capture([ethernet(ip(whole[96:], offset=96, **addresses)), ethernet(ip(whole[:96], more=True, **addresses))])


def m2pa(data):
    return struct.pack(">BBBBIII", 1, 0, 11, 1, 16 + len(data), 1, 1) + data


WRAPPINGS = {
    "ethernet": capture(ethernet(p) + bytes(4) for p in PACKETS),
    "vlan": capture(ethernet(p, 2) for p in PACKETS),
    "cooked": capture((bytes(14) + b"\x08\0" + p for p in PACKETS), 113),
    "cooked v2": capture((b"\x08\0" + bytes(18) + p for p in PACKETS), 276),
    "null": capture((b"\2\0\0\0" + p for p in PACKETS), 0),
    "raw": capture(PACKETS, 101),
    "ipv6": over_sctp(*map(chunk, M3UA), **V6),
    "ipv4 fragments": fragmented(),
    "ipv6 fragments": fragmented(**V6),
    "mtp2": capture([b"\0\0\0"] + [b"\0\0\x3f" + m for m in MTP3], 140),
    "mtp2 with header": capture((bytes(6) + b"\x3f" + m for m in MTP3), 139),
    "mtp3": capture(MTP3, 141),
    "bundled": over_sctp([b"\x03\0\0\x10" + bytes(12), *map(chunk, M3UA)]),
    "fragmented": over_sctp(chunk(M3UA[0], tsn=2**32 - 2), FIRST, SECOND),
    "fragments out of order and repeated": over_sctp(chunk(M3UA[0]), SECOND, SECOND, FIRST, FIRST),
    "retransmitted": over_sctp(*(chunk(M3UA[i], tsn=i) for i in (0, 0, 1, 0, 1))),
    "no ppid": over_sctp(*(chunk(m, 0) for m in M3UA)),
    "link management": over_sctp(chunk(ss7.xua(3, 1)), chunk(ss7.xua(4, 1)), *map(chunk, M3UA)),
    "sua": over_sctp(*(chunk(ss7.sua(ss7.sua_address(GB_VLR.digits, 7), ss7.sua_address(FR_HLR.digits, 6), d), 4)
                       for d in DATA)),
    "m2pa": over_sctp(chunk(m2pa(b""), 5), *(chunk(m2pa(b"\0" + m), 5) for m in MTP3)),
    "m2ua": over_sctp(*(chunk(ss7.xua(6, 1, ss7.param(1, 7), ss7.param(0x300, m)), 2) for m in MTP3)),
    "sccplite": over_tcp(IPA, (0, None)),
    "sccplite in pieces": over_tcp(IPA, (0, 5), (5, 60), (120, None), (5, 60), (40, 130)),
    "m3ua over tcp": over_tcp(b"".join(M3UA), (0, 50), (50, None), ports=(40000, 2905)),
}


@pytest.mark.parametrize("name", WRAPPINGS)
def test_wrapping(scan, name):
    done = scan.run(WRAPPINGS[name])
    assert done.returncode == 0 and (not done.stderr or name == "mtp2")
    assert [(r["imsi"], r["rules"]) for r in done.records] == [(GUEST, []), (HOME, ["map-cat2a", "map-cat2b"])]
    if not any(word in name for word in ("order", "pieces", "over tcp", "retransmitted", "fragmented")):
        assert [i for row in tshark(WRAPPINGS[name], "e212.imsi") for i in row[0]] == [GUEST, HOME]


def test_pcapng_from_standard_input(scan):
    converted = subprocess.run(["tshark", "-r", ACCEPTANCE / "stateless.pcap", "-F", "pcapng", "-w", "-"],
                               capture_output=True, check=True).stdout
    done = run("osmo-sigscreen-scan", "-c", ACCEPTANCE / "lab.cfg", "--format", "json", "-", input=converted)
    assert list(map(json.loads, done.stdout.splitlines())) == [
        r for r in scan.run(ACCEPTANCE / "stateless.pcap").records if r["rules"]]


def test_both_legs(scan):
    out = lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(HOME))

    def onward(msg, stp, target):
        return ethernet(ip(sctp(chunk(ss7.m3ua(msg.protocol_data, 9))), stp, target))

    frames = [frame(GOOD), onward(GOOD, STP, "192.0.2.2"), frame(out), onward(out, "198.51.100.9", "198.51.100.1"),
              frame(GOOD), frame(GOOD), frame(GOOD.but(link="direct", opc=6171))]
    assert [(r["frame"], r["direction"], r["rules"]) for r in scan.run(capture(frames)).records] == [
        (1, "inbound", []), (3, "outbound", []), (5, "inbound", []), (6, "inbound", []), (7, "inbound", [])]


def test_a_home_opc_stands_in_only_where_the_link_cannot_be_seen(scan):
    out = lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(HOME))
    forged = of_messages([out.but(link="ipx", opc=2058)])
    assert scan.run(forged).records[0]["rule"] == "mtp-opc"
    assert scan.run(forged, extra="home;  no trusted remote-ip 192.0.2.0/24").records[0]["direction"] == "outbound"
    assert scan.run(capture([ss7.mtp3(out.user_part, *out.point_codes)], 141)).records[0]["direction"] == "outbound"


@pytest.mark.parametrize("content, cause", [
    (capture([frame(GOOD), frame(BAD)[:80]]), "1 frame could not be read: the frame was not captured whole"),
    (over_sctp(chunk(M3UA[0]), FIRST), "1 frame could not be read: an SCTP fragment"),
    (over_sctp([chunk(M3UA[0]), b"\0\3\xff\xff" + bytes(20)]), "SCTP chunks do not fit"),
    (over_sctp(chunk(M3UA[0]), chunk(b"\1\0\6\1", 2)), "M2PA or M2UA does not decode"),
    (capture([frame(GOOD), ethernet(ip(bytes(16), offset=8))]), "an IP fragment"),
    (over_tcp(IPA, (0, len(IPA) - 20)), "part of a TCP stream is missing"),
    (of_messages(BOTH)[:-9], "cut short or damaged after frame 1"),
], ids=lambda value: value[-30:] if isinstance(value, str) else "")
def test_what_is_not_read_is_counted_and_the_rest_is_judged(scan, content, cause):
    done = scan.run(content)
    assert done.returncode == 2 and cause in done.stderr and [r["imsi"] for r in done.records] == [GUEST]


def test_files_that_are_no_captures(scan):
    done = scan.run(b"hello, world", scan.directory / "absent", capture([b"x"], 147), of_messages([GOOD]))
    assert done.returncode == 2 and len(done.records) == 1
    for cause in ("0.pcap: unknown file format", "absent: No such file", "link type is not supported"):
        assert cause in done.stderr


def test_a_missing_file_gives_no_totals(scan):
    for args in ((), ("--compare", scan.directory / "scan.cfg")):
        done = scan.run(scan.directory / "absent", args=args)
        assert (done.returncode, done.stdout) == (2, "") and "absent: No such file" in done.stderr
    assert "Messages: 1 " in scan.run(scan.directory / "absent", of_messages([GOOD]), args=()).stdout


def test_a_hint_if_nothing_is_outbound(scan):
    ours = lab.begin("GB vlr", "FR hlr", (14, 3), lab.authentication(GUEST))
    for messages, has_hint in (([GOOD], True), ([GOOD, ours], False), ([], False)):
        assert ("'trusted remote-ip'" in scan.run(of_messages(messages), args=()).stdout) == has_hint


def test_other_traffic_is_no_failure(scan):
    others = [bytes(12) + b"\x08\x06" + bytes(28), ethernet(ip(tcp(b"GET / HTTP/1.0\r\n", 1), protocol=6)),
              ethernet(ip(bytes(20), protocol=17)), ethernet(ip(sctp(chunk(b"ngap", 60))))]
    done = scan.run(capture(others + [frame(BAD)]), args=())
    assert done.returncode == 0 and done.stdout.startswith("Frames:   5 (4 without signalling, 0 not read)\n")
    assert "Verdicts: 0 pass, 0 monitor, 0 reject, 1 drop" in done.stdout
    assert "frame 5: provideSubscriberInfo about a home subscriber" in done.stdout


def test_captures_are_merged_in_time_order(scan):
    d = lab.Dialogue("GB vlr", "FR hlr", (14, 3))
    opening, closing = d.begin(lab.authentication(GUEST)), d.end(ss7.result())
    early, late = of_messages([opening, GOOD.but(wait=5)], start=1000), of_messages([closing], start=1001)
    records = scan.run(late, early).records
    assert [(r["capture"][-6:], r["frame"], r["rules"]) for r in records] == [
        ("1.pcap", 1, []), ("0.pcap", 1, []), ("1.pcap", 2, [])]


def test_without_a_screening_node(scan):
    done = scan.run(of_messages(BOTH), config="line vty\n no login\n")
    assert "no 'screening' node" in done.stderr and [r["verdict"] for r in done.records] == ["pass", "pass"]
    assert run("osmo-sigscreen-scan", "-c", scan.file("p", POLICY)).returncode == 2
