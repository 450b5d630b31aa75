"""Draw the launchers' icons for Windows and macOS from resources/icons/transdist.svg."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SOURCE = Path(__file__).parent.parent / "resources" / "icons" / "transdist.svg"
SIDE = 1024  # pixels
SIDES_ON_WINDOWS = (16, 24, 32, 48, 64, 256)
MARGIN_ON_MACOS = 80  # icons there leave room around their rounded square


def draw_icon(margin: int) -> Image.Image:
    image = QImage(SIDE, SIDE, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        inner = SIDE - 2 * margin
        QSvgRenderer(str(SOURCE)).render(painter, QRectF(margin, margin, inner, inner))
    return Image.frombytes("RGBA", (SIDE, SIDE), bytes(image.constBits()))


if __name__ == "__main__":
    sizes = [(side, side) for side in SIDES_ON_WINDOWS]
    draw_icon(margin=0).save(SOURCE.with_suffix(".ico"), sizes=sizes)
    draw_icon(margin=MARGIN_ON_MACOS).save(SOURCE.with_suffix(".icns"))
