# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the import tool's libFuzzer target."""
from lib.fuzz import fuzz
from offline.test_import import BAD_ROWS, DRESSES, HEADER, MOVE, SAMPLES, SHAPES
from offline.test_import_agreements import listing
from offline.test_import_lists import OWNER, SCHEMAS


def test_fuzz_import(scan):
    seeds = [*DRESSES.values(), *SHAPES.values(), *(HEADER + row for row in BAD_ROWS), MOVE,
             (SAMPLES / "partners.csv").read_bytes(),
             "TADIG,Realm,Range first,Range last,MCCMNC\nFRAXY,a.example,33639980000,33639980499,20899\n"]
    seeds += [OWNER, *SCHEMAS.values()]
    # The size chooses the options, so these come in each.
    seeds += [text + "\n" * n for n in range(8) for text in (
        listing("USAYY"), "TADIG,GT,Via,Hub,Status\nFRAXX,447700900777,ipx,none,live\nNEWXX,,any,DEUXX,\n"
        "USAYY,,,,terminated\nPOLXX,48799000,,HUBXX,suspended\n")]
    fuzz(scan, "import", seeds, 3000, extra="operator HUBXX;  prefix 88234000;  service sms;  acts-for operator FRAXX")
