"""Thousands of genes, whole genomes, repeats and a Dask cluster. Run it on an idle machine."""

import argparse
import gzip
import random
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median

from common import GOLD, aligned_rows, fasta_text, machine, print_header, print_row, require_program
from distributed import LocalCluster
from timing import CLI, command, in_turns, measured, seconds

import transdist
from transdist import Record

KLEBSIELLA = Path("/usr/share/doc/kleborate/examples/data")


def written(records: Sequence[Record], path: Path) -> str:
    path.write_text(fasta_text({record.name: record.sequence for record in records}))
    return str(path)


def spread(records: Sequence[Record], number: int) -> list[Record]:
    return [records[index * len(records) // number] for index in range(number)]


def tree_row(title: str, fasta: str) -> float:
    run = measured(CLI, "tree", fasta, "--threads", "2")
    estimate = re.search("about (.*) of memory", run.messages)
    told = f"its estimate: {estimate[1]}" if estimate else ""
    print_row([title, f"{run.seconds:.0f} s in {run.megabytes:,.0f} MB", told, ""])
    return run.seconds


def gold(options: argparse.Namespace, scratch: Path) -> None:
    genes = transdist.read(options.gold)
    fasta = written(genes, scratch / "gold.fasta")
    ours = tree_row(f"`tree`, {len(genes):,} gold genes", fasta)
    aligning = measured(require_program("mafft"), "--thread", "2", fasta)
    peer = f"MAFFT, aligning only: {aligning.seconds:.0f} s in {aligning.megabytes:,.0f} MB"
    print_row(["", "", peer, f"{aligning.seconds / ours:.1f} times faster"])


def pairs(options: argparse.Namespace, _: Path) -> None:
    def a_pair(genes: Sequence[Record]) -> float:
        spent = seconds(lambda: transdist.distances(genes, threads=2))
        return 1e6 * spent / (len(genes) * (len(genes) - 1) / 2)

    genes = transdist.read(options.gold)
    few = spread(genes, 500)
    of_all, of_few = in_turns(
        lambda: a_pair(genes), lambda: median(a_pair(few) for _ in range(9)), rounds=1
    )
    times = f"{of_all:.2f} µs", f"of 500: {of_few:.2f} µs"
    print_row([f"a pair of {len(genes):,}, two threads", *times, f"{of_all / of_few:.2f} times"])


def dask(options: argparse.Namespace, scratch: Path) -> None:
    fasta = written(spread(transdist.read(options.gold), 2000), scratch / "some.fasta")
    tree = CLI, "tree", fasta
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        remote = command(*tree, "--scheduler", cluster.scheduler_address)
        cold = remote()
        ours, threads = in_turns(remote, command(*tree, "--threads", "2"), rounds=15)
    for title, spent in (("2,000 genes on two Dask workers", ours), ("their first run", cold)):
        times = f"{spent:.1f} s", f"two threads: {threads:.1f} s"
        print_row([title, *times, f"{spent / threads:.2f} times"])


def genomes(options: argparse.Namespace, scratch: Path) -> None:
    source, target = (max(transdist.read(path), key=len).sequence for path in options.genomes)
    run = measured(
        CLI, "script", written([Record("s", source), Record("t", target)], scratch / "g")
    )
    size = f"{len(source) / 1e6:.1f} and {len(target) / 1e6:.1f} Mb"
    print_row([f"`script`, {size}", f"{run.seconds:.1f} s in {run.megabytes:,.0f} MB", "", ""])

    # A tenth of each, from where they have the longest copy, so that the parts are related too.
    steps = transdist.script(source, target).operations
    copy = max((s for s in steps if isinstance(s, transdist.Copy)), key=lambda s: s.length)
    tenths = [
        (letters + letters)[start : start + len(letters) // 10]
        for letters, start in ((source, copy.source), (target, copy.target))
    ]
    whole, tenth = in_turns(
        lambda: seconds(partial(transdist.script, source, target)),
        lambda: seconds(partial(transdist.script, *tenths)),
        rounds=3,
    )
    times = f"{whole:.1f} s", f"a tenth of each: {tenth:.2f} s"
    print_row(["the same in Python", *times, f"{whole / tenth:.1f} times"])


def repeats(*_: object) -> None:
    chance, finished, refused, advised = random.Random(1), [], [], []
    units = "A", "AC", "AGAT", *("".join(chance.choices("ACGT", k=n)) for n in (171, 2000))
    for unit in units:
        for rate in (0, 0.0001, 0.001, 0.01, 0.1):
            array = (unit * 100_000)[:100_000]
            pair = [
                "".join(chance.choice("ACGT") if chance.random() < rate else base for base in array)
                for _ in range(2)
            ]
            began = time.perf_counter()
            try:
                finished.append(seconds(partial(transdist.script, *pair)))
            except transdist.TransdistError as refusal:
                refused.append(time.perf_counter() - began)
                length = int(str(refusal).split()[-1])
                advised.append(seconds(partial(transdist.script, *pair, min_length=length)))
    for title, times in (("finish", finished), ("are refused", refused), ("then finish", advised)):
        print_row(
            [f"{len(times)} pairs of 100 kb arrays {title}", f"within {max(times):.1f} s", "", ""]
        )


def greengenes(options: argparse.Namespace, scratch: Path) -> None:
    if not options.greengenes:
        sys.exit("give the Greengenes sequences with --greengenes 97_otus.fasta.gz")
    with gzip.open(options.greengenes, "rt") as file:  # it has more than transdist reads
        genes = spread([Record(*entry) for entry in aligned_rows(file.read()).items()], 20_000)
    tree_row("`tree`, 20,000 Greengenes sequences", written(genes, scratch / "greengenes.fasta"))


PARTS = {part.__name__: part for part in (gold, pairs, dask, genomes, repeats, greengenes)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    parser.add_argument("--greengenes", type=Path, help="97_otus.fasta.gz")
    usual = [KLEBSIELLA / f"{strain}.fna.xz" for strain in ("MGH78578", "NTUH-K2044")]
    parser.add_argument("--genomes", type=Path, nargs=2, default=usual)
    options = parser.parse_args()
    warnings.simplefilter("ignore", transdist.Notice)
    transdist.tree(spread(transdist.read(options.gold), 100))  # compiles the kernels

    print(machine() + "\n")
    print_header("job", "transdist", "beside", "result")
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts:
            PARTS[part](options, Path(scratch))


if __name__ == "__main__":
    main()
