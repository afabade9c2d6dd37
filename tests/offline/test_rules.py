# SPDX-License-Identifier: GPL-2.0-or-later
"""The rules that need one message."""
import pytest

from lib import lab, pcap, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, PSI
from lib.tools import ACCEPTANCE, FIELD, config_of, expectations, is_due, tshark


@pytest.mark.parametrize("case", CASES, ids=[c.name for c in CASES])
def test_case(scan, case):
    assert scan.rules([case.msg], case.config) == [case.rules]


@pytest.mark.parametrize("name", ["stateless", "stateful", *FIELD])
def test_acceptance(scan, name):
    done = scan.run(ACCEPTANCE / f"{name}.pcap", config=config_of(name))
    records, rows = {r["frame"]: r for r in done.records}, expectations(name)
    assert done.returncode == 0 and len(done.records) == len(records) <= len(rows)
    assert [row for row in rows if not is_due(row, records.get(int(row["frame"])))] == []


def test_tshark_sees_what_we_judged(scan):
    """Whatever is not malformed to us has the same GTs, operations and subject to an independent decoder."""
    records = scan.records([c.msg for c in CASES])
    rows = tshark(pcap.of_messages([c.msg for c in CASES]), "sccp.calling.digits", "gsm_old.localValue", "camel.local",
                  "e212.imsi", "_ws.malformed")
    compared = 0
    for case, record, (calling, map_codes, cap_codes, imsis, broken) in zip(CASES, records, rows, strict=True):
        ours = [str(op["opcode"]) for op in record.get("operations", []) if "opcode" in op]
        if not ours or {"malformed", "application-unknown", "sccp-address"} & set(record["rules"]):
            continue
        # tshark goes by subsystem, and does not know these forms.
        if any(word in case.name for word in ("SSN", "unidirectional", "vendor", "opcode", "fillers")):
            continue
        assert ours == map_codes + cap_codes and (not broken or " v1" in case.name), case.name
        assert record["calling"]["gt"] in (calling[0], calling[0][:-1]), case.name
        assert "imsi" not in record or record["imsi"] in imsis or broken or "not marked" in case.name, case.name
        compared += 1
    assert compared > 100


def test_operation_names_are_tsharks(scan):
    messages = [lab.begin("FR vlr", "GB hlr", (1, 3), ss7.invoke(code)) for code in range(100)]
    messages += [lab.begin("FR ssf", "GB scp", lab.CAP4, ss7.invoke(code)) for code in range(100)]
    # Those that tshark has under an older name, or not at all.
    differ = {"mo-ForwardSM": "mo-forwardSM", "mt-ForwardSM": "mt-forwardSM",
              "siwfs-SignallingModify": "sIWFSSignallingModify", "forwardCheckSS-Indication": "forwardCheckSS",
              "disconnectForwardConnectionWithArgument": "dFCWithArgument"}
    names = [r["operations"][0].get("name") for r in scan.records(messages)]
    for name, [[info]] in zip(names, tshark(pcap.of_messages(messages), "_ws.col.Info"), strict=True):
        assert not name or info.split()[1].split("[")[0] in (name, differ.get(name)), (name, info)
    assert sum(map(bool, names[:100])) == 81 and sum(map(bool, names[100:])) == 54


def test_ansi_addresses(scan):
    for form in (2, 3):
        msg = lab.send(lab.node("US hlr").but(form=form, ansi=True, tt=10), GB_VLR.but(form=form, ansi=True),
                       lab.begin_data((28, 3), lab.psi(lab.sub("US"))))
        record, = scan.records([msg], "interconnect ipx;  variant ansi")
        assert (record["rules"], record["calling"]) == ([], {"gt": "12025550001", "ssn": 6, "operator": "USAXX"})
        assert tshark(pcap.of_messages([msg]), "sccp.calling.ssn", "gsm_old.localValue",
                      options=["-omtp3.standard:ANSI"]) == [[["6"], ["70"]]]


def test_no_truncation_passes(scan):
    whole = lab.send(FR_HLR, GB_VLR, PSI).user_part
    messages = [lab.Msg(whole[:n]) for n in range(len(whole))]
    messages += [lab.send(FR_HLR, GB_VLR, PSI[:n]) for n in range(len(PSI))]
    assert set(scan.rules(messages)) == {"malformed"}


def test_event_record(scan):
    data = ss7.begin(0x1001, ss7.request(ss7.map_context(28, 3)), lab.psi(lab.sub("GB")))
    assert scan.records([lab.send(FR_HLR, GB_VLR, data)]) == [{
        "time": "2026-01-01T00:00:00.010Z", "frame": 1, "direction": "inbound", "interconnect": "ipx",
        "verdict": "drop", "rule": "map-cat2a", "rules": ["map-cat2a", "map-cat2b"],
        "reason": "provideSubscriberInfo about a home subscriber, from FRAXX", "opc": "2.2.2", "dpc": "1.1.2",
        "calling": {"gt": "33639980001", "ssn": 6, "operator": "FRAXX"},
        "called": {"gt": "447700900002", "ssn": 7, "operator": "GBRXX"},
        "tcap": {"type": "begin", "otid": "00001001", "context": "0.4.0.0.1.0.28.3"},
        "operations": [{"protocol": "map", "component": "invoke", "opcode": 70, "name": "provideSubscriberInfo"}],
        "imsi": "234980000000001"}]


def test_a_context_is_not_taken_from_broken_ber_however_it_is_written(scan):
    portion = ss7.request(ss7.map_context(28, 3))
    messages = [lab.send("FR hlr", "GB vlr", ss7.begin(i, form, b"\xa1\x09\2\1\1"))
                for i, form in enumerate([portion, ss7.relength(portion, "long")])]
    assert [(r["rules"], r["tcap"].get("context")) for r in scan.records(messages)] == [(["malformed"], None)] * 2
