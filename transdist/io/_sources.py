"""From what the user names (files, folders, archives, standard input) to texts."""

import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import Notify, TransdistError, count, ignore, some_of
from .._core.paths import STANDARD_INPUT, source_name, unreadable
from .._core.wildcards import name_order
from ._archives import Member, Unpacker, is_packed
from ._contents import ContentKind, contents_of, is_named_like_trace, unpacked_name
from ._sheet_choice import SheetChoiceError
from ._text import decode_lines, opening_lines
from .sequences._formats import format_of
from .sequences._phd import without_phd_ending
from .sequences._trace import (
    INSTEAD_OF_OTHER_TRACES,
    OTHER_TRACES,
    TRACE_SIGNATURE,
    other_trace_error,
    other_trace_format,
)

PROJECT_SUFFIX, PROJECT_DOCUMENT = ".transdist", "project.json"
_BYTES_TO_SNIFF = 1 << 16

Fits = Callable[[Sequence[str]], bool]  # whether these lines are the kind of data that is wanted


class Source(NamedTuple):
    """One unpacked file. `stem` can name a sequence that has no header."""

    name: str
    stem: str
    lines: list[str]
    trace: bytes = b""  # a Sanger trace is the one kind that is not text

    @property
    def is_trace(self) -> bool:
        """Also one that is empty or damaged, and has only the name of a trace."""
        return bool(self.trace) or (is_named_like_trace(self.name) and not format_of(self.lines))


def example_file() -> Path:
    from importlib.resources import files

    return Path(str(files("transdist.resources") / "example" / "bacteria_16s.fasta"))


def is_project_file(path: Path) -> bool:
    if path.suffix.lower() == PROJECT_SUFFIX:
        return True
    opening = _opening(path)[:100]
    return opening.startswith(b"PK\x03\x04") and PROJECT_DOCUMENT.encode() in opening


def list_files(
    paths: Iterable[str | os.PathLike[str]], notify: Notify, keeps_misnamed: bool = False
) -> list[Path]:
    """Replace each folder by the sequence files directly in it. With `keeps_misnamed`, a file need
    only be named like one, so that it comes to its own error."""
    files = []
    for path in map(Path, paths):
        is_folder = path != STANDARD_INPUT and os.path.isdir(path)
        files += _sequence_files_in(path, keeps_misnamed, notify) if is_folder else [path]
    return files


def read_sources(
    files: Iterable[Path], notify: Notify, otherwise: Fits | None = None
) -> Iterator[Source]:
    """Of an archive, the members that hold sequences, or else the one that fits `otherwise`."""
    unpacker = Unpacker()
    for path in files:
        members = _members(path, unpacker)
        if len(members) != 1 or members[0].artifact_type:
            members = _sequence_members(members, source_name(path), otherwise, notify)
        for member in _opened(members, notify):
            name, data, stem = member.name, member.data, _member_stem(member, path)
            if data.startswith(TRACE_SIGNATURE):
                yield Source(name, stem, [], data)
                continue
            other_format = other_trace_format(data, unpacked_name(name).suffix)
            if other_format and not is_named_like_trace(name):
                raise other_trace_error(name, other_format)
            try:
                source = Source(name, stem, decode_lines(data, name, notify))
            except TransdistError:
                if not is_named_like_trace(name):
                    raise
                source = Source(name, stem, [], data)  # so that it fails as one read
            yield source


def read_lines(
    path: Path,
    notify: Notify,
    fits: Fits = lambda _: True,
    kind: str = "text",
    as_shown: bool = False,
) -> list[str]:
    """A tree or a table. Of an archive or a workbook, the one part that `fits`, which `kind`
    puts in words. `as_shown` is for cells that people will read, not for those to compute with."""
    members = _members(path, Unpacker(as_shown))
    if len(members) != 1 or members[0].artifact_type:
        members = _only_fitting(members, source_name(path), fits, kind, notify)
    (member,) = _opened(members, notify)
    return decode_lines(member.data, member.name, notify)


def texts_in(path: Path, notify: Notify) -> Iterator[Source]:
    """The file, or each one in an archive, whatever it holds."""
    for member in _opened(_members(path, Unpacker()), notify):
        lines = decode_lines(member.data, member.name, notify)
        yield Source(member.name, _member_stem(member, path), lines)


def openings(path: Path) -> list[list[str]]:
    """The first lines of the file, or of each one in it. None of what cannot be read."""
    return [opening_lines(member.data) for member in _peeked(path) if not member.error]


def file_stem(path: Path) -> str:
    return "stdin" if path == STANDARD_INPUT else stem_of(source_name(Path(path.name)))


def stem_of(name: str) -> str:
    """macOS may store an accent as a character of its own; a name is the same everywhere."""
    path = unpacked_name(name)
    stem = min(path.stem, without_phd_ending(path.name), key=len)
    return unicodedata.normalize("NFC", stem) or "sequence"


def _member_stem(member: Member, path: Path) -> str:
    return stem_of(member.name.rpartition(": ")[2]) if member.is_in_archive else file_stem(path)


def _members(path: Path, unpacker: Unpacker) -> list[Member]:
    if path != STANDARD_INPUT and is_project_file(path):
        raise TransdistError(
            f"{source_name(path)} is a project, which cannot be used here; export what you need "
            "from it"
        )
    try:
        if path == STANDARD_INPUT:
            return list(unpacker.read(source_name(path), sys.stdin.buffer))
        with path.open("rb") as file:
            return list(unpacker.read(source_name(path), file, os.fstat(file.fileno()).st_size))
    except OSError as error:
        raise unreadable(path, error) from None


def _opened(members: list[Member], notify: Notify) -> list[Member]:
    for member in members:
        if member.error:
            raise member.error
    for notice in dict.fromkeys(notice for member in members for notice in member.notices):
        notify(notice)
    return members


def _opening(path: Path) -> bytes:
    """Only of an ordinary file, since a look into a pipe would use it up."""
    try:
        if not os.path.isfile(path):
            return b""
        with path.open("rb") as file:
            return file.read(_BYTES_TO_SNIFF)
    except OSError:
        return b""


def _peeked(path: Path) -> list[Member]:
    if not is_packed(opening := _opening(path)):
        return [Member(path.name, opening)]
    try:
        return _members(path, Unpacker())
    except TransdistError as error:
        return [Member(path.name, b"", error=error)]


def _sequence_members(
    members: list[Member], archive: str, otherwise: Fits | None, notify: Notify
) -> list[Member]:
    found = list(map(contents_of, members))
    if (best := max(found, default=ContentKind.OTHER)) <= ContentKind.MISNAMED:
        _refuse_other_traces(archive, [_within(member, archive) for member in members], found)
        kind = "sequences, tree or matrix" if otherwise else "sequence file"
        return _only_fitting(members, archive, otherwise or (lambda _: False), kind, notify)
    kept = [member for member, own in zip(members, found, strict=True) if own == best]
    if len(kept) > 1 and all(member.is_sheet for member in members):
        raise _several(kept, archive)
    if all(member.is_sheet for member in members):
        _tell_of_others(kept[0], members, archive, notify)
    else:
        _report_skipped(archive, [_within(member, archive) for member in members], found, notify)
    return kept


def _only_fitting(
    members: list[Member], archive: str, fits: Fits, kind: str, notify: Notify
) -> list[Member]:
    def is_fitting(member: Member) -> bool:
        try:
            lines = decode_lines(member.data, member.name, ignore)
            return any(map(str.strip, lines)) and fits(lines)
        except TransdistError:
            return False

    verdicts = list(map(is_fitting, members))
    fitting = [member for member, verdict in zip(members, verdicts, strict=True) if verdict]
    if len(fitting) > 1:
        raise _several(fitting, archive)
    others = [
        _within(m, archive) for m, verdict in zip(members, verdicts, strict=True) if not verdict
    ]
    if not fitting:
        what = f", a {members[0].artifact_type}," if members and members[0].artifact_type else ""
        raise TransdistError(
            f"{archive}{what} holds no {kind}{', only ' * bool(others)}{some_of(others)}; check "
            "that it is the right one"
        )
    _tell_of_others(fitting[0], members, archive, notify)
    return fitting


def _tell_of_others(read: Member, members: list[Member], archive: str, notify: Notify) -> None:
    if others := [_within(member, archive) for member in members if member is not read]:
        notify(f"{archive}: read {_within(read, archive)}, and skipped {some_of(others)}.")


def _several(members: list[Member], archive: str) -> TransdistError:
    names = some_of([_within(member, archive) for member in members])
    workbook = members[0].name.rpartition(": ")[0]  # a sheet's title cannot have a colon
    if all(member.is_sheet and member.name.startswith(workbook) for member in members):
        return SheetChoiceError(
            f"{archive} has {len(members):,} sheets that could be meant ({names}); save the right "
            "one by itself, or choose it with --sheet (in Python, sheet=)",
            workbook,
            [_within(member, workbook) for member in members],
        )
    return TransdistError(
        f"{archive} holds {len(members):,} files that could be meant ({names}); unpack it and "
        "give one"
    )


def _within(member: Member, archive: str) -> str:
    return member.name.removeprefix(f"{archive}: ")


def _sequence_files_in(folder: Path, keeps_misnamed: bool, notify: Notify) -> list[Path]:
    try:
        entries = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise unreadable(folder, error) from None
    entries.sort(key=lambda path: name_order(path.name))
    found = list(map(_contents_of_file, entries))
    if keeps_misnamed:
        found = [ContentKind.SEQUENCES if own == ContentKind.MISNAMED else own for own in found]
    if (best := max(found, default=ContentKind.OTHER)) <= ContentKind.MISNAMED:
        _refuse_other_traces(source_name(folder), [path.name for path in entries], found)
        raise TransdistError(
            f"there is no sequence file directly in {folder}; name the files, or their own folders"
        )
    _report_skipped(source_name(folder), [path.name for path in entries], found, notify)
    return [path for path, own in zip(entries, found, strict=True) if own == best]


def _contents_of_file(path: Path) -> ContentKind:
    if os.path.isdir(path) or is_project_file(path):
        return ContentKind.OTHER
    # By its name alone: a file that cannot be looked into, or only at the cost of unpacking it.
    by_name = contents_of(Member(path.name, b"", error=TransdistError()))
    is_readable = os.path.isfile(path) and os.access(path, os.R_OK)
    if not is_readable or (by_name == ContentKind.SEQUENCES and is_packed(_opening(path))):
        return by_name
    return max(map(contents_of, _peeked(path)), default=ContentKind.OTHER)


def _refuse_other_traces(holder: str, names: list[str], found: list[ContentKind]) -> None:
    if traces := [
        n for n, kind in zip(names, found, strict=True) if kind == ContentKind.OTHER_TRACE
    ]:
        raise TransdistError(
            f"{holder} has its reads in {OTHER_TRACES} ({some_of(traces)}); "
            f"{INSTEAD_OF_OTHER_TRACES}"
        )


def _report_skipped(
    holder: str, names: list[str], found: list[ContentKind], notify: Notify
) -> None:
    best = max(found)
    skipped = [(name, own) for name, own in zip(names, found, strict=True) if own != best]
    if traces := [name for name, kind in skipped if kind == ContentKind.OTHER_TRACE]:
        notify(
            f"{holder}: skipped {count(len(traces), 'file')} in {OTHER_TRACES}: {some_of(traces)}. "
            f"If a read is missing for that, {INSTEAD_OF_OTHER_TRACES}."
        )
    told_apart = ContentKind.TABLE, ContentKind.OTHER_TRACE
    if others := [name for name, kind in skipped if kind not in told_apart]:
        notify(
            f"{holder}: skipped {count(len(others), 'item')}, not DNA or RNA: {some_of(others)}."
        )
    if tables := [name for name, own in skipped if own == ContentKind.TABLE]:
        notify(
            f"{holder}: skipped {count(len(tables), 'table')} of sequences, which may be primers "
            f"or copies; to read one, give it by itself: {some_of(tables)}."
        )
