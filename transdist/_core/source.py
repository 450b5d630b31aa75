"""The package's own source files: where they are, and a digest of what they say."""

import hashlib
import os
import sys
from collections.abc import Iterable
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def source_digest(packages: Iterable[str] = ("",)) -> str:
    """Of some subpackages, or of everything. The same code gives the same on every system."""
    digest, paths = hashlib.sha256(), []
    for package in packages:
        for folder, folders, names in os.walk(_PACKAGE / package):
            folders[:] = [name for name in folders if name != "__pycache__"]
            # An editor's lock file, such as .#name.py, is no module and may not be readable.
            paths += [f"{folder}{os.sep}{n}" for n in names if n.endswith(".py") and n[0] != "."]
    top = len(str(_PACKAGE))
    for name, path in sorted((path[top:].replace(os.sep, "/"), path) for path in paths):
        with open(path, "rb", buffering=0) as file:
            digest.update(b"%b\0%b\0" % (name.encode(), file.read().replace(b"\r\n", b"\n")))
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
