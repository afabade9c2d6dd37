# SPDX-License-Identifier: GPL-2.0-or-later
"""Whose a number is, and the fields that name the serving node or network."""
import pytest

from lib import diameter as d, lab, ss7
from lib.diameter import avp, tgpp
from lib.lab import Dialogue, begin, gt, registration, sub
from lib.ss7 import imsi, integer, invoke, number, seq, tlv
from lib.tools import POLICY, tshark

OURS, TWIN, PHONE, OTHER_PHONE = sub("GB"), sub("GB", 2), gt("GB", 101), gt("GB", 102)
GUEST, FRENCH = sub("FR"), gt("FR", 101)
MISMATCH, LOCATION = "monitor identity-mismatch", "drop location"


def outcomes(scan, messages, extra=""):
    return [" ".join([r["verdict"], *r["rules"]]) if r["rules"] else "" for r in d.records(scan, messages, extra)]


def last(scan, messages, extra=""):
    *others, outcome = outcomes(scan, messages, extra)
    assert set(others) <= {"", MISMATCH}, others
    return outcome


def changes(subject, msisdn, home, visited, accepted=True):
    dialogue = Dialogue(f"{home} hlr", f"{visited} vlr", (16, 3))
    return [dialogue.begin(lab.insert_data(subject, number(msisdn, 0x81))),
            dialogue.end(ss7.result() if accepted else ss7.error(5))]


def changes_by_idr(subject, msisdn, home, visited, accepted=True):
    request = d.idr(subject, home, tgpp(701, d.tbcd(msisdn)), to=visited)
    return [request, d.answer(request, visited, 2001 if accepted else 5001, name="mme")]


def visits(msisdn, home="FR"):
    return registration(sub(home), "GB", msisdn, home=home)


def psl(sender, msisdn=None, subject=None, mlc=None, user=b""):
    argument = seq(seq(integer(0, 0x80)), number(mlc or gt(sender, 7)), imsi(subject, 0x82) if subject else b"",
                   number(msisdn, 0x83) if msisdn else b"")
    return [begin(f"{sender} gmlc", "GB msc", (38, 3), invoke(83, argument), user=user)]


def alert(sender, msisdn, subject=None):
    argument = seq(number(msisdn), number(gt("GB", 5)), imsi(subject) if subject else b"")
    return [begin(f"{sender} hlr", "GB smsc", (23, 2), invoke(64, argument))]


def guests_call(msisdn):
    return [begin("GB ssf", "FR scp", lab.CAP2, lab.initial_dp(GUEST, "GB", ss7.isup_number(msisdn, 0x83)))]


def sms(network, msisdn=PHONE, subject=None, kind=0x91):
    message = lab.mo_sms(msisdn, subject, gt("GB", 5)).replace(
        number(msisdn, 0x82), number(msisdn, 0x82, kind))
    return [begin(f"{network} msc", "GB smsc", (21, 3), message)]


GIVEN = {
    "at registration": visits,
    "over GPRS": lambda msisdn: registration(GUEST, "GB", msisdn, home="FR", gprs=True),
    "in a ULA": lambda msisdn: d.attach(GUEST, "GB", "FR", msisdn=msisdn),
    "later": lambda msisdn: visits(FRENCH) + changes(GUEST, msisdn, "FR", "GB"),
    "in an IDR": lambda msisdn: d.attach(GUEST, "GB", "FR") + changes_by_idr(GUEST, msisdn, "FR", "GB"),
}


@pytest.mark.parametrize("how", GIVEN)
@pytest.mark.parametrize("msisdn", ["883990000000101", gt("BE", 101)])
def test_a_roamer_has_the_number_that_its_hlr_gave_it(scan, how, msisdn):
    uses = psl("FR", msisdn) + alert("FR", msisdn) + guests_call(msisdn)
    assert not any(outcomes(scan, GIVEN[how](msisdn) + uses))
    assert [outcome[:4] for outcome in outcomes(scan, uses)[:2]] == ["drop"] * 2
    assert last(scan, GIVEN[how](msisdn) + psl("DE", msisdn)) == "drop map-cat2b"
    assert last(scan, GIVEN[how](msisdn) + alert("DE", msisdn)).startswith("drop")


@pytest.mark.parametrize("how", GIVEN)
@pytest.mark.parametrize("msisdn", [PHONE, "447000000101"], ids=["in our range", "ported in"])
def test_our_number_never_becomes_a_roamers(scan, how, msisdn):
    *given, located = outcomes(scan, registration(OURS, "GB", msisdn) + GIVEN[how](msisdn) + psl("FR", msisdn))
    assert set(given) == {"", MISMATCH} and located.startswith("drop map-cat2a")


def test_psl_goes_by_the_record(scan):
    american = gt("US", 101)
    assert last(scan, psl("US2", american)) == last(scan, visits(american, "US2") + psl("US2", american)) == ""
    assert last(scan, visits(american, "US") + psl("US2", american)) == "drop map-cat2b"
    assert last(scan, registration(OURS, "GB", FRENCH) + psl("FR", FRENCH)) == "drop map-cat2a"
    for sender in ("FR", "DE"):
        assert last(scan, visits(FRENCH) + visits(FRENCH, "DE") + psl(sender, FRENCH)) == "drop map-cat2b"


def test_psl_with_its_own_imsi_and_our_number(scan):
    assert last(scan, visits(FRENCH) + psl("FR", FRENCH, GUEST)) == ""
    assert last(scan, visits(FRENCH) + psl("FR", PHONE, GUEST)).startswith("drop")
    assert last(scan, visits(FRENCH) + visits(gt("DE", 101), "DE") + psl("FR", gt("DE", 101), GUEST)).startswith("drop")


def test_psl_inherits_no_subscriber(scan):
    assert last(scan, psl("FR", user=ss7.map_open(GUEST))).startswith("drop")
    assert last(scan, psl("FR", PHONE, user=ss7.map_open(GUEST))).startswith("drop")


def test_psl_for_a_third_party(scan):
    assert [last(scan, psl("FR", subject=GUEST, mlc=gt(n, 7))) for n in ("FR", "DE")] == ["", MISMATCH]


@pytest.mark.parametrize("dummy", ["0" * 15, "0" * 11])
def test_an_alert_with_the_dummy_number_goes_by_its_imsi(scan, dummy):
    assert last(scan, alert("FR", dummy, GUEST)) == ""
    for subject in (sub("DE"), OURS, None):
        assert last(scan, alert("FR", dummy, subject)).startswith("drop")


@pytest.mark.parametrize("msisdn, kind", [(PHONE, 0x91), (PHONE[2:], 0xA1), ("0" + PHONE[2:], 0x81),
                                          ("0" + PHONE[2:], 0xA1), ("00" + PHONE, 0x81), ("00" + PHONE, 0x91),
                                          (PHONE, 0x81), (PHONE[2:], 0x81)])
def test_the_sender_of_an_sms_however_written(scan, msisdn, kind):
    there = registration(OURS, "DE", PHONE)
    assert last(scan, there + sms("DE", msisdn, kind=kind)) == last(scan, there + sms("DE", msisdn, OURS, kind)) == ""
    assert last(scan, there + sms("FR", msisdn, kind=kind)) == LOCATION


@pytest.mark.parametrize("country, code, block, plmn", [
    ("IT", "39", "3939990", "22299"), ("CA", "1", "4165550", "302999"), ("IE", "353", "899990", "27299")])
def test_in_another_numbering(scan, monkeypatch, country, code, block, plmn):
    """An Italian national number may begin with Italy's own code."""
    monkeypatch.setitem(lab.PREFIXES, "GB", code + block)
    monkeypatch.setitem(lab.PLMNS, "GB", plmn)
    config = POLICY.replace("country GB", f"country {country}").replace("23498", plmn).replace(
        "  mgt-prefix 4477009\n", "").replace("447700900", code + block)
    national = block + "101"
    messages = registration(sub("GB"), "DE", code + national)
    for written, kind in ((national, 0xA1), ("0" + national, 0x81), ("00" + code + national, 0x81)):
        messages += sms("DE", written, kind=kind) + sms("FR", written, kind=kind)
    messages += visits(code + national)[:1] + psl("FR", code + national)
    assert [r["rules"][:1] for r in scan.records(messages, config=config)][4:] == [
        [], ["location"]] * 3 + [[], ["map-cat2a"]]


@pytest.mark.parametrize("change", [changes, changes_by_idr])
def test_sim_swap_and_twin_sims(scan, change):
    both = registration(OURS, "DE", PHONE) + registration(TWIN, "FR", OTHER_PHONE)
    swapped = both + change(TWIN, PHONE, "GB", "FR")
    assert last(scan, swapped + sms("FR")) == last(scan, swapped + sms("DE")) == ""
    assert last(scan, swapped + sms("FR", PHONE, TWIN)) == ""
    assert last(scan, swapped + sms("PL")) == LOCATION
    assert last(scan, both + change(TWIN, PHONE, "GB", "FR", False) + sms("FR")) == LOCATION
    assert last(scan, both + change(TWIN, PHONE, "GB", "FR")[:1] + sms("FR")) == LOCATION
    forged = both + change(TWIN, PHONE, "FR", "GB") + sms("FR")
    assert outcomes(scan, forged, "mode monitor")[-1] == "monitor location"


def ussd(msisdn):
    argument = seq(tlv(4, b"\x0f"), tlv(4, bytes.fromhex("aa180c3602")), number(msisdn, 0x80))
    return [begin("DE vlr", "GB hlr", (19, 2), invoke(59, argument), user=ss7.map_open(OURS))]


def call(msisdn, **options):
    return [begin("DE ssf", "GB scp", lab.CAP2, lab.initial_dp(OURS, "DE", ss7.isup_number(msisdn, 0x83), **options))]


@pytest.mark.parametrize("use", [ussd, call, lambda msisdn: sms("DE", msisdn, OURS)], ids=["ussd", "call", "sms"])
def test_a_number_that_is_not_the_one_on_record(scan, use):
    there = registration(OURS, "DE", PHONE)
    assert [last(scan, there + use(msisdn)) for msisdn in (PHONE, OTHER_PHONE)] == ["", MISMATCH]
    assert last(scan, use(OTHER_PHONE)) == last(scan, registration(OURS, "DE") + use(OTHER_PHONE)) == ""


def test_the_caller_of_a_forwarded_or_terminating_call_is_anybody(scan):
    there = registration(OURS, "DE", PHONE)
    assert last(scan, there + call(FRENCH, event=12)) == ""
    assert last(scan, there + call(FRENCH, redirecting=ss7.isup_number(PHONE, 0x9D))) == ""


def test_a_routing_number_has_the_country_of_its_first_digits(scan):
    def query(answerer):
        dialogue = Dialogue("GB smsc", lab.Node("49d123" + "1710000101", 6), (20, 3), answerer)
        return [dialogue.begin(lab.routing_for_sm("491710000101", gt("GB", 5))), dialogue.end(ss7.result())]
    assert [last(scan, query(f"{network} hlr")) for network in ("DE", "FR")] == ["", "drop tcap-orphan"]


@pytest.mark.parametrize("host, outcome", [("mme1", "monitor diameter-origin-host"), (d.host("DE"), ""),
                                           ("mme.core.internal", "monitor diameter-origin-host"),
                                           (d.host("FR"), "drop diameter-realm"), (d.host("GB"), "drop diameter-realm"),
                                           (d.host("FR").upper(), "drop diameter-realm")])
def test_origin_host(scan, host, outcome):
    request = d.air(OURS, "DE").having(avp(d.ORIGIN_HOST, host), avp(d.SESSION_ID, f"{host};1"))
    assert last(scan, [request]) == outcome


def test_what_leaves_under_a_leased_gt(scan):
    assert last(scan, [begin("GB scf", "FR hlr", (29, 3), lab.ati(FRENCH))]) == "monitor map-outbound"
    for network, outcome in (("GB", ""), ("DE", "monitor map-outbound"), ("nobody", "monitor map-outbound")):
        assert last(scan, [begin("GB vlr", "FR hlr", (1, 3), lab.update_location(GUEST, network))]) == outcome


# Serving nodes. Each message is from DE, and names the network n in one field.

def to_hlr(context, code, *fields, kind="vlr", tag=0x30):
    return begin(f"DE {kind}", "GB hlr", (context, 3), invoke(code, tlv(tag, *fields)))


def to_scp(context, code, *fields):
    return begin("DE ssf", "GB scp", context, invoke(code, seq(integer(1, 0x80), *fields)))


def node(n, tag):
    return number(gt(n, 9), tag)


def name(n, tag):
    return tlv(tag, d.host(n).encode())


def realm(n, tag):
    return tlv(tag, d.realm(n).encode())


def location_update(*more):
    return to_hlr(1, 2, imsi(OURS), node("DE", 0x81), node("DE", 4), *more)


def gprs_update(*more):
    return to_hlr(32, 23, imsi(OURS), node("DE", 4), tlv(4, bytes([4, 192, 0, 2, 9])), *more, kind="sgsn")


def purge(*more):
    return to_hlr(27, 67, imsi(OURS), node("DE", 0x80), *more, tag=0xA3)


def mm_event(*more):
    argument = seq(integer(1), tlv(0x80, b"\0"), imsi(OURS, 0x81), number(PHONE, 0x82), *more)
    return begin("DE vlr", "GB scf", (42, 3), invoke(89, argument))


def initial_dp(*more):
    return to_scp(lab.CAP4, 0, integer(2, 0x9C), imsi(OURS, 0x9F32), *more)


def initial_dp_sms(*more):
    return to_scp(lab.CAP_SMS, 60, integer(1, 0x83), imsi(OURS, 0x84), *more)


def initial_dp_gprs(*more):
    return to_scp(lab.CAP_GPRS, 78, integer(1, 0x81), number(PHONE, 0x82), imsi(OURS, 0x83),
                  tlv(0x84, bytes.fromhex("0262211000000000")), *more)


FIELDS = {
    "requestingPLMN-Id": lambda n: to_hlr(14, 56, imsi(OURS, 0x80), integer(1), tlv(0x84, d.plmn(n))),
    "SGs-MME-Identity": lambda n: d.ulr(OURS, "DE").plus(tgpp(1664, d.host(n))),
    "updateLocation MME name": lambda n: location_update(tlv(0xA4, name(n, 0x80), realm("DE", 0x81))),
    "updateLocation MME realm": lambda n: location_update(tlv(0xA4, name("DE", 0x80), realm(n, 0x81))),
    "mmeNumberforMTSMS": lambda n: gprs_update(node(n, 0x90)),
    "sgsn-Name": lambda n: gprs_update(name(n, 0x93)),
    "sgsn-Realm": lambda n: gprs_update(realm(n, 0x94)),
    "purge VLR": lambda n: purge(tlv(0xA2, node(n, 0x81))),
    "purge MSC": lambda n: purge(tlv(0xA2, node(n, 0x86))),
    "purge SGSN": lambda n: purge(tlv(0xA3, node(n, 0x83))),
    "purge MME": lambda n: purge(tlv(0xA4, name(n, 0x87))),
    "purge MME behind the VLR": lambda n: purge(tlv(0xA2, tlv(0xAA, name(n, 0x87)))),
    "event MSC": lambda n: mm_event(tlv(0xA3, node(n, 0x86))),
    "event MME": lambda n: mm_event(tlv(0xA3, tlv(0xAA, name(n, 0x87)))),
    "event SGSN": lambda n: mm_event(tlv(0xA7, node(n, 0x83))),
    "initialDP MSC": lambda n: initial_dp(tlv(0xBF34, node(n, 0x86))),
    "initialDP MME": lambda n: initial_dp(tlv(0xBF34, tlv(0xAA, name(n, 0x87)))),
    "initialDPSMS MSC": lambda n: initial_dp_sms(tlv(0xA5, node(n, 0x86))),
    "initialDPSMS MME": lambda n: initial_dp_sms(tlv(0xA5, tlv(0xAA, name(n, 0x87)))),
    "initialDPSMS SGSN": lambda n: initial_dp_sms(tlv(0xA6, node(n, 0x83))),
    "initialDPSMS sgsn-Number": lambda n: initial_dp_sms(node(n, 0x90)),
    "initialDPGPRS SGSN": lambda n: initial_dp_gprs(tlv(0xAC, node(n, 0x83))),
    "SGSN-Number": lambda n: d.ulr(OURS, "DE").plus(tgpp(1489, d.tbcd(gt(n, 9)))),
    "MME-Number-for-MT-SMS": lambda n: d.ulr(OURS, "DE").plus(tgpp(1645, d.tbcd(gt(n, 9)))),
    "Coupled-Node-Diameter-ID": lambda n: d.ulr(OURS, "DE").plus(tgpp(1666, d.host(n))),
}


@pytest.mark.parametrize("field", FIELDS)
def test_a_serving_node_is_compared_with_the_sender(scan, field):
    own, foreign, ours, nobodys = outcomes(scan, [FIELDS[field](n) for n in ("DE", "FR", "GB", "nobody")])
    assert own == "" and foreign == ours and foreign in ("drop map-cat3b", "drop diameter-cat3", "drop cap-inbound")
    assert nobodys in (MISMATCH, foreign)
    assert last(scan, [FIELDS[field]("FR")], "operator DEUXX;  acts-for operator FRAXX") == ""


def test_tshark_reads_those_fields():
    rows = tshark(d.capture([make("FR") for make in FIELDS.values()]), "_ws.malformed", "_ws.expert.message",
                  "e164.msisdn", "gsm_map.ms.requestingPLMN_Id", "gsm_map.ms.sgsn_Name",
                  "gsm_map.ms.sgsn_Realm", "gsm_map.ms.mme_Name",
                  "gsm_map.diameter_Name", "gsm_map.diameter_Realm", "diameter.SGSN-Number",
                  "diameter.MME-Number-for-MT-SMS", "diameter.Coupled-Node-Diameter-ID", "diameter.SGs-MME-Identity")
    french = {gt("FR", 9), d.host("FR"), d.realm("FR"), *(x.hex() for x in (
        d.plmn("FR"), d.host("FR").encode(), d.tbcd(gt("FR", 9))))}
    assert {field: row for field, row in zip(FIELDS, rows, strict=True)
            if row[0] or not french & set(sum(row, []))} == {}


def test_fields_that_name_no_serving_node(scan):
    cell = tlv(0xA3, tlv(0x80, d.plmn("FR") + bytes(4)))
    assert not any(outcomes(scan, [
        location_update(tlv(0xA3, tlv(4, d.plmn("FR")))), gprs_update(tlv(0xB7, tlv(4, d.plmn("FR")))),
        purge(tlv(0xA2, cell)), initial_dp(tlv(0xBF34, cell)),
        d.ulr(OURS, "DE").plus(*(tgpp(code, [tgpp(d.VISITED_PLMN, d.plmn("FR"))]) for code in (1637, 1672))),
        d.nor(OURS, "DE").plus(tgpp(600, d.realm("FR")))]))
