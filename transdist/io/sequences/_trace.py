"""The base calls of a Sanger trace (.ab1), read by Biopython."""

import io
import struct
from typing import Any

from ..._core.errors import Notify, TransdistError
from ._entry import Entry

TRACE_SIGNATURE = b"ABIF"

_ENTRY_SIZE, _MAX_ENTRIES, _MAX_FILE = 28, 2000, 20_000_000
_RELIABLE_QUALITY = 20
_POOR_SHARE = 0.05


def read_trace(data: bytes, source: str, stem: str, notify: Notify) -> Entry:
    try:
        record = _parse(data)
        residues, sample = str(record.seq), " ".join(record.id.replace("\x00", "").split())
    except Exception:  # Biopython raises many kinds on a malformed trace
        raise TransdistError(
            f"{source} is a Sanger trace that is cut short or damaged; download it again"
        ) from None
    if not residues:
        raise TransdistError(f"{source} is a trace without base calls; call the bases first")
    name = stem if sample in ("", "<unknown id>") else sample
    qualities = record.letter_annotations.get("phred_quality", [])
    poor = sum(quality < _RELIABLE_QUALITY for quality in qualities)
    if any(qualities) and poor > _POOR_SHARE * len(residues):
        notify(
            f"{source}: {poor:,} of the {len(residues):,} base calls of {name} have a quality "
            f"under {_RELIABLE_QUALITY}. They are kept, and lengthen its branch; trim the read "
            "first."
        )
    return Entry(name, source, [(0, residues)])


def _parse(data: bytes) -> Any:
    from Bio import SeqIO

    # Biopython trusts the directory, and a damaged one could keep it reading for hours.
    entry_size, entries = struct.unpack_from(">HI", data, 16)
    if entry_size != _ENTRY_SIZE or entries > _MAX_ENTRIES or len(data) > _MAX_FILE:
        raise ValueError("not the directory of a trace")
    return SeqIO.read(io.BytesIO(data), "abi")  # type: ignore[no-untyped-call]
