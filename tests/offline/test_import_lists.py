# SPDX-License-Identifier: GPL-2.0-or-later
"""Partner lists as operators keep them: home's numbers, lost zeros, and later IR.21 schemas."""
import csv
import re

import pytest

from lib.tools import LAB, ROOT
from offline import test_import
from offline.test_import import HEADER, blocks

tool = test_import.tool

CASES = ROOT / "tests/acceptance/import"
DUE = list(csv.DictReader((CASES / "due.tsv").read_text().splitlines(), delimiter="\t"))
SUMMARY = (CASES / "summary.xml").read_text()
OWNER = (CASES / "range-owner.xml").read_text()


@pytest.mark.parametrize("name", sorted({row["file"] for row in DUE}))
def test_acceptance(tool, name):
    done = tool((CASES / name).read_bytes(), config=LAB, status=None)
    for due, text in ((row["due"], row["text"]) for row in DUE if row["file"] == name):
        operator, _, part = text.rpartition(": ")
        lines = blocks(done.stdout)[operator] if operator else done.stdout.splitlines()
        assert {"exits": str(done.returncode) == text,
                "has": part in lines,
                "lacks": not any(part in line for line in lines),
                "says": any(all(word in line for word in text.split()) for line in done.stderr.splitlines()),
                }[due], (due, text)


# Home's numbers

HOME = LAB + """ gt-set inner
  range 441632960050 441632960149
 gt-set outer
  member gt-set inner
 operator GBRYY
  member gt-set outer
  gt 441134960000
  imsi-prefix 23497
  realm core.example.net
 group brands
  member operator GBRYY
 group ours
  member group brands
 home
  member group ours
"""


@pytest.mark.parametrize("column, value, home", [
    ("GT", "447700900", "GBRXX"), ("GT", "4477009001", "GBRXX"), ("GT", "447700900777-447700900777", "GBRXX"),
    ("GT", "447700900000-447700900999", "GBRXX"), ("GT", "447700899990-447700900009", "GBRXX"),
    ("GT", "447700800000-447700900499", "GBRXX"), ("GT", "447700900500-447700999999", "GBRXX"),
    ("GT", "44163296006", "GBRYY"), ("GT", "4416329601", "GBRYY"), ("GT", "441632960149-441632969999", "GBRYY"),
    ("GT", "441134960000-441134960000", "GBRYY"),
    ("IMSI prefix", "23498", "GBRXX"), ("IMSI prefix", "2349712", "GBRYY"), ("IMSI prefix", "234098", "GBRXX"),
    ("MGT", "44770091", "GBRXX"),
    ("Realm", "epc.mnc098.mcc234.3gppnetwork.org", "GBRXX"), ("Realm", "ims.mnc097.mcc234.3gppnetwork.org", "GBRYY"),
    ("Realm", "Core.Example.net", "GBRYY"), ("Realm", "mme.core.example.net", "GBRYY")])
def test_a_claim_on_home_is_left_out(tool, column, value, home):
    done = tool(f"TADIG,{column},GT prefix\nGBRZZ,{value},442079460\n", config=HOME, status=1)
    assert blocks(done.stdout) == {"GBRZZ": ["prefix 442079460"]}
    assert re.fullmatch(f"in0: row 2: conflict: .* of GBRZZ is left out, .* home network {home} .*\n", done.stderr)


@pytest.mark.parametrize("column, value, line", [
    ("GT", "447700901", "prefix 447700901"), ("GT", "4477009", "prefix 4477009"),
    ("GT", "447700900000-447700909999", "range 447700900000 447700909999"),
    ("GT", "441632960150-441632960199", "range 441632960150 441632960199"), ("GT", "441632960", "prefix 441632960"),
    ("IMSI prefix", "23496", "imsi-prefix 23496"), ("MGT", "447700", "mgt-prefix 447700"),
    ("Realm", "hardcore.example.net", "realm hardcore.example.net")])
def test_a_claim_beside_or_around_home_is_imported(tool, column, value, line):
    assert line in blocks(tool(f"TADIG,{column}\nGBRZZ,{value}\n", config=HOME).stdout)["GBRZZ"]


@pytest.mark.parametrize("claim", ["442079460", "4420794601"])
def test_homes_own_row_wins_though_it_comes_later(tool, claim):
    done = tool(f"TADIG,GT\nGBRZZ,{claim}\nGBRXX,442079460\n", config=LAB, status=1)
    assert blocks(done.stdout) == {"GBRXX": ["country GB", "prefix 442079460"]}


def test_what_is_configured_inside_home_may_be_imported_again(tool):
    config = LAB + " operator GBRZZ\n  prefix 4477009005\n  prefix 4477\n"
    done = tool("TADIG,GT\nGBRZZ,4477009005;44770090055;4477009006\n", config=config, status=1)
    assert blocks(done.stdout) == {"GBRZZ": ["prefix 4477009005", "prefix 44770090055"]}


def test_a_node_inside_home_gets_neither_gt_nor_profile(tool):
    def nodes(*numbers):
        return "".join(f"<NwNode><NwElementType>HLR</NwElementType><GTAddressInfo><CC>{cc}</CC><NDC>{ndc}</NDC>"
                       f"<SN_RangeStart>{sn}</SN_RangeStart></GTAddressInfo></NwNode>" for cc, ndc, sn in numbers)

    xml = SUMMARY.replace("<NetworkData>", "<NetworkData>" + nodes((44, 7700, 900777), (1, 202, 5550001)), 1)
    done = tool(xml, config=LAB, args=["--node-profiles"], status=1)
    assert "447700900777" not in done.stdout and " node gt 12025550001 kind hlr\n" in done.stdout
    assert "conflict: node gt 447700900777 kind hlr of USAXX" in done.stderr
    done = tool(xml.replace("USAXX", "GBRXX").replace("2025550", "2025559").replace("998", "997"), config=LAB,
                args=["--node-profiles"])
    assert " node gt 447700900777 kind hlr\n" in done.stdout


def test_diff_takes_nothing_from_home_or_for_a_conflict(tool):
    done = tool("TADIG,GT\nGBRXX,447700900777\nFRAXX,447700900778\n", config=LAB, args=["--diff"], status=1)
    assert " no " not in done.stdout and "home network's: prefix 447700900\n" in done.stdout


# Lost zeros

@pytest.mark.parametrize("mcc, mnc, prefixes, notes", [
    (204, "1", ["20401"], 1), (460, "0", ["46000"], 1), (724, "5", ["72405"], 1), (404, "7.0", ["40407"], 1),
    (262, "1;2;77", ["26201", "26202", "26277"], 2), (262, '"1, 2"', ["26201", "26202"], 2),
    (405, "25", ["40525"], 1), (405, "025", ["405025"], 0), (405, "01", ["40501"], 0), (310, "004", ["310004"], 0)])
def test_an_mnc_is_read_with_a_note_for_each_doubt(tool, mcc, mnc, prefixes, notes):
    done = tool(f"TADIG,MCC,MNC\nAAAXX,{mcc},{mnc}\n")
    assert re.findall("imsi-prefix (.*)", done.stdout) == prefixes
    assert done.stderr.count("in0: row 2: note: MNC ") == len(done.stderr.splitlines()) == notes


@pytest.mark.parametrize("mcc, mnc, cause", [
    (310, "1", "three digits"), (334, "20", "three digits"), (722, "0", "three digits"), (405, "1", "two digits and"),
    (738, "2", "two digits and"), (262, '"1,2"', "decimal"), (262, "1/2/26", "date"), (262, "1-Feb", "not a number")])
def test_an_mnc_with_two_readings_is_refused(tool, mcc, mnc, cause):
    done = tool(f"TADIG,MCC,MNC\nAAAXX,{mcc},{mnc}\n", status=2)
    assert done.stdout == "" and re.fullmatch(f"in0: row 2: error: MNC .*{cause}.*\n", done.stderr)


@pytest.mark.parametrize("mcc, mnc, prefix", [
    (310, "4", "310004"), (310, "26", "310260"), (334, "20", "334020"), (405, "25", "405025"), (405, "1", "40501")])
def test_the_configuration_settles_an_mnc(tool, mcc, mnc, prefix):
    done = tool(f"TADIG,MCC,MNC\nAAAXX,{mcc},{mnc}\n", config=LAB + f" operator AAAXX\n  imsi-prefix {prefix}\n")
    assert re.findall("imsi-prefix (.*)", done.stdout) == [prefix] and f"is read as {prefix[3:]}" in done.stderr


def test_a_lost_zero_in_a_joined_column(tool):
    done = tool("TADIG,MCC-MNC\nNLDXX,204-1\nUSAXX,310-1\nBELXX,2061\nFRAXX,208/99\n", status=2)
    assert re.findall("imsi-prefix (.*)", done.stdout) == ["20899", "20401"] and done.stderr.count("error") == 2


# IR.21

LIST = re.search("<TADIGSummaryList>.*</TADIGSummaryList>", SUMMARY, re.S)[0]
BARE = SUMMARY.replace(LIST, "")
SCHEMAS = {
    "summary first": SUMMARY,
    "summary last": BARE.replace("</NetworkList>", "</NetworkList>" + LIST),
    "summary in the header": BARE.replace("</RAEXIR21FileHeader>", LIST + "</RAEXIR21FileHeader>"),
    "summary in a network": BARE.replace("<NetworkData>", "<NetworkData>" + LIST, 1),
    "code last": re.sub(r"(<TADIGCode>.*)\n(.*<NetworkProperties>.*)", r"\2\1", SUMMARY),
    "MNC first": re.sub("(<MCC>.*</MCC>)(<MNC>.*</MNC>)", r"\2\1", SUMMARY),
    "list of MNCs": re.sub("<MNC>.*</MNC>", r"<MNCList>\g<0></MNCList>", SUMMARY),
    "prefixes": re.sub(r"<(/?)(\w)", r"<\1ir:\2", SUMMARY).replace("xmlns=", "xmlns:ir="),
    "small letters": SUMMARY.replace("USAYY", "usayy", 1),
    **{name: BARE.replace("USAXX</TADIGCode>", f"USAXX</TADIGCode><{name}><MCC>310</MCC><MNC>998</MNC></{name}>")
       .replace("USAYY</TADIGCode>", f"USAYY</TADIGCode><{name}><MCC>310</MCC><MNC>999</MNC></{name}>")
       for name in ("NetworkProperties", "E212E214Translation")},
}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_each_network_gets_its_own_imsis(tool, schema):
    done = tool(SCHEMAS[schema])
    assert done.stderr == "" and blocks(done.stdout) == {
        "USAXX": ["country US", "imsi-prefix 310998", "prefix 12025550"],
        "USAYY": ["country US", "imsi-prefix 310999", "prefix 12125550"]}


@pytest.mark.parametrize("old, new, status, said", [
    ("<MCC>310</MCC><MNC>999</MNC>", "", 0, "note: no MCC and MNC were found for USAYY"),
    ("<MCC>310</MCC><MNC>999</MNC>", "<MCC>NONE</MCC><MNC>NONE</MNC>", 0, "note: no MCC and MNC were found for USAYY"),
    ("<MNC>999</MNC>", "", 2, 'error: MNC ""'),
    ("<TADIGCode>USAYY</TADIGCode>", "", 2, "the TADIGSummaryItem has none"),
    ("USAYY", "USAZZ", 0, "note: USAZZ has no Network")])
def test_no_imsi_prefix_goes_missing_in_silence(tool, old, new, status, said):
    done = tool(SUMMARY.replace(old, new, 1), status=status)
    assert said in done.stderr and blocks(done.stdout)["USAYY"] == ["country US", "prefix 12125550"]


def test_an_mnc_in_an_unknown_place_is_named_unless_it_repeats_one(tool):
    other = "<Shared><MCC>310</MCC><MNC>997</MNC></Shared><Shared><MCC>310</MCC><MNC>998</MNC></Shared>"
    done = tool(SUMMARY.replace("<NetworkData>", "<NetworkData>" + other, 1))
    assert "310997" not in done.stdout
    assert re.fullmatch('in0: line 23: note: MCC "310" and MNC "997" in the element "Shared" .*\n', done.stderr)


def test_a_lost_zero_in_ir21(tool):
    done = tool(SUMMARY.replace("<MCC>310</MCC><MNC>999", "<MCC>204</MCC><MNC>1"))
    assert "imsi-prefix 20401" in blocks(done.stdout)["USAYY"] and "is read as 01" in done.stderr


def test_only_another_owners_range_is_noted(tool):
    done = tool(OWNER)
    assert "prefix 16175550" in blocks(done.stdout)["USAXX"]
    assert re.fullmatch('in0: line 26: note: prefix 16175550 .*"Example MVNO".*\n', done.stderr)
    assert [tool(OWNER.replace("Example MVNO", own)).stderr for own in ("mno", "USAXX", "")] == [""] * 3


def test_a_list_without_a_configuration_knows_no_home(tool):
    assert "prefix 447700900777" in tool(HEADER + "FRAXX,FR,208,99,447700900777\n").stdout
