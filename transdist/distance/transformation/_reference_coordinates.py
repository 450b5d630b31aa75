"""Common coordinates for a set, so that a block means the same stretch in every sequence.

The medoid is the reference. Another sequence is mapped to it by interpolating between the long
copies of their script. One that shares too little with the medoid, such as a fragment from beyond
its end, is mapped through its nearest relative that is already mapped.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._core.arrays import Floats, Int32s
from ..._core.errors import Progress
from ..._core.stages import Stage
from ...factors._rules import FactorRules
from ...factors._table import DIAGONAL, END, START
from ...scripts._costs import costs_named
from ...sequences._alphabets import reverse_complement
from ...sequences._encoding import encode_set
from ...sequences._strands import find_reverse_complemented
from .._blocks import BLOCKS, block_edges, medoid_of
from .._settings import DistanceSettings
from ._measures import ANCHOR_LENGTH, ReferenceBlocks
from ._tiles import TileSolver

# The share of the shorter sequence that must be in long copies: to trust the medoid when a
# nearer guide may exist, and to trust any guide at all.
_ENOUGH_FOR_MEDOID = 0.2
_ENOUGH_FOR_NEAREST = 0.04
_MIN_ANCHORED_BASES = 24


def map_to_reference(
    sequences: Sequence[str],
    solver: TileSolver,
    settings: DistanceSettings,
    distances: Floats,
    progress: Progress,
) -> tuple[ReferenceBlocks, list[int]]:
    """The block of every base, and the sequences that could not be mapped."""
    # Even where the preset compares them as given, those on the other strand are mapped backwards.
    reverse_complemented = (
        set(find_reverse_complemented(sequences)) if settings.strands == "as-given" else set()
    )
    oriented = [
        reverse_complement(dna) if index in reverse_complemented else dna
        for index, dna in enumerate(sequences)
    ]
    solver = replace(
        solver,
        encoded=encode_set(oriented),
        sequences=oriented,
        graph="compact",
        costs=costs_named(settings.weight, settings.coding),
        rules=FactorRules(solver.rules.min_length, settings.finder),
    )
    coordinates = _map_relatives(solver, distances, progress)

    unmapped = [index for index in range(len(sequences)) if index not in coordinates]
    longest = max(coordinates.values(), key=len)
    for index in unmapped:  # they still need blocks; any will do
        coordinates[index] = np.linspace(longest.min(), longest.max(), len(oriented[index]))
    in_order = [
        coordinates[i][:: -1 if i in reverse_complemented else 1] for i in range(len(sequences))
    ]
    return _cut_into_blocks(in_order, solver), unmapped


def _map_relatives(solver: TileSolver, distances: Floats, progress: Progress) -> dict[int, Floats]:
    """For each sequence that can be mapped, the coordinate of each of its bases."""
    lengths, size = solver.encoded.lengths, len(distances)
    medoid = medoid_of(distances, lengths)
    coordinates: dict[int, Floats] = {medoid: np.arange(float(lengths[medoid]))}

    def map_one(index: int, guide: int, copies: Int32s, enough: float) -> bool:
        mapped = _map_through(solver, coordinates[guide], index, copies, enough)
        if mapped is not None:
            coordinates[index] = mapped
        progress(Stage.MAPPING, len(coordinates), size)
        return mapped is not None

    waiting = [
        index
        for index, copies in solver.copies_from(medoid)
        if not map_one(index, medoid, copies, _ENOUGH_FOR_MEDOID)
    ]
    # As in Prim's algorithm, always try the shortest link from a mapped sequence to a waiting one.
    mapped = np.array(list(coordinates))
    guides = np.array([mapped[distances[index, mapped].argmin()] for index in waiting], int)
    gaps = distances[waiting, guides]
    untried, done = np.ones(len(waiting), bool), np.zeros(len(waiting), bool)
    while untried.any():
        turn = int(np.where(untried, gaps, np.inf).argmin())
        index, guide, untried[turn] = waiting[turn], int(guides[turn]), False
        copies = solver.script_of(guide, index)[0].copies.runs
        if map_one(index, guide, copies, _ENOUGH_FOR_NEAREST):
            done[turn] = True
            nearer = ~done & (distances[index, waiting] < gaps)
            guides[nearer], gaps[nearer] = index, distances[index, waiting][nearer]
            untried |= nearer
    return coordinates


def _map_through(
    solver: TileSolver, guide_coordinates: Floats, index: int, copies: Int32s, enough: float
) -> Floats | None:
    shortest = max(ANCHOR_LENGTH, solver.rules.min_length + 4)
    anchors = copies[copies[:, END] - copies[:, START] >= shortest]
    length = solver.encoded.lengths[index]
    anchored = int((anchors[:, END] - anchors[:, START]).sum())
    shorter = min(length, len(guide_coordinates))
    if anchored < max(enough * shorter, min(_MIN_ANCHORED_BASES, shorter / 2)):
        return None
    positions = np.arange(length)
    corners = np.column_stack([anchors[:, START], anchors[:, END] - 1]).ravel()
    in_guide = positions + np.interp(positions, corners, np.repeat(anchors[:, DIAGONAL], 2))
    # Beyond the guide's ends, the coordinates go on at one a base.
    overhang = in_guide - np.clip(in_guide, 0, len(guide_coordinates) - 1)
    coordinates: Floats = (
        np.interp(in_guide, np.arange(len(guide_coordinates)), guide_coordinates) + overhang
    )
    return coordinates


def _cut_into_blocks(coordinates: Sequence[Floats], solver: TileSolver) -> ReferenceBlocks:
    edges = block_edges(coordinates)
    block = np.full(len(solver.encoded.as_source), BLOCKS, np.uint8)
    for start, own in zip(solver.encoded.starts, coordinates, strict=True):
        block[start : start + len(own)] = np.searchsorted(edges, own)
    ends = np.append(np.flatnonzero(np.diff(block)) + 1, len(block))
    return ReferenceBlocks(block, np.repeat(ends, np.diff(ends, prepend=0)).astype(np.int32))
