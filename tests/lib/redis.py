# SPDX-License-Identifier: GPL-2.0-or-later
"""Real Redis servers on loopback. A Server and a Cluster are context managers, and start when they are made."""
import itertools
import os
import signal
import socket
import ssl
import subprocess

from .live import PATIENCE, wait_until

HOST = "127.0.0.1"
SLOTS = 16384
# Below the kernel's own range, so that no connection takes the port of a server that is to restart.
_ports = itertools.count(os.getpid() * 97)


def free_port():
    while True:
        port = 20000 + next(_ports) % 12000
        with socket.socket() as sock:
            try:
                sock.bind((HOST, port))
            except OSError:
                continue
        return port


class Error(Exception):
    """An error reply."""


class Client:
    """client("SET", "k", 1). A status is a str, and a string is bytes."""

    def __init__(self, port, certificates=None):
        self.sock = socket.create_connection((HOST, port), PATIENCE)
        if certificates:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            context.check_hostname = False
            context.load_verify_locations(certificates.ca)
            context.load_cert_chain(certificates.cert, certificates.key)
            self.sock = context.wrap_socket(self.sock)
        self.file = self.sock.makefile("rb")

    def __call__(self, *words):
        words = [word if isinstance(word, bytes) else str(word).encode() for word in words]
        self.sock.sendall(b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(word), word) for word in words))
        return self._read()

    def _read(self):
        line = self.file.readline()
        if not line:
            raise ConnectionError("Redis closed the connection")
        kind, text = line[:1], line[1:-2].decode(errors="replace")
        if kind == b"-":
            raise Error(text)
        if kind == b"+":
            return text
        if kind == b":":
            return int(text)
        if text == "-1":
            return None
        return self.file.read(int(text) + 2)[:-2] if kind == b"$" else [self._read() for _ in range(int(text))]

    def close(self):
        self.file.close()
        self.sock.close()


class Certificates:
    """A CA, and one certificate of its own that serves both ends: the paths ca, cert and key."""

    def __init__(self, directory, name="tls", hosts=f"IP:{HOST},DNS:localhost"):
        self.ca, ca_key, self.cert, self.key = (directory / f"{name}{end}" for end in (
            "-ca.crt", "-ca.key", ".crt", ".key"))
        new = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split()
        for options in (["-subj", f"/CN={name} CA", "-keyout", ca_key, "-out", self.ca],
                        ["-subj", f"/CN={name}", "-keyout", self.key, "-out", self.cert, "-CA", self.ca, "-CAkey",
                         ca_key, "-addext", f"subjectAltName={hosts}", "-addext", "basicConstraints=CA:FALSE"]):
            subprocess.run(new + options, check=True, capture_output=True)


class Server:
    """server("GET", "k") runs a command. With a user, the default user is off. With certificates, it speaks only TLS
    and wants a certificate from clients. `options` are lines of redis.conf. It keeps no data."""

    def __init__(self, directory, password=None, user=None, certificates=None, options=(), cluster=False):
        self.host, self.port = HOST, free_port()
        self.bus_port = free_port() if cluster else None
        self.password, self.user, self.certificates = password, user, certificates
        self.directory = directory / f"redis-{self.port}"
        self.directory.mkdir()
        self.process = self._client = None
        config = [f"bind {HOST}", 'save ""', "repl-diskless-sync-delay 0"]
        if certificates:
            config += ["port 0", f"tls-port {self.port}", f"tls-ca-cert-file {certificates.ca}", "tls-cluster yes",
                       f"tls-cert-file {certificates.cert}", f"tls-key-file {certificates.key}", "tls-replication yes"]
        else:
            config += [f"port {self.port}"]
        if user:
            config += ["user default off", f"user {user} on >{password} ~* &* +@all", f"masteruser {user}"]
        elif password:
            config += [f"requirepass {password}"]
        if password:
            config += [f"masterauth {password}"]
        if cluster:
            config += ["cluster-enabled yes", f"cluster-port {self.bus_port}"]
        (self.directory / "redis.conf").write_text("\n".join([*config, *options, ""]))
        self.start()

    def start(self):
        (self.directory / "dump.rdb").unlink(missing_ok=True)
        with open(self.directory / "log", "a") as log:
            self.process = subprocess.Popen(["redis-server", "./redis.conf"], cwd=self.directory, stdout=log,
                                            stderr=log, stdin=subprocess.DEVNULL)
        try:
            wait_until(self._answers, "Redis to start")
        except BaseException:
            self.kill()
            raise

    def _answers(self):
        assert self.alive, (self.directory / "log").read_text()
        try:
            return self("PING")
        except (ConnectionError, Error):
            return False

    @property
    def alive(self):
        return self.process.poll() is None

    @property
    def login(self):
        return [word for word in (self.user, self.password) if word]

    def client(self):
        client = Client(self.port, self.certificates)
        if self.login:
            client("AUTH", *self.login)
        return client

    def __call__(self, *words):
        self._client = self._client or self.client()
        return self._client(*words)

    def info(self, *command):
        """INFO, or a command with the same kind of reply, as a dict of str."""
        return dict(line.split(":", 1) for line in self(*command or ["INFO"]).decode().splitlines() if ":" in line)

    def keys(self):
        return self("KEYS", "*")

    def kill(self):
        self.process.kill()
        self.process.wait()
        if self._client:
            self._client.close()
        self._client = None

    def restart(self):
        """Empty, on the same port."""
        self.kill()
        self.start()

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    close = kill

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()


class Cluster:
    """cluster("GET", "k") runs a command at the master of its second word. Further arguments are Server's."""
    # Nodes are impatient only while they have news to spread, so that a busy machine causes no fail-over.
    IMPATIENT_MS, PATIENT_MS = 1000, 60000

    def __init__(self, directory, shards=3, replicas=True, **settings):
        self.directory, self.settings, self.nodes = directory, settings, []
        try:
            self._form(shards, replicas)
        except BaseException:
            self.close()
            raise

    def _start_node(self):
        options = [f"cluster-node-timeout {self.IMPATIENT_MS}", "cluster-replica-no-failover yes",
                   "cluster-replica-validity-factor 0", "cluster-allow-replica-migration no",
                   *self.settings.get("options", ())]
        node = Server(self.directory, cluster=True, **{**self.settings, "options": options})
        self.nodes.append(node)
        node.id = node("CLUSTER", "MYID").decode()
        node("CLUSTER", "SET-CONFIG-EPOCH", len(self.nodes))
        for other in self.living[:-1]:
            other("CLUSTER", "MEET", HOST, node.port, node.bus_port)
        return node

    def _form(self, shards, replicas):
        masters = [self._start_node() for _ in range(shards)]
        for i, master in enumerate(masters):
            master("CLUSTER", "ADDSLOTSRANGE", SLOTS * i // shards, SLOTS * (i + 1) // shards - 1)
        pairs = [(self._start_node(), master) for master in masters if replicas]
        for replica, master in pairs:
            wait_until(lambda: master.id in self._view(replica), "a replica to meet its master")
            replica("CLUSTER", "REPLICATE", master.id)
        wait_until(lambda: all(replica.info()["master_link_status"] == "up" for replica, _ in pairs), "replication")
        self._settle()

    @staticmethod
    def _view(node):
        """For each id: whether it has failed, its master, and its slots."""
        rows = [line.split() for line in node("CLUSTER", "NODES").decode().splitlines()]
        return {row[0]: (bool({"fail", "fail?"} & set(row[2].split(","))), row[3],
                         [word for word in row[8:] if word[0] != "["]) for row in rows}

    def _agreed(self):
        views = [self._view(node) for node in self.living]
        return (all(view == views[0] for view in views)
                and all(node.id in views[0] and views[0][node.id][0] != node.alive for node in self.nodes)
                and all(node.info("CLUSTER", "INFO")["cluster_state"] == "ok" for node in self.living))

    def _hurry(self, timeout_ms, failover=False):
        for node in self.living:
            node("CONFIG", "SET", "cluster-node-timeout", timeout_ms, "cluster-replica-no-failover",
                 "no" if failover else "yes")

    def _settle(self):
        wait_until(self._agreed, "the cluster to agree")
        self._hurry(self.PATIENT_MS)

    @property
    def living(self):
        return [node for node in self.nodes if node.alive]

    @property
    def masters(self):
        """Those that have slots."""
        return [node for node in self.living if self._view(node)[node.id][2]]

    def slot(self, key):
        return self.living[0]("CLUSTER", "KEYSLOT", key)

    def master_of(self, key):
        slot = self.slot(key)
        port, = [master[1] for first, last, master, *_ in self.living[0]("CLUSTER", "SLOTS") if first <= slot <= last]
        return next(node for node in self.nodes if node.port == port)

    def __call__(self, *words):
        return self.master_of(words[1])(*words)

    def keys(self):
        return [key for master in self.masters for key in master.keys()]

    def add_master(self):
        """One with no slots yet."""
        self._hurry(self.IMPATIENT_MS)
        node = self._start_node()
        self._settle()
        return node

    def begin_move(self, key, target):
        """Moves the keys of a key's slot, whose master then answers ASK."""
        slot, source = self.slot(key), self.master_of(key)
        target("CLUSTER", "SETSLOT", slot, "IMPORTING", source.id)
        source("CLUSTER", "SETSLOT", slot, "MIGRATING", target.id)
        login = [["AUTH", "AUTH2"][len(target.login) - 1], *target.login] if target.login else []
        while keys := source("CLUSTER", "GETKEYSINSLOT", slot, 1000):
            source("MIGRATE", HOST, target.port, "", 0, PATIENCE * 1000, *login, "KEYS", *keys)

    def finish_move(self, key, target):
        for node in [target, *self.masters]:
            node("CLUSTER", "SETSLOT", self.slot(key), "NODE", target.id)

    def move(self, key, target):
        self.begin_move(key, target)
        self.finish_move(key, target)

    def kill_master(self, master):
        """Returns at once. The election follows by itself."""
        self._hurry(self.IMPATIENT_MS, failover=True)
        master.kill()

    def wait_for_failover(self):
        wait_until(lambda: not any(self._view(self.living[0])[node.id][2] for node in self.nodes if not node.alive),
                   "a replica to take over")
        self._settle()

    def close(self):
        for node in self.nodes:
            node.close()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()
