"""How the transformation distance behaves on one set: six tables, and what each shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..scripts._script import Script

Rows = list[dict[str, Any]]

PARTS = {
    "min-length": "Minimum length",
    "symmetry": "Symmetry",
    "triangles": "Triangle inequality",
    "distribution": "Distribution",
    "graphs": "The three graphs",
    "scripts": "Scripts",
}
DEFAULT_SAMPLE, MIN_SAMPLE, MAX_SAMPLE = 50, 2, 1000
# Varré's example is a second more for each bit saved; his program relaxed about this many in one.
EFFORT_ARCS_A_BIT = 200_000


@dataclass(frozen=True)
class Diagnosis:
    """`findings` and `tables` are keyed by part. A table is a list of rows, each a dictionary.

    `names` are those of the sample, drawn with `seed` from `total` sequences. `shuffled` is the
    distance between unrelated sequences like these.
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
