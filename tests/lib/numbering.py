# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's networks under their own numbers, and under other countries' with other lengths."""
import re

from . import diameter, lab
from .tools import POLICY

# Country, GT prefix and PLMN. Home has a country code of one digit.
ELSEWHERE = {"GB": ("RU", "79990000", "25098"), "FR": ("IN", "919000000", "405999"), "DE": ("KE", "254700000", "63998")}


class Judge:
    """Gives the rules that the last message matches, when those before it match none."""

    def __init__(self, scan, monkeypatch, numbering):
        self.scan, self.policy = scan, POLICY
        for name, (country, prefix, plmn) in ELSEWHERE.items() if numbering == "elsewhere" else ():
            old = lab.PREFIXES[name]
            self.policy = re.sub(rf"country {name}\n.*\n  prefix {old}\n.*\n",
                                 f"country {country}\n  imsi-prefix {plmn}\n  prefix {prefix}\n"
                                 f"  mgt-prefix {prefix[:6]}\n", self.policy)
            monkeypatch.setitem(lab.PREFIXES, name, prefix)
            monkeypatch.setitem(lab.PLMNS, name, plmn)

    def records(self, messages, extra=""):
        done = self.scan.run(diameter.capture(messages), extra=extra, config=self.policy)
        assert (done.returncode, done.stderr) == (0, "")
        records = sorted(done.records, key=lambda r: r["frame"])
        assert len(records) == len(messages)
        return records

    def each(self, messages, extra=""):
        return [" ".join(r["rules"]) for r in self.records(messages, extra)]

    def __call__(self, messages, extra=""):
        *others, last = self.each(messages if isinstance(messages, list) else [messages], extra)
        assert not any(others), others
        return last


def opened(d, handshake, *components, user=b""):
    """A dialogue up to its first invoke. Version 1 has no handshake."""
    if handshake and d.context:
        return [d.begin(user=user), d.back(), d.forth(*components)]
    return [d.begin(*components, user=user)]


def context(family, version):
    return (family, version) if version > 1 else None


# MAP version, and whether there is a handshake
FORMS = [(1, False), (2, False), (2, True), (3, False), (3, True)]
