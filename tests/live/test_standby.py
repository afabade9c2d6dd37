# SPDX-License-Identifier: GPL-2.0-or-later
"""Where we are the ASP, we are active only while we can deliver; and `override` takes over again."""
import re
import signal

import pytest

from lib import load, ss7
from lib.live import wait_until
from lib.mates import (ACTIVE, ALTERNATE_ACTIVE, AS_ACTIVE, AS_INACTIVE, AS_PENDING, DAVA, DUNA, INACTIVE, Neighbour,
                       Node, asp, server, stp)
from lib.tools import POLICY


def carries(source, target, numbered=None):
    numbered = numbered or load.inbound("ipx", 1)
    numbered.send(source, 3)
    return load.receive(target, 3) == numbered.sent


@pytest.mark.sanitized
def test_active_only_while_home_can_be_reached(net):
    node = Node(net, ipx="asp", core="sg")
    ipx = node.join("ipx")
    assert ipx.is_left_alone() and node.state_of("ipx") == "standby, since we can deliver nothing that it would send"
    core = node.join("core")
    assert ss7.xua_params(ipx.asked(ACTIVE))[6] == b"\0\0\0\1"
    assert carries(ipx, core)

    core.report(DUNA, "1.1.2")
    assert ipx.is_left_alone(), "a part of home is enough"
    core.report(DUNA, "1.1.0", 3)
    assert ss7.xua_params(ipx.asked(INACTIVE))[6] == b"\0\0\0\1"
    assert "linkset:ipx" not in node.vty("show screening alarms")
    core.report(DAVA, "1.1.0", 3)
    ipx.asked(ACTIVE)
    assert carries(ipx, core)

    core.close()
    ipx.asked(INACTIVE)
    # A gateway says this of the AS that we have just left, and the library would start afresh for it.
    assert ipx.notify(AS_PENDING).notify(AS_INACTIVE).is_left_alone()
    core = node.join("core")
    ipx.asked(ACTIVE)
    assert carries(ipx, core) and carries(core, ipx, load.outbound(2))


def test_two_gateways_do_not_wait_for_each_other(net):
    node = Node(net, ipx="asp", core="asp")
    ipx = node.join("ipx")
    assert ipx.is_left_alone()
    core = node.join("core")
    ipx.asked(ACTIVE)
    core.asked(ACTIVE, answers=False)
    early = load.inbound("ipx", 1)
    early.send(ipx, 3)
    wait_until(lambda: "3 messages wait" in node.state_of("core"), "the messages to wait")
    core.ack(ACTIVE)
    assert load.receive(core, 3) == early.sent

    core.close()
    ipx.asked(INACTIVE)


@pytest.mark.parametrize("role", ["sg", "asp"])
def test_an_abort_is_noticed_though_a_send_meets_it_first(net, role):
    node = Node(net, ipx="asp", core=role)
    ipx, core = node.join_all()
    node.daemon.process.send_signal(signal.SIGSTOP)
    try:
        load.inbound("ipx", 1).send(ipx, 3)
        core.write(ss7.xua(3, 3), 0)
        core.close()
    finally:
        node.daemon.process.send_signal(signal.SIGCONT)
    ipx.asked(INACTIVE)


def test_the_mate_counts_only_for_what_lies_behind_it(net):
    node = Node(net, ipx="asp", core="sg", mate="sg")
    ipx, core, mate = node.join_all()
    core.close()
    assert ipx.is_left_alone() and carries(ipx, mate)
    mate.report(DUNA, "1.1.0", 3)
    mate.report(DAVA, "1.1.3")
    ipx.asked(INACTIVE)
    assert ipx.is_left_alone()
    mate.report(DAVA, "1.1.2")
    ipx.asked(ACTIVE)


def test_another_carrier_does_not_count_for_a_carrier(net):
    routes = "routing\n route 1.1.0/11 via core\n route 2.2.0/11 via ipx\n route 3.3.3 via direct\n"
    node = Node(net, routes=routes, ipx="asp", direct="sg", core="asp")
    ipx = node.join("ipx")
    node.join("direct")
    assert ipx.is_left_alone()
    core = node.join("core")
    ipx.asked(ACTIVE)
    core.asked(ACTIVE)
    ipx.close()
    assert core.is_left_alone()


def test_requests_are_repeated_until_they_are_acknowledged(net):
    node = Node(net, ipx="asp", core="sg")
    ipx, core = node.join("ipx"), node.join("core")
    assert ipx.asked(ACTIVE, answers=False) == ipx.asked(ACTIVE)
    ipx.ack(ACTIVE)  # the first, late
    assert carries(ipx, core) and node.state_of("ipx") == "active"
    core.close()
    assert ipx.asked(INACTIVE, answers=False) == ipx.asked(INACTIVE)
    ipx.ack(INACTIVE)
    assert ipx.is_left_alone() and node.state_of("ipx").startswith("standby")

    # Home comes and goes faster than the gateway answers.
    core = node.join("core")
    ipx.asked(ACTIVE)
    core.report(DUNA, "1.1.0", 3)
    ipx.asked(INACTIVE, answers=False)
    core.report(DAVA, "1.1.0", 3)
    ipx.asked(ACTIVE, answers=False)
    ipx.ack(INACTIVE)
    ipx.ack(ACTIVE)
    assert ipx.is_left_alone() and carries(ipx, core) and carries(core, ipx, load.outbound(2))


def test_a_gateway_that_puts_us_inactive_is_asked_again(net):
    node = Node(net, ipx="asp", core="sg")
    ipx, core = node.join_all()
    ipx.ack(INACTIVE)
    wait_until(lambda: core.believes("2.2.2") is False, "DUNA")
    assert "linkset:ipx" in node.vty("show screening alarms")
    ipx.asked(ACTIVE)
    assert core.believes("2.2.2") and carries(core, ipx, load.outbound(2))
    assert "linkset:ipx" not in node.vty("show screening alarms")


@pytest.mark.sanitized
def test_an_overridden_asp_takes_over_again(net):
    node = Node(net, mode="override", ipx="asp", core="sg")
    ipx, core = node.join_all()
    for status in (AS_PENDING, AS_INACTIVE):
        assert ipx.notify(ALTERNATE_ACTIVE).notify(AS_ACTIVE).is_left_alone()
        assert core.believes("2.2.2") is False
        assert carries(ipx, core), "what the gateway had already sent"
        assert ss7.xua_params(ipx.notify(status).asked(ACTIVE))[0x0B] == b"\0\0\0\1"
        assert core.believes("2.2.2") and carries(core, ipx, load.outbound(2))

    # Not while it can deliver nothing.
    ipx.notify(ALTERNATE_ACTIVE).drain(0)
    core.report(DUNA, "1.1.0", 3)
    assert ipx.notify(AS_PENDING).is_left_alone()
    core.report(DAVA, "1.1.0", 3)
    ipx.asked(ACTIVE)


def test_the_spare_of_a_pair_keeps_its_mate_and_raises_no_alarm(net):
    node = Node(net, mode="override", ipx="asp", core="asp", mate="asp")
    ipx, core, mate = node.join_all()
    for gateway in (ipx, core):
        gateway.notify(ALTERNATE_ACTIVE).drain(0)
    assert mate.is_left_alone() and mate.believes("2.2.2") is False
    assert not re.search("link|destination", node.vty("show screening alarms"))
    ipx.notify(AS_PENDING).asked(ACTIVE)
    assert carries(ipx, mate) and core.is_left_alone(0)


def test_the_spare_does_not_take_back_the_side_that_it_has_left(net):
    node = Node(net, mode="override", ipx="asp", core="asp", mate="sg")
    ipx, core = node.join("ipx"), node.join("core")
    ipx.asked(ACTIVE)
    core.asked(ACTIVE)
    ipx.notify(ALTERNATE_ACTIVE)
    core.asked(INACTIVE)
    core.notify(AS_PENDING).notify(AS_ACTIVE).drain(0)
    node.join("mate")
    assert core.is_left_alone()
    core.notify(AS_PENDING).asked(ACTIVE)


def test_a_mate_has_a_moment_to_take_over(net):
    node = Node(net, mode="override", ipx="asp", core="asp", mate="sg")
    ipx, core, mate = node.join_all()
    mate.report(DUNA, "1.1.0", 3)  # since it routes home through us
    core.notify(ALTERNATE_ACTIVE).drain(0)
    meanwhile = load.inbound("ipx", 1)
    meanwhile.send(ipx, 3)
    ipx.drain()
    mate.write(ss7.xua(2, DAVA, ss7.param(0x12, 3 << 24 | ss7.pc("1.1.0"))), 0)
    assert load.receive(mate, 3) == meanwhile.sent and ipx.is_left_alone(0)


def test_a_gateway_lets_an_overridden_asp_take_over_again(net):
    body = (asp("ipx", 3001, "sg") + asp("core", 3002, "sg") + asp("spare", 3003, "sg")
            + server("ipx", ["ipx"], 1, "2.2.2") + server("core", ["core", "spare"], 2, "1.1.2", "override"))
    routes = "routing\n route 1.1.2 via core\n route 2.2.2 via ipx\n changeback-delay 50\n"
    net.start(stp("1.1.1", body) + routes + POLICY, "home;  trusted asp spare")
    ipx, first = net.connect(3001, 1).activate(), net.connect(3002, 2, kind=Neighbour).activate()

    def notified(peer, status):
        while ss7.xua_params(peer.expect(0, 1))[0x0D] != status.to_bytes(4, "big"):
            pass

    def take_over(peer):
        peer.write(ss7.xua(4, ACTIVE, ss7.param(6, 2)), 0)
        peer.expect(4, 3)

    assert carries(ipx, first)
    second = net.connect(3003, 2, kind=Neighbour).activate()
    notified(first, ALTERNATE_ACTIVE)
    assert carries(ipx, second)
    take_over(first)
    notified(second, ALTERNATE_ACTIVE)
    assert carries(ipx, first)
    first.close()
    notified(second, AS_PENDING)
    meanwhile = load.inbound("ipx", 1)
    meanwhile.send(ipx, 3)
    ipx.drain()
    take_over(second)
    assert load.receive(second, 3) == meanwhile.sent
