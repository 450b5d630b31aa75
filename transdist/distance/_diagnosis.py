"""How the transformation distance behaves on one set: six tables, and what each shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..scripts._script import Script

Rows = list[dict[str, Any]]  # a table, each of whose rows maps column names to values

# The key and the title of each check.
PARTS = {
    "min-length": "Minimum length",
    "symmetry": "Symmetry",
    "triangles": "Triangle inequality",
    "distribution": "Distribution",
    "graphs": "The three graphs",
    "scripts": "Scripts",
}
DEFAULT_SAMPLE = 50  # sequences
MIN_SAMPLE = 2  # which make one pair
MAX_SAMPLE = 1000  # sequences
# How many more arcs a graph may have for each bit that its script gets lighter.
# Varré's example allows one more second for each bit saved, and in a second his program relaxed
# about this many arcs.
EFFORT_ARCS_A_BIT = 200_000


@dataclass(frozen=True)
class Diagnosis:
    """How the transformation distance behaves on a sample of a set of sequences.

    Attributes
    ----------
    names : tuple of str
        The names of the sequences in the sample, sorted.
    total : int
        The number of usable sequences from which the sample was drawn.
    seed : int
        The seed with which it was drawn.
    min_length : int
        The minimum length of a copy that was in use.
    effort_point : int or None
        The minimum length below which scripts take much more work and hardly get lighter, or None
        if none was found. It does not say which length gives the best tree.
    shuffled : float
        The median distance of a few pairs after one sequence of each was shuffled, which is the
        distance to expect of unrelated sequences.
    findings : mapping from str to str
        What each check found, in words. The keys are "min-length", "symmetry", "triangles",
        "distribution", "graphs" and "scripts".
    tables : mapping from str to list of dict
        The table of each check, under the same keys. Each row maps column names to values.
    """

    names: tuple[str, ...] = field(repr=False)
    total: int
    seed: int
    min_length: int
    effort_point: int | None
    shuffled: float
    findings: Mapping[str, str] = field(repr=False)
    tables: Mapping[str, Rows] = field(repr=False)
    _scripts: tuple[Script, ...] = field(repr=False)
    _raw_reads: tuple[str, ...] = field(default=(), repr=False)
    _preset_for_spacers: str = field(default="", repr=False)  # empty unless it looks like ITS
