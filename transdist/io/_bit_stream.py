"""The `.tdbits` file: a header, the ambiguous letters, a script's bits and a checksum.

docs/methods/formats.md has the format.
"""

import re
import struct
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import TransdistError, count
from .._core.paths import STANDARD_INPUT, unreadable
from ..scripts._bit_code import Code, rebuilt, script_bits
from ..scripts._choices import Weight
from ..scripts._script import Script
from ..sequences._alphabets import as_dna, digest_of, first_invalid, reverse_complement
from ..sequences._record import Record
from ._limits import MAX_BASES

STREAM_SUFFIX = ".tdbits"
FORMAT_VERSION = 1

_SIGNATURE = b"\x89TDS"
_HEADER = struct.Struct(">4sBB8sIIIIII")
_RUN = struct.Struct(">IIc")
_CHECKSUM = struct.Struct(">I")
_WEIGHTS: tuple[Weight, ...] = "w0", "w0-fixed", "w1", "w2", "w2max"
_WEIGHT, _INVERSIONS, _CHEAP_TRANSITIONS, _RNA = 7, 8, 16, 32
_MAX_BYTES = 20 * MAX_BASES  # above a target in which every letter is listed


class _Header(NamedTuple):
    signature: bytes
    version: int
    options: int
    fingerprint: bytes
    target_length: int
    bits: int
    runs: int
    source_name_bytes: int
    name_bytes: int
    description_bytes: int


def stream_of(script: Script, source: Record, target: Record, code: Code) -> bytes:
    """The script must be priced in the self-delimited coding, under this code."""
    residues = target.sequence
    is_rna = residues.count("U") > residues.count("T")
    unusual = re.finditer(f"([^ACG{'U' if is_rna else 'T'}])\\1*", residues)
    runs = [_RUN.pack(run.start(), len(run[0]), run[1].encode()) for run in unusual]
    texts = [
        text.encode(errors="surrogatepass")
        for text in (source.name, target.name, target.description)
    ]
    options = _WEIGHTS.index(code.weight) + _RNA * is_rna
    options += _INVERSIONS * code.inversions + _CHEAP_TRANSITIONS * code.cheap_transitions
    bits = script_bits(script, source.sequence, code)
    sizes = len(residues), len(bits), len(runs), *map(len, texts)
    header = _HEADER.pack(
        _SIGNATURE, FORMAT_VERSION, options, _fingerprint(source.sequence), *sizes
    )
    payload = (int(bits, 2) << -len(bits) % 8).to_bytes(_whole_bytes(len(bits)))
    content = b"".join([header, *texts, *runs, payload])
    return content + _CHECKSUM.pack(zlib.crc32(content))


def describe_stream(stream: bytes) -> str:
    header = _Header(*_HEADER.unpack_from(stream))
    listed = header.runs * _RUN.size
    rest = len(stream) - _whole_bytes(header.bits) - listed
    ambiguous = f", {listed:,} for ambiguous letters" if listed else ""
    return (
        f"{count(header.target_length, 'base')} in {count(len(stream), 'byte')}: "
        f"{_whole_bytes(header.bits):,} for the script's {count(header.bits, 'bit')}{ambiguous} "
        f"and {rest:,} for the header."
    )


def read_stream(path: Path) -> bytes:
    try:
        with open(
            0 if path == STANDARD_INPUT else path, "rb", closefd=path != STANDARD_INPUT
        ) as file:
            opening = file.read(len(_SIGNATURE))
            return opening + (file.read(_MAX_BYTES) if opening == _SIGNATURE else b"")
    except OSError as error:
        raise unreadable(path, error) from None


def target_in(stream: bytes, sources: Sequence[Record], title: str) -> Record:
    """Rebuild it from whichever of the sources the stream was made for."""
    header = _checked_header(stream, title)
    try:
        source_title, name, description, runs, payload = _parts(stream, header)
        names = [part.decode(errors="surrogatepass") for part in (source_title, name, description)]
        source = _source_among(sources, header.fingerprint, names[0], title)
        code = Code(
            _WEIGHTS[header.options & _WEIGHT],
            bool(header.options & _INVERSIONS),
            bool(header.options & _CHEAP_TRANSITIONS),
        )
        bits = f"{int.from_bytes(payload):0{8 * len(payload)}b}"[: header.bits]
        dna = rebuilt(bits, source, header.target_length, code)
        residues = _with_runs(dna.replace("T", "U") if header.options & _RNA else dna, runs)
    except TransdistError:
        raise
    except (ValueError, IndexError):
        raise _damaged(title) from None
    return Record(names[1], residues, names[2])


def _checked_header(stream: bytes, title: str) -> _Header:
    if not stream.startswith(_SIGNATURE):
        raise TransdistError(f"{title} is not a transdist bit stream; give a file made by compress")
    if len(stream) < _HEADER.size + _CHECKSUM.size:
        raise _damaged(title)
    header = _Header(*_HEADER.unpack_from(stream))
    if _CHECKSUM.pack(zlib.crc32(stream[: -_CHECKSUM.size])) != stream[-_CHECKSUM.size :]:
        raise _damaged(title)
    if header.version > FORMAT_VERSION:
        raise TransdistError(f"{title} was made by a newer transdist; update transdist to read it")
    if not (header.version and 0 < header.target_length <= MAX_BASES and header.name_bytes):
        raise _damaged(title)
    return header


def _parts(stream: bytes, header: _Header) -> list[bytes]:
    parts, start = [], _HEADER.size
    for size in (*header[-3:], header.runs * _RUN.size, _whole_bytes(header.bits)):
        parts.append(stream[start : start + size])
        start += size
    if start + _CHECKSUM.size != len(stream):
        raise ValueError("the sizes do not add up")
    return parts


def _source_among(sources: Sequence[Record], fingerprint: bytes, name: str, title: str) -> str:
    for turn in (str, reverse_complement):
        for source in sources:
            if _fingerprint(dna := turn(as_dna(source.sequence))) == fingerprint:
                return dna
    given = f"{sources[0].name} is another" if len(sources) == 1 else "none of these is that"
    raise TransdistError(
        f"{title} was made from the source {name}, and {given} sequence; give that source, "
        "unchanged"
    )


def _with_runs(bases: str, runs: bytes) -> str:
    pieces, done = [], 0
    for start, length, letter in _RUN.iter_unpack(runs):
        if not done <= start <= len(bases) - length or first_invalid(letter.decode()) is not None:
            raise ValueError("a listed letter is out of place")
        pieces += [bases[done:start], letter.decode() * length]
        done = start + length
    return "".join([*pieces, bases[done:]])


def _fingerprint(residues: str) -> bytes:
    return bytes.fromhex(digest_of(as_dna(residues)))[:8]


def _whole_bytes(bits: int) -> int:
    return (bits + 7) // 8


def _damaged(title: str) -> TransdistError:
    return TransdistError(f"{title} is damaged or cut short; use another copy, or compress again")
