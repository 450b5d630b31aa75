"""File names as a Unix shell would pass them on, since the shells of Windows expand nothing."""

import glob
import os
import unicodedata
from collections.abc import Iterable


def has_wildcard(name: str) -> bool:
    return "*" in name or "?" in name


def name_order(name: str) -> str:
    """Return a sort key that gives the same order on every system, however it spells an accent."""
    return unicodedata.normalize("NFC", name)


def expand_home(name: str) -> str:
    """Replace a leading `~` by the home folder.

    Only `~` itself is expanded, so a file such as Excel's `~$table.csv` keeps its name.
    """
    is_in_home = name == "~" or name.startswith(("~/", f"~{os.sep}"))
    return os.path.expanduser(name) if is_in_home else name


def expand_wildcards(names: Iterable[str]) -> list[str]:
    """Replace each pattern with `*` or `?` by its matches. One that matches nothing stays."""
    expanded = []
    for name in map(expand_home, names):
        matches = []
        if has_wildcard(name) and not os.path.lexists(name):
            # Brackets are common in file names, and are no pattern on Windows.
            matches = sorted(glob.glob(name.replace("[", "[[]")), key=name_order)
        expanded += matches or [name]
    return expanded
