"""Whole commands on two threads: `msa` and `tree --refine`, beside MAFFT and the tree programs.

They take turns, and medians are reported. Run it on an idle machine. VeryFastTree comes from
`pip install veryfasttree`; give the path of the program inside that package.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median

from common import GOLD, fasta_text, gold_genes, machine, print_header, print_row, require_program
from timing import CLI, Measured, command, measured

import transdist

TWO = "--threads", "2"


def medians(runs: list[Measured]) -> tuple[float, float]:
    return median(run.seconds for run in runs), median(run.megabytes for run in runs)


def ours(fasta: Path) -> dict[str, Measured]:
    return {
        "tree": measured(CLI, "tree", str(fasta), *TWO),
        "msa": measured(CLI, "msa", str(fasta), *TWO),
        "tree --refine": measured(CLI, "tree", str(fasta), "--refine", *TWO),
    }


def peers(fasta: Path, very_fast_tree: str) -> dict[str, Measured]:
    """FastTree has one thread, as it is usually installed."""
    mafft = measured(require_program("mafft"), "--quiet", "--thread", "2", str(fasta))
    (aligned := fasta.with_suffix(".afa")).write_text(mafft.output)
    options = "-nt", "-gtr", "-quiet", str(aligned)
    trees = {
        "MAFFT + FastTree": measured(require_program("fasttree"), *options),
        "MAFFT + VeryFastTree": measured(very_fast_tree, "-threads", "2", *options),
    }
    return {"MAFFT": mafft} | {
        title: Measured(mafft.seconds + own.seconds, max(mafft.megabytes, own.megabytes), "", "")
        for title, own in trees.items()
    }


def beside_peers(fasta: Path, very_fast_tree: str, rounds: int) -> None:
    turns = [ours(fasta) | peers(fasta, very_fast_tree) for _ in range(rounds)]
    figures = {title: medians([turn[title] for turn in turns]) for title in turns[0]}
    print_header("command", "transdist", "beside", "result")
    for own, peer in (
        ("msa", "MAFFT"),
        ("tree --refine", "MAFFT + FastTree"),
        ("tree --refine", "MAFFT + VeryFastTree"),
    ):
        cells = ("{:.1f} s in {:.0f} MB".format(*figures[title]) for title in (own, peer))
        ratio = figures[peer][0] / figures[own][0]
        print_row([f"`{own}`", next(cells), f"{peer}: {next(cells)}", f"{ratio:.1f} times faster"])


def growth(gold: Path, fasta: Path) -> None:
    """The time after the distances is the difference of two runs, so it is rough."""
    records = transdist.read(gold)
    print_header(
        "genes", "`tree`", "`msa`", "`tree --refine`", "after the distances, for each gene"
    )
    for step in (5, 2, 1):
        fasta.write_text(fasta_text({record.name: record.sequence for record in records[::step]}))
        runs, genes = ours(fasta), len(records[::step])
        after = (runs["tree --refine"].seconds - runs["tree"].seconds) / genes
        cells = (f"{run.seconds:.1f} s in {run.megabytes:.0f} MB" for run in runs.values())
        print_row([f"{genes:,}", *cells, f"{after * 1000:.1f} ms"])


def first_use(scratch: str) -> None:
    cache = {"NUMBA_CACHE_DIR": str(Path(scratch, "empty-cache"))}
    plain = command(CLI, "tree", "--example", **cache)
    refined = command(CLI, "tree", "--example", "--refine", **cache)
    print(f"First runs: `tree` {plain():.1f} s, then `tree --refine` {refined():.1f} s.")
    bootstrap = command(CLI, "tree", "--example", "--refine", "--bootstrap", "100", *TWO, **cache)
    print(
        f"The example, once compiled: {refined():.1f} s; with 100 replicates {bootstrap():.1f} s."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("very_fast_tree", help="such as .../veryfasttree/bin/VeryFastTree-avx2")
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()

    print(machine() + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        first_use(scratch)
        command(CLI, "tree", "--example", "--refine")()  # compiles into the usual cache
        (fasta := Path(scratch, "genes.fasta")).write_text(fasta_text(gold_genes(options.gold)))
        beside_peers(fasta, options.very_fast_tree, options.rounds)
        growth(options.gold, fasta)


if __name__ == "__main__":
    main()
