# SPDX-License-Identifier: GPL-2.0-or-later
"""pcapng, link types other than Ethernet, and the account of frames that gave no message."""
import gzip
import json
import struct
import subprocess

import pytest

from lib import diameter, ss7
from lib.cases import GUEST, HOME
from lib.pcap import START, STP, capture, chunk, ip, sctp, tcp
from lib.tools import ACCEPTANCE, POLICY, run, tshark
from lib.wrap import MPLS, Section, eth, exported, gre, in_udp, mpls, mtp2, outer, udp, vxlan
from offline.test_captures import BOTH, M3UA, MTP3, WRAPPINGS, m2pa
from offline.test_tunnels import BAD, PEER, PEER_V6, V6_LINK, outcome, packet, ppp, stopped

ESP = ACCEPTANCE / "wrappings/esp.pcap"
NOTHING = "No signalling messages were found"
FORMATS = ("text", "json", "csv", "html")


def tool(scan, name, *args):
    out = scan.directory / f"{name}.out"
    subprocess.run([name, "-w", out, *args], check=True, capture_output=True, timeout=300)
    return out


def sections():
    first = Section("<").interface(1, 65535).interface(113, 300, 9).interface(101, 0, 128 + 20, START - 5)
    first.frame(eth(packet()), 0, 1).frame(bytes(14) + b"\x08\0" + packet(), 1, 2).frame(packet(), 2, 3, direction=1)
    first.block(5, bytes(12)).interface(252, resolution=3).frame(exported(BAD, "m3ua"), 3, 5)
    second = Section(">").interface(141, resolution=0).interface(1, resolution=12, offset=START)
    second.frame(eth(packet()), 1, 7, old=True).frame(MTP3[1], 0, 8)
    return first.data + second.data


def test_sections_and_interfaces_that_differ(scan):
    content = sections()
    rows = tshark(content, "frame.time_epoch", "e212.imsi")
    assert [imsi for _, imsi in rows] == [[HOME]] * 6
    assert [float(time) - START for [time], _ in rows[:4]] == [0.25, 0.5, 0.75, 1.25]
    done = scan.run(content)
    assert (done.returncode, done.stderr, outcome(done)) == (0, "", stopped(*range(1, 7)))
    assert [r["time"][17:22] for r in done.records] == ["00.25", "00.50", "00.75", "01.25", "01.75", "02.00"]
    for data in (content, gzip.compress(content)):
        piped = run("osmo-sigscreen-scan", "-c", scan.file("p", POLICY), "-a", "-f", "json", "-", input=data)
        assert list(map(json.loads, piped.stdout.splitlines())) == done.records
    assert len(scan.run(content, capture([eth(packet())])).records) == 7


def test_what_mergecap_makes(scan):
    parts = [capture([eth(packet())], 1, [3]), capture([packet()], 101, [1]), capture([MTP3[1]], 141, [2])]
    paths = [scan.file(f"part{i}", part) for i, part in enumerate(parts)]
    subprocess.run(["editcap", "-F", "nsecpcap", paths[0], scan.directory / "ns"], check=True)
    done = scan.run(tool(scan, "mergecap", scan.directory / "ns", *paths[1:]))
    assert outcome(done) == stopped(1, 2, 3) and [r["time"][17:19] for r in done.records] == ["01", "02", "03"]


def test_a_simple_packet_block_has_the_time_of_the_frame_before(scan):
    whole, section = eth(packet()), Section().interface(1, 230).frame(eth(packet()), at=4)
    long = eth(ip(sctp(chunk(BAD), chunk(BAD))))
    for data in (whole, long):
        section.block(3, struct.pack("<I", len(data)) + data[:230])
    done = scan.run(section.data)
    assert outcome(done) == stopped(1, 2, 3) and len({r["time"] for r in done.records}) == 1
    assert done.stderr == "1 frame could not be read: the frame was not captured whole\n"


def sound():
    return Section().interface(1).frame(eth(packet()))


DAMAGED = {
    "ends within a pcapng block": sound().frame(bytes(60)).data[:-5],
    "two lengths differ": sound().frame(bytes(60)).data[:-4] + bytes(4),
    "above 16 MiB": sound().data + struct.pack("<III", 6, 2**31, 0),
    "length is wrong": sound().data + struct.pack("<III", 6, 8, 0),
    "has not been described": sound().data + Section().block(6, bytes(20)).data,
    "longer than its pcapng block": sound().block(6, struct.pack("<5I", 0, 0, 0, 2**32 - 1, 0)).data,
    "packet block is cut short": sound().block(6, bytes(16)).data,
    "interface is cut short": sound().block(1, bytes(4)).data,
    "resolution is too fine": sound().interface(1, resolution=20).data,
    "no byte-order mark": sound().block(0x0A0D0D0A, bytes(16)).data,
    "not of version 1": sound().block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 2, 0, -1)).data,
    "more than 65536 interfaces": sound().data + struct.pack("<5I", 1, 20, 1, 0, 20) * 65536,
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_a_damaged_pcapng_gives_the_verdicts_so_far(scan, cause):
    done = scan.run(DAMAGED[cause])
    assert (done.returncode, outcome(done)) == (2, stopped(1))
    assert "cut short or damaged after frame 1: " in done.stderr and cause in done.stderr


def test_a_text_file_that_begins_like_pcapng(scan):
    done = scan.run(b"\nscreening\n operator A\n")
    assert done.returncode == 2 and "0.pcap: unknown file format" in done.stderr


def nflog(order, p):
    return b"\2\0\0\0" + struct.pack(f"{order}HH", 7, 10) + b"ab\0\0" + struct.pack(f"{order}HH", len(p) + 4, 9) + p


def erf(kind, payload, more=b""):
    lengths = 16 + len(more + payload), 0, len(payload) - 2 * (kind == 2)
    return struct.pack("<Q", START << 32) + struct.pack(">BBHHH", kind | 128 * bool(more), 4, *lengths) + more + payload


LINKS = {
    "ppp": (9, b"\xff\3" + ppp(packet())), "serial ppp": (50, b"\xff\3" + ppp(packet())),
    "cisco hdlc": (104, b"\x0f\0\x08\0" + packet()), "cisco hdlc as ppp": (50, b"\x0f\0\x08\0" + packet()),
    "pppoe": (51, struct.pack(">HHH", 0x1100, 1, len(packet()) + 2) + ppp(packet())),
    "cooked mpls": (113, bytes(14) + b"\x88\x47" + mpls(packet())), "nflog": (239, nflog("<", packet())),
    "erf": (197, erf(2, bytes(2) + eth(packet()))), "erf with an extension": (197, erf(22, packet(), b"\3" + bytes(7))),
    "raw sctp": (248, sctp(chunk(BAD))),
}


@pytest.mark.parametrize("name", LINKS)
def test_link_types(scan, name):
    content = capture([LINKS[name][1]], LINKS[name][0])
    done = scan.run(content)
    assert (done.returncode, done.stderr, outcome(done)) == (0, "", stopped(1))
    assert tshark(content, "e212.imsi") == [[[HOME]]]


def test_link_types_that_tshark_does_not_read(scan):
    for link_type, data in [(219, mpls(packet())), (239, nflog(">", packet()))]:
        assert outcome(scan.run(capture([data], link_type))) == stopped(1)


def test_raw_sctp_has_retransmissions_and_no_addresses(scan):
    first = sctp(chunk(BAD))
    done = scan.run(capture([sctp(b"\1\0\0\x14" + bytes(16), tag=0), first, first], 248), args=())
    assert "Messages: 1 (1 inbound" in done.stdout and "Skipped:  1 retransmissions" in done.stdout


M2UA = ss7.xua(6, 1, ss7.param(1, 7), ss7.param(0x300, MTP3[1]))
SCCP, ENDS = BOTH[1].user_part, (PEER, STP)
POINT_CODES = [(28 + i, struct.pack(">IHBB", pc, 1, 0, 0)) for i, pc in enumerate(BOTH[1].point_codes)]
EXPORTED = [
    exported(BAD, "m3ua", *ENDS), exported(BAD, "m3ua", PEER_V6, "::2"), exported(BAD, "m3ua"),
    exported(BAD, "m3ua", *ENDS, more=[(10, 0), (33, b"a column's text"), (30, 7)]),
    exported(m2pa(b"\0" + MTP3[1]), "m2pa", *ENDS), exported(M2UA, "m2ua", *ENDS), exported(MTP3[1], "mtp3"),
    exported(mtp2(MTP3[1], 1), "mtp2"), exported(mtp2(MTP3[1], 2, check=True), "mtp2_with_crc", more=[(35, 1)]),
    exported(SCCP, "sccp", *ENDS), exported(SCCP, "sccp", more=POINT_CODES), exported(sctp(chunk(BAD)), "sctp", *ENDS),
    exported(packet(), "ip", STP, PEER), exported(packet(version=6), "ipv6"), exported(eth(packet()), "eth_withoutfcs"),
    exported(eth(in_udp(vxlan(eth(packet())), 4789)), "eth_maybefcs"), exported(BAD, "sctp.ppi", *ENDS, table=3),
    exported(BAD, "sctp.port", *ENDS, [(24, 1), (25, 2905), (26, 2905)], 2905),
    exported(sctp(chunk(BAD)), "ip.proto", *ENDS, table=132), exported(packet(), "ethertype", table=0x800),
    exported(SCCP, "mtp3.service_indicator", more=POINT_CODES, table=3),
]


def test_exported_pdus(scan):
    content = capture(EXPORTED, 252, [3] * len(EXPORTED))
    done = scan.run(content, extra=V6_LINK)
    assert (done.returncode, done.stderr, outcome(done)) == (0, "", stopped(*range(1, len(EXPORTED) + 1)))
    assert tshark(content, "e212.imsi") == [[[HOME]]] * len(EXPORTED)


AIRS = b"".join(diameter.air(subject, "FR").data for subject in (GUEST, HOME))
OVER_TCP = capture(eth(ip(tcp(AIRS[at:at + 400], at, (40000, 3868)), protocol=6)) for at in (0, 400))


@pytest.mark.parametrize("content, layer", [
    *((WRAPPINGS[name], 3) for name in ("ipv6", "sua", "m2pa", "m2ua", "fragmented")),
    (WRAPPINGS["sccplite"], 4), (WRAPPINGS["m3ua over tcp"], 4), (OVER_TCP, 4), (OVER_TCP, 7)], ids=range(9))
def test_what_tshark_exports(scan, content, layer):
    def verdicts(done):
        return done.returncode, [(r["imsi"], r["interconnect"], r["rules"]) for r in done.records]
    expected = verdicts(scan.run(content))
    path = tool(scan, "tshark", "-r", scan.file("in", content), "-U", f"OSI layer {layer}")
    assert verdicts(scan.run(path)) == expected and len(expected[1]) == 2


def test_exported_pdus_that_give_no_verdict(scan):
    done = scan.run(capture([exported(AIRS, "diameter", *ENDS), exported(b"INVITE", "sip"), exported(b"\x62\0", "tcap"),
                             exported(BAD, "m3ua")[:7], bytes(4) + BAD], 252))
    assert (done.returncode, [r["imsi"] for r in done.records]) == (2, [GUEST, HOME])
    assert done.stderr.splitlines() == [
        "1 frame held no signalling: 1 exported PDUs of other protocols",
        "2 frames could not be read: the exported PDU's tags do not decode",
        "1 frame could not be read: the PDU was exported without its SCCP or MTP3 addresses"]


def test_a_snapped_message_is_not_called_malformed(scan):
    section = Section()
    for i, (link_type, data) in enumerate([
            (141, MTP3[1]), (142, SCCP), (140, mtp2(MTP3[1], 1)), (248, sctp(chunk(BAD))), (252, exported(BAD, "m3ua")),
            (252, exported(AIRS[:200], "diameter"))]):
        section.interface(link_type).frame(data[:-10], i, missing=10)
    done = scan.run(section.data)
    assert (done.returncode, done.records) == (2, []) and "6 frames could not be read: the frame was not" in done.stderr


@pytest.mark.parametrize("ppid", [0, 0x03000000, 1234])
def test_sigtran_and_diameter_are_known_without_their_port_or_ppid(scan, ppid):
    def on(tag, *chunks):
        return eth(ip(sctp(*chunks, ports=(5000, 6000), tag=tag)))
    air = diameter.air(HOME, "FR").data
    done = scan.run(capture([on(1, chunk(M3UA[0][:40], ppid, flags=2), chunk(M3UA[0][40:], ppid, flags=1)),
                             on(2, chunk(air, ppid % 2**24)), on(3, chunk(b"\0\x11\0\x20" + bytes(32), ppid % 2**24))]))
    assert [(r["imsi"], r["rules"]) for r in done.records] == [(GUEST, []), (HOME, [])]
    assert done.stderr == "1 frame held no signalling: 1 other protocols over SCTP\n"


ARP = eth(bytes(28), 0x0806)
OTHERS = [
    *[ARP] * 3, eth(in_udp(vxlan(ARP), 4789)), eth(mpls(ARP), MPLS), *[eth(in_udp(bytes(20), 53))] * 4,
    eth(bytes(30), 0x88CC), eth(outer(gre(b"", 0), 47)), eth(mpls(b"\x10\0\0\x07" + bytes(24), 16, 13), MPLS),
    *[eth(ip(sctp(b"\4\0\0\4")))] * 2, eth(ip(sctp(chunk(b"ngap", 60)))), eth(ip(tcp(b"", 1), protocol=6)),
    eth(ip(tcp(b"GET /", 1), protocol=6)), eth(outer(b"\3\3" + bytes(6) + packet(), 1)), eth(outer(bytes(24), 89)),
    eth(bytes(30), 0x8137)]
KINDS = ("5 ARP, 4 UDP, 3 link or tunnel control, 2 SCTP control, 1 other protocols over SCTP, 1 TCP without data, "
         "1 other protocols over TCP, 1 ICMP, 1 other protocols over IP, 1 other protocols over Ethernet")


@pytest.mark.parametrize("name", FORMATS)
def test_frames_without_signalling_are_named_in_every_format(scan, name):
    for signalling in ([eth(packet())], []):
        done = scan.run(capture(OTHERS + signalling), args=("-f", name))
        said = done.stdout if name in ("text", "html") else done.stderr
        assert done.returncode == 0 and KINDS in said
        assert "20 frames held no signalling: " in said or "of which 20 held no signalling" in said
        assert (NOTHING in said, NOTHING in done.stderr) == (not signalling, not signalling)


def test_the_other_jobs_give_the_same_account(scan):
    for args in [("--propose",), ("--compare", scan.file("other.cfg", POLICY))]:
        assert scan.run(capture(OTHERS), args=args).stderr.splitlines() == [
            f"20 frames held no signalling: {KINDS}", f"{NOTHING}, so nothing was checked."]
    assert "10 to 99 frames held no signalling: 1 to 9 ARP" in scan.run(
        capture(OTHERS), args=("-f", "json", "--omit", "volumes")).stderr
    assert f"{NOTHING} but link management" in scan.run(capture([eth(packet(ss7.xua(3, 1)))]), args=()).stdout


@pytest.mark.parametrize("name", FORMATS)
def test_esp_is_never_a_clean_audit(scan, name):
    done = scan.run(ESP, args=("-f", name))
    assert done.returncode == 2 and NOTHING in done.stderr
    assert "12 frames could not be read: encrypted with IPsec ESP" in done.stderr
    assert name not in ("text", "html") or ("IPsec ESP" in done.stdout and NOTHING in done.stdout)


SECRET, TLS = b"\0\0\x10\0" + bytes(60), b"\x17\3\3\0\x20" + bytes(32)


@pytest.mark.parametrize("frame, cause, status", [
    (eth(outer(SECRET, 50)), "IPsec ESP, which may hide signalling", 0),
    (eth(in_udp(SECRET, 4500)), "IPsec ESP, which may hide signalling", 0),
    (eth(b"\x2c" + bytes(60), 0x88E5), "MACsec", 0), (eth(in_udp(b"\4\0\0\0" + bytes(60), 51820)), "WireGuard", 0),
    (eth(outer(gre(bytes(60), 0x8200), 47)), "unknown kind", 0), (eth(mpls(b"\xff" * 60), MPLS), "unknown kind", 0),
    (eth(ip(SECRET, STP, PEER, 50)), "An interconnect's traffic", 2),
    (eth(outer(gre(ip(udp(SECRET, 4500), protocol=17), 0x800), 47)), "An interconnect's traffic", 2),
    (eth(ip(tcp(TLS, 1, (40000, 5868)), protocol=6)), "Diameter is encrypted", 2),
    (eth(ip(sctp(chunk(TLS, 47)))), "Diameter is encrypted", 2)], ids=range(10))
def test_what_may_hide_signalling(scan, frame, cause, status):
    """Beside messages it fails the scan only if it is known to be signalling."""
    for frames, expected in [([frame, eth(packet())], status), ([frame], 2)]:
        done = scan.run(capture(frames))
        assert done.returncode == expected
        assert done.stderr.startswith("1 frame could not be read") and cause in done.stderr
