"""What can be chosen about an alignment or a search. Free of numpy, so that it is checked first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from .._core.errors import SettingsError
from .._core.settings import check_number, check_settings, check_whole, setting

Mode = Literal["global", "local", "semiglobal", "overlap"]
Strand = Literal["+", "-"]
EDIT = "edit"  # the value of `scores` that asks for the edit distance
LOGARITHMIC = "log"  # the value of `gap_costs` that asks for logarithmic ones
EDIT_COSTS = "edit costs; gaps: open 1, extend 1"  # `Scoring.description` under EDIT
DEFAULT_SHUFFLES = 100
MAX_SHUFFLES = 100_000
MAX_SCORE = 1_000_000  # the largest size of a score or a cost

GapCosts = Callable[[int], float] | Sequence[float] | str
Scores = Any  # a name, a path, a matrix of Biopython's, or a mapping from pairs of letters


def _score_setting(help: str, *, automatic: str = "", minimum: float = -MAX_SCORE) -> Any:
    return setting(None, help, minimum=minimum, maximum=MAX_SCORE, automatic=automatic)


@dataclass(frozen=True)
class ScoreSettings:
    """How pairs of letters and gaps are scored. None leaves a value to the kind of sequence."""

    scores: Scores = setting(
        None,
        "A matrix such as PAM250, a file with one, an alignment to estimate one from, or edit for "
        "the edit distance.",
        automatic="NUC.4.4; for proteins, BLOSUM62",
    )
    match: float | None = _score_setting(
        "Instead of a matrix, the score of equal letters, such as 5."
    )
    mismatch: float | None = _score_setting("The score of different letters, such as -4.")
    transition: float | None = _score_setting(
        "The score of A with G, and of C with T.", automatic="the mismatch"
    )
    transversion: float | None = _score_setting(
        "The score of other pairs of bases.", automatic="the mismatch"
    )
    gap_open: float | None = _score_setting(
        "The cost of a gap's first letter.", automatic="16; for proteins, 11", minimum=0
    )
    gap_extend: float | None = _score_setting(
        "The cost of each further letter.", automatic="4; for proteins, 1", minimum=0
    )
    gap_costs: GapCosts | None = setting(
        None,
        "The costs of gaps of 1, 2, 3... letters, such as 10,12,13; or log, for the opening cost "
        "plus the extension cost times log2 of the length. This is slow.",
    )

    @property
    def pair_scores(self) -> dict[str, float]:
        """The scores that were given one by one, instead of a matrix."""
        names = "match", "mismatch", "transition", "transversion"
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def is_edit(self) -> bool:
        return isinstance(self.scores, str) and self.scores.lower() == EDIT

    def __post_init__(self) -> None:
        for name in ("gap_open", "gap_extend"):
            title = f"{name.replace('_', ' ')} is a cost, without a minus, and"
            check_number(title, getattr(self, name), 0, MAX_SCORE)
        check_settings(self)
        if self.scores is not None and self.pair_scores:
            raise SettingsError(f"give either scores or {next(iter(self.pair_scores))}, not both")
        if self.gap_costs is not None:
            self._settle_gap_costs()

    def _settle_gap_costs(self) -> None:
        """Check `gap_costs`, and leave it as LOGARITHMIC, a function or a tuple of numbers."""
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
                check_number("each of gap_costs", cost, 0, MAX_SCORE)


@dataclass(frozen=True)
class AlignSettings:
    """How two sequences are aligned."""

    scoring: ScoreSettings = field(default_factory=ScoreSettings)
    mode: Mode | None = setting(
        None,
        "End to end (global), the best stretch (local), the shorter within the longer "
        "(semiglobal), or with free overhangs (overlap).",
        automatic="global; local with motifs or several alignments",
    )
    band: int | None = setting(
        None, "How many diagonals the path may leave those of the corners by. A band is faster."
    )
    best: int = setting(
        1, "How many local alignments to give, of which no two pair the same letters.", minimum=1
    )
    motifs: tuple[str, ...] = ()
    motif_factor: float | None = _score_setting(
        "It multiplies the score of a paired motif.", automatic="2", minimum=1
    )
    motif_bonus: float | None = _score_setting(
        "It is added to the score of a paired motif.", minimum=0
    )

    @property
    def chosen_mode(self) -> Mode:
        """The mode that was given, or else the one that the other settings call for."""
        if self.mode:
            return self.mode
        return "local" if self.motifs or self.best > 1 else "global"

    def __post_init__(self) -> None:
        check_whole("the number of alignments", self.best, 1)
        check_settings(self)
        if self.best > 1 and self.chosen_mode != "local":
            raise SettingsError(
                f"there is only one {self.chosen_mode} alignment; use the local mode"
            )
        if self.chosen_mode == "local" and self.scoring.is_edit:
            raise SettingsError("under edit costs nothing gains; use semiglobal instead of local")
        if not self.motifs and (self.motif_factor, self.motif_bonus) != (None, None):
            raise SettingsError("a motif's factor or bonus needs a motif; give one")
        if self.motifs and (self.best > 1 or self.band is not None):
            raise SettingsError("motifs go with one alignment and no band; leave those out")


def strands_for(is_protein: bool) -> tuple[Strand, ...]:
    return ("+",) if is_protein else ("+", "-")


def check_shuffles(shuffles: int, seed: int) -> None:
    check_whole("shuffles", shuffles, 2, MAX_SHUFFLES)
    check_whole("seed", seed, 0)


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
