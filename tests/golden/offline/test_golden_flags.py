# SPDX-License-Identifier: GPL-2.0-or-later
"""Every flag of every program, and the exit statuses. live/ has those that need a network."""
import hmac
import itertools
import os
import re
import shutil

import pytest

from golden import traffic
from golden.release import SOURCE
from lib import diameter
from lib.tools import run

PROGRAMS = {"stp": "osmo-sigscreen", **{name: f"osmo-sigscreen-{name}" for name in ("scan", "import", "sim")}}
HEADER = "TADIG,Country,MCC,MNC,GT prefix\n"
FILES = {"bad.cfg": "screening\n nonsense\n", "key": "a key of more than 16 octets", "junk": "not a capture\n",
         "new.csv": HEADER + "ITAXX,IT,222,97,39399000\n",
         "known.csv": HEADER + "FRAXX,FR,208,99,33639980\nITAXX,IT,222,97,39399000\n",
         "tie.csv": HEADER + "ITAXX,IT,222,97,39399000\nITAYY,IT,222,96,39399000\n",
         "bad.csv": HEADER + "ITAXX,IT,222,97,thirty-nine\n"}
PSEUDONYM = hmac.new(FILES["key"].encode(), traffic.HOME.encode(), "sha256").hexdigest()[:16]
JSON = "scan -c lab.cfg -f json"
# A command line, with each of its alternatives, and what its output must match.
CASES = {
    **{f"{program} -h|--help": f"^Usage: {name} " for program, name in PROGRAMS.items()},
    **{f"{program} -V|--version": rf"^{name} \d" for program, name in PROGRAMS.items()},
    **{f"{program} --no-such-flag": "no-such-flag" for program in PROGRAMS},
    "stp --check -c|--config-file lab.cfg": "lab.cfg is valid",
    "stp --check -c bad.cfg": "bad.cfg:2: ",
    "stp --check -c absent.cfg": "absent.cfg",
    "stp --check": "osmo-stp.cfg is valid",
    "stp --check lab.cfg": "unexpected argument",
    "stp --vty-ref-xml": "<node id='config-screening'>",
    "stp --vty-ref-mode default|expert|hidden --vty-ref-xml": "<vtydoc",
    "stp --vty-ref-mode nonsense": "nonsense",
    "scan -c|--config-file|--c|--co lab.cfg c.pcap": "map-cat1",
    "scan -c lab.cfg -f|--format text c.pcap": r"\A[^{<].*map-cat1",
    "scan -c lab.cfg -f|--format json c.pcap": r'\A(?!.*"verdict": "pass")\{.*"rule": "map-cat1"',
    "scan -c lab.cfg -f|--format csv c.pcap": r'\Atime,.*"map-cat1"',
    "scan -c lab.cfg -f|--format html c.pcap": r"<html.*map-cat1",
    "scan -c lab.cfg -f nonsense c.pcap": "nonsense",
    f"{JSON} -a|--all c.pcap": '"verdict": "pass"',
    f"{JSON} -": '"rule": "map-cat1"',
    "scan -c lab.cfg --compare other.cfg c.pcap": "drop -> reject",
    "scan -c lab.cfg --explain 7 c.pcap": "anyTimeInterrogation.*map-cat1",
    "scan -c lab.cfg --explain 0 c.pcap": "--explain",
    "scan -c lab.cfg --propose c.pcap": "whitelist gt 33639980006 operation anyTimeInterrogation",
    "scan -c lab.cfg --write-stopped stopped.pcap c.pcap": "map-cat1",
    f"{JSON} --pseudonyms key c.pcap": rf'\A(?!.*{traffic.HOME}).*"imsi": "anon-{PSEUDONYM}"',
    f"{JSON} --omit identity c.pcap": r"\A(?!.*GBRXX).*FRAXX",
    f"{JSON} --omit origins c.pcap": r"\A(?!.*33639980006).*GBRXX",
    "scan -c lab.cfg --omit volumes|identity,volumes,origins c.pcap": "10 to 99",
    "scan -c lab.cfg --omit nonsense c.pcap": "nonsense",
    "scan -c lab.cfg absent.pcap|junk": "absent.pcap|junk",
    "scan -c bad.cfg c.pcap": "bad.cfg:2: ",
    "scan c.pcap": "-c FILE",
    "import new.csv": r"\A(?!.*service roaming).*operator ITAXX.*imsi-prefix 22297",
    "import -": "operator ITAXX",
    "import -s|--service roaming,camel,sms new.csv": "(?=.*service roaming)(?=.*service sms).*service camel",
    "import -s sms new.csv": "service sms",
    "import -s none new.csv": "operator ITAXX",
    "import -s nonsense new.csv": "nonsense",
    "import ir21.xml": r"\A(?!.* kind hlr).*operator ",
    "import -n|--node-profiles ir21.xml": " kind hlr",
    "import -c|--config-file lab.cfg known.csv": "prefix 33639980",
    "import -c lab.cfg -d|--diff known.csv": r"\A(?!.* prefix 33639980).*operator ITAXX",
    "import --diff new.csv": "-c FILE",
    "import tie.csv": "ITAYY",
    "import bad.csv|absent.csv": "bad.csv|absent.csv",
    "import": "file is needed",
    "sim nonsense": "nonsense",
    "sim replay c.pcap": "-c FILE",
    "sim --partner|--core nonsense=1": "nonsense",
}


@pytest.fixture
def directory(release, tmp_path):
    files = {**FILES, "lab.cfg": release.lab, "osmo-stp.cfg": release.lab,
             "other.cfg": release.lab + " rule map-cat1 action reject\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "c.pcap").write_bytes(diameter.capture(traffic.ss7_messages()))
    shutil.copy(release.path("ir21.xml", (SOURCE / "doc/examples/import/ir21.xml").read_bytes), tmp_path)
    return tmp_path


def test_flags_and_exit_statuses(release, directory):
    statuses = {}
    for case, pattern in CASES.items():
        for program, *words in itertools.product(*(word.split("|") for word in case.split())):
            line = " ".join([program, *words])
            piped = directory / ("c.pcap" if program == "scan" else "new.csv")
            done = run(PROGRAMS[program], *words, cwd=directory, input=piped.read_bytes())
            assert re.search(pattern, done.stdout + done.stderr, re.S), f"{line}\n{done.stdout}{done.stderr}"
            statuses[line] = done.returncode
    release.assert_kept("exit-statuses", statuses)
    assert "map-cat1" in run(PROGRAMS["scan"], "-c", "lab.cfg", "stopped.pcap", cwd=directory).stdout


def test_the_default_configuration_file(release, directory):
    (directory / "osmo-sigscreen.cfg").write_text(release.lab)
    assert "osmo-sigscreen.cfg is valid" in run(PROGRAMS["stp"], "--check", cwd=directory).stdout


def is_known(program, flag, takes_value):
    """By getopt's complaint about its value, so that the program does nothing."""
    said = run(program, flag if takes_value else f"{flag}=x", env={**os.environ, "LC_ALL": "C"}).stderr
    return ("requires an argument" if takes_value else "doesn't allow an argument") in said


@pytest.mark.parametrize("program", PROGRAMS.values())
def test_long_flags_and_their_abbreviations(release, program):
    """A further flag must not make an abbreviation ambiguous."""
    def take():
        flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)( [A-Z])?", run(program, "--help").stdout, re.M)
        return {flag: {"value": bool(value),
                       "spellings": [flag[:n] for n in range(3, len(flag) + 1) if is_known(program, flag[:n], value)]}
                for flag, value in flags}

    flags = release.json(f"flags-{program}", take)
    assert all(flag in use["spellings"] for flag, use in flags.items())
    assert [spelling for use in flags.values() for spelling in use["spellings"]
            if not is_known(program, spelling, use["value"])] == []
