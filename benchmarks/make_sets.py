"""Draw random 16S sets for accuracy.py from the gold genes and their curated (NAST) alignment.

The reference is FastTree's GTR tree of that alignment (Price, Dehal and Arkin 2010), with
branches of support under 0.9 collapsed. A new seed gives sets that nothing was tuned on.
"""

import argparse
import random
from pathlib import Path

from common import GOLD, aligned_rows, fasta_text, fasttree

import transdist

SET_SIZE = 120
MIN_SUPPORT = 0.9
CLADES = ("Actinobacteria", "Bacteroidetes", "Firmicutes", "Proteobacteria")
DRAWS_FROM_ALL = 8
DRAWS_PER_CLADE = 2


def write_set(folder: Path, alignment: dict[str, str]) -> None:
    """Write the genes without their gaps, and the reference tree of their alignment."""
    columns = [column for column in zip(*alignment.values(), strict=True) if set(column) != {"-"}]
    trimmed_rows = map("".join, zip(*columns, strict=True))
    rows = dict(zip(alignment, trimmed_rows, strict=True))
    tree = fasttree(rows)
    tree.unpack_by_func(lambda node: float(node.name or 0) < MIN_SUPPORT)
    folder.mkdir(parents=True, exist_ok=True)
    unaligned = {name: row.replace("-", "") for name, row in rows.items()}
    (folder / "seqs.fasta").write_text(fasta_text(unaligned))
    (folder / "reference.nwk").write_text(transdist.newick(tree))
    print(folder, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    options = parser.parse_args()

    lineages = {record.name: record.description for record in transdist.read(options.gold)}
    nast = options.gold.with_suffix(".NAST_ALIGNED.fasta").read_text(errors="replace")
    alignment = aligned_rows(nast.replace(".", "-"))
    # What the lineage of a gene must contain, for it to be drawn into each set.
    clade_of_set = {f"all_{draw}": "" for draw in range(DRAWS_FROM_ALL)}
    for clade in CLADES:
        for draw in range(DRAWS_PER_CLADE):
            clade_of_set[f"{clade}_{draw}"] = f"; {clade};"
    rng = random.Random(options.seed)
    for title, clade in clade_of_set.items():
        pool = [name for name in alignment if name in lineages and clade in lineages[name]]
        drawn = rng.sample(pool, SET_SIZE)
        write_set(options.folder / title, {name: alignment[name] for name in drawn})


if __name__ == "__main__":
    main()
