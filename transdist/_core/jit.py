"""The decorators that compile our kernels, with numba's options set once for all of them.

A kernel is a function that numba compiles and Python calls. A helper is inlined into the kernels
that call it. Neither may allocate an array, so the caller passes in all the working space.
"""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from .kernel_cache import KernelCache, cache_folders, writable_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])

_log = logging.getLogger("transdist")
# Kernels allocate nothing, so they run without numba's reference counting (`_nrt`), whose atomic
# operations would otherwise sit in the innermost loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}

# In an innermost loop, an unsigned index spares numba's test for a negative one.
unsigned = np.uint64

_COMPILING = "Compiling for this processor, which can take half a minute; later runs reuse it."
_COMPILING_AGAIN = (
    "Compiling for this processor, as every run must while {} cannot be written; "
    "set NUMBA_CACHE_DIR to a writable folder so that later runs can reuse it."
)


def kernel(function: _Function) -> _Function:
    """Compile a function on its first call, to run without the GIL, and keep its code on disk."""
    return _compiled(function, fastmath=False)


def float_kernel(function: _Function) -> _Function:
    """Make a kernel whose sums and minima of floats may be taken in any order, and so in vectors.

    It must never meet a NaN, and the last digit of a sum may depend on the processor.
    """
    # LLVM's flags for: reassociate, assume no NaN, and ignore the sign of zero.
    return _compiled(function, fastmath={"reassoc", "nnan", "nsz"})


def _compiled(function: _Function, fastmath: bool | set[str]) -> _Function:
    compiled = numba.njit(fastmath=fastmath, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """Let kernels call a function, which stays plain Python everywhere else."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))


@cache
def _warn_of_no_cache() -> None:
    """Warn that compiled kernels cannot be kept.

    It does so only once, since Python shows a warning even to those who have not set up logging.
    """
    _log.warning(_COMPILING_AGAIN.format(cache_folders()[0].parent))


class _CompileListener(event.Listener):  # type: ignore[misc]
    """A listener that tells the user why the run pauses when numba compiles one of our kernels."""

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        if not isinstance(getattr(dispatcher, "_cache", None), KernelCache):
            return  # a kernel of another library
        if writable_folder():
            _log.info(_COMPILING, extra={"is_compiling": True})
        else:
            _warn_of_no_cache()

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
