"""A script: the operations that rebuild a target from a source."""

from dataclasses import dataclass, field
from typing import Any

from .._core.errors import TransdistError
from ..sequences._alphabets import as_dna, reverse_complement
from ..sequences._convert import as_record


@dataclass(frozen=True)
class Mutation:
    """A substitution, insertion or deletion within a `Copy`.

    ``str(mutation)`` gives a short form, such as "A>G", "+T" or "-AC".

    Attributes
    ----------
    target : int
        Its position in the target, counted from 0.
    removed : str
        The copied bases that are left out. It is empty for an insertion.
    text : str
        The bases that are written in their place. It is empty for a deletion.
    bits : int
        The cost of the mutation.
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
    """An operation of a `Script` that copies a segment of the source to the target.

    Attributes
    ----------
    source : int
        Where the segment starts in the source as given, counted from 0.
    target : int
        Where the copy starts in the target, counted from 0.
    length : int
        The number of bases that are written to the target.
    bits : int
        The cost of the copy, including that of its mutations.
    strand : {"+", "-"}
        "-" if the segment is reverse-complemented, which needs the setting `inversions`.
    mutations : tuple of Mutation
        The changes that are made within the copy, in the order of the target.
    source_length : int
        The number of bases that are taken from the source. Insertions and deletions make it differ
        from `length`.
    """

    source: int
    target: int
    length: int
    bits: int
    strand: str = "+"
    mutations: tuple[Mutation, ...] = ()

    @property
    def source_length(self) -> int:
        net_removed = sum(len(mutation.removed) - len(mutation.text) for mutation in self.mutations)
        return self.length + net_removed


@dataclass(frozen=True)
class Insert:
    """An operation of a `Script` that writes bases to the target without copying them.

    Attributes
    ----------
    target : int
        Where the bases start in the target, counted from 0.
    text : str
        The bases themselves.
    bits : int
        The cost of the insertion.
    length : int
        The number of bases.
    """

    target: int
    text: str
    bits: int

    @property
    def length(self) -> int:
        return len(self.text)


@dataclass(frozen=True)
class Script:
    """The lightest way found to write a target from left to right, given a source.

    Attributes
    ----------
    source, target : str
        The names of the two sequences.
    bits : int
        The weight of the script, which is the sum of the costs of its operations.
    nodes, arcs : int
        The size of the graph that was searched for the script.
    operations : tuple of Copy and Insert
        The operations, in the order of the target.
    source_length : int
        The number of bases in the source.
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
        """Rebuild the target by running the operations on the source.

        Parameters
        ----------
        source : str, Record, or scikit-bio or Biopython sequence
            The sequence that the script was made from. Only its length is checked, so another
            sequence of that length gives a different result and no error.

        Returns
        -------
        str
            The letters of the target, in upper case, with U wherever the target had it.

        Raises
        ------
        TransdistError
            If the length of `source` is not `source_length`.
        TypeError
            If `source` is of an unsupported type.

        Examples
        --------
        >>> import transdist
        >>> source = "GATTACAGATTACACCGGTTAA"
        >>> script = transdist.script(source, "ccgguuaaugauuacagauuaca")
        >>> script.apply(source)
        'CCGGUUAAUGAUUACAGAUUACA'
        """
        residues = as_record(source, self.source, notify=lambda _: None).sequence
        if len(residues) != self.source_length:
            raise TransdistError(
                f"this script was made for {self.source}, of {self.source_length:,} bases, "
                f"but was given {len(residues):,}; apply it to its own source"
            )
        dna = as_dna(residues)
        pieces = (
            operation.text if isinstance(operation, Insert) else _bases_written_by(operation, dna)
            for operation in self.operations
        )
        target = list("".join(pieces))
        for position in self._uracils:
            if target[position] == "T":
                target[position] = "U"
        return "".join(target)


def _bases_written_by(copy: Copy, source: str) -> str:
    """Return a copy's segment of the source, on the copy's strand and with its mutations."""
    segment = source[copy.source : copy.source + copy.source_length]
    if copy.strand == "-":
        segment = reverse_complement(segment)
    pieces = []
    in_segment = 0
    in_target = copy.target
    for mutation in copy.mutations:
        identical_end = in_segment + mutation.target - in_target
        pieces += [segment[in_segment:identical_end], mutation.text]
        in_segment = identical_end + len(mutation.removed)
        in_target = mutation.target + len(mutation.text)
    pieces.append(segment[in_segment:])
    return "".join(pieces)
