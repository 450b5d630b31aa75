"""What can be chosen about assembling. Free of numpy, so that it is checked first."""

from dataclasses import dataclass

from .._core.errors import SettingsError
from .._core.settings import check_settings, declared_settings, setting
from ..sequences._alphabets import BASES_OF, as_dna, tidy

# Lane (1991) for 16S, and Folmer et al. (1994) for COI.
NAMED_PRIMERS = {
    "27F": "AGAGTTTGATCMTGGCTCAG",
    "1492R": "TACGGYTACCTTGTTACGACTT",
    "LCO1490": "GGTCAACAAATCATAAAGATATTGG",
    "HCO2198": "TAAACTTCAGGGTGACCAAAAAATCA",
}
_SHORTEST_PRIMER = 12  # bases
_LONGEST_PRIMER = 60  # bases


@dataclass(frozen=True)
class AssemblySettings:
    """How reads are trimmed and merged. `primers` may be letters or the names above."""

    cutoff: float = setting(
        0.02,
        "The probability of an error above which a base counts against keeping it, in Mott's "
        "trimming. 0.01 is quality 20, 0.05 is quality 13, and 1 keeps everything.",
        maximum=1,
    )
    min_read_length: int = setting(
        50, "A read has failed if trimming leaves fewer bases than this.", minimum=1
    )
    min_overlap: int = setting(
        20, "Reads are merged only if they share this many bases.", minimum=8
    )
    max_conflicts: float = setting(
        3.0,
        "Reads are not merged if they differ at more than this percentage of their overlap, beyond "
        "what their qualities explain.",
        maximum=100,
    )
    peak_ratio: float = setting(
        0.33,
        "A second peak that reaches this share of the called one gives an ambiguity code. 0 "
        "ignores second peaks.",
        maximum=1,
    )
    primers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_settings(self)
        for name in declared_settings(AssemblySettings):
            if getattr(self, name) is None:
                raise SettingsError(f"{name} must be a number, not None")
        given = (self.primers,) if isinstance(self.primers, str) else self.primers
        object.__setattr__(self, "primers", tuple(dict.fromkeys(map(_checked_primer, given))))

    @property
    def primer_bases(self) -> list[str]:
        return [NAMED_PRIMERS.get(primer, primer) for primer in self.primers]


def _checked_primer(given: object) -> str:
    """Return a primer's name if it is a known one, and otherwise its bases."""
    name = str(given).strip().upper()
    if name in NAMED_PRIMERS:
        return name
    bases = as_dna(tidy(str(given))[0]).replace("I", "N")  # inosine pairs with any base
    if not (_SHORTEST_PRIMER <= len(bases) <= _LONGEST_PRIMER and set(bases) <= set(BASES_OF)):
        raise SettingsError(
            f"{str(given)!r} is no primer; give its {_SHORTEST_PRIMER} to {_LONGEST_PRIMER} bases, "
            f"or one of the names {', '.join(NAMED_PRIMERS)}"
        )
    return bases
