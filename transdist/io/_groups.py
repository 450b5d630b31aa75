"""A table that puts records into groups, such as phyla."""

import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path

from .._core.errors import Notify, TransdistError, some_of
from .._core.paths import source_name
from ._sources import example_file, read_lines
from ._tables import read_rows, unprotected


def example_groups_file() -> Path:
    return example_file().with_name("phyla.tsv")


def read_groups(
    path: Path, names: Collection[str], notify: Notify, what: str = "group"
) -> dict[str, str]:
    """The group of each of these names: one column holds names, and the next their groups."""
    source, known = source_name(path), set(map(_loosely, names))
    lines = read_lines(path, notify)
    # Groups such as Bacteria;Firmicutes can make a table of commas look like one of semicolons.
    every_cell = (cell for _, row in read_rows(lines, source, _ignore) for cell in row)
    has_names = any(_loosely(cell) in known for cell in every_cell)
    rows = read_rows(lines, source, notify, "," if not has_names and "," in "".join(lines) else "")
    if not any(sum(map(bool, cells)) > 1 for _, cells in rows):
        raise TransdistError(
            f"{source} needs two columns, a name and its {what}; part them with a tab or a comma"
        )
    width = max(len(cells) for _, cells in rows)
    rows = [
        (line, [*map(unprotected, cells), *[""] * (width - len(cells))]) for line, cells in rows
    ]
    of_names = max(
        range(width), key=lambda column: sum(_loosely(row[column]) in known for _, row in rows)
    )
    if _loosely(rows[0][1][of_names]) not in known and len(rows) > 1:
        del rows[0]  # a header
    # The next column that has anything in it or, failing that, the one before.
    nearest = [*range(of_names + 1, width), *reversed(range(of_names))]
    filled = [column for column in nearest if any(cells[column] for _, cells in rows)] or nearest
    of_groups = filled[0]
    groups: dict[str, str] = {}
    for line, cells in rows:
        name, group = cells[of_names], cells[of_groups]
        if group and groups.setdefault(name, group) != group:
            raise TransdistError(
                f"{source}, line {line}: {name} is in both {groups[name]} and {group}; keep one"
            )
    found = groups_among(groups, names, source, notify, what)
    if len(filled) > 1:
        notify(f"{source}: took each {what} from column {of_groups + 1}, beside the names.")
    return found


def _loosely(name: str) -> str:
    """A table often spells out the blanks that a FASTA name cannot have, and a Mac may spell an
    accent as a character of its own. An exact match still wins."""
    return unicodedata.normalize("NFC", name).replace(" ", "_")


def _ignore(_: str) -> None:
    pass


def groups_among(
    groups: Mapping[str, str],
    names: Collection[str],
    source: str,
    notify: Notify,
    what: str = "group",
) -> dict[str, str]:
    spelled = {_loosely(str(name)): group for name, group in groups.items()}
    pairs = ((name, groups.get(name, spelled.get(_loosely(name)))) for name in names)
    found = {name: str(group) for name, group in pairs if group is not None}
    if not found:
        raise TransdistError(
            f"{source} has none of the names, such as {min(names)!r}; check how it spells them"
        )
    if without := [name for name in names if name not in found]:
        notify(f"{source} gives no {what} for {len(without):,} of the names: {some_of(without)}.")
    return found
