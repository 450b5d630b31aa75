"""`transdist-cli find-primer`"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ...io.reports._searches import occurrence_table
from ...searches._settings import DEFAULT_ERRORS
from ..options import _shared as _options


@click.command("find-primer", short_help="Find a primer, with errors, in every sequence.")
@click.argument("primer")
@_options.input_options
@click.option(
    "-k",
    "--errors",
    type=click.IntRange(min=0),
    default=DEFAULT_ERRORS,
    metavar="N",
    help=f"The most substitutions, insertions and deletions. [default: {DEFAULT_ERRORS}]",
)
@click.option("--all", "every", is_flag=True, help="List every site, not each sequence's best.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with positions from 0.")
@_options.output_option
@_options.quiet_options
def find_primer_command(
    primer: str, errors: int, every: bool, as_json: bool, output: Path | None, **options: Any
) -> None:
    """List where a primer occurs, on either strand.

    PRIMER is its letters, with IUPAC codes if it is degenerate; a short peptide works too. INPUT
    is sequence files, folders of them, or - for standard input.
    """
    if not primer.isalpha() and Path(primer).suffix and Path(primer[:200]).exists():
        raise click.UsageError(f"{primer} is a file; give the primer's letters first")
    job = _options.Job(options)
    job.check(output)
    found = job.aligner.find_primer(primer, job.read(), errors, every)
    if as_json:
        text = json.dumps({"occurrences": [asdict(each) for each in found]}) + "\n"
    else:
        text = occurrence_table(found).text(output, job.console.notice)
    job.console.deliver({output: [text]})
