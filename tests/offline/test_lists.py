# SPDX-License-Identifier: GPL-2.0-or-later
"""Whitelist and blacklist entries that expire, and their remarks. Captures start on 2026-01-01 at midnight."""
import pytest

from lib import diameter as dia, lab
from lib.lab import begin, gt, node, sub
from lib.tools import LAB, lines, run


def ati():
    return begin("FR scf", "GB hlr", (29, 3), lab.ati())


@pytest.mark.parametrize("tail", ["", " remark Ticket 7, expires 2020-01-01: \"a\" <b>"])
def test_an_entry_ends_at_its_time(judge, tail):
    for who in (f"gt {gt('FR', 6)}", f"prefix {gt('FR', 6)[:-2]}", "operator FRAXX", "group g", "gt-set s"):
        sets = f"group g;  member operator FRAXX; gt-set s;  gt {gt('FR', 6)}"
        for operation in ("", " operation anyTimeInterrogation"):
            entry = f"{sets}; whitelist {who}{operation} expires 2026-01-01T01:00{tail}"
            assert judge([ati().but(wait=3599), ati().but(wait=2)], entry) == "map-cat1"
        psi = begin(node("FR hlr", 6), "GB vlr", (28, 3), lab.psi(sub("FR")))
        entry = f"{sets}; blacklist {who} expires 2026-01-02{tail}"
        assert judge.each([psi.but(wait=86399), psi.but(wait=2)], entry) == ["gt-blacklist", ""]


def test_for_diameter_too(judge):
    for entry, network, rules in (("blacklist operator FRAXX", "FR", ["gt-blacklist", ""]),
                                  ("whitelist operator ESTXX operation AIR", "EE", ["", "diameter-service"])):
        messages = [dia.air(sub("GB"), network).but(wait=wait) for wait in (1, 3600)]
        assert judge.each(messages, entry + " expires 2026-01-01T01:00") == rules


def test_an_expired_entry_does_not_hide_a_live_one(judge):
    old = f"gt {gt('FR', 6)} expires 2025-01-01"
    assert judge(ati(), f"whitelist prefix {gt('FR', 6)[:-1]} remark x; whitelist {old}") == ""
    assert "gt-blacklist" in judge(ati(), f"blacklist operator FRAXX; blacklist {old}")
    assert judge(ati(), f"whitelist gt {gt('FR', 6)} operation 71; whitelist {old}") == ""


@pytest.mark.parametrize("word", ["expires", "remark", "operation"])
def test_a_name_or_remark_may_be_a_keyword(judge, word):
    entry = f"gt-set {word};  gt {gt('FR', 6)}; whitelist gt-set {word}"
    for tail in ("", f" remark {word}", f" expires 2027-01-01 remark {word} 2020-01-01", f" remark ! # {word}?"):
        done = judge.scan.run(dia.capture([ati()]), extra=entry + tail, config=judge.policy)
        assert done.records[0]["rules"] == []


def test_an_entry_is_renewed_or_removed_without_its_date_and_remark(judge):
    entry = f"whitelist gt {gt('FR', 6)}"
    assert judge(ati(), f"{entry} expires 2025-01-01; {entry} expires 2027-01-01") == ""
    assert judge(ati(), f"{entry}; {entry} expires 2025-01-01") == "map-cat1"
    assert judge(ati(), f"{entry} expires 2027-01-01 remark a b; no {entry}") == "map-cat1"


@pytest.mark.parametrize("time", ["2026-02-30", "01/02/2026", "2026-01-01T25:00", "soon", "2026-01-01x", "26-01-01"])
def test_a_time_that_is_none_is_refused(scan, time):
    done = scan.run(dia.capture([]), extra=f"whitelist gt 123 expires {time}")
    assert done.returncode == 2 and time in done.stderr and "2030-01-31" in done.stderr


def check(scan, extra):
    done = run("osmo-sigscreen", "--check", "-c", scan.file("check.cfg", LAB + lines(extra)))
    assert done.returncode == 0, done.stderr
    return done.stderr


def test_an_expiry_inside_a_remark_gets_a_warning(scan):
    entry = "whitelist gt 123 remark trial expires 2099-12-25"
    assert f"line {LAB.count(chr(10)) + 1}: 'whitelist gt 123' never expires" in check(scan, entry)
    assert "never expires" in scan.run(dia.capture([ati()]), extra=entry).stderr
    assert check(scan, "whitelist gt 123 expires 2099-12-25 remark expires with the trial") == ""


def test_a_past_expiry_gets_a_warning_except_in_a_scan(scan):
    entries = "blacklist gt 123 expires 2020-01-01; whitelist gt 124 expires 2021-01-01"
    assert "'blacklist gt 123' has already expired (and 1 more)" in check(scan, entries)
    both = check(scan, entries + "; whitelist gt 125 remark Expires soon")
    assert "never expires" in both and "already expired" in both
    assert scan.run(dia.capture([ati()]), extra=entries).stderr == ""
