"""The speed of rearrangement distances, scenarios and blocks.

Give two chloroplast genomes as arguments to time their blocks beside progressiveMauve.
"""

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from common import describe_machine, fasta_text, print_header, print_row, require_program
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from timing import CLI, command_timer, interleaved_medians, seconds

import transdist
from transdist.rearrangements._graph import sorting_distance, working_space

RNG = np.random.default_rng(0)


def shuffled(size):
    """Return a random signed permutation of 1 to `size`."""
    return ((RNG.permutation(size) + 1) * RNG.choice([1, -1], size)).astype(np.int32)


def nested(size):
    """Return an order whose components are nested, each inside the next.

    All its genes are on one strand, so the components are unoriented: no inversion helps at once.
    """
    order = np.arange(1, size + 1, dtype=np.int32)
    for low in range(0, size // 2 - 3, 3):
        order[[low + 1, size - 2 - low]] = order[[size - 2 - low, low + 1]]
    return order


def cycles_by_scipy(order):
    """Count the cycles of the breakpoint graph, which is only the first step of the distance."""
    # Gene g has the ends 2g - 1 and 2g, and they come the other way round where it is inverted.
    left_ends = np.where(order > 0, 2 * order - 1, -2 * order)
    right_ends = np.where(order > 0, 2 * order, -2 * order - 1)
    ends = np.column_stack([left_ends, right_ends]).ravel()
    adjacencies = np.concatenate([[0], ends, [2 * len(order) + 1]]).reshape(-1, 2)
    # The sorted order joins the ends 2i and 2i + 1, so halving makes one node of each such edge.
    edges = adjacencies // 2
    graph = coo_array((np.ones(len(edges)), edges.T), shape=(len(edges), len(edges)))
    return connected_components(graph, directed=False)[0]


def distance_by_kernel(order):
    return sorting_distance(order, len(order), working_space(len(order)))


def milliseconds(work):
    return 1000 * seconds(work)


def time_one_distance():
    print_header("Genes", "Order", "Distance, ms", "SciPy's cycles, ms", "Ratio", "From lists, ms")
    for size in (10_000, 100_000, 1_000_000):
        for make_order in (shuffled, nested):
            order = make_order(size)
            lists = [order.tolist(), list(range(1, size + 1))]
            works = (
                partial(distance_by_kernel, order),
                partial(cycles_by_scipy, order),
                partial(transdist.distances, lists, distance="inversion"),
            )
            distance, cycles, matrix = (work() for work in works)
            assert matrix.data[0, 1] == distance
            assert distance >= size + 1 - cycles
            ours, peer, whole = interleaved_medians(
                *(partial(milliseconds, work) for work in works), rounds=5
            )
            print_row([f"{size:,}", make_order.__name__, ours, peer, f"{ours / peer:.2f}", whole])


def grimm_file(path, orders, ending=""):
    """Write orders in GRIMM's format, each followed by `ending`, and return the path as text."""
    rows = (" ".join(map(str, order)) + ending for order in orders)
    path.write_text(fasta_text({f"g{number}": row for number, row in enumerate(rows)}))
    return str(path)


def time_commands(folder):
    many = grimm_file(folder / "many.txt", [shuffled(37) for _ in range(1000)], ending=" @")
    cases = {
        f"1,000 orders of 37 genes, {distance}": ("matrix", many, "--distance", distance)
        for distance in ("inversion", "dcj", "breakpoint")
    }
    for make_order in (shuffled, nested):
        name = make_order.__name__
        pair = grimm_file(folder / f"{name}.txt", [make_order(1000), range(1, 1001)])
        title = f"scenario of 1,000 genes, {name}"
        cases[title] = "gene-order", "scenario", pair, "--json"
        cases[f"{title}, perfect"] = *cases[title], "--perfect"
    three_genes = grimm_file(folder / "least.txt", [(1, 2, 3), (1, -2, 3)])
    smallest = command_timer(CLI, "gene-order", "scenario", three_genes)
    print_header("Command", "Seconds", "Times a command on 3 genes")
    for title, words in cases.items():
        command_timer(CLI, *words)()  # compiles the kernels
        ours, floor = interleaved_medians(command_timer(CLI, *words), smallest, rounds=3)
        print_row([title, f"{ours:.2f}", ours / floor])


def time_blocks(folder, paths):
    files = [str(folder / f"{number}.fasta") for number in range(2)]
    for number, path in enumerate(paths):
        Path(files[number]).write_text(f">g{number}\n{transdist.read(path)[0].sequence}\n")
    ours = command_timer(CLI, "gene-order", "list", *files)
    mauve = require_program("progressiveMauve"), f"--output={folder / 'out.xmfa'}"
    ours()  # compiles the kernels
    print_header("progressiveMauve with", "Ours, s", "Its, s", "Ratio")
    for options in ((), ("--skip-gapped-alignment",)):
        our_time, peer_time = interleaved_medians(
            ours, command_timer(*mauve, *options, *files), rounds=5
        )
        title = " ".join(options) or "its defaults"
        print_row([title, f"{our_time:.2f}", f"{peer_time:.2f}", f"{our_time / peer_time:.2f}"])


def main():
    warnings.simplefilter("ignore", transdist.Notice)
    print(describe_machine())
    time_one_distance()
    with tempfile.TemporaryDirectory() as folder:
        time_commands(Path(folder))
        if sys.argv[1:]:
            time_blocks(Path(folder), sys.argv[1:3])


if __name__ == "__main__":
    main()
