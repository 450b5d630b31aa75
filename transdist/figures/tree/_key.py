"""What goes under a tree: the scale bar, the legends and the notes, in lines that fit the page."""

import numpy as np

from .._labels import TextRun, plain, printable
from .._palette import GREY, INK, between
from ..sheets._shapes import Areas, Lines, Measure, Shape, Text, box, dots, symbols
from ._drawing import TreeDrawing, round_length
from ._plan import LEGIBLE, MARGIN
from ._strips import Strip

_LINE, _BETWEEN_ENTRIES, _SAMPLE = 1.45, 1.1, 1.25  # of the size of the text
_GRADIENT_STEPS, _GRADIENT_LENGTH = 32, 7.0
MAX_ENTRIES = 60


class TreeKey:
    """`shapes` lie between y = 0 and `height`. `scale` is the points that a length of 1 takes."""

    def __init__(
        self, drawing: TreeDrawing, measure: Measure, size: float, width: float, scale: float
    ) -> None:
        self.shapes: list[Shape] = []
        self._measure, self._right = measure, width - MARGIN
        # A key can be wrapped, so it stays legible even where the labels cannot.
        self._size = max(0.875 * size, LEGIBLE)
        self._x, self._y = MARGIN, 0.0
        if drawing.layout.has_lengths and drawing.layout.tips[:, 0].any():
            self._scale_bar(drawing, scale, width)
        groups = [group for group in dict.fromkeys(drawing.groups) if group]
        # Groups that are all named at their clades, or in a strip's legend, need none of their own.
        is_strip = any(
            strip.title == drawing.style.leaves.group_title and not strip.gradient
            for strip in drawing.strips
        )
        if not is_strip and set(groups) - {plain(clade.label) for clade in drawing.clades}:
            self._new_line(drawing.style.leaves.group_title)
            for group in groups[:MAX_ENTRIES]:
                colour, symbol = drawing.marks[group]
                self.shapes.append(
                    symbols(self._entry(group, colour), symbol, 0.3 * self._size, colour)
                )
            self._and_more(len(groups))
        for number, strip in enumerate(drawing.strips, 1):
            is_ring = drawing.layout.kind != "rectangular" and len(drawing.strips) > 1
            place = {1: "inner ring", len(drawing.strips): "outer ring"}.get(
                number, f"ring {number}"
            )
            self._new_line(f"{strip.title} ({place})" if is_ring else strip.title)
            self._strip(strip)
        self._notes(drawing)
        self.height = self._y + 0.5 * self._size + MARGIN if self.shapes else MARGIN

    def _scale_bar(self, drawing: TreeDrawing, scale: float, width: float) -> None:
        length = round_length(min(70, width / 4) / scale)
        self._new_line()
        self._y += 0.2 * self._size
        left, right, y, tick = self._x, self._x + length * scale, self._y, self._size / 4
        lines = [[(left, y), (right, y)], *([(x, y - tick), (x, y + tick)] for x in (left, right))]
        self.shapes.append(Lines(np.array(lines), INK, drawing.style.figure.line_width or 0.3))
        self._x = right + 0.6 * self._size
        self._words(drawing.scale_label(length))

    def _strip(self, strip: Strip) -> None:
        side = 0.85 * self._size
        if not strip.gradient:
            for value, colour in strip.key[:MAX_ENTRIES]:
                x, y = self._entry(value, INK)[0]
                self.shapes.append(Areas([box(x - side / 2, y - side / 2, side, side)], colour))
            self._and_more(len(strip.key))
            return
        (lowest, _), (highest, _) = strip.key
        length = _GRADIENT_LENGTH * self._size
        self._make_room(self._length(f"{lowest}    {highest}") + length)
        self._words(lowest)
        for step in range(_GRADIENT_STEPS):  # each lies over the rest, so that no seam shows
            share = step / _GRADIENT_STEPS
            area = box(self._x + share * length, self._y - side / 2, (1 - share) * length, side)
            self.shapes.append(Areas([area], between(strip.gradient, step / (_GRADIENT_STEPS - 1))))
        self._x += length + 0.4 * self._size
        self._words(highest)

    def _notes(self, drawing: TreeDrawing) -> None:
        """The key to the dots stays without the footer, since they mean nothing without it."""
        radius, has_footer = 0.27 * self._size, drawing.style.figure.footer
        if drawing.dot_key:
            self._new_line("Support")
            for text, fill in drawing.dot_key:
                self.shapes += dots(self._entry(text, INK), radius, fill)
        if drawing.shared_note and has_footer:
            self._new_line()
            at = np.array([(self._x + radius, self._y)])
            self.shapes.append(symbols(at, "o", radius, drawing.mark_colour or INK))
            self._x += self._size
            self._words(drawing.shared_note, GREY)
        if drawing.note and has_footer:
            self._new_line()
            self._words(drawing.note, GREY)

    def _new_line(self, title: str = "") -> None:
        self._x, self._y = MARGIN, self._y + _LINE * self._size
        if title:
            self._words(title, bold=True)
            self._x += 0.5 * self._size

    def _length(self, text: str, bold: bool = False) -> float:
        return self._size * self._measure((TextRun(printable(text), bold=bold),))

    def _make_room(self, length: float) -> None:
        if self._x + length > self._right and self._x > MARGIN:
            self._new_line()

    def _entry(self, text: str, colour: str) -> np.ndarray:
        """Writes the text, and returns the centre of the sample before it."""
        self._make_room(_SAMPLE * self._size + self._length(text))
        at = np.array([(self._x + 0.45 * self._size, self._y)])
        self._x += _SAMPLE * self._size
        self._words(text, colour)
        self._x += (_BETWEEN_ENTRIES - 0.4) * self._size
        return at

    def _and_more(self, entries: int) -> None:
        if entries > MAX_ENTRIES:
            self._words(f"and {entries - MAX_ENTRIES:,} more", GREY)

    def _words(self, text: str, colour: str = INK, bold: bool = False) -> None:
        """Over as many lines as it takes."""
        text = printable(text)
        while text:
            end = len(text)
            while end > 1 and self._x + self._length(text[:end], bold) > self._right:
                blank = text.rfind("; ", 0, end) + 1 or text.rfind(" ", 0, end)
                if blank <= 0 and self._x > self._right / 2:
                    self._new_line()
                    end = len(text)
                else:
                    end = blank if blank > 0 else end - 1
            length = self._length(text[:end], bold)
            self.shapes.append(
                Text(
                    self._x, self._y, (TextRun(text[:end], bold=bold),), self._size, length, colour
                )
            )
            self._x, text = self._x + length + 0.4 * self._size, text[end:].lstrip()
            if text:
                self._new_line()
