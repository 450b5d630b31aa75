"""The public functions that align and search. docs/alignment.md describes them together."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from .._core.errors import Notify, Progress, TransdistError
from .._core.parallel import thread_count
from ..alignments._alignment import Alignment, FamilySignificance, Occurrence, Significance
from ..alignments._settings import DEFAULT_SHUFFLES, EDIT, AlignSettings, GapCosts, ScoreSettings
from ..io._alignments import alignment_format, alignment_text
from ..searches._settings import DEFAULT_ERRORS, SearchSettings
from ..sequences._convert import Sequences, as_record, as_records
from ..sequences._record import Record
from ..workflows._aligning import Aligner, matches_of
from ..workflows._figures import path_figure
from ..workflows._support import DEFAULT_SEED
from ._files import write_checked
from ._notices import warn

if TYPE_CHECKING:
    from Bio.Align.substitution_matrices import Array


class _Scores(TypedDict, total=False):
    scores: Any
    match: float | None
    mismatch: float | None
    transition: float | None
    transversion: float | None
    gap_open: float | None
    gap_extend: float | None
    gap_costs: GapCosts | None


def align(
    first: Any,
    second: Any,
    *,
    mode: str | None = None,
    strand: str = "+",
    band: int | None = None,
    motifs: str | Iterable[str] = (),
    motif_factor: float | None = None,
    motif_bonus: float | None = None,
    **scores: Unpack[_Scores],
) -> Alignment:
    """The best `"global"`, `"local"`, `"semiglobal"` or `"overlap"` alignment of two sequences.

    A gap of n letters costs `gap_open + (n - 1) * gap_extend`. The time grows with the product of
    the lengths, and the memory with their sum.

    >>> found = align("AAAA", "ATGAAA", match=10, mismatch=-9, gap_open=10, gap_extend=10)
    >>> found.score, found.rows
    (20, ('A--AAA', 'ATGAAA'))
    """
    patterns = (motifs,) if isinstance(motifs, str) else tuple(motifs)
    settings = AlignSettings(
        _score_settings(scores), mode or "", band, 1, patterns, motif_factor, motif_bonus
    )
    return _aligner(warn).align(*_pair(first, second, warn), settings, strand)[0]


def local_alignments(
    first: Any,
    second: Any,
    count: int,
    *,
    strand: str = "+",
    band: int | None = None,
    **scores: Unpack[_Scores],
) -> list[Alignment]:
    """Up to `count` local alignments, the best first, of which no two pair the same letters."""
    settings = AlignSettings(_score_settings(scores), "local", band, count)
    found = _aligner(warn).align(*_pair(first, second, warn), settings, strand)
    return [alignment for alignment in found if alignment.columns]


def alignment_scores(
    first: Any,
    sequences: Sequences,
    *,
    mode: str = "global",
    threads: int | None = None,
    **scores: Unpack[_Scores],
) -> list[float]:
    """The score of one sequence with each of many, without the alignments, and faster."""
    settings = AlignSettings(_score_settings(scores), mode)
    query, others = as_record(first, "first", warn), as_records(sequences, warn)
    return _aligner(warn, threads).scores(query, others, settings)


def edit_distance(first: Any, second: Any) -> int:
    """The fewest substitutions, insertions and deletions that turn one sequence into the other.

    >>> edit_distance("document", "doucement")
    2
    """
    pair = _pair(first, second, warn)
    if not all(pair):
        return max(map(len, pair))
    return -int(_aligner(warn).scores(pair[0], pair[1:], AlignSettings(ScoreSettings(EDIT)))[0])


def z_score(
    first: Any,
    second: Any,
    *,
    shuffles: int = DEFAULT_SHUFFLES,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    **scores: Unpack[_Scores],
) -> Significance:
    """How many standard deviations the local score lies above those of shuffled sequences."""
    settings = _score_settings(scores)
    pair = _pair(first, second, warn)
    return _aligner(warn, threads).significance(*pair, settings, shuffles, seed)


def family_z_score(
    sequence: Any,
    family: Sequences,
    *,
    shuffles: int = DEFAULT_SHUFFLES,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **scores: Unpack[_Scores],
) -> FamilySignificance:
    """The Z-score of a sequence with each member of a family; their mean tells if it belongs."""
    settings = _score_settings(scores)
    query, members = as_record(sequence, "query", warn), as_records(family, warn)
    return _aligner(warn, threads, progress).family(query, members, settings, shuffles, seed)


def search(
    query: Any,
    sequences: Sequences,
    *,
    extension: str = "xdrop",
    word: int | None = None,
    x_drop: float | None = None,
    band: int | None = None,
    min_score: float | None = None,
    progress: Progress | None = None,
    **scores: Unpack[_Scores],
) -> list[Alignment]:
    """Local alignments of the query with either strand of many sequences, the best first.

    Shared words are extended by `"xdrop"`, `"banded"` or `"ungapped"`. It misses what shares none.
    """
    settings = SearchSettings(_score_settings(scores), extension, word, x_drop, band, min_score)
    wanted, subjects = as_record(query, "query", warn), as_records(sequences, warn)
    return _aligner(warn, 1, progress).search(wanted, subjects, settings)


def find_primer(
    primer: Any,
    sequences: Sequences,
    *,
    errors: int = DEFAULT_ERRORS,
    every: bool = False,
    progress: Progress | None = None,
) -> list[Occurrence]:
    """The best site of a primer in each sequence or, with `every`, all, on either strand.

    >>> site = find_primer("GTGYCAGCMGCCGCGGTAA", ["TTACGTGCCAGCAGCCGCGGTTATACG"], errors=1)[0]
    >>> site.start, site.end, site.strand, site.errors
    (4, 23, '+', 1)
    """
    residues, records = (
        as_record(primer, "primer", warn).sequence,
        as_records(sequences, warn),
    )
    return _aligner(warn, 1, progress).find_primer(residues, records, errors, every)


def estimate_scores(alignment: Sequences) -> "Array":
    """A log-odds matrix in half-bits from aligned rows, as Biopython's type, for `scores=`."""
    records = as_records(alignment, warn, keeps_gaps=True)

    from Bio.Align.substitution_matrices import Array

    from ..alignments._matrices import log_odds

    matrix = log_odds(records, "the alignment")
    return Array(matrix.alphabet, 2, matrix.table)  # type: ignore[no-untyped-call]


def write_alignment(
    alignment: Alignment | Iterable[Alignment],
    path: str | os.PathLike[str],
    format: str | None = None,
) -> None:
    """Write one or more as `"fasta"`, `"clustal"`, `"cigar"`, `"text"`, `"json"` or `"table"`."""
    is_one = isinstance(alignment, Alignment)
    alignments = [alignment] if isinstance(alignment, Alignment) else list(alignment)
    text = alignment_text(
        alignments, alignment_format(Path(path), format), warn, None, not is_one, Path(path)
    )
    write_checked({Path(path): [text]})


def draw_alignment(
    first: Any,
    second: Any,
    alignment: Alignment | Iterable[Alignment],
    path: str | os.PathLike[str],
) -> None:
    """Draw the path of one or several alignments over the dot plot of their two sequences."""
    alignments = [alignment] if isinstance(alignment, Alignment) else list(alignment)
    pair = _pair(first, second, warn)
    if {each.lengths for each in alignments} != {(len(pair[0]), len(pair[1]))}:
        raise TransdistError("expected alignments of these two sequences, in this order")
    write_checked(
        {Path(path): path_figure(alignments, matches_of(*pair, alignments), Path(path), warn)}
    )


def _score_settings(scores: _Scores) -> ScoreSettings:
    if unknown := scores.keys() - _Scores.__optional_keys__:
        known = ", ".join(_Scores.__annotations__)
        raise TypeError(f"unknown setting {unknown.pop()!r}; the settings of scores are {known}")
    return ScoreSettings(**scores)


def _pair(first: Any, second: Any, notify: Notify) -> tuple[Record, Record]:
    return as_record(first, "first", notify), as_record(second, "second", notify)


def _aligner(notify: Notify, threads: int | None = 1, progress: Progress | None = None) -> Aligner:
    return Aligner(thread_count(threads), notify, progress or (lambda *_: None))
