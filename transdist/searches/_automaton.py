"""Comet's (1998) (max,+) automata: a short query, compiled so that a letter costs one look-up.

A state is a row of the alignment grid along the query, with linear gap costs. Only finitely many
rows can arise, up to a constant, so they are all found beforehand, breadth first.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Codes, Int32s, Int64s
from .._core.errors import TransdistError
from .._core.jit import kernel

# The goals of an automaton. The goal says what the last entry of a state's row means.
WHOLE = "global"  # the score with the whole text, once the weights on the way are added
BEST_SO_FAR = "best"  # the score of the best occurrence so far
ENDING_HERE = "ending"  # the score of the best occurrence that ends here

MAX_STATES = 250_000
_MAX_ENTRIES = 20_000_000  # of all states together
_ENTRIES_AT_ONCE = 50_000  # of the states whose successors are made in one step


class TooManyStatesError(TransdistError):
    """The automaton of a query would be too large."""


class Tables(NamedTuple):
    """A compiled automaton. State 0 is the start."""

    next_state: Int32s  # [state, letter]
    weights: Int64s  # [state, letter]: what that transition adds to the score
    scores: Int64s  # the last entry of each state
    depth: int  # the most letters that it takes to reach a state

    def run(self, residues: Codes) -> Int32s:
        """Return the state after each letter."""
        states = np.empty(len(residues), np.int32)
        _run(self.next_state, residues, states)
        return states


def compile_query(profile: Int64s, gap: int, goal: str, least: int | None = None) -> Tables:
    """Build the automaton of a query, for the goal WHOLE, BEST_SO_FAR or ENDING_HERE.

    `profile[letter, j]` scores a letter of the text with the j-th of the query, and `gap` is the
    cost of each letter of a gap. `least` is the lowest score of interest. If no pair scores above
    0, lower scores can never recover, so they are all taken as equal. That merges states (Ukkonen
    1985).
    """
    alphabet_size, length = profile.shape
    max_states = min(MAX_STATES, _MAX_ENTRIES // length)
    floor = np.iinfo(np.int32).min if least is None else least - 1
    # States are known by their bytes, in the narrowest type that holds any entry.
    largest_entry = 2 * length * (gap + int(np.abs(profile).max()))
    entry_type = np.result_type(np.int8, np.min_scalar_type(-largest_entry))

    frontier = np.maximum(-gap * np.arange(length + 1), floor)[np.newaxis]  # [state, entry]
    number_of = {frontier.astype(entry_type).tobytes(): 0}
    next_state = []
    weights = []
    scores = []
    depth = -1
    while len(frontier):
        depth += 1
        scores.append(frontier[:, -1])
        new_states = []
        for states in np.array_split(frontier, 1 + frontier.size // _ENTRIES_AT_ONCE):
            rows = _next_rows(states, profile, gap, goal, floor)
            # A row's first entry is the transition's weight, and the state is relative to it.
            weights.append(rows[..., 0].copy())
            rows = (rows - rows[..., :1]).reshape(-1, length + 1).astype(entry_type)

            first_new_number = len(number_of)
            keys = rows.view(f"V{rows[0].nbytes}").ravel().tolist()  # the bytes of each row
            numbers = np.array(
                [number_of.setdefault(key, len(number_of)) for key in keys], np.int32
            )
            if len(number_of) > max_states:
                raise TooManyStatesError(
                    f"the automaton of these {length:,} letters would have over {max_states:,} "
                    "states"
                )
            next_state.append(numbers.reshape(-1, alphabet_size))
            distinct, first_rows = np.unique(numbers, return_index=True)
            new_states.append(rows[first_rows[distinct >= first_new_number]])
        frontier = np.concatenate(new_states).astype(np.int64)
    return Tables(
        np.concatenate(next_state), np.concatenate(weights), np.concatenate(scores), depth
    )


def _next_rows(states: Int64s, profile: Int64s, gap: int, goal: str, floor: int) -> Int64s:
    """Return the row of the grid after each state and each letter, as [state, letter, entry].

    next[j] = max(state[j] - gap, state[j - 1] + profile[letter, j - 1], next[j - 1] - gap)
    """
    rows = np.repeat(states[:, np.newaxis] - gap, len(profile), axis=1)
    rows[..., 1:] = np.maximum(rows[..., 1:], states[:, np.newaxis, :-1] + profile)
    if goal != WHOLE:
        rows[..., 0] = 0  # an occurrence may start anywhere
    # With the ramp added, gaps along the row are a running maximum.
    ramp = gap * np.arange(states.shape[1])
    rows = np.maximum(np.maximum.accumulate(rows + ramp, axis=2) - ramp, floor)
    if goal == BEST_SO_FAR:
        rows[..., -1] = np.maximum(rows[..., -1], states[:, -1:])
    return rows


@kernel
def _run(next_state: Int32s, residues: Codes, states: Int32s) -> None:
    state = 0
    for place in range(len(residues)):
        state = next_state[state, residues[place]]
        states[place] = state
