# SPDX-License-Identifier: GPL-2.0-or-later
"""What mirror ports and probes put around a packet: tunnels, tags, MTP2, exported PDUs and pcapng."""
import ipaddress
import itertools
import struct

from .pcap import START, ip

IPV4, IPV6, ETHERNET, MPLS = 0x0800, 0x86DD, 0x6558, 0x8847
# A tunnel's ends are in the home network, so a reader that took them for the link would trust the message.
ENDS = {4: ("192.0.2.200", "192.0.2.201"), 6: ("2001:db8:ffff:ffff:ffff::1", "2001:db8:ffff:ffff:ffff::2")}
_ids = itertools.count(100)


def type_of(packet):
    return IPV6 if packet[0] >> 4 == 6 else IPV4


def eth(payload, kind=None, target=b"\2\0\0\0\0\1", tags=b""):
    return target + b"\2\0\0\0\0\2" + tags + struct.pack(">H", kind or type_of(payload)) + payload


def outer(payload, protocol, version=4):
    return ip(payload, *ENDS[version], protocol)


def udp(payload, port, source=49152):
    return struct.pack(">HHHH", source, port, len(payload) + 8, 0) + payload


def in_udp(payload, port, version=4, source=49152):
    return outer(udp(payload, port, source), 17, version)


def gre(payload, kind, checksum=False, key=False, sequence=False):
    flags = checksum << 15 | key << 13 | sequence << 12
    return struct.pack(">HH", flags, kind) + b"\x12\x34\0\0" * (checksum + key + sequence) + payload


def erspan_2(frame, **flags):
    return gre(b"\x10\x01\0\x01" + bytes(4) + frame, 0x88BE, **{"sequence": True, **flags})


def erspan_3(payload, platform=False, frame_type=0, **flags):
    header = b"\x20\x01\0\x01" + bytes(6) + struct.pack(">H", frame_type << 10 | platform)
    return gre(header + b"\x0c\0\0\0\0\0\0\0" * platform + payload, 0x22EB, **flags)


def vxlan(payload, flags=0x08, protocol=0):
    return bytes([flags, 0, 0, protocol, 0, 0, 42, 0]) + payload


def geneve(payload, kind=ETHERNET, options=b""):
    return struct.pack(">BBHI", len(options) // 4, 0, kind, 42 << 8) + options + payload


def mpls(payload, *labels):
    labels = labels or (1000,)
    stack = [struct.pack(">I", n << 12 | (i == len(labels)) << 8 | 64) for i, n in enumerate(labels, 1)]
    return b"".join(stack) + payload


def extension(following, size=8):
    """IPv6 options that only pad."""
    return bytes([following, size // 8 - 1, 1, size - 4]) + bytes(size - 4)


def ah(following):
    return struct.pack(">BBHII", following, 4, 0, 4096, 1) + bytes(12)


def fragments(packet, size, ident=None):
    """An IPv4 or IPv6 packet in pieces of that many octets."""
    ident, v6 = next(_ids) % 65536 if ident is None else ident, packet[0] >> 4 == 6
    header, payload = packet[:40 if v6 else 20], packet[40 if v6 else 20:]
    for at in range(0, len(payload), size):
        part, more = payload[at:at + size], at + size < len(payload)
        if v6:
            yield (header[:4] + struct.pack(">HB", len(part) + 8, 44) + header[7:]
                   + struct.pack(">BBHI", header[6], 0, at | more, ident) + part)
        else:
            yield header[:2] + struct.pack(">HHH", len(part) + 20, ident, more << 13 | at // 8) + header[8:] + part


def _crc(data, polynomial, ones):
    crc = ones
    for octet in data:
        crc ^= octet
        for _ in range(8):
            crc = crc >> 1 ^ polynomial * (crc & 1)
    return crc ^ ones


def with_checksum(sctp):
    return sctp[:8] + struct.pack("<I", _crc(sctp, 0x82F63B78, 0xFFFFFFFF)) + sctp[12:]


def mtp2(content, fsn, bsn=0, fib=1, extended=False, check=False):
    if extended:
        unit = struct.pack("<HHH", bsn % 4096 | 0x8000, fsn % 4096 | fib << 15, len(content)) + content
    else:
        unit = bytes([bsn % 128 | 0x80, fsn % 128 | fib << 7, min(len(content), 63)]) + content
    return unit + struct.pack("<H", _crc(unit, 0x8408, 0xFFFF)) * check


def _padded(data):
    return data + bytes(-len(data) % 4)


def exported(pdu, name, source=None, target=None, more=(), table=None):
    """With `table`, the name is a table's, and that is the value to look up."""
    tags = [(12, name.encode())] if table is None else [(14, name.encode()), (32, table)]
    for offset, address in enumerate((source, target)):
        if address:
            tags.append(((22 if ":" in address else 20) + offset, ipaddress.ip_address(address).packed))
    values = [(tag, struct.pack(">I", value) if isinstance(value, int) else _padded(value))
              for tag, value in [*tags, *more, (0, b"")]]
    return b"".join(struct.pack(">HH", tag, len(value)) + value for tag, value in values) + pdu


class Section:
    """Of a pcapng file."""

    def __init__(self, order="<"):
        self.order, self.clocks, self.data = order, [], b""
        self.block(0x0A0D0D0A, self.pack("IHHq", 0x1A2B3C4D, 1, 0, -1) + self.option(4, b"a test"))

    def pack(self, layout, *values):
        return struct.pack(self.order + layout, *values)

    def option(self, code, value):
        return self.pack("HH", code, len(value)) + _padded(value)

    def block(self, kind, body):
        size = self.pack("I", len(_padded(body)) + 12)
        self.data += self.pack("I", kind) + size + _padded(body) + size
        return self

    def interface(self, link_type, snap=0, resolution=6, offset=0):
        self.clocks.append((2**(resolution - 128) if resolution > 127 else 10**resolution, offset))
        options = self.option(2, b"eth") + self.option(9, bytes([resolution])) * (resolution != 6)
        options += self.option(14, self.pack("q", offset)) * bool(offset) + bytes(4)
        return self.block(1, self.pack("HHI", link_type, 0, snap) + options)

    def frame(self, data, interface=0, at=0, direction=0, old=False, missing=0):
        """`at` is in quarters of a second, which every resolution but whole seconds can hold."""
        ticks, offset = self.clocks[interface]
        time = divmod((4 * (START - offset) + at) * ticks // 4, 2**32)
        head = self.pack("HH", interface, 0) if old else self.pack("I", interface)
        options = (self.option(1, b"odd") + self.option(2, self.pack("I", direction)) + bytes(4)) * bool(direction)
        return self.block(2 if old else 6,
                          head + self.pack("IIII", *time, len(data), len(data) + missing) + _padded(data) + options)
