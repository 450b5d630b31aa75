"""The interactive tree: what is under the pointer, what is selected, and what was found."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter

from transdist._core.arrays import Floats
from transdist._core.errors import count

from .._document import Document
from ..widgets._basic import plain_tip
from ..widgets._canvas import Canvas, Frame, as_array
from ..widgets._geometry import nearest
from ._painter import Highlights, TreePainter
from ._scene import TEXT_PIXELS, TreeScene

_FEW_SCREENS = 4  # a tree that is no taller than this opens with all its names
_MAX_MAGNIFIED = 40  # times the zoom at which every name can be read
_REACH = 7.0  # pixels between the pointer and a branch


class TreeView(Canvas):
    """The project's tree, in which a click or an arrow key selects leaves and clades."""

    menu_requested = Signal(QPoint)
    clade_activated = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__("Tree")
        self._document = document
        self.scene: TreeScene | None = None
        self.painted: TreePainter | None = None
        self._marks = Highlights()
        self._found_names: Sequence[str] = ()
        document.changed.connect(self._show_project)
        document.selection_changed.connect(self._follow_selection)

    def sheet(self) -> Frame | None:
        return self.scene.sheet(self.room, self.zoom) if self.scene else None

    def most_zoom(self) -> float:
        return _MAX_MAGNIFIED * self._legible_zoom()

    def first_zoom(self) -> float:
        """Open a tree of a few screens with all its names, and a larger one as an overview."""
        if not self.scene or self.scene.is_round or self._legible_zoom() > _FEW_SCREENS:
            return 1.0
        # A tree that nearly fits gets the smallest text, so that it needs little scrolling.
        least_zoom = self.scene.least_spacing / self.scene.spacing(self.scene.sheet(self.room, 1))
        return max(1.0, least_zoom) if least_zoom < 1.5 else self._legible_zoom()

    def wheel_scrolls(self) -> bool:
        return bool(self.scene and not self.scene.is_round and self.verticalScrollBar().isEnabled())

    def draw(self, painter: QPainter, frame: Frame) -> None:
        assert self.scene
        self.painted = TreePainter(self.scene, frame, self.room, self.zoom)
        self.painted.paint(painter, self._marks)

    def show_found(self, names: Sequence[str]) -> None:
        """Highlight the leaves that a search has found."""
        self._found_names = names
        self._update_highlights()

    def zoom_to(self, name: str) -> None:
        """Bring a leaf into view, close enough for every name around it to be read."""
        if not self.scene:
            return
        slots = self.scene.slots_of([name])
        if len(slots):
            self.zoom = max(self.zoom, self._legible_zoom())
            self.is_untouched = False
            self.refresh()
            self.bring_into_view(self.scene.layout.tips[slots[0]])

    def node_at(self, at: Floats) -> int | None:
        """Return the place in the layout of the node whose name or branch is at this pixel."""
        scene = self.scene
        frame = self.frame()
        painted = self.painted
        if not (scene and frame and painted):
            return None
        layout = scene.layout
        name_index = nearest(painted.name_lines, at, 0.7 * painted.text_size)
        if name_index is not None:
            return int(layout.leaves[painted.name_slots[name_index]])
        # A collapsed clade can also be hit along its triangle, from its node to its tip.
        leaf_spans = np.stack([layout.points[layout.leaves], layout.tips], axis=1)
        index = nearest(frame.to_screen(np.concatenate([scene.branches, leaf_spans])), at, _REACH)
        if index is None:
            return None
        if index < len(scene.branches):
            return index + 1  # the root has no branch
        return int(layout.leaves[index - len(scene.branches)])

    def clicked(self, at: Floats, adding: bool) -> None:
        names = self._leaves_of(self.node_at(at))
        if adding:
            self._document.toggle(names)
        else:
            self._document.select(names)

    def hovered(self, at: Floats | None) -> None:
        node = None if at is None else self.node_at(at)
        if node != self._marks.hovered:
            self._marks.hovered = node
            hand = Qt.CursorShape.PointingHandCursor
            self.viewport().setCursor(hand if node else Qt.CursorShape.ArrowCursor)
            self.viewport().update()

    def tip_at(self, at: Floats) -> str:
        index = self.node_at(at)
        if not self.scene or index is None:
            return ""
        project = self._document.project
        tree = self.scene.drawing.tree
        node = self.scene.layout.nodes[index]
        names = self._leaves_of(index)
        lines = [tree.names[node] or ""]
        if len(names) > 1:
            lines.append(count(len(names), "sequence"))
        else:
            lines.append(project.groups.get(names[0], ""))
            if record := project.by_name.get(names[0]):
                lines.append(record.description)
        if tree.supports[node] is not None:
            title = tree.support_kind[:1].upper() + tree.support_kind[1:]
            lines.append(f"{title or 'Support'}: {tree.supports[node]}")
        if tree.lengths[node] is not None and index not in self.scene.drawing.breaks:
            lines.append(f"Branch length {tree.lengths[node]:.4g}")
        return plain_tip(*lines)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.node_at(as_array(event.position())) is not None:
            self.clade_activated.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            names = self._leaves_of(self.node_at(as_array(QPointF(event.pos()))))
            if len(names) > 1 or not set(names).issubset(self._document.selection):
                self._document.select(names)
        self.menu_requested.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Step through the leaves with up and down. Left widens the selection; right narrows it."""
        if not self.scene:
            return
        key = event.key()
        layout = self.scene.layout
        current = self._marks.current
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            selected = self._marks.selected
            slot = 0
            if len(selected):
                slot = selected[0] - 1 if key == Qt.Key.Key_Up else selected[-1] + 1
            names = self._leaves_of(layout.leaves[np.clip(slot, 0, self.scene.size - 1)])
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                names = [*self._document.selection, *names]
            self._document.select(names)
        elif key == Qt.Key.Key_Left and current:
            self._document.select(self._leaves_of(layout.parents[current]))
        elif key == Qt.Key.Key_Right and current is not None and current in layout.parents:
            first_child = current + 1  # in preorder
            self._document.select(self._leaves_of(first_child))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.clade_activated.emit()
        else:
            super().keyPressEvent(event)

    def _leaves_of(self, index: int | None) -> list[str]:
        """Return the names of the leaves under a place in the layout, hidden ones too."""
        if not self.scene or index is None:
            return []
        return self.scene.drawing.tree.leaves_under(int(self.scene.layout.nodes[index]))

    def _legible_zoom(self) -> float:
        """Return a zoom at which every name is shown: 1 if they all fit."""
        assert self.scene
        wanted_spacing = 1.25 * TEXT_PIXELS * self.scene.drawing.style.text_scale
        spacing = self.scene.spacing(self.scene.sheet(self.room, 1))
        return 1.0 if self.scene.shows_every_name(spacing) else wanted_spacing / spacing

    def _show_project(self) -> None:
        """Draw a changed tree or style. The zoom is kept for a like tree in the same layout."""
        project = self._document.project
        old = self.scene.drawing if self.scene else None
        if old and old.given is project.tree and old.style == project.drawn_style:
            return
        self.scene = TreeScene(project.tree, project.drawn_style) if project.tree else None
        self.painted = None
        self._marks = Highlights()
        shares_leaves = old and project.tree and old.tree.node_of.keys() & project.tree.node_of
        if not (old and shares_leaves and old.style.layout == project.style.layout):
            self.is_untouched = True
        self._update_highlights()
        self.refresh()

    def _follow_selection(self) -> None:
        self._update_highlights()
        if self.scene and len(self._marks.selected) == 1:
            self.bring_into_view(self.scene.layout.tips[self._marks.selected[0]])

    def _update_highlights(self) -> None:
        if scene := self.scene:
            selection = self._document.selection
            self._marks.selected = scene.slots_of(selection)
            self._marks.found = scene.slots_of(self._found_names)
            self._marks.current = scene.index_of(scene.drawing.tree.find_clade(selection))
        self.viewport().update()
