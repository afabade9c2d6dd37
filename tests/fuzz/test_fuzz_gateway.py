# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the libFuzzer target for ISUP and management. FUZZ_SECONDS makes it a long one."""
import os
import struct

from lib import isup, ss7
from lib.cases import ISUP
from lib.tools import BUILD, POLICY, lines, run
from offline import test_gateway as gateway
from offline.test_isup import SCRIPTS, UUI

MTP3, M3UA, SUA, M2PA = 0, 4, 8, 12
IPX, CORE, ANSI = 0, 1, 2


def record(flags, data):
    return struct.pack(">BH", flags, len(data)) + data


def seeds():
    for text in SCRIPTS.values():
        yield b"".join(record(MTP3 | (CORE if m.link == "core" else IPX), ss7.mtp3(m.user_part, *m.point_codes, 5))
                       for m in isup.script(text)[0])
    for name in isup.CODES:
        for link in (IPX, ANSI):
            yield record(M3UA | link, gateway.data(isup.message(name, options=UUI, ansi=link == ANSI), 5))
    for message in (*gateway.about("2.2.3").values(), *gateway.ORDINARY.values(), gateway.ssnm(1, "4.4.0", wild=4)):
        yield from (record(flags, message) for flags in (M3UA, M3UA | ANSI, SUA))
    for flags, cases in ((M3UA, gateway.M3UA_CASES), (SUA, gateway.SUA_CASES), (M2PA, gateway.M2PA_CASES)):
        yield from (record(flags, message) for message, _ in cases)


def test_fuzz_gateway(scan):
    (scan.directory / "seeds").mkdir()
    for i, seed in enumerate(seeds()):
        scan.file(f"seeds/{i}", seed)
    config = scan.file("fuzz.cfg", POLICY + lines(
        ISUP + ";  deny isup-parameter 32 value 04/0f;  deny isup-message unknown;  allow management all 4.4.0/12;"
        "  isup maintenance-rate 2; interconnect ansi;  asp ansi;  variant ansi;  allow transit; mode monitor;"
        " state limit circuits 40"))
    seconds = os.environ.get("FUZZ_SECONDS")
    budget = f"-max_total_time={seconds}" if seconds else "-runs=30000"
    done = run(BUILD / "tests/fuzz/gateway", "-seed=1", budget, f"-artifact_prefix={BUILD}/", scan.directory / "seeds",
               env={**os.environ, "FUZZ_CONFIG": str(config)}, timeout=300 + int(seconds or 0))
    assert done.returncode == 0 and "Done " in done.stderr, done.stderr[-3000:]
