# SPDX-License-Identifier: GPL-2.0-or-later
"""Random ordinary roaming: many subscribers' dialogues, interleaved, in every form that real networks use."""
import collections
import random

from . import lab, ss7
from .lab import gt, node, sub
from .ss7 import imsi, invoke, map_open, number, result, seq

PARTNERS = ["FR", "DE", "PL", "US", "US2", "NL", "BE", "JP"]
FLIGHT = 20 * 3600


class Dialogue(lab.Dialogue):
    """Each node numbers its own transactions from the same start, so ids collide all the time."""

    def __init__(self, world, opener, dialled, family, version, answerer=None):
        context = family if isinstance(family, bytes) else (family, version) if version > 1 else None
        super().__init__(opener, dialled, context, answerer)
        self.world, self.rng = world, world.rng
        self.opener_id, self.answerer_id = world.next_id(self.opener), world.next_id(self.answerer)

    def send(self, source, target, data):
        rng, whole = self.rng, data
        data = self.world.tamper(whole)
        if data is whole and rng.random() < 0.15:
            data = ss7.relength(data, rng.choice(["long", "indefinite"]))
        if len(data) > 200 or (len(data) > 30 and rng.random() < 0.1):
            count = max(rng.randint(2, 4), len(data) // 150 + 1)
            return lab.send_segments(source, target, data, count, lab.new_id(), rng.choice(self.world.segment_kinds))
        return [lab.send(source, target, data, kind=rng.choice(["udt", "udt", "xudt", "ludt"]))]

    def open(self, *components, user=b""):
        """Sometimes after a handshake, and sometimes twice."""
        if self.context and self.rng.random() < 0.2:
            return self.begin(user=user) + self.back() + self.forth(*components)
        messages = self.begin(*components, user=user)
        return messages + (self.begin(*components, user=user) if self.rng.random() < 0.1 else [])

    def close(self, *components):
        return self.abort() if self.rng.random() < 0.1 else self.end(*components)


class World:
    def __init__(self, seed, for_tshark=False):
        """tshark joins no LUDT segments, and mixes up dialogues whose ids collide."""
        self.rng = random.Random(seed)
        self.for_tshark = for_tshark
        self.segment_kinds = ["xudt"] if for_tshark else ["xudt", "ludt"]
        self.ids = collections.Counter()
        self.tamper = lambda data: data

    def next_id(self, end):
        if self.for_tshark:
            return lab.new_id()
        self.ids[end.digits, end.ssn] += 1
        return self.ids[end.digits, end.ssn].to_bytes(2 + end.ssn % 3, "big")

    def version(self):
        return self.rng.choice([1, 2, 3, 3])

    def hlr_of(self, home, subject):
        hlr = node(f"{home} hlr")
        return hlr.but((lab.PREFIXES[home][:7] + subject[5:])[:15], plan=7) if self.rng.random() < 0.5 else hlr

    def register(self, subject, msisdn, home, visited):
        vlr, hlr, v = f"{visited} vlr", f"{home} hlr", self.version()
        d = Dialogue(self, vlr, self.hlr_of(home, subject), 14, v, hlr)
        yield from d.open(lab.authentication(subject, v) if v > 1 else
                          invoke(9, seq(imsi(subject, 0x80), seq(ss7.integer(1, 10)))))
        if v == 3:
            yield from d.back(result()) + d.forth(invoke(56, invoke_id=2))
        yield from d.close(result())
        for accepted in (False, True)[self.rng.random() < 0.8:]:
            d = Dialogue(self, vlr, self.hlr_of(home, subject), 1, self.version(), hlr)
            yield from d.open(lab.update_location(subject, visited))
            yield from d.back(lab.insert_data(None, number(msisdn, 0x81), ss7.tlv(0xAD, lab.o_csi(gt(home, 6)))))
            yield from d.forth(result())
            yield from d.end(result(2, seq(number(gt(home, 1))))) if accepted else d.close(ss7.error(34))

    def supplementary(self, subject, msisdn, home, visited):
        v = self.rng.choice([1, 2])
        d = Dialogue(self, f"{visited} vlr", f"{home} hlr", 18, v)
        binding = [invoke(54, seq(imsi(subject), number(gt(visited, 2))), 9)] if v == 1 else []
        yield from d.open(*binding, invoke(17, b"\4\1\0"), user=map_open(subject, gt(visited, 2)))
        yield from d.back(invoke(18, ss7.integer(0, 10), 2)) + d.forth(result(invoke_id=2)) + d.close(result())

    def ussd(self, subject, msisdn, home, visited):
        d = Dialogue(self, f"{home} hlr", f"{visited} vlr", 19, 2)
        yield from d.open(lab.ussd(60), user=map_open(subject, gt(home, 1)))
        yield from d.back(result()) + d.forth(lab.ussd(61)) + d.back(result()) + d.end_forth()

    def send_sms(self, subject, msisdn, home, visited):
        v = self.version()
        d = Dialogue(self, f"{visited} msc", f"{home} smsc", 21, v)
        yield from d.open(lab.mo_sms(msisdn, subject if v == 3 else None, gt(home, 5))) + d.close(result())

    def receive_sms(self, subject, msisdn, home, visited):
        sender, v = self.rng.choice(PARTNERS) if home == "GB" else "GB", self.version()
        smsc, centre, code = f"{sender} smsc", gt(sender, 5), 44 if v == 3 else 46
        d = Dialogue(self, smsc, node(f"{home} hlr").but(msisdn), 20, v, f"{home} hlr")
        yield from d.open(lab.routing_for_sm(msisdn, centre)) + d.end(result(), *[invoke(63, seq(), 2)][:v - 1])
        d = Dialogue(self, smsc, "GB msc", 25, v)
        more = b"\5\0" if v > 1 else b""  # version 1 has no moreMessagesToSend
        yield from d.open(lab.mt_sms(subject, centre, code=code, size=self.rng.randrange(141), more=more))
        yield from d.back(result()) + d.forth(lab.mt_sms(None, None, code=code)) + d.close(ss7.error(27))
        d = Dialogue(self, smsc, f"{home} hlr", 20, v)
        yield from d.open(lab.delivery_status(msisdn, centre)) + d.close(result())

    def call(self, subject, msisdn, home, visited):
        d = Dialogue(self, f"{visited} ssf", f"{home} scp", self.rng.choice([lab.CAP2, lab.CAP4]), 0)
        yield from d.open(lab.initial_dp(subject, visited, ss7.isup_number(msisdn, 0x83))) + d.back(invoke(31))
        yield from d.forth(invoke(24, seq(ss7.integer(9, 0x80)), 2)) + d.close(invoke(22, b"\4\2\x80\x90"))

    def locate(self, subject, msisdn, home, visited):
        d = Dialogue(self, f"{home} hlr", f"{visited} vlr", 28, 3)
        yield from d.open(lab.psi(subject)) + d.close(result())

    def stay(self, n):
        partner = self.rng.choice(PARTNERS)
        home, visited = ("GB", partner) if n % 3 else (PARTNERS[n % len(PARTNERS)], "GB")
        who = (sub(home, n), gt(home, 100 + n), home, visited)
        yield from self.register(*who)
        for _ in range(self.rng.randint(1, 5)):
            activities = [self.supplementary, self.ussd, self.send_sms, self.receive_sms, self.call, self.locate]
            yield from self.rng.choice(activities)(*who)

    def traffic(self, subscribers, days):
        for _ in range(days):
            running, wait = [self.stay(n) for n in range(1, subscribers + 1)], FLIGHT
            while running:
                stay = self.rng.choice(running)
                msg = next(stay, None)
                if msg:
                    yield msg.but(wait=wait)
                    wait = 0.002
                else:
                    running.remove(stay)
