# SPDX-License-Identifier: GPL-2.0-or-later
"""M3UA over kernel SCTP, through the real daemon."""
import itertools
import re
import signal
import socket

import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.live import MARKER, arrivals, wait_until
from lib.roaming import World
from lib.stp import THIRD_LINK
from lib.tools import ACCEPTANCE, LAB, ROOT, expectations, library, run

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))


def replay(net, name, frames):
    """Sends each frame from its own link, and returns the frames that arrived as they were sent."""
    names = {address: link for link, (address, _) in lab.LINKS.items()}
    sent, arrived = {}, []
    for number, (_, source, message) in enumerate(pcap.read(ACCEPTANCE / f"{name}.pcap"), 1):
        if number in frames:
            link = names[source]
            other = "ipx" if link == "core" else "core"
            data = ss7.xua_params(message)[0x210]
            sent[data] = number
            arrived += [sent[d] for d in arrivals(net.links[link], net.links[other], [data], lab.Msg(b"", link, other))]
    return arrived


def forwarded(name, frames):
    return [int(r["frame"]) for r in expectations(name)
            if r["verdict"] in ("pass", "monitor") and int(r["frame"]) in frames]


def test_stateless_acceptance(net):
    daemon = net.lab("interconnect direct;  asp direct", LAB.replace(" route-table system\n", THIRD_LINK))
    net.links["direct"] = net.connect(3003, 3).activate()
    frames = range(1, 152)
    # Frame 12's rejection comes back on its link, and is taken off before the link is next read.
    assert replay(net, "stateless", frames[:12]) == forwarded("stateless", frames[:12])
    assert b"\x64" == net.links["ipx"].receive()[12 + 5 + 12 + 12 + 1:][:1]
    assert replay(net, "stateless", frames[12:]) == forwarded("stateless", frames[12:])
    verdicts = [r["verdict"] for r in expectations("stateless")]
    counters = daemon.vty.counters("Screening 0")
    assert [counters[f"verdict:{v}"] for v in ("monitor", "reject", "drop")] == [
        verdicts.count(v) for v in ("monitor", "reject", "drop")]


def test_stateful_acceptance(net):
    net.lab()
    frames = set(range(1, 74)) - {45, 46, 47, 48}  # those come 30 hours later
    assert replay(net, "stateful", frames) == forwarded("stateful", frames)


def segment_of(msg):
    """Its calling address with its reference, and how many segments follow. Q.713 3.17, 4.18 and 4.20."""
    data = msg.user_part
    size = {0x11: 1, 0x13: 2}.get(data[0]) if msg.si == 3 else None
    if not size:
        return None, 0

    def part(n):
        at = 3 + n * size
        pointer = int.from_bytes(data[at:at + size], "little")
        return data[at + size - 1 + pointer:] if pointer else b"\0"

    calling, options = part(1), part(3)
    while options[0] not in (0, 0x10):
        options = options[2 + options[1]:]
    return ((calling[:1 + calling[0]], options[3:6]), options[2] & 15) if options[0] else (None, 0)


def test_ordinary_roaming_arrives_whole_and_in_order(net):
    """Each side sends all that it can without waiting. Only a segment may be overtaken, until its last one has come."""
    net.lab()
    messages = [msg for msg in World(1).traffic(12, 1) if "direct" not in (msg.link, msg.to_link)]
    due, got, held, longest = [], [], {}, 0
    for (link, to_link), burst in itertools.groupby(messages, lambda msg: (msg.link, msg.to_link)):
        burst = list(burst)
        longest = max(longest, len(burst))
        got += arrivals(net.links[link], net.links[to_link], [msg.protocol_data for msg in burst], burst[0])
        for msg in burst:
            series, remaining = segment_of(msg)
            held.setdefault(series, []).append(msg.protocol_data)
            if not remaining:
                due += held.pop(series)
    assert got == due and len(got) == len(messages) > 200 and longest > 2


def test_a_rejection_goes_back_on_its_link(net):
    daemon = net.lab("rule map-cat2a action reject; rule map-cat2b action pass")
    assert not net.passes(BAD)
    (_, expected), = library(daemon.path, [("m3ua", "ipx", ss7.m3ua(BAD.protocol_data, 1))])
    assert net.links["ipx"].expect(1, 1) == expected
    daemon.logged("reject map-cat2a: .*; returned MAP error 36")


def test_monitor_mode(net):
    daemon = net.lab("mode monitor")
    assert net.passes(BAD) and net.passes(lab.Msg(b"\x09\0"))
    daemon.logged("monitor map-cat2a: ")


def test_a_message_cannot_make_itself_trusted(net):
    net.lab()
    outbound = lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(HOME))
    assert net.passes(outbound) and not net.passes(BAD.but(opc=2058))
    net.links["ipx"].write(ss7.m3ua(BAD.protocol_data, 2))
    assert net.passes(GOOD)


def test_trust_by_address(net):
    config = LAB.replace("  trusted asp core\n", "  trusted remote-ip 127.0.0.7\n")
    net.start("remote-ip 127.0.0.7\n  role".join(config.rsplit("remote-ip 127.0.0.1\n  role", 1)))
    net.links = {"ipx": net.connect(3001, 1).activate(), "core": net.connect(3002, 2, host="127.0.0.7").activate()}
    assert net.passes(lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(HOME))) and not net.passes(BAD)


@pytest.mark.sanitized
def test_held_segments_outlive_their_connection(net):
    net.lab()
    parts = [m.protocol_data for m in lab.send_segments(FR_HLR, GB_VLR, PSI, 3)]
    assert arrivals(net.links["ipx"], net.links["core"], parts[:2]) == []
    net.links["ipx"].close()
    assert arrivals(net.connect(3001, 1).activate(), net.links["core"], parts[2:]) == parts


def test_incomplete_segments_time_out(net):
    daemon = net.lab("sccp reassembly-timeout 1; rule sccp-segment action monitor")
    first = lab.send_segments(FR_HLR, GB_VLR, PSI, 2)[0].protocol_data
    net.links["ipx"].send(first)
    assert net.links["core"].receive() == first
    daemon.logged("monitor sccp-segment: the last segment did not come in time")


def test_one_line_a_finding_and_a_count_of_the_rest(net):
    daemon = net.lab("log-rate 0")
    assert arrivals(net.links["ipx"], net.links["core"], [BAD.protocol_data] * 50) == []
    wait_until(lambda: sum(int(line.split("map-cat2a: ")[1].split()[0]) for line in daemon.log.splitlines()
                           if "held back" in line) == 50, "the count")
    daemon.vty.configure("log-rate 1")
    assert not net.passes(BAD)
    line = daemon.logged("drop map-cat2a.*\n")[0]
    assert line == ("drop map-cat2a: provideSubscriberInfo about a home subscriber, from FRAXX; inbound "
                    "provideSubscriberInfo from 33639980001 (FRAXX) SSN 6 to 447700900002 (GBRXX) SSN 7, IMSI "
                    f"{HOME}, interconnect ipx, ASP ipx; also map-cat2b\n")
    assert daemon.log.count("drop map-cat2a") == 1


def test_counters_reach_the_vty_and_statsd(net):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as statsd:
        statsd.bind(("127.0.0.1", 0))
        statsd.settimeout(60)
        daemon = net.lab(config=f"stats interval 1\nstats reporter statsd\n remote-ip 127.0.0.1\n remote-port "
                                f"{statsd.getsockname()[1]}\n level global\n enable\n" + LAB)
        assert not net.passes(BAD)
        wanted = {"screening.rule.map-cat2a.matched:1|c", "screening.interconnect.ipx.verdict.drop:1|c",
                  "screening.0.verdict.drop:1|c"}
        while wanted:
            wanted -= set(statsd.recv(2048).decode().split())
    daemon.vty.configure("interconnect another", "exit")
    assert daemon.vty.counters(r"Screening on interconnect \d+ \(ipx\)")["verdict:drop"] == 1
    assert daemon.vty.counters(r"Screening rule \d+ \(map-cat2b\)") == {
        "matched": 1, "action:monitor": 0, "action:reject": 0, "action:drop": 1, "would:reject": 0, "would:drop": 0}


@pytest.mark.parametrize("how", ["signal", "vty"])
@pytest.mark.sanitized
def test_reload_keeps_links_and_state(net, how):
    daemon = net.lab()

    def reload(config, outcome):
        before = daemon.counter(outcome)
        daemon.path.write_text(config)
        said = daemon.vty("screening reload") if how == "vty" else daemon.process.send_signal(signal.SIGHUP)
        wait_until(lambda: daemon.counter(outcome) == before + 1, outcome)
        return said or daemon.log

    d = lab.Dialogue("GB vlr", "FR hlr", (14, 3))
    net.play(lab.registration(HOME, "DE") + [d.begin(lab.authentication(GUEST))])
    assert "stp.cfg:1" in reload(LAB + " blacklist operator FRAXX\n whitelist group nope\n", "reload:refused")
    assert "no 'screening' node" in reload(LAB[:LAB.index("screening")], "reload:refused")
    assert net.passes(GOOD)
    reload(LAB + f" blacklist gt {lab.gt('FR', 9)}\n", "reload:done")
    assert not net.passes(lab.send(lab.node("FR hlr", 9), GB_VLR, PSI)) and net.passes(d.end())
    assert not net.passes(lab.begin("FR vlr", "GB hlr", (27, 3), lab.purge(HOME, "FR")))


def test_sigterm_shuts_associations_down_in_order(net):
    daemon = net.lab()
    net.links["ipx"].drain()
    daemon.stop()
    last = list(iter(lambda: net.links["ipx"].sock.recv(2000), b""))  # an abort would raise
    assert {message[2:4] for message in last} == {b"\2\1"}, "DUNA"


def test_the_lab_peers(net):
    daemon = net.start()
    done = run("osmo-sigscreen-sim", "--wait", "1500")
    outcomes = [(line.split()[0], line.split()[-1]) for line in done.stdout.splitlines()]
    assert done.returncode == 0 and outcomes == [("ordinary", "completed")] * 8 + [("hostile", "stopped")] * 4
    for rule in ("map-cat1", "map-cat2b", "location", "velocity"):
        daemon.logged(f"drop {rule}: ")
    assert daemon.vty("show screening dialogues").splitlines()[-1].startswith("0 of 0 ")
    assert daemon.log.count("inbound") == 4
    done = run("osmo-sigscreen-sim", "--wait", "30000", "load", "-n", "70")
    assert done.returncode == 0 and done.stdout.startswith("560 dialogues of 70 subscribers, 1540 messages, all")


def test_the_tour_of_the_lab(net):
    daemon = net.start((ROOT / "doc/examples/lab.cfg").read_text())
    done = run("osmo-sigscreen-sim", "--wait", "1500", "tour")
    outcomes = [(line.split()[0], line.split()[-1]) for line in done.stdout.splitlines()]
    assert done.returncode == 0 and outcomes == [("ordinary", "completed")] * 11 + [("hostile", "stopped")] * 6
    daemon.logged("drop map-cat2b: .*HUBXX")
    daemon.logged("drop velocity: updateLocation from DE .* in AU")
    assert len(re.findall(r"DSCREEN (drop|reject|monitor) ", daemon.log)) == 6
    assert "NORSH" in daemon.vty(f"show screening subscriber imsi {lab.sub('GB', 0)}")


def test_replay(net, tmp_path):
    net.start()
    (tmp_path / "c.pcap").write_bytes(pcap.of_messages([GOOD, BAD, lab.Msg(MARKER, "core", "ipx")]))
    done = run("osmo-sigscreen-sim", "-w", "1500", "-c", ACCEPTANCE / "lab.cfg", "replay", tmp_path / "c.pcap")
    assert (done.returncode, done.stdout) == (0, "partner: sent 2, received 1\ncore: sent 1, received 1\n")
