# SPDX-License-Identifier: GPL-2.0-or-later
"""TCAP as real stacks write it, and its hostile neighbours."""
import pytest

from lib import lab, ss7
from lib.cases import FR_HLR, GB_VLR
from lib.ss7 import integer, tlv

VENDOR = tlv(6, b"\x2a\3\4")
IMPROPER = [tlv(4, b"\1\2"), tlv(0x28), tlv(0x28, VENDOR), tlv(0x30, VENDOR, tlv(0xA0, tlv(5))), tlv(8, b"abc"),
            tlv(0x28, VENDOR, tlv(0x81, b"a"), tlv(0x81, b"b")), tlv(0x28, tlv(6), tlv(0x81, b"a"))]
USER_INFORMATION = [tlv(0xBE, content) for content in IMPROPER] + [tlv(0x9E, b"\xff\xff")]


def portion(apdu, context, user_information):
    result = tlv(0xA2, integer(0)) + tlv(0xA3, tlv(0xA1, integer(0))) if apdu == 0x61 else b""
    return ss7.dialogue(tlv(apdu, tlv(0xA1, tlv(6, context)), result, user_information))


def initial_dp(user_information, network="GB", context=lab.CAP2):
    return lab.send("FR ssf", "GB scp", ss7.begin(lab.new_id(), portion(0x60, context, user_information),
                                                  lab.initial_dp(lab.sub(network), "FR")))


def psi(network, linked_id=b"", user_information=b""):
    argument = next(ss7.elements(lab.psi(lab.sub(network))))[1][3:]
    return lab.send(FR_HLR, GB_VLR, ss7.begin(lab.new_id(), portion(0x60, ss7.map_context(28, 3), user_information),
                                              tlv(0xA1, integer(1), linked_id, argument)))


@pytest.mark.parametrize("network", ["GB", "DE"], ids=["our subscriber", "another's"])
def test_user_information_in_cap_changes_no_verdict(scan, network):
    plain, *others = scan.rules([initial_dp(u, network) for u in (b"", *USER_INFORMATION)])
    assert set(others) == {plain} and bool(plain) == (network == "DE") and "malformed" not in plain


def test_user_information_in_an_answer_to_our_cap_dialogue(scan):
    messages = []
    for user_information in USER_INFORMATION:
        d = lab.Dialogue("GB ssf", "FR scp", lab.CAP2)
        answer = ss7.end(d.opener_id, portion(0x61, lab.CAP2, user_information), ss7.invoke(31))
        messages += [d.begin(lab.initial_dp(lab.sub("FR"), "GB")), lab.send(d.dialled, d.opener, answer)]
    assert set(scan.rules(messages)) == {""}


def test_user_information_that_something_could_hide_in(scan):
    messages = [psi("FR", user_information=u) for u in USER_INFORMATION] + [
        initial_dp(USER_INFORMATION[0], context=b"\x2a\3\4"), initial_dp(tlv(0xBE, b"\x28\x09" + VENDOR)),
        initial_dp(tlv(0xBE, tlv(0x30, b"\4\5a")))]
    assert [r["rule"] for r in scan.records(messages)] == ["malformed"] * len(messages)


def test_a_map_dialogue_does_not_become_cap_by_saying_so(scan):
    d = lab.Dialogue(GB_VLR, FR_HLR, (14, 3))
    answer = ss7.continue_(d.answerer_id, d.opener_id, portion(0x61, lab.CAP2, USER_INFORMATION[0]))
    records = scan.records([d.begin(lab.authentication(lab.sub("FR"))), lab.send(FR_HLR, GB_VLR, answer)])
    assert [r["verdict"] for r in records] == ["pass", "drop"] and records[1]["rule"] == "malformed"


@pytest.mark.parametrize("linked_id, is_read", [
    (b"\x81\0", True), (b"\x80\1\5", True), (b"\x81\1\2", False), (tlv(0xA1, integer(71)), False), (b"\xa1\0", False),
    (b"\x81\0\x81\0", False), (b"\x80\1\5\x81\0", False), (b"\x81\0\x80\1\5", False), (b"\x80\0", False),
])
def test_linked_id(scan, linked_id, is_read):
    assert scan.rules([psi("FR", linked_id), psi("GB", linked_id)]) == (
        ["", "map-cat2a map-cat2b"] if is_read else ["malformed"] * 2)
