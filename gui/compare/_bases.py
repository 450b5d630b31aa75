"""The bases of one copy or insertion of a script, with their flanks, in source and target."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from transdist.projects.tasks._pair import Explanation
from transdist.scripts._script import Copy, Insert
from transdist.sequences._alphabets import other_strand

from .._theme import colours, faded, letter_font
from ..widgets._basic import LEFT
from ..widgets._pair_canvas import colour_of, describe

# Lengths are in pixels.
_ROW_HEIGHT = 18
_TOP_MARGIN = 5
_SIDE_MARGIN = 18
_LETTERS_LEFT = 78  # where the letters begin, after the row's title
_CONTEXT_BASES = 12  # shown on each side of the operation
_HINT = "Click a ribbon, a line or an operation to see its bases. Scroll on a picture to zoom."


class LetterRow(NamedTuple):
    """The letters of one sequence before, inside and after an operation."""

    before: str
    inside: str
    after: str


class Bases(QWidget):
    """Three lines: what the operation does, its letters in the source, and those in the target."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(3 * _ROW_HEIGHT + 2 * _TOP_MARGIN)
        self._explanation: Explanation | None = None
        self._index = -1

    def show_operation(self, explanation: Explanation | None, index: int) -> None:
        """Show the operation with this index, or a hint if it is -1."""
        self._explanation = explanation
        self._index = index
        self.update()

    def rows(self, room: int) -> tuple[LetterRow, LetterRow]:
        """Return the rows of the source and the target, shortened to fit `room` letters."""
        assert self._explanation
        operation = self._explanation.script.operations[self._index]
        source, source_start, source_end = _source_stretch(self._explanation, self._index)
        target = self._explanation.request.target.sequence
        target_start = operation.target
        target_end = target_start + operation.length
        source_letters, target_letters = _aligned_letters(
            operation, source[source_start:source_end], target[target_start:target_end]
        )
        return (
            _with_context(source, source_start, source_end, _shortened(source_letters, room)),
            _with_context(target, target_start, target_end, _shortened(target_letters, room)),
        )

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, 0, self.width(), 1, colours().line)
            if not self._explanation or self._index < 0:
                painter.setPen(colours().muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _HINT)
                return
            operation = self._explanation.script.operations[self._index]
            painter.setPen(colours().text)
            first_line = QRectF(_SIDE_MARGIN, _TOP_MARGIN, self.width(), _ROW_HEIGHT)
            painter.drawText(first_line, LEFT, describe(operation))

            room = int((self.width() - _LETTERS_LEFT - _SIDE_MARGIN) / _letter_width())
            source_row, target_row = self.rows(room)
            tint = faded(colour_of(self._explanation, self._index), 0.28)
            # An insertion takes nothing from the source.
            source_tint = tint if isinstance(operation, Copy) else None
            self._draw_row(painter, "Source", source_row, line=1, tint=source_tint)
            self._draw_row(painter, "Target", target_row, line=2, tint=tint)

    def _draw_row(
        self, painter: QPainter, title: str, row: LetterRow, *, line: int, tint: QColor | None
    ) -> None:
        """Draw a row in grey. With a `tint`, the operation's letters stand out on that colour."""
        top = _TOP_MARGIN + line * _ROW_HEIGHT
        painter.setFont(self.font())
        painter.setPen(colours().muted)
        painter.drawText(QRectF(_SIDE_MARGIN, top, _LETTERS_LEFT, _ROW_HEIGHT), LEFT, title)
        painter.setFont(letter_font())
        left = float(_LETTERS_LEFT)
        for letters, background in ((row.before, None), (row.inside, tint), (row.after, None)):
            box = QRectF(left, top, _letter_width() * len(letters), _ROW_HEIGHT)
            if background is None:
                painter.setPen(colours().muted)
            else:
                painter.fillRect(box, background)
                painter.setPen(colours().text)
            painter.drawText(box.adjusted(0, 0, 9, 0), LEFT, letters)
            left = box.right()


def _letter_width() -> float:
    return QFontMetricsF(letter_font()).horizontalAdvance("A")


def _source_stretch(explanation: Explanation, index: int) -> tuple[str, int, int]:
    """Return the stretch of the source to show above an operation: its strand, start and end.

    An insertion takes nothing from the source. For comparison, it gets as many bases from just
    after the copy before it, or else from the source's start.
    """
    operations = explanation.script.operations
    operation = operations[index]
    source = explanation.request.source.sequence
    if isinstance(operation, Copy):
        return _copied_stretch(source, operation)
    start = 0
    previous = operations[index - 1] if index > 0 else None
    if isinstance(previous, Copy):
        source, _, start = _copied_stretch(source, previous)
    return source, start, start + operation.length


def _copied_stretch(source: str, copy: Copy) -> tuple[str, int, int]:
    """Return the strand that a copy reads, with the copy's start and end on it."""
    start = copy.source
    end = start + copy.source_length
    if copy.strand == "-":
        return other_strand(source), len(source) - end, len(source) - start
    return source, start, end


def _aligned_letters(operation: Copy | Insert, source: str, target: str) -> tuple[str, str]:
    """Return an operation's letters in the source and the target, aligned with each other.

    A missing base is a dash, and what has mutated is in lower case.
    """
    source_pieces = []
    target_pieces = []
    source_at = 0
    target_at = 0
    mutations = operation.mutations if isinstance(operation, Copy) else ()
    for mutation in mutations:
        unchanged = target[target_at : mutation.target - operation.target]
        source_pieces.append(source[source_at : source_at + len(unchanged)])
        target_pieces.append(unchanged)
        width = max(len(mutation.removed), len(mutation.text))
        source_pieces.append(mutation.removed.lower().ljust(width, "-"))
        target_pieces.append(mutation.text.lower().ljust(width, "-"))
        source_at += len(unchanged) + len(mutation.removed)
        target_at += len(unchanged) + len(mutation.text)
    rest = target[target_at:]
    source_pieces.append(source[source_at:].ljust(len(rest)))
    target_pieces.append(rest)
    return "".join(source_pieces), "".join(target_pieces)


def _shortened(letters: str, room: int) -> str:
    """Return the letters, without their middle if with their flanks they are more than `room`."""
    half = max(2, room // 2 - _CONTEXT_BASES - 1)
    if len(letters) <= 2 * half + 1:
        return letters
    return f"{letters[:half]}…{letters[-half:]}"


def _with_context(sequence: str, start: int, end: int, inside: str) -> LetterRow:
    before = sequence[max(0, start - _CONTEXT_BASES) : start].rjust(_CONTEXT_BASES)
    return LetterRow(before, inside, after=sequence[end : end + _CONTEXT_BASES])
