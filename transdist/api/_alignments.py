"""The public functions that align sequences."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from .._core.errors import Notify, Progress, ignore
from .._core.parallel import thread_count
from ..alignments._alignment import Alignment, FamilySignificance, Significance
from ..alignments._settings import (
    DEFAULT_SHUFFLES,
    EDIT,
    AlignSettings,
    Mode,
    ScoreSettings,
    Strand,
)
from ..sequences._convert import SequenceLike, Sequences, as_record, as_records
from ..sequences._record import Record
from ..workflows._aligning import Aligner
from ..workflows._settings import DEFAULT_SEED
from ._notices import warn
from ._settings import ScoreKeywords, lists_settings, score_settings

if TYPE_CHECKING:
    from Bio.Align.substitution_matrices import Array


@lists_settings(ScoreKeywords)
def align(
    first: SequenceLike,
    second: SequenceLike,
    *,
    mode: Mode | None = None,
    strand: Strand = "+",
    band: int | None = None,
    motifs: str | Iterable[str] = (),
    motif_factor: float | None = None,
    motif_bonus: float | None = None,
    **scores: "Unpack[ScoreKeywords]",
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
        score_settings(scores), mode or None, band, 1, patterns, motif_factor, motif_bonus
    )
    return _aligner(warn).align(*_pair(first, second, warn), settings, strand)[0]


@lists_settings(ScoreKeywords)
def local_alignments(
    first: SequenceLike,
    second: SequenceLike,
    count: int,
    *,
    strand: Strand = "+",
    band: int | None = None,
    **scores: "Unpack[ScoreKeywords]",
) -> list[Alignment]:
    """Up to `count` local alignments, the best first, of which no two pair the same letters."""
    settings = AlignSettings(score_settings(scores), "local", band, count)
    found = _aligner(warn).align(*_pair(first, second, warn), settings, strand)
    return [alignment for alignment in found if alignment.columns]


@lists_settings(ScoreKeywords)
def alignment_scores(
    first: SequenceLike,
    sequences: Sequences,
    *,
    mode: Mode = "global",
    threads: int | None = None,
    **scores: "Unpack[ScoreKeywords]",
) -> list[float]:
    """The score of one sequence with each of many, without the alignments, and faster."""
    settings = AlignSettings(score_settings(scores), mode)
    query, others = as_record(first, "first", warn), as_records(sequences, warn)
    return _aligner(warn, threads).scores(query, others, settings)


def edit_distance(first: SequenceLike, second: SequenceLike) -> int:
    """The fewest substitutions, insertions and deletions that turn one sequence into the other.

    >>> edit_distance("document", "doucement")
    2
    """
    pair = _pair(first, second, warn)
    if not all(pair):
        return max(map(len, pair))
    return -int(_aligner(warn).scores(pair[0], pair[1:], AlignSettings(ScoreSettings(EDIT)))[0])


@lists_settings(ScoreKeywords)
def z_score(
    first: SequenceLike,
    second: SequenceLike,
    *,
    shuffles: int = DEFAULT_SHUFFLES,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    **scores: "Unpack[ScoreKeywords]",
) -> Significance:
    """How many standard deviations the local score lies above those of shuffled sequences."""
    settings = score_settings(scores)
    pair = _pair(first, second, warn)
    return _aligner(warn, threads).significance(*pair, settings, shuffles, seed)


@lists_settings(ScoreKeywords)
def family_z_score(
    sequence: SequenceLike,
    family: Sequences,
    *,
    shuffles: int = DEFAULT_SHUFFLES,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **scores: "Unpack[ScoreKeywords]",
) -> FamilySignificance:
    """The Z-score of a sequence with each member of a family; their mean tells if it belongs."""
    settings = score_settings(scores)
    query, members = as_record(sequence, "query", warn), as_records(family, warn)
    return _aligner(warn, threads, progress).family(query, members, settings, shuffles, seed)


def estimate_scores(alignment: Sequences) -> "Array":
    """A log-odds matrix in half-bits from aligned rows, as Biopython's type, for `scores=`."""
    records = as_records(alignment, warn, keeps_gaps=True)

    from Bio.Align.substitution_matrices import Array

    from ..alignments._matrices import log_odds

    matrix = log_odds(records, "the alignment")
    return Array(matrix.alphabet, 2, matrix.table)  # type: ignore[no-untyped-call]


def _pair(first: SequenceLike, second: SequenceLike, notify: Notify) -> tuple[Record, Record]:
    return as_record(first, "first", notify), as_record(second, "second", notify)


def _aligner(notify: Notify, threads: int | None = 1, progress: Progress | None = None) -> Aligner:
    return Aligner(thread_count(threads), notify, progress or ignore)
