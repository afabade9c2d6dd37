# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the Diameter target. FUZZ_SECONDS makes it a long one."""
import os
import struct

from lib import diameter as d
from lib.lab import sub
from lib.tools import BUILD, POLICY, lines, run
from offline.test_diameter import CASES


def test_fuzz_diameter(scan):
    (scan.directory / "seeds").mkdir()
    seeds = [[case[1]] for case in CASES if len(case[1].data) < 2000]
    seeds += [d.attach(sub("GB"), "DE", msisdn="447700900101") + [d.ulr(sub("GB"), "AU"), d.pur(sub("GB"), "FR")],
              d.attach(sub("FR"), "GB", home="FR") + [d.clr(sub("FR"), "FR", name="other")]]
    for i, seed in enumerate(seeds):
        scan.file(f"seeds/{i}", b"".join(struct.pack(">BH", m.link == "core", len(m.data)) + m.data for m in seed))
    config = scan.file("fuzz.cfg", POLICY + lines(
        "rule malformed action monitor; rule diameter-realm action monitor; rule diameter-cat1 action reject; "
        "rule diameter-cat2 action reject; rule velocity action reject; deny avp 1424 vendor 10415 value 00000001; "
        "state limit requests 3; home;  trusted diameter-peer core"))
    seconds = os.environ.get("FUZZ_SECONDS")
    done = run(BUILD / "tests/fuzz/diameter", "-seed=1", f"-max_total_time={seconds}" if seconds else "-runs=20000",
               f"-artifact_prefix={BUILD}/", scan.directory / "seeds",
               env={**os.environ, "FUZZ_CONFIG": str(config)}, timeout=300 + int(seconds or 0))
    assert done.returncode == 0 and "Done " in done.stderr, done.stderr[-3000:]
