# SPDX-License-Identifier: GPL-2.0-or-later
"""The VTY. In a transcript, `...` stands for any lines, and `*` for any text within one."""
import re

import pytest

from lib import lab
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.live import Vty, connect, wait_until
from lib.tools import LAB, POLICY, ROOT, run

GOOD = lab.send(FR_HLR, GB_VLR, PSI)


def screening_of(config):
    return config[config.index("screening\n"):].replace("end\n", "")


@pytest.mark.parametrize("path", sorted((ROOT / "tests/live").glob("*.vty")), ids=lambda p: p.name)
def test_transcript(net, path):
    vty = net.lab().vty
    net.play(lab.registration(HOME, "DE", lab.gt("GB", 101)) + lab.registration(GUEST, "GB", home="FR")[:2])
    assert not net.passes(lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()))
    steps = re.findall(r"^(OsmoSTP\S*# )(.*)\n((?:(?!OsmoSTP).*\n)*)", path.read_text(), re.M)
    assert steps and "".join(f"{prompt}{command}\n{said}" for prompt, command, said in steps) == path.read_text()
    for prompt, command, expected in steps:
        assert vty.prompt == prompt, command
        pattern = re.escape(expected.rstrip("\n")).replace(r"\.\.\." + "\\\n", "(?:.*\n)*").replace(
            r"\.\.\.", "(?s:.*)").replace(r"\*", ".*")
        said = vty(command).rstrip("\n")
        assert re.fullmatch(pattern, said), f"{command}\n{said}"


def test_changes_take_effect_together_on_leaving(net):
    vty = net.lab().vty
    vty("configure terminal", "screening", "blacklist gt-set later", "gt-set later", f"gt {FR_HLR.digits}", "exit")
    assert net.passes(GOOD)
    assert vty("exit") == "" and not net.passes(GOOD)
    assert "old policy stays" in vty("screening", "no blacklist gt-set later", "no operator GBRXX", "end")
    assert not net.passes(GOOD)


def test_a_session_that_closes_changes_nothing(net):
    daemon = net.lab()
    other = Vty(connect("127.0.0.1", 4239))
    other("configure terminal", "screening", "blacklist operator FRAXX")
    other.sock.close()
    wait_until(lambda: daemon.vty("configure terminal") == "", "the lock")
    daemon.vty("screening", "end")
    assert net.passes(GOOD)


def test_write_round_trips(net):
    everything = (ROOT / "doc/examples/osmo-sigscreen-commented.cfg").read_text()
    for config in (LAB, re.sub(r"(?m)^ state directory.*\n", "", everything)):
        daemon = net.start(config)
        assert "saved" in daemon.vty("write file")
        running = daemon.vty("show running-config")
        written = daemon.path.read_text()
        net.close()
        given = [line for line in screening_of(config).splitlines() if line.strip() and line.strip()[0] != "!"]
        assert set(screening_of(written).splitlines()) == {*given, " format-version 1"}
        assert net.start(written).vty("show running-config") == running
        net.close()


SAMPLES = {"DIGITS": "123", "FIRST": "123", "LAST": "124", "NAME": "123", "ISO2": "FR", "ADDRESS": "10.0.0.0/8",
           "PC": "5", "HOST": "127.0.0.1", "IP": "127.0.0.1", "HEX": "01/0f", "TAGS": "30/80", "OID": "0.4",
           "TIME": "2030-01-01", ".TEXT": "two words",
           "OPERATION": "sendIMSI", "PATH": "/proc/none", "LATITUDE": "1.5", "LONGITUDE": "-2"}


def sample(command):
    """With the first of each choice."""
    return " ".join(SAMPLES.get(w, re.split(r"[|-]" if w[0] == "<" else r"\|", w.strip("(<>)"))[0])
                    for w in command.split())


@pytest.mark.sanitized
def test_every_command_is_written_back_and_has_its_no_form(net):
    reference = run("osmo-sigscreen", "--vty-ref-xml").stdout.replace("&lt;", "<").replace("&gt;", ">")
    vty = net.start(LAB.replace(POLICY, ""), "").vty
    vty.configure("gt-set 123", "exit", "operator 123", "exit", "interconnect 123", "exit", "group g", "exit",
                  "gt-set s",
                  "exit", "home", "member operator 123", "exit", "custom-rule r", "exit")
    empty, tried = screening_of(vty("show running-config")), 0
    for kind, block in (("", None), ("-gt-set", "gt-set s"), ("-operator", "operator 123"), ("-group", "group g"),
                        ("-interconnect", "interconnect 123"), ("-home", "home"), ("-custom-rule", "custom-rule r")):
        node = re.search(rf"<node id='config-screening{kind}'>(.*?)</node>", reference, re.S)[1]
        assert "doc='(null)'" not in node and "doc=''" not in node
        for command in map(sample, re.findall(r"<command id='(.*?)'>", node)):
            if command.split()[0] in ("no", "home", "gt-set", "format-version") or (block, command) == (
                    "home", "member operator 123"):
                continue
            command = command.replace("key-file /proc/none", f"key-file {ROOT}/tests/unhooked.map")
            enter = [block] if block else []
            assert vty.configure(*enter, command) == "", command
            assert f" {command}\n" in vty("show running-config"), command
            assert vty.configure(*enter, f"no {command}") == "", command
            tried += 1
    assert screening_of(vty("show running-config")) == empty and tried >= 80
