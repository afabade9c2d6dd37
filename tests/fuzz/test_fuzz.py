# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of each libFuzzer target."""
import struct

import pytest

from lib import lab, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, PSI
from lib.roaming import World
from lib.fuzz import fuzz, record
from offline.test_captures import WRAPPINGS

MESSAGES = [c.msg for c in CASES]
TCAP = [m.user_part[5 + m.user_part[4]:] for m in MESSAGES if m.user_part[0] == 9 and len(m.user_part) > 40]


def arguments():
    for data in TCAP:
        _, found, rest = data.partition(b"\2\1\1\2\1")
        if found:
            yield rest


def dialogues():
    def steps(messages, flags=0):
        return b"".join(record(flags | (m.link == "core"), ss7.mtp3(m.user_part, *m.point_codes))
                        for m in messages)

    yield from (steps([m]) for m in MESSAGES if m.opc is None)
    yield from (steps(list(World(seed).stay(seed))[:25]) for seed in range(1, 40))
    yield steps(lab.registration(lab.sub("GB"), "DE") + lab.registration(lab.sub("GB"), "AU"))

    # The target puts the id of its challenge or query in place of this one.
    ours = lab.Dialogue(FR_HLR, GB_VLR, (16, 3), ids=(1, b"OURS"))
    real = lab.Dialogue(FR_HLR, GB_VLR, (16, 3), ids=(1, 2))
    opening, more = ours.begin(lab.insert_data(lab.sub("FR"))), ours.forth(lab.insert_data())
    yield steps([opening, opening, lab.send(FR_HLR, GB_VLR, ss7.abort(b"OURS"))], 2)
    yield steps([opening, more, more, real.back(ss7.result()), more, real.end(), ours.end_forth()], 2)
    yield steps([opening, *lab.send_segments(FR_HLR, GB_VLR, ss7.continue_(1, b"OURS", b"", lab.insert_data()), 2),
                 real.back(), *[opening] * 6], 2)
    place = ss7.seq(ss7.seq(ss7.tlv(0xA0, ss7.integer(5), ss7.number(GB_VLR.digits, 0x81))))
    yield steps([lab.registration(lab.sub("GB"), "AU")[0]] * 3 + [
        lab.send("GB hlr", lab.node("GB scf", 99), ss7.end(b"OURS", b"", ss7.result(71, place)))], 2)


def frames():
    for capture in WRAPPINGS.values():
        out, at = b"", 24
        while at < len(capture):
            size = struct.unpack_from("<I", capture, at + 8)[0]
            out += record(capture[20], capture[at + 16:at + 16 + size])
            at += 16 + size
        yield out


SEEDS = {
    "m3ua": lambda: [ss7.m3ua(m.protocol_data, 1) for m in MESSAGES],
    "sua": lambda: [ss7.sua(ss7.sua_address(GB_VLR.digits, 7), ss7.sua_address(FR_HLR.digits, 6, 1), PSI, more=more)
                    for more in (b"", ss7.param(0x117, 0x81000001))],
    "sccp": lambda: [m.user_part for m in MESSAGES],
    "tcap": lambda: TCAP, "map": arguments, "cap": arguments, "engine": dialogues, "capture": frames,
}


@pytest.mark.parametrize("target", SEEDS)
def test_fuzz(scan, target):
    fuzz(scan, target, SEEDS[target](), 20000 if target in ("engine", "capture") else 200000, (
        "rule malformed action monitor; rule map-cat2a action reject; rule map-cat2b action reject; "
        "rule velocity action reject; rule sccp-segment action reject; rule sccp-segment reject-with return; "
        "rate each-gt 3 per minute; rate total 2 per hour operation 70; rule rate blacklist 5; scan gts 3; "
        "state limit senders 3; state limit rates 3; state limit node-changes 3; node prefix 3363 kind hlr; "
        "custom-rule a;  match argument-path */*/80 value 02;  except imsi prefix 2;  except context 0.4.0.0.1.0.2; "
        "custom-rule b;  match tcap-path 62/6b;  match bytes sccp-data 9 00/01; "
        "rule gt-challenge action drop; hlr-query from gt 447700900099 point-code 1.1.2; state limit held 5; "
        "state limit dialogues 5; state limit reassemblies 3; home;  sms-router gt 447700900009"))
