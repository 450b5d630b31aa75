"""What can be chosen about an alignment or a search. Free of numpy, so that it is checked first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from .._core.errors import SettingsError
from .._core.settings import check_choice, check_whole

MODES = ("global", "local", "semiglobal", "overlap")
EDIT, LOGARITHMIC = "edit", "log"
EDIT_COSTS = "edit costs; gaps: open 1, extend 1"  # as a scoring describes itself
DEFAULT_SHUFFLES, MAX_SHUFFLES = 100, 100_000
MAX_SCORE = 1_000_000

GapCosts = Callable[[int], float] | Sequence[float] | str


@dataclass(frozen=True)
class ScoreSettings:
    """docs/alignment.md says what each one does. None leaves it to the kind of sequence."""

    scores: Any = None
    match: float | None = None
    mismatch: float | None = None
    transition: float | None = None
    transversion: float | None = None
    gap_open: float | None = None
    gap_extend: float | None = None
    gap_costs: GapCosts | None = None

    @property
    def of_pairs(self) -> dict[str, float]:
        """The scores that were given one by one."""
        names = "match", "mismatch", "transition", "transversion"
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    @property
    def is_edit(self) -> bool:
        return isinstance(self.scores, str) and self.scores.lower() == EDIT

    def __post_init__(self) -> None:
        for name, value in self.of_pairs.items():
            check_number(name, value, -MAX_SCORE)
        for name in ("gap_open", "gap_extend"):
            check_number(
                f"{name.replace('_', ' ')} is a cost, without a minus, and", getattr(self, name), 0
            )
        if self.scores is not None and self.of_pairs:
            raise SettingsError(f"give either scores or {next(iter(self.of_pairs))}, not both")
        if self.gap_costs is None:
            return
        if isinstance(self.gap_costs, str):
            object.__setattr__(self, "gap_costs", _parse_gap_costs(self.gap_costs))
        if isinstance(self.gap_costs, str):
            return
        if (self.gap_open, self.gap_extend) != (None, None):
            raise SettingsError("give either gap_costs or gap_open and gap_extend, not both")
        if not callable(self.gap_costs):
            object.__setattr__(self, "gap_costs", tuple(self.gap_costs or ()))
            if not self.gap_costs:
                raise SettingsError("gap_costs is empty; give at least the cost of one letter")
            for cost in self.gap_costs:
                check_number("each of gap_costs", cost, 0)


@dataclass(frozen=True)
class AlignSettings:
    """Several alignments, or motifs, make the mode local unless it is given."""

    scoring: ScoreSettings = field(default_factory=ScoreSettings)
    mode: str = ""
    band: int | None = None
    best: int = 1
    motifs: tuple[str, ...] = ()
    motif_factor: float | None = None
    motif_bonus: float | None = None

    def __post_init__(self) -> None:
        check_whole("band", self.band, 0)
        check_whole("the number of alignments", self.best, 1)
        check_number("motif_factor", self.motif_factor, 1)
        check_number("motif_bonus", self.motif_bonus, 0)
        usual = "local" if self.motifs or self.best > 1 else "global"
        object.__setattr__(self, "mode", self.mode or usual)
        check_choice("mode", self.mode, MODES)
        if self.best > 1 and self.mode != "local":
            raise SettingsError(f"there is only one {self.mode} alignment; use the local mode")
        if self.mode == "local" and self.scoring.is_edit:
            raise SettingsError("under edit costs nothing gains; use semiglobal instead of local")
        if not self.motifs and (self.motif_factor, self.motif_bonus) != (None, None):
            raise SettingsError("a motif's factor or bonus needs a motif; give one")
        if self.motifs and (self.best > 1 or self.band is not None):
            raise SettingsError("motifs go with one alignment and no band; leave those out")


def check_shuffles(shuffles: int, seed: int) -> None:
    check_whole("shuffles", shuffles, 2, MAX_SHUFFLES)
    check_whole("seed", seed, 0)


def check_number(name: str, value: Any, least: float, most: float = MAX_SCORE) -> None:
    if value is not None and not (isinstance(value, Real) and least <= float(value) <= most):
        raise SettingsError(
            f"{name} must be a number from {least:,.0f} to {most:,.0f}, not {value!r}"
        )


def _parse_gap_costs(text: str) -> GapCosts:
    if text.strip().lower() == LOGARITHMIC:
        return LOGARITHMIC
    try:
        return tuple(float(word) for word in text.replace(",", " ").split())
    except ValueError:
        raise SettingsError(
            f"gap_costs must be {LOGARITHMIC}, or the costs of gaps of 1, 2, 3... letters such as "
            f"10,12,13, not {text!r}"
        ) from None
