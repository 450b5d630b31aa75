"""The one question that GenBank and EMBL files raise: what to take, and how to name it."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from transdist._errors import count
from transdist.sequences._features import WHOLE
from transdist.sequences._reading import Reading

from ._widgets import column, label

_NAMES = {"organism": "Organism", "id": "Accession", "header": "Accession and description"}
_USUAL_GENES = ("16S", "18S", "12S")


class ReadingDialog(QDialog):
    def __init__(self, owner: QWidget, on_offer: Mapping[str, int]) -> None:
        super().__init__(owner)
        self.setWindowTitle("Annotated records")
        self.take = QComboBox(editable=True)
        self.take.setToolTip(
            "Choose one, or type the name of another gene or product, such as COX1"
        )
        self.take.addItem(f"Whole records ({on_offer[WHOLE]:,})", None)
        for size in sorted(filter(None, on_offer), key=lambda size: float(size[:-1])):
            self.take.addItem(f"Every {size} rRNA ({on_offer[size]:,})", size)
        usual = next((size for size in _USUAL_GENES if size in on_offer), None)
        self.take.setCurrentIndex(max(0, self.take.findData(usual)))
        self.names = QComboBox()
        self.names.setToolTip(
            "What the leaves of the tree are called. A repeated name gets a number."
        )
        for style, title in _NAMES.items():
            self.names.addItem(title, style)

        form = QFormLayout()
        form.addRow("&Take", self.take)
        form.addRow("&Name by", self.names)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Open | standard.Cancel)
        buttons.button(standard.Open).setProperty("primary", True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        heading = label(f"Found {count(on_offer[WHOLE], 'annotated record')}", "heading")
        self.setLayout(column(heading, form, buttons, margins=(22, 18), gap=14))
        self.setMinimumWidth(420)

    def reading(self) -> Reading:
        typed = self.take.currentText().strip()
        listed = self.take.findText(typed)
        feature = self.take.itemData(listed) if listed >= 0 else None
        is_own = typed and (listed < 0 or (listed > 0 and feature is None))
        return Reading(self.names.currentData(), typed if is_own else feature)
