# SPDX-License-Identifier: GPL-2.0-or-later
"""What the import tool's --diff prints can be pasted at the VTY."""
from lib.tools import LAB, run
from offline.test_import import MOVE


def test_a_pasted_diff_leaves_no_difference(net, scan):
    def diff(config):
        return run("osmo-sigscreen-import", "-c", scan.file("now.cfg", config), "--diff", "--service", "roaming",
                   scan.file("partners.csv", MOVE)).stdout

    vty = net.start().vty
    changes = diff(LAB)
    assert "  no prefix 33639980\n" in changes
    vty("configure terminal")
    assert [vty(line) for line in changes.splitlines()] == [""] * changes.count("\n")
    vty("end")
    running = vty("show running-config")
    assert diff(running[running.index("screening\n"):]).startswith("! No changes\n")
