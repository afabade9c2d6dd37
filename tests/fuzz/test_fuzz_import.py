# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the import tool's libFuzzer target."""
from lib.fuzz import fuzz
from offline.test_import import BAD_ROWS, DRESSES, HEADER, MOVE, SAMPLES, SHAPES


def test_fuzz_import(scan):
    seeds = [*DRESSES.values(), *SHAPES.values(), *(HEADER + row for row in BAD_ROWS), MOVE,
             (SAMPLES / "partners.csv").read_bytes(),
             "TADIG,Realm,Range first,Range last,MCCMNC\nFRAXY,a.example,33639980000,33639980499,20899\n"]
    fuzz(scan, "import", seeds, 3000)
