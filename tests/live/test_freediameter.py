# SPDX-License-Identifier: GPL-2.0-or-later
"""The extension, in the real freeDiameterd."""
import re
import signal
import struct
import subprocess

import pytest

from lib import diameter as d, pcap
from lib.lab import sub
from lib.live import PATIENCE, SCTP, wait_until
from lib.relay import CORE, IDENTITY, IPX, NETWORK, Edge, exchange, launch
from lib.tools import ACCEPTANCE, LAB, POLICY, ROOT, expectations

HOME, GUEST = sub("GB"), sub("FR")


@pytest.fixture
def edge(tmp_path):
    started = Edge(tmp_path)
    yield started
    started.close()


def passes(source, target, message):
    arrived, returned = exchange(source, target, message)
    assert not returned
    return bool(arrived)


def is_before(*version):
    found = re.search(r"version (\d+)\.(\d+)", subprocess.check_output(["freeDiameterd", "--version"], text=True))
    return tuple(map(int, found.groups())) < version


def last_event(relay):
    """Before those of exchange()'s marker."""
    counters = relay.vty.counters("Screening 0")
    return relay.events(sum(n for name, n in counters.items() if name.startswith("verdict:")))[-3]


def test_s6a_acceptance(edge):
    """With the partner on SCTP. Frames 18 and 19 come 30 hours later, and from 30 on the capture has SS7."""
    relay, ipx, core = edge.lab(protocol=SCTP, config=LAB)
    rows, hop_by_hop, stopped = expectations("s6a"), {}, 0
    for number, (_, _, data) in enumerate(pcap.read(ACCEPTANCE / "s6a.pcap"), 1):
        if number in (18, 19) or number >= 30:
            continue
        message, row = d.parse(data), rows[number - 1]
        if message.flags & d.REQUEST:
            arrived, returned = exchange(ipx, core, data)
            hop_by_hop.update({m.end_to_end: m.hop_by_hop for m in arrived})
        else:
            arrived, returned = exchange(core, ipx, message.but(hop_by_hop=hop_by_hop[message.end_to_end]))
            assert arrived[0].hop_by_hop == message.hop_by_hop
        event = last_event(relay)
        assert (number, event["verdict"], event.get("rule", "-")) == (number, row["verdict"], row["rule"])
        assert [m.without(d.ROUTE_RECORD).avps for m in arrived] == [message.avps] * (row["verdict"] == "pass")
        assert not returned
        stopped += not arrived
    assert relay.vty.counters("Screening 0")["verdict:drop"] == stopped == 12
    assert re.search(r"^velocity +drop +2\b", relay.vty("show screening rules"), re.M)
    assert "DE" in relay.vty(f"show screening subscriber imsi {sub('GB', 11)}")
    assert "backlog: 0" in relay.vty("show screening relay")

    # SCTP keeps the framing, whatever a header says.
    good = d.air(HOME, "FR").data
    misframed = (b"\x02" + good[1:], good[:7], good[:-8], good + bytes(4), good + bytes(70000))
    assert exchange(ipx, core, *misframed) == ([], [])
    assert relay.counter("guard:unreadable") == 5

    relay.process.send_signal(signal.SIGTERM)
    for peer in (ipx, core):
        request = peer.receive()
        assert request.command == d.DPR
        peer.agree(request)
        peer.close()
    assert relay.process.wait(PATIENCE) == 0 and "Shutting down" in relay.log and "Sanitizer" not in relay.log


def test_trust_and_actions(edge):
    relay, ipx, core = edge.lab(f"rule diameter-cat2 action reject; reject result-code 5004 experimental; "
                                f"diameter origin-host {IDENTITY}; home;  trusted remote-ip {NETWORK}.9/32",
                                more='LoadExtension = "rt_busypeers.fdx" : "/dev/null";')
    # As if from our HSS, and by way of our own peer.
    forged = d.idr(HOME, "GB").having(d.avp(d.ORIGIN_HOST, CORE)).plus(d.avp(d.ROUTE_RECORD, CORE))
    assert not passes(ipx, core, forged)
    assert [last_event(relay)[key] for key in ("direction", "interconnect", "rule")] == [
        "inbound", "ipx", "diameter-realm"]
    assert passes(core, ipx, d.idr(HOME, "GB", to="FR")) and last_event(relay)["direction"] == "outbound"

    # The address is the connection's: not what the CER says.
    inside = edge.connect("mme.example", "DE", host=f"{NETWORK}.9").greet()
    assert passes(inside, core, forged.without(d.ROUTE_RECORD)) and last_event(relay)["direction"] == "internal"
    liar = edge.connect("liar.example", "PL").greet(claims=f"{NETWORK}.9")
    assert not passes(liar, core, forged.without(d.ROUTE_RECORD))

    bad = d.idr(HOME, "FR").plus(d.avp(d.PROXY_INFO, [d.avp(280, "proxy.example"), d.avp(33, "state")]))
    for code, result, flags in (("5004 experimental", 5004, d.PROXIABLE), ("3005", 3005, d.PROXIABLE | d.ERROR)):
        relay.vty.configure(f"reject result-code {code}")
        arrived, (refusal,) = exchange(ipx, core, bad)
        assert (arrived, refusal.result, refusal.flags, refusal.hop_by_hop) == ([], result, flags, bad.hop_by_hop)
        assert [refusal.value(code) for code in (d.SESSION_ID, d.PROXY_INFO, d.ORIGIN_HOST)] == [
            bad.value(d.SESSION_ID), bad.value(d.PROXY_INFO), IDENTITY.encode()]

    # freeDiameter answers these itself, but only once they have passed.
    to_relay, in_a_loop = d.avp(d.DESTINATION_HOST, IDENTITY), d.avp(d.ROUTE_RECORD, IDENTITY)
    for extra, result in ((to_relay, 3007), (in_a_loop, 3005)):
        assert exchange(ipx, core, d.air(HOME, "BR").plus(extra)) == ([], [])
        assert [m.result for m in exchange(ipx, core, d.air(HOME, "FR").plus(extra))[1]] == [result]
    assert not passes(ipx, core, d.request(258, "FR", None, application=0).but(flags=d.REQUEST))
    assert last_event(relay)["rule"] == "diameter-cat1"

    # Answers: to nothing, to another session, and with another hop-by-hop id.
    assert not passes(ipx, core, d.answer(d.air(GUEST, "GB", to="FR"), "FR"))
    assert last_event(relay)["rule"] == "diameter-orphan"
    (first, second), _ = exchange(core, ipx, d.air(GUEST, "GB", to="FR"), d.air(GUEST, "GB", to="FR"))
    assert not passes(ipx, core, d.answer(first, "FR").having(d.avp(d.SESSION_ID, "other;1")))
    assert last_event(relay)["rule"] == "diameter-orphan"
    assert not passes(ipx, core, d.answer(second, "FR").but(hop_by_hop=second.hop_by_hop ^ 1 << 30))
    assert passes(ipx, core, d.answer(second, "FR"))
    assert relay.counter("guard:unmatched") == 2

    # Over TCP, these lose the framing. That ends the one connection.
    for n, header in enumerate((b"\x02\x00\x00\x14", b"\x01\xff\xff\xff", b"\x01\x00\x00\x00" + bytes(16))):
        peer = edge.connect(f"peer{n}.example", "NL").greet()
        peer.send(header)
        with pytest.raises((AssertionError, ConnectionError), match="closed|reset"):
            peer.receive()
    assert passes(ipx, core, d.air(HOME, "FR"))


def test_no_routing_thread_takes_messages_unscreened(edge):
    if is_before(1, 5):
        pytest.skip("this freeDiameter has one routing thread")
    relay, ipx, core = edge.lab(more="RoutingInThreads = 4; RoutingOutThreads = 4; IncomingQueueLimit = 2;")
    good = [d.air(sub("GB", n), "FR") for n in range(40)]
    for message in good:
        ipx.send(d.idr(HOME, "FR"))
        ipx.send(message)
    assert {core.receive().end_to_end for _ in good} == {message.end_to_end for message in good}
    assert exchange(ipx, core) == ([], []) and relay.vty.counters("Screening 0")["verdict:drop"] == len(good)


def relays_error(request):
    return d.answer(request, "DE", 3002, name="dra").without(d.SESSION_STATE).but(application=0)


def unanswered(relay):
    counters = relay.vty.counters("Unanswered in the relay")
    return [counters[f"request:{name}"] for name in ("kept", "matched", "expired", "full")]


@pytest.mark.sanitized
def test_the_true_answer_follows_false_ones(edge):
    relay, ipx, core = edge.lab(more='LoadExtension = "dbg_msg_timings.fdx";')

    def ask():
        request = d.air(GUEST, "GB", to="FR")
        return request, exchange(core, ipx, request)[0][0]

    def arriving(request, *answers):
        arrived, returned = exchange(ipx, core, *answers)
        assert not returned and all(m.hop_by_hop == request.hop_by_hop for m in arrived)
        return [m.without(d.ROUTE_RECORD).but(hop_by_hop=answers[0].hop_by_hop).data for m in arrived]

    request, asked = ask()
    true = d.answer(asked, "FR")
    watchdog = true.but(command=d.DWR, application=0, flags=0, avps=(d.avp(d.RESULT_CODE, 2001), *ipx.origin))
    assert arriving(request, d.answer(asked, "DE"), true.but(application=0), watchdog, true, true) == [true.data]
    assert unanswered(relay) == [2, 2, 0, 0] and relay.counter("guard:unmatched") == 2

    request, asked = ask()
    error, true = relays_error(asked), d.answer(asked, "FR")
    busy, stranger = d.answer(asked, "FR", 3004), d.answer(asked, "DE")
    assert arriving(request, error, stranger, error, busy, true, true) == [error.data, error.data, true.data]

    # Another peer cannot take up a kept request.
    request, asked = ask()
    true = d.answer(asked, "FR")
    assert not arriving(request, d.answer(asked, "DE"))
    assert not passes(edge.connect("other.example", "PL").greet(), core, true)
    assert arriving(request, true) == [true.data]

    relay.vty.configure("mode monitor")
    request, asked = ask()
    both = [d.answer(asked, "DE"), d.answer(asked, "FR")]
    assert arriving(request, *both) == [m.data for m in both] and last_event(relay)["verdict"] == "pass"
    assert unanswered(relay) == [7, 7, 0, 0] and "another answer: 0" in relay.vty("show screening relay")
    assert passes(ipx, core, relays_error(ask()[1])), "and is still kept at the shutdown"


def test_kept_requests_are_bounded(edge):
    relay, ipx, core = edge.lab("diameter answer-timeout 1")
    big = d.avp(9999, bytes(63 * 1024), flags=0)

    def spoil():
        core.send(d.air(GUEST, "GB", to="FR").plus(big))
        asked = ipx.receive()
        ipx.send(d.answer(asked, "DE"))
        return d.answer(asked, "FR")

    late = spoil()
    wait_until(lambda: unanswered(relay) == [1, 0, 1, 0], "the time-out")
    assert not passes(ipx, core, late) and "another answer: 0" in relay.vty("show screening relay")

    relay.vty.configure("diameter answer-timeout 300")
    first, *_, last = [spoil() for _ in range(16384 // 64 + 1)]
    assert not passes(ipx, core, last) and passes(ipx, core, first)
    assert unanswered(relay) == [257, 1, 1, 1]


def framed(header, body):
    return struct.pack(">I", 1 << 24 | 20 + len(body)) + header[4:20] + body


@pytest.mark.sanitized
def test_bad_input_is_refused_even_in_monitor_mode_and_the_peer_stays(edge):
    relay, ipx, core = edge.lab("mode monitor", more='LoadExtension = "dbg_msg_timings.fdx";')
    good, deep = d.air(HOME, "FR"), d.avp(33, "x")
    for _ in range(40):
        deep = d.avp(d.PROXY_INFO, [deep])
    (asked,), _ = exchange(core, ipx, d.air(GUEST, "GB", to="FR"))
    unreadable = [
        *(good.plus(struct.pack(">II", 9999, length)) for length in (0, 7, 500)),
        *(framed(good.data, bytes(n)) for n in (1, 7)),
        good.plus(deep),
        good.plus(d.avp(d.PROXY_INFO, b"short")),
        good.plus(d.avp(d.PROXY_INFO, [d.avp(d.RESULT_CODE, b"1")]), d.avp(d.DESTINATION_HOST, IDENTITY)),
        ipx.base(d.DWR, struct.pack(">II", 9999, 500)),
        d.answer(asked, "FR").plus(struct.pack(">II", 9999, 500)),
        d.answer(good, "FR").plus(struct.pack(">II", 9999, 500)),
        d.Message(0xFFFFFF, (d.avp(0, good.data),), application=0xFFFFFFFF),
        b"\x01\x00\x00\x04",
    ]
    for count, message in enumerate(unreadable, 1):
        assert not passes(ipx, core, message)
        assert (relay.counter("guard:unreadable"), last_event(relay)["rule"]) == (count, "malformed")
    assert passes(ipx, core, d.answer(asked, "FR")), "an unreadable answer does not use up the request"
    assert passes(ipx, core, good.plus(d.avp(d.USER_NAME, HOME))) and last_event(relay)["verdict"] == "monitor"
    assert passes(ipx, core, good.plus(d.avp(d.PROXY_INFO, [d.tgpp(9999, "unknown")])))
    ipx.watchdog()


EMPTY = d.avp(9999, b"", flags=0)


@pytest.mark.parametrize("odd", [EMPTY, d.avp(9999, b""), d.avp(d.PROXY_INFO, [d.avp(280, "a.example"), EMPTY]),
                                 d.avp(d.PROXY_INFO, b""), d.avp(d.SESSION_ID, b"")],
                         ids=["unknown", "mandatory", "in-proxy-info", "proxy-info", "session-id"])
def test_it_survives_its_own_answer_to_an_empty_avp(edge, odd):
    """Before 1.6, freeDiameter cannot write an empty AVP that it has looked for in its dictionary, and not found."""
    relay, ipx, core = edge.lab("mode monitor")
    for request in (d.air(HOME, "FR"), d.request(258, "FR", None, application=0)):
        for extra in (d.avp(d.DESTINATION_HOST, IDENTITY), d.avp(d.ROUTE_RECORD, IDENTITY)):
            before = relay.counter("guard:unreadable")
            arrived, returned = exchange(ipx, core, request.without(d.SESSION_ID).plus(odd, extra))
            if relay.counter("guard:unreadable") > before:
                assert not returned and is_before(1, 6)
            else:
                assert (returned or [ipx.receive()])[0].result > 3000
            assert not arrived
    ipx.watchdog()


def test_reload_and_the_shared_file(edge):
    own = edge.directory / "own.cfg"
    own.write_text("line vty\n no login\n bind 127.0.0.1 4340\nlog file own.log\n logging level set-all notice\n")
    relay, ipx, core = edge.lab("state directory .", config=LAB, own=own, vty_port=4340)
    before = relay.path.read_text()
    for command in ("write", "write memory", "write file", f"write file {relay.path}"):
        assert "The relay writes no file" in relay.vty(command)
    assert relay.path.read_text() == before and "cs7 instance" in before
    assert f"trusted diameter-peer {CORE}" in relay.vty("show running-config")

    assert not passes(ipx, core, d.air(HOME, "BR"))
    relay.path.write_text(before + " operator BRAXX\n  service roaming\n")
    assert "Reloaded" in relay.vty("screening reload")
    assert passes(ipx, core, d.air(HOME, "BR"))
    for text, cause in ((before + " nonsense\n", "nonsense"), ("log stderr\n", "no 'screening' node")):
        relay.path.write_text(text)
        assert cause in relay.vty("screening reload")
        assert passes(ipx, core, d.air(HOME, "BR")) and not passes(ipx, core, d.idr(HOME, "FR"))
    relay.path.write_text(before)
    relay.process.send_signal(signal.SIGUSR1)
    wait_until(lambda: relay.counter("reload:done") == 2, "the reload")
    assert not passes(ipx, core, d.air(HOME, "BR")) and relay.counter("reload:refused") == 2
    wait_until(lambda: "drop diameter-realm" in (edge.directory / "own.log").read_text(), "the log")

    # The store outlives the relay.
    (request,), _ = exchange(ipx, core, d.ulr(HOME, "DE"))
    assert passes(core, ipx, d.answer(request))
    ipx.close(), core.close()
    relay.stop()
    relay, ipx, core = edge.lab(path=relay.path)
    assert not passes(ipx, core, d.ulr(HOME, "AU"))


@pytest.mark.parametrize("text, cause", [(None, "name the configuration"), ("log stderr\n", "no 'screening' node"),
                                         (POLICY + " nonsense\n", r"bad.cfg:\d+: .*nonsense")], ids=range(3))
def test_without_a_policy_it_does_not_start(edge, text, cause):
    (edge.directory / "bad.cfg").write_text(text or "")
    process = launch(edge.directory, text and "bad.cfg")
    try:
        assert process.wait(PATIENCE) > 0
    finally:
        process.kill()
    log = (edge.directory / "relay.log").read_text()
    assert re.search(f"refusing to run unscreened: .*{cause}", log) and "Local server address" not in log


def test_the_examples_screen(edge):
    examples = ROOT / "doc/examples/diameter"
    edge.start(path=examples / "screening.cfg", own=examples / "relay.cfg")
    ipx, core = edge.connect(IPX, "FR").greet(), edge.connect(CORE, "GB").greet()
    assert passes(ipx, core, d.air(HOME, "FR"))
    assert [m.result for m in exchange(ipx, core, d.idr(HOME, "FR"))[1]] == [5012]
