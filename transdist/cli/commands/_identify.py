"""`transdist-cli identify`"""

from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..._core.files import Content
from ...io._sources import list_files
from ...io.reports._reads import assembly_summary, identification_table, verdict_table
from ...io.sequences._reading import read_references
from ...io.sequences._writing import fasta_pieces
from ...io.trees._files import tree_pieces
from ...searches._identification import DEFAULT_TOP, MAX_TOP
from ...workflows.figures._files import tree_figure
from ...workflows.isolates._assembling import Assembling
from ...workflows.isolates._identifying import failed_samples, identify, with_best_references
from .._console import Console
from .._invocation import current_invocation
from ..options._analysis import AnalysisOptions, thread_options
from ..options._assembly import assembly_options
from ..options._common import console_options, file_option, output_option
from ..options._figures import figure_option
from ..options._input import Input, input_options
from ..options._paths import PATH, require_writable

if TYPE_CHECKING:
    from ...projects._project import Project

_VERDICTS_SHOWN = 20


@click.command("identify", short_help="Find each sequence's best references, and its species.")
@input_options
@click.option(
    "--references",
    "reference_paths",
    type=PATH,
    metavar="FILE",
    required=True,
    multiple=True,
    help="The named sequences to compare with, such as NCBI's 16S set. Repeat it for more files.",
)
@click.option(
    "--top",
    type=click.IntRange(1, MAX_TOP),
    default=DEFAULT_TOP,
    metavar="N",
    help=f"How many references to list for each query. [default: {DEFAULT_TOP}]",
)
@output_option
@file_option("--report", "Also write a table with a row and a verdict for each query.")
@file_option("--tree", "Also write the tree of the queries with their listed references.")
@figure_option("--figure", "figures", "Draw that tree: .svg, .pdf, .png or .tiff.")
@file_option("--sequences", "Also write the sequences of that tree as FASTA, for the tree command.")
@file_option("--project", "Also write a .transdist project with the reads, the hits and the tree.")
@assembly_options
@thread_options
@console_options
def identify_command(
    given: Input,
    reference_paths: tuple[Path, ...],
    top: int,
    output: Path | None,
    report_file: Path | None,
    tree_file: Path | None,
    figures: tuple[Path, ...],
    sequences_file: Path | None,
    project_file: Path | None,
    assembling: Assembling,
    analysis: AnalysisOptions,
    console: Console,
) -> None:
    """Rank the references for each query by identity, on either strand, and give a verdict by the
    usual thresholds for 16S rRNA: 98.7% for a species, and 94.5% for a genus.

    INPUT is sequence files, folders of them, or - for standard input. Traces and FASTQ reads are
    first trimmed and merged, as by the assemble command. --feature also applies to the references.
    """
    notify = console.notice
    context = console.context(analysis.threads)
    reference_files = list_files(reference_paths, notify)
    current_invocation().inputs.extend(reference_files)
    inputs = given.open(notify, apart_from=reference_files)
    require_writable(output, report_file, tree_file, sequences_file, project_file, *figures)
    samples, queries = inputs.assembled(assembling, context)
    references = read_references(reference_files, given.reading.feature, notify)
    found = identify(queries, references, top, context, samples)

    results: dict[Path | None, Content] = {}
    results[output] = [identification_table(found).text(output, notify)]
    if report_file:
        table = verdict_table([*found, *failed_samples(samples)])
        results[report_file] = [table.text(report_file, notify)]
    if sequences_file:
        results[sequences_file] = fasta_pieces(with_best_references(found), notify)
    of_identifying = tuple(console.notices)
    has_tree = any(identification.hits for identification in found)

    @cache
    def as_project() -> "Project":
        from ...projects._identified import Identified
        from ...projects._isolates import with_references_for_tree
        from ...projects._project import Project
        from ...projects.tasks._trees import build

        source = ", ".join(path.name for path in reference_paths)
        project = Project(
            records=tuple(queries),
            samples=tuple(samples),
            assembly_settings=assembling.settings,
            identified=Identified((*found, *failed_samples(samples)), source, len(references)),
            notices=of_identifying,
        )
        if not has_tree:
            return project
        project = with_references_for_tree(project)
        distances, tree = build(context, project)
        for notice in (*distances.notices, *tree.notices):
            notify(notice)
        return project.with_results(distances, tree)

    def tree_content(path: Path) -> Content:
        project = as_project()
        assert project.tree
        if path == tree_file:
            return tree_pieces([project.tree], path, None, notify)
        return tree_figure(project.tree, project.drawn_style, path, notify)

    def project_content() -> Content:
        from ...projects.storage._file import project_pieces

        return project_pieces(as_project())

    tree_paths = [path for path in (tree_file, *figures) if path]
    if has_tree:
        results |= {path: partial(tree_content, path) for path in tree_paths}
    elif tree_paths:
        notify("No query has a hit, so there is no tree.")
    if project_file:
        results[project_file] = project_content
    console.deliver(results)
    if samples:
        console.status(assembly_summary(samples))
    for own in found if len(found) <= _VERDICTS_SHOWN else ():
        console.status(f"{own.query.name}: {own.verdict}")
