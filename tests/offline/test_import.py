# SPDX-License-Identifier: GPL-2.0-or-later
"""osmo-sigscreen-import. Every output is also loaded as a configuration."""
import random
import re
import textwrap

import pytest

from lib import lab
from lib.cases import GB_VLR, PSI
from lib.tools import LAB, POLICY, ROOT, run

SAMPLES = ROOT / "doc/examples/import"
IR21 = (SAMPLES / "ir21.xml").read_text()
HEADER = "TADIG,Country,MCC,MNC,GT prefix\n"
ROWS = "FRAXX,FR,208,09,33639980\nUSAXX,US,310,998,12025550\n"
CLEAN = HEADER + ROWS
FRAXX = " operator FRAXX\n  country FR\n  imsi-prefix 20809\n  prefix 33639980\n  exit\n"
USAXX = " operator USAXX\n  country US\n  imsi-prefix 310998\n  prefix 12025550\n  exit\n"
EXPECTED = "screening\n" + FRAXX + USAXX + " exit\n"


@pytest.fixture
def tool(scan):
    def call(*contents, args=(), config=None, status=0):
        paths = [scan.file(f"in{i}", content) for i, content in enumerate(contents)]
        if config is not None:
            args = ["-c", scan.file("old.cfg", config), *args]
        done = run("osmo-sigscreen-import", *args, *paths)
        done.stderr = done.stderr.replace(f"{scan.directory}/", "")
        assert status in (None, done.returncode), done.stderr
        if done.stdout and "--node-profiles" not in args:
            check = run("osmo-sigscreen", "--check", "-c", scan.file("new.cfg", (config or "") + done.stdout))
            assert check.returncode == 0, check.stderr
        return done
    return call


def blocks(text):
    return {name: [line.strip() for line in body.splitlines() if line != "  exit"]
            for name, body in re.findall(r"^ operator (\S+)\n((?:  .*\n)*)", text, re.M)}


DRESSES = {
    "clean": CLEAN,
    "bom, crlf": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "cr, no last line end": CLEAN.replace("\n", "\r").strip(),
    "utf-16, tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16be": CLEAN.replace(",", ";").encode("utf-16-be"),
    "sep=": "sep=:\n" + CLEAN.replace(",", ":"),
    "title, empty rows": '"TADIG list, 2026;;;;\n\n;;;;\n' + CLEAN.replace(",", ";").replace("\n", ";\n;;;;\n\n"),
    "case": CLEAN.swapcase(),
    "order, spellings": "gt_prefix,mnc,Mcc, TADIG Code ,country\n12025550,998,310,USAXX,usa\n33639980,09,208,FRAXX,FRA",
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "header again": HEADER + ROWS + "# more\n\ufeffGT Prefixes,TADIG\n33639980,FRAXX\n" + CLEAN,
    "as text": HEADER + 'FRAXX,France,="208",\'09,"=""33639980"""\nUSAXX,United States,310.0,"998,0",12025550.00\n',
    "punctuation": HEADER + "FRAXX,,208,09,0033 (0)6.39.98.0\nUSAXX,,310,998,+1 (202) 555-0xxx\n",
    "no-break spaces": HEADER + "FRAXX\xa0,FR,208,09,+33\u202f639\xa0980\nUSAXX,US,310,998,\u202a+1 202 5550\u202c\n",
    "full width": CLEAN.replace("208", "２０８").replace("USAXX", "ＵＳＡｘｘ"),
    "legacy spaces": CLEAN.replace("33639", "+33\xa0639\xa0").encode("cp1252"),
}


@pytest.mark.parametrize("dress", DRESSES)
def test_dress_makes_no_difference(tool, dress):
    done = tool(DRESSES[dress])
    assert (done.stdout, done.stderr) == (EXPECTED, "")


def test_ignored_columns_get_one_note_and_may_hold_anything(tool):
    header = "Name,TADIG,Country,Country code,MCC,MNC,GT prefix\n"
    done = tool((header + '"Société ""X""\n operator EVILX",FRAXX,FR,33,208,09,33639980\n' + header
                 + '"Big" One,USAXX,US,1,310,998,12025550\n,USAXX,,,310,9,\n').encode("cp1252"), status=2)
    assert done.stdout == EXPECTED
    note, error = done.stderr.splitlines()
    assert note == 'in0: row 1: note: these columns are ignored: "Name", "Country code"'
    assert error.startswith('in0: row 5 (line 6): error: MNC "9"')


def test_optional_columns_lists_and_merging(tool):
    done = tool("TADIG;MCC;MNC;GT prefix;GT prefix 2;MGT (E.214);Realm;Range first;Range last;Service\n"
                'FRAXX;208;98, 99;"33639980,33639981\n+33639982 +33639983";33639984000-33639984499;3363998;'
                "EPC.Example.org.;33639985000;33639985000;CAMEL\nDEUXX;262;99\nPOLXX;260;99;;;;;;;none\n",
                "TADIG,MCC-MNC,GT,Services\nfraxx,208-97,33639980,sms\n", args=["--service", "roaming"])
    assert done.stderr == "" and blocks(done.stdout) == {
        "DEUXX": ["country DE", "imsi-prefix 26299", "service roaming"],
        "FRAXX": ["country FR", "imsi-prefix 20897", "imsi-prefix 20898", "imsi-prefix 20899", "prefix 33639980",
                  "prefix 33639981", "prefix 33639982", "prefix 33639983", "range 33639984000 33639984499",
                  "gt 33639985000", "mgt-prefix 3363998", "realm epc.example.org", "service camel", "service sms"],
        "POLXX": ["country PL", "imsi-prefix 26099"]}


def test_countries(tool):
    names = {"UK": "GB", "gbr": "GB", "NA": "NA", "ZWE": "ZW", "Côte d’Ivoire": "CI", "the Netherlands": "NL",
             "St. Kitts & Nevis": "KN", "Czech Republic": "CZ", "U.S.A.": "US", "Niger": "NE", "Türkiye": "TR",
             "Allemagne": "DE", "n/a": "DE"}
    done = tool(HEADER + "".join(f"AAA{i},{name},262,{i},\n" for i, name in enumerate(names, 10)))
    assert re.findall("country (..)", done.stdout) == list(names.values())
    assert re.fullmatch(r'in0: row 13: note: Country "Allemagne" is no known country.*\n', done.stderr)


BAD_ROWS = {
    "INDXX,IN,405,1,91700000": 'MNC "1": .*leading zero',
    "USAYY,US,310,99,12125550": 'MNC "99": .*three digits.*leading zero',
    "CANXX,CA,302,99,12125550": 'MNC "99": .*three digits',
    "DEUXX,DE,262,099,4917139200": 'MNC "099": .*padded',
    'DEUXX,DE,262,"99,00",4917139200': 'MNC "99,00": .*decimal',
    "DEUXX,DE,262,,4917139200": 'MNC "": .*fill it in',
    "TESXX,,1,01,88299000": 'MCC "1": .*leading zero',
    "GBRXX,GB,234,98,4.47E+11": r'GT prefix "4.47E\+11": .*scientific notation.*as text',
    'GBRXX,GB,234,98,"4,47701E+11"': r'GT prefix "4,47701E\+11": .*scientific',
    'GBRXX,GB,234,98,"447,700,900"': 'GT prefix "447,700,900": the commas',
    "GBRXX,GB,234,98,447,700,900": 'cell "900": .*beyond',
    "GBRXX,GB,234,98,447.700": 'GT prefix "447.700": the point',
    "GBRXX,GB,234,98,447700900-5": 'GT prefix "447700900-5": the dash',
    "GBRXX,GB,234,98,447700 447701": 'GT prefix "447700 447701": .*one number or several',
    "GBRXX,GB,234,98,07700900": 'GT prefix "07700900": .*country code',
    "GBRXX,GB,234,98,-7656": 'GT prefix "-7656": not a number',
    "GBRXX,GB,234,98,4477009001234567": 'GT prefix "4477009001234567": .*15 digits',
    "GBRXX,GB,234,98,447700900999-447700900000": "GT prefix .*ends before it starts",
    'GBRXX,GB,234,98,"447700900': "a quote is opened",
    ",GB,234,98,447700900": 'TADIG "": .*merged cells',
    "#REF!,GB,234,98,447700900": 'TADIG "#REF!": not a TADIG',
    "Total": 'TADIG "Total": .*nothing else',
    "A\x1b[2J,GB,234,98,447700900": r'TADIG "A\\x1b\[2J"',
    "FRAXX,DE,262,99,4917139200": 'Country "DE": FRAXX was in FR',
}


def test_each_bad_row_is_named_and_the_good_ones_are_printed(tool):
    first, last = ROWS.splitlines()
    done = tool(HEADER + "\n".join([first, *BAD_ROWS, last]), status=2)
    assert done.stdout == EXPECTED and len(done.stderr.splitlines()) == len(BAD_ROWS)
    for row, (line, pattern) in enumerate(zip(done.stderr.splitlines(), BAD_ROWS.values()), 3):
        assert re.match(f"in0: row {row}: error: {pattern}.*", line) and "; " in line


def test_a_stray_quote_swallows_no_rows(tool):
    done = tool(HEADER + 'GBRXX,"GB,234,98,447700900\n' + ROWS.replace("US,", '"US",'), status=2)
    assert done.stdout == EXPECTED and "row 2: error: a quote" in done.stderr


def test_a_row_of_totals_is_no_operator(tool):
    done = tool(CLEAN + "Total,,518,100,45665530\n")
    assert (done.stdout, done.stderr) == (EXPECTED, "in0: row 4: note: this row of totals is passed over\n")


def test_no_cell_becomes_a_line(tool):
    cells = ["FRAXX", "FR", "208", "09", "33639980", "3363998", "a.example", "sms"]
    rows = [",".join(f'"{c}\n mode monitor"' if i == k else c for i, c in enumerate(cells)) for k in range(len(cells))]
    done = tool(HEADER.strip() + ",MGT,Realm,Services\n" + "\n".join(rows), status=2)
    assert "monitor" not in done.stdout and all(line.startswith("in0: row ") for line in done.stderr.splitlines())


BAD_FILES = {
    "": "is empty", ROWS: "neither IR.21", HEADER: "no rows", "PK\3\4\0\0": "saved as CSV",
    "TADIG,MCC\nFRAXX,208": '"MNC": it is missing', "TADIG,MCC,MNC,mnc\n": "two such columns",
    HEADER + "x" * 70000: "longer than 64 KiB", HEADER + "," * 2000 + "x": "more than 1,024 cells",
    IR21[:900]: "not well-formed", "<html/>": "not TADIGRAEXIR21", "<TADIGRAEXIR21/>": "no Network",
    "<a>" * 5000: "not well-formed",
}


def test_each_bad_file_is_named_and_the_good_one_is_printed(tool):
    done = tool(*BAD_FILES, CLEAN, status=2)
    assert done.stdout == EXPECTED and len(done.stderr.splitlines()) == len(BAD_FILES)
    for i, (line, cause) in enumerate(zip(done.stderr.splitlines(), BAD_FILES.values())):
        assert line.startswith(f"in{i}: ") and cause in line


def test_suspect_prefixes_get_a_note(tool):
    done = tool(HEADER + "GBRXX,GB,234,98,7700900\nFRAXX,FR,208,99,33\nDEUXX,DE,262,99,88299000\n")
    assert re.fullmatch(r"in0: row 3: .*numbers of a country\nin0: row 2: .*country code missing\?\n", done.stderr)


@pytest.mark.parametrize("args, cause", [
    ([], "at least one"), (["--diff", "x"], "-c FILE"), (["--service", "voice", "x"], '"voice"'),
    (["/nonexistent"], "No such file"), (["-c", "/nonexistent", "x"], "No such file")])
def test_bad_usage(args, cause):
    done = run("osmo-sigscreen-import", *args)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_standard_input():
    assert run("osmo-sigscreen-import", "-", input=CLEAN.encode()).stdout == EXPECTED


# Overlaps and differences

def test_of_equal_claims_the_later_is_left_out(tool):
    header = "TADIG,MCC,MNC,GT prefix,MGT,Realm\n"
    done = tool(header + "FRAZZ,208,99,33639980;33639981000-33639981499,3363998,a.example\n",
                header + "\nFRAAA,208,99,33639980;33639981400-33639981899;33639982,3363998,A.example\n"
                "FRABB,,,33639981800-33639982299\n", status=1)
    assert blocks(done.stdout)["FRAAA"] == ["country FR", "prefix 33639982"]
    assert blocks(done.stdout)["FRABB"] == ["range 33639981800 33639982299"]
    assert len(re.findall(r"^in1: row 3: conflict: .* of FRAAA .*FRAZZ .*\(in0: row 2\)", done.stderr, re.M)) == 5


@pytest.mark.parametrize("wide, narrow", [
    ("336399", "33639980"), ("336399", "33639980000-33639980499"), ("33639980000-33639989999", "336399801"),
    ("33639980", "33639980000-33639980999"), ("33639980000-33639980500", "33639980500-33639980600")])
def test_nested_claims_are_reported_once(tool, wide, narrow):
    done = tool(f"TADIG,GT prefix\nFRAAA,{narrow}\nFRABB,{wide}\n")
    assert len(blocks(done.stdout)) == 2
    assert re.fullmatch(r"in0: row 3: overlap: .*\(in0: row 2\); the narrower, FRAAA's, wins\n", done.stderr)


def test_crowded_random_claims_always_load(tool):
    rng = random.Random(1)

    def table():
        starts = (33639980000 + rng.randrange(2000) for _ in range(300))
        return "TADIG,GT prefix\n" + "".join(
            f"FRA{rng.randrange(20):02},"
            + rng.choice([str(n)[:rng.randint(8, 11)], f"{n}-{n + rng.choice([0, 9, 10, 99])}"]) + "\n" for n in starts)

    config = tool(table(), status=1).stdout
    assert tool(table(), config=config, status=1).stdout.count("\n") > 100
    assert "  no range" in tool(table(), config=config, args=["--diff"], status=1).stdout


def test_overlaps_with_the_configuration_and_its_sets(tool):
    config = LAB + " operator HUBXX\n  member gt-set roaming-hub\n"
    done = tool("TADIG,GT prefix\nFRAXX,33639980\nNEWXX,88234000;447700900;336399801\n", config=config, status=1)
    assert blocks(done.stdout) == {"FRAXX": ["country FR", "prefix 33639980"], "NEWXX": ["prefix 336399801"]}
    line = LAB.splitlines().index("  prefix 447700900") + 1
    assert f"GBRXX has an equal claim in prefix 447700900 (old.cfg: line {line})" in done.stderr
    assert "HUBXX has an equal claim" in done.stderr and "overlaps prefix 33639980 of FRAXX" in done.stderr


MOVE = HEADER + "FRAXX,FR,208,99,33639981\nFRAXY,FR,208,98,33639980\nDEUXX,DE,262,99,\n"


def test_diff_moves_numbers_and_removes_only_kinds_that_are_supplied(tool):
    done = tool(MOVE, config=LAB, args=["--diff"])
    assert done.stderr == "" and blocks(done.stdout) == {
        "FRAXX": ["no prefix 33639980", "prefix 33639981"],
        "FRAXY": ["country FR", "imsi-prefix 20898", "prefix 33639980"]}
    absent = re.findall(r"^! Configured, but not in the import: (.*)", done.stdout, re.M)
    assert absent == [name for name in blocks(LAB) if name not in ("FRAXX", "DEUXX")]
    assert tool(MOVE, config=LAB + done.stdout, args=["--diff"]).stdout.startswith("! No changes\n")
    done = tool(MOVE, config=LAB, args=["--diff", "--service", "roaming"])
    assert blocks(done.stdout)["DEUXX"] == ["no service camel"]


def test_diff_removes_nothing_that_an_unread_row_may_hold(tool):
    rows = HEADER + "FRAXX,FR,208,99,33639981\nDEUXX,DE,262,99,4917139201\n"
    done = tool(rows + "FRAXX,FR,208,99,3.36E+7\n", config=LAB, args=["--diff"], status=2)
    assert re.findall("  no (.*)", done.stdout) == ["prefix 4917139200"]
    assert "! kept until the errors are corrected: prefix 33639980" in done.stdout
    assert "  no " not in tool(rows, "unreadable", config=LAB, args=["--diff"], status=2).stdout


def test_imported_partners_are_screened_as_such(tool, scan):
    message = lab.send(lab.node("FR hlr").but("33639989005"), GB_VLR, PSI)
    assert "gt-not-partner" in scan.records([message])[0]["rules"]
    record = scan.records([message], config=POLICY + tool(IR21, config=POLICY).stdout)[0]
    assert (record["verdict"], record["calling"]["operator"]) == ("pass", "FRAXX")


# IR.21

NETWORKS = """screening
 operator FRAXX
  country FR
  imsi-prefix 20899
  prefix 33639980
  range 33639981000 33639984999
  gt 33639989005
  mgt-prefix 3363998
  realm epc.mnc099.mcc208.3gppnetwork.org
  exit
 operator FRAXY
  country FR
  imsi-prefix 20898
  prefix 33639986
  exit
 exit
"""
PREFIXED = re.sub(r"<(/?)(\w)", r"<\1ir:\2", IR21)
SHAPES = {
    "sample": IR21,
    "prefixes": PREFIXED.replace("xmlns=", "xmlns:ir="),
    "undeclared prefixes": PREFIXED,
    "flat": re.sub(r"</?(NetworkData|RoutingInfo|NetworkList|RangeData|SN_Range|OrganisationInfo)>", "", IR21),
    "deep": re.sub(r"<(TADIGCode|CountryInitials)>.*", r"<Id>\g<0></Id>", IR21),
    "realm list": re.sub(r"epc\.[^<]*", r"<Realm>\g<0></Realm>", IR21),
    "spaces, cdata": re.sub(r">(\d)(\d+)<", r">\n \1<!-- c --><![CDATA[\2]]> <", IR21),
    "blank lines first": "\n\n" + IR21,
    "utf-16": IR21.replace("UTF-8", "UTF-16").replace("\n", "\r\n").encode("utf-16"),
    "legacy, undeclared": IR21.encode("cp1252"),
    "country from the MCC": IR21.replace("<CountryInitials>FRA</CountryInitials>", ""),
    "empty SN range": IR21.replace("639980</NDC>", "639980</NDC><SN_Range><SN_RangeStart/><SN_RangeStop/></SN_Range>"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_ir21(tool, shape):
    done = tool(SHAPES[shape])
    assert (done.stdout, done.stderr) == (NETWORKS, "")


def test_hosted_networks_are_not_the_network(tool):
    hosted = ("<HostedNetworksInfo><Network><TADIGCode>MCOXX</TADIGCode><CountryInitials>MCO</CountryInitials>"
              "<CCITT_E212_NumberSeries><MCC>212</MCC><MNC>99</MNC></CCITT_E212_NumberSeries></Network>"
              "</HostedNetworksInfo>")
    done = tool(IR21.replace("<Network>", "<Network>" + hosted, 1))
    assert (done.stdout, done.stderr) == (NETWORKS, 'in0: line 11: note: the hosted network "MCOXX" is not imported\n')
    done = tool(IR21.replace("<TADIGCode>FRAXX</TADIGCode>", hosted), status=2)
    assert list(blocks(done.stdout)) == ["FRAXY"] and "none of its own" in done.stderr


def test_node_profiles(tool):
    assert tool(IR21, IR21, args=["--node-profiles"]).stdout == NETWORKS.removesuffix(" exit\n") + (
        " node gt 33639980001 kind hlr\n node range 33639980002 33639980003 kind msc\n"
        " node range 33639980002 33639980003 kind vlr\n node gt 33639989005 kind smsc\n exit\n")
    other = re.sub("<SN_Range><SN_RangeStart>980001.*", "", IR21).replace(">HLR<", ">SCP<").replace(">SMSC<", ">STP<")
    done = tool(other, args=["--node-profiles"])
    assert " node prefix 33639 kind scf\n" in done.stdout and "smsc" not in done.stdout and '"STP"' in done.stderr


@pytest.mark.parametrize("old, new, cause, lost", [
    ("<MNC>99", "<MNC>099", 'line 40: error: MNC "099"', "imsi-prefix 20899"),
    ("984999", "84999", 'line 24: error: SN_RangeStop "84999": the ends', "range 33639981000 33639984999"),
    ("<SN_RangeStart>981000</SN_RangeStart>", "", "no SN_RangeStart", "range 33639981000 33639984999"),
    ("<NDC>639980</NDC>", "", "whole country", None),
    ("<CC>33</CC><NDC>639986", "<NDC>639986", "no CC", "prefix 33639986"),
    ("639986</NDC></NumberRange>", "639986</NDC></NumberRange><SN_RangeStart>1</SN_RangeStart>", "no CC",
     "prefix 33639986"),
    ("<MGT_NC>63998", "<MGT_NC>63998&#10; mode monitor", "MGT_NC", "mgt-prefix 3363998")])
def test_a_bad_value_in_ir21_costs_its_line(tool, old, new, cause, lost):
    done = tool(IR21.replace(old, new), status=2)
    assert cause in done.stderr and "prefix 33\n" not in done.stdout
    assert not lost or done.stdout == NETWORKS.replace(f"  {lost}\n", "")


def test_no_entity_or_dtd_is_read(tool, scan):
    def with_doctype(doctype, value="&x;"):
        return IR21.replace("<TADIGRAEXIR21 ", f"<!DOCTYPE TADIGRAEXIR21 {doctype}><TADIGRAEXIR21 ").replace(
            "FRAXY", value)

    secret, dtd = scan.file("secret", "LEAKX").as_uri(), scan.file("x.dtd", '<!ENTITY x "LEAKX">').as_uri()
    bomb = "".join(f'<!ENTITY e{i} "{f"&e{i - 1};" * 10}">' for i in range(1, 12))
    done = tool(with_doctype(f'[<!ENTITY x SYSTEM "{secret}">]'), with_doctype(f'SYSTEM "{dtd}"'),
                with_doctype(f'[<!ENTITY % p SYSTEM "{dtd}"> %p;]'),
                with_doctype(f'[<!ENTITY e0 "ha">{bomb}]', "&e11;"), status=2)
    assert done.stdout == "" and "LEAKX" not in done.stderr and done.stderr.count("entities are not read") == 4
    assert tool(with_doctype(f'SYSTEM "{dtd}"', "FRAXY")).stdout == NETWORKS


def test_the_manual_shows_what_the_samples_give(tool):
    manual = (ROOT / "doc/import.md").read_text()
    shown = [textwrap.dedent(text) for text in re.findall(r"^    screening\n(?:     .*\n)+", manual, re.M)]
    assert tool((SAMPLES / "partners.csv").read_bytes()).stdout.startswith(shown[0])
    assert tool(IR21, config=LAB, args=["--service", "roaming", "--diff"]).stdout.startswith(shown[1])
    agreements = (SAMPLES / "agreements.csv").read_text()
    assert textwrap.indent(agreements, "    ") in manual
    assert tool(agreements, config=LAB, args=["--diff"]).stdout.startswith(shown[2])
