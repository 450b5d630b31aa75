"""The rules for which segments a script may copy.

This module imports no numpy, so that the settings can use it without slowing the start-up.
"""

from dataclasses import dataclass
from typing import Literal, get_args

from ._supplied import SuppliedFactors

Errors = Literal["none", "substitutions", "indels"]
Finder = Literal["auto", "link-table", "suffix-array"]

ERRORS: tuple[Errors, ...] = get_args(Errors)
NO_ERRORS: Errors = "none"
INDELS: Errors = "indels"


@dataclass(frozen=True)
class FactorRules:
    """The settings that decide a pair's factors. docs/methods/factors.md says what each does."""

    min_length: int  # of a factor, in bases of the target
    finder: Finder = "auto"  # the index that finds exact matches; the result is the same
    inversions: bool = False  # whether the source's reverse complement may be copied too
    errors: Errors = NO_ERRORS  # the mutations that a factor may contain
    # A factor with errors alternates between identical blocks and error blocks.
    min_block: int = 1  # the fewest bases in an identical block
    max_error_block: int = 0  # the most bases between two identical blocks
    supplied: SuppliedFactors | None = None  # another program's matches, which replace the search

    @property
    def shortest_match(self) -> int:
        """The length of the shortest identical stretch that a finder has to report."""
        return self.min_length if self.errors == NO_ERRORS else min(self.min_length, self.min_block)

    @property
    def is_plain(self) -> bool:
        """Whether only exact factors of the forward strand are searched for, as by default."""
        return not self.inversions and self.errors == NO_ERRORS and self.supplied is None
