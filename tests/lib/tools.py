# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the programs under test, and tshark."""
import csv
import json
import os
import re
import subprocess
from pathlib import Path

from . import pcap

ROOT = Path(__file__).resolve().parents[2]
ACCEPTANCE = ROOT / "tests/acceptance"
BUILD = Path(os.environ.get("SIGSCREEN_BUILD", ROOT / "build/plain")).resolve()
BIN = Path(os.environ.get("SIGSCREEN_BIN", BUILD / "src"))
LAB = (ACCEPTANCE / "lab.cfg").read_text()
POLICY = LAB[LAB.index("screening\n"):]
FIELD = sorted(f"field/{path.stem}" for path in (ACCEPTANCE / "field").glob("*.tsv"))
SIGTRAN_2 = b"osmo_stream_srv_set_read_cb" in (BIN / "osmo-sigscreen").read_bytes()
SIGTRAN_2_3 = b"osmo_ss7_user_mtp_sap_prim_down" in (BIN / "osmo-sigscreen").read_bytes()
# libosmo-sigtran 2.3 asks for a command that 1.6 lacks.
NO_SHUTDOWN = re.compile(r"^% VTY node 'asp' without a '\[no\] shutdown' command .*\n", re.M)


def run(program, *args, timeout=300, **options):
    done = subprocess.run([BIN / program, *map(str, args)], capture_output=True, timeout=timeout, **options)
    done.stdout, done.stderr = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    done.stderr = NO_SHUTDOWN.sub("", done.stderr)
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr and done.returncode >= 0, done.stderr
    return done


def lines(extra):
    """'a; b;  c' as lines of the screening node; further spaces indent."""
    return "".join(f" {line[1:] if i else line}\n" for i, line in enumerate(extra.split(";")) if line)


class Scanner:
    def __init__(self, directory):
        self.directory = directory

    def file(self, name, content):
        path = self.directory / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *captures, extra="", config=POLICY, args=("--all", "--format", "json")):
        paths = [c if isinstance(c, Path) else self.file(f"{i}.pcap", c) for i, c in enumerate(captures)]
        done = run("osmo-sigscreen-scan", "-c", self.file("scan.cfg", config + lines(extra)), *args, *paths)
        done.records = [json.loads(line) for line in done.stdout.splitlines()] if "json" in args else None
        return done

    def records(self, messages, extra="", **options):
        """One for each message, in the order sent."""
        done = self.run(pcap.of_messages(messages), extra=extra, **options)
        assert (done.returncode, done.stderr) == (0, "")
        records = sorted(done.records, key=lambda r: r["frame"])
        assert [r["frame"] for r in records] == list(range(1, len(messages) + 1))
        return records

    def rules(self, messages, extra=""):
        return [" ".join(r["rules"]) for r in self.records(messages, extra)]


def tshark(capture, *fields, options=()):
    """A row of lists for each frame."""
    command = ["tshark", "-r", "-", "-T", "fields", "-E", "aggregator=~", *options, *(f"-e{f}" for f in fields)]
    out = subprocess.run(command, input=capture, capture_output=True, check=True, timeout=300).stdout.decode()
    flags = {"False": "0", "True": "1"}  # as tshark printed them before 4.2
    return [[[flags.get(value, value) for value in cell.split("~")] if cell else [] for cell in line.split("\t")]
            for line in out.splitlines()]


def expectations(name):
    with open(ACCEPTANCE / f"{name}.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def config_of(name):
    """Of a capture in acceptance/."""
    own = ACCEPTANCE / f"{name}.cfg"
    return own.read_text() if own.exists() else LAB


def is_due(row, record):
    """Whether an event, or None, is what a row of expectations() allows."""
    if row["verdict"] == "*":
        return True
    if (record["verdict"] if record else "none") not in row["verdict"].split("|"):
        return False
    if row["rule"] == "-":
        return not record or not record["rules"] or row["verdict"] == "pass|monitor"
    return bool(set(row["rule"].split("|")) & {*record["rules"], "*"})


def library(config, inputs):
    """(event, answer) for each (transport, ASP, bytes), through the shared library's public interface."""
    text = "".join(f"{transport} {asp} {data.hex()}\n" for transport, asp, data in inputs)
    done = run(BUILD / "tests/library_user", config, input=text.encode())
    assert done.returncode == 0, done.stderr
    return [(json.loads(event), bytes.fromhex(answer))
            for answer, _, event in (line.partition("\t") for line in done.stdout.splitlines())]
