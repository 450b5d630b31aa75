"""What a tree is built from: sequences, or a ready distance matrix."""

from collections.abc import Sequence
from pathlib import Path

from .._core.errors import Notify, TransdistError
from ..distance._matrix import Matrix
from ..sequences._record import Record
from ._sources import Source, read_sources
from .matrices._reading import looks_like_matrix, parse_matrix
from .sequences._formats import format_of
from .sequences._reading import Reading, records_in
from .trees._files import looks_like_tree

TreeInput = list[Record] | Matrix


def read_tree_input(files: Sequence[Path], reading: Reading, notify: Notify) -> TreeInput:
    sources = list(read_sources(files, notify))
    return ready_matrix_in(sources, notify) or records_in(sources, reading, notify)


def ready_matrix_in(sources: Sequence[Source], notify: Notify) -> Matrix | None:
    """None if they hold sequences. A finished tree is refused."""
    for source in sources:
        if holds_matrix(source):
            if len(sources) > 1:
                raise TransdistError(f"{source.name} looks like a distance matrix; give it alone")
            return parse_matrix(source.lines, source.name, notify)
        if holds_tree(source):
            raise TransdistError(
                f"{source.name} is a finished tree; convert-tree reroots and draws it"
            )
    return None


def holds_matrix(source: Source) -> bool:
    """A NEXUS file that also has sequences counts as those, here and in `holds_tree`."""
    return looks_like_matrix(source.lines) and not format_of(source.lines)


def holds_tree(source: Source) -> bool:
    is_other = looks_like_tree(source.lines) and not looks_like_matrix(source.lines)
    return is_other and not format_of(source.lines)


def names_in(data: TreeInput) -> list[str]:
    return data.names if isinstance(data, Matrix) else [record.name for record in data]
