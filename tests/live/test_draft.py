# SPDX-License-Identifier: GPL-2.0-or-later
"""A session in the `screening` node, while the file is reloaded or while there is no policy."""
import re
import signal

from lib import lab
from lib.cases import FR_HLR, GB_VLR, HOME, PSI
from lib.live import Vty, connect, wait_until
from lib.tools import LAB, POLICY, lines

GOOD = lab.send(FR_HLR, GB_VLR, PSI)
BAD = lab.begin(FR_HLR, GB_VLR, (28, 3), lab.psi(HOME))
OFF = LAB.replace(POLICY, "")
MEANWHILE = "% The policy was reloaded meanwhile. Your changes are made to the new one\n"
BEFORE = "log-rate 7; gt-set old;  gt 8821"
BLACKLISTED = f"blacklist gt {FR_HLR.digits}"
AFTER = f"{BEFORE};  gt 8822; {BLACKLISTED}"

# What is typed; the file that is reloaded meanwhile; and a file that means the same as the two together.
EDITS = {
    "nothing": ([], AFTER, AFTER),
    "only a look into a block": (["gt-set old"], BLACKLISTED, BLACKLISTED),
    "only refused commands": (["no blacklist gt 8829", "no gt-set absent", "blacklist gt x"], AFTER, AFTER),
    "set": (["mode monitor", "gt-set old", "gt 8823"], AFTER, f"{AFTER}; mode monitor; gt-set old;  gt 8823"),
    "set, as the file does too": (["log-rate 8", "log-rate 9"], f"{AFTER}; log-rate 5", f"{AFTER}; log-rate 9"),
    "set in a block that is gone": (["gt-set old", "gt 8823"], BLACKLISTED, f"{BLACKLISTED}; gt-set old;  gt 8823"),
    "unset": (["no log-rate", "gt-set old", "no gt 8821"], AFTER, f"gt-set old;  gt 8822; {BLACKLISTED}"),
    "unset what is gone": (["no log-rate", "gt-set old", "no gt 8821"], BLACKLISTED, BLACKLISTED),
    "new blocks": (["gt-set new", "gt 8824", "exit", "group empty"], AFTER,
                   f"{AFTER}; gt-set new;  gt 8824; group empty"),
    "a new block that the file has too": (["gt-set new", "gt 8824"], f"{AFTER}; gt-set new;  gt 8825",
                                          f"{AFTER}; gt-set new;  gt 8825;  gt 8824"),
    "a removed block": (["no gt-set old"], AFTER, f"log-rate 7; {BLACKLISTED}"),
    "a removed block that is gone": (["no gt-set old"], BLACKLISTED, BLACKLISTED),
    "changed, removed and made anew": (["gt-set old", "gt 8823", "exit", "no gt-set old", "gt-set old", "gt 8824"],
                                       AFTER, f"log-rate 7; gt-set old;  gt 8824; {BLACKLISTED}"),
}


def reload(daemon, extra):
    """By a signal, as a script would that knows nothing of the session."""
    before = daemon.log.count("Screening policy in force")
    daemon.path.write_text(LAB + lines(extra))
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: daemon.log.count("Screening policy in force") > before, "the reload")


def policy(daemon):
    return daemon.vty("show running-config").partition("\nscreening\n")[2]


def enter(vty, *typed):
    return vty("configure terminal", "screening", *typed)


def test_a_reload_outlasts_the_session_and_its_changes_are_made_to_it(net):
    daemon = net.lab()
    for name, (typed, reloaded, both) in EDITS.items():
        reload(daemon, BEFORE)
        enter(daemon.vty, *typed)
        reload(daemon, reloaded)
        said, present = daemon.vty("end"), policy(daemon)
        assert f" {BLACKLISTED}\n" in present and net.passes(GOOD) == ("mode monitor" in typed), name
        assert said == MEANWHILE * (not name.startswith(("nothing", "only"))), name
        reload(daemon, both)
        assert present == policy(daemon), name


def test_changes_that_do_not_fit_the_reloaded_policy_are_discarded_whole(net):
    daemon = net.lab()
    for typed, reloaded, cause in [
        ("whitelist gt-set old", BLACKLISTED, "unknown gt-set 'old'"),
        ("no gt-set old", f"{AFTER}; whitelist gt-set old", "unknown gt-set 'old'"),
        ("operator MINE;prefix 8827", f"{AFTER}; operator THEIRS;  prefix 8827", "two owners"),
    ]:
        reload(daemon, reloaded)
        expected = policy(daemon)
        reload(daemon, BEFORE)
        assert enter(daemon.vty, "mode monitor", *typed.split(";")) == ""
        reload(daemon, reloaded)
        said = daemon.vty("end")
        assert cause in said and "The changes are discarded" in said
        assert policy(daemon) == expected and not net.passes(GOOD)


def test_a_large_policy(net):
    """Such a one is copied and compiled in many steps, with routing in between."""
    def many(first, last):
        return [f"gt 882{n:09}" for n in range(first, last)]

    daemon = net.lab(";  ".join(["gt-set many", *many(0, 6000)]))
    typed = many(30000, 30050) + [f"no {line}" for line in many(1000, 1020)]
    assert enter(daemon.vty, "gt-set many", *typed) == ""
    reload(daemon, ";  ".join([f"{BLACKLISTED}; gt-set many", *many(1000, 7000)]))
    assert daemon.vty("end") == MEANWHILE and not net.passes(GOOD)
    assert re.findall(r"gt 882000\d{6}", policy(daemon)) == many(1020, 7000) + many(30000, 30050)

    # This session does not wait for the outcome.
    hasty = Vty(connect("127.0.0.1", 4239))
    enter(hasty, "gt-set many", "gt 882000000001", "no gt 882000000001")
    reload(daemon, ";  ".join(["blacklist gt-set many; gt-set many", *many(0, 6000)]))
    hasty.sock.sendall(b"end\r")
    hasty.sock.close()
    wait_until(lambda: "neither" in daemon.vty("show screening gt 882000000001"), "its change")
    assert "blacklisted" in daemon.vty("show screening gt 882000005999") and net.passes(GOOD)


def test_screening_stays_off_until_something_is_set(net):
    daemon = net.lab(config=OFF)
    for typed in (["exit", "exit"], ["end"], ["home", "end"], ["gt-set s", "exit", "operator o", "exit", "exit", "end"],
                  ["mode enforce", "no mode", "end"], ["gt-set s", "gt 1", "exit", "no gt-set s", "end"],
                  ["blacklist gt x", "end"], ["whitelist group absent", "end"]):
        enter(daemon.vty, *typed)
        assert daemon.vty.prompt == "OsmoSTP# " and net.passes(BAD) and policy(daemon) == "", typed
    assert "no link is trusted" in enter(daemon.vty, "mode enforce", "end") and not net.passes(BAD)
    daemon.vty("configure terminal", "no screening", "screening", "end")
    assert net.passes(BAD) and policy(daemon) == ""


def test_a_first_policy_that_is_loaded_meanwhile(net):
    daemon = net.lab(config=OFF)
    for typed in ([], ["log-rate 9"]):
        daemon.vty("configure terminal", "no screening", "screening", *typed)
        reload(daemon, "")
        assert daemon.vty("end") == MEANWHILE * len(typed) and net.passes(GOOD) and not net.passes(BAD)
        assert (" log-rate 9\n" in policy(daemon)) == bool(typed)
