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
P_VALUE, SHARES = 1e-4, [0.25] * 4


def genome():
    if not E_COLI.exists():
        sys.exit(f"{E_COLI} is missing: apt install bowtie-examples")
    return transdist.read(E_COLI)[0].sequence


def sets_of_matrices(paths):
    motifs = jaspardb("JASPAR2024").fetch_motifs(collection="CORE", tax_group=["vertebrates"])
    jaspar = [
        transdist.WeightMatrix(m.matrix_id, np.array([m.counts[b] for b in "ACGT"]).T, m.name)
        for m in motifs
    ]
    sets = [*map(transdist.read_weight_matrices, paths), jaspar]
    return {f"{len(own)} matrices": own for own in sets}


def thresholds_of(matrices):
    """A little lower, so that no peer loses a hit at the threshold to its rounding."""
    scoring = MotifScorer(matrices, MotifSettings(P_VALUE), (), RunContext(threads=1))
    return [own.score - 1e-5 for own in scoring.thresholds(work_for(len(matrices)))]


def indexed_hits(weights, bases, thresholds):
    """From the letters and the weights to the hits, on one thread."""
    text = ScanText([bases], [False], max(map(len, weights)))
    pieces = Scan(weights, thresholds, text, 1, ignore).pieces()
    return Hits(*map(np.concatenate, zip(*pieces, strict=True)))
