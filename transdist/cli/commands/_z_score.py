"""`transdist-cli z-score`"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ...alignments._settings import DEFAULT_SHUFFLES
from ...io.reports._searches import family_summary, family_table
from ..options import _shared as _options
from ..options._scores import (
    query_and_others,
    query_options,
    score_options,
    score_settings,
    shuffles_option,
)


@click.command("z-score", short_help="Test whether a sequence belongs to a family.")
@_options.input_options
@query_options
@shuffles_option
@_options.seed_option
@score_options
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@_options.output_option
@_options.run_options
def z_score_command(as_json: bool, output: Path | None, **options: Any) -> None:
    """Give the query's Z-score with every other sequence, and their mean. From about 8, a likeness
    is not chance.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    settings, shuffles = score_settings(options), options["shuffles"] or DEFAULT_SHUFFLES
    job = _options.Job(options, any_residue=True)
    job.check(output)
    query, members = query_and_others(job, options)
    family = job.aligner.family(query, members, settings, shuffles, options["seed"])
    if as_json:
        totals = {"query": query.name, "mean_z": family.mean_z, "max_z": family.max_z}
        text = json.dumps(totals | asdict(family)) + "\n"
    else:
        text = family_table(family).text(output, job.console.notice)
    job.console.deliver({output: [text]})
    job.console.status(family_summary(query.name, family))
