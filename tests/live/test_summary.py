# SPDX-License-Identifier: GPL-2.0-or-later
"""The summary of each period, alarms, CTRL and saved messages, in the real daemon."""
import collections
import contextlib
import csv
import json
import re
import socket
import time
from datetime import datetime, timezone
from pathlib import Path

from lib import diameter, lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.live import IpaPeer, arrivals, connect, wait_until
from lib.relay import Edge, exchange
from lib.tools import tshark

BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
OWN_GT = lab.send(lab.node("GB hlr").but(link="ipx"), GB_VLR, PSI)


def send(net, *messages):
    return arrivals(net.links["ipx"], net.links["core"], [m.protocol_data for m in messages])


def ati(n):
    return lab.begin(lab.node("FR scf", n), "GB hlr", (29, 3), lab.ati())


def orphan(network):
    return lab.Dialogue("GB vlr", f"{network} hlr", (1, 3)).end(ss7.result())


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def totals(some):
    """But for the subsystem tests that end each sending. A period may end during a test."""
    counts = collections.Counter()
    for r in some:
        if r["rule"] or r["operation"] in ("updateLocation", "provideSubscriberInfo"):
            counts[r["rule"], r["outcome"], r["operation"], r["calling_gt"]] += int(r["count"])
    return counts


def test_rows_and_periods(net, tmp_path):
    path = tmp_path / "s.csv"
    daemon = net.lab("export summary file s.csv; summary period 2; rule map-cat1 action reject;"
                     " rule tcap-orphan action monitor")
    net.play(lab.registration(HOME, "DE"))
    send(net, BAD, BAD, ati(6), orphan("FR"))
    expected = {("", "passed", "updateLocation", lab.gt("DE", 2)): 2,
                ("map-cat2a", "blocked silently", "provideSubscriberInfo", FR_HLR.digits): 2,
                ("map-cat1", "blocked with an error", "anyTimeInterrogation", lab.gt("FR", 6)): 1,
                ("tcap-orphan", "passed and monitored", "TCAP end", FR_HLR.digits): 1}
    wait_until(lambda: path.exists() and path.read_bytes().endswith(b"\n") and totals(rows(path)) == expected, "rows")
    assert all(datetime.fromisoformat(r["end"]).timestamp() % 2 == 0 and r["version"] == "1" for r in rows(path))
    assert path.stat().st_mode & 0o777 == 0o600
    assert daemon.vty("show screening period previous").startswith("Period from")

    daemon.vty.configure("export summary file missing/s.csv")
    send(net, BAD)
    daemon.logged("Alarm export-summary raised: .*missing/s.csv: cannot write: No such file")

    daemon.vty.configure("export summary file s.csv", "summary period 86400", "privacy omit origins",
                         "privacy omit volumes")
    send(net, *map(ati, range(10, 22)))
    assert lab.gt("FR", 21) in daemon.vty("show screening period")
    net.close()
    assert [(r["calling_gt"], r["count"]) for r in rows(path) if r["rule"] == "map-cat1"][1:] == [("", "10 to 99")]
    assert path.read_text().count("start,end") == 1


def test_a_flood_of_senders_leaves_totals_exact(net, tmp_path):
    daemon = net.lab("export summary file s.csv; summary period 86400; summary rows 10")
    send(net, *(lab.send(lab.node("FR hlr", n), GB_VLR, PSI) for n in range(10, 40)), *map(ati, range(10, 30)), ati(29))
    shown = daemon.vty("show screening period")
    assert "31 passed, 0 passed and monitored, 21 blocked silently" in shown
    assert re.search(r"^map-cat1 +blocked silently +anyTimeInterrogation +other +16$", shown, re.M)
    assert daemon.vty("show screening senders 1").split("\n")[1].split() == [
        lab.gt("FR", 29), "FRAXX", "2", "2", "map-cat1"]
    findings = daemon.vty("show screening findings 2").splitlines()
    assert [lab.gt("FR", 29) in line for line in findings[:2]] == [True, True] and findings[2] == "2 of 21 findings"
    net.close()
    counts = totals(rows(tmp_path / "s.csv"))
    assert collections.Counter((rule, gt == "other") for rule, _, _, gt in counts) == {
        ("", False): 5, ("", True): 1, ("map-cat1", False): 5, ("map-cat1", True): 1}
    assert sum(counts.values()) == 51


class Ctrl(IpaPeer):
    def __init__(self, port):
        super().__init__(connect("127.0.0.1", port))
        self.traps = []

    def text(self):
        return self.expect(0xEE)[1:].decode()

    def ask(self, text):
        self.write(ss7.ipa(b"\0" + text.encode(), 0xEE))
        while (reply := self.text()).startswith("TRAP"):
            self.traps.append(reply)
        return reply

    def get(self, variable):
        return self.ask(f"GET 1 {variable}").removeprefix(f"GET_REPLY 1 {variable} ")


def listening_ports():
    return {int(port, 16) for port in re.findall(r":(\w{4}) \w+:0000 0A", Path("/proc/net/tcp").read_text())}


def test_alarms_and_ctrl(net):
    daemon = net.lab("alarm orphans threshold 3; alarm own-gt threshold 2; tcap startup-grace 3600")
    assert listening_ports() == {4239}
    send(net, *[orphan("FR")] * 5)
    assert daemon.vty("show screening alarms") == "No alarms\n"

    daemon.vty.configure("tcap startup-grace 0", "ctrl bind 127.0.0.1 4240", "custom-rule mine",
                         "match calling operator DEUXX", "exit")
    ctrl = Ctrl(4240)
    net.peers.append(ctrl)
    assert ctrl.get("alarms") == "0"
    send(net, orphan("FR"), orphan("DE"), orphan("FR"), orphan("DE"), OWN_GT)
    assert ctrl.get("alarms") == "0"
    send(net, *[orphan("FR")] * 3, OWN_GT, *[orphan("nobody")] * 3)
    assert sorted(ctrl.get("alarms").split()) == ["3", "orphans-unknown:ipx", "orphans:FRAXX", "own-gt:ipx"]
    assert [trap.split()[:5] for trap in ctrl.traps[:2]] == [
        ["TRAP", "0", "alarm", "raised", name] for name in ("orphans:FRAXX", "own-gt:ipx")]
    shown = daemon.vty("show screening alarms")
    assert "Warn FRAXX" in shown and "Warn the carrier of interconnect ipx" in shown and "DEUXX" not in shown
    assert [ctrl.get(name) for name in (
        "rule.gt-own.matched", "rule.tcap-orphan.action:monitor", "rule.mine.matched", "interconnect.ipx.verdict:drop",
        "rate_ctr.abs.screening.0.verdict:drop", "rate_ctr.abs.screening:alarm.0.raised:orphans",
        "stat_item.last.screening:alarm.0.active")] == ["2", "5", "2", "12", "12", "2", "3"]
    for wrong in ("GET 1 rule", "GET 1 rule.gt-own", "GET 1 rule.none.matched", "GET 1 rule.gt-own.none", "GET 1 .",
                  "SET 1 alarms 0", "SET 1 rule.gt-own.matched 0", "GET", "nonsense", "GET 1 " + "x" * 1000):
        assert ctrl.ask(wrong).startswith("ERROR"), wrong
    for garbage in (b"\xff\xff\xee", b"\0\0\xee", b"\0\1\x42\0"):
        with connect("127.0.0.1", 4240) as other:
            other.sendall(garbage)
            assert other.recv(1) == b""

    # A rule keeps its counters when another takes its place in the order.
    daemon.vty.configure("alarm window 1", "no custom-rule mine", *(
        line for name in ("first", "mine") for line in (f"custom-rule {name}", "match calling operator DEUXX", "exit")))
    assert (ctrl.get("rule.first.matched"), ctrl.get("rule.mine.matched")) == ("0", "2")
    assert re.search(r"^mine +monitor +2 +2 +0 +0$", daemon.vty("show screening rules"), re.M)
    wait_until(lambda: ctrl.get("alarms") == "0", "quiet")
    assert "TRAP 0 alarm cleared orphans:FRAXX" in ctrl.traps
    daemon.logged("Alarm orphans:FRAXX cleared")
    assert daemon.log.count("Alarm orphans:FRAXX raised") == 1

    with socket.create_server(("127.0.0.1", 4241)):
        daemon.vty.configure("ctrl bind 127.0.0.1 4241")
        assert "cannot listen" in daemon.vty("show screening alarms") and ctrl.sock.recv(1) == b""
    daemon.vty.configure("ctrl bind 127.0.0.1 4242")
    net.peers.append(Ctrl(4242))
    assert net.peers[-1].get("alarms") == "0" and listening_ports() == {4239, 4242}
    daemon.vty.configure("no ctrl bind 127.0.0.1 4242")
    assert listening_ports() == {4239}


def test_saving_stopped_messages(net, tmp_path, scan):
    daemon, path = net.lab("log-rate 1"), tmp_path / "s.pcap"
    assert "No message has been stopped" in daemon.vty("screening save stopped s.pcap")
    send(net, *[BAD] * 1000, lab.send(FR_HLR, GB_VLR, PSI), ati(6))
    assert "Saving 1000 messages" in daemon.vty("screening save stopped s.pcap")
    daemon.logged("Saved stopped messages to .*s.pcap")
    saved = path.read_bytes()
    if " / 9p " not in Path("/proc/mounts").read_text():  # under qemu, tshark is too slow to start
        assert tshark(saved, "gsm_old.localValue", "sccp.calling.digits") == [
            [["70"], [FR_HLR.digits]]] * 999 + [[["71"], [lab.gt("FR", 6)]]]
    assert [r["verdict"] for r in scan.run(path).records] == ["drop"] * 1000
    send(net, ati(7))
    daemon.vty("screening save stopped s.pcap")
    wait_until(lambda: "File exists" in daemon.vty("show screening exports"), "the refusal")
    assert path.read_bytes() == saved and path.stat().st_mode & 0o777 == 0o600


def misdirected(subject):
    """ssn-mismatch, which only monitors, comes before map-cat3a."""
    return lab.begin("FR vlr", GB_VLR, (14, 3), lab.authentication(subject))


def test_monitor_mode_says_what_enforce_would_stop(net, tmp_path, scan):
    daemon = net.lab("mode monitor; rule map-cat1 action reject; export summary file s.csv; summary period 86400;"
                     " tcap startup-grace 3600; ctrl bind 127.0.0.1 4240")
    assert "Enforce would stop: 0 " in daemon.vty("show screening")
    assert len(send(net, BAD, BAD, ati(6), misdirected(GUEST), misdirected(HOME), orphan("DE"))) == 6
    shown = daemon.vty("show screening", "show screening rules", "show screening period", "show screening senders")
    assert shown.count("Enforce would stop: 4 of the monitored messages") == 2
    for line in ["Verdicts pass monitor reject drop would-reject would-drop", "all 1 6 0 0 1 3",
                 "interconnect ipx 1 6 0 0 1 3", "interconnect direct 0 0 0 0 0 0", "map-cat1 reject 1 1 0 0 1 0",
                 "map-cat2b drop 2 2 0 0 0 2", "ssn-mismatch monitor 2 2 0 0 0 0", "tcap-orphan drop 1 1 0 0 0 0",
                 f"ssn-mismatch passed and monitored sendAuthenticationInfo {lab.gt('FR', 2)} 1 drop by map-cat3a",
                 f"ssn-mismatch passed and monitored sendAuthenticationInfo {lab.gt('FR', 2)} 1",
                 f"{FR_HLR.digits} FRAXX 2 0 map-cat2a 2", f"{lab.gt('DE', 1)} DEUXX 1 0 tcap-orphan 0"]:
        assert line in re.sub(" +", " ", shown).splitlines()
    net.peers.append(Ctrl(4240))
    assert [net.peers[-1].get(name) for name in ("rate_ctr.abs.screening.0.would:drop", "rule.map-cat1.would:reject",
                                                 "interconnect.ipx.would:drop")] == ["3", "1", "3"]
    daemon.logged("monitor ssn-mismatch: .*; also map-cat3a; enforce would drop by map-cat3a")
    assert daemon.log.count("; enforce would ") == daemon.vty("show screening findings").count("; enforce would ") == 4
    assert "Saving 4 messages" in daemon.vty("screening save stopped s.pcap")
    daemon.logged("Saved stopped messages")
    assert [r["rule"] for r in scan.run(tmp_path / "s.pcap").records] == [
        "map-cat2a", "map-cat2a", "map-cat1", "map-cat3a"]

    daemon.vty.configure("mode enforce")
    assert not send(net, BAD) and re.search(r"^all +2 +6 +0 +1 +1 +3$", daemon.vty("show screening"), re.M)
    net.close()
    columns = ("rule", "outcome", "count", "version", "enforce_verdict", "enforce_rule")
    assert [[r[c] for c in columns] for r in rows(tmp_path / "s.csv") if r["rule"]] == [
        ["map-cat1", "passed and monitored", "1", "2", "reject", "map-cat1"],
        ["map-cat2a", "passed and monitored", "2", "2", "drop", "map-cat2a"],
        ["map-cat2a", "blocked silently", "1", "1", "", ""], ["ssn-mismatch", "passed and monitored", "1", "1", "", ""],
        ["ssn-mismatch", "passed and monitored", "1", "2", "drop", "map-cat3a"],
        ["tcap-orphan", "passed and monitored", "1", "1", "", ""]]


def test_the_relay_says_what_enforce_would_stop(tmp_path):
    with contextlib.closing(Edge(tmp_path)) as edge:
        relay, ipx, core = edge.lab("mode monitor; export json file e.json")
        exchange(ipx, core, diameter.idr(HOME, "FR"))
        relay.logged("monitor diameter-cat2: .*; enforce would drop by diameter-cat2")
        assert "Enforce would stop: 1 " in relay.vty("show screening")
    event = json.loads((edge.directory / "e.json").read_text().splitlines()[0])
    assert (event["verdict"], event["enforce_verdict"], event["enforce_rule"]) == ("monitor", "drop", "diameter-cat2")


def test_a_summary_file_of_version_1_keeps_its_columns(net, tmp_path):
    old = (b"start,end,rule,outcome,operation,calling_gt,count,version\r\n"
           b'"2026-01-01T00:00:00.000Z","2026-01-01T00:15:00.000Z","","passed","purgeMS","33639980002",3,1\r\n')
    path = tmp_path / "s.csv"
    path.write_bytes(old)
    daemon = net.lab("mode monitor; export summary file s.csv; summary period 86400")
    send(net, misdirected(GUEST), misdirected(HOME))
    daemon.vty.configure("summary period 43200")
    daemon.logged("s.csv has no columns for what enforce would stop")
    assert path.read_bytes().startswith(old) and all(None not in r and r["version"] == "1" for r in rows(path))
    assert [r["count"] for r in rows(path) if r["rule"]] == ["2"]

    path.unlink()
    for period in (86400, 43200):
        send(net, BAD)
        daemon.vty.configure(f"summary period {period}")
    net.close()
    assert [r["enforce_rule"] for r in rows(path) if r["rule"]] == ["map-cat2a"] * 2


def test_the_end_of_a_list_entry_is_logged(net):
    daemon = net.lab()
    soon = datetime.fromtimestamp(time.time() + 3, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S")
    entries = [f"whitelist gt {lab.gt('FR', n)} operation anyTimeInterrogation expires {when} remark 100%s trial"
               for n, when in ((6, soon), (7, "2020-01-01"), (8, "2100-01-01"))]
    assert daemon.vty.configure(*entries).startswith(f"Warning: 'whitelist gt {lab.gt('FR', 7)}' ")
    daemon.logged(f"Expired: {entries[0]}")
    assert [net.passes(ati(n)) for n in (6, 7, 8)] == [False, False, True]
    assert daemon.vty("show screening lists").splitlines()[-3:] == [*(f"Expired: {e}" for e in entries[:2]), entries[2]]
    assert daemon.log.count("Expired: ") == 1
