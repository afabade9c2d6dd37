# SPDX-License-Identifier: GPL-2.0-or-later
"""Changes messages: blindly, or in the ways that make two readers of BER or AVPs disagree."""
import copy

from . import diameter, lab, ss7

OTHER_IMSIS = [lab.sub(network, 777) for network in ("GB", "FR", "DE")]


def octets(rng, message):
    data = bytearray(message)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at] = rng.choice([0, 1, 4, 0x80, 0xFF, rng.randrange(256), data[at] ^ 1 << rng.randrange(8)])
    return bytes(data)


def _parse(data):
    """Definite lengths only. An element is [tag, octets or a list of elements]."""
    return [[tag, _parse(body) if tag[0] & 0x20 else body] for tag, body in ss7.elements(data)]


def _encode(rng, elements):
    out = b""
    for tag, value in elements:
        body, lot = _encode(rng, value) if isinstance(value, list) else value, rng.random()
        if lot < 0.03 and isinstance(value, list):
            out += tag + b"\x80" + body + b"\0\0"
        else:
            out += tag + (b"\x82" + len(body).to_bytes(2, "big") if lot > 0.97 or len(body) > 127 else
                          bytes([len(body)])) + body
    return out


def _places(elements):
    for i, (_, value) in enumerate(elements):
        yield elements, i
        if isinstance(value, list):
            yield from _places(value)


def ber(rng, data):
    tree = _parse(data)
    for _ in range(rng.randint(1, 2)):
        # The later half holds the components, where there is most to disagree about.
        places = list(_places(tree))
        siblings, i = rng.choice(places[rng.choice([0, len(places) // 2]):])
        tag, value = siblings[i]
        other = [rng.choice([tag, b"\x04", b"\x80", b"\x81"]), ss7.bcd(rng.choice(OTHER_IMSIS))]
        anywhere = rng.randint(0, len(siblings))
        match rng.randrange(8):
            case 0:
                siblings.insert(anywhere, copy.deepcopy(siblings[i]))
            case 1:
                siblings.insert(anywhere, other)
            case 2:
                siblings.insert(anywhere, siblings.pop(i))
            case 3 if len(siblings) > 1:
                del siblings[i]
            case 4:
                siblings[i][0] = bytes([tag[0] & 0x20 | rng.choice([0, 0x40, 0x80, 0x80]) | rng.randrange(1, 17)])
            case 5:
                siblings[i] = [bytes([tag[0] | 0x20]) + tag[1:], [[rng.choice([tag, b"\x04"]), value]]]
            case 6 if isinstance(value, bytes):
                siblings[i][1] = rng.choice([b"\0" + value, value + b"\xff", value[:-1], other[1]])
            case _ if isinstance(value, bytes) and value:
                siblings[i][1] = octets(rng, value)
    return _encode(rng, tree)


def _encode_plainly(element):
    tag, value = element
    return ss7.tlv(int.from_bytes(tag, "big"), *(map(_encode_plainly, value) if isinstance(value, list) else [value]))


def is_plain(data):
    """Whether ber() can read it."""
    try:
        return _encode_plainly(_parse(data)[0]) == data
    except IndexError:
        return False


def avps(rng, message):
    avps = list(message.avps)
    name = diameter.avp(diameter.USER_NAME, rng.choice(OTHER_IMSIS), rng.choice([None, None, 0, 10415]),
                        rng.choice([0, 0x40]))
    i = rng.randrange(len(avps))
    match rng.randrange(4):
        case 0:
            avps.insert(i, name)
        case 1:
            avps[i] = name
        case 2:
            avps[i] = octets(rng, avps[i])
        case 3:
            return message.but(raw=octets(rng, message.data))
    return message.but(avps=tuple(avps))
