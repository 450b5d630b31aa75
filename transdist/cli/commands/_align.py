"""`transdist-cli align`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import Content
from ...alignments._settings import DEFAULT_SHUFFLES, MODES, AlignSettings
from ...io._alignments import ALIGNMENT_FORMATS, alignment_format, alignment_text, significance_text
from ...workflows._aligning import matches_of, opposite_strands
from ...workflows._figures import path_figure
from ...workflows._preprocess import choose_pair
from ..options import _shared as _options
from ..options._figures import FIGURE
from ..options._scores import number_option, score_options, score_settings, shuffles_option


@click.command("align", short_help="Align two sequences, and test if their likeness is real.")
@_options.input_options
@click.option("--first", metavar="NAME", help="The upper sequence. [default: the first]")
@click.option("--second", metavar="NAME", help="The lower one. [default: the first other]")
@click.option("--reverse", is_flag=True, help="Take the second sequence's other strand.")
@click.option(
    "--mode",
    type=click.Choice(MODES),
    help="End to end (default), the best stretch, the shorter within the longer, or with free "
    "overhangs.",
)
@score_options
@number_option("--band", "Stray at most N diagonals beyond the corners'; faster.", int)
@number_option("--best", "Give the N best local alignments that do not overlap.", int)
@click.option(
    "--motif",
    "motifs",
    multiple=True,
    metavar="PATTERN",
    help="Reward pairing this PROSITE or IUPAC motif. Repeat it for several.",
)
@number_option("--motif-factor", "A paired motif scores N times as much. [default: 2]")
@number_option("--motif-bonus", "Or it scores N more.")
@click.option("--z-score", is_flag=True, help="Test the local score against shuffled sequences.")
@shuffles_option
@_options.seed_option
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with positions from 0.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(ALIGNMENT_FORMATS),
    help="[default: by the ending of the output, such as .fasta, .aln or .cigar; otherwise text]",
)
@_options.output_option
@click.option("--dotplot", "dot_plots", help="Draw the path over all matches.", **FIGURE)
@_options.run_options
def align_command(output: Path | None, dot_plots: tuple[Path, ...], **options: Any) -> None:
    """Align two DNA, RNA or protein sequences. A gap of n letters costs open + (n - 1) * extend.

    INPUT is sequence files, folders of them, or - for standard input.
    """
    best = 1 if options["best"] is None else options["best"]
    settings = AlignSettings(
        score_settings(options), options["mode"] or "", options["band"], best,
        options["motifs"], options["motif_factor"], options["motif_bonus"],
    )  # fmt: skip
    if options["as_json"] and options["file_format"] not in (None, "json"):
        raise click.UsageError("give either --json or --format, not both")
    file_format = alignment_format(output, "json" if options["as_json"] else options["file_format"])
    job = _options.Job(options, any_residue=True)
    notify = job.console.notice
    job.check(output, *dot_plots)
    pair = choose_pair(
        job.read(), options["first"], options["second"], ("first sequence", "second sequence")
    )

    found = job.aligner.align(*pair, settings, "-" if options["reverse"] else "+")
    if not options["reverse"] and opposite_strands(*pair):
        notify(f"{pair[0].name} and {pair[1].name} seem to be on opposite strands; try --reverse.")
    tested = None
    if options["z_score"] or options["shuffles"]:
        shuffles = options["shuffles"] or DEFAULT_SHUFFLES
        tested = job.aligner.significance(
            *pair, settings.scoring, shuffles, options["seed"], found[0].strand
        )
        if file_format not in ("text", "json"):
            job.console.status(significance_text(tested))

    text = alignment_text(found, file_format, notify, tested, options["best"] is not None, output)
    results: dict[Path | None, Content] = {output: [text]}
    if dot_plots:
        matches = matches_of(*pair, found)
        results |= {path: path_figure(found, matches, path, notify) for path in dot_plots}
    job.console.deliver(results)
