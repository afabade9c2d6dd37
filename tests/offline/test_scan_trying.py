# SPDX-License-Identifier: GPL-2.0-or-later
"""The scan tool's --compare, --explain, --propose and --write-stopped."""
import csv
import io
import re

import pytest

from lib import diameter, lab, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.lab import Dialogue, begin, gt, node, send_segments
from lib.pcap import capture, chunk, ethernet, frame, ip, of_messages, sctp
from lib.tools import ACCEPTANCE, POLICY, expectations, lines, run, tshark

GOOD, BAD = begin(FR_HLR, GB_VLR, (28, 3), lab.psi(GUEST)), begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
BAD_DATA = lab.begin_data((28, 3), lab.psi(HOME))
ATI = begin("FR scf", "GB hlr", (29, 3), lab.ati())
STATELESS, STATEFUL = ACCEPTANCE / "stateless.pcap", ACCEPTANCE / "stateful.pcap"
ASP_UP = ethernet(ip(sctp(chunk(ss7.xua(3, 1)))))
NEVER = {"malformed", "mtp-opc", "gt-own", "gt-blacklist", "sccp-segment", "tcap-orphan", "location", "velocity"}


def m3ua(msg):
    return ss7.m3ua(msg.protocol_data)


def compare(scan, content, other, *args, **options):
    done = scan.run(content, args=("--compare", scan.file("other.cfg", other), *args), **options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("content", [STATELESS, STATEFUL], ids=["stateless", "stateful"])
def test_compare_lists_what_two_runs_differ_in(scan, content):
    other = "rule map-cat1 action monitor; rule velocity action pass; rule map-cat2a action reject; " \
            "blacklist operator DEUXX"
    before, after = ({r["frame"]: r for r in scan.run(content, extra=extra).records} for extra in ("", other))
    members = ("verdict", "rule", "rules", "reason", "returned")
    expected = [{**after[n], "before": {k: v for k, v in before[n].items() if k in members}}
                for n in sorted(before) if before[n]["verdict"] != after[n]["verdict"]]
    changes = [(r["before"]["verdict"], r["verdict"]) for r in expected]
    assert len(set(changes)) > 1
    assert compare(scan, content, POLICY + lines(other), "-f", "json").records == expected
    rows = csv.DictReader(io.StringIO(compare(scan, content, POLICY + lines(other), "-f", "csv").stdout))
    assert [(row["before_verdict"], row["verdict"]) for row in rows] == changes
    text = compare(scan, content, POLICY + lines(other)).stdout
    assert re.findall(r"^frame \d+: (\w+) -> (\w+)", text, re.M) == changes
    assert f"Messages: {len(before)}\nChanged:  {len(changes)}\n" in text
    assert all(f"  {a} -> {b}: {changes.count((a, b))}\n" in text for a, b in changes)
    assert compare(scan, content, POLICY).stdout == f"Messages: {len(before)}\nChanged:  0\n"


def test_compare_pairs_segments_that_are_released_at_different_times(scan):
    good, bad = send_segments(FR_HLR, GB_VLR, PSI, 2, 1), send_segments(FR_HLR, GB_VLR, BAD_DATA, 2, 2)
    content = of_messages([good[0], bad[0], ATI, bad[1], GOOD.but(wait=15), good[1], good[0]])
    patient = POLICY + lines("sccp reassembly-timeout 20")

    def changes(before, after):
        return sorted((r["frame"], r["before"]["verdict"], r["verdict"])
                      for r in compare(scan, content, after, "-f", "json", config=before).records)
    assert changes(POLICY, patient) == [(1, "drop", "pass"), (6, "drop", "pass")]
    assert changes(patient, POLICY) == [(1, "pass", "drop"), (6, "pass", "drop")]
    assert changes("line vty\n", POLICY) == [(n, "pass", "drop") for n in (1, 2, 3, 4, 6, 7)]


def test_compare_sees_link_management_that_only_one_engine_reports(scan):
    content = capture([ASP_UP, ethernet(ip(sctp(chunk(b"\1\0\3\1\0\0\0\x0c\0\4\0\2"))))])
    for before, after, change in [(POLICY, POLICY + lines("rule malformed action pass"), "drop -> pass"),
                                  (POLICY + lines("rule malformed action pass"), POLICY, "pass -> drop")]:
        text = compare(scan, content, after, config=before).stdout
        assert text.startswith(f"frame 2: {change}") and "Messages: 1\nChanged:  1\n" in text


def test_compare_says_when_too_many_segments_wait(scan):
    first = send_segments(FR_HLR, GB_VLR, PSI, 2, 0xABCDEF)[0]
    marker = ss7.segmentation(True, 1, 0xABCDEF)
    flood = [first.but(user_part=first.user_part.replace(marker, ss7.segmentation(True, 1, i)), wait=1e-5)
             for i in range(17000)]
    done = scan.run(of_messages(flood), extra="state limit reassemblies 200000; rule sccp-segment action pass",
                    args=("--compare", scan.file("other.cfg", "line vty\n")))
    assert done.returncode == 2 and "segments were not compared" in done.stderr


def explain(scan, content, n, extra=""):
    done = scan.run(content, extra=extra, args=("--explain", n))
    assert done.returncode == 0, done.stderr
    return re.sub(" +", " ", done.stdout)


def test_explain_shows_every_layer_and_every_rule(scan):
    message = begin("FR vlr", "GB hlr", (1, 3), lab.update_location(HOME, "FR", msc=gt("DE", 3)))
    text = explain(scan, of_messages([GOOD, message]), 2, "rule map-cat3b action reject for operator FRAXX")
    for expected in ["frame 2: updateLocation at 2026-01-01T00:00:00.020Z", "interconnect ipx, from 198.51.100.1",
                     "Direction: inbound", "OPC 2.2.2, DPC 1.1.2", f"Calling: {gt('FR', 2)}, of FRAXX, SSN 7",
                     "context 0.4.0.0.1.0.1.3 (MAP version 3)", "invoke updateLocation, code 2", "category 3",
                     f"IMSI {HOME}, of GBRXX (home)", f"MSC {gt('DE', 3)}, of DEUXX", f"VLR {gt('FR', 2)}, of FRAXX",
                     "map-cat3a no match", "map-outbound not applicable: it does not judge inbound messages",
                     "map-cat3b MATCHED: reject, as set for operator FRAXX\n updateLocation names MSC",
                     "Verdict: reject, by map-cat3b"]:
        assert expected in text
    assert "provideSubscriberInfo" not in text


def test_explain_shows_lists_softening_dialogues_and_segments(scan):
    text = explain(scan, of_messages([begin(node("FR scf", 50), "GB hlr", (29, 3), lab.ati())]), 1)
    assert "gt-set lbs-platform: whitelist operation anyTimeInterrogation" in text
    assert "map-cat1 spared by the whitelist\n anyTimeInterrogation is internal" in text and "Verdict: pass\n" in text
    assert "MATCHED: monitor, softened by mode monitor from drop, the default" in explain(
        scan, of_messages([ATI]), 1, "mode monitor")
    registration = lab.registration(HOME, "FR")
    assert "softened by the start-up grace from drop" in explain(scan, of_messages(registration[2:]), 1,
                                                                 "tcap startup-grace 60")
    assert f"opened from outside at 2026-01-01T00:00:00.010Z, by updateLocation\n IMSI {HOME}" in explain(
        scan, of_messages(registration), 3)
    text = explain(scan, of_messages(send_segments(FR_HLR, GB_VLR, BAD_DATA, 3)), 1)
    assert "all segments are judged as one" in text and text.count("Verdict: drop, by map-cat2a") == 1


def test_explain_agrees_with_the_verdicts(scan):
    for record in scan.run(STATEFUL).records[::9] + scan.run(STATEFUL, args=("-f", "json")).records:
        text = explain(scan, STATEFUL, record["frame"])
        assert re.findall(r"(\S+) MATCHED: (?!pass)", text) == record["rules"]
        assert f"Verdict: {record['verdict']}" in text


def test_explain_a_frame_without_a_verdict(scan):
    first = frame(GOOD)
    content = capture([first, first, ethernet(ip(sctp(chunk(m3ua(GOOD))), "192.0.2.1", "192.0.2.2")), ASP_UP,
                       ethernet(ip(bytes(20), protocol=17)), frame(BAD)[:80]])
    for n, expected in enumerate(["a retransmission", "a second leg", "link management", "no message ends in this",
                                  "no message could be read: the frame was not captured whole"], 2):
        done = scan.run(content, args=("--explain", n))
        assert done.stdout.startswith(f"frame {n}: {expected}") and done.stdout.count("\n") == 1
    done = scan.run(content, args=("--explain", 7))
    assert done.returncode == 2 and "there is no frame 7: 6 frames were read" in done.stderr


def propose(scan, content, extra=""):
    """The output, the lines proposed, and those only shown."""
    done = scan.run(content, extra=extra, args=("--propose",))
    assert done.returncode == 0, done.stderr
    return (done.stdout, re.findall(r"^ (\w.*)", done.stdout, re.M),
            re.findall(r"^ ! ((?:rule|whitelist) .*)", done.stdout, re.M))


def verdicts(scan, messages, proposals):
    return [r["verdict"] for r in scan.records(messages, config=POLICY + proposals)]


def test_proposals_let_that_traffic_pass_and_no_other(scan):
    d = Dialogue("FR scf", "GB hlr", (29, 3))
    handshake = Dialogue("nobody smsc", "GB msc", (25, 3))
    seen = [d.begin(lab.ati()), d.back(), d.end_forth(), ATI, BAD,
            handshake.begin(), handshake.back(), handshake.forth(lab.mt_sms(HOME, gt("nobody", 5))),
            begin("GB ssf", "DE scp", lab.CAP2, lab.initial_dp(GUEST, "GB")), GOOD]
    text, proposed, shown = propose(scan, of_messages(seen))
    assert not shown and sorted(proposed) == sorted([
        f"whitelist gt {gt('FR', 6)} operation anyTimeInterrogation",
        f"rule map-cat2a action pass for gt {gt('FR', 1)}", f"rule map-cat2b action pass for gt {gt('FR', 1)}",
        f"whitelist gt {gt('nobody', 5)} operation mt-ForwardSM",
        f"rule sms-centre action pass for gt {gt('nobody', 5)}",
        f"rule cap-outbound action pass for gt {gt('DE', 6)}"])
    assert " ! 2 messages (FRAXX); first, frame 1: map-cat1: anyTimeInterrogation is internal" in text
    assert verdicts(scan, seen, text) == ["pass"] * len(seen)
    others = [begin(node("FR scf", 8), "GB hlr", (29, 3), lab.ati()),
              begin("FR scf", "GB hlr", (26, 2), ss7.invoke(58, ss7.number(gt("GB", 101)))),
              begin(node("FR hlr", 9), GB_VLR, (28, 3), lab.psi(HOME)),
              begin("nobody smsc", "GB hlr", (20, 3), lab.routing_for_sm(gt("GB", 101), gt("nobody", 5))),
              begin("GB ssf", "PL scp", lab.CAP2, lab.initial_dp(GUEST, "GB"))]
    assert verdicts(scan, others, text) == ["drop"] * len(others)
    assert propose(scan, of_messages([GOOD]))[1:] == ([], [])


def test_proposals_for_each_invoke_and_without_a_gt(scan):
    both = begin("nobody vlr", "GB hlr", (14, 3), lab.authentication(HOME), ss7.invoke(56, b"", 2), lab.ati())
    assert {f"whitelist gt {gt('nobody', 2)} operation {name}" for name in (
        "sendAuthenticationInfo", "anyTimeInterrogation")} <= set(sum(propose(scan, of_messages([both]))[1:], []))
    no_gt = lab.Msg(ss7.unitdata(GB_VLR.address, ss7.point_address(ss7.pc("2.2.2"), 6), PSI))
    text, proposed, _ = propose(scan, of_messages([no_gt]))
    assert "rule sccp-address action pass for interconnect ipx" in proposed
    assert verdicts(scan, [no_gt, no_gt.but(link="direct")], text) == ["pass", "drop"]


def test_what_is_never_proposed(scan):
    forged = begin(node("GB scf").but(link="ipx"), "GB hlr", (29, 3), lab.ati())
    listed = begin(node("DE scf", 60), "GB hlr", (29, 3), lab.ati())
    stopped = [forged, listed, ATI.but(opc=ss7.pc("1.1.2")), lab.registration(HOME, "FR")[2]]
    text, proposed, shown = propose(scan, of_messages(stopped))
    assert not proposed and f"whitelist gt {gt('DE', 60)} operation anyTimeInterrogation" in shown
    assert text.count("Not proposed: ") == len(shown) >= 6
    assert "would override the blacklist" in text and "mtp-opc would still stop" in text
    assert verdicts(scan, stopped, text) == ["drop"] * 4


@pytest.mark.parametrize("content", [STATELESS, STATEFUL, of_messages([c.msg for c in CASES if not c.config])],
                         ids=["stateless", "stateful", "cases"])
def test_proposals_leave_only_what_is_never_proposed(scan, content):
    before = scan.run(content, extra="mode monitor").records
    after = scan.run(content, config=POLICY + propose(scan, content)[0], extra="mode monitor").records
    assert any(r["rules"] for r in before)
    for old, new in zip(before, after):
        assert NEVER & set(new["rules"]) == NEVER & set(old["rules"])
        assert NEVER & set(old["rules"]) or set(new["rules"]) <= {"scan"}, (old, new)


def test_diameter_is_explained_proposed_and_written(scan):
    wrong, forged = diameter.ulr(HOME, "FR", "DE"), diameter.ulr(HOME, "GB").but(link="ipx")
    content = diameter.capture([wrong, forged])
    text = explain(scan, content, 1)
    for expected in [f"Calling: {diameter.host('FR')}, realm {diameter.realm('FR')}, of FRAXX", "code 316",
                     "category 3", f"User-Name {HOME}, of GBRXX", "Visited-PLMN-Id 26299, of DEUXX",
                     "map-cat1 not applicable: it does not judge Diameter", "diameter-cat3 MATCHED: drop"]:
        assert expected in text
    text, proposed, shown = propose(scan, content)
    assert proposed == ["rule diameter-cat3 action pass for operator FRAXX"]
    assert "rule diameter-realm action pass for operator GBRXX" in shown
    assert [r["verdict"] for r in scan.run(content, config=POLICY + text).records] == ["pass", "drop"]
    assert tshark(write_stopped(scan, content), "diameter.cmd.code") == [[["316"]]] * 2


def test_rules_of_our_own_are_shown_but_not_lifted(scan):
    extra, content = "custom-rule mine;  action drop;  match calling ssn 6", of_messages([GOOD])
    assert "mine MATCHED: drop" in explain(scan, content, 1, extra)
    text, proposed, shown = propose(scan, content, extra)
    assert (proposed, shown) == ([], [f"rule mine action pass for gt {gt('FR', 1)}"]) and "is your own" in text
    assert re.search(r"^mine +0 +0 +1  frame 1: ", scan.run(content, extra=extra, args=()).stdout, re.M)


def test_proposals_are_bounded(scan):
    template = begin(node("nobody vlr").but("882990000000"), "GB hlr", (14, 3), lab.authentication(HOME))
    flood = [template.but(user_part=template.user_part.replace(ss7.bcd("882990000000"), ss7.bcd(f"8829900{i:05}")))
             for i in range(10010)]
    done = scan.run(of_messages(flood), extra="rule scan action pass", args=("--propose",))
    assert done.returncode == 2 and done.stdout.count("\n whitelist ") == 10000 and " ! 10 more" in done.stdout


def write_stopped(scan, content):
    path = scan.file("stopped.pcap", bytes(100000))
    path.chmod(0o644)
    assert scan.run(content, args=("--write-stopped", path)).returncode == 0
    assert path.stat().st_mode & 0o777 == 0o600
    return path.read_bytes()


def test_stopped_frames_are_the_originals(scan):
    fields = ("frame.time_epoch", "frame.md5_hash")
    options = ("-o", "frame.generate_md5_hash:TRUE")
    frames = tshark(STATELESS.read_bytes(), *fields, options=options)
    expected = [frames[int(row["frame"]) - 1] for row in expectations("stateless")
                if row["verdict"] in ("drop", "reject")]
    written = tshark(write_stopped(scan, STATELESS), *fields, options=options)
    assert [time for time, _ in written] == [time for time, _ in expected]
    # Its segments were held, and so get frames of their own.
    assert sum(a != b for a, b in zip(written, expected)) <= 4 < len(expected)


def test_stopped_bundles_segments_and_other_links(scan):
    bundle = ethernet(ip(sctp(chunk(m3ua(BAD)), chunk(m3ua(ATI)))))
    halves = [ethernet(ip(sctp(part))) for part in (chunk(m3ua(BAD)[:40], flags=2), chunk(m3ua(BAD)[40:], flags=1))]
    segments = [frame(m) for m in send_segments(FR_HLR, GB_VLR, BAD_DATA, 2)]
    written = write_stopped(scan, capture([frame(GOOD), bundle, *halves, *segments]))
    assert written.count(bundle) == 1
    assert tshark(written, "gsm_old.localValue") == [[["70", "71"]], [["70"]], [[]], [["70"]]]
    written = write_stopped(scan, capture([ss7.mtp3(m.user_part, *m.point_codes) for m in (GOOD, BAD)], 141))
    assert tshark(written, "e212.imsi") == [[[HOME]]]


def test_stopped_file_is_never_an_input(scan):
    content = of_messages([BAD])
    path, link, config = scan.file("in.pcap", content), scan.directory / "link", scan.file("a.cfg", POLICY)
    link.symlink_to(path)
    with open(path, "rb") as stdin:
        for target, source in [(path, path), (link, path), (config, path), (path, "-")]:
            done = run("osmo-sigscreen-scan", "-c", config, "--write-stopped", target, source, stdin=stdin)
            assert done.returncode == 2 and "which is an input" in done.stderr
    assert path.read_bytes() == content and config.read_text() == POLICY
    done = scan.run(path, args=("--write-stopped", scan.directory / "absent/out.pcap"))
    assert done.returncode == 2 and "cannot write" in done.stderr


@pytest.mark.parametrize("args, cause", [
    ("--explain 0", "from 1"), ("--explain 1x", "from 1"), ("--explain 1 --propose", "only one of"),
    ("--propose -f csv", "text only"), ("--compare x -f html", "text, json or csv"), ("--propose -a", "--all does not"),
    ("--compare absent.cfg", "absent.cfg: No such file"), ("-f xml", "not xml"), ("--omit names", "not 'names'")])
def test_options_that_make_no_sense(scan, args, cause):
    done = scan.run(STATELESS, args=args.split())
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr
