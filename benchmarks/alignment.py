"""Alignments beside parasail and Biopython, on one thread, and the memory of aligning genomes.

Every peer's scores are checked against ours. Run it on an idle machine.
"""

import argparse
import random
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import parasail
from Bio import Align
from common import (
    GOLD,
    describe_machine,
    fasta_text,
    print_header,
    print_row,
    sample_gold_genes,
    sequences_by_name,
)
from timing import CLI, command_timer, interleaved_medians, peak_megabytes, seconds

import transdist

LENGTH = 1500  # bases, to which every gene is cut
SUBJECTS = 200  # the sequences that one query is scored against
TRIAL_SUBJECTS = 40  # the few on which parasail's routines are timed, to choose one
PAIRS = 20  # the pairs that are aligned with a traceback
NUC44 = Align.substitution_matrices.load("NUC.4.4")
# Our default penalties for a gap, which the peers are given too.
GAP_OPEN = 16
GAP_EXTEND = 4
PARASAIL_MODES = {"local": "sw", "global": "nw"}
BIOPYTHON_SCRIPT = """
import sys
from Bio import Align, SeqIO
aligner = Align.PairwiseAligner(open_gap_score=-16, extend_gap_score=-4)
aligner.substitution_matrix = Align.substitution_matrices.load("NUC.4.4")
print(aligner.align(*(record.seq for record in SeqIO.parse(sys.argv[1], "fasta")))[0].coordinates)
"""


def parasail_scores(routine_name: str, query: str, subjects: list[str]) -> list[int]:
    routine = getattr(parasail, routine_name)
    gaps = GAP_OPEN, GAP_EXTEND
    if "profile" in routine_name:
        lane_width = routine_name.split("_")[-1]
        profile = getattr(parasail, f"profile_create_{lane_width}")(query, parasail.nuc44)
        return [routine(profile, subject, *gaps).score for subject in subjects]
    return [routine(query, subject, *gaps, parasail.nuc44).score for subject in subjects]


def best_parasail(mode: str, query: str, subjects: list[str], scores: list[float]) -> str:
    """Name parasail's fastest vector routine that gives every score; narrow ones may overflow."""
    pattern = rf"{PARASAIL_MODES[mode]}_(striped|scan|diag)(_profile)?_(8|16|32|sat)"
    routines = [name for name in dir(parasail) if re.fullmatch(pattern, name)]
    correct = [name for name in routines if parasail_scores(name, query, subjects) == scores]
    if not correct:
        sys.exit(f"no routine of parasail gives our {mode} scores")

    def best_time(name: str) -> float:
        trial = partial(parasail_scores, name, query, subjects[:TRIAL_SUBJECTS])
        return min(seconds(trial) for _ in range(3))

    return min(correct, key=best_time)


def time_scores(title: str, mode: str, query: str, subjects: list[str], rounds: int) -> None:
    """Time the scores of one query with many subjects, beside parasail."""
    ours = partial(transdist.alignment_scores, query, subjects, mode=mode, threads=1)
    routine_name = best_parasail(mode, query, subjects, ours())
    peer = partial(parasail_scores, routine_name, query, subjects)
    compare(title, ours, f"parasail `{routine_name}`", peer, jobs=len(subjects), rounds=rounds)


def time_alignments(mode: str, pairs: list[list[str]], rounds: int) -> None:
    """Time alignments with their traceback, beside Biopython."""
    aligner = Align.PairwiseAligner(
        mode=mode, open_gap_score=-GAP_OPEN, extend_gap_score=-GAP_EXTEND
    )
    aligner.substitution_matrix = NUC44

    def ours() -> list[float]:
        return [transdist.align(*pair, mode=mode).score for pair in pairs]

    def peer() -> list[float]:
        return [aligner.align(*pair)[0].score for pair in pairs]

    if ours() != peer():
        sys.exit(f"Biopython's {mode} scores are not ours")
    compare(f"one {mode} alignment", ours, "Biopython", peer, jobs=len(pairs), rounds=rounds)


def compare(
    title: str, ours: Callable, peer_name: str, peer: Callable, *, jobs: int, rounds: int
) -> None:
    """Print a row with the time of one job, where each of the two functions does `jobs` of them."""
    our_time, peer_time = interleaved_medians(
        partial(seconds, ours), partial(seconds, peer), rounds=rounds
    )
    times = f"{our_time / jobs * 1e3:.2f} ms", f"{peer_name}: {peer_time / jobs * 1e3:.2f} ms"
    print_row([title, *times, f"{peer_time / our_time:.1f} times faster"])


def align_two_genomes(path: Path, scratch: str) -> None:
    """Measure whole commands, beside Biopython. Our first run has to compile the kernels."""
    genomes = sequences_by_name(transdist.read(path)[:2])
    fasta = Path(scratch, "pair.fasta")
    fasta.write_text(fasta_text(genomes))
    ours = ("env", f"NUMBA_CACHE_DIR={scratch}", CLI, "align", str(fasta))
    peer = (sys.executable, "-c", BIOPYTHON_SCRIPT, str(fasta))
    first_peak = peak_megabytes(*ours)
    later_peak = peak_megabytes(*ours)
    peer_peak = peak_megabytes(*peer)
    our_time, peer_time = interleaved_medians(command_timer(*ours), command_timer(*peer), rounds=3)
    title = "`align`, {:,} with {:,} bases".format(*map(len, genomes.values()))
    times = f"{our_time:.1f} s", f"Biopython: {peer_time:.1f} s"
    print_row([title, *times, f"{peer_time / our_time:.1f} times faster"])
    peaks = f"{later_peak:.0f} MB (first run: {first_peak:.0f})", f"{peer_peak:.0f} MB"
    print_row(["its peak memory", *peaks, f"{later_peak / peer_peak:.2f} times"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--genomes", type=Path, help="a file that begins with two long sequences")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    genes = [
        gene[:LENGTH] for gene in sample_gold_genes(options.gold).values() if len(gene) >= LENGTH
    ]
    query, *subjects = [gene for gene in genes if set(gene) <= set("ACGT")][: SUBJECTS + 1]
    rng = random.Random(0)
    shuffles = ["".join(rng.sample(subjects[0], LENGTH)) for _ in range(SUBJECTS)]

    print(describe_machine() + "\n")
    print_header("job", "transdist", "beside", "result")
    time_scores("a local score, of shuffles", "local", query, shuffles, options.rounds)
    time_scores("a local score, of genes", "local", query, subjects, options.rounds)
    time_scores("a global score, of genes", "global", query, subjects, options.rounds)
    for mode in PARASAIL_MODES:
        time_alignments(mode, [rng.sample(subjects, 2) for _ in range(PAIRS)], options.rounds)
    if options.genomes:
        with tempfile.TemporaryDirectory() as scratch:
            align_two_genomes(options.genomes, scratch)


if __name__ == "__main__":
    main()
