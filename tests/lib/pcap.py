# SPDX-License-Identifier: GPL-2.0-or-later
"""Wraps messages in SCTP, TCP, IP and link layers, and writes captures."""
import ipaddress
import itertools
import struct
import zlib

from . import ss7
from .lab import LINKS

START = 1767225600  # 2026-01-01
STP = "192.0.2.1"
_tsns = itertools.count(1)


def chunk(data, ppid=3, tsn=None, flags=3):
    head = struct.pack(">BBHIHHI", 0, flags, len(data) + 16, next(_tsns) if tsn is None else tsn, 1, 0, ppid)
    return head + data + bytes(-len(data) % 4)


def sctp(*chunks, ports=(2905, 2905), tag=1):
    return struct.pack(">HHII", *ports, tag, 0) + b"".join(chunks)


def tcp(data, sequence, ports=(40000, 5000), flags=0x18):
    return struct.pack(">HHIIBBHHH", *ports, sequence % 2**32, 1, 0x50, flags, 65535, 0, 0) + data


def ip(payload, source=LINKS["ipx"][0], target=STP, protocol=132, offset=0, more=False):
    addresses = ipaddress.ip_address(source).packed + ipaddress.ip_address(target).packed
    if ":" not in source:
        return struct.pack(">BBHHHBBH", 0x45, 0, len(payload) + 20, 7, more << 13 | offset // 8, 64, protocol,
                           0) + addresses + payload
    if offset or more:
        payload, protocol = struct.pack(">BBHI", protocol, 0, offset | more, 7) + payload, 44
    return struct.pack(">IHBB", 6 << 28, len(payload), protocol, 64) + addresses + payload


def ethernet(packet, vlans=0):
    return bytes(12) + b"\x81\0\0\x01" * vlans + (b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\0") + packet


def frame(msg):
    source = LINKS[msg.link][0]
    data = msg.m3ua or ss7.m3ua(msg.protocol_data)
    return ethernet(ip(sctp(chunk(data), tag=zlib.crc32(source.encode())), source))


def capture(frames, link_type=1, waits=None, start=START):
    out, now = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)], round(start * 1e6)
    for data, wait in zip(frames, waits or itertools.repeat(0.01)):
        now += round(wait * 1e6)
        out.append(struct.pack("<IIII", *divmod(now, 10**6), len(data), len(data)) + data)
    return b"".join(out)


def of_messages(messages, start=START):
    return capture([frame(m) for m in messages], waits=[m.wait for m in messages], start=start)


def read(path):
    """Time, source address and M3UA of each frame of a capture in acceptance/."""
    data, at = path.read_bytes(), 24
    while at < len(data):
        seconds, micro, size, _ = struct.unpack_from("<IIII", data, at)
        packet = data[at + 16:at + 16 + size]
        at += 16 + size
        length = struct.unpack_from(">H", packet, 48)[0]
        yield seconds + micro / 1e6, str(ipaddress.ip_address(packet[26:30])), packet[62:46 + length]
