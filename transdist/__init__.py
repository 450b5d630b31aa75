"""Phylogenetic trees from unaligned rRNA, by the transformation distance (Varré 2000).

The names in `__all__` are the whole public interface. The subpackages are private.
"""

import typing as _typing

from . import _core as _core  # it takes the digest of the source, which must not wait

__version__ = "0.4.0"

if _typing.TYPE_CHECKING:
    from .api._public import *  # noqa: F403
else:
    # Loaded at first use, so that the command line and the window import only what they need.

    def __getattr__(name):
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module 'transdist' has no attribute {name!r}")
        from .api import _public

        for public_name in ("__all__", *_public.__all__):
            globals()[public_name] = getattr(_public, public_name)
        if name not in globals():
            raise AttributeError(f"module 'transdist' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        __getattr__("__all__")
        return list(globals())
