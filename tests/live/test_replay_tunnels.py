# SPDX-License-Identifier: GPL-2.0-or-later
"""The simulator replays a mirror port's capture through the daemon."""
from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME
from lib.tools import ACCEPTANCE, run
from lib.wrap import Section, erspan_2, eth, in_udp, outer, vxlan


def packet(message, source):
    return pcap.ip(pcap.sctp(pcap.chunk(ss7.m3ua(message.protocol_data))), source)


def test_each_message_is_sent_once_from_its_innermost_side(net, tmp_path):
    good, bad = (packet(lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(s)), "198.51.100.1") for s in (GUEST, HOME))
    ours = packet(lab.begin("GB hlr", "FR vlr", (28, 3), lab.psi(HOME)), "192.0.2.2")
    section = Section().interface(1).interface(101).frame(eth(outer(erspan_2(eth(good)), 47))).frame(good, 1)
    section.frame(in_udp(vxlan(eth(bad)), 4789), 1).frame(eth(bytes(28), 0x0806)).frame(outer(ours, 4), 1)
    (tmp_path / "c.pcapng").write_bytes(section.data)
    net.start()
    done = run("osmo-sigscreen-sim", "-w", "1500", "-c", ACCEPTANCE / "lab.cfg", "replay", tmp_path / "c.pcapng")
    assert (done.returncode, done.stdout) == (0, "partner: sent 2, received 1\ncore: sent 1, received 1\n")
    assert "1 frame held no signalling: 1 ARP" in done.stderr
