"""The public functions that read and write trees, matrices and figures."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from .._core.errors import Notify, TransdistError
from .._core.files import Content, check_outputs, make_folder, write_files
from .._core.paths import source_name
from ..distance._diagnosis import Diagnosis
from ..figures._options import MIN_SUPPORT_SHOWN, LeafStyle, TreeStyle
from ..io._groups import groups_among, read_groups
from ..io._sources import read_lines
from ..io.matrices._reading import parse_matrix
from ..io.matrices._writing import matrix_format, matrix_texts
from ..io.trees._files import read_tree_file, tree_pieces, validated_copy
from ..scripts._script import Script
from ..trees._splits import leaves_of
from ..trees._tree import flatten
from ..workflows._figures import (
    dot_plot_figure,
    factors_of,
    heat_map_figure,
    other_tree,
    ribbon_figure,
    tree_figure,
)
from ..workflows._input import from_skbio
from ..workflows.diagnostics._diagnose import diagnosis_files
from ._notices import warn
from ._trees import ScriptSettings, script_of

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode
    from skbio.stats.distance import PairwiseMatrix

_Path = str | os.PathLike[str]
_Groups = Mapping[str, str] | _Path | None


def read_tree(path: _Path) -> "TreeNode":
    """Read a Newick, NEXUS or PhyloXML tree. Numbers on inner nodes become their `support`."""
    return read_tree_file(Path(path), warn)


def write_tree(
    tree: "TreeNode | Iterable[TreeNode]", path: _Path, format: str | None = None
) -> None:
    """Write a tree, or several on the same leaves, as `"newick"`, `"nexus"` or `"phyloxml"`."""
    trees = [
        validated_copy(each, "the tree") for each in ([tree] if hasattr(tree, "children") else tree)
    ]
    if len({tuple(leaves_of(each).names) for each in trees}) != 1:
        raise TransdistError(
            "a file takes one or more trees on the same leaves; write others apart"
        )
    write_checked({Path(path): tree_pieces(trees, Path(path), format)})


def read_matrix(path: _Path) -> "DistanceMatrix":
    """Read distances from TSV, CSV, PHYLIP or NEXUS."""
    matrix = parse_matrix(read_lines(Path(path), warn), source_name(Path(path)), warn)

    from skbio import DistanceMatrix

    return DistanceMatrix(matrix.distances, matrix.names)


def write_matrix(matrix: "PairwiseMatrix", path: _Path, format: str | None = None) -> None:
    """Write `"tsv"`, `"csv"`, `"phylip"`, `"phylip-strict"` or `"nexus"`."""
    file = Path(path)
    texts = matrix_texts(from_skbio(matrix), file, matrix_format(file, format), warn)
    write_checked({place: text for place, text in texts.items() if place is not None})


def draw_tree(
    tree: "TreeNode",
    path: _Path,
    *,
    layout: str = "rectangular",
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
    tree = validated_copy(tree, "the tree")
    names, other, title = leaves_of(tree).names, None, "the other tree"
    if shared_with is not None:
        other = other_tree(title, validated_copy(shared_with, title), names, warn)
    leaves = LeafStyle(_groups(groups, names, warn), species_names)
    style = TreeStyle(layout, leaves, min_support, shared_with=other)
    write_checked({Path(path): tree_figure(flatten(tree), style, Path(path), warn)})


def draw_heatmap(
    matrix: "PairwiseMatrix",
    path: _Path,
    *,
    tree: "TreeNode | None" = None,
    groups: _Groups = None,
    species_names: bool = False,
) -> None:
    """Draw the distances in the order of a tree's leaves, by default the matrix's own tree."""
    own = from_skbio(matrix)
    leaves = LeafStyle(_groups(groups, own.names, warn), species_names)
    order = None if tree is None else flatten(validated_copy(tree, "the tree"))
    write_checked({Path(path): heat_map_figure(own, order, leaves, Path(path), warn)})


def draw_script(script: Script, path: _Path) -> None:
    """Draw a script's copies as ribbons from the source to the target."""
    write_checked({Path(path): ribbon_figure(script, Path(path), warn)})


def draw_dotplot(source: Any, target: Any, path: _Path, **settings: Unpack[ScriptSettings]) -> None:
    """Draw every maximal factor of two sequences, with the copies of their script marked."""
    script, pair, rules = script_of(source, target, settings, warn)
    figure = dot_plot_figure(script, factors_of(pair, rules), rules, Path(path), warn)
    write_checked({Path(path): figure})


def write_diagnosis(diagnosis: Diagnosis, folder: _Path, format: str = "pdf") -> None:
    """Write the findings, and a table and a `"pdf"`, `"svg"` or `"png"` figure of each part."""
    files = diagnosis_files(diagnosis, Path(folder), format, warn)
    make_folder(Path(folder))
    write_checked(files)


def _groups(groups: _Groups, names: Sequence[str], notify: Notify) -> dict[str, str]:
    if groups is None:
        return {}
    if isinstance(groups, str | os.PathLike):
        return read_groups(Path(groups), names, notify)
    return groups_among(groups, names, "groups", notify)


def write_checked(files: Mapping[Path, Content]) -> None:
    check_outputs(files, inputs=[])
    write_files(files)
