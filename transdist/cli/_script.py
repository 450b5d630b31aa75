"""`transdist-cli script`"""

from pathlib import Path
from typing import Any

import click

from ..analysis._run import choose_pair
from ..scripts._report import script_json, script_listing
from . import _options
from ._console import deliver


@click.command("script", short_help="Show how one sequence is rebuilt from another.")
@_options.input_options
@click.option("--source", metavar="NAME", help="The known sequence. [default: the first]")
@click.option(
    "--target", metavar="NAME", help="The sequence to rebuild. [default: the first other]"
)
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with positions from 0.")
@_options.output_option
@_options.script_options
@_options.run_options
def script_command(
    source: str | None, target: str | None, as_json: bool, output: Path | None, **options: Any
) -> None:
    """List the copies and insertions that rebuild the target from the source, and their bits.

    INPUT is FASTA files, folders of them, or - for standard input.
    """
    job = _options.Job(options)
    records = job.read(output)
    pair = choose_pair(records, source, target)
    settings = job.run.settings
    # The whole set decides the minimum length, as it does for the matrix and the tree.
    min_length = settings.min_length_for([len(record) for record in records])
    script = job.run.script(*pair, min_length)
    used = (
        f"{settings.graph} graph, weight {settings.weight}, {settings.coding} coding, "
        f"minimum length {min_length}"
    )
    deliver([script_json(script) if as_json else script_listing(script, *pair, used)], output, {})
