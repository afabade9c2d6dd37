# SPDX-License-Identifier: GPL-2.0-or-later
"""The choice of the next hop, and the order of each SLS."""
import re
import socket
import subprocess

import pytest

from lib import load, ss7
from lib.live import IpaPeer, wait_until
from lib.neighbours import ANSI, NETWORK_APPEARANCE, both_roles, preloads
from lib.ss7 import param, pc, xua
from lib.stp import config
from lib.tools import SIGTRAN_2_3, run

AT_ONCE = "changeback-delay 0; "
ALL = set(range(16))


def sizes(paths):
    return sorted(map(len, paths.values()))


def numbers(datas):
    return [int.from_bytes(data[-4:], "big") for data in datas]


@both_roles
def test_mask_then_restriction_then_priority(among, role):
    n = among("a b c d", AT_ONCE + "route 5.5.5 via a priority 9; route 5.5.0/11 via c priority 7; "
              "route 0.0.0/0 via d priority 1", role, cs7=" update route 5.5.0 7.255.0 linkset b")
    assert [n.via(dpc) for dpc in ("5.5.5", "5.5.4", "5.6.0", "2.4.0")] == ["a", "b", "d", "c"]
    for asp, report, via in [("a", "DRST 5.5.5", "a"), ("a", "DUNA 5.5.5", "b"), ("b", "DRST 5.5.4/12", "c"),
                             ("c", "DRST 5.5.5", "b"), ("b", "DUNA 5.5.0/11", "c"), ("c", "DUNA 5.0.0/3", "d"),
                             ("d", "DUNA 5.5.5", ""), ("d", "DAVA 5.5.5", "d"), ("c", "DAVA 5.5.5", "c"),
                             ("b", "DAVA 5.5.5", "b"), ("a", "DAVA 5.5.0/11", "a")]:
        n.write(asp, report)
        assert n.via("5.5.5") == via, (asp, report)
    assert n.via("5.5.4") == "d" and n.counter("route:none") == 16
    assert re.search(r"^5.5.5 +available +5.5.5 +9 a +in use\n +5.5.0/11 +5 b +ready\n", n.vty("show routing routes"),
                     re.M)
    n.cut("a")
    assert n.via("5.5.5") == "b"
    assert "4 of 5 linksets are active" in n.vty("show routing")


@both_roles
@pytest.mark.sanitized
def test_routes_and_their_links_share_by_sls(among, role):
    n = among("a1 a2 b1 b2 c", AT_ONCE + "route 5.5.5 via a; route 5.5.5 via b; route 6.6.6 via a; "
              "route 6.6.6 via b; route 6.6.6 via c", role)
    first = n.paths("5.5.5")
    assert sizes(first) == [4] * 4 and set.union(*first.values()) == ALL and n.paths("5.5.5") == first
    assert sizes(n.paths("2.2.0")) == [8, 8] and sizes(n.paths("5.5.5", range(256))) == [64] * 4
    shown = re.findall(r"link (a\d) +active +0 queued; SLS (.*)", n.vty("show routing linksets"))
    assert {asp: set(map(int, values.split())) for asp, values in shown} == n.paths("2.2.0")

    three = n.paths("6.6.6")
    assert len(three["c"]) in (5, 6)
    n.write("c", "DUNA 6.6.6")
    two = n.paths("6.6.6")
    assert "c" not in two and all(two[asp] >= values for asp, values in three.items() if asp != "c")

    n.down("a1")
    assert n.paths("5.5.5") == {"a2": first["a1"] | first["a2"], "b1": first["b1"], "b2": first["b2"]}
    n.up("a1")
    again = n.paths("5.5.5")
    assert sizes(again) == [4] * 4 and (again["b1"], again["b2"]) == (first["b1"], first["b2"])
    assert n.configure("route 7.7.7 via c") == "" and n.paths("5.5.5") == again


def test_roundrobin_broadcast_and_the_librarys_counters(among):
    n = among("a1 a2 b1 b2", servers={"a": "traffic-mode roundrobin", "b": "traffic-mode broadcast"})

    def counters():
        return [n.vty.counters(rf"SIGTRAN Application Server {group} ?\d+ \({name}\)")[counter]
                for group, name, counter in (("", "src", "rx:msu:total"), ("", "a", "tx:msu:total"),
                                             ("", "b", "tx:msu:total"), ("Process", "src", "rx:packets:total"),
                                             ("Process", "a1", "tx:packets:total"))]

    before = counters()
    for _ in range(10):
        n.peers["src"].send(n.message("2.2.0", 3))
    n.peers["src"].write(n.management("DAVA 2.1.0"))
    for _ in range(4):
        n.peers["src"].send(n.message("2.3.0", 3))
    wait_until(lambda: load.account(n.daemon, "src")["forwarded"] >= 14 and n.counter("management:taken"), "them")
    assert [now - then for now, then in zip(counters(), before)] == [14, 10, 4, 15, 5]
    got = {asp: numbers(datas) for asp, datas in n.received().items()}
    assert sorted((got["a1"], got["a2"])) == [[1, 3, 5, 7, 9], [2, 4, 6, 8, 10]]
    assert got["b1"] == got["b2"] == [11, 12, 13, 14]
    assert "  traffic-mode roundrobin\n" in n.vty("show running-config")


def test_an_sls_that_moves_does_not_overtake_its_own_messages(among):
    """The backup has stopped reading, so some of its messages are still in the daemon when the normal route is back."""
    n = among("a b", "changeback-delay 50; route 5.5.5 via a; route 5.5.5 via b priority 7", down="a")
    old = []
    while load.in_flight(load.account(n.daemon, "src")) < 32:
        old += n.send("5.5.5", list(range(8)) * 25, padding=200)
    n.up("a")
    new, unmoved = n.send("5.5.5", list(range(8)) * 3), n.send("5.5.5", [9])
    assert n.counter("route:diverted") == 8
    assert [m[-4:] for m in n.peers["a"].drain() if m[2] == 1] == [ss7.m3ua(unmoved[0])[-4:]]
    n.arrived.add(unmoved[0][-4:])
    wait_until(lambda: n.poll() or len(n.data["b"]) == len(old), "the backup's messages")
    got = n.received()
    assert got["b"] == old and sorted(got["a"], key=lambda data: data[11]) == sorted(new, key=lambda data: data[11])


@both_roles
def test_paths_come_and_go_under_traffic(among, role):
    n = among("a1 a2 b c", "changeback-delay 30; route 5.5.5 via a; route 5.5.5 via b; route 5.5.5 via c priority 7",
              role)
    steps = [lambda: n.down("a1", False), lambda: n.write("b", "DUNA 5.5.5"), lambda: n.write("a2", "DRST 5.5.5"),
             lambda: n.write("b", "DAVA 5.5.5"), lambda: n.write("a2", "DAVA 5.5.5"), lambda: n.up("a1"),
             lambda: n.configure("no route 5.5.5 via b"), lambda: n.configure("route 5.5.5 via c priority 1")]
    for step in steps:
        n.send("5.5.5", list(range(16)) * 3)
        step()
        n.send("5.5.5", list(range(16)) * 3)
    got = n.received()
    assert sum(map(len, got.values())) == len(n.arrived) == n.n_sent
    for datas in got.values():
        for sls in ALL:
            series = numbers(data for data in datas if data[11] == sls)
            assert series == sorted(series)
    assert n.via("5.5.5") == "c"


@both_roles
@preloads
def test_an_abort_that_a_write_finds_first_takes_the_link_down(among, role, tmp_path, monkeypatch):
    """The kernel reports it only once. Our sendmmsg() waits for as long as the test likes."""
    source = """int access(), creat(), close(), usleep(); long syscall();
        int sendmmsg(int fd, void *messages, int n, int flags) {
            while (!access("hold", 0)) close(creat("held", 0600)), usleep(10000);
            return syscall(__NR_sendmmsg, fd, messages, n, flags); }"""
    subprocess.run(["cc", "-std=c99", "-shared", "-fPIC", "-include", "asm/unistd.h", "-o", tmp_path / "slow.so", "-xc",
                    "-"], input=source, text=True, check=True)
    monkeypatch.setenv("LD_PRELOAD", str(tmp_path / "slow.so"))
    n = among("a b", AT_ONCE + "route 5.5.5 via a; route 5.5.5 via b priority 7", role)
    (tmp_path / "hold").touch()
    n.peers["src"].send(n.message("5.5.5"))
    wait_until((tmp_path / "held").exists, "the write")
    n.peers.pop("a").close()
    (tmp_path / "hold").unlink()
    wait_until(lambda: "link:a" in n.alarms(), "the alarm")
    assert n.via("5.5.5") == "b"


def test_a_pending_as_is_waited_for_only_if_nothing_else_serves(among):
    n = among("a b", AT_ONCE + "route 5.5.5 via a; route 5.5.5 via b priority 7; route 6.6.6 via a; "
              "route 6.6.6 via b priority 7", servers={"a": "recovery-timeout 2000"})
    n.write("b", "DUNA 6.6.6")
    n.down("a", waits=False)
    for_a, for_either, at_once = n.send("2.2.0"), n.send("6.6.6"), n.send("5.5.5")
    assert "pending; 32 messages wait for it" in n.vty("show routing linksets")
    n.write("b", "DAVA 6.6.6")
    for_either += n.send("6.6.6")
    n.up("a")
    for_a += n.send("2.2.0")
    assert n.received() == {"a": for_a, "b": at_once + for_either}

    n.down("a", waits=False)
    assert n.via("2.2.0") == "" and load.account(n.daemon, "src")["shed:link_down"] == 16


@pytest.mark.sanitized
def test_an_as_and_a_route_are_deleted_under_traffic(among):
    n = among("a b c", "changeback-delay 200; route 5.5.5 via b priority 7; route 6.6.6 via c",
              cs7=" update route 5.5.5 7.255.7 linkset a;  update route 6.6.6 7.255.7 linkset b")

    def delete(name, key):
        if said := n.vty(f"no as {name}"):
            assert SIGTRAN_2_3 and "First remove the route" in said
            assert n.vty("route-table system", f"remove route {key} 7.255.7", "exit", f"no as {name}") == ""

    sent = n.send("5.5.5") + n.send("6.6.6")
    n.vty("configure terminal", "cs7 instance 0", "route-table system", "remove route 6.6.6 7.255.7", "exit")
    sent += n.send("5.5.5") + n.send("6.6.6")
    delete("a", "2.2.0")
    sent += n.send("5.5.5") + n.send("6.6.6")
    n.vty("end")
    assert sorted(data for datas in n.received().values() for data in datas) == sorted(sent)
    assert [n.via(dpc) for dpc in ("5.5.5", "6.6.6", "2.2.0")] == ["b", "c", ""]
    assert "DUNA 2.2.0" in n.news()["b"] and not n.alarms()

    # Messages wait for this one as it goes, and the `routing` node names it.
    n.configure("route-table system", "update route 6.6.6 7.255.7 linkset c", node="cs7 instance 0")
    n.configure("no route 6.6.6 via c")
    n.configure("as c m3ua", "recovery-timeout 2000", node="cs7 instance 0")
    n.down("c", waits=False)
    n.send("6.6.6")
    n.vty("configure terminal", "cs7 instance 0")
    delete("c", "2.4.0")
    n.vty("end")
    assert n.received() == {} and n.via("6.6.6") == "" and not n.alarms()
    n.peers["c"].send(ss7.protocol_data(b"\1\0\x10\0", 1, pc("5.5.5"), 5))
    assert "ERR" in " ".join(n.news()["c"]) and n.via("5.5.5") == "b"


def test_masks_with_holes_instances_and_registered_keys(among):
    other = "".join(f" asp {name} {port} 2906 m3ua\n  local-ip 127.0.0.1\n  remote-ip 127.0.0.1\n  role sg\n"
                    f"  sctp-role server\n as {name} m3ua\n  asp {name}\n  routing-key 7 {code}\n route-table system\n"
                    f"  update route {code} 7.255.7 linkset {name}\n".replace("key 7", f"key {port}")
                    for name, port, code in (("x", 3101, "2.1.0"), ("y", 3102, "2.2.0")))
    n = among("a b", cs7=" update route 4.0.1 7.0.1 linkset a;  update route 4.9.0 7.255.0 linkset b; "
              "xua rkm routing-key-allocation dynamic-permitted; listen m3ua 2907;  local-ip 127.0.0.1;  "
              "accept-asp-connections dynamic-permitted\ncs7 instance 1\n point-code 1.1.1\n" + other
              + " listen m3ua 2906;  local-ip 127.0.0.1")
    assert [n.via(dpc) for dpc in ("4.0.1", "4.200.7", "4.200.6", "4.9.1", "4.9.2")] == ["a", "a", "", "b", "b"]

    n.news()
    x, y = (n.net.connect(port, port, to=2906).activate() for port in (3101, 3102))
    data = ss7.protocol_data(b"\1\0\x10\0", pc("2.1.0"), pc("2.2.0"), 5)
    x.send(data)
    assert y.receive() == data and n.via("2.2.0") == "a"
    y.close()
    wait_until(lambda: n.alarms() == {"link:y", "linkset:1:y", "destination:1:2.2.0"}, "the alarms")
    assert n.news() == {}

    dynamic = n.peers["dynamic"] = n.net.connect(3200, 50, to=2907)
    dynamic.up()
    dynamic.write(xua(9, 1, param(0x207, param(0x20A, 1) + param(6, 50) + param(0x20B, pc("4.9.3")))), 0)
    dynamic.expect(9, 2)
    dynamic.write(xua(4, 1, param(6, 50)), 0)
    dynamic.expect(4, 3)
    assert n.via("4.9.3") == "dynamic"
    n.peers.pop("dynamic").close()
    wait_until(lambda: "link asp-dyn" not in n.vty("show routing linksets"), "it to go")
    assert n.via("4.9.3") == "b"


def test_sccplite_has_its_route_while_it_is_connected(net):
    text = config("ipa", False).replace("  update route 2.2.2 7.255.7 linkset ipx\n", "").replace(
        "override dpc 1.1.2\n", "override dpc 1.1.2\n  point-code override patch-sccp both\n")
    daemon = net.start(text[:text.index("screening\n")])
    core = net.connect(3002, 2).activate()
    core.drain()
    peer = net.connect(3001, to=2906, protocol=socket.IPPROTO_TCP, kind=IpaPeer).identify("ipx")
    assert ss7.xua_params(core.expect(2, 2))[0x12] == pc("2.2.2").to_bytes(4, "big")
    plain = ss7.unitdata(b"\x42\xfe", b"\x42\xfe", b"data")
    peer.write(ss7.ipa(plain) * 2)
    first = core.receive()
    assert first == core.receive() and first[:9] == ss7.protocol_data(b"", pc("2.2.2"), pc("1.1.2"))[:9]
    assert first[12:] == ss7.unitdata(b"\x43\x0a\x08\xfe", b"\x43\x12\x10\xfe", b"data")
    core.send(ss7.protocol_data(b"\1\0\x10\0", pc("1.1.2"), pc("2.2.2"), 5))
    core.send(ss7.protocol_data(plain, pc("1.1.2"), pc("2.2.2")))
    assert peer.receive()[12:] == plain and daemon.vty.counters("Screening routing")["route:unfit"] == 1
    peer.close()
    assert ss7.xua_params(core.expect(2, 1))[0x12] == pc("2.2.2").to_bytes(4, "big")
    assert load.settled(daemon, "core")["shed:no_route"] == 1


@both_roles
def test_what_real_peers_send(among, role):
    n = among("a b1 b2", role=role, bits=ANSI)
    assert sizes(n.paths("2.3.0", range(256), "a")) == [128, 128]
    data = n.message("2.1.0", 200, "a")
    n.peers["a"].write(xua(1, 1, param(NETWORK_APPEARANCE, 77), param(6, 2), param(0x210, data)), ppid=0)
    n.peers["a"].write(xua(3, 3), 0, ppid=0)
    n.peers["a"].expect(3, 6)
    assert n.received("a") == {"src": [data]} and NETWORK_APPEARANCE not in ss7.xua_params(n.wire[-1])
    assert n.via("2.2.0") == "a" and ss7.xua_params(n.wire[-1])[NETWORK_APPEARANCE] == b"\0\0\0\x4d"
    assert n.says("b1", "DAUD 2.1.0", param(NETWORK_APPEARANCE, 78)) == {"b1": ["DAVA 2.1.0"]}
    assert ss7.xua_params(n.wire[-1])[NETWORK_APPEARANCE] == b"\0\0\0\x4e"

    for way, indicators in (("forward", [2, 0]), ("rewrite", [0, 0]), ("discard", [0])):
        assert way == "forward" or n.configure(f"foreign-network-indicator {way}") == ""
        n.send("2.2.0", [1], ni=2)
        n.send("2.2.0", [1])
        assert [data[9] for data in n.received()["a"]] == indicators
    assert n.counter("route:foreign_ni") == 3 and n.daemon.log.count("sends network indicator 2, and ours is 0") == 1
    if role == "sg":
        n.tshark_agrees()


def test_the_routing_node(among, tmp_path):
    n = among("a b", screening="mode monitor")
    bare = n.daemon.path.read_text()

    def node():
        found = re.search(r"^routing\n((?: .*\n)*)", n.vty("show running-config"), re.M)
        return found and {line.strip() for line in found[1].splitlines() if "format-version" not in line}

    def check(text):
        (tmp_path / "check.cfg").write_text(text)
        return run("osmo-sigscreen", "--check", "-c", tmp_path / "check.cfg")

    def reload(text):
        n.daemon.path.write_text(text)
        return n.vty("screening reload")

    settings = ["route 5.5.0/11 via a", "route 5.5.0/11 via b priority 7", "audit-interval 30", "changeback-delay 0",
                "foreign-network-indicator rewrite", "silent b", "withdraw-own-point-code"]
    assert not node() and n.vty("configure terminal", "routing", *settings) == ""
    assert n.says("src", "DAUD 5.5.5") == {"src": ["DUNA 5.5.5"]}
    assert n.vty("end") == "" and n.via("5.5.5") == "a" and node() == set(settings)
    assert "no AS of that name" in n.configure("route 6.6.6 via b", "route 7.7.7 via nobody")
    assert "%" in n.configure("route 8.0.0 via a")
    assert n.via("6.6.6") == "" and node() == set(settings)

    n.vty("configure terminal", "routing")
    for typo in "route 7.7.7 via nobody", "route 7.7.7/11 via a", "silent nobody":
        assert "Undo that line" in n.vty(typo) and n.vty("no " + typo) == ""
    assert n.vty("end") == "" and node() == set(settings)
    for name in "ab":
        assert "'routing' node" in n.configure(f"no as {name}", node="cs7 instance 0")

    assert "saved" in n.vty("write")
    written = n.daemon.path.read_text()
    assert check(written).returncode == 0
    assert "no 'routing' node" in reload(bare) and node() == set(settings)
    assert "only in the file" in reload(written + "cs7 instance 0\n as new m3ua\nrouting\n route 6.6.6 via new\n")
    assert "Reloaded" in reload(bare + "no routing\n") and not node() and "Reloaded" in reload(written)
    assert n.configure("no route 5.5.0/11 via a") == "" and n.via("5.5.5") == "b"
    assert n.configure("no route 5.5.0/11 via b", "no audit-interval", "no changeback-delay", "no silent b",
                       "no foreign-network-indicator", "no withdraw-own-point-code") == ""
    assert not node() and n.via("5.5.5") == ""
    assert "Reloaded" in reload(written) and node() == set(settings) and n.via("5.5.5") == "a"

    good = "routing\n changeback-delay 0\n route 5.5.5 via b\n"
    for bad in (good + " route 6.6.6 via nobody\n", good + " route 6.6.6/15 via a\n", good + " silent nobody\n",
                good + "screening\n blacklist group nobody\n"):
        assert check(bare + bad).returncode == 1 and "Reloaded" not in reload(bare + bad), bad
        assert node() == set(settings)
    assert n.via("5.5.5") == "a" and "Reloaded" in reload(bare + good) and n.via("5.5.5") == "b"

    assert "%" not in n.vty("configure terminal", "no screening", "end")
    assert "\nscreening\n" not in n.vty("show running-config") and n.via("5.5.5") == "b"
    n.news()
    assert n.vty("configure terminal", "no routing", "end") == "" and node() is None
    assert n.news()["src"] == ["DUNA 5.5.5"] and n.via("5.5.5") == "" and n.via("2.2.0") == "a"


def test_sua_is_warned_of(net, tmp_path):
    warning = "AS ipx uses SUA, which is screened but cannot be routed"
    daemon = net.start(config("sua", False))
    daemon.logged(warning)
    done = run("osmo-sigscreen", "--check", "-c", daemon.path)
    assert done.returncode == 0 and warning in done.stdout + done.stderr
    daemon.vty("configure terminal", "cs7 instance 0", "as later sua", "end")
    daemon.logged("AS later uses SUA")
    assert daemon.log.count(warning) == 1 and "carries nothing" in daemon.vty("show routing linksets")
