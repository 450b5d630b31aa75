"""Finished tiles on disk, so that an interrupted run can go on.

A run only ever appends, and only to a file of its own. So no lock is needed, and whatever stops
it can spoil no more than its last tile, which then fails its checksum.
docs/methods/formats.md has the format.
"""

import hashlib
import json
import os
import shutil
import struct
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..._core.errors import TransdistError
from ..._core.files import make_folder, write_files
from ..._core.paths import source_name, unreadable
from .._pairs import Measured, Tile
from .._settings import DistanceSettings

# Also raise it when a correction changes a distance, so that no old tile joins new ones.
FORMAT_VERSION = 1

_CORNERS, _CHECKSUM = struct.Struct("<4I"), struct.Struct("<I")
_BYTES_A_PAIR = 9
_SUFFIX = ".tiles"


class WorkFolder:
    """One subfolder serves these distinct sequences, in this order, under these settings."""

    def __init__(self, parent: Path, settings: DistanceSettings, digests: Sequence[str]) -> None:
        about = {"version": FORMAT_VERSION, "settings": _described(settings)}
        self._key = hashlib.sha256(json.dumps([about, digests], sort_keys=True).encode()).digest()
        self._title, self._size = source_name(parent), len(digests)
        self.path = parent / f"v{FORMAT_VERSION}-{self._key.hex()[:16]}"
        self._file: BinaryIO | None = None
        make_folder(parent)
        make_folder(self.path)
        if not (self.path / "about.json").exists():
            text = json.dumps({"format": "transdist tiles", **about, "sequences": self._size})
            write_files({self.path / "about.json": [text, "\n"]})

    @property
    def has_other_work(self) -> bool:
        return any(path.parent != self.path for path in self.path.parent.glob(f"v*/*{_SUFFIX}"))

    def stored(self) -> Iterator[Measured]:
        for path in sorted(self.path.glob(f"*{_SUFFIX}")):
            try:
                with path.open("rb") as file:
                    yield from self._tiles_in(file, os.fstat(file.fileno()).st_size)
            except OSError as error:
                raise unreadable(path, error) from None

    def require_room(self, pairs: int) -> None:
        if (needed := _BYTES_A_PAIR * pairs) > (free := shutil.disk_usage(self.path).free):
            raise TransdistError(
                f"the tiles left need about {needed / 1e6:,.1f} MB, and {self._title} has "
                f"{free / 1e6:,.1f} MB free; make room, or choose another work folder"
            )

    def add(self, measured: Measured) -> None:
        (sources, targets), distances, flags = measured
        corners = _CORNERS.pack(sources.start, sources.stop, targets.start, targets.stop)
        record = corners + flags.tobytes() + distances.astype("<f8", copy=False).tobytes()
        left = memoryview(record + self._checksum(record))
        try:
            if self._file is None:
                self._file = (self.path / f"{os.urandom(8).hex()}{_SUFFIX}").open("xb", buffering=0)
            while left:
                left = left[self._file.write(left) :]
        except OSError as error:
            raise TransdistError(
                f"cannot write to {self._title}: {error.strerror}; the finished tiles "
                "are kept, so put that right and run the same command again"
            ) from None

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _tiles_in(self, file: BinaryIO, size: int) -> Iterator[Measured]:
        while len(corners := file.read(_CORNERS.size)) == _CORNERS.size:
            top, bottom, left, right = _CORNERS.unpack(corners)
            shape, cells = (bottom - top, right - left), (bottom - top) * (right - left)
            is_inside = top < bottom <= self._size and left < right <= self._size
            if not is_inside or _BYTES_A_PAIR * cells > size - file.tell():
                return
            body = file.read(_BYTES_A_PAIR * cells)
            if file.read(_CHECKSUM.size) == self._checksum(corners + body):
                yield Measured(
                    Tile(range(top, bottom), range(left, right)),
                    np.frombuffer(body, "<f8", offset=cells).reshape(shape),
                    np.frombuffer(body, np.uint8, cells).reshape(shape),
                )

    def _checksum(self, record: bytes) -> bytes:
        """It covers the key too, so a file that was moved here from another run fails."""
        return _CHECKSUM.pack(zlib.crc32(record, zlib.crc32(self._key)))


def _described(settings: DistanceSettings) -> dict[str, Any]:
    """Only what differs from the preset, so that a setting added later changes no key."""
    described = {"preset": settings.preset} | settings.changes()
    if settings.factors is not None:
        hits = json.dumps(sorted(settings.factors.hits.items()))
        described["factors"] = hashlib.sha256(hits.encode()).hexdigest()
    return {k: v if isinstance(v, str | bool) else float(v) for k, v in described.items()}
