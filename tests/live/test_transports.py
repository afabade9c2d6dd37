# SPDX-License-Identifier: GPL-2.0-or-later
"""Every way in is screened: M3UA, SUA and SCCPlite, as server and as client, in transit and for the STP itself."""
import re
import socket
from pathlib import Path

import pytest

from lib import lab, load, ss7
from lib.cases import FR_HLR, GB_HLR, GB_VLR, GUEST, HOME, PSI
from lib.live import SCTP, IpaPeer, Peer, arrivals, wait_until
from lib.stp import config, over_tcp
from lib.tools import BUILD, LAB, SIGTRAN_2_3, run

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
TCP = socket.IPPROTO_TCP


def partner(net, protocol, client, transport="", extra="", more=""):
    """A daemon, the core's M3UA link, and the partner's link of the kind asked for."""
    kind, carrier = (IpaPeer, TCP) if protocol == "ipa" else (Peer, TCP if transport else SCTP)
    options = {"kind": kind, "context": 1, "ppid": 4 if protocol == "sua" else 3}
    listener = client and net.listen(3001, carrier)
    daemon = net.start(config(protocol, client, transport, more), extra)
    net.links["core"] = net.connect(3002, 2).activate()
    if client:
        net.links["ipx"] = net.accept(listener, **options).serve()
    else:
        peer = net.connect(3001, to=2906, protocol=carrier, **options)
        net.links["ipx"] = peer.identify("ipx") if protocol == "ipa" else peer.activate()
    return daemon


@pytest.mark.parametrize("client", [False, True], ids=["server", "client"])
@pytest.mark.parametrize("protocol, transport",
                         [("m3ua", ""), ("ipa", ""), pytest.param("m3ua", "tcp", marks=over_tcp)])
@pytest.mark.sanitized
def test_transit(net, protocol, transport, client):
    partner(net, protocol, client, transport, "rule map-cat1 action reject")
    assert [net.passes(m) for m in (GOOD, BAD, lab.Msg(b"\x09\0\3"), GOOD)] == [True, False, False, True]
    net.play(lab.registration(GUEST, "GB", home="FR"))
    parts = lab.send_segments(FR_HLR, GB_VLR, PSI, 2)
    assert [d[12:] for d in arrivals(net.links["ipx"], net.links["core"], [p.protocol_data for p in parts])] == [
        p.user_part for p in parts]
    assert not net.passes(lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()))
    assert net.links["ipx"].receive().endswith(ss7.error(34))


def test_a_client_that_reconnects_is_still_screened(net):
    listener = net.listen(3001)
    net.start(config("m3ua", True))
    net.links["core"] = net.connect(3002, 2).activate()
    for _ in range(2):
        net.links["ipx"] = net.accept(listener, context=1).serve()
        assert net.passes(GOOD) and not net.passes(BAD)
        net.links["ipx"].close()


def test_an_asp_says_that_it_goes_down(net):
    daemon = partner(net, "m3ua", True)
    daemon.process.terminate()
    net.links["ipx"].expect(3, 2)
    net.links["ipx"].write(ss7.xua(3, 5), 0)
    assert daemon.process.wait(60) == 0


@pytest.mark.parametrize("client", [False, True], ids=["server", "client"])
def test_sua(net, client):
    """The library has no global title translation, so it returns all SUA that reaches it."""
    daemon = partner(net, "sua", client, extra="rule map-cat1 action reject")
    peer = net.links["ipx"]

    def answers(data, more=b""):
        peer.write(ss7.sua(ss7.sua_address(GB_VLR.digits, 7), ss7.sua_address(FR_HLR.digits, 6, 4114), data, more=more))
        return [(m[3], ss7.xua_params(m)[0x10B]) for m in peer.drain() if m[2] == 7]

    assert answers(PSI) == ([] if SIGTRAN_2_3 else [(2, PSI)])
    assert answers(lab.begin_data((28, 3), lab.psi(HOME))) == []
    (kind, data), = answers(lab.begin_data((29, 3), lab.ati()))
    assert kind == 1 and data.endswith(ss7.error(34))
    assert answers(PSI, ss7.param(0x117, b"\x81\0\0\1")) == [] and answers(bytes(300)) == []
    assert (daemon.counter("guard:unsupported"), daemon.counter("guard:too_long")) == (1, 1)
    assert re.search(r"xua_msg +contains +0 bytes", daemon.vty("show talloc-context application 2"))


def test_only_sccp_reaches_sccplite(net):
    partner(net, "ipa", False, extra="mode monitor")
    for si, user_part in ((5, b"\1\0\x10\0"), (3, b"")):
        net.links["core"].send(lab.Msg(user_part, "core", "ipx", si=si).protocol_data)
    net.links["core"].drain()
    assert net.passes(GOOD)


def test_traffic_for_the_stp_itself(net):
    daemon = partner(net, "m3ua", False, more=" listen sua 14001\n  local-ip 127.0.0.1\n", extra="mode enforce")
    peer = net.links["ipx"]
    calling = b"\x13\x12\x10" + FR_HLR.address[1:]  # with its point code, for the way back

    def returned(data, called=GB_VLR.address):
        peer.send(ss7.protocol_data(ss7.unitdata(called, calling, data), 4114, ss7.pc("1.1.1")))
        return [m for m in peer.drain() + peer.drain() if m[2] == 1]  # 2.3 returns it a turn later

    assert len(returned(PSI)) == 1 and returned(lab.begin_data((28, 3), lab.psi(HOME))) == []
    daemon.vty.configure("mode monitor")
    assert returned(PSI, GB_VLR.but("4" * 60).address) == [] and returned(PSI, GB_VLR.but(form=2).address) == []
    assert (daemon.counter("guard:unreadable"), daemon.counter("guard:unsupported")) == (1, 1)


def test_sccplite_that_the_library_rewrites_keeps_no_segments(net):
    daemon = partner(net, "ipa", False, extra="mode monitor")
    assert net.passes(GOOD)
    # The session stays in that node, where the command is already in force.
    daemon.vty("configure terminal", "cs7 instance 0", "as ipx ipa", "point-code override patch-sccp both")
    for msg in (*lab.send_segments(FR_HLR, GB_VLR, PSI, 2), lab.Msg(b"\x09\0\3"), GOOD):
        net.links["ipx"].send(msg.protocol_data)
    assert net.links["core"].receive().endswith(PSI)
    daemon.vty("end")
    assert (daemon.counter("guard:unsupported"), daemon.counter("guard:unreadable")) == (2, 1)


def test_osmo_stps_own_example_runs_unchanged(net):
    daemon = net.start(Path("/etc/osmocom/osmo-stp.cfg").read_text())
    daemon.logged("There is no 'screening' node")
    for link, port in (("ipx", 3001), ("core", 3002)):
        peer = net.links[link] = net.connect(port, port)
        peer.up()
        key = ss7.param(0x20A, 1) + ss7.param(6, port) + ss7.param(0x20B, ss7.pc(lab.LINKS[link][1]))
        peer.write(ss7.xua(9, 1, ss7.param(0x207, key)), 0)
        peer.expect(9, 2)
        peer.activate()
    assert net.passes(BAD) and "screening" not in daemon.vty("show running-config").replace("DSCREEN", "")


def test_the_daemon_refuses_to_run_if_its_hook_is_not_bound(tmp_path):
    (tmp_path / "c").write_text(LAB)
    done = run(BUILD / "tests/unhooked", "-c", tmp_path / "c")
    assert done.returncode == 1 and "refusing to run unscreened: libosmo-sigtran does not call our" in done.stderr


@pytest.mark.parametrize("protocol", ["m3ua", "ipa"])
@pytest.mark.sanitized
def test_an_asp_is_deleted_while_its_segments_are_held(net, protocol):
    daemon = partner(net, protocol, True, extra="sccp reassembly-timeout 1; rule sccp-segment action monitor")
    first = lab.send_segments(FR_HLR, GB_VLR, PSI, 2)[0]
    net.links["ipx"].send(first.protocol_data)
    net.links["ipx"].drain()
    leave_its_as = (f"as ipx {protocol}", "no asp ipx", "exit") if SIGTRAN_2_3 else ()
    daemon.vty("configure terminal", "cs7 instance 0", *leave_its_as, "no asp ipx", "end")
    assert net.links["core"].receive()[12:] == first.user_part
    net.links["core"].send(lab.Msg(b"\1\0\x10\0", "core", "ipx", si=5).protocol_data)
    net.links["core"].drain()
    assert "asp ipx 3001" not in daemon.vty("show running-config")


@pytest.mark.parametrize("protocol", ["m3ua", "ipa"])
def test_deleting_an_asp_that_has_accepted_is_refused(net, protocol):
    daemon = partner(net, protocol, False)
    assert "would crash" in daemon.vty("configure terminal", "cs7 instance 0", "no asp ipx", "end")
    assert "asp ipx 3001" in daemon.vty("show running-config")


@pytest.mark.sanitized
def test_a_held_sua_message_whose_connection_has_closed_is_shed(net):
    """SUA has no MTP user part that could be routed in its place."""
    daemon = partner(net, "sua", False, extra="hlr-query from gt 447700900099 point-code 1.1.1; hlr-query timeout 2000")
    peer, core = net.links["ipx"], net.links["core"]
    peer.write(ss7.sua(ss7.sua_address(GB_HLR.digits, 6, 2058), ss7.sua_address(lab.gt("FR", 2), 7, 4114),
                       lab.begin_data((27, 3), lab.purge(HOME, "FR"))))
    peer.drain()
    peer.close()
    wait_until(lambda: re.search(r"^held +0 ", daemon.vty("show screening tables"), re.M), "the verdict")
    sent = [ss7.xua_params(m)[0x210] for m in core.drain() if m[2] == 1]
    assert [len(data) > 12 for data in sent] == [True], "only the query goes to the HLR"
    counts = load.account(daemon, "ipx")
    assert (counts["received"], counts["forwarded"], counts["shed:link_down"]) == (1, 0, 1)
