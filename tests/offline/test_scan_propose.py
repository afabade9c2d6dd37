# SPDX-License-Identifier: GPL-2.0-or-later
"""The scan tool's --propose."""
import re

import pytest

from lib import diameter, lab, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.lab import Dialogue, begin, gt, node
from lib.pcap import capture, chunk, ethernet, ip, of_messages, sctp
from lib.tools import ACCEPTANCE, LAB, POLICY, lines, run

GOOD, BAD = begin(FR_HLR, GB_VLR, (28, 3), lab.psi(GUEST)), begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
NEVER = {"malformed", "mtp-opc", "gt-own", "gt-interconnect", "gt-blacklist", "sccp-segment", "tcap-orphan",
         "diameter-orphan", "location", "velocity"}
NO_PARTNERS = (None, "BRAXX", "GBRXX")


def ati(sender="FR scf"):
    return begin(sender, "GB hlr", (29, 3), lab.ati())


def propose(scan, content, extra=""):
    """The output, the lines proposed, and those only shown."""
    done = scan.run(of_messages(content) if isinstance(content, list) else content, extra=extra, args=("--propose",))
    assert done.returncode == 0, done.stderr
    return (done.stdout, re.findall(r"^ ((?:rule|whitelist) .*)", done.stdout, re.M),
            re.findall(r"^ ! ((?:rule|whitelist) .*)", done.stdout, re.M))


def warned(text):
    return re.findall(r"^ ! WARNING: .*\n (.*)", text, re.M)


def verdicts(scan, messages, proposals, extra=""):
    return [r["verdict"] for r in scan.records(messages, config=POLICY + lines(extra) + proposals)]


def test_proposals_let_that_traffic_pass_and_no_other(scan):
    d = Dialogue("FR scf", "GB hlr", (29, 3))
    handshake = Dialogue("EE hlr", GB_VLR, (28, 3))
    seen = [d.begin(lab.ati()), d.back(), d.end_forth(), ati(), BAD,
            handshake.begin(), handshake.back(), handshake.forth(lab.psi(lab.sub("EE"))),
            begin("GB ssf", "DE scp", lab.CAP2, lab.initial_dp(GUEST, "GB")), GOOD]
    text, proposed, shown = propose(scan, seen)
    assert not shown and sorted(proposed) == sorted([
        f"whitelist gt {gt('FR', 6)} operation anyTimeInterrogation",
        f"rule map-cat2a action pass for gt {gt('FR', 1)}", f"rule map-cat2b action pass for gt {gt('FR', 1)}",
        f"whitelist gt {gt('EE', 1)} operation provideSubscriberInfo",
        f"rule cap-outbound action pass for gt {gt('DE', 6)}"])
    assert " ! 2 messages (FRAXX); first, frame 1: map-cat1: anyTimeInterrogation is internal" in text
    assert verdicts(scan, seen, text) == ["pass"] * len(seen)
    others = [ati(node("FR scf", 8)), begin("FR scf", "GB hlr", (26, 2), ss7.invoke(58, ss7.number(gt("GB", 101)))),
              begin(node("FR hlr", 9), GB_VLR, (28, 3), lab.psi(HOME)),
              begin("EE hlr", GB_VLR, (16, 3), lab.insert_data(lab.sub("EE"))),
              begin("GB ssf", "PL scp", lab.CAP2, lab.initial_dp(GUEST, "GB"))]
    assert verdicts(scan, others, text) == ["drop"] * len(others)
    assert propose(scan, [GOOD])[1:] == ([], [])


def test_a_line_for_each_invoke(scan):
    both = begin("EE vlr", "GB hlr", (14, 3), lab.authentication(HOME), ss7.invoke(56, b"", 2), lab.ati())
    assert {f"whitelist gt {gt('EE', 2)} operation {name}" for name in (
        "sendAuthenticationInfo", "anyTimeInterrogation")} <= set(sum(propose(scan, [both])[1:], []))


def test_the_acceptance_capture(scan):
    text, proposed, shown = propose(scan, ACCEPTANCE / "import/propose.pcap")
    assert proposed == warned(text) == ["whitelist gt 33639980006 operation anyTimeInterrogation"]
    assert [line.split()[2] for line in shown] == ["88299000001", "5511900000006", "88299000007", "5511900000002"]


@pytest.mark.parametrize("network", ["nobody", "BR"])
def test_a_stranger_gets_no_line_of_any_kind(scan, network):
    no_gt = lab.Msg(ss7.unitdata(GB_VLR.address, ss7.point_address(ss7.pc("2.2.2"), 6), PSI))
    traffic = [ati(f"{network} scf"), ati(node(f"{network} scf", 7)), no_gt, lab.Msg(bytes([9, 0, 0x10, 0]), si=5),
               begin(f"{network} hlr", GB_VLR, (28, 3), lab.psi(HOME)),
               begin(f"{network} smsc", "GB msc", (25, 3), lab.mt_sms(HOME, gt("FR", 5))),
               begin("GB ssf", f"{network} scp", lab.CAP2, lab.initial_dp(GUEST, "GB")),
               begin(node(f"{network} ssf").but(link="core"), "DE scp", lab.CAP2, lab.initial_dp(GUEST, "GB")),
               diameter.air(HOME, network), diameter.idr(HOME, network)]
    text, proposed, shown = propose(scan, diameter.capture(traffic))
    assert re.findall(r"^ +\w.*", text, re.M) == [" exit"] and text.count("Not proposed: ") == len(shown)
    assert f"whitelist gt {gt(network, 6)} operation anyTimeInterrogation" in shown
    assert {f"rule {rule} action pass for {who}" for rule, who in [
        ("map-cat2a", f"gt {gt(network, 1)}"), ("sms-centre", f"gt {gt(network, 5)}"),
        ("cap-outbound", f"gt {gt(network, 6)}"), ("cap-outbound", f"gt {gt('DE', 6)}"),
        ("map-outbound", f"gt {gt(network, 3)}"), ("sccp-address", "interconnect ipx"),
        ("mtp-service", "interconnect ipx"),
        ("diameter-cat2", "operator BRAXX" if network == "BR" else "interconnect ipx")]} <= set(shown)


def test_what_is_never_proposed(scan):
    stopped = [ati(node("GB scf").but(link="ipx")), ati(node("DE scf", 60)), ati().but(opc=ss7.pc("1.1.2")),
               lab.registration(HOME, "FR")[2], ati(node("JP scf").but(link="ipx"))]
    text, proposed, shown = propose(scan, stopped)
    assert not proposed and f"whitelist gt {gt('DE', 60)} operation anyTimeInterrogation" in shown
    assert text.count("Not proposed: ") == len(shown) >= 8
    assert all(why in text for why in ("override the blacklist", "mtp-opc would still stop", "'via interconnect'"))
    assert verdicts(scan, stopped, text) == ["drop"] * 5


def test_own_rules_are_not_lifted(scan):
    text, proposed, shown = propose(scan, [GOOD], "custom-rule mine;  action drop;  match calling ssn 6")
    assert (proposed, shown) == ([], [f"rule mine action pass for gt {gt('FR', 1)}"]) and "is your own" in text


def test_a_rule_that_the_tool_does_not_know_is_not_lifted(scan):
    unit = ss7.mtp3(ati().user_part, *ati().point_codes)
    with_priority = bytes([1, 0, 11, 1]) + (17 + len(unit)).to_bytes(4, "big") + bytes(8) + b"\x01" + unit
    content = capture([ethernet(ip(sctp(chunk(with_priority, ppid=5))))])
    text, proposed, shown = propose(scan, content, "rule spare-bits action drop")
    assert not proposed and f"rule spare-bits action pass for gt {gt('FR', 6)}" in shown
    assert "cannot tell what an exception" in text and "spare-bits would still stop" in text


@pytest.mark.parametrize("content", [*(ACCEPTANCE / f"{name}.pcap" for name in ("stateless", "stateful", "s6a")),
                                     of_messages([c.msg for c in CASES if not c.config])],
                         ids=["stateless", "stateful", "s6a", "cases"])
def test_proposals_clear_partners_and_change_nothing_for_strangers(scan, content):
    text = propose(scan, content)[0]
    before = scan.run(content, extra="mode monitor").records
    after = scan.run(content, config=POLICY + lines("mode monitor") + text).records
    assert any(old["rules"] and not new["rules"] for old, new in zip(before, after))
    for old, new in zip(before, after, strict=True):
        assert NEVER & set(new["rules"]) == NEVER & set(old["rules"])
        calling, called = (old.get(end, {}).get("operator") for end in ("calling", "called"))
        if old["direction"] == "inbound" and calling in NO_PARTNERS:
            assert new["rules"] == old["rules"]
        elif old["direction"] == "inbound" and calling != "JPNXX" or calling == "GBRXX" and called not in NO_PARTNERS:
            assert NEVER & set(old["rules"]) or set(new["rules"]) <= {"scan"}, (old, new)
    assert run("osmo-sigscreen", "--check", "-c", scan.file("whole.cfg", LAB + text)).returncode == 0


def test_diameter(scan):
    content = diameter.capture([diameter.ulr(HOME, "FR", "DE"), diameter.idr(HOME, "DE"),
                                diameter.ulr(HOME, "GB").but(link="ipx"), diameter.idr(HOME, "JP").but(link="ipx")])
    text, proposed, shown = propose(scan, content)
    assert proposed == warned(text) == ["rule diameter-cat3 action pass for operator FRAXX",
                                        "rule diameter-cat2 action pass for operator DEUXX"]
    assert {f"rule diameter-realm action pass for operator {name}" for name in ("GBRXX", "JPNXX")} <= set(shown)
    assert [r["verdict"] for r in scan.run(content, config=POLICY + text).records] == ["pass", "pass", "drop", "drop"]


def test_lines_that_open_queries_have_a_warning(scan):
    msisdn, subject = gt("GB", 101), lab.sub("EE")
    queries = {
        "anyTimeInterrogation": (29, "GB hlr", lab.ati()), "provideSubscriberInfo": (28, GB_VLR, lab.psi(subject)),
        "sendAuthenticationInfo": (14, "GB hlr", lab.authentication(HOME)),
        "sendRoutingInfo": (5, "GB hlr", ss7.invoke(22, ss7.seq(ss7.number(msisdn, 0x80)))),
        "sendRoutingInfoForGprs": (33, "GB hlr", ss7.invoke(24, ss7.seq(ss7.imsi(HOME, 0x80)))),
        "sendRoutingInfoForLCS": (37, "GB hlr", ss7.invoke(85, ss7.seq(ss7.number(gt("EE", 1), 0x80),
                                                                       ss7.tlv(0xA1, ss7.number(msisdn, 0x81))))),
        "sendIdentification": (15, GB_VLR, ss7.invoke(55, ss7.seq(ss7.tlv(4, bytes(4)))))}
    traffic = [begin("EE hlr", target, (family, 3), invoke) for family, target, invoke in queries.values()]
    # The rule guards queries, though none was seen; and a query matches a rule that guards none.
    traffic += [begin(FR_HLR, GB_VLR, (16, 3), lab.insert_data(HOME)),
                begin("DE hlr", "GB hlr", (28, 3), lab.psi(lab.sub("DE"))),
                begin("FR smsc", "GB hlr", (20, 3), lab.routing_for_sm(msisdn, gt("DE", 5)))]
    harmless = [begin("AU ssf", "GB scp", lab.CAP2, lab.initial_dp(HOME, "AU")),
                begin("PL smsc", "GB msc", (25, 3), lab.mt_sms(HOME, gt("PL", 5), msisdn))]
    text, proposed, _ = propose(scan, traffic + harmless)
    assert {*(f"whitelist gt {gt('EE', 1)} operation {name}" for name in queries),
            f"rule map-cat2a action pass for gt {gt('FR', 1)}", f"rule ssn-mismatch action pass for gt {gt('DE', 1)}",
            f"rule sms-centre action pass for gt {gt('FR', 5)}"} <= set(warned(text))
    assert [line for line in proposed if line not in warned(text)] == [
        f"whitelist gt {gt('AU', 3)} operation initialDP", f"rule sms-origin action pass for gt {gt('PL', 5)}"]


def test_neighbours_share_a_line_that_covers_no_other_number(scan):
    name = f"anyTimeInterrogation-{gt('FR', 10)}"
    extra = (f"operator MVNO;  gt {gt('FR', 14)};  service sms; operator LESSEE;  gt {gt('FR', 15)}; "
             f"blacklist gt {gt('FR', 16)}; gt-set {name};  gt {gt('FR', 19)}")
    longer = node("FR scf").but(gt("FR", 11) + "0")
    seen = [ati(node("FR scf", n)) for n in (12, 10, 11, 11, 13, 14, 17, 27, 38)] + [ati(longer)]
    refused = [ati(node("FR scf", n)) for n in (15, 16)]
    text, proposed, shown = propose(scan, seen + refused, extra)
    assert proposed == warned(text) == [f"whitelist {who} operation anyTimeInterrogation" for who in (
        f"gt-set {name}-2", f"gt {gt('FR', 14)}", f"gt {gt('FR', 38)}", f"gt {longer.digits}")]
    assert " ! 7 messages (FRAXX); first, frame 1: " in text
    assert lines(f"gt-set {name}-2;  range {gt('FR', 10)} {gt('FR', 13)};  gt {gt('FR', 17)};  gt {gt('FR', 27)}"
                 ) in text
    unseen = [ati(node("FR scf", n)) for n in (9, 18, 19, 28)] + [ati(longer.but(gt("FR", 12) + "0"))]
    trial = scan.file("trial.cfg", POLICY + lines(extra) + text)
    done = scan.run(of_messages(seen + refused + unseen), extra=extra, args=("--compare", trial, "-f", "json"))
    assert [(r["frame"], r["verdict"]) for r in done.records] == [(n + 1, "pass") for n in range(len(seen))]


def test_a_set_does_not_lose_to_a_configured_line(scan):
    extra = f"rule map-cat2b action reject for gt {gt('FR', 21)}"
    seen = [begin(node("FR hlr", n), GB_VLR, (28, 3), lab.psi(lab.sub("DE"))) for n in (20, 21, 22)]
    text, proposed, _ = propose(scan, seen, extra)
    assert proposed == [f"rule map-cat2b action pass for {who}" for who in (f"gt-set map-cat2b-{gt('FR', 20)}",
                                                                            f"gt {gt('FR', 21)}")]
    assert verdicts(scan, seen, text, extra) == ["pass"] * 3


def test_proposals_are_bounded_and_strangers_crowd_out_no_partner(scan):
    template = begin(node("nobody vlr").but("882990000000"), "GB hlr", (14, 3), lab.authentication(HOME))
    flood = [template.but(user_part=template.user_part.replace(ss7.bcd("882990000000"), ss7.bcd(f"8829900{i:05}")))
             for i in range(10010)]
    done = scan.run(of_messages(flood + [ati()]), extra="rule scan action pass", args=("--propose",))
    assert done.returncode == 2 and done.stdout.count("\n ! whitelist ") == 10000 and " ! 10 more" in done.stdout
    assert f"\n whitelist gt {gt('FR', 6)} " in done.stdout
