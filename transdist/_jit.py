"""numba's options, set once for every kernel."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

_log = logging.getLogger("transdist")
# Kernels allocate nothing, so they run without numba's reference counting (`_nrt`), whose atomic
# operations would otherwise sit in the innermost loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}

# In an innermost loop, an unsigned index spares numba's test for a negative one.
unsigned = np.uint64

# What to tell the user when each kernel compiles; kernels of other libraries are not in here.
_compile_messages: dict[object, str] = {}


def kernel(function: _Function) -> _Function:
    """Compile on first call, without the GIL, and keep the machine code on disk."""
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
        message = "Compiling for this processor, which takes a few seconds; later runs reuse it."
    except RuntimeError:  # numba found no folder that it can write to
        compiled = numba.njit(**_OPTIONS)(function)
        message = (
            "Compiling for this processor; set NUMBA_CACHE_DIR to a writable folder "
            "so that later runs can reuse it."
        )
    _compile_messages[compiled] = message
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """Let kernels call a function, which stays plain Python everywhere else."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        if message := _compile_messages.get(compilation.data["dispatcher"]):
            _log.info(message)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
