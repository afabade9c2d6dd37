# SPDX-License-Identifier: GPL-2.0-or-later
"""The `routing` node's translation: its errors, and what the scan tool makes of it."""
import pytest

from lib import lab
from lib.cases import CASES, FR_HLR, GB_HLR, GB_VLR, GUEST, PSI
from lib.gtt import ROUTING, addressed
from lib.roaming import World
from lib.tools import LAB, POLICY, ROOT, lines, run

E164 = "translator t tt 0 np 1 nai 4; "


def check(scan, content):
    return run("osmo-sigscreen", "--check", "-c", scan.file("bad.cfg", content))


@pytest.mark.parametrize("extra, cause", [
    (E164 + " gta 44x pc 1.1.2", "1 to 15 digits"),
    (E164 + " gta 1234567890123456 pc 1.1.2", "1 to 15 digits"),
    (E164 + " gta 4.47E+11 pc 1.1.2", "1 to 15 digits"),
    (E164 + " gta 44 pc 1.1.1", "our own point code"),
    (E164 + " gta 44 pc 1.1.0/11", "one point code"),
    (E164 + " gta 44 pc 9.1.1", "point code"),
    (E164 + " gta 44 pc 1.1.2 ssn 256", "out of range"),
    (E164 + " gta 44 pc 1.1.2 route-on", "incomplete"),
    (E164 + " gta 44 group g", "no such gtt-group"),
    ("gtt-group g share; " + E164 + " gta 44 group g", "has no member"),
    (E164 + " no gta 44", "not configured"),
    (E164 + "translator u tt 0 np 1 nai 4", "translator t takes the same titles"),
    ("translator t", "a new one needs the rest"),
    ("translator t tt 256", "out of range"),
    ("; ".join(f"translator t{n} tt {n % 256} np {n // 256}" for n in range(257)), "at most 256 translators"),
    ("no gtt-group g", "No such gtt-group"),
    ("gtt-group g cost;  member pc 1.1.2 cost 10", "out of range"),
    ("gtt-group g cost;  member pc 1.1.1", "our own point code"),
    ("gtt-group g share" + "".join(f";  member pc {n}" for n in range(1, 66)), "at most 64 members"),
    ("outbound interconnect nope pc 2.2.2", "no such interconnect"),
    ("outbound interconnect ipx group g", "no such gtt-group"),
    ("route 1.1.2 via nope", "no AS of that name"),
    ("route 2.2.0/1 via ipx", "bits beyond the length"),
    ("route 2.2.2/11 via ipx", "bits beyond the length"),
    ("route 2.2.0/11 via ipx; route 2.2.0/11 via ipx priority 7", "contradicts line"),
    (E164 + " gta 44 pc 1.1.2;  gta +44 pc 2.2.2", "contradicts line"),
    (E164 + " gta 44 pc 1.1.2; translator t tt 0 np 7 nai 4", "'translator t tt 0 np 1 nai 4'"),
    ("gtt-group g share; gtt-group g cost", "contradicts line"),
    ("gtt-group g cost;  member pc 1.1.2;  member pc 1.1.2 cost 1", "contradicts line"),
    ("outbound interconnect ipx pc 2.2.2; outbound interconnect ipx pc 3.3.3", "contradicts line"),
    ("gtt-group g", "such as 'share'"),
    (E164 + "gta 44 pc 1.1.2", "check the indentation"),
    ("silent nope", "no AS of that name"),
], ids=lambda text: text[-30:])
def test_an_error_names_its_line(scan, extra, cause):
    content = LAB + "routing\n" + lines(extra)
    done = check(scan, content)
    assert done.returncode and f"bad.cfg:{len(content.splitlines())}: " in done.stderr and cause in done.stderr


def test_a_line_may_be_repeated_or_taken_back(scan):
    done = check(scan, LAB + "routing\n" + lines(
        E164 + " gta 44 pc 1.1.2; " + E164 + " gta 44 pc 1.1.2;  no gta 44;  gta 44 pc 2.2.2; route 2.2.0/11 via ipx"))
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("extra, warning", [
    ("outbound interconnect ipx pc 3.2.2", "to 3.2.2, which has no route"),
    (E164 + " gta 1 pc 5.5.5;  gta 2 pc 5.5.5 ssn 6;  gta 3 pc 1.1.2", "to 5.5.5, which has no route"),
    ("gtt-group g share;  member pc 1.1.2;  member pc 1.1.7;  member pc 5.5.5", "to 1.1.7 and 1 more"),
])
def test_a_target_without_a_route_is_warned_of(scan, extra, warning):
    done = check(scan, LAB + "routing\n" + lines(extra))
    assert done.returncode == 0 and warning in done.stderr
    done = check(scan, LAB + "routing\n" + lines(extra + "; route 0.0.0/0 via ipx"))
    assert (done.returncode, done.stderr) == (0, "")


def test_translation_needs_a_point_code(scan):
    done = check(scan, LAB.replace(" point-code 1.1.1\n", "") + ROUTING)
    assert done.returncode and "bad.cfg:" in done.stderr and "needs a point code in cs7 instance 0" in done.stderr


def judged(scan, messages, config):
    return [(r["direction"], r["verdict"], r["rules"]) for r in scan.records(messages, config=config)]


def test_verdicts_are_those_without_translation(scan):
    roaming = list(World(2).traffic(10, 1))
    attacks = [c.msg for c in CASES if not c.config and not c.msg.m3ua and c.msg.to_link == "core"
               and "sccp-address" not in c.rules]
    due = judged(scan, roaming + attacks, LAB)
    assert {verdict for _, verdict, _ in due[:len(roaming)]} == {"pass"} and "drop" in {row[1] for row in due}
    assert judged(scan, [addressed(m) for m in roaming + attacks], LAB + ROUTING) == due


@pytest.mark.parametrize("own", [" point-code 1.1.1\n", " point-code 2057\n",
                                 " point-code 1.1.7\n secondary-pc 1.1.1\n"])
def test_the_direction_follows_the_translation(scan, own):
    messages = [addressed(lab.send(GB_HLR, target, PSI)) for target in (
        GB_VLR, FR_HLR, FR_HLR.but(on_ssn=True), FR_HLR.but(tt=1), FR_HLR.but("55"))]
    groups = lines("translator e164;  gta 55 group g; gtt-group g cost;  member pc 1.1.2;  member pc 2.2.2 cost 1")
    assert [row[0] for row in judged(scan, messages, "cs7 instance 0\n" + own + ROUTING + groups + POLICY)] == [
        "internal", "outbound", "internal", "internal", "outbound"]


def test_events_and_custom_rules_see_the_message_as_it_came(scan):
    config = LAB + lines("custom-rule seen;  match called ssn 7") + ROUTING + "  gta 44770090 pc 1.1.2 ssn 8\n"
    record, = scan.records([addressed(lab.send(FR_HLR, GB_VLR.but(plan=7), PSI))], config=config)
    assert (record["dpc"], record["called"]["ssn"], record["rules"]) == ("1.1.1", 7, ["seen"])


def test_the_example(scan):
    stays = lab.registration(GUEST, "GB", home="FR") + lab.registration(lab.sub("GB"), "JP")
    rows = judged(scan, [addressed(m) for m in stays], (ROOT / "doc/examples/gtt.cfg").read_text())
    assert rows == [("outbound" if m.link == "core" else "inbound", "pass", []) for m in stays]
