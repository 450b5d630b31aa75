"""Compiled kernels on disk, each under a digest of the code that it was made from.

numba's own cache notices a change to a kernel's file, but not to the helpers and constants that
the kernel takes from other files, so after an upgrade it would go on giving the old results. Ours
covers the kernel's module and all that it imports, and nothing else. It is set on our kernels
alone, and leaves numba's settings as they are for everyone else.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from .. import __version__
from .source import has_changed_on_disk, module_digest

_UNUSED_SECONDS = 30 * 86_400  # another version's kernels are removed after 30 days without use
_VERSION_FOLDER = re.compile(r"kernels-[0-9a-f]{16}")


class KernelCache(NullCache):  # type: ignore[misc]
    """The stored machine code of one kernel, for each signature and processor.

    A numba dispatcher calls `load_overload` before it compiles, and `save_overload` afterwards.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._name = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored kernel for these argument types, or None if it must be compiled."""
        # numba's own cache first loads all that it needs to compile, SciPy included, which takes
        # longer than a small run. Our kernels allocate nothing, and need none of that to run.
        key = signature, context.codegen().magic_tuple()
        for folder in _folders_in_use():
            with suppress(Exception):  # whatever is wrong with a file, compiling again mends it
                checksum, pickled = self._file(folder, key).load(key)
                # Damaged machine code raises nothing: it crashes, or gives wrong results.
                if checksum == self._checksum(pickled, key):
                    return CompileResult._rebuild(context, *pickle.loads(pickled))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store a kernel that was just compiled, if that is safe and possible."""
        if compiled.library.has_dynamic_globals:
            return  # such code holds addresses that are valid only in this process
        folder = writable_folder()
        if folder is None:
            return
        key = signature, compiled.codegen.magic_tuple()
        with suppress(OSError):  # a full disk costs the next run a compilation, not this its result
            if not has_changed_on_disk(self._module):
                file = self._file(folder, key)
                file.flush()
                pickled = dumps(compiled._reduce())
                file.save(key, (self._checksum(pickled, key), pickled))

    def _checksum(self, pickled: bytes, key: object) -> bytes:
        """Return a checksum of machine code and of its kernel, so that another's file fails."""
        return hashlib.sha256(self._identity(key).encode() + pickled).digest()

    def _identity(self, key: object) -> str:
        """Return a digest of everything that decides the kernel's machine code."""
        return _digest(self._name, key, module_digest(self._module), _version())

    def _file(self, folder: Path, key: object) -> Any:
        """Return the file for one signature and processor, so that two processes never share one.

        The name is short because Windows limits the length of a path.
        """
        module = self._module.rpartition(".")[2]
        return IndexDataCacheFile(str(folder), f"{module}.{self._identity(key)}", _version())


def cache_folders() -> list[Path]:
    """Return the folders where this code's kernels may be kept, in order of preference."""
    parents = [platformdirs.user_cache_path("transdist", appauthor=False)]
    if numba.config.CACHE_DIR:
        parents.insert(0, Path(numba.config.CACHE_DIR).absolute() / "transdist")
    return [parent / f"kernels-{_version()}" for parent in parents]


@cache
def writable_folder() -> Path | None:
    """Return the first cache folder that takes a file, or None if none does."""
    for folder in cache_folders():
        # Not tempfile: on Windows, it tries almost for ever in a folder that is closed to it.
        probe = folder / os.urandom(4).hex()
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            probe.touch()  # this also marks the folder as used today
            probe.unlink()
            _remove_unused_beside(folder)
            return folder
    return None


def _folders_in_use() -> Iterator[Path]:
    """Yield the cache folders to load from: all up to the first that is writable.

    Read-only ones count too, as in a container that was built with its kernels.
    """
    writable = writable_folder()
    for folder in cache_folders():
        yield folder
        if folder == writable:
            return


def _remove_unused_beside(current_folder: Path) -> None:
    """Remove the kernels of other versions, once they are long unused.

    A recently used version may belong to another environment on this machine.
    """
    with suppress(OSError):
        for folder in current_folder.parent.iterdir():
            is_other_version = folder != current_folder and _VERSION_FOLDER.fullmatch(folder.name)
            if is_other_version and time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)


@cache
def _version() -> str:
    """Return a digest of the release, the compiler and its options, which names the folder."""
    libraries = numba.__version__, llvmlite.__version__, np.__version__
    options = numba.config.BOUNDSCHECK, int(numba.config.OPT)
    return _digest(__version__, sys.version, libraries, options)


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]
