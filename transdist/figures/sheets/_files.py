"""Sheets as the bytes of a file."""

from collections.abc import Sequence

from ..._core.errors import Notify
from ._rendering import pdf_bytes, raster_bytes
from ._resolution import DPI, RASTER_FORMATS, dpi_for, tell_of_resolution
from ._shapes import Layer, Shape, Sheet
from ._svg import svg_bytes
from ._typeface import Typeface, tell_of_missing


def sheet_bytes(
    sheets: Sequence[Sheet], typeface: Typeface, file_format: str, dpi: int, notify: Notify
) -> bytes:
    """Return the file of these sheets. Only a PDF has more than the first.

    The caller is within `matplotlib_style`.
    """
    tell_of_missing(typeface, file_format, notify)
    if file_format == "svg":
        return svg_bytes(sheets[0], typeface.families)
    if file_format not in RASTER_FORMATS:
        return pdf_bytes(sheets, typeface)
    possible_dpi = dpi_for(sheets[0].width, sheets[0].height, dpi)
    if possible_dpi < dpi:
        tell_of_resolution(possible_dpi, notify)
    return raster_bytes(sheets[0], typeface, file_format, possible_dpi)


def shapes_bytes(
    shapes: list[Shape],
    size: tuple[float, float],
    typeface: Typeface,
    file_format: str,
    notify: Notify,
) -> bytes:
    """Return the file of one sheet with these shapes, at the usual resolution."""
    sheet = Sheet(*size, [Layer(shapes)])
    return sheet_bytes([sheet], typeface, file_format, DPI, notify)
