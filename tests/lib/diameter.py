# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds and reads Diameter (RFC 6733) and S6a (TS 29.272), for the networks of acceptance/lab.cfg."""
import struct
import zlib
from dataclasses import dataclass, replace

from . import lab, pcap

TGPP = 10415
S6A, S13, SH = 16777251, 16777252, 16777217
REQUEST, PROXIABLE, ERROR, RETRANSMITTED = 0x80, 0x40, 0x20, 0x10
CER, DWR, DPR = 257, 280, 282
ULR, CLR, AIR, IDR, DSR, PUR, RSR, NOR = range(316, 324)
USER_NAME, SESSION_ID, ORIGIN_HOST, RESULT_CODE, SESSION_STATE, ROUTE_RECORD = 1, 263, 264, 268, 277, 282
DESTINATION_REALM, PROXY_INFO, DESTINATION_HOST, ORIGIN_REALM, EXPERIMENTAL_RESULT = 283, 284, 293, 296, 297
SUBSCRIPTION_DATA, ULR_FLAGS, VISITED_PLMN, USER_ID = 1400, 1405, 1407, 1444


def avp(code, data, vendor=None, flags=0x40):
    """data is bytes, text, an Unsigned32, or a list of AVPs."""
    if isinstance(data, int):
        data = struct.pack(">I", data)
    data = data.encode() if isinstance(data, str) else b"".join(data) if isinstance(data, list) else data
    if vendor is not None:
        data, flags = struct.pack(">I", vendor) + data, flags | 0x80
    return struct.pack(">II", code, flags << 24 | len(data) + 8) + data + bytes(-len(data) % 4)


def tgpp(code, data):
    return avp(code, data, TGPP)


def code_of(encoded):
    return int.from_bytes(encoded[:4], "big")


def payload(encoded):
    return encoded[12 if encoded[4] & 0x80 else 8:int.from_bytes(encoded[5:8], "big")]


def split(data):
    """The AVPs in a message's body or in a group, each still encoded."""
    out = []
    while data:
        size = int.from_bytes(data[5:8], "big")
        assert 8 <= size <= len(data)
        out.append(data[:size + -size % 4])
        data = data[len(out[-1]):]
    return out


@dataclass(frozen=True)
class Message:
    command: int
    avps: tuple
    flags: int = REQUEST | PROXIABLE
    application: int = S6A
    hop_by_hop: int = 0
    end_to_end: int = 0
    link: str = "ipx"
    wait: float = 0.01  # seconds since the message before
    raw: bytes = None  # in place of the usual

    @property
    def data(self):
        body = b"".join(self.avps)
        return self.raw or struct.pack(">5I", 1 << 24 | len(body) + 20, self.flags << 24 | self.command,
                                       self.application, self.hop_by_hop, self.end_to_end) + body

    def but(self, **changes):
        return replace(self, **changes)

    def plus(self, *avps):
        return self.but(avps=self.avps + avps)

    def without(self, *codes):
        return self.but(avps=tuple(a for a in self.avps if code_of(a) not in codes))

    def having(self, *avps):
        """With these in place of those with the same code."""
        new = {code_of(a): a for a in avps}
        return self.but(avps=tuple(new.pop(code_of(a), a) for a in self.avps) + tuple(new.values()))

    def value(self, code):
        return next((payload(a) for a in self.avps if code_of(a) == code), None)

    @property
    def result(self):
        """Result-Code, or else Experimental-Result-Code."""
        group = Message(0, tuple(split(self.value(EXPERIMENTAL_RESULT) or b"")))
        return int.from_bytes(self.value(RESULT_CODE) or group.value(298), "big")


def parse(data):
    first, second, *rest = struct.unpack_from(">5I", data)
    assert first == 1 << 24 | len(data)
    return Message(second & 0xFFFFFF, tuple(split(data[20:])), second >> 24, *rest)


def realm(network):
    digits = lab.PLMNS[network]
    return f"epc.mnc{digits[3:]:0>3}.mcc{digits[:3]}.3gppnetwork.org"


def host(network, name="mme"):
    return f"{name}.{realm(network)}"


def tbcd(digits):
    digits += "f" * (len(digits) % 2)
    return bytes.fromhex("".join(b + a for a, b in zip(digits[::2], digits[1::2])))


def plmn(network):
    """Of a network's name, or of MCC and MNC."""
    digits = lab.PLMNS.get(network, network)
    return tbcd(digits[:3] + (digits[5:] or "f") + digits[3:5])


def link_of(network):
    return {"GB": "core", "JP": "direct"}.get(network, "ipx")


def origin(network, name):
    return avp(ORIGIN_HOST, host(network, name)), avp(ORIGIN_REALM, realm(network))


def request(command, network, subject, *avps, to="GB", name="mme", application=S6A):
    n = lab.new_id()
    head = (avp(SESSION_ID, f"{host(network, name)};1;{n}"), avp(SESSION_STATE, 1), *origin(network, name),
            avp(DESTINATION_REALM, realm(to)), *([avp(USER_NAME, subject)] if subject else []))
    return Message(command, head + avps, application=application, hop_by_hop=n, end_to_end=n << 8,
                   link=link_of(network))


def ulr(subject, network, visited=None, flags=0x22, **options):
    return request(ULR, network, subject, tgpp(1032, 1004), tgpp(ULR_FLAGS, flags),
                   tgpp(VISITED_PLMN, plmn(visited or network)), **options)


def air(subject, network, visited=None, **options):
    return request(AIR, network, subject, tgpp(1408, [tgpp(1410, 1)]), tgpp(VISITED_PLMN, plmn(visited or network)),
                   **options)


def pur(subject, network, **options):
    return request(PUR, network, subject, **options)


def nor(subject, network, **options):
    return request(NOR, network, subject, **options)


def _from_hss(command, network, subject, *avps, to="GB", name="hss"):
    return request(command, network, subject, avp(DESTINATION_HOST, host(to)), *avps, to=to, name=name)


def clr(subject, network, **options):
    return _from_hss(CLR, network, subject, tgpp(1420, 0), **options)


def idr(subject, network, *data, **options):
    return _from_hss(IDR, network, subject, tgpp(SUBSCRIPTION_DATA, [tgpp(1424, 0), *data]), **options)


def dsr(subject, network, **options):
    return _from_hss(DSR, network, subject, tgpp(1421, 1), **options)


def rsr(network, *user_ids, **options):
    return _from_hss(RSR, network, None, *(tgpp(USER_ID, u) for u in user_ids), **options)


def answer(to, network="GB", result=2001, *avps, experimental=False, name="hss"):
    outcome = avp(EXPERIMENTAL_RESULT, [avp(266, TGPP), avp(298, result)]) if experimental else avp(RESULT_CODE, result)
    session = [a for a in to.avps if code_of(a) == SESSION_ID]
    is_error = result // 1000 == 3 and not experimental
    return to.but(avps=(*session, outcome, avp(SESSION_STATE, 1), *origin(network, name), *avps), raw=None, wait=0.01,
                  flags=to.flags & PROXIABLE | ERROR * is_error, link=link_of(network))


def attach(subject, network, home="GB", wait=0.01, msisdn=None, **options):
    """A ULR, and the ULA that accepts it."""
    first = ulr(subject, network, to=home, **options).but(wait=wait)
    data = [tgpp(701, tbcd(msisdn))] if msisdn else []
    return [first, answer(first, home, 2001, tgpp(1406, 1), tgpp(SUBSCRIPTION_DATA, [tgpp(1424, 0), *data]))]


def base(command, network, *avps, name="mme"):
    """CER, DWR or DPR."""
    n = lab.new_id()
    return Message(command, (*origin(network, name), *avps), REQUEST, 0, n, n, link_of(network))


def frame(message, source=None, target=pcap.STP):
    if not isinstance(message, Message):
        return pcap.frame(message)
    source = source or lab.LINKS[message.link][0]
    packet = pcap.sctp(pcap.chunk(message.data, 46), ports=(3868, 3868), tag=zlib.crc32((source + target).encode()))
    return pcap.ethernet(pcap.ip(packet, source, target))


def capture(messages):
    """Diameter over SCTP, and SS7, in one timeline."""
    return pcap.capture([frame(m) for m in messages], waits=[m.wait for m in messages])


def records(scan, messages, extra="", **options):
    """The scan tool's event for each message."""
    done = scan.run(capture(messages), extra=extra, **options)
    assert (done.returncode, done.stderr) == (0, "")
    assert [r["frame"] for r in done.records] == list(range(1, len(messages) + 1))
    return done.records


def rules(scan, messages, extra=""):
    return [" ".join(r["rules"]) for r in records(scan, messages, extra)]
