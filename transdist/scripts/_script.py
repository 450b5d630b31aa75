"""A script: the operations that rebuild a target from a source."""

from dataclasses import dataclass, field
from typing import Any

from .._errors import TransdistError
from ..sequences._convert import as_record
from ..sequences._letters import as_dna


@dataclass(frozen=True)
class Copy:
    """Copy `length` bases from position `source` to position `target`, both counted from 0."""

    source: int
    target: int
    length: int
    bits: int


@dataclass(frozen=True)
class Insert:
    """Write `text` at position `target`, counted from 0."""

    target: int
    text: str
    bits: int

    @property
    def length(self) -> int:
        return len(self.text)


@dataclass(frozen=True)
class Script:
    """The lightest way found to write the target, from left to right, knowing the source.

    `source` and `target` are names. `bits` is the weight, which the operations' bits add up to.
    `nodes` and `arcs` give the size of the graph that was searched.
    """

    source: str
    target: str
    bits: int
    nodes: int
    arcs: int
    operations: tuple[Copy | Insert, ...] = field(repr=False)
    source_length: int = field(repr=False)
    # U matches T, so where the target has U is no part of the operations.
    _uracils: tuple[int, ...] = field(repr=False)

    def apply(self, source: Any) -> str:
        """Run the operations on the source. Returns the target's letters, in upper case."""
        letters = as_record(source, self.source, notify=lambda _: None).sequence
        if len(letters) != self.source_length:
            raise TransdistError(
                f"this script was made for {self.source}, of {self.source_length:,} bases, "
                f"but was given {len(letters):,}; apply it to its own source"
            )
        dna = as_dna(letters)
        pieces = (
            step.text if isinstance(step, Insert) else dna[step.source : step.source + step.length]
            for step in self.operations
        )
        target = list("".join(pieces))
        for position in self._uracils:
            if target[position] == "T":
                target[position] = "U"
        return "".join(target)
