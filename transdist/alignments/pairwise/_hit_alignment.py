"""The indels within a match that another program found, of which most files give only the ends.

Such a match is a supplied factor: a stretch of the source that is copied to the target.
"""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from ...factors._maximal import maximal_factors
from ...scripts._compact import solve_compact
from ...scripts._costs import costs_named
from ...scripts._order import in_source_order
from ...scripts._script import Copy
from ...sequences._alphabets import known_bases
from ...sequences._encoding import AMBIGUOUS_IN_SOURCE, encode, encode_set
from .._scoring import Scoring, scoring_for_any_dna
from .._settings import ScoreSettings
from ._paths import best_path
from ._problem import problem_for
from ._rows import BOTH

Piece = tuple[int, int, int]  # its start in the source, its start in the target, and its length

_MAX_CELLS_WITHOUT_ANCHORS = 4_000_000  # two stretches of 2,000 bases
_ANCHOR_BEYOND_CHANCE = 8  # an anchor is this much longer than a word that occurs once by chance
_SCORES = ScoreSettings(match=2, mismatch=-2, gap_open=7, gap_extend=1)
# With enough indels, unrelated stretches are half identical too. So each indel takes this many
# bases off the identical ones.
_BASES_PER_INDEL = 2


def pieces_between(source: str, target: str) -> list[Piece]:
    """Align two stretches globally, and return the ungapped pieces of the alignment.

    There are none if under half of the shorter stretch is identical, which chance could explain.
    """
    if source == target:
        pieces = [(0, 0, len(source))]
    else:
        pieces = _with_single_indels(_aligned_pieces(source, target))
    likeness = _identical_bases(source, target, pieces) - _BASES_PER_INDEL * (len(pieces) - 1)
    is_half_alike = 2 * likeness >= min(known_bases(source), known_bases(target))
    return pieces if is_half_alike else []


def _with_single_indels(pieces: Iterable[Piece]) -> list[Piece]:
    """Lengthen and join the pieces, so that exactly one indel lies between any two."""
    joined: list[Piece] = []
    for in_source, in_target, length in pieces:
        if joined:
            last_in_source, last_in_target, _ = joined.pop()
            source_step = in_source - last_in_source
            target_step = in_target - last_in_target
            if source_step == target_step:  # they lie on one diagonal
                joined.append((last_in_source, last_in_target, target_step + length))
                continue
            # If both sequences skip bases, pair as many as possible, so that one indel is left.
            joined.append((last_in_source, last_in_target, min(source_step, target_step)))
        joined.append((in_source, in_target, length))
    return joined


def _identical_bases(source: str, target: str, pieces: list[Piece]) -> int:
    source_codes = encode(source)
    target_codes = encode(target)
    identical = 0
    for in_source, in_target, length in pieces:
        above = source_codes[in_source : in_source + length]
        below = target_codes[in_target : in_target + length]
        identical += int(np.count_nonzero((above == below) & (below < AMBIGUOUS_IN_SOURCE)))
    return identical


def _aligned_pieces(source: str, target: str) -> Iterator[Piece]:
    """Yield the anchors, and the pieces of a global alignment of what lies between them."""
    scoring = _scoring()
    source_codes = scoring.encode(source)
    target_codes = scoring.encode(target)
    source_done = 0
    target_done = 0
    empty_last_anchor = len(source), len(target), 0
    for in_source, in_target, length in [*_anchors(source, target), empty_last_anchor]:
        if in_source > source_done and in_target > target_done:
            first = source_codes[source_done:in_source]
            second = target_codes[target_done:in_target]
            path = best_path(problem_for(first, second, scoring, "global"))
            # Each run of pairs has two edges: the cell where it starts, and where it ends.
            edges = np.flatnonzero(np.diff(path.steps == BOTH, prepend=False, append=False))
            for row, column, end_row, _ in path.cells()[edges].reshape(-1, 4).tolist():
                yield source_done + row, target_done + column, end_row - row
        if length:
            yield in_source, in_target, length
        source_done = in_source + length
        target_done = in_target + length


def _anchors(source: str, target: str) -> Iterator[Piece]:
    """Yield long exact copies in order, so that only what lies between them has to be aligned."""
    if len(source) * len(target) <= _MAX_CELLS_WITHOUT_ANCHORS:
        return
    by_chance = max(len(source), len(target)).bit_length() // 2  # the logarithm to base 4
    min_length = by_chance + _ANCHOR_BEYOND_CHANCE
    factors = maximal_factors(encode_set([source, target]), 0, 1, min_length)
    costs = costs_named("w2", "plain")
    rows = solve_compact(factors, len(source), len(target), min_length, costs).copies
    copies = [Copy(start + shift, start, end - start, 0) for start, end, shift, _ in rows.tolist()]
    source_done = 0
    for copy, is_in_order in zip(copies, in_source_order(copies), strict=True):
        overlap = max(0, source_done - copy.source)
        if is_in_order and overlap < copy.length:
            yield copy.source + overlap, copy.target + overlap, copy.length - overlap
            source_done = copy.source + copy.length


@cache
def _scoring() -> Scoring:
    return scoring_for_any_dna(_SCORES)
