"""The chosen operation, down to its bases, with what comes before and after it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy, Insert
from transdist.sequences._alphabets import other_strand

from .._theme import colours, faded, letter_font
from ..widgets._basic import LEFT
from ..widgets._pair_canvas import colour_of, describe

_ROW, _SIDE, _LETTERS_FROM = 18, 18, 78
_CONTEXT = 12
_HINT = "Click a ribbon, a line or an operation to see its bases. Scroll on a picture to zoom."


class Bases(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(3 * _ROW + 10)
        self._explanation: Explanation | None = None
        self._operation = -1

    def show_operation(self, explanation: Explanation | None, operation: int) -> None:
        self._explanation, self._operation = explanation, operation
        self.update()

    def rows(self, room: int) -> list[tuple[str, str, str]]:
        """For the source and the target: the letters before, of, and after the operation."""
        assert self._explanation
        asked, steps = self._explanation.request, self._explanation.script.operations
        step, source, target = steps[self._operation], asked.source.sequence, asked.target.sequence
        before = steps[self._operation - 1] if self._operation else None
        copy = step if isinstance(step, Copy) else before if isinstance(before, Copy) else None
        start, end = (copy.source, copy.source + copy.source_length) if copy else (0, 0)
        if copy and copy.strand == "-":
            source, start, end = other_strand(source), len(source) - end, len(source) - start
        if step is not copy:  # what follows the copy before, as far as the insertion reaches
            start, end = end, end + step.length
        written = step.target, step.target + step.length
        own_rows = _facing(step, source[start:end], target[slice(*written)])
        found, half = [], max(2, room // 2 - _CONTEXT - 1)
        sides = zip((source, target), ((start, end), written), own_rows, strict=True)
        for letters, (start, end), own in sides:
            shown = own if len(own) <= 2 * half + 1 else f"{own[:half]}…{own[-half:]}"
            before_it = letters[max(0, start - _CONTEXT) : start].rjust(_CONTEXT)
            found.append((before_it, shown, letters[end : end + _CONTEXT]))
        return found

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, 0, self.width(), 1, colours().line)
            if not self._explanation or self._operation < 0:
                painter.setPen(colours().muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _HINT)
                return
            step = self._explanation.script.operations[self._operation]
            painter.setPen(colours().text)
            painter.drawText(QRectF(_SIDE, 5, self.width(), _ROW), LEFT, describe(step))
            letter = QFontMetricsF(letter_font()).horizontalAdvance("A")
            ground = faded(colour_of(self._explanation, self._operation), 0.28)
            rows = self.rows(int((self.width() - _LETTERS_FROM - _SIDE) / letter))
            for number, (title, parts) in enumerate(zip(("Source", "Target"), rows, strict=True)):
                left, top = float(_LETTERS_FROM), 5 + (number + 1) * _ROW
                painter.setFont(self.font())
                painter.setPen(colours().muted)
                painter.drawText(QRectF(_SIDE, top, left, _ROW), LEFT, title)
                painter.setFont(letter_font())
                for place, part in enumerate(parts):
                    box = QRectF(left, top, letter * len(part), _ROW)
                    is_own = place == 1 and (number == 1 or isinstance(step, Copy))
                    if is_own:
                        painter.fillRect(box, ground)
                    painter.setPen(colours().text if is_own else colours().muted)
                    painter.drawText(box.adjusted(0, 0, 9, 0), LEFT, part)
                    left = box.right()


def _facing(step: Copy | Insert, taken: str, written: str) -> tuple[str, str]:
    """The two with a dash for each missing base, and with what has mutated in lower case."""
    above, below, used, done = [], [], 0, 0
    for mutation in step.mutations if isinstance(step, Copy) else ():
        same = written[done : mutation.target - step.target]
        width = max(len(mutation.removed), len(mutation.text))
        above += [taken[used : used + len(same)], mutation.removed.lower().ljust(width, "-")]
        below += [same, mutation.text.lower().ljust(width, "-")]
        used, done = used + len(same) + len(mutation.removed), done + len(same) + len(mutation.text)
    rest = written[done:]
    return "".join([*above, taken[used:].ljust(len(rest))]), "".join([*below, rest])
