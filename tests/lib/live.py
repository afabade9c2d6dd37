# SPDX-License-Identifier: GPL-2.0-or-later
"""The real daemon, its VTY, and peers on loopback."""
import os
import re
import signal
import socket
import struct
import subprocess
import time

from . import lab, ss7
from .tools import BIN, LAB, lines

PATIENCE = int(os.environ.get("SIGSCREEN_PATIENCE", 60))  # seconds; only a failing test waits this long
SCTP, SCTP_NODELAY, SCTP_SNDRCV = 132, 3, 1
# A subsystem test passes every rule, and shows that all that was sent before it has been dealt with.
MARKER = ss7.unitdata(b"\x42\x01", b"\x42\x01", b"\x03\x06\x0a\x08\x00", klass=0)


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def connect(host, port):
    try:
        return socket.create_connection((host, port), PATIENCE)
    except ConnectionRefusedError:
        return None


class Vty:
    name = b"OsmoSTP"

    def __init__(self, sock):
        self.sock = sock
        self.prompt = ""
        self.read()
        self("enable")

    def read(self):
        data, pattern = b"", re.compile(rb"(%s(?:\(\S*\))?[>#] )\Z" % self.name)
        while not (prompt := pattern.search(data, max(len(data) - 100, 0))):
            more = self.sock.recv(65536)
            assert more, "the VTY closed"
            data += more
        self.prompt = prompt[1].decode()
        return data[:prompt.start(1)].decode(errors="replace").replace("\r", "")

    def __call__(self, *commands):
        out = ""
        for command in commands:
            self.sock.sendall(command.encode() + b"\r")
            out += self.read().partition("\n")[2]
        return out

    def configure(self, *commands):
        return self("configure terminal", "screening", *commands, "end")

    def counters(self, group):
        """Of the group whose heading starts so."""
        text = re.search(rf"^{group}.*:\n((?: .*\n)+)", self("show rate-counters"), re.M)[1]
        return {name: int(value) for name, value in re.findall(r"^ +(\S+): +(\d+) \(", text, re.M)}


class Daemon:
    def __init__(self, directory, config, program=BIN / "osmo-sigscreen", host="127.0.0.1", name="stp"):
        self.path, self.log_path = directory / f"{name}.cfg", directory / f"{name}.log"
        self.path.write_text(config)
        with open(self.log_path, "w") as log:
            self.process = subprocess.Popen([program, "-c", self.path], stdout=log, stderr=log, cwd=directory)
        try:
            self.vty = Vty(wait_until(lambda: self._running() and connect(host, 4239), "the VTY"))
        except BaseException:
            self.process.kill()
            raise

    def _running(self):
        assert self.process.poll() is None, self.log
        return True

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def logged(self, pattern):
        return wait_until(lambda: self._running() and re.search(pattern, self.log), pattern)

    def counter(self, name):
        return self.vty.counters("Screening STP")[name]

    def stop(self, how=signal.SIGTERM):
        if self.process.returncode is not None:
            return
        self.vty.sock.close()
        self.process.send_signal(how)
        status = self.process.wait(PATIENCE)
        assert status == (0 if how == signal.SIGTERM else -how) and "Sanitizer" not in self.log, self.log[-4000:]


class Peer:
    """An M3UA or SUA peer, over SCTP or TCP."""

    def __init__(self, sock, context=None, ppid=3):
        self.sock, self.context, self.ppid = sock, context, ppid
        self.is_sctp = sock.getsockopt(socket.SOL_SOCKET, socket.SO_PROTOCOL) == SCTP
        sock.settimeout(PATIENCE)
        sock.setsockopt(*((SCTP, SCTP_NODELAY) if self.is_sctp else (socket.IPPROTO_TCP, socket.TCP_NODELAY)), 1)

    @staticmethod
    def socket(port, protocol=SCTP, host="127.0.0.1"):
        sock = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_STREAM, protocol)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.settimeout(PATIENCE)
        sock.bind((host, port))
        return sock

    def close(self):
        """With a reset, so that the port is free at once."""
        if self.sock.fileno() >= 0:
            self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.sock.close()

    def write(self, message, stream=1, ppid=None):
        if not self.is_sctp:
            return self.sock.sendall(message)
        info = struct.pack("=HHH2xI20x", stream, 0, 0, socket.htonl(self.ppid if ppid is None else ppid))
        self.sock.sendmsg([message], [(SCTP, SCTP_SNDRCV, info)])

    def _exactly(self, size):
        data = b""
        while len(data) < size:
            more = self.sock.recv(size - len(data))
            assert more, "the connection closed"
            data += more
        return data

    def read(self):
        head = self._exactly(8)
        return head + self._exactly(int.from_bytes(head[4:], "big") - 8)

    def expect(self, klass, kind):
        while (message := self.read())[2:4] != bytes([klass, kind]):
            pass
        return message

    def up(self):
        self.write(ss7.xua(3, 1), 0)
        self.expect(3, 4)

    def activate(self):
        self.up()
        self.write(ss7.xua(4, 1, ss7.param(6, self.context) if self.context else b""), 0)
        self.expect(4, 3)
        return self

    def serve(self):
        """As the signalling gateway, for a daemon that is the ASP."""
        self.expect(3, 1)
        self.write(ss7.xua(3, 4), 0)
        self.write(ss7.xua(0, 1, ss7.param(0x0D, 0x10002)), 0)  # "AS inactive", which libosmo-sigtran 2.3 waits for
        self.expect(4, 1)
        self.write(ss7.xua(4, 3), 0)
        self.drain()
        return self

    def drain(self, stream=1):
        """All that arrives before the answer to a heartbeat."""
        token = ss7.param(9, lab.new_id())
        self.write(ss7.xua(3, 3, token), stream)
        return list(iter(self.read, ss7.xua(3, 6, token)))

    def send(self, data):
        self.write(ss7.m3ua(data, self.context))

    def receive(self):
        return ss7.xua_params(self.expect(1, 1))[0x210]


class IpaPeer(Peer):
    def read(self):
        head = self._exactly(3)
        return head + self._exactly(int.from_bytes(head[:2], "big"))

    def expect(self, stream, first=None):
        while (message := self.read())[2] != stream or first not in (None, message[3]):
            pass
        return message[3:]

    def identify(self, name):
        self.expect(0xFE, 4)
        self.write(ss7.ipa(b"\x05" + struct.pack(">HB", len(name) + 2, 1) + name.encode() + b"\0", 0xFE))
        self.expect(0xFE, 6)
        self.write(ss7.ipa(b"\x06", 0xFE))
        self.drain()
        return self

    def serve(self):
        self.write(ss7.ipa(b"\x04\x01\x01", 0xFE))
        self.expect(0xFE, 5)
        self.write(ss7.ipa(b"\x06", 0xFE))
        self.drain()
        return self

    def drain(self):
        self.write(ss7.ipa(b"\x00", 0xFE))
        return list(iter(self.read, ss7.ipa(b"\x01", 0xFE)))

    def send(self, data):
        self.write(ss7.ipa(data[12:]))

    def receive(self):
        return bytes(12) + self.expect(0xFD)


def arrivals(source, target, datas, label=None):
    """Sends protocol data, and returns all that reaches the other side."""
    for data in datas:
        source.send(data)
    source.send((label or lab.Msg(b"")).but(user_part=MARKER).protocol_data)
    got = []
    while (data := target.receive())[12:] != MARKER:
        got.append(data)
    return got


class Network:
    """Starts daemons and peers, and ends them."""

    def __init__(self, directory):
        self.directory, self.daemons, self.peers, self.links = directory, [], [], {}

    def start(self, config=LAB, extra="", **options):
        self.daemons.append(Daemon(self.directory, config + lines(extra), **options))
        return self.daemons[-1]

    def connect(self, port, context=None, to=2905, protocol=SCTP, kind=Peer, host="127.0.0.1", stp=None, **options):
        sock = Peer.socket(port, protocol, host)
        self.peers.append(kind(sock, context, **options))
        sock.connect((stp or ("::1" if ":" in host else "127.0.0.1"), to))
        return self.peers[-1]

    def listen(self, port, protocol=SCTP):
        sock = Peer.socket(port, protocol)
        self.peers.append(Peer(sock))
        sock.listen()
        return sock

    def accept(self, listener, kind=Peer, **options):
        self.peers.append(kind(listener.accept()[0], **options))
        return self.peers[-1]

    def lab(self, extra="", config=LAB):
        daemon = self.start(config, extra)
        self.links = {"ipx": self.connect(3001, 1).activate(), "core": self.connect(3002, 2).activate()}
        return daemon

    def passes(self, msg):
        got = arrivals(self.links[msg.link], self.links[msg.to_link], [msg.protocol_data], msg.but(opc=None, si=3))
        assert [g[12:] for g in got] in ([], [msg.user_part])
        return bool(got)

    def play(self, messages):
        assert [self.passes(m) for m in messages] == [True] * len(messages)

    def close(self, how=signal.SIGTERM):
        while self.peers:
            self.peers.pop().close()
        try:
            for daemon in self.daemons:
                daemon.stop(how)
        finally:
            for daemon in self.daemons:
                daemon.process.kill()
