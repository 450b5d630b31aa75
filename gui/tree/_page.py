"""The Tree tab: the tree, and the commands that root, order and style it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QColor, QKeySequence
from PySide6.QtWidgets import QCheckBox, QMenu, QSpinBox

from transdist.distance._settings import MODELS_FOR_PROTEINS
from transdist.figures._options import LAYOUTS
from transdist.figures._palette import COLOURS
from transdist.projects._project import Project
from transdist.projects.tasks._exports import Export
from transdist.trees._rooting import Rooting

from ..dialogs._clade import CladeDialog
from ..page._empty_text import EmptyText, text_before_building
from ..page._page import Page, PageContext
from ..widgets._basic import STRETCH, action, column, menu, menu_button, row, tool_button
from ..widgets._canvas import Canvas
from ..widgets._distance_box import DISTANCE_NAMES
from ..widgets._symbols import dot
from ._exports import TreeExports
from ._refine_bar import RefineBar
from ._view import TreeView

_TEXT_STEP = 1.15
_TEXT_SCALES = 0.6, 2.5


class TreePage(Page):
    """The tree with its toolbar. `menu_items` are its entries in the window's Tree menu."""

    title = "Tree"

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        document = context.document
        self._analysis = context.analysis
        self.exports = TreeExports(context)
        self.export_groups = self.exports.groups
        self.view = TreeView(document)
        self.refine_bar = RefineBar(document, context.analysis)
        for button in (self.refine_bar.refine_button, self.refine_bar.bootstrap_button):
            button.clicked.connect(lambda: self.view.setFocus())  # the button is about to go
        self._make_actions()
        self._make_support_controls()

        rooting = self.root_here, self.root_at_midpoint, self.unroot
        styles = *self.switches.values(), None, self.larger_text, self.smaller_text
        order = (
            *self.ladderise,
            None,
            self.swap,
            self.collapse,
            self.expand_all,
            None,
            self.name_clade,
        )
        self.menu_items: list[QAction | QMenu | None] = [
            *self.layouts.values(), None, *rooting, None, *order, None, self._colour_menu, *styles,
            None, self._shared_menu,
        ]  # fmt: skip
        of_clade = self.root_here, self.swap, self.collapse, self.name_clade, self._colour_menu
        self.context_menu = menu(
            self, "", context.compare_pair, None, *of_clade, None, *context.selection_actions
        )
        self.view.menu_requested.connect(self.context_menu.popup)
        self.view.clade_activated.connect(self.collapse.trigger)

        bar = row(
            *map(tool_button, self.layouts.values()),
            8,
            menu_button("Root", "root", "Choose where the tree starts", menu(self, "", *rooting)),
            menu_button("Clades", "order", "Sort, swap, collapse and name", menu(self, "", *order)),
            tool_button(context.labels, with_text=True),
            menu_button(
                "Style",
                "style",
                "Colours, text and marks",
                menu(self, "", self._colour_menu, *styles, None, self._shared_menu),
            ),
            12,
            self.show_support,
            4,
            self.min_support,
            STRETCH,
            *map(tool_button, context.zoom_actions),
            margins=(10, 5),
            gap=2,
        )
        self.setLayout(column(bar, self.refine_bar, self.view))
        context.analysis.first_tree_begun.connect(self.open_requested)
        context.reads.tree_begun.connect(self.open_requested)
        document.changed.connect(self._update)
        document.selection_changed.connect(self._update)
        self._update()

    def opening_priority(self, project: Project) -> int:
        return 40 if project.tree else 0

    def empty_text(self, project: Project) -> EmptyText | None:
        if project.tree:
            return None
        return text_before_building(project, is_building=self._analysis.is_busy)

    def canvas(self) -> Canvas:
        return self.view

    def has_picture(self) -> bool:
        return self.exports.has_tree()

    def picture(self) -> Export:
        return self.exports.picture_export()

    def show_found(self, names: list[str]) -> None:
        self.view.show_found(names)

    def go_to_found(self, name: str) -> None:
        self.view.zoom_to(name)

    def _make_actions(self) -> None:
        def command(text: str, slot: Callable[[], object], keys: str = "") -> QAction:
            return action(self, text, slot, keys)

        self.layouts = {}
        exclusive = QActionGroup(self)
        for kind in LAYOUTS:
            choose = partial(self._style, "layout", layout=kind)
            self.layouts[kind] = action(self, f"{kind.capitalize()} layout", choose, "", kind)
            self.layouts[kind].setCheckable(True)
            exclusive.addAction(self.layouts[kind])

        reroot, ladderise = self._analysis.reroot, self._analysis.ladderise
        self.root_here = command("&Root on the selection", self._root_on_selection, "Ctrl+R")
        self.root_at_midpoint = command("Root at the &midpoint", lambda: reroot(Rooting((), True)))
        self.unroot = command("&No root", lambda: reroot(Rooting(), "unroot"))
        self.ladderise = [
            command("&Ladderise, small clades first", lambda: ladderise(False), "Ctrl+L"),
            command("Ladderise, large clades first", lambda: ladderise(True), "Ctrl+Shift+L"),
        ]
        self.swap = command(
            "&Swap the clade's branches", lambda: self._analysis.swap(self._clade or 0)
        )
        self.collapse = command("&Collapse or expand the clade", self._toggle_collapse)
        self.name_clade = command("N&ame the clade…", self._ask_for_name)
        self.expand_all = command(
            "E&xpand all", lambda: self._style("expand", collapsed=frozenset())
        )
        self.larger_text = command("Larger text", lambda: self._scale_text(_TEXT_STEP), "Ctrl+T")
        self.smaller_text = command(
            "Smaller text", lambda: self._scale_text(1 / _TEXT_STEP), "Ctrl+Shift+T"
        )
        # The brackets are second choices, since many keyboards have them only under AltGr.
        for resize, bracket in ((self.larger_text, "Ctrl+]"), (self.smaller_text, "Ctrl+[")):
            resize.setShortcuts([resize.shortcut(), QKeySequence(bracket)])

        self.switches = {
            "colour_by_group": command(
                "Colour by &group", partial(self._switch, "colour_by_group")
            ),
            "cladogram": command(
                "Cla&dogram (ignore branch lengths)", partial(self._switch, "cladogram")
            ),
            "species_names": command("Names as species, in &italics", self._switch_italics),
        }
        for switch in self.switches.values():
            switch.setCheckable(True)
        self.colours = {
            name: command(name, partial(self._colour, c)) for name, c in COLOURS.items()
        }
        for name, choice in self.colours.items():
            choice.setIcon(dot(QColor(COLOURS[name])))
            choice.setIconVisibleInMenu(True)
        plain = command("No colour of its own", partial(self._colour, None))
        self._colour_menu = menu(self, "Colo&ur the selection", *self.colours.values(), None, plain)

        mark = self._analysis.mark_shared
        self.shared_with = {
            m: command(name, partial(mark, m)) for m, name in DISTANCE_NAMES.items()
        }
        self.unmark = command("No marks", lambda: self._style("unmark", shared_with=None))
        choices = *self.shared_with.values(), None, self.unmark
        self._shared_menu = menu(self, "Compare with another met&hod", *choices)

    def _make_support_controls(self) -> None:
        self.show_support = QCheckBox("Support from")
        self.show_support.setToolTip("Write each branch's support beside it")
        self.show_support.clicked.connect(lambda: self._switch("show_support"))
        self.min_support = QSpinBox(maximum=100, singleStep=5)
        self.min_support.setFixedWidth(self.fontMetrics().horizontalAdvance("100") + 44)
        self.min_support.setKeyboardTracking(False)
        self.min_support.setToolTip("Lower values are hidden. From 95, a branch is seldom wrong.")
        self.min_support.setAccessibleName("Lowest support shown")
        self.min_support.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.min_support.valueChanged.connect(
            lambda value: self._style("support threshold", True, min_support=value)
        )

    @property
    def _clade(self) -> int | None:
        tree = self._document.project.tree
        return tree.find_clade(self._document.selection) if tree else None

    @property
    def _selected_leaves(self) -> list[str]:
        tree = self._document.project.tree
        return [name for name in self._document.selection if tree and name in tree.node_of]

    def _style(self, title: str, continues: bool = False, **changes: Any) -> None:
        project = self._document.project
        if (styled := project.styled(**changes)).style != project.style:
            self._document.edit(title, styled, continues)

    def _switch(self, name: str) -> None:
        self._style("style", False, **{name: not getattr(self._document.project.style, name)})

    def _switch_italics(self) -> None:
        leaves = self._document.project.style.leaves
        self._style("style", leaves=replace(leaves, species_names=not leaves.species_names))

    def _scale_text(self, factor: float) -> None:
        scale = round(self._document.project.style.text_scale * factor, 3)
        if _TEXT_SCALES[0] <= scale <= _TEXT_SCALES[1]:
            self._style("text size", True, text_scale=scale)

    def _root_on_selection(self) -> None:
        self._analysis.reroot(Rooting(tuple(self._selected_leaves)))

    def _toggle_collapse(self) -> None:
        if clade := self._clade:
            self._document.edit("collapse", self._document.project.with_collapse_toggled(clade))

    def _ask_for_name(self) -> None:
        if (tree := self._document.project.tree) and (node := self._clade) is not None:
            CladeDialog(self, self._document, frozenset(tree.leaves_under(node))).open()

    def _colour(self, colour: str | None) -> None:
        project, leaves = self._document.project, self._selected_leaves
        for clade in [leaves] if self._clade is not None else [[leaf] for leaf in leaves]:
            project = project.with_clade_colour(frozenset(clade), colour)
        self._document.edit("colour", project)

    def _update(self) -> None:
        tree, style = self._document.project.tree, self._document.project.style
        for item in self.menu_items:
            if item:
                item.setEnabled(tree is not None)
        self.layouts[style.layout].setChecked(True)
        for name, switch in self.switches.items():
            switch.setChecked(getattr(style.leaves if name == "species_names" else style, name))
        self.show_support.setChecked(style.show_support)
        self.min_support.blockSignals(True)
        self.min_support.setValue(round(style.min_support))
        self.min_support.blockSignals(False)
        if tree is None:
            return
        clade, selected = self._clade, len(self._selected_leaves)
        has_support = any(support is not None for support in tree.supports)
        self.show_support.setVisible(has_support)
        self.min_support.setVisible(has_support)
        self.min_support.setEnabled(style.show_support)
        self.root_here.setEnabled(0 < selected < len(tree.node_of))
        self.root_at_midpoint.setEnabled(tree.has_lengths)
        self.unroot.setEnabled(tree.is_rooted and len(tree.node_of) > 2)
        self.swap.setEnabled(clade is not None and selected > 1)
        self.name_clade.setEnabled(clade is not None and selected > 0)
        self.collapse.setEnabled(bool(clade) and selected > 1)
        project = self._document.project
        self.unmark.setEnabled(style.shared_with is not None)
        self._shared_menu.setEnabled(bool(project.records))
        for method, choice in self.shared_with.items():
            suits = method in MODELS_FOR_PROTEINS or not project.has_proteins
            choice.setEnabled(suits and len(project.included) > 1)
        self.expand_all.setEnabled(bool(style.collapsed))
        self._colour_menu.setEnabled(selected > 0)
        self.switches["colour_by_group"].setEnabled(bool(style.leaves.groups))
