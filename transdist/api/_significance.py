"""The public functions that test whether sequences are more alike than chance."""

from typing import Unpack

from .._core.errors import Progress
from ..alignments._alignment import FamilySignificance, Significance
from ..alignments._settings import DEFAULT_SHUFFLES
from ..sequences._convert import SequenceLike, Sequences, as_record, as_records
from ..workflows._settings import DEFAULT_SEED
from ..workflows.alignments._pairwise import Aligner
from ._alignments import as_pair
from ._notices import warn
from ._settings import ScoreKeywords, lists_settings, make_context, score_settings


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
    """Test whether two sequences are more alike than chance would make them.

    The Z-score is the number of standard deviations by which the best local alignment score lies
    above the scores with shuffled sequences. Each sequence is shuffled in turn, and the lower of
    the two values is kept. From about 8, the similarity is unlikely to be chance. A shuffle keeps
    only the composition, so shared repeats score high too.

    Parameters
    ----------
    first, second : str, Record, or scikit-bio or Biopython sequence
        The DNA, RNA or protein sequences. They are compared on the strands given.
    shuffles : int, default 100
        How many times each sequence of a pair is shuffled, from 2 to 100,000.
    seed : int, default 1
        The seed of the random shuffles, from 0 up. The same seed gives the same result.
    threads : int, optional
        How many threads to compute on. The default is one for each available processor core. The
        result does not depend on the number.
    **scores
        The scoring settings. The default gap costs below go with the default matrices, and are
        adapted to other scores. `help` lists them here.

    Returns
    -------
    Significance
        The local score, its Z-score and a p-value.

    Raises
    ------
    TransdistError
        If a sequence is empty or has a letter that cannot be scored, proteins are mixed with DNA or
        RNA, the sequences are too long for so many shuffles, or a file of scores cannot be used.
    SettingsError
        If `shuffles`, `seed` or a setting is invalid, two settings conflict, or `scores` is "edit".
    TypeError
        If a sequence is of an unsupported type, or a keyword is unknown.

    Warns
    -----
    Notice
        If gaps are removed from a sequence, every shuffle gives the same score, or the scores look
        unsuitable, as when even shuffled sequences align over much of their length.

    Examples
    --------
    >>> import transdist
    >>> first, second = (str(record)[:200] for record in transdist.example()[:2])
    >>> found = transdist.z_score(first, second)
    >>> found.score
    973
    >>> found.z > 8, found.p_value < 1e-6
    (True, True)
    """
    settings = score_settings(scores)
    pair = as_pair(first, second, warn)
    return Aligner(make_context(threads)).significance(*pair, settings, shuffles, seed)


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
    """Test whether a sequence belongs to a family, by its Z-score with each member.

    Each Z-score is computed as by `z_score`, and their mean shows whether the sequence belongs. Any
    DNA or RNA sequence that is on the other strand from the majority is reverse-complemented first.

    Parameters
    ----------
    sequence : str, Record, or scikit-bio or Biopython sequence
        The DNA, RNA or protein sequence to test.
    family : iterable of sequences or (name, sequence) pairs, mapping, Series or DataFrame
        At least one member of the family. Each may be a string, a `Record`, or a scikit-bio or
        Biopython sequence. Those without a name are called seq1, seq2 and so on.
    shuffles : int, default 100
        How many times each sequence of a pair is shuffled, from 2 to 100,000.
    seed : int, default 1
        The seed of the random shuffles, from 0 up. The same seed gives the same result.
    threads : int, optional
        How many threads to compute on. The default is one for each available processor core. The
        result does not depend on the number.
    progress : callable, optional
        A function that is called from time to time, on the calling thread, as
        ``progress(stage, done, total)``. `stage` is a string that names the current part of the
        work, and `done` of its `total` steps are finished. An exception that the function raises
        stops the run and reaches the caller.
    **scores
        The scoring settings. The default gap costs below go with the default matrices, and are
        adapted to other scores. `help` lists them here.

    Returns
    -------
    FamilySignificance
        The result for each member, and the mean and the maximum of their Z-scores.

    Raises
    ------
    TransdistError
        If the family is empty, a sequence is empty or has a letter that cannot be scored, proteins
        are mixed with DNA or RNA, the sequences are too long for so many shuffles, or a file of
        scores cannot be used.
    SettingsError
        If `shuffles`, `seed` or a setting is invalid, two settings conflict, or `scores` is "edit".
    TypeError
        If `family` is a path or a single string, if a sequence is of an unsupported type, or if a
        keyword is unknown.

    Warns
    -----
    Notice
        If sequences are renamed or reverse-complemented, and in the cases that `z_score` lists.

    Examples
    --------
    >>> import transdist
    >>> starts = {record.name: str(record)[:200] for record in transdist.example()[:3]}
    >>> candidate = starts.pop("Escherichia_coli")
    >>> found = transdist.family_z_score(candidate, starts)
    >>> list(found.members)
    ['Salmonella_enterica', 'Yersinia_pestis']
    >>> found.mean_z > 8
    True
    """
    settings = score_settings(scores)
    query = as_record(sequence, "query", warn)
    members = as_records(family, warn)
    return Aligner(make_context(threads, progress)).family(query, members, settings, shuffles, seed)
