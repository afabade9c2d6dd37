# SPDX-License-Identifier: GPL-2.0-or-later
"""Things go wrong under load. Every message is forwarded, stopped or shed, and other links lose none."""
import glob
import os
import re
import signal
import socket
import subprocess

import pytest

from lib import lab, load
from lib.cases import FR_HLR, GB_VLR, HOME, PSI
from lib.live import IpaPeer, wait_until
from lib.tools import BIN

HELD = "sccp reassembly-timeout 1"
SEGMENTS = [m.protocol_data for m in lab.send_segments(FR_HLR, GB_VLR, PSI, 3)]
preloads = pytest.mark.skipif(b"__asan_init" in (BIN / "osmo-sigscreen").read_bytes(),
                              reason="the sanitizer must be the first library")


def fill_queue_to_partner(net, daemon):
    """Until its socket is full, and more waits in the daemon."""
    traffic = load.Numbered(lab.node("GB hlr"), lab.node("FR vlr"), HOME, "core", 3, padding=900)
    while load.in_flight(load.account(daemon, "core")) < 100:
        traffic.send(net.links["core"], 200)
        wait_until(lambda: load.account(daemon, "core")["received"] == len(traffic.sent), "the traffic")
    return traffic


@pytest.mark.sanitized
def test_a_peer_restarts_with_messages_held_and_queued(net):
    daemon = load.start(net, "sccp reassembly-timeout 60")
    with load.Load(net) as bystander:
        for part in SEGMENTS[:2]:
            net.links["ipx"].send(part)
        net.links["ipx"].drain()
        old, queued = fill_queue_to_partner(net, daemon), load.in_flight(load.account(daemon, "core"))
        assert load.in_flight(load.account(daemon, "ipx")) == 2
        net.links["ipx"].close()
        counts = load.settled(daemon, "core")
        assert 0 < counts["shed:link_down"] <= queued and counts["received"] == len(old.sent)

        ipx, new = load.connect_partner(net), load.outbound(4)
        ipx.send(SEGMENTS[2])
        new.send(net.links["core"], 20)
        assert load.receive(ipx, 20) == new.sent
        assert wait_until(lambda: load.account(daemon, "ipx")["forwarded"], "the segments") == 3
        bystander.goes_on()
    bystander.lost_nothing(daemon)
    assert len(bystander.others) == 3


@pytest.mark.sanitized
@pytest.mark.parametrize("commands", [["no asp ipx"], ["asp ipx 3001 0 ipa", "shutdown"]], ids=["deleted", "shut down"])
def test_an_asp_is_taken_away_with_messages_held_and_queued(net, commands):
    daemon = load.start(net, HELD, client=True)
    with load.Load(net) as bystander:
        traffic = fill_queue_to_partner(net, daemon)
        net.links["ipx"].send(SEGMENTS[0])
        wait_until(lambda: load.account(daemon, "ipx")["received"], "the segment")
        if "%" in daemon.vty("configure terminal", "cs7 instance 0", *commands, "end") or "shutdown" in commands:
            net.links["ipx"].close()  # where the library does not implement shutdown
        traffic.send(net.links["core"], 20)
        wait_until(lambda: load.account(daemon, "core")["received"] == len(traffic.sent), "the traffic")
        counts = load.settled(daemon, "core")
        assert counts["shed:link_down"] and load.shed(counts) >= 120 and load.settled(daemon, "ipx")["stopped"] == 1
        bystander.goes_on()
    bystander.lost_nothing(daemon)


@pytest.mark.sanitized
def test_messages_that_wait_before_the_end_of_an_association(net):
    daemon, traffic = load.start(net), load.inbound("direct", 1)
    net.links["direct"].drain()
    daemon.process.send_signal(signal.SIGSTOP)
    traffic.send(net.links["direct"], 40)
    net.links["direct"].sock.close()
    daemon.process.send_signal(signal.SIGCONT)
    assert load.receive(net.links["core"], 40) == traffic.sent


@pytest.mark.sanitized
def test_a_peer_that_is_back_at_once_gets_in_and_leaves_nothing_behind(net):
    """The daemon finds the new connection before the end of the old."""
    daemon, blocks = load.start(net), []
    for _ in range(4):
        daemon.process.send_signal(signal.SIGSTOP)
        net.links["ipx"].close()
        net.links["ipx"] = net.connect(3001, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer)
        daemon.process.send_signal(signal.SIGCONT)
        net.links["ipx"].identify("ipx")
        assert net.passes(lab.send(FR_HLR, GB_VLR, PSI))
        blocks.append(load.talloc_blocks(daemon))
    assert blocks[-1] <= blocks[0]


@preloads
@pytest.mark.parametrize("jump", ["-1d", "+1d"])
def test_the_clock_jumps(net, tmp_path, monkeypatch, jump):
    clock = tmp_path / "clock"
    clock.write_text("+0")
    for name, value in dict(LD_PRELOAD=glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0], FAKETIME_NO_CACHE=1,
                            FAKETIME_TIMESTAMP_FILE=clock, FAKETIME_DONT_FAKE_MONOTONIC=1).items():
        monkeypatch.setenv(name, str(value))
    daemon = load.start(net, HELD)
    net.play((registration := lab.registration(HOME, "DE"))[:2])
    with load.Load(net) as bystander:
        (tmp_path / "next").write_text(jump)
        os.rename(tmp_path / "next", clock)
        daemon.logged(f"The clock was set {'back' if '-' in jump else 'forward'} by 86400 s")
        bystander.goes_on()
    bystander.lost_nothing(daemon)

    # The dialogue is still open, no day has passed for the traveller, and timers still run: ours and the library's.
    net.play(registration[2:])
    assert not net.passes(lab.registration(HOME, "AU")[0])
    stopped = load.account(daemon, "ipx")["stopped"]
    net.links["ipx"].send(SEGMENTS[0])
    wait_until(lambda: load.account(daemon, "ipx")["stopped"] > stopped, "the segment's time-out")
    wait_until(lambda: re.search(r"verdict:drop: +\d+ \(0/s [1-9]", daemon.vty("show rate-counters")), "the rates")


def test_the_disk_fills(net, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", disk], check=True)
    try:
        daemon = load.start(net, "state directory disk/state; export json file disk/e.json; export events all",
                            head="log file disk/log\n logging level set-all notice\n")
        ipx, core = net.links["ipx"], net.links["core"]
        with load.Load(net) as bystander:
            with pytest.raises(OSError):
                (disk / "filler").write_bytes(bytes(4 << 20))
            for msg in lab.registration(HOME, "DE"):
                before = len(bystander.others)
                net.links[msg.link].send(msg.protocol_data)
                ipx.receive() if msg.link == "core" else wait_until(lambda: len(bystander.others) > before, "it")
            daemon.logged("Alarm export-json raised: .*No space left")
            daemon.logged("cannot write .*subscribers.mdb: No space left")
            bystander.goes_on()
            (disk / "filler").unlink()
            daemon.vty.configure("no export events")
            wait_until(lambda: "writing to" in daemon.vty("show screening store"), "the store to recover")
            daemon.logged("Alarm export-json cleared")
        bystander.lost_nothing(daemon)
        assert core.drain() == []
    finally:
        net.close()
        subprocess.run(["umount", "-l", disk], check=True)


@preloads
def test_routing_goes_on_while_write_waits_for_the_disk(net, tmp_path, monkeypatch):
    """Our sync() takes as long as the test likes."""
    library = re.search(r"/\S+/libosmovty\S+", subprocess.check_output(["ldd", BIN / "osmo-sigscreen"], text=True))[0]
    if " U sync" not in subprocess.check_output(["nm", "-D", library], text=True):
        pytest.skip("this libosmovty does not wait for the disk")
    source = """#include <fcntl.h>
        #include <unistd.h>
        void sync(void) { for (close(creat("waiting", 0600)); access("done", F_OK);) usleep(10000); }"""
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "slow.so", "-xc", "-"], input=source, text=True,
                   check=True)
    monkeypatch.setenv("LD_PRELOAD", str(tmp_path / "slow.so"))
    daemon = load.start(net)
    with load.Load(net) as traffic:
        daemon.vty.sock.sendall(b"write file\r")
        wait_until((tmp_path / "waiting").exists, "the daemon to sync")
        traffic.goes_on()
        (tmp_path / "done").touch()
        assert "saved" in daemon.vty.read()
    traffic.lost_nothing(daemon)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
def test_the_daemon_is_ended(net, how):
    daemon = load.start(net)
    with load.Load(net) as traffic:
        daemon.stop(how)
        wait_until(lambda: traffic.error, "the peers to notice")
    # What arrived is all that was sent, up to a point: no gap, no repeat, and nothing unscreened.
    assert traffic.arrived == traffic.good.sent[:len(traffic.arrived)] and not traffic.others
    if how == signal.SIGTERM:
        received, forwarded, stopped, shed = map(int, re.search(
            r"Link direct: (\d+) received, (\d+) forwarded, (\d+) stopped, (\d+) shed", daemon.log).groups())
        assert received == forwarded + stopped + shed and len(traffic.arrived) <= forwarded <= len(traffic.good.sent)
    net.close(how)
    daemon = load.start(net)
    with load.Load(net) as traffic:
        pass
    traffic.lost_nothing(daemon)


@pytest.mark.sanitized
@pytest.mark.parametrize("how", ["signal", "vty"])
def test_routing_goes_on_while_a_policy_loads(net, how):
    """The file is a pipe, so that the reload lasts for as long as the test likes."""
    daemon = load.start(net)
    text = daemon.path.read_text() + " gt-set many\n" + "".join(f"  gt 882{i:09}\n" for i in range(5000))
    daemon.path.unlink()
    os.mkfifo(daemon.path)
    with load.Load(net) as traffic:
        if how == "signal":
            daemon.process.send_signal(signal.SIGHUP)
        else:
            daemon.vty.sock.sendall(b"screening reload\r")
        with open(daemon.path, "w") as pipe:
            traffic.goes_on()
            pipe.write(text + " blacklist gt-set many\n")
        assert how == "signal" or "Reloaded the screening policy" in daemon.vty.read()
        assert "In effect: blacklisted" in daemon.vty("show screening gt 882000004999")
        assert daemon.vty.configure("gt-set many", "no gt 882000004999", "exit") == ""
        assert "neither" in daemon.vty("show screening gt 882000004999")
        assert daemon.vty("show running-config").count("  gt 882") == 5000  # with one of the lab's
        traffic.goes_on()
    traffic.lost_nothing(daemon)
