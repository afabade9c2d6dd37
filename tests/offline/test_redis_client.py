# SPDX-License-Identifier: GPL-2.0-or-later
"""The Redis client, through tests/redis_user.c, against real servers."""
import contextlib
import itertools
import queue
import socket
import subprocess
import threading
import time

import pytest

from lib.live import PATIENCE, wait_until
from lib.redis import HOST, Certificates, Cluster, Server, free_port
from lib.tools import BUILD

PROGRAM = BUILD / "tests/redis_user"
SCRIPT = "if ARGV[1] then redis.call('SET', KEYS[1], ARGV[1]) end return redis.call('GET', KEYS[1])"
SECRET = "sesame-4711"
HAS_TLS = subprocess.run([PROGRAM, "-H"]).returncode == 0
needs_tls = pytest.mark.skipif(not HAS_TLS, reason="this hiredis has no TLS")


class User:
    def __init__(self, ports, *options, host=HOST):
        seeds = [word for port in ports for word in (host, port)]
        self.process = subprocess.Popen([PROGRAM, *map(str, ["-s", SCRIPT, *options, *seeds])], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.lines, self.seen, self.ids = queue.Queue(), [], itertools.count()
        threading.Thread(target=lambda: [self.lines.put(line.rstrip()) for line in self.process.stdout]).start()

    def tell(self, *orders):
        self.process.stdin.write("".join(order + "\n" for order in orders))
        self.process.stdin.flush()

    def expect(self, start):
        """The rest of the first such line that has not been taken yet."""
        while not (found := [line for line in self.seen if (line + " ").startswith(start + " ")]):
            self.seen.append(self.lines.get(timeout=PATIENCE))
        self.seen.remove(found[0])
        return found[0][len(start) + 1:]

    def __call__(self, words, kind="command"):
        self.tell(f"{kind} {(name := next(self.ids))} {words}")
        return self.expect(f"reply {name}")

    def script(self, words):
        return self(words, "script")

    def ask(self, what):
        self.tell(what)
        return self.expect(what)

    def stats(self):
        words = self.ask("stats").split()
        return dict(zip(words[::2], map(int, words[1::2])))

    def close(self):
        self.process.stdin.close()
        try:
            assert self.process.wait(PATIENCE) == 0
        finally:
            self.process.kill()


@pytest.fixture
def user():
    with contextlib.ExitStack() as stack:
        yield lambda *args, **more: stack.enter_context(contextlib.closing(User(*args, **more)))


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as server:
        yield server


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), password=SECRET) as cluster:
        yield cluster


@pytest.fixture
def client(user, server):
    client = user([server.port])
    client.expect("up")
    return client


@pytest.fixture
def cluster_client(user, cluster):
    client = user([cluster.living[-1].port], "-p", SECRET)
    client.expect("up")
    return client


def other_master(cluster, key):
    return next(master for master in cluster.masters if master is not cluster.master_of(key))


def check_tracking(client, other, key):
    assert client.script(f"{key} one") == "one"
    assert client.script(f"{key} two") == "two"
    # A shard reports in order, so a report of our own write would come before this one.
    marker = f"{{{key}}}marker"
    assert client(f"GET {marker}") == "nil"
    other("SET", marker, 1)
    assert client.expect("invalidated") == marker
    other("SET", key, "three")
    assert client.expect("invalidated") == key
    assert client.script(key) == "three"
    other("PEXPIRE", key, 1)
    assert client.expect("invalidated") == key


def test_commands(client, server):
    assert [client("SET k v"), client("GET k"), client("INCR k"), client("PING")] == ["OK", "v", "failed", "PONG"]
    assert client.ask("status").startswith(f"up: {HOST} port {server.port}; last error reply: ERR value is not")
    client.tell("chain 100 n")
    assert client.expect("ran") == "100 0 0"
    stats = client.stats()
    assert (stats["commands"], stats["errors"], stats["shards"], stats["outstanding"]) == (104, 1, 1, 0)
    assert 100 * len("*2..$4..INCR..$1..n..") < stats["sent"] <= int(server.info()["total_net_input_bytes"]) + 28
    assert 100 * len(":1..") < stats["received"] <= int(server.info()["total_net_output_bytes"])


def test_tracking(client, server):
    check_tracking(client, server, "k")
    server("FLUSHALL")
    client.expect("flushed")


def test_flush_and_poll_need_no_turn_of_the_loop(client, server):
    assert client("GET k") == "nil"
    client.tell("command a SET written 1", "block", "flush")
    wait_until(lambda: server("GET", "written"), "the write")
    server("SET", "k", 1)
    wait_until(lambda: client.tell("poll") or client.expect("polled") or "invalidated k" in client.seen, "the key")
    server.kill()
    wait_until(lambda: client.tell("poll") or client.expect("polled") or "flushed" in client.seen, "the loss")
    assert not [line for line in client.seen if line.startswith(("reply", "down"))]


def test_lost_script_is_loaded_again(client, server):
    server("SCRIPT", "FLUSH")
    client.tell("script a k 1", "script b k 2", "script c k")
    assert [client.expect("reply") for _ in range(3)] == ["a 1", "b 2", "c 2"]
    server("SCRIPT", "FLUSH")
    client.tell("script a k earlier", "command b SET k later", "script c other 3")
    assert [client.expect("reply") for _ in range(3)] == ["a failed", "b OK", "c 3"]
    assert server("GET", "k") == b"later" and client.stats()["outages"] == 0


@pytest.mark.parametrize("name", [None, "screen"])
def test_login(user, tmp_path, name):
    named = ["-u", name] if name else []
    with Server(tmp_path, password=SECRET, user=name) as server:
        good = user([server.port], *named, "-p", SECRET, host="localhost")
        good.expect("up")
        assert good.script("k v") == "v"
        assert user([server.port], *named, "-p", "wrong").expect("down").endswith("AUTH: WRONGPASS")
        assert "NOAUTH" in user([server.port]).expect("down")


def test_password_is_in_no_cause(user, tmp_path):
    with Server(tmp_path, options=['rename-command AUTH ""']) as server:
        with pytest.raises(Exception, match=SECRET):
            server("AUTH", SECRET)
        assert user([server.port], "-p", SECRET).expect("down") == f"{HOST} port {server.port}: AUTH: refused"


def test_down_at_start_and_restart(user, server):
    server.kill()
    client = user([server.port])
    assert client.expect("down") == f"{HOST} port {server.port}: Connection refused"
    assert client("GET k") == "refused" and client.ask("status").startswith("down: ")
    server.start()
    client.expect("up")
    assert client.script("k v") == "v"
    server.restart()
    client.expect("down")
    client.expect("up")
    assert client.script("k") == "nil"
    check_tracking(client, server, "k")
    assert client.stats()["outages"] == 2


def test_dead_seed_and_replica_are_passed_over(user, server, tmp_path):
    with Server(tmp_path, options=[f"replicaof {HOST} {server.port}"]) as replica:
        client = user([free_port(), replica.port, server.port])
        client.expect("up")
        assert client.ask("status") == f"up: {HOST} port {server.port}" and not client.seen


def test_lost_subscriber_is_an_outage(client, server):
    assert server("CLIENT", "KILL", "TYPE", "pubsub") == 1
    client.expect("down")
    client.expect("up")
    check_tracking(client, server, "k")


def test_stalled_server(user, server):
    busy, idle = user([server.port], "-t", 500), user([server.port], "-t", 500)
    for client in busy, idle:
        client.expect("up")
    server.pause()
    assert busy("GET k") == "failed"
    for client in busy, idle:
        assert client.expect("down").endswith("no reply within 500 ms")
    server.resume()
    for client in busy, idle:
        client.expect("up")
        assert client("GET k") == "nil"


def test_our_own_stall_is_no_outage(user, server):
    client = user([server.port], "-t", 700)
    client.expect("up")
    client.tell("command written INCR k", "flush", "command queued INCR k", "block")
    client.expect("blocked")
    time.sleep(1)
    assert [client("INCR k"), client.expect("reply written"), client.expect("reply queued")] == ["3", "1", "2"]
    assert client.stats()["outages"] == 0


@pytest.mark.parametrize("code, fault, cure", [
    ("OOM", "CONFIG SET maxmemory 1", "CONFIG SET maxmemory 0"),
    ("READONLY", "REPLICAOF {host} {port}", "REPLICAOF NO ONE"),
])
def test_server_that_cannot_write(client, server, code, fault, cure):
    server(*fault.format(host=HOST, port=free_port()).split())
    assert client.script("k v") == "failed"
    assert f": {code} " in client.expect("down")
    server(*cure.split())
    client.expect("up")
    assert client.script("k v") == "v"


def test_queue_bound_and_close(client, server):
    client.tell("burst 66000 n")
    assert client.expect("accepted") == "65536" and client.expect("ran") == "65536 0 0"
    assert client.stats()["refused"] == 66000 - 65536
    server.pause()
    client.tell("burst 10 m")
    client.expect("accepted")
    client.close()
    client.expect("closed")
    assert client.seen == ["ran 10 10 0"]


def hello(mode):
    return b"*2\r\n$4\r\nmode\r\n$%d\r\n%s\r\n" % (len(mode), mode)


def slots(first, last):
    ok = b"$16\r\ncluster_state:ok\r\n"
    return hello(b"cluster") + ok + b"*1\r\n*3\r\n:%d\r\n:%d\r\n*2\r\n$-1\r\n:1\r\n" % (first, last)


@pytest.mark.parametrize("answer, cause", [
    (b"HTTP/1.1 400 Bad Request\r\n", "unreadable reply"),
    (b"*2000000000\r\n", "unreadable reply"),
    (b"$100000000\r\n" + bytes(17 << 20), "a reply of more than"),
    (b"-ERR \x1b[2J\r\n", "HELLO: ERR ?[2J"),
    (hello(b"sentinel"), "neither a standalone server nor a cluster"),
    (hello(b"cluster") + b"$18\r\ncluster_state:fail\r\n", "the cluster is down"),
    (slots(0, 16384), "CLUSTER SLOTS: unreadable reply"),
    (slots(1, 16383), "a slot has no shard"),
], ids=range(8))
def test_strange_server(user, answer, cause):
    with socket.create_server((HOST, 0)) as listener:
        listener.settimeout(PATIENCE)
        client = user([listener.getsockname()[1]])
        with listener.accept()[0] as sock:
            with contextlib.suppress(ConnectionError):
                sock.sendall(answer)
            assert cause in client.expect("down")


def test_cluster_routes_by_slot(cluster_client, cluster):
    keys = [f"key{i}" for i in range(50)] + ["{a}b", "x{a}{b}", "{}a", "a{", "}a{b", "{{a}}", "\u00e9\u00ff"]
    for key in keys:
        assert cluster_client.script(f"{key} v") == "v"
    assert all(master.keys() for master in cluster.masters)
    assert cluster_client.stats()["redirects"] == 0 and cluster_client.ask("status") == "up: cluster of 3 shards"


def test_cluster_tracking(cluster_client, cluster):
    assert len({cluster.master_of(key) for key in "abc"}) == 3
    for key in "abc":
        check_tracking(cluster_client, cluster, key)


def test_ask_and_moved(cluster_client, cluster):
    client, target = cluster_client, other_master(cluster, "moving")
    assert client.script("moving 1") == "1"
    cluster.begin_move("moving", target)
    assert client.expect("invalidated") == "moving"
    target("SCRIPT", "FLUSH")
    assert client.script("moving") == "1" and client.stats()["redirects"] == 1
    client.tell("block")
    client.expect("blocked")
    cluster.finish_move("moving", target)
    assert client.script("moving 2") == "2" and client.stats()["redirects"] == 2
    client.expect("flushed")
    check_tracking(client, cluster, "moving")
    assert client.stats()["outages"] == 0


def test_idle_client_learns_of_a_move(cluster_client, cluster):
    assert cluster_client("GET absent") == "nil"
    cluster.move("absent", other_master(cluster, "absent"))
    cluster_client.expect("flushed")


def test_order_is_kept_while_a_shard_comes_and_goes(cluster_client, cluster):
    client, home, new = cluster_client, cluster.master_of("count"), cluster.add_master()
    client.tell("stream 50 count")
    for target in new, home:
        cluster.move("count", target)
        client.expect("flushed")
        before = int(target("GET", "count") or 0)
        wait_until(lambda: int(target("GET", "count") or 0) > before + 200, "more commands")
    client.tell("stop")
    assert client.expect("ran") == f"{int(home('GET', 'count'))} 0 0"
    wait_until(lambda: client.stats()["shards"] == 3, "the empty shard to be let go")
    assert client.stats()["outages"] == 0


def test_failover_of_the_only_seed(user, cluster):
    master = cluster.master_of("kept")
    client = user([master.port], "-p", SECRET)
    client.expect("up")
    assert client.script("kept v") == "v"
    master("SET", "{kept}after", 1)
    assert master("WAIT", 1, PATIENCE * 1000) == 1
    cluster.kill_master(master)
    assert f"port {master.port}" in client.expect("down")
    cluster.wait_for_failover()
    wait_until(lambda: client.script("kept") == "v", "the new master")
    client.expect("up")
    check_tracking(client, cluster, "kept")


def tls_options(certificates):
    return "-T", "-a", certificates.ca, "-c", certificates.cert, "-k", certificates.key


@pytest.mark.skipif(HAS_TLS, reason="this hiredis has TLS")
def test_tls_never_falls_back_to_clear_text(user, server):
    assert user([server.port], "-T").expect("down") == "TLS: this build's hiredis has none"


@needs_tls
def test_tls(user, tmp_path):
    ours, theirs = Certificates(tmp_path), Certificates(tmp_path, "other", hosts="DNS:other.example")
    with Server(tmp_path, password=SECRET, certificates=ours) as server, Server(tmp_path, certificates=theirs) as other:
        client = user([server.port], "-p", SECRET, *tls_options(ours), host="localhost")
        client.expect("up")
        check_tracking(client, server, "k")
        client.tell("burst 65536 n")
        assert client.expect("ran") == "65536 0 0"
        server.restart()
        client.expect("down")
        client.expect("up")
        for port, options, cause in [
            (other.port, tls_options(theirs), "TLS: the certificate is for another host"),
            (server.port, tls_options(theirs), "TLS: self-signed certificate"),
            (server.port, ["-T"], "TLS: self-signed certificate"),
            (server.port, ["-T", "-a", ours.ca], f"port {server.port}: "),
            (server.port, ["-T", "-a", tmp_path / "none"], "none: No such file"),
            (server.port, ["-T", "-c", ours.cert, "-k", theirs.key], f"cannot use {theirs.key}"),
        ]:
            assert cause in user([port], "-p", SECRET, *options).expect("down")


@needs_tls
def test_tls_cluster_with_a_certificate_for_its_seed(user, tmp_path):
    certificates = Certificates(tmp_path, hosts="DNS:localhost")
    with Cluster(tmp_path, replicas=False, certificates=certificates) as cluster:
        client = user([cluster.nodes[0].port], *tls_options(certificates), host="localhost")
        client.expect("up")
        for key in "abc":
            check_tracking(client, cluster, key)
