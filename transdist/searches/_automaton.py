"""Comet's (1998) (max,+) automata: a short query, compiled so that a letter costs one look-up.

A state is a row of the alignment grid along the query, with linear gap costs. Only finitely many
rows can arise, up to a constant, so they are all found beforehand, breadth first.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Int32s, Int64s
from .._core.errors import TransdistError
from .._core.jit import kernel

# What a state's last entry is: the score with the whole text, once the weights on the way are
# added; the score of the best occurrence so far; or that of the best one that ends here.
WHOLE, BEST_SO_FAR, ENDING_HERE = "global", "best", "ending"
MAX_STATES = 250_000
_MAX_ENTRIES = 20_000_000


class TooManyStatesError(TransdistError):
    pass


class Tables(NamedTuple):
    """`following` and `weights` are indexed by state and letter. State 0 is the start."""

    following: Int32s
    weights: Int64s
    scores: Int64s
    depth: int

    def run(self, residues: Codes) -> Int32s:
        """The state after each letter."""
        states = np.empty(len(residues), np.int32)
        _run(self.following, residues, states)
        return states


def compile_query(profile: Int64s, gap: int, kind: str, least: int | None = None) -> Tables:
    """`profile[letter, j]` scores a letter of the text with the j-th of the query.

    If no score is positive, all under `least` can count as one, which merges states (Ukkonen 1985).
    """
    residues, size = profile.shape
    most = min(MAX_STATES, _MAX_ENTRIES // size)
    ramp = gap * np.arange(size + 1)
    floor = np.iinfo(np.int32).min if least is None else least - 1
    entry = np.result_type(
        np.int8, np.min_scalar_type(-2 * size * (gap + int(np.abs(profile).max())))
    )
    newest = np.maximum(-ramp, floor)[np.newaxis]
    number_of = {newest.astype(entry).tobytes(): 0}
    following, weights, scores, depth = [], [], [], -1
    while len(newest):
        depth, known = depth + 1, len(number_of)
        scores.append(newest[:, -1])
        found = []
        for states in np.array_split(newest, 1 + newest.size // 50_000):
            rows = np.repeat(states[:, np.newaxis] - gap, residues, axis=1)
            rows[..., 1:] = np.maximum(rows[..., 1:], states[:, np.newaxis, :-1] + profile)
            if kind != WHOLE:
                rows[..., 0] = 0
            rows = np.maximum(np.maximum.accumulate(rows + ramp, axis=2) - ramp, floor)
            if kind == BEST_SO_FAR:
                rows[..., -1] = np.maximum(rows[..., -1], states[:, -1:])
            weights.append(rows[..., 0].copy())
            rows = (rows - rows[..., :1]).reshape(-1, size + 1).astype(entry)
            keys = rows.view(f"V{rows[0].nbytes}").ravel().tolist()
            numbers = np.array(
                [number_of.setdefault(key, len(number_of)) for key in keys], np.int32
            )
            if len(number_of) > most:
                raise TooManyStatesError(
                    f"the automaton of these {size:,} letters would have over {most:,} states"
                )
            following.append(numbers.reshape(-1, residues))
            distinct, firsts = np.unique(numbers, return_index=True)
            found.append(rows[firsts[distinct >= known]])
            known = len(number_of)
        newest = np.concatenate(found).astype(np.int64)
    return Tables(np.concatenate(following), np.concatenate(weights), np.concatenate(scores), depth)


@kernel
def _run(following: Int32s, residues: Codes, states: Int32s) -> None:
    state = 0
    for place in range(len(residues)):
        state = following[state, residues[place]]
        states[place] = state
