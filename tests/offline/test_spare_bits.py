# SPDX-License-Identifier: GPL-2.0-or-later
"""Bits that a receiver ignores change no verdict, and are reported to those who ask."""
import pytest

from lib import lab, ss7
from lib.cases import FR_HLR, GB_VLR
from lib.ss7 import param, xua
from offline.test_gateway import CALLED, M2PA, M3UA, SUA, affected, check, m2pa

REPORT = "rule spare-bits action monitor"


def with_bits(message, at, bits):
    return message[:at] + bytes([message[at] | bits]) + message[at + 1:]


def psi(network):
    return lab.begin_data((28, 3), lab.psi(lab.sub(network)))


def m3ua_forms(data):
    """The clean message, then one with each kind of spare bit: the header's, NI's, MP's and the padding's."""
    clean = ss7.m3ua(lab.send(FR_HLR, GB_VLR, data, kind="xudt").protocol_data, 1)
    assert int.from_bytes(clean[18:20], "big") % 4
    return [clean] + [with_bits(clean, *bits) for bits in ((1, 0xFF), (29, 0xFC), (30, 0x84), (len(clean) - 1, 1))]


def sua_forms(data):
    """The header's; the reserved octets of protocol class, hop counter, GT and SSN; the padding in an address."""
    clean = ss7.sua(CALLED, ss7.sua_address(FR_HLR.digits, 6, ss7.pc("2.2.2")), data, more=param(0x101, 15))
    start = clean.index(CALLED)
    end = start + len(CALLED)
    padded = clean[:start + 7] + bytes([CALLED[7] - 2]) + clean[start + 8:]
    places = 1, 20, clean.index(param(0x101, 15)) + 6, start + 8, end - 2
    return [clean, *(with_bits(clean, at, 0x81) for at in places), with_bits(padded, end - 9, 1)]


def m2pa_forms(data):
    """The header's, those before BSN and FSN, the priority's, and the service information octet's."""
    msg = lab.send(FR_HLR, GB_VLR, data)
    clean = m2pa(1, b"\0" + ss7.mtp3(msg.user_part, *msg.point_codes))
    return [clean] + [with_bits(clean, *bits) for bits in ((1, 1), (8, 0xFF), (12, 0x80), (16, 0x3F), (17, 0x30))]


@pytest.mark.parametrize("ppid, forms", [(M3UA, m3ua_forms), (SUA, sua_forms), (M2PA, m2pa_forms)],
                         ids=["m3ua", "sua", "m2pa"])
def test_the_message_inside_is_judged_as_any_other(scan, ppid, forms):
    clean, *others = forms(psi("FR"))
    check(scan, [(m, "") for m in (clean, *others)] + [(m, "map-cat2a map-cat2b") for m in forms(psi("GB"))], ppid=ppid)
    check(scan, [(clean, "")] + [(m, "spare-bits") for m in others], REPORT, ppid)


@pytest.mark.parametrize("ppid, messages", [
    (M3UA, [with_bits(xua(3, 3), 1, 0x80), xua(2, 4, affected("2.2.3"), param(0x205, 0x102)),
            xua(2, 4, affected("2.2.3"), param(0x206, 0xFF00080A))]),
    (SUA, [xua(2, 1, affected("2.2.3"), param(0x8003, 0x106))]),
    (M2PA, [m2pa(1, b"", b"\1\1\x0b"), m2pa(2, b"\0\0\0\4", b"\1\xff\x0b")]),
], ids=["m3ua", "sua", "m2pa"])
def test_link_management(scan, ppid, messages):
    check(scan, [(m, "") for m in messages], ppid=ppid)
    check(scan, [(m, "spare-bits") for m in messages], REPORT, ppid)


def test_a_priority_is_not_spare(scan):
    m3ua, m2pa_ = m3ua_forms(psi("FR"))[0], m2pa_forms(psi("FR"))[0]
    check(scan, [(with_bits(with_bits(m3ua, 29, 2), 30, 3), "")], REPORT)
    check(scan, [(with_bits(m2pa_, 16, 0xC0), ""), (with_bits(m2pa_, 17, 0xB0), "")], REPORT, M2PA)


def test_bits_that_could_send_a_message_elsewhere_are_not_ignored(scan):
    clean = m3ua_forms(psi("FR"))[0]
    check(scan, [(with_bits(clean, at, 0x10), "malformed") for at in (20, 24, 28)])
