"""Light and dark colours, the style sheet and the icons."""

from dataclasses import asdict, dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from transdist.figures._palette import INK

# Each theme's name, and its title in the menu. In Qt, & marks the letter that is the shortcut.
THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}
_RESOURCES = Path(str(files("transdist.resources")))


@dataclass(frozen=True)
class Colours:
    """The colours of a theme. The style sheet refers to them by these names."""

    window: str  # the background of bars and panels
    base: str  # the background of tables and pictures
    text: str
    muted: str  # text of lesser importance
    line: str  # grid lines and dividers
    border: str
    hover: str  # the background of what the pointer is over
    accent: str  # links, and marks on what is selected
    tint: str  # the background of what is selected
    found: str  # the background of what a search has found
    warning: str  # the text of a warning
    warning_ground: str  # its background
    disabled: str
    primary: str = "#0b6fb8"  # the main button
    primary_hover: str = "#095c99"


_LIGHT = Colours(
    window="#f4f6f8",
    base="#ffffff",
    text="#1d2530",
    muted="#5f6b79",
    line="#e0e4e9",
    border="#c5ccd4",
    hover="#e7ebf0",
    accent="#0b6fb8",
    tint="#d3e7f8",
    found="#ffe58a",
    warning="#9a5b00",
    warning_ground="#fff6e0",
    disabled="#a3adb8",
)
_DARK = Colours(
    window="#22272e",
    base="#181c21",
    text="#e4e9ef",
    muted="#97a3b1",
    line="#313841",
    border="#48515c",
    hover="#303740",
    accent="#5cb2f5",
    tint="#1f405d",
    found="#5c4a00",
    warning="#f0b455",
    warning_ground="#332b16",
    disabled="#626d7a",
)


def colours() -> Colours:
    """Return the colours of the theme that is in use."""
    is_dark = QApplication.palette().base().color().lightness() < 128  # of 255
    return _DARK if is_dark else _LIGHT


def ink(colour: str | None) -> QColor:
    """Return a colour of the figures, which is meant for white paper, adapted to the theme.

    None, and the figures' near-black `INK`, become the theme's text colour.
    """
    if colour in (None, INK):
        return QColor(colours().text)
    adapted = QColor(str(colour))
    if colours() is _DARK:  # less saturated and lighter, to stand out from the background
        hue = max(adapted.hslHueF(), 0)  # Qt gives a grey the hue -1
        saturation = 0.62 * adapted.hslSaturationF()
        lightness = min(1, 0.44 + 0.6 * adapted.lightnessF())
        adapted.setHslF(hue, saturation, lightness)
    return adapted


def faded(colour: QColor | str, opacity: float) -> QColor:
    """Return the colour with an opacity from 0 (invisible) to 1."""
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


@cache
def icon(name: str) -> QIcon:
    return QIcon(str(_RESOURCES / "icons" / f"{name}.svg"))


def letter_font() -> QFont:
    """Return the monospaced font for the letters of sequences."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(13)
    return font


def chosen_theme() -> str:
    """Return the user's choice among `THEMES`."""
    stored = str(QSettings().value("theme", "system"))
    return stored if stored in THEMES else "system"


def choose_theme(name: str) -> None:
    """Remember a theme, and switch to it."""
    QSettings().setValue("theme", name)
    apply_theme()


def apply_theme() -> None:
    """Give the application the palette and style sheet of the chosen theme, unless it has them."""
    name = chosen_theme()
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = _DARK if name == "dark" or (name == "system" and system_is_dark) else _LIGHT
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    source = (_RESOURCES / "style.qss").read_text(encoding="utf-8")
    template = Template(source.partition("*/")[2])  # without its opening comment
    sheet = template.substitute(asdict(theme), icons=(_RESOURCES / "icons").as_posix())
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette(theme))
    application.setStyleSheet(sheet)


def _palette(theme: Colours) -> QPalette:
    Role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window))
    text_roles = [
        Role.Text,
        Role.WindowText,
        Role.ButtonText,
        Role.HighlightedText,
        Role.ToolTipText,
    ]
    for colour, roles in (
        (theme.text, text_roles),
        (theme.window, [Role.Window, Role.Button, Role.AlternateBase]),
        (theme.base, [Role.Base, Role.ToolTipBase]),
        (theme.tint, [Role.Highlight]),
        (theme.accent, [Role.Link, Role.Accent]),
        (theme.muted, [Role.PlaceholderText]),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.disabled))
    return palette
