# SPDX-License-Identifier: GPL-2.0-or-later
"""Locations, velocity, guests and SMS senders."""
import pytest

from lib import lab, pcap, ss7
from lib.cases import GUEST, HOME
from lib.lab import Dialogue, begin, gt, node, registration, sub
from lib.ss7 import result

HOUR = 3600
MSISDN = gt("GB", 101)


def purge(network, source=None):
    return begin(source or f"{network} vlr", "GB hlr", (27, 3), lab.purge(HOME, network))


def acts(network):
    """Unlike a purge, this cannot be late."""
    return begin(f"{network} vlr", "GB hlr", (18, 2), lab.register_ss(), user=ss7.map_open(HOME))


def arrive(network, wait=1):
    return begin(f"{network} vlr", "GB hlr", (14, 3), lab.authentication(HOME)).but(wait=wait)


def after(scan, history, probes, extra=""):
    rules = scan.rules(history + probes, extra)
    assert rules[:len(history)] == [""] * len(history)
    return rules[len(history):]


def test_each_domain_has_its_place(scan):
    history = registration(HOME, "FR") + registration(HOME, "DE", gprs=True)
    assert after(scan, history, [purge("FR"), purge("DE"), purge("NL")]) == ["", "", "location"]
    assert after(scan, history + registration(HOME, "BE"), [acts("FR"), acts("NL")]) == ["location", ""]


def test_coming_home_is_a_registration(scan):
    history = registration(HOME, "FR") + registration(HOME, "GB", wait=HOUR)
    assert after(scan, history, [acts("FR"), purge("FR"), arrive("AU")]) == ["location", "", "velocity"]


@pytest.mark.parametrize("outcome", [[], [ss7.error(8)], [result(invoke_id=2)], [result(tag=0xA7)],
                                     [result(56, ss7.seq())]],
                         ids=["none", "error", "other id", "not last", "other op"])
def test_only_the_result_of_that_invoke_registers(scan, outcome):
    d = Dialogue("DE vlr", "GB hlr", (1, 3))
    history = registration(HOME, "FR") + [d.begin(lab.update_location(HOME, "DE")), d.back(), d.forth(result()),
                                          d.end(*outcome)]
    assert after(scan, history, [purge("FR"), purge("DE")]) == ["", "location"]


def test_a_version_1_result_has_no_code(scan):
    d = Dialogue("DE vlr", "GB hlr", None)
    assert after(scan, [d.begin(lab.update_location(HOME, "DE")), d.end(result())], [purge("FR")]) == ["location"]


def test_strict_location(scan):
    assert after(scan, [], [purge("FR"), arrive("FR")], "location record required") == ["location", ""]
    probes = [purge("FR"), begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(MSISDN, HOME)),
              purge("FR", node("FR vlr", 9))]
    assert after(scan, registration(HOME, "FR"), probes, "location compare node") == ["", "", "location"]
    assert after(scan, registration(HOME, "FR"), [purge("DE")], "whitelist operator DEUXX") == [""]


def test_a_record_expires(scan):
    probes = [purge("DE").but(wait=47 * HOUR), purge("DE").but(wait=2 * HOUR)]
    assert after(scan, registration(HOME, "FR"), probes, "state subscriber-lifetime 2") == ["location", ""]


def test_sms_by_number(scan):
    def sms(network, msisdn, subject=None):
        return begin(f"{network} msc", "GB smsc", (21, 3), lab.mo_sms(msisdn, subject))

    history = registration(HOME, "FR", MSISDN) + registration(sub("GB", 2), "DE", gt("GB", 102))
    probes = [sms("FR", MSISDN), sms("DE", MSISDN), sms("DE", MSISDN, sub("GB", 2)), sms("DE", gt("GB", 199))]
    assert after(scan, history, probes) == ["", "location", "location identity-mismatch", ""]
    second_sim = registration(sub("GB", 3), "DE", MSISDN)
    assert after(scan, history + second_sim, [sms("FR", MSISDN), sms("DE", MSISDN), sms("PL", MSISDN)]) == [
        "", "", "location"]


def test_a_velocity_finding_gives_its_figures(scan):
    record = scan.records(registration(HOME, "DE") + [arrive("AU", HOUR)])[-1]
    assert record["reason"] == ("sendAuthenticationInfo from AU (Australia), 12369 km from a registration in DE "
                                "(Germany): 1 h 00 min 00 s elapsed, 12 h 22 min 08 s needed")


@pytest.mark.parametrize("start, goal, too_soon, in_time, extra", [
    ("DE", "AU", 12.3 * HOUR, 12.4 * HOUR, ""), ("FR", "PL", 0.5 * HOUR, 0.55 * HOUR, ""), ("FR", "DE", None, 0, ""),
    ("DE", "AU", 22 * HOUR, 24 * HOUR, "velocity distance capitals"),
    ("FR", "DE", None, 0, "velocity distance capitals"), ("FR", "PL", 5 * HOUR, 5.3 * HOUR, "velocity speed 100"),
    ("FR", "PL", None, 0, "velocity neighbours pl FR"), ("FR", "PL", None, 0, "velocity margin 600"),
    ("FR", "PL", 14 * HOUR, 14.4 * HOUR,
     "velocity distance capitals; velocity position FR 0 135; velocity position PL 0 -135"),
    ("DE", "AU", None, 0, "whitelist operator AUSXX"),
])
def test_velocity(scan, start, goal, too_soon, in_time, extra):
    assert after(scan, registration(HOME, start), [arrive(goal, in_time)], extra) == [""]
    assert not too_soon or after(scan, registration(HOME, start), [arrive(goal, too_soon)], extra) == ["velocity"]


def test_hopping_to_and_fro_does_not_wipe_the_trail(scan):
    history = registration(HOME, "FR") + [m for _ in range(10) for n in ("DE", "BE") for m in registration(HOME, n)]
    assert after(scan, history + registration(HOME, "DE"), [arrive("PL")]) == ["velocity"]


# No subscriber has these numbers: they are a calling code and zeros, or 555 numbers.
@pytest.mark.parametrize("start, goal, country, expected", [
    ("3300000", "2620000", "", "RE"), ("3300000", "5940000", "FR", "GF"), ("5500000", "5940000", "", None),
    ("1202555", "1416555", "", None), ("1202555", "1876555", "", "JM"), ("1202555", "1671555", "US", "GU"),
    ("8600000", "7700000", "", None), ("3580000", "7700000", "", "KZ"), ("3580000", "7900000", "", None),
    ("6790000", "6760000", "", "TO"), ("3300000", "8820000", "", None), ("3300000", "8820000", "JP", None),
    ("3300000", "9790000", "JP", "JP"),
])
def test_territories_and_shared_codes(scan, monkeypatch, start, goal, country, expected):
    monkeypatch.setitem(lab.PREFIXES, "A", start)
    monkeypatch.setitem(lab.PREFIXES, "B", goal)
    config = f"operator A;  prefix {start};  service roaming; operator B;  prefix {goal};  service roaming"
    record = scan.records(registration(HOME, "A") + [arrive("B")], config + (country and f";  country {country}"))[-1]
    assert record.get("reason", "").partition(" from ")[2][:2] == (expected or "")
    if expected == "TO":  # across the date line
        assert int(record["reason"].split(", ")[1].split()[0]) < 800


def test_a_country_without_a_position(scan):
    config = "operator SAT;  prefix 88299;  service roaming; velocity unknown-position match"
    assert after(scan, registration(HOME, "FR"), [arrive("nobody")], config) == ["velocity"]


def test_guest_hlr(scan):
    def cancel(n, subject=GUEST):
        return begin(node("FR hlr", n), "GB vlr", (2, 2), ss7.invoke(3, ss7.imsi(subject)))

    history = registration(GUEST, "GB", home="FR", hlr=node("FR hlr", 8))
    assert after(scan, history, [cancel(8), cancel(1), cancel(1, sub("FR", 2))]) == ["", "guest-hlr", ""]
    assert after(scan, history + registration(GUEST, "GB", home="FR"), [cancel(1), cancel(8)]) == ["", "guest-hlr"]


def test_suggestions_are_configuration_that_cures_the_finding(scan):
    messages = [m for n in (1, 2) for m in registration(sub("FR", n), "GB", home="FR", hlr=node("nobody hlr"))]
    out = scan.run(pcap.of_messages(messages), extra="mode monitor", args=()).stdout
    suggested = out.partition("numbering plan:\n")[2]
    assert suggested == (" ! HLR 88299000001 (no known operator) accepted 2 registrations of IMSIs 208990... (FRAXX)\n"
                         " operator FRAXX\n  gt 88299000001\n  exit\n")
    done = scan.run(pcap.of_messages(messages), config=scan.directory.joinpath("scan.cfg").read_text() + suggested,
                    args=())
    assert "8 pass" in done.stdout and "Suggested" not in done.stdout


def query(msisdn=MSISDN, network="FR"):
    return begin(f"{network} smsc", node("GB hlr").but(msisdn), (20, 3), lab.routing_for_sm(msisdn, gt(network, 5)))


def test_sms_sequence(scan):
    def report(network="FR", msisdn=MSISDN):
        return begin(f"{network} smsc", "GB hlr", (20, 3), lab.delivery_status(msisdn, gt(network, 5)))

    probes = [report(), report("DE"), report(msisdn=gt("GB", 102)), report().but(wait=1000)]
    assert after(scan, [query()], probes) == [""] + ["sms-sequence"] * 3


def test_sms_harvest(scan):
    sms = begin("FR smsc", "GB msc", (25, 3), lab.mt_sms(HOME, gt("FR", 5)))
    assert after(scan, [query()] * 99, [query(), query(network="DE"), query().but(wait=700)]) == ["sms-harvest", "", ""]
    assert after(scan, [query(), query(), sms] * 200, []) == []


def test_home_routing_goes_by_the_address_that_opened_the_dialogue(scan):
    for dialled, rules in ((node("GB hlr").but(MSISDN), ""), (node("GB hlr"), "sms-home-routing")):
        d = Dialogue("FR smsc", dialled, (20, 3), "GB hlr")
        assert after(scan, [d.begin(), d.back()], [d.forth(lab.routing_for_sm(MSISDN, gt("FR", 5)))],
                     f"home;  sms-router gt {gt('GB', 9)}") == [rules]
