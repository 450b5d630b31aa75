"""The public functions that read and write trees, matrices, alignments and diagnoses."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .._core.errors import TransdistError
from .._core.files import make_folder, write_checked
from .._core.paths import source_name
from ..alignments._alignment import Alignment
from ..distance._diagnosis import Diagnosis
from ..figures._options import FigureFormat
from ..io._alignments import AlignmentFormat, alignment_format, alignment_text
from ..io._sources import read_lines
from ..io.matrices._reading import parse_matrix
from ..io.matrices._writing import MATRIX_FORMATS, MatrixFormat, matrix_texts
from ..io.trees._files import TreeFormat, read_tree_file, tree_pieces
from ..workflows.diagnostics._files import diagnosis_files
from ._conversion import from_skbio_matrix, to_skbio_matrix, to_tree_node, validated_tree
from ._notices import warn
from ._settings import FilePath

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode
    from skbio.stats.distance import PairwiseMatrix


def read_tree(path: FilePath) -> "TreeNode":
    """Read a Newick, NEXUS or PhyloXML tree. Numbers on inner nodes become their `support`."""
    return to_tree_node(read_tree_file(Path(path), warn))


def write_tree(
    tree: "TreeNode | Iterable[TreeNode]", path: FilePath, format: TreeFormat | None = None
) -> None:
    """Write a tree, or several on the same leaves, as `"newick"`, `"nexus"` or `"phyloxml"`."""
    trees = [validated_tree(each) for each in ([tree] if hasattr(tree, "children") else tree)]
    if len({frozenset(each.node_of) for each in trees}) != 1:
        raise TransdistError(
            "a file takes one or more trees on the same leaves; write others apart"
        )
    write_checked({Path(path): tree_pieces(trees, Path(path), format)})


def read_matrix(path: FilePath) -> "DistanceMatrix":
    """Read distances from TSV, CSV, PHYLIP or NEXUS."""
    matrix = parse_matrix(read_lines(Path(path), warn), source_name(Path(path)), warn)

    return to_skbio_matrix(matrix)


def write_matrix(
    matrix: "PairwiseMatrix", path: FilePath, format: MatrixFormat | None = None
) -> None:
    """Write `"tsv"`, `"csv"`, `"phylip"`, `"phylip-strict"` or `"nexus"`."""
    file = Path(path)
    texts = matrix_texts(from_skbio_matrix(matrix), file, MATRIX_FORMATS.choose(file, format), warn)
    write_checked({place: text for place, text in texts.items() if place is not None})


def write_diagnosis(diagnosis: Diagnosis, folder: FilePath, format: FigureFormat = "pdf") -> None:
    """Write the findings, and a table and a `"pdf"`, `"svg"` or `"png"` figure of each part."""
    files = diagnosis_files(diagnosis, Path(folder), format, warn)
    make_folder(Path(folder))
    write_checked(files)


def write_alignment(
    alignment: Alignment | Iterable[Alignment],
    path: FilePath,
    format: AlignmentFormat | None = None,
) -> None:
    """Write one or more as `"fasta"`, `"clustal"`, `"cigar"`, `"text"`, `"json"` or `"table"`."""
    is_one = isinstance(alignment, Alignment)
    alignments = [alignment] if isinstance(alignment, Alignment) else list(alignment)
    text = alignment_text(
        alignments, alignment_format(Path(path), format), warn, None, not is_one, Path(path)
    )
    write_checked({Path(path): [text]})
