# SPDX-License-Identifier: GPL-2.0-or-later
"""Every rule fires on some traffic, and lets its legitimate neighbour pass under the same configuration."""
import pytest

from lib import diameter as dia, isup, lab, ss7
from lib.cases import CASES, FR_HLR, GB_VLR, GUEST, HOME, ISUP, ODD, OTHER, PADDED, PSI, ROUTER, to_hlr, to_vlr
from lib.diameter import avp
from lib.lab import Dialogue, begin, gt, node, psi, registration, send_segments
from lib.ss7 import imsi, integer, invoke, seq
from offline.test_docs import RULES

# It takes a peer that answers the challenge: live/test_checks.py.
NEEDS_A_PEER = {"gt-challenge"}
BY_NAME = {case.name: case for case in CASES}


def pair(hostile, legitimate=ODD, config="", before=()):
    """Each is a message, several, or the name of a case."""
    def messages(these):
        these = BY_NAME[these].msg if isinstance(these, str) else these
        return [*before, *(these if isinstance(these, list) else [these])]

    return messages(hostile), messages(legitimate), config


def answered(context, *components):
    d = Dialogue("GB vlr", "FR hlr", context)
    return [d.begin(*components), d.end(ss7.result())]


def purge(network):
    return to_hlr((27, 3), lab.purge(HOME, network), source=f"{network} vlr")


def sms(originator=gt("FR", 101)):
    return begin("FR smsc", "GB msc", (25, 3), lab.mt_sms(HOME, gt("FR", 5), originator))


def to_centre(msisdn):
    return begin("FR msc", "GB smsc", (21, 3), lab.mo_sms(msisdn, HOME))


def from_host(host):
    return ULR.having(avp(dia.ORIGIN_HOST, host), avp(dia.SESSION_ID, host + ";1"))


ULR, ASKED = dia.ulr(HOME, "FR"), dia.air(GUEST, "GB", to="FR")
QUERY = to_hlr((20, 3), lab.routing_for_sm(gt("GB", 101), gt("FR", 5)), source="FR smsc")
REPORT = to_hlr((20, 3), lab.delivery_status(gt("GB", 101), gt("FR", 5)), source="FR smsc")
SHAKEN = Dialogue("FR smsc", "GB msc", (25, 3))
AUTHENTICATION = to_hlr((14, 3), lab.authentication(HOME))

PAIRS = {
    "malformed": pair("bytes after TCAP"),
    "mtp-opc": pair(ODD.but(opc=2057)),
    "sccp-address": pair("calling GT in E.214"),
    "sccp-connection": pair("connection data"),
    "sccp-segment": pair("a segment on its own", send_segments(FR_HLR, GB_VLR, PSI, 2)),
    "gt-own": pair("home GT from outside"),
    "gt-not-partner": pair("no agreement"),
    "gt-blacklist": pair(*(to_vlr((28, 3), psi(OTHER), source=node("DE hlr", n)) for n in (60, 70))),
    "gt-service": pair("SMS-only partner, empty BEGIN for roaming", "SMS-only partner, handshake"),
    "gt-interconnect": pair("another interconnect", "agreed interconnect"),
    "opcode-missing": pair("empty BEGIN for an internal operation", "empty BEGIN for a whitelisted operation"),
    "opcode-unused": pair("undefined CAP code", "initialDP phase 4"),
    "application-unknown": pair("not TCAP"),
    "context-mismatch": pair("MT in an MO context", "MT version 2 to an SGSN"),
    "ssn-mismatch": pair("PSI to an HLR"),
    "map-cat1": pair("ss-InvocationNotification from an HLR", "ss-InvocationNotification from an MSC"),
    "map-groupcall": pair(begin("DE msc", "GB msc", (31, 3), invoke(41, seq())), "group call",
                          "whitelist operator FRAXX"),
    "map-handover": pair(begin("DE msc", "GB msc", (11, 3), invoke(68, ss7.tlv(0xA3))), "handover",
                         "whitelist operator FRAXX"),
    "map-ccbs": pair(to_vlr((7, 3), invoke(73, seq(imsi(OTHER, 0x80))), source="DE hlr"), "CCBS by agreement",
                     "whitelist operator FRAXX"),
    "map-cat2a": pair("cancelLocation v1, home", "cancelLocation v1"),
    "map-cat2b": pair("PSL by a German number", "PSL by a French number"),
    "map-reset": pair("reset of home's IMSIs", "reset v1"),
    "map-gsmscf": pair("ss-CSI, another's", "ss-CSI, the guest's own"),
    "map-cat3a": pair("MO SMS to another's centre", "MO SMS v1"),
    "map-cat3b": pair("purgeMS v2, another's VLR", "purgeMS v2"),
    "map-send-parameters": pair("sendParameters for Ki",
                                to_hlr(None, invoke(9, seq(imsi(HOME, 0x80), seq(integer(1, 10)))))),
    "map-outbound": pair("we ask about another's", "we ask about our own"),
    "cap-inbound": pair("initialDP without an IMSI", "initialDP phase 4"),
    "cap-outbound": pair("we ask a gsmSCF: calling, another country", "we ask a gsmSCF: calling"),
    "sms-centre": pair("query naming another's centre", QUERY),
    "sms-origin": pair(sms(gt("GB", 101)), sms()),
    "sms-home-routing": pair("MT SMS past the router", "MT SMS to the router", ROUTER),
    "sms-sequence": pair(REPORT, [QUERY, REPORT]),
    "sms-harvest": pair([QUERY] * 100, [QUERY, sms()] * 100),
    "sms-handshake": pair(sms(), [SHAKEN.begin(), SHAKEN.back(), SHAKEN.forth(lab.mt_sms(HOME, gt("FR", 5)))],
                          "rule sms-handshake action drop"),
    "tcap-orphan": pair(answered((14, 3), lab.authentication(GUEST))[1], answered((14, 3), lab.authentication(GUEST))),
    "location": pair(purge("DE"), purge("FR"), before=registration(HOME, "FR")),
    "velocity": pair(*(registration(HOME, "AU", wait=wait)[0] for wait in (60, 86400)),
                     before=registration(HOME, "FR")),
    "guest-hlr": pair(to_vlr((28, 3), psi(GUEST), source=node("FR hlr", 11)),
                      before=registration(GUEST, "GB", home="FR")),
    "identity-mismatch": pair(to_centre(gt("GB", 102)), to_centre(gt("GB", 101)),
                              before=registration(HOME, "FR", gt("GB", 101))),
    "xua-message": pair(ODD.but(m3ua=ss7.xua(1, 1, ss7.param(0x210, ODD.protocol_data), ss7.param(4, b"info")))),
    "spare-bits": pair(ODD.but(m3ua=b"\1\1" + PADDED[2:]), config="rule spare-bits action monitor"),
    "mtp-dpc": pair(ODD.but(to_link="direct")),
    "mtp-service": pair("ISUP"),
    "network-management": pair("a home subsystem is reported prohibited", "SCCP management"),
    "isup-content": pair(*(isup.theirs(isup.message(name)) for name in ("BLO", "IAM")),
                         ISUP + ";  deny isup-message blo"),
    "isup-state": pair(isup.script("<ANM")[0], isup.script("<IAM")[0], ISUP, isup.script("<IAM >ACM <REL >RLC")[0]),
    "rate": pair([ODD] * 3, [ODD] * 2, "rate total 2 per hour"),
    "scan": pair([begin(FR_HLR, GB_VLR.but(f"4477009{n:05}"), (28, 3), psi(GUEST)) for n in range(200)], [ODD] * 200),
    "node-profile": pair(AUTHENTICATION, config="node prefix 33639980 kind hlr"),
    "diameter-realm": pair(dia.ulr(HOME, "BR"), ULR),
    "diameter-cat1": pair(ULR.but(application=dia.SH), ULR),
    "diameter-cat2": pair(dia.idr(HOME, "FR"), dia.idr(GUEST, "FR")),
    "diameter-cat3": pair(dia.ulr(HOME, "FR", "DE"), ULR),
    "diameter-orphan": pair(dia.answer(ASKED, "DE"), dia.answer(ASKED, "FR"), before=[ASKED]),
    "diameter-service": pair(dia.ulr(HOME, "EE"), ULR),
    "diameter-session-id": pair(ULR.having(avp(dia.SESSION_ID, "x;1")), ULR),
    "diameter-host-name": pair(from_host(dia.host("FR", "a_b")), from_host(dia.host("FR", "a-b"))),
    "diameter-origin-host": pair(from_host("mme1"), from_host(dia.host("FR", "mme1"))),
    "diameter-avp-count": pair(ULR.without(dia.ULR_FLAGS), ULR),
    "diameter-avp-denied": pair(ULR.plus(avp(7777, 1)), ULR.plus(avp(7778, 1)), "deny avp 7777"),
    "diameter-hss": pair(dia.idr(GUEST, "FR", name="hss2"), dia.idr(GUEST, "FR"), before=dia.attach(GUEST, "GB", "FR")),
    "diameter-mme": pair(dia.nor(HOME, "FR", name="mme2"), dia.nor(HOME, "FR"), before=dia.attach(HOME, "FR")),
}


@pytest.mark.parametrize("rule", sorted(set(RULES) - NEEDS_A_PEER))
def test_a_rule_fires_and_its_neighbour_passes(scan, rule):
    hostile, legitimate, config = PAIRS[rule]
    assert rule in dia.records(scan, hostile, config)[-1]["rules"]
    assert not any(dia.rules(scan, legitimate, config))
