"""A launcher for the window in the system's own menu, which also opens projects."""

import subprocess
import sys
from pathlib import Path
from typing import Protocol

from .._core.errors import TransdistError


class _Launcher(Protocol):
    """What the module of each operating system provides."""

    PLACE: str  # where the user finds the launcher, as part of a sentence

    def add(self, command: list[str]) -> Path: ...

    def remove(self) -> bool: ...


def add_launcher() -> str:
    """Add a launcher in place of any earlier one, and return what to tell the user."""
    # -P keeps Python from importing whatever lies beside a project that is opened.
    python = [sys.executable, "-P"]
    trial_import = subprocess.run([*python, "-c", "import transdist.gui"], capture_output=True)
    if trial_import.returncode != 0:
        raise TransdistError(
            f"a launcher needs transdist to be installed; in its folder, run {sys.executable} -m "
            "pip install ."
        )
    launcher = _of_this_system()
    try:
        path = launcher.add([*python, "-m", "transdist", "--no-console"])
    except OSError as error:
        raise TransdistError(f"cannot add the launcher: {error}; check the permissions") from error
    return f"Added transdist to {launcher.PLACE}: {path}"


def remove_launcher() -> str:
    """Remove the launcher if there is one, and return what to tell the user."""
    launcher = _of_this_system()
    try:
        was_there = launcher.remove()
    except OSError as error:
        raise TransdistError(f"cannot remove the launcher: {error}; delete it by hand") from error
    if was_there:
        return f"Removed transdist from {launcher.PLACE}."
    return f"There is no launcher for transdist in {launcher.PLACE}."


def _of_this_system() -> _Launcher:
    if sys.platform == "win32":
        from . import _windows as system
    elif sys.platform == "darwin":
        from . import _macos as system
    else:
        from . import _linux as system
    return system
