"""The command line that repeats a project's tree."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .._core.paths import source_name
from .._core.shells import Shell, cli_program, join_command
from ..io.sequences._reading import Reading
from ..workflows._settings import DEFAULT_SEED, Settings

if TYPE_CHECKING:
    from ..workflows.isolates._assembling import Assembling
    from ._project import Project

EXPORTED_SEQUENCES = "sequences.fasta"
_EXPORTED_MATRIX, _EXPORTED_ORDERS = "distances.tsv", "gene-orders.txt"


class RepeatCommand(NamedTuple):
    """The arguments of the command line, and anything that must be done before it is run."""

    arguments: list[str]
    preparation: str = ""

    def text(self, shell: Shell) -> str:
        return join_command([*cli_program(), *self.arguments], shell)


def repeat_command(project: "Project") -> RepeatCommand:
    """It gives the same tree, though not the order of any branches that were swapped."""
    assert project.result
    result, preparation = project.result, ""
    inputs = list(project.arguments)
    if not inputs or project.excluded or result.inputs != project.inputs:
        inputs = [EXPORTED_SEQUENCES if result.inputs else _EXPORTED_MATRIX]
        what = "sequences" if result.inputs else "distances"
        if result.build_settings.settings.is_rearrangement:
            inputs, what = [_EXPORTED_ORDERS], "gene orders"
        preparation = f"First export the {what} of this tree as {inputs[0]}."
        if has_blanks_in_names(project):
            inputs += ["--names", "header"]
    settings = result.build_settings.settings
    if preparation and settings.is_rearrangement:  # the exported orders are final
        settings = replace(settings, orders_from="auto", block_length=None, align_ssc=False)
    words = ["tree", *inputs, *_flags(settings)]
    if (used := result.stored.settings) and used.is_model and "--alignment" not in words:
        words += ["--alignment", used.alignment]
    resampling = result.build_settings.resampling
    if project.refined and project.refined.is_shown:
        resampling = project.refined.likelihood.resampling
        words += ["--refine", *(["--realign"] if project.refined.realign else [])]
    if resampling.rounds:
        words += ["--bootstrap", str(resampling.rounds)]
    if resampling.rounds or resampling.seed != DEFAULT_SEED:
        words += ["--seed", str(resampling.seed)]
    rooting = project.rooting.among(result.rows.keys())
    if rooting.midpoint:
        words.append("--midpoint")
    words += [word for name in rooting.outgroup for word in ("--outgroup", name)]
    return RepeatCommand([*words, "-o", "tree.nwk"], preparation)


def input_arguments(paths: Iterable[Path], reading: Reading) -> tuple[str, ...]:
    """What reads these files in this way, from any folder."""
    words = [source_name(path.absolute()) for path in paths]
    if reading.names != "id":
        words += ["--names", reading.names]
    if reading.feature:
        words += ["--feature", reading.feature]
    if reading.per_file:
        words.append("--per-file")
    if reading.similarities:
        words.append("--similarities")
    return tuple(words)


def assembly_arguments(assembling: "Assembling") -> tuple[str, ...]:
    words = ["--assemble"]
    if isinstance(assembling.samples, Path):
        words += ["--samples", source_name(assembling.samples.absolute())]
    if assembling.pattern is not None:
        words += ["--pattern", assembling.pattern]
    words += [word for primer in assembling.settings.primers for word in ("--primer", primer)]
    for name, value in assembling.settings.changes().items():
        words += [f"--{name.replace('_', '-')}", str(value)]
    return tuple(words)


def has_blanks_in_names(project: "Project") -> bool:
    return any(record.name.split() != [record.name] for record in project.included)


def _flags(settings: Settings) -> list[str]:
    given = {} if settings.preset == "auto" else {"preset": settings.preset}
    given |= settings.changes()
    words = [f"--{given.pop('shape')}"] if "shape" in given else []
    for name, value in given.items():
        name = "from" if name == "orders_from" else name
        words += [
            f"--{name.replace('_', '-')}",
            *([str(value)] if not isinstance(value, bool) else []),
        ]
    return words
