"""The state that the options, the command and the error handler share during one run."""

from dataclasses import dataclass, field
from pathlib import Path

import click


@dataclass
class Invocation:
    """Facts about the running command line, which are filled in as its options are parsed."""

    debug: bool = False  # --debug was given, so an error is shown with its traceback
    has_work_dir: bool = False  # --work-dir was given, so an interrupted run can be resumed
    inputs: list[Path] = field(default_factory=list)  # the input files; no output may overwrite one


def current_invocation() -> Invocation:
    return click.get_current_context().ensure_object(Invocation)
