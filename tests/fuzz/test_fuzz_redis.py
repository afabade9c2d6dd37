# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the libFuzzer target for what is read from Redis."""
import json
import os
import re
import struct

from lib import lab, ss7
from lib.fuzz import fuzz, record
from lib.tools import BUILD, POLICY, ROOT, lines, run

KEY, WORD, REPLY, FETCH, INVALIDATE, PUSH, WAIT, INBOUND, OUTBOUND = range(9)
PREFIX = b"sigscreen:1:"
FORMAT_2_TIME = 0xD0000010
# The target has no network, so this is only a name.
SHARING = "state redis redis.invalid 6379"


def resp(value):
    if isinstance(value, list):
        return b"*%d\r\n" % len(value) + b"".join(map(resp, value))
    if isinstance(value, bytes):
        return b"$%d\r\n%s\r\n" % (len(value), value)
    return b"$-1\r\n" if value is None else b":%d\r\n" % value


def stores():
    """The time of each, and its keys with their names and values."""
    keys = {}
    for line in (ROOT / "tests/live/redis-format-2.txt").read_text().splitlines():
        key, *words = line.split()
        keys.setdefault(key.encode(), []).extend(map(bytes.fromhex, words))
    keys[PREFIX + b"g:447700900001000c:2:336399800010000b"] = [b"e", struct.pack(">IH", FORMAT_2_TIME + 9, 0)]
    yield FORMAT_2_TIME, keys
    for path in sorted((ROOT / "tests/golden").glob("*/redis-keys.json")):
        released = json.loads(path.read_text())
        keys = {key.encode(): [*map(bytes.fromhex, kept["fields"])] for key, kept in released.items()}
        yield max(int.from_bytes(words[1][:4], "big") for key, words in keys.items() if b":a:" in key), keys


def hash_of(key, words):
    return record(KEY, key) + b"".join(record(WORD, word) for word in words)


def reply(key, octets):
    return record(KEY, key) + record(REPLY, octets)


def submit(messages):
    return b"".join(record(OUTBOUND if m.link == "core" else INBOUND, ss7.mtp3(m.user_part, *m.point_codes))
                    for m in messages)


def records(keys):
    wait = record(WAIT | 0x70, b"")
    for key, words in keys.items():
        kind, *numbers = key[len(PREFIX):].split(b":")
        # An alias or an MSISDN leads on to another key.
        leads_to = [PREFIX + b"d:%s:%x" % (numbers[2], int.from_bytes(words[1][6:], "big"))] if kind == b"a" else [
            PREFIX + b"s:" + name[1:].hex().encode() for name in words[::2] if kind == b"m"]
        stored = b"".join(hash_of(k, keys.get(k, [])) for k in [key, *leads_to])
        yield stored + record(FETCH, key) + wait
        yield stored + reply(key, resp(words)) + record(FETCH, key) + record(INVALIDATE, key) + record(FETCH | 16, key)
        if kind == b"s":
            yield stored + submit(lab.registration(lab.sub("GB", int(numbers[0][5:15])), "AU")) + wait
    # A result that another node's dialogue waits for.
    for key in (key for key in keys if b":d:" in key):
        opener, tid = key.split(b":")[3:]
        calling, called = lab.node("GB hlr"), lab.Node(opener[:int(opener[-1:], 16)].decode(), 7)
        end = ss7.end(int(tid[:-2], 16), b"", ss7.result(2, ss7.seq(ss7.number(calling.digits))))
        yield hash_of(key, keys[key]) + submit([lab.send(calling, called, end)]) + wait


def conversations():
    key = PREFIX + b"s:234980000000001f"
    fetch, wait = record(FETCH, key) + record(FETCH | 16, PREFIX + b"d:1:1"), record(WAIT | 0x50, b"")
    cluster = reply(b"HELLO", resp([b"mode", b"cluster", b"id", 1]))
    slots = resp([[0, 99, [b"a", 1, b"id"], [b"b", 2]], [100, 8000, [None, 3]], [8001, 16383, [b"", 4]]])
    yield cluster + reply(b"SLOTS", slots) + fetch + wait * 24
    yield cluster + reply(b"INFO", resp(b"cluster_state:fail")) + wait * 3
    yield reply(b"HELLO", resp([b"mode", b"standalone", b"role", b"replica"])) + wait * 3
    for error in b"MOVED 1 b:2", b"ASK 1 :2", b"MOVED 1 ::1:2", b"NOSCRIPT", b"LOADING now", b"WRONGTYPE \x1b":
        errors = b"".join(reply(k, b"-%s\r\n" % error) for k in (key, PREFIX + b"d:1:1"))
        yield from (greeting + errors + fetch + wait for greeting in (b"", cluster))
    for keys in None, [key, 1, PREFIX + b"blacklist"]:
        yield fetch + record(PUSH, resp([b"message", b"__redis__:invalidate", keys])) + wait
    beat = b"%d000000" % FORMAT_2_TIME
    yield hash_of(PREFIX + b"nodes", [b"0123456789abcdef", beat, b"0123456700000000", beat + b"1"]) + wait + record(
        WORD, b"0123456789abcdef") + record(WORD, b"left") + wait + record(WAIT | 0xE0, b"")
    yield hash_of(PREFIX + b"blacklist", [b"4879", b"%d rate" % (FORMAT_2_TIME + 9), b"4878", b"1 -"]) + wait


def seeds():
    for time, keys in stores():
        yield from (struct.pack(">I", time) + steps for steps in records(keys))
    yield from (struct.pack(">I", FORMAT_2_TIME) + steps for steps in conversations())


def test_the_seeds_bring_in_every_kind_of_record(scan):
    files = [scan.file(str(i), seed) for i, seed in enumerate(seeds())]
    config = scan.file("fuzz.cfg", POLICY + lines(SHARING))
    done = run(BUILD / "tests/fuzz/redis", *files, env={**os.environ, "FUZZ_CONFIG": str(config)})
    most = {name: int(n) for name, n in re.findall(r"^most (\w+): (\d+)$", done.stderr, re.M)}
    assert done.returncode == 0 and len(most) == 8 and all(most.values()) and most["shards"] >= 3, done.stderr[-3000:]


def test_fuzz_redis(scan):
    fuzz(scan, "redis", seeds(), 2000, SHARING)
