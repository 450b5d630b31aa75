"""Sheets as PDF, PNG or TIFF, through matplotlib's renderers.

They are called directly, since an artist for each of thousands of texts would take seconds.
"""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from ..._core.arrays import Floats
from ._shapes import BASELINE, RAISED_BY, RAISED_SIZE, Areas, Layer, Lines, Sheet, Text
from ._typeface import Typeface

POINTS_PER_INCH = 72


def pdf_bytes(sheets: Sequence[Sheet], typeface: Typeface) -> bytes:
    file = io.BytesIO()
    with PdfPages(file, metadata={"CreationDate": None}) as pages:
        for sheet in sheets:
            figure = Figure((sheet.width / POINTS_PER_INCH, sheet.height / POINTS_PER_INCH))
            figure.add_artist(_SheetArtist(sheet, typeface))
            pages.savefig(figure)
    return file.getvalue()


def raster_bytes(sheet: Sheet, typeface: Typeface, file_format: str, dpi: int) -> bytes:
    """RGB without transparency, and a TIFF with LZW compression, as journals ask for."""
    pixels = (max(1, round(side * dpi / POINTS_PER_INCH)) for side in (sheet.width, sheet.height))
    renderer: Any = RendererAgg(next(pixels), next(pixels), dpi)  # type: ignore[no-untyped-call]
    np.asarray(renderer.buffer_rgba())[:] = 255
    _SheetArtist(sheet, typeface).draw(renderer)
    image, file = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB"), io.BytesIO()
    if file_format == "png":
        image.save(file, "PNG", dpi=(dpi, dpi), compress_level=3)
    else:
        image.save(file, "TIFF", dpi=(dpi, dpi), compression="tiff_lzw")
    return file.getvalue()


class _SheetArtist(Artist):
    def __init__(self, sheet: Sheet, typeface: Typeface) -> None:
        super().__init__()
        self._sheet, self._typeface = sheet, typeface

    def draw(self, renderer: Any) -> None:
        scale = renderer.points_to_pixels(1.0)
        top = renderer.height if renderer.flipy() else scale * self._sheet.height
        for layer in self._sheet.layers:
            onto = Affine2D().translate(*layer.offset).scale(scale, -scale).translate(0, top)
            for shape in layer.shapes:
                context = self._context(renderer, layer, onto)
                if isinstance(shape, Text):
                    self._write(renderer, context, shape, onto)
                elif isinstance(shape, Lines) and len(shape.lines):
                    context.set_foreground(shape.colour)
                    context.set_linewidth(shape.width)
                    context.set_dashes(0, [0.01, 3.5 * shape.width] if shape.is_dotted else None)
                    # The rasteriser has room for only so many cells at once.
                    for start in range(0, len(shape.lines), 500):
                        renderer.draw_path(context, _path(shape.lines[start : start + 500]), onto)
                elif isinstance(shape, Areas) and len(shape.outlines):
                    context.set_linewidth(0)
                    context.set_alpha(shape.opacity)
                    path = _path([np.vstack([own, own[0]]) for own in shape.outlines])
                    renderer.draw_path(context, path, onto, to_rgba(shape.colour, shape.opacity))
                context.restore()

    def _context(self, renderer: Any, layer: Layer, onto: Affine2D) -> Any:
        context = renderer.new_gc()
        context.set_capstyle("round")
        context.set_joinstyle("round")
        context.set_snap(False)
        if layer.clip:
            corners = [(-layer.offset[0], layer.clip[1]), (self._sheet.width, layer.clip[0])]
            context.set_clip_rectangle(Bbox(onto.transform(corners)))
        return context

    def _write(self, renderer: Any, context: Any, text: Text, onto: Affine2D) -> None:
        context.set_foreground(text.colour)
        is_raster = issubclass(type(renderer), RendererAgg)
        cos, sin, along = math.cos(text.angle), math.sin(text.angle), 0.0
        (scale, _, left), (_, _, top), _ = onto.get_matrix().tolist()
        for run in text.label:
            size = text.size * (RAISED_SIZE if run.raised else 1)
            down = text.size * (BASELINE - RAISED_BY * run.raised)
            x = left + scale * (text.x + along * cos - down * sin)
            y = top - scale * (text.y + along * sin + down * cos)
            if run.text.strip() and run.text.isascii() and is_raster:
                # Outlines that are kept are several times faster than rendering each letter anew.
                place = Affine2D().scale(scale * size).rotate(-text.angle).translate(x, y)
                context.set_linewidth(0)
                renderer.draw_path(
                    context, self._typeface.outline(run), place, to_rgba(text.colour)
                )
            elif run.text.strip():
                font = self._typeface.properties(size, run.italic, run.bold)
                y = renderer.height - y if renderer.flipy() else y
                renderer.draw_text(context, x, y, run.text, font, -math.degrees(text.angle) % 360)
            along += size * self._typeface.width(run.text, run.italic, run.bold)


def _path(lines: Sequence[Floats] | Floats) -> Path:
    lengths = np.array([len(line) for line in lines])
    codes = np.full(lengths.sum(), Path.LINETO, Path.code_type)
    codes[lengths.cumsum() - lengths] = Path.MOVETO
    path = Path(np.concatenate(list(lines)), codes)
    path.should_simplify = False
    return path
