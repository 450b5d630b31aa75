"""A figure of 1,000 leaves with three strips, beside Biopython's figure of the bare tree."""

import argparse
import sys
import tempfile
from pathlib import Path

from common import (
    GOLD,
    METADATA_COLUMNS,
    describe_machine,
    fasta_text,
    metadata_table,
    print_header,
    print_row,
    sample_gold_genes,
)
from timing import CLI, command_timer, interleaved_medians

import transdist

# Biopython draws the tree in argv[1] to argv[2]. 6.7 inches are the 170 mm of our figure.
BIOPYTHON_SCRIPT = """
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
    genes = sample_gold_genes(gold)
    print(describe_machine() + "\n")
    print_header("figure", "transdist", "Biopython, rectangular", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        fasta = Path(scratch, "in.fa")
        tree = Path(scratch, "tree.nwk")
        table = Path(scratch, "table.tsv")
        fasta.write_text(fasta_text(genes))
        records = [record for record in transdist.read(gold) if record.name in genes]
        table.write_text(metadata_table(records))
        command_timer(CLI, "tree", str(fasta), "--refine", "--midpoint", "-o", str(tree))()
        draw_arguments = [CLI, "convert-tree", str(tree)]
        draw_arguments += ["--metadata", str(table), "--width", "170"]
        for column in METADATA_COLUMNS:
            draw_arguments += ["--strip", column]
        for layout, suffix in LAYOUTS_AND_SUFFIXES:
            path = str(Path(scratch, f"tree.{suffix}"))
            our_seconds, peer_seconds = interleaved_medians(
                command_timer(*draw_arguments, "--layout", layout, "--figure", path),
                command_timer(
                    sys.executable, "-c", BIOPYTHON_SCRIPT, str(tree), path, MPLBACKEND="agg"
                ),
                rounds=3,
            )
            title = f"{layout}, {suffix.upper()}"
            ratio = our_seconds / peer_seconds
            print_row([title, f"{our_seconds:.1f} s", f"{peer_seconds:.1f} s", f"{ratio:.2f}"])


if __name__ == "__main__":
    main()
