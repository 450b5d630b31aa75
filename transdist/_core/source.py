"""The package's source files: where they are, and digests of what they say."""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_TOP = "transdist"
# The three groups are the dots, the module and the names. Parsing would slow every start. The
# package imports its modules only in this form, which a test checks.
_RELATIVE_IMPORT = re.compile(rb"\bfrom (\.+)([\w.]*) import (\([^)]*\)|.*)")


def _read_sources() -> dict[str, bytes]:
    """Return the text of each module by its full name, such as "transdist._core.jit"."""
    sources = {}
    for folder, subfolders, file_names in os.walk(_PACKAGE):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]
        package = _TOP + folder.removeprefix(str(_PACKAGE)).replace(os.sep, ".")
        for name in file_names:
            # An editor's lock file, such as .#name.py, is no module and may not be readable.
            if name.endswith(".py") and not name.startswith("."):
                with open(f"{folder}{os.sep}{name}", "rb", buffering=0) as file:
                    sources[f"{package}.{name.removesuffix('.py')}"] = file.read()
    return sources


# Read now, because an upgrade may replace the files while this process still runs the old code.
_SOURCES_AT_IMPORT = _read_sources()


def packages_digest(packages: Iterable[str]) -> str:
    """Return a digest of the code of some subpackages, such as "factors"."""
    prefixes = tuple(f"{_TOP}.{package}." for package in packages)
    modules = [module for module in _SOURCES_AT_IMPORT if module.startswith(prefixes)]
    return _digest(modules, _SOURCES_AT_IMPORT)


@cache
def module_digest(module: str) -> str:
    """Return a digest of a module's code, and of all the code that it imports from this package."""
    return _digest(modules_used_by(module), _SOURCES_AT_IMPORT)


def has_changed_on_disk(module: str) -> bool:
    """Say whether the files behind `module_digest` were edited since this process started."""
    return _digest(modules_used_by(module), _read_sources()) != module_digest(module)


def modules_used_by(module: str) -> set[str]:
    """Return a module, and those of this package that it imports, directly or through others."""
    found = {module}
    waiting = [module]
    while waiting:
        new = _direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@cache
def _direct_imports(module: str) -> set[str]:
    imported = set(_named_in_imports(module)) & _SOURCES_AT_IMPORT.keys()
    # Modules take only the version number from the top, which would lead to the whole package.
    return imported - {f"{_TOP}.__init__"}


def _named_in_imports(module: str) -> Iterator[str]:
    """Yield every name that a module's imports could stand for, whether or not it is a module."""
    for dots, path, names in _RELATIVE_IMPORT.findall(_SOURCES_AT_IMPORT.get(module, b"")):
        parent = module.rsplit(".", len(dots))[0]
        origin = f"{parent}.{path.decode()}" if path else parent
        yield origin
        yield f"{origin}.__init__"
        for name in re.findall(r"\w+", names.decode()):
            yield f"{origin}.{name}"
            yield f"{origin}.{name}.__init__"


def _digest(modules: Iterable[str], sources: Mapping[str, bytes]) -> str:
    """Return a digest of some modules that is the same on every system, whatever its line ends."""
    digest = hashlib.sha256()
    for module in sorted(modules):
        text = sources.get(module, b"").replace(b"\r\n", b"\n")
        digest.update(b"%b\0%b\0" % (module.encode(), text))
    return digest.hexdigest()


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
