"""The script of every ordered pair of a few sequences, each as small ribbons."""

from collections.abc import Sequence

from ..._core.errors import count
from ...scripts._script import Script
from .._palette import GREY
from ._copies import copies_of
from ._page import MARGIN, Page, text_width, wrapped
from ._pair import Ribbons, draw_key, key_of_ribbons, key_width

_WIDTH, _HEIGHT, _GAP, _BAR = 84.0, 46.0, 10.0, 3.0
_NAME_SIZE, _LINE = 6.5, 8.0


def draw_script_grid(scripts: Sequence[Script]) -> Page:
    """A column for each source and a row for each target, all on one scale."""
    lengths = {script.source: script.source_length for script in scripts}
    place_of = {name: place for place, name in enumerate(lengths)}
    labels = [_lines_of(name) for name in lengths]
    lines = max(map(len, labels))
    height = max(_HEIGHT, _LINE * lines + 4)
    left = MARGIN + max(text_width(line, _NAME_SIZE) for own in labels for line in own) + _GAP
    left, top = max(left, MARGIN + 36), MARGIN + 14 + _LINE * lines
    key = key_of_ribbons([copy for script in scripts for copy in copies_of(script)])
    width = max(len(lengths) * (_WIDTH + _GAP) - _GAP, key_width(key))
    page = Page(left + width + MARGIN, top + len(lengths) * (height + _GAP) + 6 + MARGIN)

    page.text(left, MARGIN + 2, "Source", 7, color=GREY)
    page.text(left - _GAP, top - _LINE, "Target", 7, color=GREY, ha="right")
    for place, own in enumerate(labels):
        x, y = left + place * (_WIDTH + _GAP), top + place * (height + _GAP)
        for number, line in enumerate(own):
            page.text(x, top + _LINE * (number - len(own)), line, _NAME_SIZE)
            middle = y + (height - _GAP) / 2 + _LINE * (number - (len(own) - 1) / 2)
            page.text(left - _GAP, middle, line, _NAME_SIZE, ha="right")
    for script in scripts:
        x = left + place_of[script.source] * (_WIDTH + _GAP)
        y = top + place_of[script.target] * (height + _GAP)
        ribbons = Ribbons(page, x, _WIDTH / max(lengths.values()), y, y + height - 12, _BAR)
        ribbons.draw_bars(script)
        ribbons.draw_copies(copies_of(script))
        page.text(x, y + height - 3, count(script.bits, "bit"), 6, color=GREY)
    draw_key(page, left, page.height - MARGIN - 2, key)
    return page


def _lines_of(name: str) -> list[str]:
    """A line may also break after an underscore."""
    if text_width(name, _NAME_SIZE) <= _WIDTH:
        return [name]
    lines = wrapped(name.replace("_", "_ "), _WIDTH, _NAME_SIZE).splitlines()
    return [line.replace("_ ", "_") for line in lines]
