# SPDX-License-Identifier: GPL-2.0-or-later
"""A Diameter registration fits store format 1 and the STP acts on it."""
import struct
import subprocess
import time

from lib import lab
from lib.cases import GUEST, HOME


def entry(imsi, is_guest, node, trail=b""):
    key, now = bytes.fromhex(imsi + "f"), int(time.time())
    record = struct.pack(">BB40x8sI", is_guest, bool(trail), bytes.fromhex(node + "f"), now)
    record += trail + struct.pack(">I", now) if trail else b""
    checksum = 2166136261
    for octet in key + record:
        checksum = (checksum ^ octet) * 16777619 % 2**32
    return f" {key.hex()}\n {record.hex()}{checksum:08x}\n"


def test_a_stored_lte_registration(net, tmp_path):
    state = tmp_path / "state"
    state.mkdir()
    text = ("VERSION=3\nformat=bytevalue\ntype=btree\nHEADER=END\n" + entry(HOME, False, "e26299f01234567", b"DE")
            + entry(GUEST, True, "effffff01234567") + f" {b'version'.hex()}\n 31\nDATA=END\n")
    subprocess.run(["mdb_load", "-n", state / "subscribers.mdb"], input=text.encode(), check=True)
    vty = net.lab(f"state directory {state}").vty
    assert "  EPS: at PLMN 26299 of DEUXX, since " in vty(f"show screening subscriber imsi {HOME}")
    assert "  EPS: accepted by its HSS, since " in vty(f"show screening subscriber imsi {GUEST}")
    assert not net.passes(lab.registration(HOME, "AU")[0])
    assert net.passes(lab.begin("DE vlr", "GB hlr", (27, 3), lab.purge(HOME, "DE")))
