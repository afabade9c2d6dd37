# SPDX-License-Identifier: GPL-2.0-or-later
"""Translation together with screening, under `mode enforce`."""
import re

import pytest

from lib import lab, ss7
from lib.cases import CASES, FR_HLR, FR_VLR, GB_HLR, GB_VLR, GUEST, HOME
from lib.gtt import OWN, ROUTING, SCREENING, Stp
from lib.roaming import World
from lib.tools import lines

FIREWALL = lab.Node("447700900099", 147)


def start(net, routing="", screening=""):
    return Stp(net, ROUTING + lines(routing) + SCREENING + lines(screening))


def psi(target, source=FR_HLR):
    return lab.begin(source, target, (28, 3), lab.psi(GUEST)).user_part


def one_hop_on(sccp):
    return sccp[:2] + bytes([sccp[2] - 1]) + sccp[3:] if sccp[0] >= 17 else sccp


@pytest.mark.sanitized
def test_roaming_passes_and_attacks_do_not(net):
    stp = start(net)
    messages, got = list(World(1).traffic(6, 1)), []
    for msg in messages:
        got += stp.send(msg.link, msg.user_part)
    assert len(messages) > 100 and {g.opc for g in got} == {OWN}
    assert sorted((g.at, g.sccp) for g in got) == sorted((m.to_link, one_hop_on(m.user_part)) for m in messages)
    assert not re.search(r"(monitor|drop|reject) [\w-]+: ", stp.daemon.log)

    attacks = [c.msg.user_part for c in CASES if not c.config and c.msg == lab.Msg(c.msg.user_part) and re.search(
        "map-cat[123]|gt-own|gt-not-partner|gt-interconnect|sccp-address|malformed", c.rules)]
    assert len(attacks) > 50 and {g.at for g in stp.send("ipx", *attacks)} <= {"ipx"}
    assert stp.counters() == {"translated": len(messages)}


def test_translation_leads_no_peer_past_a_rule(net):
    stp = start(net, "translator e164;  gta 447700900001 pc 1.1.2 ssn 6 route-on ssn;  gta 447700900007 group two; "
                "gtt-group two share;  member pc 1.1.3;  member pc 1.1.4")
    # A number of our country that is not ours would leave again, under our OPC.
    abroad = psi(GB_VLR.but("447700800002"))
    assert stp.reaches("direct", psi(GB_VLR, "JP hlr").replace(ss7.bcd(GUEST), ss7.bcd(lab.sub("JP")))) == "core"
    assert stp.send("ipx2", abroad) == stp.send("ipx2", abroad, dpc=OWN | 1 << 14) == []
    stp.daemon.logged("drop mtp-dpc: the called GT leads to DPC 2.2.2, which is not open to interconnect ipx")
    # `sccp-address` does not judge SCCP management.
    assert stp.send("ipx", ss7.unitdata(lab.node("JP hlr").but(ssn=1).address, FR_HLR.address, b"\3\6\x0a\x08\0")) == []
    stp.vty.configure("interconnect ipx", "allow destination 2.2.2")
    assert stp.reaches("ipx2", abroad) == "ipx"

    # A peer cannot prohibit a subsystem of ours.
    stp.send("ipx", *(ss7.unitdata(b"\x42\1", b"\x42\1", b"\2\6\x0a\x08\0", kind) for kind in ("udt", "xudt", "udts")))
    assert "Prohibited" not in stp.vty("show routing gtt")

    either = GB_VLR.but("447700900007")
    stp.vty.configure("interconnect ipx", "deny destination 1.1.0/11", "allow destination 1.1.1")
    assert stp.reaches("ipx", psi(either)) in ("a", "b") and stp.send("ipx", psi(either), dpc=stp.pc("a")) == []
    stp.vty.configure("interconnect ipx", "deny destination 1.1.4")
    assert stp.reaches("ipx", *(psi(either) for _ in range(8)), psi(GB_VLR)) == "core"

    # Only an HLR must not be asked for Ki, and the entry gives any subsystem's message to the HLR.
    ki = ss7.invoke(9, ss7.seq(ss7.imsi(HOME, 0x80), ss7.seq(ss7.integer(4, 10))))
    assert stp.send("ipx", lab.begin(FR_VLR, GB_HLR.but(ssn=7), None, ki).user_part) == []
    stp.daemon.logged("sendParameters asks the HLR")
    call = lab.begin("FR ssf", GB_HLR.but(ssn=146), lab.CAP2, lab.initial_dp(HOME, "FR"))
    assert stp.send("ipx", call.user_part) == []
    stp.daemon.logged("CAP towards SSN 6")

    # Segments that have no room for the subsystem are lost. What is left of two messages must not make a third.
    def series(*sizes):
        padding = ss7.map_open(more=ss7.seq(ss7.tlv(4, bytes(190))))
        data = lab.begin_data((14, 3), lab.authentication(HOME), user=padding)
        cut = sizes[0] or len(data) - sizes[1]
        return [ss7.unitdata(b"\x10" + GB_HLR.address[2:], FR_VLR.address, part, "xudt", ss7.segmentation(not i, 1 - i),
                             klass=1) for i, part in enumerate([data[:cut], data[cut:]])]

    assert [stp.reaches("ipx", *series(*sizes)) for sizes in ((0, 230), (230, 0), (150, 0))] == [
        "core", "", "core core"]

    # Our point code changes under the policy.
    stp.vty.configure("interconnect ipx", "no allow destination 2.2.2", "no deny destination 1.1.0/11")
    stp.vty("configure terminal", "cs7 instance 0", "point-code 1.1.7", "end")
    assert stp.reaches("ipx2", abroad, psi(GB_VLR), dpc=stp.pc("1.1.7")) == "core"


def test_outbound_entries(net):
    stp = Stp(net, """ outbound interconnect ipx group carrier
 outbound interconnect direct pc 3.3.3
 gtt-group carrier cost
  member pc 2.2.2 cost 8
  member pc 2.2.3 cost 9
""" + SCREENING + lines(
        "operator FRAXX;  via interconnect ipx;  range 33700000150 33700000249; "
        "operator JPNXX;  via interconnect ipx; operator HUB;  prefix 88234001;  via interconnect direct;"
        "  acts-for operator POLXX;  acts-for operator FRAXX"))

    def way(digits, **form):
        (got,) = stp.send("core", psi(FR_HLR.but(digits, **form), GB_HLR))
        return got.sccp[1] if got.at == "core" else got.at

    assert [way(lab.gt(network, 1)) for network in ("FR", "JP", "PL", "DE", "GB")] == ["ipx", "direct", "direct", 1, 1]
    assert [way(f"33700000{n}") for n in (149, 150, 249, 250)] == [1, "ipx", "ipx", 1]
    assert [way("33639989", plan=7), way("33700000150", plan=7), way(GUEST, plan=6), way("33639989")] == [
        "ipx", "ipx", "ipx", 1]
    assert [way(FR_HLR.digits, **form) for form in ({"tt": 1}, {"nature": 3}, {"plan": 2}, {"form": 3})] == [0] * 4
    assert "81900000 of JPNXX -> by its 'via' lines\n    pc 3.3.3" in stp.vty("test gtt 81900000001")
    shown = stp.vty("show routing gtt")
    assert "numbers of 4 of the 12 partners" in shown and "DEUXX has no 'via' line" in shown
    assert "outbound interconnect direct -> pc 3.3.3 route-on gt: available via direct" in shown
    assert "no translation, since DEUXX has no 'via' line" in stp.vty(f"test gtt {lab.gt('DE', 1)}")
    stp.routing("translator e164 tt 0 np 1 nai 4", "gta 33 pc 1.1.3", "gta 336399807 pc 1.1.4", "gta 48799000 pc 1.1.4",
                "gta default pc 2.2.3")
    assert [way(digits) for digits in ("331", FR_HLR.digits, "336399807", lab.gt("PL", 1), lab.gt("DE", 1))] == [
        "a", "ipx", "b", "b", "ipx2"]
    for lost, then in ("direct", "ipx"), ("ipx", "ipx2"), ("ipx2", 5):
        stp.reachable(lost, False)
        assert way(lab.gt("JP", 1)) == then
    stp.routing("no outbound interconnect ipx")
    assert way(FR_HLR.digits) == "a"


def otid_of(data):
    return re.search(rb"[\x62\x65].\x48\x04(....)", data, re.S)[1]


def test_the_hlr_query_and_the_challenge(net):
    stp = start(net, "translator e164;  gta 447700900001 pc 1.1.3 ssn 6 route-on ssn;  gta 33 pc 2.2.3",
                f"hlr-query from gt {FIREWALL.digits} point-code 1.1.1; hlr-query timeout 30000")

    def asked(n, network):
        subject = lab.sub("GB", n)
        (query,) = stp.send("ipx", lab.begin(FR_VLR, GB_HLR, (27, 3), lab.purge(subject, "FR")).user_part)
        assert query.opc == OWN and ss7.bcd(subject) in query.sccp and FIREWALL.address in query.sccp
        place = ss7.seq(ss7.seq(ss7.tlv(0xA0, ss7.integer(0), ss7.number(lab.gt(network, 2), 0x81))))
        answer = ss7.end(otid_of(query.sccp), ss7.response(ss7.map_context(29, 3)), ss7.result(71, place))
        got = stp.send(query.at, lab.send(GB_HLR, FIREWALL, answer).user_part) + stp.collect()
        return query.at, [g.at for g in got]

    assert asked(1, "FR") == ("a", ["a"]) and asked(2, "DE") == ("a", [])
    # The default would take this one to the carrier.
    stp.vty.configure("hlr-query to gt 447700800001")
    assert asked(3, "FR") == ("a", ["a"])

    stp.vty.configure("rule gt-challenge action drop", "challenge timeout 30000")
    for is_real in (False, True):
        d = lab.Dialogue(FR_HLR, GB_VLR, (16, 3))
        (challenge,) = stp.send("ipx", d.begin(lab.insert_data(GUEST)).user_part)
        assert challenge[:3] == ("ipx2", OWN, stp.pc("ipx2"))
        ours = otid_of(challenge.sccp)
        reply = ss7.continue_(d.opener_id, ours, b"") if is_real else ss7.abort(ours)
        got = stp.send("ipx2", lab.send(FR_HLR, GB_VLR, reply).user_part) + stp.collect()
        assert [g.at for g in got] == ["core"] * is_real
    got = stp.send("core", d.back(ss7.result()).user_part) + stp.collect()
    assert {g.at: otid_of(g.sccp) for g in got} == {"ipx2": ours, "core": d.opener_id.to_bytes(4, "big")}
