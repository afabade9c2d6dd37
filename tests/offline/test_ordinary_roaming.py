# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

from lib import pcap
from lib.roaming import World
from lib.tools import tshark


@pytest.mark.parametrize("seed", range(6))
def test_ordinary_roaming_raises_no_finding(scan, seed):
    records = scan.records(list(World(seed).traffic(60, 3)))
    assert [r for r in records if r["rules"]][:3] == [] and len(records) > 4000


def test_tshark_finds_that_traffic_well_formed():
    rows = tshark(pcap.of_messages(list(World(0, for_tshark=True).traffic(20, 1))), "_ws.malformed", "tcap.tid")
    assert not any(broken for broken, _ in rows) and sum(bool(tid) for _, tid in rows) > 300
