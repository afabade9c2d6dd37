# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual says what the program does."""
import re
import subprocess

from lib.tools import ROOT, run

REFERENCE = run("osmo-sigscreen", "--vty-ref-xml").stdout
RULES = re.search(r"id='rule \((.*?)\)", REFERENCE)[1].split("|")
PAGES = [ROOT / "README.md", *(ROOT / "doc").rglob("*.md")]


def test_the_vty_reference_is_up_to_date():
    generated = subprocess.run([ROOT / "contrib/vty-reference.py"], input=REFERENCE, capture_output=True, text=True)
    assert generated.stdout == (ROOT / "doc/vty-reference.md").read_text()


def test_every_rule_is_in_the_manual():
    pages = "".join((ROOT / f"doc/{name}.md").read_text()
                    for name in ("rules", "gateway", "behaviour", "checks", "diameter"))
    assert sorted(re.findall(r"^\| `([a-z0-9-]+)`.*\| (?:drop|monitor|pass) \|", pages, re.M)) == sorted(RULES)


def anchors(page):
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def links(page):
    """Each as the file that it names, and its anchor or ""."""
    return [(page.parent / path if path else page, anchor)
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())]


def test_links_lead_somewhere():
    assert [(page.name, target.name, anchor) for page in PAGES for target, anchor in links(page)
            if not target.exists() or anchor and anchor not in anchors(target)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\(doc/(.*?)\)", (ROOT / "README.md").read_text(), re.M)
    assert sorted(listed) == sorted(page.name for page in (ROOT / "doc").glob("*.md"))


def test_the_package_ships_every_page_and_what_it_links_to():
    shipped = {path for line in (ROOT / "debian/osmo-sigscreen.docs").read_text().split() for path in ROOT.glob(line)}
    needed = {*PAGES, *(target.resolve() for page in PAGES for target, _ in links(page))}
    assert [path for path in needed if shipped.isdisjoint([path, *path.parents])] == []
