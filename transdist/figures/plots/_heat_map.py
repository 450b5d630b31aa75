"""The distance matrix as a heat map, in the order of a tree's leaves, with the tree beside it."""

import numpy as np
from matplotlib.colors import Normalize

from ...distance._matrix import Matrix
from ...trees._layout import lay_out
from ...trees._tree import Tree
from .._options import LeafStyle
from .._palette import INK
from ._legend import Legend, name_style
from ._page import MARGIN, TEXT_SIZE, Page, text_width

_MAX_SIDE = 6_000.0
_BAR_WIDTH, _BAR_ROOM = 9.0, 60.0


def draw_heat_map(matrix: Matrix, tree: Tree, leaf_style: LeafStyle) -> Page:
    layout = lay_out(tree, "rectangular")
    names = list(tree.node_of)
    row_of = {name: row for row, name in enumerate(matrix.names)}
    order = [row_of[name] for name in names]
    group_of = leaf_style.groups
    groups = Legend([group_of.get(name) for name in names], leaf_style.marks)

    cell = min(max(7.0, min(26.0, 260 / len(names))), _MAX_SIDE / len(names))
    side, size = cell * len(names), min(TEXT_SIZE, 0.86 * cell)
    indent = size * (1.25 if groups.names else 0.45)
    labels = indent + max(text_width(leaf_style.shown(name), size) for name in names)
    tree_width = max(40.0, 0.2 * side)
    left, top = MARGIN + tree_width + 3, MARGIN + side / 200
    zoom = max(1.0, side / 700)  # a large page is printed smaller, and its key must stay legible
    key_left, bar_height = left + side + labels + MARGIN, min(side, 120.0 * zoom)
    page = Page(
        key_left + max(_BAR_ROOM * zoom, groups.width) + MARGIN,
        top + max(side + labels, bar_height + 2 * MARGIN + groups.height) + MARGIN,
    )

    scale = np.array([tree_width / (layout.points[:, 0].max() or 1), cell])
    origin = np.array([MARGIN, top + cell / 2])
    branches = [origin + scale * layout.branch(node) for node in range(1, len(layout.nodes))]
    page.lines(branches, INK, min(0.5, cell / 10))

    distances = matrix.distances[np.ix_(order, order)]
    axes = page.axes(left, top, side, side)
    axes.set_axis_off()
    colours = Normalize(0, distances.max() or 1)
    image = axes.imshow(distances, "viridis", colours, aspect="auto", interpolation="none")
    bar = page.figure.colorbar(image, page.axes(key_left, top, _BAR_WIDTH * zoom, bar_height))
    bar.set_label("Distance", size=TEXT_SIZE * zoom)
    bar.ax.tick_params(labelsize=7 * zoom)
    groups.draw(page, key_left, top + bar_height + 2 * MARGIN)

    centres = (np.arange(len(names)) + 0.5) * cell
    edge = np.full(len(names), side + 0.65 * size)
    for across, down in ((edge, centres), (centres, edge)):
        groups.mark_leaves(page, np.column_stack([left + across, top + down]), size)
    for name, centre in zip(names, centres, strict=True):
        label = leaf_style.shown(name)
        style = name_style(groups.colour(group_of.get(name)), leaf_style.species_names)
        page.text(left + side + indent, top + centre, label, size, **style)
        page.text(left + centre, top + side + indent, label, size, rotation=90, ha="right", **style)
    return page
