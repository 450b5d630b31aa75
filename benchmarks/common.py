"""What the benchmarks share: data, peers, the splits of a tree, and Markdown tables.

A peer is another program that does the same job, and that transdist is compared with.
"""

import platform
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import mean

from skbio import TreeNode

import transdist

# The "gold genes": the curated 16S reference set of the microbiomeutil package.
GOLD = Path("/usr/share/microbiomeutil-data/RESOURCES/rRNA16S.gold.fasta")
METADATA_COLUMNS = "phylum", "GC", "length"  # drawn as colour strips beside a tree

Split = frozenset[str]


def require_program(name: str) -> str:
    """Return the path of a program, or exit and say how to install it."""
    return shutil.which(name) or sys.exit(f"{name} is needed as a peer: apt install {name}")


def sample_gold_genes(path: Path) -> dict[str, str]:
    """Return 1,000 gold genes by name: every fifth record, up to the first 1,000 of those."""
    if not path.exists():
        sys.exit(f"{path} is missing: apt install microbiomeutil-data, or give its path")
    return sequences_by_name(transdist.read(path)[::5][:1000])


def sequences_by_name(records: Iterable[transdist.Record]) -> dict[str, str]:
    return {record.name: record.sequence for record in records}


def read_reference(path: Path) -> TreeNode:
    """Read a Newick file with scikit-bio, and keep the underscores in its names."""
    return TreeNode.read(str(path), convert_underscores=False)


def metadata_table(genes: Iterable[transdist.Record]) -> str:
    """Return a TSV table of `METADATA_COLUMNS` for gold genes, whose headers end in lineages."""
    rows = [("name", *METADATA_COLUMNS)]
    for gene in genes:
        lineage = gene.description.rpartition("\t")[2]
        phylum = lineage.split("; ")[1]
        gc_percent = 100 * sum(map(gene.sequence.count, "GC")) / len(gene)
        rows.append((gene.name, phylum, f"{gc_percent:.1f}", str(len(gene))))
    return "".join("\t".join(row) + "\n" for row in rows)


def fasta_text(sequences: Mapping[str, str]) -> str:
    return "".join(f">{name}\n{letters}\n" for name, letters in sequences.items())


def aligned_rows(fasta: str) -> dict[str, str]:
    """Return the rows of a FASTA text with their gaps, which `transdist.read` would remove."""
    rows = {}
    for entry in ("\n" + fasta).split("\n>")[1:]:
        header, *lines = entry.split("\n")
        rows[header.split()[0]] = "".join(lines).upper()
    return rows


def output_of(command: list[str], text: str) -> str:
    """Run a command with this text as its standard input, and return its standard output."""
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def mafft(sequences: Mapping[str, str]) -> dict[str, str]:
    """Return the rows of MAFFT's alignment under its defaults."""
    command = [require_program("mafft"), "--quiet", "/dev/stdin"]
    return aligned_rows(output_of(command, fasta_text(sequences)))


def fasttree(rows: Mapping[str, str]) -> TreeNode:
    """Return FastTree's GTR tree of an alignment. An inner node's name is its support."""
    newick = output_of([require_program("fasttree"), "-nt", "-gtr", "-quiet"], fasta_text(rows))
    return TreeNode.read([newick], convert_underscores=False)


def splits(tree: TreeNode) -> set[Split]:
    """Return every inner branch of the unrooted tree, as the side without the first name."""
    names = frozenset(leaf.name for leaf in tree.tips())
    first = min(names)
    clades = (frozenset(leaf.name for leaf in node.tips()) for node in tree.non_tips())
    sides = (names - clade if first in clade else clade for clade in clades)
    return {side for side in sides if 1 < len(side) < len(names) - 1}


def column_means(rows: Iterable[Sequence[float]]) -> list[float]:
    return [mean(column) for column in zip(*rows, strict=True)]


def print_row(cells: Iterable[object]) -> None:
    """Print a row of a Markdown table. A float gets one decimal."""
    texts = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles))


def describe_machine() -> str:
    """Describe the processor and the Python on which the figures are measured."""
    from llvmlite.binding import get_host_cpu_name

    return f"{platform.machine()} ({get_host_cpu_name()}), Python {platform.python_version()}"
