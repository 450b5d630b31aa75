"""Phylogenetic trees from unaligned rRNA, by the transformation distance (Varré 2000).

The names in `__all__` are the whole public interface. The subpackages are private.
"""

from ._core.errors import Notice, SettingsError, TransdistError
from .alignments._alignment import Alignment, FamilySignificance, Occurrence, Significance
from .api._alignments import (
    align,
    alignment_scores,
    edit_distance,
    estimate_scores,
    family_z_score,
    local_alignments,
    z_score,
)
from .api._distances import diagnose, distances
from .api._figures import draw_alignment, draw_dotplot, draw_heatmap, draw_script, draw_tree
from .api._files import (
    read_matrix,
    read_tree,
    write_alignment,
    write_diagnosis,
    write_matrix,
    write_tree,
)
from .api._finished_trees import compare_trees, newick, reroot
from .api._results import Bootstrap, Stability
from .api._scripts import compress, decompress, script
from .api._searches import find_primer, search
from .api._sequences import example, read
from .api._trees import bootstrap, estimate, stability, tree
from .distance._diagnosis import Diagnosis
from .scripts._script import Copy, Insert, Mutation, Script
from .sequences._record import Record
from .trees._compare import Branch, TreeComparison
from .workflows._estimates import Estimate

__version__ = "0.2.0"

__all__ = [
    "Alignment",
    "Bootstrap",
    "Branch",
    "Copy",
    "Diagnosis",
    "Estimate",
    "FamilySignificance",
    "Insert",
    "Mutation",
    "Notice",
    "Occurrence",
    "Record",
    "Script",
    "SettingsError",
    "Significance",
    "Stability",
    "TransdistError",
    "TreeComparison",
    "align",
    "alignment_scores",
    "bootstrap",
    "compare_trees",
    "compress",
    "decompress",
    "diagnose",
    "distances",
    "draw_alignment",
    "draw_dotplot",
    "draw_heatmap",
    "draw_script",
    "draw_tree",
    "edit_distance",
    "estimate",
    "estimate_scores",
    "example",
    "family_z_score",
    "find_primer",
    "local_alignments",
    "newick",
    "read",
    "read_matrix",
    "read_tree",
    "reroot",
    "script",
    "search",
    "stability",
    "tree",
    "write_alignment",
    "write_diagnosis",
    "write_matrix",
    "write_tree",
    "z_score",
]
