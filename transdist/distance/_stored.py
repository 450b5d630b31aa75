"""Distances kept with what they depend on, so that a later run can reuse them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._settings import Settings

if TYPE_CHECKING:
    from .._core.arrays import Codes, Floats

SATURATED, LITTLE_OVERLAP, ESTIMATED, REPETITIVE = 1, 2, 4, 8


@dataclass(frozen=True, eq=False)
class StoredDistances:
    """A row for each record. `digests` are of its sequence on the strand that was compared.

    `flags[source, target]` marks the comparisons that deserve a notice. A ready matrix has no
    settings, and nothing of it is reused.
    """

    settings: Settings | None
    digests: tuple[str, ...]
    distances: "Floats"
    flags: "Codes"

    @property
    def has_estimates(self) -> bool:
        return bool((self.flags & ESTIMATED).any())

    def holds_the_same_as(self, other: "StoredDistances") -> bool:
        is_computed = self.settings is not None
        return is_computed and (self.settings, self.digests) == (other.settings, other.digests)

    def rows_of(self, digests: Sequence[str], settings: Settings | None) -> list[int]:
        """The row of each sequence, or -1 where it has none under these settings.

        An estimate depends on the rest of the set, so a sequence that has one is solved again.
        """
        if settings is None or settings != self.settings:
            return [-1] * len(digests)
        estimated = self.flags & ESTIMATED > 0
        has_estimate = (estimated | estimated.T).sum(axis=1)
        row_of = {digest: row for row, digest in enumerate(self.digests) if not has_estimate[row]}
        return [row_of.get(digest, -1) for digest in digests]
