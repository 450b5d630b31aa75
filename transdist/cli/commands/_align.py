"""`transdist-cli align`"""

from functools import cache, partial
from pathlib import Path

import click

from ..._core.files import Content
from ..._core.settings import declared_settings
from ...alignments._settings import DEFAULT_SHUFFLES, AlignSettings, Mode, ScoreSettings
from ...io._alignments import (
    AlignmentFormat,
    alignment_format,
    alignment_text,
    significance_text,
)
from ...workflows._preprocess import choose_pair
from ...workflows.alignments._pairwise import Aligner, matches_of, opposite_strands
from ...workflows.figures._files import path_figure
from .._console import Console
from ..options._analysis import AnalysisOptions, seed_option, thread_options
from ..options._common import console_options, json_option, output_option
from ..options._figures import figure_option
from ..options._groups import setting_option
from ..options._input import Input, input_options
from ..options._paths import require_writable
from ..options._scores import alignment_format_option, score_options, shuffles_option

_DECLARED = declared_settings(AlignSettings)


@click.command("align", short_help="Align two sequences, and test if their likeness is real.")
@input_options
@click.option("--first", metavar="NAME", help="The upper sequence. [default: the first]")
@click.option("--second", metavar="NAME", help="The lower one. [default: the first other]")
@click.option("--reverse", is_flag=True, help="Take the second sequence's other strand.")
@setting_option(_DECLARED["mode"])
@score_options
@setting_option(_DECLARED["band"])
@setting_option(_DECLARED["best"])
@click.option(
    "--motif",
    "motifs",
    multiple=True,
    metavar="PATTERN",
    help="Reward pairing this PROSITE or IUPAC motif. Repeat it for several.",
)
@setting_option(_DECLARED["motif_factor"])
@setting_option(_DECLARED["motif_bonus"])
@click.option("--z-score", is_flag=True, help="Test the local score against shuffled sequences.")
@shuffles_option
@seed_option
@json_option()
@alignment_format_option(
    "[default: by the ending of the output, such as .fasta, .aln or .cigar; otherwise text]"
)
@output_option
@figure_option("--dotplot", "dot_plots", "Draw the path over all matches.")
@thread_options
@console_options
def align_command(
    given: Input,
    first: str | None,
    second: str | None,
    reverse: bool,
    mode: Mode | None,
    scoring: ScoreSettings,
    band: int | None,
    best: int | None,
    motifs: tuple[str, ...],
    motif_factor: float | None,
    motif_bonus: float | None,
    z_score: bool,
    shuffles: int | None,
    seed: int,
    as_json: bool,
    file_format: AlignmentFormat | None,
    output: Path | None,
    dot_plots: tuple[Path, ...],
    analysis: AnalysisOptions,
    console: Console,
) -> None:
    """Align two DNA, RNA or protein sequences. A gap of n letters costs open + (n - 1) * extend.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    settings = AlignSettings(scoring, mode, band, best or 1, motifs, motif_factor, motif_bonus)
    if as_json and file_format not in (None, "json"):
        raise click.UsageError("give either --json or --format, not both")
    file_format, notify = (
        alignment_format(output, "json" if as_json else file_format),
        console.notice,
    )
    inputs = given.open(notify, any_residue=True)
    require_writable(output, *dot_plots)
    pair = choose_pair(inputs.records(), first, second, ("first sequence", "second sequence"))

    aligner = Aligner(console.context(analysis.threads))
    found = aligner.align(*pair, settings, "-" if reverse else "+")
    if not reverse and opposite_strands(*pair):
        notify(f"{pair[0].name} and {pair[1].name} seem to be on opposite strands; try --reverse.")
    tested = None
    if z_score or shuffles:
        shuffles = shuffles or DEFAULT_SHUFFLES
        tested = aligner.significance(*pair, scoring, shuffles, seed, found[0].strand)
        if file_format not in ("text", "json"):
            console.status(significance_text(tested))

    text = alignment_text(found, file_format, notify, tested, best is not None, output)
    results: dict[Path | None, Content] = {output: [text]}
    matches = cache(partial(matches_of, *pair, found))

    def dot_plot(path: Path) -> bytes:
        return path_figure(found, matches(), path, notify)

    console.deliver(results | {path: partial(dot_plot, path) for path in dot_plots})
