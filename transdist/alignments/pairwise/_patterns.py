"""Motifs in PROSITE's notation or as IUPAC letters, and where they occur."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Codes, Flags, Int64s
from ..._core.errors import SettingsError
from ...sequences._alphabets import meanings_of

# A letter, [any of these] or {none of these}, and then perhaps a count such as (3) or (2,4).
_ELEMENT = re.compile(
    r"(?:(?P<one>[A-Z])|\[(?P<any>[A-Z]+)(?P<or_end>>?)\]|\{(?P<none>[A-Z]+)\})"
    r"(?:\((?P<least>[0-9]{1,6})(?:,(?P<most>[0-9]{1,6}))?\))?(?:-(?=.))?"
)


class Element(NamedTuple):
    """A part of a motif: from `least` to `most` letters, each one of `residues`."""

    residues: str
    least: int
    most: int
    or_end: bool = False  # whether the end of the sequence will do instead

    @property
    def has_fixed_length(self) -> bool:
        return self.least == self.most and not self.or_end


class _ElementFit(NamedTuple):
    """How an element fits a sequence. Both arrays are by place, from 0 to the sequence's length."""

    element: Element
    furthest_end: Int64s  # of the element, if it starts there
    rest_fits: Flags  # whether the later elements can all be matched from there


@dataclass(frozen=True)
class Pattern:
    """A parsed motif, which may be tied to the start or the end of the sequence."""

    text: str
    elements: tuple[Element, ...]
    at_start: bool
    at_end: bool

    def occurrences(self, residues: str) -> Iterator[tuple[int, ...]]:
        """Yield for each occurrence where each element begins, and then where the last one ends.

        Overlapping occurrences all count; of those with the same ends, only one does.
        """
        fits, can_start = self._fits(np.frombuffer(residues.encode(), np.uint8))
        start_limit = 1 if self.at_start else len(residues)
        for start in np.flatnonzero(can_start[:start_limit]).tolist():
            bounds_by_end: dict[int, tuple[int, ...]] = {start: (start,)}
            for fit in fits:
                bounds_by_end = _with_element(bounds_by_end, fit, len(residues))
            yield from bounds_by_end.values()

    def _fits(self, codes: Codes) -> tuple[list[_ElementFit], Flags]:
        """Return the fit of each element, and the places from which the whole motif matches.

        They are found from the last element back, so that no dead end is followed later.
        """
        size = len(codes)
        places = np.arange(size + 1)
        rest_fits = places == size if self.at_end else np.ones(size + 1, bool)
        fits = []
        for element in reversed(self.elements):
            is_allowed = np.isin(codes, list(element.residues.encode()))
            misfits = np.append(np.flatnonzero(~is_allowed), size)
            next_misfit = misfits[np.searchsorted(misfits, places)]
            furthest_end = np.minimum(places + element.most, next_misfit)
            nearest_end = np.minimum(places + element.least, size + 1)
            fits.append(_ElementFit(element, furthest_end, rest_fits))

            # It fits if the rest does from any place between its nearest and its furthest end.
            good_ends_before = np.append(0, rest_fits.cumsum())
            fits_from_here = good_ends_before[furthest_end + 1] > good_ends_before[nearest_end]
            if element.or_end and rest_fits[size]:
                fits_from_here[size] = True
            rest_fits = fits_from_here
        return fits[::-1], rest_fits


def _with_element(
    bounds_by_end: dict[int, tuple[int, ...]], fit: _ElementFit, size: int
) -> dict[int, tuple[int, ...]]:
    """Extend partial occurrences by one element, and keep the first that reaches each end."""
    element, furthest_end, rest_fits = fit
    extended = {}
    last_tried = -1
    for place, bounds in bounds_by_end.items():
        nearest_end = size if element.or_end and place == size else place + element.least
        for end in range(max(nearest_end, last_tried + 1), furthest_end[place] + 1):
            last_tried = end
            if rest_fits[end]:
                extended[end] = (*bounds, end)
    return extended


def letters_within(meant: str, is_protein: bool) -> str:
    """Return the letters that stand only for residues in `meant`.

    For "AG" they are A, G and R. So an N in a sequence fits only an N in a motif.
    """
    meanings = meanings_of(is_protein)
    return "".join(letter for letter in meanings if set(meanings[letter]) <= set(meant))


def parse_pattern(text: str, is_protein: bool) -> Pattern:
    def malformed(cause: str) -> SettingsError:
        example = "C-x(2,4)-[LIV]-{P}-H" if is_protein else "TTGACA-N(15,19)-TATAWT"
        return SettingsError(f"the motif {text!r} {cause}; write it like {example}")

    meanings = meanings_of(is_protein)
    whole = "".join(text.split()).upper().removesuffix(".")
    body = whole.removeprefix("<").removesuffix(">")
    elements = []
    place = 0
    while place < len(body):
        match = _ELEMENT.match(body, place)
        if not match:
            raise malformed(f"cannot be read from {body[place : place + 12]!r} on")
        letters = match["one"] or match["any"] or match["none"]
        if unknown := [letter for letter in letters if letter not in meanings]:
            raise malformed(f"has {unknown[0]}, which is no base, and these are not proteins")
        meant = "".join(meanings[letter] for letter in letters)
        if match["none"]:
            meant = "".join(set(meanings["X"]) - set(meant))
        least = int(match["least"] or 1)
        most = int(match["most"] or least)
        if most < max(1, least):
            raise malformed(f"has the impossible count in {match[0].rstrip('-')}")
        residues = letters_within(meant, is_protein)
        elements.append(Element(residues, least, most, or_end=bool(match["or_end"])))
        place = match.end()
    if not any(element.least for element in elements):
        raise malformed("asks for no letter")
    return Pattern(
        text, tuple(elements), at_start=whole.startswith("<"), at_end=whole.endswith(">")
    )
