"""A Windows shortcut (.lnk), written by the system's own ShellLink object.

It is called through ctypes, because pywin32 is a large dependency for one file, and PowerShell is
often locked on managed machines. The numbers are the places of methods in their COM interfaces.
"""

import ctypes
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

assert sys.platform == "win32"

_SHELL_LINK_CLASS = "00021401-0000-0000-c000-000000000046"
_SHELL_LINK = "000214f9-0000-0000-c000-000000000046"  # IShellLinkW
_PERSIST_FILE = "0000010b-0000-0000-c000-000000000046"  # IPersistFile
_PROPERTY_STORE = "886d8eeb-8cf2-4446-8d02-cdba1dbdcf99"  # IPropertyStore
_APPLICATION_ID_PROPERTY = "9f4c2855-9f79-4b39-a8d0-e1d42de1d5f3", 5  # PKEY_AppUserModel_ID
_QUERY_INTERFACE, _RELEASE = 0, 2
_SET_DESCRIPTION, _SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 7, 9, 11, 17, 20
_SAVE, _SET_VALUE, _COMMIT = 6, 6, 7
_IN_THIS_PROCESS, _WIDE_STRING = 1, 31


class _Text(ctypes.Structure):
    """A PROPVARIANT that holds a string."""

    _fields_ = (("kind", ctypes.c_uint64), ("text", ctypes.c_wchar_p), ("unused", ctypes.c_void_p))


def write_shortcut(
    path: Path, program: Path, arguments: str, icon: Path, description: str, application_id: str
) -> None:
    """With the window's own application id, a pinned shortcut and the window share a button."""
    with _new_link() as link:
        _call(link, _SET_PATH, str(program))
        _call(link, _SET_ARGUMENTS, arguments)
        _call(link, _SET_WORKING_DIRECTORY, str(Path.home()))
        _call(link, _SET_DESCRIPTION, description)
        _call(link, _SET_ICON, str(icon), 0)
        with _interface(link, _PROPERTY_STORE) as properties:
            group, number = _APPLICATION_ID_PROPERTY
            key = _guid(group) + number.to_bytes(4, "little")
            _call(properties, _SET_VALUE, key, ctypes.byref(_Text(_WIDE_STRING, application_id)))
            _call(properties, _COMMIT)
        with _interface(link, _PERSIST_FILE) as file:
            _call(file, _SAVE, str(path), 1)


@contextmanager
def _new_link() -> Iterator[ctypes.c_void_p]:
    link, ole = ctypes.c_void_p(), ctypes.oledll.ole32
    ole.CoInitialize(None)
    try:
        kinds = _guid(_SHELL_LINK_CLASS), None, _IN_THIS_PROCESS, _guid(_SHELL_LINK)
        ole.CoCreateInstance(*kinds, ctypes.byref(link))
        yield link
    finally:
        if link:
            _call(link, _RELEASE)
        ctypes.windll.ole32.CoUninitialize()


@contextmanager
def _interface(of: ctypes.c_void_p, name: str) -> Iterator[ctypes.c_void_p]:
    found = ctypes.c_void_p()
    _call(of, _QUERY_INTERFACE, _guid(name), ctypes.byref(found))
    try:
        yield found
    finally:
        _call(found, _RELEASE)


def _call(interface: ctypes.c_void_p, place: int, *arguments: Any) -> None:
    """A failure raises OSError."""
    methods = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    kinds = [ctypes.c_int if isinstance(each, int) else ctypes.c_void_p for each in arguments]
    ctypes.WINFUNCTYPE(ctypes.HRESULT, ctypes.c_void_p, *kinds)(methods[place])(
        interface, *arguments
    )


def _guid(text: str) -> bytes:
    return uuid.UUID(text).bytes_le
