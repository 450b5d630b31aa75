"""The public functions that read sequences."""

import os

from ..io._sources import example_file, list_files
from ..io.sequences._reading import NameStyle, Reading, read_files
from ..sequences._record import Record
from ._notices import warn
from ._settings import FilePath


def read(
    path: FilePath,
    *more_paths: FilePath,
    names: NameStyle = "id",
    feature: str | None = None,
    per_file: bool = False,
) -> list[Record]:
    """Read sequence files in any usual format, archives or folders of them, or `"-"`.

    A record is named by its identifier, its whole `"header"` or its `"organism"`. Of GenBank and
    EMBL records, `feature` takes every one with that name, such as `"16S"` or `"COX1"`. With
    `per_file`, each file is one genome, named after it: its records are joined with an N between.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError("expected a path; for several, use transdist.read(*paths)")
    reading = Reading(names, feature, per_file=bool(per_file))
    return read_files(list_files([path, *more_paths], warn), reading, warn)


def example() -> list[Record]:
    """The bundled 16S rRNA genes of well-known bacteria.

    >>> example()[0].name
    'Escherichia_coli'
    """
    return read(example_file())
