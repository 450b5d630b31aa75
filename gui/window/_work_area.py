"""How the window's room is shared between the sequences, the results and the notices."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QListWidget, QSplitter, QWidget

from ..sequences._panel import SequencePanel

_MAX_SEQUENCES_SHARE = 0.36  # of the width; the user may drag the list wider
# Lengths are in pixels.
_NOTICE_PADDING_X = 70  # the width of a row that its text cannot use
_NOTICE_PADDING_Y = 11  # the height of a row apart from its text


class WorkArea(QSplitter):
    """The sequences beside the results, and under both the notices."""

    def __init__(self, sequences: SequencePanel, results: QWidget, notices: QListWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._sequences = sequences
        self._results = results
        self._notices = notices
        self._sides = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._sides.addWidget(sequences)
        self._sides.addWidget(results)
        self._sides.setStretchFactor(1, 1)
        self._sides.setSizes([370, 910])
        self.addWidget(self._sides)
        self.addWidget(notices)
        notices.setMinimumHeight(26)
        self.setStretchFactor(0, 1)

    def save_widths(self) -> None:
        QSettings().setValue("sides", self._sides.saveState())

    def restore_widths(self) -> None:
        stored = QSettings().value("sides")
        if isinstance(stored, QByteArray):
            self._sides.restoreState(stored)

    def widen_sequences(self) -> None:
        """Widen the list so that no name is cut short, as far as the results can spare the room."""
        list_width, results_width = self._sides.sizes()
        total = list_width + results_width
        max_width = min(
            _MAX_SEQUENCES_SHARE * total, total - self._results.minimumSizeHint().width()
        )
        wanted = int(min(self._sequences.wanted_width(), max_width))
        if wanted > list_width:
            self._sides.setSizes([wanted, total - wanted])

    def fit_notices(self, total_height: int) -> None:
        """Give the notices about the height that they need, up to a quarter of the total."""
        metrics = self._notices.fontMetrics()
        line_width = self.window().width() - _NOTICE_PADDING_X
        needed = 2
        for index in range(self._notices.count()):
            lines = 1 + metrics.horizontalAdvance(self._notices.item(index).text()) // line_width
            needed += metrics.height() * lines + _NOTICE_PADDING_Y
        height = min(needed, total_height // 4)
        self.setSizes([total_height - height, height])
