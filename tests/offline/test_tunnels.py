# SPDX-License-Identifier: GPL-2.0-or-later
"""Signalling as mirror ports and probes deliver it."""
import itertools
import random
import struct

import pytest

from lib import diameter, lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME
from lib.pcap import STP, capture, chunk, ip, sctp, tcp
from lib.tools import ACCEPTANCE, tshark
from lib.wrap import (ETHERNET, IPV4, MPLS, ah, erspan_2, erspan_3, eth, extension, fragments, geneve, gre, in_udp,
                      mpls, outer, type_of, udp, vxlan, with_checksum)

PEER, PEER_V6 = "198.51.100.1", "2001:db8::1"
GOOD, BAD = (ss7.m3ua(lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(subject)).protocol_data) for subject in (GUEST, HOME))
V6_LINK = "interconnect ipx;  remote-ip 2001:db8::1"
WRAPPINGS = ACCEPTANCE / "wrappings"
VLAN = b"\x81\0\0\x05"


def packet(message=BAD, version=4, **options):
    return ip(sctp(chunk(message, **options)), *((PEER, STP) if version == 4 else (PEER_V6, "2001:db8::2")))


def ip_protocol(p):
    return 41 if p[0] >> 4 == 6 else 4


def ppp(p):
    return (b"\0\x57" if p[0] >> 4 == 6 else b"\0\x21") + p


def pppoe(payload):
    return eth(struct.pack(">BBHH", 0x11, 0, 1, len(payload)) + payload, 0x8864)


def pseudowire(frame, control_word=False):
    """tshark is told what these two labels stand for. We are not."""
    return mpls(b"\0\0\0\1" + frame, 16, 2000) if control_word else mpls(frame, 16, 3000)


def like_ipv4(p):
    """A pseudowire's frame whose addresses read as an IPv4 header of the right length."""
    return eth(p, target=struct.pack(">BBHH", 0x45, 0, len(p) + 14, 1))


def like_ipv6(p):
    return eth(p, target=struct.pack(">IH", 6 << 28, len(p) + 14 - 40))


def nsh(payload, protocol):
    return bytes([0x0F, 0xC6, 1, protocol]) + bytes(20) + payload


# Each makes an IP packet of an IP packet. Beside it is what tshark must see on the way, or None where it cannot tell.
TUNNELS = {
    "erspan I": (lambda p: outer(gre(eth(p), 0x88BE), 47), "erspan"),
    "erspan I to a MAC like a header": (lambda p: outer(gre(eth(p, target=b"\x10" * 6), 0x88BE), 47), "erspan"),
    "erspan II": (lambda p: outer(erspan_2(eth(p, tags=VLAN)), 47), "erspan"),
    "erspan II with a key, over IPv6": (lambda p: outer(erspan_2(eth(p), key=True), 47, 6), "erspan"),
    "erspan II without a sequence number": (lambda p: outer(erspan_2(eth(p), sequence=False), 47), None),
    "erspan II with the check sequence": (lambda p: outer(erspan_2(eth(p) + b"\1\2\3\4"), 47), "erspan"),
    "erspan III": (lambda p: outer(erspan_3(eth(p)), 47), "erspan"),
    "erspan III with a platform header": (lambda p: outer(erspan_3(eth(p), True, sequence=True), 47), "erspan"),
    "erspan III of IP": (lambda p: outer(erspan_3(p, True, 2), 47), None),
    **{f"gre {flags}": (lambda p, flags=flags: outer(gre(p, type_of(p), *flags), 47), "gre")
       for flags in itertools.product((0, 1), repeat=3)},
    "gre with a source route": (lambda p: outer(
        struct.pack(">HHIHBBII", 0x4000, type_of(p), 0, IPV4, 0, 4, 1, 0) + p, 47), "gre"),
    "gre version 1": (lambda p: outer(
        struct.pack(">HHHHII", 0x3081, 0x880B, len(p) + 4, 1, 1, 1) + b"\xff\3" + ppp(p), 47), "ppp"),
    "gre with a security group": (lambda p: outer(
        gre(struct.pack(">H", type_of(p)) + b"\1\1\0\1\0\5" + p, 0x8909), 47), "gre:cmd"),
    "gre bridging": (lambda p: outer(gre(eth(p), ETHERNET), 47), "gre:eth"),
    "nvgre": (lambda p: outer(gre(eth(p), ETHERNET, key=True), 47, 6), "gre:eth"),
    "gre in udp": (lambda p: in_udp(gre(p, type_of(p), key=True), 4754), "udp:gre"),
    "erspan in udp": (lambda p: in_udp(erspan_2(eth(p)), 4754), "erspan"),
    "mpls in gre": (lambda p: outer(gre(mpls(p), MPLS), 47), "gre:mpls"),
    "vxlan": (lambda p: in_udp(vxlan(eth(p)), 4789), "vxlan"),
    "vxlan from SCTP's port": (lambda p: in_udp(vxlan(eth(p)), 4789, 6, 9899), "vxlan"),
    "vxlan of Linux": (lambda p: in_udp(vxlan(eth(p)), 8472), "vxlan"),
    "vxlan with group policy": (lambda p: in_udp(vxlan(eth(p), 0x88, 2), 4789), "vxlan"),
    "vxlan on another port": (lambda p: in_udp(vxlan(eth(p)), 10800), "vxlan"),
    "vxlan-gpe of IP": (lambda p: in_udp(vxlan(p, 0x0C, 1 + (p[0] >> 4 == 6)), 4790), "udp"),
    "vxlan-gpe of Ethernet": (lambda p: in_udp(vxlan(eth(p), 0x0C, 3), 4790), "udp"),
    "vxlan-gpe of NSH": (lambda p: in_udp(vxlan(nsh(eth(p), 3), 0x0C, 4), 4790), "nsh"),
    "vxlan-gpe of MPLS": (lambda p: in_udp(vxlan(mpls(p), 0x0C, 5), 4790), "mpls"),
    "geneve": (lambda p: in_udp(geneve(eth(p)), 6081), "geneve"),
    "geneve with options": (lambda p: in_udp(geneve(p, type_of(p), b"\1\2\3\x1e".ljust(124, b"\1") * 2), 6081, 6),
                            "geneve"),
    "geneve of MPLS": (lambda p: in_udp(geneve(mpls(p), MPLS), 6081), "geneve:mpls"),
    "geneve on another port": (lambda p: in_udp(geneve(eth(p)), 6082), "geneve"),
    "mpls in udp": (lambda p: in_udp(mpls(p, 16, 17), 6635), "udp:mpls"),
    "pseudowire in udp": (lambda p: in_udp(pseudowire(eth(p), True), 6635), "udp:mpls"),
    "mpls in ip": (lambda p: outer(mpls(p), 137), "ip:mpls"),
    "in ipv4": (lambda p: outer(p, ip_protocol(p)), "ip:ip"),
    "in ipv6": (lambda p: outer(p, ip_protocol(p), 6), "ipv6:ip"),
    "in ipv6 with extensions": (lambda p: outer(
        extension(43) + bytes([60, 2, 4, 0]) + bytes(20) + extension(ip_protocol(p), 16) + p, 0, 6), "dstopts"),
    "ah tunnel": (lambda p: outer(ah(ip_protocol(p)) + p, 51), "ah"),
    "ah in ipv6": (lambda p: outer(extension(51) + ah(ip_protocol(p)) + p, 0, 6), "ah"),
    "etherip": (lambda p: outer(b"\x30\0" + eth(p), 97), "etherip"),
    "ethernet in ipv6": (lambda p: outer(eth(p), 143, 6), "ipv6:eth"),
    "l2tp": (lambda p: in_udp(b"\0\2\0\1\0\1\xff\3" + ppp(p), 1701), "l2tp"),
    "l2tp with every field": (lambda p: in_udp(
        struct.pack(">7H", 0x4A02, len(p) + 18, 1, 1, 0, 0, 2) + bytes(2) + ppp(p), 1701), "l2tp"),
    "l2tpv3 with a cookie": (lambda p: outer(b"\0\0\0\1" + b"a cookie" + eth(p), 115), None),
    "l2tpv3 in udp": (lambda p: in_udp(b"\0\3\0\0\0\0\0\1" + eth(p), 1701), None),
    "tzsp": (lambda p: in_udp(b"\1\0\0\1\0\x29\2\0\1\1" + eth(p), 37008), "tzsp"),
}
# Each makes an Ethernet frame of an IP packet.
FRAMES = {
    **{name: (lambda p, wrap=wrap: eth(wrap(p)), seen) for name, (wrap, seen) in TUNNELS.items()},
    "trailer": (lambda p: eth(p) + bytes(range(20)), "eth"),
    "qinq": (lambda p: eth(p, tags=b"\x88\xa8\0\1" + VLAN), "ieee8021ad"),
    "old qinq": (lambda p: eth(p, tags=b"\x91\0\0\1" + VLAN * 3), "vlan"),
    "vn-tag": (lambda p: eth(p, tags=b"\x89\x26" + bytes(4) + VLAN), "vntag"),
    "802.1br": (lambda p: eth(p, tags=b"\x89\x3f" + bytes(6)), "etag"),
    "security group": (lambda p: eth(p, tags=b"\x89\x09\1\1\0\1\0\5"), "cmd"),
    "arista time stamp": (lambda p: eth(p, tags=b"\xd2\x8b\0\1\0\x10" + bytes(8)), "avsp"),
    "macsec in clear": (lambda p: eth(p, tags=b"\x88\xe5\x20\0\0\0\0\1" + bytes(8)) + bytes(16), "macsec"),
    "snap": (lambda p: eth(p, tags=struct.pack(">H", len(p) + 8) + b"\xaa\xaa\3\0\0\0"), "llc"),
    "mac in mac": (lambda p: eth(b"\0\0\0\1" + eth(p), 0x88E7, tags=b"\x88\xa8\0\1"), "ieee8021a"),
    "fabricpath": (lambda p: eth(b"\0\x60" + eth(p), 0x8903), "cfp"),
    "pppoe": (lambda p: pppoe(ppp(p)), "pppoes"),
    "pppoe with a short protocol": (lambda p: pppoe(ppp(p)[1:]), "pppoes"),
    "mpls in pppoe": (lambda p: pppoe(b"\2\x81" + mpls(p)), "ppp:mpls"),
    "mpls": (lambda p: eth(mpls(p), MPLS), "mpls"),
    "mpls with a trailer": (lambda p: eth(mpls(p, 16, 17, 18, 19, 20), MPLS, tags=VLAN) + bytes(50), "mpls"),
    "mpls multicast": (lambda p: eth(mpls(p), 0x8848), "mpls"),
    "mpls with entropy": (lambda p: eth(mpls(p, 16, 7, 0x45000, 17), MPLS), "mpls"),
    "pseudowire": (lambda p: eth(pseudowire(eth(p, target=b"\xa0" * 6)), MPLS), "mpls:eth"),
    "pseudowire with a control word": (lambda p: eth(pseudowire(eth(p, tags=VLAN), True), MPLS), "mpls:eth"),
    "pseudowire with a control word, like ipv4": (lambda p: eth(pseudowire(like_ipv4(p), True), MPLS), "mpls:eth"),
    "pseudowire like ipv4": (lambda p: eth(pseudowire(like_ipv4(p)), MPLS), "mpls:eth"),
    "pseudowire like ipv6": (lambda p: eth(pseudowire(like_ipv6(p)), MPLS), "mpls:eth"),
    "pseudowire like a control word": (lambda p: eth(pseudowire(eth(p, target=bytes(6))), MPLS), "mpls:eth"),
    "pseudowire like a channel": (lambda p: eth(pseudowire(eth(p, target=b"\x10" + bytes(5))), MPLS), "mpls:eth"),
    "mpls in a pseudowire": (lambda p: eth(pseudowire(eth(mpls(p), MPLS, target=b"\x44" * 6)), MPLS), "mpls:eth"),
}
CASES = [(name, version) for name in FRAMES for version in (4, 6)]


def outcome(done):
    return [(r["frame"], r["interconnect"], r["rules"]) for r in done.records]


def stopped(*frames):
    return [(n, "ipx", ["map-cat2a", "map-cat2b"]) for n in frames]


def every_frame():
    """Too far apart to be each other's second legs."""
    return capture([FRAMES[name][0](packet(version=version)) for name, version in CASES], waits=itertools.repeat(3))


def test_every_wrapping_gives_the_verdict_of_the_innermost_link(scan):
    done = scan.run(every_frame(), extra=V6_LINK)
    found = outcome(done)
    assert [case for n, case in enumerate(CASES, 1) if stopped(n)[0] not in found] == []
    assert (done.returncode, done.stderr, len(done.records)) == (0, "", len(CASES))


def test_tshark_reads_the_wrappings_as_we_do():
    hints = ("udp.port==8472,vxlan", "udp.port==10800,vxlan", "udp.port==6082,geneve", "mpls.label==2000,pwethcw",
             "mpls.label==3000,pwethnocw")
    rows = tshark(every_frame(), "frame.protocols", "e212.imsi", options=[f"-d{hint}" for hint in hints])
    assert [case for case, ([path], imsi) in zip(CASES, rows, strict=True)
            if FRAMES[case[0]][1] and not (FRAMES[case[0]][1] in path and imsi == [HOME])] == []


def test_tunnels_inside_each_other(scan):
    choose, wraps = random.Random(1).choice, [wrap for wrap, _ in TUNNELS.values()]
    frames = [eth(a(b(packet()))) for a in wraps for b in wraps[::3]]
    for _ in range(300):
        inner = packet()
        for _ in range(7):
            inner = choose(wraps)(inner)
        frames.append(choose(list(FRAMES.values()))[0](inner))
    done = scan.run(capture(frames))
    assert (done.returncode, done.stderr) == (0, "") and outcome(done) == stopped(*range(1, len(frames) + 1))


def test_the_depth_is_limited_and_counted(scan):
    def nested(depth):
        return outer(nested(depth - 1), 4) if depth else packet()
    done = scan.run(capture([nested(16), nested(17), nested(900)], 101))
    assert (done.returncode, outcome(done)) == (2, stopped(1))
    assert done.stderr == "2 frames could not be read: more than 16 tunnels lie inside each other\n"


@pytest.mark.parametrize("path", sorted(set(WRAPPINGS.iterdir()) - {WRAPPINGS / "esp.pcap"}), ids=lambda p: p.name)
def test_acceptance(scan, path):
    plain, done = scan.run(WRAPPINGS / "plain.pcap"), scan.run(path)
    assert len(plain.records) == 12 and (done.returncode, done.stderr, done.records) == (0, "", plain.records)


def test_ah_in_transport_mode(scan):
    frames = [ip(ah(132) + sctp(chunk(BAD)), PEER, STP, 51), ip(ah(132) + sctp(chunk(BAD)), PEER_V6, "::2", 51)]
    assert outcome(scan.run(capture(frames, 101, [0, 3]), extra=V6_LINK)) == stopped(1, 2)


def test_diameter_over_tcp_in_a_tunnel(scan):
    stream = diameter.air(HOME, "FR").data * 2
    frames = [eth(in_udp(vxlan(eth(ip(tcp(stream[at:at + 100], at), protocol=6))), 4789, source=50000 + at))
              for at in range(0, len(stream), 100)]
    assert [(r["imsi"], r["interconnect"]) for r in scan.run(capture(frames)).records] == [(HOME, "ipx")] * 2


def over_udp(content, ports):
    return eth(ip(udp(content, *ports), protocol=17))


@pytest.mark.parametrize("ports", [(9899, 9899), (9899, 50000), (50000, 9899), (9900, 9901)])
def test_sctp_over_udp(scan, ports):
    halves = chunk(BAD[:40], flags=2), chunk(BAD[40:], flags=1)
    content = capture([over_udp(with_checksum(sctp(b"\4\0\0\4")), ports), over_udp(sctp(chunk(BAD)), ports[::-1]),
                       *(over_udp(sctp(half), ports) for half in halves)])
    done = scan.run(content)
    assert outcome(done) == stopped(2, 4) and done.stderr == "1 frame held no signalling: 1 SCTP control\n"
    options = ("-d", "udp.port==9900,sctp", "-o", "sctp.checksum:crc-32c")
    assert tshark(content, "sctp.checksum.status", options=options)[0] == [["1"]]


def test_other_udp_is_not_taken_for_sctp_or_a_tunnel(scan):
    noise = random.Random(1)
    frames = [over_udp(noise.randbytes(noise.randrange(200)), (noise.randrange(40000, 65536), port))
              for port in (53, 4789, 6081, 6635, 9899) for _ in range(100)]
    frames += [over_udp(sctp(chunk(b"a browser's data channel", 51)), (50000, 50001))]
    done = scan.run(capture([*frames, eth(packet())]))
    assert (done.returncode, done.stderr) == (0, "501 frames held no signalling: 501 UDP\n")


def test_what_a_subscriber_sends_through_gtp_is_not_signalling(scan):
    inner = packet()
    done = scan.run(capture([eth(in_udp(struct.pack(">BBHI", 0x30, 255, len(inner), 1) + inner, 2152))]))
    assert not done.records and "1 frame held no signalling: 1 GTP" in done.stderr


@pytest.mark.parametrize("name", ["erspan II", "vxlan", "geneve with options", "in ipv6 with extensions", "ah tunnel"])
@pytest.mark.parametrize("version", [4, 6])
def test_fragments_of_the_outer_and_the_inner_packet(scan, name, version):
    wrap = TUNNELS[name][0]
    packets = [piece for message in (GOOD, BAD) for inner in fragments(packet(message, version), 64)
               for piece in fragments(wrap(inner), 48)]
    for order in (packets, random.Random(1).sample(packets, len(packets))):
        content = capture(map(eth, order))
        done = scan.run(content, extra=V6_LINK)
        assert (done.returncode, done.stderr) == (0, "")
        assert sorted((r["imsi"], r["interconnect"]) for r in done.records) == [(GUEST, "ipx"), (HOME, "ipx")]
    if version == 4 and name in ("erspan II", "vxlan"):
        assert sorted(imsi for [imsis] in tshark(content, "e212.imsi") for imsi in imsis) == [GUEST, HOME]


@pytest.mark.parametrize("name", ["erspan II", "vxlan"])
@pytest.mark.parametrize("lost", [0, 1])
def test_a_tunnel_s_missing_fragment_is_not_read(scan, name, lost):
    wrap = TUNNELS[name][0]
    halves = list(fragments(wrap(packet()), 128))
    done = scan.run(capture([eth(wrap(packet())), eth(halves[not lost])]))
    assert (done.returncode, outcome(done)) == (2, stopped(1))
    assert "1 frame could not be read: an IP fragment" in done.stderr


def test_other_traffic_s_fragments_are_no_failure(scan):
    first, *rest = fragments(packet(), 64)
    strays = [next(fragments(in_udp(bytes(100), 5060), 64)) for _ in range(600)]
    done = scan.run(capture([first, *strays, *fragments(in_udp(bytes(100), 53), 40), *rest], 101))
    assert (done.returncode, len(done.records)) == (0, 1)
    assert done.stderr == "603 frames held no signalling: 600 stray UDP fragments, 3 UDP\n"


def test_a_mirror_s_two_copies_of_each_fragment(scan):
    """The second packet takes up the first one's id, and must not be joined with a copy that was left over."""
    frames = [piece for message in (GOOD, BAD) for piece in fragments(packet(message), 96, 5) for _ in range(2)]
    done = scan.run(capture(frames, 101, waits=[2, 0, 0, 0] * 2))
    assert (done.returncode, done.stderr, [r["imsi"] for r in done.records]) == (0, "", [GUEST, HOME])


def test_truncated_copies_are_counted_wherever_they_end(scan):
    """A switch cuts the copy, and a capture's snap length cuts the tunnel too."""
    frames = [eth(outer(erspan_2(eth(packet())[:size]), 47)) for size in range(len(eth(packet())))]
    for name in ("erspan III with a platform header", "vxlan", "geneve with options", "pseudowire", "pppoe"):
        whole = FRAMES[name][0](packet())
        frames += [whole[:size] for size in range(len(whole))]
    done = scan.run(capture(frames), args=())
    assert done.returncode == 2 and f"(0 without signalling, {len(frames)} not read)\nMessages: 0" in done.stdout


def test_the_whole_chunks_of_a_truncated_copy_are_judged(scan):
    done = scan.run(capture([eth(outer(erspan_2(eth(ip(sctp(chunk(BAD), chunk(GOOD))))[:-9]), 47))]))
    assert (done.returncode, outcome(done)) == (2, stopped(1)) and "not captured whole" in done.stderr


def test_copies_and_second_legs_go_by_the_innermost_addresses(scan):
    erspan, in_vxlan = FRAMES["erspan II"][0], FRAMES["vxlan from SCTP's port"][0]
    first, onward = packet(), ip(sctp(chunk(BAD)), STP, "192.0.2.2")
    content = capture([erspan(first), in_vxlan(first), eth(first), erspan(onward), in_vxlan(packet(GOOD)),
                       erspan(packet(GOOD))])
    assert [r["frame"] for r in scan.run(content).records] == [1, 5, 6]
    assert "Skipped:  2 retransmissions, 1 second legs" in scan.run(content, args=()).stdout
    for n, text in [(1, f"interconnect ipx, from {PEER}"), (2, "a retransmission"), (4, "a second leg")]:
        assert text in scan.run(content, args=("--explain", n)).stdout


def test_what_is_saved_from_tunnels_gives_the_same_verdicts(scan):
    whole, path = FRAMES["vxlan"][0](packet()), scan.directory / "stopped.pcap"
    pieces = [eth(piece) for piece in fragments(TUNNELS["erspan II"][0](packet()), 128)]
    scan.run(capture([FRAMES["vxlan"][0](packet(GOOD)), whole, *pieces]), capture([outer(packet(), 4)], 101, [1]),
             args=("--write-stopped", path))
    assert whole in path.read_bytes() and outcome(scan.run(path)) == stopped(1, 2, 3)
    assert [(source[-1], imsi) for source, imsi in tshark(path.read_bytes(), "ip.src", "e212.imsi")] == [
        (PEER, [HOME])] * 3
