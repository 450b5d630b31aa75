"""A named sequence."""

from dataclasses import dataclass, field

from .._core.errors import TransdistError


@dataclass(frozen=True)
class Record:
    """A named sequence. `str(record)` gives its letters and `len(record)` their number.

    `origin` says where the record was read, such as `16s.fasta, line 12`, for messages.
    `aligned` is its row, with gaps, if it was read from an alignment.
    """

    name: str
    sequence: str = field(repr=False)
    description: str = ""
    origin: str = field(default="", compare=False, repr=False)
    aligned: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return self.sequence

    def __len__(self) -> int:
        return len(self.sequence)


def place_of(record: Record) -> str:
    """What goes before its name in a message."""
    return f"{record.origin}: " if record.origin else ""


def require_nonempty(*records: Record) -> None:
    for record in records:
        if not record.sequence:
            raise TransdistError(f"{place_of(record)}{record.name} is empty; choose another")


def row_of(record: Record) -> str:
    """Its row of an alignment, or just its letters if it has none that still fits them."""
    return record.aligned if record.aligned.replace("-", "") == record.sequence else record.sequence
