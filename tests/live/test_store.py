# SPDX-License-Identifier: GPL-2.0-or-later
"""Locations outlive the process."""
import os
import signal
import stat
import subprocess
from pathlib import Path

import pytest

from lib import lab
from lib.cases import GUEST, HOME
from lib.clock import clock_at
from lib.live import Vty, connect, wait_until
from lib.tools import BIN, LAB, ROOT, run

FORMAT_1_TIME = 1796083200  # of the latest registration in format-1.txt
FROM_FRANCE = lab.begin("FR vlr", "GB hlr", (27, 3), lab.purge(HOME, "FR"))


@pytest.fixture
def state(tmp_path):
    """On a small file system of its own, which a test may fill."""
    disk = tmp_path / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", disk], check=True)
    yield disk / "state"
    subprocess.run(["umount", "-l", disk], check=True)


def start(net, state, extra=""):
    return net.lab(f"state directory {state}; {extra}")


def record(daemon, imsi=HOME):
    return daemon.vty(f"show screening subscriber imsi {imsi}")


def stored(state, digits):
    return bytes.fromhex(digits[:len(digits) // 2 * 2]) in (state / "subscribers.mdb").read_bytes()


def writer_of(daemon):
    parents = {int(p.parent.name): p.read_text().rpartition(")")[2].split()[1]
               for p in Path("/proc").glob("[0-9]*/stat")}
    pid, = [pid for pid, parent in parents.items() if int(parent) == daemon.process.pid]
    return pid


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
def test_records_come_back_whole(net, state, how):
    daemon = start(net, state)
    net.play(lab.registration(HOME, "BE") + lab.registration(HOME, "DE", lab.gt("GB", 101))
             + lab.registration(HOME, "NL", gprs=True) + lab.registration(GUEST, "GB", home="FR"))
    before = record(daemon), record(daemon, GUEST)
    if how == signal.SIGKILL:
        wait_until(lambda: stored(state, GUEST), "the last change to be written")
        os.kill(writer_of(daemon), how)
    net.close(how)
    daemon = start(net, state)
    assert (record(daemon), record(daemon, GUEST)) == before and before[0].count("Trail") == 3
    assert daemon.vty(f"show screening subscriber msisdn {lab.gt('GB', 101)}") == before[0]
    assert not net.passes(FROM_FRANCE) and daemon.counter("store:damaged") == 0
    assert {p.name: stat.S_IMODE(p.stat().st_mode) for p in (state, *state.iterdir())} == {
        "state": 0o700, "subscribers.mdb": 0o600, "nodes": 0o600}


def test_an_erased_subscriber_stays_erased(net, state):
    daemon = start(net, state)
    net.play(lab.registration(HOME, "DE") + lab.registration(lab.sub("GB", 2), "DE"))
    assert daemon.vty(f"clear screening subscriber imsi {HOME}") == f"Erased {HOME}\n" and net.passes(FROM_FRANCE)
    net.close()
    daemon = start(net, state)
    assert "No record" in record(daemon) and "DEUXX" in record(daemon, lab.sub("GB", 2))


def load(state, text):
    state.mkdir()
    subprocess.run(["mdb_load", "-n", state / "subscribers.mdb"], input=text.encode(), check=True)


def test_format_1_opens_and_old_records_expire(net, state):
    """One record is from 2026 and the other from 1990; format-1.txt never changes."""
    load(state, (ROOT / "tests/live/format-1.txt").read_text())
    with clock_at(FORMAT_1_TIME + 2 * 86400):
        daemon = start(net, state)
    assert record(daemon).startswith(f"""Subscriber {HOME} of GBRXX
  MSISDN: 447700900101
  Circuit: at 4917139200002 of DEUXX, since 2026-12-01T00:00:00Z
  GPRS: at 33639980004 of FRAXX, since 2026-11-30T23:00:00Z
  MSC: 4917139200003
  Trail: DE (Germany) at 2026-12-01T00:00:00Z
""")
    assert "No record" in record(daemon, lab.sub("GB", 2))
    net.close()
    dump = subprocess.run(["mdb_dump", "-n", state / "subscribers.mdb"], capture_output=True, text=True).stdout
    assert HOME in dump and lab.sub("GB", 2) not in dump


def test_a_later_format_is_left_alone(net, state):
    load(state, (ROOT / "tests/live/format-1.txt").read_text().replace("\n 31\n", "\n 33\n"))
    before = (state / "subscribers.mdb").read_bytes()
    daemon = start(net, state)
    daemon.logged("written by a later release")
    net.play(lab.registration(HOME, "DE"))
    net.close()
    assert (state / "subscribers.mdb").read_bytes() == before


DAMAGE = {
    "garbage": lambda data: b"not a database" * 1000,
    "cut short": lambda data: data[:8192],
    "pages": lambda data: data[:8192] + b"\xa5" * (len(data) - 8192),
    "one digit": lambda data: data.replace(bytes.fromhex("491713920000"), bytes.fromhex("491713920001")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_store_is_set_aside(net, state, damage):
    start(net, state)
    net.play(lab.registration(HOME, "DE"))
    net.close()
    damaged = DAMAGE[damage]((state / "subscribers.mdb").read_bytes())
    (state / "subscribers.mdb").write_bytes(damaged)
    daemon = start(net, state)
    daemon.logged("subscribers.mdb is damaged: (?s:.*)set aside as (?s:.*)writing to")
    assert daemon.counter("store:damaged") and [p.read_bytes() for p in state.glob("*.damaged-*")] == [damaged]
    net.play(lab.registration(HOME, "BE"))
    net.close()
    assert "BELXX" in record(start(net, state))


def test_a_full_disk_stops_nothing_and_is_made_up_for(net, state):
    daemon = start(net, state)
    filler = state.parent / "filler"
    with pytest.raises(OSError):
        filler.write_bytes(bytes(4 << 20))
    net.play(lab.registration(HOME, "DE"))
    daemon.logged("cannot write .*subscribers.mdb: No space left on device")
    assert daemon.counter("store:fault") and "No space" in daemon.vty("show screening store")
    assert not net.passes(FROM_FRANCE)
    filler.unlink()
    wait_until(lambda: "writing to" in daemon.vty("show screening store"), "the store to recover")
    net.close()
    assert "DEUXX" in record(start(net, state))


def test_a_stalled_or_killed_writer_stops_nothing(net, state):
    daemon = net.start(extra=f"state directory {state}")
    writer = writer_of(daemon)
    os.kill(writer, signal.SIGSTOP)
    assert run("osmo-sigscreen-sim", "--wait", "30000", "load", "-n", "10").returncode == 0
    os.kill(writer, signal.SIGKILL)
    daemon.logged("process has ended(?s:.*)writing to")
    net.close()
    assert "FRAXX" in record(start(net, state), lab.sub("GB", 10))


def test_a_directory_that_cannot_be_used_and_one_set_while_running(net, state):
    daemon = start(net, "/proc/none/state")
    daemon.logged("cannot open /proc/none/state/subscribers.mdb: No such file")
    net.play(lab.registration(HOME, "DE"))
    daemon.vty.configure(f"state directory {state}")
    daemon.logged("writing to")
    net.close()
    assert "DEUXX" in record(start(net, state))


def test_in_the_background_paths_stay_relative_to_the_start(tmp_path):
    (tmp_path / "c.cfg").write_text(LAB + " state directory here\n")
    subprocess.run([BIN / "osmo-sigscreen", "-D", "-c", "c.cfg"], cwd=tmp_path, check=True)
    vty = Vty(wait_until(lambda: connect("127.0.0.1", 4239), "the VTY"))
    try:
        assert vty("screening reload") == "Reloaded the screening policy\n"
        assert vty("show screening store") == f"State store: writing to {tmp_path}/here/subscribers.mdb\n"
    finally:
        vty("shutdown")
        assert vty.sock.recv(1) == b""
