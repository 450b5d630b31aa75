"""The entry point: runs a command and turns any failure into one line and an exit code."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from .. import __version__
from .._errors import SettingsError, describe
from ._align import align_command
from ._batch import batch_command
from ._compare_trees import compare_trees_command
from ._compress import compress_command, decompress_command
from ._console import say
from ._convert_tree import convert_tree_command
from ._diagnose import diagnose_command
from ._find_primer import find_primer_command
from ._matrix import matrix_command
from ._options import Invocation, debug_option
from ._score_matrix import score_matrix_command
from ._script import script_command
from ._search import search_command
from ._stability import stability_command
from ._tree import tree_command
from ._z_score import z_score_command

_BAD_DATA, _BAD_USAGE, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141
_PROGRAM = "transdist-cli"
_OBJECTS_BETWEEN_COLLECTIONS = 10_000


@click.group(
    commands=[
        tree_command,
        matrix_command,
        script_command,
        compress_command,
        decompress_command,
        align_command,
        search_command,
        find_primer_command,
        z_score_command,
        score_matrix_command,
        batch_command,
        stability_command,
        diagnose_command,
        compare_trees_command,
        convert_tree_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="transdist %(version)s")
@debug_option
def _commands() -> None:
    """Phylogenetic trees from unaligned rRNA, by the transformation distance.

    \b
    Try it:        transdist-cli tree --example
    On your data:  transdist-cli tree 16s.fasta --bootstrap 100 -o tree.nwk --figure tree.pdf
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line in this process and return its exit code."""
    invocation = Invocation()
    try:
        with _commands.make_context(_PROGRAM, list(arguments), obj=invocation) as context:
            return int(_commands.invoke(context) or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return _BAD_USAGE
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else _PROGRAM
        say(f"Error: {' '.join(error.format_message().split())} (see {command} --help)")
        return _BAD_USAGE
    except KeyboardInterrupt:
        kept = " The same command goes on from the tiles in the work folder."
        say("Interrupted." + kept * bool(invocation.work_dir))
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return _PIPE_CLOSED
    except Exception as error:
        if invocation.debug:
            traceback.print_exc()
        say(f"Error: {describe(error)}")
        return _BAD_USAGE if isinstance(error, SettingsError) else _BAD_DATA


def _interrupt(*_: object) -> NoReturn:
    """The first Ctrl-C unwinds and tidies up; a second leaves at once."""
    signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    raise KeyboardInterrupt


def main() -> NoReturn:
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # it is, in a background job
        signal.signal(signal.SIGINT, _interrupt)
    # Trees are cycles of objects, and at Python's usual pace each few would set off a collection.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = run(sys.argv[1:])
    if code == 0:
        sys.exit(code)
    # An ordinary exit would wait for worker threads that may still be inside a kernel.
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(code)
