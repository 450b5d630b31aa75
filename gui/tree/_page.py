"""The Tree tab: the tree, and the commands that root, order and style it."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QActionGroup, QColor, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QMenu, QSpinBox

from transdist.distance._settings import MODELS_FOR_PROTEINS
from transdist.figures._options import LAYOUTS, TreeStyle
from transdist.figures._palette import COLOURS
from transdist.projects._project import Project
from transdist.projects.tasks._exports import Export
from transdist.trees._rooting import Rooting
from transdist.trees._tree import Tree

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

_TEXT_STEP = 1.15  # the factor by which one command makes the text larger or smaller
_MIN_TEXT_SCALE = 0.6
_MAX_TEXT_SCALE = 2.5
_SPIN_BOX_PADDING = 44  # pixels beside the digits, for the arrows and the frame

_MenuItems = list[QAction | QMenu | None]  # None is a separator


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

        self._make_layout_actions()
        self._make_rooting_actions()
        self._make_clade_actions()
        self._make_text_actions()
        self._make_switches()
        self._make_colour_menu()
        self._make_comparison_menu()
        self._make_support_controls()
        self.menu_items: _MenuItems = [
            *self.layouts.values(),
            None,
            *self._rooting_items(),
            None,
            *self._clade_items(),
            None,
            *self._style_items(),
        ]
        self.context_menu = menu(self, "", *self._context_items())
        self.setLayout(column(self._toolbar(), self.refine_bar, self.view))

        self.view.menu_requested.connect(self.context_menu.popup)
        self.view.clade_activated.connect(self.collapse.trigger)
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

    # The actions, menus and controls

    def _make_layout_actions(self) -> None:
        self.layouts = {}
        exclusive = QActionGroup(self)
        for layout in LAYOUTS:
            choose = partial(self._edit_style, "layout", layout=layout)
            choice = action(self, f"{layout.capitalize()} layout", choose, icon_name=layout)
            choice.setCheckable(True)
            exclusive.addAction(choice)
            self.layouts[layout] = choice

    def _make_rooting_actions(self) -> None:
        reroot = self._analysis.reroot
        self.root_here = action(self, "&Root on the selection", self._root_on_selection, "Ctrl+R")
        self.root_at_midpoint = action(
            self, "Root at the &midpoint", lambda: reroot(Rooting(midpoint=True))
        )
        self.unroot = action(self, "&No root", lambda: reroot(Rooting(), title="unroot"))

    def _make_clade_actions(self) -> None:
        small_first = partial(self._analysis.ladderise, largest_first=False)
        large_first = partial(self._analysis.ladderise, largest_first=True)
        self.ladderise = [
            action(self, "&Ladderise, small clades first", small_first, "Ctrl+L"),
            action(self, "Ladderise, large clades first", large_first, "Ctrl+Shift+L"),
        ]
        self.swap = action(self, "&Swap the clade's branches", self._swap_branches)
        self.collapse = action(self, "&Collapse or expand the clade", self._toggle_collapse)
        self.name_clade = action(self, "N&ame the clade…", self._ask_for_clade_name)
        self.expand_all = action(
            self, "E&xpand all", lambda: self._edit_style("expand", collapsed=frozenset())
        )

    def _make_text_actions(self) -> None:
        self.larger_text = action(
            self, "Larger text", lambda: self._scale_text(_TEXT_STEP), "Ctrl+T"
        )
        self.smaller_text = action(
            self, "Smaller text", lambda: self._scale_text(1 / _TEXT_STEP), "Ctrl+Shift+T"
        )
        # The brackets are second choices, since many keyboards have them only under AltGr.
        for resize, bracket in ((self.larger_text, "Ctrl+]"), (self.smaller_text, "Ctrl+[")):
            resize.setShortcuts([resize.shortcut(), QKeySequence(bracket)])

    def _make_switches(self) -> None:
        """Make the actions that turn a field of the style on and off, by that field's name."""
        self.switches = {
            "colour_by_group": action(
                self, "Colour by &group", partial(self._toggle_style, "colour_by_group")
            ),
            "cladogram": action(
                self, "Cla&dogram (ignore branch lengths)", partial(self._toggle_style, "cladogram")
            ),
            "species_names": action(self, "Names as species, in &italics", self._toggle_italics),
        }
        for switch in self.switches.values():
            switch.setCheckable(True)

    def _make_colour_menu(self) -> None:
        self.colours = {}
        for name, colour in COLOURS.items():
            choice = action(self, name, partial(self._colour_selection, colour))
            choice.setIcon(dot(QColor(colour)))
            choice.setIconVisibleInMenu(True)
            self.colours[name] = choice
        no_colour = action(self, "No colour of its own", partial(self._colour_selection, None))
        self._colour_menu = menu(
            self, "Colo&ur the selection", *self.colours.values(), None, no_colour
        )

    def _make_comparison_menu(self) -> None:
        """Make the menu that marks the branches which the tree of another distance has too."""
        self.shared_with = {
            method: action(self, title, partial(self._analysis.mark_shared, method))
            for method, title in DISTANCE_NAMES.items()
        }
        self.unmark = action(self, "No marks", lambda: self._edit_style("unmark", shared_with=None))
        self._comparison_menu = menu(
            self, "Compare with another met&hod", *self.shared_with.values(), None, self.unmark
        )

    def _make_support_controls(self) -> None:
        self.show_support = QCheckBox("Support from")
        self.show_support.setToolTip("Write each branch's support beside it")
        self.show_support.clicked.connect(lambda: self._toggle_style("show_support"))
        self.min_support = QSpinBox(maximum=100, singleStep=5)
        self.min_support.setFixedWidth(
            self.fontMetrics().horizontalAdvance("100") + _SPIN_BOX_PADDING
        )
        self.min_support.setKeyboardTracking(False)
        self.min_support.setToolTip("Lower values are hidden. From 95, a branch is seldom wrong.")
        self.min_support.setAccessibleName("Lowest support shown")
        self.min_support.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.min_support.valueChanged.connect(
            lambda value: self._edit_style("support threshold", continues=True, min_support=value)
        )

    def _rooting_items(self) -> _MenuItems:
        return [self.root_here, self.root_at_midpoint, self.unroot]

    def _clade_items(self) -> _MenuItems:
        rearranging = [self.swap, self.collapse, self.expand_all]
        return [*self.ladderise, None, *rearranging, None, self.name_clade]

    def _style_items(self) -> _MenuItems:
        return [
            self._colour_menu,
            *self.switches.values(),
            None,
            self.larger_text,
            self.smaller_text,
            None,
            self._comparison_menu,
        ]

    def _context_items(self) -> _MenuItems:
        return [
            self._context.compare_pair,
            None,
            self.root_here,
            self.swap,
            self.collapse,
            self.name_clade,
            self._colour_menu,
            None,
            *self._context.selection_actions,
        ]

    def _toolbar(self) -> QBoxLayout:
        root_menu = menu(self, "", *self._rooting_items())
        clade_menu = menu(self, "", *self._clade_items())
        style_menu = menu(self, "", *self._style_items())
        return row(
            *map(tool_button, self.layouts.values()),
            8,
            menu_button("Root", "root", "Choose where the tree starts", root_menu),
            menu_button("Clades", "order", "Sort, swap, collapse and name", clade_menu),
            tool_button(self._context.labels, with_text=True),
            menu_button("Style", "style", "Colours, text and marks", style_menu),
            12,
            self.show_support,
            4,
            self.min_support,
            STRETCH,
            *map(tool_button, self._context.zoom_actions),
            margins=(10, 5),
            gap=2,
        )

    # The commands

    @property
    def _selected_node(self) -> int | None:
        """The node whose clade is the selection, if there is one. The root is node 0."""
        tree = self._document.project.tree
        return tree.find_clade(self._document.selection) if tree else None

    @property
    def _selected_leaves(self) -> list[str]:
        tree = self._document.project.tree
        return [name for name in self._document.selection if tree and name in tree.node_of]

    def _edit_style(self, undo_title: str, *, continues: bool = False, **changes: Any) -> None:
        """Change fields of the style, as a step of the history unless they stay the same."""
        project = self._document.project
        styled = project.styled(**changes)
        if styled.style != project.style:
            self._document.edit(undo_title, styled, continues)

    def _toggle_style(self, field_name: str) -> None:
        is_on = getattr(self._document.project.style, field_name)
        self._edit_style("style", **{field_name: not is_on})

    def _toggle_italics(self) -> None:
        leaves = self._document.project.style.leaves
        self._edit_style("style", leaves=replace(leaves, species_names=not leaves.species_names))

    def _scale_text(self, factor: float) -> None:
        scale = round(self._document.project.style.text_scale * factor, 3)
        if _MIN_TEXT_SCALE <= scale <= _MAX_TEXT_SCALE:
            self._edit_style("text size", continues=True, text_scale=scale)

    def _root_on_selection(self) -> None:
        self._analysis.reroot(Rooting(outgroup=tuple(self._selected_leaves)))

    def _swap_branches(self) -> None:
        self._analysis.swap(self._selected_node or 0)

    def _toggle_collapse(self) -> None:
        if node := self._selected_node:  # the root cannot be collapsed
            self._document.edit("collapse", self._document.project.with_collapse_toggled(node))

    def _ask_for_clade_name(self) -> None:
        tree = self._document.project.tree
        node = self._selected_node
        if tree and node is not None:
            CladeDialog(self, self._document, frozenset(tree.leaves_under(node))).open()

    def _colour_selection(self, colour: str | None) -> None:
        """Colour the selection as one clade if it is one, and otherwise leaf by leaf."""
        leaves = self._selected_leaves
        if self._selected_node is None:
            clades = [frozenset([leaf]) for leaf in leaves]
        else:
            clades = [frozenset(leaves)]
        project = self._document.project
        for clade in clades:
            project = project.with_clade_colour(clade, colour)
        self._document.edit("colour", project)

    # Following the project and the selection

    def _update(self) -> None:
        project = self._document.project
        for item in self.menu_items:
            if item:
                item.setEnabled(project.tree is not None)
        self._show_style(project.style)
        if project.tree is not None:
            self._enable_for_tree(project.tree, project.style)
            self._enable_for_selection(project.tree)
            self._enable_comparisons(project)

    def _show_style(self, style: TreeStyle) -> None:
        self.layouts[style.layout].setChecked(True)
        self.switches["colour_by_group"].setChecked(style.colour_by_group)
        self.switches["cladogram"].setChecked(style.cladogram)
        self.switches["species_names"].setChecked(style.leaves.species_names)
        self.show_support.setChecked(style.show_support)
        with QSignalBlocker(self.min_support):  # or showing the value would count as an edit
            self.min_support.setValue(round(style.min_support))

    def _enable_for_tree(self, tree: Tree, style: TreeStyle) -> None:
        has_support = any(support is not None for support in tree.supports)
        self.show_support.setVisible(has_support)
        self.min_support.setVisible(has_support)
        self.min_support.setEnabled(style.show_support)
        self.root_at_midpoint.setEnabled(tree.has_lengths)
        self.unroot.setEnabled(tree.is_rooted and len(tree.node_of) > 2)
        self.expand_all.setEnabled(bool(style.collapsed))
        self.switches["colour_by_group"].setEnabled(bool(style.leaves.groups))

    def _enable_for_selection(self, tree: Tree) -> None:
        node = self._selected_node
        leaf_count = len(self._selected_leaves)
        is_clade = node is not None
        is_root = node == 0
        self.root_here.setEnabled(0 < leaf_count < len(tree.node_of))
        self.swap.setEnabled(is_clade and leaf_count > 1)
        self.name_clade.setEnabled(is_clade and leaf_count > 0)
        self.collapse.setEnabled(is_clade and not is_root and leaf_count > 1)
        self._colour_menu.setEnabled(leaf_count > 0)

    def _enable_comparisons(self, project: Project) -> None:
        self.unmark.setEnabled(project.style.shared_with is not None)
        self._comparison_menu.setEnabled(bool(project.records))
        for method, choice in self.shared_with.items():
            suits_alphabet = method in MODELS_FOR_PROTEINS or not project.has_proteins
            choice.setEnabled(suits_alphabet and len(project.included) > 1)
