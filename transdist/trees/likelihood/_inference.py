"""From an alignment and a starting tree to the most likely tree that hill climbing reaches."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ..._core.arrays import Codes, Floats
from ..._core.errors import Progress
from ..._core.stages import Stage
from .._joins import Joins, joins_of
from ._fitting import Fit, Likelihood
from ._model import RatesInSearch, SubstitutionModel
from ._odd_stretches import OddStretch, find_odd_stretches
from ._patterns import UNKNOWN, Patterns, frequencies_with_gaps, informative_columns, patterns_of
from ._restarts import best_of_several_fits
from ._search import Search
from ._sites import LaneLayout, gamma_mixture, one_rate_each
from ._starting_tree import jukes_cantor_tree
from ._support import sh_like_supports

# A search under the gamma model takes four times the time and memory of one in which each site has
# its own rate (CAT). Few sequences say little about that rate, so they do without it. More have
# only a last round of NNI under the gamma model, and the largest sets not even that.
_MAX_LEAVES_WITHOUT_CAT, _MAX_CELLS_FOR_GAMMA = 50, 500_000
_FIRST_RATES, _FIRST_SHAPE = (1.0, 2.0, 1.0, 1.0, 3.0, 1.0), 0.6
_FIRST_SCALE, _FIRST_LENGTHS = 0.3, (1e-3, 0.5)  # about what suits a transformation distance
# How near the maximum a fit must come, in log-likelihood: for each leaf, and at best.
_ROUGH, _FINAL, _FINEST = 0.5, 0.001, 0.05
_MANY_GAPS = 0.4  # of an alignment; with fewer, the two kinds of base frequencies are the same
_CLEAR_GAIN = 0.25  # in log-likelihood
_STEPS = 5
_NO_SUBSTITUTION = 0.01  # fewer than so many on a branch, and it only records how a tie was broken


class Inference:
    """It takes a row of masks for each leaf, and `start` numbers the leaves in the same order.

    Creating it runs the search. `best_fit`, `sh_like_supports` and `replicate` then describe the
    tree that was found.
    """

    def __init__(
        self,
        masks: Codes,
        frequencies: tuple[float, ...],
        start: Joins,
        threads: int,
        progress: Progress,
    ) -> None:
        self._masks, self._threads, self._progress = masks, threads, progress
        self._patterns = patterns_of(masks[:, informative_columns(masks)])
        self._model = SubstitutionModel(frequencies, _FIRST_RATES, _FIRST_SHAPE)
        lengths = np.clip(_FIRST_SCALE * np.array(start.lengths), *_FIRST_LENGTHS)
        self._joins = Joins(start.pairs, lengths.tolist())
        self._site_rates = _rates_by_diversity(self._patterns)
        self._search: Search | None = None
        if len(masks) > 2:
            self._search = self._searched()
            self._joins = self._search.joins()

    def best_fit(self) -> Fit:
        """The lengths and the model on all columns. This ends the search, to free its memory."""
        self._search = None
        likelihood, model = self._with_likelier_frequencies(patterns_of(self._masks))
        tolerance = max(_FINAL * len(self._masks), _FINEST)
        suspects = [leaf for stretch in self.odd_stretches for leaf in stretch.leaves]
        fit = best_of_several_fits(
            likelihood, self._joins, model, suspects, tolerance, self._step(_STEPS - 1)
        )
        self._step(_STEPS)()
        return fit

    @cached_property
    def odd_stretches(self) -> list[OddStretch]:
        return find_odd_stretches(self._masks, self._joins)

    def _with_likelier_frequencies(
        self, patterns: Patterns
    ) -> tuple[Likelihood, SubstitutionModel]:
        """The counted base frequencies, unless those that allow for gaps are clearly likelier."""
        counted = Likelihood(patterns, self._model.frequencies, self._threads)
        if np.mean(self._masks == UNKNOWN) > _MANY_GAPS:
            other = replace(self._model, frequencies=frequencies_with_gaps(self._masks))
            with_gaps = Likelihood(patterns, other.frequencies, self._threads)
            gain = with_gaps.of(self._joins, other) - counted.of(self._joins, self._model)
            if gain > _CLEAR_GAIN:
                return with_gaps, other
        return counted, self._model

    def sh_like_supports(self, repeated_leaves: Collection[int], seed: int) -> dict[int, int]:
        """By the nodes of the tree. It must be called before `best_fit`."""
        if self._search is None:
            return {}
        self._search.on_step = self._step(3)
        return sh_like_supports(self._search, self._patterns.weights, repeated_leaves, seed)

    def replicate(self, seed: int, number: int, on_step: Callable[[], None]) -> Joins:
        """The tree of one bootstrap sample of the columns, searched for on one thread.

        The model stays. The start is the sample's own Neighbor-Joining tree, since a search that
        began at the tree under test would be slow to leave it, and overstate its support.
        """
        weights, width = self._patterns.weights, self._masks.shape[1]
        shares = np.append(weights, width - weights.sum()) / width
        drawn = np.random.default_rng([seed, number]).multinomial(width, shares)[:-1]
        is_drawn = drawn > 0 if drawn.any() else drawn == 0
        sample = Patterns(self._patterns.masks, drawn.astype(float)).only(is_drawn)
        numbers = {str(leaf): leaf for leaf in range(len(sample.masks))}
        joins = joins_of(jukes_cantor_tree(sample, [[name] for name in numbers]), numbers)
        if len(numbers) > 2:
            layout = self._layout(sample, self._site_rates[is_drawn])
            search = Search(joins, sample.masks, layout, 1, on_step)
            search.fit_lengths()
            search.climb()
            joins = search.joins()
        lengths = [length if length * width > _NO_SUBSTITUTION else 0.0 for length in joins.lengths]
        return Joins(joins.pairs, lengths)

    def _searched(self) -> Search:
        """A first round of NNI gives a tree that is good enough to fit the model and the rates."""
        masks, weights = self._patterns
        layout = one_rate_each(self._model, weights, self._site_rates)
        search = Search(self._joins, masks, layout, self._threads, self._step(0))
        search.fit_lengths()
        search.by_nni()
        joins = search.joins()
        del search  # its partial likelihoods are most of a run's memory

        likelihood = Likelihood(self._patterns, self._model.frequencies, self._threads)
        joins, self._model, _ = likelihood.fit(
            joins, self._model, _ROUGH * len(masks), self._step(1)
        )
        self._site_rates = likelihood.site_rates(joins, self._model)
        layout = self._layout(self._patterns, self._site_rates)
        search = Search(joins, masks, layout, self._threads, self._step(2))
        search.climb()
        if self.rates_in_search != "cat, then gamma":
            return search
        joins = search.joins()
        del search
        joins, self._model, _ = likelihood.fit(joins, self._model, _ROUGH, self._step(3))
        search = Search(
            joins, masks, gamma_mixture(self._model, weights), self._threads, self._step(3)
        )
        search.by_nni()
        return search

    @property
    def rates_in_search(self) -> RatesInSearch:
        masks = self._patterns.masks
        if masks.size > _MAX_CELLS_FOR_GAMMA:
            return "cat"
        return "cat, then gamma" if len(masks) > _MAX_LEAVES_WITHOUT_CAT else "gamma"

    def _layout(self, patterns: Patterns, site_rates: Floats) -> LaneLayout:
        if self.rates_in_search == "gamma":
            return gamma_mixture(self._model, patterns.weights)
        return one_rate_each(self._model, patterns.weights, site_rates)

    def _step(self, done: int) -> Callable[[], None]:
        return partial(self._progress, Stage.REFINING, done, _STEPS)


def _rates_by_diversity(patterns: Patterns) -> Floats:
    """A first guess, which needs no tree: about the chance that two rows differ in the column."""
    counts = np.array([np.count_nonzero(patterns.masks == 1 << base, axis=0) for base in range(4)])
    rates: Floats = 1.05 - ((counts / np.maximum(counts.sum(axis=0), 1)) ** 2).sum(axis=0)
    return rates / float(np.average(rates, weights=patterns.weights))
