"""The accuracy of the multiple alignment and of the refined tree, beside MAFFT and FastTree.

`trees FOLDER` takes sets as accuracy.py does. With `--likelihood`, IQ-TREE fits GTR+G to our tree
and to the tree that FastTree finds on our alignment. `alignments FOLDER` takes curated alignments
as aligned FASTA, and gives the percentage of their pairs of bases that each aligner recovers.
"""

import argparse
import gzip
import re
import subprocess
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from statistics import mean

import numpy as np
from accuracy import LONGEST_GENE, cut_some, missed
from common import (
    aligned_rows,
    fasta_text,
    output_of,
    print_header,
    print_row,
    require_program,
    splits,
)
from skbio import TreeNode

import transdist

HIGH_SUPPORT = 95


def mafft(sequences: Mapping[str, str]) -> dict[str, str]:
    command = [require_program("mafft"), "--quiet", "/dev/stdin"]
    return aligned_rows(output_of(command, fasta_text(sequences)))


def fasttree(rows: Mapping[str, str]) -> TreeNode:
    newick = output_of([require_program("fasttree"), "-nt", "-gtr", "-quiet"], fasta_text(rows))
    return TreeNode.read([newick], convert_underscores=False)


def iqtree_fit(rows: Mapping[str, str], tree: TreeNode) -> tuple[float, float]:
    """The log-likelihood and the total length. It is given only the topology."""
    bare = tree.copy()
    for node in bare.traverse():
        node.length, node.support, node.name = None, None, node.name if node.is_tip() else None
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "rows.fasta").write_text(fasta_text(rows))
        Path(scratch, "tree.nwk").write_text(transdist.newick(bare))
        options = "-s", "rows.fasta", "-te", "tree.nwk", "-m", "GTR+G", "-keep-ident", "-quiet"
        subprocess.run([require_program("iqtree2"), *options], cwd=scratch, check=True)
        report = Path(scratch, "rows.fasta.iqtree").read_text()
    patterns = r"Log-likelihood of the tree: (\S+)", r"sum of branch lengths\): (\S+)"
    likelihood, length = (float(re.findall(pattern, report)[0]) for pattern in patterns)
    return likelihood, length


def well_supported(tree: TreeNode, reference: TreeNode) -> tuple[int, int]:
    """How many branches with high support the reference has, and how many there are."""
    names, true = frozenset(tree.subset()), splits(reference)
    high = [own for own in tree.non_tips() if (own.support or 0) >= HIGH_SUPPORT]
    clades = [frozenset(node.subset()) for node in high]
    return sum(bool({clade, names - clade} & true) for clade in clades), len(clades)


def of_likelihood(result: transdist.Refinement, reference: TreeNode, is_true: bool) -> list[str]:
    ours, length = iqtree_fit(result.alignment, result.tree)
    peers, _ = iqtree_fit(result.alignment, fasttree(result.alignment))
    own_length = result.tree.total_length()
    return [
        f"{ours - peers:+.1f}",
        f"{result.log_likelihood - ours:+.1f}",
        f"{own_length / length:.3f}",
        f"{own_length / reference.total_length():.3f}" if is_true else "",
    ]


def trees(folder: Path, cuts: int, with_likelihood: bool) -> None:
    titles = ["over FastTree's", "as we report it", "length to IQ-TREE's", "length to the truth"]
    methods = "distance tree", "refined", "MAFFT + FastTree"
    of_support = f"in the reference, of support {HIGH_SUPPORT} or more"
    print_header("set", "sequences", *methods, of_support, *(titles if with_likelihood else ()))
    all_scores, all_high = [], np.zeros(2, int)
    for own in sorted(path.parent for path in folder.glob("*/seqs.fasta")):
        whole = {record.name: record.sequence for record in transdist.read(own / "seqs.fasta")}
        if max(map(len, whole.values())) > LONGEST_GENE:
            continue
        reference = TreeNode.read(str(own / "reference.nwk"), convert_underscores=False)
        trials, high = [], np.zeros(2, int)
        for sequences in [cut_some(whole, seed) for seed in range(cuts)] or [whole]:
            result = transdist.refine(sequences)
            found = result.distance_tree, result.tree, fasttree(mafft(sequences))
            trials.append([missed(reference, tree) for tree in found])
            high += well_supported(result.tree, reference)
        is_simulated = (own / "true.fasta").exists()
        fits = of_likelihood(result, reference, is_simulated) if with_likelihood else []
        all_scores.append([mean(column) for column in zip(*trials, strict=True)])
        all_high += high
        print_row([own.name, len(whole), *all_scores[-1], "{} of {}".format(*high), *fits])
    means = map(mean, zip(*all_scores, strict=True))
    print_row(["**mean**", "", *means, f"{all_high[0] / all_high[1]:.1%} of {all_high[1]:,}"])


def recovered(curated: Mapping[str, str], rows: Mapping[str, str]) -> float:
    def columns_of_bases(alignment: Mapping[str, str]) -> np.ndarray:
        return np.nonzero(np.array([list(alignment[name]) for name in curated]) != "-")[1]

    def pairs(labels: np.ndarray) -> int:
        sizes = np.unique(labels, return_counts=True)[1]
        return int((sizes * (sizes - 1) // 2).sum())

    true, found = columns_of_bases(curated), columns_of_bases(rows)
    return 100 * pairs(true * (found.max() + 1) + found) / pairs(true)


def alignments(folder: Path) -> None:
    print_header("alignment", "sequences", "transdist", "MAFFT")
    for path in sorted(folder.glob("*.fasta*")):
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
            curated = {n: row.replace(".", "-") for n, row in aligned_rows(file.read()).items()}
        sequences = {name: row.replace("-", "") for name, row in curated.items()}
        scores = (recovered(curated, align(sequences)) for align in (transdist.msa, mafft))
        print_row([path.name.partition(".")[0], len(curated), *scores])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["trees", "alignments"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cut", type=int, default=0, metavar="N", help="average N cut versions")
    parser.add_argument("--likelihood", action="store_true", help="also ask IQ-TREE")
    options = parser.parse_args()
    if not any(options.folder.glob("*/seqs.fasta" if options.what == "trees" else "*.fasta*")):
        parser.error(f"{options.folder} has no sets of that kind")
    warnings.simplefilter("ignore", transdist.Notice)
    if options.what == "trees":
        trees(options.folder, options.cut, options.likelihood)
    else:
        alignments(options.folder)


if __name__ == "__main__":
    main()
