# SPDX-License-Identifier: GPL-2.0-or-later
"""The real freeDiameterd, the real STP and a real Redis, on one configuration file."""
import re
import signal

import pytest

from lib import diameter as d, lab
from lib.live import wait_until
from lib.redis import Server
from lib.relay import EXPORT, PEERS, Edge


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as started:
        yield started


@pytest.fixture
def edge(tmp_path):
    started = Edge(tmp_path)
    yield started
    started.close()


def dropped_for_velocity(daemon):
    return daemon.logged(r"drop velocity: .*Germany")


def test_each_protocol_stops_an_impossible_move_in_the_other(server, net, edge):
    stp = net.lab(f"{PEERS}; {EXPORT}; state redis {server.host} {server.port}; state redis-timeout 3000")
    relay, ipx, core = edge.lab(path=stp.path)
    for daemon in (stp, relay):
        wait_until(lambda: re.search(r"in step\nOther nodes: 1, of which 0 silent",
                                     daemon.vty("show screening sharing")), "both to be in step")

    def relayed(source, target, message):
        source.send(message)
        arrived = target.receive()
        assert arrived.end_to_end == message.end_to_end
        return arrived

    def routed(messages):
        for msg in messages:
            net.links[msg.link].send(msg.protocol_data)
            assert net.links[msg.to_link].receive()[12:] == msg.user_part

    def stored(count):
        wait_until(lambda: len(server("KEYS", "sigscreen:1:s:*")) == count, "the record to reach Redis")

    by_lte, by_map = lab.sub("GB", 1), lab.sub("GB", 2)
    relayed(core, ipx, d.answer(relayed(ipx, core, d.ulr(by_lte, "DE"))))
    stored(1)
    net.links["ipx"].send(lab.registration(by_lte, "AU")[0].protocol_data)
    dropped_for_velocity(stp)
    routed(lab.registration(by_lte, "FR"))  # which is the first to arrive

    routed(lab.registration(by_map, "DE"))
    stored(2)
    ipx.send(d.ulr(by_map, "AU"))
    dropped_for_velocity(relay)
    relayed(ipx, core, d.ulr(by_map, "FR"))

    # While one message waits for Redis, its peer's others go on.
    held = d.ulr(lab.sub("GB", 3), "DE")
    server.process.send_signal(signal.SIGSTOP)
    try:
        ipx.send(held)
        relayed(ipx, core, d.rsr("FR"))
    finally:
        server.process.send_signal(signal.SIGCONT)
    assert core.receive().end_to_end == held.end_to_end
