# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbered traffic in bulk, and the daemon's account of it."""
import re
import socket
import threading
import time

from . import lab, ss7
from .cases import FR_HLR, GB_VLR, GUEST, HOME
from .live import IpaPeer, wait_until
from .stp import THIRD_LINK, config

MARK = b"\xa5\x5a\xa5\x5a"


class Numbered:
    """Copies of one BEGIN that differ in their transaction ids."""

    def __init__(self, source, target, subject, link, series, padding=0):
        more = [ss7.invoke(70, ss7.tlv(4, bytes(padding)), 2)] if padding else []
        data = ss7.begin(MARK, ss7.request(ss7.map_context(28, 3)), lab.psi(subject), *more)
        msg = lab.send(source, target, data, kind="ludt" if padding else "udt")
        self.data, self.series, self.sent = msg.but(link=link).protocol_data, series << 24, []

    def send(self, peer, n):
        numbers = range(self.series + len(self.sent), self.series + len(self.sent) + n)
        self.sent += numbers
        datas = [self.data.replace(MARK, number.to_bytes(4, "big")) for number in numbers]
        if isinstance(peer, IpaPeer):
            return peer.write(b"".join(ss7.ipa(data[12:]) for data in datas))
        for data in datas:
            peer.send(data)

    def among(self, numbers):
        return [number for number in numbers if number >> 24 == self.series >> 24]


def inbound(link, series, subject=GUEST):
    return Numbered(FR_HLR, GB_VLR, subject, link, series)


def hostile(link, series):
    return inbound(link, series, HOME)


def outbound(series):
    return Numbered(lab.node("GB hlr"), lab.node("FR vlr"), HOME, "core", series)


def number_of(data):
    at = data.find(b"\x48\x04", 12)
    return int.from_bytes(data[at + 2:at + 6], "big")


def receive(peer, n):
    return [number_of(peer.receive()) for _ in range(n)]


def connect_partner(net, name="ipx", port=3001):
    net.links[name] = net.connect(port, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer).identify(name)
    return net.links[name]


def start(net, extra="", client=False, head="", more="", **options):
    """Three links: ipx over SCCPlite, and core and direct over SCTP."""
    listener = client and net.listen(3001, socket.IPPROTO_TCP)
    text = config("ipa", client, more=more).replace(" route-table system\n", THIRD_LINK, 1)
    daemon = net.start(head + text, f"state limit dialogues 1000; {extra}", **options)
    net.links = {"core": net.connect(3002, 2).activate(), "direct": net.connect(3003, 3).activate()}
    if client:
        net.links["ipx"] = net.accept(listener, IpaPeer).serve()
    else:
        connect_partner(net)
    return daemon


def account(daemon, link):
    return daemon.vty.counters(rf"Screening link \d+ \({link}\)")


def shed(counts):
    return sum(n for name, n in counts.items() if name.startswith("shed:"))


def in_flight(counts):
    return counts["received"] - counts["forwarded"] - counts["stopped"] - shed(counts)


def settled(daemon, link):
    """Once every message that was received is forwarded, stopped or shed."""
    return wait_until(lambda: not in_flight(counts := account(daemon, link)) and counts, f"the account of {link}")


def talloc_blocks(daemon):
    return int(re.search(r"in +(\d+) blocks", daemon.vty("show talloc-context application brief"))[1])


class Load:
    """Traffic from direct to core, one message in ten hostile, until the end of the `with` block."""

    def __init__(self, net):
        self.source, self.target = net.links["direct"], net.links["core"]
        self.good, self.bad, self.arrived = inbound("direct", 0x11), hostile("direct", 0x12), []
        self.others, self.error, self.stopping = [], None, False
        self.thread = threading.Thread(target=self._run)

    def _run(self):
        try:
            while not self.stopping:
                self.bad.send(self.source, 2)
                self.good.send(self.source, 18)
                while len(self.arrived) < len(self.good.sent):
                    number = number_of(self.target.receive())
                    (self.arrived if number >> 24 in (0x11, 0x12) else self.others).append(number)
                time.sleep(0.002)
        except (OSError, AssertionError) as error:
            self.error = error

    def goes_on(self):
        before = len(self.arrived)
        wait_until(lambda: self.error or len(self.arrived) >= before + 100, "the load")
        assert not self.error

    def __enter__(self):
        self.thread.start()
        self.goes_on()
        return self

    def __exit__(self, *exception):
        self.stopping = True
        self.thread.join()

    def lost_nothing(self, daemon):
        counts = settled(daemon, "direct")
        assert not self.error and self.arrived == self.good.sent
        assert (counts["forwarded"], counts["stopped"], shed(counts)) == (len(self.arrived), len(self.bad.sent), 0)
