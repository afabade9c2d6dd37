# SPDX-License-Identifier: GPL-2.0-or-later
"""The scan tool's CSV and HTML, gzip input, and progress."""
import csv
import gzip
import io
import os
import pty
import re
import select
import shutil
import subprocess
import zlib
from collections import Counter
from html.parser import HTMLParser

import pytest

from lib import lab
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME
from lib.pcap import capture, frame, of_messages
from lib.tools import ACCEPTANCE, BIN, BUILD, POLICY, run, tshark

GOOD, BAD = (lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(subject)) for subject in (GUEST, HOME))
STATELESS = ACCEPTANCE / "stateless.pcap"
NAME = "=1+1,<script>document.title='x'</script><img/src=x>&amp;"
FILE = '@"><svg onload=alert(1)>,\n\u00e9.pcap'
TAGS = set("html head meta title style body header footer section div p h1 h2 b i small bdi table tbody tr th td "
           "figure figcaption svg g line rect text".split())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text, self.section, self.cell = set(), set(), "", None, False
        self.rows = {}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}
        if tag == "section":
            self.section = self.rows[dict(attributes)["id"]] = []
        if tag == "tr":
            self.section.append([])
            self.cell = True

    def handle_endtag(self, tag):
        self.cell &= tag != "tr"

    def handle_data(self, data):
        self.text += data
        if self.cell and data.strip():
            self.section[-1].append(data.strip())

    def counts(self, section):
        return {row[0]: int(row[-1].replace(",", "")) for row in self.rows[section]}

    def assert_inert(self):
        assert self.tags <= TAGS and not re.search(r"url\(|@import", self.text)
        assert not [a for a in self.attributes if re.match("on|src|style|.*href", a)]


def hostile(scan, *args):
    done = scan.run(scan.file(FILE, STATELESS.read_bytes()), of_messages([GOOD]), config=POLICY.replace("FRAXX", NAME),
                    args=args)
    assert done.returncode == 0, done.stderr
    return done.stdout


def report(scan, *captures, **options):
    return scan.run(*captures, args=("-f", "html"), **options).stdout


def test_csv_has_what_json_has(scan):
    records = scan.run(STATELESS).records
    rows = list(csv.DictReader(io.StringIO(scan.run(STATELESS, args=("-a", "-f", "csv")).stdout), strict=True))
    assert len(rows) == len(records) and all(None not in row and None not in row.values() for row in rows)
    for row, r in zip(rows, records):
        flat = {**r, "rules": " ".join(r["rules"]), **r.get("tcap", {}), "tcap_type": r.get("tcap", {}).get("type", ""),
                **{f"{end}_{k}": v for end in ("calling", "called") for k, v in r.get(end, {}).items()}}
        operations = [{**op, "operation": op.get("name", "")} for op in r.get("operations", [{}])]
        assert row in [{column: str({**flat, **op}.get(column, "")) for column in row} for op in operations]
    findings = csv.DictReader(io.StringIO(scan.run(STATELESS, args=("-f", "csv")).stdout))
    assert list(findings) == [row for row in rows if row["rules"]]
    assert scan.run(of_messages([GOOD]), args=("-f", "csv")).stdout == ",".join(rows[0]) + "\r\n"


def test_csv_keeps_names_as_text(scan):
    row = next(csv.DictReader(io.StringIO(hostile(scan, "-f", "csv"), newline="")))
    assert row["calling_operator"] == "'" + NAME and row["capture"].endswith("/" + FILE)


def test_the_report_counts_what_json_lists(scan):
    records = scan.run(STATELESS).records
    findings = [r for r in records if r["rules"]]
    page = Page(report(scan, STATELESS))
    assert f"{len(findings)} of {len(records)} signalling messages broke" in page.text
    assert f"would stop {sum(r['verdict'] != 'monitor' for r in findings)} of them" in page.text
    rules = Counter(rule for r in findings for rule in r["rules"])
    assert page.counts("rules").items() <= rules.items()
    assert list(page.counts("rules").values()) == [n for _, n in rules.most_common(10)]
    assert {row[0] for row in page.rows["meanings"]} == set(rules)
    assert page.counts("origins")["FRAXX"] == sum(r.get("calling", {}).get("operator") == "FRAXX" for r in findings)
    assert "provideSubscriberInfo" in page.counts("operations")
    imsi, n = Counter(r["imsi"] for r in findings if "imsi" in r).most_common(1)[0]
    assert page.counts("subscribers")[f"IMSI {imsi}"] == n
    assert "every frame was read" in page.text


@pytest.mark.parametrize("waits, column, counts", [
    ([0, 0.5, 1, 0.1], "1 second", [2, 2]), ([0, 4, 3000, 10], "1 minute", [2, 2]),
    ([7200, 1, -7000, 36000], "10 minutes", [1, 2, 1]), ([0, 86400 * 400, -86400 * 20000, 1], "512 days", [2, 1, 1])])
def test_columns_widen_with_the_time_covered(scan, waits, column, counts):
    html = report(scan, of_messages([BAD.but(wait=wait) for wait in waits]))
    assert f"Each column is {column}." in html
    assert [int(n) for n in re.findall(r"<title>(\d+) stopped", html)] == counts


def test_the_report_with_nothing_to_report(scan):
    page = Page(report(scan, of_messages([GOOD] * 1234)))
    assert "No signalling message broke" in page.text and "1,234" in page.text and "svg" not in page.tags
    assert "No signalling messages were found" in report(scan, capture([]))
    assert "Nothing was checked" in report(scan, STATELESS, config="line vty\n")
    assert "set to monitor only" in report(scan, STATELESS, extra="mode monitor")
    text = Page(report(scan, capture([frame(GOOD), frame(BAD)[:80]]), scan.directory / "absent")).text
    assert "could not be read" in text and "Frames: 1 (the frame was not captured whole)" in text
    assert "cut short or damaged: 1" in text


# None of these depends on another, so both modes find the same.
MIXED = of_messages([GOOD, BAD, BAD, *[lab.begin("FR scf", "GB hlr", (29, 3), lab.ati())] * 3,
                     lab.begin("nobody vlr", "GB hlr", (14, 3), lab.authentication(HOME))])
ACTIONS = "rule map-cat1 action reject; rule map-cat2b action monitor; rule gt-not-partner action monitor"


def test_under_mode_monitor_the_summary_says_what_enforce_would_stop(scan):
    enforced, monitored = (scan.run(MIXED, extra=ACTIONS + mode, args=()).stdout for mode in ("", "; mode monitor"))
    assert "Verdicts: 1 pass, 1 monitor, 3 reject, 2 drop\n" in enforced and "mode enforce" not in enforced
    assert ("Verdicts: 1 pass, 6 monitor, 0 reject, 0 drop\n"
            "With mode enforce, 5 would be stopped (3 reject, 2 drop)\n") in monitored
    assert re.findall(r"^  by (\S+) +(.*)", monitored, re.M) == [
        ("map-cat1", "3 would be stopped (3 reject, 0 drop)"), ("map-cat2a", "2 would be stopped (0 reject, 2 drop)")]
    assert re.findall(r"^map-cat1 +(\d+) +(\d+) +(\d+)", monitored, re.M) == [("3", "0", "0")]
    clean = scan.run(of_messages([GOOD]), extra="mode monitor", args=()).stdout
    assert "With mode enforce, 0 would be stopped\n" in clean and "What mode enforce" not in clean


def test_under_mode_monitor_csv_says_what_enforce_would_do(scan):
    rows = csv.DictReader(io.StringIO(scan.run(MIXED, extra=ACTIONS + "; mode monitor", args=("-f", "csv")).stdout))
    assert [(row["verdict"], row["enforce_verdict"], row["enforce_rule"]) for row in rows] == [
        *[("monitor", "drop", "map-cat2a")] * 2, *[("monitor", "reject", "map-cat1")] * 3, ("monitor", "", "")]


def test_under_mode_monitor_the_report_says_what_enforce_would_stop(scan):
    enforced, monitored = (report(scan, MIXED, extra=ACTIONS + mode) for mode in ("", "; mode monitor"))
    assert "<b>5</b>to be stopped by mode enforce" in monitored and "<b>1</b>let through" in monitored
    assert "With mode enforce, it would stop 5 of them and report the rest." in monitored
    assert re.findall("<svg.*?</svg>", monitored, re.S) == re.findall("<svg.*?</svg>", enforced, re.S) != []
    assert {row[0]: row[2][-1] for row in Page(monitored).rows["meanings"]} == {
        "map-cat1": "3", "map-cat2a": "2", "map-cat2b": "0", "gt-not-partner": "0"}


def test_under_mode_monitor_what_enforce_would_stop_is_saved(scan):
    path = scan.directory / "stopped.pcap"
    scan.run(MIXED, extra=ACTIONS + "; mode monitor", args=("--write-stopped", path))
    assert tshark(path.read_bytes(), "gsm_old.localValue") == [[["70"]]] * 2 + [[["71"]]] * 3


def test_the_report_keeps_names_as_text(scan):
    page = Page(hostile(scan, "-f", "html"))
    page.assert_inert()
    assert NAME in page.counts("origins") and FILE.replace("\n", "\ufffd") in page.text


def test_the_report_on_rules_of_our_own(scan):
    rule, content = "custom-rule mine;  action drop;  match calling ssn 6", of_messages([GOOD])
    assert Page(report(scan, content, extra=rule)).rows["meanings"][0][2].startswith("A rule")


@pytest.mark.skipif("sanitize" in str(BUILD), reason="the page is the same as in the plain build")
def test_the_report_in_a_browser(scan):
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    # Without its policy, which would hide a script that got in.
    html = re.sub("<meta http-equiv.*", "", hostile(scan, "-f", "html"))
    picture = scan.directory / "report.png"
    done = subprocess.run(
        [chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", f"--user-data-dir={scan.directory / 'profile'}",
         *["--no-sandbox"] * (os.geteuid() == 0), "--window-size=1000,1400", f"--screenshot={picture}", "--dump-dom",
         scan.file("report.html", html).as_uri()], capture_output=True, timeout=300, check=True, encoding="utf-8")
    page = Page(done.stdout)
    page.assert_inert()
    assert "<title>Signalling security report</title>" in done.stdout and {"svg", "rect"} <= page.tags
    assert NAME in page.counts("origins") and FILE.replace("\n", "\ufffd") in page.text
    assert picture.stat().st_size > 30000  # a blank one has about 7,000 octets


def from_stdin(scan, data):
    return run("osmo-sigscreen-scan", "-c", scan.file("scan.cfg", POLICY), "-a", "-f", "json", "-", input=data)


def test_gzip(scan):
    data = STATELESS.read_bytes() + of_messages([GOOD] * 1500, start=1767229200)[24:]
    plain = scan.run(data).stdout
    members = b"".join(gzip.compress(part) for part in (data[:3], data[3:999], b"", data[999:]))
    for packed in (gzip.compress(data), gzip.compress(data, 0), members, members + bytes(512)):
        for done in (scan.run(packed), from_stdin(scan, packed)):
            assert (done.returncode, done.stderr, done.stdout == plain) == (0, "", True)
    assert len(scan.run(members, gzip.compress(of_messages([BAD]))).records) == plain.count("\n") + 1


def test_gzip_that_is_cut_short_or_damaged(scan):
    data = STATELESS.read_bytes()
    packed, plain, packer = gzip.compress(data), scan.run(data).records, zlib.compressobj(wbits=31)
    whole_frames = packer.compress(data) + packer.flush(zlib.Z_SYNC_FLUSH)
    for content, cause, least in [(packed[:len(packed) // 2], "cut short", 20), (packed[:-3], "cut short", len(plain)),
                                  (whole_frames, "cut short", len(plain)), (packed[:5], "cut short", 0),
                                  (packed[:-8] + bytes(8), "damaged", len(plain)), (packed + b"junk", "damaged", 100)]:
        done = scan.run(content)
        assert done.returncode == 2 and f"the gzip data is {cause}" in done.stderr
        assert len(done.records) >= least and done.records == plain[:len(done.records)]


def test_progress_is_for_a_terminal_only(scan):
    command = [BIN / "osmo-sigscreen-scan", "-c", scan.file("scan.cfg", POLICY), "-"]
    content, shown = of_messages([GOOD]), b""
    master, slave = pty.openpty()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=slave, bufsize=0) as watched, \
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                             bufsize=0) as piped:
        os.close(slave)
        for i in range(600):
            for process in (watched, piped):
                process.stdin.write(content[24 * bool(i):])
            if select.select([master], [], [], 0.1)[0]:
                shown += os.read(master, 4096)
            if shown.count(b"Scanning") > 1:
                break
        assert watched.communicate()[0].startswith(b"Frames:") and piped.communicate()[1] == b""
    shown += os.read(master, 4096)
    os.close(master)
    assert re.fullmatch(rb"(\rScanning: \d+ frames in [1-9]\d* s)+\r +\r", shown)
