"""Speed and memory on full-length 16S genes, each figure beside a peer in the same run.

Ours and the peer take turns, and medians are reported. Run it on an idle machine.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

import edlib
from common import GOLD, fasta_text, gold_genes, machine, print_header, print_row, require_program
from timing import CLI, command, in_turns, peak_megabytes, seconds

import transdist

EDLIB_PAIRS = 20_000
FEW = 50
BOOTSTRAP = "--bootstrap", "100"


def per_pair(genes: dict[str, str], rounds: int) -> None:
    """Ours is the whole of `distances`: checks, strands, scripts and the matrix."""
    sequences, chance = list(genes.values()), random.Random(0)
    pairs = len(sequences) * (len(sequences) - 1) // 2
    sample = [chance.sample(sequences, 2) for _ in range(EDLIB_PAIRS)]
    transdist.distances(sequences[:3])  # loads the kernels
    ours, peer = in_turns(
        lambda: seconds(lambda: transdist.distances(sequences, threads=1)) / pairs,
        lambda: seconds(lambda: [edlib.align(*pair, mode="NW") for pair in sample]) / len(sample),
        rounds=rounds,
    )
    times = f"{ours * 1e6:.1f} µs", f"edlib: {peer * 1e6:.0f} µs"
    print_row(["one pair, one thread", *times, f"{peer / ours:.1f} times faster"])


def whole_commands(genes: dict[str, str], scratch: Path, rounds: int) -> None:
    """A small set is quick, so it gets more rounds."""
    few = dict(list(genes.items())[:: len(genes) // FEW])
    for sample, times, variants in ((few, 4 * rounds, [()]), (genes, rounds, [(), BOOTSTRAP])):
        (fasta := scratch / "genes.fasta").write_text(fasta_text(sample))
        trees = [(CLI, "tree", str(fasta), "--threads", "2", *options) for options in variants]
        mafft = (require_program("mafft"), "--thread", "2", str(fasta))
        for words in trees:  # compiles the kernels
            command(*words)()
        peaks = [peak_megabytes(*words) for words in (*trees, mafft)]
        *spent, peer = in_turns(*(command(*words) for words in (*trees, mafft)), rounds=times)
        for options, ours, peak in zip(variants, spent, peaks, strict=False):
            print_row(
                [
                    f"`{' '.join(['tree', *options])}`, {len(sample):,} genes",
                    f"{ours:.2f} s in {peak:.0f} MB",
                    f"MAFFT: {peer:.2f} s in {peaks[-1]:.0f} MB",
                    f"{peer / ours:.1f} times faster",
                ]
            )


def start_up(scratch: str, rounds: int) -> None:
    example = (CLI, "tree", "--example")
    for title, ours_timing, statement in (
        ("`--help`", command(CLI, "--help"), "pass"),
        ("`tree --example`", command(*example), "import numba"),
    ):
        ours, peer = in_turns(ours_timing, command(sys.executable, "-c", statement), rounds=rounds)
        times = f"{ours:.2f} s", f"`python -c '{statement}'`: {peer:.2f} s"
        print_row([title, *times, f"{ours - peer:.2f} s more"])
    first = command(*example, NUMBA_CACHE_DIR=str(Path(scratch, "empty-cache")))()
    times = f"{first:.1f} s", f"once compiled: {ours:.2f} s"
    print_row(["its first run", *times, f"{first - ours:.1f} s more"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    genes = gold_genes(options.gold)

    print(machine() + "\n")
    print_header("job", "transdist", "beside", "result")
    per_pair(genes, options.rounds)
    with tempfile.TemporaryDirectory() as scratch:
        whole_commands(genes, Path(scratch), options.rounds)
        start_up(scratch, options.rounds)


if __name__ == "__main__":
    main()
