"""`transdist-cli score-matrix`"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..sequences._sources import source_name
from . import _options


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

    from ..alignments._matrices import log_odds

    job.console.deliver({output: [log_odds(records, source_name(Path(job.files[0].name))).text()]})
