"""What makes the command line's own process start sooner. A library may not do these things."""

import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _NoSciPyForNumba:
    """numba imports SciPy as it loads, only to check its version, and does without if it fails."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "scipy" and "numba" in sys.modules and not hasattr(sys.modules["numba"], "njit"):
            raise ImportError("SciPy is not needed yet")


def prepare_process() -> None:
    # Collecting garbage while libraries load would only cost time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Idle threads of numpy's BLAS would spin on the cores that ours need, whatever --threads says.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.meta_path.insert(0, _NoSciPyForNumba)
