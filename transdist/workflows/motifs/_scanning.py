"""The p-values of weight matrices, and their sites in a set of records."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..._core.context import RunContext
from ..._core.errors import Notify, SettingsError, TransdistError, some_of
from ..._core.parallel import results_with_progress
from ..._core.stages import Stage
from ...io.sequences._features import is_feature
from ...motifs._matrix import UNIFORM, Background, WeightMatrix, checked_background
from ...motifs._results import Site, Threshold
from ...motifs._settings import TOLERANCE, MotifSettings
from ...sequences._alphabets import looks_like_protein, require_nucleotides
from ...sequences._record import Record
from ...sequences._topology import has_circular_field, is_called_circular

if TYPE_CHECKING:
    from ..._core.arrays import Floats
    from ...motifs._scanning import ScoredHits
    from ...motifs._text import ScanText

_SITES_AT_ONCE = 50_000
_FAR_ABOVE = 2  # times the p-value that was asked for


class MotifScorer:
    """Matrices with their weights. `records` are needed only to scan, or to count a background."""

    def __init__(
        self,
        matrices: Sequence[WeightMatrix],
        settings: MotifSettings,
        records: Sequence[Record],
        context: RunContext,
    ) -> None:
        if not matrices:
            raise TransdistError("there are no weight matrices; give at least one")
        if settings.min_score is None and not 0 < settings.p_value <= 1:
            raise SettingsError(
                f"no word of {some_of([own.id for own in matrices])} can have the p-value "
                f"{settings.p_value:g}; give one above 0 and up to 1"
            )
        self.matrices = matrices
        self.settings = settings
        self.context = context
        self.threads = context.thread_count
        self._records = records
        background = _background(settings, records, context.notify)
        weights = [own.weights(background, settings.pseudocount) for own in matrices]

        import numpy as np

        self.shares, self.weights = np.array(background), list(map(np.array, weights))

    @property
    def names(self) -> list[str]:
        """All that a site can have: those of the sequences and of the matrices."""
        of_matrices = (word for own in self.matrices for word in (own.id, own.name))
        return [*(own.name for own in self._records), *of_matrices]

    @property
    def circles(self) -> dict[str, int]:
        """The lengths of the sequences that are scanned across their origin, by their names."""
        return {record.name: len(record) for record in self._records if self._is_circular(record)}

    def thresholds(self, work: int | None = None) -> list[Threshold]:
        """Of the p-value or of the score in the settings. By default, each gets the full work."""
        from ...motifs._p_values import FULL_WORK, p_value_of, threads_for, threshold_for

        score, work = self.settings.min_score, work or FULL_WORK

        def compute(weights: "Floats") -> Threshold:
            if score is not None:
                return p_value_of(weights, self.shares, score, work)
            return threshold_for(weights, self.shares, self.settings.p_value, work)

        threads, progress = (
            threads_for(work, self.threads),
            partial(self.context.progress, Stage.THRESHOLDS),
        )
        return results_with_progress(compute, self.weights, threads, progress)

    def reported_thresholds(self) -> list[Threshold]:
        found = self.thresholds()
        if self.settings.min_score is None:
            self._tell_of_p_values(found, "so the best score is the threshold of")
        else:
            self.tell_of_score(self.settings.min_score)
        if names := [m.id for m, own in zip(self.matrices, found, strict=True) if not own.is_exact]:
            self.context.notify(
                f"Exact values would take too much time or memory for {some_of(names)}, so proven "
                "bounds are given: the lowest possible score, and the highest possible p-value."
            )
        return found

    def tell_of_score(self, score: float) -> None:
        pairs = zip(self.matrices, self._best_scores(), strict=True)
        if told := [f"{own.id} ({best:.2f})" for own, best in pairs if best < score - TOLERANCE]:
            self.context.notify(f"Even the best word scores under {score:g} in {some_of(told)}.")

    def _tell_of_p_values(self, thresholds: Sequence[Threshold], consequence: str) -> None:
        told = [
            f"{matrix.id} ({own.p_value:.2g})"
            for matrix, own, best in zip(
                self.matrices, thresholds, self._best_scores(), strict=True
            )
            if self._is_too_likely(own) and own.score > best - TOLERANCE
        ]
        if told:
            self.context.notify(
                f"A p-value of {self.settings.p_value:g} is impossible for a short matrix, "
                f"{consequence} {some_of(told)}. The least possible one is in brackets."
            )

    def _is_too_likely(self, threshold: Threshold) -> bool:
        """Many words may share a score, and its p-value is then far above that asked for."""
        return threshold.p_value_bounds[0] > _FAR_ABOVE * self.settings.p_value

    def _best_scores(self) -> list[float]:
        return [own.max(axis=1).sum() for own in self.weights]

    def sites(self, may_stream: bool) -> Iterator[Site]:
        """In the order of the records and of their positions. With `may_stream`, there may be more
        than memory holds, and they are then found as they are asked for."""
        records = _fit_to_scan(self._records, self.context.notify)

        from ...motifs._p_values import work_for
        from ...motifs._scanning import MOST_HELD, Scan
        from ...motifs._text import ScanText

        work = work_for(len(self.matrices))
        if (score := self.settings.min_score) is None:
            found = self.thresholds(work)
            self._tell_of_p_values(found, "so there is no hit of")
            least = [own.score + 2 * TOLERANCE * self._is_too_likely(own) for own in found]
        else:
            least = [score] * len(self.matrices)
            self.tell_of_score(score)
        are_circular = [self._is_circular(record) for record in records]
        guessed = [record.name for record in records if _seems_circular(record)]
        if guessed and self.settings.circular is None:
            self.context.notify(
                f"Took these as circular, as their headers suggest: {some_of(guessed)}."
            )
        text = ScanText(
            [own.sequence for own in records], are_circular, max(map(len, self.matrices))
        )
        scan = Scan(
            self.weights, least, text, self.threads, partial(self.context.progress, Stage.SCANNING)
        )
        if (hits := scan.held()) is not None:
            pieces = iter([scan.significance_of(hits, self.shares, work)])
        elif may_stream:
            self.context.notify(
                f"There are over {MOST_HELD:,} hits, so they are written as they are found, and "
                "their q-values may be slightly too high. A stricter threshold gives fewer."
            )
            pieces = scan.streamed(self.shares, work)
        else:
            raise TransdistError(
                f"{some_of([own.id for own in self.matrices])} would give over {MOST_HELD:,} hits; "
                "choose a stricter threshold, or use the command line, which writes any number"
            )

        def every_site() -> Iterator[Site]:
            for piece in pieces:
                yield from self._sites_in(piece, text, records)
            slack = zip(self.matrices, scan.slack, strict=True)
            if names := [own.id for own, share in slack if share]:
                self.context.notify(
                    f"Exact p-values would take too long for {some_of(names)}, so theirs are upper "
                    f"bounds, by at most {_percent(scan.slack.max())}."
                )

        return every_site()

    def _is_circular(self, record: Record) -> bool:
        if self.settings.circular is not None:
            return self.settings.circular
        return _is_surely_circular(record) or _seems_circular(record)

    def _sites_in(
        self, found: "ScoredHits", text: "ScanText", records: Sequence[Record]
    ) -> Iterator[Site]:
        import numpy as np

        of_lane = np.array([(m.id, m.name, own) for m in self.matrices for own in "+-"], object)
        names = np.array([own.name for own in records], object)
        widths = np.repeat(list(map(len, self.matrices)), 2)
        for first in range(0, len(found.p_values), _SITES_AT_ONCE):
            some = slice(first, first + _SITES_AT_ONCE)
            places, lanes = found.hits.places[some], found.hits.lanes[some].astype(np.int64)
            numbers = found.hits.scores[some], found.p_values[some], found.q_values[some]
            (ids, titles, strands), where = of_lane[lanes].T, text.numbers_at(places)
            starts = places - text.starts[where]
            bases = text.bases(places, widths[lanes], lanes % 2)
            columns = ids, titles, names[where], starts, starts + widths[lanes], strands, *numbers
            rows = zip(
                *(own.tolist() for own in columns), bases, text.lengths[where].tolist(), strict=True
            )
            yield from map(Site._make, rows)


def _is_surely_circular(record: Record) -> bool:
    shapes = [chromosome.shape for chromosome in record.chromosomes]
    return shapes == ["circular"] or (_is_one_molecule(record) and has_circular_field(record))


def _seems_circular(record: Record) -> bool:
    is_stated = any(chromosome.shape != "unstated" for chromosome in record.chromosomes)
    is_hinted = is_called_circular(record) and not has_circular_field(record)
    return is_hinted and _is_one_molecule(record) and not is_stated


def _is_one_molecule(record: Record) -> bool:
    """A gene that was cut out, or contigs that were joined, keep the header of their source."""
    return len(record.chromosomes) < 2 and not is_feature(record)


def _fit_to_scan(records: Sequence[Record], notify: Notify) -> list[Record]:
    if not (kept := [own for own in records if own.sequence]):
        raise TransdistError("there are no sequences to scan; give at least one")
    for record in kept:
        if looks_like_protein(record.sequence):
            raise TransdistError(f"{record.name} looks like a protein; give DNA or RNA to scan")
        require_nucleotides(record)
    if empty := [own.name for own in records if not own.sequence]:
        notify(f"Skipped what has no bases: {some_of(empty)}.")
    if genes := [own.name for own in kept if is_feature(own)]:
        notify(
            f"Only a gene was taken from {some_of(genes)}, and positions count from its start. For "
            "positions in the genome, take whole records."
        )
    return kept


def _percent(share: float) -> str:
    """Rounded up, as a bound must be."""
    return f"{math.ceil(1e5 * share) / 1e3:g}%"


def _background(settings: MotifSettings, records: Sequence[Record], notify: Notify) -> Background:
    if not isinstance(settings.background, str):
        return checked_background(settings.background)
    if settings.background == "uniform":
        return UNIFORM
    if not records:
        raise SettingsError("without sequences, a background cannot be counted; give its numbers")
    # Of both strands, since both are scanned. The 1 keeps a base that is absent possible.
    weak, strong = (
        1 + sum(record.sequence.count(base) for record in records for base in bases)
        for bases in ("ATU", "CG")
    )
    weak, strong = max(weak, strong // 1000), max(strong, weak // 1000)
    shares = checked_background((weak, strong, strong, weak))
    notify(f"The background of A, C, G and T is {','.join(f'{own:.6f}' for own in shares)}.")
    return shares
