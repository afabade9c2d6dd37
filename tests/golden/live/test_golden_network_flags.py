# SPDX-License-Identifier: GPL-2.0-or-later
"""The flags and exit statuses that show only with a network."""
import subprocess

import pytest

from golden import traffic
from golden.release import SOURCE
from lib import lab, pcap
from lib.live import Vty, connect, wait_until
from lib.tools import BIN, run

MOVED = ["--partner", "stp=127.0.0.2,stp-port=2906,local=127.0.0.2,port=3011,rc=11,pc=2.2.3",
         "--core", "stp=127.0.0.2,stp-port=2906,local=127.0.0.2,port=3012,rc=12,pc=1.1.3"]


@pytest.mark.parametrize("flag", ["-D", "--daemonize"])
def test_into_the_background(release, flag):
    subprocess.run([BIN / "osmo-sigscreen", flag, "-c", release.lab_path], check=True, timeout=60)
    vty = Vty(wait_until(lambda: connect("127.0.0.1", 4239), "the VTY"))
    vty.sock.sendall(b"shutdown\r")
    while vty.sock.recv(100):
        pass


def test_the_simulator(release, net):
    """With the lab of the build under test, since its traffic may grow with that."""
    config = (SOURCE / "doc/examples/lab.cfg").read_text()
    for old, new in (("127.0.0.1", "127.0.0.2"), ("2905", "2906"), ("3001", "3011"), ("3002", "3012"),
                     ("key 1 ", "key 11 "), ("key 2 ", "key 12 "), ("2.2.2", "2.2.3"), ("1.1.2", "1.1.3")):
        config = config.replace(old, new)
    statuses = {}

    def sim(line, *more):
        done = run("osmo-sigscreen-sim", *more, *line.split(), cwd=net.directory)
        statuses[line] = done.returncode
        return done.stdout + done.stderr

    for mode in ("", "lab", "roaming", "checks", "load"):
        assert "2905" in sim(f"-w 1 {mode}".strip())  # where nothing listens
    daemon = net.start(config, host="127.0.0.2")
    (net.directory / "c.pcap").write_bytes(pcap.of_messages(traffic.ss7_messages()[:4]))
    (net.directory / "lab.cfg").write_text(release.lab)
    for line in ("--wait 30000 roaming", "-w 30000 -n 2 load", "-w 30000 --subscribers 3 load"):
        sim(line, *MOVED)
    assert "Circuit" in daemon.vty(f"show screening subscriber imsi {lab.sub('GB', 3)}")
    for flag in ("-c", "--config-file"):
        assert "partner: sent 2" in sim(f"-w 1 {flag} lab.cfg replay c.pcap", *MOVED)
    daemon.vty.configure("blacklist operator FRAXX")
    sim("--wait 1 roaming", *MOVED)
    release.assert_kept("exit-statuses-sim", statuses)
