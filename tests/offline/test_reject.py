# SPDX-License-Identifier: GPL-2.0-or-later
"""What `reject` sends back, read by tshark."""
import pytest

from lib import lab, pcap, ss7
from lib.cases import FR_HLR, GB_VLR, HOME, OTHER
from lib.lab import begin, psi
from lib.tools import POLICY, library, lines, tshark

REJECT = "; ".join(f"rule {r} action reject" for r in (
    "map-cat1 map-cat2a map-cat2b map-reset cap-inbound malformed tcap-orphan opcode-missing sccp-segment").split())
ATI = begin("FR scf", "GB hlr", (29, 3), lab.ati())
BAD_PSI = lab.begin_data((28, 3), psi(HOME))
FIELDS = ("sccp.message_type", "_ws.col.Info", "gsm_old.localValue", "camel.error_code_local", "sccp.return_cause")


def answers(scan, messages, extra=""):
    config = scan.file("reject.cfg", POLICY + lines(f"{REJECT}; {extra}"))
    return library(config, [("m3ua", m.link, ss7.m3ua(m.protocol_data, 1)) for m in messages])


def decode(messages, *fields, ppid=3):
    capture = pcap.capture(pcap.ethernet(pcap.ip(pcap.sctp(pcap.chunk(m, ppid)))) for m in messages)
    rows = tshark(capture, "_ws.expert.message", *fields)
    assert [row[0] for row in rows] == [[]] * len(messages)
    return [["~".join(cell).strip() for cell in row[1:]] for row in rows]


@pytest.mark.parametrize("msg, extra, returned, expected", [
    (ATI, "", "MAP error 34", ["0x09", "returnError", "34", "", ""]),
    (begin("FR hlr", "GB vlr", (28, 3), psi(HOME)), "", "MAP error 36", ["0x09", "returnError", "36", "", ""]),
    (begin("FR hlr", "GB vlr", None, ss7.invoke(3, ss7.imsi(HOME))), "reject map-error 1", "MAP error 1",
     ["0x09", "returnError", "1", "", ""]),
    (begin("FR ssf", "GB scp", lab.CAP2, lab.initial_dp(OTHER, "FR")), "", "CAP error 15",
     ["0x09", "returnError", "", "15", ""]),
    (ATI, "rule map-cat1 reject-with abort", "TCAP abort", ["0x09", "Abort", "", "", ""]),
    (begin("FR hlr", "GB vlr", None, ss7.invoke(37, ss7.seq(ss7.number(lab.gt("DE", 1))))), "", "TCAP abort",
     ["0x09", "Abort", "", "", ""]),
    (ATI, "reject with return; reject return-cause 3", "SCCP return cause 3", ["0x0a", "", "71", "", "0x03"]),
    (lab.send(FR_HLR, GB_VLR, BAD_PSI, kind="xudt"), "reject with return", "SCCP return cause 7",
     ["0x12", "", "70", "", "0x07"]),
    (lab.send(FR_HLR, GB_VLR, BAD_PSI, kind="ludt"), "reject with return", "SCCP return cause 7",
     ["0x14", "", "70", "", "0x07"]),
], ids=["systemFailure", "unexpectedDataValue", "v1", "cap", "abort", "no errors", "udts", "xudts", "ludts"])
def test_answer(scan, msg, extra, returned, expected):
    (event, answer), = answers(scan, [msg], extra)
    assert (event["verdict"], event["returned"]) == ("reject", returned)
    row, = decode([answer], *FIELDS, "sccp.called.digits", "sccp.calling.digits", "m3ua.protocol_data_opc",
                  "m3ua.protocol_data_dpc", "m3ua.routing_context", "tcap.dtid")
    if expected[0] == "0x09":
        assert expected[1] in row[1] and row[10] == event["tcap"]["otid"]
    assert (row[0], row[2:5]) == (expected[0], expected[2:])
    assert row[5:10] == [event["calling"]["gt"], event["called"]["gt"], "2058", "4114", "1"]


def test_other_transports(scan):
    config = scan.file("reject.cfg", POLICY + lines(REJECT))
    request = ss7.sua(ss7.sua_address(GB_VLR.digits, 7), ss7.sua_address(FR_HLR.digits, 6), BAD_PSI)
    (_, sua), (_, sccp), (_, mtp3) = library(config, [
        ("sua", "ipx", request), ("sccp", "ipx", ATI.user_part), ("mtp3", "ipx", ss7.mtp3(ATI.user_part, 4114, 2058))])
    assert decode([sua], "sua.destination.ssn", "gsm_old.localValue", ppid=4) == [["6", "36"]]
    assert ss7.xua_params(sua)[0x103] == ss7.xua_params(request)[0x102]
    assert mtp3 == ss7.mtp3(sccp, 2058, 4114) and answers(scan, [ATI])[0][1][32:].startswith(sccp)


def test_an_answer_is_never_answered(scan):
    d = lab.Dialogue("GB vlr", "FR hlr", (1, 3))
    messages = [d.back(ss7.result()), d.end(ss7.result()), d.abort(), lab.send(FR_HLR, GB_VLR, BAD_PSI, kind="udts")]
    for extra in ("", "reject with return"):
        assert [(e["verdict"], "returned" in e, a) for e, a in answers(scan, messages, extra)] == [
            ("reject", False, b"")] * 4


def test_a_return_needs_the_return_option(scan):
    (event, answer), = answers(scan, [lab.send(FR_HLR, GB_VLR, BAD_PSI, klass=0)], "reject with return")
    assert (event["verdict"], answer) == ("reject", b"")


def test_segments_get_one_answer(scan):
    results = answers(scan, lab.send_segments(FR_HLR, GB_VLR, BAD_PSI, 3))
    assert [(e["verdict"], bool(a)) for e, a in results] == [("reject", True), ("reject", False), ("reject", False)]


def test_answers_are_rate_limited(scan):
    messages = [ATI.but(wait=0)] * 8 + [ATI.but(wait=0.4), ATI.but(wait=0), ATI.but(wait=0)]
    records = scan.records(messages, f"{REJECT}; reject rate 5")
    assert {r["verdict"] for r in records} == {"reject"}
    assert ["returned" in r for r in records] == [True] * 5 + [False] * 3 + [True, True, False]
