"""Keys and words as each system has them. On a Mac, Qt takes Ctrl to mean Command."""

import sys

from PySide6.QtGui import QKeySequence


def is_mac() -> bool:
    return sys.platform == "darwin"


def key_name(keys: QKeySequence | str) -> str:
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


def with_modifier(gesture: str) -> str:
    """Such as Ctrl+click, which on a Mac would be a right-click."""
    return f"Command-{gesture}" if is_mac() else f"Ctrl+{gesture}"


def enter_name() -> str:
    return "Return" if is_mac() else "Enter"


def quit_text() -> str:
    return "E&xit" if sys.platform == "win32" else "&Quit"


def remove_keys() -> list[QKeySequence]:
    """The key that a Mac calls delete is Backspace."""
    keys = ["Del", "Backspace", "Ctrl+Backspace"] if is_mac() else ["Del"]
    return [QKeySequence(key) for key in keys]


def rename_keys() -> list[QKeySequence]:
    """In a list. A Mac's function keys need Fn, and Finder renames with Return."""
    return [QKeySequence(key) for key in (["Return", "Enter"] if is_mac() else [])]
