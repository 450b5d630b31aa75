"""What can be chosen about a figure. Free of matplotlib, so that it can be checked first."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .._errors import SettingsError

LAYOUTS = ("rectangular", "circular", "unrooted")
LEAST_SUPPORT_SHOWN = 50
_FORMATS = ("svg", "pdf", "png")


@dataclass(frozen=True)
class LeafStyle:
    groups: Mapping[str, str] = field(default_factory=dict)
    species_names: bool = False  # in italics, with blanks for underscores


def figure_format(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise SettingsError(
            f"cannot tell the format of the figure {path}; end it in .svg, .pdf or .png"
        )
    return suffix


def check_layout(layout: str) -> None:
    if layout not in LAYOUTS:
        raise SettingsError(f"layout must be one of {', '.join(LAYOUTS)}, not {layout!r}")
