# SPDX-License-Identifier: GPL-2.0-or-later
"""--explain shows every field that a rule reads, and why an answer was exempt."""
import pytest

from lib import diameter as dia, lab
from lib.lab import begin, gt, node, sub
from lib.ss7 import bcd, imsi, integer, invoke, map_open, number, result, seq, tlv

HOME = sub("GB")


def explained(scan, messages, frame=1, extra=""):
    done = scan.run(dia.capture(messages), extra=extra, args=("--explain", frame))
    assert done.returncode == 0, done.stderr
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


GPRS = begin("FR sgsn", "GB hlr", (32, 3), invoke(23, seq(
    imsi(HOME), number(gt("FR", 4)), tlv(4, bytes([4, 192, 0, 2, 9])), number(gt("FR", 8), 0x90),
    tlv(0x93, dia.host("FR", "a\x1b").encode()))))
ULR = dia.ulr(HOME, "FR").plus(dia.tgpp(1645, bcd(gt("FR", 8))))
FIELDS = [
    (GPRS, f"further node {gt('FR', 8)}, of FRAXX"),
    (GPRS, f"Diameter name {dia.host('FR', 'a?')}, of FRAXX"),
    (ULR, f"{gt('FR', 8)}, of FRAXX"),
    (begin("FR vlr", "GB hlr", (14, 3), invoke(56, seq(imsi(HOME, 0x80), integer(1), tlv(0x84, dia.plmn("DE"))))),
     "requesting PLMN 26299, of DEUXX"),
    (begin("FR vlr", "GB hlr", None, invoke(2, seq(imsi(HOME), number(gt("FR", 77), 0x80), number(gt("FR", 2))))),
     f"roaming number {gt('FR', 77)}, of FRAXX"),
    (begin("FR gmlc", "GB msc", (38, 3), invoke(83, seq(seq(b"\x80\1\0"), number(gt("DE", 7)), imsi(sub("FR"), 0x82)))),
     f"GMLC {gt('DE', 7)}, of DEUXX"),
    (begin("FR vlr", "GB hlr", (19, 2), invoke(59, seq(tlv(4, b"\x0f"), tlv(4, b"1"), number(gt("GB", 101), 0x80))),
           user=map_open(HOME)), f"MSISDN {gt('GB', 101)}, of GBRXX (home)"),
    (begin("FR ssf", "GB scp", lab.CAP2, lab.initial_dp(HOME, "FR", redirecting=tlv(0x9E, b"\3\1"))), "call forwarded"),
    (begin("FR ssf", "GB scp", lab.CAP_GPRS, invoke(78, seq(integer(1, 0x80), imsi(HOME, 0x83), integer(1, 0x8D)))),
     "network initiated 1"),
    (begin("FR smsc", "GB msc", (25, 3), invoke(44, seq(tlv(0x81, b"1234"), number(gt("FR", 5), 0x84),
                                                        lab.deliver(gt("FR", 101))))), "recipient not named by IMSI"),
]


@pytest.mark.parametrize("message, ending", FIELDS, ids=[ending for _, ending in FIELDS])
def test_a_field_is_shown(scan, message, ending):
    assert any(line.endswith(ending) for line in explained(scan, [message]))


@pytest.mark.parametrize("message", [GPRS, ULR], ids=["map", "diameter"])
def test_but_not_where_origins_are_left_out(scan, message):
    text = " ".join(explained(scan, [message], extra="privacy omit origins"))
    assert not any(secret in text for secret in ("FRAXX", lab.PREFIXES["FR"], "mcc208"))


def test_an_answer_from_the_dialled_address(scan):
    d = lab.Dialogue("GB smsc", node("BR hlr", 101), (20, 3))
    messages = [d.begin(lab.routing_for_sm(gt("BR", 101), gt("GB", 5))), d.end(result()), d.end(result())]
    said = ("Exempt: it comes from the address that home dialled, so these rules do not apply: "
            "sccp-address gt-own gt-not-partner gt-service")
    assert [said in explained(scan, messages, frame) for frame in (1, 2, 3)] == [False, True, False]
