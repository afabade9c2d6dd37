# SPDX-License-Identifier: GPL-2.0-or-later
"""SMS interworking, home routing, and what leaves our network."""
import pytest

from lib import lab
from lib.lab import Dialogue, begin, gt, node, sub
from lib.numbering import FORMS, context, opened
from lib.ss7 import imsi, integer, invoke, map_open, number, result, seq, tlv

every_form = pytest.mark.parametrize("version, handshake", FORMS)


def mt(sender, subject, centre, version=3, handshake=False, target="GB msc", user=b"", origin=None):
    component = lab.mt_sms(subject, centre, origin or gt("US", 101), code=44 if version == 3 else 46)
    return opened(Dialogue(sender, target, context(25, version)), handshake, component, user=user)


def query(target, version=3, handshake=False, msisdn=None, sender="FR"):
    d = Dialogue(f"{sender} smsc", target, context(20, version))
    return opened(d, handshake, lab.routing_for_sm(msisdn or gt("GB", 101), gt(sender, 5)))


def by_lmsi(version=3, target="GB msc", user=b""):
    argument = seq(tlv(0x81, b"1234"), number(gt("FR", 5), 0x84), lab.deliver(gt("FR", 101)))
    return begin("FR smsc", target, context(25, version), invoke(44 if version == 3 else 46, argument), user=user)


def router():
    return f"home;  sms-router gt {gt('GB', 9)}"


@every_form
def test_service_sms(judge, version, handshake):
    def sent(family, component, opener="smsc", dialled="hlr"):
        return opened(Dialogue(f"EE {opener}", f"GB {dialled}", context(family, version)), handshake, component)

    alert = invoke(64 if version > 1 else 49, seq(number(gt("EE", 101)), number(gt("GB", 5))))
    assert judge(query("GB hlr", version, handshake, sender="EE") + mt("EE smsc", sub("GB"), gt("EE", 5), version,
                 handshake) + sent(20, lab.delivery_status(gt("GB", 101), gt("EE", 5)))) == ""
    assert version == 3 or judge(sent(23, alert, "hlr", "smsc")) == ""
    ready = invoke(66, seq(imsi(sub("GB"), 0x80), integer(0, 10))) if version > 1 else invoke(48, imsi(sub("GB")))
    assert judge.each(sent(24, ready, "vlr"))[0] == "gt-service"
    assert judge.each(sent(21, lab.mo_sms(gt("GB", 101), centre=gt("GB", 5)), "msc", "smsc"))[0] == "gt-service"


def test_an_sms_partners_other_hlr_may_inform_our_centre(judge):
    d = Dialogue("GB smsc", node("EE hlr", 101), (20, 3), "EE hlr")
    assert judge([d.begin(lab.routing_for_sm(gt("EE", 101), gt("GB", 5))), d.end(result(), invoke(63, seq(), 2))]) == ""


@every_form
def test_a_whitelist_entry_covers_one_direction(judge, version, handshake):
    d = Dialogue("BR msc", "GB smsc", context(21, version))
    mo = opened(d, handshake, lab.mo_sms(gt("GB", 101), centre=gt("GB", 5)))
    terminating = mt("BR smsc", sub("GB"), gt("BR", 5), version, handshake)
    for operation, good, bad in (("mt-ForwardSM", terminating, mo), ("mo-ForwardSM", mo, terminating)):
        entry = f"whitelist operator BRAXX operation {operation}"
        assert judge(good, entry) == ""
        # Code 46 is both, and an entry for it has always covered both.
        assert ("gt-not-partner" in judge.each(bad, entry)[-1]) != (bad is terminating and version < 3)


@every_form
def test_a_centre_that_is_the_calling_gt(judge, version, handshake):
    entry = "whitelist prefix 88299"
    assert judge(mt("nobody smsc", sub("GB"), gt("nobody", 5), version, handshake), entry) == ""
    assert judge(mt("nobody smsc", sub("GB"), gt("nobody", 6), version, handshake), entry) == "sms-centre"


@every_form
def test_only_the_recipient_excuses_a_foreign_centre(judge, version, handshake):
    own, centre = map_open(sub("FR")), gt("DE", 5)
    assert judge(mt("FR smsc", sub("FR"), centre, version, handshake)) == ""
    assert judge(mt("FR smsc", sub("GB"), centre, version, handshake, user=own)) == "sms-centre"
    for component in (lab.routing_for_sm(gt("GB", 101), centre), lab.delivery_status(gt("GB", 101), centre),
                      invoke(47, seq(number(gt("GB", 101)), number(centre), integer(1, 10), imsi(sub("FR"), 0x89)))):
        d = Dialogue("FR smsc", "GB hlr", context(20, version))
        assert "sms-centre" in judge(opened(d, handshake, component, user=own))


def test_an_earlier_recipient_excuses_only_messages_to_it(judge):
    for second, rules in ((lab.mt_sms(None, gt("DE", 5)), ""), (lab.mt_sms(sub("GB"), None), "sms-centre"),
                          (lab.mt_sms(sub("GB"), gt("DE", 5)), "sms-centre")):
        d = Dialogue("FR smsc", "GB msc", (25, 3))
        assert judge([d.begin(lab.mt_sms(sub("FR"), gt("DE", 5))), d.back(result()), d.forth(second)]) == rules
    assert judge(mt("FR smsc", None, gt("DE", 5), user=map_open(sub("FR")))) == "sms-centre"
    assert judge(mt("FR smsc", None, gt("DE", 5), handshake=True, user=map_open(sub("FR")))) == "sms-centre"
    argument = seq(tlv(0x81, b"1234"), number(gt("DE", 5), 0x84), lab.deliver(gt("FR", 101)))
    d = Dialogue("FR smsc", "GB msc", (25, 3))
    assert judge([d.begin(lab.mt_sms(sub("FR"), gt("DE", 5))), d.back(), d.forth(invoke(44, argument))]) == "sms-centre"


def test_map_open_does_not_stand_in_for_an_inherited_recipient(judge):
    d = Dialogue("FR smsc", "GB msc", (25, 3))
    start = [d.begin(lab.mt_sms(sub("GB"), gt("FR", 5), gt("US", 101)), user=map_open(sub("FR"))), d.back(result())]
    assert judge(start + [d.forth(lab.mt_sms(None, gt("DE", 5), gt("GB", 101)))]) == "sms-centre sms-origin"


@every_form
def test_the_router_is_reached_by_its_gt(judge, version, handshake):
    for on_ssn in (False, True):
        rules = "sms-home-routing" * on_ssn
        target = node("GB msc", 9).but(on_ssn=on_ssn)
        assert judge(mt("FR smsc", sub("GB"), gt("FR", 5), version, handshake, target), router()) == rules
        assert judge(query(target.but(ssn=6), version, handshake), router()) == rules


@every_form
def test_a_nodes_gt_is_not_the_number_asked_about(judge, version, handshake):
    config, msisdn = f"{router()}; node gt {gt('GB', 1)[:-2]} kind hlr", gt("GB", 101)
    assert judge(query(node("GB hlr").but(msisdn), version, handshake), config) == ""
    disguised = query(node("GB hlr").but(gt("GB", 1)[:-2] + msisdn[-5:]), version, handshake,
                      msisdn[:-6] + "0" + msisdn[-5:])
    assert judge(disguised, router()) == "" and judge(disguised, config) == "sms-home-routing"


def test_a_handshake_with_the_router_does_not_open_the_msc(judge):
    d = Dialogue("FR smsc", node("GB msc", 9), (25, 3))
    text = lab.mt_sms(sub("GB"), gt("FR", 5))
    assert judge.records([d.begin(), d.back(), d.forth(text, target="GB msc")], router())[-1]["verdict"] == "drop"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_lmsi_names_nobody(judge, version):
    assert judge(by_lmsi(version)) == ""
    assert judge(by_lmsi(version), router()) == "sms-home-routing"
    if version > 1:
        assert judge(by_lmsi(version, user=map_open(sub("FR"))), router()) == ""
        assert judge(by_lmsi(version, user=map_open(sub("GB"))), router()) == "sms-home-routing"


def test_an_lmsi_does_not_inherit_an_earlier_recipient(judge):
    d = Dialogue("FR smsc", "GB msc", (25, 3))
    second = invoke(44, seq(tlv(0x81, b"1234"), b"\x85\0", lab.deliver(gt("FR", 101))))
    messages = [d.begin(lab.mt_sms(sub("FR"), gt("FR", 5))), d.back(result()), d.forth(second)]
    assert judge(messages, router()) == "sms-home-routing"


def test_a_router_for_some_of_homes_operators(judge):
    config = f"home;  member operator POLXX;  sms-router gt {gt('GB', 9)} for operator GBRXX"
    for network, rules in (("GB", "sms-home-routing"), ("PL", "")):
        assert judge(mt("FR smsc", sub(network), gt("FR", 5)), config) == rules
        assert judge(query(node(f"{network} hlr").but(link="core"), msisdn=gt(network, 101)), config) == rules
    both = f"{config};  sms-router gt {gt('PL', 9)} for operator POLXX"
    assert judge(mt("FR smsc", sub("PL"), gt("FR", 5), target=node("PL msc", 9).but(link="core")), both) == ""
    assert judge(mt("FR smsc", sub("PL"), gt("FR", 5)), both) == "sms-home-routing"


@every_form
def test_our_subscribers_sms_comes_back_from_the_roamers_router(judge, version, handshake):
    for subject, rules in (("FR", ""), ("DE", "sms-origin"), ("GB", "sms-origin")):
        assert judge(mt("FR smsc", sub(subject), gt("FR", 5), version, handshake, origin=gt("GB", 101))) == rules
    assert judge(mt("FR smsc", sub("FR"), gt("GB", 5), version, handshake, origin=gt("GB", 101))) == ""


@pytest.mark.parametrize("version, handshake", [(1, False), (3, False), (3, True)])
def test_a_query_for_a_ported_out_number_is_relayed(judge, version, handshake):
    for msisdn, came_in, rules in ((gt("GB", 101), False, ""), (gt("GB", 1)[:3] + "12345678", True, ""),
                                   (gt("DE", 101), False, "map-outbound")):
        components = [lab.routing_for_sm(msisdn, gt("FR", 5))] * (not handshake)
        ids = (lab.new_id(), 1)
        inbound = Dialogue("FR smsc", node("GB hlr").but(msisdn), context(20, version), ids=ids)
        onward = Dialogue(node("FR smsc").but(link="core"), node("DE hlr").but(msisdn), context(20, version), ids=ids)
        assert judge([inbound.begin(*components)] * came_in + [onward.begin(*components)]) == rules


@every_form
def test_what_a_leased_gt_sends_is_reported(judge, version, handshake):
    for network, rules in (("GB", ""), ("DE", "map-outbound")):
        d = Dialogue("GB vlr", "FR hlr", context(1, version))
        assert judge(opened(d, handshake, lab.update_location(sub("FR"), network))) == rules
    d = Dialogue("GB msc", "FR hlr", context(5, version))
    assert judge(opened(d, handshake, invoke(22, seq(number(gt("FR", 101), 0x80))))) == "map-outbound"


def test_what_our_own_nodes_send_is_not_reported(judge):
    guest, ours = sub("FR"), sub("GB")
    assert judge([
        begin("GB msc", "FR smsc", (21, 3), lab.mo_sms(gt("FR", 101), guest, gt("FR", 5))),
        begin("GB sgsn", "FR hlr", (32, 3), lab.update_gprs(guest, "GB")),
        begin("GB vlr", "FR hlr", (18, 2), lab.register_ss(), user=map_open(guest, gt("GB", 2))),
        begin(node("GB vlr").but(ssn=0), node("FR hlr").but(ssn=0), (19, 2), lab.ussd(), user=map_open(guest)),
        begin("GB hlr", "FR vlr", (3, 3), invoke(4, seq(imsi(ours, 0x80), number(gt("FR", 3), 0x81)))),
        begin("GB hlr", "FR vlr", (19, 2), lab.ussd(60), user=map_open(ours, gt("GB", 1))),
        begin("GB hlr", "FR smsc", (23, 2), invoke(64, seq(number(gt("GB", 101)), number(gt("FR", 5))))),
        begin("GB hlr", "FR vlr", (10, 2), invoke(37, seq(number(gt("GB", 1))))),
    ]) == ""


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_call_to_a_ported_out_number_is_relayed_too(judge, version):
    for network, rules in (("GB", ""), ("DE", "map-outbound")):
        routed = node("DE hlr").but(gt("DE", 1)[:2] + "d12" + gt(network, 101)[-9:])
        routing = invoke(22, seq(number(gt(network, 101), 0x80)))
        assert judge(begin(node("FR msc").but(link="core"), routed, context(5, version), routing)) == rules
