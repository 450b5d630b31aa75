"""`transdist-cli matrix`"""

from pathlib import Path
from typing import Any

import click

from . import _options
from ._console import deliver


@click.command("matrix", short_help="Write the distance between every two sequences.")
@_options.input_options
@_options.output_option
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["tsv", "csv"]),
    help="[default: csv if the output ends in .csv, otherwise tsv]",
)
@click.option(
    "--directed", is_flag=True, help="Keep both directions: rows are sources, columns targets."
)
@_options.distance_options
@_options.run_options
def matrix_command(
    output: Path | None, file_format: str | None, directed: bool, **options: Any
) -> None:
    """Write the distance between every two sequences, as a square table.

    INPUT is FASTA files, folders of them, or - for standard input.
    """
    job = _options.Job(options)
    matrix = job.run.matrix(job.read(output), directed)
    job.console.clear_progress()

    from ..distances._matrix_files import format_for, matrix_lines

    lines = matrix_lines(*matrix, file_format or format_for(output), job.console.notice)
    deliver(lines, output, {})
    if output is not None:
        job.console.status(f"Wrote the distances of {len(matrix.names):,} sequences to {output}")
