"""A shortcut in the Start menu, and the project's file type in the user's part of the registry."""

import ctypes
import subprocess
import sys
import winreg
from contextlib import suppress
from pathlib import Path

import platformdirs

from ._identity import (
    APPLICATION_ID,
    PROJECT_EXTENSION,
    PROJECT_TYPE_DESCRIPTION,
    SUMMARY,
    icon_bytes,
)

assert sys.platform == "win32"

from ._windows_shortcut import write_shortcut  # noqa: E402

PLACE = "the Start menu"

_CLASSES = "Software\\Classes\\"
_EXTENSION_KEY = f".{PROJECT_EXTENSION}"
_PROJECT_TYPE = "transdist.project"
_PROGRAMS_FOLDER = 0x0002  # CSIDL_PROGRAMS
_CREATE_IF_MISSING = 0x8000  # CSIDL_FLAG_CREATE
_MAX_PATH = 260  # characters
_ASSOCIATIONS_CHANGED = 0x08000000  # SHCNE_ASSOCCHANGED


def add(command: list[str]) -> Path:
    """Write the shortcut that runs this command and the file type, and return the shortcut."""
    program = Path(command[0])
    arguments = subprocess.list2cmdline(command[1:])
    without_console = program.with_name("pythonw.exe")
    if without_console.exists():
        program = without_console
    _icon().parent.mkdir(parents=True, exist_ok=True)
    _icon().write_bytes(icon_bytes("ico"))
    write_shortcut(
        _shortcut(),
        program=program,
        arguments=arguments,
        icon=_icon(),
        description=SUMMARY,
        application_id=APPLICATION_ID,
    )
    for key, value in (
        (_EXTENSION_KEY, _PROJECT_TYPE),
        (_PROJECT_TYPE, PROJECT_TYPE_DESCRIPTION),
        (rf"{_PROJECT_TYPE}\DefaultIcon", str(_icon())),
        (rf"{_PROJECT_TYPE}\shell\open\command", f'"{program}" {arguments} "%1"'),
    ):
        winreg.SetValue(winreg.HKEY_CURRENT_USER, _CLASSES + key, winreg.REG_SZ, value)
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
    return _shortcut()


def remove() -> bool:
    """Delete the shortcut, the icon and the file type, and say whether there was a shortcut."""
    was_there = _shortcut().exists()
    for path in (_shortcut(), _icon()):
        path.unlink(missing_ok=True)
    for key in (_EXTENSION_KEY, _PROJECT_TYPE):
        with suppress(FileNotFoundError):
            _delete_key(_CLASSES + key)
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
    return was_there


def _shortcut() -> Path:
    """Return the shortcut's path. Windows is asked, as an organisation may move the Start menu."""
    folder = ctypes.create_unicode_buffer(_MAX_PATH)
    folder_id = _PROGRAMS_FOLDER | _CREATE_IF_MISSING
    ctypes.oledll.shell32.SHGetFolderPathW(None, folder_id, None, 0, folder)
    return Path(folder.value, "transdist.lnk")


def _icon() -> Path:
    return platformdirs.user_data_path("transdist", appauthor=False) / "transdist.ico"


def _delete_key(name: str) -> None:
    """Delete a key of the registry with all that is under it."""
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, name) as key:
        children = [winreg.EnumKey(key, index) for index in range(winreg.QueryInfoKey(key)[0])]
    for child in children:
        _delete_key(rf"{name}\{child}")
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, name)
