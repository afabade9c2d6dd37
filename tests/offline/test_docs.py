# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual says what the program does."""
import re
import subprocess

from lib.tools import ROOT, run

REFERENCE = run("osmo-sigscreen", "--vty-ref-xml").stdout
RULES = re.search(r"id='rule \((.*?)\)", REFERENCE)[1].split("|")


def test_the_vty_reference_is_up_to_date():
    generated = subprocess.run([ROOT / "contrib/vty-reference.py"], input=REFERENCE, capture_output=True, text=True)
    assert generated.stdout == (ROOT / "doc/vty-reference.md").read_text()


def test_every_rule_is_in_the_manual():
    pages = "".join((ROOT / f"doc/{name}.md").read_text()
                    for name in ("rules", "gateway", "behaviour", "checks", "diameter"))
    assert sorted(re.findall(r"^\| `([a-z0-9-]+)`.*\| (?:drop|monitor|pass) \|", pages, re.M)) == sorted(RULES)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "doc").rglob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
