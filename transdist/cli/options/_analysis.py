"""The options for distances and trees. Most are made from the declared settings."""

from dataclasses import replace
from typing import NamedTuple

import click

from ..._core.context import CORES, RunContext
from ..._core.settings import Setting, declared_settings
from ...distance._settings import CODING, COPIES, FORMULA, MODEL
from ...io.trees._files import TREE_FORMATS
from ...rearrangements._settings import ORDERS, REARRANGEMENTS
from ...trees._rooting import Rooting
from ...workflows._run import Run
from ...workflows._settings import (
    MAX_REPLICATES,
    SCALE,
    TREE,
    Refining,
    Resampling,
    RunOptions,
    Settings,
    split_options,
)
from .._console import Console
from .._invocation import current_invocation
from ._groups import Decorator, option_group, options_with_defaults, setting_option

# The setting `shape` is given as --circular or --linear, and not as an option with a value.
_HELP_OF_SHAPE = {
    "circular": "Take every gene order as circular, whatever its file says.",
    "linear": "Take every gene order as linear, with fixed ends.",
}


class AnalysisOptions(NamedTuple):
    """What to compute, and with which resources."""

    settings: Settings
    run_options: RunOptions
    threads: int | None
    has_explicit_settings: bool = False  # a setting was given, even if with its default value

    def make_run(self, console: Console) -> Run:
        """Return the `Run` that workflows take: these settings, reporting to the console."""
        return Run(self.settings, self.run_options, console.make_context(self.threads))


def _gather_analysis_options(threads: int | None, **values: object) -> AnalysisOptions:
    """Gather the values of the parsed options, by their names, into `AnalysisOptions`."""
    shapes = []
    for shape in _HELP_OF_SHAPE:
        if values.pop(shape, None):
            shapes.append(shape)
    if len(shapes) > 1:
        raise click.UsageError("give either --circular or --linear, not both")
    if shapes:
        values["shape"] = shapes[0]
    has_explicit_settings = any(
        values.get(name) is not None for name in declared_settings(Settings)
    )
    settings, run_options = split_options(values)
    current_invocation().has_work_dir = run_options.work_dir is not None
    return AnalysisOptions(settings, run_options, threads, has_explicit_settings)


def _options_of(declared: Setting) -> list[Decorator]:
    """Return the click options for one setting. Only `shape` has more than one."""
    if declared.name == "check_memory":  # the option turns it off
        negated = replace(declared, help="Start even if the run is not expected to fit.")
        return [setting_option(negated, "--no-memory-check")]
    if declared.name == "shape":
        return [
            click.option(f"--{shape}", is_flag=True, help=help_text)
            for shape, help_text in _HELP_OF_SHAPE.items()
        ]
    return [setting_option(declared)]


def _analysis_options(*groups: str) -> Decorator:
    """Add the options of these groups of settings, which reach the command as `analysis`."""
    options = []
    for group in groups:
        for settings_class in (Settings, RunOptions, RunContext):
            for declared in declared_settings(settings_class, group).values():
                options.extend(_options_of(declared))
    return option_group("analysis", _gather_analysis_options, *options)


# Each setting is declared in one group, and a command offers the groups that it uses:
#   CORES    the number of threads          COPIES   what a script may copy
#   CODING   how its numbers are priced     FORMULA  how scripts become distances
#   MODEL    substitution models            ORDERS   gene orders
#   TREE     how distances become a tree    SCALE    what only large sets need
thread_options = _analysis_options(CORES)
copy_options = _analysis_options(COPIES, CORES)
script_options = _analysis_options(COPIES, CODING, CORES)
formula_options = _analysis_options(COPIES, CODING, FORMULA, CORES)
order_options = _analysis_options(ORDERS, CORES)
scale_options = _analysis_options(SCALE, CORES)
distance_options = _analysis_options(MODEL, COPIES, CODING, FORMULA, ORDERS, SCALE, CORES)
tree_options = _analysis_options(TREE, MODEL, COPIES, CODING, FORMULA, ORDERS, SCALE, CORES)

rooting_options = option_group(
    "rooting",
    Rooting,
    click.option(
        "--outgroup",
        multiple=True,
        metavar="NAME",
        help="Root the tree on this sequence. Repeat it for a group.",
    ),
    click.option("--midpoint", is_flag=True, help="Root the tree halfway along its longest path."),
)


def _resampling(rounds: int, jackknife: int | None, seed: int) -> Resampling:
    """Return the resampling. `rounds` is the N of --bootstrap, which --jackknife overrides."""
    if jackknife and click.get_current_context().params["distance"] not in REARRANGEMENTS:
        raise click.UsageError(
            "--jackknife is for gene orders; add --distance inversion, or use --bootstrap"
        )
    return Resampling(jackknife or rounds, seed)


_RESAMPLING_SETTINGS = declared_settings(Resampling)
seed_option = setting_option(_RESAMPLING_SETTINGS["seed"], has_default=True)
bootstrap_options = option_group(
    "resampling",
    _resampling,
    setting_option(_RESAMPLING_SETTINGS["rounds"], has_default=True),
    click.option(
        "--jackknife",
        type=click.IntRange(0, MAX_REPLICATES),
        metavar="N",
        help="The same for gene orders, where each replicate leaves out 40% of the genes. "
        "--bootstrap does that too.",
    ),
    seed_option,
)

refining_options = option_group("refining", Refining, *options_with_defaults(Refining))

tree_format_option = click.option(
    "--format",
    "file_format",
    type=click.Choice(TREE_FORMATS.names),
    help="newick-plain is for RAxML and IQ-TREE. Like mrbayes, it changes the names that those "
    "programs refuse. [default: nexus for a .nex file, phyloxml for .xml, otherwise newick]",
)

estimate_option = click.option(
    "--estimate", is_flag=True, help="Only tell how much time and memory it would take."
)
