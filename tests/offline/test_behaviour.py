# SPDX-License-Identifier: GPL-2.0-or-later
"""Rates, sweeps, the temporary blacklist and node profiles."""
import random

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, FR_VLR, GB_HLR, GB_VLR, GUEST, HOME, OTHER
from lib.lab import Dialogue, begin, gt, node, psi
from lib.tools import tshark


def ask(source=FR_HLR, target=GB_VLR, subject=GUEST, wait=0.001):
    return begin(source, target, (28, 3), psi(subject)).but(wait=wait)


def cancel():
    return begin(FR_HLR, GB_VLR, (2, 3), ss7.invoke(3, ss7.tlv(0xA3, ss7.imsi(GUEST))))


GERMAN = ask("DE hlr", subject=OTHER)
SECOND_HLR = ask(node("FR hlr", 11))


@pytest.mark.parametrize("limit, others", [
    ("rate total 3 per second", "rate rate rate"),
    ("rate each-operator 3 per second", "rate rate -"),
    ("rate each-gt 3 per second", "rate - -"),
    ("rate total 3 per second for operator FRAXX", "rate rate -"),
    ("rate total 3 per second for gt 33639980001", "rate - -"),
    ("rate total 3 per second for interconnect ipx", "rate rate rate"),
    ("rate total 3 per second for service camel", "rate rate rate"),
    ("rate total 3 per second operation provideSubscriberInfo", "- rate rate"),
    ("rate each-gt 3 per second operation 70 for prefix 336", "- - -"),
])
def test_a_rate_covers_whom_it_names(scan, limit, others):
    rules = scan.rules([ask()] * 4 + [cancel(), SECOND_HLR, GERMAN], limit)
    assert rules == ["", "", "", "rate", *(word.strip("-") for word in others.split())]


def test_a_rate_for_others_and_no_rate_stop_nothing(scan):
    assert not any(scan.rules([ask()] * 300, "rate total 1 per hour for group benelux"))


def test_the_bucket_fills_evenly_and_holds_one_period(scan):
    messages = [ask()] * 3 + [ask(wait=29), ask(wait=2), ask(), ask(wait=3600), ask(), ask()]
    assert [bool(r) for r in scan.rules(messages, "rate total 2 per minute")] == [0, 0, 1, 1, 0, 1, 0, 0, 1]


def test_each_invoke_costs_and_answers_and_stopped_messages_do_not(scan):
    ours = [Dialogue("GB vlr", "FR hlr", (14, 3)) for _ in range(4)]
    answers = [m for d in ours for m in (d.begin(lab.authentication(GUEST)), d.end(ss7.result()))]
    bundle = begin(FR_HLR, GB_VLR, (28, 3), psi(GUEST), psi(GUEST))
    rules = scan.rules([ask(subject=HOME)] * 5 + answers + [bundle, bundle, ask(), ask()], "rate total 3 per hour")
    assert rules == ["map-cat2a map-cat2b"] * 5 + [""] * 9 + ["rate", "", "rate"]


def sweep(numbers, source=lambda n: FR_HLR):
    return [ask(source(n), GB_VLR.but(f"4477009{n:05}")) for n in numbers]


@pytest.mark.parametrize("messages", [
    sweep(range(300)), sweep(range(300, 0, -1)), sweep(range(0, 30000, 100)),
    sweep(n for n in range(450) if n % 3), sweep(range(300), lambda n: node("FR hlr", 100 + n % 90)),
    sweep(n * 11 // 2 for n in range(160)),
], ids=["up", "down", "strides", "gaps", "changing its GT", "uneven steps"])
def test_a_sweep_of_gts(scan, messages):
    records = scan.records(messages)
    assert not any(r["rules"] for r in records[:127]) and all(r["rules"] == ["scan"] for r in records[130:])
    assert records[-1]["verdict"] == "monitor" and "called GTs in steps, from FRAXX" in records[-1]["reason"]
    assert [[[r["called"]["gt"]]] for r in records] == tshark(pcap.of_messages(messages), "sccp.called.digits")


def test_a_sweep_shows_among_ordinary_traffic_which_it_leaves_alone(scan):
    rng, messages = random.Random(1), []
    for probe in sweep(range(500, 700)):
        messages += [probe, *sweep(rng.randrange(40) for _ in range(3))]
    rules = scan.rules(messages)
    assert rules[-4] == "scan" and not any(r for i, r in enumerate(rules) if i % 4)


def served(targets, answer=lambda d: d.end(ss7.result())):
    dialogues = [Dialogue(FR_HLR, GB_VLR.but(gt("GB", n)), (28, 3)) for n in targets]
    return [m for d in dialogues for m in (d.begin(psi(GUEST)), answer(d))]


def test_a_busy_partner_is_no_sweep(scan):
    rng = random.Random(2)
    assert not any(scan.rules(sweep(list(range(60)) * 20) + sweep(rng.randrange(1000) for _ in range(2000))))
    assert not any(scan.rules(served(list(range(1, 400)) * 2)))
    reset = ss7.invoke(37, ss7.seq(ss7.number(FR_HLR.digits)))
    assert not any(scan.rules([begin(FR_HLR, GB_VLR.but(gt("GB", n)), (10, 2), reset) for n in range(150)]))
    assert not any(scan.rules([m.but(wait=200) for m in sweep(range(150))]))


def test_sweeps_in_disguise(scan):
    assert scan.rules(sweep(n ^ 1 for n in range(300)))[-2] == "scan"
    tests = [lab.Msg(ss7.unitdata(b"\x42\x01", b"\x42\x01", bytes([3, ssn, 10, 8, 0]))) for ssn in range(10, 60)]
    assert scan.rules(tests) == [""] * 23 + ["scan"] * 27 and not any(scan.rules(tests[:3] * 100))


def test_a_sweep_of_subsystems(scan):
    rules = scan.rules([ask(target=GB_VLR.but(ssn=n)) for n in range(10, 60)] + [ask()])
    assert ["scan" in r for r in rules] == [False] * 23 + [True] * 27 + [False]
    assert not any("scan" in r for r in scan.rules([ask(target=GB_VLR.but(ssn=n), wait=20) for n in range(10, 60)]))


def test_unanswered_dialogues(scan):
    silent = [ask() for _ in range(250)]
    records = scan.records(silent + [ask(wait=60), GERMAN, ask(wait=700)])
    assert [r["rules"] for r in records[-4:]] == [[], ["scan"], [], []] and "left unanswered" in records[-3]["reason"]
    assert not any(scan.rules(silent + served([2] * 100) + [ask(wait=60)]))


@pytest.mark.parametrize("answer, fires", [
    (lambda d: d.end(ss7.error(1)), True), (Dialogue.abort, True), (lambda d: d.end(ss7.error(27)), False),
    (lambda d: d.end(ss7.error(1) if d.opener_id % 4 < 2 else ss7.result()), False),
], ids=["errors", "aborts", "absent subscribers", "half"])
def test_runs_of_errors(scan, answer, fires):
    rules = scan.rules(served([2] * 300, answer))
    assert not any(rules[:200]) and rules[-2:] == ["scan" if fires else "", ""]


def test_floods_of_set_ups_and_audits(scan):
    init = pcap.ethernet(pcap.ip(pcap.sctp(b"\1\0\0\x14" + bytes(16), tag=0)))
    audits = [pcap.frame(lab.Msg(b"", m3ua=ss7.xua(2, 3, ss7.param(0x12, 2058)))) for _ in range(150)]
    for frames, what in (([init] * 150, "set-ups"), (audits, "audits")):
        found = scan.run(pcap.capture(frames), args=("--format", "json")).records
        assert 45 <= len(found) <= 50 and {r["rule"] for r in found} == {"scan"} and what in found[0]["reason"]
        assert scan.run(pcap.capture(frames, waits=[1] * 150), args=("--format", "json")).records == []
    assert tshark(pcap.capture([init, audits[0]]), "sctp.chunk_type", "m3ua.message_type") == [
        [["1"], []], [["0"], ["3"]]]


def test_one_sender_cannot_fill_the_table_for_others(scan):
    noise = [ask(node("DE hlr", 100 + n), subject=OTHER) for n in range(200)]
    assert scan.rules(noise + sweep(range(200)), "state limit senders 20")[-1] == "scan"


def test_automatic_blacklisting(scan):
    messages = [ask(subject=HOME), ask(), SECOND_HLR, ask(wait=58), ask(wait=4)]
    assert scan.rules(messages)[1:] == [""] * 4
    assert scan.rules(messages, "rule map-cat2a blacklist 60")[1:] == ["gt-blacklist", "", "gt-blacklist", ""]
    assert not any(scan.rules(messages, "rule map-cat2a blacklist 60; whitelist gt 33639980001")[1:])
    forged = ask(GB_HLR.but(link="ipx"))
    assert "gt-blacklist" not in scan.rules([forged, forged], "rule gt-own blacklist 60")[1]


def test_nobody_is_blacklisted_for_what_another_did(scan):
    real = ask("JP hlr", subject=lab.sub("JP"))
    forged = ask(node("JP hlr").but(link="ipx"), subject=HOME)
    assert scan.rules([forged, real], "rule map-cat2a blacklist 60")[1] == ""
    messages = [ask() for _ in range(250)] + [ask(wait=60), SECOND_HLR, ask(), SECOND_HLR]
    assert scan.rules(messages, "rule scan blacklist 60")[-2:] == ["gt-blacklist scan", "scan"]


def test_a_rate_does_not_cut_the_dialogues_that_we_open(scan):
    guests = [m for n in (1, 2, 3) for m in lab.registration(lab.sub("FR", n), "GB", home="FR")]
    assert not any(scan.rules([ask()] + guests, "rate each-operator 1 per hour"))


def test_provisioned_profiles(scan):
    as_vlr = begin(FR_HLR.but(ssn=7), GB_HLR, (14, 3), lab.authentication(HOME))
    sms = begin(FR_VLR.but(ssn=8), "GB smsc", (21, 3), lab.mo_sms(gt("GB", 101), HOME))
    messages = [ask(), as_vlr, sms, ask(FR_VLR.but(ssn=6))]
    assert scan.rules(messages) == [""] * 4
    both = "node prefix 33639980 kind vlr; node gt 33639980001 kind hlr"
    assert scan.rules(messages, both) == ["", "node-profile", "", "node-profile"]
    assert scan.rules(messages, "node range 33639980001 33639980002 kind hlr") == ["", *["node-profile"] * 2, ""]
    assert scan.rules(messages, both + "; node gt 33639980001 kind sgsn")[:2] == ["", ""]


def test_profiles_of_format_1_open(scan):
    messages = [ask(), begin(FR_HLR.but(ssn=7), GB_HLR, (14, 3), lab.authentication(HOME))]
    text = "osmo-sigscreen nodes 1\napproved 33639980001 hlr,scf 1767225600 provideSubscriberInfo\n"
    scan.file("nodes", text + "seen 33639980001 vlr 1767225600 -\nend\n")
    assert scan.rules(messages, f"state directory {scan.directory}") == ["", "node-profile"]
    scan.file("nodes", text + "seen 3363")
    done = scan.run(pcap.of_messages(messages), extra=f"state directory {scan.directory}")
    assert "nodes: line 3 is cut short" in done.stderr and done.records[1]["rules"] == ["node-profile"]


def test_the_sms_handshake_can_be_required(scan):
    d = Dialogue("EE smsc", "GB msc", (25, 3))
    text = lab.mt_sms(HOME, gt("EE", 5))
    messages = [d.begin(), d.back(), d.forth(text), begin("EE smsc", "GB msc", (25, 3), text),
                begin("FR smsc", "GB msc", (25, 3), lab.mt_sms(HOME, gt("FR", 5)))]
    assert scan.rules(messages) == [""] * 5
    assert scan.rules(messages, "rule sms-handshake action drop for operator ESTXX") == [
        "", "", "", "sms-handshake", ""]
