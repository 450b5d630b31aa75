"""The empty window: a place to drop files, and the ways to begin."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from .._theme import icon
from ..actions._files import Files, recent_files
from ..widgets._basic import (
    CENTRE,
    STRETCH,
    column,
    frame,
    label,
    plain_item,
    plain_tip,
    push_button,
    row,
)

_RECENT_SHOWN = 4


class Welcome(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        logo = QLabel()
        logo.setPixmap(icon("transdist").pixmap(72, 72))
        lines = [
            logo,
            label("Drop your sequences here", "title"),
            label("Unaligned rRNA becomes a tree with support, and you see why any two are close."),
            label(
                "FASTA, GenBank, Sanger traces, alignments, archives, folders, trees or projects",
                "muted",
            ),
        ]
        for line in lines:
            line.setAlignment(CENTRE)
        self.example = push_button("Try the example", files.open_example, "primary")
        self.example.setToolTip("The 16S genes of 50 well-known bacteria")
        open_button, paste = (
            push_button("Open…", files.ask_to_open),
            push_button("Paste", files.paste),
        )
        open_button.setIcon(icon("open"))
        paste.setIcon(icon("paste"))
        self.open_folder = push_button("Open a folder…", files.ask_to_open_folder)
        buttons = row(STRETCH, open_button, self.open_folder, paste, self.example, STRETCH, gap=10)
        zone = column(lines[0], 6, *lines[1:3], 16, buttons, 16, lines[3], margins=(70, 50), gap=8)
        self._recent = column()
        centred = row(STRETCH, frame(zone, "dropZone"), STRETCH)
        self.setLayout(column(STRETCH, centred, 18, row(STRETCH, self._recent, STRETCH), STRETCH))

    def showEvent(self, _: QShowEvent) -> None:
        while (item := self._recent.takeAt(0)) and (widget := item.widget()):
            widget.deleteLater()
        if paths := recent_files()[:_RECENT_SHOWN]:
            self._recent.addWidget(label("Recent files", "muted"), alignment=CENTRE)
        for path in paths:
            link = push_button(
                plain_item(path.name[:70]), partial(self._files.open, [path]), "link"
            )
            link.setToolTip(plain_tip(str(path)))
            self._recent.addWidget(link)
