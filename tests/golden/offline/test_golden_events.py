# SPDX-License-Identifier: GPL-2.0-or-later
"""The scan tool's records: each released field is there, with its type and its value."""
import csv
import io

import pytest

from golden import traffic
from lib import diameter
from lib.tools import lines


@pytest.fixture
def listing(release, scan):
    capture = release.path("events.pcap",
                           lambda: diameter.capture(traffic.ss7_messages() + traffic.diameter_messages()))
    empty = scan.file("empty.pcap", capture.read_bytes()[:24])
    other = scan.file("other.cfg", release.policy + lines("rule map-cat1 action monitor; rule map-cat2a action reject"))

    def run(kind, form):
        # Only a record of one capture among several has the field `capture`.
        done = scan.run(capture, empty, config=release.policy, extra=traffic.POLICY,
                        args=("--format", form, *(["--all"] if kind == "scan" else ["--compare", other])))
        assert done.returncode == 0, done.stderr
        return done

    return run


LOOSE = (*traffic.PROSE, "capture", "before_reason", "before_returned")


@pytest.mark.parametrize("kind", ["scan", "compare"])
def test_json(release, listing, kind):
    release.assert_kept(f"{kind}-json", [traffic.shape(record, LOOSE) for record in listing(kind, "json").records])


@pytest.mark.parametrize("kind", ["scan", "compare"])
def test_csv(release, listing, kind):
    """Text is quoted and a number is not. A column keeps its place, since scripts cut by it."""
    header, _, body = listing(kind, "csv").stdout.partition("\r\n")
    columns = header.split(",")
    rows = csv.reader(io.StringIO(body), quoting=csv.QUOTE_NONNUMERIC)
    release.assert_kept(f"{kind}-csv", [traffic.shape(dict(zip(columns, row, strict=True)), LOOSE) for row in rows])
    release.assert_kept(f"{kind}-csv-columns", columns)
