"""A figure of 1,000 leaves with three strips, beside Biopython's figure of the bare tree."""

import argparse
import sys
import tempfile
from pathlib import Path

from common import (
    GOLD,
    STRIPS,
    fasta_text,
    gold_genes,
    machine,
    metadata_table,
    print_header,
    print_row,
)
from timing import CLI, command, in_turns

import transdist

PEER = """
import sys
from Bio import Phylo
from matplotlib.figure import Figure
figure = Figure((6.7, 150))
Phylo.draw(Phylo.read(sys.argv[1], "newick"), axes=figure.add_subplot(), do_show=False)
figure.savefig(sys.argv[2], dpi=300)
"""
LAYOUTS_AND_SUFFIXES = (
    ("rectangular", "pdf"),
    ("rectangular", "svg"),
    ("rectangular", "png"),
    ("circular", "pdf"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    gold = parser.parse_args().gold
    genes = gold_genes(gold)
    print(machine() + "\n")
    print_header("figure", "transdist", "Biopython, rectangular", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        fasta = Path(scratch, "in.fa")
        tree = Path(scratch, "tree.nwk")
        table = Path(scratch, "table.tsv")
        fasta.write_text(fasta_text(genes))
        records = [record for record in transdist.read(gold) if record.name in genes]
        table.write_text(metadata_table(records))
        command(CLI, "tree", str(fasta), "--refine", "--midpoint", "-o", str(tree))()
        draw = [CLI, "convert-tree", str(tree), "--metadata", str(table), "--width", "170"]
        for title in STRIPS:
            draw += ["--strip", title]
        for layout, suffix in LAYOUTS_AND_SUFFIXES:
            path = str(Path(scratch, f"tree.{suffix}"))
            ours, peer = in_turns(
                command(*draw, "--layout", layout, "--figure", path),
                command(sys.executable, "-c", PEER, str(tree), path, MPLBACKEND="agg"),
                rounds=3,
            )
            title = f"{layout}, {suffix.upper()}"
            print_row([title, f"{ours:.1f} s", f"{peer:.1f} s", f"{ours / peer:.2f}"])


if __name__ == "__main__":
    main()
