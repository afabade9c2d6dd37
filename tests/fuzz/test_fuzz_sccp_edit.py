# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the target for changes to SCCP addresses."""
from lib import ss7
from lib.fuzz import fuzz

ADDRESSES = [b"\x42\x06", b"\x10\0\x11\4\x21\3", b"\xc1\6", b"\x88\0\x21", ss7.address("12345", 6, form=3, ansi=True)]
EDITS = [bytes(10), b"\3\0\1\2\6\1\0\3\4\0", b"\1\1\2\3\0\3\4\5\6\7"]
CONNECTION_REQUEST = b"\1\0\0\1\2\2\4\2\x42\6\4\2\x42\7\0"


def test_fuzz_sccp_edit(scan):
    messages = [ss7.unitdata(address, address, bytes(size), kind, ss7.segmentation(True, 1))
                for address in ADDRESSES for kind in ("udt", "xudt", "ludts") for size in (1, 228)]
    fuzz(scan, "sccp_edit", [bytes([16 | ansi]) + edit + message for message in [*messages, CONNECTION_REQUEST]
                             for ansi in (0, 1) for edit in EDITS], 200000)
