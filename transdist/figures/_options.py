"""What can be chosen about a figure. Free of matplotlib, so that it can be checked first."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from .._core.errors import SettingsError
from .._core.settings import check_choice
from ..trees._compare import compared_branches
from ..trees._tree import Tree

TreeLayout = Literal["rectangular", "circular", "unrooted"]
FigureFormat = Literal["svg", "pdf", "png"]
LAYOUTS: tuple[TreeLayout, ...] = get_args(TreeLayout)
MIN_SUPPORT_SHOWN = 50
FIGURE_FORMATS: tuple[FigureFormat, ...] = get_args(FigureFormat)

Clade = frozenset[str]


@dataclass(frozen=True)
class LeafStyle:
    groups: Mapping[str, str] = field(default_factory=dict)
    species_names: bool = False  # in italics, with blanks for underscores

    def shown(self, name: str) -> str:
        return name.replace("_", " ") if self.species_names else name


@dataclass(frozen=True)
class OtherTree:
    """A tree to compare with. Its `title` follows "also in", or "not in" if `marks_changes`."""

    title: str
    tree: Tree
    marks_changes: bool = False

    def shared_with(self, own: Tree) -> tuple[set[int], str]:
        """The nodes of `own` whose branches get a mark, and a note that says how many."""
        shared, changed = compared_branches(own, self.tree)
        marked, which = (changed, "not") if self.marks_changes else (shared, "also")
        total = len({*shared.values(), *changed.values()})
        note = (
            f"{len(set(marked.values())):,} of {total:,} inner branches are {which} in {self.title}"
        )
        return set(marked), note


@dataclass(frozen=True)
class TreeStyle:
    """A clade is named by its leaves, so its style outlasts rerooting and rebuilding."""

    layout: TreeLayout = LAYOUTS[0]
    leaves: LeafStyle = field(default_factory=LeafStyle)
    min_support: float = MIN_SUPPORT_SHOWN
    show_support: bool = True
    cladogram: bool = False
    colour_by_group: bool = True
    text_scale: float = 1.0
    collapsed: frozenset[Clade] = frozenset()
    colours: Mapping[Clade, str] = field(default_factory=dict)
    shared_with: OtherTree | None = None
    mark_changes: bool = False  # between a project's distance tree and its refined tree

    @property
    def shown_groups(self) -> Mapping[str, str]:
        return self.leaves.groups if self.colour_by_group else {}

    def __post_init__(self) -> None:
        check_choice("layout", self.layout, LAYOUTS)


def figure_format(path: Path) -> FigureFormat:
    for known in FIGURE_FORMATS:
        if path.suffix.lower() == f".{known}":
            return known
    raise SettingsError(
        f"cannot tell the format of the figure {path}; end it in .svg, .pdf or .png"
    )
