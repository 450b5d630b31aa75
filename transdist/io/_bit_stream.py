"""The `.tdbits` file, which holds one sequence (the target) compressed against another (the
source).

It has a header, the target's ambiguous letters, the bits of the script of copies and insertions
that builds the target from the source, and a checksum. docs/methods/formats.md has the format.
"""

import re
import struct
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import TransdistError, count
from .._core.paths import STANDARD_INPUT, unreadable
from ..scripts._bit_code import BitCode, rebuild_target, script_bits
from ..scripts._choices import Weight
from ..scripts._script import Script
from ..sequences._alphabets import as_dna, digest_of, first_invalid, reverse_complement
from ..sequences._record import Record
from ._limits import MAX_BASES

STREAM_SUFFIX = ".tdbits"
FORMAT_VERSION = 1

_SIGNATURE = b"\x89TDS"
_HEADER = struct.Struct(">4sBB8sIIIIII")  # the fields of _StreamHeader, big-endian
_RUN = struct.Struct(">IIc")  # a run of one ambiguous letter: its position, length and letter
_CHECKSUM = struct.Struct(">I")  # the CRC-32 of everything before it
_FINGERPRINT_BYTES = 8
_MAX_BYTES = 20 * MAX_BASES  # more than a target takes even if every letter is a run

# The byte of options has the index of the weight in its lowest three bits, and then three flags.
_WEIGHTS: tuple[Weight, ...] = "w0", "w0-fixed", "w1", "w2", "w2max"
_WEIGHT_MASK = 7
_INVERSIONS_FLAG = 8
_CHEAP_TRANSITIONS_FLAG = 16
_RNA_FLAG = 32


class _StreamHeader(NamedTuple):
    """The start of a stream. `fingerprint` identifies the source, and the names are in UTF-8."""

    signature: bytes
    version: int
    options: int
    fingerprint: bytes
    target_length: int
    bit_count: int
    run_count: int
    source_name_bytes: int
    target_name_bytes: int
    description_bytes: int


def stream_of(script: Script, source: Record, target: Record, code: BitCode) -> bytes:
    """Return the bytes of the file from which the target can be rebuilt, given the source.

    The script must be priced in the self-delimited coding, under this code.
    """
    residues = target.sequence
    is_rna = residues.count("U") > residues.count("T")
    bases = "ACGU" if is_rna else "ACGT"
    # Each run of one letter that is no base, such as NNN or R.
    ambiguous_runs = re.finditer(rf"([^{bases}])\1*", residues)
    runs = [_RUN.pack(run.start(), len(run[0]), run[1].encode()) for run in ambiguous_runs]
    source_name, target_name, description = (
        text.encode(errors="surrogatepass")
        for text in (source.name, target.name, target.description)
    )
    options = _options_byte(code, is_rna=is_rna)
    bits = script_bits(script, source.sequence, code)
    header = _StreamHeader(
        signature=_SIGNATURE,
        version=FORMAT_VERSION,
        options=options,
        fingerprint=_fingerprint(source.sequence),
        target_length=len(residues),
        bit_count=len(bits),
        run_count=len(runs),
        source_name_bytes=len(source_name),
        target_name_bytes=len(target_name),
        description_bytes=len(description),
    )
    padding = -len(bits) % 8  # zeros up to a whole byte
    payload = (int(bits, 2) << padding).to_bytes(_whole_bytes(len(bits)))
    content = b"".join(
        [_HEADER.pack(*header), source_name, target_name, description, *runs, payload]
    )
    return content + _CHECKSUM.pack(zlib.crc32(content))


def describe_stream(stream: bytes) -> str:
    """Return a sentence that says what the bytes of a stream are spent on."""
    header = _StreamHeader(*_HEADER.unpack_from(stream))
    script_bytes = _whole_bytes(header.bit_count)
    run_bytes = header.run_count * _RUN.size
    other_bytes = len(stream) - script_bytes - run_bytes
    ambiguous = f", {run_bytes:,} for ambiguous letters" if run_bytes else ""
    return (
        f"{count(header.target_length, 'base')} in {count(len(stream), 'byte')}: "
        f"{script_bytes:,} for the script's {count(header.bit_count, 'bit')}{ambiguous} "
        f"and {other_bytes:,} for the header."
    )


def read_stream(path: Path) -> bytes:
    """Return the bytes of a file, or only its first few if they are not those of a stream."""
    is_standard_input = path == STANDARD_INPUT
    try:
        with open(0 if is_standard_input else path, "rb", closefd=not is_standard_input) as file:
            opening = file.read(len(_SIGNATURE))
            if opening != _SIGNATURE:
                return opening
            return opening + file.read(_MAX_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None


def target_in(stream: bytes, sources: Sequence[Record], title: str) -> Record:
    """Rebuild the target from whichever of the sources the stream was made for.

    `title` names the stream in errors.
    """
    header = _checked_header(stream, title)
    try:
        *texts, runs, payload = _parts_after_header(stream, header)
        source_name, target_name, description = (
            text.decode(errors="surrogatepass") for text in texts
        )
        source = _source_among(sources, header.fingerprint, source_name, title)
        code = _code_in(header.options)
        padded_bits = f"{int.from_bytes(payload):0{8 * len(payload)}b}"
        bases = rebuild_target(padded_bits[: header.bit_count], source, header.target_length, code)
        if header.options & _RNA_FLAG:
            bases = bases.replace("T", "U")
        residues = _with_runs(bases, runs)
    except TransdistError:
        raise
    except (ValueError, IndexError):
        raise _damage_error(title) from None
    return Record(target_name, residues, description)


def _options_byte(code: BitCode, *, is_rna: bool) -> int:
    options = _WEIGHTS.index(code.weight)
    if code.inversions:
        options |= _INVERSIONS_FLAG
    if code.cheap_transitions:
        options |= _CHEAP_TRANSITIONS_FLAG
    if is_rna:
        options |= _RNA_FLAG
    return options


def _code_in(options: int) -> BitCode:
    return BitCode(
        weight=_WEIGHTS[options & _WEIGHT_MASK],
        inversions=bool(options & _INVERSIONS_FLAG),
        cheap_transitions=bool(options & _CHEAP_TRANSITIONS_FLAG),
    )


def _checked_header(stream: bytes, title: str) -> _StreamHeader:
    """Return the header, once the signature, the checksum and the version have been checked."""
    if not stream.startswith(_SIGNATURE):
        raise TransdistError(f"{title} is not a transdist bit stream; give a file made by compress")
    if len(stream) < _HEADER.size + _CHECKSUM.size:
        raise _damage_error(title)
    header = _StreamHeader(*_HEADER.unpack_from(stream))
    content = stream[: -_CHECKSUM.size]
    checksum = stream[-_CHECKSUM.size :]
    if _CHECKSUM.pack(zlib.crc32(content)) != checksum:
        raise _damage_error(title)
    if header.version > FORMAT_VERSION:
        raise TransdistError(f"{title} was made by a newer transdist; update transdist to read it")
    if not (header.version and 0 < header.target_length <= MAX_BASES and header.target_name_bytes):
        raise _damage_error(title)
    return header


def _parts_after_header(stream: bytes, header: _StreamHeader) -> list[bytes]:
    """Return the source's name, the target's name and description, the runs and the script."""
    sizes = (
        header.source_name_bytes,
        header.target_name_bytes,
        header.description_bytes,
        header.run_count * _RUN.size,
        _whole_bytes(header.bit_count),
    )
    parts = []
    start = _HEADER.size
    for size in sizes:
        parts.append(stream[start : start + size])
        start += size
    if start + _CHECKSUM.size != len(stream):
        raise ValueError("the sizes do not add up")
    return parts


def _source_among(sources: Sequence[Record], fingerprint: bytes, name: str, title: str) -> str:
    """Return the DNA of the source that has this fingerprint, on either strand."""
    for orient in (str, reverse_complement):
        for source in sources:
            dna = orient(as_dna(source.sequence))
            if _fingerprint(dna) == fingerprint:
                return dna
    given = f"{sources[0].name} is another" if len(sources) == 1 else "none of these is that"
    raise TransdistError(
        f"{title} was made from the source {name}, and {given} sequence; give that source, "
        "unchanged"
    )


def _with_runs(bases: str, runs: bytes) -> str:
    """Return the bases with the runs of ambiguous letters in place of their stand-ins."""
    pieces = []
    previous_end = 0
    for start, length, letter in _RUN.iter_unpack(runs):
        is_in_place = previous_end <= start <= len(bases) - length
        if not is_in_place or first_invalid(letter.decode()) is not None:
            raise ValueError("a listed letter is out of place")
        pieces += [bases[previous_end:start], letter.decode() * length]
        previous_end = start + length
    return "".join([*pieces, bases[previous_end:]])


def _fingerprint(residues: str) -> bytes:
    """Return the start of the SHA-256 of a sequence, with T for U."""
    return bytes.fromhex(digest_of(as_dna(residues)))[:_FINGERPRINT_BYTES]


def _whole_bytes(bits: int) -> int:
    return (bits + 7) // 8


def _damage_error(title: str) -> TransdistError:
    return TransdistError(f"{title} is damaged or cut short; use another copy, or compress again")
