# SPDX-License-Identifier: GPL-2.0-or-later
"""ISUP: its formats, what an agreement forbids, the call state, and the figures of use."""
import random

import pytest

from lib import isup, pcap, ss7
from lib.cases import ISUP
from lib.isup import CODES, body, message, option, ours, pass_along, script, theirs
from lib.tools import tshark

ANSI = ISUP + ";  variant ansi; home;  variant ansi"
ITU_TYPES = [name for name, code in CODES.items() if code < 233 and name != "PAM"]
UUI = option(32, b"\4text")
CALL = "<IAM >ACM >ANM <REL >RLC "


@pytest.mark.parametrize("ansi", [False, True], ids=["itu", "ansi"])
def test_every_type_is_read_as_tshark_reads_it(scan, ansi):
    names = "IAM ACM ANM REL RLC GRS GRA CGB CFN CRM CRA CVT CVR EXM".split() if ansi else ITU_TYPES
    cics = [(9000 if ansi else 100) + 40 * i for i in range(len(names))]
    messages = [theirs(message(name, cic, UUI, ansi=ansi)) for name, cic in zip(names, cics)]
    records = scan.records(messages, (ANSI if ansi else ISUP) + "; interconnect ipx;  deny isup-parameter 32")
    rows = tshark(pcap.of_messages(messages), "isup.cic", "_ws.col.Info", "isup.parameter_type", "_ws.malformed",
                  options=["-omtp3.standard:ANSI"] * ansi)
    for name, cic, record, (their_cic, info, parameters, broken) in zip(names, cics, records, rows, strict=True):
        assert (record["message"], record["cic"], their_cic, broken) == (name, cic, [str(cic)], []), name
        assert info[0].split()[0] == {"UBA": "UBLA", "EXM": "EXIT", "USR": "UUI", "IRS": "IDS"}.get(name, name)
        # tshark knows no optional part in these.
        has_uui = "32" in parameters or name in ("SDN", "CVR", "EXM")
        assert record["rules"] == ["isup-content"] * has_uui, name


def test_no_truncation_passes(scan):
    """But for the octet that ends the options, and a pointer to them that would be the last octet."""
    wholes = [message(name, options=UUI) for name in ITU_TYPES] + [pass_along(message("CPG", options=UUI))]
    bare = [w[:-len(UUI) - 2] for w in wholes if w.endswith(b"\1" + UUI + b"\0")]
    cut = [w[:n] for w in wholes for n in range(len(w) - w.endswith(UUI + b"\0")) if w[:n] not in bare]
    assert set(scan.rules(list(map(theirs, cut)), ISUP)) == {"malformed"}
    assert {message(name)[:-1] for name in ("INR", "ACM", "ANM", "RLC", "SUS", "CPG")} < set(bare)
    assert message("REL")[:4] in cut and message("ACM")[:-2] in cut
    assert set(scan.rules(list(map(theirs, bare)), ISUP + "; rule isup-state action pass")) == {""}


def test_a_message_without_its_last_pointer_still_moves_the_call_on(scan):
    messages, rules = script(CALL + ">IAM <ACM <ANM <ANM! >REL <RLC <IAM")
    for i in (6, 7, 8, 10):
        messages[i] = theirs(messages[i].user_part[:-1])
    assert scan.rules(messages, ISUP) == rules


def test_national_and_unknown_types_have_any_format(scan):
    bodies = [b"", b"\0", b"\7\0", b"\xff" * 9, b"\1\x27\x09a"]
    plain = [b"\1\0" + bytes([code]) + rest for code in (0, 0x0A, 0x77, 0xE1, 0xEA, 0xF2, 0xFF) for rest in bodies]
    messages = [*script("<IAM >ACM >ANM")[0], *map(theirs, plain + list(map(pass_along, plain)))]
    assert set(scan.rules(messages, ISUP)) == {""}
    assert set(scan.rules(messages, ISUP + ";  deny isup-message unknown")[3:]) == {"isup-content"}
    on_idle_circuit = [*script(CALL)[0], theirs(b"\1\0\xea"), theirs(message("CPG"))]
    assert scan.rules(on_idle_circuit, ISUP)[-2:] == ["", "isup-state"]
    broken_after_uui = theirs(b"\1\0\x77\1" + UUI + b"\x27\x09a")
    assert scan.rules([broken_after_uui], ISUP + ";  deny isup-parameter 32") == ["isup-content"]


def test_formats(scan):
    cases = [
        (b"\1\0\x0c\x02\x02\x03\x27\x01\x01\0", "overlapping"), (b"\1\0\x0c\x01\x00\x02\x80\x90", "overlapping"),
        (b"\1\0\x0c\x00\x00\x02\x80\x90", "overlapping"), (b"\1\0\x0c\x09\x00\x02\x80\x90", "past the end"),
        (b"\1\0\x09\x01\x20\x09ab\0", "past the end"), (b"\1\0" + body(12, variable=[b""]), "is empty"),
        (b"\1\0\x33\x05", "past the end"), (pass_along(pass_along(message("CPG"))), "carries another"),
        (message("GRS", count=33), "more than 32"), (message("CGB", count=40), "more than 32"),
        (b"\1\0" + body(24, b"\0", [b"\x0f\xff"], None), "shorter than its range"),
        (message("CGB", count=200, status=1 << 199 | 1), None), (message("GRS", count=32), None),
        (b"\1\0" + body(0x77, options=option(0xFD, b"x")), None), (b"\1\0\x31\xff\xff", None),
        (b"\1\0\x0c\x06\x01\x27\x01\x01\x00\x02\x80\x90", None), (message("REL") + b"\xab\xcd", None),
    ]
    for (data, cause), record in zip(cases, scan.records([theirs(data) for data, _ in cases], ISUP)):
        assert record["rules"] == ["malformed"] * bool(cause) and (cause or "") in record.get("reason", ""), data


def test_editions_of_ansi_differ_in_their_optional_parts(scan):
    forms = [b"\1\0" + body(code, variable=variable, options=options)
             for code, variable in ((16, []), (23, [b"\7"]), (47, [isup.CAUSE])) for options in (None, b"", UUI)]
    assert scan.rules(list(map(theirs, forms)), ANSI + "; interconnect ipx;  deny isup-parameter 32") == [
        "", "", "isup-content"] * 3


UNKNOWN = b"\1\0" + body(0x77, options=UUI)


@pytest.mark.parametrize("line, denied, allowed", [
    ("isup-parameter 32", [message("IAM", options=option(10, b"\4\x13\x21") + UUI), message("USR"), UNKNOWN,
                           pass_along(message("USR")), pass_along(message("CPG", options=UUI))],
     [message("IAM", options=option(10, UUI)), pass_along(message("CPG"))]),
    ("isup-parameter 9 value 0d", [message("IAM", test=True)], [message("IAM")]),
    ("isup-parameter 10 value 0003/0003", [message("IAM", options=option(10, b"\4\x11\x21") + option(10, b"\4\x13"))],
     [message("IAM", options=option(10, b"\4\x11\x21")), message("IAM", options=option(10, b"\4"))]),
    ("isup-message usr", [message("USR"), pass_along(message("USR"))], [message("CPG", options=UUI)]),
    ("isup-message pam", [pass_along(message("CPG"))], [message("CPG")]),
    ("isup-message cgb", [message("CGB")], [message("CGBA")]),
    ("isup-message 119", [UNKNOWN], [message("ANM")]),
    ("isup-message unknown", [UNKNOWN, message("EXM")], [message("ANM")]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_content(scan, line, denied, allowed):
    messages = [*map(theirs, denied + allowed), *map(ours, denied)]
    assert scan.rules(messages, f"{ISUP};  deny {line}; rule isup-state action pass") == (
        ["isup-content"] * len(denied) + [""] * len(allowed + denied))


SCRIPTS = {
    "calls both ways": CALL + ">IAM <ACM <CPG <ANM >USR <CPG >REL <RLC <IAM >CON >REL <RLC >IAM <ANM <REL >RLC",
    "overlap": CALL + "<IAM <SAM <SAM >ACM <SAM >ANM <SAM! <REL >RLC >IAM <SAM!",
    "digits cross a connect": CALL + "<IAM >CON <SAM",
    "dual seizure, we yield": CALL + ">IAM <IAM <SAM >ACM <ANM! >ANM",
    "dual seizure, they yield": CALL + "<IAM >IAM <SAM <ACM <ANM",
    "continuity": CALL + "<IAM:continuity <COT >ACM <COT! <REL >RLC <IAM <COT!",
    "continuity fails": CALL + "<IAM:continuity <COT:flag <CCR >LPA <COT:flag <CCR <REL >RLC <IAM",
    "a test yields to a call": CALL + ">CCR <IAM >ACM <REL >RLC >IAM <CCR <ACM",
    "our test": CALL + ">CCR <LPA <ANM! >REL <RLC",
    "suspend": CALL + "<IAM >ACM <SUS! >ANM <RES! <SUS <SUS:flag <SUS! >SUS <RES <RES:flag <RES!",
    "release collision": CALL + "<IAM >ANM >REL <REL >RLC <RLC <RLC! >IAM <REL >REL <RLC >RLC",
    "repeated REL": CALL + "<IAM <REL <REL >RLC <REL >RLC >IAM >REL >REL <RLC >IAM <RLC <ACM",
    "crossing our REL": CALL + ">IAM >REL <ACM <CPG <ANM <RLC <ANM!",
    "a seizure crosses our reset": CALL + ">RSC <IAM <RLC <IAM",
    "idle": CALL + "<ACM! >CFN <ANM! >CFN <USR! >CFN <RLC! >CFN <CFN <UPT <RSC >RLC >IAM >REL <RLC <REL!",
    "busy": CALL + "<IAM <IAM! >ACM <ANM! >ANM <IAM! <CCR! >CPG <RLC! <REL <IAM! >RLC <IAM",
    "answers twice": CALL + ">IAM <ACM <ACM! <CON! >CPG <ANM <ANM! <REL <CPG!",
    "blocking": CALL + ">BLO <IAM <BLA <REL >RLC <IAM! <IAM:test <REL >RLC >UBL <UBA <IAM",
    "a call unblocks": CALL + ">BLO <BLA >IAM:test >REL <RLC <IAM! >IAM >REL <RLC <IAM",
    "a reset unblocks": CALL + ">BLO <BLA >RSC <RLC <IAM",
    "a reset ends a call": CALL + ">IAM <ANM <RSC >RLC <CPG! <IAM",
    "no request": CALL + "<BLA! <UBA! >CFN <GRA! <CGBA! >CFN <CGUA! <CQR! >BLO >BLO <BLA <BLA <BLA! >CQM <CQR",
    "group reset": "<IAM@3 >ANM@3 >IAM@9 <ANM@9 >GRS <CPG@3 <GRA <CPG@3! <IAM@3 <IAM@9!",
    "a group reset says what is blocked": "<IAM@2 >ANM@2 <IAM@3 >ANM@3 <GRS >GRA:status=2 <IAM@2! <IAM@3",
    "group blocking": "<IAM@2 >ANM@2 >RLC@3 >RLC@4 >CGB:status=6 <CGBA:status=6 <CPG@2 <IAM@3! <IAM@4 "
                      ">CGU:flag <CGUA:flag <IAM@3! >CGU <CGUA <IAM@3",
    "hardware blocking": "<IAM@2 >ANM@2 >CGB:flag <CPG@2 <CGBA:flag <CPG@2! <IAM@2! >CGU:flag <CGUA:flag <IAM@2",
    "unequipped": CALL + "<IAM >UCIC <IAM >OLM <REL",
    "first seen in mid-call": ">CPG <ANM <SUS <RES <COT <BLA <REL <CPG >RLC <ANM! >ANM@2 <RLC@2 >RLC@3 <RLC@3",
    "one of a mated pair": "<IAM <REL <IAM <RLC <ACM <ANM <RLC <ANM <BLA <GRA <IAM <ACM <IAM <IAM <REL <SAM!",
    "our direction moves away": CALL + "<ACM! <ANM! <RLC! <ACM <ANM <RLC <IAM <REL <IAM >REL <RLC <ACM!",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_call_state(scan, name):
    messages, rules = script(SCRIPTS[name])
    words = SCRIPTS[name].split()
    assert list(zip(words, scan.rules(messages, ISUP))) == list(zip(words, rules))


def test_tshark_reads_the_scripts_as_meant():
    messages, _ = script("<IAM@7:continuity:test >COT:flag <SUS:flag >CGB:flag:count=4:status=5")
    assert tshark(pcap.of_messages(messages), "isup.cic", "isup.continuity_check_indicator",
                  "isup.calling_partys_category", "isup.continuity_indicator", "isup.suspend_resume_indicator",
                  "isup.cgs_message_type", "isup.range_indicator") == [
        [["7"], ["0x01"], ["0x0d"], [], [], [], []], [["1"], [], [], ["0"], [], [], []],
        [["1"], [], [], [], ["1"], [], []], [["1"], [], [], [], [], ["1"], ["4"]]]


def test_ansi_reservation(scan):
    messages, rules = script(CALL + "<CRM:continuity >CRA <COT <IAM >EXM >ANM <CRM!", ansi=True)
    assert scan.rules(messages, ANSI) == rules


def test_a_stopped_message_changes_no_state(scan):
    messages, _ = script(CALL + "<IAM:test <ANM <IAM")
    assert scan.rules(messages, ISUP + ";  deny isup-parameter 9 value 0d")[5:] == ["isup-content", "isup-state", ""]


@pytest.mark.parametrize("directions", ["<>", "<"], ids=["both directions", "one direction"])
def test_interleaved_ordinary_calls_raise_nothing(scan, directions):
    rng = random.Random(6)
    calls = ["<IAM >ACM >ANM <REL >RLC", "<IAM <SAM >ACM >REL <RLC", "<IAM:continuity <COT >CON >SUS >RES <REL >RLC",
             "<IAM >IAM <ACM <ANM <REL >REL <RLC >RLC", "<BLO >BLA <UBL >UBA", "<IAM <REL >ACM >RLC", "<RSC >RLC"]
    queues = [[word.replace(":", f"@{cic}:") if ":" in word else f"{word}@{cic}" for _ in range(12)
               for word in rng.choice(calls).translate(rng.choice([{}, {60: 62, 62: 60}])).split()][rng.randrange(5):]
              for cic in range(1, 25)]
    words = []
    while queues := [q for q in queues if q]:
        words.append(rng.choice(queues).pop(0))
    messages, rules = script(" ".join(word for word in words if word[0] in directions))
    assert len(messages) > 500 and scan.rules(messages, ISUP) == rules


def test_maintenance_rate(scan):
    messages, rules = script("<BLO <RSC@2 <GRS <UBL >BLO@5 >BLO@6 >BLO@7 >BLO@8 <CGB! <BLO@3 <BLO@4!")
    messages[-2] = messages[-2].but(wait=20)
    assert scan.rules(messages, ISUP + ";  isup maintenance-rate 3") == rules
    flood = [theirs(message("RSC", cic)).but(wait=0) for cic in range(151)]
    assert scan.rules(flood, ISUP) == [""] * 150 + ["isup-state"]
    assert set(scan.rules(flood, ISUP + "; isup maintenance-rate 0")) == {""}


def test_figures_of_use(scan):
    messages, _ = script("<IAM >ANM <REL >RLC >IAM@2 <ACM@2 <REL@2 >RLC@2 <BLO@3 >BLA@3 <IAM@4 >ANM@4 <IAM@5")
    messages = [m.but(wait=10) for m in messages] + [theirs(message("IAM")).but(opc=ss7.pc("2.2.3"), wait=5)]
    text = scan.run(pcap.of_messages(messages), extra=ISUP, args=()).stdout
    assert "1.1.2 - 2.2.2: 5 seen, 2 busy, 1 blocked; 4 attempts, 2 answered, 25 s of conversation\n" in text
    assert "1.1.2 - 2.2.3: 1 seen, 1 busy, 0 blocked; 1 attempts, 0 answered, 0 s of conversation\n" in text


def test_the_table_is_bounded(scan):
    messages = [theirs(message("GRS", 32 * i, count=32)) for i in range(20)]
    text = scan.run(pcap.of_messages(messages), extra=ISUP + "; state limit circuits 100", args=()).stdout
    assert "Table circuits was short of room: 560 entries replaced" in text and "2.2.2: 80 seen, 0 busy" in text
