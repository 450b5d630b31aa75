"""All pairs of a set of weight matrices, and the groups of those that are alike."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations

from ..._core.errors import TransdistError, count
from ..._core.parallel import results_with_progress
from ..._core.settings import check_number
from ..._core.stages import Stage
from ...motifs._results import MatrixComparison
from ._scanning import MotifScorer

_MOST_MATRICES = 3_000
_MOST_FOR_ALL_PAIRS, _NEAREST = 100, 10
_ROOM, _LEAST_ROOM, _MOST_ROOM = 20_000_000, 4**7, 4**10  # pairs of scores: in all, and in a half


def compare_matrices(scoring: MotifScorer, min_similarity: float) -> list[MatrixComparison]:
    """The most alike come first."""
    check_number("min_similarity", min_similarity, 0, 1)
    matrices, weights, shares = scoring.matrices, scoring.weights, scoring.shares
    if not 2 <= len(matrices) <= _MOST_MATRICES:
        raise TransdistError(
            f"comparing takes from 2 to {_MOST_MATRICES:,} matrices, not {len(matrices):,}"
        )

    import numpy as np

    from ...motifs import _comparing
    from ...motifs._p_values import p_value_of, work_for

    if (score := scoring.settings.min_score) is not None:
        scoring.tell_of_score(score)
    work = work_for(len(matrices))
    thresholds = scoring.thresholds(work)
    alike, strands, shifts = _comparing.correlations([shares * 2**own for own in weights])
    if len(matrices) <= _MOST_FOR_ALL_PAIRS:
        pairs = list(combinations(range(len(matrices)), 2))
    else:
        nearest = np.argsort(-alike, axis=1, kind="stable")[:, : _NEAREST + 1].tolist()
        pairs = sorted(
            {(min(a, b), max(a, b)) for a, own in enumerate(nearest) for b in own if a != b}
        )
        scoring.context.notify(
            f"With over {_MOST_FOR_ALL_PAIRS} matrices, each is compared only with the {_NEAREST} "
            "whose frequencies are most like its own."
        )
    room = min(max(_ROOM // len(pairs), _LEAST_ROOM), _MOST_ROOM)

    @cache
    def alone(number: int, is_reversed: bool) -> tuple[float, float]:
        """On the other strand, the chance differs if A and T, or C and G, are not as common."""
        own = thresholds[number]
        if own.is_exact and not (is_reversed and (shares != shares[::-1]).any()):
            return own.p_value_bounds
        turned = _comparing.on_strand(weights[number], is_reversed)
        return p_value_of(turned, shares, own.score, work).p_value_bounds

    def in_layout(a: int, b: int, layout: _comparing.MatrixOverlap) -> MatrixComparison:
        both = layout.of(weights[a], weights[b])
        needed = np.array([thresholds[a].score, thresholds[b].score])
        first, second = np.array([alone(a, False), alone(b, layout.is_reversed)])
        bounds = _comparing.chance_of_both(both, shares, needed, room)
        shared = np.minimum(bounds, min(first[1], second[1]))
        error = (np.ptp(shared) + max(np.ptp(first), np.ptp(second))) / 2
        only = [_beyond(own.mean(), shared.mean()) for own in (first, second)]
        similarity = shared.mean() / (shared.mean() + sum(only) or 1)
        return MatrixComparison(
            matrices[a].id, matrices[b].id, "+-"[layout.is_reversed], layout.shift,
            *_comparing.uncertainties(both), only[0], only[1],
            _beyond(first[1] + error, first[1]), float(similarity),
        )  # fmt: skip

    def compared(pair: tuple[int, int]) -> MatrixComparison:
        a, b = pair
        best = _comparing.MatrixOverlap(bool(strands[a, b]), int(shifts[a, b]))
        layouts = dict.fromkeys([_comparing.least_uncertain(weights[a], weights[b]), best])
        return max((in_layout(a, b, own) for own in layouts), key=lambda own: own.similarity)

    progress = partial(scoring.context.progress, Stage.COMPARING)
    found = results_with_progress(compared, pairs, min(scoring.threads, 4), progress)
    if inexact := sum(own.error > 0 for own in found):
        scoring.context.notify(
            f"Exact rates would take too long for {count(inexact, 'pair')}. Their error is the "
            "most by which they can be off."
        )
    return _grouped(sorted(found, key=lambda own: -own.similarity), min_similarity)


def _beyond(whole: float, part: float) -> float:
    """0 where the two differ only by the rounding of their sums."""
    return float(whole - part) if whole - part > 1e-11 * whole else 0.0


def _grouped(pairs: Sequence[MatrixComparison], least: float) -> list[MatrixComparison]:
    """By single linkage. The largest group is number 1."""
    members = {name: [name] for own in pairs for name in (own.first, own.second)}
    for own in pairs:
        if own.similarity >= least and members[own.first] is not members[own.second]:
            small, large = sorted((members[own.first], members[own.second]), key=len)
            large += small
            members.update(dict.fromkeys(small, large))
    sizes = Counter(own[0] for own in members.values())
    number_of = {name: number for number, (name, _) in enumerate(sizes.most_common(), 1)}
    return [
        replace(own, group=number_of[members[own.first][0]])
        if members[own.first] is members[own.second]
        else own
        for own in pairs
    ]
