# SPDX-License-Identifier: GPL-2.0-or-later
"""Every VTY command, in the daemon and in the relay, and the configurations that `write` made of them."""
import collections
import re

import pytest

from golden import grammar, traffic
from golden.grammar import BLOCKS, PREPARATION
from lib import lab
from lib.live import connect, wait_until
from lib.tools import run

BARE = "log stderr\n logging level set-all fatal\nline vty\n no login\nscreening\n"
REFUSED = re.compile(r"Unknown command|Command incomplete|Ambiguous command|There is no matched command")


def start(net, config):
    (net.directory / "key").write_text("a key of more than 16 octets")
    return net.start(config)


def start_relay(edge, config=BARE):
    (edge.directory / "key").write_text("a key of more than 16 octets")
    (edge.directory / "policy.cfg").write_text(config)
    return edge.start(path=edge.directory / "policy.cfg")


def type_ahead(vty, *commands):
    """All that the commands say. It is much quicker than waiting for each prompt."""
    said = ""
    for first in range(0, len(commands), 20):
        some = commands[first:first + 20]
        vty.sock.sendall("".join(f"{command}\r" for command in some).encode())
        text = ""
        while len(answers := re.split(rf"{vty.name.decode()}\S*# ", text)) <= len(some):
            text += vty.read() + vty.prompt
        said += "".join(answer.partition("\n")[2] for answer in answers)
    return said


def change(vty, block, lines):
    """The statements in force afterwards, and whether there was a complaint."""
    said = type_ahead(vty, "configure terminal", "screening", *filter(None, [block]), *lines, "end",
                      "show running-config")
    assert not REFUSED.search(said), [line for line in lines if REFUSED.search(vty.configure(block, line))]
    return grammar.statements(said), bool(re.search("^%", said, re.M))


def rule_actions(vty):
    return dict(re.findall(r"^(\S+) +(pass|monitor|reject|drop) +\d", vty("show screening rules"), re.M))


def commands_of(release, vty):
    """A list of [node, command]."""
    return release.json("vty", lambda: [[node, c] for node, some in grammar.of_vty(vty).items() for c in some])


def rules_of(release, vty):
    return release.json("rules", lambda: list(rule_actions(vty).items()))


def configuration_commands(release, vty):
    """(block, command, its `no` forms, its instances)"""
    commands, rules = commands_of(release, vty), [rule for rule, _ in rules_of(release, vty)]
    for node, block in BLOCKS.items():
        for command, no_forms in grammar.with_no_forms(c for n, c in commands if n == node).items():
            yield block, command, no_forms, grammar.instances(command, rules)


def opens_a_block(command):
    return command == "home" or command.startswith("(gt-set|")


def cases(command, no_forms, instances):
    """(lines, the `no` lines that take them back). Lines from a long list, as of rules, do not replace each other."""
    for some in [instances] if len(instances) > 10 else [[words] for words in instances]:
        for form in no_forms:
            yield [" ".join(words) for words in some], [grammar.negation(command, form, words) for words in some]


def try_together(vty, block, empty, batch):
    """{line: outcome}, for the lines that are not written back as they were typed."""
    lines, undoing = ([line for case in batch for line in case[i]] for i in (0, 1))
    named = [grammar.in_block(block, line) for line in lines]
    after, complained = change(vty, block, lines)
    is_plain = not complained and after == empty | set(named) and not empty & set(named)
    assert change(vty, block, undoing)[0] == empty, undoing
    if is_plain:
        return {}
    if len(batch) > 1:
        return {line: outcome for half in (batch[::2], batch[1::2])
                for line, outcome in try_together(vty, block, empty, half).items()}
    return {named[0]: "refused" if complained else "; ".join(sorted(after - empty))}


def sweep(release, vty, known, most=None):
    """Types each line, and takes it back by each `no` form. A batch has one case from each command of a block."""
    batches = collections.defaultdict(list)
    for block, command, no_forms, instances in configuration_commands(release, vty):
        for n, case in enumerate(() if opens_a_block(command) else cases(command, no_forms, instances[:most])):
            line = grammar.in_block(block, case[0][0])
            goes_alone = line in known or command.startswith(("point-code format", "reject result-code"))
            batches[block, n, goes_alone and line].append(case)
    empty, _ = change(vty, "", PREPARATION)
    return {line: outcome for (block, *_), batch in batches.items()
            for line, outcome in try_together(vty, block, empty, batch).items()}


@pytest.mark.parametrize("program", ["daemon", "relay"])
def test_each_line_is_written_back_and_has_its_no_forms(release, net, edge, program):
    vty = (start(net, BARE) if program == "daemon" else start_relay(edge)).vty
    released = release.json("vty-exceptions", lambda: sweep(release, vty, {}))
    # The relay shares the daemon's parser, so one line of each command will do.
    odd = sweep(release, vty, released, 1 if program == "relay" else None)
    assert odd.items() - released.items() == set()

    blocks = [block for block in BLOCKS.values() if block]
    present, complained = change(vty, "", [f"no {block}" for block in blocks])
    assert not complained and not present & set(blocks)
    assert "\nscreening\n" not in vty("configure terminal", "no screening", "end", "show running-config")


def test_rules_keep_their_order_and_default_actions(release, net):
    vty = start(net, BARE).vty
    rules_of(release, vty)
    release.assert_kept("rules", [list(rule) for rule in rule_actions(vty).items()])


def test_operations_keep_their_names(release, net):
    vty = start(net, BARE).vty

    def written(words):
        present, _ = change(vty, "", [f"challenge operation {word}" for word in words])
        vty("configure terminal", "no screening", "end")
        return {line.split()[-1] for line in present if line.startswith("challenge ")}

    codes = [f"{protocol}{code}" for protocol in ("", "cap:") for code in range(128)]
    codes += "ULR CLR AIR IDR DSR PUR RSR NOR".split()
    named = written(codes)
    names = set(release.json("operations", lambda: sorted(name for name in named if not name[-1].isdigit())))
    assert names <= named and written(names) == names


def assert_all_answer(commands, enabled, port):
    viewer = type(enabled)(connect("127.0.0.1", port))
    with viewer.sock:
        viewer("disable")
        for node, command in commands:
            for line in grammar.lines(command) if node in ("view", "enable") else ():
                said = (viewer if node == "view" else enabled)(line)
                assert not REFUSED.search(said) and (said or not line.startswith("show")), line


def test_the_daemon_answers_every_other_command(release, net):
    vty = net.lab(config=release.lab).vty
    assert_all_answer(commands_of(release, vty), vty, 4239)


def test_the_relay_answers_every_other_command(release, net, edge):
    commands, vty = commands_of(release, start(net, BARE).vty), start_relay(edge, release.lab).vty
    own = release.json("vty-relay", lambda: [[node, c] for node, some in grammar.of_vty(vty).items() for c in some
                                             if [node, c] not in commands])
    assert_all_answer(commands + own, vty, 4339)


def test_commands_that_act(release, net):
    vty = net.lab(config=release.lab).vty
    sender = lab.gt("DE", 2)
    request = lab.begin("DE vlr", "GB hlr", (14, 3), lab.authentication(traffic.HOME))
    vty(f"screening blacklist gt {sender} 600")
    assert sender in vty("show screening blacklist") and not net.passes(request)
    vty(f"clear screening blacklist gt {sender}")
    for erasure in (f"imsi {traffic.HOME}", f"msisdn {traffic.MSISDN}"):
        net.play(lab.registration(traffic.HOME, "DE", traffic.MSISDN))
        assert sender in vty(f"show screening subscriber {erasure}")
        assert sender not in vty(f"clear screening subscriber {erasure}", f"show screening subscriber {erasure}")
    for which in (f"gt {sender}", "prefix 4917", "all"):
        for decision in ("dismiss", "approve"):
            net.play(lab.registration(traffic.HOME, "DE"))
            assert sender in vty("show screening nodes changes")
            vty(f"screening nodes {decision} {which}")
            assert sender not in vty("show screening nodes changes")
            assert (sender in vty("show screening nodes approved")) == (decision == "approve")
        vty(f"clear screening node gt {sender}")
    vty("screening save stopped stopped.pcap")
    saved = net.directory / "stopped.pcap"
    wait_until(lambda: saved.exists() and request.user_part in saved.read_bytes(), "the stopped message")
    net.daemons[0].path.write_text(release.lab + f" blacklist gt {sender}\n")
    vty("screening reload")
    assert not net.passes(request)


def write_configurations(release, net):
    """As few files as have every command between them, since some commands replace or exclude others."""
    files, wanted = [], None
    while wanted is None or wanted:
        daemon = start(net, release.lab if wanted is None else BARE)
        if wanted is None:
            wanted = [(block, command, instances) for block, command, _, instances
                      in configuration_commands(release, daemon.vty) if not opens_a_block(command)]
        change(daemon.vty, "", PREPARATION)
        typed = {}
        for block, command, instances in wanted:
            # Not every hiredis has TLS, so no file asks for it and names a server too.
            for words in instances[::-1] if files or command != "state redis-tls" else ():
                line = " ".join(words)
                present, complained = change(daemon.vty, block, [line])
                if not complained and (named := grammar.in_block(block, line)) in present:
                    typed[block, command] = named
                    break
        assert "saved" in daemon.vty("write file")
        files.append(daemon.path.read_text())
        net.close()
        left = [each for each in wanted if typed.get(each[:2]) not in grammar.statements(files[-1])]
        assert len(left) < len(wanted), left
        wanted = left
    return files


def test_written_configurations(release, net):
    if not release.path("written-1.cfg").exists():
        for n, text in enumerate(write_configurations(release, net), 1):
            release.path(f"written-{n}.cfg", lambda: text)
    meanings = {}
    for path in sorted(release.directory.glob("written-*.cfg")):
        daemon = start(net, path.read_text())
        assert run("osmo-sigscreen", "--check", "-c", path, cwd=net.directory).returncode == 0
        assert "saved" in daemon.vty("write file")
        lost = grammar.statements(path.read_text()) - grammar.statements(daemon.path.read_text())
        assert [line for line in lost if not line.startswith("format-version ")] == []
        meanings[path.name] = {
            "actions": rule_actions(daemon.vty),
            "limits": dict(re.findall(r"^(\S+) +\d+ +(\d+) +\d+%", daemon.vty("show screening tables"), re.M)),
            "mode": re.search(r"Mode: (\w+)", daemon.vty("show screening"))[1]}
        net.close()
    release.assert_kept("written", meanings)
