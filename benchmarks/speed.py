"""Speed and memory on 1,000 full-length 16S genes, each figure beside a peer in the same run.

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


def per_pair(genes: dict[str, str], rounds: int) -> None:
    """Ours is the whole of `distances`: checks, strands, scripts and the matrix."""
    sequences, chance = list(genes.values()), random.Random(0)
    pairs = len(sequences) * (len(sequences) - 1) // 2
    sample = [chance.sample(sequences, 2) for _ in range(EDLIB_PAIRS)]
    transdist.distances(sequences[:3])  # loads the kernels
    ours, peer = in_turns(
        lambda: seconds(lambda: transdist.distances(sequences, threads=1)) / pairs,
        lambda: seconds(lambda: [edlib.align(*pair, mode="NW") for pair in sample]) / len(sample),
        rounds,
    )
    times = f"{ours * 1e6:.1f} µs", f"edlib: {peer * 1e6:.0f} µs"
    print_row(["one pair, one thread", *times, f"{peer / ours:.1f} times faster"])


def whole_command(fasta: str, rounds: int) -> None:
    tree = (CLI, "tree", fasta, "--threads", "2")
    mafft = (require_program("mafft"), "--thread", "2", fasta)
    ours, peer = in_turns(command(*tree), command(*mafft), rounds)
    times = f"{ours:.1f} s", f"`mafft --thread 2`, aligning only: {peer:.1f} s"
    print_row(["`tree`, two threads", *times, f"{peer / ours:.1f} times faster"])
    ours, peer = peak_megabytes(*tree), peak_megabytes(*mafft)
    print_row(["its peak memory", f"{ours:.0f} MB", f"{peer:.0f} MB", f"{ours / peer:.1f} times"])


def start_up(scratch: str, rounds: int) -> None:
    example = (CLI, "tree", "--example")
    for title, ours_timing, statement in (
        ("`--help`", command(CLI, "--help"), "pass"),
        ("`tree --example`", command(*example), "import skbio"),
    ):
        ours, peer = in_turns(ours_timing, command(sys.executable, "-c", statement), rounds)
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
        fasta = Path(scratch, "genes.fasta")
        fasta.write_text(fasta_text(genes))
        whole_command(str(fasta), options.rounds)
        start_up(scratch, options.rounds)


if __name__ == "__main__":
    main()
