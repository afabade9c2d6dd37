# SPDX-License-Identifier: GPL-2.0-or-later
"""What we pass must mean to an independent decoder what it meant to us. DIFFERENTIAL_ROUNDS makes it a long run."""
import collections
import json
import os
import random
import subprocess

import pytest

from lib import diameter, mutate, pcap, ss7
from lib.cases import CASES
from lib.roaming import World
from lib.tools import BUILD, POLICY, run
from offline import test_diameter

ROUNDS = range(int(os.environ.get("DIFFERENTIAL_ROUNDS", 1)))
CODES = {"gsm_old.localValue": "map", "camel.local": "cap"}


def ours(scan, capture):
    done = run(BUILD / "tests/judged", scan.file("scan.cfg", POLICY), scan.file("mutated.pcap", capture))
    assert done.returncode == 0, done.stderr
    last_segments = {first: (int(frame), collections.Counter(facts))
                     for first, frame, *facts in map(str.split, done.stdout.splitlines())}
    return dict(last_segments.values())


def leaves(tree, path=()):
    if isinstance(tree, str):
        yield path, tree
    for item in tree if isinstance(tree, list) else ():
        yield from leaves(item, path)
    for key, item in tree.items() if isinstance(tree, dict) else ():
        # Any address can claim the numbering plan of IMSIs. Only in MAP-OPEN does that make it one.
        if "gsm_map.number_plan" not in tree or "destinationReference" in path[-1]:
            yield from leaves(item, (*path, key))


def theirs(capture):
    """For each frame: the same facts as ours, and whether tshark read it without complaint."""
    command = ["tshark", "-r", "-", "-T", "json", "--no-duplicate-keys",
               "-J", "tcap gsm_map camel diameter _ws.malformed"]
    for frame in json.loads(subprocess.run(command, input=capture, capture_output=True, check=True).stdout):
        layers, facts, complains = frame["_source"]["layers"], [], False
        for path, value in leaves(layers):
            in_invoke = any(key.endswith("invoke_element") for key in path)
            complains |= "_ws.malformed" in path or "_ws.expert" in path
            if in_invoke and path[-1] in CODES:
                facts.append(f"{CODES[path[-1]]}={value}")
            elif path[-1] == "e212.imsi" and (in_invoke or any("destinationReference" in key for key in path)):
                facts.append(f"imsi={value.rstrip('?')}")  # as it shows further fillers
            elif path[-1] == "diameter.cmd.code":
                facts.append(f"diameter={value}")
            elif path[-1] == "diameter.User-Name" and len(path) == 3:
                facts.append(f"imsi={value}")
        yield collections.Counter(facts), not complains and bool({"gsm_map", "camel", "diameter"} & set(layers))


def compare(scan, capture, at_least):
    """tshark may never see what we did not judge. It may see less where it complains, and now and then without: it
    gives up on some fields in silence, and takes a reference for an IMSI only if that is marked as one."""
    judged, same, less = ours(scan, capture), 0, 0
    for frame, (facts, is_read) in enumerate(theirs(capture), 1):
        if frame in judged:
            assert not facts - judged[frame], f"frame {frame} of {scan.directory}/mutated.pcap: {judged[frame]}"
            same += is_read and facts == judged[frame]
            less += is_read and facts != judged[frame]
    assert same >= at_least and less <= same / 200
    print(f"{len(judged)} passed: {same} read alike, {less} in part")
    return less


def openings(rng, n):
    """Each has an id of its own, since tshark remembers contexts by id."""
    samples = [c.msg for c in CASES if not c.rules and not c.config and c.msg.link == "ipx" and not c.msg.m3ua]
    for i in range(n):
        msg = rng.choice(samples)
        head = msg.user_part[:5 + msg.user_part[4] - 1] if msg.user_part[0] == 9 else b""
        data = msg.user_part[len(head) + 1:]
        if not head or data[:1] != b"\x62" or not mutate.is_plain(data):
            yield msg
            continue
        at = data.index(b"\x48", 2) + 2
        data = data[:at] + i.to_bytes(4, "big")[-data[at - 1]:] + data[at + data[at - 1]:]
        data = (mutate.ber if rng.random() < 0.8 else mutate.octets)(rng, data)[:255]
        msg = msg.but(user_part=head + bytes([len(data)]) + data, wait=1)
        yield msg.but(m3ua=mutate.octets(rng, ss7.m3ua(msg.protocol_data))) if rng.random() < 0.1 else msg


@pytest.mark.parametrize("seed", ROUNDS)
def test_mutated_openings(scan, seed):
    compare(scan, pcap.of_messages(list(openings(random.Random(seed), 12000))), 1000)


@pytest.mark.parametrize("seed", ROUNDS)
def test_ordinary_dialogues(scan, seed):
    assert compare(scan, pcap.of_messages(list(World(seed, for_tshark=True).traffic(60, 1))), 400) == 0


@pytest.mark.parametrize("seed", ROUNDS)
def test_mutated_dialogues(scan, seed):
    rng, world = random.Random(seed), World(seed, for_tshark=True)
    world.tamper = lambda data: mutate.ber(rng, data) if rng.random() < 0.2 else data
    compare(scan, pcap.of_messages(list(world.traffic(100, 2))), 1000)


@pytest.mark.parametrize("seed", ROUNDS)
def test_mutated_diameter(scan, seed):
    rng = random.Random(seed)
    samples = [case[1] for case in test_diameter.CASES if not case[2] and not case[1].raw and len(case[1].data) < 900]
    messages = [mutate.avps(rng, rng.choice(samples).but(hop_by_hop=i, end_to_end=i)) for i in range(2000)]
    compare(scan, diameter.capture(messages), 200)
