# SPDX-License-Identifier: GPL-2.0-or-later
"""The real freeDiameterd with our extension, and Diameter peers on loopback."""
import json
import os
import signal
import socket
import subprocess
from pathlib import Path

from . import diameter as d, lab
from .live import PATIENCE, SCTP, Daemon, Peer, Vty, connect, wait_until
from .tools import BIN, BUILD, POLICY, lines

BUILT = BIN / ".libs/sigscreen.fdx"
INSTALLED = BIN.parent / "lib/freeDiameter/sigscreen.fdx"
EXTENSION = Path(os.environ.get("SIGSCREEN_FDX", BUILT if BIN == BUILD / "src" else INSTALLED))
# freeDiameter ignores 127/8 as an address of its own, so loopback gets this network too.
NETWORK = "10.255.0"
ADDRESS, PORT, VTY_PORT = f"{NETWORK}.1", 3868, 4339
IDENTITY = d.host("GB", "dea")
IPX, CORE = "dea.ipx.example", "dra.core.example"
PEERS = f"interconnect ipx;  diameter-peer {IPX}; home;  trusted diameter-peer {CORE}"
EXPORT = "export json file events.json; export events all; export rate 1000000"
RELAY_APPLICATION = 0xFFFFFFFF


def environment(directory):
    """freeDiameterd has no sanitizer of its own, so an extension that has one needs its runtime first."""
    code = EXTENSION.read_bytes()
    for mark, compiler, name in ((b"__asan_init", "clang", "libclang_rt.asan-x86_64.so"),
                                 (b"__tsan_init", "gcc", "libtsan.so")):
        if mark in code:
            runtime = subprocess.check_output([compiler, f"-print-file-name={name}"], text=True).strip()
            # The runtime starts inside p11-kit's newlocale(), and spoils a lock that its freelocale() takes at exit.
            shim = directory / "freelocale.so"
            subprocess.run([compiler, "-shared", "-nostdlib", "-o", shim, "-xc", "-"], check=True,
                           input=b"void freelocale(void *locale) {}")
            # freeDiameter leaks a request whose two peers have both gone, and rt_busypeers its parser's buffer.
            return {"ASAN_OPTIONS": "detect_leaks=0", **os.environ, "LD_PRELOAD": f"{runtime} {shim}"}
    return os.environ


def launch(directory, argument, more=""):
    (directory / "acl.conf").write_text("ALLOW_IPSEC *.example\n")
    (directory / "freeDiameter.conf").write_text(f"""Identity = "{IDENTITY}"; Realm = "{d.realm("GB")}";
Port = {PORT}; SecPort = 0; ListenOn = "{ADDRESS}"; No_IPv6; TwTimer = 600; {"" if has_sctp() else "No_SCTP;"}
LoadExtension = "acl_wl.fdx" : "acl.conf";
{more}
LoadExtension = "{EXTENSION}"{f' : "{argument}"' if argument else ""};
""")
    with open(directory / "relay.log", "w") as log:
        return subprocess.Popen(["freeDiameterd", "-c", "freeDiameter.conf"], stdout=log, stderr=log, cwd=directory,
                                env=environment(directory))


def has_sctp():
    try:
        socket.socket(socket.AF_INET, socket.SOCK_STREAM, SCTP).close()
    except OSError:
        return False
    return True


class RelayVty(Vty):
    name = b"OsmoSigScreen"


class Relay(Daemon):
    def __init__(self, directory, path, own=None, more="", vty_port=VTY_PORT):
        self.directory, self.path, self.log_path = directory, path, directory / "relay.log"
        self.process = launch(directory, f"{path},{own}" if own else path, more)
        try:
            self.logged("Local server address")
            self.vty = RelayVty(connect("127.0.0.1", vty_port))
        except BaseException:
            self.process.kill()
            raise

    def counter(self, name):
        return self.vty.counters("Screening relay")[name]

    def events(self, count):
        path = self.directory / "events.json"
        wait_until(lambda: path.exists() and path.read_text().count("\n") >= count, f"{count} events")
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]]


class DiameterPeer(Peer):
    def __init__(self, name, network, protocol=0, host=f"{NETWORK}.2"):
        def attempt():
            """freeDiameter listens a little after it says that it has started."""
            sock = Peer.socket(0, protocol, host)
            return sock.close() if sock.connect_ex((ADDRESS, PORT)) else sock

        super().__init__(wait_until(attempt, "the relay's port"), ppid=46)
        self.name, self.network = name, network
        self.origin = (d.avp(d.ORIGIN_HOST, name), d.avp(d.ORIGIN_REALM, d.realm(network)))

    def greet(self, claims=f"{NETWORK}.2"):
        self.send(self.base(d.CER, d.avp(257, b"\0\1" + socket.inet_aton(claims)), d.avp(266, 0),
                            d.avp(269, "test", flags=0), d.avp(258, RELAY_APPLICATION)))
        assert self.receive().result == 2001
        self.watchdog()
        return self

    def base(self, command, *avps):
        return d.base(command, self.network).but(avps=self.origin + avps)

    def send(self, message):
        self.write(message if isinstance(message, bytes) else message.data, 0)

    def read(self):
        head = self._exactly(4)
        return head + self._exactly(int.from_bytes(head[1:], "big") - 4)

    def agree(self, request):
        self.send(request.but(flags=0, avps=(d.avp(d.RESULT_CODE, 2001), *self.origin)))

    def receive(self):
        while (message := d.parse(self.read())).command == d.DWR and message.flags & d.REQUEST:
            self.agree(message)
        return message

    def watchdog(self):
        self.send(self.base(d.DWR))
        answer = self.receive()
        assert (answer.command, answer.result) == (d.DWR, 2001)

    def until(self, marker):
        """All that arrives before the marker, and the marker as it arrived."""
        got = []
        while (message := self.receive()).end_to_end != marker.end_to_end:
            got.append(message)
        return got, message


def exchange(source, target, *messages):
    """What reaches the target, and what comes back to the source. An AIR that passes marks the end: two events."""
    marker = d.air(lab.sub(target.network, 999), source.network, to=target.network)
    for message in (*messages, marker):
        source.send(message)
    arrived, marker = target.until(marker)
    target.send(d.answer(marker, target.network))
    return arrived, source.until(marker)[0]


class Edge:
    """Starts a relay and its peers, and ends them."""

    def __init__(self, directory):
        links = json.loads(subprocess.check_output(["ip", "-j", "address"]))
        assert [link["ifname"] for link in links if link["addr_info"]] == ["lo"], "run this in contrib/with-sctp"
        subprocess.run(["ip", "address", "replace", f"{ADDRESS}/24", "dev", "lo"], check=True)
        self.directory, self.relay, self.peers = directory / "relay", None, []
        self.directory.mkdir()

    def start(self, extra="", config=POLICY, path=None, **options):
        if not path:
            path = self.directory / "shared.cfg"
            path.write_text(config + lines(PEERS) + lines(EXPORT) + lines(extra))
        self.relay = Relay(self.directory, path, **options)
        return self.relay

    def connect(self, *args, **options):
        self.peers.append(DiameterPeer(*args, **options))
        return self.peers[-1]

    def lab(self, extra="", protocol=0, **options):
        return self.start(extra, **options), self.connect(IPX, "FR", protocol).greet(), self.connect(CORE, "GB").greet()

    def close(self):
        try:
            while self.peers:
                self.peers.pop().close()
            if self.relay:
                self.relay.stop()
        finally:
            if self.relay:
                self.relay.process.send_signal(signal.SIGKILL)
                self.relay.process.wait(PATIENCE)
            subprocess.run(["ip", "address", "delete", f"{ADDRESS}/24", "dev", "lo"], check=True)
