# SPDX-License-Identifier: GPL-2.0-or-later
"""The captures of acceptance/field through the running daemon and relay: each frame's verdict, and whether it arrives.

libfaketime lets the daemon's hours pass. Left out are only the links that the daemon lacks: mtp2.pcap, and the M2PA of
frames 1 and 2 of links.pcap.
"""
import contextlib
import itertools
import json
import re
import signal
from dataclasses import dataclass

import pytest

from lib import diameter as d, lab, pcap, ss7
from lib.clock import Clock
from lib.live import MARKER, wait_until
from lib.redis import Server
from lib.relay import EXPORT, PEERS, Edge, exchange
from lib.stp import THIRD_LINK
from lib.tools import ACCEPTANCE, FIELD, SIGTRAN_2_3, config_of, expectations, is_due

LEFT_OUT = {"field/mtp2": (1, 2, 3), "field/links": (1, 2)}
LINK_AT = {address: link for link, (address, _) in lab.LINKS.items()}
LONG = 10  # seconds; a shorter pause only separates the cases


@dataclass
class Frame:
    row: dict
    pause: float
    link: str
    data: bytes
    event: dict = None
    arrivals: int = 0

    @property
    def is_diameter(self):
        return self.data[1:4] == len(self.data).to_bytes(3, "big")

    @property
    def is_route_report(self):
        return not self.is_diameter and self.data[2] == 2

    @property
    def to_link(self):
        return "ipx" if self.link == "core" else "core"

    @property
    def is_right(self):
        is_forwarded = self.event["verdict"] in ("pass", "monitor") if self.event else self.is_route_report
        return is_due(self.row, self.event) and self.arrivals == is_forwarded


def frames_of(name, mixed):
    """Of the cases that have both Diameter and SS7, or of all the others."""
    rows, frames, before = expectations(name), [], None
    if len(LEFT_OUT.get(name, ())) == len(rows):
        return []
    for row, (time, source, data) in zip(rows, pcap.read(ACCEPTANCE / f"{name}.pcap"), strict=True):
        if int(row["frame"]) not in LEFT_OUT.get(name, ()):
            frames.append(Frame(row, time - (before or time), LINK_AT[source], data))
        before = time
    cases = [list(case) for _, case in itertools.groupby(frames, lambda frame: frame.row["case"])]
    return [frame for case in cases if (len({f.is_diameter for f in case}) == 2) == mixed for frame in case]


def judged(program):
    return sum(n for name, n in program.vty.counters("Screening 0").items() if name.startswith("verdict:"))


class Side:
    """A program and its peers. A marker follows each frame, both on the link and among the events."""

    def __init__(self, program, directory, links):
        self.program, self.path, self.links, self.sent = program, directory / "events.json", links, []

    def play(self, frame, may_be_held):
        """The marker would overtake a message that waits for Redis."""
        before = judged(self.program) if may_be_held else None
        self.sent.append(frame)
        self.send(frame)
        if may_be_held:
            wait_until(lambda: judged(self.program) > before, "the verdict")
        self.collect(frame)

    def read_events(self):
        """A segment's event comes with that of the last segment."""
        count = judged(self.program)
        wait_until(lambda: self.path.exists() and self.path.read_text().count("\n") >= count, f"{count} events")
        events, waiting = map(json.loads, self.path.read_text().splitlines()), []
        for frame in self.sent:
            own = self.until_marker(events)
            waiting.append(frame)
            for event in reversed(own):
                waiting.pop().event = event
        assert not list(events)


class Ss7Side(Side):
    def send(self, frame):
        peer = self.links[frame.link]
        if frame.is_route_report:
            before = self.reports_taken()
            peer.write(frame.data, 0)
            peer.drain(0)
            frame.arrivals = self.reports_taken() - before  # it is for the STP itself
        else:
            peer.send(ss7.xua_params(frame.data)[0x210])

    def reports_taken(self):
        return self.program.vty.counters("Screening routing")["management:taken"]

    def collect(self, frame):
        self.links[frame.link].send(lab.Msg(MARKER, frame.link, frame.to_link).protocol_data)
        sent = {ss7.xua_params(earlier.data).get(0x210): earlier for earlier in self.sent}
        while (data := self.links[frame.to_link].receive())[12:] != MARKER:
            sent[data].arrivals += 1

    @staticmethod
    def until_marker(events):
        return list(itertools.takewhile(lambda event: event.get("called", {}).get("ssn") != 1, events))


class DiameterSide(Side):
    def __init__(self, *args):
        super().__init__(*args)
        self.relayed_as = {}

    def send(self, frame):
        message = d.parse(frame.data)
        if not message.flags & d.REQUEST:
            message = message.but(hop_by_hop=self.relayed_as.get(message.hop_by_hop, message.hop_by_hop))
        self.links[frame.link].send(message)

    def collect(self, frame):
        message = d.parse(frame.data)
        arrived, returned = exchange(self.links[frame.link], self.links[frame.to_link])
        assert not returned
        for got in arrived:
            if message.flags & d.REQUEST:
                self.relayed_as[message.hop_by_hop] = got.hop_by_hop
                got = got.but(hop_by_hop=message.hop_by_hop)
            assert got.without(d.ROUTE_RECORD) == message.without(d.ROUTE_RECORD)
        frame.arrivals = len(arrived)

    @staticmethod
    def until_marker(events):
        subjects = (lab.sub("GB", 999), lab.sub("FR", 999))
        own = list(itertools.takewhile(lambda event: event.get("imsi") not in subjects, events))
        assert next(events)["imsi"] in subjects  # the marker's answer
        return own


def start_daemon(net, name, extra):
    config = config_of(name).replace(" route-table system\n", THIRD_LINK)
    if SIGTRAN_2_3:  # each leap of the clock would be a heartbeat that no peer has answered
        config = config.replace("  role sg\n", "  role sg\n  timer xua beat 999999\n")
    daemon = net.lab(f"interconnect direct;  asp direct; {PEERS}; {EXPORT}{extra}", config)
    net.links["direct"] = net.connect(3003, 3).activate()
    return Ss7Side(daemon, net.directory, net.links)


def start_relay(edge, path):
    relay, ipx, core = edge.lab(path=path)
    return DiameterSide(relay, edge.directory, {"ipx": ipx, "core": core})


def assert_right(frames, sides):
    for side in sides:
        side.read_events()
        side.program.stop(signal.SIGKILL)  # an orderly end takes seconds
    assert [(f.row, f.event, f.arrivals) for f in frames if not f.is_right] == []


@pytest.mark.parametrize("name", [name for name in FIELD if frames_of(name, mixed=False)])
def test_cases_in_one_protocol(net, tmp_path, name):
    frames, clock = frames_of(name, mixed=False), Clock(tmp_path)
    with pytest.MonkeyPatch.context() as patch:
        if any(frame.pause > LONG for frame in frames):
            clock.rule(patch)
        sides = [start_daemon(net, name, "")]
    with contextlib.closing(Edge(tmp_path)) as edge:
        if any(frame.is_diameter for frame in frames):
            sides.append(start_relay(edge, sides[0].program.path))
        for frame in frames:
            if frame.pause > LONG:
                assert len(sides) == 1, "the relay's clock is the real one"
                clock.advance(frame.pause)
            sides[frame.is_diameter].play(frame, may_be_held=False)
        assert_right(frames, sides)


@pytest.mark.parametrize("name", [name for name in FIELD if frames_of(name, mixed=True)])
def test_cases_in_both_protocols(net, tmp_path, name):
    frames = frames_of(name, mixed=True)
    with Server(tmp_path) as server, contextlib.closing(Edge(tmp_path)) as edge:
        stp = start_daemon(net, name, f"; state redis {server.host} {server.port}; state redis-timeout 3000")
        sides = [stp, start_relay(edge, stp.program.path)]
        for side in sides:
            wait_until(lambda: re.search(r"in step\nOther nodes: 1, of which 0 silent",
                                         side.program.vty("show screening sharing")), "both to be in step")
        for before, frame in zip(frames[:1] + frames, frames):
            assert frame.pause < LONG
            if frame.is_diameter != before.is_diameter:
                wait_until(lambda: server("KEYS", "sigscreen:1:s:*"), "the record to reach Redis")
            sides[frame.is_diameter].play(frame, may_be_held=True)
        assert_right(frames, sides)
