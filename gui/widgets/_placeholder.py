"""The message that takes the place of a view with nothing to show yet."""

from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from .._theme import icon
from ._basic import CENTRE, STRETCH, column, label, row


class Placeholder(QWidget):
    """An icon, a title and a text in the middle of a view, with buttons for what to do next."""

    def __init__(self, *buttons: QPushButton) -> None:
        super().__init__()
        picture = QLabel(alignment=CENTRE)
        picture.setPixmap(icon("rectangular").pixmap(56, 56))
        self.title = label(role="figure")
        self.text = label(role="muted")
        self.buttons = buttons
        for line in (self.title, self.text):
            line.setAlignment(CENTRE)
            line.setWordWrap(True)
        button_rows = (row(STRETCH, button, STRETCH) for button in buttons)
        parts = STRETCH, picture, self.title, self.text, 8, *button_rows, STRETCH, 40
        self.setLayout(column(*parts, margins=(60, 0), gap=8))

    def show_message(self, title: str, text: str, offer: bool = False) -> None:
        """Change the texts. With `offer`, the buttons that are enabled are shown too."""
        self.title.setText(title)
        self.text.setText(text)
        for button in self.buttons:
            if button.hasFocus() and not offer:
                self.setFocus()  # or it would pass to a text box, which takes keys such as Ctrl+E
            button.setVisible(offer and button.isEnabled())
