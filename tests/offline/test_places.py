# SPDX-License-Identifier: GPL-2.0-or-later
"""Where a subscriber is: positions, renewal, displacement, cancels, purges and hubs, in MAP, CAP and Diameter."""
import pytest

from lib import diameter as d, lab, ss7
from lib.diameter import tgpp
from lib.lab import Dialogue, Node, begin, gt, registration, sub
from lib.ss7 import imsi, integer, invoke, number, seq, tlv

OURS, PHONE = sub("GB"), gt("GB", 101)
HOUR, DAY = 3600, 86400
VELOCITY, LOCATION, WATCHED = "drop velocity", "drop location", "monitor velocity"
STRICT, BY_NODE = "location record required", "location compare node"
# Networks beside the lab's: GT prefix, PLMN and country.
OTHERS = {
    "SHIP": ("6129999", "90199", "AU"), "BOAT": ("6128888", "50597", "AU"), "ISLE": ("1876555", "54299", "JM"),
    "HUB": ("6127777", "50596", "AU"), "FAR": ("6499999", "53099", "NZ"),
    **{f"SAT{code}": (f"{code}9990", f"5059{i}", "AU") for i, code in enumerate((870, 878, 881, 882, 883, 888))},
}
NETWORKS = "".join(f"operator {name};  country {country};  prefix {prefix};  imsi-prefix {plmn};  service roaming;"
                   "  service camel; " for name, (prefix, plmn, country) in OTHERS.items()) + (
    "operator BOAT;  position none; operator HUB;  acts-for operator FRAXX;  acts-for operator DEUXX;"
    "  acts-for operator FAR; ")


@pytest.fixture(autouse=True)
def other_networks(monkeypatch):
    for name, (prefix, plmn, _) in OTHERS.items():
        monkeypatch.setitem(lab.PREFIXES, name, prefix)
        monkeypatch.setitem(lab.PLMNS, name, plmn)


def outcomes(scan, messages, extra=""):
    done = scan.run(d.capture(messages), extra=NETWORKS + extra)
    assert done.returncode == 0 and len(done.records) == len(messages), done.stderr
    return [" ".join([r["verdict"], *r["rules"]]) if r["rules"] else "" for r in done.records]


def last(scan, messages, extra=""):
    *others, outcome = outcomes(scan, messages, extra)
    assert set(others) <= {"", WATCHED}, others
    return outcome


def after(seconds, messages):
    return [messages[0].but(wait=seconds), *messages[1:]]


REGISTER = {
    "circuit": lambda network: registration(OURS, network, PHONE),
    "gprs": lambda network: registration(OURS, network, PHONE, gprs=True),
    "eps": lambda network: d.attach(OURS, network, msisdn=PHONE),
    "s6d": lambda network: d.attach(OURS, network, msisdn=PHONE, flags=0),
}
circuit, gprs, eps, s6d = REGISTER.values()
ARRIVE = {
    "updateLocation": lambda network: circuit(network)[:1],
    "updateGprsLocation": lambda network: gprs(network)[:1],
    "sendAuthenticationInfo": lambda network: [begin(f"{network} vlr", "GB hlr", (14, 3), lab.authentication(OURS))],
    "ULR": lambda network: [d.ulr(OURS, network)],
    "AIR": lambda network: [d.air(OURS, network)],
}
arrive = ARRIVE["updateLocation"]
any_domain = pytest.mark.parametrize("register", REGISTER.values(), ids=REGISTER)
any_arrival = pytest.mark.parametrize("arrival", ARRIVE.values(), ids=ARRIVE)


def acts(network, n=None):
    return [begin(lab.node(f"{network} vlr", n), "GB hlr", (18, 2), lab.register_ss(), user=ss7.map_open(OURS))]


def call(network, real=None, **options):
    return [begin(f"{network} ssf", "GB scp", lab.CAP2, lab.initial_dp(OURS, real or network, **options))]


def sms(network, kind="msc", subject=OURS):
    return [begin(f"{network} {kind}", "GB smsc", (21, 3), lab.mo_sms(PHONE, subject))]


def purge(network, n=2, kind="vlr"):
    argument = tlv(0xA3, imsi(OURS), number(gt(network, n), 0x80 if kind == "vlr" else 0x81))
    return [begin(lab.node(f"{network} {kind}", n), "GB hlr", (27, 3), invoke(67, argument))]


def pur(network):
    return [d.pur(OURS, network)]


def nor(network):
    return [d.nor(OURS, network)]


# No position

@any_domain
@pytest.mark.parametrize("ship", ["SHIP", "BOAT"])
def test_a_ship_adds_nothing_to_the_trail_and_takes_nothing(scan, register, ship):
    voyage = register("DE") + register(ship)
    assert not any(outcomes(scan, voyage + register("DE") + register(ship) + register("PL")))
    assert last(scan, voyage + arrive("AU")) == VELOCITY
    assert last(scan, circuit("DE") + circuit(ship) + acts("DE")) == LOCATION


@pytest.mark.parametrize("satellite", [name for name in OTHERS if name.startswith("SAT")])
def test_international_ranges_have_no_position(scan, satellite):
    assert not any(outcomes(scan, circuit("DE") + circuit(satellite) + gprs(satellite) + circuit("PL")))
    assert last(scan, circuit("DE") + circuit(satellite) + arrive("AU")) == VELOCITY


def test_a_land_operator_may_have_a_ship(scan):
    both = "operator AUSXX;  imsi-prefix 90198"
    assert not any(outcomes(scan, eps("DE") + d.attach(OURS, "AU", visited="90198") + eps("PL"), both))
    assert last(scan, eps("DE") + [d.ulr(OURS, "AU")], both) == last(scan, eps("DE") + arrive("AU"), both) == VELOCITY


@any_domain
@pytest.mark.parametrize("extra", ["whitelist operator AUSXX", "rule velocity action pass for operator AUSXX"])
def test_a_sender_that_is_not_judged_has_no_position(scan, register, extra):
    *_, near, far = outcomes(scan, register("DE") + register("AU") + arrive("PL") + arrive("FAR"), extra)
    assert (near, far) == ("", VELOCITY)


def test_unknown_position_match_leaves_out_position_none(scan):
    extra = "velocity unknown-position match"
    assert last(scan, eps("DE") + [d.ulr(OURS, "SHIP")], extra) == VELOCITY
    assert last(scan, eps("DE") + [d.ulr(OURS, "BOAT")], extra) == ""


def test_unknown_position_match_leaves_out_a_gt_with_a_country_line(scan):
    extra = "velocity unknown-position match"
    assert last(scan, circuit("DE") + arrive("SAT882"), extra) == ""
    assert last(scan, circuit("DE") + arrive("SAT882"), extra + "; operator SAT882;  no country") == VELOCITY


def test_a_registration_at_a_hubs_own_gt_gives_its_clients_no_rights(scan):
    assert last(scan, circuit("HUB") + acts("HUB")) == ""
    assert last(scan, circuit("HUB") + acts("FR")) == LOCATION


@any_domain
@any_arrival
def test_one_network_is_no_journey(scan, register, arrival):
    """Its GTs are Jamaican, and its MCC is Fiji's."""
    assert last(scan, register("ISLE") + arrival("ISLE")) == ""
    assert last(scan, register("ISLE") + arrival("DE")) == VELOCITY


def test_one_network_in_turns(scan):
    assert not any(outcomes(scan, (circuit("ISLE") + eps("ISLE") + gprs("ISLE")) * 2))


# Renewal

def ussd(network, code=59):
    return [begin(f"{network} vlr", "GB hlr", (19, 2), lab.ussd(code), user=ss7.map_open(OURS))]


def camel_sms(event):
    argument = seq(integer(1, 0x80), integer(event, 0x83), imsi(OURS, 0x84), tlv(0xA5, number(gt("DE", 2), 0x81)))
    return [begin("DE ssf", "GB scp", lab.CAP_SMS, invoke(60, argument))]


REDIRECTED = ss7.isup_number(PHONE, 0x9D) + tlv(0x9E, b"\x03\x11")
ACTIVITY = {
    "a call": (circuit, call("DE"), True),
    "an SMS": (circuit, sms("DE"), True),
    "an SMS without IMSI": (circuit, sms("DE", subject=None), True),
    "an SMS over GPRS": (gprs, sms("DE", "sgsn"), True),
    "an SMS under CAMEL": (circuit, camel_sms(1), True),
    "USSD": (circuit, ussd("DE"), True),
    "a call after an LTE attach": (eps, call("DE"), True),
    "a forwarded call": (circuit, call("DE", redirecting=REDIRECTED), False),
    "a terminating call": (circuit, call("DE", event=12), False),
    "a terminating SMS": (circuit, camel_sms(11), False),
    "a purge": (circuit, purge("DE"), False),
    "restoreData": (circuit, [begin("DE vlr", "GB hlr", (1, 3), invoke(57, seq(imsi(OURS))))], False),
    "NOR": (eps, nor("DE"), False),
    "PUR": (eps, pur("DE"), False),
}


@pytest.mark.parametrize("name", ACTIVITY)
def test_what_the_phone_starts_renews(scan, name):
    register, activity, renews = ACTIVITY[name]
    for arrival in (arrive, ARRIVE["AIR"]):
        assert last(scan, register("DE") + after(2 * DAY, activity) + after(60, arrival("AU"))) == VELOCITY * renews


@pytest.mark.parametrize("activity", [call, sms, ussd])
def test_nothing_is_renewed_from_elsewhere(scan, activity):
    messages = circuit("DE") + after(2 * DAY, activity("FR")) + arrive("AU")
    assert outcomes(scan, messages, "rule location action monitor")[-2:] == ["monitor location", ""]


def test_each_domain_ages_by_itself(scan):
    stay = gprs("FR") + circuit("DE") + after(20 * DAY, call("DE"))
    assert last(scan, stay + sms("FR", "sgsn")) == ""
    assert last(scan, stay + after(20 * DAY, sms("FR", "sgsn"))) == LOCATION
    assert last(scan, stay + after(20 * DAY, call("DE")), STRICT) == ""


# Displacement

@any_domain
@any_arrival
def test_the_displaced_network_gets_its_subscriber_back(scan, register, arrival):
    hijack = register("DE") + after(2 * DAY, register("AU"))
    assert last(scan, hijack + arrival("DE")) == WATCHED
    assert last(scan, hijack + arrival("FR")) == VELOCITY


@pytest.mark.parametrize("held", REGISTER)
@pytest.mark.parametrize("taken", REGISTER)
def test_displacement_across_domains_and_however_often(scan, held, taken):
    hijack = REGISTER[held]("DE") + after(2 * DAY, REGISTER[taken]("AU"))
    hijack += [m for register in REGISTER.values() for m in register("AU") * 3]
    assert last(scan, hijack + arrive("DE")) == WATCHED


def cancel(network, kind="vlr", n=None, version=3):
    argument = tlv(0xA3, imsi(OURS), integer(0, 10)) if version == 3 else imsi(OURS)
    dialogue = Dialogue("GB hlr", lab.node(f"{network} {kind}", n), (2, version) if version > 1 else None)
    return [dialogue.begin(invoke(3, argument)), dialogue.end(ss7.result())]


def clr(network, s6a=True, kind=0):
    request = d.clr(OURS, "GB", to=network).having(tgpp(1420, kind), tgpp(1638, int(s6a)))
    return [request, d.answer(request, network, name="mme")]


@pytest.mark.parametrize("register, cancelled", [(circuit, cancel), (eps, clr)])
@pytest.mark.parametrize("at", [0, 1, 9], ids=["before", "within", "after"])
def test_the_cancel_that_a_hijack_causes_does_not_lock_out(scan, register, cancelled, at):
    hijack = register("AU")
    hijack[at:at] = cancelled("DE")
    assert last(scan, register("DE") + after(2 * DAY, hijack) + arrive("DE")) == WATCHED


def test_only_a_foreign_registration_displaces_and_not_for_long(scan):
    hijack = circuit("DE") + after(2 * DAY, circuit("AU"))
    assert last(scan, hijack + after(23 * HOUR, circuit("AU")) + arrive("DE")) == WATCHED
    assert last(scan, hijack + after(25 * HOUR, circuit("AU")) + arrive("DE")) == VELOCITY
    assert last(scan, hijack + after(120, arrive("DE")), "velocity displaced-window 60") == VELOCITY
    assert last(scan, hijack + arrive("DE"), "velocity displaced-window 0") == VELOCITY
    assert last(scan, circuit("AU") + after(2 * DAY, circuit("GB")) + arrive("AU")) == VELOCITY


def test_every_displaced_network_may_return(scan):
    hijack = circuit("DE") + gprs("PL") + after(2 * DAY, circuit("AU") + gprs("AU") + eps("AU"))
    assert outcomes(scan, hijack + arrive("DE") + arrive("PL") + arrive("FR"))[-3:] == [WATCHED, WATCHED, VELOCITY]


def test_a_hijacker_cannot_push_the_victims_network_out_of_memory(scan):
    hops = [m for network in OTHERS if network.startswith("SAT") for m in circuit(network)]
    assert last(scan, circuit("DE") + after(2 * DAY, circuit("AU")) + hops + circuit("AU") + arrive("DE")) == WATCHED


def test_the_victim_is_served_once_it_is_back(scan):
    back = circuit("DE") + after(2 * DAY, circuit("AU")) + circuit("DE")
    assert last(scan, back + call("DE")) == "" and last(scan, back + acts("AU")) == LOCATION
    assert "drop" not in last(scan, back + eps("DE") + gprs("DE") + arrive("DE"))


# Cancels and purges

def overtaken(register, cancelled):
    """The cancel is sent, the subscriber registers again, and then the cancel is answered."""
    return register("DE") + cancelled[:1] + register("DE") + cancelled[1:]


PLACES = {
    **{f"cancelled, version {v}": (circuit("DE") + cancel("DE", version=v) + acts("DE"), LOCATION) for v in (1, 2, 3)},
    "cancelled, and nowhere else": (circuit("DE") + cancel("DE") + acts("FR"), LOCATION),
    "its MSC too": (circuit("DE") + cancel("DE") + call("DE"), LOCATION),
    "by MSISDN": (circuit("DE") + cancel("DE") + sms("DE", subject=None), LOCATION),
    "another network's cancel": (circuit("DE") + cancel("FR") + acts("DE"), ""),
    "the old VLR's cancel": (circuit("DE") + cancel("DE", n=20) + acts("DE"), ""),
    "the SGSN's cancel": (circuit("DE") + gprs("DE") + cancel("DE", "sgsn") + acts("DE"), ""),
    "the VLR's cancel": (circuit("DE") + gprs("DE") + cancel("DE") + sms("DE", "sgsn"), ""),
    "a cancelled SGSN": (circuit("FR") + gprs("DE") + cancel("DE", "sgsn") + sms("DE", "sgsn"), LOCATION),
    "the VLR, though the SGSN stays": (circuit("DE") + gprs("DE") + cancel("DE") + acts("DE"), LOCATION),
    "the MSC, though the MME stays": (circuit("DE") + eps("DE") + cancel("DE") + sms("DE"), LOCATION),
    "the SGSN, though the VLR stays": (circuit("DE") + gprs("DE") + cancel("DE", "sgsn") + sms("DE", "sgsn"), LOCATION),
    "the MME, though the VLR stays": (circuit("DE") + eps("DE") + clr("DE") + nor("DE"), LOCATION),
    "that VLR's purge": (circuit("DE") + gprs("DE") + cancel("DE") + purge("DE"), ""),
    "that MME's purge": (circuit("DE") + eps("DE") + clr("DE") + pur("DE"), ""),
    "a cancel that was overtaken": (overtaken(circuit, cancel("DE")) + acts("DE"), ""),
    "a cancel within the registration": (
        circuit("DE") + (again := circuit("DE"))[:1] + cancel("DE") + again[1:] + acts("DE"), ""),
    "CLR": (eps("DE") + clr("DE") + nor("DE"), LOCATION),
    "CLR for another network": (eps("DE") + clr("FR") + nor("DE"), ""),
    "CLR for another MME": (eps("DE") + [clr("DE")[0].having(d.avp(d.DESTINATION_HOST, d.host("DE", "old")))]
                            + nor("DE"), ""),
    "CLR for the SGSN of a combined node": (eps("DE") + s6d("DE") + clr("DE", False, 1) + nor("DE"), ""),
    "CLR at an initial attach": (eps("DE") + clr("DE", False, 4) + nor("DE"), ""),
    "CLR over S6d": (s6d("DE") + clr("DE", False, 1) + nor("DE"), LOCATION),
    "CLR leaves the VLR": (eps("DE") + circuit("DE") + clr("DE") + acts("DE"), ""),
    "CLR that was overtaken": (overtaken(eps, clr("DE")) + nor("DE"), ""),
    "a late purge": (circuit("DE") + circuit("PL") + purge("DE"), ""),
    "a late purge after its cancel": (circuit("DE") + cancel("DE") + circuit("PL") + purge("DE"), ""),
    "a purge that crosses the cancel": (circuit("DE") + cancel("DE") + purge("DE"), ""),
    "a late purge, days later": (circuit("DE") + circuit("PL") + after(3 * DAY, circuit("PL")) + purge("DE"), ""),
    "a late purge after coming home": (circuit("FR") + after(HOUR, circuit("GB")) + purge("FR"), ""),
    "a late purge by an SGSN": (gprs("DE") + gprs("PL") + purge("DE", 4, "sgsn"), ""),
    "a late PUR": (eps("DE") + clr("DE") + eps("PL") + pur("DE"), ""),
    "a late purge changes nothing": (circuit("DE") + circuit("PL") + purge("DE") + acts("PL"), ""),
    "a late purge gives no rights": (circuit("DE") + circuit("PL") + purge("DE") + acts("DE"), LOCATION),
    "a stranger's purge": (circuit("DE") + circuit("PL") + purge("FR"), LOCATION),
    "a stranger's PUR": (eps("DE") + eps("PL") + pur("FR"), LOCATION),
}


@pytest.mark.parametrize("name", PLACES)
@pytest.mark.parametrize("extra", ["", BY_NODE], ids=["network", "node"])
def test_cancels_and_purges(scan, name, extra):
    assert last(scan, PLACES[name][0], extra) == PLACES[name][1]


def test_a_cancel_keeps_the_trail_and_only_home_may_send_it(scan):
    assert last(scan, circuit("DE") + cancel("DE") + arrive("AU")) == VELOCITY
    forged = begin("FR hlr", "DE vlr", (2, 3), invoke(3, tlv(0xA3, imsi(OURS))))
    assert outcomes(scan, circuit("DE") + [forged] + acts("DE"), "mode monitor")[-1] == ""


# Hubs

def by_hub(real):
    dialogue = Dialogue(Node(gt("HUB", 2), 7), "GB hlr", (1, 3))
    return [dialogue.begin(lab.update_location(OURS, real)), dialogue.end(ss7.result(2, seq(number(gt("GB", 1)))))]


def by_diameter_hub(real):
    return d.attach(OURS, "HUB", visited=real)


@pytest.mark.parametrize("hub", [by_hub, by_diameter_hub])
def test_a_hub_is_where_its_client_is(scan, hub):
    assert last(scan, circuit("PL") + hub("DE") + arrive("PL")) == ""
    assert last(scan, circuit("PL") + hub("FAR")[:1]) == VELOCITY
    assert last(scan, hub("DE") + arrive("AU")) == VELOCITY
    assert last(scan, hub("DE") + call("DE")) == last(scan, hub("DE") + call("HUB", "DE")) == ""
    assert last(scan, hub("DE") + call("FR")) == last(scan, hub("DE") + call("HUB", "FR")) == LOCATION
    assert last(scan, hub("DE") + acts("HUB")) == last(scan, hub("DE") + nor("HUB")) == ""
    assert last(scan, circuit("PL") + acts("HUB")) == last(scan, eps("PL") + nor("HUB")) == LOCATION
    assert last(scan, hub("DE") + after(2 * DAY, call("HUB", "DE")) + arrive("AU")) == VELOCITY
    assert last(scan, hub("DE") + after(2 * DAY, circuit("AU")) + hub("DE")[:1]) == WATCHED


def test_a_hub_that_names_nobody_has_no_position(scan):
    assert last(scan, circuit("DE") + ARRIVE["sendAuthenticationInfo"]("HUB")) == ""


def test_a_hubs_own_numbers_have_a_position_only_if_it_has_a_network(scan):
    messages, no_network = circuit("DE") + by_hub("HUB"), f"operator HUB;  no imsi-prefix {lab.PLMNS['HUB']}"
    assert last(scan, messages[:-1]) == VELOCITY
    assert last(scan, messages + acts("HUB") + arrive("PL"), no_network) == ""
    assert last(scan, messages + arrive("AU"), no_network) == VELOCITY


def test_a_hubs_authentication_is_where_its_requesting_plmn_is(scan):
    def asks(real):
        return [begin("HUB vlr", "GB hlr", (14, 3), invoke(56, seq(imsi(OURS, 0x80), integer(1),
                                                                   tlv(0x84, d.plmn(real)))))]
    assert [last(scan, circuit("PL") + asks(real)) for real in ("DE", "FAR")] == ["", VELOCITY]
