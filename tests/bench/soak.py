# SPDX-License-Identifier: GPL-2.0-or-later
"""`make soak`: 20 minutes of traffic, or as many as are named, with reloads, edits and peers that come back.

It fails if a message is lost, or if memory or the number of talloc blocks has grown since the second quarter.
"""
import signal
import sys
import tempfile
import time
from pathlib import Path

from lib import load

from .rig import OURS, Stp

RATE = 20_000
ROUND = 30  # seconds
SETTINGS = (" state directory state\n export json file events.json\n export summary file summary.json\n"
            " summary period 60\n")


def one_round(stp, number):
    relay = stp.start_relay(ROUND, RATE)
    for _ in range(5):
        time.sleep(ROUND / 6)
        stp.process.send_signal(signal.SIGHUP)
        stp.vty.configure(f"custom-rule r{number}", f"match imsi prefix 001{number}", "exit",
                          f"blacklist gt 88{number}")
        stp.vty("show screening", "show screening rules", "show running-config", "screening reload")
    sent = stp.finish(relay)["sent"]
    time.sleep(3)  # until the library has given up on the peers
    return sent


def main():
    minutes = float(sys.argv[1]) if len(sys.argv) > 1 else 20
    with tempfile.TemporaryDirectory() as directory, Stp(Path(directory), OURS, "ipa", extra=SETTINGS) as stp:
        start, samples, sent = time.monotonic(), [], 0
        while time.monotonic() < start + 60 * minutes:
            sent += one_round(stp, len(samples))
            samples.append((stp.resident_mib, load.talloc_blocks(stp)))
            print(f"{(time.monotonic() - start) / 60:4.1f} min: {sent:,} messages, "
                  f"{stp.counter('reload:done')} reloads, {samples[-1][0]:.1f} MiB, {samples[-1][1]} talloc blocks",
                  flush=True)
        accounts = [load.settled(stp, link) for link in ("ipx", "core")]
        assert not any(map(load.shed, accounts)), accounts
    quarter = len(samples) // 4
    (mib, blocks), (last_mib, last_blocks) = (map(max, zip(*part)) for part in (samples[quarter:2 * quarter],
                                                                                samples[-quarter:]))
    if last_mib > mib * 1.02 or last_blocks > blocks:
        sys.exit(f"Growth: from {mib:.1f} to {last_mib:.1f} MiB, and from {blocks} to {last_blocks} blocks")
    print("Flat, and nothing lost")


if __name__ == "__main__":
    main()
