"""Output files whose names ask for compression, such as tree.nwk.gz."""

import bz2
import lzma
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

_COMPRESSORS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(wbits=16 + zlib.MAX_WBITS),  # 16 asks for gzip's wrapper
    ".bz2": bz2.BZ2Compressor,
    ".xz": lzma.LZMACompressor,
}


def is_compressed(path: Path) -> bool:
    return path.suffix.lower() in _COMPRESSORS


def ending_of(path: Path | None) -> str:
    """Return the ending that tells a file's format, in lower case: .nwk for Tree.NWK.gz."""
    if path is None:
        return ""
    if is_compressed(path):
        path = Path(path.stem)
    return path.suffix.lower()


def compressed_as_named(
    path: Path, pieces: Iterable[bytes | memoryview]
) -> Iterator[bytes | memoryview]:
    """Yield a file's bytes, compressed if the ending of its name asks for that."""
    if not is_compressed(path):
        yield from pieces
        return
    compressor = _COMPRESSORS[path.suffix.lower()]()
    yield from map(compressor.compress, pieces)
    yield compressor.flush()
