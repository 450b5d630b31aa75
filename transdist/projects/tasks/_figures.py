"""What the dialog for a tree figure needs of the worker."""

from pathlib import Path
from typing import NamedTuple

from ..._core.context import RunContext
from ...figures._options import TreeStyle
from ...figures.tree._style_file import with_style_file
from ...trees._tree import Tree
from ...workflows.figures._files import tree_caption
from ...workflows.figures._styling import fitted

_MOST_PIXELS = 12_000_000


class Preview(NamedTuple):
    """The first page as a PNG, with its size in mm."""

    picture: bytes
    width: float
    height: float
    pages: int
    caption: str
    fonts: list[str]


def preview(context: RunContext, tree: Tree, style: TreeStyle, method: str, pixels: int) -> Preview:
    """Drawn as the PDF would be, about `pixels` wide."""
    from ...figures.sheets._matplotlib_style import matplotlib_style
    from ...figures.sheets._rendering import raster_bytes
    from ...figures.sheets._typeface import installed_fonts, tell_of_missing
    from ...figures.tree._drawing import TreeDrawing
    from ...figures.tree._figure import tree_sheets, typeface_for
    from ...figures.tree._plan import POINTS_PER_MM

    drawing = TreeDrawing(tree, style)
    with matplotlib_style():
        typeface = typeface_for(drawing)
        tell_of_missing(typeface, "pdf", context.notify)
        sheets = tree_sheets(drawing, typeface.measure, True, context.notify)
        width, height, _ = sheets[0]
        scale = min(pixels / width, (_MOST_PIXELS / width / height) ** 0.5, 30_000 / height)
        picture = raster_bytes(sheets[0], typeface, "png", max(10, int(72 * scale)))
    size = width / POINTS_PER_MM, height / POINTS_PER_MM
    return Preview(
        picture, *size, len(sheets), tree_caption(tree, style, method), list(installed_fonts())
    )


def load_style(context: RunContext, path: Path, style: TreeStyle, names: list[str]) -> TreeStyle:
    return fitted(with_style_file(style, path, context.notify), names, context.notify)
