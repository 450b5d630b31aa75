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
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from accuracy import LONGEST_GENE, cut_some, percent_missed
from common import (
    aligned_rows,
    column_means,
    fasta_text,
    fasttree,
    mafft,
    print_header,
    print_row,
    read_reference,
    require_program,
    sequences_by_name,
    splits,
)
from skbio import TreeNode

import transdist

HIGH_SUPPORT = 95
FIT_TITLES = ("over FastTree's", "as we report it", "length to IQ-TREE's", "length to the truth")


def iqtree_fit(rows: Mapping[str, str], tree: TreeNode) -> tuple[float, float]:
    """Return the log-likelihood and the total length that IQ-TREE fits to the tree's topology."""
    bare = tree.copy()
    for node in bare.traverse():
        node.length = None
        node.support = None
        if not node.is_tip():
            node.name = None
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "rows.fasta").write_text(fasta_text(rows))
        Path(scratch, "tree.nwk").write_text(transdist.newick(bare))
        options = "-s", "rows.fasta", "-te", "tree.nwk", "-m", "GTR+G", "-keep-ident", "-quiet"
        subprocess.run([require_program("iqtree2"), *options], cwd=scratch, check=True)
        report = Path(scratch, "rows.fasta.iqtree").read_text()
    likelihood = re.findall(r"Log-likelihood of the tree: (\S+)", report)[0]
    length = re.findall(r"sum of branch lengths\): (\S+)", report)[0]
    return float(likelihood), float(length)


def count_well_supported(tree: TreeNode, reference: TreeNode) -> tuple[int, int]:
    """Count the branches of high support that the reference has too, and all of high support."""
    names = frozenset(tree.subset())
    true_splits = splits(reference)
    nodes = [node for node in tree.non_tips() if (node.support or 0) >= HIGH_SUPPORT]
    clades = [frozenset(node.subset()) for node in nodes]
    right = [clade for clade in clades if {clade, names - clade} & true_splits]
    return len(right), len(clades)


def fit_cells(result: transdist.Refinement, reference: TreeNode, *, is_true: bool) -> list[str]:
    """Return the cells under `FIT_TITLES`. The last needs the reference to be the true tree."""
    likelihood_of_ours, refitted_length = iqtree_fit(result.alignment, result.tree)
    likelihood_of_peers, _ = iqtree_fit(result.alignment, fasttree(result.alignment))
    our_length = result.tree.total_length()
    return [
        f"{likelihood_of_ours - likelihood_of_peers:+.1f}",
        f"{result.log_likelihood - likelihood_of_ours:+.1f}",
        f"{our_length / refitted_length:.3f}",
        f"{our_length / reference.total_length():.3f}" if is_true else "",
    ]


def judge_trees(folder: Path, *, cuts: int, with_likelihood: bool) -> None:
    """Print for each set the percentage of branches missed, and how often high support is right."""
    titles = ["set", "sequences", "distance tree", "refined", "MAFFT + FastTree"]
    titles.append(f"in the reference, of support {HIGH_SUPPORT} or more")
    if with_likelihood:
        titles += FIT_TITLES
    print_header(*titles)
    all_scores = []
    all_supported = np.zeros(2, int)
    for set_folder in sorted(path.parent for path in folder.glob("*/seqs.fasta")):
        whole = sequences_by_name(transdist.read(set_folder / "seqs.fasta"))
        if max(map(len, whole.values())) > LONGEST_GENE:
            continue
        reference = read_reference(set_folder / "reference.nwk")
        versions = [cut_some(whole, seed) for seed in range(cuts)] or [whole]
        trials = []
        supported = np.zeros(2, int)  # the two counts of `count_well_supported`
        for sequences in versions:
            result = transdist.refine(sequences)
            trees = result.distance_tree, result.tree, fasttree(mafft(sequences))
            trials.append([percent_missed(reference, tree) for tree in trees])
            supported += count_well_supported(result.tree, reference)
        scores = column_means(trials)
        cells = [set_folder.name, len(whole), *scores, "{} of {}".format(*supported)]
        if with_likelihood:
            is_simulated = (set_folder / "true.fasta").exists()
            cells += fit_cells(result, reference, is_true=is_simulated)
        print_row(cells)
        all_scores.append(scores)
        all_supported += supported
    right, total = all_supported
    print_row(["**mean**", "", *column_means(all_scores), f"{right / total:.1%} of {total:,}"])


def columns_of_bases(rows: Iterable[str]) -> np.ndarray:
    """Return the column of every base of an alignment, row after row."""
    return np.nonzero(np.array([list(row) for row in rows]) != "-")[1]


def count_equal_pairs(labels: np.ndarray) -> int:
    """Count the unordered pairs of elements that have the same label."""
    sizes = np.unique(labels, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def percent_recovered(curated: Mapping[str, str], rows: Mapping[str, str]) -> float:
    """Return the percentage of the curated pairs of bases that share a column in the rows too."""
    true_columns = columns_of_bases(curated.values())
    columns = columns_of_bases(rows[name] for name in curated)
    # Two bases get the same label only if they share a column in both alignments.
    labels = true_columns * (columns.max() + 1) + columns
    return 100 * count_equal_pairs(labels) / count_equal_pairs(true_columns)


def judge_alignments(folder: Path) -> None:
    print_header("alignment", "sequences", "transdist", "MAFFT")
    for path in sorted(folder.glob("*.fasta*")):
        open_file = gzip.open if path.suffix == ".gz" else open
        with open_file(path, "rt") as file:
            rows = aligned_rows(file.read())
        curated = {name: row.replace(".", "-") for name, row in rows.items()}
        sequences = {name: row.replace("-", "") for name, row in curated.items()}
        scores = (percent_recovered(curated, align(sequences)) for align in (transdist.msa, mafft))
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
        judge_trees(options.folder, cuts=options.cut, with_likelihood=options.likelihood)
    else:
        judge_alignments(options.folder)


if __name__ == "__main__":
    main()
