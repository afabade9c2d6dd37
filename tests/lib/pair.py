# SPDX-License-Identifier: GPL-2.0-or-later
"""Two daemons that share state: every inbound message goes through one, and every other through its mate."""
import re

from .live import arrivals, wait_until
from .tools import LAB

HOSTS = ("127.0.0.1", "127.0.0.2")


class Pair:
    """The time-out is long, since a busy test machine can stall a process for a second."""

    def __init__(self, net, server, extra="", config=LAB, timeout=1500):
        self.net, self.config = net, config
        self.extra = f"state redis {server.host} {server.port}; state redis-timeout {timeout}; {extra}"
        self.daemons, self.links = [None, None], [None, None]
        for i in (0, 1):
            self.start(i)
        self.wait_in_step()

    def start(self, i):
        host = HOSTS[i]
        config = self.config.replace("127.0.0.1", host)
        self.daemons[i] = self.net.start(config, self.extra, host=host, name=f"stp{i}")
        self.links[i] = {name: self.net.connect(port, context, host=host, stp=host).activate()
                         for name, port, context in (("ipx", 3001, 1), ("core", 3002, 2))}

    def wait_in_step(self):
        for daemon in self.daemons:
            try:
                wait_until(lambda: "in step\nOther nodes: 1, of which 0 silent" in daemon.vty("show screening sharing"),
                           "the pair to be in step")
            except AssertionError as error:
                raise AssertionError(daemon.vty("show screening sharing") + daemon.log[-2000:]) from error

    def counter(self, i, name):
        return self.daemons[i].vty.counters("Screening checks")[name]

    def node_of(self, msg):
        return int(msg.link == "core")

    def send(self, msg, via=None):
        self.links[self.node_of(msg) if via is None else via][msg.link].send(msg.protocol_data)

    def arrives(self, msg, via=None):
        """Blocks until it has."""
        data = self.links[self.node_of(msg) if via is None else via][msg.to_link].receive()
        assert data[12:] == msg.user_part

    def play(self, messages, via=None):
        for msg in messages:
            self.send(msg, via)
            self.arrives(msg, via)

    def arrivals(self, msg, via=None):
        """All user parts that come out for it. The marker overtakes a held message, so this waits until none is."""
        i = self.node_of(msg) if via is None else via
        source, target, label = self.links[i][msg.link], self.links[i][msg.to_link], msg.but(opc=None)
        got = arrivals(source, target, [msg.protocol_data], label)
        if not got:
            wait_until(lambda: re.search(r"^held +0 ", self.daemons[i].vty("show screening tables"), re.M), "verdicts")
            got = arrivals(source, target, [], label)
        return [data[12:] for data in got]

    def passes(self, msg, via=None):
        got = self.arrivals(msg, via)
        assert got in ([], [msg.user_part])
        return bool(got)
