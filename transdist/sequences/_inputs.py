"""From what the user names (files, folders, standard input) to records."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from .._errors import Notify, SettingsError, TransdistError, count, some_of
from ._fasta import parse_fasta
from ._names import with_distinct_names
from ._record import Record
from ._text import decode_lines

STANDARD_INPUT = Path("-")
NAME_STYLES = ("id", "header")

_FASTA_SUFFIXES = {".fa", ".fas", ".fasta", ".ffn", ".fna", ".frn", ".fsa", ".fst"}
_BYTES_TO_SNIFF = 4096


def example_file() -> Path:
    from importlib.resources import files

    return Path(str(files("transdist.resources") / "example" / "bacteria_16s.fasta"))


def list_files(paths: Iterable[str | os.PathLike[str]], notify: Notify) -> list[Path]:
    """Replace each folder by the FASTA files directly in it."""
    files = []
    for path in map(Path, paths):
        is_folder = path != STANDARD_INPUT and os.path.isdir(path)
        files += _fasta_files_in(path, notify) if is_folder else [path]
    return files


def read_files(files: Sequence[Path], names: str, notify: Notify) -> list[Record]:
    return records_in(((path, read_lines(path, notify)) for path in files), names, notify)


def records_in(texts: Iterable[tuple[Path, list[str]]], names: str, notify: Notify) -> list[Record]:
    if names not in NAME_STYLES:
        raise SettingsError(f"names must be one of {', '.join(NAME_STYLES)}, not {names!r}")
    records = []
    for path, lines in texts:
        records += parse_fasta(lines, source_name(path), names == "header", notify)
    return with_distinct_names(records, notify)


def source_name(path: Path) -> str:
    """A path for messages and tables, even if its bytes are not valid text."""
    if path == STANDARD_INPUT:
        return "standard input"
    return os.fsencode(path).decode(errors="backslashreplace")


def read_lines(path: Path, notify: Notify) -> list[str]:
    try:
        data = sys.stdin.buffer.read() if path == STANDARD_INPUT else path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    return decode_lines(data, source_name(path), notify)


def unreadable(path: Path, error: OSError) -> TransdistError:
    remedy = "check its permissions" if isinstance(error, PermissionError) else "check the path"
    return TransdistError(f"cannot read {source_name(path)}: {error.strerror}; {remedy}")


def _fasta_files_in(folder: Path, notify: Notify) -> list[Path]:
    try:
        entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise unreadable(folder, error) from None
    is_fasta = {path: _may_be_fasta(path) for path in entries}
    if not any(is_fasta.values()):
        raise TransdistError(
            f"there is no FASTA file directly in {folder}; name the files, or their own folders"
        )
    if skipped := [path.name for path in entries if not is_fasta[path]]:
        notify(f"{folder}: skipped {count(len(skipped), 'item')}, not FASTA: {some_of(skipped)}.")
    return [path for path in entries if is_fasta[path]]


def _may_be_fasta(path: Path) -> bool:
    """Named like FASTA, or starting like it. A doubtful file is kept, so that its error shows."""
    if os.path.isdir(path):
        return False
    if _FASTA_SUFFIXES.intersection(map(str.lower, path.suffixes[-1:])):
        return True
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            opening = file.read(_BYTES_TO_SNIFF)
    except OSError:
        return True
    byte_order_marks_and_blanks = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
    return opening.lstrip(byte_order_marks_and_blanks).startswith((b">", b";"))
