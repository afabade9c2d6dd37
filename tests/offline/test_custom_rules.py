# SPDX-License-Identifier: GPL-2.0-or-later
"""Operators' own rules."""
import pytest

from lib import diameter, lab, pcap, ss7
from lib.cases import FR_HLR, GB_HLR, GB_VLR, GUEST, HOME, OTHER, PSI
from lib.lab import begin, gt, psi, sub
from lib.tools import ACCEPTANCE, LAB, ROOT

ASK = lab.send(FR_HLR, GB_VLR, PSI)
# It differs from ASK in every field.
QUERY = begin(lab.node("JP smsc").but(tt=3), GB_HLR.but(tt=4), (20, 3), lab.routing_for_sm(gt("GB", 101), gt("JP", 5)))


def rule(*conditions, action="drop"):
    return f"custom-rule mine;  action {action}" + "".join(f";  {c}" for c in conditions)


@pytest.mark.parametrize("condition, hits", [
    ("interconnect ipx", 0), ("opc 3.3.0/11", 1), ("calling gt 33639980001", 0), ("calling prefix 819", 1),
    ("calling operator JPNXX", 1), ("called gt 447700900001", 1), ("calling ssn 6", 0), ("called ssn 6", 1),
    ("calling translation-type 3", 1), ("called translation-type 0", 0), ("context 0.4.0.0.1.0.28.3", 0),
    ("context 0.4.0.0.1.0.20", 1), ("operation SENDROUTINGINFOFORSM", 1), ("operation 70", 0), ("imsi prefix 20899", 0),
    ("imsi operator FRAXX", 0), ("msisdn prefix 4477", 1), ("argument-path 30/a2/80", 0),
    ("argument-path */81 value ff", 1), ("argument-path 30/80 value 01/0f", 1), ("tcap-path 62/6c/a1/02 value 46", 0),
    ("bytes user-part 7 07", 0), (f"bytes sccp-data 4 {PSI[4:8].hex()}", 0),
])
def test_each_field(scan, condition, hits):
    assert scan.rules([ASK, QUERY], rule(f"match {condition}")) == ["mine" * (i == hits) for i in (0, 1)]
    spared = scan.rules([ASK, QUERY], rule("match dpc 1.1.2", f"except {condition}"))
    assert spared == ["mine" * (i != hits) for i in (0, 1)]


def test_one_line_of_each_field_must_hold_but_every_pattern(scan):
    for conditions, expected in [
        (["operation 70", "operation 45"], ["mine", "mine"]),
        (["operation 70", "calling operator JPNXX"], ["", ""]),
        (["imsi prefix 208", "msisdn prefix 44"], ["mine", "mine"]),
        (["argument-path 30/80", "argument-path 30/a2/*"], ["mine", ""]),
        (["context 0.4.0.0.1.0.2"], ["", ""]), (["bytes user-part 4000 00"], ["", ""]),
    ]:
        assert scan.rules([ASK, QUERY], rule(*(f"match {c}" for c in conditions))) == expected, conditions


def test_directions(scan):
    messages = [ASK, begin(GB_HLR, "FR vlr", (28, 3), psi(HOME)), begin(GB_HLR, GB_VLR, (28, 3), psi(HOME))]
    assert scan.rules(messages, rule("match operation 70")) == ["mine", "", ""]
    assert scan.rules(messages, rule("match direction outbound", "match direction internal")) == ["", "mine", "mine"]


def test_no_disguise_helps(scan):
    """Other length forms, segments, and a harmless invoke in front."""
    data = lab.begin_data((28, 3), psi(sub("FR", 2)), psi(GUEST))
    messages = [lab.send(FR_HLR, GB_VLR, ss7.relength(data, form)) for form in ("long", "indefinite")]
    messages += lab.send_segments(FR_HLR, GB_VLR, data, 3)
    records = scan.records(messages, rule(f"match argument-path 30/80 value {ss7.bcd(GUEST).hex()}"))
    assert {(r["rule"], r["imsi"]) for r in records} == {("mine", GUEST)}


def test_a_number_in_any_form(scan):
    forms = [("447700900101", 0x91), ("7700900101", 0xA1), ("07700900101", 0x81), ("00447700900101", 0x81),
             ("447700900101", 0x81), ("7700900102", 0xA1)]
    messages = [begin("FR smsc", GB_HLR, (20, 3), ss7.invoke(45, ss7.seq(
        ss7.number(digits, 0x80, kind), b"\x81\x01\xff", ss7.number(gt("FR", 5), 0x82)))) for digits, kind in forms]
    assert scan.rules(messages, rule("match msisdn prefix 447700900101")) == ["mine"] * 5 + [""]


def test_a_broad_rule_leaves_the_link_up(scan):
    sltm, sst = lab.Msg(b"\x11\x10\x55", si=1), lab.Msg(ss7.unitdata(b"\x42\x01", b"\x42\x01", b"\3\6\x0a\x08\0"))
    assert scan.rules([sltm, sst, ASK], rule("match opc 2.2.2")) == ["", "", "mine"]


def test_diameter(scan):
    vip = sub("GB", 7)
    config = (ROOT / "doc/examples/high-risk.cfg").read_text()
    messages = [diameter.ulr(vip, "FR"), diameter.ulr(vip, "DE"), diameter.ulr(HOME, "DE")]
    done = scan.run(diameter.capture(messages), config=LAB + config)
    assert [r.get("rule") for r in done.records] == ["high-risk-watch", "high-risk-roaming", None]
    for extra, hits in [(rule(f"match avp 1 value {HOME.encode().hex()}"), [0, 0, 1]),
                        (rule("match avp 1407 vendor 10415", "except calling operator DEUXX"), [1, 0, 0]),
                        (rule("match avp 1407"), [0, 0, 0]), ("rate each-operator 1 per hour operation ULR", [0, 0, 1]),
                        ("rate total 1 per hour operation AIR", [0, 0, 0])]:
        assert [len(r["rules"]) for r in scan.run(diameter.capture(messages), extra=extra).records] == hits, extra


def test_actions_and_expiry(scan):
    for action in ("pass", "monitor", "reject", "drop"):
        record, = scan.records([ASK], rule("match operation 70", action=action))
        assert record["verdict"] == action and ("returned" in record) == (action == "reject")
    assert scan.records([ASK], "mode monitor; " + rule("match operation 70"))[0]["verdict"] == "monitor"
    assert scan.rules([ASK, ASK.but(wait=60)], rule("match operation 70", "expires 2026-01-01T00:01")) == ["mine", ""]
    assert scan.rules([ASK, ASK], rule("match operation 70", "blacklist 9")) == ["mine", "gt-blacklist mine"]


def test_the_high_risk_example(scan):
    config = (ROOT / "doc/examples/high-risk.cfg").read_text()
    vip = sub("GB", 7)

    def forward(subject):
        return begin("FR vlr", GB_HLR, (18, 2), lab.register_ss(), user=ss7.map_open(subject))

    messages = [*lab.registration(vip, "FR"), forward(vip), forward(HOME), lab.registration(vip, "DE")[0],
                lab.registration(HOME, "DE")[0], begin("DE hlr", GB_VLR, (28, 3), psi(OTHER))]
    done = scan.run(pcap.of_messages(messages), config=LAB + config)
    assert [r.get("rule") for r in done.records] == [
        "high-risk-watch", None, None, None, "high-risk-services", None, "high-risk-roaming", None, None]


@pytest.mark.parametrize("extra, cause", [
    ("custom-rule x;  action drop", "has no 'match' line"), ("custom-rule velocity", "a built-in rule has that name"),
    ("custom-rule <b>", "letters, digits"), (rule("match calling operator NOPE"), "unknown operator"),
    (rule("match argument-path 30//80"), "not BER tags"), (rule("match argument-path 9f"), "not BER tags"),
    (rule("match bytes sccp-data 0 abc"), "hexadecimal"), (rule("match bytes sccp-data 0 ab/ffff"), "mask"),
    (rule("expires 2030-02-30"), "not a time"), (rule("match context 0..4"), "object identifier"),
    ("; ".join(f"custom-rule r{i}" for i in range(65)), "at most 64"), ("node range 5 10 kind hlr", "same length"),
], ids=lambda value: value[-30:])
def test_errors(scan, extra, cause):
    done = scan.run(ACCEPTANCE / "stateless.pcap", extra=extra)
    assert done.returncode == 2 and cause in done.stderr
