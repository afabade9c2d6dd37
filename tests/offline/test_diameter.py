# SPDX-License-Identifier: GPL-2.0-or-later
"""The Diameter rules that need one message, the event record, and rejection."""
import json

import pytest

from lib import diameter as d
from lib.diameter import avp, tgpp
from lib.lab import sub
from lib.tools import ACCEPTANCE, BUILD, POLICY, expectations, lines, run, tshark

OURS, GUEST = sub("GB"), sub("FR")
ULR, AIR, IDR = d.ulr(OURS, "FR"), d.air(OURS, "FR"), d.idr(GUEST, "FR")
PROXIES = [avp(d.PROXY_INFO, [avp(280, f"proxy{n}.example"), avp(33, b"\0\xff" + bytes(n))]) for n in (1, 2)]
S13 = d.request(324, "FR", None, application=d.S13)


def nested(depth):
    return avp(7777, 1) if depth == 1 else tgpp(1430, [nested(depth - 1)])


def padded_to(message, size):
    return message.plus(avp(7777, bytes(size - len(message.data) - 8)))


def sent_by(message, host, realm=d.realm("FR")):
    return message.having(avp(d.ORIGIN_HOST, host), avp(d.ORIGIN_REALM, realm), avp(d.SESSION_ID, f"{host};1;2"))


def session(text):
    return ULR.having(avp(d.SESSION_ID, text))


# Name, message, the rules that match, and further configuration.
CASES = [
    *((f"ordinary {m.command}", m, "") for m in (
        ULR, AIR, IDR, d.pur(OURS, "FR"), d.nor(OURS, "FR"), d.clr(GUEST, "FR"), d.dsr(GUEST, "FR"), d.rsr("FR"))),
    ("unknown AVPs", ULR.plus(avp(7777, b"\xff" * 5), avp(7777, b"", 9), tgpp(9999, b"\0\0\0\1\0")), ""),
    ("any order", ULR.but(avps=ULR.avps[::-1]), ""),
    ("relayed", ULR.plus(avp(d.ROUTE_RECORD, "dra-1.example"), avp(d.ROUTE_RECORD, "DRA2.example"), *PROXIES), ""),
    ("retransmitted", ULR.but(flags=0xD0), ""),
    ("realms in any case", sent_by(ULR, d.host("FR").title(), d.realm("FR").upper()).having(
        avp(d.DESTINATION_REALM, d.realm("GB").upper())), ""),
    ("no last padding", ULR.plus(avp(7777, "x")[:9]), ""),
    ("another vendor's codes", ULR.plus(tgpp(d.USER_NAME, GUEST), avp(d.VISITED_PLMN, d.plmn("DE")),
                                        avp(d.SUBSCRIPTION_DATA, b"no group", 9)), ""),
    ("a name inside a group", IDR.plus(tgpp(1401, [avp(d.USER_NAME, OURS)])), ""),
    ("Failed-AVP is not looked into", ULR.plus(avp(279, b"\0\0\0\1\0\0\0\3")), ""),
    ("deepest", ULR.plus(nested(16)), ""),
    ("too deep", ULR.plus(nested(17)), "malformed"),
    ("most AVPs", ULR.plus(*[avp(7777, b"")] * (4096 - len(ULR.avps))), ""),
    ("too many AVPs", ULR.plus(*[avp(7777, b"")] * (4097 - len(ULR.avps))), "malformed"),
    ("short header", ULR.but(raw=ULR.data[:19]), "malformed"),
    ("version 2", ULR.but(raw=b"\2" + ULR.data[1:]), "malformed"),
    ("cut short", ULR.but(raw=ULR.data[:-4]), "malformed"),
    ("bytes after it", ULR.but(raw=ULR.data + avp(d.USER_NAME, GUEST)), "malformed"),
    ("AVP past the end", ULR.plus(avp(7777, bytes(8))[:12]), "malformed"),
    ("AVP of length 0", ULR.plus(bytes(8)), "malformed"),
    ("AVP past its group", IDR.having(tgpp(d.SUBSCRIPTION_DATA, avp(7777, bytes(8))[:12])), "malformed"),
    ("request with E", ULR.but(flags=0xE0), "malformed"),
    *((f"repeated {d.code_of(a)}", ULR.plus(a), "malformed") for a in ULR.avps
      if d.code_of(a) in (d.ORIGIN_HOST, d.ORIGIN_REALM, d.DESTINATION_REALM, d.USER_NAME, d.VISITED_PLMN)),
    ("repeated with vendor 0", IDR.plus(avp(d.USER_NAME, OURS, 0)), "malformed"),
    *((f"no {code}", ULR.without(code), "malformed" + " diameter-realm" * (code != d.ORIGIN_HOST))
      for code in (d.ORIGIN_HOST, d.DESTINATION_REALM)),
    ("no Origin-Realm", ULR.without(d.ORIGIN_REALM), "malformed diameter-realm diameter-cat3"),
    ("no User-Name", IDR.without(d.USER_NAME), "malformed"),
    ("no Visited-PLMN-Id", AIR.without(d.VISITED_PLMN), "malformed"),
    *((f"User-Name {name!r}", IDR.having(avp(d.USER_NAME, name)), "malformed")
      for name in (GUEST + "1", "20899", GUEST[:9] + "\0", "+" + GUEST[:14], "")),
    *((f"PLMN {plmn.hex()}", AIR.having(tgpp(d.VISITED_PLMN, plmn)), "malformed")
      for plmn in (b"\x02\xf8", b"\x02\xf8\x99\0", b"\x02\xf8\xf9", b"\x0a\xf8\x99")),
    ("User-Id of letters", d.rsr("FR", "2089x"), "malformed"),
    ("a watchdog that does not decode", d.base(d.DWR, "FR", bytes(8)), "malformed"),

    ("no agreement", d.ulr(OURS, "BR"), "diameter-realm"),
    ("nobody's realm", d.pur(OURS, "nobody"), "diameter-realm"),
    ("home's realm", d.ulr(OURS, "GB").but(link="ipx"), "diameter-realm"),
    ("host elsewhere", sent_by(ULR, d.host("DE")), "diameter-realm"),
    ("host that only ends alike", sent_by(ULR, "x" + d.realm("FR")), "diameter-origin-host"),
    ("transit", d.ulr(OURS, "FR", to="DE"), "diameter-realm"),
    ("its own interconnect", d.ulr(OURS, "JP"), ""),
    ("another interconnect", d.ulr(OURS, "JP").but(link="ipx"), "diameter-realm"),
    ("three-digit MNC", d.ulr(OURS, "US"), ""),
    ("a realm line", sent_by(ULR, "mme.fr.example", "fr.example"), "", "operator FRAXX;  realm FR.example"),
    ("replaces the usual realm", d.pur(OURS, "FR"), "diameter-realm", "operator FRAXX;  realm FR.example"),
    ("a long prefix", d.ulr(OURS, "nobody"), "", "operator LONG;  imsi-prefix 0010155;  service roaming"),
    ("takes no host's realm", ULR, "", "operator MVNO;  imsi-prefix 2089955"),
    ("a realm that two derive", d.pur(OURS, "FR"), "diameter-realm", "operator TWIN;  imsi-prefix 208099"),
    ("blacklisted", ULR, "gt-blacklist", "blacklist operator FRAXX"),
    ("an action for an operator", d.ulr(OURS, "BR"), "", "rule diameter-realm action pass for operator BRAXX"),

    ("Sh", d.request(306, "FR", OURS, application=d.SH), "diameter-cat1"),
    ("ULR of another application", ULR.but(application=d.SH), "diameter-cat1"),
    ("ULR of the base protocol", ULR.but(application=0), "diameter-cat1"),
    ("not a command of S6a", S13.but(application=d.S6A), "diameter-cat1"),
    ("a watchdog to be routed on", d.request(d.DWR, "FR", None, application=0), "diameter-cat1"),
    ("S13", S13, "diameter-cat1"),
    ("S13 allowed", S13, "", f"allow diameter-application {d.S13}"),
    ("S13 allowed here", S13, "", f"interconnect ipx;  allow diameter-application {d.S13}"),
    ("S13 allowed elsewhere", S13, "diameter-cat1", f"interconnect direct;  allow diameter-application {d.S13}"),
    ("IDR under S13", IDR.but(application=d.S13), "diameter-cat1", f"allow diameter-application {d.S13}"),
    ("Sh allowed", d.request(306, "FR", "sip:a@b", application=d.SH), "", f"allow diameter-application {d.SH}"),
    ("IDR under Sh", IDR.but(application=d.SH), "diameter-cat1", f"allow diameter-application {d.SH}"),
    ("a partner for SMS alone", d.air(OURS, "EE"), "diameter-service"),
    ("but whitelisted", d.air(OURS, "EE"), "", "whitelist operator ESTXX"),
    ("moved to category 1", IDR, "diameter-cat1", "operation IDR category 1 for operator FRAXX"),
    ("moved out of category 2", d.idr(OURS, "FR"), "", "operation idr category none"),

    *((f"{make.__name__} about {subject}", make(subject, "DE"), "diameter-cat2")
      for make in (d.clr, d.idr, d.dsr) for subject in (OURS, GUEST, sub("nobody"))),
    ("a shared core", d.clr(sub("BE"), "NL"), ""),
    ("reset of its own", d.rsr("FR", "20899", "2089912"), ""),
    ("reset of ours", d.rsr("FR", "20899", "23498"), "diameter-cat2"),
    ("reset of a whole country", d.rsr("FR", "208"), "diameter-cat2"),
    *((f"{make.__name__} about a stranger", make(GUEST, "FR"), "diameter-cat3")
      for make in (d.ulr, d.air, d.pur, d.nor)),
    ("another's PLMN", d.air(OURS, "US", "US2"), "diameter-cat3"),
    ("another's PLMN in NOR", d.nor(OURS, "FR").plus(tgpp(d.VISITED_PLMN, d.plmn("DE"))), "diameter-cat3"),
    ("a shared core's PLMN", d.air(OURS, "NL", "BE"), ""),

    ("Session-Id with more", session(d.host("FR").upper() + "-s6a;1;2;é x"), ""),
    *((f"Session-Id {i}", session(text), "diameter-session-id") for i, text in enumerate((
        "", d.host("DE") + ";1;2", d.host("FR"), d.host("FR") + ";", d.host("FR") + ";1\n",
        d.host("FR") + ";" + "1" * 500))),
    *((f"host {name[:9]!r}", sent_by(ULR, f"{name}.{d.realm('FR')}"), "diameter-host-name")
      for name in ("a_b", "-a", "a-", "a..b", "", "a b", "é", "a" * 64, "abc." * 60 + "a")),
    ("longest label", sent_by(ULR, f"{'a' * 63}.0-9.{d.realm('FR')}"), ""),
    ("Route-Record", ULR.plus(avp(d.ROUTE_RECORD, "<b>")), "diameter-host-name"),
    ("host with a zero", sent_by(ULR, d.host("GB") + "\0." + d.realm("FR")),
     "malformed diameter-session-id diameter-host-name"),
    ("no ULR-Flags", ULR.without(d.ULR_FLAGS), "diameter-avp-count"),
    ("no Session-Id", ULR.without(d.SESSION_ID), "diameter-avp-count"),
    ("two Subscription-Data", IDR.plus(IDR.avps[-1]), "diameter-avp-count"),
    ("a result in a request", AIR.plus(avp(d.RESULT_CODE, 2001)), "diameter-avp-count"),
    ("a count eased", ULR.without(d.ULR_FLAGS), "", "diameter ulr avp 1405 vendor 10415 count 0 1"),
    ("for that command only", AIR.without(d.SESSION_STATE), "diameter-avp-count", "diameter ulr avp 277 count 0 1"),
    ("a count added", ULR, "diameter-avp-count", "diameter ulr avp 282 count 1 8"),
    ("denied", ULR.plus(avp(7777, 1)), "diameter-avp-denied", "deny avp 7777"),
    ("denied of another vendor", ULR.plus(tgpp(7777, 1)), "", "deny avp 7777"),
    ("denied in a group", IDR, "diameter-avp-denied", "deny avp 1424 vendor 10415"),
    *((f"IDR-Flags {flags}", IDR.plus(tgpp(1490, flags)), "diameter-avp-denied" * (flags == 9),
       "deny avp 1490 vendor 10415 value 00000008/00000008") for flags in (7, 9)),
    ("denied here", ULR, "diameter-avp-denied", "interconnect ipx;  deny avp 277 value 00000001"),
    ("denied elsewhere", ULR, "", "interconnect direct;  deny avp 277 value 00000001"),
]


@pytest.mark.parametrize("config", sorted({case[3:] for case in CASES}), ids=lambda c: c[0] if c else "lab")
def test_cases(scan, config):
    cases = [case for case in CASES if case[3:] == config]
    got = d.rules(scan, [case[1] for case in cases], *config)
    assert [(case[0], rules) for case, rules in zip(cases, got)] == [(case[0], case[2]) for case in cases]


def test_acceptance(scan):
    done = scan.run(ACCEPTANCE / "s6a.pcap")
    assert done.returncode == 0
    assert [(r["verdict"], r.get("rule", "-")) for r in done.records] == [
        (row["verdict"], row["rule"]) for row in expectations("s6a")]


def test_tshark_sees_what_we_judged(scan):
    messages = [c[1] for c in CASES if "malformed" not in c[2] and "host-name" not in c[2] and len(c[1].data) < 2000]
    messages = [m for m in messages if len(m.data) % 4 == 0]  # tshark needs the last padding
    rows = tshark(d.capture(messages), *(f"diameter.{f}" for f in ("cmd.code", "Origin-Host", "User-Name")))
    for record, ([code], [host], names) in zip(d.records(scan, messages), rows, strict=True):
        assert (record["operations"][0]["opcode"], record["calling"]["host"]) == (int(code), host)
        assert record.get("imsi") == (names[0] if names and names[0].isdigit() else None)


def test_peers_own_messages_get_no_verdict(scan):
    requests = [d.base(command, "nobody") for command in (d.CER, d.DWR, d.DPR)]
    done = scan.run(d.capture(requests + [d.answer(r, "nobody") for r in requests]))
    assert (done.returncode, done.records) == (0, [])


@pytest.mark.parametrize("args", [(), ("--format", "html")])
def test_watchdogs_are_accounted_for(scan, args):
    watchdog = d.base(d.DWR, "FR")
    assert "needed no verdict: 2\n" in scan.run(d.capture([watchdog, ULR, d.answer(watchdog)]), args=args).stdout
    assert "needed no verdict" not in scan.run(d.capture([ULR]), args=args).stdout


def test_the_event(scan):
    [record] = d.records(scan, [d.idr(OURS, "FR")])
    assert record == {
        "time": "2026-01-01T00:00:00.010Z", "frame": 1, "direction": "inbound", "interconnect": "ipx",
        "verdict": "drop", "rule": "diameter-cat2", "rules": ["diameter-cat2"], "imsi": OURS,
        "reason": "IDR about a home subscriber, from FRAXX",
        "calling": {"realm": d.realm("FR"), "host": d.host("FR", "hss"), "operator": "FRAXX"},
        "called": {"realm": d.realm("GB"), "host": d.host("GB"), "operator": "GBRXX"},
        "operations": [{"protocol": "diameter", "component": "request", "opcode": 319, "name": "IDR"}]}


def test_pseudonyms(scan):
    key = scan.file("key", "k" * 32)
    key.chmod(0o600)
    records = d.records(scan, [*d.attach(OURS, "DE"), d.ulr(OURS, "AU")], f"privacy pseudonyms key-file {key}")
    assert len({r["imsi"] for r in records}) == 1 and OURS not in json.dumps(records)


def test_text_from_the_wire_is_printable_and_session_id_is_not_shown(scan):
    message = sent_by(ULR, "a\x1b[2J\n" + "b" * 300, "é\r").having(avp(d.SESSION_ID, "secret"))
    [record] = d.records(scan, [message])
    assert record["calling"] == {"realm": "???", "host": "a?[2J?" + "b" * 97}
    text = scan.run(d.capture([message, session("secret")]), args=("--all",)).stdout
    assert "'???'" in text and "diameter-session-id" in text and "secret" not in text + json.dumps(record)


@pytest.mark.parametrize("extra, cause", [
    ("diameter ulr avp 1 count 2 1", "the fewest is more than the most"), ("deny avp 1 value xyz", "hexadecimal")])
def test_refused_configurations(scan, extra, cause):
    done = scan.run(d.capture([]), extra=extra)
    assert done.returncode == 2 and cause in done.stderr


def test_a_realm_with_two_owners_still_loads_and_is_nobodys(scan):
    realm = "epc.mnc099.mcc208.3gppnetwork.org"
    done = scan.run(d.capture([d.pur(OURS, "FR")]),
                    extra=f"operator FRAXX;  realm {realm}; operator DEUXX;  realm {realm.upper()}")
    assert done.returncode == 0 and "two owners of the same realm" in done.stderr
    assert done.records[0]["rule"] == "diameter-realm"


def relay(scan, inputs, extra=""):
    """(event, answer) for each (peer, message)."""
    text = "".join(f"{peer} {message.data.hex()}\n" for peer, message in inputs)
    done = run(BUILD / "tests/diameter_user", scan.file("relay.cfg", POLICY + lines(extra)), input=text.encode())
    assert done.returncode == 0, done.stderr
    return [(json.loads(event), d.parse(bytes.fromhex(answer)) if answer else None)
            for answer, _, event in (line.partition("\t") for line in done.stdout.splitlines())]


def test_trust_goes_by_peer(scan):
    extra = "home;  trusted diameter-peer HSS.example; interconnect direct;  diameter-peer dea.example"
    got = relay(scan, [(peer, d.ulr(OURS, "GB")) for peer in ("hss.example", "dea.example", "core")], extra)
    assert [(e["direction"], e.get("interconnect"), e["verdict"]) for e, _ in got] == [
        ("internal", None, "pass"), ("inbound", "direct", "drop"), ("inbound", "default", "drop")]


def test_the_longest_message(scan):
    got = relay(scan, [("ipx", padded_to(ULR, size)) for size in (65532, 65536)])
    assert [event["rules"] for event, _ in got] == [[], ["malformed"]]


@pytest.mark.parametrize("setting, flags, field, result", [
    ("", 0x40, 0, 5012), ("reject result-code 3002", 0x60, 0, 3002),
    ("reject result-code 3002; reject result-code 5004 experimental", 0x40, 1, 5004),
    ("reject result-code 5004 experimental; no reject result-code", 0x40, 0, 5012)])
def test_reject(scan, setting, flags, field, result):
    request = d.idr(OURS, "FR").plus(*PROXIES).but(flags=0xD0)
    [(event, answer)] = relay(scan, [("ipx", request)], "rule diameter-cat2 action reject; " + setting)
    assert event["returned"] == f"Diameter {'experimental ' * field}result {result}"
    assert answer.but(avps=()) == request.but(avps=(), flags=flags)
    assert answer.avps[0] == request.avps[0] and list(answer.avps[-2:]) == PROXIES
    _, row = tshark(d.capture([request, answer]), "diameter.Result-Code", "diameter.Experimental-Result-Code",
                    "diameter.Origin-Host", "diameter.Origin-Realm", "_ws.malformed")
    assert row[field] == [str(result)] and not row[1 - field]
    assert row[2:] == [[d.host("GB", "dea")], [d.realm("GB")], []]


def test_what_reject_answers(scan):
    bad = d.idr(OURS, "FR")
    messages = [d.answer(bad, "FR"), ULR.but(raw=ULR.data[:19]), bad.plus(avp(d.PROXY_INFO, [avp(33, bytes(5000))])),
                ULR.plus(PROXIES[0], bytes(8)), bad, bad]
    got = relay(scan, [("ipx", m) for m in messages],
                "rule diameter-cat2 action reject; rule diameter-orphan action reject; rule malformed action reject; "
                "reject rate 3; diameter origin-host fw.example; diameter origin-realm example")
    assert {event["verdict"] for event, _ in got} == {"reject"}
    assert [(bool(a), "returned" in e) for e, a in got] == [(x, x) for x in (False, False, False, True, True, False)]
    assert (got[4][1].value(d.ORIGIN_HOST), got[4][1].value(d.ORIGIN_REALM)) == (b"fw.example", b"example")
