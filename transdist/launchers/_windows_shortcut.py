"""A Windows shortcut (.lnk), written by the system's own ShellLink object.

It is called through ctypes, because pywin32 is a large dependency for one file, and PowerShell is
often locked on managed machines.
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
_IN_THIS_PROCESS = 1  # CLSCTX_INPROC_SERVER
_WIDE_STRING = 31  # VT_LPWSTR

# COM methods are called by their index in the interface's table of methods (its vtable).
# IUnknown, with which every interface begins
_QUERY_INTERFACE = 0
_RELEASE = 2
# IShellLinkW
_SET_DESCRIPTION = 7
_SET_WORKING_DIRECTORY = 9
_SET_ARGUMENTS = 11
_SET_ICON = 17
_SET_PATH = 20
# IPersistFile
_SAVE = 6
# IPropertyStore
_SET_VALUE = 6
_COMMIT = 7


class _StringVariant(ctypes.Structure):
    """A PROPVARIANT that holds a string."""

    _fields_ = (("kind", ctypes.c_uint64), ("text", ctypes.c_wchar_p), ("unused", ctypes.c_void_p))


def write_shortcut(
    path: Path, program: Path, arguments: str, icon: Path, description: str, application_id: str
) -> None:
    """Write a shortcut to a program, which starts in the user's home folder.

    With the window's application id, a pinned shortcut and the window share a button.
    """
    with _new_link() as link:
        _call(link, _SET_PATH, str(program))
        _call(link, _SET_ARGUMENTS, arguments)
        _call(link, _SET_WORKING_DIRECTORY, str(Path.home()))
        _call(link, _SET_DESCRIPTION, description)
        _call(link, _SET_ICON, str(icon), 0)  # the first icon in that file
        with _interface(link, _PROPERTY_STORE) as properties:
            group, number = _APPLICATION_ID_PROPERTY
            key = _guid(group) + number.to_bytes(4, "little")  # a PROPERTYKEY
            value = _StringVariant(_WIDE_STRING, application_id)
            _call(properties, _SET_VALUE, key, ctypes.byref(value))
            _call(properties, _COMMIT)
        with _interface(link, _PERSIST_FILE) as file:
            _call(file, _SAVE, str(path), 1)  # 1 makes it the link's current file


@contextmanager
def _new_link() -> Iterator[ctypes.c_void_p]:
    """Start COM, and yield a new ShellLink object."""
    link = ctypes.c_void_p()
    ole = ctypes.oledll.ole32
    ole.CoInitialize(None)
    try:
        ole.CoCreateInstance(
            _guid(_SHELL_LINK_CLASS), None, _IN_THIS_PROCESS, _guid(_SHELL_LINK), ctypes.byref(link)
        )
        yield link
    finally:
        if link:
            _call(link, _RELEASE)
        ctypes.windll.ole32.CoUninitialize()


@contextmanager
def _interface(instance: ctypes.c_void_p, interface_id: str) -> Iterator[ctypes.c_void_p]:
    """Yield another interface of a COM object, and release it afterwards."""
    interface = ctypes.c_void_p()
    _call(instance, _QUERY_INTERFACE, _guid(interface_id), ctypes.byref(interface))
    try:
        yield interface
    finally:
        _call(interface, _RELEASE)


def _call(interface: ctypes.c_void_p, method_index: int, *arguments: Any) -> None:
    """Call the method with this index in a COM interface's vtable. A failure raises OSError."""
    methods = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    types = [ctypes.c_int if isinstance(value, int) else ctypes.c_void_p for value in arguments]
    prototype = ctypes.WINFUNCTYPE(ctypes.HRESULT, ctypes.c_void_p, *types)
    method = prototype(methods[method_index])
    method(interface, *arguments)


def _guid(text: str) -> bytes:
    return uuid.UUID(text).bytes_le
