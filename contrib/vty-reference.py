#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Usage: osmo-sigscreen --vty-ref-xml | contrib/vty-reference.py > doc/vty-reference.md"""
import sys
import xml.etree.ElementTree as ET

HEAD = """# VTY reference

Generated from the program by `contrib/vty-reference.py`. The help follows the command word by word. Every
configuration command has a `no` form, in which the value may be left out. RULE is an id from
[rules.md](rules.md). OsmoSTP's own commands are unchanged, and are not listed."""
NODES = {
    "enable": "Show and clear",
    "config": "configure terminal",
    "config-screening": "screening",
    **{f"config-screening-{kind}": f"screening: {kind}"
       for kind in ("home", "interconnect", "operator", "group", "gt-set", "custom-rule")},
    "config-routing": "routing",
    **{f"config-routing-{kind}": f"routing: {kind}" for kind in ("translator", "gtt-group")},
}
OURS = {"screening", "routing", "drain", "gtt"}


def row(command: ET.Element) -> str:
    words = command.attrib["id"].split()
    docs = [param.attrib["doc"] for param in command.iterfind(".//{*}param")]
    parts = []
    for i, word in enumerate(words):
        count = word.count("|") + 1
        alternatives, docs = docs[:count], docs[count:]
        if word.startswith("(malformed|"):
            words[i] = "RULE"
        elif i == len(words) - 1 or word not in ("show", "screening"):
            parts.append(" / ".join(alternatives))
    syntax = " ".join(words).replace("|", "\\|")
    return f"| `{syntax}` | {' › '.join(parts)} |"


def main() -> None:
    nodes = {node.attrib["id"]: node for node in ET.parse(sys.stdin).iterfind(".//{*}node")}
    print(HEAD)
    for node, title in NODES.items():
        print(f"\n## {title}\n\n| Command | Help |\n|---|---|")
        for command in nodes[node].iterfind("{*}command"):
            syntax = command.attrib["id"]
            if not syntax.startswith("no ") and (node.startswith("config-") or OURS & set(syntax.split()[:2])):
                print(row(command))


if __name__ == "__main__":
    main()
