# SPDX-License-Identifier: GPL-2.0-or-later
"""The project's own VTY commands, and concrete lines made from them."""
import html
import re

BLOCKS = {"config-screening": "", **{f"config-screening-{kind}": f"{kind} golden" for kind in (
    "gt-set", "interconnect", "operator", "group", "custom-rule")}, "config-screening-home": "home"}
# What the lines refer to. A name that is all digits also serves as a GT and as a prefix.
PREPARATION = [line for block in ("gt-set", "interconnect", "operator", "group") for name in ("882990001", "golden")
               for line in (f"{block} {name}", "exit")] + ["home", "exit", "custom-rule golden", "match opc 1", "exit"]
WORDS = {"DIGITS": ["882990002", "8", "882990000000002"], "FIRST": ["882990010"], "LAST": ["882990019"],
         "NAME": ["882990001"], "ISO2": ["FR", "AU"], "ADDRESS": ["192.0.2.0/24", "192.0.2.1", "2001:db8::/32"],
         "PC": ["5", "1.2.3", "1-2-3"], "HOST": ["127.0.0.1", "localhost"], "IP": ["127.0.0.1"],
         "HEX": ["01/0f", "0a0b"], "TAGS": ["30/80", "30/*/81"], "OID": ["0.4.0.0.1.0.1", "0.4.0.0.1.0.1.3"],
         "TIME": ["2030-01-31", "2030-01-31T12:00"], "OPERATION": ["sendIMSI", "58", "cap:0", "ULR", "250"],
         "LATITUDE": ["1.5", "-90", "90"], "LONGITUDE": ["-2", "-180", "180"]}
# By the keyword before the word.
PATHS = {"directory": "state", "stopped": "stopped.pcap", "key-file": "key", "redis-password-file": "key"}


def of_vty(vty):
    """{node: commands}, with the list of rules as RULE."""
    nodes = re.findall(r"<node id='(.*?)'>(.*?)</node>", vty("show online-help"), re.S)
    commands = {node: [re.sub(r"\(malformed\|.*?\)", "RULE", html.unescape(command))
                       for command in re.findall(r"<command id='(.*?)'>", text)] for node, text in nodes}
    ours = {node: [c for c in commands[node] if "screening" in node or "screening" in c.split()] for node in commands}
    return {node: some for node, some in ours.items() if some}


def choices(words, i, rules):
    word = words[i]
    if word[0] == "[":
        return ["", *choices([word[1:-1]], 0, rules)]
    if word[0] == "<":
        return word[1:-1].split("-")
    if word == "PATH":
        return [PATHS.get(words[i - 1], words[1])]
    return rules if word == "RULE" else WORDS[word] if word.isupper() else word.strip("()").split("|")


def instances(command, rules=()):
    """Lists of words, which between them have every alternative and both ends of every range."""
    words = command.split()
    columns = [choices(words, i, rules) for i in range(len(words))]
    return [[column[n % len(column)] for column in columns] for n in range(max(map(len, columns)))]


def lines(command):
    return [" ".join(filter(None, words)) for words in instances(command)]


def negation(command, form, words):
    """The `no` form of an instance. It leaves out some of the command's words."""
    rest = iter(zip(command.split(), words))
    return " ".join(["no", *(next(word for token, word in rest if token == wanted) for wanted in form.split()[1:])])


def with_no_forms(commands):
    """{command: its `no` forms}, which the VTY lists after it."""
    forms = {}
    for command in commands:
        if command.startswith("no "):
            forms[next(reversed(forms))].append(command)
        else:
            forms[command] = []
    return forms


def in_block(block, line):
    return f"{block}: {line}" if block else line


def statements(config):
    """Of the `screening` node, each as 'BLOCK: LINE' or 'LINE'."""
    found, block = set(), None
    for line in re.search(r"^screening\n((?: .*\n)*)", config, re.M)[1].splitlines():
        block = block if line.startswith("  ") else line.strip()
        found.add(in_block(block, line.strip()) if line.startswith("  ") else block)
    return found
