"""What inversions, errors and supplied factors cost in time, and save in bits.

GENOMES is a file of related genomes; its first and its middle record are compared.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from common import fasta_text, machine, print_header, print_row, require_program

import transdist

KINDS: dict[str, dict[str, Any]] = {
    "exact": {},
    "inversions": {"inversions": True},
    "substitutions": {"errors": "substitutions"},
    "indels": {"errors": "indels"},
}
_ROUNDS = 5


def time_a_pair() -> None:
    genes, seconds = transdist.example(), {kind: list[float]() for kind in KINDS}
    for _ in range(1 + _ROUNDS):
        for kind, settings in KINDS.items():
            began = time.perf_counter()
            transdist.distances(genes, threads=1, **settings)
            seconds[kind].append((time.perf_counter() - began) / (50 * 49 / 2))
    print_header("factors", "a pair of 16S genes", "times the default")
    for kind, times in seconds.items():
        ratio = median(times[1:]) / median(seconds["exact"][1:])
        print_row([kind, f"{1000 * median(times[1:]):.3f} ms", f"{ratio:.0f}"])


def weigh_genomes(path: Path) -> None:
    records = transdist.read(path)
    source, target = records[0], records[len(records) // 2]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, record in (("source", source), ("target", target)):
            (folder / file).write_text(fasta_text({record.name: record.sequence}))
        search = "-task blastn -subject source -query target -evalue 1e-3 -outfmt 6 -out hits"
        subprocess.run([require_program("blastn"), *search.split()], cwd=folder, check=True)
        print(f"\n{source.name} to {target.name}, {len(target):,} bases\n")
        print_header("factors", "compact", "full", "valid", "bytes of the stream")
        for kind, settings in (KINDS | {"blastn": {"factors": folder / "hits"}}).items():
            weights = (
                transdist.script(source, target, graph=graph, **settings).bits
                for graph in ("compact", "full", "valid")
            )
            size = len(transdist.compress(source, target, **settings))
            print_row([kind, *(f"{bits:,}" for bits in weights), f"{size:,}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genomes", type=Path)
    options = parser.parse_args()
    print(machine(), end="\n\n")
    time_a_pair()
    weigh_genomes(options.genomes)


if __name__ == "__main__":
    main()
