"""`transdist-cli tree`"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..._core.errors import TransdistError, ignore, without_repeats
from ..._core.files import Content
from ...distance._matrix import Matrix
from ...figures._options import FIGURE_FORMATS
from ...io._multiple_alignments import msa_format, msa_pieces, name_rules_of
from ...io._tree_input import names_in
from ...io.matrices._writing import MATRIX_FORMATS, matrix_texts
from ...io.reports._reads import assembly_summary
from ...io.trees._files import TreeFormat, tree_pieces
from ...trees._rooting import Rooting
from ...workflows._settings import Refining, Resampling
from ...workflows.figures._files import heat_map_figure
from ...workflows.isolates._assembling import Assembling
from ...workflows.trees._tree import estimate_tree, infer_tree
from .._console import Console
from ..options._analysis import (
    AnalysisOptions,
    bootstrap_options,
    estimate_option,
    refining_options,
    rooting_options,
    tree_format_option,
    tree_options,
)
from ..options._assembly import assembly_options
from ..options._common import console_options, file_option, output_option
from ..options._figures import TreeFigureOptions, figure_option, tree_figure_options
from ..options._input import Input, input_or_matrix_options
from ..options._paths import require_writable

if TYPE_CHECKING:
    from ...projects._project import Project


@click.command("tree", short_help="Build a tree from unaligned sequences or a matrix.")
@input_or_matrix_options
@output_option
@tree_format_option
@file_option("--matrix", "Also write the distances: .tsv, .csv, .phy or .nex.")
@file_option("--project", "Also write a .transdist project, which the window opens.")
@rooting_options
@refining_options
@file_option(
    "--msa",
    "With --refine, also write the alignment: .fasta, .aln, .phy or .nex. It and the tree "
    "get names that RAxML, IQ-TREE or MrBayes takes.",
)
@file_option("--methods", "Also write a paragraph on how the tree was made, for a paper.")
@bootstrap_options
@file_option("--replicates", "Write the bootstrap's replicate trees.")
@file_option("--consensus", "Write their majority-rule consensus.")
@tree_figure_options
@figure_option("--heatmap", "heat_maps", "Draw the distances in the tree's order.")
@tree_options
@click.option(
    "--assemble",
    is_flag=True,
    help="Trim and merge the Sanger reads of each sample first, as the assemble command does. The "
    "options below go with it.",
)
@assembly_options
@estimate_option
@console_options
def tree_command(
    given: Input,
    output: Path | None,
    file_format: TreeFormat | None,
    matrix_file: Path | None,
    project_file: Path | None,
    rooting: Rooting,
    refining: Refining,
    msa_file: Path | None,
    methods_file: Path | None,
    resampling: Resampling,
    replicates_file: Path | None,
    consensus_file: Path | None,
    drawing: TreeFigureOptions,
    heat_maps: tuple[Path, ...],
    analysis: AnalysisOptions,
    assemble: bool,
    assembling: Assembling,
    estimate: bool,
    console: Console,
) -> None:
    """Build a tree from unaligned DNA or RNA, from proteins with --distance, or from a matrix.

    INPUT is sequence files, folders of them, or - for standard input; all records go into one tree.
    It may instead be one matrix: a table, a list of pairs, PHYLIP, NEXUS or MEGA. With --refine,
    the result is the maximum-likelihood tree that a journal asks for.
    """
    if output and output.suffix.lower().removeprefix(".") in FIGURE_FORMATS:
        raise click.UsageError(f"-o writes the tree as text; to draw it, use --figure {output}")
    resampling = replace(resampling, keep_trees=bool(replicates_file or consensus_file))
    if resampling.keep_trees and not resampling.rounds:
        raise click.UsageError("--replicates and --consensus need --bootstrap N")
    if msa_file and not refining.refine:
        raise click.UsageError("--msa needs --refine; for the alignment alone, use the msa command")
    if assembling != Assembling() and not assemble:
        raise click.UsageError("the options for trimming and pairing reads need --assemble")
    format_of_msa = msa_format(msa_file)
    run, notify = analysis.run(console), console.notice
    inputs = given.open(
        notify,
        keeps_gaps=run.settings.is_model or refining.refine,
        is_for_orders=run.settings.is_rearrangement,
    )
    require_writable(
        output,
        matrix_file,
        project_file,
        msa_file,
        methods_file,
        replicates_file,
        consensus_file,
        *drawing.outputs,
        *heat_maps,
    )
    assembled = inputs.assembled(assembling, console.progress) if assemble else None
    data = assembled.records if assembled else inputs.records_or_matrix()
    samples = assembled.samples if assembled else []
    if assemble:
        console.status(assembly_summary(samples) if samples else "There are no reads to assemble.")
    records = () if isinstance(data, Matrix) else tuple(data)
    style = drawing.style(names_in(data), notify, given, records)
    if project_file:
        from ...projects._file import require_room_for

        require_room_for(data)
    if estimate:
        console.deliver({None: [f"{estimate_tree(run, data, rooting, resampling, refining)}\n"]})
        return

    of_reading = tuple(console.notices)
    found = infer_tree(run, data, rooting, resampling, refining)
    of_run = console.notices[len(of_reading) :]

    def as_project() -> "Project":
        from ...projects._project import Project
        from ...projects._repeating import assembly_arguments

        arguments = given.repeating_arguments()
        if arguments and samples:
            arguments = (*arguments, *assembly_arguments(assembling))
        return Project(
            records=records,
            rooting=rooting,
            notices=of_reading,
            arguments=arguments,
            samples=tuple(samples),
            assembly_settings=assembling.settings,
        ).built_as(found, resampling, refining, of_run)

    def project_content() -> bytes:
        from ...projects._file import project_bytes

        try:
            # If there are figures, they tell of their clades.
            tell = ignore if drawing.outputs else notify
            styled = drawing.styling.with_clades(style, found.tree, tell)
        except TransdistError as mistake:
            notify(f"The project is saved without named clades: {mistake}.")
            styled = style
        styled = replace(styled, leaves=replace(styled.leaves, records={}))
        return project_bytes(replace(as_project(), style=styled))

    def methods_content() -> Content:
        from ...projects._methods_paragraph import methods_paragraph

        return [methods_paragraph(as_project())]

    def heat_map(path: Path) -> bytes:
        return heat_map_figure(found.distances.matrix(), found.tree, style.leaves, path, notify)

    # What took longest comes first, and what needs the most memory last.
    written = drawing.written(found.tree, notify)
    rules = name_rules_of(format_of_msa) if msa_file else None
    notify_once = without_repeats(notify)  # the tree and the alignment tell of the same names
    results: dict[Path | None, Content] = {
        output: partial(tree_pieces, [written], output, file_format, notify_once, rules)
    }
    if msa_file and found.likelihood:
        results[msa_file] = partial(
            msa_pieces, found.likelihood.alignment, format_of_msa, notify_once, has_tree=True
        )
    if found.consensus is not None:
        for path, trees in (
            (replicates_file, found.replicates),
            (consensus_file, [found.consensus]),
        ):
            if path:
                results[path] = partial(tree_pieces, trees, path, None, ignore, rules)
    elif resampling.keep_trees:
        notify("There are no replicates, so neither they nor a consensus are written.")
    if methods_file:
        results[methods_file] = methods_content
    if matrix_file:
        chosen = MATRIX_FORMATS.choose(matrix_file)
        results |= matrix_texts(found.distances, matrix_file, chosen, notify)
    method = "likelihood" if found.likelihood else found.settings.tree_method
    results |= drawing.files(found.tree, style, notify, method)
    if project_file:
        results[project_file] = project_content
    results |= {path: partial(heat_map, path) for path in heat_maps}
    console.deliver(results)
    if found.likelihood:
        console.status(found.likelihood.summary)
    if style.shared_with:
        console.status(style.shared_with.shared_with(found.tree)[1] + ".")
