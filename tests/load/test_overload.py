# SPDX-License-Identifier: GPL-2.0-or-later
"""More than a peer, the log or an export can take."""
import json
import re
import time

import pytest

from lib import lab, load, ss7
from lib.live import wait_until

SHARE = 16000  # of a queue, for one link
IN_ALL_QUEUES, ALWAYS_ALLOWED = 200000, 1000


@pytest.mark.parametrize("rate", [1000, 0], ids=["a third", "stalled"])
def test_a_peer_that_takes_too_little(net, rate):
    daemon = load.start(net)
    ipx, direct, core = (net.links[name] for name in ("ipx", "direct", "core"))
    heavy, light, arrived, blocks = load.inbound("ipx", 1), load.inbound("direct", 2), [], []
    while len(blocks) < 4:
        heavy.send(ipx, 3000)
        ipx.drain()
        light.send(direct, 5)
        direct.drain()
        if load.shed(load.account(daemon, "ipx")):
            blocks.append(load.talloc_blocks(daemon))
        arrived += load.receive(core, rate)
        assert len(heavy.sent) < 200000
    assert max(blocks) < min(blocks) + 1000 and load.in_flight(load.account(daemon, "ipx")) <= SHARE
    daemon.logged("ASP core is not reading fast enough: .* from ipx are shed")

    # The slow peer is still heard, and its heartbeat still answered, on a stream that may overtake the data.
    back = load.outbound(3)
    back.send(core, 10)
    assert load.receive(ipx, 10) == back.sent
    arrived += [load.number_of(ss7.xua_params(message)[0x210]) for message in core.drain() if message[2] == 1]
    counts = load.account(daemon, "ipx")
    arrived += load.receive(core, len(heavy.sent) - load.shed(counts) + len(light.sent) - len(arrived))
    counts = load.settled(daemon, "ipx")
    assert light.among(arrived) == light.sent and not load.shed(load.settled(daemon, "direct"))
    through = heavy.among(arrived)
    assert through == sorted(set(through)) and counts["forwarded"] == len(through)
    assert counts["received"] == len(heavy.sent) == counts["forwarded"] + counts["shed:queue_full"]
    assert daemon.counter("queue:full") == counts["shed:queue_full"]


def pair_of_links(n):
    ends = [(f"from{n}", 3100 + n, f"2.{10 + n}.0", f"1.{10 + n}.0"),
            (f"to{n}", 3200 + n, f"1.{10 + n}.0", f"2.{10 + n}.0")]
    return "".join(f" asp {name} {port} 2906 ipa\n  local-ip 127.0.0.1\n  remote-ip 127.0.0.1\n  role sg\n"
                   f"  sctp-role server\n as {name} ipa\n  asp {name}\n  routing-key 0 {own}\n"
                   f"  point-code override dpc {other}\n route-table system\n"
                   f"  update route {own} 7.255.7 linkset {name}\n" for name, port, own, other in ends)


def test_many_stalled_peers_share_one_limit(net):
    pairs = range(IN_ALL_QUEUES // SHARE + 2)
    daemon = load.start(net, "home;  point-code 1.0.0/3", more="".join(map(pair_of_links, pairs)))
    for n in pairs:
        source = load.connect_partner(net, f"from{n}", 3100 + n)
        load.connect_partner(net, f"to{n}", 3200 + n)
        traffic = load.inbound("ipx", n)
        while not traffic.sent or not load.account(daemon, f"from{n}")["shed:queue_full"]:
            traffic.send(source, 5000)
            source.drain()
            assert len(traffic.sent) < 200000
    queued = [load.in_flight(load.account(daemon, f"from{n}")) for n in pairs]
    assert IN_ALL_QUEUES - SHARE < sum(queued) <= IN_ALL_QUEUES + 2 * ALWAYS_ALLOWED
    with load.Load(net) as bystander:
        bystander.goes_on()
    bystander.lost_nothing(daemon)


@pytest.mark.sanitized
def test_a_pong_does_not_land_inside_a_message(net):
    """TCP takes part of a message when its buffer is full."""
    daemon = load.start(net)
    ipx, pings = net.links["ipx"], 0
    long = lab.Msg(ss7.unitdata(lab.node("FR hlr").address, lab.node("GB vlr").address, bytes(997), "ludt"),
                   "core", "ipx")
    while not load.in_flight(load.account(daemon, "core")) or pings < 3:
        for _ in range(200):
            net.links["core"].send(long.protocol_data)
        net.links["core"].drain()
        ipx.write(ss7.ipa(b"\0", 0xFE))
        pings += 1
    sent = load.account(daemon, "core")["received"]
    got = [ipx.read() for _ in range(sent + pings)]
    assert (got.count(ss7.ipa(long.user_part)), got.count(ss7.ipa(b"\1", 0xFE))) == (sent, pings)


@pytest.mark.parametrize("n, recovers", [(50, True), (50, False), (30000, False)])
def test_an_as_that_is_pending(net, n, recovers):
    daemon = load.start(net)
    core, traffic = net.links["core"], load.inbound("ipx", 1)
    core.write(ss7.xua(4, 2, ss7.param(6, 2)), 0)
    core.expect(4, 4)
    for part in (50, n - 50):  # a slow machine takes longer to make them all than the AS is pending
        traffic.send(net.links["ipx"], part)
    net.links["ipx"].drain()
    if recovers:
        core.write(ss7.xua(4, 1, ss7.param(6, 2)), 0)
    counts = load.settled(daemon, "ipx")
    assert counts["received"] == n and load.receive(core, counts["forwarded"]) == traffic.sent[:counts["forwarded"]]
    assert counts["forwarded"] == n * recovers and (recovers or 0 < counts["shed:link_down"] <= SHARE)


def test_an_as_that_is_down_does_not_fill_the_log(net):
    daemon = load.start(net)
    net.links["core"].close()
    wait_until(lambda: re.search(r"core +AS_DOWN", daemon.vty("show cs7 instance 0 as all")), "the AS to go down")
    before, start = len(daemon.log.splitlines()), time.monotonic()
    load.inbound("ipx", 1).send(net.links["ipx"], 2000)
    net.links["ipx"].drain()
    assert load.settled(daemon, "ipx")["shed:no_route"] == 2000
    daemon.logged("AS_DOWN.*not permitted|AS core is down")
    assert len(daemon.log.splitlines()) - before <= 4 * (time.monotonic() - start + 2)


def test_a_flood_of_findings_swamps_neither_log_nor_export(net, tmp_path):
    daemon = load.start(net, "log-rate 5; export json file e.json; export rate 20; rule scan action pass")
    start, flood = time.monotonic(), load.hostile("ipx", 1)
    with load.Load(net) as bystander:
        flood.send(net.links["ipx"], 20000)
        net.links["ipx"].send(lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()).protocol_data)
        flood.send(net.links["ipx"], 20000)
        net.links["ipx"].drain()
    bystander.lost_nothing(daemon)
    findings = len(flood.sent) + len(bystander.bad.sent) + 1
    held_back = daemon.vty.counters("Screening 0")["log:held_back"]
    net.close()
    seconds = time.monotonic() - start + 1
    logged = re.findall(r"drop (map-cat\w+):", daemon.log)
    exported = [json.loads(line)["rule"] for line in (tmp_path / "e.json").read_text().splitlines()]
    assert len(logged) + held_back == findings and len(logged) <= 5 * seconds + 1 and "map-cat1" in logged
    assert f"{len(exported)} written and {findings - len(exported)} lost" in daemon.log
    assert len(exported) <= 20 * seconds + 1 and "map-cat1" in exported
