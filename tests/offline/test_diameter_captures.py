# SPDX-License-Identifier: GPL-2.0-or-later
"""Diameter over TCP, at a relay, and in others' captures."""
import os
import random
import struct
from pathlib import Path

import pytest

from lib import diameter as d, lab, pcap, ss7
from lib.lab import sub
from lib.tools import ROOT, tshark

IPX, CORE, RELAY = "198.51.100.1", "192.0.2.2", pcap.STP
SUBJECTS = [sub("GB", n) for n in range(1, 6)]
MESSAGES = [d.air(subject, "FR").data for subject in SUBJECTS]
STREAM, SIZE = b"".join(MESSAGES), len(MESSAGES[0])
MISSING = "part of a TCP stream is missing"


def segment(data, sequence, source=IPX, target=RELAY, ports=(40000, 41000), ack=1):
    packet = pcap.tcp(data, sequence, ports)
    return pcap.ethernet(pcap.ip(packet[:8] + struct.pack(">I", ack) + packet[12:], source, target, protocol=6))


def over_tcp(stream, cuts, **options):
    return pcap.capture(segment(stream[a:b], 2**32 - 300 + a, **options) for a, b in cuts)


def every(size, stream=STREAM, start=0):
    return [(at, at + size) for at in range(start, len(stream), size)]


def seen(done):
    return [r.get("rule") or r["imsi"] for r in done.records]


@pytest.mark.parametrize("cuts", [
    [(0, None)], every(SIZE), every(1), every(7), every(SIZE + 3),
    [(0, 100), (500, None), (0, 100), (300, 600), (90, 300)]], ids=lambda cuts: f"{len(cuts)} segments")
def test_any_segments(scan, cuts):
    done = scan.run(over_tcp(STREAM, cuts))
    assert (done.returncode, seen(done)) == (0, SUBJECTS)


def test_ipv6_and_an_answer_that_looks_like_m3ua(scan):
    watchdog = d.answer(d.base(d.DWR, "FR"), "FR")
    stream = watchdog.plus(d.avp(7777, bytes(0x104 - 8 - len(watchdog.data)))).data + STREAM
    assert stream[:6] == b"\1\0\1\4\0\0"
    assert seen(scan.run(over_tcp(stream, [(0, None)], source="2001:db8::1", target="2001:db8::2"))) == SUBJECTS


@pytest.mark.parametrize("port", [3868, 41000])
def test_a_capture_may_begin_anywhere(scan, port):
    frames = [segment(STREAM[a:b], a, ports=(start, port))
              for start in range(1, SIZE + 1) for a, b in every(100, STREAM[:2 * SIZE], start)
              for b in [min(b, 2 * SIZE)]]
    done = scan.run(pcap.capture(frames))
    assert (done.returncode, seen(done)) == (0, [SUBJECTS[1]] * SIZE)


def test_a_gap_costs_only_the_messages_in_it(scan):
    done = scan.run(over_tcp(STREAM, [(0, SIZE + 50), (2 * SIZE + 50, None)]))
    assert (done.returncode, seen(done)) == (2, [SUBJECTS[0], *SUBJECTS[3:]]) and MISSING in done.stderr
    done = scan.run(over_tcp(STREAM, [(0, 2 * SIZE - 1)]))
    assert (done.returncode, seen(done)) == (2, SUBJECTS[:1]) and MISSING in done.stderr


def test_a_lost_segment_does_not_put_an_answer_before_its_request(scan):
    request, answer = d.attach(sub("FR"), "GB", home="FR")
    first = d.base(d.DWR, "GB").data
    end = 1000 + len(request.data)
    done = scan.run(pcap.capture([segment(first, 0, CORE, IPX), segment(request.data, 1000, CORE, IPX),
                                  segment(answer.data, 0, IPX, CORE, (41000, 40000), ack=end)]))
    assert [(r["frame"], r["rules"]) for r in done.records] == [(2, []), (3, [])] and MISSING in done.stderr


@pytest.mark.parametrize("size, verdict", [(9000, sub("GB", 9)), (65532, sub("GB", 9)), (200000, "malformed")])
def test_long_messages(scan, size, verdict):
    message = d.air(sub("GB", 9), "FR")
    filling = (STREAM * 200)[:size - len(message.data) - 8]
    stream = MESSAGES[0] + message.plus(d.avp(7777, filling)).data + MESSAGES[1]
    done = scan.run(over_tcp(stream, every(1448, stream)))
    assert (done.returncode, seen(done)) == (0, [SUBJECTS[0], verdict, SUBJECTS[1]])


@pytest.mark.parametrize("bad, status", [(d.air(sub("GB"), "FR").plus(bytes(8)).data, 0),
                                         (b"\2" + MESSAGES[0][1:], 2), (b"\1\0\0\4" + MESSAGES[0][4:], 2)],
                         ids=["AVP", "version", "length"])
def test_reading_goes_on_after_a_bad_message(scan, bad, status):
    done = scan.run(over_tcp(MESSAGES[0] + bad + MESSAGES[1], [(0, None)]))
    assert (done.returncode, seen(done)) == (status, [SUBJECTS[0], "malformed", SUBJECTS[1]])


def test_a_first_segment_that_looks_like_sccplite(scan):
    stream = b"\0\1\xfe\0" + STREAM[SIZE - 20:]
    assert seen(scan.run(over_tcp(stream, [(0, 24), (24, None)]))) == SUBJECTS[1:]


def test_other_traffic_is_left_alone(scan):
    noise = random.Random(1).randbytes(500000)
    frames = [segment(noise[a:b] + b"\1\0", a, ports=(a % 50000, 443)) for a, b in every(100, noise)]
    m3ua = ss7.m3ua(lab.registration(sub("GB", 7), "DE")[0].protocol_data)
    frames = [segment(STREAM[:50], 0), *frames, segment(STREAM[50:], 50),
              segment(b"\0\0\1", 0, ports=(1, 2)), segment(m3ua, 3, ports=(1, 2))]
    done = scan.run(pcap.capture(frames))
    assert (done.returncode, seen(done)) == (0, [*SUBJECTS, sub("GB", 7)])


def test_one_timeline_with_ss7(scan):
    request, answer = d.attach(sub("GB"), "DE")
    done = scan.run(pcap.capture([segment(request.data, 0), segment(answer.data, 0, CORE),
                                  pcap.frame(lab.registration(sub("GB"), "AU")[0])]))
    assert [r["rules"] for r in done.records] == [[], [], ["velocity"]]


def through_relay(request, answer):
    """The four frames of one exchange."""
    near, far = (IPX, CORE) if request.link == "ipx" else (CORE, IPX)
    relayed = request.plus(d.avp(d.ROUTE_RECORD, "a.example")).but(hop_by_hop=7)
    return [d.frame(request, near), d.frame(relayed, RELAY, far),
            d.frame(answer.but(hop_by_hop=7), far), d.frame(answer, RELAY, near)]


def test_both_legs_at_a_relay(scan):
    frames = through_relay(*d.attach(sub("GB"), "DE")) + through_relay(*d.attach(sub("FR"), "GB", home="FR"))
    frames += [d.frame(d.air(sub("GB"), "AU")), d.frame(d.clr(sub("FR"), "FR", name="other"))]
    done = scan.run(pcap.capture(frames))
    assert [(r["frame"], r["rule"]) for r in done.records if r["rules"]] == [(9, "velocity"), (10, "diameter-hss")]
    assert all("imsi" in r for r in done.records)


def test_the_second_leg_of_a_stopped_request_registers_nobody(scan):
    frames = through_relay(*d.attach(sub("GB"), "DE")) + through_relay(*d.attach(sub("GB"), "AU"))
    done = scan.run(pcap.capture([*frames, d.frame(d.pur(sub("GB"), "DE"))]))
    assert [(r["frame"], r["rules"]) for r in done.records] == [(1, []), (3, []), (5, ["velocity"]), (7, []), (9, [])]


# Captures by others, which are not in this repository. Home's realm and IMSIs, the partner's, and the trusted links.
PUBLIC = {
    "magma_s6a_inbound_roaming_sctp.pcapng": ("magma.com", "00102", "string", "00101", "172.16.1.9"),
    "magma_s6a_nsa_tcp_sll.pcap": ("openairinterface.org", "22201", "other.example", "00102", "192.168.61.0/24"),
    "pkts_s6a_gx_tcp.pcap": (None, "00101", "other.example", "00102", "192.168.254.0/24"),
}
FOLDERS = [Path(os.environ["SIGSCREEN_CAPTURES"])] if "SIGSCREEN_CAPTURES" in os.environ else [
    parent / "shared/captures" for parent in ROOT.parents[:2]]


@pytest.mark.parametrize("name", PUBLIC)
def test_public_captures(scan, name):
    path = next((folder / name for folder in FOLDERS if (folder / name).exists()), None)
    if not path:
        pytest.skip("SIGSCREEN_CAPTURES names no folder with this capture")
    home_realm, home, partner_realm, partner, trusted = PUBLIC[name]
    done = scan.run(path, config="screening\n", extra=(
        f"tcap startup-grace 0; operator HOME;  imsi-prefix {home}{f';  realm {home_realm}' if home_realm else ''}; "
        f"operator PARTNER;  imsi-prefix {partner};  realm {partner_realm};  service roaming; "
        f"home;  member operator HOME;  trusted remote-ip {trusted}"))
    assert done.returncode == 0 and "not be read" not in done.stderr and not any(r["rules"] for r in done.records)
    fields = ("cmd.code", "flags.request", "Origin-Host", "Origin-Realm", "User-Name")
    rows = tshark(path.read_bytes(), "frame.number", *(f"diameter.{field}" for field in fields),
                  options=("-Y", "diameter.applicationId != 0"))
    assert len(rows) >= 6
    for record, ([frame], [code], [is_request], [host], [realm], names) in zip(done.records, rows, strict=True):
        [operation] = record["operations"]
        assert (record["frame"], operation["opcode"]) == (int(frame), int(code))
        assert (operation["component"] == "request") == (is_request in ("1", "True"))
        assert (record["calling"]["host"], record["calling"]["realm"]) == (host, realm)
        assert not names or [record["imsi"]] == names
        assert "realm" in record["called"], "each answer is matched with its request"
