# SPDX-License-Identifier: GPL-2.0-or-later
"""`make bench`. Name parts to run only those: scan, inline, gtt, engine, large.

What is compared is measured in turns, several times, and the medians are taken, since a shared machine's speed drifts.
"""
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from lib.tools import BIN, SIGTRAN_2

from .rig import OURS, STOCK, TOOLS, Stp, policy

TURNS = 5
SECONDS = 2
TSHARK = ["tshark", "-T", "fields", "-e", "sccp.calling.digits", "-e", "gsm_old.localValue", "-e", "camel.local",
          "-e", "e212.imsi", "-r"]


def show(what, figure, target="", is_met=True):
    print(f"  {what:<58}{figure:>26}  {target and ('met: ' if is_met else 'MISSED: ') + target}".rstrip(), flush=True)


def in_turns(*measures, turns=TURNS):
    return [median(column) for column in zip(*([measure() for measure in measures] for _ in range(turns)))]


def usage(*command):
    """Processor seconds and peak MiB, by GNU time: a child of ours would start with our own memory counted."""
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True, check=True)
    user, system, kib = map(float, done.stderr.splitlines()[-1].split())
    return user + system, kib / 1024


def capture(directory, n):
    with open(directory / f"{n}.pcap", "wb") as file:
        subprocess.run([TOOLS / "generate", "capture", str(n)], stdout=file, check=True)
    return file.name


def scan(directory):
    print("The scan tool, on one thread")
    (directory / "lab.cfg").write_text(policy("lab"))
    ours = [BIN / "osmo-sigscreen-scan", "-c", directory / "lab.cfg"]
    empty, small, large = (capture(directory, n) for n in (0, 500_000, 5_000_000))
    tshark, tshark_start, short, long = in_turns(*(lambda c=c: usage(*c)[0] for c in (
        [*TSHARK, small], [*TSHARK, empty], [*ours, small], [*ours, large])))
    tshark -= tshark_start
    show("tshark, messages a processor second", f"{500_000 / tshark:,.0f}")
    show("osmo-sigscreen-scan", f"{500_000 / short:,.0f}")
    show("Ratio", f"{tshark / short:.1f}", "at least 50", tshark / short >= 50)
    show("Time for ten times the input", f"{long / short:.1f} times", "at most 11", long / short <= 11)
    peaks = [usage(*ours, path)[1] for path in (small, large)]
    show("Memory for 0.5 and for 5 million messages", "%.1f and %.1f MiB" % tuple(peaks), "no growth",
         peaks[1] < peaks[0] * 1.05)
    os.remove(large)


def relayed(directory, program, protocol, rate=0, world="lab"):
    with Stp(directory, program, protocol, world) as stp:
        return stp.relay(SECONDS, rate)


def latency(directory, protocol, programs, rate):
    runs = [[relayed(directory, program, protocol, rate) for program in programs] for _ in range(TURNS)]
    return [[median(run[key] for run in column) for key in ("median_us", "p99_us")] for column in zip(*runs)]


def inline(directory):
    for protocol, name in [("ipa", "SCCPlite")] + [("m3ua", "M3UA over TCP")] * SIGTRAN_2:
        print(f"In line, over {name}")
        stock, ours = in_turns(*(lambda p=p: relayed(directory, p, protocol)["rate"] for p in (STOCK, OURS)))
        show("osmo-stp, messages a second", f"{stock:,.0f}")
        show("osmo-sigscreen", f"{ours:,.0f}")
        show("Ratio", f"{ours / stock:.1f}", "at least 1", ours >= stock)
        theirs, own = latency(directory, protocol, (STOCK, OURS), stock / 2)
        show("Latency at half of osmo-stp's rate, median and 99%: its", "%d and %d us" % tuple(theirs))
        show("  ours", "%d and %d us" % tuple(own))
        show("  added", f"{own[0] - theirs[0]:+.0f} and {own[1] - theirs[1]:+.0f} us")
        show("Latency at half of our own rate", "%d and %d us" % tuple(*latency(directory, protocol, [OURS], ours / 2)))


def gtt(directory):
    print("In line, with 1 million GTs in the policy")
    with (Stp(directory, OURS, "ipa", "large") as plain,
          Stp(directory, OURS, "ipa", "large", host="127.0.0.2", translates=True) as translating):
        without, with_gtt = in_turns(*(lambda s=s: s.relay(SECONDS)["rate"] for s in (plain, translating)), turns=9)
        counts = [stp.vty.counters("Screening routing")["gtt:translated"] for stp in (plain, translating)]
        assert not counts[0] and counts[1] > with_gtt, counts
    show("Routed by point code, messages a second", f"{without:,.0f}")
    show("Each translated, among 1 million entries", f"{with_gtt:,.0f}")
    show("Ratio", f"{with_gtt / without:.2f}", "at least 0.85", with_gtt >= 0.85 * without)


class Engine:
    def __init__(self, directory, world):
        (directory / f"{world}.cfg").write_text(policy(world))
        self.process = subprocess.Popen([TOOLS / "cost", directory / f"{world}.cfg", world, "200000"], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdout.readline() == "ready\n"

    def cost(self):
        print(file=self.process.stdin, flush=True)
        return float(self.process.stdout.readline())

    def finish(self):
        result = json.loads(self.process.communicate()[0])
        assert not result["wrong_verdicts"], result
        return result


def show_costs(lab, spread, big):
    show("A message with the lab policy, 75 GTs sending", f"{lab:.0f} ns")
    show("  with 12,000 GTs sending", f"{spread:.0f} ns")
    show("With the large policy, 12,000 GTs sending", f"{big:.0f} ns")
    show("Ratio, with as many sending", f"{big / spread:.2f}", "at most 1.5", big <= 1.5 * spread)
    show("Ratio to the lab's few", f"{big / lab:.2f}", "at most 1.5", big <= 1.5 * lab)


def engine(directory):
    print("The engine alone, with 1 million GTs and 10 million subscribers")
    engines = [Engine(directory, world) for world in ("lab", "spread", "large")]
    show_costs(*in_turns(*(one.cost for one in engines), turns=25))
    before, _, big = (one.finish() for one in engines)
    show("Allocations in 5 million messages", before["allocations"], "none", not before["allocations"])
    show("Loading the policy", f"{big['load_s']:.1f} s, {big['policy_bytes'] / 2**20:.0f} MiB", "seconds",
         big["load_s"] < 10)
    show("A subscriber", f"{big['subscriber_bytes']:.0f} bytes", "at most 160", big["subscriber_bytes"] <= 160)
    show("An answered dialogue", f"{big['dialogue_bytes']:.0f} bytes", "at most 256", big["dialogue_bytes"] <= 256)


def cost_in_line(stp):
    before = stp.processor_seconds
    sent = stp.relay(1)["sent"]
    return (stp.processor_seconds - before) / sent * 1e9


def keep_busy():
    """As a reload does to one processor. A shared machine makes a busy guest wait more than an idle one."""
    end = time.monotonic() + 6
    while time.monotonic() < end:
        pass


def large(directory):
    print("In line, with 1 million GTs and 10 million subscribers")
    with Stp(directory, OURS, "ipa", "large") as stp:
        with (Stp(directory, OURS, "ipa", "lab", host="127.0.0.2") as lab,
              Stp(directory, OURS, "ipa", "spread", host="127.0.0.3") as spread):
            for one in (stp, lab, spread):
                one.relay(0)
            show_costs(*in_turns(*(lambda s=s: cost_in_line(s) for s in (lab, spread, stp)), turns=15))
        assert re.search(r"subscribers +10000000 ", stp.vty("show screening tables"))
        print("Replacing that policy, at 50,000 messages a second")

        def during(action):
            relay, start = stp.start_relay(120, 50_000), time.monotonic()
            action()
            seconds = time.monotonic() - start
            relay.send_signal(signal.SIGINT)
            return seconds, stp.finish(relay)["max_us"] / 1000

        for name, action in [("No reload, for comparison", keep_busy),
                             ("screening reload", lambda: stp.vty("screening reload")),
                             ("One change at the VTY", lambda: stp.vty.configure("blacklist gt 88299000001"))]:
            seconds, delays = zip(*(during(action) for _ in range(TURNS)))
            show(f"{name} ({median(seconds):.1f} s): longest delay",
                 f"{median(delays):.1f} ms, at worst {max(delays):.1f}",
                 "" if action is keep_busy else "under 10 ms, no loss", median(delays) < 10)
        assert stp.counter("reload:done") == TURNS


def main():
    parts = {part.__name__: part for part in (scan, inline, gtt, engine, large)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(f"the parts are: {' '.join(parts)}")
    model = next((line for line in open("/proc/cpuinfo") if "model name" in line), ": unknown")
    print(f"{model.partition(': ')[2].strip()}, {os.cpu_count()} processors")
    with tempfile.TemporaryDirectory() as directory:
        for name in sys.argv[1:] or parts:
            parts[name](Path(directory))


if __name__ == "__main__":
    main()
