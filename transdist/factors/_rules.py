"""Which segments a script may copy. Free of numpy, so that settings can hold it."""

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

    min_length: int
    finder: Finder = "auto"
    inversions: bool = False
    errors: Errors = NO_ERRORS
    min_block: int = 1
    max_error_block: int = 0
    supplied: SuppliedFactors | None = None

    @property
    def shortest_match(self) -> int:
        """The length of the shortest identical stretch that a finder has to report."""
        return self.min_length if self.errors == NO_ERRORS else min(self.min_length, self.min_block)

    @property
    def is_plain(self) -> bool:
        """Whether these are exact factors of one strand, as the presets have them."""
        return not self.inversions and self.errors == NO_ERRORS and self.supplied is None
