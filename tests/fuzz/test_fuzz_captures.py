# SPDX-License-Identifier: GPL-2.0-or-later
"""The capture reader again, from tunnels, exported PDUs, MTP2 and pcapng."""
from lib.fuzz import fuzz, record
from lib.wrap import eth, fragments, mtp2
from offline.test_capture_files import DAMAGED, EXPORTED, LINKS, OTHERS, sections
from offline.test_captures import MTP3
from offline.test_tunnels import FRAMES, TUNNELS, over_udp, packet

PCAPNG = 255


def seeds():
    yield from (record(1, wrap(packet())) for wrap, _ in FRAMES.values())
    yield from (record(1, frame) for frame in [*OTHERS, over_udp(packet()[20:], (1, 2))])
    yield from (record(252, frame) for frame in EXPORTED)
    yield from (record(*link) for link in LINKS.values())
    yield from (record(PCAPNG, file[:2000]) for file in [sections(), *DAMAGED.values()])
    for name in ("vxlan", "in ipv6 with extensions"):
        yield b"".join(record(1, eth(piece)) for inner in fragments(packet(), 96)
                       for piece in fragments(TUNNELS[name][0](inner), 96))
    for extended in (False, True):
        yield b"".join(record(140, mtp2(content, 1, extended=extended, check=True)) for content in [*MTP3 * 2, b"\3"])


def test_fuzz(scan):
    fuzz(scan, "capture", seeds(), 20000)
