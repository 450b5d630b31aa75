"""Name what the system lacks, and how to install it. The Makefile runs this before pip.

With `qt`, it also asks for what the tests of the window need. It uses nothing but the standard
library, and syntax that an old Python still reads.
"""

import ctypes
import importlib.util
import runpy
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)

# What the wheels of llvmlite, numpy and scikit-bio expect on Linux: (Debian, Fedora) packages.
LIBRARIES = {
    "libstdc++.so.6": ("libstdc++6", "libstdc++"),
    "libgcc_s.so.1": ("libgcc-s1", "libgcc"),
    "libz.so.1": ("zlib1g", "zlib"),
}


def problems() -> "Iterator[str]":
    """Yield a line for each thing that is missing, with its remedy."""
    if not OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
        version = sys.version.split()[0]
        remedy = "install one from python.org or your package manager"
        for minor in range(NEWEST_PYTHON[1], OLDEST_PYTHON[1] - 1, -1):
            if shutil.which(f"python3.{minor}"):
                remedy = f"choose one: make PYTHON=python3.{minor}"
                break
        yield f"Python 3.11 to 3.14 is needed, not {version}; {remedy}"
    if importlib.util.find_spec("ensurepip") is None:
        yield "Python's venv module is incomplete; install it: apt install python3-venv"
    if sys.platform == "linux":
        for library, (debian, fedora) in LIBRARIES.items():
            try:
                ctypes.CDLL(library)
            except OSError:
                yield f"{library} is missing: apt install {debian}, or dnf install {fedora}"


if __name__ == "__main__":
    if sys.argv[1:] == ["qt"]:
        # The file is run by its path, since the package is not installed yet.
        system = runpy.run_path(str(Path(__file__).parent.parent / "gui" / "_system.py"))
        LIBRARIES.update(system["QT_LIBRARIES"])
    report = "\n".join(problems())
    if report:
        sys.exit(report)  # prints it, and exits with 1
