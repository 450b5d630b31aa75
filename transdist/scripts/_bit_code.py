"""A script in the self-delimited coding as a string of 0 and 1, and back to the target.

docs/methods/formats.md has the layout. It spends exactly the bits that `_costs.py` and
`_mutations.py` count.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..sequences._alphabets import as_dna, reverse_complement
from ._choices import Weight
from ._script import Copy, Insert, Mutation, Script

_BASES = "ACGT"
_INSERT, _COPY = _NO, _YES = "01"
_ESCAPE = 0  # no length is 0, so it can announce a mutated copy or an indel
_BITS_OF_BASE = {letter: f"{code:02b}" for code, letter in enumerate(_BASES)}
_BASE_OF_BITS = {bits: letter for letter, bits in _BITS_OF_BASE.items()}
# With cheap transitions, by the two bases' codes xor each other.
_BITS_OF_CHANGE = {2: "0", 1: "10", 3: "11"}
_NUMBER = re.compile("(?:[01]1){0,31}[01]0")


class Code(NamedTuple):
    weight: Weight
    inversions: bool
    cheap_transitions: bool

    @property
    def is_relative(self) -> bool:
        return self.weight in ("w2", "w2max")


def script_bits(script: Script, source: str, code: Code) -> str:
    """An ambiguous letter is written as some base."""
    pieces, previous, has_copy = [], 0, False
    for step in script.operations:
        if isinstance(step, Insert):
            pieces += [_INSERT, _number(step.length), _bases(step.text)]
            continue
        is_inverted, has_copy = step.strand == "-", True
        start = len(source) - step.source - step.source_length if is_inverted else step.source
        pieces += [_COPY, _number(_ESCAPE) if step.mutations else "", _number(step.length)]
        pieces += [_flag(is_inverted) * code.inversions]
        pieces += [_place(start, step.target, previous, len(source), code), *_mutations(step, code)]
        previous = start + step.source_length - step.target - step.length
    if has_copy and code.is_relative:
        written = sum(step.length for step in script.operations)
        pieces.append(_signed(len(source) - written - previous))
    bits = "".join(pieces)
    # w2max also prices what a script skips in the source, which takes nothing to write.
    return bits.ljust(script.bits, "0") if code.weight == "w2max" else bits


def _place(start: int, target: int, previous: int, source_length: int, code: Code) -> str:
    if code.weight == "w0":
        return _number(start)
    if code.weight == "w0-fixed":
        return _number(start, source_length.bit_length())
    return _signed(start - target - previous * code.is_relative)


def _mutations(copy: Copy, code: Code) -> Iterator[str]:
    written = copy.target
    for mutation in copy.mutations:
        reach = _number(mutation.target - written + 1)
        if mutation.removed and mutation.text:
            yield reach + _substitution(mutation, code)
        else:
            size = _number(len(mutation.removed or mutation.text))
            yield (
                _number(_ESCAPE) + reach + _flag(bool(mutation.text)) + size + _bases(mutation.text)
            )
        yield _flag(mutation is not copy.mutations[-1])
        written = mutation.target + len(mutation.text)


def _substitution(mutation: Mutation, code: Code) -> str:
    old, new = (_BASES.find(as_dna(letter)) for letter in (mutation.removed, mutation.text))
    if not code.cheap_transitions or old < 0:
        return _bases(mutation.text)
    return _BITS_OF_CHANGE[old ^ new if new >= 0 else 1]


def _number(value: int, digits: int = 1) -> str:
    """Each binary digit is followed by whether there is another."""
    return _YES.join(f"{value:0{digits}b}") + _NO


def _signed(value: int) -> str:
    return _flag(value < 0) + _number(abs(value))


def _flag(is_so: bool) -> str:
    return _YES if is_so else _NO


def _bases(residues: str) -> str:
    return "".join([_BITS_OF_BASE.get(letter, "00") for letter in as_dna(residues)])


def rebuilt(bits: str, source: str, target_length: int, code: Code) -> str:
    """The target as DNA. Raises ValueError if the bits are no script for this source."""
    reader, strands = _Reader(bits), (source, reverse_complement(source))
    pieces, written, previous, has_copy = [], 0, 0, False
    while written < target_length:
        if reader.take(1) == _INSERT:
            piece = reader.bases(reader.number())
        else:
            is_mutated = (length := reader.number()) == _ESCAPE
            length = reader.number() if is_mutated else length
            strand = strands[code.inversions and reader.flag()]
            if code.weight in ("w0", "w0-fixed"):
                start = reader.number()
            else:
                start = written + reader.signed() + previous * code.is_relative
            piece, end = _copied(reader, strand, start, length, is_mutated, code)
            previous, has_copy = end - written - length, True
        _require(0 < len(piece) <= target_length - written)
        pieces.append(piece)
        written += len(piece)
    if has_copy and code.is_relative:
        _require(previous + reader.signed() == len(source) - target_length)
    rest = bits[reader.position :]
    _require(not (rest.strip("0") if code.weight == "w2max" else rest))
    return "".join(pieces)


def _copied(
    reader: "_Reader", strand: str, used: int, length: int, is_mutated: bool, code: Code
) -> tuple[str, int]:
    """The bases that a copy writes, and where it ends in the source."""
    _require(used >= 0)
    pieces, left = [], length
    while is_mutated:
        is_indel = (reach := reader.number()) == _ESCAPE
        identical = (reader.number() if is_indel else reach) - 1
        _require(0 <= identical < len(strand) - used)
        kept, used = strand[used : used + identical], used + identical
        if not is_indel:
            text, used = _substituted(reader, strand[used], code), used + 1
        elif reader.flag():
            text = reader.bases(reader.number())
        else:
            text, used = "", used + reader.number()
        pieces += [kept, text]
        left, is_mutated = left - identical - len(text), reader.flag()
    _require(0 < left <= len(strand) - used)
    return "".join([*pieces, strand[used : used + left]]), used + left


def _substituted(reader: "_Reader", old: str, code: Code) -> str:
    if not code.cheap_transitions or old not in _BASES:
        return reader.bases(1)
    change = (3 if reader.flag() else 1) if reader.flag() else 2
    return _BASES[_BASES.index(old) ^ change]


class _Reader:
    def __init__(self, bits: str) -> None:
        self._bits, self.position = bits, 0

    def take(self, count: int) -> str:
        self.position += count
        _require(self.position <= len(self._bits))
        return self._bits[self.position - count : self.position]

    def flag(self) -> bool:
        return self.take(1) == _YES

    def number(self) -> int:
        found = _NUMBER.match(self._bits, self.position)
        return int(self.take(len(found[0]) if found else len(self._bits) + 1)[::2], 2)

    def signed(self) -> int:
        return -self.number() if self.flag() else self.number()

    def bases(self, count: int) -> str:
        bits = self.take(2 * count)
        return "".join([_BASE_OF_BITS[bits[i : i + 2]] for i in range(0, len(bits), 2)])


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("not a script for this source")
