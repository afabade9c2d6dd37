# SPDX-License-Identifier: GPL-2.0-or-later
"""What the benchmark and the soak share: an STP between two peers over TCP, and the program that plays both."""
import json
import re
import signal
import subprocess
from pathlib import Path

from lib.live import Daemon
from lib.tools import BIN, BUILD, POLICY

TOOLS = BUILD / "tests/bench"
STOCK, OURS = Path("/usr/bin/osmo-stp"), BIN / "osmo-sigscreen"


def policy(world):
    return POLICY + subprocess.run([TOOLS / "generate", "policy", world], capture_output=True, text=True,
                                   check=True).stdout


def links(protocol):
    transport = "" if protocol == "ipa" else "tcp"
    text = ("log stderr\n logging level set-all notice\nline vty\n no login\n bind 127.0.0.1\n"
            "cs7 instance 0\n point-code 1.1.1\n")
    for context, (name, own, other) in enumerate([("ipx", "2.2.2", "1.1.2"), ("core", "1.1.2", "2.2.2")], 1):
        text += (f" asp {name} {3000 + context} 2906 {protocol} {transport}\n  local-ip 127.0.0.1\n"
                 f"  remote-ip 127.0.0.1\n  role sg\n  sctp-role server\n as {name} {protocol}\n  asp {name}\n")
        text += (f"  routing-key 0 {own}\n  point-code override dpc {other}\n" if protocol == "ipa" else
                 f"  routing-key {context} {own}\n")
    return text + (" route-table system\n  update route 1.1.2 7.255.7 linkset core\n"
                   f"  update route 2.2.2 7.255.7 linkset ipx\n listen {protocol} 2906 {transport}\n"
                   "  local-ip 127.0.0.1\n")


def translation(config):
    """An entry for each of the partners' GTs. SCCPlite then addresses everything to the STP's own point code."""
    entries = "".join(f"  gta {gt} pc 2.2.2\n" for gt in re.findall(r"^  gt (\d+)$", config, re.M))
    return f"routing\n translator e164 tt 0 np 1 nai 4\n{entries}  gta 44 pc 1.1.2\n"


class Stp(Daemon):
    def __init__(self, directory, program, protocol, world="lab", extra="", host="127.0.0.1", translates=False):
        config = links(protocol).replace("127.0.0.1", host) + (policy(world) + extra if program == OURS else "")
        if translates:
            config = re.sub(r"override dpc \S+", "override dpc 1.1.1", config) + translation(config)
        super().__init__(directory, config, program, host, f"stp-{host}")
        self.screens, self.protocol, self.world, self.host = program == OURS, protocol, world, host

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop(signal.SIGTERM if self.screens else signal.SIGKILL)

    def start_relay(self, seconds, rate=0):
        relay = subprocess.Popen([TOOLS / "relay", self.protocol, self.world, str(seconds), str(rate), self.host],
                                 stdout=subprocess.PIPE, text=True)
        assert relay.stdout.readline() == "started\n", self.log
        return relay

    def finish(self, relay):
        """Every ordinary message has arrived, unchanged and in order, or this fails."""
        out = relay.communicate()[0]
        assert relay.returncode == 0, self.log[-2000:]
        result = json.loads(out)
        assert not (self.screens and result["hostile_arrived"]), result
        return result

    def relay(self, seconds, rate=0):
        return self.finish(self.start_relay(seconds, rate))

    @property
    def processor_seconds(self):
        return int(Path(f"/proc/{self.process.pid}/schedstat").read_text().split()[0]) / 1e9

    @property
    def resident_mib(self):
        return int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]) / 256
