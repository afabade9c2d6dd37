# SPDX-License-Identifier: GPL-2.0-or-later
"""Dialogues and segments."""
import pytest

from lib import lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.lab import Dialogue, gt, node, send, send_segments, sub
from lib.ss7 import invoke, map_open, result, seq

ORPHAN = "tcap-orphan"
BAD = "sccp-segment"


def ours(context=(14, 3), dialled="FR hlr", **options):
    d = Dialogue("GB vlr", dialled, context, **options)
    return d, d.begin(lab.authentication(GUEST))


@pytest.mark.parametrize("dialled, answerer, rules", [
    ("FR hlr", node("FR hlr", 9), ""), ("FR hlr", "DE hlr", ORPHAN), ("NL hlr", "BE hlr", ""),
    (FR_HLR.but("336399800000001", plan=7), "FR hlr", ""), (FR_HLR.but("336399800000001", plan=7), "DE hlr", ORPHAN),
])
def test_who_may_answer_first(scan, dialled, answerer, rules):
    d, opening = ours(dialled=dialled, answerer=answerer)
    assert scan.rules([opening, d.end(result())]) == ["", rules]


def test_an_answer_needs_the_right_id_and_addresses(scan):
    d, opening = ours(ids=(b"\0\1", 7))
    messages = [opening, send(FR_HLR, GB_VLR, ss7.end(b"\1", b"")),
                send(FR_HLR, node("GB vlr", 8), ss7.end(b"\0\1", b"")),
                d.back(result()), d.back(source=node("FR hlr", 9)),
                send(FR_HLR, GB_VLR, ss7.continue_(8, b"\0\1", b"")),
                d.end(), d.end()]
    assert scan.rules(messages) == ["", ORPHAN, ORPHAN, "", ORPHAN, ORPHAN, "", ORPHAN]


def test_outside_cannot_speak_for_home(scan):
    d = Dialogue("FR vlr", "GB hlr", (1, 3))
    forged = send(node("GB hlr").but(link="ipx"), node("FR vlr").but(link="core"), ss7.end(d.opener_id, b"", result()))
    rules = scan.rules([d.begin(lab.update_location(HOME, "FR")), forged],
                       "whitelist operator GBRXX; interconnect ipx;  allow transit")
    assert rules == ["", ORPHAN]


def test_the_opener_may_keep_the_address_that_it_dialled(scan):
    d = Dialogue("FR vlr", node("GB hlr").but("447700900000001", plan=7), (14, 3), "GB hlr")
    assert scan.rules([d.begin(lab.authentication(HOME)), d.back(result()), d.forth(invoke(56), target=d.dialled),
                       d.end_forth(target=d.dialled), d.forth()]) == ["", "", "", "", ORPHAN]


def test_a_stopped_message_changes_nothing(scan):
    d = Dialogue("FR hlr", "GB vlr", (28, 3))
    assert scan.rules([d.begin(lab.psi(HOME)), d.back(), d.forth()]) == ["map-cat2a map-cat2b", "", ORPHAN]
    d, opening = ours((1, 3))
    assert scan.rules([d.begin(lab.update_location(GUEST, "GB")), d.end(lab.insert_data(HOME)), d.end(result())]) == [
        "", "map-cat2a map-cat2b", ""]


@pytest.mark.parametrize("context, opening, alive, dead", [
    ((14, 3), lab.authentication(GUEST), 40, 50), ((19, 2), lab.ussd(), 600, 700), (None, lab.register_ss(), 600, 700),
    ((21, 3), lab.mo_sms(gt("FR", 101), centre=gt("FR", 5)), 600, 700),
    (lab.CAP2, lab.initial_dp(GUEST, "GB"), 11 * 3600, 13 * 3600),
], ids=["mobility", "ussd", "v1", "sms", "call"])
def test_lifetimes_run_from_the_last_message(scan, context, opening, alive, dead):
    d = Dialogue("GB ssf" if context == lab.CAP2 else "GB vlr", "FR scp", context)
    messages = [d.begin(opening), d.back(), d.back().but(wait=alive), d.back().but(wait=alive), d.end().but(wait=dead)]
    assert scan.rules(messages) == ["", "", "", "", ORPHAN]


def test_a_lifetime_is_a_setting(scan):
    d, opening = ours()
    assert scan.rules([opening, d.end().but(wait=100)], "tcap lifetime mobility 120") == ["", ""]


def test_a_context_cannot_change_but_may_be_refused(scan):
    d, opening = ours()
    other = ss7.map_context(14, 2)
    messages = [opening, send(FR_HLR, GB_VLR, ss7.continue_(1, d.opener_id, ss7.response(other))),
                send(FR_HLR, GB_VLR, ss7.abort(d.opener_id, ss7.response(other, refused=True)))]
    assert scan.rules(messages) == ["", "context-mismatch", ""]


def test_later_messages_inherit_the_subject(scan):
    d = Dialogue("FR vlr", "GB hlr", (19, 2))
    messages = [d.begin(user=map_open(HOME, gt("FR", 2))), d.back(), d.forth(lab.ussd()),
                d.forth(lab.ussd(61), source=d.opener.but(ssn=6))]
    records = scan.records(messages)
    assert [r["rules"] for r in records] == [[], [], [], ["map-cat2a", "map-cat2b"]]
    assert (records[2]["imsi"], records[2]["tcap"]["context"]) == (HOME, "0.4.0.0.1.0.19.2")


def test_version_1_inherits_from_begin_subscriber_activity(scan):
    d = Dialogue("FR vlr", "GB hlr", None)
    messages = [d.begin(invoke(54, seq(ss7.imsi(HOME), ss7.number(gt("FR", 2))))), d.back(), d.forth(lab.register_ss())]
    assert scan.rules(messages) == ["", "", ""]


def test_later_sms_inherit_destination_and_centre(scan):
    for code, context in ((44, (25, 3)), (46, (25, 2)), (46, None)):
        d = Dialogue("FR smsc", "GB msc", context)
        messages = [d.begin(lab.mt_sms(HOME, gt("FR", 5), code=code, more=b"\5\0")), d.back(result()),
                    d.forth(lab.mt_sms(None, None, code=code)), d.forth(lab.mt_sms(None, gt("DE", 5), code=code))]
        assert scan.rules(messages) == ["", "", "", "sms-centre"]


def test_one_id_cannot_swap_subjects(scan):
    """The answer to the first BEGIN must not be taken for the second's."""
    first = Dialogue("FR hlr", "GB vlr", (19, 2), ids=(1, 2))
    second = Dialogue("FR hlr", "GB vlr", (19, 2), ids=(1, 3))
    messages = [first.begin(user=map_open(HOME)), second.begin(user=map_open(GUEST)), first.back(),
                first.forth(lab.ussd(61))]
    assert scan.rules(messages) == ["", "", "", "map-cat2b"]


def test_an_empty_cap_begin_does_not_hide_the_opening_operation(scan):
    d = Dialogue("FR scp", "GB ssf", lab.CAP2)
    assert scan.rules([d.begin(), d.back(), d.forth(invoke(31))]) == ["", "", "cap-inbound"]


def test_returned_messages(scan):
    d, opening = ours()
    data = ss7.begin(d.opener_id, ss7.request(d.context), lab.authentication(GUEST))
    theirs = Dialogue("FR vlr", "GB hlr", (14, 3))
    messages = [opening, send(FR_HLR, GB_VLR, data[:12], kind="udts"),
                send(node("nobody hlr"), GB_VLR, data[:30], kind="xudts", options=ss7.segmentation(True, 1)),
                send(FR_HLR, GB_VLR, PSI, kind="udts"), theirs.begin(lab.authentication(HOME)), theirs.back(),
                send("FR vlr", "GB hlr", ss7.continue_(theirs.answerer_id, theirs.opener_id, b""), kind="udts")]
    assert scan.rules(messages) == ["", "", "", ORPHAN, "", "", ""]


def test_startup_grace(scan):
    call = Dialogue("FR ssf", "GB scp", lab.CAP2)
    call.answered = True
    report = invoke(24, seq(ss7.integer(9, 0x80)))
    d = Dialogue("GB vlr", "FR hlr", (1, 3))
    d.answered = True
    messages = [d.back(lab.insert_data()), d.back(lab.ati()), call.forth(report), call.back(invoke(55)),
                d.end().but(wait=61), call.forth(report).but(wait=3000)]
    records = scan.records(messages, "tcap startup-grace 60")
    assert [(r["verdict"], r.get("rule")) for r in records] == [
        ("monitor", ORPHAN), ("drop", "map-cat1"), ("monitor", ORPHAN), ("pass", None), ("drop", ORPHAN),
        ("pass", None)]


def test_an_orphans_application_goes_by_subsystem(scan):
    data = ss7.continue_(1, 2, b"", invoke(24, seq()))
    records = scan.records([send(FR_HLR.but(ssn=a), GB_VLR.but(ssn=b), data)
                            for a, b in ((8, 146), (152, 200), (146, 6), (146, 0))])
    assert [r["operations"][0]["protocol"] for r in records] == ["cap", "cap", "map", "map"]


def test_a_flood_pushes_out_only_its_own(scan):
    others = [Dialogue("DE vlr", "GB hlr", (14, 3)) for _ in range(60)]
    flood = [Dialogue("FR vlr", "GB hlr", (14, 3)) for _ in range(300)]
    late = [Dialogue("PL vlr", "GB hlr", (14, 3)) for _ in range(5)]
    messages = lab.registration(sub("GB", 7), "DE")
    messages += [m for d in others + flood + late for m in (d.begin(lab.authentication(HOME)), d.back())]
    probes = [d.forth() for d in others + late + [flood[-1], flood[0]]]
    probes.append(lab.begin("FR vlr", "GB hlr", (27, 3), lab.purge(sub("GB", 7), "FR")))
    rules = scan.rules(messages + probes, "state limit dialogues 100; state limit subscribers 1")
    assert rules[len(messages):] == [""] * 66 + [ORPHAN, "location"]


@pytest.mark.parametrize("kind", ["xudt", "ludt"])
def test_segments_are_judged_whole(scan, kind):
    good = send_segments(FR_HLR, GB_VLR, PSI, 16, 1, kind)
    bad = send_segments(FR_HLR, GB_VLR, lab.begin_data((28, 3), lab.psi(HOME)), 16, 2, kind)
    records = scan.records([m for pair in zip(good, bad) for m in pair])
    assert [(r["imsi"], r["verdict"]) for r in records] == [(GUEST, "pass"), (HOME, "drop")] * 16


@pytest.mark.parametrize("order", ["1", "01", "02", "021", "0012", "0112"])
def test_segments_out_of_turn(scan, order):
    parts = send_segments(FR_HLR, GB_VLR, PSI, 3)
    assert scan.rules([parts[int(i)] for i in order]) == [BAD] * len(order)


def test_segments_too_late_too_long_or_for_another_receiver(scan):
    first, last = send_segments(FR_HLR, GB_VLR, PSI, 2)
    assert scan.rules([first, last.but(wait=9)]) == ["", ""]
    assert scan.rules([first, last.but(wait=12)]) == [BAD] * 2
    assert scan.rules([first, send_segments(FR_HLR, "GB msc", PSI, 2)[1]]) == [BAD] * 2
    assert scan.rules([first, last.but(user_part=last.user_part[:2] + b"\1" + last.user_part[3:])]) == [BAD] * 2
    assert scan.rules(send_segments(FR_HLR, GB_VLR, bytes(4000), 4, kind="ludt")) == [BAD] * 4


def test_our_own_segments_open_a_dialogue_and_are_never_stopped(scan):
    d = Dialogue("GB smsc", "FR msc", (25, 3))
    data = ss7.begin(d.opener_id, ss7.request(d.context), lab.mt_sms(GUEST, gt("GB", 5), size=140))
    parts = send_segments(d.opener, d.dialled, data, 2)
    assert scan.rules(parts + [d.end(result()), parts[0]]) == [""] * 4


def test_a_flood_of_first_segments(scan):
    first, last = send_segments("DE hlr", GB_VLR, lab.begin_data((28, 3), lab.psi(sub("DE"))), 2)
    flood = [send_segments(FR_HLR, GB_VLR, PSI, 2, i)[0] for i in range(50)]
    assert scan.rules([first, *flood, last], "state limit reassemblies 10") == ["", *[BAD] * 50, ""]
