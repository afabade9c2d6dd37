# SPDX-License-Identifier: GPL-2.0-or-later
"""A hub counts as each of its clients, and the clients do not count as each other."""
import pytest

from lib import diameter as dia, lab, ss7
from lib.lab import Dialogue, begin, gt, node, sub
from lib.numbering import FORMS, context, opened
from lib.ss7 import imsi, invoke, map_open, number, result, seq, tlv

# The lab's `nobody` becomes the hub.
BARE = "operator HUB;  imsi-prefix 00101;  prefix 88299000;  service roaming;  service camel"
HUB = BARE + ";  acts-for operator FRAXX;  acts-for operator POLXX"


def cancel(subject, version):
    return invoke(3, tlv(0xA3, imsi(subject)) if version == 3 else imsi(subject))


def camel(network):
    return tlv(0xAD, lab.o_csi(gt(network, 6)))


def locate(by, *identities):
    return begin(f"{by} gmlc", "GB msc", (38, 3), invoke(83, seq(seq(b"\x80\1\0"), number(gt(by, 7)), *identities)))


# What `by` sends in the name of the network `of`, and the rule that stops it from a third party.
DEEDS = {
    "PSI": (lambda by, of: begin(f"{by} hlr", "GB vlr", (28, 3), lab.psi(sub(of))), "map-cat2b"),
    "PSL by MSISDN": (lambda by, of: locate(by, number(gt(of, 101), 0x83)), "map-cat2b"),
    "alert": (lambda by, of: begin(f"{by} hlr", "GB smsc", (23, 2), invoke(64, seq(
        number(gt(of, 101)), number(gt("GB", 5))))), "map-cat2b"),
    "reset": (lambda by, of: begin(f"{by} hlr", "GB vlr", (10, 2), invoke(37, seq(
        number(gt(of, 1)), seq(imsi(sub(of)[:8]))))), "map-reset"),
    "reset with a gsmSCF": (lambda by, of: begin(f"{by} hlr", "GB vlr", (10, 3), invoke(37, seq(
        number(gt(by, 1)), tlv(0xA2, camel(of))))), "map-gsmscf"),
    "subscriber data": (lambda by, of: begin(f"{by} hlr", "GB vlr", (16, 3), lab.insert_data(sub(of), camel(of))),
                        "map-cat2b"),
    "updateGprsLocation": (lambda by, of: begin(f"{by} sgsn", "GB hlr", (32, 3), lab.update_gprs(sub("GB"), of)),
                           "map-cat3b"),
    "USSD": (lambda by, of: begin(f"{by} vlr", "GB hlr", (19, 2), lab.ussd(), user=map_open(sub("GB"), gt(of, 2))),
             "map-cat3b"),
    "initialDP": (lambda by, of: begin(f"{by} ssf", "GB scp", lab.CAP2, lab.initial_dp(sub("GB"), of)), "cap-inbound"),
    "SRI-SM": (lambda by, of: begin(f"{by} smsc", "GB hlr", (20, 3), lab.routing_for_sm(gt("GB", 101), gt(of, 5))),
               "sms-centre"),
    "MT SMS to its roamer": (lambda by, of: begin(f"{by} smsc", "GB msc", (25, 3), lab.mt_sms(sub(of), gt("US", 5))),
                             "sms-centre"),
    "ULR": (lambda by, of: dia.ulr(sub("GB"), by, of), "diameter-cat3"),
    "AIR": (lambda by, of: dia.air(sub("GB"), by, of), "diameter-cat3"),
    "CLR": (lambda by, of: dia.clr(sub(of), by), "diameter-cat2"),
    "IDR": (lambda by, of: dia.idr(sub(of), by), "diameter-cat2"),
    "RSR": (lambda by, of: dia.rsr(by, lab.PLMNS[of]), "diameter-cat2"),
    "the client's host": (lambda by, of: dia.air(sub("GB"), of).having(dia.avp(dia.ORIGIN_REALM, dia.realm(by))),
                          "diameter-realm"),
}


@pytest.mark.parametrize("name", DEEDS)
def test_a_hub_counts_as_its_clients(judge, name):
    deed, rule = DEEDS[name]
    client, stranger, sibling = judge.each([deed("nobody", "FR"), deed("nobody", "DE"), deed("PL", "FR")], HUB)
    assert set(client.split()) <= {"diameter-origin-host"} and rule in stranger and rule in sibling
    assert rule in judge(deed("nobody", "FR"), BARE)


@pytest.mark.parametrize("version, handshake", FORMS)
def test_every_version(judge, version, handshake):
    for of in ("FR", "DE"):
        for opener, dialled, family, component, rule in [
            ("hlr", "vlr", 2, cancel(sub(of), version), "map-cat2b"),
            ("vlr", "hlr", 1, lab.update_location(sub("GB"), of), "map-cat3b"),
            ("smsc", "msc", 25, lab.mt_sms(sub("GB"), gt(of, 5), code=44 if version == 3 else 46), "sms-centre"),
        ]:
            d = Dialogue(f"nobody {opener}", f"GB {dialled}", context(family, version))
            assert judge(opened(d, handshake, component), HUB) == rule * (of == "DE")


def test_a_hub_answers_for_its_clients(judge):
    for of, rules in (("FR", ""), ("DE", "tcap-orphan")):
        d = Dialogue("GB vlr", f"{of} hlr", (14, 3), "nobody hlr")
        assert judge([d.begin(lab.authentication(sub(of))), d.end(result())], HUB) == rules
        d = Dialogue("GB smsc", node("FR hlr").but(gt(of, 101)[:3] + "12345678"), (20, 3), "nobody hlr")
        assert judge([d.begin(), d.back()], HUB) == rules
        d = Dialogue("GB ssf", f"{of} scp", lab.CAP2, "nobody scp")
        assert judge([d.begin(lab.initial_dp(sub(of), "GB")), d.end(invoke(31))], HUB) == rules


def test_a_hubs_gsmscf_may_serve_a_client_but_another_clients_may_not(judge):
    for scf, wrong in (("nobody", False), ("PL", True)):
        data = begin("nobody hlr", "GB vlr", (16, 3), lab.insert_data(sub("FR"), camel(scf)))
        call = begin("GB ssf", f"{scf} scp", lab.CAP2, lab.initial_dp(sub("FR"), "GB"))
        assert judge.each([data, call], HUB) == ["map-gsmscf" * wrong, "cap-outbound" * wrong]


def test_a_client_is_not_its_hub_and_hubs_are_not_transitive(judge):
    psi = DEEDS["PSI"][0]
    assert judge(psi("FR", "nobody"), HUB) == "map-cat2b"
    assert judge(psi("nobody", "DE"), HUB + "; operator FRAXX;  acts-for operator DEUXX") == "map-cat2b"


def test_a_client_needs_a_service_to_send_from_its_own_gt(judge):
    psi, hub = DEEDS["PSI"][0], BARE + ";  acts-for operator BRAXX"
    assert judge.each([psi("nobody", "BR"), psi("BR", "BR")], hub) == ["", "gt-not-partner"]
    assert judge(psi("BR", "BR"), hub + "; operator BRAXX;  service roaming") == ""


@pytest.mark.parametrize("remedy", ["operator BRAXX;  service sms", "whitelist operator BRAXX operation "
                                    "sendRoutingInfoForSM; whitelist operator BRAXX operation mt-ForwardSM"])
def test_sms_with_a_network_that_is_no_partner(judge, remedy):
    d = Dialogue("GB smsc", node("BR hlr").but(gt("BR", 101)), (20, 3), "BR hlr")
    ours = [d.begin(lab.routing_for_sm(gt("BR", 101), gt("GB", 5))), d.end(result())]
    theirs = [DEEDS["SRI-SM"][0]("BR", "BR"), begin("BR smsc", "GB msc", (25, 3), lab.mt_sms(sub("GB"), gt("BR", 5)))]
    assert ["gt-not-partner" in rules for rules in judge.each(ours + theirs)] == [False, True, True, True]
    assert judge(ours + theirs, remedy) == ""


def test_clients_by_group_and_by_number(judge):
    psi, query = DEEDS["PSI"][0], DEEDS["SRI-SM"][0]
    assert judge(psi("nobody", "US2"), BARE + ";  acts-for group on-trial") == ""
    for who in (f"gt {gt('DE', 5)}", f"prefix {gt('DE', 5)[:-1]}"):
        messages = [query("nobody", "DE"), query("nobody", "FR"), psi("nobody", "DE")]
        assert judge.each(messages, f"{BARE};  acts-for {who}") == ["", "sms-centre", "map-cat2b"]


@pytest.mark.parametrize("name", ["PSI", "PSL by MSISDN", "reset", "subscriber data", "CLR", "IDR", "RSR", "ULR",
                                  "updateGprsLocation", "initialDP", "SRI-SM", "MT SMS to its roamer"])
def test_nothing_lets_a_hub_speak_for_home(judge, name):
    message = DEEDS[name][0]("nobody", "GB")
    for who in ("group all", f"prefix {lab.PREFIXES['GB']}"):
        config = f"group all;  member operator GBRXX;  member operator FRAXX; {BARE};  acts-for {who}"
        done = judge.scan.run(dia.capture([message]), extra=config, config=judge.policy)
        assert done.records[0]["verdict"] == "drop" and DEEDS[name][1] in done.records[0]["rules"]


OPEN = "sms non-partner-centres inbound-roamers"


@pytest.mark.parametrize("version, handshake", FORMS)
def test_sms_from_anywhere_for_inbound_roamers(judge, version, handshake):
    def sms(sender, subject, centre=None):
        d, code = Dialogue(f"{sender} smsc", "GB msc", context(25, version)), 44 if version == 3 else 46
        return d, opened(d, handshake, lab.mt_sms(subject, centre or gt(sender, 5), gt("US", 101), code=code))

    for sender in ("BR", "nobody"):
        d, start = sms(sender, sub("FR"))
        code = 44 if version == 3 else 46
        assert judge(start + [d.back(result()), d.forth(lab.mt_sms(None, None, code=code)), d.end_forth()], OPEN) == ""
        assert "gt-not-partner" in judge(start + [d.back(), d.forth(lab.mt_sms(sub("GB"), None, code=code))], OPEN)
        assert judge.each(start)[0] == "gt-not-partner"
        assert judge(sms(sender, sub("GB"))[1], OPEN) == "gt-not-partner"
        assert judge(sms(sender, sub("FR"), gt("DE", 5))[1], OPEN) == "sms-centre"


def test_it_opens_nothing_else(judge):
    guest = lab.mt_sms(sub("FR"), gt("BR", 5))
    by_lmsi = invoke(44, seq(tlv(0x81, b"1234"), number(gt("BR", 5), 0x84), lab.deliver(gt("US", 101))))
    for message in [
        begin("BR smsc", "GB hlr", (20, 3), lab.routing_for_sm(gt("GB", 101), gt("BR", 5)), user=map_open(sub("FR"))),
        begin("BR smsc", "GB hlr", (20, 3)), begin("BR msc", "GB smsc", None, lab.mo_sms(gt("GB", 101), sub("FR"))),
        begin("BR smsc", "GB msc", (25, 3), guest, lab.mt_sms(sub("GB"), gt("BR", 5))),
        begin("BR smsc", "GB msc", (25, 3), guest, user=map_open(sub("GB"))),
        begin("BR smsc", "GB msc", (25, 3), by_lmsi),
        begin("BR smsc", "GB msc", (25, 3), by_lmsi, user=map_open(sub("FR"))),
        begin("BR smsc", "GB msc", None, lab.mt_sms(sub("BR"), gt("BR", 5), code=46), cancel(sub("BR"), 1)),
    ]:
        assert "gt-not-partner" in judge(message, OPEN), message
    assert "gt-own" in judge(begin(node("GB smsc").but(link="ipx"), "GB msc", (25, 3), guest), OPEN)
    assert judge(begin("BR smsc", "GB msc", (25, 3), guest), OPEN + "; blacklist operator BRAXX") == "gt-blacklist"
    assert judge(lab.send("BR smsc", "GB msc", ss7.end(1, b"")), OPEN) == "gt-not-partner tcap-orphan"


def test_a_roamers_stay_behind_a_hub(judge):
    guest, d = sub("FR"), Dialogue("GB vlr", "FR hlr", (1, 3), "nobody hlr")
    assert judge([
        d.begin(lab.update_location(guest, "GB")),
        d.back(lab.insert_data(None, number(gt("FR", 101), 0x81), camel("FR"))),
        d.forth(result()), d.end(result(2, seq(number(gt("FR", 1))))), DEEDS["PSI"][0]("nobody", "FR"),
        DEEDS["PSI"][0]("FR", "FR"), DEEDS["alert"][0]("nobody", "FR"), DEEDS["PSL by MSISDN"][0]("nobody", "FR"),
        begin("nobody hlr", "GB vlr", (2, 3), cancel(guest, 3)),
    ], HUB) == ""


def test_a_delivery_report_may_come_by_the_hub_of_the_centre_that_asked(judge):
    def report(by, of):
        return begin(f"{by} smsc", "GB hlr", (20, 3), lab.delivery_status(gt("GB", 101), gt(of, 5)))

    query = DEEDS["SRI-SM"][0]
    assert judge([query("nobody", "FR"), report("nobody", "FR")], HUB) == ""
    assert judge([query("FR", "FR"), report("nobody", "FR")], HUB) == ""
    assert judge([query("FR", "FR"), report("nobody", "PL")], HUB) == "sms-sequence"
    assert judge([query("FR", "FR"), report("DE", "FR")], HUB) == "sms-centre sms-sequence"
