# SPDX-License-Identifier: GPL-2.0-or-later
"""The hook takes the symbols of its table and no others, verifies each, and leaves other streams alone."""
import re
import socket
import subprocess
import time

import pytest

from lib import lab, load, ss7
from lib.cases import FR_HLR, GB_VLR, HOME, PSI
from lib.live import IpaPeer, wait_until
from lib.stp import config
from lib.tools import BIN, LAB, ROOT, SIGTRAN_2, run

DAEMON = BIN / "osmo-sigscreen"
GOOD = lab.send(FR_HLR, GB_VLR, PSI)
BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
VERSION = f"-DSIGTRAN_VERSION={200 if SIGTRAN_2 else 106}"
TABLE = re.sub("#include.*", "", next((ROOT / "src").rglob("hook_symbols.c")).read_text())
TAKEN = sorted(re.findall(r'"(\w+)", SS_TAKEN', subprocess.check_output(["cpp", VERSION], input=TABLE, text=True)))
plain = pytest.mark.skipif(b"__asan_init" in DAEMON.read_bytes(),
                           reason="the sanitizer exports functions too, and must be the first library")


@plain
def test_the_daemon_exports_the_functions_of_the_table_and_no_others():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", DAEMON], text=True)
    assert sorted(re.findall(r" [TWi] (\w+)", symbols)) == TAKEN
    assert all(re.match("osmo_stream_|sctp_|ipa", name) for name in TAKEN)


@pytest.mark.parametrize("name", TAKEN)
def test_each_symbol_is_verified(tmp_path, name):
    """A copy of the daemon exports that one under another name."""
    copy = tmp_path / "daemon"
    copy.write_bytes(DAEMON.read_bytes().replace(f"\0{name}\0".encode(), f"\0X{name[1:]}\0".encode(), 1))
    copy.chmod(0o700)
    (tmp_path / "c").write_text(LAB)
    done = run(copy, "--check", "-c", tmp_path / "c")
    assert done.returncode == 1 and f"unscreened: libosmo-sigtran does not call our {name}()" in done.stderr


@plain
def test_streams_that_are_not_the_librarys_are_left_alone(net, tmp_path, monkeypatch):
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "libosmo-netif", "libosmogsm"], text=True)
    subprocess.run(["cc", "-shared", "-fPIC", VERSION, "-o", tmp_path / "own.so",
                    ROOT / "tests/live/own_streams.c", *flags.split()], check=True)
    listener = net.listen(3566)
    with monkeypatch.context() as patch:
        patch.setenv("LD_PRELOAD", str(tmp_path / "own.so"))
        daemon = net.start()
    client = net.accept(listener)
    assert client.sock.recv(100) == b"hello"
    net.links = {"ipx": net.connect(3001, 1).activate(), "core": net.connect(3002, 2).activate()}
    # The guard would refuse the first two, and the rules would stop the third.
    for peer in (client, net.connect(3003, to=3565)):
        for message in (b"not M3UA", bytes(1600), ss7.m3ua(BAD.protocol_data, 1)):
            peer.write(message)
            echo = b""
            while len(echo) < len(message):  # later versions of libosmo-netif read a long message in pieces
                echo += peer.sock.recv(4096) or b"closed"
            assert echo == message
    ipa = net.connect(3004, to=3567, protocol=socket.IPPROTO_TCP, kind=IpaPeer)
    ipa.write(ss7.ipa(b"\x77", 0xFE))
    assert [ipa.read(), ipa.read()] == [ss7.ipa(b"\6", 0xFE), ss7.ipa(b"\1", 0xFE)]
    assert not any(n for name, n in daemon.vty.counters("Screening STP").items() if name.startswith("guard:"))
    assert net.passes(GOOD) and not net.passes(BAD)


def test_a_log_that_is_added_later_is_bounded_too(net, tmp_path):
    daemon = load.start(net)
    daemon.vty("configure terminal", f"log file {tmp_path}/later", "logging filter all 1",
               "logging level set-all notice", "end")
    net.links["core"].close()
    wait_until(lambda: re.search(r"core +AS_DOWN", daemon.vty("show cs7 instance 0 as all")), "the AS to go down")
    start = time.monotonic()
    load.inbound("ipx", 1).send(net.links["ipx"], 1000)
    net.links["ipx"].drain()
    assert load.settled(daemon, "ipx")["shed:no_route"] == 1000
    daemon.stop()
    lines = re.findall("not permitted|AS core is down|no route", (tmp_path / "later").read_text())
    assert 1 <= len(lines) <= 2 * (time.monotonic() - start + 2)


def test_write_keeps_the_old_file_and_says_what_fails(net, tmp_path):
    daemon = net.start()
    backup = tmp_path / "stp.cfg.sav"
    for command in ("write", "write file", "write memory", "copy running-config startup-config"):
        before = daemon.path.read_text()
        daemon.vty.configure(f"log-rate {len(command)}")
        assert daemon.vty(command).strip() == f"Configuration saved to {daemon.path}"
        assert backup.read_text() == before and f" log-rate {len(command)}\n" in daemon.path.read_text()
    assert re.match(r"!\n! OsmoSTP \(\S+\) configuration saved from vty\n!!\n", daemon.path.read_text())
    assert daemon.path.stat().st_mode & 0o777 == 0o644
    backup.unlink()
    backup.mkdir()
    assert f"Can't unlink backup configuration file {backup}." in daemon.vty("write")
    assert "Can't open configuration file" in daemon.vty(f"write file {tmp_path}/absent/c")
    assert "saved to" in daemon.vty(f"write file {tmp_path}/other.cfg")
    assert sorted(p.name for p in tmp_path.iterdir()) == ["other.cfg", "stp.cfg", "stp.cfg.sav", "stp.log"]


def test_a_peer_that_identifies_itself_again_and_again_leaves_nothing_behind(net):
    daemon = net.start(config("ipa", False))

    def names_kept():
        peer = net.connect(3001, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer).identify("ipx")
        kept = re.findall(r"struct ipaccess_unit +contains +\d+ bytes in +(\d+) blocks",
                          daemon.vty("show talloc-context application full"))
        peer.close()
        return kept

    first, *later = [names_kept() for _ in range(5)]
    assert first and later == [first] * 4
