"""Support values: how they are read from labels, drawn, and compared with a threshold."""

import math
import re
from itertools import zip_longest

from ._tree import Support, Tree

# A support value. Digits with a leading zero, as in 007, are a name instead.
_NUMBER = re.compile(r"-?(?:(?:0|[1-9]\d{0,8})(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
# What stands for a missing value among several, such as -, NA or <50.
_NO_VALUE = re.compile(r"|-{1,3}|[*?]|NA|na|NaN|nan|ns|[<>] ?[\d.]{1,5}")
_MAX_SLASHES = 20  # a label with more is a name
_DECIMALS_DRAWN = 3
_PROPORTION_FACTOR = 0.01  # turns a percentage into a proportion


def support_from(label: str) -> Support:
    """Read a node's label as support, or return None if it is none.

    Support is a number, or several such as 87.5/99, of which some may be missing.
    """
    parts = [part.strip().removesuffix("%").rstrip() for part in label.split("/", _MAX_SLASHES)]
    non_numbers = [part for part in parts if not _NUMBER.fullmatch(part)]
    has_number = len(non_numbers) < len(parts)
    if not has_number or not all(map(_NO_VALUE.fullmatch, non_numbers)):
        return None
    if len(parts) > 1:
        return "/".join(parts)
    return int(parts[0]) if parts[0].isdigit() else float(parts[0])


def values_of(support: Support) -> list[float | None]:
    """Return the numbers of a support, with None for each that is missing among others."""
    if isinstance(support, str):
        return [float(part) if _NUMBER.fullmatch(part) else None for part in support.split("/")]
    return [] if support is None else [support]


def drawn_support(support: Support) -> str:
    """Return a support as a figure shows it.

    Further decimals are cut off, not rounded, so that only full support reads as full.
    """
    return "/".join(map(_with_few_decimals, str(support).split("/"), values_of(support)))


def _with_few_decimals(text: str, value: float | None) -> str:
    decimals = len(text.partition(".")[2])
    if value is None or (decimals <= _DECIMALS_DRAWN and "e" not in text):
        return text
    # Rounding first keeps an error in the last bit of the product from costing a whole digit.
    digits = math.trunc(round(value * 10**_DECIMALS_DRAWN, 6))
    return f"{digits / 10**_DECIMALS_DRAWN:g}"


class SupportScale:
    """The scale of a tree's support values, which lets them be compared with a percentage.

    Support may be a percentage, a proportion (FastTree, MrBayes) or a count of replicates
    (Clustal). A scale is known by the factor that turns a percentage into it: 1, 0.01, or 10 for
    1,000 replicates.

    In supports such as 87/0.99, each position has its own scale. `factor` is the one that all
    positions share, or 1 if they differ. Results are rounded to nine decimals, so that a value
    which is on the threshold stays on it.
    """

    def __init__(self, tree: Tree) -> None:
        self._factors = []  # one for each position in a support such as 87/0.99
        for values in zip_longest(*map(values_of, set(tree.supports))):
            self._factors.append(_factor_of([value for value in values if value is not None]))
        if self._factors == [_PROPORTION_FACTOR] and "%" in tree.support_kind:
            self._factors = [1]  # the tree says that they are percentages, however low
        self._is_mixed = len(set(self._factors)) > 1
        self.factor = self._factors[0] if self._factors and not self._is_mixed else 1

    def threshold(self, min_support: float) -> float:
        """Return a threshold that was given as a percentage, on this scale.

        A threshold of up to 1 is taken as a proportion, if the tree has proportions.
        """
        is_proportion = min_support <= 1 and _PROPORTION_FACTOR in self._factors
        percent = min_support * 100 if is_proportion else min_support
        return round(percent * self.factor, 9)

    def hidden_under(self, threshold: float) -> str:
        """Return the words in which a legend says which values are left out."""
        if len(self._factors) < 2:
            return f"values under {threshold:g} are not shown"
        unit = "%" if self._is_mixed else ""
        return f"not shown if any is under {threshold:g}{unit}"

    def lowest(self, support: Support) -> float | None:
        """Return the lowest of a branch's values on this scale, which a threshold applies to."""
        if "<" in str(support):  # as in <50/0.7
            return 0
        scaled = [
            round(value * (self.factor / factor), 9)
            for value, factor in zip(values_of(support), self._factors, strict=False)
            if value is not None
        ]
        return min(scaled, default=None)


def _factor_of(values: list[float]) -> float:
    """Guess the factor that turns a percentage into the scale of these values."""
    highest = max(values, default=0)
    if 0 < highest <= 1:
        return _PROPORTION_FACTOR
    if all(value % 1 == 0 for value in values):
        # Few trees lack a branch of nearly full support, so the highest count shows the replicates.
        return max(1, math.ceil(highest / 100))
    return 1
