# SPDX-License-Identifier: GPL-2.0-or-later
"""Several peers at once, with reloads. tests/release/races runs this under ThreadSanitizer."""
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from lib import diameter as d
from lib.lab import sub
from lib.live import wait_until
from lib.relay import CORE, IPX, Edge, exchange

ROUNDS = int(os.environ.get("RELAY_ROUNDS", 2))
BURST = 10
NETWORKS = ["FR", "DE", "PL", "NL"]


@pytest.fixture
def edge(tmp_path):
    started = Edge(tmp_path)
    yield started
    started.close()


def test_peers_keep_their_order_through_reloads(edge, monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=1")  # no request is left unanswered here
    relay = edge.start("rule diameter-cat2 action reject; reject rate 1000000; state directory .")
    core = edge.connect(CORE, "GB").greet()
    peers = [edge.connect(f"{network}.example".lower(), network).greet() for network in NETWORKS]
    total = len(peers) * ROUNDS * BURST

    def serve():
        for _ in range(total):
            request = core.receive()
            assert request.command == d.ULR
            order[request.value(d.ROUTE_RECORD).decode()].append(request.end_to_end)
            core.send(d.answer(request))

    def ask(number, peer):
        sent = []
        for _ in range(ROUNDS):
            for n in range(BURST):
                subject = sub("GB", 1000 * number + n)
                good = d.ulr(subject, peer.network)
                sent.append(good.end_to_end)
                for message in (good, d.idr(subject, peer.network), d.air(subject, "BR"), good.plus(bytes(8))):
                    peer.send(message)
            assert sorted(peer.receive().result for _ in range(2 * BURST)) == [2001] * BURST + [5012] * BURST
        return sent

    order, reloads = {peer.name: [] for peer in peers}, 0
    with ThreadPoolExecutor(len(peers) + 1) as pool:
        server = pool.submit(serve)
        clients = {peer.name: pool.submit(ask, number, peer) for number, peer in enumerate(peers)}
        while not reloads or not all(client.done() for client in clients.values()):
            assert "Reloaded" in relay.vty("screening reload", "show screening rules", "show screening relay")
            relay.process.send_signal(signal.SIGUSR1)
            reloads += 1
        server.result()
    assert order == {name: client.result() for name, client in clients.items()}
    wait_until(lambda: relay.counter("guard:unreadable") == total, "the last messages")
    counters = relay.vty.counters("Screening 0")
    assert [counters[f"verdict:{v}"] for v in ("pass", "reject", "drop")] == [2 * total, total, 2 * total]
    assert relay.counter("queue:full") == 0
    print(f"{5 * total} messages, {relay.counter('reload:done')} reloads")


def test_true_answers_right_behind_false_ones(edge):
    relay = edge.start("export events findings", more='LoadExtension = "rt_busypeers.fdx" : "/dev/null";')
    core = edge.connect(CORE, "GB").greet()
    peers = [edge.connect(f"{network}.example".lower(), network).greet() for network in NETWORKS]

    def serve(peer):
        for _ in range(ROUNDS * BURST):
            asked = peer.receive()
            error = d.answer(asked, "US", 3002).without(d.SESSION_STATE)
            for answer in (d.answer(asked, "US"), error, d.answer(asked, "US"), d.answer(asked, peer.network)):
                peer.send(answer)

    with ThreadPoolExecutor(len(peers)) as pool:
        servers = [pool.submit(serve, peer) for peer in peers]
        for _ in range(ROUNDS):
            requests = [d.air(sub(network), "GB", to=network) for network in NETWORKS * BURST]
            results = {request.hop_by_hop: [] for request in requests}
            for request in requests:
                core.send(request)
            for answer in (core.receive() for _ in range(2 * len(requests))):
                results[answer.hop_by_hop].append(answer.result)
            assert list(results.values()) == [[3002, 2001]] * len(requests)
        for server in servers:
            server.result()
    assert relay.counter("guard:unmatched") == 0 and "another answer: 0" in relay.vty("show screening relay")


@pytest.mark.skipif("RELAY_ROUNDS" not in os.environ, reason="too slow under another kernel; see tests/release/races")
def test_a_flood_fills_only_its_own_share(edge):
    """Our core reads one message for every ten sent, which holds up freeDiameter's routing."""
    relay, ipx, core = edge.lab("export events findings")
    other = edge.connect("other.example", "DE").greet()
    big, sent, arrived = d.air(sub("GB"), "FR").plus(d.avp(9999, bytes(60000), flags=0)), 0, []
    while not relay.counter("queue:full"):
        assert sent < 5000
        for sent in range(sent + 1, sent + 11):
            ipx.send(big.but(end_to_end=sent))
        ipx.watchdog()
        arrived.append(core.receive())
        relay.vty("screening reload")
    spared = d.air(sub("GB"), "DE")
    other.send(spared)
    arrived += core.until(spared)[0]
    arrived += exchange(ipx, core)[0]
    assert {m.value(d.ROUTE_RECORD) for m in arrived} == {IPX.encode()}
    wait_until(lambda: len(arrived) + relay.counter("queue:full") == sent, "every message to be accounted for")
    assert "backlog: 0" in relay.vty("show screening relay")
