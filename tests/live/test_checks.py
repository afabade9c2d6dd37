# SPDX-License-Identifier: GPL-2.0-or-later
"""Asking the HLR, challenging the sender, and node profiles."""
import re
import subprocess

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_HLR, GB_VLR, GUEST, HOME
from lib.lab import Dialogue, begin, gt, registration, sub
from lib.live import arrivals, wait_until
from lib.pair import Pair
from lib.redis import Server
from lib.ss7 import integer, number, seq, tlv
from lib.tools import LAB, ROOT, run, tshark

FIREWALL = lab.Node("447700900099", 147)
ASKS = f"hlr-query from gt {FIREWALL.digits} point-code 1.1.1; hlr-query timeout 30000"


def seen(datas, *fields):
    return tshark(pcap.of_messages([lab.Msg(d[12:]) for d in datas]), *fields, "_ws.malformed")


def context_field():
    """Since 4.6, tshark has one for each kind of dialogue PDU."""
    said = subprocess.check_output(["tshark", "--version"], text=True)
    version = tuple(map(int, re.search(r"(\d+)\.(\d+)", said).groups()))
    return "tcap.application_context_name" if version < (4, 6) else "tcap.aare_application_context_name"


def otid_of(data):
    return re.search(rb"[\x62\x65].\x48\x04(....)", data, re.S)[1]


def answer(net, query, *components):
    data = ss7.end(otid_of(query), ss7.response(ss7.map_context(29, 3)), *components)
    net.links["core"].send(ss7.protocol_data(ss7.unitdata(FIREWALL.address, GB_HLR.address, data), 2058, 2057))


def located(network, minutes=0):
    age = b"" if minutes is None else integer(minutes)
    return ss7.result(71, seq(seq(tlv(0xA0, age, number(gt(network, 2), 0x81)))))


def counters(daemon):
    return daemon.vty.counters("Screening checks")


def settle(daemon):
    wait_until(lambda: re.search(r"^held +0 ", daemon.vty("show screening tables"), re.M), "verdicts")


def asked(net, daemon, msg, *components):
    """The query, and whether the message passed after that answer."""
    net.links["ipx"].send(msg.protocol_data)
    query = net.links["core"].receive()
    if components:
        answer(net, query, *components)
    settle(daemon)
    got = arrivals(net.links["ipx"], net.links["core"], [])
    assert [g[12:] for g in got] in ([], [msg.user_part])
    return query, bool(got)


def purge(network, subject):
    return begin(f"{network} vlr", GB_HLR, (27, 3), lab.purge(subject, network))


@pytest.mark.sanitized
def test_the_hlr_is_asked(net):
    daemon = net.lab()
    net.play(registration(sub("GB", 4), "DE") + registration(sub("GB", 5), "DE") + registration(sub("GB", 8), "DE"))
    daemon.vty.configure(*ASKS.split("; "), "hlr-query paging")
    first, passed = asked(net, daemon, registration(HOME, "AU")[0], located("GB"))
    assert not passed
    # The answer serves the next message too, and nothing is asked where the record agrees or another rule stops it.
    assert not net.passes(registration(HOME, "AU")[0]) and net.passes(purge("DE", sub("GB", 5)))
    assert not net.passes(purge("BR", sub("GB", 9))) and wait_until(lambda: counters(daemon)["hlr:asked"], "it") == 1
    assert asked(net, daemon, registration(sub("GB", 2), "AU")[0], located("GB", 20 * 60))[1]
    assert asked(net, daemon, registration(sub("GB", 3), "AU")[0], located("GB", None))[1]
    assert asked(net, daemon, purge("FR", sub("GB", 4)), located("FR"))[1]
    assert not asked(net, daemon, purge("FR", sub("GB", 5)), located("DE", 3))[1]
    call, passed = asked(net, daemon, begin("FR ssf", "GB scp", lab.CAP2, lab.initial_dp(sub("GB", 6), "FR")),
                         located("GB"))
    sms, sent = asked(net, daemon, begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(gt("GB", 107))), located("DE"))
    assert not passed and not sent
    # An old node in the other domain does not replace a fresh registration.
    assert not asked(net, daemon, registration(sub("GB", 8), "AU", gprs=True)[0], ss7.result(
        71, seq(seq(tlv(0xA3, number(gt("US", 4), 0x83))))))[1]
    assert net.passes(begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(gt("FR", 107))))
    rows = seen([first, call, sms], "gsm_old.localValue", "sccp.calling.digits", "sccp.called.digits",
                "gsm_map.ms.currentLocation_element", "e212.imsi")
    assert [row[:4] + row[5:] for row in rows] == [[["71"], [FIREWALL.digits], [called], ["1"], []] for called in (
        GB_HLR.digits, "447700900000000", gt("GB", 107))]
    assert rows[0][4] == [HOME] and rows[1][4] == [sub("GB", 6)]

    daemon.vty.configure("hlr-query timeout 100")
    assert asked(net, daemon, purge("FR", sub("GB", 10)))[1]
    daemon.vty.configure("hlr-query default match", "hlr-query timeout 30000")
    assert not asked(net, daemon, registration(sub("GB", 11), "FR")[0], ss7.error(49))[1]
    daemon.vty.configure("hlr-query default pass", "location record required")
    assert asked(net, daemon, purge("FR", sub("GB", 12)), ss7.error(49))[1]
    assert arrivals(net.links["core"], net.links["ipx"], [], lab.Msg(b"", "core", "ipx")) == []


def test_a_flood_is_not_amplified_and_what_is_held_is_bounded(net):
    daemon = net.lab(ASKS + "; hlr-query rate 1; state limit held 10")
    flood = [purge("FR", sub("GB", n)).protocol_data for n in range(100, 140)]
    got = arrivals(net.links["ipx"], net.links["core"], flood + flood[:1] * 40)
    queries = [g for g in got if g not in flood]
    wait_until(lambda: counters(daemon)["hlr:asked"] == len(queries), "the counters")
    assert 1 <= len(queries) < 20 and counters(daemon)["held:cut_short"] >= 30
    for query in queries:
        answer(net, query, located("FR"))
    settle(daemon)
    assert len(got + arrivals(net.links["ipx"], net.links["core"], [])) - len(queries) == 80


def challenged():
    d = Dialogue(FR_HLR, GB_VLR, (16, 3), ids=(lab.new_id(), b"\x07"))
    return d, d.begin(lab.insert_data(GUEST))


def test_the_sender_is_challenged(net):
    daemon = net.lab("rule gt-challenge action reject; challenge timeout 30000")
    partner, core = net.links["ipx"], net.links["core"]
    assert net.passes(begin(FR_HLR, GB_VLR, (28, 3), lab.psi(GUEST)))

    d, forged = challenged()
    partner.send(forged.protocol_data)
    challenge = partner.receive()
    guess = lab.send(FR_HLR, GB_VLR, ss7.abort(1))
    stranger = lab.send("DE hlr", GB_VLR, ss7.abort(otid_of(challenge)))
    assert not net.passes(guess) and not net.passes(stranger) and re.search(r"held +1 ", daemon.vty(
        "show screening tables"))
    assert not net.passes(lab.send(FR_HLR, GB_VLR, ss7.abort(otid_of(challenge))))
    daemon.logged("reject gt-challenge: the calling GT of FRAXX disowned")
    assert partner.drain() == []

    # Repeating the BEGIN does not push its challenge out.
    for _ in range(9):
        partner.send(forged.protocol_data)
    for abort in [ss7.abort(otid_of(partner.receive())) for _ in range(8)]:
        assert not net.passes(lab.send(FR_HLR, GB_VLR, abort))
    settle(daemon)
    assert arrivals(partner, core, []) == [] and daemon.vty.counters("Screening 0")["verdict:reject"] == 10

    # The real sender goes on at once, before our VLR has even seen the BEGIN.
    d, real = challenged()
    partner.send(real.protocol_data)
    challenge = partner.receive()
    ours = otid_of(challenge)
    more = lab.insert_data(None, tlv(0xA6, *[tlv(4, b"\x11")] * 20), invoke_id=2)
    for segment in lab.send_segments(FR_HLR, GB_VLR, ss7.continue_(d.opener_id, ours, b"", more), 2):
        partner.send(segment.protocol_data)
    at_core = [core.receive()]
    core.send(d.back(ss7.result()).protocol_data)
    at_core += [core.receive(), core.receive()]
    core.send(d.end(ss7.result(invoke_id=2)).protocol_data)
    at_partner = [challenge, partner.receive(), partner.receive()]
    theirs, fields = f"{d.opener_id:08x}", ("tcap.otid", "tcap.dtid", context_field())
    assert at_core[0][12:] == real.user_part and seen(at_core, *fields)[2] == [[theirs], ["07"], [], []]
    assert seen(at_partner, *fields) == [[[ours.hex()], [theirs], ["0.4.0.0.1.0.16.3"], []],
                                         [[ours.hex()], [theirs], [], []], [[], [theirs], [], []]]

    # A silent one is released, and a refusal of the context becomes an abort.
    daemon.vty.configure("challenge timeout 50")
    d, real = challenged()
    partner.send(real.protocol_data)
    partner.receive()
    assert core.receive()[12:] == real.user_part
    core.send(lab.send(GB_VLR, FR_HLR, ss7.abort(d.opener_id, ss7.response(d.context, True))).protocol_data)
    assert seen([partner.receive()], "tcap.abort_source") == [[["0"], []]]


def activity():
    return ss7.invoke(54, seq(ss7.imsi(HOME), number(gt("FR", 2))), 9)


def ussd_data():
    return ss7.invoke(19, tlv(0x16, b"*100#"))


MSISDN, CENTRE, ABOUT_HOME = gt("GB", 101), gt("FR", 5), ss7.map_open(HOME)
PASSWORD = ss7.invoke(17, tlv(4, b"\x90"))
MODIFICATION = ss7.invoke(65, seq(tlv(0xA0, number(MSISDN, 0x81)), number(gt("FR", 6), 0x81)))
# The sender, the receiver, the context, the dialogue's user information and the BEGIN's invokes.
CHALLENGED = {
    "4": (FR_HLR, GB_VLR, (3, 3), b"", ss7.invoke(4, seq(ss7.imsi(GUEST, 0x80), number(gt("GB", 3), 0x81)))),
    "5": (FR_HLR, "GB scf", (22, 3), b"", ss7.invoke(5, seq(ss7.imsi(GUEST), number(gt("FR", 101))))),
    "17": ("FR vlr", GB_HLR, (18, 2), ABOUT_HOME, PASSWORD),
    "19": ("FR vlr", GB_HLR, (18, 2), ABOUT_HOME, ussd_data()),
    "19 in version 1": ("FR vlr", GB_HLR, None, b"", activity(), ussd_data()),
    "38": (FR_HLR, GB_VLR, (1, 3), ss7.map_open(GUEST), ss7.invoke(38, b"")),
    "46": ("FR msc", "GB smsc", (21, 3), b"", lab.mo_sms(MSISDN)),
    "46 in version 2": ("FR msc", "GB smsc", (21, 2), b"", lab.mo_sms(MSISDN)),
    "46 in version 1": ("FR msc", "GB smsc", None, b"", lab.mo_sms(MSISDN)),
    "47": ("FR smsc", GB_HLR, (20, 3), b"", lab.delivery_status(MSISDN, CENTRE)),
    "54": ("FR vlr", GB_HLR, None, b"", activity(), ss7.invoke(14, seq(tlv(4, b"\x21")))),
    "59": ("FR vlr", GB_HLR, (19, 2), ABOUT_HOME, lab.ussd()),
    "64": (FR_HLR, "GB smsc", (23, 2), b"", ss7.invoke(64, seq(number(gt("FR", 101)), number(gt("GB", 5))))),
    "65": ("FR scf", GB_HLR, (43, 3), b"", MODIFICATION),
}
INTERNAL = f"whitelist gt {FR_HLR.digits} operation 5; whitelist gt {gt('FR', 6)} operation 65"


def challenge_of(net, message):
    net.links["ipx"].send(message.protocol_data)
    return otid_of(net.links["ipx"].receive())


def test_each_default_operation_stops_a_forger_and_lets_its_sender_complete(net):
    daemon = net.lab(f"rule gt-challenge action drop; challenge timeout 30000; {INTERNAL}")
    partner, core = net.links["ipx"], net.links["core"]
    for sender, receiver, context, user, *invokes in CHALLENGED.values():
        ours = challenge_of(net, begin(sender, receiver, context, *invokes, user=user))
        assert not net.passes(lab.send(sender, receiver, ss7.abort(ours)))
    settle(daemon)
    assert arrivals(partner, core, []) == [] and counters(daemon)["challenge:disowned"] == len(CHALLENGED)

    daemon.vty.configure("challenge timeout 20")
    for name, (sender, receiver, context, user, *invokes) in CHALLENGED.items():
        d = Dialogue(sender, receiver, context)
        real = d.begin(*invokes, user=user)
        challenge_of(net, real)
        assert core.receive()[12:] == real.user_part, name
        core.send(d.end(ss7.result()).protocol_data)
        # The challenge has confirmed the context.
        assert partner.receive()[12:] == lab.send(receiver, sender, ss7.end(d.opener_id, b"", ss7.result())).user_part
    assert daemon.vty.counters("Screening 0")["verdict:drop"] == len(CHALLENGED)


def test_challenged_dialogues_that_go_on(net):
    daemon = net.lab("rule gt-challenge action drop; challenge timeout 30000")
    partner, core = net.links["ipx"], net.links["core"]

    def converse(d, ours, *turns):
        """Our node and the sender in turn, each with the ids that it knows."""
        for from_core, from_partner in turns:
            core.send(d.back(from_core).protocol_data)
            assert partner.receive().endswith(ss7.continue_(ours, d.opener_id, b"", from_core))
            partner.send(lab.send(d.opener, GB_HLR, ss7.continue_(d.opener_id, ours, b"", from_partner)).protocol_data)
            assert core.receive()[12:] == d.forth(from_partner).user_part
        core.send(d.end(ss7.result()).protocol_data)
        assert partner.receive().endswith(ss7.end(d.opener_id, b"", ss7.result()))

    # Version 1: the sender takes the challenge for the HLR's acceptance, and sends its request at once.
    d = Dialogue("FR vlr", GB_HLR, None)
    alone = d.begin(activity())
    ours = challenge_of(net, alone)
    partner.send(lab.send(d.opener, GB_HLR, ss7.continue_(d.opener_id, ours, b"", ussd_data())).protocol_data)
    assert core.receive()[12:] == alone.user_part
    core.send(d.back().protocol_data)
    assert core.receive()[12:] == d.forth(ussd_data()).user_part and otid_of(partner.receive()) == ours
    converse(d, ours)

    daemon.vty.configure("challenge timeout 20")
    for context, request, question in [((18, 2), PASSWORD, ss7.invoke(18, integer(0, 10), 2)),
                                       ((19, 2), lab.ussd(), lab.ussd(60))]:
        d = Dialogue("FR vlr", GB_HLR, context)
        ours = challenge_of(net, d.begin(request, user=ABOUT_HOME))
        core.receive()
        converse(d, ours, *[(question, ss7.result())] * 2)
    assert daemon.vty.counters("Screening 0")["verdict:drop"] == 0


def test_what_the_default_list_leaves_alone(net):
    daemon = net.lab("rule gt-challenge action drop; challenge timeout 30000")
    old_mt = [begin("FR smsc", "GB msc", context, lab.mt_sms(HOME, CENTRE, code=46)) for context in ((25, 2), None)]
    handshake, arrival = Dialogue("FR msc", "GB smsc", (21, 3)), Dialogue(GB_VLR, FR_HLR, (1, 3))
    net.play([*old_mt, begin("FR smsc", "GB msc", (25, 3), lab.mt_sms(HOME, CENTRE)),
              begin(FR_HLR, "GB smsc", None, ss7.invoke(49, seq(number(gt("FR", 101)), number(gt("GB", 5))))),
              handshake.begin(), handshake.back(), handshake.forth(lab.mo_sms(MSISDN)), handshake.end(ss7.result()),
              arrival.begin(lab.update_location(GUEST, "GB")), arrival.back(ss7.invoke(38, b"")),
              arrival.end(ss7.result(2, seq(number(FR_HLR.digits))))])
    assert counters(daemon)["challenge:sent"] == 0

    # A line for the code is for both directions, and replaces the list.
    daemon.vty.configure("challenge operation 46")
    for message in (*old_mt, begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(MSISDN))):
        assert len(challenge_of(net, message)) == 4
    assert net.passes(challenged()[1]) and counters(daemon)["challenge:sent"] == 3


@pytest.mark.sanitized
def test_a_challenge_across_a_pair(net, tmp_path):
    with Server(tmp_path) as server:
        pair = Pair(net, server, "rule gt-challenge action drop; challenge timeout 30000", timeout=5000)
        pair.send(challenged()[1])
        pair.send(lab.send(FR_HLR, GB_VLR, ss7.abort(otid_of(pair.links[0]["ipx"].receive()))), via=1)
        pair.daemons[0].logged("drop gt-challenge")
        pair.daemons[0].vty.configure("challenge timeout 50")
        d, real = challenged()
        pair.send(real)
        ours = otid_of(pair.links[0]["ipx"].receive())
        pair.arrives(real)
        pair.send(d.back(ss7.result()))
        assert otid_of(pair.links[1]["ipx"].receive()) == ours
        pair.send(lab.send(FR_HLR, GB_VLR, ss7.end(ours, b"")))
        pair.arrives(d.end_forth())


def test_the_sim_tool_plays_the_other_ends(net):
    net.start(LAB + (ROOT / "doc/examples/active-checks.cfg").read_text(), "challenge timeout 2000")
    done = run("osmo-sigscreen-sim", "checks")
    assert done.returncode == 0 and [line.split()[-1] for line in done.stdout.splitlines()] == [
        "completed", "stopped"] * 2, done.stdout


def test_node_profiles_are_learnt_approved_and_kept(net, scan, tmp_path):
    extra = f"state directory {tmp_path}/state; rule node-profile action drop"
    daemon = net.lab(extra)
    as_hlr = begin(FR_HLR, GB_VLR, (28, 3), lab.psi(GUEST))
    as_vlr = begin(FR_HLR.but(ssn=7), GB_HLR, (14, 3), lab.authentication(HOME))
    net.play([as_hlr, begin(GB_VLR, FR_HLR, (14, 3), lab.authentication(GUEST))])
    assert not net.passes(begin("PL scf", GB_HLR, (29, 3), lab.ati()))
    daemon.logged("New home GT 447700900002 acts as vlr")
    listed = daemon.vty("show screening nodes changes")
    assert "33639980001 (FRAXX): new hlr, by provideSubscriberInfo" in listed and "2 of 2 changes" in listed
    assert daemon.vty("screening nodes approve all") == "Approved 2\n"
    assert not net.passes(as_vlr) and net.passes(begin(GB_VLR.but(ssn=6), "FR vlr", (28, 3), lab.psi(HOME)))
    daemon.logged("Changed home GT 447700900002 acts as hlr")
    net.close()

    assert scan.rules([as_hlr, as_vlr], extra) == ["", "node-profile"]
    daemon = net.lab(extra)
    assert not net.passes(as_vlr) and "(FRAXX): hlr, and now vlr" in daemon.vty("show screening nodes changes 336")
    daemon.vty("screening nodes approve gt 33639980001")
    assert net.passes(as_vlr) and "(FRAXX): hlr,vlr\n" in daemon.vty("show screening nodes approved")
    net.close()

    path = tmp_path / "state/nodes"
    path.write_text("osmo-sigscreen nodes 2\nsomething new\n")
    daemon = net.lab(extra)
    net.play([as_vlr])
    daemon.logged("written by a later release")
    net.close()
    assert path.read_text().endswith("something new\n")
