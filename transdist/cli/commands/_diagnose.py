"""`transdist-cli diagnose`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content, make_folder
from ...distance._diagnosis import DEFAULT_SAMPLE, MAX_SAMPLE, MIN_SAMPLE
from ...figures._options import FIGURE_FORMATS
from ...io.reports._diagnosis import diagnosis_json, diagnosis_text
from ...workflows.diagnostics._diagnose import diagnose_set, diagnosis_files, diagnosis_paths
from ..options import _shared as _options
from ..options._paths import PATH


@click.command("diagnose", short_help="Check how the distance behaves on a set.")
@_options.input_options
@click.option(
    "--out-dir",
    type=PATH,
    metavar="DIR",
    help="Write a table and a figure of each check here; created if needed.",
)
@click.option(
    "--format",
    "figure_format",
    type=click.Choice(FIGURE_FORMATS),
    default="pdf",
    help="Of the figures. [default: pdf]",
)
@click.option(
    "--sample",
    type=click.IntRange(MIN_SAMPLE, MAX_SAMPLE),
    metavar="N",
    help=f"Look at no more sequences than this. [default: {DEFAULT_SAMPLE}, fewer if long]",
)
@_options.seed_option
@click.option("--json", "as_json", is_flag=True, help="Write the findings and all tables as JSON.")
@_options.output_option
@_options.script_options
@_options.formula_options
@_options.run_options
def diagnose_command(
    out_dir: Path | None, figure_format: str, as_json: bool, output: Path | None, **options: Any
) -> None:
    """Check the minimum length, symmetry, the triangle inequality, saturation and the three
    graphs on your own sequences, and draw the scripts between a few of them.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    job = _options.Job(options)
    records = job.read()
    if out_dir:
        make_folder(out_dir)
    job.check(output, *(diagnosis_paths(out_dir, figure_format) if out_dir else ()))
    found = diagnose_set(job.run, records, options["sample"], options["seed"])
    results: dict[Path | None, Content] = {}
    if out_dir:
        job.console.progress("Drawing", 0, 1)
        results.update(diagnosis_files(found, out_dir, figure_format, job.console.notice).items())
    results[output] = [diagnosis_json(found) if as_json else diagnosis_text(found)]
    job.console.deliver(results)
    if not (out_dir or as_json):
        job.console.status("For the figures and every table, add --out-dir DIR.")
