# SPDX-License-Identifier: GPL-2.0-or-later
"""False clocks for the programs under test, by libfaketime."""
import contextlib
import glob
import time

import pytest


def preload(patch):
    patch.setenv("LD_PRELOAD", glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0])


@contextlib.contextmanager
def clock_at(seconds):
    """The time of day of a program that starts within the block."""
    with pytest.MonkeyPatch.context() as patch:
        preload(patch)
        patch.setenv("FAKETIME", f"{seconds - int(time.time()):+}")
        patch.setenv("FAKETIME_DONT_FAKE_MONOTONIC", "1")
        yield


class Clock:
    """Lets time pass at once."""

    def __init__(self, directory):
        self.path, self.ahead = directory / "clock", 0
        self.advance(0)

    def advance(self, seconds):
        self.ahead += round(seconds)
        self.path.with_name("next").write_text(f"+{self.ahead}")
        self.path.with_name("next").rename(self.path)

    def rule(self, patch):
        preload(patch)
        patch.setenv("FAKETIME_TIMESTAMP_FILE", str(self.path))
        patch.setenv("FAKETIME_NO_CACHE", "1")
        patch.setenv("FAKETIME_DONT_FAKE_MONOTONIC", "0")
