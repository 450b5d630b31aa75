"""One ruler for a whole set, so that a block means the same stretch in every sequence.

The medoid is the ruler. Another sequence is laid on it by interpolating between the long copies
of their script. One that shares too little with the medoid, such as a fragment from beyond its
end, is laid on its nearest relative that is already in place.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._arrays import Floats
from .._errors import Progress
from ..factors._rules import FactorRules
from ..factors._table import DIAGONAL, END, START
from ..scripts._costs import costs_named
from ..sequences._encoding import encode_set
from ..sequences._letters import reverse_complement
from ..sequences._strands import find_turned
from ._blocks import BLOCKS, MATCHING_UP, block_edges, medoid_of
from ._measures import ANCHOR_LENGTH, Ruler
from ._settings import Settings
from ._tiles import TileSolver

# The share of the shorter sequence that must be in long copies: to trust the medoid when a
# nearer guide may exist, and to trust any guide at all.
_ENOUGH_FOR_MEDOID = 0.2
_ENOUGH_FOR_NEAREST = 0.04
_FEWEST_ANCHORED_BASES = 24


def lay_on_ruler(
    sequences: Sequence[str],
    solver: TileSolver,
    settings: Settings,
    distances: Floats,
    progress: Progress,
) -> tuple[Ruler, list[int]]:
    """The ruler, and the sequences that could not be laid on it."""
    # Even where the preset compares them as given, turned sequences have to be laid backwards.
    turned = set(find_turned(sequences)) if settings.strands == "as-given" else set()
    oriented = [
        reverse_complement(dna) if index in turned else dna for index, dna in enumerate(sequences)
    ]
    solver = replace(
        solver,
        encoded=encode_set(oriented),
        sequences=oriented,
        graph="compact",
        costs=costs_named(settings.weight, settings.coding),
        rules=FactorRules(solver.rules.min_length, settings.finder),
    )
    marks = _marks_of_relatives(solver, distances, progress)

    unmapped = [index for index in range(len(sequences)) if index not in marks]
    longest = max(marks.values(), key=len)
    for index in unmapped:  # they still need blocks; any will do
        marks[index] = np.linspace(longest.min(), longest.max(), len(oriented[index]))
    in_order = [marks[i][:: -1 if i in turned else 1] for i in range(len(sequences))]
    return _cut_into_blocks(in_order, solver), unmapped


def _marks_of_relatives(
    solver: TileSolver, distances: Floats, progress: Progress
) -> dict[int, Floats]:
    """For each sequence that can be laid on the ruler, the mark under each of its bases."""
    lengths, size = solver.encoded.lengths, len(distances)
    medoid = medoid_of(distances, lengths)
    marks: dict[int, Floats] = {medoid: np.arange(float(lengths[medoid]))}

    def lay(index: int, guide: int, enough: float) -> bool:
        laid = _marks_through(solver, guide, marks[guide], index, enough)
        if laid is not None:
            marks[index] = laid
        progress(MATCHING_UP, len(marks), size)
        return laid is not None

    waiting = [i for i in range(size) if i != medoid and not lay(i, medoid, _ENOUGH_FOR_MEDOID)]
    # As in Prim's algorithm, always try the shortest link from a laid sequence to a waiting one.
    laid = np.array(list(marks))
    guides = np.array([laid[distances[index, laid].argmin()] for index in waiting], int)
    gaps = distances[waiting, guides]
    untried, done = np.ones(len(waiting), bool), np.zeros(len(waiting), bool)
    while untried.any():
        turn = int(np.where(untried, gaps, np.inf).argmin())
        index, untried[turn] = waiting[turn], False
        if lay(index, int(guides[turn]), _ENOUGH_FOR_NEAREST):
            done[turn] = True
            nearer = ~done & (distances[index, waiting] < gaps)
            guides[nearer], gaps[nearer] = index, distances[index, waiting][nearer]
            untried |= nearer
    return marks


def _marks_through(
    solver: TileSolver, guide: int, guide_marks: Floats, index: int, enough: float
) -> Floats | None:
    copies = solver.script_of(guide, index)[0].copies.runs
    shortest = max(ANCHOR_LENGTH, solver.rules.min_length + 4)
    anchors = copies[copies[:, END] - copies[:, START] >= shortest]
    length = solver.encoded.lengths[index]
    anchored = int((anchors[:, END] - anchors[:, START]).sum())
    shorter = min(length, len(guide_marks))
    if anchored < max(enough * shorter, min(_FEWEST_ANCHORED_BASES, shorter / 2)):
        return None
    positions = np.arange(length)
    corners = np.column_stack([anchors[:, START], anchors[:, END] - 1]).ravel()
    in_guide = positions + np.interp(positions, corners, np.repeat(anchors[:, DIAGONAL], 2))
    # Beyond the guide's ends, the ruler goes on at one mark a base.
    overhang = in_guide - np.clip(in_guide, 0, len(guide_marks) - 1)
    marks: Floats = np.interp(in_guide, np.arange(len(guide_marks)), guide_marks) + overhang
    return marks


def _cut_into_blocks(marks: Sequence[Floats], solver: TileSolver) -> Ruler:
    edges = block_edges(marks)
    block = np.full(len(solver.encoded.as_source), BLOCKS, np.uint8)
    for start, own in zip(solver.encoded.starts, marks, strict=True):
        block[start : start + len(own)] = np.searchsorted(edges, own)
    ends = np.append(np.flatnonzero(np.diff(block)) + 1, len(block))
    return Ruler(block, np.repeat(ends, np.diff(ends, prepend=0)).astype(np.int32))
