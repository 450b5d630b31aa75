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
from common import GOLD, fasta_text, gold_genes, machine, print_header, print_row
from timing import CLI, command, in_turns, peak_megabytes, seconds

import transdist

LENGTH, MANY, PAIRS = 1500, 200, 20
NUC = Align.substitution_matrices.load("NUC.4.4")
OPEN, EXTEND = 16, 4
PARASAIL_MODES = {"local": "sw", "global": "nw"}
BIOPYTHON = """
import sys
from Bio import Align, SeqIO
aligner = Align.PairwiseAligner(open_gap_score=-16, extend_gap_score=-4)
aligner.substitution_matrix = Align.substitution_matrices.load("NUC.4.4")
print(aligner.align(*(record.seq for record in SeqIO.parse(sys.argv[1], "fasta")))[0].coordinates)
"""


def parasail_scores(name: str, query: str, others: list[str]) -> list[int]:
    routine = getattr(parasail, name)
    if "profile" in name:
        profile = getattr(parasail, "profile_create_" + name.split("_")[-1])(query, parasail.nuc44)
        return [routine(profile, other, OPEN, EXTEND).score for other in others]
    return [routine(query, other, OPEN, EXTEND, parasail.nuc44).score for other in others]


def best_parasail(mode: str, query: str, others: list[str], scores: list[float]) -> str:
    """The fastest of its vector routines that gives every score; narrow ones may overflow."""
    pattern = rf"{PARASAIL_MODES[mode]}_(striped|scan|diag)(_profile)?_(8|16|32|sat)"
    right = [
        name
        for name in dir(parasail)
        if re.fullmatch(pattern, name) and parasail_scores(name, query, others) == scores
    ]
    if not right:
        sys.exit(f"no routine of parasail gives our {mode} scores")

    def quickest(name: str) -> float:
        return min(seconds(partial(parasail_scores, name, query, others[:40])) for _ in range(3))

    return min(right, key=quickest)


def many_scores(title: str, mode: str, query: str, others: list[str], rounds: int) -> None:
    score = partial(transdist.alignment_scores, query, others, mode=mode, threads=1)
    name = best_parasail(mode, query, others, score())
    peer = partial(parasail_scores, name, query, others)
    compare(title, score, f"parasail `{name}`", peer, len(others), rounds)


def with_traceback(mode: str, pairs: list[list[str]], rounds: int) -> None:
    aligner = Align.PairwiseAligner(mode=mode, open_gap_score=-OPEN, extend_gap_score=-EXTEND)
    aligner.substitution_matrix = NUC

    def ours() -> list[float]:
        return [transdist.align(*pair, mode=mode).score for pair in pairs]

    def peer() -> list[float]:
        return [aligner.align(*pair)[0].score for pair in pairs]

    if ours() != peer():
        sys.exit(f"Biopython's {mode} scores are not ours")
    compare(f"one {mode} alignment", ours, "Biopython", peer, len(pairs), rounds)


def compare(title: str, ours: Callable, name: str, peer: Callable, jobs: int, rounds: int) -> None:
    own, other = in_turns(partial(seconds, ours), partial(seconds, peer), rounds=rounds)
    times = f"{own / jobs * 1e3:.2f} ms", f"{name}: {other / jobs * 1e3:.2f} ms"
    print_row([title, *times, f"{other / own:.1f} times faster"])


def two_genomes(path: Path, scratch: str) -> None:
    """Whole commands. The first has to compile the kernels."""
    genomes = {record.name: record.sequence for record in transdist.read(path)[:2]}
    fasta = Path(scratch, "pair.fasta")
    fasta.write_text(fasta_text(genomes))
    ours = ("env", f"NUMBA_CACHE_DIR={scratch}", CLI, "align", str(fasta))
    peer = (sys.executable, "-c", BIOPYTHON, str(fasta))
    first, later, other = (peak_megabytes(*words) for words in (ours, ours, peer))
    own, others = in_turns(command(*ours), command(*peer), rounds=3)
    title = "`align`, {:,} with {:,} bases".format(*map(len, genomes.values()))
    print_row(
        [title, f"{own:.1f} s", f"Biopython: {others:.1f} s", f"{others / own:.1f} times faster"]
    )
    peaks = f"{later:.0f} MB (first run: {first:.0f})", f"{other:.0f} MB"
    print_row(["its peak memory", *peaks, f"{later / other:.2f} times"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--genomes", type=Path, help="a file that begins with two long sequences")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    genes = [gene[:LENGTH] for gene in gold_genes(options.gold).values() if len(gene) >= LENGTH]
    query, *others = [gene for gene in genes if set(gene) <= set("ACGT")][: MANY + 1]
    chance = random.Random(0)
    shuffles = ["".join(chance.sample(others[0], LENGTH)) for _ in range(MANY)]

    print(machine() + "\n")
    print_header("job", "transdist", "beside", "result")
    many_scores("a local score, of shuffles", "local", query, shuffles, options.rounds)
    many_scores("a local score, of genes", "local", query, others, options.rounds)
    many_scores("a global score, of genes", "global", query, others, options.rounds)
    for mode in PARASAIL_MODES:
        with_traceback(mode, [chance.sample(others, 2) for _ in range(PAIRS)], options.rounds)
    if options.genomes:
        with tempfile.TemporaryDirectory() as scratch:
            two_genomes(options.genomes, scratch)


if __name__ == "__main__":
    main()
