# SPDX-License-Identifier: GPL-2.0-or-later
"""The library inside a program that has a VTY of its own."""
import subprocess

import pytest

from lib.tools import BUILD, POLICY, ROOT, run

LIBRARY = next(BUILD.rglob("libosmo-sigscreen.so"))
DEPTH = 11
OWN = "modem\n" + "".join(f"{' ' * n}mode m{n}\n{' ' * n}deeper\n" for n in range(1, DEPTH + 1))
OWN += "screen\n mode last\n"
OWN_OUTPUT = ["entered", *(f"mode m{n + 1} in node {n}" for n in range(DEPTH)),
              *(f"left node {n}" for n in range(DEPTH, -1, -1)),
              "entered", "mode last in node 0", "left node 0", "read"]
MONITOR = "screening\n gt-set s\n  gt 1\n mode monitor\n"
ORDERS = ["init install LOAD", "init LOAD install", "init LOAD install LOAD"]
pytestmark = pytest.mark.skipif(b"__asan_init" in LIBRARY.read_bytes(),
                                reason="the sanitizer must be the first library")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("own_vty") / "own_vty"
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "libosmovty"], text=True).split()
    subprocess.run(["cc", "-o", path, ROOT / "tests/offline/own_vty.c", f"-I{ROOT}/include", LIBRARY,
                    f"-Wl,-rpath,{LIBRARY.parent}", *flags], check=True)
    return path


@pytest.fixture
def steps(program, scan):
    def take(text, policy):
        for name, content in (("LOAD", policy), ("OWN", OWN), ("BARE", "screening\n"), ("NO", "no screening\n")):
            scan.file(name, content)
        done = run(program, *text.split(), cwd=scan.directory)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()
    return take


def assert_both_work(steps, order, policy, verdict):
    assert steps(f"{order} judge read OWN read BARE read NO judge", policy) == [
        *["loaded"] * order.count("LOAD"), verdict, *OWN_OUTPUT, "refused", "refused", verdict]


@pytest.mark.parametrize("order", [*ORDERS, "LOAD init install", "LOAD init install LOAD"])
def test_a_policy_loads_and_the_program_keeps_its_nodes(steps, order):
    assert_both_work(steps, order, POLICY, "stop")


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("text", [OWN + MONITOR, MONITOR + OWN, MONITOR + " exit\n" + OWN + "end\n",
                                  "screening\n mode enforce\n" + OWN + MONITOR],
                         ids=["before", "after", "with exit and end", "between"])
def test_the_programs_nodes_in_the_same_file_are_skipped(steps, order, text):
    assert_both_work(steps, order, text, "monitor")


@pytest.mark.parametrize("order", ORDERS[:2])
@pytest.mark.parametrize("text, line", [
    ("screening\nmode monitor\n", 2), ("screening\n gt-set s\ngt 1\n", 3), ("screning\n mode monitor\n", 1),
    ("screening\n modem\n", 2), ("screening\n exit\n modem\n", 3), ("screening\n gt-set s\n  deeper\n", 3),
], ids=["lost indent", "lost indent in a block", "misspelt", "its command inside", "after exit", "in a block"])
def test_a_mistake_is_refused_and_runs_none_of_the_programs_commands(steps, order, text, line):
    error, *rest = steps(f"{order} judge read OWN", text)
    assert error.startswith(f"LOAD:{line}: ") and rest == ["pass", *OWN_OUTPUT]
