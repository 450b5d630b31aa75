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

from common import describe_machine, fasta_text, print_header, print_row, require_program

import transdist

# A factor is a match between the two sequences, which a script may copy.
SETTINGS_OF_FACTORS: dict[str, dict[str, Any]] = {
    "exact": {},
    "inversions": {"inversions": True},
    "substitutions": {"errors": "substitutions"},
    "indels": {"errors": "indels"},
}
_ROUNDS = 5


def time_a_pair() -> None:
    genes = transdist.example()
    pairs = len(genes) * (len(genes) - 1) / 2
    times_of_factors = {title: list[float]() for title in SETTINGS_OF_FACTORS}
    for _ in range(1 + _ROUNDS):
        for title, settings in SETTINGS_OF_FACTORS.items():
            began = time.perf_counter()
            transdist.distances(genes, threads=1, **settings)
            times_of_factors[title].append((time.perf_counter() - began) / pairs)
    # The first round loads the kernels, so it is left out.
    medians = {title: median(times[1:]) for title, times in times_of_factors.items()}
    print_header("factors", "a pair of 16S genes", "times the default")
    for title, spent in medians.items():
        print_row([title, f"{1000 * spent:.3f} ms", f"{spent / medians['exact']:.0f}"])


def print_script_sizes(path: Path) -> None:
    """Print the bits of a script between two genomes, for each choice of factors and of graph."""
    records = transdist.read(path)
    source = records[0]
    target = records[len(records) // 2]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file_name, record in (("source", source), ("target", target)):
            (folder / file_name).write_text(fasta_text({record.name: record.sequence}))
        search = "-task blastn -subject source -query target -evalue 1e-3 -outfmt 6 -out hits"
        subprocess.run([require_program("blastn"), *search.split()], cwd=folder, check=True)
        print(f"\n{source.name} to {target.name}, {len(target):,} bases\n")
        print_header("factors", "compact", "full", "valid", "bytes of the stream")
        supplied = {"blastn": {"factors": folder / "hits"}}
        for title, settings in (SETTINGS_OF_FACTORS | supplied).items():
            weights = (
                transdist.script(source, target, graph=graph, **settings).bits
                for graph in ("compact", "full", "valid")
            )
            size = len(transdist.compress(source, target, **settings))
            print_row([title, *(f"{bits:,}" for bits in weights), f"{size:,}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genomes", type=Path)
    options = parser.parse_args()
    print(describe_machine(), end="\n\n")
    time_a_pair()
    print_script_sizes(options.genomes)


if __name__ == "__main__":
    main()
