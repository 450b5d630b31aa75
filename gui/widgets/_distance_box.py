"""The drop-down list of distances.

It has the transformation distance and its published form, the substitution models, and the
distances of gene orders. Each choice is the name of a preset or of a distance.
"""

from PySide6.QtWidgets import QComboBox

from transdist.distance._settings import MODELS
from transdist.workflows._settings import Settings

_PRESET_NAMES = {"auto": "Transformation distance", "classic": "As published by Varré (2000)"}
DISTANCE_NAMES = _PRESET_NAMES | {model: model.upper() for model in MODELS} | {"p": "p-distance"}
ORDER_NAMES = {
    "inversion": "Gene order: inversions",
    "dcj": "Gene order: DCJ",
    "breakpoint": "Gene order: breakpoints",
    "unsigned-inversion": "Gene order: unsigned",
}
DISTANCE_TIP = (
    "The transformation distance needs no alignment, copes with partial and reversed sequences, "
    "and gives the best trees. The second choice is its original form. The others are the "
    "conventional distances from alignments, which take longer; proteins need p, JC69 or F81. "
    "Genomes can also be compared by their gene order."
)


def distance_box() -> QComboBox:
    """Return the list. The data of each entry is its key in `DISTANCE_NAMES` or `ORDER_NAMES`."""
    separators = 2
    box = QComboBox(maxVisibleItems=len(DISTANCE_NAMES) + len(ORDER_NAMES) + separators)
    for choice, name in (DISTANCE_NAMES | ORDER_NAMES).items():
        box.addItem(name, choice)
    box.insertSeparator(len(DISTANCE_NAMES))
    box.insertSeparator(len(_PRESET_NAMES))
    return box


def choice_of(settings: Settings) -> str:
    """Return the entry of the list that stands for these settings."""
    if settings.distance != "transformation":
        return settings.distance
    return "classic" if settings.preset == "classic" else "auto"


def settings_of_choice(choice: str) -> Settings:
    """Return the default settings for an entry of the list."""
    option = "preset" if choice in _PRESET_NAMES else "distance"
    return Settings.from_options({option: choice})
