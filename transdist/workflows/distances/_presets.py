"""The automatic choice between the presets for rRNA and for ITS, and the notices about it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..._core.errors import Notify
from ...distance._settings import MAX_SPACER_LENGTH
from ...sequences._alphabets import as_dna, known_bases
from ...sequences._record import Record
from .._settings import Settings

# The ninth decile of the lengths over the first. Whole ITS of all fungi has about 1.5.
_MAX_LENGTH_RATIO = 1.8

_LOOK_LIKE_ITS = "These sequences look like ITS, with spacers that differ too much to be matched up"


class PresetChoice(NamedTuple):
    """The settings to measure a set with, and whether the set consists of diverged spacers."""

    settings: Settings
    has_spacers: bool


def choose_preset(records: Sequence[Record], settings: Settings, notify: Notify) -> PresetChoice:
    """Replace the preset `auto` by the one that suits these records, which are on one strand."""
    has_spacers = look_like_its(records)
    if settings.preset != "auto":
        chosen = settings
    elif not has_spacers or settings.has_chosen_formula:
        chosen = replace(settings, preset="phylo")
    else:
        chosen = its_settings(records, settings)
        is_mixed = chosen.relative == "overlap"
        notify(
            f"{_LOOK_LIKE_ITS}. So the distances follow the preset its, which counts no "
            f"transversions and compares {'the overlap' if is_mixed else 'the whole'} of each pair "
            "both ways. For the formula of rRNA instead, set the preset to phylo."
        )
        if is_mixed:
            notify(
                "Their lengths differ widely, as when some have only one spacer or go on into a "
                "neighbouring gene. That tends to group them by length; cut them to one region."
            )
    if has_spacers and chosen.preset == "phylo" and chosen.transversions:
        notify(
            f"{_LOOK_LIKE_ITS}. The settings that were given count transversions, which gives such "
            "sets poor trees; the preset its suits them better."
        )
    return PresetChoice(chosen, has_spacers)


def look_like_its(records: Sequence[Record]) -> bool:
    if min(map(len, records)) > MAX_SPACER_LENGTH:
        return False  # without reading a genome's letters

    from ...distance.transformation._spacers import are_diverged_spacers

    return are_diverged_spacers([as_dna(record.sequence) for record in records])


def its_settings(records: Sequence[Record], settings: Settings) -> Settings:
    """The preset `its`. Where the records cover different regions, only their overlap counts."""
    lengths = sorted(known_bases(letters) for letters in {record.sequence for record in records})
    tenth = len(lengths) // 10
    is_mixed = lengths[-1 - tenth] > _MAX_LENGTH_RATIO * lengths[tenth]
    chosen = settings.with_preset("its")
    return replace(chosen, relative="overlap") if is_mixed else chosen
