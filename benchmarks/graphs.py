"""How far the compact graph's script is from the full graph's, and what each costs in time.

Random pairs are mostly distant, so every gene is also paired with its nearest neighbour.
"""

import argparse
import random
import time
from pathlib import Path
from statistics import mean

import numpy as np
from common import GOLD, print_header, print_row, sample_gold_genes

import transdist


def bits_and_seconds(pair: list[str], preset: str, graph: str) -> tuple[int, float]:
    start = time.perf_counter()
    bits = transdist.script(*pair, preset=preset, graph=graph).bits
    return bits, time.perf_counter() - start


def compare(title: str, pairs: list[list[str]], preset: str) -> None:
    """Print a row with the bits by which the compact scripts exceed the full ones."""
    for graph in ("full", "compact"):
        bits_and_seconds(pairs[0], preset, graph)  # loads the kernels
    results = np.array(
        [[bits_and_seconds(pair, preset, graph) for graph in ("full", "compact")] for pair in pairs]
    )  # [pair, graph, bits or seconds]
    full_bits, full_seconds = results[:, 0].T
    compact_bits, compact_seconds = results[:, 1].T
    excess = compact_bits - full_bits
    print_row(
        [
            f"{len(pairs):,} {title}",
            preset,
            f"{mean(excess / full_bits):.2%}",
            f"{max(excess / full_bits):.2%}",
            int(np.sum((excess > 0.02 * full_bits) & (excess > 4))),
            f"{1e3 * mean(full_seconds):.1f} ms (at most {1e3 * max(full_seconds):.0f})",
            f"{mean(full_seconds) / mean(compact_seconds):.1f}",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    genes = list(sample_gold_genes(parser.parse_args().gold).values())
    # The infinite diagonal keeps a gene from being its own nearest neighbour.
    distances = transdist.distances(genes).data + np.diag([np.inf] * len(genes))
    rng = random.Random(0)
    samples = {
        "random": [rng.sample(genes, 2) for _ in genes],
        "nearest": [
            [gene, genes[row.argmin()]] for gene, row in zip(genes, distances, strict=True)
        ],
    }
    print_header(
        "pairs", "preset", "mean excess", "largest excess", "over both 2% and 4 bits",
        "one full script", "full / compact time",
    )  # fmt: skip
    for title, pairs in samples.items():
        for preset in ("phylo", "classic"):
            compare(title, pairs, preset)


if __name__ == "__main__":
    main()
