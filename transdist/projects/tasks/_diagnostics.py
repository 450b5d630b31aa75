"""The diagnostics of a project's included sequences."""

import os
from collections.abc import Mapping
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from ..._core.context import RunContext
from ..._core.files import make_folder, write_files
from ..._core.stages import Stage
from ...distance._diagnosis import PARTS, Diagnosis
from ...sequences._record import Record
from ...workflows._run import Run
from ...workflows._settings import Settings
from ...workflows.diagnostics._diagnose import diagnose_set
from ...workflows.diagnostics._files import diagnosis_figure, diagnosis_files


class Diagnosed(NamedTuple):
    diagnosis: Diagnosis
    pictures: Mapping[str, bytes]  # a PNG of each part


def diagnose(
    context: RunContext,
    records: list[Record],
    settings: Settings,
    sample: int | None,
    seed: int,
) -> Diagnosed:
    found, pictures = (
        diagnose_set(Run(settings, context=context), records, sample, seed),
        {},
    )
    for done, part in enumerate(PARTS):
        context.progress(Stage.DRAWING, done, len(PARTS))
        pictures[part] = diagnosis_figure(found, part, "png", context.notify)
    return Diagnosed(found, pictures)


def free_folder(wanted: Path) -> Path:
    numbered = (wanted.with_name(f"{wanted.name}-{number}") for number in count(2))
    return next(path for path in chain([wanted], numbered) if not os.path.lexists(path))


def write_folder(context: RunContext, diagnosis: Diagnosis, folder: Path) -> None:
    files = diagnosis_files(diagnosis, folder, "pdf", context.notify)
    context.progress(Stage.WRITING, 0, 1)  # the last chance to cancel
    make_folder(folder)
    write_files(files)
