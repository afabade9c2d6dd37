# SPDX-License-Identifier: GPL-2.0-or-later
"""Who may answer a dialogue or request that home opened."""
import itertools

import pytest

from lib import diameter as dia, lab, ss7
from lib.diameter import avp, tgpp
from lib.lab import Dialogue, gt, node, send_segments, sub
from lib.numbering import FORMS, context, opened
from lib.ss7 import invoke, map_open, result, seq

ORPHAN = "tcap-orphan"


def e214(network, n=1):
    return node(f"{network} hlr").but(lab.PREFIXES[network][:7] + f"{n:08}", plan=7)


def mobile(network):
    """A number of that country which is in no operator's ranges."""
    return lab.PREFIXES[network][:3] + "12345678"


def query(dialled, version=3, handshake=False, answerer=None, msisdn=None):
    d = Dialogue("GB smsc", node("FR hlr").but(dialled), context(20, version), answerer)
    return d, opened(d, handshake, lab.routing_for_sm(msisdn or dialled, gt("GB", 5)))


@pytest.mark.parametrize("version, handshake", FORMS)
def test_an_hlr_answers_from_its_e214_address(judge, version, handshake):
    d = Dialogue("GB vlr", e214("FR"), context(1, version))
    start = opened(d, handshake, lab.update_location(sub("FR"), "GB"))
    assert judge(start + [d.back(lab.insert_data(sub("FR"))), d.forth(result()), d.end(result())]) == ""
    assert "sccp-address" in judge(start + [d.end(result(), source=e214("FR", 2))])
    assert judge(start + [d.back(lab.insert_data(sub("GB")))]) == "map-cat2a map-cat2b"
    assert judge(start + [d.back(lab.insert_data(sub("DE")))]) == "map-cat2b"
    assert "map-cat1" in judge(start + [d.back(lab.ati())])


@pytest.mark.parametrize("version, handshake", FORMS)
def test_an_hlr_answers_from_the_number_asked_about(judge, version, handshake):
    for number in (mobile("FR"), gt("BR", 101), gt("nobody", 101)):
        d, start = query(number, version, handshake)
        assert judge(start + [d.end(result(), *[invoke(63, seq(), 2)][:version - 1])]) == ""
        assert "gt-not-partner" in judge(start + [d.end(result(), source=d.dialled.but(number[:-1] + "9"))])
    d, start = query(gt("GB", 101), version, handshake)
    assert judge(start + [d.end(result())]) == ""
    assert "gt-own" in judge(start + [d.end(result(), source=d.dialled.but(gt("GB", 102)))])


def test_the_exemption_ends_with_the_dialogue(judge):
    d, start = query(mobile("FR"))
    assert judge(start + [d.abort()]) == ""
    assert judge(start + [d.end(result()), d.end(result())]) == "gt-not-partner " + ORPHAN
    assert "gt-not-partner" in judge(start + [lab.begin(d.dialled, "GB vlr", (28, 3), lab.psi(sub("FR")))])


def test_the_dialled_address_needs_no_service_but_may_be_blacklisted(judge):
    d = Dialogue("GB ssf", "AU scp", lab.CAP2)
    call = [d.begin(lab.initial_dp(sub("AU"), "GB")), d.back(invoke(31))]
    assert judge(call) == ""
    assert judge(call, "blacklist operator AUSXX") == "gt-blacklist"
    assert judge([call[0], d.end(invoke(31), source=node("AU scp", 9))]) == "gt-service"


def test_only_an_address_dialled_as_hlr_is_the_subjects_network(judge):
    d = Dialogue("GB vlr", node("FR hlr").but(mobile("FR")), (19, 2))
    assert judge([d.begin(lab.ussd(), user=map_open(sub("FR"), gt("GB", 2))), d.back(lab.ussd(60))]) == ""
    d = Dialogue("GB smsc", "BR msc", None)
    start = [d.begin(lab.mt_sms(sub("FR"), gt("GB", 5), code=46))]
    assert judge(start + [d.end(result())]) == ""
    assert judge(start + [d.end(lab.insert_data(sub("FR")), source=node("BR msc").but(ssn=6))]) == "map-cat2b"


def test_the_dialled_hlr_may_name_its_own_gsmscf(judge):
    for network, rules in (("FR", ""), ("DE", "map-gsmscf")):
        d = Dialogue("GB vlr", e214("FR"), (1, 3))
        data = lab.insert_data(None, ss7.tlv(0xAD, lab.o_csi(gt(network, 6))))
        assert judge([d.begin(lab.update_location(sub("FR"), "GB")), d.back(data)]) == rules


@pytest.mark.parametrize("handshake", [False, True])
def test_the_subjects_network_may_answer_first(judge, handshake):
    for answerer, rules in (("FR hlr", ""), ("DE hlr", ORPHAN)):
        d = Dialogue("GB vlr", node("FR hlr").but(mobile("FR")), (19, 2), answerer)
        first = d.begin(*[lab.ussd()] * (not handshake), user=map_open(sub("FR"), gt("GB", 2)))
        assert judge([first, d.back()]) == rules


@pytest.mark.parametrize("version, handshake", FORMS)
def test_any_partner_in_the_dialled_country_may_answer_a_query(judge, version, handshake):
    for dialled in (gt("US", 101), "1d123" + gt("US", 101)[1:], "1202b5550101"):
        d, start = query(dialled, version, handshake, "US2 hlr", gt("US", 101))
        assert judge(start + [d.end(result())]) == ""
    for answerer, rules in (("DE hlr", ORPHAN), (node("FR hlr").but(mobile("FR")), "gt-not-partner " + ORPHAN)):
        d, start = query(gt("FR", 101)[:2] + "d" + gt("FR", 101)[2:], version, handshake, answerer, gt("FR", 101))
        assert judge.each(start + [d.end(result())])[1] == rules


def test_any_partner_may_answer_a_query_that_was_addressed_by_its_own_number(judge):
    d, start = query(gt("FR", 101), answerer="DE hlr")
    assert judge(start + [d.end(result())]) == ""


def test_but_not_a_dialogue_with_a_subject_or_to_another_subsystem(judge):
    d = Dialogue("GB vlr", "US hlr", (14, 3), "US2 hlr")
    assert judge([d.begin(lab.authentication(sub("US"))), d.end(result())]) == ORPHAN
    d = Dialogue("GB smsc", "US msc", (25, 3), "US2 msc")
    assert judge([d.begin(), d.back()]) == ORPHAN


def test_answering_a_handshake_does_not_make_a_neighbour_the_subjects_network(judge):
    d = Dialogue("GB vlr", e214("US"), (1, 3), "US2 hlr")
    assert judge(opened(d, True, lab.update_location(sub("US"), "GB")) + [d.back(lab.insert_data())]) == "map-cat2b"


def long_sms(kind, reference=1, target="FR msc", returned=False):
    data = ss7.begin(0x77, ss7.request(ss7.map_context(25, 3)), lab.mt_sms(sub("FR"), gt("GB", 5), size=140))
    if returned:
        return send_segments(target, "GB smsc", data, 3, reference, kind + "s")
    return send_segments("GB smsc", target, data, 3, reference, kind)


@pytest.mark.parametrize("kind", ["xudt", "ludt"])
def test_returned_segments(judge, kind):
    sent, back = long_sms(kind), long_sms(kind, returned=True)
    for order in itertools.permutations(back):
        assert judge(sent + list(order)) == ""
    assert judge([sent[0], back[0], sent[1], back[1], sent[2], back[2]]) == ""
    for stray in (long_sms(kind, 2, returned=True)[1], long_sms(kind, 1, "DE msc", True)[1], back[1].but(wait=3600)):
        assert judge(sent + [stray]) == ORPHAN
    assert judge([back[1]]) == ORPHAN


def asked(network="FR"):
    return dia.air(sub(network), "GB", to=network)


def from_relay(request, code=3002, *more):
    return dia.answer(request, "FR", code, *more).without(dia.SESSION_STATE).having(
        avp(dia.ORIGIN_HOST, "dra.ipx.example"), avp(dia.ORIGIN_REALM, "ipx.example"))


def test_a_diameter_answer_comes_from_the_operator_asked(judge):
    request = asked()
    real = dia.answer(request, "FR")
    other_realm = real.having(avp(dia.ORIGIN_HOST, "hss.b.example"), avp(dia.ORIGIN_REALM, "B.example"))
    assert judge([request, other_realm], f"operator FRAXX;  realm {dia.realm('FR')};  realm b.example") == ""
    for stranger in (other_realm, dia.answer(request, "DE"), dia.answer(request, "GB").but(link="ipx"),
                     real.without(dia.ORIGIN_REALM)):
        assert [bool(r) for r in judge.each([request, stranger, real])] == [False, True, False]
    assert judge([request, dia.answer(request, "DE")], "operator DEUXX;  acts-for operator FRAXX") == ""


def test_behind_a_hub_only_the_subscribers_own_network_answers(judge):
    hub = "operator NLDXX;  acts-for operator FRAXX;  acts-for operator DEUXX"
    request, cancel = dia.air(sub("FR"), "GB", to="NL"), dia.clr(sub("GB"), "GB", to="NL")
    assert judge([request, dia.answer(request, "FR"), cancel, dia.answer(cancel, "DE")], hub) == ""
    assert judge([request, dia.answer(request, "DE")], hub) == "diameter-orphan"
    assert judge([cancel, dia.answer(cancel, "PL")], hub) == "diameter-orphan"


def test_a_realm_that_nobody_owns_answers_for_itself_alone(judge):
    request = asked("nobody")
    assert judge([request, dia.answer(request, "nobody")]) == ""
    assert judge([request, from_relay(request, 2001)]) == "diameter-orphan"


def test_a_relay_may_report_a_protocol_error(judge):
    request = asked()
    real, error = dia.answer(request, "FR"), from_relay(request)
    optional = [avp(278, 1), avp(281, "no route"), avp(294, "dra.ipx.example"), avp(279, [avp(283, "x")]),
                avp(dia.PROXY_INFO, [avp(280, "a.example"), avp(33, b"1")]), avp(dia.ROUTE_RECORD, "a.example")]
    for good in (error, error.but(application=0), from_relay(request, 3004, *optional)):
        assert judge([request, good, real]) == ""
    for bad in (from_relay(request, 3006), from_relay(request, 5012).but(flags=0x60), error.but(flags=0x40),
                from_relay(request, 2001).but(flags=0x60), error.without(dia.SESSION_ID),
                error.having(avp(dia.SESSION_ID, "x;1")), error.plus(tgpp(1413, [])), error.plus(tgpp(281, "x")),
                error.plus(avp(292, "aaa://x.example")), error.plus(avp(dia.RESULT_CODE, 2001)),
                error.plus(avp(dia.EXPERIMENTAL_RESULT, [avp(266, dia.TGPP), avp(298, 2001)])),
                error.but(application=dia.SH), real.but(application=0)):
        assert [r["verdict"] for r in judge.records([request, bad, real])] == ["pass", "drop", "pass"], bad
    assert judge([request, dia.answer(request, "FR", 3002).but(application=0)]) == ""


def test_after_a_start_an_hlrs_answer_has_the_benefit_of_the_doubt(judge):
    d = Dialogue("GB vlr", e214("BR"), (1, 3))
    d.answered = True
    messages = [d.end(result()), d.back(lab.insert_data()), d.back(lab.ati()), d.back(lab.insert_data(sub("GB"))),
                d.end(result(), source=node("BR msc")), d.end(result()).but(wait=61)]
    verdicts = [r["verdict"] for r in judge.records(messages, "tcap startup-grace 60")]
    assert verdicts == ["monitor"] * 2 + ["drop"] * 4


@pytest.mark.parametrize("version", [2, 3])
def test_a_refusal_from_the_dialled_address_and_the_retry_in_version_1(judge, version):
    d, start = query(mobile("FR"), version)
    refusal = lab.send(d.dialled, d.opener, ss7.abort(d.opener_id, ss7.response(ss7.map_context(20, 1), refused=True)))
    again, retry = query(mobile("FR"), 1)
    assert judge(start + [refusal] + retry + [again.end(ss7.error(1))]) == ""


def test_home_cannot_be_made_to_dial_by_an_outsider(judge):
    """Only a dialogue that home opened exempts anyone."""
    d = Dialogue("FR vlr", node("BR hlr").but(link="core"), (14, 3), "BR hlr")
    rules = judge.each([d.begin(), d.back()], "interconnect ipx;  allow transit")
    assert rules[0] == "" and "gt-not-partner" in rules[1]
