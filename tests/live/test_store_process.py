# SPDX-License-Identifier: GPL-2.0-or-later
"""The store's process parses a file that may be damaged, so it has nothing of its parent's."""
import contextlib
import ctypes.util
import os
import re
import shutil
import signal
from pathlib import Path

import pytest

from lib import lab, relay as relays
from lib.cases import HOME
from lib.live import wait_until
from lib.redis import Server
from lib.tools import BIN
from test_store import record, stored, writer_of

KEY, PASSWORD = b"the pseudonyms' key, 8d41c7f2", b"redis-password-5be09a63"
pytestmark = pytest.mark.skipif(b"__asan_init" in (BIN / "osmo-sigscreen").read_bytes(),
                                reason="the sanitizer maps more memory than can be searched")


def keyed_state():
    """The form in which the key is kept, and as good as the key."""
    context = ctypes.create_string_buffer(1024)
    ctypes.CDLL(ctypes.util.find_library("nettle")).nettle_hmac_sha256_set_key(context, ctypes.c_size_t(len(KEY)), KEY)
    return context.raw[:32]


def secrets_in(pid):
    """By their ends, since an allocator overwrites the start of what is freed."""
    forms, found = {KEY: KEY, keyed_state(): KEY, PASSWORD: PASSWORD}, set()
    with open(f"/proc/{pid}/mem", "rb", 0) as memory:
        for span in re.findall(r"^(\w+)-(\w+) rw.p", Path(f"/proc/{pid}/maps").read_text(), re.M):
            start, end = (int(address, 16) for address in span)
            data = os.pread(memory.fileno(), end - start, start)
            found |= {secret for form, secret in forms.items() if form[-8:] in data}
            if found == {KEY, PASSWORD}:
                break
    return found


def sockets_of(pid):
    found = set()
    for path in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            found.add(os.readlink(path))
    return {name for name in found if name.startswith("socket:")}


def replace(path):
    """As an upgrade does. The new file is no program of ours."""
    path.unlink()
    path.write_text("#!/bin/sh\nexit 1\n")
    path.chmod(0o700)


def test_it_is_a_new_program_which_outlasts_its_file(net, tmp_path, monkeypatch):
    """The daemon and the relay at once, since each waits five seconds before it starts the process again."""
    installed = tmp_path / "installed"
    installed.mkdir()
    stores = [path for folder in relays.EXTENSION.parents[:2] for path in folder.glob("sigscreen-store")]
    for path in (BIN / "osmo-sigscreen", relays.EXTENSION, *stores[:1]):
        shutil.copy(path, installed)
    monkeypatch.setattr(relays, "EXTENSION", installed / relays.EXTENSION.name)
    (tmp_path / "key").write_bytes(KEY)
    (tmp_path / "password").write_bytes(PASSWORD)
    with Server(tmp_path, password=PASSWORD.decode()) as server, contextlib.closing(relays.Edge(tmp_path)) as edge:
        extra = (f"privacy pseudonyms key-file {tmp_path}/key; state redis {server.host} {server.port};"
                 f" state redis-password-file {tmp_path}/password; state directory {tmp_path}/state-")
        parents = [net.start(extra=extra + "daemon", program=installed / "osmo-sigscreen"), edge.start(extra + "relay")]
        net.links = {"ipx": net.connect(3001, 1).activate(), "core": net.connect(3002, 2).activate()}
        for parent in parents:
            wait_until(lambda: "in step" in parent.vty("show screening sharing"), "Redis")
        for path in installed.glob("*sigscreen*"):
            replace(path)
        for parent in parents:
            os.kill(writer_of(parent), signal.SIGKILL)
        for parent in parents:
            parent.logged("process has ended(?s:.*)writing to")
            writer = writer_of(parent)
            assert secrets_in(parent.process.pid) == {KEY, PASSWORD} and secrets_in(writer) == set()
            assert len(sockets_of(writer)) == 1 and not sockets_of(writer) & sockets_of(parent.process.pid)
        for message in lab.registration(HOME, "DE"):
            net.links[message.link].send(message.protocol_data)
            net.links[message.to_link].receive()
        wait_until(lambda: stored(tmp_path / "state-daemon", HOME), "the record to be written")
        edge.relay.stop(signal.SIGKILL)  # an orderly end takes seconds


def test_a_relay_without_the_program_says_so_and_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(relays, "EXTENSION", Path(shutil.copy(relays.EXTENSION, tmp_path)))
    with contextlib.closing(relays.Edge(tmp_path)) as edge:
        relay, ipx, core = edge.lab(f"state directory {tmp_path}/state")
        assert "cannot start the store's process: No such file" in relay.vty("show screening store")
        assert relays.exchange(ipx, core) == ([], []) and "No record" in record(relay)
        relay.stop(signal.SIGKILL)
