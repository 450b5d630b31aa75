"""`transdist-cli compress` and `decompress`"""

import sys
from pathlib import Path
from typing import Any

import click

from ..._core.paths import source_name
from ...io._bit_stream import STREAM_SUFFIX, describe_stream, read_stream, target_in
from ...workflows._compressing import compressed
from ..options import _shared as _options
from ..options._paths import PATH


@click.command("compress", short_help="Write one sequence as the bits of its script.")
@_options.input_options
@_options.pair_options
@_options.output_option
@_options.copy_options
@_options.run_options
def compress_command(output: Path | None, **options: Any) -> None:
    """Write the target as a bit stream, from which decompress rebuilds it, given the source.

    INPUT is sequence files, folders of them, or - for standard input. The bits are those of the
    script in the self-delimited coding.
    """
    if output is None and sys.stdout.isatty():
        raise click.UsageError(f"a bit stream is not text; give -o FILE{STREAM_SUFFIX}")
    job = _options.Job(options)
    job.check(output)
    (source, target), run, min_length = job.read_pair()
    stream = compressed(run, source, target, min_length)
    job.console.status(f"{target.name} from {source.name}, {describe_stream(stream)}")
    job.console.deliver({output: stream})


@click.command("decompress", short_help="Rebuild a sequence from its bits and their source.")
@click.argument("stream", type=PATH)
@_options.input_options
@_options.output_option
@_options.quiet_options
def decompress_command(output: Path | None, **options: Any) -> None:
    """Rebuild the sequence in STREAM, which compress wrote, and write it as FASTA.

    INPUT holds the source, under any name and among any other sequences.
    """
    job = _options.Job(options)
    job.check(output)
    records, stream = job.read(), read_stream(options["stream"])
    target = target_in(stream, records, source_name(options["stream"]))
    header = f"{target.name} {target.description}".rstrip()
    job.console.deliver({output: [f">{header}\n{target.sequence}\n"]})
