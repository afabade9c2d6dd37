# SPDX-License-Identifier: GPL-2.0-or-later
"""Configuration files, good and bad."""
import re
import subprocess

import pytest

from lib.tools import ACCEPTANCE, BIN, LAB, ROOT, lines, run


def check(scan, content):
    return run("osmo-sigscreen", "--check", "-c", scan.file("bad.cfg", content))


@pytest.mark.parametrize("extra, line, cause", [
    ("whitelist operator NOPE", 1, "unknown operator 'NOPE'"),
    ("group g;  member group nope", 2, "unknown group 'nope'"),
    ("operator X;  via interconnect nope", 2, "unknown interconnect 'nope'"),
    ("group a;  member group b; group b;  member group a", 4, "cycle"),
    ("gt-set a;  member gt-set a", 2, "cycle"),
    ("operator X;  prefix 33639980", 2, "two owners of the same numbers: GT 33639980... belongs to both"),
    ("operator X;  imsi-prefix 20899", 2, "two owners"),
    ("operator X;  range 100 199; operator Y;  range 150 249", 4, "two owners"),
    ("gt-set s;  gt 5; operator X;  member gt-set s; operator Y;  member gt-set s", 2, "two owners"),
    ("gt-set s;  gt 12a4", 2, "1 to 15 decimal digits"),
    ("gt-set s;  prefix 4.47E+11", 2, "1 to 15 decimal digits"),
    ("gt-set s;  range 100 99", 2, "same length"),
    ("gt-set s;  range 200 100", 2, "ends before it starts"),
    ("operator X;  country UK", 2, "GB"),
    ("interconnect x;  remote-ip 10.0.0.0/33", 2, "prefix length"),
    ("interconnect x;  point-code 8.0.0", 2, "does not fit"),
    ("interconnect x;  point-code 1.1", 2, "not a point code"),
    ("interconnect x;  asp core", 0, "belongs to x already"),
    ("whitelist gt 1 operation anyTime", 1, "neither a MAP or CAP operation"),
    ("rule map-cat9 action drop", 1, '"map-cat9" is unknown here'),
    ("rule map-cat1 action", 1, "incomplete"),
    ("mode enforce;   mode monitor", 2, "indentation"),
    ("no blacklist gt 1", 1, "not configured"),
    ("format-version 2", 1, "later release"),
    ("blacklist gt " + "1" * 600, 1, "longer than"),
    ("; ".join(f"group g{i};  member group g{i + 1}" for i in range(300)) + "; group g300", 0, "nested deeper"),
], ids=lambda value: str(value)[:40])
def test_an_error_names_file_line_and_cause(scan, extra, line, cause):
    checked, scanned = check(scan, LAB + lines(extra)), scan.run(ACCEPTANCE / "stateless.pcap", config=LAB, extra=extra)
    assert (checked.returncode, scanned.returncode, scanned.stdout) == (1, 2, "")
    for done in (checked, scanned):
        found = re.fullmatch(r"osmo-sigscreen\S*: .*\.cfg:(\d+): (.*)\n", done.stderr)
        assert cause in found[2] and (not line or int(found[1]) == LAB.count("\n") + line)


def test_errors_outside_the_screening_node(scan):
    assert 'bad.cfg:7: "point-kode 1.1.1"' in check(scan, LAB.replace(" point-code 1.1.1", " point-kode 1.1.1")).stderr
    assert "No such file" in run("osmo-sigscreen", "--check", "-c", "/nonexistent").stderr
    assert "not a text file" in check(scan, (ACCEPTANCE / "stateless.pcap").read_bytes()).stderr
    # The scan tool skips other nodes, but not a screening command that has lost its indent.
    assert scan.run(ACCEPTANCE / "stateless.pcap", config=LAB + "blacklist gt 1\n").returncode == 2


@pytest.mark.parametrize("content", [
    LAB.encode("utf-8-sig"), LAB.encode("utf-16"), LAB.encode("utf-16-be"), LAB.replace("\n", "\r\n"),
    LAB.replace("\n", "\r"), LAB.replace(" ", "\t"), LAB.replace(" ", "\xa0"), LAB.replace("\n", " \n\n! note\n"),
    LAB.rstrip(), LAB.replace("prefix 33", "prefix +33").replace("country FR", "country fr"),
], ids=["bom", "utf16", "utf16be", "crlf", "cr", "tabs", "nbsp", "comments", "no newline", "plus and case"])
def test_files_as_people_save_them(scan, content):
    capture = ACCEPTANCE / "stateless.pcap"
    assert check(scan, content).returncode == 0
    done = run("osmo-sigscreen-scan", "-c", scan.directory / "bad.cfg", capture)
    assert (done.returncode, done.stdout) == (0, scan.run(capture, args=()).stdout)


@pytest.mark.parametrize("path", sorted((ROOT / "doc/examples").rglob("*.cfg")), ids=lambda p: p.name)
def test_examples_load(scan, path):
    done = check(scan, LAB * ("Add this to" in path.read_text()) + path.read_text())
    assert (done.returncode, done.stderr) == (0, "")


def test_check_and_scan_open_no_socket_and_write_nothing(scan):
    config = scan.file("full.cfg", f"log file {scan.directory}/log\nlog gsmtap 127.0.0.1\nstats reporter statsd\n"
                       " remote-ip 127.0.0.1\n remote-port 9125\n enable\n"
                       + LAB.replace("sctp-role server", "sctp-role client",
                                     1) + f" state directory {scan.directory}/s\n")
    trace = scan.directory / "trace"
    for command in (["osmo-sigscreen", "--check"], ["osmo-sigscreen-scan", ACCEPTANCE / "stateful.pcap"]):
        subprocess.run(["strace", "-f", "-e", "trace=socket,socketpair", "-o", trace, BIN / command[0], "-c", config,
                        command[1]], check=True, capture_output=True, env={"ASAN_OPTIONS": "detect_leaks=0"})
        assert "socket" not in trace.read_text()
    assert sorted(p.name for p in scan.directory.iterdir()) == ["full.cfg", "trace"]


@pytest.mark.parametrize("ranges, loads", [(22000, True), (41000, False)])
def test_as_many_ranges_as_fit_and_more(scan, ranges, loads):
    """Each is made up of 106 prefixes."""
    text = LAB + " operator FRAXX\n" + "".join(f"  range 882{i:05}000001 882{i:05}999998\n" for i in range(ranges))
    done = check(scan, text)
    assert done.returncode == (not loads) and ("more than 4000000 numbers" in done.stderr) != loads
