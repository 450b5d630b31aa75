"""The package's own source files: where they are, and a digest of what they say."""

import hashlib
import sys
from collections.abc import Iterable
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def source_digest(patterns: Iterable[str] = ("**/*.py",)) -> str:
    """The same on every system for the same code, whatever its line endings."""
    paths = {path for pattern in patterns for path in _PACKAGE.glob(pattern) if path.is_file()}
    digest = hashlib.sha256()
    for name, path in sorted((path.relative_to(_PACKAGE).as_posix(), path) for path in paths):
        digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()


# Taken now, because an upgrade may replace the files while this process still runs the old code.
DIGEST_AT_IMPORT = source_digest()


class _CloneFinder:
    """Finds `gui` and `resources`, which in a clone lie beside the package and not inside it.

    Python prefers the current folder to an installed package, so without this, `python -m
    transdist` would fail in the very folder that it was installed from.
    """

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in ("transdist.gui", "transdist.resources"):
            return None
        return PathFinder.find_spec(name, [str(_PACKAGE.parent)])


if not (_PACKAGE / "resources" / "__init__.py").exists():
    sys.meta_path.insert(0, _CloneFinder)
