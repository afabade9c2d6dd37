# SPDX-License-Identifier: GPL-2.0-or-later
"""An interconnect's agreement in line, with scripted peers and with a stock osmo-stp."""
import re
import signal
from contextlib import suppress

import pytest

from lib import isup, lab, ss7
from lib.cases import FR_HLR, GB_VLR, ISUP, PSI
from lib.live import arrivals, wait_until
from lib.ss7 import param, pc, xua
from lib.stp import config
from offline.test_gateway import KEY, scmg, ssnm

GOOD = lab.send(FR_HLR, GB_VLR, PSI)


def findings(daemon):
    counters = daemon.vty.counters("Screening 0")
    return sum(counters[f"verdict:{verdict}"] for verdict in ("monitor", "reject", "drop"))


def stock(is_sg):
    """An osmo-stp at the other end of the link ipx, with the node 2.2.2 behind it."""
    return f"""line vty
 no login
 bind 127.0.0.2
cs7 instance 0
 point-code 2.2.1
 asp firewall {2907 if is_sg else 2906} 3001 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role {"sg" if is_sg else "asp"}
  sctp-role {"server" if is_sg else "client"}
 as firewall m3ua
  asp firewall
  routing-key 1 1.1.2
 asp node 3003 3004 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role sg
  sctp-role server
 as node m3ua
  asp node
  routing-key 3 2.2.2
 route-table system
  update route 1.1.2 7.255.7 linkset firewall
  update route 2.2.2 7.255.7 linkset node
""" + "".join(f" listen m3ua {port}\n  local-ip 127.0.0.1\n" for port in ([3001, 3004] if is_sg else [3004]))


@pytest.mark.parametrize("is_sg", [True, False], ids=["sg", "asp"])
def test_a_stock_osmo_stp_raises_nothing(net, is_sg):
    starts = [lambda: net.start(config("m3ua", is_sg).replace("ipx 3001 0", "ipx 3001 2907")),
              lambda: net.start(stock(is_sg), program="/usr/bin/osmo-stp", host="127.0.0.2", name="stock")]
    # The server starts first, so that the client need not try again.
    daemon, peer = [start() for start in starts[::1 - 2 * is_sg]][::1 - 2 * is_sg]
    try:
        net.links["core"] = net.connect(3002, 2).activate()
        for stp, asp in ((daemon, "ipx"), (peer, "firewall")):
            wait_until(lambda: re.search(rf"^{asp} .* ASP_ACTIVE ", stp.vty("show cs7 instance 0 asp"), re.M), asp)
        net.links["ipx"] = net.connect(3003, 3, to=3004).activate()
        net.play([GOOD, lab.Msg(scmg(3, "1.1.3")), lab.Msg(scmg(1, "2.2.2"))])
        if is_sg:
            wait_until(lambda: daemon.vty.counters("Screening routing")["management:taken"], "its DAVA")
            net.links["ipx"].close()
            assert ss7.xua_params(net.links["core"].expect(2, 1))[0x12] == pc("2.2.2").to_bytes(4, "big")
        assert findings(daemon) == 0
    finally:
        peer.stop(signal.SIGKILL)


def test_the_agreement_in_line(net):
    daemon = net.lab(ISUP + ";  deny isup-parameter 32;  point-code 2.2.7 asp another")
    peer, core = net.links["ipx"], net.links["core"]

    def answers(message):
        peer.write(message, 0)
        return [m[2:4] for m in peer.drain(0) if m[2] in (2, 9)]

    peer.drain(0)
    assert answers(ssnm(3, "1.1.2")) == [b"\2\2"] and answers(xua(0, 1, param(0x0D, 0x10003), param(4, b""))) == []
    net.play(isup.script("<IAM >ACM >ANM")[0])
    assert findings(daemon) == 0

    assert answers(ssnm(3, "5.5.5")) == [] and answers(xua(9, 1, KEY)) == []
    stopped = {"mtp-opc": GOOD.but(opc=pc("2.2.7")), "mtp-service": GOOD.but(si=4),
               "network-management: SSP": lab.Msg(scmg(2, "1.1.2")), "isup-content": isup.theirs(isup.message("USR"))}
    assert not any(net.passes(m) for m in stopped.values()) and net.passes(isup.theirs(isup.message("ANM")))
    assert arrivals(peer, core, [GOOD.but(to_link="direct").protocol_data]) == []
    for line in (*stopped, "network-management: DAUD", "xua-message: REG REQ", "mtp-dpc"):
        daemon.logged("drop " + line)
    daemon.logged("monitor isup-state: ANM on circuit 1")

    commands = ["allow key-registration", "allow management daud 5.5.5", "deny isup-message cgb", "deny sccp-type ludt",
                "deny isup-parameter 9 value 0d/0f", "deny destination 1.1.7", "isup maintenance-rate 9"]
    assert daemon.vty.configure("interconnect ipx", *commands, "no deny isup-parameter 32") == ""
    assert "".join(f"  {command}\n" for command in commands) in daemon.vty("show running-config")
    assert answers(ssnm(3, "5.5.5")) == [b"\2\1"] and answers(xua(9, 1, KEY)) == [b"\x09\2"]
    assert net.passes(stopped["isup-content"])

    peer.write(xua(4, 2, param(6, 1)), 0)
    peer.expect(4, 4)
    peer.write(ss7.m3ua(GOOD.protocol_data, 1))
    daemon.logged("drop xua-message: data from an ASP that is not active")


@pytest.mark.sanitized
def test_a_connection_that_is_stopped_is_closed(net):
    daemon = net.lab("scan set-ups 2; rule scan action drop")
    for port in range(3010, 3020):
        with suppress(ConnectionResetError):
            assert net.connect(port).sock.recv(1) == b""
    daemon.logged("drop scan: .*set-ups")
    # The library says so of each connection that it sees and has no ASP for.
    assert daemon.log.count("without matching ASP definition") + findings(daemon) == 10
    assert net.passes(GOOD)
