"""A sheet as SVG. Each label is one text, whatever styles it mixes, so it can be edited as one."""

import math
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape, quoteattr

from ..._core.arrays import Floats
from .._labels import TextRun
from ._shapes import BASELINE, RAISED_BY, RAISED_SIZE, Areas, Lines, Shape, Sheet, Text


def svg_bytes(sheet: Sheet, families: Sequence[str]) -> bytes:
    fonts = ", ".join([*(repr(family) for family in families), "sans-serif"])
    width, height = f"{sheet.width:.6f}", f"{sheet.height:.6f}"
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="{width}pt" '
        f'height="{height}pt" viewBox="0 0 {width} {height}" xml:space="preserve">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for layer in sheet.layers:
        lines += [line for shape in layer.shapes for line in _element(shape, layer.offset, fonts)]
    return "\n".join([*lines, "</svg>\n"]).encode()


def _element(shape: Shape, offset: tuple[float, float], fonts: str) -> Iterator[str]:
    if isinstance(shape, Text):
        yield _text(shape, offset, fonts)
    elif isinstance(shape, Lines) and len(shape.lines):
        dots = f' stroke-dasharray="{0.01:g} {3.5 * shape.width:.2f}"' if shape.is_dotted else ""
        path = " ".join(_path(line + offset) for line in shape.lines)
        yield (
            f'<path d="{path}" fill="none" stroke="{shape.colour}" '
            f'stroke-width="{shape.width:.3g}" stroke-linecap="round" '
            f'stroke-linejoin="round"{dots}/>'
        )
    elif isinstance(shape, Areas) and len(shape.outlines):
        opacity = f' fill-opacity="{shape.opacity:g}"' if shape.opacity < 1 else ""
        path = " ".join(f"{_path(outline + offset)} Z" for outline in shape.outlines)
        yield f'<path d="{path}" fill="{shape.colour}"{opacity}/>'


def _path(points: Floats) -> str:
    return "M " + " L ".join(f"{x:.2f} {y:.2f}" for x, y in points.tolist())


def _text(text: Text, offset: tuple[float, float], fonts: str) -> str:
    x = text.x + offset[0] - BASELINE * text.size * math.sin(text.angle)
    y = text.y + offset[1] + BASELINE * text.size * math.cos(text.angle)
    degrees = round(math.degrees(text.angle), 3) % 360
    turned = f' transform="rotate({degrees:g} {x:.2f} {y:.2f})"' if degrees else ""
    style = [f"font-size: {text.size:.3g}px", f"font-family: {fonts}", f"fill: {text.colour}"]
    if len(text.label) == 1 and not text.label[0].raised:
        style, content = style + _style_of(text.label[0], text.size), escape(text.label[0].text)
    else:
        content, height = "", 0.0
        for run in text.label:
            shift, height = (
                height - RAISED_BY * text.size * run.raised,
                RAISED_BY * text.size * run.raised,
            )
            moved = f' dy="{shift:.2f}"' if shift else ""
            own = "; ".join(_style_of(run, text.size)) or "font-style: normal"
            content += f'<tspan style="{own}"{moved}>{escape(run.text)}</tspan>'
    look = quoteattr("; ".join(style))
    return f'<text x="{x:.2f}" y="{y:.2f}" style={look}{turned}>{content}</text>'


def _style_of(run: TextRun, size: float) -> list[str]:
    return [
        *(["font-style: italic"] if run.italic else []),
        *(["font-weight: bold"] if run.bold else []),
        *([f"font-size: {RAISED_SIZE * size:.3g}px"] if run.raised else []),
    ]
