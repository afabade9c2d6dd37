# SPDX-License-Identifier: GPL-2.0-or-later
"""What sharing costs in Redis. Run as: contrib/with-sctp /usr/bin/python3 -m pytest -s tests/bench/redis_cost.py"""
import re
import time

from lib import lab, ss7
from lib.pair import Pair
from lib.redis import Server

COUNT = 300


def authentication(n):
    d = lab.Dialogue("FR vlr", "GB hlr", (14, 3))
    return [d.begin(lab.authentication(lab.sub("GB", n))), d.end(ss7.result())]


def registration(n):
    return lab.registration(lab.sub("GB", n), "FR", lab.gt("GB", n % 1000))


def totals(pair):
    """Commands, and bytes both ways, with the time."""
    figures = [re.search(r"Commands: (\d+), \d+ failed; (\d+) bytes sent, (\d+)", d.vty("show screening sharing"))
               for d in pair.daemons]
    return [sum(int(f[1]) for f in figures), sum(int(f[2]) + int(f[3]) for f in figures), time.monotonic()]


def spent(pair, action):
    before = totals(pair)
    action()
    return [b - a for a, b in zip(before, totals(pair))]


def test_cost(net, tmp_path):
    with Server(tmp_path) as server:
        pair = Pair(net, server)
        *idle, seconds = spent(pair, lambda: time.sleep(5))
        print(f"\nidle, each node, a second: {idle[0] / seconds / 2:.0f} commands, {idle[1] / seconds / 2:.0f} bytes")
        for first, via, route in ((0, None, "split"), (COUNT, 0, "one node")):
            for dialogue in (registration, authentication):
                messages = [m for n in range(first, first + COUNT) for m in dialogue(n)]
                *busy, taken = spent(pair, lambda: pair.play(messages, via))
                commands, octets = ((b - i * taken / seconds) / COUNT for b, i in zip(busy, idle))
                print(f"{dialogue.__name__}, {route}: {commands:.1f} commands, {octets:.0f} bytes")
        pair.play([m for n in range(COUNT) for m in registration(n)[:2]])
        for kind in "smda":
            sizes = [server("MEMORY", "USAGE", key) or 0 for key in server.keys() if key[12:14] == f"{kind}:".encode()]
            print(f"key {kind}: at most {max(sizes)} bytes of memory")
        assert pair.counter(0, "guessed") == 0
