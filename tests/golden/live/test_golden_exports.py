# SPDX-License-Identifier: GPL-2.0-or-later
"""What the daemon and the relay export: JSON, IPFIX and the summary file."""
import collections
import csv
import io
import struct

from golden import traffic
from lib import diameter, lab
from lib.live import PATIENCE
from lib.relay import exchange

VARIABLE, EVENTS, TYPES = 65535, 256, 257
LOOSE = (*traffic.PROSE, "time")
LOOSE_ELEMENTS = ("0/323", "32473/6", "32473/7")  # the same three


class Ipfix:
    """Reads a stream by its own templates. An element is named ENTERPRISE/ID."""

    def __init__(self):
        self.templates, self.records = {}, collections.defaultdict(list)

    def feed(self, message):
        stream = io.BytesIO(message[16:])
        while head := stream.read(4):
            kind, size = struct.unpack(">HH", head)
            body = io.BytesIO(stream.read(size - 4))
            while size - 4 - body.tell() >= 4:
                self.template(body, kind == 3) if kind < 256 else self.record(body, kind)

    def template(self, body, has_scope):
        number, count = struct.unpack(">HH", body.read(4))
        body.read(2 * has_scope)
        self.templates[number] = {}
        for _ in range(count):
            element, size = struct.unpack(">HH", body.read(4))
            enterprise = int.from_bytes(body.read(4 * (element >> 15)), "big")
            self.templates[number][f"{enterprise}/{element & 0x7FFF}"] = size

    def record(self, body, number):
        def value(size):
            if size != VARIABLE:
                return int.from_bytes(body.read(size), "big")
            size = body.read(1)[0]
            return body.read(size if size < 255 else int.from_bytes(body.read(2), "big")).decode()

        self.records[number].append({element: value(size) for element, size in self.templates[number].items()})


def exporting(collector):
    return (f"{traffic.POLICY}; export json file events.json; export events all;"
            f" export ipfix 127.0.0.1 {collector.getsockname()[1]}")


def assert_events_kept(release, program, directory, collector, count, wanted):
    events = traffic.exported(directory / "events.json", lambda events: len(events) >= count)[:count]
    release.assert_kept(f"{program}-json", [traffic.shape(e, LOOSE) for e in events if wanted(e)])
    stream = Ipfix()
    collector.settimeout(PATIENCE)
    while len(stream.records[EVENTS]) < count:
        stream.feed(collector.recv(65536))
    release.assert_kept(f"{program}-ipfix", [traffic.shape(record, LOOSE_ELEMENTS)
                                             for record, e in zip(stream.records[EVENTS], events) if wanted(e)])
    # RFC 5610: 346 is the enterprise, 303 the id, 341 the name and 339 the type.
    described = {f"{r['0/346']}/{r['0/303']}": {"name": r["0/341"], "type": r["0/339"]} for r in stream.records[TYPES]}
    release.assert_kept("ipfix-elements", {element: {"length": size, **described.get(element, {})}
                                           for element, size in stream.templates[EVENTS].items()})


def play(net):
    """Each is followed by a subsystem test, which has an event too."""
    return 2 * len([net.passes(message) for message in traffic.ss7_messages()])


def test_the_daemons_events(release, collector, net):
    net.lab(exporting(collector), release.lab)
    assert_events_kept(release, "daemon", net.directory, collector, play(net), lambda e: "tcap" in e or "cic" in e)


def test_the_relays_events(release, edge, collector):
    _, ipx, core = edge.lab(exporting(collector), config=release.policy)
    exchange(ipx, core, diameter.idr(traffic.HOME, "FR"))
    assert_events_kept(release, "relay", edge.directory, collector, 3, lambda e: True)


def test_the_summary_file(release, net):
    path = net.directory / "summary.csv"

    def write():
        net.lab(f"{traffic.POLICY}; export summary file {path}", release.lab)
        play(net)
        net.passes(lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()))
        net.close()
        return path.read_bytes().decode()

    def totals(text):
        """By the released header, as its reader would. A period may end during the test."""
        counts = collections.Counter()
        for cells in csv.reader(io.StringIO(text)):
            row = dict(zip(columns, cells))
            if row["start"] != "start":
                assert row["start"][-1] == row["end"][-1] == "Z" and row["version"].isdigit()
                counts[row["rule"], row["outcome"], row["operation"], row["calling_gt"]] += int(row["count"])
        return counts

    fresh = write()
    released = release.text("summary.csv", lambda: fresh)
    columns = released.splitlines()[0].split(",")
    assert fresh.splitlines()[0].split(",")[:len(columns)] == columns and totals(fresh) == totals(released)
    path.write_bytes(released.encode())
    continued = write()
    assert continued.startswith(released) and totals(continued[len(released):]) == totals(released)
