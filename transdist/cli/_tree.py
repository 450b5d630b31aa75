"""`transdist-cli tree`"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from ..analysis._run import Rooting
from ..trees._newick import newick_text
from . import _options
from ._console import deliver


@click.command("tree", short_help="Build a tree from unaligned sequences.")
@_options.input_options
@_options.output_option
@click.option(
    "--matrix",
    "matrix_file",
    type=_options.PATH,
    metavar="FILE",
    help="Also write the distances here: as CSV if it ends in .csv, otherwise as TSV.",
)
@_options.tree_options
@_options.distance_options
@_options.run_options
def tree_command(
    output: Path | None,
    matrix_file: Path | None,
    outgroup: tuple[str, ...],
    midpoint: bool,
    **options: Any,
) -> None:
    """Build a tree from unaligned DNA or RNA, and write it as Newick.

    INPUT is FASTA files, folders of them, or - for standard input. All records go into one tree.
    """
    rooting = Rooting(outgroup, midpoint)
    job = _options.Job(options)
    tree, matrix = job.run.tree(job.read(output, matrix_file), rooting)
    job.console.clear_progress()

    files: dict[Path, Iterable[str]] = {}
    if matrix_file is not None:
        from ..distances._matrix_files import format_for, matrix_lines

        files[matrix_file] = matrix_lines(*matrix, format_for(matrix_file), job.console.notice)
    deliver([newick_text(tree)], output, files)
    if output is not None:
        job.console.status(f"Wrote the tree of {len(matrix.names):,} sequences to {output}")
