# SPDX-License-Identifier: GPL-2.0-or-later
"""Each of the C unit tests, and the include lint."""
import re
import shutil

import pytest

from lib.tools import BUILD, ROOT, run

UNIT = BUILD / "tests/unit/unit"
NAMES = [name for path in sorted((ROOT / "tests/unit").glob("*.c"))
         for name in re.findall(r"^TEST\((\w+)\)", path.read_text(), re.M)]


@pytest.mark.parametrize("name", NAMES)
def test_unit(name):
    """This also fails for a file that the Makefile lacks, and for two tests with one name."""
    done = run(UNIT, name)
    assert (done.returncode, done.stdout) == (0, f"{name}\n1 passed\n"), done.stderr


def test_unit_tests_all_in_one_process():
    done = run(UNIT)
    assert done.returncode == 0 and done.stdout.endswith(f"\n{len(NAMES)} passed\n"), done.stderr


@pytest.mark.parametrize("path, name, fault", [
    ("core/a.c", '"base/table.h"', None),
    ("core/a.c", '"core/engine_private.h"', None),
    ("persist/redis/a.c", "<hiredis/hiredis.h>", None),
    ("core/a.c", '"proto/ss7/ss7.h"', "core may not use proto/ss7/ss7.h"),
    ("core/a.h", "<proto/ss7/ss7.h>", "core may not use proto/ss7/ss7.h"),
    ("proto/diameter/a.c", '"proto/ss7/ss7.h"', "proto/diameter may not use proto/ss7/ss7.h"),
    ("link/a.c", '"link/sigtran/stp.h"', "link may not use link/sigtran/stp.h"),
    ("event/a.c", '"core/engine_private.h"', "core/engine_private.h is private to core"),
    ("base/a.c", '"base/../core/engine.h"', "base/../core/engine.h: give the path from src/"),
    ("base/a.c", '"table.h"', "table.h: give the path from src/"),
    ("core/a.c", "<hiredis/hiredis.h>", "core may not know hiredis/hiredis.h"),
    ("unknown/a.c", '"base/table.h"', "its folder has no row in doc/internals.md"),
    ("proto/unknown/a.c", '"base/table.h"', "its folder has no row in doc/internals.md"),
])
def test_include_lint(tmp_path, path, name, fault):
    (tmp_path / "doc").mkdir()
    shutil.copy(ROOT / "doc/internals.md", tmp_path / "doc")
    file = tmp_path / "src" / path
    file.parent.mkdir(parents=True)
    file.write_text(f"#include {name}\n")
    done = run(ROOT / "tests/includes", tmp_path)
    assert (done.returncode, done.stderr) == ((1, f"src/{path}: {fault}\n") if fault else (0, ""))
