# SPDX-License-Identifier: GPL-2.0-or-later
"""The import tool's columns for the interconnect, the hub and the status, and the removal of partners."""
import re

import pytest

from lib import lab
from lib.cases import GB_VLR, PSI
from lib.tools import LAB, POLICY, run
from offline import test_import
from offline.test_import import IR21, blocks

tool = test_import.tool

DIFF = ["--diff"]
HUB = " operator HUBXX\n  prefix 88234000\n  service roaming\n  acts-for operator FRAXX\n"
PARTNERS = [name for name, lines in blocks(LAB).items() if any(line.startswith("service") for line in lines)]
# USAYY is in a group and an action already.
NAMED = LAB + HUB + """  acts-for operator USAYY
 whitelist operator USAYY
 whitelist operator USAYY operation anyTimeInterrogation expires 2099-01-01 remark for operator FRAXX too
 rate total 5 per second for operator USAYY
 rate each-gt 5 per hour operation sendIMSI for operator USAYY
 operation sendIMSI category none for operator USAYY
"""


def listing(*absent):
    return "TADIG,Status\n" + "".join(f"{name},live\n" for name in PARTNERS if name not in absent)


def changes(done):
    return blocks(done.stdout)


def removed(done):
    return re.findall("^ no operator (.*)", done.stdout, re.M)


# Interconnects

@pytest.mark.parametrize("heading, cell", [
    ("Via", "ipx;direct"), ("Interconnects", '"direct, ipx"'), ("SCCP carrier", "ipx / direct"),
    ("Route", "ipx and direct"), ("Via 1,Via 2", "ipx,direct"), ("Interconnect", "IPX+Direct")])
def test_via(tool, heading, cell):
    assert blocks(tool(f"TADIG,{heading}\nFRAXX,{cell}\n", config=LAB).stdout) == {
        "FRAXX": ["country FR", "via interconnect direct", "via interconnect ipx"]}


def test_an_unknown_interconnect_costs_the_row(tool):
    done = tool("TADIG,GT,Via\nFRAXY,33639981,ipx;ipz\nFRAXZ,33639982,default\n", config=LAB, status=2)
    assert blocks(done.stdout) == {"FRAXZ": ["prefix 33639982", "via interconnect default"]}
    assert re.fullmatch('in0: row 2: error: Via "ipz": no interconnect .* default, ipx, direct\n', done.stderr)


def test_without_a_configuration_interconnects_are_unchecked_but_stay_words():
    done = run("osmo-sigscreen-import", "-", input=b'TADIG,Via\nFRAXX,ipx\nDEUXX,"ipx\n mode monitor"\nPOLXX,a?\n')
    assert (done.returncode, done.stdout) == (2, "screening\n operator FRAXX\n  via interconnect ipx\n  exit\n exit\n")
    assert done.stderr.count("taken as written") == 1 and done.stderr.count("error: Via") == 2


@pytest.mark.parametrize("cell, lines", [
    ("ipx", ["no via interconnect direct", "via interconnect ipx"]), ("any", ["no via interconnect direct"]),
    ("", ['! kept, since the cell is empty and does not say "none": via interconnect direct']), ("direct", None)])
def test_a_changed_via(tool, cell, lines):
    assert changes(tool(f"TADIG,GT,Via\nJPNXX,81900000,{cell}\n", config=LAB, args=DIFF)).get("JPNXX") == lines


def test_none_removes_the_last_line_of_a_kind(tool):
    done = tool("TADIG,MGT,Services\nAUSXX,none,none\n", config=LAB, args=DIFF)
    assert changes(done) == {"AUSXX": ["no mgt-prefix 614915", "no service roaming"]}


def test_a_via_beside_any_is_noted(tool):
    done = tool("TADIG,Via\nFRAXX,any\nFRAXX,ipx\n", config=LAB)
    assert "row 3: note: via interconnect ipx holds for all of FRAXX" in done.stderr


# Hubs

@pytest.mark.parametrize("heading", ["Hub", "Roaming hub", "Hub TADIG", "Via hub"])
def test_a_hub_acts_for_the_rows_that_name_it(tool, heading):
    done = tool(f"TADIG,GT,{heading}\nFRAXY,33639981,hubxx\nFRAXZ,33639982,Direct\nFRAXW,33639983,HUBXX;Sms-Hub\n"
                "HUBXX,88234000,HUBXX\n", config=LAB + " operator sms-hub\n")
    assert done.stderr == "" and blocks(done.stdout) == {
        "FRAXW": ["prefix 33639983"], "FRAXY": ["prefix 33639981"], "FRAXZ": ["prefix 33639982"],
        "HUBXX": ["prefix 88234000", "acts-for operator FRAXW", "acts-for operator FRAXY"],
        "sms-hub": ["acts-for operator FRAXW"]}


@pytest.mark.parametrize("rows, cause", [
    ("FRAXX,HUBXY,", "neither imported nor configured"), ("FRAXX,yes,", "not a hub"),
    ("FRAXX,HUBXX,\nHUBXX,,terminated", "own status is terminated")])
def test_a_bad_hub_changes_nothing(tool, rows, cause):
    done = tool(f"TADIG,Hub,Status\n{rows}\n", config=LAB + HUB, args=DIFF, status=2)
    assert cause in done.stderr and not re.search("^ +(no|acts-for) ", done.stdout, re.M)


def test_without_a_configuration_a_hub_needs_no_row(tool):
    done = tool("TADIG,Hub\nFRAXX,HUBXX\n")
    assert blocks(done.stdout)["HUBXX"] == ["acts-for operator FRAXX"] and "HUBXX has no row" in done.stderr


@pytest.mark.parametrize("row, expected", [
    ("FRAXX,HUBXX,", {}), ("DEUXX,HUBXX,", {"HUBXX": ["acts-for operator DEUXX"]}),
    ("FRAXX,none,", {"HUBXX": ["no acts-for operator FRAXX"]}),
    ("FRAXX,POLXX,", {"HUBXX": ["no acts-for operator FRAXX"], "POLXX": ["acts-for operator FRAXX"]}),
    ("FRAXX,HUBXX,suspended",
     {"HUBXX": ["no acts-for operator FRAXX"], "FRAXX": ["no service camel", "no service roaming"]})])
def test_a_changed_hub(tool, row, expected):
    assert changes(tool(f"TADIG,Hub,Status\n{row}\n", config=LAB + HUB, args=DIFF)) == expected


# Status

@pytest.mark.parametrize("status, lines", [
    ("Live", 2), ("", 2), ("Testing", 2), ("in service", 2), ("SUSPENDED", 1), ("On hold", 1), ("planned", 1),
    ("Terminated", 0), ("closed", 0)])
def test_status(tool, status, lines):
    done = tool(f"TADIG,GT,Roaming status,Services\nFRAXY,33639981,{status},roaming\n")
    assert blocks(done.stdout).get("FRAXY", []) == ["prefix 33639981", "service roaming"][:lines]
    assert ("row 2: note: FRAXY is" in done.stderr) == (lines < 2)


@pytest.mark.parametrize("rows, cause", [
    ("FRAXX,dormant", "an unknown status"), ("FRAXX,live?", "an unknown status"),
    ("FRAXX,terminated\nFRAXX,live", "another status before (in0: row 2)")])
def test_a_doubtful_status_removes_nothing(tool, rows, cause):
    done = tool(f"TADIG,Status\n{rows}\n", config=LAB, args=DIFF, status=2)
    assert cause in done.stderr and not re.search("^ +no ", done.stdout, re.M)


def test_a_status_holds_for_the_operators_other_files(tool):
    done = tool(IR21, "TADIG,Status\nFRAXX,terminated\nFRAXY,suspended\n", args=["--service", "sms", "--node-profiles"])
    assert done.stdout == ("screening\n operator FRAXY\n  country FR\n  imsi-prefix 20898\n  prefix 33639986\n"
                           "  exit\n exit\n")


def test_a_status_that_has_no_effect_is_noted(tool):
    done = tool("TADIG,Status\nFRAXX,suspended\nBRAXX,live\n", config=LAB)
    assert "FRAXX is not in service, but stays a partner" in done.stderr
    assert "BRAXX is in service, but is no partner" in done.stderr


def test_suspending_stops_a_partner_and_going_live_brings_it_back(tool, scan):
    message, config = lab.send(lab.node("FR hlr"), GB_VLR, PSI), POLICY
    for status, verdict in ("suspended", "drop"), ("live", "pass"), ("terminated", "drop"):
        config += tool(f"TADIG,Status,Services\nFRAXX,{status},roaming\n", config=config, args=DIFF).stdout
        assert scan.records([message], config=config)[0]["verdict"] == verdict


def test_home_has_no_status_interconnect_or_hub(tool):
    done = tool("TADIG,Status,Via,Hub\nGBRXX,terminated,ipx,FRAXX\n", config=LAB, args=DIFF)
    assert done.stdout.startswith("! No changes\n") and done.stderr.count("GBRXX is the home network") == 3


# Removal

@pytest.mark.parametrize("rows, args", [
    (listing("USAYY"), ["--remove-absent", "1"]), ("TADIG,GT,Via,Status\nUSAYY,1.2E+7,gone,terminated\n", [])])
def test_a_partner_goes_with_every_line_that_names_it(tool, rows, args):
    done = tool(rows, config=NAMED, args=DIFF + args)
    assert [line for line in done.stdout.splitlines() if line[0] != "!"] == [
        "screening", " no rule map-ccbs action for operator USAYY", " no whitelist operator USAYY",
        " no whitelist operator USAYY operation anyTimeInterrogation", " no rate total per for operator USAYY",
        " no rate each-gt per operation sendIMSI for operator USAYY",
        " no operation sendIMSI category for operator USAYY", " group americas", "  no member operator USAYY", "  exit",
        " operator HUBXX", "  no acts-for operator USAYY", "  exit", " no operator USAYY", " exit"]
    assert tool(rows, config=NAMED + done.stdout, args=DIFF + args).stdout.startswith("! No changes\n")


def test_absence_alone_removes_nobody(tool):
    assert tool(listing("USAYY"), config=LAB, args=DIFF).stdout.startswith("! No changes\n")


def test_home_strangers_and_operators_named_by_hand_are_never_absent(tool):
    config = LAB + " operator GBRXX\n  service roaming\n operator aggregator\n  service sms\n"
    assert removed(tool(listing(*PARTNERS[1:]), config=config, args=DIFF + ["-r", "99"])) == PARTNERS[1:]


@pytest.mark.parametrize("absent, extra, gone", [
    ([], "", []), (["FRAXX"], "", ["FRAXX", "HUBXX"]), (["FRAXX"], "  acts-for group benelux\n", ["FRAXX"]),
    ([], " operator AAHUB\n  service sms\n  acts-for operator HUBXX\n", [])])
def test_a_hub_stays_while_it_has_a_client(tool, absent, extra, gone):
    assert removed(tool(listing(*absent), config=LAB + HUB + extra, args=DIFF + ["-r", "2"])) == gone


@pytest.mark.parametrize("lines, cause", [
    (" blacklist operator AUSXX\n", "the blacklist"),
    (" custom-rule quiet\n  match calling operator AUSXX\n  match operation sendIMSI\n  action drop\n",
     "custom-rule quiet")])
def test_a_block_stays_if_removing_it_would_change_what_is_stopped(tool, lines, cause):
    done = tool(listing("AUSXX"), config=LAB + lines, args=DIFF + ["-r", "1"])
    assert changes(done) == {"AUSXX": ["no service roaming"]} and not removed(done) and cause in done.stderr


def test_a_leavers_numbers_may_go_to_its_successor(tool):
    done = tool(listing("AUSXX"), "TADIG,GT\nAUSYY,61491570\n", config=LAB, args=DIFF + ["-r", "1"])
    assert changes(done) == {"AUSYY": ["prefix 61491570"]} and removed(done) == ["AUSXX"]


@pytest.mark.parametrize("other, status, cause", [
    ("", 2, "empty"), ("TADIG,GT\n", 2, "no rows"), ("TADIG,GT\nFRAXX,3.3E+7\n", 2, "scientific"),
    ("TADIG,GT\nFRAXX,3363", 2, "cut off"), (IR21[:900], 2, "well-formed"),
    ("TADIG,GT\nFRAXX,447700900777\n", 1, "conflict")])
def test_nothing_is_removed_by_a_list_that_was_not_read_whole(tool, other, status, cause):
    done = tool(listing("USAYY"), other, config=LAB, args=DIFF + ["-r", "5"], status=status)
    assert cause in done.stderr and not re.search("^ +no ", done.stdout, re.M)


def test_a_list_that_is_cut_between_rows_exceeds_the_limit(tool):
    done = tool("TADIG,GT\nFRAXX,33639981\n", config=LAB, args=DIFF + ["-r", "2"], status=2)
    assert f"{len(PARTNERS) - 1} partners are in no file" in done.stderr and not re.search("^ +no ", done.stdout, re.M)


def test_a_row_that_is_cut_short_changes_nothing(tool):
    rows = "TADIG,GT,Status\nFRAXX,3363"
    assert tool(rows, config=LAB, args=DIFF, status=2).stdout.startswith("! No changes\n")
    assert "cut off?" in tool(rows).stderr


@pytest.mark.parametrize("args, cause", [(["-r", "1", "x"], "needs --diff"), (["-r", "x.csv"], '"x.csv"')])
def test_bad_usage(args, cause):
    done = run("osmo-sigscreen-import", *args)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


@pytest.mark.parametrize("status", ["terminated", "suspended"])
def test_a_hub_that_stops_names_its_clients(tool, status):
    config = LAB + HUB + "".join(f"  acts-for {who}\n" for who in (
        "operator DEUXX", "operator POLXX", "operator AUSXX", "group americas", "prefix 84"))
    done = tool(f"TADIG,Hub,Status\nHUBXX,,{status}\nDEUXX,none,live\nPOLXX,,terminated\n", config=config, args=DIFF)
    assert re.findall("the hub HUBXX is .*, so (.*) loses its route", done.stderr) == [
        "operator AUSXX", "operator FRAXX", "group americas", "prefix 84"]
    assert "loses" not in tool("TADIG,Status\nHUBXX,live\n", config=config, args=DIFF).stderr


def test_lines_that_name_a_removed_partners_numbers_are_listed(tool):
    stay = ["whitelist gt 46701740001 operation sendIMSI remark trial", "blacklist prefix 46701750",
            "rule map-cat1 action pass for gt-set outer"]
    config = LAB + "".join(f" {line}\n" for line in [
        "operator SWEXX", " prefix 46701740", " range 46701750000 46701750999", " service roaming",
        "operator SWEYY", " gt 46701740009", "gt-set inner", " gt 46701740002", "gt-set outer", " member gt-set inner",
        *stay, "whitelist gt 46701740009", "whitelist operator SWEXX"])
    done = tool("TADIG,Status\nSWEXX,terminated\n", config=config, args=DIFF)
    assert re.findall("^! Stays, but names numbers of (.*)", done.stdout, re.M) == [f"SWEXX: {line}" for line in stay]
