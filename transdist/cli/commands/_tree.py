"""`transdist-cli tree`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content
from ...distance._matrix import Matrix
from ...io.matrices._writing import matrix_format, matrix_texts
from ...io.trees._files import tree_pieces
from ...projects._file import project_bytes
from ...projects._project import DEFAULT_REPLICATES, BuildSettings, Project
from ...projects.tasks._trees import result_of
from ...trees._tree import flatten
from ...workflows._figures import heat_map_figure, tree_figure
from ...workflows._rooting import Rooting
from ...workflows._support import Resampling
from ..options import _shared as _options
from ..options._figures import FIGURE, tree_figure_options, tree_style


@click.command("tree", short_help="Build a tree from unaligned sequences or a matrix.")
@_options.input_options
@_options.output_option
@_options.tree_format_option
@_options.file_option("--matrix", "Also write the distances: .tsv, .csv, .phy or .nex.")
@_options.file_option("--project", "Also write a .transdist project, which the window opens.")
@_options.tree_options
@_options.bootstrap_options
@_options.file_option("--replicates", "Write the bootstrap's replicate trees.")
@_options.file_option("--consensus", "Write their majority-rule consensus.")
@tree_figure_options
@click.option("--heatmap", "heat_maps", help="Draw the distances in the tree's order.", **FIGURE)
@_options.distance_options
@_options.estimate_option
@_options.run_options
def tree_command(
    output: Path | None,
    matrix_file: Path | None,
    replicates_file: Path | None,
    consensus_file: Path | None,
    project_file: Path | None,
    figures: tuple[Path, ...],
    heat_maps: tuple[Path, ...],
    **options: Any,
) -> None:
    """Build a tree from unaligned DNA or RNA, from proteins with --distance, or from a matrix.

    INPUT is sequence files, folders of them, or - for standard input; all records go into one tree.
    It may instead be one matrix, as TSV, CSV, PHYLIP or NEXUS.
    """
    if output and output.suffix.lower() in (".svg", ".pdf", ".png"):
        raise click.UsageError(f"-o writes the tree as text; to draw it, use --figure {output}")
    rooting = Rooting(options["outgroup"], options["midpoint"])
    keep_trees = bool(replicates_file or consensus_file)
    resampling = Resampling(options["bootstrap"], options["seed"], keep_trees)
    if keep_trees and not resampling.rounds:
        raise click.UsageError("--replicates and --consensus need --bootstrap N")
    job = _options.Job(options)
    notify = job.console.notice
    job.check(
        output, matrix_file, project_file, replicates_file, consensus_file, *figures, *heat_maps
    )
    data, names = job.read_sequences_or_matrix()
    style = tree_style(options, names, resampling.caption, notify)
    of_reading = len(job.console.notices)
    if options["estimate"]:
        estimate = job.run.estimate(lambda run: run.tree(data, rooting, resampling))
        job.console.deliver({None: [f"{estimate}\n"]})
        return

    result, compared = job.run.tree(data, rooting, resampling)
    matrix, drawn = compared.matrix, flatten(result.tree)

    results: dict[Path | None, Content] = {}
    results[output] = tree_pieces([result.tree], output, options["file_format"])
    if project_file:
        notices = job.console.notices
        rounds = resampling.rounds
        project = Project(
            records=() if isinstance(data, Matrix) else tuple(data),
            build_settings=BuildSettings(
                job.run.settings, rounds > 0, rounds or DEFAULT_REPLICATES, resampling.seed
            ),
            rooting=rooting,
            style=style,
            notices=tuple(notices[:of_reading]),
            arguments=job.input_arguments(),
        )
        found = result_of(compared, project.build_settings, project.inputs, notices[of_reading:])
        results[project_file] = project_bytes(project.with_result(found, drawn))
    if matrix_file:
        results |= matrix_texts(matrix, matrix_file, matrix_format(matrix_file, None), notify)
    if result.consensus is not None:
        for path, trees in (
            (replicates_file, result.replicates),
            (consensus_file, [result.consensus]),
        ):
            if path:
                results[path] = tree_pieces(trees, path)
    elif keep_trees:
        notify("There are no replicates, so neither they nor a consensus are written.")
    if figures or heat_maps:
        job.console.progress("Drawing", 0, 1)
    for path in figures:
        results[path] = tree_figure(drawn, style, path, notify)
    for path in heat_maps:
        results[path] = heat_map_figure(matrix, drawn, style.leaves, path, notify)
    job.console.deliver(results)
    if style.shared_with:
        job.console.status(style.shared_with.shared_with(drawn)[1] + ".")
