"""The public functions that draw figures."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from .._core.errors import Notify, TransdistError
from .._core.files import write_checked
from ..alignments._alignment import Alignment
from ..figures._options import MIN_SUPPORT_SHOWN, LeafStyle, TreeLayout, TreeStyle
from ..io._groups import groups_among, read_groups
from ..scripts._script import Script
from ..sequences._convert import SequenceLike, as_record
from ..workflows._aligning import matches_of
from ..workflows._figures import (
    dot_plot_figure,
    factors_of,
    heat_map_figure,
    other_tree,
    path_figure,
    ribbon_figure,
    tree_figure,
)
from ..workflows._scripts import lightest_script
from ._conversion import from_skbio_matrix, validated_tree
from ._notices import warn
from ._scripts import pair_run
from ._settings import FilePath, ScriptKeywords, lists_settings

if TYPE_CHECKING:
    from skbio import TreeNode
    from skbio.stats.distance import PairwiseMatrix

_Groups = Mapping[str, str] | FilePath | None


def draw_tree(
    tree: "TreeNode",
    path: FilePath,
    *,
    layout: TreeLayout = "rectangular",
    groups: _Groups = None,
    species_names: bool = False,
    min_support: float = MIN_SUPPORT_SHOWN,
    shared_with: "TreeNode | None" = None,
) -> None:
    """Draw to an SVG, PDF or PNG file, in a `"rectangular"`, `"circular"` or `"unrooted"` layout.

    `groups` colours the leaves: a mapping from names to groups, or the path of such a table.
    `species_names` writes the names in italics, with blanks for underscores. The branches that
    the tree `shared_with` has too get a dot.
    """
    own, other, title = validated_tree(tree), None, "the other tree"
    names = sorted(own.node_of)
    if shared_with is not None:
        other = other_tree(title, validated_tree(shared_with, title), names, warn)
    leaves = LeafStyle(_groups(groups, names, warn), species_names)
    style = TreeStyle(layout, leaves, min_support, shared_with=other)
    write_checked({Path(path): tree_figure(own, style, Path(path), warn)})


def draw_heatmap(
    matrix: "PairwiseMatrix",
    path: FilePath,
    *,
    tree: "TreeNode | None" = None,
    groups: _Groups = None,
    species_names: bool = False,
) -> None:
    """Draw the distances in the order of a tree's leaves, by default the matrix's own tree."""
    own = from_skbio_matrix(matrix)
    leaves = LeafStyle(_groups(groups, own.names, warn), species_names)
    order = None if tree is None else validated_tree(tree)
    write_checked({Path(path): heat_map_figure(own, order, leaves, Path(path), warn)})


def draw_script(script: Script, path: FilePath) -> None:
    """Draw a script's copies as ribbons from the source to the target."""
    write_checked({Path(path): ribbon_figure(script, Path(path), warn)})


@lists_settings(ScriptKeywords)
def draw_dotplot(
    source: SequenceLike, target: SequenceLike, path: FilePath, **settings: "Unpack[ScriptKeywords]"
) -> None:
    """Draw every maximal factor of two sequences, with the copies of their script marked."""
    pair = pair_run(source, target, settings)
    script, factors = lightest_script(pair), factors_of((pair.source, pair.target), pair.rules)
    write_checked({Path(path): dot_plot_figure(script, factors, pair.rules, Path(path), warn)})


def _groups(groups: _Groups, names: Sequence[str], notify: Notify) -> dict[str, str]:
    if groups is None:
        return {}
    if isinstance(groups, str | os.PathLike):
        return read_groups(Path(groups), names, notify)
    return groups_among(groups, names, "groups", notify)


def draw_alignment(
    first: SequenceLike,
    second: SequenceLike,
    alignment: Alignment | Iterable[Alignment],
    path: FilePath,
) -> None:
    """Draw the path of one or several alignments over the dot plot of their two sequences."""
    alignments = [alignment] if isinstance(alignment, Alignment) else list(alignment)
    pair = as_record(first, "first", warn), as_record(second, "second", warn)
    if {each.lengths for each in alignments} != {(len(pair[0]), len(pair[1]))}:
        raise TransdistError("expected alignments of these two sequences, in this order")
    write_checked(
        {Path(path): path_figure(alignments, matches_of(*pair, alignments), Path(path), warn)}
    )
