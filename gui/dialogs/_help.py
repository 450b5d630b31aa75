"""The two entries of the Help menu."""

from PySide6.QtWidgets import QMessageBox, QWidget

from transdist import __version__

from .._keys import enter_name, with_modifier
from .._theme import icon
from ..widgets._basic import message_box

_GUIDE = (
    "Drop a file on the window, press Build tree, and export. Files dropped later are added.",
    "Tree: click a name or a branch to select it, and right-click to root, swap, collapse or "
    f"colour. {with_modifier('click')} adds to the selection. {with_modifier('scroll')} zooms, and "
    f"dragging moves. The arrow keys walk through the tree, and {enter_name()} collapses a clade.",
    "Figures: Labels sets species in italics and your isolates in bold, and adds strips from a "
    "table. Export > Tree as a figure shows the page as it will be printed.",
    "Support: a branch of 95 or more is seldom wrong. One under 50 is wrong more often than right.",
    "Refine: aligns the sequences and searches for the maximum-likelihood tree, which is what "
    "journals usually ask for. Its SH-like support runs higher than a bootstrap's. The Alignment "
    "tab then shows the alignment, and Export has a methods paragraph.",
    "Sanger reads: drop the folder of .ab1 files, and they are trimmed, paired and merged. Under "
    f"Reads, {enter_name()} goes to the next conflict, typing changes a base, and the handles "
    "trim. Identify compares the samples with references, and builds their tree.",
    "Distances: dark cells are close pairs. Click one to see why.",
    "Compare: each ribbon is a stretch that the target copies from the source. The fewer bits the "
    "copies and insertions take, the closer the two are. Alignment shows the classical view, and a "
    "Z-score: from about 8, the likeness is not chance.",
    "Analysis > Diagnose the data: how well the method suits your sequences, and whether any are "
    "too distant.",
)
_ABOUT = (
    f"transdist {__version__}",
    "Phylogenetic trees from unaligned rRNA, by the transformation distance of Jean-Stéphane Varré "
    "(2000). It is under the BSD 3-Clause licence.",
    "It is built on scikit-bio, numba, matplotlib and Qt for Python. The example genes come from "
    "the Broad Institute and the Ribosomal Database Project.",
)


def show_guide(owner: QWidget) -> None:
    _show_with_logo(owner, _GUIDE)


def show_about(owner: QWidget) -> None:
    _show_with_logo(owner, _ABOUT)


def _show_with_logo(owner: QWidget, paragraphs: tuple[str, ...]) -> None:
    box = message_box(owner, QMessageBox.Icon.NoIcon, *paragraphs)
    box.setIconPixmap(icon("transdist").pixmap(56, 56))
    box.open()
