"""A column of metadata as colours beside the leaves."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...sequences._names import in_one_spelling
from .._options import LeafStyle
from .._palette import GRADIENTS, between, group_marks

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
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
# 1,250 is a thousand and more, but 1,25 has a decimal comma.
_WITH_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
# What a spreadsheet may show after a number.
_UNIT = re.compile(r" ?(%|\u2030|\xb0[CF]?)$")
_SHADES = 48


class Strip(NamedTuple):
    """`colours` follows the leaves. `key` lists each value with its colour or, for a gradient, the
    lowest and the highest number. `words` are what a column of numbers has besides."""

    title: str
    colours: list[str | None]
    key: list[tuple[str, str]]
    gradient: tuple[str, ...] = ()
    words: tuple[str, ...] = ()


def strips_of(
    columns: Sequence[str], leaves: LeafStyle, rows: Sequence[Sequence[str]]
) -> list[Strip]:
    """Each row is a leaf, or the leaves of a collapsed clade. That has a colour if they all agree,
    or that of their mean."""
    strips: list[Strip] = []
    fields = {name: leaves.fields(name) for row in rows for name in row} if columns else {}
    for title in columns:
        of_table = leaves.metadata.get(title, {})
        column = in_one_spelling({**of_table, **{n: fields[n].get(title, "") for n in fields}})
        values = [[column[name] for name in row] for row in rows]
        stated = {own for row in values for own in row if own.casefold() not in _MISSING}
        numbers = _numbers_among(stated)
        if len(numbers) > max(1, 0.75 * len(stated)) and not any(map(leaves.chosen_colour, stated)):
            gradient = GRADIENTS[sum(bool(strip.gradient) for strip in strips) % len(GRADIENTS)]
            words = tuple(sorted(stated - numbers.keys()))
            strips.append(_of_numbers(title, values, numbers, gradient)._replace(words=words))
        else:
            strips.append(_of_words(title, values, leaves))
    return strips


def _of_numbers(
    title: str, values: list[list[str]], numbers: dict[str, float], gradient: tuple[str, ...]
) -> Strip:
    lowest, highest = (pick(sorted(numbers), key=numbers.__getitem__) for pick in (min, max))
    span = numbers[highest] - numbers[lowest] or 1.0
    shades = [between(gradient, step / _SHADES) for step in range(_SHADES + 1)]
    colours: list[str | None] = []
    for row in values:
        known = [numbers[own] - numbers[lowest] for own in row if own in numbers]
        colours.append(shades[round(_SHADES * sum(known) / len(known) / span)] if known else None)
    return Strip(title, colours, [(lowest, shades[0]), (highest, shades[-1])], gradient)


def _of_words(title: str, values: list[list[str]], leaves: LeafStyle) -> Strip:
    shown = [row[0] if len(set(row)) == 1 else "" for row in values]
    # In the order of the table, so that rerooting changes no colour.
    every = [*in_one_spelling(leaves.metadata.get(title, {})).values(), *sorted(set(shown))]
    marks = group_marks(filter(None, every), leaves.colours, salt=title)
    if title == leaves.group_title:
        marks |= leaves.marks
    key = [(value, marks[value].colour) for value in dict.fromkeys(shown) if value]
    return Strip(title, [marks[value].colour if value else None for value in shown], key)


def _numbers_among(values: set[str]) -> dict[str, float]:
    """None of them if their units differ, since they then have no common scale."""
    numbers = {text: number for text in values if (number := _number(text)) is not None}
    units = {unit[1] for text in numbers if (unit := _UNIT.search(text))}
    return numbers if len(units) < 2 else {}


def _number(text: str) -> float | None:
    text = _UNIT.sub("", text).replace("\u2212", "-")
    if _WITH_THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) and abs(number) < 1e300 else None
