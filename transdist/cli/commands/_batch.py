"""`transdist-cli batch`"""

import traceback
from pathlib import Path
from typing import Any

import click

from ..._core.errors import count, describe
from ...workflows._batch import Batch, Outcome
from ...workflows._rooting import Rooting
from ...workflows._support import Resampling
from .._console import Console, print_error
from ..options import _shared as _options
from ..options._paths import PATH


@click.command("batch", short_help="Build one tree for each of many files.")
@_options.input_options
@click.option(
    "--out-dir",
    type=PATH,
    required=True,
    metavar="DIR",
    help="The folder for the results; created if needed.",
)
@click.option("--matrices", is_flag=True, help="Also write each file's distances, as TSV.")
@_options.tree_options
@_options.bootstrap_options
@_options.distance_options
@_options.run_options
def batch_command(
    out_dir: Path, matrices: bool, outgroup: tuple[str, ...], midpoint: bool, **options: Any
) -> int:
    """Build one tree for each file: NAME.fasta gives DIR/NAME.nwk.

    INPUT is sequence files or folders of them. A file that fails does not stop the rest:
    DIR/summary.tsv says how each one went, and the exit code is 1 if any failed.
    """
    rooting = Rooting(outgroup, midpoint)
    resampling = Resampling(options["bootstrap"], options["seed"])
    job = _options.Job(options)
    batch = Batch(job.files, out_dir, matrices)
    outcomes: list[Outcome] = []
    job.console.title = f"[1/{len(job.files)}] "
    try:
        for outcome in batch.outcomes(job.run, rooting, resampling, job.reading):
            outcomes.append(outcome)
            _show(outcome, job.console)
            job.console.title = f"[{len(outcomes) + 1}/{len(job.files)}] "
    finally:
        batch.write_summary(outcomes)

    failed = sum(outcome.error is not None for outcome in outcomes)
    summary = (
        f"{count(len(outcomes), 'file')}: {len(outcomes) - failed} succeeded, {failed} failed. "
        f"See {batch.summary_file}"
    )
    (print_error if failed else job.console.status)(summary)
    return 1 if failed else 0


def _show(outcome: Outcome, console: Console) -> None:
    console.clear_progress()
    if outcome.error is None:
        console.status(f"{console.title}{outcome.source}: wrote {outcome.tree_file}")
    else:
        print_error(f"{console.title}{outcome.source} failed: {describe(outcome.error)}")
        if click.get_current_context().ensure_object(_options.Invocation).debug:
            traceback.print_exception(outcome.error)
    for notice in outcome.notices:
        console.notice(notice)
