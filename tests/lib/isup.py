# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds ISUP. It shares nothing with the product's tables, and tshark checks it."""
import struct

from . import lab, ss7

CODES = dict(IAM=1, SAM=2, INR=3, INF=4, COT=5, ACM=6, CON=7, FOT=8, ANM=9, REL=12, SUS=13, RES=14, RLC=16, CCR=17,
             RSC=18, BLO=19, UBL=20, BLA=21, UBA=22, GRS=23, CGB=24, CGU=25, CGBA=26, CGUA=27, FAR=31, FAA=32, FRJ=33,
             LPA=36, PAM=40, GRA=41, CQM=42, CQR=43, CPG=44, USR=45, UCIC=46, CFN=47, OLM=48, NRM=50, FAC=51, UPT=52,
             UPA=53, IDR=54, IRS=55, SGM=56, LOP=64, APM=65, PRI=66, SDN=67, CRA=233, CRM=234, CVR=235, CVT=236,
             EXM=237)
WITHOUT_OPTIONS = "COT CCR RSC BLO UBL BLA UBA GRS CGB CGU CGBA CGUA LPA GRA CQM CQR UCIC OLM CRA CRM CVT".split()
CALLED = b"\x04\x10" + ss7.bcd(lab.gt("GB", 101))
CAUSE = b"\x80\x90"


def option(code, value):
    return bytes([code, len(value)]) + value


def body(code, fixed=b"", variable=(), options=b""):
    """From the type on. With options None there is no pointer to them."""
    parts = [bytes([len(v)]) + v for v in variable] + ([] if options is None else [options and options + b"\0"])
    pointers = [len(parts) - i + sum(map(len, parts[:i])) if part else 0 for i, part in enumerate(parts)]
    return bytes([code]) + fixed + bytes(pointers) + b"".join(parts)


def message(name, cic=1, options=b"", flag=False, continuity=False, test=False, count=8, status=None, ansi=False):
    """flag is COT's failure, SUS's and RES's network, or a group's hardware failure."""
    status = (0 if name == "GRA" else 2**count - 1) if status is None else status
    group = bytes([count - 1]) + status.to_bytes((count + 7) // 8, "little")
    setup = bytes([continuity << 2, 0x20, 0x01, 13 if test else 10])
    fixed, variable = {
        "IAM": (setup, [b"\x80\x90\xa2", CALLED]) if ansi else (setup + b"\0", [CALLED]),
        "SAM": (b"", [b"\x00\x21"]), "INR": (b"\1\0", []), "INF": (b"\0\0", []), "COT": (bytes([not flag]), []),
        "ACM": (b"\x16\x04", []), "CON": (b"\x16\x04", []), "REL": (b"", [CAUSE]), "CFN": (b"", [CAUSE]),
        "SUS": (bytes([flag]), []), "RES": (bytes([flag]), []), "GRS": (b"", [group[:1]]), "GRA": (b"", [group]),
        "CQM": (b"", [group[:1]]), "CQR": (b"", [group[:1], b"\x0c" * count]), "FAR": (b"\2", []), "FAA": (b"\2", []),
        "FRJ": (b"\2", [CAUSE]), "CPG": (b"\1", []), "USR": (b"", [b"\4text"]), "CRM": (setup[:1], []),
        "CVR": (b"\0\0", []), **{n: (bytes([flag]), [group]) for n in ("CGB", "CGU", "CGBA", "CGUA")},
    }.get(name, (b"", []))
    bare = name in WITHOUT_OPTIONS or (ansi and name == "RLC")
    return struct.pack("<H", cic) + body(CODES[name], fixed, variable, None if bare else options)


def pass_along(inner):
    return inner[:2] + bytes([CODES["PAM"]]) + inner[2:]


def theirs(data):
    return lab.Msg(data, si=5)


def ours(data):
    return lab.Msg(data, "core", "ipx", si=5)


def script(text, **common):
    """'<IAM:continuity >ACM@2 <ANM!' is from the partner, from us on circuit 2, and one that is out of place.

    Returns the messages, and the rules that each should match."""
    messages, rules = [], []
    for word in text.split():
        step, *flags = word[1:].rstrip("!").split(":")
        name, _, cic = step.partition("@")
        settings = {key: int(value or "1", 0) for key, _, value in (flag.partition("=") for flag in flags)}
        messages.append((theirs if word[0] == "<" else ours)(message(name, int(cic or 1), **settings, **common)))
        rules.append("isup-state" if word[-1] == "!" else "")
    return messages, rules
