"""A script's copies as the figures and the window both draw them."""

from collections.abc import Sequence

from ...scripts._order import in_source_order
from ...scripts._script import Copy, Script
from .._palette import IN_ORDER, INVERTED, MOVED

Line = tuple[tuple[int, int], tuple[int, int]]  # its two ends, each as (source, target)


def copies_of(script: Script) -> list[Copy]:
    return [step for step in script.operations if isinstance(step, Copy)]


def colours_of(copies: Sequence[Copy]) -> list[str]:
    return [
        INVERTED if copy.strand == "-" else IN_ORDER if in_order else MOVED
        for copy, in_order in zip(copies, in_source_order(copies), strict=True)
    ]


def key_for(copies: Sequence[Copy]) -> list[tuple[str, str]]:
    key = [(IN_ORDER, "copied in order"), (MOVED, "moved or repeated")]
    return key + ([(INVERTED, "inverted")] if any(copy.strand == "-" for copy in copies) else [])


def line_of(copy: Copy) -> Line:
    """An inverted copy runs backwards through the source, which twists its ribbon."""
    left, right = copy.source, copy.source + copy.source_length
    start, end = (right, left) if copy.strand == "-" else (left, right)
    return (start, copy.target), (end, copy.target + copy.length)


def mutation_lines(copy: Copy) -> list[Line]:
    """What each mutation removes from the source and writes in the target."""
    (source, target), _ = line_of(copy)
    step, lines = -1 if copy.strand == "-" else 1, []
    for mutation in copy.mutations:
        start = source + step * (mutation.target - target), mutation.target
        source, target = start[0] + step * len(mutation.removed), start[1] + len(mutation.text)
        lines.append((start, (source, target)))
    return lines


def corners_of_copy(copy: Copy) -> list[tuple[int, int]]:
    """Its way through a dot plot, which bends at each indel."""
    start, end = line_of(copy)
    changes = zip(copy.mutations, mutation_lines(copy), strict=True)
    bends = (line for each, line in changes if len(each.text) != len(each.removed))
    return [start, *(corner for line in bends for corner in line), end]
