# SPDX-License-Identifier: GPL-2.0-or-later
"""The configuration that the tools print can be pasted at the VTY."""
from lib import lab, pcap
from lib.tools import LAB, run
from offline.test_import import MOVE, blocks
from offline.test_import_agreements import NAMED, listing


def diff(scan, config, rows, *args):
    done = run("osmo-sigscreen-import", "-c", scan.file("now.cfg", config), "--diff", *args,
               *(scan.file(f"partners{i}.csv", text) for i, text in enumerate(rows)))
    assert done.returncode == 0, done.stderr
    return done.stdout


def paste(vty, changes):
    """Returns the screening node that is then in force."""
    vty("configure terminal")
    assert [vty(line) for line in changes.splitlines()] == [""] * changes.count("\n")
    vty("end")
    running = vty("show running-config")
    return running[running.index("screening\n"):]


def test_a_pasted_diff_leaves_no_difference(net, scan):
    args = [MOVE], "--service", "roaming"
    changes = diff(scan, LAB, *args)
    assert "  no prefix 33639980\n" in changes
    assert diff(scan, paste(net.start().vty, changes), *args).startswith("! No changes\n")


def test_removals_hubs_and_interconnects_can_be_pasted(net, scan):
    vty = net.start().vty
    paste(vty, "screening\n" + NAMED[len(LAB):].replace("\n whitelist", "\nexit\n whitelist", 1) + "exit\n")
    before = paste(vty, "")
    assert before.count("USAYY") == 9
    args = [listing("USAYY", "NLDXX"), "TADIG,Via,Hub,Status\nJPNXX,ipx,HUBXX\nFRAXX,,none\nNEWXX,,HUBXX\n"
            "BRAXX,,,terminated\n"], "--remove-absent", "2"
    after = paste(vty, diff(scan, before, *args))
    assert not any(gone in after for gone in ("USAYY", "NLDXX", "BRAXX", "for operator FRAXX", "via interconnect d"))
    assert "acts-for operator JPNXX\n" in after and "via interconnect ipx\n" in after
    assert diff(scan, after, *args).startswith("! No changes\n")


def test_the_plain_output_can_be_pasted(net, scan):
    rows = "TADIG,GT prefix,Services\nSWEXX,46701740,roaming\nVNMXX,84900000,sms\n"
    pasted = blocks(paste(net.start().vty, run("osmo-sigscreen-import", scan.file("new.csv", rows)).stdout))
    assert pasted["SWEXX"] == ["prefix 46701740", "service roaming"]
    assert pasted["VNMXX"] == ["prefix 84900000", "service sms"]


def test_proposals_can_be_pasted(net, scan):
    queries = [lab.begin(lab.node("FR scf", n), "GB hlr", (29, 3), lab.ati()) for n in (6, 7)]
    proposals = scan.run(pcap.of_messages(queries), args=("--propose",)).stdout
    assert " whitelist gt-set anyTimeInterrogation-33639980006 operation" in paste(net.start().vty, proposals)
