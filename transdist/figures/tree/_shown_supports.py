"""Which support values a tree shows, as numbers or as dots."""

from typing import NamedTuple

from ...trees._supports import SupportScale, drawn_support
from ...trees._tree import Tree
from .._options import TreeStyle

# The fills of a dot (black, grey and white), each after the lowest support that has it, in percent.
_DOT_FILLS = ((95, "#1a1a1a"), (70, "#9a9a9a"), (0, "#ffffff"))


class ShownSupports(NamedTuple):
    """The supports that are drawn: `numbers` or `dots`, by the index of a node in the layout."""

    numbers: dict[int, str]  # the text of each
    dots: dict[int, str]  # the fill of each
    dot_key: list[tuple[str, str]]  # the meaning and the fill of each kind of dot
    note: str  # says under the tree what the numbers or the dots are


def shown_supports(
    tree: Tree, nodes: list[int], style: TreeStyle, scale: SupportScale
) -> ShownSupports:
    """Return the supports that reach the style's threshold.

    `nodes` has the number in the tree of each node of the layout.
    """
    threshold = scale.threshold(style.min_support)
    values = _support_values(tree, nodes, scale)
    if not (values and style.show_support):
        return ShownSupports(numbers={}, dots={}, dot_key=[], note="")
    # The two branches at a root are one split, whose support is shown at the longer.
    root_children = [index for index, node in enumerate(nodes) if tree.parents[node] == 0]
    root_supports = {tree.supports[nodes[index]] for index in root_children}
    if len(root_children) == 2 and len(root_supports) == 1:
        shorter = min(root_children, key=lambda index: tree.lengths[nodes[index]] or 0)
        values.pop(shorter, None)

    shown = {index: value for index, value in values.items() if value >= threshold}
    support_kind = tree.support_kind or "support"
    if style.figure.support_style == "numbers":
        numbers = {index: drawn_support(tree.supports[nodes[index]]) for index in shown}
        hidden = f"; {scale.hidden_under(threshold)}" if threshold else ""
        return ShownSupports(numbers, dots={}, dot_key=[], note=f"Numbers: {support_kind}{hidden}")
    fills = _dot_fills(scale, threshold)
    dots = {}
    for index, value in shown.items():
        dots[index] = next(fill for lowest, fill in fills if value >= lowest)
    dot_key = [(f"\N{GREATER-THAN OR EQUAL TO} {lowest:g}", fill) for lowest, fill in fills]
    return ShownSupports(numbers={}, dots=dots, dot_key=dot_key, note=f"Dots: {support_kind}")


def _support_values(tree: Tree, nodes: list[int], scale: SupportScale) -> dict[int, float]:
    """Return the support of each inner branch of the layout: the lowest, if it has several."""
    values = {}
    for index, node in enumerate(nodes):
        if node and not tree.is_leaf(node):
            value = scale.lowest(tree.supports[node])
            if value is not None:
                values[index] = value
    return values


def _dot_fills(scale: SupportScale, threshold: float) -> list[tuple[float, str]]:
    """Return the lowest support that has each fill, with that fill, from high to low.

    A fill is left out if all of its supports are under the threshold.
    """
    fill_from: dict[float, str] = {}
    for percent, fill in _DOT_FILLS:
        lowest = max(threshold, round(scale.factor * percent, 9))
        fill_from.setdefault(lowest, fill)
    return list(fill_from.items())
