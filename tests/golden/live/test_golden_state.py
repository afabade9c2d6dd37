# SPDX-License-Identifier: GPL-2.0-or-later
"""The store, the `nodes` file and the Redis keys that a release wrote. They are opened a minute later, by a false
clock, so that they never grow old."""
import re
import subprocess
import time

from golden import traffic
from golden.traffic import GUEST, HOME, MSISDN, dialogue
from lib import diameter, lab, ss7
from lib.clock import clock_at
from lib.live import wait_until
from lib.redis import Server
from lib.relay import exchange

GPRS_ONLY, EPS_ONLY, UNDER_WAY, EPS_GUEST = lab.sub("GB", 2), lab.sub("GB", 3), lab.sub("GB", 4), lab.sub("DE")
BANNED = lab.gt("PL", 6)
RECORDS = [*(f"imsi {imsi}" for imsi in (HOME, GPRS_ONLY, EPS_ONLY, GUEST, EPS_GUEST)), f"msisdn {MSISDN}"]
POLICY = "tcap lifetime mobility 3600; rule node-profile action drop; rule guest-hlr action drop"
NODES = "rule diameter-mme action drop; rule diameter-hss action drop"
RENEWABLE = ("  Trail: DE ", "  Expires: ")
EXPORT = "export json file events.json; export events all"


def register(release, net, edge, state):
    """Through the relay, and then through the daemon, which is left running."""
    relay, ipx, core = edge.lab(f"{POLICY}; {state}", config=release.policy)
    if "redis" in state:
        wait_in_step(relay)
    for imsi, network, home in ((HOME, "BE", "GB"), (EPS_ONLY, "DE", "GB"), (EPS_GUEST, "GB", "DE")):
        request, answer = diameter.attach(imsi, network, home)
        source, target = (ipx, core) if home == "GB" else (core, ipx)
        if home != "GB":
            request = request.having(diameter.avp(293, ipx.name))
        source.send(request)
        target.send(answer.but(hop_by_hop=target.receive().hop_by_hop))
        assert source.receive().result == 2001
    exchange(ipx, core)
    while edge.peers:
        edge.peers.pop().close()
    relay.stop()
    daemon = net.lab(f"{POLICY}; {state}", release.lab)
    if "redis" in state:
        wait_in_step(daemon)
    deliver(net, [*lab.registration(HOME, "NL", gprs=True), *lab.registration(HOME, "DE", MSISDN),
                  *lab.registration(GPRS_ONLY, "FR", gprs=True), *lab.registration(GUEST, "GB", home="FR")])
    return daemon


def deliver(net, messages):
    """A message may be held on its way."""
    for message in messages:
        net.links[message.link].send(message.protocol_data)
        assert net.links[message.to_link].receive()[12:] == message.user_part


def wait_in_step(daemon):
    wait_until(lambda: "in step" in daemon.vty("show screening sharing"), "Redis")


def records(daemon):
    def shown(record):
        text = daemon.vty(f"show screening subscriber {record}")
        return "try again" not in text and text.splitlines()

    return {record: wait_until(lambda: shown(record), record) for record in RECORDS}


def assert_shows(released, present):
    """There may be further lines, and more at the end of a line."""
    assert [line for line in released if not any(other.startswith(line) for other in present)] == [], "\n".join(present)


def assert_same_records(released, daemon):
    present = records(daemon)
    for record, lines in released.items():
        assert len(lines) > 2
        assert_shows(lines, present[record])


def probes():
    """Each fact in the records decides one of these."""
    def purge(n, imsi, network):
        return dialogue(n, f"{network} vlr", "GB hlr", (27, 3)).begin(lab.purge(imsi, network))

    def purge_gprs(n, imsi, network):
        argument = ss7.tlv(0xA3, ss7.imsi(imsi), ss7.number(lab.gt(network, 4), 0x81))
        return dialogue(n, f"{network} sgsn", "GB hlr", (27, 3)).begin(ss7.invoke(67, argument))

    def update(n, imsi, network):
        return dialogue(n, f"{network} vlr", "GB hlr", (1, 3)).begin(lab.update_location(imsi, network))

    def sms(n, network):
        return dialogue(n, f"{network} msc", "GB smsc", (21, 3)).begin(lab.mo_sms(MSISDN))

    def insert(n, hlr):
        return dialogue(n, lab.node("FR hlr", hlr), "GB vlr", (16, 3)).begin(lab.insert_data(GUEST))

    return {"purge from its VLR": purge(1, HOME, "DE"), "purge from elsewhere": purge(2, HOME, "PL"),
            "purge from its SGSN": purge_gprs(3, GPRS_ONLY, "FR"),
            "purge from another SGSN": purge_gprs(4, GPRS_ONLY, "PL"),
            "SMS by MSISDN from its MSC": sms(5, "DE"), "SMS by MSISDN from elsewhere": sms(6, "PL"),
            "far from a circuit registration": update(7, HOME, "AU"),
            "far from a GPRS registration": update(8, GPRS_ONLY, "AU"),
            "far from an EPS registration": update(9, EPS_ONLY, "AU"),
            "far away without a record": update(10, lab.sub("GB", 99), "AU"),
            "from the guest's HLR": insert(11, 1), "from another HLR": insert(12, 9)}


def verdict_of(event):
    return f"{event['verdict']} {event.get('rule', '-')}"


def verdicts(net, messages):
    """Sent all at once, since each that is to be stopped first waits for Redis."""
    def ids(message):
        return {f"{n:08x}" for base in (0x10000000, 0x20000000) for n in range(base, base + 100)
                if b"\x04" + n.to_bytes(4, "big") in message.user_part}

    def event_of(message, events):
        wanted = ids(message)
        return next((e for e in events if {e["tcap"].get("otid"), e["tcap"].get("dtid")} - {None} == wanted), None)

    for message in messages.values():
        net.links[message.link].send(message.protocol_data)
    path = net.directory / "events.json"
    events = traffic.exported(path, lambda events: all(event_of(m, events) for m in messages.values()))
    path.unlink()
    return {name: verdict_of(event_of(message, events)) for name, message in messages.items()}


def relay_verdicts(relay, ipx, core):
    """A record has a Diameter host only as a hash."""
    requests = {"from its MME": diameter.pur(EPS_ONLY, "DE"),
                "from another MME": diameter.pur(EPS_ONLY, "DE", name="x"),
                "from another network": diameter.pur(EPS_ONLY, "PL"),
                "from the guest's HSS": diameter.idr(EPS_GUEST, "DE"),
                "from another HSS": diameter.idr(EPS_GUEST, "DE", name="x")}
    exchange(ipx, core, *requests.values())
    return {name: verdict_of(event) for name, event in zip(requests, relay.events(len(requests)))}


def load(release, state):
    subprocess.run(["mdb_load", "-n", "-f", release.path("subscribers.dump"), state / "subscribers.mdb"], check=True)


def profiles(daemon):
    return {which: daemon.vty(f"show screening nodes {which}").splitlines() for which in ("approved", "changes")}


def test_the_state_directory(release, net, edge, tmp_path):
    def take():
        written = tmp_path / "written"
        daemon = register(release, net, edge, f"state directory {written}")
        daemon.vty(f"screening nodes approve gt {lab.gt('DE', 2)}")
        shown = {"time": int(time.time()), "records": records(daemon), "profiles": profiles(daemon)}
        net.close()
        dump = subprocess.check_output(["mdb_dump", "-n", written / "subscribers.mdb"])
        release.path("subscribers.dump", lambda: dump)
        release.path("nodes", (written / "nodes").read_bytes)
        return shown

    released, state = release.json("store", take), tmp_path / "state"
    state.mkdir()
    load(release, state)
    (state / "nodes").write_text(release.text("nodes"))
    as_an_hlr = dialogue(13, lab.node("DE hlr", 2), "GB vlr", (28, 3)).begin(lab.psi(EPS_GUEST))
    # The second start finds whatever the first has made of the files. A probe that passes may renew a record.
    kept = released["records"]
    for start in (1, 2):
        with clock_at(released["time"] + 60 * start):
            daemon = net.lab(f"{POLICY}; {EXPORT}; state directory {state}", release.lab)
        assert_same_records(kept, daemon)
        for which, lines in released["profiles"].items():
            assert_shows([line for line in lines if re.match(r"\d{10}", line)], profiles(daemon)[which])
        release.assert_kept("store-verdicts", verdicts(net, {**probes(), "against an approved profile": as_an_hlr}))
        assert daemon.counter("store:damaged") == daemon.counter("store:fault") == 0
        assert daemon.vty("show screening alarms") == "No alarms\n"
        kept = records(daemon)
        for record, lines in released["records"].items():
            assert_shows([line for line in lines if not line.startswith(RENEWABLE)], kept[record])
        net.close()
    (state / "subscribers.mdb").unlink()
    load(release, state)
    with clock_at(released["time"] + 60):
        relay, ipx, core = edge.lab(f"{NODES}; state directory {state}", config=release.policy)
    assert_same_records(released["records"], relay)
    release.assert_kept("store-verdicts-relay", relay_verdicts(relay, ipx, core))


def test_the_keys_in_redis(release, net, edge, tmp_path):
    under_way, answered = dialogue(20, "FR vlr", "GB hlr", (1, 3)), dialogue(21, "FR vlr", "GB hlr", (14, 3))
    opening = [under_way.begin(lab.update_location(UNDER_WAY, "FR")), under_way.back(lab.insert_data()),
               answered.begin(lab.authentication(lab.sub("GB", 5))), answered.back(ss7.result())]

    def take():
        daemon = register(release, net, edge, sharing)
        deliver(net, opening)
        daemon.vty(f"screening blacklist gt {BANNED} 86400")
        wait_until(lambda: server("EXISTS", "sigscreen:1:blacklist"), "the blacklist")
        shown = {"time": int(time.time()), "records": records(daemon)}
        net.close()
        hashes = {key.decode(): server("HGETALL", key) for key in sorted(server.keys())}
        release.json("redis-keys", lambda: {key: {"ttl": server("TTL", key), "fields": [word.hex() for word in words]}
                                            for key, words in hashes.items()})
        server("FLUSHALL")
        return shown

    with Server(tmp_path) as server:
        sharing = f"state redis {server.host} {server.port}; state redis-timeout 1500"
        released = release.json("redis", take)
        for key, kept in release.json("redis-keys").items():
            server("HSET", key, *map(bytes.fromhex, kept["fields"]))
            server("EXPIRE", key, max(kept["ttl"], 600))
        with clock_at(released["time"] + 60):
            daemon = net.lab(f"{POLICY}; {EXPORT}; {sharing}", release.lab)
        wait_in_step(daemon)
        assert_same_records(released["records"], daemon)
        wait_until(lambda: BANNED in daemon.vty("show screening blacklist"), "the blacklist")
        release.assert_kept("redis-verdicts", verdicts(net, {
            **probes(),
            "from a blacklisted GT": dialogue(14, "PL scf", "GB hlr", (14, 3)).begin(lab.authentication(HOME)),
            "in an open dialogue": under_way.forth(ss7.result()), "by the answerer's id": answered.end_forth(),
            "in no dialogue": dialogue(22, "FR vlr", "GB hlr", (14, 3)).end_forth()}))
        accepted = under_way.end(ss7.result(2, ss7.seq(ss7.number(lab.gt("GB", 1)))))
        assert verdicts(net, {"accepted": accepted}) == {"accepted": "pass -"}
        wait_until(lambda: f"at {lab.gt('FR', 2)}" in daemon.vty(f"show screening subscriber imsi {UNDER_WAY}"),
                   "the registration that was under way")
        net.close()
