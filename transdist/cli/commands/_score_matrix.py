"""`transdist-cli score-matrix`"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..._core.paths import source_name
from ..options import _shared as _options


@click.command("score-matrix", short_help="Estimate a log-odds matrix from an alignment.")
@_options.input_options
@_options.output_option
@_options.quiet_options
def score_matrix_command(output: Path | None, **options: Any) -> None:
    """Write the log-odds of the letters that share the columns of an alignment, in half-bits, as a
    file for --scores.

    INPUT is an alignment: aligned FASTA, Clustal, Stockholm, PHYLIP or NEXUS.
    """
    job = _options.Job(options)
    job.check(output)
    job.reading = replace(job.reading, keeps_gaps=True)
    records = job.read()

    from ...alignments._matrices import log_odds
    from ...io._score_matrices import score_matrix_text

    matrix = log_odds(records, source_name(Path(job.files[0].name)))
    job.console.deliver({output: [score_matrix_text(matrix)]})
