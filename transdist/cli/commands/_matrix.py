"""`transdist-cli matrix`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content
from ...io.matrices._writing import MATRIX_FORMATS, matrix_format, matrix_texts, name_table_beside
from ...workflows._figures import heat_map_figure
from ..options import _shared as _options
from ..options._figures import FIGURE, leaf_options, leaf_style


@click.command("matrix", short_help="Write the distance between every two sequences.")
@_options.input_options
@_options.output_option
@click.option(
    "--format",
    "file_format",
    type=click.Choice(MATRIX_FORMATS),
    help="[default: csv, phylip or nexus for a .csv, .phy or .nex file, otherwise tsv]",
)
@click.option(
    "--directed", is_flag=True, help="Keep both directions: rows are sources, columns targets."
)
@click.option("--figure", "figures", help="Draw a heat map: .svg, .pdf or .png.", **FIGURE)
@leaf_options
@_options.distance_options
@_options.estimate_option
@_options.run_options
def matrix_command(
    output: Path | None, directed: bool, figures: tuple[Path, ...], **options: Any
) -> None:
    """Write the distance between every two sequences, as a square table.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    job = _options.Job(options)
    notify = job.console.notice
    file_format = matrix_format(output, options["file_format"])
    job.check(output, name_table_beside(output, file_format), *figures)
    records = job.read()
    leaves = leaf_style(options, [record.name for record in records], notify)
    if options["estimate"]:
        estimate = job.run.estimate(lambda run: run.matrix(records, directed))
        job.console.deliver({None: [f"{estimate}\n"]})
        return

    matrix = job.run.matrix(records, directed)

    results: dict[Path | None, Content] = {**matrix_texts(matrix, output, file_format, notify)}
    for path in figures:
        results[path] = heat_map_figure(matrix, None, leaves, path, notify)
    job.console.deliver(results)
