# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the import tool's libFuzzer target. FUZZ_SECONDS makes it a long one."""
import os

from lib.tools import BUILD, POLICY, run
from offline.test_import import BAD_ROWS, DRESSES, HEADER, MOVE, SAMPLES, SHAPES


def test_fuzz_import(scan):
    (scan.directory / "seeds").mkdir()
    seeds = [*DRESSES.values(), *SHAPES.values(), *(HEADER + row for row in BAD_ROWS), MOVE,
             (SAMPLES / "partners.csv").read_bytes(),
             "TADIG,Realm,Range first,Range last,MCCMNC\nFRAXY,a.example,33639980000,33639980499,20899\n"]
    for i, seed in enumerate(seeds):
        scan.file(f"seeds/{i}", seed)
    seconds = os.environ.get("FUZZ_SECONDS")
    done = run(BUILD / "tests/fuzz/import", "-seed=1", f"-max_total_time={seconds}" if seconds else "-runs=3000",
               f"-artifact_prefix={BUILD}/", scan.directory / "seeds",
               env={**os.environ, "FUZZ_CONFIG": str(scan.file("fuzz.cfg", POLICY))}, timeout=300 + int(seconds or 0))
    assert done.returncode == 0 and "Done " in done.stderr, done.stderr[-3000:]
