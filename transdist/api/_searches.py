"""The public functions that search many sequences."""

from typing import Unpack

from .._core.errors import Progress, ignore
from ..alignments._alignment import Alignment, Occurrence
from ..searches._settings import DEFAULT_ERRORS, Extension, SearchSettings
from ..sequences._convert import SequenceLike, Sequences, as_record, as_records
from ..workflows._aligning import Aligner
from ._notices import warn
from ._settings import ScoreKeywords, lists_settings, score_settings


@lists_settings(ScoreKeywords)
def search(
    query: SequenceLike,
    sequences: Sequences,
    *,
    extension: Extension = "xdrop",
    word: int | None = None,
    x_drop: float | None = None,
    band: int | None = None,
    min_score: float | None = None,
    progress: Progress | None = None,
    **scores: "Unpack[ScoreKeywords]",
) -> list[Alignment]:
    """Local alignments of the query with either strand of many sequences, the best first.

    Shared words are extended by `"xdrop"`, `"banded"` or `"ungapped"`. It misses what shares none.
    """
    settings = SearchSettings(score_settings(scores), extension, word, x_drop, band, min_score)
    wanted, subjects = as_record(query, "query", warn), as_records(sequences, warn)
    return Aligner(1, warn, progress or ignore).search(wanted, subjects, settings)


def find_primer(
    primer: SequenceLike,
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
    return Aligner(1, warn, progress or ignore).find_primer(residues, records, errors, every)
