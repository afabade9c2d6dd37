# SPDX-License-Identifier: GPL-2.0-or-later
"""JSON, IPFIX and statsd from the real daemon, to files and collectors on loopback."""
import functools
import hmac
import io
import json
import os
import re
import socket
import struct
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import ipfix.ie
import ipfix.reader

import pytest

from lib import lab, pcap, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, HOME, PSI
from lib.live import PATIENCE, arrivals, wait_until
from lib.tools import LAB, ROOT, run, tshark

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
EXAMPLES = ROOT / "doc/examples"
QUEUE = 4096
EMULATED = " / 9p " in Path("/proc/mounts").read_text()  # under qemu, tshark is too slow to start
PUBLISHED = [(int(r.findtext("{*}enterpriseId")), int(r.findtext("{*}elementId")), r.findtext("{*}name"),
              r.findtext("{*}dataType"), r.findtext("{*}description/{*}paragraph"))
             for r in ElementTree.parse(EXAMPLES / "ipfix-elements.xml").iterfind(".//{*}record")]
TYPES = {"unsigned8": (1, 1), "signed32": (7, 4), "string": (13, 65535)}  # RFC 5610's code, and the length


def send(net, *messages):
    return arrivals(net.links["ipx"], net.links["core"], [m.protocol_data for m in messages])


def counts(daemon, export):
    text = re.search(rf"^{export}: .*\n(.*)", daemon.vty("show screening exports"), re.M)[1]
    return dict(zip(("written", "waiting", "full", "failed", "rate"), map(int, re.findall(r"\d+", text))))


def settled(daemon, export):
    wait_until(lambda: not counts(daemon, export)["waiting"], "the queue to empty")
    return counts(daemon, export)


def events(path):
    text = path.read_text()
    assert text.endswith("\n") or not text
    return [json.loads(line) for line in text.splitlines()]


def messages_of(stream):
    while len(stream) >= 4 and len(stream) >= (size := int.from_bytes(stream[2:4], "big")):
        yield stream[:size]
        stream = stream[size:]


@functools.cache
def define_elements():
    ipfix.ie.use_iana_default()
    for spec in ("mobileIMSI(455)<string>[65535]", "mobileMSISDN(456)<string>[65535]",
                 "forwardingStatus(89)<unsigned8>[1]"):
        ipfix.ie.for_spec(spec)
    for enterprise, number, name, kind, _ in PUBLISHED:
        ipfix.ie.for_spec(f"{name}({enterprise}/{number})<{kind}>[{TYPES[kind][1]}]")


def decode(stream):
    """The type records and the events, by python3-ipfix with the published definitions."""
    define_elements()
    records = list(ipfix.reader.from_stream(io.BytesIO(b"".join(messages_of(stream)))).namedict_iterator())
    return [r for r in records if "informationElementId" in r], [r for r in records if "sigVerdict" in r]


def collect(sock, enough):
    stream = b""
    sock.settimeout(PATIENCE)
    while not enough(*decode(stream)):
        more = sock.recv(65536)
        assert more and (sock.type == socket.SOCK_STREAM or len(more) <= 1400)
        stream += more
    return stream


def listener(kind):
    sock = socket.socket(socket.AF_INET, kind)
    sock.settimeout(PATIENCE)
    sock.bind(("127.0.0.1", 0))
    return sock


def assert_same(record, event):
    tcap, operations = event.get("tcap", {}), event.get("operations", [])
    expected = {
        "sigRules": " ".join(event["rules"]), "interfaceName": event["asp"], "sigCic": event.get("cic", -1),
        "mobileIMSI": event.get("imsi", ""), "mobileMSISDN": event.get("msisdn", ""),
        "forwardingStatus": 64 if event["verdict"] in ("pass", "monitor") else 129,
        "sigComponents": " ".join(f"{o['component']}:{o.get('opcode', o.get('error', ''))}".rstrip(":")
                                  for o in operations)}
    for key in ("direction interconnect verdict rule reason returned opc dpc message "
                "enforce_verdict enforce_rule").split():
        expected[f"sig{key.title().replace('_', '')}"] = event.get(key, "")
    for key in "type otid dtid context".split():
        expected[f"sigTcap{key.title()}"] = tcap.get(key, "")
    for party in ("calling", "called"):
        for key in "gt ssn operator realm host".split():
            expected[f"sig{party.title()}{key.title()}"] = event.get(party, {}).get(key, 0 if key == "ssn" else "")
    assert {key: record[key] for key in expected} == expected
    assert str(record["sourceIPv4Address"]) == event["remote_ip"]
    assert record["observationTimeMilliseconds"].isoformat(timespec="milliseconds")[:23] == event["time"][:23]
    assert [record[f"sig{k}"] for k in ("Protocol", "Component", "Operation", "Code", "CodeKind")] in [
        [o.get("protocol", ""), o.get("component", ""), o.get("name", ""), o.get("opcode", o.get("error", 0)),
         ("opcode" in o) + 2 * ("error" in o)] for o in operations or [{}]]


def assert_tshark_reads(stream, written):
    frames = [pcap.ethernet(pcap.ip(struct.pack(">HHHH", 4739, 4739, len(m) + 8, 0) + m, protocol=17))
              for m in messages_of(stream)]
    rows = tshark(pcap.capture(frames), "cflow.od_id", "_ws.expert.message", "cflow.if_name",
                  "cflow.enterprise_private_entry")
    assert {(tuple(r[0]), tuple(r[1])) for r in rows} == {(("7",), ())}
    assert [name for r in rows for name in r[2]] == [e["asp"] for e in written]
    values = iter(value for r in rows for value in r[3])
    assert all(e[key].encode().hex() in values for e in written for key in ("direction", "verdict", "rule", "reason")
               if key in e)


def test_ipfix_and_json_say_the_same(net, tmp_path):
    with listener(socket.SOCK_DGRAM) as udp:
        port = udp.getsockname()[1]
        daemon = net.lab(f"export json file e.json; export ipfix 127.0.0.1 {port}; export events all;"
                         " export ipfix-domain 7; rule map-cat2a action reject; rule map-cat2b action reject")
        some = [c.msg for c in CASES if c.msg.link == "ipx" and c.msg.si == 3 and len(c.msg.user_part) < 300][::8]
        dialogue = lab.Dialogue("GB vlr", "FR hlr", (1, 3))
        send(net, GOOD, BAD, dialogue.end(ss7.error(1)), lab.Msg(bytes([9, 0, 0x10, 0]), si=5), *some)
        daemon.vty.configure("mode monitor")
        send(net, BAD)
        n = settled(daemon, "json")["written"]
        written = events(tmp_path / "e.json")
        assert len(written) == n >= len(some) + 5 and (tmp_path / "e.json").stat().st_mode & 0o777 == 0o600
        assert [(e["verdict"], "returned" in e) for e in written[:2]] == [("pass", False), ("reject", True)]
        assert [(e["enforce_verdict"], e["enforce_rule"]) for e in written if "enforce_rule" in e] == [
            ("reject", "map-cat2a")]
        stream = collect(udp, lambda types, records: len(records) >= n)
        types, records = decode(stream)
        for record, event in zip(records, written, strict=True):
            assert_same(record, event)
        assert [(t["privateEnterpriseNumber"], t["informationElementId"], t["informationElementName"],
                 t["informationElementDataType"], t["informationElementDescription"])
                for t in types[:len(PUBLISHED)]] == [(*p[:3], TYPES[p[3]][0], p[4]) for p in PUBLISHED]
        assert {k for k in records[0] if k.startswith("sig")} == {p[2] for p in PUBLISHED}
        manual = (ROOT / "doc/exports.md").read_text()
        assert all("| {} | `{}` | {} | {} |".format(*p[1:]) in manual for p in PUBLISHED)

        if not EMULATED:
            assert_tshark_reads(stream, written)

        # A very long event is cut to fit, and templates come again.
        ends = [lab.node("nobody hlr", i) for i in (1, 2)]
        lines = [line for end in ends for line in (f"operator {end.digits:X<100}", f"gt {end.digits}", "exit")]
        lines += [line for i in range(12) for line in (f"custom-rule {i:r>39}", "match interconnect ipx", "exit")]
        assert daemon.vty.configure("export ipfix-template-interval 1", *lines) == ""
        errors = [ss7.error(-10**9, invoke_id=i) for i in range(32)]
        send(net, lab.send(*ends, ss7.end(1, b"", *errors), kind="ludt").but(to_link="core"))
        _, records = decode(collect(udp, lambda types, records: records and len(types) >= 3 * len(PUBLISHED)))
        settled(daemon, "json")
        event = events(tmp_path / "e.json")[n]
        whole = " ".join(f"{o['component']}:{o['error']}" for o in event["operations"])
        assert records[0]["sigCallingOperator"] == event["calling"]["operator"]
        assert whole.startswith(records[0]["sigComponents"]) and 400 < len(records[0]["sigComponents"]) < len(whole)


@pytest.mark.sanitized
def test_a_tcp_collector_comes_and_goes(net):
    with listener(socket.SOCK_STREAM) as tcp:
        daemon = net.lab(f"export ipfix localhost {tcp.getsockname()[1]}; export ipfix-transport tcp")
        send(net, BAD, BAD)
        daemon.logged("Alarm export-ipfix raised: localhost port .*: cannot connect")
        tcp.listen()
        with tcp.accept()[0] as first:
            collect(first, lambda types, records: len(records) == 2)
            daemon.logged("Alarm export-ipfix cleared")
        with tcp.accept()[0] as second:
            send(net, BAD)
            stream = collect(second, lambda types, records: records)
            assert stream[8:12] == bytes(4) and len(decode(stream)[0]) == len(PUBLISHED)
            assert settled(daemon, "ipfix") == dict(written=3, waiting=0, full=0, failed=0, rate=0)


def test_rotation_a_full_disk_and_the_rate(net, tmp_path):
    path, small = tmp_path / "e.json", tmp_path / "small"
    path.write_text('{"cut')
    daemon = net.lab("export json file e.json")

    def export(n):
        send(net, *[BAD] * n)
        return settled(daemon, "json")

    export(1)
    path.rename(tmp_path / "old")
    export(2)
    assert json.loads((tmp_path / "old").read_text().split("\n")[1])["imsi"] == HOME and len(events(path)) == 2
    os.truncate(path, 0)
    export(3)
    assert len(events(path)) == 3

    small.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16k", "tmpfs", small], check=True)
    try:
        (small / "filler").write_bytes(bytes(8192))
        daemon.vty.configure("export json file small/e.json")
        after = export(40)
        kept = len(events(small / "e.json"))
        assert 0 < kept < 40 and (after["written"], after["failed"]) == (6 + kept, 40 - kept)
        daemon.logged("Alarm export-json raised: .*No space left")
        (small / "filler").unlink()
        export(1)
        assert len(events(small / "e.json")) == kept + 1
        daemon.logged("Alarm export-json cleared")
        assert daemon.log.count("Alarm export-json raised") == 1
    finally:
        subprocess.run(["umount", "-l", small], check=True)

    daemon.vty.configure("export json file rate.json", "export rate 1")
    send(net, *[BAD] * 100, lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()))
    held_back = settled(daemon, "json")["rate"]
    written = events(tmp_path / "rate.json")
    assert held_back > 0 and len(written) + held_back == 101 and written[-1]["rule"] == "map-cat1"


def test_a_stalled_reader_delays_nothing_and_losses_add_up(net, tmp_path):
    os.mkfifo(tmp_path / "fifo")
    daemon = net.lab("export json file fifo; export rate 1000000; log-rate 1")
    daemon.logged("Alarm export-json raised: .*nothing reads it")
    reader = os.open(tmp_path / "fifo", os.O_RDONLY | os.O_NONBLOCK)
    try:
        total = QUEUE + 500
        assert len(send(net, *[BAD] * total)) == 0 and net.passes(GOOD)
        wait_until(lambda: "stalled" in daemon.vty("show screening exports"), "the stall")
        stalled = counts(daemon, "json")
        assert sum(stalled.values()) == total and stalled["full"] and stalled["written"]

        daemon.vty.configure("export json file e.json")
        assert not net.passes(BAD) and net.passes(GOOD)
        wait_until(lambda: sum(counts(daemon, "json").values()) == total + 1, "the old sink's losses")
        assert settled(daemon, "json")["failed"] == stalled["waiting"] and len(events(tmp_path / "e.json")) == 1
        (tmp_path / "read").write_bytes(os.read(reader, 1 << 20))
        assert len(events(tmp_path / "read")) == stalled["written"]

        daemon.vty.configure("export json file fifo")
        send(net, *[BAD] * 300)
        net.close()
        written, lost = re.search(r"Export json: (\d+) written and (\d+) lost", daemon.log).groups()
        assert int(written) + int(lost) == total + 301
    finally:
        os.close(reader)


def test_no_output_has_a_subscriber_a_key_or_a_text(net, tmp_path):
    key, secret, text, msisdn = "a key of more than 16 octets", b"ciphering-key-16", b"meet at noon", lab.gt("GB", 101)
    (tmp_path / "key").write_text(key)
    sms = lab.begin("FR smsc", "GB msc", (25, 3), lab.mt_sms(HOME, lab.gt("DE", 5), size=len(text)))
    vectors = ss7.result(56, ss7.tlv(0xA3, ss7.tlv(0xA1, ss7.seq(*[ss7.tlv(4, secret)] * 5))))
    messages = [BAD, lab.begin("FR scf", lab.Node(msisdn, 6, "core"), (29, 3), lab.ati(msisdn)),
                sms.but(user_part=sms.user_part.replace(bytes(len(text)), text)),
                lab.Dialogue("GB vlr", "FR hlr", (14, 3)).end(vectors)]
    assert text in messages[2].user_part
    with listener(socket.SOCK_DGRAM) as udp:
        daemon = net.lab()
        send(net, BAD)
        assert HOME in daemon.vty("show screening findings")
        daemon.vty.configure("privacy pseudonyms key-file key", "export json file e.json", "export summary file s.csv",
                             f"export ipfix 127.0.0.1 {udp.getsockname()[1]}")
        send(net, *messages)
        outputs = [collect(udp, lambda types, records: len(records) == len(messages))]
    outputs.append(daemon.vty(*(f"show screening {what}" for what in ("findings", "senders", "period", "alarms")),
                              "show screening period previous").encode())
    assert "Pseudonyms are on" in daemon.vty("screening save stopped s.pcap")
    net.close()
    outputs += [daemon.log.rpartition("Screening policy in force")[2].encode(),
                (tmp_path / "e.json").read_bytes()]
    for output in outputs:
        for number in (HOME, msisdn):
            assert b"anon-" + hmac.new(key.encode(), number.encode(), "sha256").hexdigest()[:16].encode() in output
    for output in outputs + [(tmp_path / "s.csv").read_bytes()]:
        for hidden in (HOME.encode(), msisdn.encode(), key.encode(), secret, text):
            assert hidden not in output and hidden.hex().encode() not in output.lower()
    assert not (tmp_path / "s.pcap").exists()


def test_checking_opens_nothing(tmp_path):
    (tmp_path / "c.cfg").write_text(LAB + " export json file e.json\n export summary file s.csv\n")
    assert run("osmo-sigscreen", "--check", "-c", "c.cfg", cwd=tmp_path).returncode == 0
    assert os.listdir(tmp_path) == ["c.cfg"]


def test_the_prometheus_example_maps_every_counter(net):
    mappings = re.findall(r"match: '(.*)'\n.*\n +name: '(.*)'\n(?: +labels:\n((?: {6}.*\n)+))?",
                          (EXAMPLES / "prometheus/statsd-mapping.yml").read_text())
    metrics = {}

    def take(line):
        name, value, kind = re.fullmatch(r"(.*):(\d+)\|(c|g)", line).groups()
        if not name.startswith("screening."):
            return
        mapped = [(match, rest) for pattern, *rest in mappings if (match := re.search(pattern, name))]
        assert mapped, name
        match, (metric, labels) = mapped[0]
        metric += "{" + ",".join(f"{k}={v}" for k, v in re.findall(r"(\w+): '(.*)'", labels)) + "}"
        metric = re.sub(r"\$(\d)|\$\{(\d)\}", lambda group: match[int(group[1] or group[2])], metric)
        assert ("_total{" in metric) == (kind == "c")
        metrics[metric] = int(value) + (metrics.get(metric, 0) if kind == "c" else 0)

    with listener(socket.SOCK_DGRAM) as udp:
        reporter = (EXAMPLES / "prometheus/statsd.conf").read_text().replace("9125", str(udp.getsockname()[1]))
        daemon = net.lab("alarm own-gt threshold 1; custom-rule my_rule;  match calling operator FRAXX",
                         reporter.replace("interval 5", "interval 1") + LAB)
        send(net, BAD, BAD, lab.send(lab.node("GB hlr").but(link="ipx"), GB_VLR, PSI))
        daemon.vty.configure("mode monitor")
        send(net, lab.begin("DE scf", "GB hlr", (29, 3), lab.ati()))
        expected = {"sigscreen_rule_action_total{rule=map-cat2a,action=drop}": 2, "sigscreen_alarms_active{}": 1,
                    "sigscreen_rule_matched_total{rule=my_rule}": 2, "sigscreen_verdict_total{kind=drop}": 3,
                    "sigscreen_interconnect_total{interconnect=ipx,verdict=drop}": 3,
                    "sigscreen_alarms_raised_total{kind=own_gt}": 1, "sigscreen_would_total{kind=drop}": 1,
                    "sigscreen_rule_would_total{rule=map-cat1,action=drop}": 1,
                    "sigscreen_interconnect_would_total{interconnect=ipx,verdict=drop}": 1}
        alerted = set(re.findall(r"sigscreen_\w+", (EXAMPLES / "prometheus/alerts.yml").read_text()))
        deadline = time.monotonic() + PATIENCE
        while not (expected.items() <= metrics.items() and alerted <= {name.partition("{")[0] for name in metrics}):
            assert time.monotonic() < deadline, metrics
            for line in udp.recv(65536).decode().splitlines():
                take(line)
