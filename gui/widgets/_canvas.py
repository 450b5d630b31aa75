"""A picture that can be zoomed, scrolled, dragged and clicked."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame, QToolTip

from transdist._core.arrays import Floats

from .._theme import colours

ZOOM_STEP = 1.5


class Frame(NamedTuple):
    """A point of the model is drawn at `origin + scale * point`, on a sheet of this size."""

    origin: Floats
    scale: Floats
    size: Floats

    def to_screen(self, points: Floats) -> Floats:
        return self.origin + self.scale * points

    def to_model(self, points: Floats) -> Floats:
        return (points - self.origin) / self.scale


def as_array(point: QPointF) -> Floats:
    return np.array([point.x(), point.y()])


class Canvas(QAbstractScrollArea):
    """At zoom 1 the whole picture fits. A subclass gives `sheet`, `most_zoom` and `draw`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.zoom = 1.0
        self.is_untouched = True  # the user has not zoomed, so the zoom may follow the window
        self._pressed_at: Floats | None = None
        self._is_dragging = False
        self._bars = self.horizontalScrollBar(), self.verticalScrollBar()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setMouseTracking(True)
        # Bars that came and went would change the room, and with it the zoomed size.
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def sheet(self) -> Frame | None:
        """The whole picture at the present zoom, or None if there is nothing to show."""
        raise NotImplementedError

    def most_zoom(self) -> float:
        raise NotImplementedError

    def draw(self, painter: QPainter, frame: Frame) -> None:
        raise NotImplementedError

    def first_zoom(self) -> float:
        return 1.0

    def wheel_scrolls(self) -> bool:
        return False

    def clicked(self, at: Floats, adding: bool) -> None:
        pass

    def hovered(self, at: Floats | None) -> None:
        pass

    def tip_at(self, at: Floats) -> str:
        return ""

    @property
    def room(self) -> Floats:
        return np.array([self.viewport().width(), self.viewport().height()], float)

    def frame(self) -> Frame | None:
        """The sheet as it is scrolled."""
        sheet = self.sheet()
        return sheet and sheet._replace(origin=sheet.origin - [bar.value() for bar in self._bars])

    def refresh(self) -> None:
        if self.is_untouched:
            self.zoom = self.first_zoom()
        sheet = self.sheet()
        beyond = np.zeros(2) if sheet is None else np.maximum(sheet.size - self.room, 0)
        for bar, hidden, shown in zip(self._bars, beyond, self.room, strict=True):
            bar.setRange(0, int(hidden))
            bar.setPageStep(int(shown))
            bar.setSingleStep(30)
            bar.setEnabled(bool(hidden >= 1))
        self.viewport().update()

    def zoom_by(self, factor: float, at: Floats | None = None) -> None:
        """The point `at`, by default the middle, stays where it is."""
        if frame := self.frame():
            at = self.room / 2 if at is None else at
            point, self.is_untouched = frame.to_model(at), False
            self.zoom = float(np.clip(self.zoom * factor, 1, max(1, self.most_zoom())))
            self.refresh()
            self.move_point(point, at)

    def fit(self) -> None:
        self.zoom, self.is_untouched = 1.0, False
        self.refresh()

    def move_point(self, point: Floats, to: Floats) -> None:
        if frame := self.frame():
            self.pan(frame.to_screen(point) - to)

    def bring_into_view(self, point: Floats) -> None:
        if frame := self.frame():
            at = frame.to_screen(point)
            self.pan(np.where(np.abs(at / self.room - 0.5) > 0.46, at - self.room / 2, 0))

    def pan(self, by: Floats) -> None:
        for bar, step in zip(self._bars, by, strict=True):
            bar.setValue(bar.value() + round(step))

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), colours().base)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if frame := self.frame():
                self.draw(painter, frame)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self.refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        is_plain = not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if abs(turn.x()) > abs(turn.y()) or (is_plain and self.wheel_scrolls()):
            super().wheelEvent(event)
        else:
            self.zoom_by(1.25 ** (turn.y() / 120), as_array(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed_at, self._is_dragging = as_array(event.position()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = as_array(event.position())
        if self._pressed_at is None:
            self.hovered(at)
        elif (
            self._is_dragging
            or np.hypot(*(at - self._pressed_at)) > QApplication.startDragDistance()
        ):
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(self._pressed_at - at)
            self._pressed_at, self._is_dragging = at, True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click = self._pressed_at is not None and not self._is_dragging
        self._pressed_at = None
        self.viewport().unsetCursor()
        if was_click and event.button() == Qt.MouseButton.LeftButton:
            adding = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            self.clicked(as_array(event.position()), bool(event.modifiers() & adding))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip_at(as_array(QPointF(event.pos()))), self)
            return True
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom_by(1 + event.value(), as_array(event.position()))
            return True
        if event.type() == QEvent.Type.Leave:
            self.hovered(None)
        return super().viewportEvent(event)
