"""Whether other programs' trees, matrices and tables are read in linear time, beside a peer."""

import random
import tempfile
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from Bio import Phylo
from common import print_header, print_row
from timing import interleaved_medians, seconds

import transdist
from transdist.io._groups import read_groups

USUAL_SIZE = 1000  # the leaves, sequences or rows of a file of the usual size
TAXA = 200  # in a matrix of the usual size; one with ten times the cells has 632

# Each function that writes a file's text takes `scale`, its size as a multiple of the usual one.


def tree_text(node_ending: str, scale: int) -> str:
    """Return a random tree. Each inner node ends in `node_ending`, with a number for its `{}`."""
    rng = random.Random(0)
    clades = [f"t{number}:0.1" for number in range(USUAL_SIZE * scale)]
    while len(clades) > 1:
        first = clades.pop(rng.randrange(len(clades)))
        second = clades.pop(rng.randrange(len(clades)))
        clades.append(f"({first},{second}){node_ending.format(len(clades))}")
    return clades[0] + ";"


def random_genes(scale: int) -> list[str]:
    rng = random.Random(0)
    return ["".join(rng.choices("ACGT", k=400)) for _ in range(USUAL_SIZE * scale)]


def lower_triangle(scale: int) -> list[list[str]]:
    taxa = round(TAXA * scale**0.5)
    return [[f"0.{(i * j) % 400:03}" for j in range(i)] for i in range(taxa)]


def delimited_text(rows: Iterable[list[str]], delimiter: str = "\t") -> str:
    return "".join(delimiter.join(row) + "\n" for row in rows)


def triangle_with_header(scale: int) -> str:
    rows = lower_triangle(scale)
    names = [f"t{number}" for number in range(len(rows))]
    return delimited_text([["", *names]]) + delimited_text(
        [name, *row] for name, row in zip(names, rows, strict=True)
    )


def list_of_pairs(scale: int) -> str:
    rows = []
    for i, distances in enumerate(lower_triangle(scale)):
        rows += [[f"t{i}", f"t{j}", distance] for j, distance in enumerate(distances)]
    return delimited_text(rows)


def mega_distances(scale: int) -> str:
    rows = lower_triangle(scale)
    names = delimited_text([f"#t{number}"] for number in range(len(rows)))
    return "#mega\n!Format DataType=Distance;\n" + names + delimited_text(rows, " ")


def mega_sequences(scale: int) -> str:
    rows = ([f"#t{number}", gene] for number, gene in enumerate(random_genes(scale)))
    return "#mega\n" + delimited_text(rows)


def sequence_table(scale: int) -> str:
    return delimited_text([f"t{number}", gene] for number, gene in enumerate(random_genes(scale)))


def dada2_table(scale: int) -> str:
    """Return a table with a column for each sequence, and the counts of 20 samples."""
    genes = random_genes(scale)
    sample = ["s"] + ["7"] * len(genes)
    return delimited_text([["", *genes]] + [sample] * 20)


def mothur_taxonomy(scale: int) -> str:
    rows = ([f"t{otu}", f"B(99);P{otu % 9}(90);C{otu}(80);"] for otu in range(USUAL_SIZE * scale))
    return "OTU\tTaxonomy\n" + delimited_text(rows)


def itol_strip(scale: int) -> str:
    rows = ([f"t{leaf}", f"#00000{leaf % 9}"] for leaf in range(USUAL_SIZE * scale))
    return "DATASET_COLORSTRIP\nSEPARATOR TAB\nDATA\n" + delimited_text(rows)


def read_all_groups(path: Path) -> object:
    names = [f"t{number}" for number in range(path.read_text().count("\nt"))]
    return read_groups(path, names, notify=lambda _: None)


Reader = Callable[[Path], object]


class Peer(NamedTuple):
    name: str
    read: Reader


class Case(NamedTuple):
    """A kind of file: its text at a given scale, our reader, and a peer if any reads it."""

    text_at: Callable[[int], str]
    read: Reader
    peer: Peer | None = None


BIOPYTHON = Peer("Biopython", partial(Phylo.read, format="newick"))
PANDAS = Peer("pandas", partial(pd.read_csv, sep="\t"))
CASES = {
    "tree with support:taxon": Case(
        partial(tree_text, "'95:g__{}':0.1"), transdist.read_tree, BIOPYTHON
    ),
    "tree with annotations": Case(
        partial(tree_text, "[&posterior=0.9,height={}]:0.1"), transdist.read_tree, BIOPYTHON
    ),
    "triangle with a header": Case(triangle_with_header, transdist.read_matrix, PANDAS),
    "list of pairs": Case(list_of_pairs, transdist.read_matrix, PANDAS),
    "MEGA distances": Case(mega_distances, transdist.read_matrix),
    "MEGA sequences": Case(mega_sequences, transdist.read),
    "table of sequences": Case(sequence_table, transdist.read, PANDAS),
    "the same as .xlsx": Case(sequence_table, transdist.read, Peer("pandas", pd.read_excel)),
    "DADA2's sequence table": Case(dada2_table, transdist.read, PANDAS),
    "mothur's taxonomy": Case(mothur_taxonomy, read_all_groups, PANDAS),
    "iTOL's colour strip": Case(itol_strip, read_all_groups),
}


def measure(title: str, folder: Path) -> list[str]:
    """Time the reading of one case at two sizes, and return its row of the table."""
    case = CASES[title]
    suffix = ".xlsx" if "xlsx" in title else ".txt"
    usual = folder / f"usual{suffix}"
    larger = folder / f"larger{suffix}"
    for path, scale in ((usual, 1), (larger, 10)):
        path.write_text(case.text_at(scale))
        if suffix == ".xlsx":
            PANDAS.read(path).to_excel(path, index=False)
    case.read(usual)  # imports the reader
    works = [partial(case.read, usual), partial(case.read, larger)]
    if case.peer:
        works.append(partial(case.peer.read, usual))
    times = interleaved_medians(*(partial(seconds, work) for work in works), rounds=5)
    usual_time, larger_time = times[:2]
    beside = "no peer reads it"
    if case.peer:
        beside = f"{usual_time / times[2]:.1f} times {case.peer.name}'s"
    growth = f"{larger_time / usual_time:.0f} times as long"
    return [title, f"{usual_time * 1000:.0f} ms", beside, growth]


def main() -> None:
    warnings.simplefilter("ignore")
    print_header("file", "usual size", "beside a peer's time", "ten times the size takes")
    with tempfile.TemporaryDirectory() as scratch:
        for title in CASES:
            print_row(measure(title, Path(scratch)))


if __name__ == "__main__":
    main()
