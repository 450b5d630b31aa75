"""The presets on ITS and on other diverged sets, beside MAFFT and FastTree. Lower is better.

`taxa FILE` takes ITS with UNITE's lineages in its headers. It counts the extra origins that a tree
needs for the named taxa from phylum to genus, by parsimony (Fitch 1971). `trees FOLDER...` takes
sets with reference trees, as accuracy.py does. `marker FOLDER NAME` takes a FASTA file for each
gene of some specimens, and judges the trees of one gene by FastTree's tree of the others.
"""

import argparse
import random
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from accuracy import percent_missed
from common import (
    column_means,
    fasttree,
    mafft,
    print_header,
    print_row,
    read_reference,
    sequences_by_name,
)
from skbio import TreeNode

import transdist

METHODS: dict[str, Callable[[Mapping[str, str]], TreeNode]] = {
    "default": transdist.tree,
    "`phylo`": partial(transdist.tree, preset="phylo"),
    "`its`": partial(transdist.tree, preset="its"),
    "`classic`": partial(transdist.tree, preset="classic"),
    "refined": partial(transdist.tree, refine=True),
    "MAFFT + FastTree": lambda sequences: fasttree(mafft(sequences)),
}
RANKS = "pcofg"  # UNITE's prefixes, from phylum to genus
# The group of each pattern is the part of a whole ITS that a common amplicon keeps. The sites are
# those of the primers ITS2 and fITS7.
REGIONS = {
    "whole": r"(.+)",
    "ITS1 with the start of 5.8S": r"(.+)GCATCGATGAAG",
    "ITS2 with the end of 5.8S": r"ATCGAATCTTTG(.+)",
    "ITS1 alone": r"(.{100,}?).{10}CAACGGATCT",
    "ITS2 alone": r"GCATGCCTGT.{10}(.{100,})",
}
SPECIMENS = 300  # at most, drawn from those that have every gene
HIGH_SUPPORT = 0.95  # weaker branches of FastTree's reference are collapsed


def read_sequences(path: Path) -> dict[str, str]:
    return sequences_by_name(transdist.read(path))


def extra_origins(tree: TreeNode, taxon_of: Mapping[str, str]) -> int:
    """Return the parsimony score of the taxa on the tree, minus the lowest possible score.

    It is 0 if each taxon has a single origin. A polytomy is taken two branches at a time.
    Leaves without a taxon do not count.
    """
    changes = 0
    taxa_below: dict[int, set[str]] = {}
    for node in tree.postorder():
        taxa = {taxon_of[node.name]} if node.is_tip() and node.name in taxon_of else set()
        for child in node.children:
            of_child = taxa_below.pop(id(child))
            if taxa and of_child and not taxa & of_child:
                changes += 1
            # Fitch's rule: the intersection, or the union where that is empty.
            taxa = (taxa & of_child) or (taxa | of_child)
        taxa_below[id(node)] = taxa
    named = {taxon_of[leaf.name] for leaf in tree.tips() if leaf.name in taxon_of}
    return changes - max(len(named) - 1, 0)


def judge_by_taxa(path: Path) -> None:
    """Print each method's extra origins, summed over the ranks, for each region of the ITS."""
    whole = {}
    taxon_at_rank: dict[str, dict[str, str]] = defaultdict(dict)
    for number, (header, letters) in enumerate(read_sequences(path).items()):
        whole[f"s{number}"] = letters
        for rank, taxon in re.findall(rf"\b([{RANKS}])__([^;]+)", header):
            if not re.search("unidentified|Incertae", taxon):
                taxon_at_rank[rank][f"s{number}"] = taxon
    print_header("region", "sequences", *METHODS)
    for region, pattern in REGIONS.items():
        matches = {name: re.search(pattern, letters) for name, letters in whole.items()}
        sequences = {name: match[1] for name, match in matches.items() if match}
        scores = []
        for build in METHODS.values():
            tree = build(sequences)
            scores.append(sum(extra_origins(tree, taxon_of) for taxon_of in taxon_at_rank.values()))
        print_row([region, len(sequences), *scores])


def missed_by_each(sequences: Mapping[str, str], reference: TreeNode) -> list[float]:
    return [percent_missed(reference, build(sequences)) for build in METHODS.values()]


def judge_by_trees(folders: list[Path]) -> None:
    """Print the percentage of branches missed. Simulated sets of one height share a row."""
    scores = defaultdict(list)
    for folder in folders:
        reference = read_reference(folder / "reference.nwk")
        height = re.search(r"height[\d.]+", folder.name)
        title = height[0] if height else folder.name
        scores[title].append(missed_by_each(read_sequences(folder / "seqs.fasta"), reference))
    print_header("sets", "number", *METHODS)
    for title, rows in scores.items():
        print_row([title, len(rows), *column_means(rows)])


def judge_by_other_genes(folder: Path, name: str) -> None:
    """Print the percentage of the other genes' branches that each tree of this gene misses."""
    genes = {path.name.split(".")[0]: read_sequences(path) for path in sorted(folder.iterdir())}
    shared = sorted(set.intersection(*(set(gene) for gene in genes.values())))
    drawn = random.Random(1).sample(shared, min(SPECIMENS, len(shared)))
    genes = {
        title: {f"s{number}": gene[specimen] for number, specimen in enumerate(drawn)}
        for title, gene in genes.items()
    }
    judged = genes.pop(name)
    alignments = [mafft(gene) for gene in genes.values()]
    concatenated = {leaf: "".join(rows[leaf] for rows in alignments) for leaf in judged}
    reference = fasttree(concatenated)
    reference.unpack_by_func(lambda node: float(node.name or 1) < HIGH_SUPPORT)
    print_header("gene", "sequences", *METHODS)
    print_row([name, len(judged), *missed_by_each(judged, reference)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["taxa", "trees", "marker"])
    parser.add_argument("paths", type=Path, nargs="+")
    options = parser.parse_args()
    warnings.simplefilter("ignore", transdist.Notice)
    if options.what == "taxa":
        judge_by_taxa(*options.paths)
    elif options.what == "trees":
        judge_by_trees(options.paths)
    else:
        judge_by_other_genes(options.paths[0], str(options.paths[1]))


if __name__ == "__main__":
    main()
