"""The findings, tables and figures of a diagnosis, as the files of one folder."""

from functools import partial
from pathlib import Path

from ..._core.errors import Notify, without_repeats
from ..._core.files import Content
from ..._core.settings import check_choice
from ...distance._diagnosis import PARTS, Diagnosis
from ...figures._options import FIGURE_FORMATS, FigureFormat
from ...io.reports._diagnosis import diagnosis_text, table_of

_SUMMARY = "findings.txt"


def diagnosis_figure(
    diagnosis: Diagnosis, part: str, file_format: FigureFormat, notify: Notify
) -> bytes:
    from ...figures.plots._diagnostics import draw_part
    from ...figures.plots._page import render

    return render(lambda: draw_part(diagnosis, part), file_format, notify)


def diagnosis_paths(folder: Path, figure_format: FigureFormat) -> list[Path]:
    """Return the paths of the summary, and of a table and a figure for each part."""
    check_choice("the format of the figures", figure_format, FIGURE_FORMATS)
    part_files = (f"{part}.{ending}" for part in PARTS for ending in ("tsv", figure_format))
    return [folder / name for name in (_SUMMARY, *part_files)]


def diagnosis_files(
    diagnosis: Diagnosis, folder: Path, figure_format: FigureFormat, notify: Notify
) -> dict[Path, Content]:
    """Return the content for each path. A figure is drawn only when its file is written."""
    files: dict[Path, Content] = {}
    notify = without_repeats(notify)
    for path in diagnosis_paths(folder, figure_format):
        if path.name == _SUMMARY:
            files[path] = [diagnosis_text(diagnosis)]
        elif path.suffix == ".tsv":
            files[path] = [table_of(diagnosis, path.stem).text(path, notify)]
        else:
            files[path] = partial(diagnosis_figure, diagnosis, path.stem, figure_format, notify)
    return files
