"""Phylogenetic trees from unaligned rRNA, by the transformation distance (Varré 2000).

The names in `__all__` are the whole public interface. The subpackages are private.
"""

from importlib import import_module as _import_module

from ._errors import Notice, SettingsError, TransdistError
from .scripts._script import Copy, Insert, Script
from .sequences._record import Record

# The function `distances` shares its name with a subpackage. Importing the subpackage first
# keeps a later import of it from replacing the function.
_import_module(".distances", __name__)

from .analysis._api import distances, example, newick, read, script, tree  # noqa: E402

__version__ = "0.1.0"

__all__ = [
    "Copy",
    "Insert",
    "Notice",
    "Record",
    "Script",
    "SettingsError",
    "TransdistError",
    "distances",
    "example",
    "newick",
    "read",
    "script",
    "tree",
]
