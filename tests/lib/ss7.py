# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds signalling messages. It shares nothing with the product's encoders, and tshark checks it."""
import struct

HLR, VLR, MSC, GMLC, CAP, SCF, SGSN = 6, 7, 8, 145, 146, 147, 149
E164, E212, E214 = 1, 6, 7


def tlv(tag, *parts):
    body = b"".join(parts)
    size = len(body)
    length = bytes([size]) if size < 128 else bytes([0x81, size]) if size < 256 else b"\x82" + size.to_bytes(2, "big")
    return tag.to_bytes(2 if tag > 255 else 1, "big") + length + body


def seq(*parts):
    return tlv(0x30, *parts)


def integer(value, tag=2):
    return tlv(tag, value.to_bytes((value + (value < 0)).bit_length() // 8 + 1, "big", signed=True))


def bcd(digits, filler="f"):
    digits += filler * (len(digits) % 2)
    return bytes(int(digits[i + 1] + digits[i], 16) for i in range(0, len(digits), 2))


def imsi(digits, tag=4):
    return tlv(tag, bcd(digits))


def number(digits, tag=4, kind=0x91):
    return tlv(tag, bytes([kind]), bcd(digits))


def isup_number(digits, tag, nature=4):
    return tlv(tag, bytes([len(digits) % 2 << 7 | nature, 0x13]), bcd(digits, "0"))


def elements(data):
    """The tag and the contents of each BER element, of definite length."""
    while data:
        at = 2 if data[0] & 0x1F == 0x1F else 1
        tag, size = data[:at], data[at]
        at += 1
        if size > 128:
            size, at = int.from_bytes(data[at:at + size - 128], "big"), at + size - 128
        yield tag, data[at:at + size]
        data = data[at + size:]


def relength(data, form):
    """The same BER with every length 'long', or those of constructed elements 'indefinite'."""
    out = b""
    for tag, body in elements(data):
        size = len(body)
        if tag[0] & 0x20:
            body = relength(body, form)
        if form == "indefinite" and tag[0] & 0x20:
            out += tag + b"\x80" + body + b"\0\0"
        else:
            out += tag + (b"\x82" + len(body).to_bytes(2, "big") if form == "long" else tlv(0, body)[1:-size or None])
            out += body
    return out


# TCAP

def map_context(family, version):
    return bytes([4, 0, 0, 1, 0, family, version])


def cap_context(*arcs):
    return bytes([4, 0, 0, 1, *arcs])


def invoke(code, argument=b"", invoke_id=1):
    return tlv(0xA1, integer(invoke_id), integer(code), argument)


def result(code=None, parameter=b"", invoke_id=1, tag=0xA2):
    return tlv(tag, integer(invoke_id), seq(integer(code), parameter) if code is not None else b"")


def error(code, invoke_id=1):
    return tlv(0xA3, integer(invoke_id), integer(code))


def map_open(destination=None, origination=None, more=b"", kind=0x96):
    info = (number(destination, 0x80, kind) if destination else b"") + (
        number(origination, 0x81) if origination else b"")
    return tlv(0x28, tlv(6, bytes([4, 0, 0, 1, 1, 1, 1])), tlv(0xA0, tlv(0xA0, info, more)))


def dialogue(apdu):
    return tlv(0x6B, tlv(0x28, tlv(6, bytes.fromhex("00118605010101")), tlv(0xA0, apdu)))


def request(context, user=b"", version=b"\x80\x02\x07\x80"):
    return dialogue(tlv(0x60, version, tlv(0xA1, tlv(6, context)), user and tlv(0xBE, user))) if context else b""


def response(context, refused=False):
    if not context:
        return b""
    return dialogue(tlv(0x61, b"\x80\x02\x07\x80", tlv(0xA1, tlv(6, context)), tlv(0xA2, integer(int(refused))),
                        tlv(0xA3, tlv(0xA1, integer(2 * refused)))))


def _message(tag, otid, dtid, portion, components):
    def tid(tag, value):
        return b"" if value is None else tlv(tag, value if isinstance(value, bytes) else value.to_bytes(4, "big"))
    return tlv(tag, tid(0x48, otid), tid(0x49, dtid), portion, tlv(0x6C, *components) if components else b"")


def begin(otid, portion, *components):
    return _message(0x62, otid, None, portion, components)


def continue_(otid, dtid, portion, *components):
    return _message(0x65, otid, dtid, portion, components)


def end(dtid, portion, *components):
    return _message(0x64, None, dtid, portion, components)


def abort(dtid, portion=b"\x4a\x01\x01"):
    return _message(0x67, None, dtid, portion, ())


def unidirectional(*components):
    return _message(0x61, None, None, b"", components)


# SCCP

def address(digits, ssn, plan=E164, nature=4, form=4, tt=0, on_ssn=False, filler="0", ansi=False):
    odd = len(digits) % 2
    scheme = plan << 4 | (1 if odd else 2)
    head = {1: [odd << 7 | nature], 2: [tt], 3: [tt, scheme], 4: [tt, scheme, nature]}[form]
    if ansi:
        return bytes([0x83 | {3: 1, 2: 2}[form] << 2, ssn, 1, 2, 3, *head]) + bcd(digits, filler)
    return bytes([on_ssn << 6 | form << 2 | 2, ssn, *head]) + bcd(digits, filler)


def point_address(pc, ssn):
    return struct.pack("<BHB", 0x43, pc, ssn)


def unitdata(called, calling, data, kind="udt", options=b"", klass=0x80, hops=15):
    """UDT, XUDT, LUDT; or with an s after that, the returned form."""
    code = {"udt": 9, "udts": 10, "xudt": 17, "xudts": 18, "ludt": 19, "ludts": 20}[kind]
    width, extended = 2 if code >= 19 else 1, code >= 17
    parts = [bytes([len(called)]) + called, bytes([len(calling)]) + calling, len(data).to_bytes(width, "little") + data]
    if extended:
        parts.append(options and options + b"\0")
    out = bytes([code, 1 if kind.endswith("s") else klass] + [hops] * extended)
    for i, part in enumerate(parts):
        distance = (len(parts) - i - 1) * width + 1 + sum(map(len, parts[:i]))
        out += (distance if part else 0).to_bytes(width, "little")
    return out + b"".join(parts)


def segmentation(first, remaining, reference=1):
    return bytes([0x10, 4, first << 7 | 0x40 | remaining]) + reference.to_bytes(3, "big")


def segments(called, calling, data, count, reference=1, kind="xudt"):
    size = -(-len(data) // count)
    return [unitdata(called, calling, data[i * size:(i + 1) * size], kind,
                     segmentation(i == 0, count - 1 - i, reference), klass=0x81) for i in range(count)]


# Adaptation layers

def pc(text):
    a, b, c = map(int, text.split("."))
    return a << 11 | b << 3 | c


def param(tag, value):
    value = struct.pack(">I", value) if isinstance(value, int) else value
    return struct.pack(">HH", tag, len(value) + 4) + value + bytes(-len(value) % 4)


def xua(klass, kind, *params):
    body = b"".join(params)
    return struct.pack(">BBBBI", 1, 0, klass, kind, len(body) + 8) + body


def xua_params(message):
    found, at = {}, 8
    while at < len(message):
        tag, size = struct.unpack_from(">HH", message, at)
        found[tag] = message[at + 4:at + size]
        at += size + -size % 4
    return found


def protocol_data(user_part, opc, dpc, si=3, sls=1):
    return struct.pack(">IIBBBB", opc, dpc, si, 0, 0, sls) + user_part


def m3ua(data, context=None):
    return xua(1, 1, param(6, context) if context else b"", param(0x210, data))


def mtp3(user_part, opc, dpc, si=3):
    return struct.pack("<BI", si, 1 << 28 | opc << 14 | dpc) + user_part


def sua_address(digits, ssn, point_code=None):
    gt = param(0x8001, bytes([0, 0, 0, 4, len(digits), 0, 1, 4]) + bcd(digits.ljust(-(-len(digits) // 8) * 8, "0")))
    return struct.pack(">HH", 1, 7) + gt + (param(0x8002, point_code) if point_code else b"") + param(0x8003, ssn)


def sua(called, calling, data, context=1, more=b""):
    return xua(7, 1, param(6, context), param(0x115, 0x80), param(0x102, calling), param(0x103, called),
               param(0x116, 0), more, param(0x10B, data))


def ipa(payload, stream=0xFD):
    return struct.pack(">HB", len(payload), stream) + payload
