"""Is a similarity more than chance? The symmetric Z-score of Comet (1998)."""

import math
import zlib
from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Codes
from ..._core.errors import Notify, Progress, SettingsError, TransdistError, some_of
from ..._core.lanes import WIDE_LANES
from ..._core.stages import Stage
from ...sequences._alphabets import as_dna
from ...sequences._record import Record
from .._alignment import Significance
from .._scoring import Scoring, as_number, scoring_for
from .._settings import ScoreSettings
from ._any_gaps import MAX_STEPS, refusal, steps_needed
from ._many import many_scores

# The Gumbel law with mean 0 and standard deviation 1.
_THETA = math.sqrt(6) / math.pi
_XI = -np.euler_gamma * _THETA
_MAX_CELLS = 2 * 10**12
_LETTERS_AT_ONCE = 4_000_000
# Chance scores grow with the logarithm of the lengths. This many times that, they no longer do.
_LINEAR_FROM = 2


def gumbel_p_value(z: float) -> float:
    return -math.expm1(-math.exp(min(-(z - _XI) / _THETA, 700)))


def significances(
    query: Record,
    others: Sequence[Record],
    settings: ScoreSettings,
    shuffles: int,
    seed: int,
    threads: int,
    notify: Notify,
    progress: Progress,
) -> list[Significance]:
    if settings.is_edit:
        raise SettingsError("under edit costs there is no local score to test; use other scores")
    scoring = scoring_for([query, *others], settings, notify)
    _check_size(len(query), [len(other) for other in others], scoring, shuffles)
    first, sides = scoring.encode(query.sequence), (scoring.transposed(), scoring)
    found, flat, is_linear, done = [], [], False, 0

    def against_shuffles(fixed: Codes, record: Record, side: Scoring) -> list[float]:
        """The unshuffled sequence's score comes first. Its letters seed its shuffles, so that
        neither the order of a pair nor the rest of the set makes a difference."""
        nonlocal done
        shuffled = scoring.encode(record.sequence)
        rng = np.random.default_rng([seed, zlib.crc32(as_dna(record.sequence).encode())])
        at_once = threads * WIDE_LANES * max(1, _LETTERS_AT_ONCE // (WIDE_LANES * len(shuffled)))
        scores: list[float] = []
        while len(scores) <= shuffles:
            numbers = range(len(scores), min(shuffles + 1, len(scores) + at_once))
            batch = [rng.permutation(shuffled) if number else shuffled for number in numbers]
            scores += many_scores(fixed, batch, side, "local", threads, report)
            done += len(batch)
        return scores

    def report(_: str, scored: int, __: int) -> None:
        progress(Stage.SCORING_SHUFFLES, done + scored, 2 * len(others) * (shuffles + 1))

    for other in others:
        second = scoring.encode(other.sequence)
        scores = np.array(
            [against_shuffles(second, query, sides[0]), against_shuffles(first, other, sides[1])],
            float,
        )
        score, means = float(scores[0, 0]), scores[:, 1:].mean(axis=1)
        spreads = np.where(
            np.ptp(scores[:, 1:], axis=1) > 0, scores[:, 1:].std(axis=1, ddof=1), np.inf
        )
        z_first, z_second = ((score - means) / spreads + 0.0).tolist()
        z = min(z_first, z_second)
        found.append(
            Significance(as_number(score), z, gumbel_p_value(z), z_first, z_second, shuffles)
        )
        if np.isinf(spreads).any():
            flat.append(other.name)
        else:
            nats = scoring.nats_a_point(first, second) or math.inf
            is_linear |= means.max() * nats > _LINEAR_FROM * math.log(3 * len(first) * len(second))
    if flat:
        notify(
            f"Every shuffle of {query.name} or of its partner gives the same score, so the "
            f"Z-score can tell nothing, and is at most 0, with {some_of(flat)}."
        )
    if is_linear:
        notify(
            "With these scores even shuffled sequences align at length, so the p-value is only a "
            "rough guide. Dearer gaps or mismatches make it sound."
        )
    return found


def _check_size(length: int, lengths: list[int], scoring: Scoring, shuffles: int) -> None:
    what = f"scoring {2 * shuffles * len(lengths):,} shuffles"
    cubic = 2 * shuffles * sum(steps_needed(length, other) for other in lengths)
    if scoring.gap_cost and cubic > MAX_STEPS:
        raise refusal(what, cubic)
    if (cells := 2 * shuffles * length * sum(lengths)) > _MAX_CELLS:
        raise TransdistError(
            f"{what} takes {cells:.1e} steps, and the limit is {_MAX_CELLS:.0e}; use fewer "
            "shuffles or sequences, or only the region of interest"
        )
