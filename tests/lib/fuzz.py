# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a libFuzzer target from our own seeds: a short, repeatable run, or FUZZ_SECONDS of processor time."""
import os
import re
import struct

from .tools import BUILD, POLICY, lines, run


def record(kind, data):
    """One step of a sequence, as tests/fuzz/sequence.h reads it."""
    return struct.pack(">BH", kind, len(data)) + data


def used():
    times = os.times()
    return times.children_user + times.children_system


def fuzz(scan, target, seeds, runs, extra=""):
    corpus = scan.directory / "seeds"
    corpus.mkdir()
    for i, seed in enumerate(seeds):
        scan.file(f"seeds/{i}", seed)
    environment = {**os.environ, "FUZZ_CONFIG": str(scan.file("fuzz.cfg", POLICY + lines(extra)))}

    def once(seed, budget):
        done = run(BUILD / f"tests/fuzz/{target}", f"-seed={seed}", budget, f"-artifact_prefix={BUILD}/", corpus,
                   env=environment, timeout=3600)
        assert done.returncode == 0, done.stderr[-3000:]
        return int(re.search(r"^Done (\d+) runs", done.stderr, re.M)[1])

    seconds, start = int(os.environ.get("FUZZ_SECONDS", 0)), used()
    inputs = once(1, f"-runs={runs}")
    assert inputs >= runs
    while (left := start + seconds - used()) > 0:
        inputs += once(inputs % 2**31, f"-max_total_time={min(int(left) + 1, 600)}")
    print(f"{target}: {inputs} inputs in {used() - start:.0f} s")
