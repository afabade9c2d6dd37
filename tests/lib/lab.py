# SPDX-License-Identifier: GPL-2.0-or-later
"""The networks of acceptance/lab.cfg, and the messages that they exchange."""
import itertools
from dataclasses import dataclass, replace

from . import ss7
from .ss7 import imsi, integer, invoke, number, seq, tlv

PREFIXES = {"GB": "447700900", "FR": "33639980", "DE": "4917139200", "PL": "48799000", "AU": "61491570",
            "US": "12025550", "US2": "12125550", "JP": "81900000", "NL": "31970000", "BE": "32460000",
            "EE": "37281000", "BR": "5511900000", "nobody": "88299000"}
PLMNS = {"GB": "23498", "FR": "20899", "DE": "26299", "PL": "26099", "AU": "50598", "US": "310998", "US2": "310999",
         "JP": "44099", "NL": "20499", "BE": "20699", "EE": "24899", "BR": "72498", "nobody": "00101"}
NODES = {"hlr": (1, 6), "vlr": (2, 7), "msc": (3, 8), "sgsn": (4, 149), "smsc": (5, 8), "scf": (6, 147),
         "gmlc": (7, 145), "ssf": (3, 146), "scp": (6, 146)}
LINKS = {"ipx": ("198.51.100.1", "2.2.2"), "core": ("192.0.2.2", "1.1.2"), "direct": ("203.0.113.1", "3.3.3")}
_ids = itertools.count(0x1000)


def new_id():
    return next(_ids)


def gt(network, n):
    return f"{PREFIXES[network]}{n:03}"


def sub(network, n=1):
    return PLMNS[network] + str(n).zfill(15 - len(PLMNS[network]))


@dataclass(frozen=True)
class Node:
    digits: str
    ssn: int
    link: str = "ipx"
    form: tuple = ()

    @property
    def address(self):
        return ss7.address(self.digits, self.ssn, **dict(self.form))

    def but(self, digits=None, ssn=None, link=None, **form):
        return Node(digits or self.digits, self.ssn if ssn is None else ssn, link or self.link,
                    self.form + tuple(form.items()))


def node(name, n=None):
    """'FR hlr'"""
    network, kind = name.split()
    link = {"GB": "core", "JP": "direct"}.get(network, "ipx")
    return Node(gt(network, n or NODES[kind][0]), NODES[kind][1], link)


def _node(value):
    return node(value) if isinstance(value, str) else value


@dataclass(frozen=True)
class Msg:
    user_part: bytes
    link: str = "ipx"
    to_link: str = "core"
    wait: float = 0.01  # seconds since the message before
    opc: int = None
    si: int = 3
    m3ua: bytes = None  # in place of the usual

    @property
    def point_codes(self):
        return ss7.pc(LINKS[self.link][1]) if self.opc is None else self.opc, ss7.pc(LINKS[self.to_link][1])

    @property
    def protocol_data(self):
        return ss7.protocol_data(self.user_part, *self.point_codes, self.si)

    def but(self, **changes):
        return replace(self, **changes)


def send(source, target, data, **options):
    source, target = _node(source), _node(target)
    return Msg(ss7.unitdata(target.address, source.address, data, **options), source.link, target.link)


def send_segments(source, target, data, count, reference=1, kind="xudt"):
    source, target = _node(source), _node(target)
    return [Msg(part, source.link, target.link)
            for part in ss7.segments(target.address, source.address, data, count, reference, kind)]


def context_of(context):
    return ss7.map_context(*context) if isinstance(context, tuple) else context


def begin_data(context, *components, user=b""):
    return ss7.begin(new_id(), ss7.request(context_of(context), user), *components)


def begin(source, target, context, *components, user=b"", **options):
    return send(source, target, begin_data(context, *components, user=user), **options)


class Dialogue:
    """Its messages, in whatever order a test wants them. The answerer may differ from the node dialled."""

    def __init__(self, opener, dialled, context, answerer=None, ids=None):
        self.opener, self.dialled = _node(opener), _node(dialled)
        self.answerer = _node(answerer) if answerer else self.dialled
        self.context = context_of(context)
        self.opener_id, self.answerer_id = ids or (new_id(), new_id())
        self.answered = False

    def _portion(self):
        first, self.answered = not self.answered, True
        return ss7.response(self.context) if first else b""

    def send(self, source, target, data):
        return send(source, target, data)

    def begin(self, *components, user=b""):
        return self.send(self.opener, self.dialled,
                         ss7.begin(self.opener_id, ss7.request(self.context, user), *components))

    def back(self, *components, source=None):
        return self.send(source or self.answerer, self.opener,
                         ss7.continue_(self.answerer_id, self.opener_id, self._portion(), *components))

    def forth(self, *components, source=None, target=None):
        return self.send(source or self.opener, target or self.answerer,
                         ss7.continue_(self.opener_id, self.answerer_id, b"", *components))

    def end(self, *components, source=None):
        return self.send(source or self.answerer, self.opener, ss7.end(self.opener_id, self._portion(), *components))

    def end_forth(self, *components, target=None):
        return self.send(self.opener, target or self.answerer, ss7.end(self.answerer_id, b"", *components))

    def abort(self):
        return self.send(self.answerer, self.opener, ss7.abort(self.opener_id))


CAP2, CAP4 = ss7.cap_context(0, 50, 1), ss7.cap_context(23, 3, 4)
CAP_SMS, CAP_GPRS = ss7.cap_context(21, 3, 61), ss7.cap_context(21, 3, 50)


# Arguments

def psi(subject):
    return invoke(70, seq(imsi(subject, 0x80), tlv(0xA2, b"\x80\x00")))


def ati(msisdn=gt("GB", 101)):
    return invoke(71, seq(tlv(0xA0, number(msisdn, 0x81)), tlv(0xA1, b"\x80\x00"), number(gt("FR", 6), 0x83)))


def update_location(subject, network, vlr=None, msc=None, invoke_id=1):
    return invoke(2, seq(imsi(subject), number(msc or gt(network, 3), 0x81), number(vlr or gt(network, 2))), invoke_id)


def update_gprs(subject, network):
    return invoke(23, seq(imsi(subject), number(gt(network, 4)), tlv(4, bytes([4, 192, 0, 2, 9]))))


def authentication(subject, version=3):
    return invoke(56, seq(imsi(subject, 0x80), integer(1)) if version == 3 else imsi(subject))


def purge(subject, network):
    return invoke(67, tlv(0xA3, imsi(subject), number(gt(network, 2), 0x80)))


def insert_data(subject=None, *more, invoke_id=1):
    return invoke(7, seq(imsi(subject, 0x80) if subject else b"", *more), invoke_id)


def o_csi(*addresses, tag=0xA0):
    return tlv(tag, seq(*(seq(integer(2 if tag == 0xA0 else 12, 10), integer(1), number(a, 0x80), integer(0, 0x81))
                          for a in addresses)))


def deliver(originator, kind=0x91, size=5):
    head = bytes([4, len(originator), kind]) + ss7.bcd(originator)
    return tlv(4, head, b"\0\x04", bytes.fromhex("62101000000000"), bytes([size]), bytes(size))


def mt_sms(subject, centre, originator=gt("FR", 101), code=44, more=b"", **text):
    return invoke(code, seq(imsi(subject, 0x80) if subject else b"\x85\0",
                            number(centre, 0x84) if centre else b"\x85\0", deliver(originator, **text), more))


def mo_sms(msisdn, subject=None, centre=gt("GB", 5)):
    submit = tlv(4, b"\x01\0\x0b\x91", ss7.bcd(gt("FR", 101)), b"\0\x04\x01\0")
    return invoke(46, seq(number(centre, 0x84) if centre else b"\x85\0", number(msisdn, 0x82) if msisdn else b"\x85\0",
                          submit, imsi(subject) if subject else b""))


def routing_for_sm(msisdn, centre):
    return invoke(45, seq(number(msisdn, 0x80), b"\x81\x01\xff", number(centre, 0x82)))


def delivery_status(msisdn, centre):
    return invoke(47, seq(number(msisdn), number(centre), integer(1, 10)))


def ussd(code=59):
    return invoke(code, seq(tlv(4, b"\x0f"), tlv(4, bytes.fromhex("aa180c3602"))))


def register_ss():
    return invoke(10, seq(tlv(4, b"\x21")))


def initial_dp(subject, network, numbers=b"", event=2, redirecting=b"", vlr=None):
    return invoke(0, seq(integer(1, 0x80), numbers, integer(event, 0x9C), redirecting,
                         imsi(subject, 0x9F32) if subject else b"", tlv(0xBF34, number(vlr or gt(network, 2), 0x81)),
                         number(gt(network, 3), 0x9F37)))


def registration(subject, network, msisdn=None, wait=0.01, home="GB", gprs=False, hlr=None):
    """The four messages of an accepted registration."""
    d = Dialogue(f"{network} {'sgsn' if gprs else 'vlr'}", f"{home} hlr", (32 if gprs else 1, 3), hlr)
    first = update_gprs(subject, network) if gprs else update_location(subject, network)
    return [d.begin(first).but(wait=wait), d.back(insert_data(None, number(msisdn, 0x81) if msisdn else b"")),
            d.forth(ss7.result()), d.end(ss7.result(23 if gprs else 2, seq(number(d.answerer.digits))))]
