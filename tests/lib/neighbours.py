# SPDX-License-Identifier: GPL-2.0-or-later
"""The daemon among M3UA neighbours that note all that they are sent."""
import re
import struct

import pytest

from . import load, pcap, ss7
from .live import wait_until
from .ss7 import param, xua
from .tools import BIN, lines, tshark

TYPES = {1: "DUNA", 2: "DAVA", 3: "DAUD", 4: "SCON", 5: "DUPU", 6: "DRST"}
ITU, ANSI = (3, 8, 3), (8, 8, 8)
NETWORK_APPEARANCE, AFFECTED, USER_CAUSE, CONGESTION = 0x200, 0x12, 0x204, 0x205
# This neighbour is always there, so that the daemon never stands by.
ANCHOR = "src"
both_roles = pytest.mark.parametrize("role", ["sg", "asp"])
preloads = pytest.mark.skipif(b"__asan_init" in (BIN / "osmo-sigscreen").read_bytes(),
                              reason="the sanitizer must be the first library")


class Neighbours:
    """Each AS has the point code 2.N.0, with N from 1 and in the order given, and `src` comes first. An ASP is named
    as its AS, or with a digit after that. `role` is the daemon's, towards all but `src`."""

    def __init__(self, net, names, routing="", role="sg", cs7="", servers=None, bits=ITU, screening=None, down=""):
        self.net, self.role, self.bits = net, role, bits
        self.asps = [ANCHOR, *names.split()]
        self.servers = list(dict.fromkeys(map(self.server_of, self.asps)))
        self.peers, self.data, self.notices, self.wire = {}, {}, {}, []
        self.n_sent, self.arrived = 0, set()
        self.daemon = net.start(self._cs7(servers or {}) + lines(cs7) + ("routing\n" + lines(routing)) * bool(routing)
                                + ("" if screening is None else "screening\n" + lines(screening)))
        self.vty = self.daemon.vty
        for asp in self.asps:
            if asp not in down.split():
                self.up(asp)
        self.greetings = self.news()

    def _cs7(self, servers):
        text = ("log stderr\n logging level set-all notice\nline vty\n no login\ncs7 instance 0\n"
                f" point-code format {' '.join(map(str, self.bits))}\n point-code 1.1.1\n")
        for asp in self.asps:
            text += (f" asp {asp} {self.port(asp)} {self.port(asp) + 100 if self.is_gateway(asp) else 2905} m3ua\n"
                     "  local-ip 127.0.0.1\n  remote-ip 127.0.0.1\n"
                     + ("  role asp\n  sctp-role client\n" if self.is_gateway(asp) else
                        "  role sg\n  sctp-role server\n"))
        for n, name in enumerate(self.servers, 1):
            members = [asp for asp in self.asps if self.server_of(asp) == name]
            text += (f" as {name} m3ua\n" + "".join(f"  asp {asp}\n" for asp in members)
                     + "  traffic-mode loadshare\n" * (len(members) > 1) + f"  routing-key {n} 2.{n}.0\n"
                     + "  recovery-timeout 1\n" + (f"  {servers[name]}\n" if name in servers else ""))
        self.listeners = {asp: self.net.listen(self.port(asp)) for asp in self.asps if self.is_gateway(asp)}
        return (text + " listen m3ua 2905\n  local-ip 127.0.0.1\n route-table system\n"
                + "".join(f"  update route 2.{n}.0 {self.text((1 << sum(self.bits)) - 1)} linkset {name}\n"
                          for n, name in enumerate(self.servers, 1)))

    @staticmethod
    def server_of(asp):
        return asp.rstrip("0123456789")

    def port(self, asp):
        return 3001 + self.asps.index(asp)

    def context(self, asp):
        return self.servers.index(self.server_of(asp)) + 1

    def is_gateway(self, asp):
        return self.role == "asp" and asp != ANCHOR

    def pc(self, text):
        a, b, c = map(int, text.split("."))
        return (a << self.bits[1] | b) << self.bits[2] | c

    def text(self, code):
        _, b, c = self.bits
        return f"{code >> b + c}.{code >> c & (1 << b) - 1}.{code & (1 << c) - 1}"

    def block(self, text):
        """'5.5.0/11' as its first point code and its number of wild bits."""
        code, _, length = text.partition("/")
        return self.pc(code), sum(self.bits) - int(length or sum(self.bits))

    def up(self, asp):
        if asp not in self.peers and self.is_gateway(asp):
            peer = self.peers[asp] = self.net.accept(self.listeners[asp], context=self.context(asp))
            peer.expect(3, 1)
            peer.write(xua(3, 4), 0)
            peer.write(xua(0, 1, param(0x0D, 0x10002)), 0)
        elif asp not in self.peers:
            self.peers[asp] = self.net.connect(self.port(asp), self.context(asp))
            self.peers[asp].up()
        peer = self.peers[asp]
        if self.is_gateway(asp):
            self._read_until(asp, b"\4\1")
            peer.write(xua(4, 3), 0)
        else:
            peer.write(xua(4, 1, param(6, peer.context)), 0)
            self._read_until(asp, b"\4\3")
        self._drain(asp)

    def down(self, asp, waits=True):
        """Out of service, with the association kept. A gateway is asked again 2 s later."""
        self.peers[asp].write(xua(4, 4 if self.is_gateway(asp) else 2, param(6, self.context(asp))), 0)
        self._drain(asp)
        if waits:
            self._is_gone(asp)

    def cut(self, asp):
        self.peers.pop(asp).close()
        self._is_gone(asp)

    def _is_gone(self, asp):
        pattern = rf"link {asp} |^{self.server_of(asp)} +pending"
        wait_until(lambda: not re.search(pattern, self.vty("show routing linksets"), re.M), f"{asp} to go")

    def _note(self, asp, message):
        self.wire.append(message)
        params = ss7.xua_params(message)
        if message[2] == 1:
            self.data.setdefault(asp, []).append(params[0x210])
            self.arrived.add(params[0x210][-4:])
        elif message[2] == 2:
            detail = params.get(CONGESTION) or params.get(USER_CAUSE)
            for entry, in struct.iter_unpack(">I", params[AFFECTED]):
                length = f"/{sum(self.bits) - (entry >> 24)}" * (entry >= 1 << 24)
                self.notices.setdefault(asp, []).append(f"{TYPES[message[3]]} {self.text(entry & 0xFFFFFF)}{length}"
                                                        + (f" {int.from_bytes(detail, 'big'):#x}" if detail else ""))
        elif message[2:4] == b"\0\0":
            self.notices.setdefault(asp, []).append(f"ERR {params[0x0C][3]}")
        if message[2] in (1, 2) and asp in self.asps:
            assert params[6] == self.context(asp).to_bytes(4, "big")

    def _read_until(self, asp, kind):
        while (message := self.peers[asp].read())[2:4] != kind:
            self._note(asp, message)

    def _drain(self, asp):
        for message in self.peers[asp].drain():
            if message[2:4] == b"\4\1":  # up() answers it when it is repeated
                continue
            self._note(asp, message)

    def poll(self):
        for asp in self.peers:
            self._drain(asp)

    def news(self):
        """The management that each ASP has been sent since the last call."""
        self.poll()
        news, self.notices = self.notices, {}
        return news

    def management(self, text, *more):
        """'DUNA 5.5.0/11 6.6.6'"""
        kind, *blocks = text.split()
        entries = b"".join(struct.pack(">I", wild << 24 | code) for code, wild in map(self.block, blocks))
        return xua(2, {name: code for code, name in TYPES.items()}[kind], param(AFFECTED, entries), *more)

    def write(self, asp, text, *more):
        self.peers[asp].write(self.management(text, *more))
        self._drain(asp)

    def says(self, asp, text, *more):
        self.write(asp, text, *more)
        return self.news()

    def message(self, dpc, sls=0, source=ANCHOR, ni=0, padding=0):
        """Protocol data that ends with a number of its own."""
        self.n_sent += 1
        user_part = ss7.unitdata(b"\x42\xfa", b"\x42\xfa", bytes(padding) + self.n_sent.to_bytes(4, "big"), klass=1)
        return struct.pack(">IIBBBB", self.pc(f"2.{self.context(source)}.0"), self.pc(dpc), 3, ni, 0, sls) + user_part

    def send(self, dpc, slss=range(16), source=ANCHOR, **options):
        datas = [self.message(dpc, sls, source, **options) for sls in slss]
        for data in datas:
            self.peers[source].send(data)
        self._drain(source)
        return datas

    def received(self, source=ANCHOR):
        """What each ASP has been sent, once nothing waits in the daemon."""
        load.settled(self.daemon, source)
        self.poll()
        data, self.data = self.data, {}
        return data

    def paths(self, dpc, slss=range(16), source=ANCHOR):
        """The SLS values that each ASP gets."""
        sent = self.send(dpc, slss, source)
        got = self.received(source)
        assert all(data in sent for datas in got.values() for data in datas)
        return {asp: {data[11] for data in datas} for asp, datas in got.items()}

    def via(self, dpc, source=ANCHOR):
        return " ".join(sorted(self.paths(dpc, source=source)))

    def configure(self, *commands, node="routing"):
        return self.vty("configure terminal", node, *commands, "end")

    def counter(self, name):
        return self.vty.counters("Screening routing")[name]

    def alarms(self):
        return set(re.findall(r"^(\S+) since", self.vty("show screening alarms"), re.M))

    def adds_up(self):
        """Every message that did not arrive was counted as shed."""
        accounts = [load.settled(self.daemon, name)
                    for name in re.findall(r"^Screening link \d+ \((\S+)\)", self.vty("show rate-counters"), re.M)]
        self.poll()
        assert sum(map(load.shed, accounts)) == self.n_sent - len(self.arrived)

    def tshark_agrees(self):
        """It reads each message that the daemon has sent as we have, and finds no fault."""
        messages = list(dict.fromkeys(m for m in self.wire if m[2] == 2)) + [m for m in self.wire if m[2] == 1][-50:]
        fields = ("message_class", "message_type", "routing_context", "network_appearance", "affected_point_code_mask",
                  "affected_point_code_pc", "congestion_level", "unavailability_cause", "user_identity",
                  "protocol_data_dpc", "protocol_data_sls")
        rows = tshark(pcap.capture([pcap.ethernet(pcap.ip(pcap.sctp(pcap.chunk(m)))) for m in messages]),
                      *(f"m3ua.{field}" for field in fields), "_ws.expert", options=["--disable-protocol", "sccp"])
        assert len(rows) == len(messages) > 0
        for message, row in zip(messages, rows):
            params = ss7.xua_params(message)

            def values(tag, form):
                octets = params.get(tag, b"")
                return [value for value, in struct.iter_unpack(form, octets[:12] if tag == 0x210 else octets)]

            assert not row.pop() and [list(map(int, cell)) for cell in row] == [
                [message[2]], [message[3]], values(6, ">I"), values(NETWORK_APPEARANCE, ">I"), values(AFFECTED, "B3x"),
                [entry & 0xFFFFFF for entry in values(AFFECTED, ">I")], values(CONGESTION, "3xB"),
                values(USER_CAUSE, ">H2x"), values(USER_CAUSE, ">2xH"), values(0x210, ">4xI4x"), values(0x210, "11xB")]
