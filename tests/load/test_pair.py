# SPDX-License-Identifier: GPL-2.0-or-later
"""A mated pair under load: its links and nodes fail in turn, and it is upgraded. tests/release/pairs runs it all."""
import os
import signal

import pytest

from lib import load, ss7
from lib.mates import ACTIVE, INACTIVE, Site
from lib.tools import ROOT, SIGTRAN_2_3

THOROUGH = bool(os.environ.get("SIGSCREEN_ALL_PAIRS"))
SITES = {  # the pair's role, whether the neighbours are stock, and their traffic mode
    "asp-stock-override": ("asp", True, "override"),
    "asp-stock-loadshare": ("asp", True, "loadshare"),
    "sg-stock": ("sg", True, "loadshare"),
    "asp-own": ("asp", False, "loadshare"),
    "sg-own": ("sg", False, "loadshare"),
}
STOCK = "asp-stock-override"
if SIGTRAN_2_3:  # it discards messages while an AS in override mode changes hands
    del SITES[STOCK]
    STOCK = "asp-stock-loadshare"


def sites(*always):
    return pytest.mark.parametrize("kind", SITES if THOROUGH else always)


def keeps_order(site):
    """osmo-stp before 2.2 shares an AS's load in turn."""
    return not site.is_stock or site.mode == "override" or SIGTRAN_2_3


@sites(STOCK)
def test_a_failure_loses_only_what_was_on_the_dead_path(net, kind):
    with Site(net, *SITES[kind]) as site:
        for name in site.cables if THOROUGH else ["ipx-a"]:
            site.pull(name)
            site.goes_on()
            site.plug(name)
            site.goes_on()
        for node in "ab" if THOROUGH else "a":
            site.kill(node)
            site.goes_on()
            site.restart(node)
            site.goes_on()
        assert site.finish(keeps_order(site)) > 0


@sites(STOCK, "sg-own")
def test_a_rolling_upgrade_loses_nothing(net, kind):
    if kind == "sg-stock" and not SIGTRAN_2_3:
        pytest.skip("osmo-stp before 2.2 ignores DUNA")
    with Site(net, *SITES[kind]) as site:
        for node in "ab" if THOROUGH else "a":
            site.nodes[node].vty("drain")
            site.wait(lambda: "safe to stop" in site.nodes[node].vty("show routing"), "the drain")
            site.stop(node, signal.SIGKILL)
            site.goes_on()
            site.restart(node)
            site.goes_on()
        assert site.finish(keeps_order(site)) == 0


@sites("asp-stock-loadshare")
def test_sigterm_alone_loses_nothing(net, kind):
    if kind == "sg-stock" and not SIGTRAN_2_3:
        pytest.skip("osmo-stp before 2.2 ignores DUNA")
    with Site(net, *SITES[kind]) as site:
        site.stop("a", signal.SIGTERM)
        assert site.finish(keeps_order(site)) == 0


@pytest.mark.skipif(SIGTRAN_2_3, reason="osmo-stp 2.3 obeys a DUNA")
def test_a_drain_names_an_osmo_stp_that_ignores_it(net):
    with Site(net, *SITES["sg-stock"]) as site:
        assert "safe to stop" not in site.nodes["a"].vty("drain")
        site.wait(lambda: "traffic still comes from AS" in site.nodes["a"].vty("show routing"), "the name")
        assert site.finish(False) == 0


@pytest.mark.parametrize("example", ["edge-fail-closed", "edge-bypass"])
def test_the_examples_for_an_edge_stp(net, example):
    has_bypass = example == "edge-bypass"
    if has_bypass and not SIGTRAN_2_3:
        pytest.skip("osmo-stp 1.6 and 2.1 use only one route to a destination")
    config = (ROOT / f"doc/examples/{example}.conf").read_text().replace("198.51.100.", "127.0.0.")
    edge = net.start(config, program="/usr/bin/osmo-stp")
    try:
        carrier, *ways = [net.connect(port, context, host=f"127.0.0.{host}").activate() for port, context, host in
                          [(2905, 1, 9), (2906, 10, 3), (2906, 10, 2), (2909, 40, 4)][:3 + has_bypass]]

        def taken():
            load.inbound("ipx", 1).send(carrier, 1)
            carrier.drain()
            return [i for i, way in enumerate(ways) for message in way.drain() if message[2] == 1]

        def turn(way, kind):
            way.write(ss7.xua(4, kind, ss7.param(6, 10)), 0)
            way.expect(4, kind + 2)

        assert taken() in ([0], [1])
        turn(ways[1], INACTIVE)
        turn(ways[0], ACTIVE)
        assert taken() == [0]
        turn(ways[0], INACTIVE)
        assert taken() == [2] * has_bypass
        turn(ways[1], ACTIVE)
        assert set(taken()) == {1}
    finally:
        edge.stop(signal.SIGKILL)
