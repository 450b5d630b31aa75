"""Where the window's failures go: a log file and, if there is no console, a message box.

Nothing here imports Qt, since Qt may be what has failed.
"""

import ctypes
import faulthandler
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TextIO

import platformdirs

from transdist import __version__

_MAX_BYTES = 1_000_000  # a longer log is set aside, and a new one begun
_TITLE = "transdist"
_WINDOWS_ERROR_ICON = 0x10  # MB_ICONERROR
_WINDOWS_INFORMATION_ICON = 0x40  # MB_ICONINFORMATION


def log_path() -> Path:
    return platformdirs.user_log_path("transdist", appauthor=False) / "transdist.log"


def write_log(text: str) -> None:
    """Append an entry with the time and the versions, if the log can be written."""
    file = _log_file()
    if file is None:
        return
    with suppress(OSError):
        when = time.strftime("%Y-%m-%d %H:%M:%S")
        python = sys.version.split()[0]
        file.write(f"{when}  transdist {__version__}, Python {python}, {sys.platform}\n")
        file.write(f"{text.rstrip()}\n\n")


def details_hint() -> str:
    """Return the end of a message about a failure that was logged: where its details are."""
    if _log_file() is None:
        return "to see the details, run python -m transdist --debug in a terminal"
    return f"the details are in {log_path()}"


def send_output_to_log() -> None:
    """Redirect the standard streams to the log.

    Without a console, warnings and the last words of a crash would otherwise be lost.
    """
    file = _log_file() or open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    sys.stdout = file
    sys.stderr = file
    faulthandler.enable(file)


def show_native_message(text: str, is_failure: bool = True) -> None:
    """Show one of the system's own message boxes, and return once the user has closed it."""
    if sys.platform == "win32":
        icon = _WINDOWS_ERROR_ICON if is_failure else _WINDOWS_INFORMATION_ICON
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, icon)
        return
    # The text is an argument of the script, so that nothing in it is taken for AppleScript.
    script = f'on run argv\ndisplay alert "{_TITLE}" message (item 1 of argv)\nend run'
    commands = (
        ["osascript", "-e", script, text],
        ["zenity", "--error" if is_failure else "--info", "--no-markup", f"--text={text}"],
        ["kdialog", "--title", _TITLE, "--error" if is_failure else "--msgbox", text],
        ["xmessage", "-center", text],
    )
    for command in commands:
        if shutil.which(command[0]):
            subprocess.run(command, capture_output=True)
            return


@cache
def _log_file() -> TextIO | None:
    """Open the log once, for appending. Return None if that is not possible."""
    path = log_path()
    with suppress(OSError):  # there is none yet, or another window has it open
        if path.stat().st_size > _MAX_BYTES:
            path.replace(path.with_suffix(".old.log"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
    except OSError:
        return None
