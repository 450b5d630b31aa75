"""Whole commands on two threads: `identify` and `search` beside blastn, and `assemble` beside
Biopython. They take turns, and medians are reported. Run it on an idle machine."""

import argparse
import random
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import median

from common import GOLD, describe_machine, fasta_text, print_header, print_row, require_program
from timing import CLI, TWO_THREADS, Measured, medians, run_and_measure

import transdist

QUERIES = 96  # at most; the samples of one plate
TRACES = 192  # a forward and a reverse read of each
READS_OF_ONE_SAMPLE = 20, 200
READ_LENGTH = 800
ERROR_RATE = 0.005  # one wrong call in 200
COMPLEMENT = str.maketrans("ACGT", "TGCA")
# It reads, trims and aligns each pair, but makes no consensus and looks at no peaks.
BIOPYTHON_SCRIPT = """
import sys
from pathlib import Path
from Bio import Align, SeqIO
aligner = Align.PairwiseAligner(match_score=2, mismatch_score=-4, open_gap_score=-6,
                                extend_gap_score=-3, end_gap_score=0)
for forward in sorted(Path(sys.argv[1]).glob("*_F.ab1")):
    reverse = forward.with_name(forward.name.replace("_F.", "_R."))
    first, second = (SeqIO.read(path, "abi-trim").seq for path in (forward, reverse))
    aligner.align(first, second.reverse_complement())[0]
"""


def compare(
    title: str, ours: list[str], peer: list[str], peer_name: str, rounds: int
) -> tuple[Measured, Measured]:
    """Print a row with the time and memory of two commands, and return the last run of each."""
    run_and_measure(*ours)  # compiles, if that is still needed
    our_runs = []
    peer_runs = []
    for _ in range(rounds):
        our_runs.append(run_and_measure(*ours))
        peer_runs.append(run_and_measure(*peer))
    our_time, our_peak = medians(our_runs)
    peer_time, peer_peak = medians(peer_runs)
    our_cell = f"{our_time:.2f} s in {our_peak:.0f} MB"
    peer_cell = f"{peer_name}: {peer_time:.2f} s in {peer_peak:.0f} MB"
    print_row([title, our_cell, peer_cell, peer_time / our_time])
    return our_runs[-1], peer_runs[-1]


def fasta_file(path: Path, records: list[transdist.Record]) -> str:
    """Write the records with their descriptions, and return the path as text."""
    sequences = {f"{record.name} {record.description}": record.sequence for record in records}
    path.write_text(fasta_text(sequences))
    return str(path)


def blastn(queries: str, references: str, *options: str) -> list[str]:
    """Make a database of the references, which is not timed, and return the search's command."""
    run_and_measure(require_program("makeblastdb"), "-in", references, "-dbtype", "nucl")
    search = "-query", queries, "-db", references, "-num_threads", "2", "-outfmt", "6"
    return [require_program("blastn"), *search, *options]


def first_hits(table: str, column: int) -> dict[str, str]:
    """Return for each query the name in this column of its first row."""
    rows = [line.split("\t") for line in table.splitlines()]
    return {row[0]: row[column] for row in reversed(rows)}  # so the first row overwrites the rest


def time_identify(folder: Path, genes: list[transdist.Record], first: int, rounds: int) -> str:
    """Time `identify`, and return a sentence that compares its best hits with blastn's.

    Both best hits are measured by one overlap alignment, which neither search made.
    """
    queries = genes[first :: len(genes) // QUERIES + 1]
    references = [gene for gene in genes if gene not in queries]
    query_file = fasta_file(folder / "queries.fa", queries)
    reference_file = fasta_file(folder / "references.fa", references)
    ours = [CLI, "identify", query_file, "--references", reference_file, *TWO_THREADS]
    title = f"`identify`, {len(queries)} genes against {len(references):,}"
    our_run, peer_run = compare(title, ours, blastn(query_file, reference_file), "blastn", rounds)

    our_hits = first_hits(our_run.output, column=2)
    peer_hits = first_hits(peer_run.output, column=1)
    by_name = {gene.name: gene for gene in references}
    identity_gains = []
    for query in queries:
        with_ours = transdist.align(query, by_name[our_hits[query.name]], mode="overlap")
        with_peers = transdist.align(query, by_name[peer_hits[query.name]], mode="overlap")
        identity_gains.append(with_ours.identity - with_peers.identity)
    as_good_count = sum(gain >= 0 for gain in identity_gains)
    better_count = sum(gain > 0 for gain in identity_gains)
    worst_shortfall = max(0, -min(identity_gains))
    return (
        f"Our best hit is at least as identical as blastn's for {as_good_count} "
        f"of {len(identity_gains)}, and more so for {better_count}. It falls short by at "
        f"most {worst_shortfall:.2%}."
    )


def time_search(
    folder: Path, title: str, query: transdist.Record, subjects: list, rounds: int
) -> None:
    """Time `search` beside blastn with the same word length, and with every hit listed."""
    query_file = fasta_file(folder / "query.fa", [query])
    subject_file = fasta_file(folder / "subjects.fa", subjects)
    every_hit = "-max_target_seqs", str(len(subjects) + 5)
    peer = blastn(query_file, subject_file, "-task", "blastn", *every_hit)
    ours = [CLI, "search", subject_file, "--query-file", query_file, *TWO_THREADS]
    compare(f"`search`, {title}", ours, peer, "blastn", rounds)


def time_plate(folder: Path, traces: Path, rounds: int) -> None:
    """Time `assemble` on a plate that is filled with copies of the given pairs of traces."""
    plate = folder / "plate"
    plate.mkdir()
    for direction in "FR":
        files = sorted(traces.glob(f"*_{direction}.ab1"))
        for sample in range(TRACES // 2):
            shutil.copyfile(files[sample % len(files)], plate / f"sample{sample}_{direction}.ab1")
    ours = [CLI, "assemble", str(plate)]
    peer = [sys.executable, "-c", BIOPYTHON_SCRIPT, str(plate)]
    compare(f"`assemble`, {TRACES} traces", ours, peer, "Biopython", rounds)


def simulated_reads(gene: str, count: int, rng: random.Random) -> str:
    """Return as FASTQ some reads of a gene, with wrong calls, from either strand in turn."""
    entries = []
    for number in range(count):
        start = rng.randrange(len(gene) - READ_LENGTH)
        bases = "".join(
            rng.choice("ACGT".replace(base, "")) if rng.random() < ERROR_RATE else base
            for base in gene[start : start + READ_LENGTH]
        )
        if number % 2:
            bases = bases[::-1].translate(COMPLEMENT)
        qualities = "8" * len(bases)  # Phred 23, which is that rate of errors
        entries.append(f"@sample_{number}\n{bases}\n+\n{qualities}\n")
    return "".join(entries)


def time_one_sample(folder: Path, gene: str, rounds: int) -> str:
    """Return a sentence on how the time of `assemble` grows with the reads of one sample."""
    rng = random.Random(0)
    times = []
    for count in READS_OF_ONE_SAMPLE:
        path = folder / f"{count}.fastq"
        path.write_text(simulated_reads(gene, count, rng))
        command = CLI, "assemble", str(path), "--pattern", "{sample}_*"
        assert run_and_measure(*command).output.startswith(">sample [merged")
        spent = median(run_and_measure(*command).seconds for _ in range(rounds))
        times.append(f"{spent:.2f} s for {count} reads")
    return f"`assemble` of one sample takes {' and '.join(times)}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD)
    parser.add_argument("--first", type=int, default=0, help="the gene that the queries start at")
    parser.add_argument("--traces", type=Path, help="a folder of pairs named *_F.ab1 and *_R.ab1")
    parser.add_argument("--genomes", type=Path, nargs=2, help="two files, each with one genome")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    warnings.simplefilter("ignore", transdist.Notice)
    genes = transdist.read(options.gold)
    rounds = options.rounds
    print(describe_machine())
    print_header("job", "transdist", "beside", "times faster")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        best_hits = time_identify(folder, genes, options.first, rounds)
        time_search(folder, f"one gene against {len(genes) - 1:,}", genes[0], genes[1:], rounds)
        if options.genomes:
            first, second = (transdist.read(path)[0] for path in options.genomes)
            time_search(folder, "two genomes", first, [second], rounds)
        if options.traces:
            time_plate(folder, options.traces, rounds)
        scaling = time_one_sample(folder, genes[0].sequence, rounds)
    print(best_hits)
    print(scaling)


if __name__ == "__main__":
    main()
