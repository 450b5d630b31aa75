"""The public functions. docs/python.md describes them together."""

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from .._errors import Notice, Notify, Progress
from ..distances._settings import settings_from
from ..scripts._script import Script
from ..sequences._convert import Sequences, as_record, as_records
from ..sequences._inputs import example_file, list_files, read_files
from ..sequences._record import Record
from ..trees._newick import newick_text
from ._run import Rooting, Run

if TYPE_CHECKING:
    from skbio import TreeNode
    from skbio.stats.distance import PairwiseMatrix


class _ScriptSettings(TypedDict, total=False):
    preset: str | None
    graph: str | None
    weight: str | None
    coding: str | None
    min_length: int | None
    finder: str | None


class _DistanceSettings(_ScriptSettings, total=False):
    direction: str | None
    relative: str | None
    transversions: float | None
    correction: str | None
    strands: str | None


def read(
    path: str | os.PathLike[str],
    *more_paths: str | os.PathLike[str],
    names: Literal["id", "header"] = "id",
) -> list[Record]:
    """Read FASTA files, folders of them, or `"-"` for standard input.

    A record is named by its header up to the first blank, or with `names="header"` by all of it.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError("expected a path; for several, use transdist.read(*paths)")
    with _notices_as_warnings() as notify:
        return read_files(list_files([path, *more_paths], notify), names, notify)


def example() -> list[Record]:
    """The bundled 16S rRNA genes of well-known bacteria.

    >>> example()[0].name
    'Escherichia_coli'
    """
    return read(example_file())


def script(source: Any, target: Any, **settings: Unpack[_ScriptSettings]) -> Script:
    """Find the lightest script that rebuilds `target` from `source`.

    >>> found = script("GATTACAGATTACACCGGTTAA", "CCGGTTAATGATTACAGATTACA")
    >>> [type(step).__name__ for step in found.operations]
    ['Copy', 'Insert', 'Copy']
    >>> found.apply("GATTACAGATTACACCGGTTAA")
    'CCGGTTAATGATTACAGATTACA'
    """
    if unknown := settings.keys() - _ScriptSettings.__optional_keys__:
        raise TypeError(f"a script has no setting {unknown.pop()!r}")
    with _notices_as_warnings() as notify:
        run = Run(settings_from(settings), 1, notify, _ignore_progress)
        pair = as_record(source, "source", notify), as_record(target, "target", notify)
        return run.script(*pair, run.settings.min_length_for([len(record) for record in pair]))


def distances(
    sequences: Sequences,
    *,
    directed: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
) -> "PairwiseMatrix":
    """The distance between every two sequences, as a `skbio.DistanceMatrix`.

    With `directed=True` the result is a `PairwiseMatrix` of the distances from each row, as the
    source, to each column, as the target. The time grows with the square of the number of
    sequences. `progress(stage, done, total)` is called along the way, and may raise to stop.
    """
    with _notices_as_warnings() as notify:
        run = Run(settings_from(settings), threads, notify, progress or _ignore_progress)
        matrix = run.matrix(as_records(sequences, notify), directed)

    from skbio.stats.distance import DistanceMatrix, PairwiseMatrix

    return (PairwiseMatrix if directed else DistanceMatrix)(matrix.distances, matrix.names)


def tree(
    sequences: Sequences,
    *,
    method: str | None = None,
    outgroup: str | Record | Iterable[str | Record] | None = None,
    midpoint: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Unpack[_DistanceSettings],
) -> "TreeNode":
    """Build a tree from unaligned sequences, as a `skbio.TreeNode`.

    `method` is `"nj"`, `"nj-nni"`, `"bme"` or `"upgma"`. Only UPGMA finds a root; for the others,
    name an `outgroup` of one or more sequences or ask for the `midpoint`.

    >>> rooted = tree(example(), outgroup="Thermotoga_maritima")
    >>> rooted.children[0].name
    'Thermotoga_maritima'
    """
    rooting = Rooting(_names_of(outgroup), midpoint)
    with _notices_as_warnings() as notify:
        chosen = settings_from({**settings, "method": method})
        run = Run(chosen, threads, notify, progress or _ignore_progress)
        return run.tree(as_records(sequences, notify), rooting)[0]


def newick(tree: "TreeNode") -> str:
    """A tree as one line of Newick, with every name intact, as the command line writes it."""
    return newick_text(tree)


def _names_of(outgroup: str | Record | Iterable[str | Record] | None) -> tuple[str, ...]:
    if outgroup is None:
        return ()
    members = [outgroup] if isinstance(outgroup, str | Record) else outgroup
    return tuple(member.name if isinstance(member, Record) else member for member in members)


def _ignore_progress(stage: str, done: int, total: int) -> None:
    pass


@contextmanager
def _notices_as_warnings() -> Iterator[Notify]:
    """Collect notices and warn at the end, so that each points at the caller's own line."""
    notices: list[str] = []
    yield notices.append
    for notice in notices:
        warnings.warn(notice, Notice, stacklevel=4)
