# SPDX-License-Identifier: GPL-2.0-or-later
"""The scan tool's --compare, --explain and --write-stopped."""
import csv
import io
import re

import pytest

from lib import diameter, lab, ss7
from lib.cases import FR_HLR, GB_VLR, GUEST, HOME, PSI
from lib.lab import begin, gt, node, send_segments
from lib.pcap import capture, chunk, ethernet, frame, ip, of_messages, sctp
from lib.tools import ACCEPTANCE, POLICY, expectations, lines, run, tshark

GOOD, BAD = begin(FR_HLR, GB_VLR, (28, 3), lab.psi(GUEST)), begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
BAD_DATA = lab.begin_data((28, 3), lab.psi(HOME))
ATI = begin("FR scf", "GB hlr", (29, 3), lab.ati())
STATELESS, STATEFUL = ACCEPTANCE / "stateless.pcap", ACCEPTANCE / "stateful.pcap"
ASP_UP = ethernet(ip(sctp(chunk(ss7.xua(3, 1)))))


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


def test_explain_says_what_enforce_would_do(scan):
    misdirected = of_messages([begin("FR vlr", "GB vlr", (14, 3), lab.authentication(GUEST))])
    text = explain(scan, misdirected, 1, "mode monitor; rule map-cat3a action reject")
    assert "Verdict: monitor, by ssn-mismatch" in text
    assert text.endswith("Enforce: would reject, by map-cat3a: sendAuthenticationInfo about a subscriber of FRAXX, "
                         "not of home\n")
    assert "Enforce:" not in explain(scan, misdirected, 1)
    text = explain(scan, of_messages(lab.registration(HOME, "FR")[2:]), 1, "mode monitor; tcap startup-grace 60")
    assert "softened by the start-up grace from drop" in text and "Enforce:" not in text


def test_events_say_what_enforce_would_do(scan):
    extra = "rule map-cat2a action reject"
    enforced, monitored = (scan.run(STATELESS, extra=extra + mode).records for mode in ("", "; mode monitor"))
    expected = [(r["verdict"], r["rule"]) if r["verdict"] in ("drop", "reject") else (None, None) for r in enforced]
    assert [(r.get("enforce_verdict"), r.get("enforce_rule")) for r in monitored] == expected
    assert {verdict for verdict, _ in expected} == {None, "drop", "reject"}
    assert any(r["rule"] != r["enforce_rule"] for r in monitored if "enforce_rule" in r)
    assert not any(key.startswith("enforce") for r in enforced for key in r)
    changed, = compare(scan, of_messages([ATI]), POLICY + lines("rule map-cat1 action pass"), "-f", "json",
                       extra="mode monitor").records
    assert "enforce_verdict" not in changed and changed["before"]["enforce_verdict"] == "drop"


def test_explain_shows_dated_entries_as_they_were_at_the_frame(scan):
    extra = (f"whitelist gt {gt('FR', 6)} operation anyTimeInterrogation expires 2026-01-01T01:00 remark für Mme X; "
             "blacklist operator FRAXX expires 2025-12-31; whitelist operator FRAXX operation sendIMSI remark expires")
    content = of_messages([ATI, ATI.but(wait=3600)])
    early, late = (explain(scan, content, n, extra) for n in (1, 2))
    entry = (f" gt {gt('FR', 6)}: whitelist operation anyTimeInterrogation; %s 2026-01-01T01:00:00.000Z; "
             "remark: für Mme X\n")
    assert entry % "expires" in early and "Verdict: pass" in early
    assert entry % "EXPIRED since" in late and "Verdict: drop, by map-cat1" in late
    assert " operator FRAXX: blacklist; EXPIRED since 2025-12-31T00:00:00.000Z\n" in early
    assert " operator FRAXX: whitelist operation sendIMSI; remark: expires\n" in early
    for privacy in ("omit identity", "omit origins", "omit volumes", f"pseudonyms key-file {scan.file('k', 'k' * 20)}"):
        text = explain(scan, content, 1, f"{extra}; privacy {privacy}")
        assert "remark: (left out)" in text and "Mme" not in text


def test_diameter_is_explained_and_written(scan):
    content = diameter.capture([diameter.ulr(HOME, "FR", "DE"), diameter.ulr(HOME, "GB").but(link="ipx")])
    text = explain(scan, content, 1)
    for expected in [f"Calling: {diameter.host('FR')}, realm {diameter.realm('FR')}, of FRAXX", "code 316",
                     "category 3", f"User-Name {HOME}, of GBRXX", "Visited-PLMN-Id 26299, of DEUXX",
                     "map-cat1 not applicable: it does not judge Diameter", "diameter-cat3 MATCHED: drop"]:
        assert expected in text
    assert tshark(write_stopped(scan, content), "diameter.cmd.code") == [[["316"]]] * 2


def test_rules_of_our_own_are_shown(scan):
    extra, content = "custom-rule mine;  action drop;  match calling ssn 6", of_messages([GOOD])
    assert "mine MATCHED: drop" in explain(scan, content, 1, extra)
    assert re.search(r"^mine +0 +0 +1  frame 1: ", scan.run(content, extra=extra, args=()).stdout, re.M)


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
