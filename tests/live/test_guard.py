# SPDX-License-Identifier: GPL-2.0-or-later
"""Bad input is refused and counted; the daemon and the association stay up."""
import random
import socket
import struct

import pytest

from lib import lab, mutate, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, PSI
from lib.live import IpaPeer, arrivals
from lib.ss7 import param, xua
from lib.stp import config, over_tcp
from lib.tools import LAB

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
DATA = param(0x210, GOOD.protocol_data)
ISUP = " interconnect ipx\n  allow service-indicator isup\n"
OFF = LAB[:LAB.index("screening")]


def isup(size, link="ipx", to_link="core"):
    """So that the M3UA message, with a routing context, has that size."""
    return lab.Msg(bytes(size - 32), link, to_link, si=5)


@pytest.mark.parametrize("config", [LAB + ISUP, LAB + " mode monitor\n", OFF], ids=["enforce", "monitor", "off"])
@pytest.mark.sanitized
def test_over_long_messages_are_refused_whole(net, config):
    daemon = net.lab(config=config)
    for link, other in (("ipx", "core"), ("core", "ipx")):
        assert [net.passes(isup(n, link, other)) for n in (1536, 1537, 2048, 2052, 60000)] == [True] + [False] * 4
    # A whole message lies just where the library's second read would start; and one fits only without a context.
    net.links["ipx"].write(ss7.m3ua(isup(2048).protocol_data, 1) + xua(1, 1, DATA))
    net.links["ipx"].write(ss7.m3ua(isup(1540).protocol_data))
    assert arrivals(net.links["ipx"], net.links["core"], []) == []
    assert daemon.counter("guard:too_long") == 10
    daemon.logged("drop malformed: longer than the 1536 octets")


UNSAFE = {
    "short": b"\1\0\1", "version": b"\2" + xua(1, 1, DATA)[1:],
    "label cut short": xua(1, 1, param(0x210, bytes(5))), "repeated data": xua(1, 1, DATA, DATA),
    "past the header's length": xua(1, 1, param(6, 1)) + DATA, "short context": xua(1, 1, param(6, b"\1"), DATA),
    "short ASP id": xua(3, 1, param(0x11, b"\1")), "short traffic mode": xua(4, 1, param(0x0B, b"\1")),
    "long error": xua(0, 0, param(0x0C, 1), param(7, bytes(900))), "short status": xua(0, 1, param(0x0D, b"\1")),
    "wide mask": xua(2, 3, param(0x12, b"\xff\0\0\1")), "many contexts": xua(9, 3, param(6, bytes(800))),
    "many keys": xua(9, 1, *[param(0x207, b"")] * 200), "short key": xua(9, 1, param(0x207, param(0x20A, b"\1"))),
}


@pytest.mark.sanitized
def test_what_the_library_would_not_survive(net):
    daemon = net.lab("mode monitor")
    for count, (name, message) in enumerate(UNSAFE.items(), 1):
        net.links["ipx"].write(message)
        assert arrivals(net.links["ipx"], net.links["core"], []) == [], name
        assert daemon.counter("guard:unreadable") == count, name
    daemon.logged("drop malformed: xUA: repeated parameter")


def test_a_peers_text_stays_on_its_line_of_the_log(net):
    daemon = net.lab()
    net.links["ipx"].write(xua(0, 1, param(0x0D, 0x10003), param(4, b"a\nforged\x1b[0m.")), 0)
    daemon.logged(r"\(a\?forged\?\[0m\)")


def test_data_that_the_library_should_not_route(net):
    daemon = net.start()
    core, peer = net.connect(3002, 2).activate(), net.connect(3001, 1)

    def error(**options):
        peer.write(options.pop("message", ss7.m3ua(GOOD.protocol_data, 1)), **options)
        return int.from_bytes(ss7.xua_params(peer.expect(0, 0))[0x0C], "big")

    assert error() == 6
    peer.up()
    assert error() == 6
    peer.activate()
    assert error(stream=0) == 9 and error(message=ss7.m3ua(GOOD.protocol_data, 2)) == 0x1A
    peer.write(ss7.m3ua(GOOD.protocol_data, 1), ppid=4)
    assert arrivals(peer, core, [GOOD.protocol_data]) == [GOOD.protocol_data]
    assert (daemon.counter("guard:not_active"), daemon.counter("guard:unsupported")) == (3, 2)


def sccplite(net):
    daemon = net.start(config("ipa", False), "mode monitor")
    net.links = {"core": net.connect(3002, 2).activate(),
                 "ipx": net.connect(3001, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer)}
    return daemon, net.links["ipx"]


@pytest.mark.sanitized
def test_sccplite(net):
    daemon, peer = sccplite(net)
    peer.send(GOOD.protocol_data)
    for control in (b"\x05\0\0\1", b"\x05\xff\xff\1x", b"\x04" + b"\1\1" * 400, b"\x77", b""):
        peer.write(ss7.ipa(control, 0xFE))
    peer.identify("ipx")
    peer.write(ss7.ipa(bytes(1198)) + ss7.ipa(bytes(65535)) + ss7.ipa(GOOD.user_part, 0xEE))
    for octet in ss7.ipa(GOOD.user_part):
        peer.write(bytes([octet]))
    assert [d[12:] for d in arrivals(peer, net.links["core"], [])] == [GOOD.user_part]
    assert [net.passes(lab.Msg(bytes(n), "core", "ipx")) for n in (1197, 1198, 1400)] == [True, False, False]
    assert [daemon.counter(f"guard:{c}") for c in ("not_active", "unreadable", "too_long", "unsupported")] == [1, 5,
                                                                                                               4, 1]


@over_tcp
def test_m3ua_over_tcp(net):
    daemon = net.start(config("m3ua", False, "tcp") + ISUP)
    net.links = {"core": net.connect(3002, 2).activate(),
                 "ipx": net.connect(3001, 1, to=2906, protocol=socket.IPPROTO_TCP).activate()}
    assert [net.passes(isup(n)) for n in (60000, 1536)] == [False, True]
    net.links["ipx"].write(struct.pack(">II", 0x01000101, 0))
    daemon.logged("Closing a connection: an M3UA length of 0")
    net.links["ipx"].close()
    net.links["ipx"] = net.connect(3001, 1, to=2906, protocol=socket.IPPROTO_TCP).activate()
    assert net.passes(GOOD)


@pytest.mark.parametrize("protocol", ["m3ua", "sua", "ipa"])
@pytest.mark.sanitized
def test_mutated_messages(net, protocol):
    """All reaches the library's own SCCP that the guard lets by, since the mode is monitor."""
    daemon = net.start(config(protocol, False, more=" listen sua 14001\n  local-ip 127.0.0.1\n").replace(
        "override dpc 1.1.2", "override dpc 1.1.1"), "mode monitor; log-rate 0")
    rng, sccp = random.Random(7), [c.msg.user_part for c in CASES if len(c.msg.user_part) > 4]
    sccp += [bytes.fromhex(h) for h in ("0101020302020402428e0402428e0f02000000", "04010203040506000100")] * 30
    if protocol == "ipa":
        peer = net.connect(3001, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer).identify("ipx")
        messages = [ss7.ipa(mutate.octets(rng, rng.choice(sccp))) for _ in range(2000)]
    else:
        peer = net.connect(3001, 1, to=2906, ppid=4 if protocol == "sua" else 3).activate()
        address = ss7.sua_address(FR_HLR.digits, 6, 4114)
        seeds = [ss7.m3ua(ss7.protocol_data(s, 4114, ss7.pc("1.1.1")), 1) for s in sccp] if protocol == "m3ua" else [
            ss7.sua(address, address, PSI), xua(8, 1, param(6, 1), param(0x115, 2), param(0x104, 1),
                                                param(0x103, address), param(0x116, 0))] * 100
        seeds += [xua(2, 3, param(0x12, 2058), param(4, b"text")), xua(0, 1, param(0x0D, 0x10003)),
                  xua(0, 0, param(0x0C, 1)), xua(9, 1, param(0x207, param(0x20A, 1) + param(0x20B, 5)))] * 20
        # Not the classes that take the link down: those are the peer's right.
        messages = [m for m in (mutate.octets(rng, rng.choice(seeds)) for _ in range(2000)) if m[2] not in (3, 4)]
    for i, message in enumerate(messages):
        peer.write(message)
        if i % 100 == 0:
            peer.drain()
    peer.drain()
    assert daemon.counter("guard:unreadable") > 100 and daemon.vty.counters("Screening 0")["verdict:monitor"] > 100
