"""A sheet as SVG. Each label is one text, whatever styles it mixes, so it can be edited as one."""

import math
from collections.abc import Sequence
from xml.sax.saxutils import escape, quoteattr

from ..._core.arrays import Floats
from .._labels import Label, TextRun
from ._shapes import (
    BASELINE,
    DOT_GAP,
    DOT_LENGTH,
    RAISED_BY,
    RAISED_SIZE,
    Areas,
    Lines,
    Sheet,
    Text,
)


def svg_bytes(sheet: Sheet, families: Sequence[str]) -> bytes:
    fonts = ", ".join([*(repr(family) for family in families), "sans-serif"])
    width = f"{sheet.width:.6f}"
    height = f"{sheet.height:.6f}"
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="{width}pt" '
        f'height="{height}pt" viewBox="0 0 {width} {height}" xml:space="preserve">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for layer in sheet.layers:
        for shape in layer.shapes:
            if isinstance(shape, Text):
                lines.append(_text_element(shape, layer.offset, fonts))
            elif isinstance(shape, Lines) and len(shape.lines):
                lines.append(_lines_element(shape, layer.offset))
            elif isinstance(shape, Areas) and len(shape.outlines):
                lines.append(_areas_element(shape, layer.offset))
    return "\n".join([*lines, "</svg>\n"]).encode()


def _lines_element(shape: Lines, offset: tuple[float, float]) -> str:
    dashes = ""
    if shape.is_dotted:
        dashes = f' stroke-dasharray="{DOT_LENGTH:g} {DOT_GAP * shape.width:.2f}"'
    path = " ".join(_path_data(line + offset) for line in shape.lines)
    return (
        f'<path d="{path}" fill="none" stroke="{shape.colour}" '
        f'stroke-width="{shape.width:.3g}" stroke-linecap="round" '
        f'stroke-linejoin="round"{dashes}/>'
    )


def _areas_element(shape: Areas, offset: tuple[float, float]) -> str:
    opacity = f' fill-opacity="{shape.opacity:g}"' if shape.opacity < 1 else ""
    path = " ".join(f"{_path_data(outline + offset)} Z" for outline in shape.outlines)
    return f'<path d="{path}" fill="{shape.colour}"{opacity}/>'


def _path_data(points: Floats) -> str:
    return "M " + " L ".join(f"{x:.2f} {y:.2f}" for x, y in points.tolist())


def _text_element(text: Text, offset: tuple[float, float], fonts: str) -> str:
    # SVG places a text by its baseline.
    x = text.x + offset[0] - BASELINE * text.size * math.sin(text.angle)
    y = text.y + offset[1] + BASELINE * text.size * math.cos(text.angle)
    degrees = round(math.degrees(text.angle), 3) % 360
    rotation = f' transform="rotate({degrees:g} {x:.2f} {y:.2f})"' if degrees else ""
    declarations = [
        f"font-size: {text.size:.3g}px",
        f"font-family: {fonts}",
        f"fill: {text.colour}",
    ]
    if len(text.label) == 1 and not text.label[0].raised:
        declarations += _css_declarations(text.label[0], text.size)
        content = escape(text.label[0].text)
    else:
        content = _tspan_elements(text.label, text.size)
    style = quoteattr("; ".join(declarations))
    return f'<text x="{x:.2f}" y="{y:.2f}" style={style}{rotation}>{content}</text>'


def _tspan_elements(label: Label, size: float) -> str:
    """Return a tspan for each run. Its `dy` moves it down from the run before."""
    elements = ""
    previous_rise = 0.0
    for run in label:
        rise = RAISED_BY * size if run.raised else 0.0
        shift = f' dy="{previous_rise - rise:.2f}"' if rise != previous_rise else ""
        style = "; ".join(_css_declarations(run, size)) or "font-style: normal"
        elements += f'<tspan style="{style}"{shift}>{escape(run.text)}</tspan>'
        previous_rise = rise
    return elements


def _css_declarations(run: TextRun, size: float) -> list[str]:
    declarations = []
    if run.italic:
        declarations.append("font-style: italic")
    if run.bold:
        declarations.append("font-weight: bold")
    if run.raised:
        declarations.append(f"font-size: {RAISED_SIZE * size:.3g}px")
    return declarations
