"""What one command line has said that matters beyond the command itself."""

from dataclasses import dataclass, field
from pathlib import Path

import click


@dataclass
class Invocation:
    debug: bool = False
    has_work_dir: bool = False
    inputs: list[Path] = field(default_factory=list)  # which no output may replace


def current_invocation() -> Invocation:
    return click.get_current_context().ensure_object(Invocation)
