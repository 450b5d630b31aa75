"""The colours that the figures and the window share."""

from collections import Counter
from collections.abc import Iterable
from itertools import cycle

# Dark enough for text on white. Each group also has a symbol, for print in grey and for readers
# who cannot tell the colours apart; 12 colours and 7 symbols give 84 different pairs.
COLOURS = {
    "Blue": "#0067a5",
    "Orange": "#c85200",
    "Green": "#00805a",
    "Magenta": "#b0307f",
    "Ochre": "#8a6d00",
    "Violet": "#5a3fb0",
    "Red": "#c1121f",
    "Teal": "#008b9b",
    "Olive": "#5c7a00",
    "Brown": "#7a4522",
    "Navy": "#1b2a6b",
    "Grey": "#66707a",
}
_SYMBOLS = "os^Dvp*"  # as matplotlib names them

IN_ORDER, MOVED, INVERTED = "#0067a5", "#d95f02", "#00805a"

BASE_COLOURS = {"A": "#1a9641", "C": "#2166c4", "G": "#e69500", "T": "#d7301f", "U": "#d7301f"}
_RESIDUE_CLASSES = {
    "AVILMFW": "#2166c4",  # hydrophobic
    "KR": "#d7301f",
    "DE": "#b0307f",
    "STNQ": "#1a9641",
    "HY": "#008b9b",
    "GP": "#e69500",
    "C": "#8a6d00",
}
RESIDUE_COLOURS = {letter: colour for kind, colour in _RESIDUE_CLASSES.items() for letter in kind}


def group_marks(groups: Iterable[str]) -> dict[str, tuple[str, str]]:
    """A colour and a symbol for each. The largest groups get the most distinct colours."""
    sizes = Counter(groups)
    marks = zip(cycle(COLOURS.values()), cycle(_SYMBOLS))
    return dict(zip(sorted(sizes, key=lambda group: (-sizes[group], group)), marks, strict=False))
