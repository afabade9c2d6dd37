# SPDX-License-Identifier: GPL-2.0-or-later
import os

import pytest

from lib.live import Network
from lib.neighbours import Neighbours
from lib.tools import Scanner


@pytest.fixture
def scan(tmp_path):
    return Scanner(tmp_path)


@pytest.fixture
def net(tmp_path):
    network = Network(tmp_path)
    yield network
    network.close()


@pytest.fixture
def among(net):
    """Starts the daemon among neighbours. At the end, its accounts must add up."""
    started = []

    def start(*args, **options):
        started.append(Neighbours(net, *args, **options))
        return started[-1]

    yield start
    for neighbours in started:
        neighbours.adds_up()


def pytest_addoption(parser):
    parser.addoption("--part", default="1/1", metavar="K/N", help="run every Nth test, starting with the Kth")


def pytest_collection_modifyitems(config, items):
    first, step = map(int, config.getoption("part").split("/"))
    items[:] = items[first - 1::step]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    """A failed live test shows what its daemons logged."""
    report = (yield).get_result()
    for daemon in item.funcargs["net"].daemons if report.failed and "net" in getattr(item, "funcargs", {}) else ():
        report.sections.append((daemon.log_path.name, daemon.log[-3000:]))


def pytest_terminal_summary(terminalreporter):
    """tests/run adds up its several runs."""
    counts = [sum(len(terminalreporter.stats.get(kind, [])) for kind in kinds)
              for kinds in (["passed"], ["failed", "error"], ["skipped"])]
    if "SIGSCREEN_TALLY" in os.environ:
        with open(os.environ["SIGSCREEN_TALLY"], "a") as tally:
            print(*counts, file=tally)
