"""Paths as they stand in messages."""

import os
from pathlib import Path

from .errors import TransdistError
from .wildcards import has_wildcard

STANDARD_INPUT = Path("-")


def source_name(path: Path) -> str:
    """Return a path as text for messages and tables, even if its bytes are not valid text."""
    if path == STANDARD_INPUT:
        return "standard input"
    return os.fsencode(path).decode(errors="backslashreplace")


def unreadable(path: Path, error: OSError) -> TransdistError:
    """Return the error to raise for an input file that could not be read."""
    if has_wildcard(str(path)) and not os.path.lexists(path):
        return TransdistError(f"no file matches {source_name(path)}; check the pattern and folder")
    remedy = "check the path"
    if isinstance(error, PermissionError):
        remedy = "check its permissions, and close any program that has it open"
    return TransdistError(f"cannot read {source_name(path)}: {error.strerror}; {remedy}")
