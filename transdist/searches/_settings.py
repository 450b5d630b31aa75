"""What can be chosen about a search. Free of numpy, so that it is checked first."""

from dataclasses import dataclass, field

from .._core.errors import SettingsError
from .._core.settings import check_choice, check_whole
from ..alignments._settings import ScoreSettings, check_number

EXTENSIONS = ("xdrop", "banded", "ungapped")
DEFAULT_ERRORS = 2  # of a primer


@dataclass(frozen=True)
class SearchSettings:
    scoring: ScoreSettings = field(default_factory=ScoreSettings)
    extension: str = EXTENSIONS[0]
    word: int | None = None
    x_drop: float | None = None
    band: int | None = None
    min_score: float | None = None

    def __post_init__(self) -> None:
        check_choice("extension", self.extension, EXTENSIONS)
        check_whole("word", self.word, 2, 1000)
        check_whole("band", self.band, 0)
        check_number("x_drop", self.x_drop, 0)
        check_number("min_score", self.min_score, 0, 1e12)
        if self.band is not None and self.extension != "banded":
            raise SettingsError("a band needs the banded extension; choose that, or leave it out")
