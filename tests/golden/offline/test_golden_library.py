# SPDX-License-Identifier: GPL-2.0-or-later
"""The shared library, its headers, and the extension's entry points."""
import re
import subprocess

from golden.release import SOURCE
from lib import lab
from lib.relay import EXTENSION
from lib.tools import BUILD

LIBRARY = next(BUILD.rglob("libosmo-sigscreen.so"))


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def symbols(path):
    found = (line.split() for line in output("nm", "-D", "--defined-only", path).splitlines())
    return {name: "function" if kind == "T" else "data" for _, kind, name in found if not name.startswith("_")}


def test_symbols_and_names(release):
    package = BUILD / "libosmo-sigscreen.pc"
    release.assert_kept("library", {
        "soname": re.search(r"SONAME +(\S+)", output("objdump", "-p", LIBRARY))[1],
        "symbols": symbols(LIBRARY),
        "headers": {str(path.relative_to(SOURCE / "include")): True for path in SOURCE.glob("include/**/*.h")},
        "pkg-config name": re.search(r"^Name: (.*)", package.read_text(), re.M)[1],
        "pkg-config libraries": dict.fromkeys(output("pkg-config", "--libs-only-l", package).split(), True),
        "extension": {EXTENSION.name: symbols(EXTENSION)}})


def test_a_program_written_for_the_release(release, tmp_path):
    program, source = tmp_path / "user", release.path("user.c")
    flags = output("pkg-config", "--cflags", "--libs", BUILD / "libosmo-sigscreen.pc").split()
    output("cc", "-Wall", "-Werror", "-o", program, source, f"-I{SOURCE}/include", f"-L{LIBRARY.parent}",
           f"-Wl,-rpath,{LIBRARY.parent}", *flags)
    assert set(release.json("library")["symbols"]) <= set(output("nm", "-Du", program).split()) | set(symbols(program))
    (tmp_path / "c.cfg").write_text(release.lab + " rule map-cat1 action reject\n")
    messages = [lab.begin("FR vlr", "GB hlr", (14, 3), lab.authentication(lab.sub("GB"))),
                lab.begin("FR scf", "GB hlr", (29, 3), lab.ati()),
                lab.begin("FR hlr", "GB vlr", (28, 3), lab.psi(lab.sub("GB")))]
    said = output(program, tmp_path / "c.cfg", *(m.user_part.hex() for m in messages))
    release.assert_kept("user", said.splitlines())
