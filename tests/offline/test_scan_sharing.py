# SPDX-License-Identifier: GPL-2.0-or-later
"""Pseudonyms and omissions hold in every output of the scan tool."""
import hmac
import re

import pytest

from lib import diameter, lab, ss7
from lib.cases import CASES, GUEST, HOME
from lib.lab import PLMNS, PREFIXES, Dialogue, begin, gt, node
from lib.pcap import of_messages
from lib.ss7 import seq, tlv
from lib.tools import ACCEPTANCE, POLICY, lines, tshark

KEY = b"a key that is for the tests only"
SECRET, TEXT = b"Kc-and-RAND-1234", b"meet me at noon"
MSISDN, MGT = gt("GB", 177), "447700900000177"
HLR = node("GB hlr")


def awkward():
    """Subscribers' numbers where a node's is usual, and what must never be shown."""
    def query(number):
        return lab.routing_for_sm(number, gt("DE", 5))
    answered = Dialogue("FR smsc", HLR.but(MSISDN), (20, 3))
    keys = Dialogue("FR vlr", HLR.but(MGT, plan=7), (14, 3), HLR)
    sms = lab.mt_sms(HOME, gt("DE", 5), gt("GB", 178), size=len(TEXT)).replace(bytes(len(TEXT)), TEXT)
    assert TEXT in sms
    return [answered.begin(query(MSISDN)), answered.end(ss7.result(45, seq(ss7.imsi(HOME)))),
            keys.begin(lab.authentication(HOME)),
            keys.end(ss7.result(56, tlv(0xA3, tlv(0xA0, seq(tlv(4, SECRET), tlv(4, SECRET[:4]), tlv(4, SECRET[:8])))))),
            begin("FR smsc", "GB msc", (25, 3), sms),
            begin("FR smsc", HLR.but(gt("GB", 179)), (20, 3), query(MSISDN)),
            begin("FR smsc", HLR.but(gt("DE", 180)), (20, 3), query(gt("DE", 180))),
            begin("FR vlr", HLR.but(lab.sub("GB", 181), plan=6), (14, 3), lab.authentication(HOME)),
            begin("FR vlr", HLR.but("447700900000182", form=1), (14, 3), lab.authentication(lab.sub("GB", 182))),
            begin(node("FR smsc"), HLR.but(MSISDN[2:], nature=3), (20, 3), query(MSISDN)),
            begin(node("GB vlr").but(link="ipx", nature=0), HLR, (14, 3), lab.authentication(HOME)),
            begin(node("GB vlr").but(gt("GB", 2)[2:], link="ipx", nature=3), HLR, (14, 3), lab.authentication(HOME)),
            begin(node("FR hlr").but(link="core"), "GB vlr", (28, 3), lab.psi(GUEST)),
            begin("FR vlr", HLR, (19, 2), lab.ussd(), user=ss7.map_open(HOME, gt("GB", 183))),
            begin("FR ssf", "GB scp", lab.CAP2, lab.initial_dp(GUEST, "FR", ss7.isup_number(gt("FR", 184), 0x83)))]


AWKWARD = awkward()
ULR = diameter.ulr(HOME, "FR")
DIAMETER = [*diameter.attach(HOME, "FR", msisdn=MSISDN), *diameter.attach(GUEST, "GB", "FR"), diameter.idr(HOME, "FR"),
            diameter.ulr(HOME, "FR", "DE"), diameter.ulr(HOME, "FR", "GB"), diameter.ulr(HOME, "GB").but(link="ipx"),
            ULR.having(diameter.avp(diameter.ORIGIN_HOST, diameter.host("GB"))),
            ULR.having(diameter.avp(diameter.DESTINATION_HOST, diameter.host("DE"))),
            ULR.having(diameter.avp(diameter.SESSION_ID, f"{diameter.host('FR')};1;{HOME}"))]
CONTENTS = {"stateless": (ACCEPTANCE / "stateless.pcap").read_bytes(),
            "stateful": (ACCEPTANCE / "stateful.pcap").read_bytes(),
            "cases": of_messages([case.msg for case in CASES]), "awkward": of_messages(AWKWARD),
            "diameter": diameter.capture(DIAMETER)}
# In the lab, a subscriber's number ends in 100 or more, with or without its country code; and a node's does not.
# One case pads FR's HLR to the length of an E.214 number.
SUBSCRIBERS = "|".join([*(rf"{plmn}\d{{8,}}" for plmn in PLMNS.values()), rf"(?<!\d)(?!{gt('FR', 1)})\d{{15}}",
                        *(rf"{prefix[2:]}[1-9]\d\d(?!\d)" for prefix in PREFIXES.values() if prefix[:2] != "88")])
IDENTITY = r"GBRXX|7700900|4477009|23498|mcc234|(?<![\d.])1\.1\.\d|192\.0\.2\.|scan\.cfg|\.pcap"
ORIGINS = "|".join([r"\b(?!GBRXX)[A-Z]{3}(?:XX|YY)\b", r"(?<![\d.])(?:2\.2|3\.3)\.\d", r"198\.51\.100|203\.0\.113",
                    r"\bipx\b|lbs-platform|known-bad|mcc(?!234)|20899|26299",
                    *(p for name, p in PREFIXES.items() if name != "GB")])


def pseudonym(digits):
    return "anon-" + hmac.new(KEY, digits.encode(), "sha256").hexdigest()[:16]


@pytest.fixture
def keyed(scan):
    return "--pseudonyms", scan.file("key", KEY + b"\n")


def outputs(scan, *options):
    """Of every kind, over all the captures at once; --explain takes that frame of each."""
    other = scan.file("other.cfg", POLICY + lines("mode monitor; blacklist operator FRAXX"))
    kinds = [("-a",), ("-a", "-f", "json"), ("-a", "-f", "csv"), ("-f", "html"),
             *(("--compare", other, "-f", name) for name in ("text", "json", "csv"))]
    for kind in kinds:
        done = scan.run(*CONTENTS.values(), args=(*kind, *options))
        assert done.returncode == 0 and len(done.stdout) > 2000, done.stderr
        yield done.stdout + done.stderr
    # A capture for each message, so that one run explains them all.
    done = scan.run(*(one for content in CONTENTS.values() for one in split(content)), args=("--explain", 1, *options))
    assert done.stdout.count("Verdict:") > 300
    yield done.stdout


def split(content):
    at = 24
    while at < len(content):
        size = 16 + int.from_bytes(content[at + 8:at + 12], "little")
        yield content[:24] + content[at:at + size]
        at += size


def found(pattern, text):
    return "\n".join([line for line in text.splitlines() if re.search(pattern, line)][:10])


def test_without_the_options_all_is_shown_but_keys_and_text(scan):
    assert tshark(of_messages(AWKWARD[3:4]), "gsm_map.ms.rand") == [[[SECRET.hex()]]]
    for text in outputs(scan):
        assert all(re.search(pattern, text) for pattern in (SUBSCRIBERS, IDENTITY, ORIGINS))
        for secret in (SECRET[:4], TEXT[:7]):
            assert secret.decode() not in text and secret.hex() not in re.sub("[ :]", "", text.lower())


def test_no_subscriber_survives_pseudonyms(scan, keyed):
    for text in [*outputs(scan, *keyed), scan.run(*CONTENTS.values(), args=("--propose", *keyed)).stdout]:
        assert "anon-" in text and "FRAXX" in text and gt("FR", 2) in text
        assert found(SUBSCRIBERS, re.sub("anon-[0-9a-f]{16}", "", text)) == ""


@pytest.mark.parametrize("omit, gone, kept", [("identity", IDENTITY, "FRAXX"), ("origins", ORIGINS, "map-cat1")],
                         ids=["identity", "origins"])
def test_networks_are_left_out(scan, omit, gone, kept):
    for text in outputs(scan, "--omit", omit):
        assert found(gone, text) == ""
        assert kept in text


def test_everything_at_once(scan, keyed):
    for text in outputs(scan, *keyed, "--omit", "identity,volumes", "--omit", "origins"):
        assert "anon-" in text
        assert found("|".join([SUBSCRIBERS, IDENTITY, ORIGINS, r'frame"?:? \d', r'^"[^"]*","",\d']),
                     re.sub("anon-[0-9a-f]{16}", "", text)) == ""


def test_pseudonyms_are_the_hmac(scan, keyed):
    content = CONTENTS["stateless"]
    plain, hidden = scan.run(content).records, scan.run(content, args=("-a", "-f", "json", *keyed)).records
    for field in ("imsi", "msisdn"):
        pairs = [(a[field], b[field]) for a, b in zip(plain, hidden, strict=True) if field in a]
        assert pairs and all(b == pseudonym(a) for a, b in pairs)
    records = scan.records(AWKWARD, extra=f"privacy pseudonyms key-file {keyed[1]}")
    assert [records[0]["called"]["gt"], records[1]["calling"]["gt"], records[2]["called"]["gt"]] == [
        pseudonym(MSISDN), pseudonym(MSISDN), pseudonym(MGT)]
    accepted = scan.records(lab.registration(HOME, "FR"), extra=f"privacy pseudonyms key-file {keyed[1]}")
    assert accepted[0]["called"]["gt"] == accepted[3]["calling"]["gt"] == HLR.digits
    text = scan.run(CONTENTS["awkward"], args=("--explain", 5, *keyed)).stdout
    assert pseudonym(HOME) in text and f"in the name of home number {pseudonym(gt('GB', 178))}" in text


def test_volumes_are_orders_of_magnitude(scan):
    content = of_messages([AWKWARD[0]] * 137 + [begin("FR hlr", "GB vlr", (28, 3), lab.psi(GUEST))] * 321)
    other = scan.file("other.cfg", POLICY + lines("mode monitor"))
    for args in [(), ("-f", "html"), ("--propose",), ("--compare", other)]:
        exact = r"(?<![\w.\"])(137|321|458)\b"
        assert found(exact, scan.run(content, args=args).stdout)
        text = scan.run(content, args=(*args, "--omit", "volumes")).stdout
        assert "100 to 999" in text and not found(exact + r'|frame \d|class="count"', text)


def test_the_options_add_to_the_configuration(scan, keyed):
    content = CONTENTS["stateless"]
    text = scan.run(content, extra="privacy omit identity", args=("-a", "--omit", "origins")).stdout
    assert "map-cat1" in text and not found(f"{IDENTITY}|{ORIGINS}", text)
    other = scan.file("other.cfg", POLICY + lines(f"mode monitor; privacy pseudonyms key-file {keyed[1]}"))
    text = scan.run(content, extra="privacy omit origins", args=("--compare", other)).stdout
    assert "anon-" in text and not found(f"{SUBSCRIBERS}|{ORIGINS}", re.sub("anon-[0-9a-f]{16}", "", text))


def test_what_cannot_be_shared_is_refused(scan, keyed):
    out = scan.directory / "out.pcap"
    for args, extra, cause in [(("--write-stopped", out, *keyed), "", "does not go with pseudonyms"),
                               (("--write-stopped", out), "privacy omit volumes", "does not go with pseudonyms"),
                               (("--propose", "--omit", "origins"), "", "cannot omit"),
                               (("--propose",), "privacy omit identity", "cannot omit"),
                               (("--pseudonyms", scan.file("short", "abc")), "", "at least 16 octets"),
                               (("--pseudonyms", out), "", "out.pcap: No such file")]:
        done = scan.run(CONTENTS["awkward"], extra=extra, args=args)
        assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr and not out.exists()
