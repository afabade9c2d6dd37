# SPDX-License-Identifier: GPL-2.0-or-later
"""Messages whose verdicts nobody doubts, and which between them fill every field of an event."""
import json

from lib import diameter as d, isup, lab, ss7
from lib.live import wait_until

HOME, GUEST, MSISDN = lab.sub("GB"), lab.sub("FR"), lab.gt("GB", 101)
POLICY = "rule map-cat1 action reject; rule map-cat2b action monitor"
# Their wording may improve, and their clock is the machine's.
PROSE = ("reason", "returned")


def dialogue(n, opener, dialled, context):
    """With the same ids in every run."""
    return lab.Dialogue(opener, dialled, context, ids=(0x10000000 + n, 0x20000000 + n))


def ss7_messages():
    update, refused = dialogue(1, "DE vlr", "GB hlr", (1, 3)), dialogue(2, "GB vlr", "FR hlr", (14, 3))
    return [update.begin(lab.update_location(HOME, "DE")), update.back(lab.insert_data(None, ss7.number(MSISDN, 0x81))),
            update.forth(ss7.result()), update.end(ss7.result(2, ss7.seq(ss7.number(lab.gt("GB", 1))))),
            refused.begin(lab.authentication(GUEST)), refused.end(ss7.error(1)),
            dialogue(3, "FR scf", "GB hlr", (29, 3)).begin(lab.ati()),
            dialogue(4, "FR hlr", "GB vlr", (28, 3)).begin(lab.psi(HOME)),
            dialogue(5, "DE hlr", "GB vlr", (28, 3)).begin(lab.psi(GUEST)),
            dialogue(6, "DE ssf", "GB scp", lab.CAP2).begin(lab.initial_dp(HOME, "DE")),
            isup.theirs(isup.message("RSC", 7))]


def diameter_messages():
    return [*d.attach(lab.sub("GB", 2), "FR"), d.idr(HOME, "FR")]


def shape(record, loose=PROSE):
    """With only the type of the loose fields."""
    return {key: shape(value, loose) if isinstance(value, dict) else type(value).__name__ if key in loose else value
            for key, value in record.items()}


def exported(path, enough):
    """The events in a JSON export, once enough(events) is true."""
    def read():
        events = [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []
        return enough(events) and events

    return wait_until(read, f"the events in {path.name}")
