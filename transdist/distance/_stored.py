"""Distances kept with what they depend on, so that a later run can reuse them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ._matrix import Matrix
from ._settings import DistanceSettings

if TYPE_CHECKING:
    from .._core.arrays import Codes, Floats

# The bits of a pair's flags.
SATURATED = 1  # the two are too far apart to measure
LITTLE_OVERLAP = 2  # the distance rests on a small part of the shorter sequence
ESTIMATED = 4  # the distance is inferred from other pairs
REPETITIVE = 8  # the search for the lightest script was cut short, so the distance is approximate

UNIT_OF_READY_MATRIX = "units of the distance matrix"


@dataclass(frozen=True, eq=False)
class StoredDistances:
    """A square distance matrix, with a row for each distinct sequence.

    `digests` has a hash of each row's sequence, on the strand that was compared. `flags[source,
    target]` marks the comparisons that deserve a notice.

    A ready matrix is one that the user gave in place of sequences. Its `settings` are None, and
    nothing of it is reused.
    """

    settings: DistanceSettings | None
    digests: tuple[str, ...]
    distances: "Floats"
    flags: "Codes"

    @property
    def length_unit(self) -> str:
        return self.settings.length_unit if self.settings else UNIT_OF_READY_MATRIX

    @property
    def has_estimates(self) -> bool:
        return bool((self.flags & ESTIMATED).any())

    def holds_the_same_as(self, other: "StoredDistances") -> bool:
        """Say whether both were measured on the same sequences under the same settings."""
        if self.settings is None:
            return False
        return self.settings == other.settings and self.digests == other.digests

    def rows_of(self, digests: Sequence[str], settings: DistanceSettings | None) -> list[int]:
        """Return the row of each sequence, or -1 where it has none under these settings.

        An estimate depends on the rest of the set, so a sequence that has one gets -1 too.
        """
        if settings is None or settings != self.settings:
            return [-1] * len(digests)
        import numpy as np

        flags_as_target = np.bitwise_or.reduce(self.flags, axis=0)
        flags_as_source = np.bitwise_or.reduce(self.flags, axis=1)
        has_estimate = (flags_as_target | flags_as_source) & ESTIMATED
        row_of = {digest: row for row, digest in enumerate(self.digests) if not has_estimate[row]}
        return [row_of.get(digest, -1) for digest in digests]


class DistanceResult(NamedTuple):
    """The distances of named records. `unique_index` gives the row of each in `stored`.

    Identical sequences share one row, and every row has a record.
    """

    names: list[str]
    unique_index: list[int]
    stored: StoredDistances
    reverse_complemented: tuple[str, ...] = ()

    @classmethod
    def of_ready_matrix(cls, matrix: Matrix) -> "DistanceResult":
        import numpy as np

        size = len(matrix.names)
        stored = StoredDistances(
            None, ("",) * size, matrix.distances, np.zeros((size, size), np.uint8)
        )
        return cls(matrix.names, list(range(size)), stored)

    def groups(self) -> list[list[str]]:
        """Return the names of the records that share each row."""
        groups: list[list[str]] = [[] for _ in self.stored.digests]
        for name, row in zip(self.names, self.unique_index, strict=True):
            groups[row].append(name)
        return groups

    def rows(self) -> Iterator["Floats"]:
        """Yield the rows of `matrix` one by one, without the memory for all."""
        import numpy as np

        columns = np.array(self.unique_index)
        return (self.stored.distances[row, columns] for row in self.unique_index)

    def matrix(self) -> Matrix:
        """Return a matrix with a row and a column for each record, in their order."""
        import numpy as np

        return Matrix(
            self.names, self.stored.distances[np.ix_(self.unique_index, self.unique_index)]
        )
