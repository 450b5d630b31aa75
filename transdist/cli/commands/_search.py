"""`transdist-cli search`"""

from pathlib import Path
from typing import Any

import click

from ...io._alignments import ALIGNMENT_FORMATS, alignment_format, alignment_text
from ...searches._settings import EXTENSIONS, SearchSettings
from ..options import _shared as _options
from ..options._scores import (
    number_option,
    query_and_others,
    query_options,
    score_options,
    score_settings,
)


@click.command("search", short_help="Find what a sequence shares with others, on both strands.")
@_options.input_options
@query_options
@number_option("--word", "The length of a seed. [default: 11; for proteins 3]", int)
@click.option(
    "--extension",
    type=click.Choice(EXTENSIONS),
    default=EXTENSIONS[0],
    help=f"How a seed grows. [default: {EXTENSIONS[0]}]",
)
@number_option("--x-drop", "Stop when the score has fallen by N. [default: from the scores]")
@number_option("--band", "How many diagonals a banded extension may stray. [default: 16]", int)
@number_option("--min-score", "The lowest score reported. [default: just above chance]")
@score_options
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with positions from 0.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(ALIGNMENT_FORMATS),
    help="text shows the alignments. [default: by the ending of the output; otherwise table]",
)
@_options.output_option
@_options.quiet_options
def search_command(output: Path | None, **options: Any) -> None:
    """List the local alignments of a query with either strand of every other sequence, the best
    first. They grow from shared words, which is fast but misses what shares none.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    how = (options[name] for name in ("extension", "word", "x_drop", "band", "min_score"))
    settings = SearchSettings(score_settings(options), *how)
    chosen = "json" if options["as_json"] else options["file_format"]
    file_format = alignment_format(output, chosen, "table")
    job = _options.Job(options, any_residue=True)
    job.check(output)
    hits = job.aligner.search(*query_and_others(job, options), settings)
    job.console.deliver(
        {output: [alignment_text(hits, file_format, job.console.notice, as_list=True, path=output)]}
    )
