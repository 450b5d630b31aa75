"""The line above the pictures of a script: its key numbers, and the legend of its colours.

A script rebuilds the target by copying from the source, and by inserting what cannot be copied.
"""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from transdist.figures.plots._copies import copies_of, key_for
from transdist.io.reports._script import copied_bases
from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Script

from .._theme import colours, ink
from ..widgets._basic import RIGHT, STRETCH, Figure, row


class ScriptSummary:
    """Four numbers on a script, and the legend. The page places their `layout`."""

    def __init__(self) -> None:
        self._distance = Figure(
            "distance",
            "The distance that the tree uses, whichever way the script runs; 0 means identical",
        )
        self._copied = Figure(
            "copied",
            "The share of the target that is copied from the source, without any mutated bases",
        )
        self._bits = Figure(
            "bits", "The weight of the script: all that must be said to rebuild the target"
        )
        self._bits_per_base = Figure(
            "bits per base", "A sequence unrelated to the source takes about 2"
        )
        self._key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._key.setAlignment(RIGHT)
        figures = [self._distance, self._copied, self._bits, self._bits_per_base]
        self.layout = row(*figures, STRETCH, self._key, margins=(18, 3))
        self.layout.setStretchFactor(self._key, 100)

    def show_script(self, explanation: Explanation, distance: float | None) -> None:
        """Show a script's numbers. `distance` is the pair's in the project's matrix, if any."""
        script = explanation.script
        target_length = len(explanation.request.target)
        self._distance.setVisible(distance is not None)
        self._distance.value.setText(f"{distance or 0:.3f}")
        self._copied.value.setText(f"{copied_bases(script) / target_length:.1%}")
        self._bits.value.setText(f"{script.bits:,}")
        self._bits_per_base.value.setText(f"{script.bits / target_length:.2f}")
        self._key.setText(_key_html(script))


def _key_html(script: Script) -> str:
    copies = copies_of(script)
    entries = [_key_entry(ink(colour).name(), meaning) for colour, meaning in key_for(copies)]
    if any(copy.mutations for copy in copies):
        entries.append(_key_entry(colours().text, "mutation"))
    entries.append(_key_entry(colours().border, "not copied"))
    return " &nbsp; ".join(entries)


def _key_entry(colour: str, meaning: str) -> str:
    """Return a swatch with its meaning, as HTML that is never broken across lines."""
    return f'<span style="color:{colour}">■</span>&nbsp;{meaning.replace(" ", "&nbsp;")}'
