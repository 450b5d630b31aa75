"""The sites of weight matrices along each sequence, for a figure and for the window."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from ...motifs._results import Site, spans_of
from .._labels import TextRun, printable
from .._palette import COLOURS, GREY
from ..sheets._shapes import Areas, Lines, Measure, Shape, Text, box
from ..tree._drawing import round_length

PITCH, MARGIN, WIDTH, SIZE = 26.0, 8.0, 482.0, 7.0  # in points; the page is 170 mm wide
MOST_ROWS = 500
_NAMES, _TALLEST, _MARK, _LINE = 100.0, 11.0, 1.0, 11.0
_KEY = "A mark above its line is on the forward strand. The taller it is, the lower its p-value."
_COLOURS, _OTHERS = list(COLOURS.values())[:10], "#b0b0b0"


class SiteMap:
    """Of the sites that would share a mark, the most significant is kept, so any number will do."""

    def __init__(self, lengths: Mapping[str, int], measure: Measure) -> None:
        self.names = list(lengths)[:MOST_ROWS]
        self._lengths, self._measure = lengths, measure
        self._row_of = {name: row for row, name in enumerate(self.names)}
        self._left = (
            MARGIN + min(_NAMES, max(self._text(own, 0, 0).length for own in self.names)) + 6
        )
        self._longest = max(lengths[name] for name in self.names)
        self._scale = (WIDTH - 2 * MARGIN - self._left) / self._longest
        self.marks: dict[tuple[int, str, int], Site] = {}
        self._counts = Counter[tuple[str, str]]()
        self._top = 0.0  # of the first row, once the legend is laid out

    def add(self, sites: Iterable[Site]) -> None:
        for site in sites:
            if (row := self._row_of.get(site.sequence)) is not None:
                self._counts[site.matrix, site.name] += 1
                key = row, site.strand, int(site.start * self._scale / _MARK)
                if site.p_value < self.marks.setdefault(key, site).p_value:
                    self.marks[key] = site

    def place_of(self, site: Site) -> tuple[float, float] | None:
        row = self._row_of.get(site.sequence)
        return None if row is None else (self._left + self._scale * site.start, self._y(row))

    def site_at(self, x: float, y: float) -> Site | None:
        row, column = round((y - self._y(0)) / PITCH), int((x - self._left) / _MARK)
        strand = "+" if y < self._y(row) else "-"
        widest = max((own.end - own.start for own in self.marks.values()), default=0)
        near = (0, -1, 1, -2, 2, *range(-3, -3 - int(widest * self._scale / _MARK), -1))
        return next(filter(None, (self.marks.get((row, strand, column + n)) for n in near)), None)

    def shapes(self) -> tuple[list[Shape], float]:
        """And the height that they take. The legend is on top, since the rows may be many."""
        common = sorted(self._counts, key=lambda own: (-self._counts[own], own))
        titles = sorted(" ".join(own).strip() for own in common[: len(_COLOURS)])
        colour_of = dict(zip(titles, _COLOURS, strict=False))
        shapes = self._legend(
            [*colour_of.items(), *[("others", _OTHERS)] * (len(common) > len(titles))]
        )
        shapes += self._axis(self._top - 3)
        for row, name in enumerate(self.names):
            end = self._left + self._scale * self._lengths[name]
            line = np.array([(self._left, self._y(row)), (end, self._y(row))])
            shapes += [self._cut(name, self._y(row)), Lines([line], GREY, 0.5)]
        strongest = max(map(_strength, self.marks.values()), default=1)
        for (row, strand, _), site in sorted(self.marks.items(), key=lambda own: -own[1].p_value):
            height = 2 + (_TALLEST - 2) * _strength(site) / (strongest or 1)
            top = self._y(row) - height * (strand == "+")
            for start, end in self._scale * np.array(spans_of(site)):
                mark = box(self._left + start, top, max(_MARK, end - start), height)
                shapes.append(Areas([mark], colour_of.get(_title(site), _OTHERS)))
        return shapes, self._y(len(self.names) - 1) + _TALLEST + MARGIN

    def _legend(self, entries: list[tuple[str, str]]) -> list[Shape]:
        x, y, shapes = MARGIN, MARGIN, list[Shape]()
        for title, colour in entries:
            text = self._text(title[:60], 0, 0)
            x, y = (MARGIN, y + _LINE) if x + text.length + 9 > WIDTH - MARGIN else (x, y)
            shapes += [Areas([box(x, y - 3, 6, 6)], colour), text._replace(x=x + 9, y=y)]
            x += text.length + 20
        self._top = y + _LINE + 22
        return [*shapes, self._text(_KEY, MARGIN, y + _LINE)]

    def _axis(self, y: float) -> list[Shape]:
        step = max(1, int(round_length(self._longest / 3)))
        ticks = {at: self._left + self._scale * at for at in range(0, self._longest + 1, step)}
        line = np.array([(self._left, y), (self._left + self._scale * self._longest, y)])
        size, unit = next(
            own for own in ((10**6, " Mb"), (1000, " kb"), (1, "")) if own[0] <= step * 5
        )
        texts = [self._text(f"{at / size:g}{unit}", x, y - 8) for at, x in ticks.items()]
        return [
            Lines([line, *(np.array([(x, y), (x, y - 3)]) for x in ticks.values())], width=0.5),
            *(own._replace(x=own.x - own.length / 2) for own in texts),
        ]

    def _y(self, row: float) -> float:
        return self._top + _TALLEST + PITCH * row

    def _text(self, words: str, x: float, y: float) -> Text:
        label = (TextRun(printable(words)),)
        return Text(x, y, label, SIZE, SIZE * self._measure(label))

    def _cut(self, name: str, y: float) -> Text:
        cuts = (name[:n] + "\N{HORIZONTAL ELLIPSIS}" for n in range(min(len(name), 60), 0, -1))
        texts = (self._text(own, MARGIN, y) for own in (name, *cuts))
        return next(own for own in texts if own.length <= _NAMES)


def _title(site: Site) -> str:
    return f"{site.matrix} {site.name}".strip()


def _strength(site: Site) -> float:
    return -math.log10(site.p_value or 1e-300)
