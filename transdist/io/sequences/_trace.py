"""A Sanger trace (.ab1), read by Biopython: its base calls, their qualities and its signal."""

import io
import struct
from typing import Any

from ..._core.errors import TransdistError
from ...reads._read import Chromatogram
from ._entry import Entry

TRACE_SIGNATURE = b"ABIF"
OTHER_TRACES = "a trace format that transdist does not read"
INSTEAD_OF_OTHER_TRACES = "use the .ab1 or .phd files of the same reads, or export them as FASTQ"

_SIGNATURES_OF_OTHERS = {b".scf": "SCF", b"\xaeZTR": "ZTR", b".sff": "SFF", b"SSRF": "SRF"}
_ENDINGS_OF_OTHERS = {".scf", ".ztr", ".sff", ".srf", ".ctf", ".esd", ".rsd"}

# An ABIF file's header describes its directory, which has an entry for each tag.
_ENTRY_SIZE_AT = 16  # the place in the header of an entry's size, which takes two bytes
_ENTRY_COUNT_AT = 18  # then of the number of entries, the directory's size and its place
_ENTRY_SIZE = 28  # bytes
_TAG_SIZE = 8  # the first bytes of an entry: four letters and a number
_MAX_ENTRIES = 2000
_MAX_FILE_SIZE = 20_000_000  # bytes
_BYTES_OF_HEADER = 1024  # in which every such format has a zero byte, and no text has
_CHANNELS = "DATA9", "DATA10", "DATA11", "DATA12"  # the analysed signal
_USUAL_ORDER = b"GATC"  # of the channels, unless FWO_1 gives it
# PBAS has the base calls, PCON their qualities, PLOC the places of their peaks, SMPL the sample.
_USED_TAGS = {"PBAS1", "PBAS2", "PCON1", "PCON2", "PLOC1", "PLOC2", "SMPL1", "FWO_1", *_CHANNELS}


def other_trace_format(data: bytes, suffix: str = "") -> str | None:
    """Return the name of the format, if this is a trace that cannot be read here."""
    if data.startswith(TRACE_SIGNATURE) or b"\x00" not in data[:_BYTES_OF_HEADER]:
        return None
    by_ending = suffix[1:].upper() if suffix.lower() in _ENDINGS_OF_OTHERS else None
    return _SIGNATURES_OF_OTHERS.get(data[:4], by_ending)


def other_trace_error(source: str, format_name: str) -> TransdistError:
    return TransdistError(f"{source} is {format_name}, {OTHER_TRACES}; {INSTEAD_OF_OTHER_TRACES}")


def read_trace(data: bytes, source: str, stem: str) -> Entry:
    """Return the read of a trace. It is named after its sample, or else `stem`."""
    if format_name := other_trace_format(data):
        raise other_trace_error(source, format_name)
    try:
        tags = _read_tags(data)
        # The second set is the base caller's. The first may have been edited, or be the only one.
        call_set = "2" if tags.get("PBAS2") else "1"
        residues = tags.get(f"PBAS{call_set}", b"").decode("ascii")
        qualities = bytes(tags.get(f"PCON{call_set}") or b"")
        sample = " ".join(_decoded(tags.get("SMPL1") or b"").replace("\x00", "").split())
    except Exception:  # Biopython raises many kinds on a malformed trace
        raise TransdistError(
            f"{source} is a Sanger trace that is cut short or damaged; download it again"
        ) from None
    if not residues:
        raise TransdistError(f"{source} is a trace without base calls; call the bases first")
    has_qualities = len(qualities) == len(residues) and any(qualities)
    return Entry(
        name=sample or stem,
        origin=source,
        body=[(0, residues)],  # a trace has no lines
        qualities=qualities if has_qualities else b"",
        chromatogram=_chromatogram(tags, tags.get(f"PLOC{call_set}"), len(residues)),
    )


def _read_tags(data: bytes) -> dict[str, Any]:
    """Return the values of the tags that are used.

    Biopython is shown a directory of only these. It would unpack a hundred more, and fail on an odd
    one. It would also insist on UTF-8 for the sample's name.
    """
    from Bio import SeqIO

    entries = _used_entries(data)
    # Under other names, it hands the tags over without making a record of them.
    directory = b"".join(
        b"TAG_" + struct.pack(">I", number) + entry[_TAG_SIZE:]
        for number, entry in enumerate(entries.values())
    )
    # The new directory goes after the file, and the header is made to point to it.
    header = data[:_ENTRY_COUNT_AT] + struct.pack(">III", len(entries), len(directory), len(data))
    file = io.BytesIO(header + data[len(header) :] + directory)
    record = SeqIO.read(file, "abi")  # type: ignore[no-untyped-call]
    return {
        tag: record.annotations["abif_raw"][f"TAG_{number}"] for number, tag in enumerate(entries)
    }


def _used_entries(data: bytes) -> dict[str, bytes]:
    """Return the directory's entry for each of the tags that are used."""
    entry_size, entry_count, _, start = struct.unpack_from(">HIII", data, _ENTRY_SIZE_AT)
    end = start + entry_count * _ENTRY_SIZE
    is_in_file = end <= len(data) <= _MAX_FILE_SIZE
    if entry_size != _ENTRY_SIZE or entry_count > _MAX_ENTRIES or not is_in_file:
        raise ValueError("not the directory of a trace")
    entries = {}
    for place in range(start, end, _ENTRY_SIZE):
        name, number = struct.unpack_from(">4sI", data, place)
        tag = f"{name.decode('latin-1')}{number}"
        if tag in _USED_TAGS:
            entries[tag] = data[place : place + _ENTRY_SIZE]
    return entries


def _decoded(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:  # sequencers run on Windows
        return value.decode("cp1252", "replace")


def _chromatogram(tags: dict[str, Any], peaks: Any, call_count: int) -> Chromatogram | None:
    """Return the trace's signal, or None if it has none, or one that does not fit its calls."""
    import numpy as np

    try:
        order = tags.get("FWO_1", _USUAL_ORDER).upper()
        channels = np.array([tags[_CHANNELS[order.index(base)]] for base in b"ACGT"], "<i2")
        # The format's numbers are signed, but a long run has more scans than those can count.
        places = np.array(peaks, np.int64) % (1 << 16)
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        return None
    chromatogram = Chromatogram(places.astype("<i4").tobytes(), channels.tobytes())
    return chromatogram if chromatogram.fits(call_count) else None
