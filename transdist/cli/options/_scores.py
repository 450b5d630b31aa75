"""The options that the commands for alignments and searches share."""

from dataclasses import fields
from typing import Any

import click

from ..._core.errors import TransdistError
from ...alignments._settings import DEFAULT_SHUFFLES, MAX_SHUFFLES, ScoreSettings
from ...io.sequences._reading import read_files
from ...sequences._names import find_record
from ...sequences._record import Record
from ._shared import Decorator, Job, file_option, together


def number_option(flag: str, help_text: str, kind: type = float) -> Decorator:
    """Its range is checked by the library, with the same message for every front end."""
    return click.option(flag, type=kind, metavar="N", help=help_text)


score_options = together(
    click.option(
        "--scores",
        metavar="NAME_OR_FILE",
        help="A matrix such as PAM250, a file with one, an alignment to estimate one from, or edit "
        "for the edit distance. [default: NUC.4.4; for proteins BLOSUM62]",
    ),
    number_option("--match", "Instead of a matrix: the score of equal letters, such as 5."),
    number_option("--mismatch", "The score of different letters, such as -4."),
    number_option("--transition", "The score of A with G, and of C with T. [default: mismatch]"),
    number_option("--transversion", "The score of other pairs of bases. [default: mismatch]"),
    number_option("--gap-open", "The cost of a gap's first letter. [default: 16; for proteins 11]"),
    number_option("--gap-extend", "The cost of each further one. [default: 4; for proteins 1]"),
    click.option(
        "--gap-costs",
        metavar="LIST",
        help="The costs of gaps of 1, 2, 3... letters, such as 10,12,13; or log, for "
        "open + extend * log2(length). Slow.",
    ),
)

shuffles_option = click.option(
    "--shuffles",
    type=click.IntRange(2, MAX_SHUFFLES),
    metavar="N",
    help=f"How often each sequence is shuffled for a Z-score. [default: {DEFAULT_SHUFFLES}]",
)

query_options = together(
    click.option(
        "--query", metavar="NAME", help="The query, among the input. [default: the first]"
    ),
    file_option("--query-file", "Take the query from this file instead."),
)


def score_settings(options: dict[str, Any]) -> ScoreSettings:
    return ScoreSettings(**{item.name: options[item.name] for item in fields(ScoreSettings)})


def query_and_others(job: Job, options: dict[str, Any]) -> tuple[Record, list[Record]]:
    records, name, file = job.read(), options["query"], options["query_file"]
    offered = read_files([file], job.reading, job.console.notice) if file else records
    if file and name is None and len(offered) > 1:
        raise TransdistError(f"{file} holds {len(offered):,} sequences; choose one with --query")
    query = offered[0] if name is None else find_record(offered, name, "query")
    return query, [record for record in records if record is not query]
