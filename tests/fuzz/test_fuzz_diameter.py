# SPDX-License-Identifier: GPL-2.0-or-later
"""Short seeded runs with Diameter: its own target, and the captures' one."""
import pytest

from lib import diameter as d
from lib.lab import sub
from lib.fuzz import fuzz, record
from offline.test_diameter import CASES
from offline.test_diameter_captures import CORE, IPX, SIZE, STREAM, segment


def messages():
    seeds = [[case[1]] for case in CASES if len(case[1].data) < 2000]
    seeds += [d.attach(sub("GB"), "DE", msisdn="447700900101") + [d.ulr(sub("GB"), "AU"), d.pur(sub("GB"), "FR")],
              d.attach(sub("FR"), "GB", home="FR") + [d.clr(sub("FR"), "FR", name="other")]]
    return [b"".join(record(m.link == "core", m.data) for m in seed) for seed in seeds]


def frames():
    back = segment(STREAM[:SIZE], 0, CORE, IPX, (41000, 40000), ack=900)
    return [b"".join(record(1, segment(STREAM[a:b], a, IPX, CORE)) for a, b in cuts) + record(1, back)
            for cuts in ([(0, 600)], [(0, 5), (5, 20), (20, 400)], [(90, 300), (500, 900), (280, 400)])]


@pytest.mark.parametrize("target, seeds, runs", [("diameter", messages, 10000), ("capture", frames, 3000)])
def test_fuzz_diameter(scan, target, seeds, runs):
    fuzz(scan, target, seeds(), runs, (
        "rule malformed action monitor; rule diameter-realm action monitor; rule diameter-cat1 action reject; "
        "rule diameter-cat2 action reject; rule velocity action reject; deny avp 1424 vendor 10415 value 00000001; "
        "state limit requests 3; home;  trusted diameter-peer core"))
