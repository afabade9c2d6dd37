# SPDX-License-Identifier: GPL-2.0-or-later
"""Many messages that wait for the HLR, and those for which there is no room."""
import random

import pytest

from lib import lab, ss7
from lib.cases import GB_HLR, HOME
from lib.clock import Clock
from lib.lab import Dialogue, sub
from lib.live import arrivals, wait_until
from test_checks import ASKS, answer, counters, located, otid_of, purge, settle


def send(net, *messages):
    """The queries that reach the core, and the user parts of all else."""
    got = arrivals(net.links["ipx"], net.links["core"], [m.protocol_data for m in messages])
    queries = [data for data in got if ss7.map_context(29, 3) in data]
    return queries, [data[12:] for data in got if data not in queries]


def test_each_of_many_queries_has_its_own_id_and_answer(net):
    daemon = net.lab(f"{ASKS}; hlr-query rate 10000")
    subjects, rng = [sub("GB", n) for n in range(100, 400)], random.Random(1)
    purges = {subject: purge("FR", subject) for subject in subjects}
    queries, passed = send(net, *purges.values())
    assert not passed and len(set(map(otid_of, queries))) == len(queries) == len(subjects)
    places = {subject: rng.choice(["FR", "DE", "PL"]) for subject in subjects}
    order = rng.sample(list(zip(subjects, queries)), len(subjects))
    for subject, query in order:
        assert ss7.bcd(subject) in query
        answer(net, query, located(places[subject]))
    settle(daemon)
    assert send(net) == ([], [purges[subject].user_part for subject, _ in order if places[subject] == "FR"])
    for subject in subjects[::10]:
        assert f"at {lab.gt(places[subject], 2)} " in daemon.vty(f"show screening subscriber imsi {subject}")


def test_a_late_answer_does_not_fit_a_later_query(net, tmp_path):
    clock = Clock(tmp_path)
    with pytest.MonkeyPatch.context() as patch:
        clock.rule(patch)
        daemon = net.lab(ASKS)
    first, second = purge("FR", HOME), purge("FR", HOME)
    [old], _ = send(net, first)
    clock.advance(31)
    assert net.links["core"].receive()[12:] == first.user_part
    clock.advance(30)  # until then, the same query serves the next message
    [new], _ = send(net, second)
    answer(net, old, located("DE"))
    answer(net, new, located("FR"))
    settle(daemon)
    assert send(net) == ([], [second.user_part]) and otid_of(old) != otid_of(new)
    # Nor does a second answer to a query that is over.
    answer(net, new, located("DE"))
    assert arrivals(net.links["core"], net.links["ipx"], [], lab.Msg(b"", "core", "ipx")) == []
    assert f"at {lab.gt('FR', 2)} " in daemon.vty(f"show screening subscriber imsi {HOME}")


@pytest.mark.sanitized
@pytest.mark.parametrize("pieces", [1, 3], ids=["whole", "segments"])
def test_a_message_whose_dialogue_is_pushed_out_in_the_search_for_room(net, pieces):
    """Its sender's oldest held BEGIN is let go, and takes the only place for a dialogue. There is still no room."""
    daemon = net.lab(f"{ASKS}; state limit dialogues 1")
    lost, oldest, kept = (Dialogue("FR vlr", GB_HLR, (27, 3)) for _ in range(3))
    net.play([lost.begin(), lost.back()])
    openings = [d.begin(lab.purge(sub("GB", n), "FR")) for n, d in enumerate((oldest, kept), 1)]
    queries, passed = send(net, *openings)
    assert (len(queries), passed) == (2, [])
    daemon.vty.configure("state limit held 1")
    data = ss7.continue_(lost.opener_id, lost.answerer_id, b"", lab.purge(sub("GB", 3), "FR"))
    late = lab.send_segments(lost.opener, GB_HLR, data, pieces) if pieces > 1 else [lab.send(lost.opener, GB_HLR, data)]
    assert send(net, *late)[1] == [openings[0].user_part]
    daemon.logged("drop tcap-orphan")
    net.play([oldest.back(), oldest.forth()])
    answer(net, queries[1], located("FR"))
    assert net.links["core"].receive()[12:] == openings[1].user_part
    settle(daemon)
    wait_until(lambda: counters(daemon)["held:cut_short"] == 2, "the counter")


@pytest.mark.sanitized
def test_a_message_for_which_there_is_no_room_gets_one_verdict_at_once(net):
    daemon = net.lab("state limit held 2")
    net.play(lab.registration(sub("GB", 9), "PL"))
    assert daemon.vty.configure(*ASKS.split("; ")) == ""
    held = [purge("FR", sub("GB", n)) for n in (1, 2, 3)]
    assert send(net, *held[:2])[1] == []
    # Another sender finds the table full, and its messages are judged by what is known.
    unknown, elsewhere = purge("DE", sub("GB", 4)), purge("DE", sub("GB", 9))
    segments = lab.send_segments("DE vlr", GB_HLR, lab.begin_data((27, 3), lab.purge(sub("GB", 5), "DE")), 2)
    queries, passed = send(net, unknown, elsewhere, *segments)
    assert len(queries) == 3 and passed == [m.user_part for m in (unknown, *segments)]
    # The first sender has used its share, so its oldest makes way.
    assert send(net, held[2])[1] == [held[0].user_part]
    wait_until(lambda: counters(daemon)["held:cut_short"] == 4, "the counter")
    assert daemon.vty.counters("Screening 0")["verdict:drop"] == 1
