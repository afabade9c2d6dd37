# SPDX-License-Identifier: GPL-2.0-or-later
"""Contexts, subsystem 0, segments and forged addresses."""
import pytest

from lib import diameter as dia, lab, ss7
from lib.lab import Dialogue, begin, gt, node, send, sub
from lib.numbering import FORMS, context, opened
from lib.ss7 import imsi, integer, invoke, map_open, number, result, seq

MISMATCH = "context-mismatch"
INAP = bytes([4, 0, 1, 1, 1, 0, 0])
# TS 29.002, the contexts of version 1
VERSION_1 = {2, 3, 4, 7, 8, 9, 10, 11, 12, 13, 14, 17, 18, 19, 22, 28, 29, 30, 33, 34, 35, 37, 38, 43, 45, 46, 47, 48,
             49, 50, 51, 52, 54}
LATER = {5, 6, 15, 20, 23, 24, 25, 26, 44, 55, 56, 57, 58, *range(59, 78), *range(83, 90)}


def test_version_1_has_only_its_own_operations(scan):
    codes = sorted(VERSION_1 | LATER)
    records = scan.records([begin("FR vlr", "GB hlr", None, invoke(code)) for code in codes])
    assert {code for code, r in zip(codes, records) if MISMATCH in r["rules"]} == LATER


def test_also_later_in_the_dialogue_but_not_where_its_opening_was_missed(judge):
    d = Dialogue("GB vlr", "FR hlr", None)
    psi = d.back(lab.psi(sub("FR")))
    assert judge([d.begin(lab.update_location(sub("FR"), "GB")), psi]) == MISMATCH
    assert MISMATCH not in judge(psi, "tcap startup-grace 60")


@pytest.mark.parametrize("ssn", [0, 6, 7, 8, 9, 145, 147, 149, 12])
def test_an_unknown_context(judge, ssn):
    for components in ([], [invoke(71)]):
        message = begin("FR hlr", node("GB hlr").but(ssn=ssn), INAP, *components)
        assert judge(message, "whitelist operator FRAXX") == MISMATCH * (ssn != 12)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_begin_with_only_results_or_errors(judge, version):
    for components in ([result()], [ss7.error(1)], [result(7, seq()), ss7.error(1)], [result(tag=0xA7)]):
        assert judge(begin("FR vlr", "GB hlr", context(1, version), *components)) == "opcode-missing"
    assert judge(begin("FR ssf", "GB scp", lab.CAP2, result())) == "opcode-missing"
    assert judge(begin("FR vlr", "GB hlr", (1, 3))) == ""


def test_map_in_a_unidirectional_message(judge):
    for component in (invoke(3, imsi(sub("FR"))), result()):
        for ssn in (7, 0):
            assert MISMATCH in judge(send("FR hlr", node("GB vlr").but(ssn=ssn), ss7.unidirectional(component)))


def test_subsystem_0_counts_as_the_one_that_avoids_category_1(judge):
    unknown, home, guest = node("FR hlr").but(ssn=0), map_open(sub("GB")), map_open(sub("FR"))
    for handshake in (False, True):
        def sent(target, family, component, user):
            return judge(opened(Dialogue(unknown, target, (family, 2)), handshake, component, user=user))

        assert sent("GB hlr", 19, lab.ussd(), home) == sent("GB hlr", 18, lab.register_ss(), home) == ""
        assert sent("GB hlr", 19, lab.ussd(), guest) == "map-cat3a"
        assert sent("GB vlr", 19, lab.ussd(60), guest) == ""
        assert sent("GB vlr", 19, lab.ussd(60), home) == "map-cat2a map-cat2b"
    for wanted, rules in ((1, ""), (4, "map-send-parameters")):
        asking = invoke(9, seq(imsi(sub("GB"), 0x80), seq(integer(wanted, 10))))
        assert judge(begin("FR vlr", node("GB hlr").but(ssn=0), None, asking)) == rules


@pytest.mark.parametrize("version, handshake", FORMS)
def test_subsystem_0_is_no_way_round_the_router(judge, version, handshake):
    d = Dialogue("FR smsc", node("GB hlr").but(ssn=0), context(20, version))
    messages = opened(d, handshake, lab.routing_for_sm(gt("GB", 101), gt("FR", 5)))
    assert judge(messages) == "" and judge(messages, f"home;  sms-router gt {gt('GB', 9)}") == "sms-home-routing"


def test_our_query_to_subsystem_0_goes_to_an_hlr(judge):
    d = Dialogue("GB smsc", node("US hlr", 101).but(ssn=0), (20, 3), "US2 hlr")
    assert judge([d.begin(lab.routing_for_sm(gt("US", 101), gt("GB", 5))), d.end(result())]) == ""
    d = Dialogue("GB vlr", node("FR hlr").but(gt("FR", 1)[:3] + "12345678", ssn=0), (1, 3))
    assert judge([d.begin(lab.update_location(sub("FR"), "GB")), d.back(lab.insert_data())]) == ""


def test_cap_to_subsystem_0_opens_with_an_initial_dp(judge):
    def opening(cap, *components):
        d = Dialogue("FR ssf", node("GB scp").but(ssn=0), cap)
        return d, [d.begin(*components)]

    d, start = opening(lab.CAP2, lab.initial_dp(sub("GB"), "FR"))
    assert judge(start + [d.back(invoke(31)), d.forth(invoke(24, seq(integer(9, 0x80)), 2))]) == ""
    assert judge(opening(lab.CAP2)[1]) == MISMATCH
    report = invoke(80, seq(integer(1, 0x80)))
    assert MISMATCH in judge(opening(lab.CAP_GPRS, report)[1], "whitelist operator FRAXX")
    assert MISMATCH in judge(opening(lab.CAP2, invoke(22, number("12")))[1], "whitelist operator FRAXX")


@pytest.mark.parametrize("kind", ["xudt", "ludt"])
def test_all_segments_arrive_on_one_interconnect(judge, kind):
    first, last = lab.send_segments("FR hlr", "GB vlr", lab.begin_data((28, 3), lab.psi(sub("FR"))), 2, 1, kind)
    assert judge([first, last]) == judge([first.but(link="direct"), last.but(link="direct")]) == ""
    assert judge.each([first, last.but(link="direct")]) == ["sccp-segment"] * 2
    assert judge.each([first, last.but(link="direct"), last]) == ["", "sccp-segment", ""]


def psi(subject="JP", target="GB vlr"):
    return begin("JP hlr", target, (28, 3), lab.psi(sub(subject)))


FORGERIES = {"another interconnect": dict(link="ipx"), "home's point code": dict(opc=2057)}


@pytest.mark.parametrize("how", FORGERIES)
def test_a_forged_address_costs_its_owner_nothing(judge, how):
    forged = FORGERIES[how]
    for before, extra, rule in [([psi()] * 5, "rate each-operator 2 per hour", "rate"),
                                ([psi("GB")], "rule map-cat2a blacklist 60", "gt-blacklist")]:
        assert judge.each([m.but(**forged) for m in before] + [psi()], extra)[-1] == ""
        assert judge.each(before + [psi()], extra)[-1] == rule
    sweep = [psi(target=node("GB vlr").but(gt("GB", 0) + f"{n:03}")) for n in range(200)]
    assert judge.each([m.but(**forged) for m in sweep[:-1]] + sweep[-1:])[-1] == ""
    assert judge.each(sweep)[-1] == "scan"
    queries = [begin("JP smsc", "GB hlr", (20, 3), lab.routing_for_sm(gt("GB", n), gt("JP", 5))) for n in range(120)]
    assert judge.each([m.but(**forged) for m in queries] + queries[:1])[-1] == ""
    assert judge.each(queries + queries[:1])[-1] == "sms-harvest"


def test_nor_does_one_in_other_kinds_of_sccp(judge):
    calling, called = node("JP hlr").address, node("GB vlr").address
    request = lab.Msg(b"\1\0\0\1\2\2" + bytes([len(called) + 2, len(called)]) + called
                      + bytes([4, len(calling)]) + calling + b"\0")
    tests = [lab.Msg(ss7.unitdata(b"\x42\x01", node("JP hlr").but(ssn=1).address, bytes([3, ssn, 10, 8, 0])))
             for ssn in range(10, 60)]
    for link, is_real in (("ipx", False), ("direct", True)):
        assert judge.each([request.but(link=link), psi()], "rule sccp-connection blacklist 60") == [
            "sccp-connection", "gt-blacklist" * is_real]
        assert judge.each([m.but(link=link) for m in tests] + [psi(target=node("GB vlr").but(ssn=0))])[-1] == (
            "scan" * is_real)


def test_nor_does_a_forged_realm(judge):
    real = dia.air(sub("GB"), "JP")
    assert judge.each([real.but(link="ipx")] * 5 + [real] * 3, "rate each-operator 2 per hour")[5:] == ["", "", "rate"]


def test_origin_host_outside_its_realm(judge):
    def sent_by(host):
        return dia.air(sub("GB"), "FR").having(dia.avp(dia.ORIGIN_HOST, host), dia.avp(dia.SESSION_ID, host + ";1"))

    hosts = ["mme1", "mme.core.internal", dia.host("DE"), dia.host("GB", "a.b").upper(), dia.realm("DE"),
             dia.host("FR", "a.b"), dia.host("DE") + "."]
    found = [(r["verdict"], r.get("rule")) for r in judge.records([sent_by(host) for host in hosts])]
    forged = ("drop", "diameter-realm")
    assert found == [("monitor", "diameter-origin-host")] * 2 + [forged] * 3 + [("pass", None), forged]


def test_a_nodes_profile_does_not_go_by_subsystem_0(judge):
    for kind, rules in (("vlr", ""), ("hlr", "node-profile")):
        message = begin(node("FR vlr").but(ssn=0), "GB hlr", (18, 2), lab.register_ss(), user=map_open(sub("GB")))
        assert judge(message, f"node gt {gt('FR', 2)} kind {kind}") == rules
