"""Seed and extend, in the manner of BLAST (Altschul et al. 1990, 1997), on both strands."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._core.arrays import Codes, Flags, Int64s
from .._core.errors import Notify, Progress, SettingsError, TransdistError, count, some_of
from .._core.stages import Stage
from ..alignments._alignment import Alignment
from ..alignments._scoring import Scoring, scoring_for
from ..alignments._settings import strands_for
from ..alignments.pairwise._align import Pair
from ..alignments.pairwise._grid import Grid
from ..alignments.pairwise._paths import best_path, score_of
from ..alignments.pairwise._problem import AlignmentPath, Problem
from ..alignments.pairwise._rows import ANYWHERE, BOTH
from ..sequences._record import Record
from ._seeds import FIRST, LENGTH, SCORE, SECOND, WordIndex
from ._settings import SearchSettings

_WORD_OF_BASES, _WORD_OF_RESIDUES = 11, 3
_DEFAULT_BAND = 16
# In nats, so that they suit any scores: how far an extension may fall without gaps and with them,
# and how much of the minimum score a seed may lack and still be extended with gaps.
_UNGAPPED_DROP, _GAPPED_DROP, _HOPE = 7, 35, 7
_FIRST_WINDOW = 2_000
_MAX_EXTENSIONS = 5_000  # for one strand of one sequence


def search(
    query: Record,
    subjects: Sequence[Record],
    settings: SearchSettings,
    notify: Notify,
    progress: Progress,
) -> list[Alignment]:
    """Local alignments with the query as the first sequence, the best first."""
    scoring = scoring_for([query, *subjects], settings.scoring, notify, both_strands=True)
    searcher = _Searcher(query, sum(map(len, subjects)), scoring, settings)
    found, without = [], []
    for done, subject in enumerate(subjects):

        def pulse(done: int = done) -> None:
            progress(Stage.SEARCHING, done, len(subjects))

        pulse()
        pairs = (
            Pair(query, subject, scoring, strand) for strand in strands_for(scoring.is_protein)
        )
        own = [
            pair.alignment(path, "local") for pair in pairs for path in searcher.paths(pair, pulse)
        ]
        found += own
        if not own:
            without.append(subject.name)
    if without:
        notify(
            f"No hit with a word of {searcher.index.word} and a score of {searcher.min_score:g} in "
            f"{count(len(without), 'sequence')}: {some_of(without)}."
        )
    return sorted(found, key=lambda alignment: -alignment.score)


class _Searcher:
    def __init__(
        self, query: Record, residues: int, scoring: Scoring, settings: SearchSettings
    ) -> None:
        if scoring.gap_cost:
            raise SettingsError("a search needs affine gap costs; for others, align the pair")
        codes, self._settings = scoring.encode(query.sequence), settings
        usual = _WORD_OF_RESIDUES if scoring.is_protein else _WORD_OF_BASES
        self.index = WordIndex(
            codes, scoring.is_plain, int(settings.word or min(usual, len(codes)))
        )
        # Chance is judged on evenly mixed letters, since a query may be all of one kind.
        mixed = np.flatnonzero(scoring.is_plain).astype(np.uint8)
        nats = scoring.nats_a_point(mixed, mixed) if len(mixed) else None
        if nats is None and scoring.table.max() <= 0:
            raise SettingsError("under these scores nothing gains; give a match a score above 0")
        nats = nats or 1 / scoring.table.max()
        by_chance = math.log(10 * len(codes) * residues) / nats
        attainable = 0.9 * scoring.table[codes, codes].sum()
        automatic = float(f"{max(min(by_chance, attainable), 1 / nats):.2g}")
        self.min_score = automatic if settings.min_score is None else settings.min_score

        scale, is_gapped = scoring.units.scale, settings.extension != "ungapped"
        given = settings.x_drop
        gapped_drop = round(scale * (_GAPPED_DROP / nats if given is None else given))
        ungapped_drop = round(scale * _UNGAPPED_DROP / nats)
        self._drop = gapped_drop
        self._seed_drop = (
            min(ungapped_drop, gapped_drop) if is_gapped or given is None else gapped_drop
        )
        self._least_seed = math.ceil(scale * (self.min_score - is_gapped * _HOPE / nats))

    def paths(self, pair: Pair, pulse: Callable[[], None]) -> Iterator[AlignmentPath]:
        """The best seeds are extended first. No two paths pair the same two letters."""
        units, problem = (
            pair.scoring.units,
            Problem(pair.first, pair.second, pair.scoring, pulse=pulse),
        )
        seeds = self.index.segments(pair.second, units.table, self._seed_drop, self._least_seed)
        seeds = seeds[np.argsort(-seeds[:, SCORE], kind="stable")]
        if self._settings.extension == "ungapped":
            for i, j, length, score in seeds.tolist():
                yield AlignmentPath(units.real(score), (i, j), np.full(length, BOTH, np.uint8))
            return

        kept: list[tuple[AlignmentPath, Int64s]] = []
        for _ in range(_MAX_EXTENSIONS):
            if not len(seeds):
                yield from (path for path, _ in kept)
                return
            path = self._extended(problem, *seeds[0, :SCORE].tolist())
            pairs = path.pairs()
            seeds = seeds[1:][~_crossed(seeds[1:], pairs)]
            rivals = [each for each in kept if _share_a_pair(each[1], pairs)]
            if path.score >= self.min_score and all(path.score > own.score for own, _ in rivals):
                kept = [each for each in kept if not any(each is rival for rival in rivals)]
                kept.append((path, pairs))
        raise TransdistError(
            f"{pair.records[1].name} has over {_MAX_EXTENSIONS:,} seeds to extend; use longer "
            "words, a higher minimum score, or the ungapped extension"
        )

    def _extended(self, problem: Problem, i: int, j: int, length: int) -> AlignmentPath:
        """Both ways from within the seed's best word, since its ends may be off the best path."""
        scores = problem.scoring.table[
            problem.first[i : i + length], problem.second[j : j + length]
        ]
        sums = np.convolve(scores, np.ones(self.index.word), "valid")
        middle = int(sums.argmax()) + self.index.word // 2
        i, j = i + middle, j + middle
        before = self._one_way(problem, problem.first[:i][::-1], problem.second[:j][::-1])
        after = self._one_way(problem, problem.first[i:], problem.second[j:])
        start = i - before.end[0], j - before.end[1]
        path = AlignmentPath(0, start, np.concatenate([before.steps[::-1], after.steps]))
        return path._replace(score=score_of(path, problem))

    def _one_way(self, whole: Problem, first: Codes, second: Codes) -> AlignmentPath:
        """The X-drop finds the end and the diagonals; the path is traced within those."""
        band, window = whole.band, _FIRST_WINDOW
        if self._settings.extension == "banded":
            reach = _DEFAULT_BAND if self._settings.band is None else int(self._settings.band)
            band = max(band[0], -reach), min(band[1], reach)
        while True:
            cut = first[:window].copy(), second[:window].copy()
            problem = replace(whole, first=cut[0], second=cut[1], ends=ANYWHERE, band=band)
            grid = Grid(problem, x_drop=self._drop).fill()
            low, high = grid.diagonals_used()
            if grid.row + max(0, high) < window or window >= max(len(first), len(second)):
                return best_path(replace(problem, band=(low, high)).part((0, 0), grid.end()[1]))
            window *= 4


def _crossed(seeds: Int64s, pairs: Int64s) -> Flags:
    """Which seeds share a pair of letters with a path."""
    width = 1 << 32
    on_path = np.sort((pairs[:, 1] - pairs[:, 0]) * width + pairs[:, 0])
    starts = (seeds[:, SECOND] - seeds[:, FIRST]) * width + seeds[:, FIRST] + 1
    return np.searchsorted(on_path, starts) < np.searchsorted(on_path, starts + seeds[:, LENGTH])


def _share_a_pair(these: Int64s, those: Int64s) -> bool:
    if not (len(these) and len(those)) or these[0, 0] > those[-1, 0] or those[0, 0] > these[-1, 0]:
        return False
    beside = those[np.searchsorted(those[:-1, 0], these[:, 0])]
    return bool((beside == these).all(axis=1).any())
