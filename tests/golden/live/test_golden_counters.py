# SPDX-License-Identifier: GPL-2.0-or-later
"""Counters and stat items, as the VTY, CTRL and statsd have them, and CTRL's variables and traps."""
import re

import pytest

from golden import traffic
from lib import lab, ss7
from lib.live import IpaPeer, connect

CTRL_PORT = 4240
POLICY = (f"{traffic.POLICY}; ctrl bind 127.0.0.1 {CTRL_PORT}; custom-rule first;  action monitor;"
          "  match calling operator DEUXX; custom-rule second;  match calling operator POLXX")
ADDED = ["custom-rule added", "match calling operator NLDXX", "exit", "interconnect added", "exit"]


class Ctrl(IpaPeer):
    def __init__(self, net):
        super().__init__(connect("127.0.0.1", CTRL_PORT))
        self.traps = []
        net.peers.append(self)

    def get(self, variable):
        self.write(ss7.ipa(f"\0GET 1 {variable}".encode(), 0xEE))
        while (reply := self.next()).startswith("TRAP"):
            pass
        assert reply.startswith(f"GET_REPLY 1 {variable} "), f"{variable}: {reply}"
        return reply.split(" ", 3)[3]

    def next(self):
        text = self.expect(0xEE)[1:].decode()
        self.traps += [text] * text.startswith("TRAP")
        return text

    def trap(self, start):
        while not any(trap.startswith(f"TRAP 0 alarm {start}") for trap in self.traps):
            self.next()


def groups_of(vty):
    """{"DESCRIPTION INDEX": {name, counters}}. In a group, a counter's index is its place."""
    found = re.findall(r"^(Screening.*?)(?: (\d+))?(?: \((.*)\))?:\n((?: .*\n)+)", vty("show rate-counters"), re.M)
    return {f"{description} {index or 0}": {"name": name, "counters": re.findall(r"^ +(\S+): +\d+ \(", text, re.M)}
            for description, index, name, text in found}


def statsd_names(vty, collector):
    """With their types. A reporter's first report has every value."""
    vty("configure terminal", "stats interval 0", "stats reporter statsd", "remote-ip 127.0.0.1",
        f"remote-port {collector.getsockname()[1]}", "mtu 1400", "level subscriber", "enable", "end", "stats report")
    collector.setblocking(False)
    text = ""
    with pytest.raises(BlockingIOError):
        while True:
            text += collector.recv(65536).decode() + "\n"
    return dict(sorted(re.findall(r"^(screening\S*):-?\d+\|(\w)$", text, re.M)))


def assert_counters_kept(release, program, vty, ctrl, collector):
    assert vty.configure(*ADDED) == ""
    release.assert_kept(f"counters-{program}", dict(sorted(groups_of(vty).items())))
    release.assert_kept(f"statsd-{program}", statsd_names(vty, collector))
    # statsd has a group's prefix, which CTRL goes by, and the VTY its description.
    prefixes = {"Screening": "screening", "Screening on interconnect": "screening:interconnect"}
    for heading, group in release.json(f"counters-{program}").items():
        description, index = heading.rsplit(" ", 1)
        prefix = prefixes.get(description, f"screening:{description.split()[-1].lower().replace('alarms', 'alarm')}")
        for counter in group["counters"]:
            assert ctrl.get(f"rate_ctr.abs.{prefix}.{index}.{counter}").isdigit()
            if prefix in ("screening:rule", "screening:interconnect"):
                assert ctrl.get(f"{prefix.partition(':')[2]}.{group['name']}.{counter}").isdigit()


def test_the_daemons_counters(release, net, collector):
    daemon = net.lab(POLICY, release.lab)
    ctrl = Ctrl(net)
    for message in traffic.ss7_messages():
        net.passes(message)
    # What each index counts.
    rules = {group["name"]: heading.split()[-1] for heading, group in groups_of(daemon.vty).items()
             if heading.startswith("Screening rule")}
    variables = [f"{start}.{counter}" for rule in ("map-cat1", "map-cat2a", "map-cat2b", "first", "second")
                 for start in (f"rule.{rule}", f"rate_ctr.abs.screening:rule.{rules[rule]}")
                 for counter in ("matched", "action:monitor", "action:reject", "action:drop")]
    totals = ("rate_ctr.abs.screening.0", "interconnect.ipx", "rate_ctr.abs.screening:interconnect.1")
    variables += [f"{start}.verdict:{verdict}" for verdict in ("monitor", "reject", "drop") for start in totals]
    release.assert_kept("ctrl", {variable: ctrl.get(variable) for variable in [*variables, "alarms"]})
    assert_counters_kept(release, "daemon", daemon.vty, ctrl, collector)


def test_the_relays_counters(release, net, edge, collector):
    relay = edge.start(POLICY, release.policy)
    assert_counters_kept(release, "relay", relay.vty, Ctrl(net), collector)


def test_alarms_and_their_traps(release, net):
    daemon = net.lab(f"{POLICY}; alarm orphans threshold 1; alarm own-gt threshold 1", release.lab)
    ctrl = Ctrl(net)
    assert ctrl.get("alarms") == "0"
    for network in ("FR", "nobody"):
        net.passes(lab.Dialogue("GB vlr", f"{network} hlr", (1, 3)).end(ss7.result()))
    net.passes(lab.begin(lab.node("GB hlr").but(link="ipx"), "GB vlr", (28, 3), lab.psi(traffic.GUEST)))
    daemon.vty.configure("export json file absent/events.json")
    names = ["export-json", "orphans-unknown:ipx", "orphans:FRAXX", "own-gt:ipx"]
    for name in names:
        ctrl.trap(f"raised {name} ")
    assert sorted(ctrl.get("alarms").split()) == ["4", *names]
    daemon.vty.configure("no export json")
    ctrl.trap("cleared export-json")
    assert "TRAP 0 alarm cleared export-json" in ctrl.traps
