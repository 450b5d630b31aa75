"""The options for distances and trees. Most are made from the declared settings."""

from dataclasses import replace
from typing import NamedTuple

import click

from ..._core.context import CORES, RunContext
from ..._core.settings import declared_settings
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
from ._groups import Decorator, option_group, setting_option

_SHAPES = {
    "circular": "Take every gene order as circular, whatever its file says.",
    "linear": "Take every gene order as linear, with fixed ends.",
}


class AnalysisOptions(NamedTuple):
    settings: Settings
    options: RunOptions
    threads: int | None
    is_chosen: bool = False  # some setting was given, even if as its default

    def run(self, console: Console) -> Run:
        return Run(self.settings, self.options, console.context(self.threads))


def _analysis(threads: int | None, **values: object) -> AnalysisOptions:
    if len(shapes := [shape for shape in _SHAPES if values.pop(shape, False)]) > 1:
        raise click.UsageError("give either --circular or --linear, not both")
    values |= {"shape": shapes[0]} if shapes else {}
    is_chosen = any(values.get(name) is not None for name in declared_settings(Settings))
    settings, options = split_options(values)
    analysis = AnalysisOptions(settings, options, threads, is_chosen)
    current_invocation().has_work_dir = analysis.options.work_dir is not None
    return analysis


def _shape_option(shape: str, text: str) -> Decorator:
    return click.option(f"--{shape}", is_flag=True, help=text)


def _analysis_options(*groups: str) -> Decorator:
    options = []
    for group in groups:
        for owner in (Settings, RunOptions, RunContext):
            for declared in declared_settings(owner, group).values():
                if declared.name == "check_memory":  # the option turns it off
                    own = replace(declared, help="Start even if the run is not expected to fit.")
                    options.append(setting_option(own, "--no-memory-check"))
                elif declared.name == "shape":
                    options += [_shape_option(*own) for own in _SHAPES.items()]
                else:
                    options.append(setting_option(declared))
    return option_group("analysis", _analysis, *options)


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
    if jackknife and click.get_current_context().params["distance"] not in REARRANGEMENTS:
        raise click.UsageError(
            "--jackknife is for gene orders; add --distance inversion, or use --bootstrap"
        )
    return Resampling(jackknife or rounds, seed)


_OF_RESAMPLING = declared_settings(Resampling)
seed_option = setting_option(_OF_RESAMPLING["seed"], has_default=True)
bootstrap_options = option_group(
    "resampling",
    _resampling,
    setting_option(_OF_RESAMPLING["rounds"], has_default=True),
    click.option(
        "--jackknife",
        type=click.IntRange(0, MAX_REPLICATES),
        metavar="N",
        help="The same for gene orders, where each replicate leaves out 40% of the genes. "
        "--bootstrap does that too.",
    ),
    seed_option,
)

refining_options = option_group(
    "refining",
    Refining,
    *(setting_option(own, has_default=True) for own in declared_settings(Refining).values()),
)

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
