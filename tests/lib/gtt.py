# SPDX-License-Identifier: GPL-2.0-or-later
"""A daemon that translates, with a peer on each of its links."""
import struct
from collections import namedtuple

from . import lab, ss7
from .tools import POLICY

OWN = ss7.pc("1.1.1")
NODES = {"core": "1.1.2", "a": "1.1.3", "b": "1.1.4", "ipx": "2.2.2", "ipx2": "2.2.3", "direct": "3.3.3"}
Got = namedtuple("Got", "at opc dpc sls sccp")

# The lab, with all of its traffic translated.
ROUTING = """routing
 translator e164 tt 0 np 1 nai 4
  gta 447700900 pc 1.1.2
  gta 81 pc 3.3.3
  gta default pc 2.2.2
 translator e214 tt 0 np 7 nai 4
  gta 4477009 pc 1.1.2
  gta 81 pc 3.3.3
  gta default pc 2.2.2
"""
SCREENING = POLICY + """ interconnect ipx
  asp ipx2
 interconnect direct
  asp direct
 home
  trusted asp a
  trusted asp b
"""


def cs7(ansi=False, more=""):
    text = "log stderr\n logging level set-all notice\nline vty\n no login\ncs7 instance 0\n"
    text += " point-code format 8 8 8\n" * ansi + " point-code 1.1.1\n"
    for n, name in enumerate(NODES, 1):
        text += f" asp {name} {3000 + n} 2905 m3ua\n  local-ip 127.0.0.1\n  remote-ip 127.0.0.1\n"
        text += "  role sg\n  sctp-role server\n"
    for n, (name, pc) in enumerate(NODES.items(), 1):
        text += f" as {name} m3ua\n  asp {name}\n  routing-key {n} {pc}\n"
    text += " listen m3ua 2905\n  local-ip 127.0.0.1\n" + more + "routing\n"
    return text + "".join(f" route {pc} via {name}\n" for name, pc in NODES.items())


class Addressed(lab.Msg):
    """To our own point code."""

    @property
    def point_codes(self):
        return super().point_codes[0], OWN


def addressed(msg):
    return Addressed(**vars(msg))


class Stp:
    def __init__(self, net, config, ansi=False, more=""):
        self.ansi = ansi
        self.daemon = net.start(cs7(ansi, more) + config)
        self.vty = self.daemon.vty
        self.peers = {name: net.connect(3000 + n, n).activate() for n, name in enumerate(NODES, 1)}
        self.collect()

    def pc(self, name):
        text = NODES.get(name, name)
        return int.from_bytes(bytes(map(int, text.split("."))), "big") if self.ansi else ss7.pc(text)

    def collect(self, first="core"):
        """The data that has arrived anywhere, once the daemon has dealt with all that this peer has sent."""
        got = []
        for name in [first, *self.peers]:
            for data in [ss7.xua_params(m)[0x210] for m in self.peers[name].drain() if m[2:4] == b"\1\1"]:
                got.append(Got(name, *struct.unpack_from(">II3xB", data), data[12:]))
        return got

    def send(self, source, *messages, sls=1, dpc=None):
        for message in messages:
            self.peers[source].send(ss7.protocol_data(message, self.pc(source), dpc or self.pc("1.1.1"), sls=sls))
        return self.collect(source)

    def reaches(self, source, *messages, **options):
        return " ".join(got.at for got in self.send(source, *messages, **options))

    def report(self, name, kind, *params):
        """M3UA management about the peer's own point code."""
        self.peers[name].write(ss7.xua(2, kind, ss7.param(0x12, self.pc(name)), *params), 0)
        self.peers[name].drain(0)

    def reachable(self, name, is_so):
        self.report(name, 2 if is_so else 1)

    def routing(self, *commands):
        return self.vty("configure terminal", "routing", *commands, "end")

    def counters(self):
        return {name[4:]: n for name, n in self.vty.counters("Screening routing").items() if name[:4] == "gtt:" and n}
