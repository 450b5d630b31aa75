"""`transdist-cli script`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content
from ...io.reports._script import script_json, script_listing
from ...workflows._figures import dot_plot_figure, factors_of, ribbon_figure
from ..options import _shared as _options
from ..options._figures import FIGURE


@click.command("script", short_help="Show how one sequence is rebuilt from another.")
@_options.input_options
@_options.pair_options
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with positions from 0.")
@_options.output_option
@click.option(
    "--figure", "figures", help="Draw the copies as ribbons: .svg, .pdf or .png.", **FIGURE
)
@click.option("--dotplot", "dot_plots", help="Draw all matches, with the copies marked.", **FIGURE)
@_options.script_options
@_options.run_options
def script_command(
    as_json: bool,
    output: Path | None,
    figures: tuple[Path, ...],
    dot_plots: tuple[Path, ...],
    **options: Any,
) -> None:
    """List the copies and insertions that rebuild the target from the source, and their bits.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    job = _options.Job(options)
    job.check(output, *figures, *dot_plots)
    pair, run, min_length = job.read_pair()
    script = run.script(*pair, min_length)
    used = run.settings.describe_scripts(min_length)
    text = script_json(script) if as_json else script_listing(script, *pair, used)
    results: dict[Path | None, Content] = {output: [text]}
    for path in figures:
        results[path] = ribbon_figure(script, path, job.console.notice)
    if dot_plots:
        rules = run.settings.factor_rules(min_length)
        factors = factors_of(pair, rules)
        for path in dot_plots:
            results[path] = dot_plot_figure(script, factors, rules, path, job.console.notice)
    job.console.deliver(results)
