"""The options that several commands share, and what they turn into."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from ..._core.files import check_outputs
from ..._core.parallel import thread_count
from ..._core.paths import STANDARD_INPUT, source_name
from ...distance._matrix import Matrix
from ...distance._settings import (
    CHOICES,
    MAX_ERROR_BLOCK,
    MAX_MIN_LENGTH,
    MAX_TAXA_FOR_NNI,
    Settings,
    settings_from,
)
from ...io._sources import example_file, list_files
from ...io.sequences._reading import NAME_STYLES, Reading, read_files
from ...io.trees._files import TREE_FORMATS
from ...sequences._record import Record
from ...workflows._aligning import Aligner
from ...workflows._input import TreeInput, read_tree_input
from ...workflows._preprocess import choose_pair
from ...workflows._run import Run
from ...workflows._support import DEFAULT_SEED, MAX_ROUNDS
from .._console import Console
from ._paths import PATH

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _setting(name: str, help_text: str) -> Decorator:
    return click.option(f"--{name}", type=click.Choice(CHOICES[name]), help=help_text)


def _remember_debug(context: click.Context, _: click.Parameter, debug: bool) -> None:
    context.ensure_object(Invocation).debug |= debug


@dataclass
class Invocation:
    debug: bool = False
    work_dir: Path | None = None


debug_option = click.option(
    "--debug",
    is_flag=True,
    expose_value=False,
    callback=_remember_debug,
    help="Show a traceback with an error.",
)

input_options = together(
    click.argument("inputs", nargs=-1, type=PATH, metavar="INPUT..."),
    click.option("--example", is_flag=True, help="Use the bundled 16S genes of 50 bacteria."),
    click.option(
        "--names",
        type=click.Choice(NAME_STYLES),
        default="id",
        help="Name a record by its identifier (default), its whole header or its organism.",
    ),
    click.option(
        "--feature",
        metavar="NAME",
        help="From GenBank and EMBL records, take every feature of this name, such as 16S.",
    ),
    click.option(
        "--per-file",
        is_flag=True,
        help="Take each file as one genome: join its contigs and plasmids, and name it after it.",
    ),
)

output_option = click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    callback=lambda _, __, path: None if path == Path("-") else path,
    help="Write the result here instead of to standard output.",
)

rooting_options = together(
    click.option(
        "--outgroup",
        multiple=True,
        metavar="NAME",
        help="Root the tree on this sequence. Repeat it for a group.",
    ),
    click.option("--midpoint", is_flag=True, help="Root the tree halfway along its longest path."),
)

tree_options = together(
    _setting(
        "method",
        "How the tree is built. [phylo: auto, which is nj-nni up to "
        f"{MAX_TAXA_FOR_NNI:,} sequences and nj beyond; classic: nj]",
    ),
    rooting_options,
)

tree_format_option = click.option(
    "--format",
    "file_format",
    type=click.Choice(TREE_FORMATS),
    help="[default: nexus for a .nex file, phyloxml for .xml, otherwise newick]",
)

seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=DEFAULT_SEED,
    metavar="N",
    help=f"The same seed gives the same values. [default: {DEFAULT_SEED}]",
)

bootstrap_options = together(
    click.option(
        "--bootstrap",
        type=click.IntRange(0, MAX_ROUNDS),
        default=0,
        metavar="N",
        help="Give each branch its support in N replicates; 100 is usual.",
    ),
    seed_option,
)


def _length(flag: str, largest: int, help_text: str) -> Decorator:
    return click.option(flag, type=click.IntRange(1, largest), metavar="N", help=help_text)


def _switch(flag: str, help_text: str) -> Decorator:
    return click.option(flag, is_flag=True, default=None, help=help_text)


copy_options = together(
    _setting("preset", "phylo (default) suits real data; classic is the published method."),
    _length(
        "--min-length",
        MAX_MIN_LENGTH,
        "The shortest copy. [default: from the median length; 7 for 16S under phylo]",
    ),
    _switch("--inversions", "Let a copy take the reverse complement, for a strand bit."),
    _setting("errors", "The mutations that a copy may have; indels allows both. [default: none]"),
    _length(
        "--min-block",
        MAX_MIN_LENGTH,
        "With errors, the fewest identical bases around them. [default: 2 under --min-length]",
    ),
    _length(
        "--max-error-block",
        MAX_ERROR_BLOCK,
        "With errors, the most bases between two identical blocks. [default: 3]",
    ),
    _switch("--cheap-transitions", "In a copy, price a transition a bit under a transversion."),
    click.option(
        "--factors",
        "factor_file",
        type=PATH,
        metavar="FILE",
        help="Copy only from these segments: BLAST tabular, PAF or a plain table.",
    ),
    _setting("graph", "Which scripts are searched. [default: compact]"),
    _setting("weight", "How a copy's place is priced. [default: w2]"),
    _setting("finder", "How shared segments are found; the result is the same. [default: auto]"),
)

script_options = together(
    copy_options, _setting("coding", "How numbers are priced. [default: plain]")
)

pair_options = together(
    click.option("--source", metavar="NAME", help="The known sequence. [default: the first]"),
    click.option(
        "--target", metavar="NAME", help="The sequence to rebuild. [default: the first other]"
    ),
)

formula_options = together(
    _setting("direction", "Rebuild the shorter sequence (phylo), or average both ways (classic)."),
    _setting("relative", "Scale by the overlap (phylo), or by the target's weight (classic)."),
    click.option(
        "--transversions",
        type=float,
        metavar="X",
        help="The weight of transversions between copies. [phylo: 3; classic: 0]",
    ),
    _setting("correction", "Correct for repeated changes at a site (phylo), or not (classic)."),
    _setting("strands", "Turn reverse-complemented records (phylo), or not (classic)."),
)

distance_options = together(
    click.option(
        "--distance",
        type=click.Choice(CHOICES["distance"], case_sensitive=False),
        help="Instead of the transformation distance, a model's distance from alignments. "
        "Proteins take p, jc69 or f81.",
    ),
    _setting(
        "alignment",
        "For a model: use the input's own alignment, or align each pair. "
        "[default: auto, its own if it has one]",
    ),
    script_options,
    formula_options,
    click.option(
        "--work-dir",
        type=PATH,
        metavar="DIR",
        help="Keep finished work here, so that the same command goes on after an interruption.",
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Compare the pairs on this Dask cluster instead."
    ),
    click.option(
        "--no-memory-check", is_flag=True, help="Start even if the run is not expected to fit."
    ),
)

estimate_option = click.option(
    "--estimate", is_flag=True, help="Only tell how much time and memory it would take."
)

quiet_options = together(
    click.option("-q", "--quiet", is_flag=True, help="Show errors only: no notices, no progress."),
    debug_option,
)

run_options = together(
    click.option(
        "--threads",
        type=click.IntRange(min=1),
        metavar="N",
        help="How many pairs are compared at once. [default: all cores]",
    ),
    quiet_options,
)


def file_option(flag: str, help_text: str) -> Decorator:
    """`--name FILE` or `--name-file FILE`, passed to the command as `name_file`."""
    parameter = flag.removeprefix("--").removesuffix("-file").replace("-", "_") + "_file"
    return click.option(flag, parameter, type=PATH, metavar="FILE", help=help_text)


def open_console(options: dict[str, Any]) -> Console:
    return click.get_current_context().with_resource(Console(options["quiet"]))


class Job:
    """The shared options of one command, made ready to use."""

    def __init__(self, options: dict[str, Any], any_residue: bool = False) -> None:
        if options["example"] == bool(options["inputs"]):
            raise click.UsageError(
                "give either input files or --example, not both"
                if options["example"]
                else "no input; name sequence files or a folder, - for standard input, or --example"
            )
        settings = settings_from({item.name: options.get(item.name) for item in fields(Settings)})
        self.console = open_console(options)
        reporting = self.console.notice, self.console.progress
        places: dict[str, Any] = {
            name: options.get(name) for name in ("factor_file", "work_dir", "scheduler")
        }
        click.get_current_context().ensure_object(Invocation).work_dir = places["work_dir"]
        places["check_memory"] = not options.get("no_memory_check")
        self.run = Run(settings, options.get("threads"), *reporting, **places)
        self.aligner = Aligner(thread_count(options.get("threads")), *reporting)
        self._options = options
        self.reading = Reading(
            options["names"],
            options["feature"],
            settings.is_model,
            any_residue,
            options["per_file"],
        )
        self.files = list_files(options["inputs"] or [example_file()], self.console.notice)

    def check(self, *outputs: Path | None) -> None:
        """Make sure that the results will have somewhere to go."""
        inputs = "groups_file", "shared_with_file", "query_file", "scores", "factor_file", "stream"
        others = map(self._options.get, inputs)
        check_outputs(outputs, [*self.files, *map(Path, filter(None, others))])

    def input_arguments(self) -> tuple[str, ...]:
        """What would read the same input again from any folder; nothing, for standard input."""
        if STANDARD_INPUT in self.files:
            return ()
        paths = [source_name(path.absolute()) for path in self._options["inputs"]]
        return (*(paths or ["--example"]), *self.reading.arguments())

    def read(self) -> list[Record]:
        return read_files(self.files, self.reading, self.console.notice)

    def read_pair(self) -> tuple[tuple[Record, Record], Run, int]:
        """The source and the target, the run for them, and the minimum length.

        The whole set decides that length, as it does for the matrix and the tree.
        """
        records = self.read()
        pair = choose_pair(records, self._options["source"], self._options["target"])
        min_length = self.run.settings.min_length_for([len(record) for record in records])
        return pair, self.run.supplied(records, pair), min_length

    def read_sequences_or_matrix(self) -> tuple[TreeInput, list[str]]:
        """The input, and the names in it."""
        data = read_tree_input(self.files, self.reading, self.console.notice)
        if not isinstance(data, Matrix):
            self.run = self.run.supplied(data)  # here, so that a project gets the factors too
            return data, [record.name for record in data]
        return data, data.names
