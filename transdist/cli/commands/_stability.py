"""`transdist-cli stability`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content
from ...io.trees._files import tree_pieces
from ...trees._tree import flatten
from ...workflows._figures import tree_figure
from ...workflows._reports import stability_json, stability_text
from ...workflows._rooting import Rooting
from ...workflows._support import MAX_ROUNDS, Resampling
from ..options import _shared as _options
from ..options._figures import tree_figure_options, tree_style


@click.command("stability", short_help="See which branches survive when sequences are dropped.")
@_options.input_options
@click.option(
    "--rounds",
    type=click.IntRange(1, MAX_ROUNDS),
    default=100,
    metavar="N",
    help="How often the tree is rebuilt. [default: 100]",
)
@click.option(
    "--drop",
    type=float,
    default=0.2,
    metavar="SHARE",
    help="The share of the sequences left out each round. [default: 0.2]",
)
@_options.seed_option
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with every name.")
@_options.output_option
@_options.file_option("--tree", "Also write the tree, with survival as its support.")
@_options.tree_options
@tree_figure_options
@_options.distance_options
@_options.run_options
def stability_command(
    output: Path | None, tree_file: Path | None, figures: tuple[Path, ...], **options: Any
) -> None:
    """Drop random sequences and rebuild the tree, many times. Report how often each branch
    survives, and which sequences wander most.

    INPUT is as for the tree command.
    """
    rooting = Rooting(options["outgroup"], options["midpoint"])
    resampling = Resampling(options["rounds"], options["seed"])
    job = _options.Job(options)
    job.check(output, tree_file, *figures)
    data, names = job.read_sequences_or_matrix()
    caption = f"survival (%) in {resampling.rounds:,} rounds of taxon sampling"
    style = tree_style(options, names, caption, job.console.notice)

    stability = job.run.stability(data, rooting, resampling, options["drop"])

    report = stability_json if options["as_json"] else stability_text
    results: dict[Path | None, Content] = {output: [report(stability)]}
    if tree_file:
        results[tree_file] = tree_pieces([stability.tree], tree_file)
    for path in figures:
        results[path] = tree_figure(flatten(stability.tree), style, path, job.console.notice)
    job.console.deliver(results)
