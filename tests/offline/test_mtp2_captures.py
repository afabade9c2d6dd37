# SPDX-License-Identifier: GPL-2.0-or-later
"""On an MTP2 link, each message is judged once, however often it is sent."""
import struct

import pytest

from lib import lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST
from lib.pcap import capture
from lib.tools import tshark
from lib.wrap import Section, mtp2


def msu(n=0, outbound=False):
    m = lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(lab.sub("GB", n + 1))) if outbound else lab.begin(
        FR_HLR, GB_VLR, (28, 3), lab.psi(lab.sub("FR", n + 1)))
    return ss7.mtp3(m.user_part, *m.point_codes)


IN, OUT = [msu(n) for n in range(300)], [msu(n, True) for n in range(300)]
X, Y = IN[:2]
FILL_IN, OUT_OF_SERVICE, BUSY = mtp2(b"", 5), mtp2(b"\3", 127), mtp2(b"\5", 5)


def judged(scan, frames, link_type=140, waits=None):
    done = scan.run(frames if isinstance(frames, bytes) else capture(frames, link_type, waits))
    assert done.returncode == 0 and not any("malformed" in r["rules"] for r in done.records)
    return [r["frame"] for r in done.records]


def first(n):
    return list(range(1, n + 1))


def with_header(unit, link=0, sent=0, annex=0):
    return struct.pack(">BBH", sent, annex, link) + unit


@pytest.mark.parametrize("start, length", [(5, 1), (5, 20), (120, 20), (77, 127)])
@pytest.mark.parametrize("check", [False, True])
def test_a_run_is_repeated_many_times(scan, start, length, check):
    frames = [mtp2(IN[i], start + i, bsn=turn, fib=turn % 2, check=check) for turn in range(12) for i in range(length)]
    frames.append(mtp2(IN[length], start + length, check=check))
    assert judged(scan, frames) == [*first(length), len(frames)]
    assert f"Skipped:  {11 * length} retransmissions" in scan.run(capture(frames, 140), args=()).stdout


def test_retransmissions_among_new_messages(scan):
    """Preventive cyclic retransmission: each new message is followed by those that are still outstanding."""
    order = [i for new in range(300) for i in (new, *range(max(new - 3, 0), new + 1))]
    frames = [mtp2(IN[i], i) for i in order]
    assert judged(scan, frames) == [order.index(i) + 1 for i in range(300)]


def test_what_is_not_a_retransmission(scan):
    assert judged(scan, [mtp2(X, 5), mtp2(Y, 5), mtp2(X, 6), mtp2(X, 7)]) == first(4)
    assert judged(scan, [mtp2(X, 5), mtp2(X, 5)], waits=[0, 11]) == first(2)
    assert judged(scan, [mtp2(X, 0), OUT_OF_SERVICE, mtp2(X, 0), BUSY, FILL_IN, mtp2(X, 0)]) == [1, 3]


def test_the_same_message_after_the_numbers_wrap_around(scan):
    assert judged(scan, [mtp2(X, i) for i in range(400)]) == first(400)
    assert judged(scan, [mtp2(IN[i % 128], i) for i in range(300)]) == first(300)
    assert judged(scan, [mtp2(X, i) for i in range(402) if i not in (40, 41)]) == first(400)
    assert judged(scan, [mtp2(m, i) for i in range(300) for m in (X, OUT[0])]) == first(600)


def test_both_directions_in_one_file(scan):
    frames = [mtp2(side[i], i) for i in range(10) for side in (IN, OUT)]
    assert judged(scan, frames * 3) == first(20)
    # One direction goes round twice while the other waits for an acknowledgement.
    frames = [mtp2(X, 9), *(mtp2(m, i) for i, m in enumerate(OUT, 50)), mtp2(X, 9)]
    assert judged(scan, frames) == first(301)


def test_links_that_the_file_tells_apart(scan):
    frames = [with_header(mtp2(X, 5), link, sent) for link in (0, 1, 256) for sent in (0, 1)]
    assert judged(scan, frames * 2, 139) == first(6)
    assert tshark(capture(frames, 139), "frame.link_nr")[::2] == [[["0"]], [["1"]], [["256"]]]
    section = Section().interface(140).interface(140)
    for interface, direction in [(0, 1), (0, 2), (1, 1)] * 2:
        section.frame(mtp2(X, 5), interface, direction=direction)
    assert judged(scan, section.data) == first(3)


def test_a_dead_link_beside_live_ones(scan):
    frames = [mtp2(X, 5), mtp2(Y, 100), mtp2(OUT[0], 30)]
    assert judged(scan, [*frames, OUT_OF_SERVICE, *frames]) == first(3)


@pytest.mark.parametrize("annex", [1, 2, None], ids=["stated", "unknown", "no header"])
def test_extended_sequence_numbers(scan, annex):
    units = [mtp2(X, fsn, extended=True) for fsn in range(3900, 4200)]
    frames = units if annex is None else [with_header(unit, annex=annex) for unit in units]
    assert judged(scan, frames * 2, 140 if annex is None else 139) == first(300)
    if annex == 1:
        assert tshark(capture(frames[:1], 139), "mtp2.fsn", "e212.imsi") == [[["3900"], [GUEST]]]


def test_the_check_bits_are_those_that_tshark_expects():
    content = capture([mtp2(X, 1, check=True)], 140)
    assert tshark(content, "mtp2.fcs_16.status", options=("-o", "mtp2.capture_contains_frame_check_sequence:TRUE")) == [
        [["1"]]]


def test_explain_and_the_account(scan):
    content = capture([mtp2(X, 5), FILL_IN, mtp2(X, 5)], 140)
    assert scan.run(content, args=("--explain", 3)).stdout.startswith("frame 3: a retransmission")
    assert scan.run(content).stderr == "1 frame held no signalling: 1 MTP2 fill-in or link status\n"
