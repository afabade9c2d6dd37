# SPDX-License-Identifier: GPL-2.0-or-later
"""What the benchmark's traffic shows without a stopwatch."""
import json
import subprocess

import pytest

from bench.rig import TOOLS, policy
from lib.tools import run, tshark


def test_steady_traffic_allocates_nothing(scan):
    done = run(TOOLS / "cost", scan.file("lab.cfg", policy("lab")), "lab", 20000, input=b"\n" * 4)
    result = json.loads(done.stdout.splitlines()[-1])
    assert (result["wrong_verdicts"], result["subscribers"]) == (0, 10000)
    if result["allocations"] < 0:
        pytest.skip("the sanitizer has its own malloc()")
    assert result["allocations"] == 0


def test_the_benchmarks_capture_is_what_it_claims(scan):
    capture = subprocess.run([TOOLS / "generate", "capture", "4000"], capture_output=True, check=True).stdout
    rows = tshark(capture, "sccp.calling.digits", "gsm_old.localValue", "camel.local", "_ws.malformed")
    assert len(rows) == 4000 and all(calling and not broken for calling, _, _, broken in rows)
    assert len({(*map_codes, "cap", *cap_codes) for _, map_codes, cap_codes, _ in rows}) >= 10
    verdicts = [r["verdict"] for r in scan.run(capture, config=policy("lab")).records]
    assert len(verdicts) == 4000 and 0 < verdicts.count("drop") == 4000 - verdicts.count("pass") < 40
