# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab of doc/examples/gns3 from its own files, with stock osmo-stp in both ITPs' places."""
import ctypes
import os
import re
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path
from textwrap import indent

import pytest

from lib import lab, live
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME
from lib.live import wait_until
from lib.tools import ROOT, run

EXAMPLE = ROOT / "doc/examples/gns3"
SYSCTL = Path("/proc/sys")
CLONE_NEWNET = 0x40000000
PATH_INACTIVE, PATH_ACTIVE = 0, 2  # in /proc/net/sctp/remaddr

# A cable is the addresses at its ends.
PATH_A = [("198.51.100.1", "198.51.100.2"), ("192.0.2.1", "192.0.2.2")]
PATH_B = [("198.51.100.129", "198.51.100.130"), ("192.0.2.129", "192.0.2.130")]
PARTNER, CORE = ("203.0.113.1", "203.0.113.2"), ("203.0.113.5", "203.0.113.6")
SIM = ["--partner", "stp=%s,stp-port=2910,local=%s" % PARTNER, "--core", "stp=%s,stp-port=2910,local=%s" % CORE]
PEERS = {"intl": ("ipx", 3001, 1, PARTNER), "home": ("core", 3002, 2, CORE)}
VTY = {"intl": "127.0.0.2", "home": "127.0.0.3"}
ASPS = {"intl-1", "intl-2", "home-1", "home-2"}


def ip(*commands):
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands) + "\n", text=True, check=True)


@contextmanager
def losing(*selectors):
    """These packets vanish, and neither end is told."""
    ip(*(f"rule add priority 1 {selector} blackhole" for selector in selectors))
    yield
    ip(*["rule delete priority 1"] * len(selectors))


def cut(cables):
    return losing(*(f"to {address}" for cable in cables for address in cable))


def paths_are(cables, state):
    rows = [line.split() for line in Path("/proc/net/sctp/remaddr").read_text().splitlines()[1:]]
    return all({int(row[-1]) for row in rows if row[0] == address} == {state} for cable in cables for address in cable)


def active(daemon):
    return set(re.findall(r"^(\S+) .* ASP_ACTIVE ", daemon.vty("show cs7 instance 0 asp"), re.M))


@pytest.fixture
def namespace():
    """A network for one test. Its addresses, routes and SCTP timers end with it."""
    libc = ctypes.CDLL(None, use_errno=True)
    hmac = SYSCTL / "net/sctp/cookie_hmac_alg"
    algorithm = hmac.read_text()
    with open("/proc/self/ns/net") as outer:
        assert libc.unshare(CLONE_NEWNET) == 0, os.strerror(ctypes.get_errno())
        try:
            hmac.write_text(algorithm)
            for name, value in re.findall(r"^(\S+) = (\d+)$", (EXAMPLE / "sctp.sysctl").read_text(), re.M):
                (SYSCTL / name.replace(".", "/")).write_text(value)
            ends = [pair for cable in (*PATH_A, *PATH_B, PARTNER, CORE) for pair in (cable, cable[::-1])]
            ip("link set lo up", *(f"address add {here} dev lo" for here, _ in ends),
               # Each end sends from its own address on a cable, as it does on a real one.
               *(f"route replace local {there} dev lo src {here} table local" for here, there in ends),
               # This leaves room for rules that come before local delivery.
               "rule add priority 2 table local", "rule delete priority 0")
            yield
        finally:
            assert libc.setns(outer.fileno(), CLONE_NEWNET) == 0


class ItpLab:
    def __init__(self, net):
        self.net, self.itps = net, {}

    def start_itp(self, side):
        config = (EXAMPLE / f"itp-{side}.conf").read_text().replace("bind 127.0.0.1", f"bind {VTY[side]}")
        self.itps[side] = self.net.start(config, program="/usr/bin/osmo-stp", host=VTY[side], name=side)

    def start(self):
        for side in VTY:
            self.start_itp(side)
        state = self.net.directory / "state"
        state.mkdir()
        config = (EXAMPLE / "osmo-sigscreen.cfg").read_text()
        self.firewall = self.net.start(config.replace("/var/lib/osmo-sigscreen", str(state)))
        self.wait_for(ASPS)
        wait_until(lambda: paths_are(PATH_A + PATH_B, PATH_ACTIVE), "both paths")

    def wait_for(self, asps):
        """Until these are the active ASPs, as the firewall and the running ITPs see it."""
        wait_until(lambda: active(self.firewall) == asps, f"just {sorted(asps)} to be active")
        wait_until(lambda: asps == {name.replace("fw", side) for side, itp in self.itps.items()
                                    if itp.process.returncode is None
                                    for name in active(itp) if name.startswith("fw")}, "the ITPs to agree")

    def counts(self):
        """Messages inbound, outbound and dropped."""
        text = self.firewall.vty("show screening")
        return tuple(map(int, re.search(r"(\d+) inbound, (\d+) outbound.*^all(?: +\d+){3} +(\d+)", text,
                                        re.M | re.S).groups()))

    def attach(self, side):
        """The partner or the core, in osmo-sigscreen-sim's place."""
        link, port, context, (itp, host) = PEERS[side]
        if link in self.net.links:
            self.net.links[link].close()
        self.net.links[link] = self.net.connect(port, context, to=2910, stp=itp, host=host).activate()

    def screens(self):
        """An attack is stopped, roaming works, and the home side alone is trusted.

        Messages go one at a time, since one may overtake another on the second association."""
        links = self.net.links
        inbound, outbound, dropped = self.counts()
        links["ipx"].send(lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME)).protocol_data)
        wait_until(lambda: self.counts() == (inbound + 1, outbound, dropped + 1), "the attack to be dropped")
        for msg in lab.registration(HOME, "FR") + lab.registration(GUEST, "GB", home="FR"):
            links[msg.link].send(msg.protocol_data)
            assert links[msg.to_link].receive() == msg.protocol_data
        assert self.counts() == (inbound + 5, outbound + 4, dropped + 1)
        assert not re.search("xua-message|network-management|mtp-", self.firewall.log)


@pytest.fixture
def itp_lab(namespace, net, monkeypatch):
    monkeypatch.setattr(live, "PATIENCE", 40)  # SCTP takes seconds to give up, and a client retries every 5 s
    nodes = ItpLab(net)
    try:
        nodes.start()
        yield nodes
    finally:
        for itp in nodes.itps.values():
            itp.stop(signal.SIGKILL)


@pytest.fixture
def attached(itp_lab):
    for side in PEERS:
        itp_lab.attach(side)
    itp_lab.screens()
    return itp_lab


def test_the_walk_through_shows_what_happens(itp_lab):
    readme = (EXAMPLE / "README.md").read_text()
    assert all(argument in readme for argument in SIM)
    done = run("osmo-sigscreen-sim", *SIM, "--wait", 1500)
    assert done.returncode == 0, done.stdout + done.stderr
    assert indent(done.stdout, "   ") in readme
    summary = itp_lab.firewall.vty("show screening")
    assert indent(summary[summary.index("Messages:"):], "   ") in readme


def test_the_firewall_reconnects_to_itps_that_restart(attached):
    for itp in attached.itps.values():
        itp.stop(signal.SIGKILL)
    attached.wait_for(set())
    for side in PEERS:
        attached.start_itp(side)
        attached.attach(side)
    attached.wait_for(ASPS)
    attached.screens()


def test_traffic_and_trust_outlast_either_path(attached):
    def associations():
        rows = [line.split() for line in Path("/proc/net/sctp/assocs").read_text().splitlines()[1:]]
        return {row[6] for row in rows if "2905" in row[11:13]}

    before = associations()
    for path in (PATH_A, PATH_B):
        with cut(path):
            attached.screens()
            wait_until(lambda: paths_are(path, PATH_INACTIVE), "SCTP to give the path up")
            attached.screens()
        wait_until(lambda: paths_are(path, PATH_ACTIVE), "the path to come back")
    assert len(before) == 2 * len(ASPS) and associations() == before


def test_either_asp_carries_on_alone_and_the_other_returns(attached):
    for port, left in ((2906, 2), (2907, 1)):
        with losing(f"ipproto 132 sport {port}", f"ipproto 132 dport {port}"):
            attached.wait_for({f"intl-{left}", f"home-{left}"})
            attached.screens()
        attached.wait_for(ASPS)
    attached.screens()
