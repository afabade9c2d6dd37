# SPDX-License-Identifier: GPL-2.0-or-later
"""Places and numbers across a restart, through a pair, and through a pair of two releases."""
import os
import subprocess
from dataclasses import dataclass

import pytest

from lib import lab, ss7
from lib.clock import clock_at
from lib.lab import Dialogue, begin, gt, registration, sub
from lib.live import Network, wait_until
from lib.pair import Pair
from lib.redis import Server
from lib.ss7 import imsi, integer, invoke, number, seq, tlv
from lib.tools import BUILD, ROOT
from test_checks import ASKS, asked, located
from test_store import FORMAT_1_TIME

EMULATED = "sanitize" in str(BUILD) or "LIBOSMO_IO_BACKEND" in os.environ
TIMEOUT = 3000 if EMULATED else 1000
PREVIOUS = os.environ.get("SIGSCREEN_PREVIOUS")  # the osmo-sigscreen program of the release before
FIXTURES = ROOT / "tests/live"
MOVED, CANCELLED, HIJACKED, SWAPPED, ACTIVE, GUEST = *(sub("GB", n) for n in range(1, 6)), sub("FR")
PHONE, ROAMERS_PHONE = gt("GB", 101), "883990000000101"


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as started:
        yield started


def acts(subject, network):
    return begin(f"{network} vlr", "GB hlr", (19, 2), lab.ussd(), user=ss7.map_open(subject))


def purge(subject, network):
    return begin(f"{network} vlr", "GB hlr", (27, 3), lab.purge(subject, network))


def authenticates(subject, network):
    return begin(f"{network} vlr", "GB hlr", (14, 3), lab.authentication(subject))


def sms(network, msisdn=PHONE):
    return begin(f"{network} msc", "GB smsc", (21, 3), lab.mo_sms(msisdn))


def cancel(subject, network):
    d = Dialogue("GB hlr", f"{network} vlr", (2, 3))
    return [d.begin(invoke(3, tlv(0xA3, imsi(subject)))), d.end(ss7.result())]


def renumbering(subject, network, msisdn=PHONE):
    d = Dialogue("GB hlr", f"{network} vlr", (16, 3))
    return [d.begin(lab.insert_data(subject, number(msisdn, 0x81))), d.end(ss7.result())]


def psl(network):
    argument = seq(seq(integer(0, 0x80)), number(gt(network, 7)), number(ROAMERS_PHONE, 0x83))
    return begin(f"{network} gmlc", "GB msc", (38, 3), invoke(83, argument))


def alert(network):
    return begin(f"{network} hlr", "GB smsc", (23, 2), invoke(64, seq(number(ROAMERS_PHONE), number(gt("GB", 5)))))


def guests_call(msisdn):
    return begin("GB ssf", "FR scp", lab.CAP2, lab.initial_dp(GUEST, "GB", ss7.isup_number(msisdn, 0x83)))


def history():
    return (registration(MOVED, "DE", PHONE) + registration(MOVED, "PL", PHONE) + cancel(MOVED, "DE")
            + registration(CANCELLED, "DE") + registration(CANCELLED, "FR", gprs=True) + cancel(CANCELLED, "DE")
            + registration(SWAPPED, "FR", gt("GB", 104)) + renumbering(SWAPPED, "FR")
            + registration(GUEST, "GB", ROAMERS_PHONE, home="FR"))


def hijack(daemons, play):
    """It takes two quiet days, or a moment without the rule."""
    play(registration(HIJACKED, "DE"))
    for daemon in daemons:
        daemon.vty.configure("rule velocity action monitor")
    play(cancel(HIJACKED, "DE") + registration(HIJACKED, "AU") + registration(HIJACKED, "AU", gprs=True))
    for daemon in daemons:
        daemon.vty.configure("rule velocity action drop")


def check(passes, daemon):
    probes = {
        "a late purge": (purge(MOVED, "DE"), True), "a stranger's purge": (purge(MOVED, "BE"), False),
        "the new VLR": (acts(MOVED, "PL"), True), "the cancelled VLR": (acts(CANCELLED, "DE"), False),
        "the other domain": (acts(CANCELLED, "FR"), True),
        "the displaced network": (authenticates(HIJACKED, "DE"), True),
        "another network": (authenticates(HIJACKED, "FR"), False),
        "the new SIM": (sms("FR"), True), "its twin": (sms("PL"), True), "neither SIM": (sms("BE"), False),
        "PSL": (psl("FR"), True), "a stranger's PSL": (psl("DE"), False), "an alert": (alert("FR"), True),
        "a roamer's call": (guests_call(ROAMERS_PHONE), True),
        "under another number": (guests_call("883990000000102"), False),
    }
    assert [name for name, (message, is_due) in probes.items() if passes(message) != is_due] == []
    assert "displaced:AUSXX" in daemon.vty("show screening alarms")


def record(daemon, subject):
    return daemon.vty(f"show screening subscriber imsi {subject}")


def test_across_a_restart(net, tmp_path):
    store = f"state directory {tmp_path}/state"
    daemon = net.lab(store)
    net.play(history())
    hijack([daemon], net.play)
    assert "displaced" not in daemon.vty("show screening alarms")
    before = [record(daemon, subject) for subject in (MOVED, CANCELLED, HIJACKED, SWAPPED, GUEST)]
    net.close()
    daemon = net.lab(store)
    assert [record(daemon, subject) for subject in (MOVED, CANCELLED, HIJACKED, SWAPPED, GUEST)] == before
    check(net.passes, daemon)


def test_through_a_pair(net, server):
    pair = Pair(net, server, timeout=TIMEOUT)
    pair.play(history())
    hijack(pair.daemons, pair.play)
    check(pair.passes, pair.daemons[0])

    # The node that has a copy of the record hears of a cancel through its mate.
    pair.play(cancel(MOVED, "PL"))
    wait_until(lambda: not pair.passes(acts(MOVED, "PL")), "the cancel")
    pair.play(registration(MOVED, "PL") + [acts(MOVED, "PL")])


def test_answers_and_returns_through_a_pair(net, server):
    pair = Pair(net, server, timeout=TIMEOUT)
    d = Dialogue("GB smsc", lab.Node("99912345678", 6), (20, 3))
    pair.play([d.begin(lab.routing_for_sm("99912345678", gt("GB", 5)))])
    assert not pair.passes(d.end(ss7.result(), source=lab.Node("99912345679", 6)))
    pair.play([d.end(ss7.result())])

    ours, theirs = lab.node("GB smsc"), lab.node("FR msc")
    data = lab.begin_data((25, 3), lab.mt_sms(GUEST, gt("GB", 5), size=140))
    segments = lab.send_segments(ours, theirs, data, 2, reference=7)
    for step in (pair.send, pair.arrives):
        for segment in segments:
            step(segment)
    returned = [lab.send(theirs, ours, data[-20:], kind="xudts", options=ss7.segmentation(False, 0, reference))
                for reference in (7, 8)]
    assert [pair.passes(message) for message in returned] == [True, False]


@pytest.mark.parametrize("exception, passes", [("", False), ("whitelist operator AUSXX", True),
                                               ("rule velocity action pass for operator AUSXX", True)])
def test_the_hlr_gives_no_position_to_a_network_that_is_not_judged(net, exception, passes):
    net.lab(f"{ASKS}; {exception}".rstrip("; "))
    assert asked(net, net.daemons[0], authenticates(ACTIVE, "DE"), located("AU"))[1] == passes


def load(directory, name):
    directory.mkdir()
    subprocess.run(["mdb_load", "-n", "-f", FIXTURES / name, directory / "subscribers.mdb"], check=True)
    return f"state directory {directory}; state subscriber-lifetime 3650"


def dump(directory):
    text = subprocess.run(["mdb_dump", "-n", directory / "subscribers.mdb"], capture_output=True, text=True).stdout
    words = text.partition("HEADER=END")[2].split()
    return dict(zip(words[::2], words[1::2]))


def test_format_1_migrates_and_mixes_with_format_2(net, tmp_path):
    def start():
        with clock_at(FORMAT_1_TIME + 2 * 86400 + 60 * len(net.daemons)):
            return net.lab(store)

    store = load(tmp_path / "state", "format-1.txt")
    old = dump(tmp_path / "state")[MOVED + "f"]
    before = record(start(), MOVED)
    net.play(registration(SWAPPED, "FR"))
    net.close()
    stored = dump(tmp_path / "state")
    assert (stored[b"version".hex()], stored[MOVED + "f"], stored[SWAPPED + "f"][:2]) == (b"2".hex(), old, "02")

    daemon = start()
    assert record(daemon, MOVED) == before and "FRAXX" in record(daemon, SWAPPED)
    assert net.passes(authenticates(MOVED, "AU")) and net.passes(acts(MOVED, "DE"))
    renewed = record(daemon, MOVED)
    assert "Last active" in renewed and all(line in renewed for line in before.splitlines()[:5])
    net.close()
    daemon = start()
    assert record(daemon, MOVED) == renewed and not net.passes(authenticates(MOVED, "AU"))
    assert daemon.counter("store:damaged") == 0


def test_a_renewal_reaches_the_other_node(net, server):
    registered = int(server("TIME")[0]) - 2 * 86400
    stamp = (registered << 16).to_bytes(6, "big")
    server("HSET", f"sigscreen:1:s:{ACTIVE}f", "g", stamp + b"\0", "0", stamp + bytes.fromhex(gt("DE", 2) + "00d"),
           "tDE", stamp)
    pair = Pair(net, server, timeout=TIMEOUT)
    pair.play([authenticates(ACTIVE, "AU")], via=1)
    pair.play([acts(ACTIVE, "DE")], via=0)
    wait_until(lambda: not pair.passes(authenticates(ACTIVE, "AU"), via=1), "the renewal")
    assert "Last active" in record(pair.daemons[1], ACTIVE)


def check_fixture(passes, daemon):
    """Each fixture holds history(), hijack() and a renewal. Its times lie far ahead, and it never changes."""
    assert not passes(authenticates(ACTIVE, "AU")) and "Last active" in record(daemon, ACTIVE)
    check(passes, daemon)


def test_a_store_of_format_2_opens(net, tmp_path):
    daemon = net.lab(load(tmp_path / "state", "format-2.txt"))
    check_fixture(net.passes, daemon)
    assert daemon.counter("store:damaged") == 0


def test_keys_of_format_2_open(net, server):
    for line in (FIXTURES / "redis-format-2.txt").read_text().splitlines():
        key, field, value = line.split()
        server("HSET", key, bytes.fromhex(field), bytes.fromhex(value))
    pair = Pair(net, server, timeout=TIMEOUT)
    check_fixture(pair.passes, pair.daemons[0])
    # It also has a registration that awaits its result, and will displace Germany.
    d = Dialogue("AU vlr", "GB hlr", (1, 3), ids=(0x11111111, 0x22222222))
    pair.play([d.end(ss7.result(2, seq(number(gt("GB", 1)))))])
    wait_until(lambda: "Displaced: DEUXX" in record(pair.daemons[1], sub("GB", 6)), "the registration")


@dataclass
class Releases:
    """A network in which each node of a pair runs the program that it is given."""
    net: Network
    programs: dict

    def start(self, *args, name, **options):
        return self.net.start(*args, name=name, **options, **self.programs.get(name, {}))

    def connect(self, *args, **options):
        return self.net.connect(*args, **options)


def ordinary_day(pair, n):
    """Yields between the two halves of everything, so that a node can be replaced there."""
    ours, twin, guest, phone = sub("GB", n), sub("GB", n + 1), sub("FR", n), gt("GB", 100 + n)
    query = Dialogue("GB smsc", lab.node("FR hlr").but(gt("FR", 101)), (20, 3), "FR hlr")
    delivery = Dialogue("FR smsc", "GB msc", (25, 3))
    pair.play(registration(ours, "DE", phone) + registration(guest, "GB", gt("FR", 100 + n), home="FR")
              + registration(twin, "GB", phone) + [acts(ours, "DE"), sms("DE", phone)])
    # Subscriber data within home's network, with a node for each message.
    for via, message in enumerate(renumbering(twin, "GB", phone)):
        pair.play([message], via=via)
    for via, message in enumerate(renumbering(ours, "GB", phone)):
        pair.play([message], via=1 - via)
    move = registration(ours, "PL", phone)
    pair.play([move[0], *cancel(ours, "DE"), move[1], query.begin(lab.routing_for_sm(gt("FR", 101), gt("GB", 5))),
               delivery.begin(lab.mt_sms(guest, gt("FR", 5), more=b"\5\0")), delivery.back(ss7.result())])
    yield
    pair.play([*move[2:], query.end(ss7.result()), delivery.forth(lab.mt_sms(None, None)), delivery.end(ss7.result()),
               *renumbering(ours, "PL", phone), *cancel(ours, "PL"), *registration(ours, "PL", phone),
               *registration(ours, "PL", phone, gprs=True)])
    for via in (0, 1):
        pair.play([acts(ours, "PL"), sms("PL", phone), authenticates(ours, "PL"), purge(ours, "PL"),
                   begin("FR hlr", "GB vlr", (28, 3), lab.psi(guest))], via=via)
        assert "Circuit: at " + gt("PL", 2) in record(pair.daemons[via], ours)
    assert not pair.passes(acts(ours, "BE"))


@pytest.mark.skipif(not PREVIOUS, reason="SIGSCREEN_PREVIOUS names no program")
@pytest.mark.parametrize("first", [0, 1], ids=["inbound-first", "outbound-first"])
def test_a_pair_is_upgraded_one_node_at_a_time(net, server, first):
    releases = Releases(net, {f"stp{i}": {"program": PREVIOUS} for i in (0, 1)})
    pair = Pair(releases, server, timeout=TIMEOUT)
    for n, upgraded in ((10, first), (20, None), (30, 1 - first)):
        for _ in ordinary_day(pair, n):
            if upgraded is None:
                continue
            for link in pair.links[upgraded].values():
                link.close()
            pair.daemons[upgraded].stop()
            del releases.programs[f"stp{upgraded}"]
            pair.start(upgraded)
            pair.wait_in_step()
