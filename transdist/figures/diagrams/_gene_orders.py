"""Genomes as rows of labelled arrows, joined by ribbons, for a figure and for the window."""

import colorsys
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats
from ...rearrangements._results import Scenario
from ...sequences._chromosome import UNNAMED, Chromosome, inverted, name_of
from ...sequences._record import Record, genes_of, has_blocks
from ...trees._tree import Tree
from .._labels import Label, TextRun, printable
from .._palette import GREY, INK, PALE
from ..sheets._shapes import Areas, Lines, Measure, Shape, Text, box
from ..tree._drawing import round_length

PITCH, HEIGHT, MARGIN = 30.0, 11.0, 10.0  # in points: from row to row, and of an arrow
NAME_SIZE, _GENE_SIZE, _TIP, _GAP = 8.0, 6.0, 3.0, 9.0
_TREE_WIDTH, _WIDTH_OF_BLOCKS, _WIDEST = 70.0, 380.0, 12_000.0  # a PDF may be 14,400 wide
_UNLIT, _MARK = "#e4e4e4", "#d7301f"
# The text on an arrow is dark in either theme of the window, since the arrow is always pale.
ON_ARROW = "#101010"


class OrderRow(NamedTuple):
    """`marked` is a slice that is boxed, such as the next inversion."""

    name: str
    label: Label
    chromosomes: Sequence[Sequence[str]]
    marked: tuple[int, int] | None = None


def rows_beside(
    ordered: Sequence[Record], tree: Tree | None, label_of: Callable[[str], Label]
) -> tuple[list[OrderRow], list[str]]:
    """In the order of the tree; and the genes of the first genome, which set the colours."""
    row_of = {row.name: row for row in _genome_rows(ordered, label_of)}
    rows = [row_of[name] for name in (tree.node_of if tree else row_of)]
    return rows, _genes(row_of[ordered[0].name])


def _genome_rows(ordered: Sequence[Record], label_of: Callable[[str], Label]) -> list[OrderRow]:
    """Circles start at one gene, on one strand, so that only real differences show."""
    in_all = set.intersection(*({name_of(gene) for gene in genes_of(own)} for own in ordered))
    circles = [genes_of(own) for own in ordered if _is_circle(own.chromosomes)]
    candidates = [
        gene for own in circles[:1] for gene in own if name_of(gene) in in_all - {UNNAMED}
    ]
    # Mitochondrial orders are customarily read from COX1.
    anchor = next((name_of(gene) for gene in candidates if name_of(gene) == "COX1"), None)
    anchor = anchor or next(iter(candidates), None)
    rows = []
    for record in ordered:
        chromosomes = [list(own.genes) for own in record.chromosomes]
        if anchor and _is_circle(record.chromosomes):
            genes = chromosomes[0]
            genes = genes if anchor in genes else inverted(genes)
            chromosomes = [genes[genes.index(anchor) :] + genes[: genes.index(anchor)]]
        rows.append(OrderRow(record.name, label_of(record.name), chromosomes))
    return rows


def scenario_rows(scenario: Scenario, labels: Mapping[str, Label]) -> list[OrderRow]:
    orders, rows = scenario.orders(), []
    orders += orders * (not scenario.steps)  # the target has a row even if it is the same
    for number, order in enumerate(orders):
        name = {0: scenario.source_name, len(orders) - 1: scenario.target_name}.get(number, "")
        label = labels[name] if name else (TextRun(f"after step {number:,}"),)
        marked = scenario.steps[number] if number < len(scenario.steps) else None
        rows.append(OrderRow(name, label, [order], marked))
    return rows


def block_lengths(ordered: Sequence[Record]) -> dict[str, int]:
    """In the first genome. Empty for genes, whose arrows are as wide as their names."""
    if not has_blocks(ordered[0]):
        return {}
    first = ordered[0].chromosomes[0]
    return {name_of(gene): b - a for gene, (a, b) in zip(first.genes, first.spans, strict=True)}


def _is_circle(chromosomes: Sequence[Chromosome]) -> bool:
    return len(chromosomes) == 1 and chromosomes[0].shape == "circular"


class OrderPicture:
    """The colours run through the spectrum along `colour_order`, or else along the first row. The
    rows are the leaves of `tree`, in its order. If any genes are `lit`, the others are grey.
    `name_room` is the width for the names, if it is not that of the longest."""

    def __init__(
        self,
        rows: Sequence[OrderRow],
        measure: Measure,
        tree: Tree | None = None,
        lit: Collection[str] = (),
        lengths: Mapping[str, int] | None = None,
        colour_order: Sequence[str] = (),
        name_room: float | None = None,
    ) -> None:
        self.rows, self._measure, self._tree, self._lit = rows, measure, tree, set(lit)
        every = (gene for row in rows for own in row.chromosomes for gene in own)
        names = list(dict.fromkeys(map(name_of, (*colour_order, *every))))
        self._colours = {name: _colour(place / len(names)) for place, name in enumerate(names)}
        self._labels = {name: (TextRun(_short(name)),) for name in names}
        self._widths = {
            n: _GENE_SIZE * measure(own) + _TIP + 2.5 for n, own in self._labels.items()
        }
        total = sum((lengths or {}).values())
        for name, length in (lengths or {}).items():
            self._widths[name] = max(self._widths.get(name, 0), _WIDTH_OF_BLOCKS * length / total)
        self._names_at = MARGIN + (_TREE_WIDTH + 4) * (tree is not None)
        self._name_room = name_room or NAME_SIZE * max(measure(row.label) for row in rows)
        self._left = self._names_at + self._name_room + 8
        longest = max(self._edges(row, 1.0)[-1, 1] for row in rows) - self._left
        self._squeeze = min(1.0, _WIDEST / longest)
        self.width = self._left + self._squeeze * longest + MARGIN
        self.height = 2 * MARGIN + PITCH * (len(rows) - 1) + HEIGHT
        self.height += HEIGHT * bool(tree and tree.has_lengths)  # for the scale bar

    def shapes(self) -> list[Shape]:
        rows = range(len(self.rows))
        ribbons = [shape for row in rows[1:] for shape in self.ribbons(row)]
        return [
            *self.tree_shapes(),
            *ribbons,
            *(shape for row in rows for shape in self.arrows(row)),
        ]

    def middle_of(self, row: float) -> float:
        return MARGIN + HEIGHT / 2 + PITCH * row

    def edges_of(self, row: int) -> Floats:
        """The left and the right end of each arrow."""
        return self._edges(self.rows[row], self._squeeze)

    def gene_at(self, x: float, y: float) -> tuple[int, str] | None:
        """The row there, and its gene if any."""
        number = round((y - self.middle_of(0)) / PITCH)
        if not (0 <= number < len(self.rows) and abs(y - self.middle_of(number)) <= HEIGHT):
            return None
        edges, genes = self.edges_of(number), _genes(self.rows[number])
        found = np.flatnonzero((edges[:, 0] <= x) & (x < edges[:, 1]))
        return number, genes[found[0]] if len(found) else ""

    def tree_shapes(self) -> list[Shape]:
        if (tree := self._tree) is None:
            return []
        depths, heights = [0.0] * len(tree.parents), [0.0] * len(tree.parents)
        for node in range(1, len(depths)):
            length = max(tree.lengths[node] or 0, 0) if tree.has_lengths else 1
            depths[node] = depths[tree.parents[node]] + length
        for row, leaf in enumerate(tree.leaves):
            heights[leaf] = self.middle_of(row)
        for node, children in reversed(list(enumerate(tree.children))):
            if children:
                heights[node] = (heights[children[0]] + heights[children[-1]]) / 2
        xs = MARGIN + np.array(depths) * _TREE_WIDTH / (max(depths) or 1)
        branches = [
            np.array(
                [
                    (xs[parent], heights[parent]),
                    (xs[parent], heights[node]),
                    (xs[node], heights[node]),
                ]
            )
            for node, parent in enumerate(tree.parents)
            if node
        ]
        leaders = [
            np.array([(xs[n], heights[n]), (self._names_at - 3, heights[n])]) for n in tree.leaves
        ]
        shapes: list[Shape] = [Lines(leaders, PALE, 0.3), Lines(branches)]
        if tree.has_lengths and max(depths):
            length, y = round_length(max(depths) / 2), self.height - MARGIN
            end = MARGIN + length * _TREE_WIDTH / max(depths)
            label = (TextRun(f"{length:g} {tree.length_unit}".strip()),)
            shapes += [
                Lines([np.array([(MARGIN, y), (end, y)])]),
                Text(end + 3, y, label, _GENE_SIZE, _GENE_SIZE * self._measure(label)),
            ]
        return shapes

    def arrows(self, number: int) -> list[Shape]:
        row, y = self.rows[number], self.middle_of(number)
        edges = self.edges_of(number)
        length = min(NAME_SIZE * self._measure(row.label), self._name_room)
        shapes: list[Shape] = [
            Text(self._names_at, y, row.label, NAME_SIZE, length, INK if row.name else GREY)
        ]
        outlines, texts = [], list[Shape]()
        for gene, (left, right) in zip(_genes(row), edges.tolist(), strict=True):
            name, tip = name_of(gene), min(_TIP, (right - left) / 2) * (gene != UNNAMED)
            tail, neck, point = (
                (right, left + tip, left) if gene[0] == "-" else (left, right - tip, right)
            )
            top, bottom = y - HEIGHT / 2, y + HEIGHT / 2
            outline = np.array(
                [(tail, top), (neck, top), (point, y), (neck, bottom), (tail, bottom), (tail, top)]
            )
            outlines.append(outline)
            shapes.append(Areas([outline[:-1]], self._colour_of(name)))
            length = _GENE_SIZE * self._measure(self._labels[name])
            if length <= right - left - tip and name != UNNAMED:
                x = (tail + neck - length) / 2
                texts.append(Text(x, y, self._labels[name], _GENE_SIZE, length, ON_ARROW))
        shapes += [Lines(outlines, GREY, 0.3), *texts]
        if row.marked:
            left, right = edges[row.marked[0], 0], edges[row.marked[1] - 1, 1]
            corners = box(left, y - HEIGHT / 2 - 1.5, right - left, HEIGHT + 3)
            shapes.append(Lines([np.vstack([corners, corners[:2]])], _MARK, 1.5))
        return shapes

    def ribbons(self, number: int) -> list[Shape]:
        """Up to the row above. One that crosses itself joins genes on opposite strands."""
        above, below = self.rows[number - 1], self.rows[number]
        tops, bottoms = self.edges_of(number - 1), self.edges_of(number)
        places: dict[str, list[int]] = {}
        for place, gene in enumerate(upper := _genes(above)):
            places.setdefault(name_of(gene), []).append(place)
        eased = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2
        ys = np.linspace(
            self.middle_of(number - 1) + HEIGHT / 2, self.middle_of(number) - HEIGHT / 2, 9
        )
        shapes: list[Shape] = []
        for place, gene in enumerate(_genes(below)):
            if (name := name_of(gene)) not in places or self._colour_of(name) == _UNLIT:
                continue
            # Each copy is joined to the nearest.
            other = min(places[name], key=lambda own: abs(tops[own, 0] - bottoms[place, 0]))
            start, end = tops[other], bottoms[place][:: 1 if upper[other] == gene else -1]
            left, right = (
                np.column_stack([a + (b - a) * eased, ys]) for a, b in zip(start, end, strict=True)
            )
            is_still = upper[other] == gene and abs(start[0] - end[0]) < 1e-6 and above.marked
            outline = np.vstack([left, right[::-1]])
            shapes.append(Areas([outline], self._colours[name], 0.2 if is_still else 0.5))
        return shapes

    def _colour_of(self, name: str) -> str:
        is_unlit = name == UNNAMED or (self._lit and name not in self._lit)
        return _UNLIT if is_unlit else self._colours[name]

    def _edges(self, row: OrderRow, squeeze: float) -> Floats:
        widths = np.array([self._widths[name_of(gene)] for gene in _genes(row)])
        gaps = np.repeat(np.arange(len(row.chromosomes)), list(map(len, row.chromosomes))) * _GAP
        rights = np.cumsum(widths) + gaps
        return np.asarray(self._left + squeeze * np.column_stack([rights - widths, rights]))


def _genes(row: OrderRow) -> list[str]:
    return [gene for own in row.chromosomes for gene in own]


def _short(name: str) -> str:
    """A tRNA goes by its letter, as is usual in such figures."""
    text = name.removeprefix("trn") if len(name) > 3 else name
    letter, _, family = text.partition("_")
    text = f"{letter}({family})" if family and name.startswith("trn") else text
    return printable(text if len(text) <= 14 else text[:13] + "\N{HORIZONTAL ELLIPSIS}")


def _colour(share: float) -> str:
    return (
        "#" + bytes(round(255 * own) for own in colorsys.hls_to_rgb(0.88 * share, 0.74, 0.72)).hex()
    )
