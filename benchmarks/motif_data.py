"""What the benchmarks of weight matrices share: a genome, the matrices and our bare scan."""

import sys
from pathlib import Path

import numpy as np
from pyjaspar import jaspardb

import transdist
from transdist._core.context import RunContext
from transdist._core.errors import ignore
from transdist.motifs._p_values import work_for
from transdist.motifs._scanning import Scan
from transdist.motifs._settings import MotifSettings
from transdist.motifs._slices import Hits
from transdist.motifs._text import ScanText
from transdist.workflows.motifs._scanning import MotifScorer

E_COLI = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
P_VALUE = 1e-4
BACKGROUND = [0.25] * 4
_ROUNDING_MARGIN = 1e-5  # bits


def genome():
    if not E_COLI.exists():
        sys.exit(f"{E_COLI} is missing: apt install bowtie-examples")
    return transdist.read(E_COLI)[0].sequence


def sets_of_matrices(paths):
    """Return by title the matrices of each file, and then JASPAR's for vertebrates."""
    motifs = jaspardb("JASPAR2024").fetch_motifs(collection="CORE", tax_group=["vertebrates"])
    jaspar = []
    for motif in motifs:
        counts = np.array([motif.counts[base] for base in "ACGT"]).T
        jaspar.append(transdist.WeightMatrix(motif.matrix_id, counts, motif.name))
    sets = [*map(transdist.read_weight_matrices, paths), jaspar]
    return {f"{len(matrices)} matrices": matrices for matrices in sets}


def weights_of(matrices):
    """Return each matrix as an array of [column, base]."""
    return [np.array(matrix.weights()) for matrix in matrices]


def thresholds_of(matrices):
    """Return the scores at `P_VALUE`, a little lower, so that no peer loses a hit to rounding."""
    scorer = MotifScorer(matrices, MotifSettings(P_VALUE), (), RunContext(threads=1))
    thresholds = scorer.thresholds(work_for(len(matrices)))
    return [threshold.score - _ROUNDING_MARGIN for threshold in thresholds]


def indexed_hits(weights, bases, thresholds):
    """Do all of our scan from the letters and the weights to the hits, on one thread."""
    text = ScanText([bases], are_circular=[False], longest=max(map(len, weights)))
    pieces = Scan(weights, thresholds, text, threads=1, progress=ignore).pieces()
    return Hits(*map(np.concatenate, zip(*pieces, strict=True)))
