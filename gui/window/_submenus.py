"""The submenus that list choices: the recent files, and the themes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from .._theme import THEMES, chosen_theme
from ..actions._files import Files, recent_files
from ..widgets._basic import action, menu, plain_item


def recent_files_menu(owner: QWidget, files: Files) -> QMenu:
    """Return a menu that lists the recent files anew each time it opens."""
    recent = menu(owner, "Open &recent")

    def list_files() -> None:
        recent.clear()
        for path in recent_files():
            recent.addAction(action(recent, plain_item(str(path)), partial(files.open, [path])))
        if recent.isEmpty():
            recent.addAction("No files yet").setEnabled(False)

    recent.aboutToShow.connect(list_files)
    return recent


def theme_menu(owner: QWidget, use_theme: Callable[[str], None]) -> QMenu:
    exclusive = QActionGroup(owner)
    for name, title in THEMES.items():
        choice = exclusive.addAction(action(owner, title, partial(use_theme, name)))
        choice.setCheckable(True)
        choice.setChecked(name == chosen_theme())
    return menu(owner, "T&heme", *exclusive.actions())
