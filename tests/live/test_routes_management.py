# SPDX-License-Identifier: GPL-2.0-or-later
"""What neighbours are told, and what they tell us: RFC 4666 3.4 and Q.704 clause 13."""
import random
import re

import pytest

from lib import lab, load, ss7
from lib.cases import FR_HLR, GB_VLR, HOME, PSI
from lib.clock import Clock
from lib.live import wait_until
from lib.neighbours import ANSI, CONGESTION, USER_CAUSE, both_roles, preloads
from lib.ss7 import param, xua
from lib.tools import LAB

QUIET = "changeback-delay 0; audit-interval 600; "


def to(names, *notices):
    return {name: list(notices) for name in names.split()}


@both_roles
@pytest.mark.sanitized
def test_neighbours_hear_what_we_can_reach(among, role):
    n = among("a b c", QUIET + "route 5.5.0/11 via a; route 5.5.0/11 via b; route 6.6.6 via a", role, down="c")
    n.up("c")
    assert n.news() == {"c": ["DAVA 1.1.1", "DAVA 2.1.0", "DAVA 2.2.0", "DAVA 2.3.0", "DAVA 5.5.0/11", "DAVA 6.6.6"],
                        **to("src a b", "DAVA 2.4.0")}
    assert n.greetings["src"][:2] == ["DUNA 2.2.0", "DUNA 2.3.0"]

    assert n.says("a", "DUNA 5.5.0/11") == {} and n.says("c", "DUNA 5.5.0/11 6.6.6 7.7.7 1.1.1 2.1.0") == {}
    assert n.says("b", "DUNA 5.5.4/12") == to("src c", "DUNA 5.5.4/12") and n.says("b", "DUNA 5.5.5") == {}
    assert n.says("a", "DRST 5.5.5") == to("src c", "DRST 5.5.5")
    assert n.says("c", "DAUD 5.5.0/11 1.1.1 7.7.7 2.4.0") == {"c": [
        "DUNA 5.5.4", "DUNA 5.5.6/13", "DUNA 7.7.7", "DRST 5.5.5", "DAVA 5.5.0/12", "DAVA 1.1.1", "DAVA 2.4.0"]}
    assert n.says("b", "DAVA 5.5.0/11") == to("src c", "DAVA 5.5.4/12")

    assert n.says("a", "DUNA 2.2.0") == to("src b c", "DUNA 2.2.0") and n.via("6.6.6") == "a"
    assert n.via("2.2.0") == "" and n.news() == {"src": ["DUNA 2.2.0"]}
    assert n.says("a", "DAVA 2.2.0") == to("src b c", "DAVA 2.2.0")

    n.write("a", "DUNA 6.6.6")
    n.news()
    n.down("a")
    assert n.news() == to("src b c", "DUNA 2.2.0")
    n.up("a")
    assert n.news()["src"] == ["DAVA 2.2.0", "DAVA 6.6.6"], "its reports are forgotten"
    n.cut("b")
    assert n.news() == to("src a c", "DUNA 2.3.0")
    n.cut("a")
    assert n.news() == to("src c", "DUNA 2.2.0", "DUNA 5.5.0/11", "DUNA 6.6.6")
    assert n.says("c", "DAUD 5.5.5 1.1.1") == {"c": ["DUNA 5.5.5", "DAVA 1.1.1"]}
    if role == "sg":
        n.tshark_agrees()


@both_roles
def test_audits_and_the_response_method(among, role):
    n = among("a b", "audit-interval 1; route 5.5.0/11 via a", role)
    n.write("a", "DUNA 5.5.1 5.5.4/12 7.7.7")
    n.write("a", "DRST 5.5.2")
    wait_until(lambda: n.poll() or "DAUD 5.5.2" in n.notices.get("a", ()), "an audit")
    assert set(n.news()["a"]) == {"DAUD 5.5.1", "DAUD 5.5.2", "DAUD 5.5.4/12"}
    n.write("a", "DAVA 5.5.0/11")
    n.news()

    n.send("7.7.7")
    n.send("7.7.6", source="b")
    assert n.news() == {"src": ["DUNA 7.7.7"], "b": ["DUNA 7.7.6"]}
    assert wait_until(lambda: n.send("7.7.7", [0]) and n.news(), "the next second") == {"src": ["DUNA 7.7.7"]}

    for code in range(n.pc("6.0.0"), n.pc("6.100.0")):
        n.peers["b"].send(n.message(n.text(code), 0, "b"))
    n.poll()
    assert len(n.news()["b"]) + n.counter("management:limited") == 800 and n.counter("management:limited")


@both_roles
def test_congestion_and_unavailable_user_parts_are_relayed(among, role):
    n = among("a b c", QUIET + "route 5.5.0/11 via a; route 5.5.0/11 via b priority 7; silent c", role)
    level = param(CONGESTION, 2)
    assert n.says("b", "SCON 5.5.5", level) == {} and n.says("a", "SCON 7.7.7 2.1.0") == {}
    assert n.says("a", "SCON 5.5.5", level) == to("src b", "SCON 5.5.5 0x2")
    assert n.via("5.5.5", "c") == "a" and n.news() == {"c": ["SCON 5.5.5 0x2"]}
    assert n.says("c", "DAUD 5.5.5 5.5.4") == {"c": ["SCON 5.5.5 0x2", "DAVA 5.5.5", "DAVA 5.5.4"]}
    assert n.via("5.5.4") == "a" and n.news() == {}
    assert n.says("a", "SCON 5.5.5", param(CONGESTION, 0)) == to("src b", "SCON 5.5.5 0x0")
    assert n.via("5.5.5") == "a" and n.news() == {}
    assert n.says("a", "SCON 5.0.0/3") == to("src b", "SCON 5.5.0/11")

    cause = param(USER_CAUSE, 0x10005)
    assert n.says("a", "DUPU 5.5.5", cause) == to("src b", "DUPU 5.5.5 0x10005")
    assert n.says("b", "DUPU 5.5.5", cause) == {} and n.says("a", "DUPU 5.5.5") == {"a": ["ERR 22"]}
    assert n.says("a", "DUNA 5.5.5", param(6, 1)) == {"a": ["ERR 25"]} and n.via("5.5.5") == "a"
    if role == "asp":
        n.tshark_agrees()

    # A plain gateway takes no DUNA from an ASP.
    n.peers["b"].write(xua(0, 0, param(0x0C, 4), param(7, n.management("DUNA 2.2.0"))))
    n.news()
    assert n.says("a", "DUNA 2.2.0") == {"src": ["DUNA 2.2.0"]}
    assert n.says("a", "DAVA 2.2.0") == to("src b", "DAVA 2.2.0") and "c" not in n.greetings


def test_our_own_congestion_is_told_before_anything_is_shed(net):
    """The core reads nothing. SCCPlite fills its queue, and the M3UA sender is told."""
    daemon = load.start(net)
    direct, core = net.links["direct"], net.links["core"]
    filler, probe = load.inbound("ipx", 1), load.inbound("direct", 2)

    def told():
        probe.send(direct, 1)
        return [ss7.xua_params(m)[0x12] for m in direct.drain() + direct.drain() if m[2:4] == b"\2\4"]

    while load.in_flight(load.account(daemon, "ipx")) < 10000:
        assert not told()
        filler.send(net.links["ipx"], 1000)
        net.links["ipx"].drain()
    assert told() == [ss7.pc("1.1.2").to_bytes(4, "big")] and not load.shed(load.account(daemon, "ipx"))
    assert re.search(r"link core +congested", daemon.vty("show routing linksets"))
    while "congested" in daemon.vty("show routing linksets"):
        assert all(core.sock.recv(2000) for _ in range(500))
    counts = load.account(daemon, "ipx")
    assert not told() and load.in_flight(counts) <= 5000 and not load.shed(counts)


@both_roles
def test_mates_make_no_loop(among, role):
    n = among("core mate x y", QUIET + "route 5.5.5 via core; route 5.5.5 via mate priority 7; route 6.6.6 via x; "
              "route 6.6.6 via y", role)
    assert n.via("5.5.5", "mate") == "core"
    assert n.says("core", "DUNA 5.5.5") == {"mate": ["DUNA 5.5.5"]} and n.via("5.5.5") == "mate"
    assert n.says("mate", "DAUD 5.5.5") == {"mate": ["DUNA 5.5.5"]}
    assert n.via("5.5.5", "mate") == "" and n.news() == {"mate": ["DUNA 5.5.5"]} and n.counter("route:loop") == 16
    assert n.says("mate", "DUNA 5.5.5") == to("src x y", "DUNA 5.5.5")
    assert n.says("core", "DAVA 5.5.5") == to("src mate x y", "DAVA 5.5.5")
    assert n.says("mate", "DAVA 5.5.5") == {}
    assert n.says("core", "DUNA 5.5.5") == {"mate": ["DUNA 5.5.5"]}
    assert n.says("core", "DAVA 5.5.5") == {"mate": ["DAVA 5.5.5"]}
    assert n.paths("6.6.6", source="x") == {"y": set(range(16))} and n.via("2.4.0", "x") == ""

    # The mate and the core change places.
    n.news()
    assert n.configure("route 5.5.5 via mate priority 1") == "" and n.news() == {"core": ["DAVA 5.5.5"]}


def test_a_wide_mask_costs_only_the_routes_that_it_covers(among):
    n = among("a b", QUIET + "route 0.0.0/0 via a; route 200.0.0/8 via b; route 200.1.0/16 via a", bits=ANSI)
    assert [n.via(dpc) for dpc in ("255.255.255", "200.2.3", "200.1.3")] == ["a", "b", "a"]
    before = n.counter("management:sent")

    def covered(notices, kind):
        return sum(1 << n.block(notice.split()[1])[1] for notice in notices if notice.startswith(kind))

    lost = n.says("a", "DUNA 0.0.0/0")["src"]
    assert len(lost) <= 4 * 24 and covered(lost, "DUNA") == (1 << 24) - (1 << 16) - 3
    answer = n.says("src", "DAUD 0.0.0/0")["src"]
    assert len(answer) <= 5 * 24 and covered(answer, "DAVA") == (1 << 16) + 3 and covered(answer, "D") == 1 << 24
    assert n.says("a", "DAVA 0.0.0/0")["src"] == [notice.replace("DUNA", "DAVA") for notice in lost]
    assert n.counter("management:sent") - before < 16
    assert n.says("a", "DUNA 128.0.0/2") == to("src b", "DUNA 128.0.0/2")
    n.tshark_agrees()

    # Reports on single point codes cannot grow the table without end.
    rng = random.Random(1)
    for _ in range(20):
        n.write("a", "DUNA " + " ".join(n.text(rng.randrange(3 << 16, 1 << 23)) for _ in range(240)))
        n.news()
    assert n.counter("management:table_full") and n.via("200.2.3") == "b"
    n.says("a", "DAVA 0.0.0/0")
    assert n.says("a", "DUNA 9.9.9")["src"] == ["DUNA 9.9.9"]


def test_alarms(among):
    n = among("a1 a2 b c", QUIET + "route 5.5.0/11 via a; route 5.5.0/11 via b priority 7; route 6.6.6 via c", down="c")
    assert not n.alarms(), "what has never been up may still be connecting"
    assert n.via("6.6.6") == ""
    wait_until(lambda: n.alarms() == {"destination:6.6.6"}, "the alarm")
    n.up("c")
    n.cut("a1")
    assert n.alarms() == {"link:a1"}
    n.down("a2")
    assert n.alarms() == {"link:a1", "linkset:a", "destination:2.2.0"}
    n.says("b", "DUNA 5.5.5")
    raised = {"link:a1", "linkset:a", "destination:2.2.0", "destination:5.5.0/11"}
    assert n.alarms() == raised
    for change in ("route 7.7.7 via b", "route 5.5.0/11 via b priority 1", "route 5.5.0/11 via b priority 7"):
        assert n.configure(change) == "" and n.alarms() == raised
    assert n.daemon.log.count("Alarm destination:5.5.0/11 raised") == 1
    n.up("a1")
    assert not n.alarms()

    # This route takes every second point code. Nobody is left to hear of them all.
    for asp in list(n.peers):
        n.cut(asp)
    n.configure("point-code format 8 8 8", "route-table system", "update route 0.0.1 0.0.1 linkset b",
                node="cs7 instance 0")
    assert "routes" in n.alarms()
    n.configure("route-table system", "remove route 0.0.1 0.0.1", "exit", "point-code format default",
                node="cs7 instance 0")
    assert "routes" not in n.alarms()


@preloads
def test_what_never_comes_up_raises_its_alarm_after_a_minute(among, tmp_path, monkeypatch):
    clock = Clock(tmp_path)
    clock.rule(monkeypatch)
    n = among("a", down="a")
    assert not n.alarms()
    clock.advance(61)
    wait_until(lambda: n.alarms() == {"linkset:a", "destination:2.2.0"}, "the alarms")


def test_home_is_lost_behind_a_default_route(net):
    """The carrier must hear that, or it would never try the mate."""
    daemon = net.lab(config=LAB + "routing\n route 0.0.0/0 via ipx\n")
    ipx, home = net.links["ipx"], param(0x12, ss7.pc("1.1.2"))

    def told():
        return [m[3] for m in ipx.drain() + ipx.drain() if m[2] == 2 and m.endswith(home)]

    assert not net.passes(lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME)))
    assert net.passes(lab.send(FR_HLR, GB_VLR, PSI))
    assert daemon.vty.counters(r"SIGTRAN Application Server \d+ \(ipx\)")["rx:msu:total"] == 3, "with two markers"
    told()
    net.links["core"].close()
    assert wait_until(told, "a DUNA") == [1]
    ipx.write(xua(2, 3, home))
    assert told() == [1] and "destination:1.1.2" in daemon.vty("show screening alarms")
    net.connect(3002, 2).activate()
    assert told() == [2]


class Model:
    """Routing for each point code on its own."""
    BLOCK = range(ss7.pc("5.8.0"), ss7.pc("5.12.0"))

    def __init__(self, active):
        self.routes, self.reports, self.active = {}, {}, set(active)

    def covers(self, code, via):
        return [(-wild, -priority) for (first, wild, name), priority in self.routes.items()
                if name == via and code >> wild == first >> wild]

    def forget(self):
        self.reports = {(via, code): report for (via, code), report in self.reports.items()
                        if via in self.active and self.covers(code, via)}

    def best(self, code):
        """Its state, and the neighbours that carry it."""
        merits = {via: (mask, self.reports.get((via, code), "DAVA") == "DAVA", priority)
                  for via in self.active if self.reports.get((via, code)) != "DUNA"
                  for mask, priority in sorted(self.covers(code, via))[-1:]}
        top = max(merits.values(), default=None)
        return "DUNA" if not top else "DAVA" if top[1] else "DRST", sorted(v for v in merits if merits[v] == top)


@pytest.mark.parametrize("seed", [1, 2])
def test_random_changes_against_a_model(among, seed):
    rng, names = random.Random(seed), ["a", "b", "c", "d"]
    n, model = among(" ".join(names), QUIET), Model(names)
    believed, seen = dict.fromkeys(Model.BLOCK, "DUNA"), set()

    def some_block():
        wild = rng.randrange(6)
        first = rng.choice(Model.BLOCK) >> wild << wild
        return first, wild, f"{n.text(first)}/{14 - wild}"

    def states(notices):
        return {code: kind for kind, block in map(str.split, notices) for first, wild in [n.block(block)]
                for code in range(first, first + (1 << wild)) if code in Model.BLOCK}

    for step in range(150):
        via, (first, wild, block), what = rng.choice(names), some_block(), rng.random()
        if step < 6 or what < 0.08:
            priority = model.routes[first, wild, via] = rng.choice((4, 5, 5))
            assert n.configure(f"route {block} via {via} priority {priority}") == ""
        elif what < 0.12 and model.routes:
            first, wild, via = route = rng.choice(sorted(model.routes))
            del model.routes[route]
            assert n.configure(f"no route {n.text(first)}/{14 - wild} via {via}") == ""
        elif via not in model.active or what < 0.2:
            (n.down if via in model.active else n.up)(via)
            model.active ^= {via}
        else:
            kind = rng.choice(("DUNA", "DUNA", "DRST", "DAVA", "DAVA"))
            n.write(via, f"{kind} {block}")
            model.reports.update({(via, code): kind for code in range(first, first + (1 << wild))})
        model.forget()
        truth = {code: model.best(code)[0] for code in Model.BLOCK}
        seen |= set(truth.values())
        changes = states(n.news().get("src", ()))
        assert changes == {code: state for code, state in truth.items() if believed[code] != state}, step
        believed = truth
        first, wild, block = some_block()
        assert states(n.says("src", f"DAUD {block}")["src"]) == {
            code: truth[code] for code in range(first, first + (1 << wild))}, step
        if step % 10 == 0:
            assert n.via(n.text(first)).split() == model.best(first)[1], step
            n.news()
    assert len(seen) == 3
