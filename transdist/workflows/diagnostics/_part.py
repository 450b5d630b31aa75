"""What each check of a diagnosis returns."""

from typing import NamedTuple

from ...distance._diagnosis import Rows


class DiagnosisPart(NamedTuple):
    """The table of one check, and what it shows in a few sentences."""

    rows: Rows
    finding: str
