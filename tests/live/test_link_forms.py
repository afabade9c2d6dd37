# SPDX-License-Identifier: GPL-2.0-or-later
"""What real links send gets through the guard and the library, and route reports go no further than they should."""
import struct

import pytest

from lib import isup, lab, ss7
from lib.cases import ISUP
from lib.live import arrivals
from lib.ss7 import param, pc, xua
from lib.stp import config
from lib.tools import SIGTRAN_2_3
from offline import test_tcap_forms as tcap
from offline.test_gateway import affected, ssnm
from offline.test_spare_bits import REPORT, m3ua_forms, psi, sua_forms, with_bits

DUNA, DAVA, DAUD, SCON = 1, 2, 3, 4
OWN = {pc(f"2.2.{i}") for i in range(8)}


def test_what_real_stacks_send_arrives(net):
    daemon = net.lab(ISUP)
    peer, core = net.links["ipx"], net.links["core"]
    good = m3ua_forms(psi("FR"))
    for message in good + m3ua_forms(psi("GB")):
        peer.write(message)
    assert arrivals(peer, core, []) == [ss7.xua_params(good[0])[0x210]] * len(good)
    peer.write(with_bits(xua(3, 3), 1, 0xFF), 0)
    peer.expect(3, 6)

    net.play([tcap.initial_dp(tcap.USER_INFORMATION[0]), tcap.psi("FR", b"\x81\0"), *isup.script(">IAM")[0],
              *map(isup.theirs, (isup.message("INR")[:-1], b"\1\0\xf2", b"\1\0\xf2\7\0"))])
    assert not any(map(net.passes, (tcap.psi("GB", b"\x81\0"), isup.theirs(isup.message("ACM")[:-2]),
                                    tcap.psi("FR", user_information=tcap.USER_INFORMATION[0]))))

    assert "spare-bits" not in daemon.log and daemon.vty.configure(REPORT) == ""
    peer.write(good[2])
    assert len(arrivals(peer, core, [])) == 1
    daemon.logged("monitor spare-bits: M3UA: the routing label's")


@pytest.mark.skipif(SIGTRAN_2_3, reason="this library cannot send SUA")
@pytest.mark.sanitized
def test_the_librarys_sua_reads_what_was_judged(net):
    """It routes no SUA on, and so returns each message with the addresses that it read. It cannot read a padded GT."""
    net.start(config("sua", False))
    peer = net.connect(3001, 1, to=2906, ppid=4).activate()
    peer.drain(0)
    answers = []
    for message in sua_forms(psi("FR"))[:-1]:
        peer.write(message)
        answers.append(peer.expect(7, 2))
    assert len(answers) > 1 and len(set(answers)) == 1
    returned = ss7.xua_params(answers[0])
    assert ss7.bcd(lab.gt("FR", 1))[:5] in returned[0x103] and ss7.bcd(lab.gt("GB", 2)) in returned[0x102]


class Carrier:
    """The daemon is an ASP of the carrier's gateway, and tells the core what the carrier's reports change."""

    def __init__(self, net, routes, extra=""):
        listener = net.listen(3001)
        more = " as spare m3ua\n  routing-key 9 5.5.5\n route-table system\n" + "".join(
            f"  update route {route}\n" for route in routes)
        self.daemon = net.start(config("m3ua", True, more=more), extra)
        self.core = net.connect(3002, 2).activate()
        self.peer = net.accept(listener, context=1).serve()
        self.core.drain(0)

    def tells_core(self, message):
        """The point codes that the core hears of."""
        self.peer.write(message, 0)
        self.peer.drain(0)
        reports = [m for m in self.core.drain(0) if m[2] == 2]
        assert {m[3] for m in reports} <= {message[3]}
        entries = [e for m in reports for e, in struct.iter_unpack(">I", ss7.xua_params(m)[0x12])]
        return {(e & 0xFFFFFF) + i for e in entries for i in range(1 << min(e >> 24, 15))}

    def drops(self):
        return self.daemon.vty.counters("Screening 0")["verdict:drop"]


@pytest.mark.sanitized
def test_a_carrier_that_is_cut_off_takes_only_its_own_routes_down(net):
    carrier = Carrier(net, ["2.2.0 7.255.0 linkset ipx", "2.2.5 7.255.7 linkset spare", "4.4.4 7.255.7 linkset ipx",
                            "4.4.5 7.255.7 linkset ipx"], "interconnect ipx;  allow management all 4.4.4")
    routes = OWN | {pc("4.4.4")}  # 2.2.5 too, since its own AS is down
    for wild in (14, 24, 255):
        assert carrier.tells_core(ssnm(DUNA, "1.1.2", wild=wild)) == routes
        assert carrier.tells_core(ssnm(DUNA, "1.1.2", wild=wild)) == set()
        assert carrier.tells_core(ssnm(DAVA, "2.2.0", wild=3)) | carrier.tells_core(ssnm(DAVA, "4.4.4")) == routes
    assert carrier.tells_core(xua(2, DUNA, param(6, 1), affected("0.0.0", wild=14), param(4, b"x" * 900))) == routes
    assert carrier.drops() == 0

    assert carrier.tells_core(ssnm(DAVA, "0.0.0", wild=255)) == routes
    assert carrier.tells_core(ssnm(DUNA, "0.0.0", wild=13)) == set()
    assert carrier.daemon.vty.configure("interconnect ipx", "deny management duna") == ""
    assert carrier.tells_core(ssnm(DUNA, "0.0.0", wild=14)) == {pc("4.4.4")}
    assert carrier.drops() == 2


@pytest.mark.parametrize("mode", ["enforce", "monitor"])
def test_a_default_route_does_not_make_home_the_carriers(net, mode):
    others = [f"6.{i}.1" for i in range(40)]
    carrier = Carrier(net, ["0.0.0 0.0.0 linkset ipx", *(f"{p} 7.255.7 linkset spare" for p in others)],
                      f"mode {mode}; interconnect ipx;  no point-code 2.2.0/11")
    routes = set(range(1 << 14)) - {pc(f"1.1.{i}") for i in range(8)}
    assert [carrier.tells_core(ssnm(kind, "0.0.0", wild=14)) == routes for kind in (DUNA, DAVA)] == [True, True]


def test_the_allowed_part_of_a_list_takes_effect(net):
    carrier = Carrier(net, ["2.2.0 7.255.0 linkset ipx", "3.3.3 7.255.7 linkset ipx"])
    mixed = ("1.1.2", "2.2.2", "3.3.3", "2.2.3")
    for kind in (DUNA, DAVA, SCON):
        assert carrier.tells_core(ssnm(kind, *mixed)) == {pc("2.2.2"), pc("2.2.3")}
    carrier.daemon.logged(r"drop network-management: DUNA about 1.1.2, 3.3.3 .* \(2 of the 4 in its list\)")
    assert carrier.tells_core(ssnm(DUNA, "1.1.2", "3.3.3")) == set()
    assert carrier.tells_core(xua(2, DUNA, affected(*mixed), param(0x7777, 1))) == set()
    assert carrier.drops() == 5

    assert carrier.daemon.vty.configure("mode monitor") == ""
    assert carrier.tells_core(ssnm(DUNA, *mixed)) == set(map(pc, mixed[1:]))  # home is not routed through it


def test_the_allowed_part_of_an_audit_is_answered(net):
    net.lab()
    peer = net.links["ipx"]
    peer.drain(0)
    peer.write(ssnm(DAUD, "5.5.5", "1.1.2"), 0)
    assert [(m[3], ss7.xua_params(m)[0x12]) for m in peer.drain(0) if m[2] == 2] == [(DAVA, affected("1.1.2")[4:])]
    assert net.passes(lab.send("FR hlr", "GB vlr", psi("FR")))
