"""Writing a script as a string of 0 and 1, and rebuilding the target from that string.

The coding is the self-delimited one, in which a number shows where it ends: each binary digit is
followed by a 1 if more come, and else by a 0. So 5, which is 101, is written 11 01 10.

docs/methods/formats.md has the layout (Varré 2000, section 6.2.5). It spends exactly the bits that
`_costs.py` and `_mutations.py` count.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..sequences._alphabets import as_dna, reverse_complement
from ._choices import Weight
from ._script import Copy, Insert, Mutation, Script

_NO = "0"
_YES = "1"
# The first bit of an operation.
_INSERT = "0"
_COPY = "1"
_ESCAPE = 0  # no length is 0, so it can announce a mutated copy or an indel
_NUMBER = re.compile("(?:[01]1){0,31}[01]0")  # up to 32 digits, each with whether another follows

_BASES = "ACGT"
_BITS_OF_BASE = {letter: f"{code:02b}" for code, letter in enumerate(_BASES)}
_BASE_OF_BITS = {bits: letter for letter, bits in _BITS_OF_BASE.items()}

# With cheap transitions, a substitution is written as its change: old base's code ^ new base's.
_TRANSITION = 2
_TO_COMPLEMENT = 3
_OTHER_TRANSVERSION = 1
_BITS_OF_CHANGE = {_TRANSITION: "0", _OTHER_TRANSVERSION: "10", _TO_COMPLEMENT: "11"}

_NOT_A_SCRIPT = "not a script for this source"


class BitCode(NamedTuple):
    """The settings that decide how a script is written as bits."""

    weight: Weight  # how a copy's position is given: by its start (w0), or by its diagonal
    inversions: bool  # whether each copy has a bit for its strand
    cheap_transitions: bool  # whether a transition takes one bit instead of two

    @property
    def is_relative(self) -> bool:
        """Whether a copy's diagonal is written as its difference from the previous copy's."""
        return self.weight in ("w2", "w2max")


def script_bits(script: Script, source: str, code: BitCode) -> str:
    """Return a script as a string of 0 and 1. An ambiguous letter is written as some base."""
    pieces = []
    previous_diagonal = 0
    has_copy = False
    for operation in script.operations:
        if isinstance(operation, Insert):
            pieces += [_INSERT, _number_bits(operation.length), _base_bits(operation.text)]
            continue
        has_copy = True
        is_inverted = operation.strand == "-"
        start = operation.source
        if is_inverted:  # it counts along the reverse complement
            start = len(source) - operation.source - operation.source_length
        pieces.append(_COPY)
        if operation.mutations:
            pieces.append(_number_bits(_ESCAPE))
        pieces.append(_number_bits(operation.length))
        if code.inversions:
            pieces.append(_flag_bit(is_inverted))
        pieces.append(_position_bits(start, operation.target, previous_diagonal, len(source), code))
        pieces += _mutation_bits(operation, code)
        previous_diagonal = start + operation.source_length - operation.target - operation.length

    if has_copy and code.is_relative:
        # A last shift leads to the diagonal on which both sequences end.
        target_length = sum(operation.length for operation in script.operations)
        pieces.append(_signed_bits(len(source) - target_length - previous_diagonal))
    bits = "".join(pieces)
    if code.weight == "w2max":
        # This weight also charges for the bases that a script skips in the source. Those take no
        # bits to write, so zeros pad the string to the script's weight.
        return bits.ljust(script.bits, "0")
    return bits


def _position_bits(
    in_source: int, in_target: int, previous_diagonal: int, source_length: int, code: BitCode
) -> str:
    """Return the bits that say where in the source a copy starts."""
    if code.weight == "w0":
        return _number_bits(in_source)
    if code.weight == "w0-fixed":
        return _number_bits(in_source, digits=source_length.bit_length())
    diagonal = in_source - in_target
    if code.is_relative:
        return _signed_bits(diagonal - previous_diagonal)
    return _signed_bits(diagonal)


def _mutation_bits(copy: Copy, code: BitCode) -> Iterator[str]:
    """Yield the bits of each mutation of a copy, followed by whether there is another."""
    written = copy.target
    for mutation in copy.mutations:
        identical = mutation.target - written  # 1 is added below, since 0 is the escape
        if mutation.removed and mutation.text:
            yield _number_bits(identical + 1)
            yield _substitution_bits(mutation, code)
        else:
            is_insertion = bool(mutation.text)
            yield _number_bits(_ESCAPE)
            yield _number_bits(identical + 1)
            yield _flag_bit(is_insertion)
            yield _number_bits(len(mutation.removed or mutation.text))
            yield _base_bits(mutation.text)
        yield _flag_bit(mutation is not copy.mutations[-1])
        written = mutation.target + len(mutation.text)


def _substitution_bits(mutation: Mutation, code: BitCode) -> str:
    old_code = _BASES.find(as_dna(mutation.removed))  # or -1 for an ambiguous letter
    new_code = _BASES.find(as_dna(mutation.text))
    if not code.cheap_transitions or old_code < 0:
        return _base_bits(mutation.text)
    if new_code < 0:  # an ambiguous letter never costs as little as a transition
        return _BITS_OF_CHANGE[_OTHER_TRANSVERSION]
    return _BITS_OF_CHANGE[old_code ^ new_code]


def _number_bits(value: int, digits: int = 1) -> str:
    """Return a number's binary digits, at least `digits`, each followed by whether more come."""
    return _YES.join(f"{value:0{digits}b}") + _NO


def _signed_bits(value: int) -> str:
    return _flag_bit(value < 0) + _number_bits(abs(value))


def _flag_bit(is_set: bool) -> str:
    return _YES if is_set else _NO


def _base_bits(residues: str) -> str:
    return "".join([_BITS_OF_BASE.get(letter, "00") for letter in as_dna(residues)])


class _BitReader:
    """A cursor in a string of 0 and 1. Reading past its end raises ValueError."""

    def __init__(self, bits: str) -> None:
        self._bits = bits
        self.position = 0

    def take(self, count: int) -> str:
        self.position += count
        _require(self.position <= len(self._bits))
        return self._bits[self.position - count : self.position]

    def flag(self) -> bool:
        return self.take(1) == _YES

    def number(self) -> int:
        match = _NUMBER.match(self._bits, self.position)
        if match is None:
            raise ValueError(_NOT_A_SCRIPT)
        digits = self.take(len(match[0]))[::2]
        return int(digits, 2)

    def signed(self) -> int:
        is_negative = self.flag()
        return -self.number() if is_negative else self.number()

    def bases(self, count: int) -> str:
        bits = self.take(2 * count)
        return "".join([_BASE_OF_BITS[bits[i : i + 2]] for i in range(0, len(bits), 2)])


def rebuild_target(bits: str, source: str, target_length: int, code: BitCode) -> str:
    """Return the target as DNA. Raise ValueError if the bits are no script for this source."""
    reader = _BitReader(bits)
    inverted_source = reverse_complement(source)
    pieces = []
    written = 0
    previous_diagonal = 0
    has_copy = False
    while written < target_length:
        if reader.take(1) == _INSERT:
            piece = reader.bases(reader.number())
        else:
            has_copy = True
            length = reader.number()
            is_mutated = length == _ESCAPE
            if is_mutated:
                length = reader.number()
            is_inverted = code.inversions and reader.flag()
            strand = inverted_source if is_inverted else source
            start = _read_position(reader, written, previous_diagonal, code)
            piece, end = _read_copied_bases(reader, strand, start, length, is_mutated, code)
            previous_diagonal = end - written - length
        _require(0 < len(piece) <= target_length - written)
        pieces.append(piece)
        written += len(piece)

    if has_copy and code.is_relative:
        _require(previous_diagonal + reader.signed() == len(source) - target_length)
    unread = bits[reader.position :]
    if code.weight == "w2max":
        unread = unread.strip("0")
    _require(not unread)
    return "".join(pieces)


def _read_position(
    reader: _BitReader, in_target: int, previous_diagonal: int, code: BitCode
) -> int:
    """Read where in the source a copy starts."""
    if code.weight in ("w0", "w0-fixed"):
        return reader.number()
    diagonal = reader.signed()
    if code.is_relative:
        diagonal += previous_diagonal
    return in_target + diagonal


def _read_copied_bases(
    reader: _BitReader, strand: str, start: int, length: int, is_mutated: bool, code: BitCode
) -> tuple[str, int]:
    """Read a copy's mutations. Return the bases that it writes, and where it ends in the source."""
    _require(start >= 0)
    pieces = []
    position = start
    remaining = length
    has_next_mutation = is_mutated
    while has_next_mutation:
        number = reader.number()
        is_indel = number == _ESCAPE
        if is_indel:
            number = reader.number()
        identical = number - 1
        _require(0 <= identical < len(strand) - position)
        pieces.append(strand[position : position + identical])
        position += identical
        if not is_indel:
            new_bases = _read_substitution(reader, strand[position], code)
            position += 1
        elif reader.flag():  # an insertion
            new_bases = reader.bases(reader.number())
        else:  # a deletion
            new_bases = ""
            position += reader.number()
        pieces.append(new_bases)
        remaining -= identical + len(new_bases)
        has_next_mutation = reader.flag()
    _require(0 < remaining <= len(strand) - position)
    pieces.append(strand[position : position + remaining])
    return "".join(pieces), position + remaining


def _read_substitution(reader: _BitReader, old_base: str, code: BitCode) -> str:
    """Read the base that replaces this one."""
    if not code.cheap_transitions or old_base not in _BASES:
        return reader.bases(1)
    if not reader.flag():
        change = _TRANSITION
    elif reader.flag():
        change = _TO_COMPLEMENT
    else:
        change = _OTHER_TRANSVERSION
    return _BASES[_BASES.index(old_base) ^ change]


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError(_NOT_A_SCRIPT)
