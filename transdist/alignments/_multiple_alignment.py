"""An alignment of many sequences, as a plain value."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..sequences._record import Record, row_of

if TYPE_CHECKING:
    from .._core.arrays import Codes

GAP = ord("-")


class MultipleAlignment(Mapping[str, str]):
    """A multiple alignment: a read-only mapping from each name to its row, in the input's order.

    A row has the letters of its sequence, with "-" in every other column. Being a mapping, the
    alignment can itself be passed wherever sequences are taken.

    Attributes
    ----------
    records : tuple of Record
        The sequences, each on the strand on which it was aligned.
    columns : int
        The length of every row.

    Examples
    --------
    >>> import transdist
    >>> alignment = transdist.msa({"a": "GATTACAGGCCTAAGCATGC", "b": "TTACAGGCCTAAGCATGC"})
    >>> alignment["b"], alignment.columns, len(alignment)
    ('--TTACAGGCCTAAGCATGC', 20, 2)
    """

    def __init__(self, records: Iterable[Record]) -> None:
        self.records = tuple(records)
        self._rows = {record.name: row_of(record) for record in self.records}
        widths = set(map(len, self._rows.values()))
        if len(widths) != 1 or len(self._rows) < len(self.records):
            raise ValueError("an alignment needs distinct names, and rows of one length")
        self.columns = widths.pop()

    def __getitem__(self, name: str) -> str:
        return self._rows[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<MultipleAlignment of {len(self):,} sequences in {self.columns:,} columns>"


def letters_of(alignment: MultipleAlignment, names: Sequence[str]) -> "Codes":
    """Return these rows as a table of ASCII codes, which cannot be written to."""
    import numpy as np

    text = "".join(alignment[name] for name in names).encode("ascii")
    return np.frombuffer(text, np.uint8).reshape(len(names), alignment.columns)


def renamed_alignment(alignment: MultipleAlignment, names: Mapping[str, str]) -> MultipleAlignment:
    """Return the alignment with new names, given by the old ones. Other rows keep theirs."""
    return MultipleAlignment(
        replace(record, name=names.get(record.name, record.name)) for record in alignment.records
    )
