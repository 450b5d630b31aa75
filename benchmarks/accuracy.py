"""The percentage of a reference tree's branches that each method misses; lower is better.

Each folder inside FOLDER is one set: `seqs.fasta` (unaligned) and `reference.nwk`.
"""

import argparse
import random
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np
from common import (
    aligned_rows,
    fasta_text,
    output_of,
    print_header,
    print_row,
    require_program,
    splits,
)
from skbio import DistanceMatrix, TreeNode
from skbio.tree import nj, nni

import transdist

LONGEST_GENE = 10_000  # longer sets are genomes: not aligned, and left out of the mean

OURS: dict[str, Callable[[dict[str, str]], TreeNode]] = {
    "phylo": transdist.tree,
    "phylo, no transversions": partial(transdist.tree, transversions=0),
    "classic": partial(transdist.tree, preset="classic"),
}
MODEL = {"pairwise K2P": partial(transdist.tree, distance="k2p", alignment="pairwise")}
_TREE = partial(transdist.tree, errors="substitutions")
WITH_ERRORS = {
    "inversions": partial(transdist.tree, inversions=True),
    "substitutions": _TREE,
    "substitutions, cheap transitions": partial(_TREE, cheap_transitions=True),
    "indels": partial(transdist.tree, errors="indels"),
}
PEERS = ("MAFFT + NJ", "MAFFT + NJ + NNI")


def cut_some(sequences: dict[str, str], seed: int) -> dict[str, str]:
    """Cut 10 to 40% from one end of 30% of the sequences."""
    chance, result = random.Random(seed), dict(sequences)
    for name in chance.sample(sorted(sequences), round(0.3 * len(sequences))):
        lost = int(len(result[name]) * chance.uniform(0.1, 0.4))
        result[name] = result[name][lost:] if chance.random() < 0.5 else result[name][:-lost]
    return result


def fragment_some(sequences: dict[str, str], seed: int) -> dict[str, str]:
    """Keep only the first 45% of a tenth of the sequences, and the last 45% of another tenth."""
    result = dict(sequences)
    chosen = random.Random(seed).sample(sorted(sequences), round(0.2 * len(sequences)))
    for number, name in enumerate(chosen):
        kept = int(0.45 * len(result[name]))
        result[name] = result[name][:kept] if number % 2 else result[name][-kept:]
    return result


def mafft_trees(sequences: dict[str, str]) -> list[TreeNode]:
    """Align, take Kimura's (1980) distance on the columns that a pair shares, then NJ and NNI."""
    command = [require_program("mafft"), "--quiet", "/dev/stdin"]
    rows = aligned_rows(output_of(command, fasta_text(sequences)))
    letters = np.array([list(row.replace("U", "T")) for row in rows.values()])
    a, c, g, t = ((letters == base).astype(float) for base in "ACGT")
    shared = np.maximum((a + c + g + t) @ (a + c + g + t).T, 1)
    transitions = a @ g.T + c @ t.T
    transversions = (a + g) @ (c + t).T
    p, q = (transitions + transitions.T) / shared, (transversions + transversions.T) / shared
    k2p = -np.log(np.maximum(1 - 2 * p - q, 0.01)) / 2 - np.log(np.maximum(1 - 2 * q, 0.01)) / 4
    matrix = DistanceMatrix(k2p + 0.0, list(sequences))
    tree = nj(matrix)
    return [tree, nni(tree, matrix)]


def missed(reference: TreeNode, tree: TreeNode) -> float:
    wanted = splits(reference)
    return 100 * len(wanted - splits(tree)) / len(wanted)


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

    others = (MODEL if options.k2p else {}) | (WITH_ERRORS if options.errors else {})
    ours = {"phylo": OURS["phylo"], **others} if others else OURS
    print_header("set", "sequences", *ours, *(() if options.no_peers else PEERS))
    cut = fragment_some if options.fragments else cut_some
    gene_scores = []
    for folder in sets:
        whole = {record.name: record.sequence for record in transdist.read(folder / "seqs.fasta")}
        reference = TreeNode.read(str(folder / "reference.nwk"), convert_underscores=False)
        is_gene = median(map(len, whole.values())) <= LONGEST_GENE
        trials = []
        for sequences in [cut(whole, seed) for seed in range(options.cut)] or [whole]:
            trees = [build(sequences) for build in ours.values()]
            trees += mafft_trees(sequences) if is_gene and not options.no_peers else []
            trials.append([missed(reference, tree) for tree in trees])
        scores = [mean(column) for column in zip(*trials, strict=True)]
        print_row([folder.name + ("" if is_gene else " (genomes)"), len(whole), *scores])
        if is_gene:
            gene_scores.append(scores)
    if gene_scores:
        print_row(["**mean of the genes**", "", *map(mean, zip(*gene_scores, strict=True))])


if __name__ == "__main__":
    main()
