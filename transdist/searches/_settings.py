"""What can be chosen about a search. Free of numpy, so that it is checked first."""

from dataclasses import dataclass, field
from typing import Literal

from .._core.errors import SettingsError
from .._core.settings import check_settings, setting
from ..alignments._settings import MAX_SCORE, ScoreSettings

Extension = Literal["xdrop", "banded", "ungapped"]
DEFAULT_ERRORS = 2  # the mismatches and indels with which a primer is still found


@dataclass(frozen=True)
class SearchSettings:
    """How a search finds seeds, extends them and judges the hits."""

    scoring: ScoreSettings = field(default_factory=ScoreSettings)
    extension: Extension = setting("xdrop", "How a shared word grows into an alignment.")
    word: int | None = setting(
        None,
        "The length of the words that are looked up. Shorter ones find more, and take longer.",
        minimum=2,
        maximum=1000,
        automatic="11; for proteins, 3",
    )
    x_drop: float | None = setting(
        None,
        "A hit ends where its score has fallen by this much.",
        maximum=MAX_SCORE,
        automatic="from the scores",
    )
    band: int | None = setting(
        None, "How many diagonals a banded extension may move by.", automatic="16"
    )
    min_score: float | None = setting(
        None, "Hits with a lower score are left out.", maximum=1e12, automatic="just above chance"
    )
    # Whether seeds of low complexity are skipped. The help describes its opposite, --no-mask.
    mask: bool = setting(
        default=True,
        help="Also extend the seeds of low complexity, such as runs of A and T. This can be slow.",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.band is not None and self.extension != "banded":
            raise SettingsError("a band needs the banded extension; choose that, or leave it out")
