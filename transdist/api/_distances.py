"""The public functions for the distances of a set."""

from typing import TYPE_CHECKING, Unpack

from .._core.errors import Progress
from ..distance._diagnosis import Diagnosis
from ..sequences._convert import Sequences, as_records
from ..workflows._distances import plan_matrix
from ..workflows._settings import DEFAULT_SEED
from ..workflows.diagnostics._diagnose import diagnose_set
from ._conversion import to_skbio_matrix
from ._notices import warn
from ._settings import DistanceKeywords, FormulaKeywords, lists_settings, make_run

if TYPE_CHECKING:
    from skbio.stats.distance import PairwiseMatrix


@lists_settings(DistanceKeywords)
def distances(
    sequences: Sequences,
    *,
    directed: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: "Unpack[DistanceKeywords]",
) -> "PairwiseMatrix":
    """The distance between every two sequences, as a `skbio.DistanceMatrix`.

    With `directed=True` the result is a `PairwiseMatrix` of the distances from each row, as the
    source, to each column, as the target. The time grows with the square of the number of
    sequences. `progress(stage, done, total)` is called along the way, and may raise to stop.
    """
    run = make_run(settings, threads, progress)
    records = as_records(sequences, warn, run.settings.is_model)
    found = plan_matrix(run, records, directed, copies_matrix=True).measure()
    return to_skbio_matrix(found.matrix(), directed)


@lists_settings(FormulaKeywords)
def diagnose(
    sequences: Sequences,
    *,
    sample: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: "Unpack[FormulaKeywords]",
) -> Diagnosis:
    """Check how the transformation distance behaves on at most `sample` of these sequences.

    >>> found = diagnose(example(), sample=5)
    >>> list(found.tables)
    ['min-length', 'symmetry', 'triangles', 'distribution', 'graphs', 'scripts']
    """
    run = make_run(settings, threads, progress)
    return diagnose_set(run, as_records(sequences, warn), sample, seed)
