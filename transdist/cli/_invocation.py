"""What one command line has said that matters beyond the command itself."""

from dataclasses import dataclass, field
from pathlib import Path

import click


@dataclass
class Invocation:
    """What the options record for the reporting of errors and for the check of the outputs."""

    debug: bool = False  # an error comes with its traceback
    has_work_dir: bool = False  # so an interrupted run can be resumed
    inputs: list[Path] = field(default_factory=list)  # which no output may replace


def current_invocation() -> Invocation:
    return click.get_current_context().ensure_object(Invocation)
