"""Simulate genes with insertions and deletions, as sets for refined_accuracy.py.

INDELible (Fletcher and Yang 2009) evolves 1,500 bases under GTR with gamma rates along a random
tree. Each set has `seqs.fasta`, the true tree with its lengths in `reference.nwk`, and the true
alignment in `true.fasta`. A new seed gives sets that nothing was tuned on.
"""

import argparse
import random
import subprocess
import tempfile
from itertools import product
from pathlib import Path

from common import aligned_rows, fasta_text, require_program

LENGTH = 1500
LEAVES = (20, 60, 200)
HEIGHTS = (0.08, 0.2, 0.35)  # substitutions per site from the root to a leaf; 16S has about 0.2
INDEL_RATES = (0.01, 0.04)  # of insertions, and of deletions, for each substitution

# INDELible gives the bases in the order T, C, A, G, and the rate of A-G as 1.
CONTROL = """[TYPE] NUCLEOTIDE 1
[SETTINGS] [output] FASTA [randomseed] {seed}
[MODEL] gene [submodel] GTR 1.7 0.5 0.35 0.35 0.45 [statefreq] 0.21 0.23 0.25 0.31
  [rates] 0 {shape:.3f} {categories} [indelmodel] POW 1.7 40 [indelrate] {indel_rate}
[TREE] true {newick}
[PARTITIONS] whole [true gene {length}]
[EVOLVE] whole 1 out
"""


def random_tree(leaves: int, height: float, chance: random.Random) -> str:
    """Yule's pure-birth tree, with each branch then stretched by its own factor, so no clock."""
    waits = [chance.expovariate(lineages) for lineages in range(leaves, 1, -1)]
    clades, age = [(f"t{number}", 0.0) for number in range(leaves)], 0.0
    for wait in waits:
        age += wait * height / sum(waits)
        pair = [clades.pop(chance.randrange(len(clades))) for _ in range(2)]
        parts = (f"{text}:{(age - own) * chance.lognormvariate(0, 0.5):.8f}" for text, own in pair)
        clades.append((f"({','.join(parts)})", age))
    return clades[0][0] + ";"


def write_set(
    folder: Path, newick: str, indel_rate: float, categories: int, chance: random.Random
) -> None:
    control = CONTROL.format(
        seed=chance.randrange(1, 10**6),
        shape=chance.uniform(0.4, 1),
        categories=categories,
        indel_rate=indel_rate,
        newick=newick,
        length=LENGTH,
    )
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "control.txt").write_text(control)
        subprocess.run([require_program("indelible")], cwd=scratch, capture_output=True, check=True)
        text = next(Path(scratch).glob("out_TRUE.*")).read_text()
    rows = {name: "".join(row.split()) for name, row in aligned_rows(text).items()}
    rows = dict(chance.sample(sorted(rows.items()), len(rows)))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "true.fasta").write_text(fasta_text(rows))
    (folder / "seqs.fasta").write_text(fasta_text({n: r.replace("-", "") for n, r in rows.items()}))
    (folder / "reference.nwk").write_text(newick + "\n")
    print(folder, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--categories", type=int, default=0, help="of the gamma; 0 is continuous")
    options = parser.parse_args()
    chance = random.Random(options.seed)
    for leaves, height, rate in product(LEAVES, HEIGHTS, INDEL_RATES):
        newick = random_tree(leaves, height, chance)
        write_set(
            options.folder / f"n{leaves}_height{height}_indels{rate}",
            newick,
            rate,
            options.categories,
            chance,
        )


if __name__ == "__main__":
    main()
