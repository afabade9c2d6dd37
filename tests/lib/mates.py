# SPDX-License-Identifier: GPL-2.0-or-later
"""A mated pair between two STPs, on cables that can be pulled, and numbered traffic both ways.

    far - edge <  a | b  > core - hlr
"""
import collections
import contextlib
import re
import selectors
import signal
import socket
import threading
import time

from . import load, ss7
from .live import SCTP, Peer, wait_until
from .tools import POLICY, SIGTRAN_2_3

SCTP_EVENTS = 11
ACTIVE, INACTIVE, DUNA, DAVA = 1, 2, 1, 2
AS_INACTIVE, AS_ACTIVE, AS_PENDING, ALTERNATE_ACTIVE = 0x10002, 0x10003, 0x10004, 0x20002
HOSTS = {"a": "127.0.0.11", "b": "127.0.0.12", "edge": "127.0.0.13", "core": "127.0.0.14"}
POINT_CODES = {"a": "1.1.1", "b": "1.1.3", "edge": "2.2.1", "core": "1.1.5"}
BACKED_UP = """routing
 route 1.1.0/11 via core
 route 1.1.0/11 via mate priority 7
 route 2.2.0/11 via ipx
 route 2.2.0/11 via mate priority 7
"""
ENDS = {"edge": (3010, load.inbound("ipx", 1)), "core": (3020, load.outbound(2))}
TRUSTS_MATE = "home;  trusted asp mate"


def asp(name, port, role, host="127.0.0.1", more=""):
    """As a gateway it is reached from that port, and as an ASP it connects to it."""
    ports, end = (f"{port} 2905", "server") if role == "sg" else (f"{port} 0", "client")
    return (f" asp {name} {ports} m3ua\n  local-ip {host}\n  remote-ip 127.0.0.1\n  role {role}\n  sctp-role {end}\n"
            + more + "  no shutdown\n" * SIGTRAN_2_3)


def server(name, asps, context, key, mode=None):
    return (f" as {name} m3ua\n" + "".join(f"  asp {one}\n" for one in asps) + f"  routing-key {context} {key}\n"
            + f"  traffic-mode {mode}\n" * bool(mode))


def stp(point_code, body, host="127.0.0.1"):
    return (f"log stderr\n logging level set-all notice\n logging color 0\n logging print extended-timestamp 1\n"
            f"line vty\n no login\n bind {host}\n"
            f"cs7 instance 0\n point-code {point_code}\n{body} listen m3ua 2905\n  local-ip {host}\n")


def is_in(state, daemon, name):
    return bool(re.search(rf"^{name} .* ASP_{state} ", daemon.vty("show cs7 instance 0 asp"), re.M))


class Cable:
    """Carries one association from a client to a server, and notes what it carries."""

    def __init__(self, site, port, client, server):
        self.site, self.port, self.client, self.server = site, port, client, server  # each a node and its ASP
        self.ends, self.is_dead, self.is_plugged = {}, False, True
        self.swallowed, self.delivered = set(), collections.Counter()
        self.listener = site.net.listen(port)
        site.selector.register(self.listener, selectors.EVENT_READ, self.accept)

    def accept(self, listener):
        near, far = Peer(listener.accept()[0]), Peer(Peer.socket(self.port + 1000))
        if not self.is_plugged or self.ends or far.sock.connect_ex((HOSTS[self.server[0]], 2905)):
            return near.close(), far.close()
        for peer, other, node in ((near, far, self.server[0]), (far, near, self.client[0])):
            peer.sock.setsockopt(SCTP, SCTP_EVENTS, b"\1")  # for each message's stream
            self.ends[peer.sock] = peer, other, node
            self.site.selector.register(peer.sock, selectors.EVENT_READ, self.carry)

    def carry(self, sock):
        _, other, node = self.ends[sock]
        try:
            message, control, _, _ = sock.recvmsg(4096, 256)
        except OSError:
            message = b""
        if not message:
            return self.cut()
        number = message[2] == 1 and load.number_of(ss7.xua_params(message)[0x210])
        try:
            if self.is_dead:
                raise BrokenPipeError
            other.write(message, int.from_bytes(control[0][2][:2], "little"))
        except OSError:
            return number and self.swallowed.add(number)
        if number:
            self.site.trails[number].append((node, round(time.time() % 60, 3)))
            self.delivered[node] += 1

    def cut(self):
        while self.ends:
            sock, (peer, _, _) = self.ends.popitem()
            self.site.selector.unregister(sock)
            # osmo-stp never notices an abort that a send has met first.
            if self.site.is_stock and self.client[1] != "mate":
                self.site.net.peers.append(peer)
                with contextlib.suppress(OSError):
                    sock.shutdown(socket.SHUT_WR)
            else:
                peer.close()
        self.is_dead = self.is_plugged = False


class Flow:
    """One direction, over 16 SLS values."""

    def __init__(self, numbered, source, enters):
        self.data, self.next, self.source, self.enters = numbered.data, numbered.series, source, enters
        self.under_way, self.latest, self.arrived = set(), {}, []

    def send(self, trails, is_paced):
        sls, now = self.next % 16, time.monotonic()
        before, sent_at = self.latest.get(sls, (None, 0))
        if not (is_paced and before in self.under_way and now < sent_at + 0.3):
            self.latest[sls], trails[self.next] = (self.next, now), [(self.enters, round(time.time() % 60, 3))]
            self.under_way.add(self.next)
            self.source.send(self.data[:11] + bytes([sls])
                             + self.data[12:].replace(load.MARK, self.next.to_bytes(4, "big")))
        self.next += 1


class Site:
    """`role` is the pair's. The neighbours are stock osmo-stp, or this daemon without screening.

    osmo-stp moves an SLS to another link at once, so its own messages race each other. For it, an SLS's next message
    waits for the last one, but only for 300 ms, so that a message that rests in the pair can still be overtaken."""

    def __init__(self, net, role, is_stock, mode="loadshare"):
        self.net, self.role, self.is_stock, self.mode = net, role, is_stock, mode
        self.selector, self.lock = selectors.DefaultSelector(), threading.RLock()
        self.nodes, self.flows, self.excused = {}, [], {}
        self.trails = {}  # of each message: the nodes that it has reached, and when
        self.is_sending, self.is_over, self.error = False, False, None
        self.cables = {"mate": Cable(self, 3100, ("a", "mate"), ("b", "mate"))}
        for node in "ab":
            for neighbour, link in (("edge", "ipx"), ("core", "core")):
                ends = [(node, link), (neighbour, node)][::1 if role == "asp" else -1]
                self.cables[f"{link}-{node}"] = Cable(self, 3100 + len(self.cables), *ends)
        self.thread = threading.Thread(target=self.run)

    def asp_of(self, node, name):
        [cable] = [c for c in self.cables.values() if (node, name) in (c.client, c.server)]
        if cable.server == (node, name):
            return asp(name, cable.port + 1000, "sg", HOSTS[node])
        # A gateway before 2.2 sends no NOTIFY to the second ASP of an AS.
        return asp(name, cable.port, "asp", HOSTS[node], "  quirk no_notify\n" * SIGTRAN_2_3)

    def mate_config(self, node):
        keys = ("1.1.2", "2.2.2")[::1 if self.role == "asp" else -1]
        contexts = (10, 20) if self.shares_one_as else (10 + (node == "b"), 20 + (node == "b"))
        routes = BACKED_UP + " changeback-delay 50\n" * (self.mode == "override")
        return stp(POINT_CODES[node], "".join(self.asp_of(node, name) for name in ("ipx", "core", "mate"))
                   + server("ipx", ["ipx"], contexts[0], keys[0]) + server("core", ["core"], contexts[1], keys[1])
                   + server("mate", ["mate"], 30, "1.1.1"), HOSTS[node]) + routes + POLICY

    @property
    def shares_one_as(self):
        """osmo-stp before 2.2 has only one route to a destination."""
        return self.is_stock and (self.role == "asp" or not SIGTRAN_2_3)

    def neighbour_config(self, node):
        own, other, context = ("2.2", "1.1", 10) if node == "edge" else ("1.1", "2.2", 20)
        key = f"{other if self.role == 'asp' else own}.2"
        groups = {"pair": "ab"} if self.shares_one_as else {"a": "a", "b": "b"}
        body = self.asp_of(node, "a") + self.asp_of(node, "b") + asp("end", 3000 + context, "sg", HOSTS[node])
        for i, (name, asps) in enumerate(groups.items()):
            body += server(name, asps, context + i, key, self.mode if self.shares_one_as else None)
        body += server("end", ["end"], 1, f"{own}.2") + " route-table system\n"
        body += f"  update route {own}.2 7.255.7 linkset end\n"
        if self.is_stock:
            return stp(POINT_CODES[node], body + "".join(f"  update route {other}.2 7.255.7 linkset {name}\n"
                                                         for name in groups), HOSTS[node])
        # Its SLS values rest longer than the pair's, since both may rest at once.
        return stp(POINT_CODES[node], body, HOSTS[node]) + "routing\n changeback-delay 1000\n" + "".join(
            f" route {other}.0/11 via {name}\n" for name in groups)

    def start(self, node):
        options = {"host": HOSTS[node], "name": f"{node}{len(self.net.daemons)}"}
        if node in "ab":
            self.nodes[node] = self.net.start(self.mate_config(node), TRUSTS_MATE, **options)
        else:
            options.update({"program": "/usr/bin/osmo-stp"} if self.is_stock else {})
            self.nodes[node] = self.net.start(self.neighbour_config(node), **options)
        for cable in self.cables.values():
            cable.delivered[node] = 0

    def __enter__(self):
        self.thread.start()
        try:
            for node in ("edge", "core", "b", "a") if self.role == "asp" else ("b", "a", "edge", "core"):
                self.start(node)
                if node in ENDS:
                    port, numbered = ENDS[node]
                    self.flows.append(Flow(numbered, self.net.connect(port, 1, stp=HOSTS[node]).activate(), node))
                if node == "b" and self.role == "asp":
                    self.plug("ipx-b", "core-b")
            with self.lock:
                for flow in self.flows:
                    self.selector.register(flow.source.sock, selectors.EVENT_READ, self.receive)
            self.plug(*self.cables_of("a"), *["ipx-b", "core-b"] * (self.role == "sg"))
            self.wait(self.is_whole, "the routes")
            self.is_sending = True
            self.goes_on()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        self.is_over = True
        self.thread.join()
        for cable in self.cables.values():
            cable.cut()
        for node in ("edge", "core"):
            if self.is_stock and node in self.nodes:
                self.nodes[node].stop(signal.SIGKILL)

    def is_whole(self):
        """Whether no neighbour's report still stands against either end."""
        routes = "".join(d.vty("show routing routes") for n, d in self.nodes.items() if n in "ab" or not self.is_stock)
        return not re.search(r"^[12]\.[12]\.2(/\d+)? +unavailable", routes, re.M) or self.mode == "override"

    def run(self):
        due = time.monotonic()
        try:
            while not self.is_over:
                ready = self.selector.select(max(due - time.monotonic(), 0))
                with self.lock:
                    for key, _ in ready:
                        if self.selector.get_map().get(key.fd) is key:
                            key.data(key.fileobj)
                    # A backlog in a cable would be a delay that outlasts any rest of an SLS.
                    if not ready and time.monotonic() >= due:
                        due = time.monotonic() + 0.002
                        for flow in self.flows * self.is_sending:
                            flow.send(self.trails, self.is_stock)
        except Exception as error:
            self.error = error

    def receive(self, sock):
        target, flow = self.flows[::1 if sock is self.flows[0].source.sock else -1]
        message = target.source.read()
        if message[2:4] == b"\3\3":
            target.source.write(message[:3] + b"\6" + message[4:], 0)
        if message[2] == 1:
            number = load.number_of(ss7.xua_params(message)[0x210])
            flow.under_way.remove(number)
            flow.arrived.append(number)

    def wait(self, condition, what):
        wait_until(lambda: self.error or condition(), what)
        assert not self.error

    def under_way(self):
        with self.lock:
            return set.union(*(flow.under_way for flow in self.flows))

    def missing(self, numbers):
        """The trail of each that has not arrived, and was not on a dead path."""
        return {f"{n:x}": self.trails[n] for n in numbers & self.under_way()
                if self.trails[n][-1][0] not in self.excused.get(n, ())}

    def goes_on(self, n=100):
        """Until that many more have come each way, and all that were sent before them."""
        goals = [len(flow.arrived) + n for flow in self.flows]
        self.wait(lambda: all(len(flow.arrived) >= goal for flow, goal in zip(self.flows, goals)), "traffic")
        numbers = self.under_way()
        try:
            self.wait(lambda: not self.missing(numbers), "messages")
        except AssertionError as error:
            raise AssertionError(f"lost: {list(self.missing(numbers).values())[:5]}") from error

    def plug(self, *names):
        """A client tries again every 5 s."""
        cables = [self.cables[name] for name in names]
        for cable in cables:
            cable.is_plugged = True
        for cable in cables:
            states = "(IN)?ACTIVE" if self.mode == "override" and cable.client[1] != "mate" else "ACTIVE"
            self.wait(lambda: all(is_in(states, self.nodes[n], a) for n, a in (cable.client, cable.server)),
                      f"{cable.client} to be up")

    def is_taken_over(self):
        """Whether each gateway has an active node, with a route to the other."""
        living = [self.nodes[n] for n in "ab" if self.nodes[n].process.returncode is None]
        routes = [(node, node.vty("show routing routes")) for node in living]
        return all(any(is_in("ACTIVE", node, link) and re.search(rf" {other}/11 .* in use", text)
                       for node, text in routes) for link, other in (("ipx", "1.1.0"), ("core", "2.2.0")))

    def excuse(self, cables, dead=None):
        """Once the living have noticed, all that is under way may have been on those cables, or put on them."""
        ends = [end for cable in cables for end in (cable.client, cable.server)]
        self.wait(lambda: all(is_in("DOWN", self.nodes[n], a) for n, a in ends if n != dead), "the loss to be noticed")
        if self.mode == "override":
            self.wait(self.is_taken_over, "the spare to take over")
            ends = [(node, None) for node in self.nodes]
        for number in self.under_way():
            self.excused.setdefault(number, set()).update(node for node, _ in ends)

    def pull(self, name):
        """It swallows what it carries for a moment, and then both ends are told."""
        cable = self.cables[name]
        cable.is_dead = True
        time.sleep(0.05)
        with self.lock:
            cable.cut()
        self.excuse([cable])

    def cables_of(self, node):
        return ["mate", f"ipx-{node}", f"core-{node}"]

    def stop(self, node, how):
        self.nodes[node].stop(how)
        cables = [self.cables[name] for name in self.cables_of(node)]
        self.wait(lambda: not any(cable.ends for cable in cables), "its associations to end")
        return cables

    def kill(self, node):
        self.excuse(self.stop(node, signal.SIGKILL), node)

    def restart(self, node):
        """osmo-stp as an ASP sends as soon as it is active, so for it the link to the mate has to come first."""
        mate_first = self.role == "sg" and self.is_stock
        for name in ["mate"] if mate_first else self.cables_of(node):
            self.cables[name].is_plugged = True
        self.start(node)
        if mate_first:
            self.wait(lambda: is_in("(IN)?ACTIVE", self.nodes["a"], "mate"), "the link to the mate")
        self.plug(*self.cables_of(node))

    def finish(self, keeps_order=True):
        """Returns how many messages were lost, all of them on a dead path."""
        self.goes_on()
        with self.lock:
            self.is_sending = False
        self.wait(lambda: not self.missing(self.under_way()), "the last messages")
        for flow in self.flows:
            for sls in range(16 * keeps_order):
                numbers = [n for n in flow.arrived if n % 16 == sls]
                swaps = [(self.trails[m], self.trails[n]) for m, n in zip(numbers, numbers[1:]) if m > n]
                assert not swaps, f"the first overtook the second: {swaps[:3]}"
        shed = 0
        for cable in self.cables.values():
            for node, name in (cable.client, cable.server):
                if node in "ab" and self.nodes[node].process.returncode is None:
                    counts = load.settled(self.nodes[node], name)
                    assert counts["received"] >= cable.delivered[node] and not counts["stopped"], (node, name, counts)
                    shed += load.shed(counts)
        swallowed = set().union(*(cable.swallowed for cable in self.cables.values()))
        lost = self.under_way()
        print(f"{sum(len(f.arrived) for f in self.flows)} arrived; {len(lost)} lost, {len(swallowed)} in the cables")
        assert shed + len(swallowed) <= len(lost)
        return len(lost)


class Neighbour(Peer):
    """A scripted one, which keeps what it reads while it waits for something else."""

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.heard = []

    def read(self):
        self.heard.append(super().read())
        return self.heard[-1]

    def greet(self):
        """As a gateway, up to where the daemon may go active."""
        self.expect(3, 1)
        self.write(ss7.xua(3, 4), 0)
        return self.notify(AS_INACTIVE)

    def notify(self, status):
        self.write(ss7.xua(0, 1, ss7.param(0x0D, status)), 0)
        return self

    def ack(self, kind):
        self.write(ss7.xua(4, kind + 2), 0)

    def asked(self, kind, answers=True):
        """The next request must be that ASP Active or ASP Inactive."""
        while not (requests := [m for m in self.heard if m[2] == 4]):
            self.read()
        self.heard.remove(requests[0])
        assert requests[0][3] == kind
        if answers:
            self.ack(kind)
            self.drain(0)
        return requests[0]

    def is_left_alone(self, seconds=0.3):
        time.sleep(seconds)
        self.drain(0)
        return not [m for m in self.heard if m[2] == 4]

    def report(self, kind, point_code, wild=0):
        self.write(ss7.xua(2, kind, ss7.param(0x12, wild << 24 | ss7.pc(point_code))), 0)
        self.drain(0)

    def believes(self, point_code):
        """Whether the latest report of it was a DAVA; None without one."""
        self.drain(0)
        for message in reversed([m for m in self.heard if m[2] == 2 and m[3] in (DUNA, DAVA)]):
            blocks = ss7.xua_params(message)[0x12]
            for i in range(0, len(blocks), 4):
                if not (int.from_bytes(blocks[i + 1:i + 4], "big") ^ ss7.pc(point_code)) >> blocks[i]:
                    return message[3] == DAVA


class Node:
    """One daemon, with the role that it has on each of its links."""
    LINKS = {"ipx": (3001, 1, "2.2.2"), "core": (3002, 2, "1.1.2"), "mate": (3003, 3, "1.1.3"),
             "direct": (3004, 4, "3.3.3")}

    def __init__(self, net, extra="", routes=None, mode=None, **roles):
        self.net, self.roles = net, roles
        self.listeners = {name: net.listen(self.LINKS[name][0]) for name, role in roles.items() if role == "asp"}
        body = "".join(asp(name, self.LINKS[name][0], role) + server(name, [name], *self.LINKS[name][1:], mode)
                       for name, role in roles.items())
        routes = routes or (BACKED_UP + " route 1.1.3 via mate\n" if "mate" in roles else
                            "routing\n route 1.1.0/11 via core\n route 2.2.0/11 via ipx\n")
        self.daemon = net.start(stp("1.1.1", body) + routes + POLICY,
                                "; ".join([TRUSTS_MATE] * ("mate" in roles) + [extra] * bool(extra)))
        self.vty = self.daemon.vty

    def join(self, name):
        if self.roles[name] == "asp":
            peer = self.net.accept(self.listeners[name], Neighbour, context=self.LINKS[name][1]).greet()
        else:
            peer = self.net.connect(*self.LINKS[name][:2], kind=Neighbour).activate()
            peer.heard.clear()
        self.net.links[name] = peer
        return peer

    def join_all(self):
        peers = [self.join(name) for name in self.roles]
        for peer, role in zip(peers, self.roles.values()):
            if role == "asp":
                peer.asked(ACTIVE)
        return peers

    def state_of(self, name):
        return re.search(rf"^{name} +(.*)", self.vty("show routing linksets"), re.M)[1]
