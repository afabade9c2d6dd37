# SPDX-License-Identifier: GPL-2.0-or-later
import signal
import socket
from pathlib import Path

import pytest

from lib.relay import Edge


@pytest.fixture(autouse=True, scope="session")
def private_network():
    """The configurations name ports on loopback, which must be nobody else's."""
    routes = Path("/proc/net/route").read_text().splitlines()[1:]
    assert all(route.startswith("lo\t") for route in routes), "run this in contrib/with-sctp"


@pytest.fixture
def edge(tmp_path):
    edge = Edge(tmp_path)
    yield edge
    if edge.relay:
        edge.relay.stop(signal.SIGKILL)  # freeDiameter takes seconds to stop in order
    edge.close()


@pytest.fixture
def collector():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.bind(("127.0.0.1", 0))
        yield sock
