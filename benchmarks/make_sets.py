"""Draw random 16S sets for accuracy.py from the gold genes and their curated (NAST) alignment.

The reference is FastTree's GTR tree of that alignment (Price, Dehal and Arkin 2010), with
branches of support under 0.9 collapsed. A new seed gives sets that nothing was tuned on.
"""

import argparse
import random
from pathlib import Path

from common import GOLD, aligned_rows, fasta_text, output_of, require_program
from skbio import TreeNode

import transdist

SET_SIZE = 120
MIN_SUPPORT = 0.9
CLADES = ("Actinobacteria", "Bacteroidetes", "Firmicutes", "Proteobacteria")
DRAWS_FROM_ALL, DRAWS_PER_CLADE = 8, 2


def write_set(folder: Path, alignment: dict[str, str]) -> None:
    columns = [column for column in zip(*alignment.values(), strict=True) if set(column) != {"-"}]
    rows = dict(zip(alignment, map("".join, zip(*columns, strict=True)), strict=True))
    newick = output_of([require_program("fasttree"), "-nt", "-gtr", "-quiet"], fasta_text(rows))
    tree = TreeNode.read([newick], convert_underscores=False)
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
    pools = {f"all_{draw}": "" for draw in range(DRAWS_FROM_ALL)}
    pools |= {f"{c}_{draw}": f"; {c};" for c in CLADES for draw in range(DRAWS_PER_CLADE)}
    chance = random.Random(options.seed)
    for name, clade in pools.items():
        pool = [key for key in alignment if key in lineages and clade in lineages[key]]
        drawn = chance.sample(pool, SET_SIZE)
        write_set(options.folder / name, {key: alignment[key] for key in drawn})


if __name__ == "__main__":
    main()
