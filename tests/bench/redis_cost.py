# SPDX-License-Identifier: GPL-2.0-or-later
"""What sharing costs in Redis. Run as: contrib/with-sctp /usr/bin/python3 -m pytest -s tests/bench/redis_cost.py"""
import re
import time

from lib import lab, ss7
from lib.pair import Pair
from lib.redis import Server

COUNT, COPIES = 100, 20000
COPY = "for i = 1, ARGV[1] do redis.call('COPY', KEYS[1], KEYS[1]:sub(1, -7) .. (100000 + i)) end return 0"


def authentication(n):
    d = lab.Dialogue("FR vlr", "GB hlr", (14, 3))
    return [d.begin(lab.authentication(lab.sub("GB", n))), d.end(ss7.result())]


def registration(n):
    return lab.registration(lab.sub("GB", n), "FR", lab.gt("GB", n % 1000))


def totals(pair):
    """Commands about records; the others, which are heartbeats; and bytes both ways."""
    rows = [list(map(int, re.findall(r"\d+", d.vty("show screening sharing").splitlines()[-1]))) for d in pair.daemons]
    commands, records, _, sent, received = map(sum, zip(*rows))
    return [records, commands - records, sent + received]


def spent(pair, action):
    before = totals(pair)
    action()
    return [b - a for a, b in zip(before, totals(pair))]


def test_cost(net, tmp_path):
    with Server(tmp_path) as server:
        pair = Pair(net, server, timeout=5000)
        _, beats, beat_bytes = spent(pair, lambda: time.sleep(4))
        print(f"\nidle, each node, a second: {beats / 8:.0f} commands, {beat_bytes / 8:.0f} bytes")
        for first, via, route in ((0, None, "split"), (COUNT, 0, "one node")):
            for dialogue in (registration, authentication):
                messages = [m for n in range(first, first + COUNT) for m in dialogue(n)]
                records, others, octets = spent(pair, lambda: pair.play(messages, via))
                print(f"{dialogue.__name__}, {route}: {records / COUNT:.1f} commands, "
                      f"{(octets - others * beat_bytes / beats) / COUNT:.0f} bytes")
        assert pair.counter(0, "guessed") == 0
        pair.play(registration(999)[:2])
        net.close()
        keys = server.keys()
        for kind in "smda":
            key = max((k for k in keys if k[12:14] == f"{kind}:".encode()),
                      key=lambda k: server("MEMORY", "USAGE", k) or 0)
            before = int(server.info()["used_memory"])
            server("EVAL", COPY, "1", key, str(COPIES))
            print(f"key {kind}: {(int(server.info()['used_memory']) - before) / COPIES:.0f} bytes of memory")
