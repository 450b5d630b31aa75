"""The percentage of a reference tree's branches that each method misses; lower is better.

Each folder inside FOLDER is one set: `seqs.fasta` (unaligned) and `reference.nwk`.
"""

import argparse
import random
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from common import (
    column_means,
    mafft,
    print_header,
    print_row,
    read_reference,
    sequences_by_name,
    splits,
)
from skbio import DistanceMatrix, TreeNode
from skbio.tree import nj, nni

import transdist

LONGEST_GENE = 10_000  # longer sets are genomes: not aligned, and left out of the mean

Methods = dict[str, Callable[[dict[str, str]], TreeNode]]

PRESETS: Methods = {
    "phylo": transdist.tree,
    "phylo, no transversions": partial(transdist.tree, transversions=0),
    "classic": partial(transdist.tree, preset="classic"),
}
K2P_METHOD = {"pairwise K2P": partial(transdist.tree, distance="k2p", alignment="pairwise")}
_WITH_SUBSTITUTIONS = partial(transdist.tree, errors="substitutions")
# Variants in which a script may copy more than exact matches on the same strand.
INEXACT_METHODS = {
    "inversions": partial(transdist.tree, inversions=True),
    "substitutions": _WITH_SUBSTITUTIONS,
    "substitutions, cheap transitions": partial(_WITH_SUBSTITUTIONS, cheap_transitions=True),
    "indels": partial(transdist.tree, errors="indels"),
}
PEERS = ("MAFFT + NJ", "MAFFT + NJ + NNI")
_MIN_LOG_ARGUMENT = 0.01  # keeps the K2P distance of a saturated pair finite


def cut_some(sequences: dict[str, str], seed: int) -> dict[str, str]:
    """Cut 10 to 40% from one end of 30% of the sequences."""
    rng = random.Random(seed)
    cut = dict(sequences)
    for name in rng.sample(sorted(sequences), round(0.3 * len(sequences))):
        lost = int(len(cut[name]) * rng.uniform(0.1, 0.4))
        cut[name] = cut[name][lost:] if rng.random() < 0.5 else cut[name][:-lost]
    return cut


def fragment_some(sequences: dict[str, str], seed: int) -> dict[str, str]:
    """Keep only the first 45% of a tenth of the sequences, and the last 45% of another tenth."""
    cut = dict(sequences)
    chosen = random.Random(seed).sample(sorted(sequences), round(0.2 * len(sequences)))
    for number, name in enumerate(chosen):
        kept = int(0.45 * len(cut[name]))
        cut[name] = cut[name][:kept] if number % 2 else cut[name][-kept:]
    return cut


def k2p_distances(rows: Iterable[str]) -> np.ndarray:
    """Return Kimura's (1980) distance of each pair of aligned rows, on the columns that it shares.

    It is -ln(1 - 2p - q) / 2 - ln(1 - 2q) / 4, for the shares p of transitions and q of
    transversions.
    """
    letters = np.array([list(row.replace("U", "T")) for row in rows])
    # a[row, column] is 1 where that row has an A. So (a @ g.T)[i, j] counts the columns in which
    # row i has an A and row j a G.
    a, c, g, t = ((letters == base).astype(float) for base in "ACGT")
    has_base = a + c + g + t
    shared = np.maximum(has_base @ has_base.T, 1)
    transitions = a @ g.T + c @ t.T
    transversions = (a + g) @ (c + t).T
    p = (transitions + transitions.T) / shared
    q = (transversions + transversions.T) / shared
    first_term = -np.log(np.maximum(1 - 2 * p - q, _MIN_LOG_ARGUMENT)) / 2
    second_term = -np.log(np.maximum(1 - 2 * q, _MIN_LOG_ARGUMENT)) / 4
    return first_term + second_term + 0.0  # adding turns -0 into 0


def mafft_trees(sequences: dict[str, str]) -> list[TreeNode]:
    """Return the trees of `PEERS`, from the K2P distances of MAFFT's alignment."""
    matrix = DistanceMatrix(k2p_distances(mafft(sequences).values()), list(sequences))
    tree = nj(matrix)
    return [tree, nni(tree, matrix)]


def percent_missed(reference: TreeNode, tree: TreeNode) -> float:
    """Return the percentage of the reference's inner branches that the tree lacks."""
    wanted = splits(reference)
    return 100 * len(wanted - splits(tree)) / len(wanted)


def chosen_methods(options: argparse.Namespace) -> Methods:
    """Return the presets, or else the default beside the variants that the options ask for."""
    if not (options.k2p or options.errors):
        return PRESETS
    methods = {"phylo": PRESETS["phylo"]}
    if options.k2p:
        methods |= K2P_METHOD
    if options.errors:
        methods |= INEXACT_METHODS
    return methods


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cut", type=int, default=0, metavar="N", help="average N cut versions")
    parser.add_argument("--fragments", action="store_true", help="cut so that some share nothing")
    parser.add_argument("--no-peers", action="store_true", help="do not run MAFFT")
    parser.add_argument("--k2p", action="store_true", help="our model distance, beside the default")
    parser.add_argument("--errors", action="store_true", help="factors with errors, likewise")
    options = parser.parse_args()
    sets = sorted(path.parent for path in options.folder.glob("*/seqs.fasta"))
    if not sets:
        parser.error(f"no folder in {options.folder} has a seqs.fasta")
    warnings.simplefilter("ignore", transdist.Notice)

    methods = chosen_methods(options)
    peers = () if options.no_peers else PEERS
    print_header("set", "sequences", *methods, *peers)
    cut = fragment_some if options.fragments else cut_some
    gene_scores = []
    for folder in sets:
        whole = sequences_by_name(transdist.read(folder / "seqs.fasta"))
        reference = read_reference(folder / "reference.nwk")
        is_gene = median(map(len, whole.values())) <= LONGEST_GENE
        versions = [cut(whole, seed) for seed in range(options.cut)] or [whole]
        trials = []
        for sequences in versions:
            trees = [build(sequences) for build in methods.values()]
            if is_gene and peers:
                trees += mafft_trees(sequences)
            trials.append([percent_missed(reference, tree) for tree in trees])
        scores = column_means(trials)
        title = folder.name if is_gene else f"{folder.name} (genomes)"
        print_row([title, len(whole), *scores])
        if is_gene:
            gene_scores.append(scores)
    if gene_scores:
        print_row(["**mean of the genes**", "", *column_means(gene_scores)])


if __name__ == "__main__":
    main()
