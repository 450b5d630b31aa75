"""The part of a style that suits any tree, as JSON: for a project, and for a file of its own."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._core.errors import Notify, TransdistError
from ..._core.paths import source_name
from ..._core.settings import declared_settings
from ...io._sources import read_lines
from .._labels import check_template
from .._options import FigureSettings, TreeStyle

STYLE_VERSION = 1
_FORMAT = "transdist style"
_OF_TREE = {
    "layout": str, "cladogram": bool, "show_support": bool, "min_support": float,
    "colour_by_group": bool, "text_scale": float,
}  # fmt: skip
_OF_LEAVES = {"template": str, "species_names": bool, "group_title": str}


def style_document(style: TreeStyle) -> dict[str, Any]:
    return {
        **{name: getattr(style, name) for name in _OF_TREE},
        **{name: getattr(style.leaves, name) for name in _OF_LEAVES},
        "strips": style.strips,
        "colours": dict(style.leaves.colours),
        "figure": {name: getattr(style.figure, name) for name in declared_settings(FigureSettings)},
    }


def with_style_document(style: TreeStyle, item: Any) -> TreeStyle:
    """Raises a ValueError, a TypeError or a LookupError if a value is out of place."""
    of_tree, of_leaves = (
        {n: _as(kind, item[n]) for n, kind in own.items()} for own in (_OF_TREE, _OF_LEAVES)
    )
    colours = {_as(str, value): _as(str, own) for value, own in _as(dict, item["colours"]).items()}
    strips = tuple(_as(str, title) for title in _as(list, item["strips"]))
    figure = FigureSettings(**_as(dict, item["figure"]))
    defaults = declared_settings(FigureSettings).items()
    is_sound = all(getattr(figure, n) is not None or own.default is None for n, own in defaults)
    is_sound &= isinstance(figure.font, str | None) and 0.1 <= of_tree["text_scale"] <= 10
    if not (is_sound and all(re.fullmatch("#[0-9a-f]{6}", own) for own in colours.values())):
        raise ValueError("a value is out of place")
    check_template(
        of_leaves["template"], re.findall(r"\{([^{}]+?)(?::italic)?\}", of_leaves["template"])
    )
    leaves = replace(style.leaves, colours={**style.leaves.colours, **colours}, **of_leaves)
    return replace(style, leaves=leaves, strips=strips, figure=figure, **of_tree)


def style_text(style: TreeStyle) -> str:
    document = {"format": _FORMAT, "version": STYLE_VERSION} | style_document(style)
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def with_style_file(style: TreeStyle, path: Path, notify: Notify) -> TreeStyle:
    text = "\n".join(read_lines(path, notify))
    try:
        document = json.loads(text)
        if document["format"] != _FORMAT or document["version"] < 1:
            raise ValueError("another format")
        if document["version"] <= STYLE_VERSION:
            return with_style_document(style, document)
    except (LookupError, RecursionError, TypeError, ValueError):
        raise TransdistError(
            f"{source_name(path)} is damaged, or is not a transdist style; save the style again"
        ) from None
    raise TransdistError(f"{source_name(path)} was saved by a newer transdist; update transdist")


def _as(kind: type, value: Any) -> Any:
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise TypeError(f"expected {kind.__name__}")
    return value
