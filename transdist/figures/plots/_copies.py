"""The copies of an edit script, as the figures and the window both draw them.

A copy is a segment that the script takes from its source to build its target.
"""

from collections.abc import Sequence

from ...scripts._order import in_source_order
from ...scripts._script import Copy, Script
from .._palette import IN_ORDER, INVERTED, MOVED

Line = tuple[tuple[int, int], tuple[int, int]]  # its two ends, each as (source, target)


def copies_of(script: Script) -> list[Copy]:
    return [step for step in script.operations if isinstance(step, Copy)]


def colours_of(copies: Sequence[Copy]) -> list[str]:
    """Return the colour of each copy, which says whether it is inverted, in order or moved."""
    colours = []
    for copy, is_in_order in zip(copies, in_source_order(copies), strict=True):
        if copy.strand == "-":
            colours.append(INVERTED)
        elif is_in_order:
            colours.append(IN_ORDER)
        else:
            colours.append(MOVED)
    return colours


def key_for(copies: Sequence[Copy]) -> list[tuple[str, str]]:
    """Return the colours of copies with their meanings."""
    key = [(IN_ORDER, "copied in order"), (MOVED, "moved or repeated")]
    if any(copy.strand == "-" for copy in copies):
        key.append((INVERTED, "inverted"))
    return key


def line_of(copy: Copy) -> Line:
    """Return a copy's two ends. An inverted one runs backwards, which twists its ribbon."""
    source_end = copy.source + copy.source_length
    target_end = copy.target + copy.length
    if copy.strand == "-":
        return (source_end, copy.target), (copy.source, target_end)
    return (copy.source, copy.target), (source_end, target_end)


def mutation_lines(copy: Copy) -> list[Line]:
    """Return what each mutation of a copy removes from the source and writes in the target."""
    (source, target), _ = line_of(copy)
    direction = -1 if copy.strand == "-" else 1
    lines = []
    for mutation in copy.mutations:
        source_start = source + direction * (mutation.target - target)
        source = source_start + direction * len(mutation.removed)
        target = mutation.target + len(mutation.text)
        lines.append(((source_start, mutation.target), (source, target)))
    return lines


def corners_of_copy(copy: Copy) -> list[tuple[int, int]]:
    """Return a copy's way through a dot plot, which bends at each indel."""
    start, end = line_of(copy)
    corners = [start]
    for mutation, line in zip(copy.mutations, mutation_lines(copy), strict=True):
        if len(mutation.text) != len(mutation.removed):
            corners += line
    return [*corners, end]
