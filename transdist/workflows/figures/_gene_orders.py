"""Gene orders and scenarios as the contents of figure files."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..._core.errors import Notify, TransdistError, some_of
from ...figures._labels import plain
from ...figures._options import LeafStyle, figure_format
from ...rearrangements._results import Scenario
from ...sequences._record import Record
from ...trees._compare import spelled_like
from ...trees._tree import Tree

if TYPE_CHECKING:
    from ...figures.diagrams._gene_order_rows import OrderRow

_MOST_ARROWS, _MOST_ROWS = 100_000, 450


def orders_figure(
    ordered: Sequence[Record],
    tree: Tree | None,
    lit: Collection[str],
    leaves: LeafStyle,
    path: Path,
    notify: Notify,
) -> bytes:
    from ...figures.diagrams._gene_order_rows import block_lengths, rows_beside

    by_name = {record.name: record for record in ordered}
    if tree and (alone := (tree := spelled_like(tree, by_name, notify)).node_of.keys() ^ by_name):
        raise TransdistError(
            f"only the tree or the genomes have {some_of(sorted(alone))}; give them the same names"
        )
    rows, of_colours = rows_beside(ordered, tree, leaves.label)
    return _figure(rows, tree, lit, block_lengths(ordered), of_colours, path, notify)


def scenario_figure(
    scenario: Scenario, ordered: Sequence[Record], leaves: LeafStyle, path: Path, notify: Notify
) -> bytes:
    from ...figures.diagrams._gene_order_rows import block_lengths, scenario_rows

    _require_room(len(scenario.steps) + 1, (len(scenario.steps) + 1) * len(scenario.source))
    labels = {name: leaves.label(name) for name in (scenario.source_name, scenario.target_name)}
    lengths = block_lengths(ordered) if ordered else {}
    return _figure(scenario_rows(scenario, labels), None, (), lengths, (), path, notify)


def _require_room(rows: int, arrows: int) -> None:
    if rows > _MOST_ROWS or arrows > _MOST_ARROWS:
        raise TransdistError(
            f"a figure can have {_MOST_ROWS} rows and {_MOST_ARROWS:,} genes, and this would have "
            f"{rows:,} and {arrows:,}; draw fewer genomes, or their blocks"
        )


def _figure(
    rows: Sequence["OrderRow"],
    tree: Tree | None,
    lit: Collection[str],
    lengths: Mapping[str, int],
    of_colours: Sequence[str],
    path: Path,
    notify: Notify,
) -> bytes:
    from ...figures.diagrams._gene_orders import OrderPicture
    from ...figures.sheets._files import shapes_bytes
    from ...figures.sheets._matplotlib_style import matplotlib_style
    from ...figures.sheets._typeface import Typeface

    genes = [gene for row in rows for own in row.chromosomes for gene in own]
    _require_room(len(rows), len(genes))
    with matplotlib_style():
        typeface = Typeface(None, "".join([*(plain(row.label) for row in rows), *set(genes)]))
        picture = OrderPicture(
            rows, typeface.measure, tree=tree, lit=lit, lengths=lengths, colour_order=of_colours
        )
        size = picture.width, picture.height
        return shapes_bytes(picture.shapes(), size, typeface, figure_format(path), notify)
