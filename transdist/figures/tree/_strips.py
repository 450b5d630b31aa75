"""Strips: columns of metadata that are drawn as colours beside the leaves."""

import math
import re
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from ...sequences._names import in_one_spelling
from .._options import LeafStyle
from .._palette import GRADIENTS, gradient_colour, group_marks

_MISSING = {
    "",
    "na",
    "n/a",
    "nan",
    "none",
    "null",
    "missing",
    "unknown",
    "-",
    "?",
    "nd",
    "n.d.",
    "n.a.",
    "#n/a",
}
# "7", "-4.5", "4,5", ".5" or "1e-3".
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
# 1,250 is a thousand and more, but 1,25 has a decimal comma.
_WITH_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
# What a spreadsheet may show after a number: percent, per mille or degrees.
_UNIT = re.compile(r" ?(%|\u2030|\xb0[CF]?)$")
_LARGEST_NUMBER = 1e300  # so that the difference of two does not overflow
_NUMERIC_SHARE = 0.75  # a column gets a gradient if more of its distinct values are numbers
_GRADIENT_STEPS = 48


class Strip(NamedTuple):
    """The colours that one column gives the leaves.

    `colours` follows the leaves. `key` lists each value with its colour or, for a gradient, the
    lowest and the highest number. `words` are the other values in a column of numbers.
    """

    title: str
    colours: list[str | None]
    key: list[tuple[str, str]]
    gradient: tuple[str, ...] = ()
    words: tuple[str, ...] = ()


def strips_of(
    columns: Sequence[str], leaves: LeafStyle, rows: Sequence[Sequence[str]]
) -> list[Strip]:
    """Return a strip for each column.

    Each of the `rows` lists one leaf, or the leaves of a collapsed clade. Such a clade has the
    colour of their mean if the column holds numbers, and otherwise a colour only if they all agree.
    """
    if not columns:
        return []
    fields_of_leaf = {name: leaves.fields(name) for row in rows for name in row}
    gradients = cycle(GRADIENTS)
    strips = []
    for title in columns:
        of_leaves = {name: fields.get(title, "") for name, fields in fields_of_leaf.items()}
        value_of = in_one_spelling({**leaves.metadata.get(title, {}), **of_leaves})
        values = [[value_of[name] for name in row] for row in rows]
        stated = {value for row in values for value in row if value.casefold() not in _MISSING}
        numbers = _numbers_among(stated)
        is_numeric = len(numbers) > max(1, _NUMERIC_SHARE * len(stated))
        if is_numeric and not any(map(leaves.chosen_colour, stated)):
            strip = _numeric_strip(title, values, numbers, next(gradients))
            strips.append(strip._replace(words=tuple(sorted(stated - numbers.keys()))))
        else:
            strips.append(_categorical_strip(title, values, leaves))
    return strips


def _numeric_strip(
    title: str, values: list[list[str]], numbers: dict[str, float], gradient: tuple[str, ...]
) -> Strip:
    texts = sorted(numbers)  # so that of two ways to write a number, always the same is shown
    lowest = min(texts, key=numbers.__getitem__)
    highest = max(texts, key=numbers.__getitem__)
    span = numbers[highest] - numbers[lowest] or 1.0
    shades = [
        gradient_colour(gradient, step / _GRADIENT_STEPS) for step in range(_GRADIENT_STEPS + 1)
    ]
    colours: list[str | None] = []
    for row in values:
        above_lowest = [numbers[value] - numbers[lowest] for value in row if value in numbers]
        if above_lowest:
            step = round(_GRADIENT_STEPS * sum(above_lowest) / len(above_lowest) / span)
            colours.append(shades[step])
        else:
            colours.append(None)
    return Strip(title, colours, [(lowest, shades[0]), (highest, shades[-1])], gradient)


def _categorical_strip(title: str, values: list[list[str]], leaves: LeafStyle) -> Strip:
    shown = [row[0] if len(set(row)) == 1 else "" for row in values]
    # In the order of the table, so that rerooting changes no colour.
    categories = [*in_one_spelling(leaves.metadata.get(title, {})).values(), *sorted(set(shown))]
    marks = group_marks(filter(None, categories), leaves.colours, salt=title)
    if title == leaves.group_title:
        marks |= leaves.marks
    key = [(value, marks[value].colour) for value in dict.fromkeys(shown) if value]
    return Strip(title, [marks[value].colour if value else None for value in shown], key)


def _numbers_among(values: set[str]) -> dict[str, float]:
    """Return the values that are numbers; none if their units differ, since they share no scale."""
    numbers = {text: number for text in values if (number := _parse_number(text)) is not None}
    units = {unit[1] for text in numbers if (unit := _UNIT.search(text))}
    return numbers if len(units) < 2 else {}


def _parse_number(text: str) -> float | None:
    text = _UNIT.sub("", text).replace("\N{MINUS SIGN}", "-")
    if _WITH_THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) and abs(number) < _LARGEST_NUMBER else None
