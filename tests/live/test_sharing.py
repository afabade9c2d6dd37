# SPDX-License-Identifier: GPL-2.0-or-later
"""Two daemons and a real Redis."""
import os
import re
import signal
import threading
import time

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_HLR, GB_VLR, GUEST, HOME
from lib.lab import Dialogue, begin, gt, registration, sub
from lib.live import wait_until
from lib.pair import Pair
from lib.redis import Cluster, Server
from lib.tools import ACCEPTANCE, BUILD, ROOT, expectations

EMULATED = "sanitize" in str(BUILD) or "LIBOSMO_IO_BACKEND" in os.environ
TIMEOUT = 3000 if EMULATED else 1000
slow = pytest.mark.skipif(EMULATED, reason="too slow under emulation")


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as started:
        yield started


def acts(network, subject=HOME):
    return begin(f"{network} vlr", GB_HLR, (18, 2), lab.register_ss(), user=ss7.map_open(subject))


def question():
    d = Dialogue("GB vlr", "FR hlr", (14, 3))
    return d, d.begin(lab.authentication(GUEST))


def rule_counts(daemon, rule):
    return list(map(int, re.search(rf"^{rule} +\w+ +\d+ +(\d+) +\d+ +(\d+)", daemon.vty("show screening rules"),
                                   re.M).groups()))


@slow
def test_acceptance(net, server):
    """Each frame gets its verdict, but for the four that come 30 hours later."""
    pair, got, due = Pair(net, server, timeout=TIMEOUT), [], []
    for row, (_, source, m3ua) in zip(expectations("stateful"), pcap.read(ACCEPTANCE / "stateful.pcap")):
        links = ("core", "ipx") if source.startswith("192.0.2.") else ("ipx", "core")
        msg = lab.Msg(ss7.xua_params(m3ua)[0x210][12:], *links)
        if not 45 <= int(row["frame"]) <= 48:
            got += pair.arrivals(msg)
            due += [msg.user_part] * (row["verdict"] in ("pass", "monitor"))
    assert got == due and len(due) == 53
    assert pair.counter(0, "guessed") == pair.counter(1, "guessed") == 0


@pytest.mark.sanitized
def test_one_nodes_change_is_not_hidden_by_the_others_copy(net, server):
    pair = Pair(net, server, "rule map-cat1 blacklist 600", timeout=TIMEOUT)
    first, second = pair.daemons
    pair.play(registration(HOME, "FR", gt("GB", 101)))
    pair.play([acts("FR")] * 2)
    held = pair.counter(0, "held")
    pair.play([acts("FR")] * 3)
    assert pair.counter(0, "held") == held
    pair.play(registration(HOME, "DE"), via=1)
    pair.play([acts("DE")])
    assert not pair.passes(acts("FR")) and not pair.passes(registration(HOME, "AU")[0])

    d, opening = question()
    pair.play([opening, d.back(), d.forth(), d.back(ss7.result())])
    pair.play([d.end()], via=1)
    server("PING")  # a Redis that has had no processor yet may serve its clients in any order
    assert not pair.passes(d.end(), via=0)

    # A node that has never heard of the subscriber finds it by its number.
    other = sub("GB", 2)
    pair.play(registration(other, "DE", gt("GB", 102)), via=1)
    assert not pair.passes(begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(gt("GB", 102))))
    second.vty(f"clear screening subscriber imsi {other}")
    pair.play([acts("FR", other)])

    assert not pair.passes(begin("PL scf", GB_HLR, (29, 3), lab.ati()))
    wait_until(lambda: gt("PL", 6) in second.vty("show screening blacklist"), "the other node's blacklist")
    second.vty(f"clear screening blacklist gt {gt('PL', 6)}")
    wait_until(lambda: "0 of 0" in first.vty("show screening blacklist"), "the entry to be lifted")
    for key in server.keys():
        assert key.startswith(b"sigscreen:1:") and server("TTL", key) != -1


def test_an_answer_that_overtakes_waits_and_keeps_its_order(net, server):
    pair = Pair(net, server, timeout=20000)
    d, opening = question()
    answers = [d.back(), d.back(ss7.result(tag=0xA7)), *lab.send_segments(
        FR_HLR, GB_VLR, ss7.end(d.opener_id, b"", ss7.result(56, ss7.tlv(0xA3, ss7.tlv(4, bytes(90))))), 2)]
    for msg in answers:
        pair.send(msg)
    wait_until(lambda: pair.counter(0, "held") == 3, "the answers to be held")
    pair.play([begin(FR_HLR, GB_VLR, (10, 2), ss7.invoke(37, ss7.seq(ss7.number(FR_HLR.digits)))), opening])
    for msg in answers:
        pair.arrives(msg)

    # The opener's END has only the answerer's id.
    d = Dialogue("FR vlr", "GB hlr", (14, 3))
    pair.play([d.begin(lab.authentication(HOME)), d.back()], via=1)
    pair.play([d.end_forth()])
    assert rule_counts(pair.daemons[0], "tcap-orphan") == [0, 0]


def test_without_redis_routing_goes_on_and_the_nodes_catch_up(net, server):
    pair = Pair(net, server, timeout=TIMEOUT)
    first = pair.daemons[0]
    pair.play(registration(HOME, "DE") + registration(sub("GB", 2), "DE"))
    for begins, ends in ((server.pause, server.resume), (server.kill, server.start)):
        pair.play(registration(sub("GB", 3), "DE"))
        *request, result = registration(sub("GB", 3), "FR")
        pair.play(request)
        begins()
        d, opening = question()
        pair.play([opening, d.back(), d.forth(), result, *registration(sub("GB", 2), "FR")])
        assert not pair.passes(begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME)))
        wait_until(lambda: "Redis" in first.vty("show screening alarms"), "the alarm")
        ends()
        pair.wait_in_step()
        pair.play([d.back(), d.end(), acts("FR", sub("GB", 2)), acts("FR", sub("GB", 3)), acts("DE")])
        assert not pair.passes(acts("FR"))
    assert rule_counts(first, "tcap-orphan")[0] and not rule_counts(first, "tcap-orphan")[1]
    wait_until(lambda: "Routing goes on" not in first.vty("show screening alarms"), "the alarm to end")

    first.vty.configure("state redis-fallback enforce")
    server.kill()
    assert not pair.passes(question()[0].end())


class Load(threading.Thread):
    """Whole dialogues, each message through whichever of its two nodes is alive."""

    def __init__(self, pair):
        super().__init__()
        self.pair, self.dead, self.rounds, self.error, self.stop = pair, None, 0, None, False

    def step(self, messages):
        wanted = self.pair.node_of(messages[0])
        for via in (wanted, 1 - wanted):
            try:
                for msg in messages if via != self.dead else ():
                    self.pair.send(msg, via)
                while messages and via != self.dead:
                    data = self.pair.links[via][messages[0].to_link].receive()[12:]
                    messages = [m for m in messages if m.user_part != data]
            except (AssertionError, OSError):
                if via != self.dead:
                    raise
        assert not messages

    def run(self):
        try:
            while not self.stop:
                # Each subscriber moves to and fro, so a lost registration would show.
                network = ("FR", "DE")[self.rounds % 2]
                subjects = [sub("GB", n) for n in range(100, 110)]
                for messages in zip(*(registration(s, network) + [acts(network, s)] for s in subjects)):
                    self.step(list(messages))
                self.rounds += 1
                time.sleep(1.05 - time.time() % 1)  # nobody registers in two countries within a second
        except BaseException as error:
            self.error = error

    def more(self, rounds):
        wanted = self.rounds + rounds
        wait_until(lambda: self.error or self.rounds >= wanted, "more load")
        assert not self.error, self.error


def under_load(pair, *faults):
    load = Load(pair)
    load.start()
    try:
        for fault in faults:
            load.more(1)
            fault(load)
        load.more(2)
    finally:
        load.stop = True
        load.join()
    for i, daemon in enumerate(pair.daemons):
        assert i == load.dead or daemon.vty.counters("Screening 0")["verdict:drop"] == 0, daemon.log


@slow
@pytest.mark.parametrize("victim", [0, 1])
def test_killing_redis_or_a_node_under_load(net, server, victim):
    pair = Pair(net, server, timeout=TIMEOUT)

    def kill(load):
        load.dead = victim
        pair.daemons[victim].stop(signal.SIGKILL)

    under_load(pair, lambda _: server.kill(), lambda _: server.start(), lambda _: pair.wait_in_step(), kill)
    if victim:
        for link in pair.links[victim].values():
            link.close()
        pair.start(victim)
        pair.wait_in_step()
        assert not pair.passes(question()[0].end())


@slow
def test_a_cluster_with_a_password_and_a_fail_over(net, tmp_path):
    (tmp_path / "password").write_text("correct-horse\n")
    with Cluster(tmp_path, password="correct-horse") as cluster:
        pair = Pair(net, cluster.nodes[0], f"state redis-password-file {tmp_path}/password", timeout=TIMEOUT)

        def spread(load):
            assert all(master.keys() for master in cluster.masters) and len(cluster.masters) == 3
            assert pair.counter(0, "guessed") == 0

        under_load(pair, spread, lambda _: cluster.kill_master(cluster.nodes[0]),
                   lambda _: (cluster.wait_for_failover(), pair.wait_in_step()))
        (tmp_path / "password").unlink()
        pair.daemons[0].vty("screening reload")
        pair.daemons[0].logged("password: No such file or directory. The connection keeps its old settings")
        pair.play(registration(HOME, "DE"))
        assert not pair.passes(acts("FR")) and "horse" not in pair.daemons[0].log


@pytest.mark.sanitized
def test_keys_of_format_1_open_and_damaged_ones_do_no_harm(net, server):
    """The fixture's times lie far ahead, so that its records never expire."""
    for line in (ROOT / "tests/live/redis-format-1.txt").read_text().splitlines():
        key, field, value = line.split()
        server("HSET", key, bytes.fromhex(field), bytes.fromhex(value))
    server("HSET", "sigscreen:1:s:234980000000002f", "0", "x", "t", bytes(200), "tGB", b"\xff" * 9)
    server("HSET", "sigscreen:1:blacklist", "x", "", "33639980001", "9" * 30)
    pair = Pair(net, server, timeout=TIMEOUT)
    d = Dialogue("FR vlr", "GB hlr", (1, 3), ids=(0x11111111, 0x22222222))
    d.answered = True
    pair.play([acts("DE"), acts("FR", sub("GB", 2)), d.end(ss7.result(2, ss7.seq(ss7.number(GB_HLR.digits))))])
    assert "447700900101" in pair.daemons[0].vty(f"show screening subscriber imsi {HOME}")
    wait_until(lambda: "at 33639980002" in pair.daemons[0].vty(f"show screening subscriber imsi {sub('GB', 3)}"), "it")
    assert gt("PL", 6) in pair.daemons[0].vty("show screening blacklist")
