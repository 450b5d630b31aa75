"""A named sequence."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Record:
    """A named sequence. `str(record)` gives its letters and `len(record)` their number.

    `origin` says where the record was read, such as `16s.fasta, line 12`, for messages.
    """

    name: str
    sequence: str = field(repr=False)
    description: str = ""
    origin: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return self.sequence

    def __len__(self) -> int:
        return len(self.sequence)
