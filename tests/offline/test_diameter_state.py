# SPDX-License-Identifier: GPL-2.0-or-later
"""Diameter's answers, and the subscriber record that it shares with MAP."""
import pytest

from lib import diameter as d, lab
from lib.diameter import avp, tgpp
from lib.lab import sub

OURS, GUEST = sub("GB"), sub("FR")
HOUR = 3600
ORPHAN = "diameter-orphan"
ASKED = d.air(GUEST, "GB", to="FR")
ANSWER = d.answer(ASKED, "FR")
ERROR = d.answer(ASKED, "FR", 3002).without(d.SESSION_ID, d.SESSION_STATE)
TO_JAPAN = d.air(sub("JP"), "GB", to="JP")
INBOUND, INTERNAL = d.air(OURS, "FR"), d.air(OURS, "GB")


def last(scan, messages, extra=""):
    """The rules that the last message matches, when no other matches any."""
    *others, rules = d.rules(scan, messages, extra)
    assert not any(others), others
    return rules


def map_purge(network, n=None):
    return lab.begin(lab.node(f"{network} vlr", n), "GB hlr", (27, 3), lab.purge(OURS, network))


ANSWERS = {
    "asked for": ([ASKED, ANSWER], ""),
    "with a relay's hop-by-hop id": ([ASKED, ANSWER.but(hop_by_hop=1)], ""),
    "the partner's bare error": ([ASKED, ERROR], ""),
    "to each transmission": ([ASKED, ASKED.but(flags=0xD0), ANSWER, ANSWER], ""),
    "just in time": ([ASKED, ANSWER.but(wait=59)], ""),
    "by the agreed interconnect": ([TO_JAPAN, d.answer(TO_JAPAN, "JP")], ""),
    "never asked for": ([ANSWER], ORPHAN),
    "a bare error never asked for": ([ASKED, ERROR.but(end_to_end=1)], ORPHAN),
    "twice": ([ASKED, ANSWER, ANSWER], ORPHAN),
    "a bare error after the answer": ([ASKED, ANSWER, ERROR], ORPHAN),
    "late": ([ASKED, ANSWER.but(wait=62)], ORPHAN),
    "another end-to-end id": ([ASKED, ANSWER.but(end_to_end=1)], ORPHAN),
    "another command": ([ASKED, ANSWER.but(command=d.ULR)], ORPHAN),
    "another application": ([ASKED, ANSWER.but(application=d.SH)], ORPHAN),
    "another session": ([ASKED, ANSWER.having(avp(d.SESSION_ID, "x;1"))], ORPHAN),
    "success without a session": ([ASKED, ANSWER.without(d.SESSION_ID)], ORPHAN),
    "by another interconnect": ([TO_JAPAN, d.answer(TO_JAPAN, "JP").but(link="ipx")], ORPHAN),
    "to its own request": ([INBOUND, d.answer(INBOUND).but(link="ipx")], ORPHAN),
    "to an internal request": ([INTERNAL, d.answer(INTERNAL).but(link="ipx")], ORPHAN),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answers(scan, name):
    assert last(scan, ANSWERS[name][0]) == ANSWERS[name][1]


def test_an_answer_has_its_requests_subject_and_direction(scan):
    records = d.records(scan, [ASKED, ANSWER, INBOUND, d.answer(INBOUND), INTERNAL, d.answer(INTERNAL)])
    assert [r["direction"] for r in records] == ["outbound", "inbound", "inbound", "outbound", "internal", "internal"]
    assert [r["imsi"] for r in records] == [GUEST] * 2 + [OURS] * 4
    assert (records[1]["operations"][0]["name"], records[1]["called"]["operator"]) == ("AIA", "GBRXX")


def test_grace_and_timeout(scan):
    records = d.records(scan, [ANSWER, ANSWER.but(wait=101)], "tcap startup-grace 100")
    assert [r["verdict"] for r in records] == ["monitor", "drop"]
    assert last(scan, [ASKED, ANSWER.but(wait=200)], "diameter answer-timeout 300") == ""


def test_one_sender_cannot_fill_the_table(scan):
    flood = [d.air(sub("GB", n), "DE") for n in range(50)]
    later = d.air(GUEST, "GB", to="FR")
    assert last(scan, [ASKED, *flood, later, ANSWER, d.answer(later, "FR")], "state limit requests 10") == ""
    assert "imsi" not in d.records(scan, [*flood, d.answer(flood[0])], "state limit requests 10")[-1]


ULR = d.ulr(OURS, "DE")
OUTCOMES = {
    "2001": ([ULR, d.answer(ULR)], True),
    "2002, experimental": ([ULR, d.answer(ULR, result=2002, experimental=True)], True),
    "retransmitted": ([ULR, ULR.but(flags=0xD0), d.answer(ULR)], True),
    "over S6d": (d.attach(OURS, "DE", flags=0), True),
    "at home": (d.attach(OURS, "GB"), True),
    "unanswered": ([ULR], False),
    "5004, experimental": ([ULR, d.answer(ULR, result=5004, experimental=True)], False),
    "3002": ([ULR, d.answer(ULR, result=3002)], False),
    "no result": ([ULR, d.answer(ULR).without(d.RESULT_CODE)], False),
    "both outcomes": ([ULR, d.answer(ULR, "GB", 5001, avp(d.RESULT_CODE, 2001), experimental=True)], False),
    "from outside": ([ULR, d.answer(ULR).but(link="ipx")], False),
    "an AIR": ([INBOUND, d.answer(INBOUND)], False),
    "a stopped ULR": ([ULR.plus(avp(d.USER_NAME, OURS)), d.answer(ULR)], False),
    "two ULRs with the same ids": ([ULR, ULR.having(avp(d.USER_NAME, sub("GB", 2))), d.answer(ULR)], False),
}


@pytest.mark.parametrize("name", OUTCOMES)
def test_what_registers(scan, name):
    messages, registers = OUTCOMES[name]
    assert d.rules(scan, [*messages, d.air(OURS, "AU")], f"rule {ORPHAN} action monitor")[-1] == "velocity" * registers


CAPITALS = "velocity distance capitals"
SHIP = "operator SHIP;  imsi-prefix 00101;  service roaming"


# Berlin is 16,000 km from Canberra and 520 km from Warsaw; Paris is 1,370 km from Warsaw.
@pytest.mark.parametrize("origin, to, hours, extra, rules", [
    ("DE", "AU", 11, "", "velocity"), ("DE", "AU", 16, "", ""),
    ("DE", "AU", 22, CAPITALS, "velocity"), ("DE", "AU", 24, CAPITALS, ""),
    ("DE", "AU", 2, "velocity speed 10000", ""),
    ("DE", "PL", 0, "", ""), ("DE", "PL", 0, CAPITALS, ""), ("US", "US2", 0, CAPITALS, ""),
    ("FR", "PL", 1, "", ""), ("FR", "PL", 1, CAPITALS, "velocity"),
    ("FR", "PL", 0, CAPITALS + "; velocity neighbours FR PL", ""),
    ("FR", "PL", 1, CAPITALS + "; velocity position PL 50 8", ""),
    ("DE", "nobody", 0, SHIP, ""), ("DE", "nobody", 0, SHIP + "; velocity unknown-position match", "velocity"),
    ("nobody", "nobody", 0, SHIP + "; velocity unknown-position match", ""),
    ("DE", "AU", 0, "whitelist operator AUSXX", ""), ("DE", "AU", 0, "whitelist operator AUSXX operation ULR", ""),
    ("DE", "AU", 0, "whitelist operator AUSXX operation AIR", "velocity"),
    ("DE", "AU", 0, "operator AUSXX;  country DE", "velocity"),
])
def test_velocity(scan, origin, to, hours, extra, rules):
    assert last(scan, [*d.attach(OURS, origin), d.ulr(OURS, to).but(wait=hours * HOUR)], extra) == rules


def test_the_trail_is_one_for_both_protocols(scan):
    hops = [*lab.registration(OURS, "FR"), *d.attach(OURS, "DE"), d.ulr(OURS, "PL")]
    assert "in FR (France)" in d.records(scan, hops)[-1]["reason"]


BY_NODE = "location compare node"
LTE, MAP = d.attach(OURS, "DE"), lab.registration(OURS, "DE")
LOCATIONS = {
    "PUR from there": ([*LTE, d.pur(OURS, "DE")], "", ""),
    "PUR from elsewhere": ([*LTE, d.pur(OURS, "FR")], "", "location"),
    "NOR from elsewhere": ([*LTE, d.nor(OURS, "FR")], "", "location"),
    "three-digit MNC": ([*d.attach(OURS, "US"), d.nor(OURS, "US")], "", ""),
    "its neighbour in number": ([*d.attach(OURS, "US"), d.nor(OURS, "US2")], "", "location"),
    "a shared core": ([*d.attach(OURS, "NL"), d.nor(OURS, "BE")], "rule diameter-mme action pass", ""),
    "after a move": ([*LTE, *d.attach(OURS, "FR"), d.nor(OURS, "DE")], "", "location"),
    "S6d leaves EPS alone": ([*LTE, *d.attach(OURS, "FR", flags=0), d.pur(OURS, "DE"), d.pur(OURS, "FR")], "", ""),
    "no record": ([d.pur(OURS, "DE")], "", ""),
    "no record, strictly": ([d.pur(OURS, "DE")], "location record required", "location"),
    "MAP after LTE": ([*LTE, map_purge("DE")], "", ""),
    "MAP after LTE, by node": ([*LTE, map_purge("DE")], BY_NODE, ""),
    "MAP after LTE, elsewhere": ([*LTE, map_purge("FR")], "", "location"),
    "LTE after MAP": ([*MAP, d.nor(OURS, "DE")], "", ""),
    "LTE after MAP, by node": ([*MAP, d.nor(OURS, "DE")], BY_NODE, ""),
    "LTE after MAP, elsewhere": ([*MAP, d.nor(OURS, "FR")], "", "location"),
    "another VLR, by node": ([*LTE, *MAP, map_purge("DE", 20)], BY_NODE, "location"),
    "another MME": ([*LTE, d.pur(OURS, "DE", name="other")], "", "diameter-mme"),
    "another MME, by node": ([*LTE, d.pur(OURS, "DE", name="other")], BY_NODE, "location diameter-mme"),
    "the MME in capitals, by node": ([*LTE, d.pur(OURS, "DE", name="MME")], BY_NODE, ""),
    "a new MME may register": ([*LTE, *d.attach(OURS, "DE", name="new"), d.pur(OURS, "DE", name="new")], "", ""),
}


@pytest.mark.parametrize("name", LOCATIONS)
def test_location(scan, name):
    messages, extra, rules = LOCATIONS[name]
    assert last(scan, messages, extra) == rules


def test_the_reason_names_the_plmn(scan):
    assert d.records(scan, [*LTE, map_purge("FR")])[-1]["reason"].endswith("registered at PLMN 26299 of DEUXX")


@pytest.mark.parametrize("network, rules", [("DE", ""), ("FR", "location")])
def test_the_msisdn_is_learnt_from_the_answer(scan, network, rules):
    sms = lab.begin(f"{network} msc", "GB smsc", (21, 3), lab.mo_sms(lab.gt("GB", 101)))
    assert last(scan, [*d.attach(OURS, "DE", msisdn=lab.gt("GB", 101)), sms]) == rules


def test_guests(scan):
    lte, ss7 = d.attach(GUEST, "GB", home="FR"), lab.registration(GUEST, "GB", home="FR")
    other_hss = d.idr(GUEST, "FR", tgpp(1425, 0), name="other")
    own_hlr, other_hlr = (lab.begin(lab.node("FR hlr", n), "GB vlr", (28, 3), lab.psi(GUEST)) for n in (1, 20))
    assert last(scan, [other_hss, *lte, d.clr(GUEST, "FR"), d.rsr("FR", name="other"), other_hlr,
                       other_hss]) == "diameter-hss"
    assert last(scan, [*ss7, other_hss, *lte, own_hlr, other_hlr]) == "guest-hlr"
    assert d.rules(scan, [lte[0], d.answer(lte[0], "DE"), d.clr(GUEST, "FR")], "mode monitor") == ["", ORPHAN, ""]
