# SPDX-License-Identifier: GPL-2.0-or-later
"""What was taken from a release, and what it means to have kept it."""
import json
import os
import re
from pathlib import Path

from lib.tools import BUILD

GOLDEN = Path(__file__).parent
TAKING = os.environ.get("SIGSCREEN_TAKE")
NAMES = [TAKING] if TAKING else sorted(path.parent.name for path in GOLDEN.glob("*/lab.cfg"))
# The tree that the build under test was made from.
SOURCE = Path(re.search(r"^abs_top_srcdir = (.*)", (BUILD / "Makefile").read_text(), re.M)[1]).resolve()


def losses(released, present, place=""):
    """A dict may have gained keys, and a list items at its end. All else is the same, and of the same type."""
    if type(released) is type(present) is dict:
        return [loss for key, value in released.items()
                for loss in (losses(value, present[key], f"{place}/{key}") if key in present
                             else [f"{place}/{key} is gone"])]
    if type(released) is type(present) is list:
        return losses(dict(enumerate(released)), dict(enumerate(present)), place)
    same = type(released) is type(present) and released == present
    return [] if same else [f"{place} was {released!r}, and is {present!r}"]


def as_text(value):
    """JSON with a line for each item of the top level."""
    items = ([f"{json.dumps(key)}: {json.dumps(item)}" for key, item in value.items()] if isinstance(value, dict)
             else map(json.dumps, value))
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n" + ",\n".join(items) + f"\n{closing}\n"


class Release:
    def __init__(self, name):
        self.name, self.directory = name, GOLDEN / name

    def path(self, name, take=None):
        """take() gives the content, and is called only while a release is being taken."""
        path = self.directory / name
        if TAKING and take and not path.exists():
            content = take()
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def text(self, name, take=None):
        return self.path(name, take).read_bytes().decode()

    def json(self, name, take=None):
        return json.loads(self.text(f"{name}.json", take and (lambda: as_text(take()))))

    def assert_kept(self, name, present):
        released = self.json(name, lambda: present)
        lost = losses(released, present, name)
        assert released and not lost, "\n".join(lost[:40])

    @property
    def lab_path(self):
        return self.path("lab.cfg", (SOURCE / "tests/acceptance/lab.cfg").read_bytes)

    @property
    def lab(self):
        return self.lab_path.read_text()

    @property
    def policy(self):
        return self.lab[self.lab.index("screening\n"):]
