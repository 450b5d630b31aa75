"""The scores at which a search keeps a hit, extends a seed and ends an extension."""

import math
from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes
from .._core.errors import SettingsError
from ..alignments._scoring import Scoring
from ._settings import SearchSettings

# These three are in nats, so that they suit any scores.
_UNGAPPED_DROP = 7  # how far an extension without gaps may fall
_GAPPED_DROP = 35  # and one with gaps
_SEED_SHORTFALL = 7  # how much of the minimum score a seed may lack and still be extended with gaps

_CHANCE_MARGIN = 10  # the automatic minimum is the chance score of a search this many times larger
_SHARE_OF_PERFECT = 0.9  # but no more than this share of the query's score with itself


class SearchThresholds(NamedTuple):
    """The thresholds of one search. The first two are real scores, and the last two scaled ones."""

    min_score: float  # of a hit that is kept
    gapped_drop: float  # the X-drop of an extension with gaps
    min_seed_score: int  # of a seed that is extended with gaps
    seed_drop: int  # the X-drop of an extension without gaps


def thresholds_for(
    query: Codes, subject_letters: int, scoring: Scoring, settings: SearchSettings
) -> SearchThresholds:
    """Return the thresholds that the settings give, and derive the others from the scores."""
    nats_per_point = _nats_per_point(scoring)
    min_score = settings.min_score
    if min_score is None:
        min_score = _score_beyond_chance(query, subject_letters, scoring, nats_per_point)

    scale = scoring.scaled.scale
    x_drop = _GAPPED_DROP / nats_per_point if settings.x_drop is None else settings.x_drop
    gapped_drop = round(scale * x_drop)
    seed_drop = min(round(scale * _UNGAPPED_DROP / nats_per_point), gapped_drop)
    min_seed_score = min_score
    if settings.extension != "ungapped":
        min_seed_score -= _SEED_SHORTFALL / nats_per_point
    elif settings.x_drop is not None:
        seed_drop = gapped_drop  # the seeds are the hits, so the given X-drop is theirs
    return SearchThresholds(
        min_score=min_score,
        gapped_drop=gapped_drop / scale,
        min_seed_score=math.ceil(scale * min_seed_score),
        seed_drop=seed_drop,
    )


def _nats_per_point(scoring: Scoring) -> float:
    """Return Karlin and Altschul's lambda, or if there is none, count the best pair as one nat."""
    # Chance is judged on evenly mixed letters, since a query may be all of one kind.
    mixed = np.flatnonzero(scoring.is_unambiguous).astype(np.uint8)
    nats_per_point = scoring.karlin_altschul_lambda(mixed, mixed) if len(mixed) else None
    if nats_per_point is None and scoring.table.max() <= 0:
        raise SettingsError("under these scores nothing gains; give a match a score above 0")
    return nats_per_point or 1 / scoring.table.max()


def _score_beyond_chance(
    query: Codes, subject_letters: int, scoring: Scoring, nats_per_point: float
) -> float:
    """Return the automatic minimum score, to two significant digits, and at least one nat.

    The best chance score of m letters with n is about ln(m n) / lambda.
    """
    by_chance = math.log(_CHANCE_MARGIN * len(query) * subject_letters) / nats_per_point
    attainable = _SHARE_OF_PERFECT * scoring.table[query, query].sum()
    score = max(min(by_chance, attainable), 1 / nats_per_point)
    return float(f"{score:.2g}")
