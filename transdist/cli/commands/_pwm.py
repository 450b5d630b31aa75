"""`transdist-cli pwm`"""

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..._core.context import THREADS_SETTING
from ..._core.errors import Notify, TransdistError, some_of
from ..._core.files import Content
from ...io.motifs._known_sites import read_sites
from ...io.motifs._reading import read_weight_files
from ...io.motifs._sites import SITE_FORMATS, SiteFormat, site_pieces
from ...io.motifs._writing import WEIGHT_FORMATS, WeightFormat, weight_matrix_text
from ...io.reports._motifs import comparison_table, group_table, threshold_table
from ...motifs._matrix import WeightMatrix, matrix_of_sites, title_of
from ...motifs._settings import DEFAULT_P_VALUE, DEFAULT_SIMILARITY, MotifSettings, parse_background
from ...workflows.figures._motifs import MapFigure, logo_figure
from ...workflows.motifs._comparison import compare_matrices
from ...workflows.motifs._scanning import MotifScorer
from .._console import Console
from ..options._common import console_options, output_option
from ..options._figures import figure_option
from ..options._groups import Decorator, option_group, setting_option
from ..options._input import Input, input_options
from ..options._paths import INPUT_PATH, require_writable


@dataclass(frozen=True)
class Matrices:
    paths: tuple[Path, ...]
    wanted: tuple[str, ...]

    def read(self, notify: Notify) -> list[WeightMatrix]:
        every = read_weight_files(self.paths, notify)
        keys = [{m.id.lower(), m.id.lower().partition(".")[0], m.name.lower()} for m in every]
        if unknown := [
            word for word in self.wanted if not any(word.lower() in own for own in keys)
        ]:
            raise TransdistError(
                f"there is no matrix {unknown[0]}; there are {some_of(list(map(title_of, every)))}"
            )
        wanted = {word.lower() for word in self.wanted}
        return [m for m, own in zip(every, keys, strict=True) if not wanted or own & wanted]


def _matrices(is_alone: bool) -> Decorator:
    def make(files: Any, wanted: tuple[str, ...]) -> Matrices:
        return Matrices(files if is_alone else (files,), wanted)

    shape: dict[str, Any] = {"nargs": -1, "required": True} if is_alone else {}
    return option_group(
        "matrices",
        make,
        click.argument("files", type=INPUT_PATH, metavar="MATRICES" + "..." * is_alone, **shape),
        click.option(
            "--matrix",
            "wanted",
            multiple=True,
            metavar="NAME",
            help="Take only the matrix with this identifier or name. It can be repeated.",
        ),
    )


def _settings(score_flag: str, needs_one: bool = False) -> Decorator:
    def make(
        p_value: float | None, score: float | None, background: str, pseudocount: float
    ) -> MotifSettings:
        if (given := (p_value is not None) + (score is not None)) > 1 or given < needs_one:
            raise click.UsageError(f"give either --p-value or {score_flag}")
        p_value = DEFAULT_P_VALUE if p_value is None else p_value
        return MotifSettings(p_value, score, parse_background(background), pseudocount)

    default = "" if needs_one else f" [default: {DEFAULT_P_VALUE:g}]"
    return option_group(
        "settings",
        make,
        click.option(
            "--p-value", type=float, metavar="P", help=f"The threshold's p-value.{default}"
        ),
        click.option(score_flag, "score", type=float, metavar="S", help="Or its score, in bits."),
        click.option(
            "--background",
            default="uniform",
            metavar="A,C,G,T",
            help="The frequencies of the bases. In a scan, input counts them. [default: uniform]",
        ),
        click.option(
            "--pseudocount",
            type=float,
            default=1.0,
            metavar="X",
            help="What is added to each column, shared as in the background. [default: 1]",
        ),
    )


_threads_option = setting_option(THREADS_SETTING)
_logo_option = figure_option("--logo", "logos", "Draw the logo: .svg, .pdf, .png or .tiff.")
_matrix_format_option = click.option(
    "--format",
    "file_format",
    type=click.Choice(WEIGHT_FORMATS.names),
    help="[default: by the output's ending, or jaspar]",
)


@click.group("pwm", short_help="Scan with weight matrices, and build or compare them.")
def pwm_command() -> None:
    """Find the sites of position weight matrices in DNA, with exact p-values.

    MATRICES is a file in the format of JASPAR, TRANSFAC or MEME, a bare table of counts, or a
    folder or an archive of those.
    """


@pwm_command.command("scan", short_help="Find the sites of matrices on both strands.")
@_matrices(is_alone=False)
@input_options
@_settings("--min-score")
@click.option(
    "--circular/--linear",
    default=None,
    help="Whether sites may cross the origin. [default: as each record says]",
)
@output_option
@click.option(
    "--format",
    "file_format",
    type=click.Choice(SITE_FORMATS.names),
    help="[default: by the output's ending, or tsv]",
)
@figure_option("--figure", "figures", "Draw a map of the sites: .svg, .pdf, .png or .tiff.")
@_threads_option
@console_options
def scan_command(
    matrices: Matrices,
    given: Input,
    settings: MotifSettings,
    circular: bool | None,
    output: Path | None,
    file_format: SiteFormat | None,
    figures: tuple[Path, ...],
    threads: int | None,
    console: Console,
) -> None:
    """List every window of INPUT, on either strand, that reaches a matrix's threshold."""
    notify, settings = console.notice, replace(settings, circular=circular)
    inputs = given.open(notify, is_scanned=True)
    require_writable(output, *figures)
    found, records = matrices.read(notify), inputs.records()
    scoring = MotifScorer(found, settings, records, console.context(threads))
    sites = scoring.sites(may_stream=True)

    lengths = {own.name: len(own) for own in records}
    drawing = MapFigure(lengths, map(title_of, found), notify) if figures else None
    sites = drawing.noting(sites) if drawing else sites
    pieces = site_pieces(sites, scoring.names, scoring.circles, output, file_format, notify)
    results: dict[Path | None, Content] = {output: pieces}
    if drawing:
        results |= {path: partial(drawing.content, path) for path in figures}
    console.deliver(results)


@pwm_command.command("p-value", short_help="Turn a score into its p-value, or the reverse.")
@_matrices(is_alone=True)
@_settings("--score", needs_one=True)
@output_option
@console_options
def p_value_command(
    matrices: Matrices, settings: MotifSettings, output: Path | None, console: Console
) -> None:
    """Give the chance that a random word reaches --score. Or give the threshold of --p-value: the
    highest score that a word has and whose p-value is at least that."""
    require_writable(output)
    found = matrices.read(console.notice)
    scoring = MotifScorer(found, settings, (), console.context())
    table = threshold_table(found, scoring.reported_thresholds())
    console.deliver({output: [table.text(output, console.notice)]})


@pwm_command.command("build", short_help="Make a matrix of aligned sites.")
@click.argument("sites", type=INPUT_PATH)
@click.option("--name", metavar="NAME", help="The matrix's identifier. [default: the file's name]")
@click.option("--columns", metavar="FROM-TO", help="Take only these columns, counted from 1.")
@output_option
@_matrix_format_option
@_logo_option
@console_options
def build_command(
    sites: Path,
    name: str | None,
    columns: str | None,
    output: Path | None,
    file_format: WeightFormat | None,
    logos: tuple[Path, ...],
    console: Console,
) -> None:
    """Count the bases in each column of SITES, which is an alignment or has a site on each line."""
    require_writable(output, *logos)
    stem, rows = read_sites(sites, console.notice)
    if columns:
        found = re.fullmatch(r"(\d{1,9})-(\d{1,9})", columns)
        if not (found and 0 < int(found[1]) <= int(found[2]) <= max(map(len, rows), default=0)):
            raise click.UsageError(f"--columns takes a range within the sites, not {columns!r}")
        rows = [row[int(found[1]) - 1 : int(found[2])] for row in rows]
    _write(
        [matrix_of_sites(name or stem, rows, console.notice)], output, file_format, logos, console
    )


@pwm_command.command("convert", short_help="Write matrices in another format, or draw their logos.")
@_matrices(is_alone=True)
@output_option
@_matrix_format_option
@_logo_option
@console_options
def convert_command(
    matrices: Matrices,
    output: Path | None,
    file_format: WeightFormat | None,
    logos: tuple[Path, ...],
    console: Console,
) -> None:
    """Write the matrices as JASPAR, TRANSFAC, MEME or bare counts."""
    require_writable(output, *logos)
    _write(matrices.read(console.notice), output, file_format, logos, console)


def _write(
    matrices: list[WeightMatrix],
    output: Path | None,
    file_format: WeightFormat | None,
    logos: tuple[Path, ...],
    console: Console,
) -> None:
    results: dict[Path | None, Content] = {
        output: [weight_matrix_text(matrices, output, file_format, console.notice)]
    }
    results |= {path: partial(logo_figure, matrices, path, console.notice) for path in logos}
    console.deliver(results)


@pwm_command.command("compare", short_help="Compare matrices, and group those that are alike.")
@_matrices(is_alone=True)
@_settings("--min-score")
@click.option(
    "--min-similarity",
    type=float,
    default=DEFAULT_SIMILARITY,
    metavar="SHARE",
    help="Two matrices are in one group if they share this much of their sites. "
    f"[default: {DEFAULT_SIMILARITY}]",
)
@click.option("--groups", is_flag=True, help="List each matrix's group, instead of the pairs.")
@output_option
@_threads_option
@console_options
def compare_command(
    matrices: Matrices,
    settings: MotifSettings,
    min_similarity: float,
    groups: bool,
    output: Path | None,
    threads: int | None,
    console: Console,
) -> None:
    """For each pair, at its best shift and strand, list how far their scores can differ and how
    often only one of them has a site. The most alike come first."""
    require_writable(output)
    found = matrices.read(console.notice)
    scoring = MotifScorer(found, settings, (), console.context(threads))
    pairs = compare_matrices(scoring, min_similarity)
    table = group_table(found, pairs) if groups else comparison_table(found, pairs)
    console.deliver({output: [table.text(output, console.notice)]})
