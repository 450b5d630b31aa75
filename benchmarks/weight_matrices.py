"""The speed of scanning with weight matrices, beside MOODS, lightmotif and pytfmpval.

Give files of matrices as arguments to time them too, besides JASPAR's for vertebrates.
"""

import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path
from typing import NamedTuple

import lightmotif
import MOODS.scan
import MOODS.tools
import numpy as np
from common import describe_machine, fasta_text, print_header, print_row
from motif_data import (
    BACKGROUND,
    P_VALUE,
    e_coli_genome,
    scan_with_index,
    sets_of_matrices,
    thresholds_of,
    weights_of,
)
from timing import CLI, interleaved_medians, run_and_measure, seconds

import transdist

_PYTFMPVAL = f"""
import resource, sys, time
from pytfmpval import tfmp
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
start = time.perf_counter()
score = tfmp.pval2score(tfmp.read_matrix(sys.argv[1], mat_type="pwm"), {P_VALUE})
print(score, time.perf_counter() - start)
"""
_PYTFMPVAL_TIMEOUT = 30  # seconds
_MOODS_WINDOW = 7  # as in its own command


def moods_threshold(rows):
    return MOODS.tools.threshold_from_p(rows, BACKGROUND, P_VALUE)


def count_by_moods(weights, bases, thresholds=None):
    """Count the hits on both strands. Without thresholds, MOODS finds those of `P_VALUE`."""
    forward = [matrix.T.tolist() for matrix in weights]
    thresholds = thresholds or list(map(moods_threshold, forward))
    reverse = list(map(MOODS.tools.reverse_complement, forward))
    scanner = MOODS.scan.Scanner(_MOODS_WINDOW)
    scanner.set_motifs(forward + reverse, BACKGROUND, thresholds + thresholds)
    return sum(map(len, scanner.scan(bases)))


def count_by_lightmotif(weights, bases, thresholds):
    striped = lightmotif.stripe(bases)
    hits = 0
    for matrix, threshold in zip(weights, thresholds, strict=True):
        forward = lightmotif.ScoringMatrix(dict(zip("ACGT", matrix.T.tolist(), strict=True)))
        for strand in (forward, forward.reverse_complement()):
            hits += sum(1 for _ in lightmotif.scan(strand, striped, threshold=threshold))
    return hits


def count_by_index(weights, bases, thresholds):
    return len(scan_with_index(weights, bases, thresholds).places)


def count_by_public_scan(matrices, bases):
    return len(transdist.scan(matrices, [bases], threads=1))


def compare(title, works):
    """Print each program's hits and time. `works` has a function for each, with ours first."""
    counts = [work() for work in works.values()]
    times = interleaved_medians(*(partial(seconds, work) for work in works.values()), rounds=3)
    for name, hits, spent in zip(works, counts, times, strict=True):
        print_row([title, name, f"{hits:,}", f"{spent:.3f}", f"{spent / times[0]:.2f}"])


def time_scans(sets, bases):
    print_header("Job", "Program", "Hits", "Seconds", "Times ours")
    for title, matrices in sets.items():
        weights = weights_of(matrices)
        thresholds = thresholds_of(matrices)
        works = {
            "transdist": partial(count_by_index, weights, bases, thresholds),
            "MOODS": partial(count_by_moods, weights, bases, thresholds),
            "lightmotif": partial(count_by_lightmotif, weights, bases, thresholds),
        }
        compare(f"{title}, thresholds given", works)
        works = {
            "transdist": partial(count_by_public_scan, matrices, bases),
            "MOODS": partial(count_by_moods, weights, bases),
        }
        compare(f"{title}, from the p-value", works)


class TimedThreshold(NamedTuple):
    score: float
    seconds: float


def pytfmpval_threshold(rows):
    """Return pytfmpval's threshold, or None. It has its own process, since it may never end."""
    command = [sys.executable, "-c", _PYTFMPVAL, " ".join(map(str, rows.ravel()))]
    try:
        run = subprocess.run(command, timeout=_PYTFMPVAL_TIMEOUT, check=True, capture_output=True)
    except subprocess.SubprocessError:
        return None
    score, spent = map(float, run.stdout.split()[-2:])
    return TimedThreshold(score, spent)


def compare_thresholds(title, matrices):
    """Print each program's time, and how far its thresholds are from our exact ones.

    The matrices on which pytfmpval does not end are left out, and reported one by one.
    """
    rows_of = {matrix: np.array(matrix.weights()).T for matrix in matrices}
    by_pytfmpval = {matrix: pytfmpval_threshold(rows) for matrix, rows in rows_of.items()}
    ended = [matrix for matrix in rows_of if by_pytfmpval[matrix]]
    pytfmpval_scores = [by_pytfmpval[matrix].score for matrix in ended]
    pytfmpval_time = sum(by_pytfmpval[matrix].seconds for matrix in ended)

    start = time.perf_counter()
    ours = [transdist.threshold(matrix, P_VALUE) for matrix in ended]
    our_time = time.perf_counter() - start
    assert all(threshold.is_exact for threshold in ours)
    exact_scores = [threshold.score for threshold in ours]

    start = time.perf_counter()
    moods_scores = [moods_threshold(rows_of[matrix].tolist()) for matrix in ended]
    moods_time = time.perf_counter() - start

    for name, scores, spent in (
        ("transdist", exact_scores, our_time),
        ("pytfmpval", pytfmpval_scores, pytfmpval_time),
        ("MOODS", moods_scores, moods_time),
    ):
        gaps = np.abs(np.subtract(scores, exact_scores))
        spread = f"{np.median(gaps):.2g}", f"{gaps.max():.2g}", ended[gaps.argmax()].id
        print_row([f"{len(ended)} of {title}", name, f"{spent:.2f}", *spread])
    for matrix in rows_of:
        if not by_pytfmpval[matrix]:
            spent = seconds(partial(transdist.threshold, matrix, P_VALUE))
            print(f"pytfmpval did not end on {matrix.id}. In {spent:.2f} s, transdist gives")
            print(transdist.threshold(matrix, P_VALUE))


def time_thresholds(sets):
    """Compare the thresholds of up to 100 matrices of each set."""
    print_header("Matrices", "Program", "Seconds", "Median gap, bits", "Largest", "In")
    for title, matrices in sets.items():
        compare_thresholds(title, matrices[:: len(matrices) // 100 + 1])


def run_moods(matrices, fasta, options, folder):
    """Measure the command of MOODS, which wants a file for each matrix."""
    files = [str(folder / f"{matrix.id}.pfm") for matrix in matrices]
    for matrix, path in zip(matrices, files, strict=True):
        transdist.write_weight_matrices(matrix, path)
    moods = sys.executable, str(Path(CLI).with_name("moods-dna.py")), "--batch", "--ps", "1"
    return run_and_measure(*moods, "-s", fasta, *options, "-m", *files)


def time_commands(sets, bases, folder):
    """Measure whole commands on one thread. A larger genome is copies of the small one."""
    print_header("Matrices", "Bases", "p-value", "Hits", "Seconds", "MB", "MOODS, seconds", "MB")
    cases = [(title, copies, P_VALUE) for title in sets for copies in (1, 5, 10)]
    # With a p-value of 1, every window is a hit of this one matrix.
    first_set = next(iter(sets.values()))
    sets = sets | {"one": first_set[:1]}
    cases.append(("one", 1, 1))
    matrix_file = str(folder / "m.jaspar")
    fasta = str(folder / "genome.fa")
    hit_file = str(folder / "hits.tsv")
    for title, copies, p_value in cases:
        transdist.write_weight_matrices(sets[title], matrix_file)
        Path(fasta).write_text(fasta_text({"genome": bases * copies}))
        options = "-o", hit_file, "--p-value", str(p_value)
        ours = CLI, "pwm", "scan", matrix_file, fasta, "--threads", "1", *options
        our_run = run_and_measure(*ours)
        if "Compiling" in our_run.messages:
            our_run = run_and_measure(*ours)
        with open(hit_file) as table:
            hits = sum(1 for _ in table) - 1  # less the header
        cells = [title, f"{len(bases) * copies:,}", str(p_value), f"{hits:,}"]
        cells += [f"{our_run.seconds:.2f}", round(our_run.megabytes)]
        if copies == 1 and p_value == P_VALUE:
            peer_run = run_moods(sets[title], fasta, options, folder)
            cells += [f"{peer_run.seconds:.2f}", round(peer_run.megabytes)]
        print_row(cells)


def main():
    warnings.simplefilter("ignore", transdist.Notice)
    print(describe_machine())
    sets = sets_of_matrices(sys.argv[1:])
    bases = e_coli_genome()
    time_scans(sets, bases)
    time_thresholds(sets)
    with tempfile.TemporaryDirectory() as folder:
        time_commands(sets, bases, Path(folder))


if __name__ == "__main__":
    main()
