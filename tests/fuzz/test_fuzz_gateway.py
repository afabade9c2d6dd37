# SPDX-License-Identifier: GPL-2.0-or-later
"""A short seeded run of the libFuzzer target for ISUP and management."""
from lib import isup, ss7
from lib.cases import ISUP
from lib.fuzz import fuzz, record
from offline import test_gateway as gateway
from offline.test_isup import SCRIPTS, UUI

MTP3, M3UA, SUA, M2PA = 0, 4, 8, 12
IPX, CORE, ANSI = 0, 1, 2


def seeds():
    for text in SCRIPTS.values():
        yield b"".join(record(MTP3 | (CORE if m.link == "core" else IPX), ss7.mtp3(m.user_part, *m.point_codes, 5))
                       for m in isup.script(text)[0])
    for name in isup.CODES:
        for link in (IPX, ANSI):
            yield record(M3UA | link, gateway.data(isup.message(name, options=UUI, ansi=link == ANSI), 5))
    for message in (*gateway.about("2.2.3").values(), *gateway.ORDINARY.values(), gateway.ssnm(1, "4.4.0", wild=4)):
        yield from (record(flags, message) for flags in (M3UA, M3UA | ANSI, SUA))
    for flags, cases in ((M3UA, gateway.M3UA_CASES), (SUA, gateway.SUA_CASES), (M2PA, gateway.M2PA_CASES)):
        yield from (record(flags, message) for message, _ in cases)


def test_fuzz_gateway(scan):
    fuzz(scan, "gateway", seeds(), 30000, (
        ISUP + ";  deny isup-parameter 32 value 04/0f;  deny isup-message unknown;  allow management all 4.4.0/12;"
        "  isup maintenance-rate 2; interconnect ansi;  asp ansi;  variant ansi;  allow transit; mode monitor;"
        " state limit circuits 40"))
