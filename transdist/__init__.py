"""Phylogenetic trees from unaligned rRNA, by the transformation distance (Varré 2000).

The names in `__all__` are the whole public interface. The subpackages are private.
"""

from importlib import import_module as _import_module

from . import _source  # noqa: F401  (first, so that its digest is of the code that is loaded)
from ._errors import Notice, SettingsError, TransdistError
from .alignments._alignment import Alignment, FamilySignificance, Occurrence, Significance
from .scripts._script import Copy, Insert, Mutation, Script
from .sequences._record import Record

# The function `distances` shares its name with a subpackage. Importing the subpackage first
# keeps a later import of it from replacing the function.
_import_module(".distances", __name__)

from .analysis._api import (  # noqa: E402
    bootstrap,
    compare_trees,
    compress,
    decompress,
    diagnose,
    distances,
    estimate,
    example,
    newick,
    read,
    reroot,
    script,
    stability,
    tree,
)
from .analysis._api_alignments import (  # noqa: E402
    align,
    alignment_scores,
    draw_alignment,
    edit_distance,
    estimate_scores,
    family_z_score,
    find_primer,
    local_alignments,
    search,
    write_alignment,
    z_score,
)
from .analysis._api_files import (  # noqa: E402
    draw_dotplot,
    draw_heatmap,
    draw_script,
    draw_tree,
    read_matrix,
    read_tree,
    write_diagnosis,
    write_matrix,
    write_tree,
)
from .analysis._estimates import Estimate  # noqa: E402
from .analysis._support import Bootstrap, Stability  # noqa: E402
from .distances._diagnosis import Diagnosis  # noqa: E402
from .trees._compare import Branch, TreeComparison  # noqa: E402

__version__ = "0.1.0"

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
