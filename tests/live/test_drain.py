# SPDX-License-Identifier: GPL-2.0-or-later
"""`drain`, `no drain` and SIGTERM."""
import signal
import time

import pytest

from lib import load, ss7
from lib.cases import HOME
from lib.live import PATIENCE, Vty, connect, wait_until
from lib.mates import ACTIVE, DUNA, INACTIVE, Node
from test_checks import ASKS, answer, located, purge

SAFE = "Drained: it is safe to stop"


def start_drain():
    """On a VTY of its own, since the command waits."""
    vty = Vty(connect("127.0.0.1", 4239))
    vty.sock.sendall(b"drain\r")
    return vty


def says(node, text):
    wait_until(lambda: text in node.vty("show routing"), text)


def keep_sending(source, target, numbered, seconds):
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        numbered.send(source, 1)
        assert load.receive(target, 1) == numbered.sent[-1:]
        time.sleep(0.01)


def hold(net):
    msg = purge("FR", HOME)
    net.links["ipx"].send(msg.protocol_data)
    return msg, net.links["core"].receive()


@pytest.mark.sanitized
def test_a_gateway_turns_its_asps_away(net):
    node = Node(net, ipx="sg", core="sg")
    ipx, core = node.join_all()
    beliefs = [(ipx, "1.1.2"), (ipx, "1.1.1"), (core, "2.2.2"), (core, "1.1.1")]
    assert node.vty("drain") == SAFE + "\n"
    assert [peer.believes(pc) for peer, pc in beliefs] == [False] * 4
    assert (node.state_of("ipx"), node.state_of("core")) == ("active", "active")
    assert "drain" in node.vty("show screening alarms") and "drain" not in node.vty("show running-config")
    ipx.write(ss7.xua(2, 3, ss7.param(0x12, ss7.pc("1.1.2"))), 0)
    ipx.expect(2, DUNA)
    node.daemon.logged(SAFE)

    # One that takes no notice is still served, and screened.
    load.hostile("ipx", 2).send(ipx, 1)
    keep_sending(ipx, core, load.inbound("ipx", 1), 0.3)
    assert "Draining: traffic still comes from AS ipx" in node.vty("show routing")
    node.daemon.logged(f"(?s)Draining again.*{SAFE}")

    core.close()
    core = node.join("core")
    assert core.believes("2.2.2") is False and ipx.believes("1.1.2") is False
    assert node.vty("no drain") == "In service\n"
    assert [peer.believes(pc) for peer, pc in beliefs[:2] + [(core, "2.2.2"), (core, "1.1.1")]] == [True] * 4
    assert "drain" not in node.vty("show screening alarms")


def test_an_asp_goes_inactive_and_waits_for_the_answer(net):
    node = Node(net, ipx="asp", core="asp")
    ipx, core = node.join_all()
    vty = start_drain()
    ipx.asked(INACTIVE)
    core.asked(INACTIVE, answers=False)
    assert ipx.believes("1.1.2") is False
    assert vty.read().endswith("Draining: AS core has yet to confirm that we are inactive\n"
                               "'show routing' and the log say when it is done\n")
    assert SAFE not in node.daemon.log
    core.asked(INACTIVE)
    node.daemon.logged(SAFE)
    assert node.state_of("ipx") == "standby, since we are draining"
    assert "linkset" not in node.vty("show screening alarms")

    node.vty("no drain")
    ipx.asked(ACTIVE)
    core.asked(ACTIVE)
    assert ipx.believes("1.1.2") and core.believes("2.2.2")
    keep_sending(ipx, core, load.inbound("ipx", 1), 0.05)


@pytest.mark.parametrize("role", ["sg", "asp"])
def test_a_held_message_finishes_on_a_link_that_is_still_active(net, role):
    node = Node(net, ASKS, ipx=role, core=role)
    ipx, core = node.join_all()
    msg, query = hold(net)
    vty = start_drain()
    says(node, "Draining: 1 messages are held")
    assert core.is_left_alone(1.2)
    answer(net, query, located("FR"))
    assert core.receive()[12:] == msg.user_part
    for peer in [ipx, core] * (role == "asp"):
        peer.asked(INACTIVE)
    says(node, SAFE)
    vty.read()


def test_queued_messages_finish(net):
    node = Node(net, ipx="sg", core="sg")
    ipx, core = node.join_all()
    numbered = load.inbound("ipx", 1)
    while " 0 queued" in node.vty("show routing linksets").partition("link core")[2]:
        numbered.send(ipx, 500)
        ipx.drain()
    assert "0 messages are held, and" in node.vty("drain") and SAFE not in node.daemon.log
    assert load.receive(core, len(numbered.sent)) == numbered.sent
    says(node, SAFE)
    assert load.settled(node.daemon, "ipx")["forwarded"] == len(numbered.sent)


def test_with_a_mate_one_side_leaves_after_the_other(net):
    node = Node(net, ASKS, ipx="asp", core="asp", mate="asp")
    ipx, core, mate = node.join_all()
    msg, query = hold(net)
    vty = start_drain()
    ipx.asked(INACTIVE)
    keep_sending(core, mate, load.outbound(2), 0.1)
    assert core.is_left_alone()
    answer(net, query, located("FR"))
    assert core.receive()[12:] == msg.user_part
    core.asked(INACTIVE, answers=False)
    keep_sending(core, mate, load.outbound(3), 0.1)
    assert mate.is_left_alone()
    core.ack(INACTIVE)
    mate.asked(INACTIVE)
    says(node, SAFE)
    vty.read()


def test_a_second_carrier_is_no_mate(net):
    routes = "routing\n route 1.1.0/11 via core\n route 2.2.0/11 via ipx\n route 2.2.0/11 via direct priority 7\n"
    node = Node(net, routes=routes, ipx="asp", core="asp", direct="asp")
    peers = node.join_all()
    vty = start_drain()
    for peer in peers:
        peer.asked(INACTIVE, answers=False)
    assert {node.state_of(name) for name in node.roles} == {"standby, since we are draining"}
    for peer in peers:
        peer.ack(INACTIVE)
    vty.read()


def test_without_a_mate_we_stay_for_a_neighbour_that_ignores_duna(net):
    node = Node(net, ipx="sg", core="asp")
    ipx, core = node.join_all()
    numbered = load.inbound("ipx", 1)
    vty = start_drain()
    keep_sending(ipx, core, numbered, 1.2)
    assert "traffic still comes from AS ipx" in node.vty("show routing") and core.is_left_alone(0)
    core.asked(INACTIVE)
    says(node, SAFE)
    vty.read()


@pytest.mark.sanitized
def test_sigterm_drains_and_gives_held_messages_their_verdicts(net):
    node = Node(net, ASKS, ipx="sg", core="asp")
    ipx, core = node.join_all()
    msg, _ = hold(net)
    node.daemon.process.send_signal(signal.SIGTERM)
    wait_until(lambda: ipx.believes("1.1.2") is False, "DUNA")
    assert "In service" not in node.vty("no drain")
    assert core.receive()[12:] == msg.user_part
    core.expect(3, 2)
    assert not [m for m in core.heard if m[2:4] == bytes([4, INACTIVE])]
    core.write(ss7.xua(3, 5), 0)
    assert node.daemon.process.wait(PATIENCE) == 0


def test_sigterm_does_not_wait_for_a_gateway_that_is_silent(net):
    node = Node(net, ipx="asp", core="sg")
    ipx, core = node.join_all()
    node.daemon.process.send_signal(signal.SIGTERM)
    ipx.asked(INACTIVE, answers=False)
    assert core.believes("2.2.2") is False
    ipx.expect(3, 2)
    assert node.daemon.process.wait(PATIENCE) == 0
