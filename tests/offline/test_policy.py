# SPDX-License-Identifier: GPL-2.0-or-later
"""Owners, lists and actions: the most specific wins."""
import random

import pytest

from lib import lab
from lib.lab import begin, gt, node, psi, sub
from lib.tools import ACCEPTANCE

ATI = begin("US scf", "GB hlr", (29, 3), lab.ati())
SETS = "gt-set inner;  range 12025550000 12025550009; gt-set outer;  member gt-set inner; "
LEVELS = ["for gt 12025550006", "for gt-set inner", "for gt-set outer", "for prefix 120255", "for operator USAXX",
          "for group americas", "for group on-trial", "for service camel", "for interconnect ipx", ""]


@pytest.mark.parametrize("level", range(len(LEVELS)))
def test_each_level_beats_those_after_it(scan, level):
    config = "; ".join(f"rule map-cat1 action {'monitor' if i == level else 'reject'} {LEVELS[i]}"
                       for i in range(level, len(LEVELS)))
    assert scan.records([ATI], SETS + config)[0]["verdict"] == "monitor"


def test_the_stricter_action_wins_a_tie(scan):
    for a, b in (("pass", "reject"), ("reject", "pass")):
        config = f"rule map-cat1 action {a} for service camel; rule map-cat1 action {b} for service roaming"
        assert scan.records([ATI], config)[0]["verdict"] == "reject"


def test_the_first_strictest_rule_decides(scan):
    record, = scan.records([begin("FR hlr", "GB hlr", (28, 3), psi(sub("GB")))], "rule map-cat2a action reject")
    assert (record["verdict"], record["rule"]) == ("drop", "map-cat2b")
    assert record["rules"] == ["ssn-mismatch", "map-cat2a", "map-cat2b"] and "returned" not in record


@pytest.mark.parametrize("config, rules", [
    ("whitelist gt 12025550006; blacklist operator USAXX", ""),
    ("whitelist operator USAXX; blacklist prefix 1202555000", "gt-blacklist map-cat1"),
    ("whitelist gt-set inner; blacklist gt-set inner", "gt-blacklist map-cat1"),
    ("whitelist group americas; blacklist group on-trial", ""),
    ("whitelist group on-trial; blacklist group americas", "gt-blacklist map-cat1"),
    ("whitelist gt 12025550006 operation 71; blacklist operator USAXX", ""),
    ("whitelist gt 12025550006 operation sendIMSI; blacklist operator USAXX", "gt-blacklist map-cat1"),
    ("whitelist gt 12025550006 operation 71; no whitelist gt +12025550006 operation ANYTIMEINTERROGATION", "map-cat1"),
])
def test_lists(scan, config, rules):
    assert scan.rules([ATI], SETS + config) == [rules]


def test_a_whitelisted_operation_covers_its_dialogue_and_no_other(scan):
    d = lab.Dialogue(node("nobody scf"), "GB hlr", (29, 3))
    messages = [d.begin(), d.back(), d.forth(lab.ati()), d.forth(), d.forth(lab.ati(), psi(sub("FR"))), d.end_forth()]
    rules = scan.rules(messages, f"whitelist gt {gt('nobody', 6)} operation anyTimeInterrogation")
    assert rules == ["", "", "", "", "gt-not-partner context-mismatch ssn-mismatch map-cat2b", ""]


def test_monitor_mode_stops_nothing(scan):
    enforced = scan.run(ACCEPTANCE / "stateless.pcap").records
    monitored = scan.run(ACCEPTANCE / "stateless.pcap", extra="mode monitor").records
    assert [r["rules"] for r in monitored] == [r["rules"] for r in enforced]
    assert [r["verdict"] for r in monitored] == ["monitor" if r["rules"] else "pass" for r in enforced]
    assert not any("returned" in r for r in monitored)


def test_groups_nest_deeply(scan):
    chain = "; ".join(f"group g{i};  member group g{i + 1}" for i in range(200))
    config = f"rule map-cat1 action monitor for group g0; {chain}; group g200;  member operator USAXX"
    assert scan.records([ATI], config)[0]["verdict"] == "monitor"


def test_owners_against_a_plain_search(scan):
    rng, entries = random.Random(1), {}
    for i in range(400):
        first = rng.randrange(900000, 1000000)
        width = rng.choice([1, 7, 30, 450, 6000]) * 500 // 500 + i * rng.choice([0, 1])
        if rng.random() < 0.3:
            entries[str(first)[:rng.randint(2, 5)]] = f"O{i}"
        elif first + width <= 10**6 and not any(isinstance(e, range) and len(e) == width for e in entries):
            entries[range(first, first + width)] = f"O{i}"

    def owner(n):
        covering = [(len(e), 0, name) if isinstance(e, range) else (10**(6 - len(e)), 1, name)
                    for e, name in entries.items() if (n in e if isinstance(e, range) else str(n).startswith(e))]
        return min(covering)[2] if covering else None

    config = "; ".join(f"operator {name};  " + (f"range {e[0]} {e[-1]}" if isinstance(e, range) else f"prefix {e}")
                       for e, name in entries.items())
    numbers = [n for e in entries if isinstance(e, range) for n in (e[0] - 1, e[0], e[-1], min(e[-1] + 1, 999999))]
    numbers += [rng.randrange(900000, 10**6) for _ in range(500)]
    records = scan.records([begin(lab.Node(str(n), 6), "GB vlr", (28, 3)) for n in numbers], config)
    assert [r["calling"].get("operator") for r in records] == [owner(n) for n in numbers]


def test_names_stay_text_in_json(scan):
    name = 'a"b\\c</script>é'
    record, = scan.records([begin("nobody hlr", "GB vlr", (28, 3), psi(sub("FR")))], f"operator {name};  prefix 882")
    assert record["calling"]["operator"] == name and name in record["reason"]


def test_other_point_code_formats(scan):
    config = ("point-code format 7 7; interconnect ipx;  no point-code 2.2.0/11;  point-code 32-18; "
              "interconnect direct;  no point-code 3.3.3; home;  no point-code 1.1.0/11;  point-code 2058")
    record, = scan.records([begin("FR hlr", "GB vlr", (28, 3), psi(sub("FR")))], config)
    assert (record["opc"], record["dpc"], record["rules"]) == ("32.18", "16.10", [])
