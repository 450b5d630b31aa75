"""Speed and memory on full-length 16S genes, each figure beside a peer in the same run.

Ours and the peer take turns, and medians are reported. Run it on an idle machine.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

import edlib
from common import (
    GOLD,
    describe_machine,
    fasta_text,
    print_header,
    print_row,
    require_program,
    sample_gold_genes,
)
from timing import CLI, TWO_THREADS, command_timer, interleaved_medians, peak_megabytes, seconds

import transdist

EDLIB_PAIRS = 20_000  # edlib is timed on a sample of the pairs
FEW = 50  # genes in the small set
BOOTSTRAP = "--bootstrap", "100"


def time_one_pair(genes: dict[str, str], rounds: int) -> None:
    """Time one pair. Ours is the whole of `distances`: checks, strands, scripts and the matrix."""
    sequences = list(genes.values())
    rng = random.Random(0)
    pairs = len(sequences) * (len(sequences) - 1) // 2
    sample = [rng.sample(sequences, 2) for _ in range(EDLIB_PAIRS)]
    transdist.distances(sequences[:3])  # loads the kernels
    ours, peer = interleaved_medians(
        lambda: seconds(lambda: transdist.distances(sequences, threads=1)) / pairs,
        lambda: seconds(lambda: [edlib.align(*pair, mode="NW") for pair in sample]) / len(sample),
        rounds=rounds,
    )
    times = f"{ours * 1e6:.1f} µs", f"edlib: {peer * 1e6:.0f} µs"
    print_row(["one pair, one thread", *times, f"{peer / ours:.1f} times faster"])


def time_trees(
    genes: dict[str, str], scratch: Path, *, variants: list[tuple[str, ...]], rounds: int
) -> None:
    """Measure `tree` with each variant of its options, beside MAFFT's alignment alone."""
    fasta = scratch / "genes.fasta"
    fasta.write_text(fasta_text(genes))
    trees = [(CLI, "tree", str(fasta), *TWO_THREADS, *options) for options in variants]
    mafft = (require_program("mafft"), "--thread", "2", str(fasta))
    for words in trees:  # compiles the kernels
        command_timer(*words)()
    commands = [*trees, mafft]
    *our_peaks, peer_peak = [peak_megabytes(*words) for words in commands]
    *our_times, peer_time = interleaved_medians(
        *(command_timer(*words) for words in commands), rounds=rounds
    )
    for options, our_time, our_peak in zip(variants, our_times, our_peaks, strict=True):
        print_row(
            [
                f"`{' '.join(['tree', *options])}`, {len(genes):,} genes",
                f"{our_time:.2f} s in {our_peak:.0f} MB",
                f"MAFFT: {peer_time:.2f} s in {peer_peak:.0f} MB",
                f"{peer_time / our_time:.1f} times faster",
            ]
        )


def time_beside_python(title: str, words: tuple[str, ...], statement: str, rounds: int) -> float:
    """Time a command beside a Python that runs only this statement, and return our time."""
    ours, peer = interleaved_medians(
        command_timer(*words), command_timer(sys.executable, "-c", statement), rounds=rounds
    )
    times = f"{ours:.2f} s", f"`python -c '{statement}'`: {peer:.2f} s"
    print_row([title, *times, f"{ours - peer:.2f} s more"])
    return ours


def time_start_up(scratch: str, rounds: int) -> None:
    example = (CLI, "tree", "--example")
    time_beside_python("`--help`", (CLI, "--help"), "pass", rounds)
    compiled = time_beside_python("`tree --example`", example, "import numba", rounds)
    first = command_timer(*example, NUMBA_CACHE_DIR=str(Path(scratch, "empty-cache")))()
    times = f"{first:.1f} s", f"once compiled: {compiled:.2f} s"
    print_row(["its first run", *times, f"{first - compiled:.1f} s more"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    genes = sample_gold_genes(options.gold)

    print(describe_machine() + "\n")
    print_header("job", "transdist", "beside", "result")
    time_one_pair(genes, options.rounds)
    with tempfile.TemporaryDirectory() as scratch:
        few = dict(list(genes.items())[:: len(genes) // FEW])
        # A small set is quick, so it gets more rounds.
        time_trees(few, Path(scratch), variants=[()], rounds=4 * options.rounds)
        time_trees(genes, Path(scratch), variants=[(), BOOTSTRAP], rounds=options.rounds)
        time_start_up(scratch, options.rounds)


if __name__ == "__main__":
    main()
