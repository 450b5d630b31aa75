"""A script: the operations that rebuild a target from a source."""

from dataclasses import dataclass, field
from typing import Any

from .._core.errors import TransdistError
from ..sequences._alphabets import as_dna, reverse_complement
from ..sequences._convert import as_record


@dataclass(frozen=True)
class Mutation:
    """Inside a copy, at position `target`, write `text` in place of the source's `removed`.

    `removed` is empty in an insertion, and `text` in a deletion.
    """

    target: int
    removed: str
    text: str
    bits: int

    def __str__(self) -> str:
        if self.removed and self.text:
            return f"{self.removed}>{self.text}"
        return f"+{self.text}" if self.text else f"-{self.removed}"


@dataclass(frozen=True)
class Copy:
    """Write `length` bases at position `target`, from position `source`; both count from 0.

    It takes the `source_length` bases from `source` on, as their reverse complement if `strand`
    is `"-"`, and makes its `mutations` in them. `bits` includes theirs.
    """

    source: int
    target: int
    length: int
    bits: int
    strand: str = "+"
    mutations: tuple[Mutation, ...] = ()

    @property
    def source_length(self) -> int:
        return self.length + sum(len(each.removed) - len(each.text) for each in self.mutations)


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
    _has_strands: bool = field(default=False, repr=False)
    _is_cut_short: bool = field(default=False, repr=False, compare=False)

    def apply(self, source: Any) -> str:
        """Run the operations on the source. Returns the target's letters, in upper case."""
        residues = as_record(source, self.source, notify=lambda _: None).sequence
        if len(residues) != self.source_length:
            raise TransdistError(
                f"this script was made for {self.source}, of {self.source_length:,} bases, "
                f"but was given {len(residues):,}; apply it to its own source"
            )
        dna = as_dna(residues)
        pieces = (
            step.text if isinstance(step, Insert) else _copied(step, dna)
            for step in self.operations
        )
        target = list("".join(pieces))
        for position in self._uracils:
            if target[position] == "T":
                target[position] = "U"
        return "".join(target)


def _copied(copy: Copy, dna: str) -> str:
    taken = dna[copy.source : copy.source + copy.source_length]
    taken = reverse_complement(taken) if copy.strand == "-" else taken
    pieces, used, written = [], 0, copy.target
    for mutation in copy.mutations:
        stop = used + mutation.target - written
        pieces += [taken[used:stop], mutation.text]
        used, written = stop + len(mutation.removed), mutation.target + len(mutation.text)
    return "".join([*pieces, taken[used:]])
