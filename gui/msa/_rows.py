"""The rows of the alignment as the tab has them: in the order of the tree."""

from collections.abc import Collection, Sequence

import numpy as np

from transdist._core.arrays import Codes, Int64s
from transdist.alignments._multiple_alignment import GAP, MultipleAlignment, letters_of
from transdist.alignments.multiple._overview import (
    BEYOND_END,
    Motif,
    consensus_of,
    with_ends_blank,
)

from ._tiles import DOT

Match = tuple[int, int, int]  # a row, the first column and the end
_AS_DNA = np.frombuffer(bytes(range(256)).replace(b"U", b"T"), np.uint8)


class Rows:
    def __init__(self, alignment: MultipleAlignment) -> None:
        self.alignment = alignment
        self._letters = with_ends_blank(letters_of(alignment, list(alignment)))
        self.size = np.array([alignment.columns, len(alignment)])
        self.consensus, self.agreement = consensus_of(self._letters)
        # A few long sequences can leave the first screens nearly empty.
        self.usual_start = int(np.median((self._letters != BEYOND_END).argmax(axis=1)))
        self.put_in_order(list(alignment))

    def put_in_order(self, names: Sequence[str]) -> None:
        stored = {name: number for number, name in enumerate(self.alignment)}
        self.names, self._stored = names, np.array([stored[name] for name in names])
        self.row_of = {name: row for row, name in enumerate(names)}

    def rows_of(self, names: Collection[str]) -> Int64s:
        return np.array([self.row_of[name] for name in names if name in self.row_of], np.int64)

    def letters(self, rows: Int64s, columns: Int64s, with_dots: bool) -> Codes:
        block: Codes = self._letters[np.ix_(self._stored[rows], columns)]
        if with_dots:
            first = _AS_DNA[self._letters[self._stored[0], columns]]
            is_same = (_AS_DNA[block] == first) & (first != GAP) & (first != BEYOND_END)
            block[is_same & (rows > 0)[:, np.newaxis]] = DOT
        return block

    def describe(self, row: int, column: int) -> str:
        name = self.names[row]
        letters = self.alignment[name]
        if letters[column] != "-":
            what = f"{letters[column]} at base {column + 1 - letters.count('-', 0, column):,}"
        else:
            is_inside = self._letters[self._stored[row], column] == GAP
            what = "a gap" if is_inside else "beyond its end"
        return f"{name}: {what}"

    def describe_column(self, column: int) -> str:
        letter = chr(self.consensus[column])
        if letter in " N":
            return f"Column {column + 1:,}"
        what = "a gap" if letter == "-" else letter
        return f"Column {column + 1:,}: {what} in {self.agreement[column]:.0%}"

    def rows_with(self, motif: Motif) -> int:
        return sum(any(motif.spans_in(row)) for row in self.alignment.values())

    def next_match(self, motif: Motif, after: Match | None) -> Match | None:
        """Along each row and then down, and after the last row from the top again."""
        row, _, start = after or (0, 0, 0)
        for step in range(len(self.names) + 1):
            own = (row + step) % len(self.names)
            for span in motif.spans_in(self.alignment[self.names[own]], 0 if step else start):
                return own, *span
        return None
