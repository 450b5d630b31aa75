"""Where the indels of a supplied factor lie. Most files give only its two ends."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ...factors._maximal import maximal_factors
from ...scripts._compact import solve_compact
from ...scripts._costs import costs_named
from ...scripts._order import in_source_order
from ...scripts._script import Copy
from ...sequences._alphabets import BASES_OF, known_bases
from ...sequences._encoding import AMBIGUOUS_IN_SOURCE, encode, encode_set
from ...sequences._record import Record
from .._scoring import Scoring, scoring_for
from .._settings import ScoreSettings
from ._paths import best_path
from ._problem import problem_for
from ._rows import BOTH

Piece = tuple[int, int, int]  # source, target, length

_MAX_CELLS_WITHOUT_ANCHORS = 4_000_000
_ANCHOR_BEYOND_CHANCE = 8  # bases more than the length at which a word occurs once by chance
_SCORES = ScoreSettings(match=2, mismatch=-2, gap_open=7, gap_extend=1)


def pieces_between(source: str, target: str) -> list[Piece]:
    """The ungapped pieces of their alignment; none if they are no more alike than chance."""
    pieces: list[Piece] = []
    for s, t, n in [(0, 0, len(source))] if source == target else _aligned(source, target):
        if pieces and pieces[-1][0] - pieces[-1][1] == s - t:
            start_s, start_t, _ = pieces.pop()
            s, t, n = start_s, start_t, t + n - start_t
        elif pieces:  # a gap in each sequence: pair what can be, so that one indel is left
            start_s, start_t, _ = pieces.pop()
            pieces.append((start_s, start_t, min(s - start_s, t - start_t)))
        pieces.append((s, t, n))
    first, second = encode(source), encode(target)
    known = second < AMBIGUOUS_IN_SOURCE
    identical = sum(
        np.count_nonzero((first[s : s + n] == second[t : t + n]) & known[t : t + n])
        for s, t, n in pieces
    )
    # With enough indels, unrelated stretches are half identical too, so each counts against them.
    likeness = identical - 2 * (len(pieces) - 1)
    return pieces if 2 * likeness >= min(known_bases(source), known_bases(target)) else []


def _aligned(source: str, target: str) -> Iterator[Piece]:
    scoring = _scoring()
    first, second = scoring.encode(source), scoring.encode(target)
    done_s = done_t = 0
    for s, t, n in [*_anchors(source, target), (len(source), len(target), 0)]:
        if s > done_s and t > done_t:
            path = best_path(problem_for(first[done_s:s], second[done_t:t], scoring, "global"))
            edges = np.flatnonzero(np.diff(path.steps == BOTH, prepend=False, append=False))
            cells = path.cells()[edges].reshape(-1, 4).tolist()
            yield from ((done_s + i, done_t + j, end - i) for i, j, end, _ in cells)
        if n:
            yield s, t, n
        done_s, done_t = s + n, t + n


def _anchors(source: str, target: str) -> Iterator[Piece]:
    """Long exact copies in order, so that only what lies between them has to be aligned."""
    if len(source) * len(target) <= _MAX_CELLS_WITHOUT_ANCHORS:
        return
    length = max(len(source), len(target)).bit_length() // 2 + _ANCHOR_BEYOND_CHANCE
    factors = maximal_factors(encode_set([source, target]), 0, 1, length)
    costs = costs_named("w2", "plain")
    rows = solve_compact(factors, len(source), len(target), length, costs).copies
    copies = [Copy(start + shift, start, end - start, 0) for start, end, shift, _ in rows.tolist()]
    used = 0
    for copy, in_order in zip(copies, in_source_order(copies), strict=True):
        if in_order and (shared := max(0, used - copy.source)) < copy.length:
            yield copy.source + shared, copy.target + shared, copy.length - shared
            used = copy.source + copy.length


@cache
def _scoring() -> Scoring:
    return scoring_for([Record("", "ACGT" * 50 + "".join(BASES_OF))], _SCORES, lambda _: None)
