"""Take the pictures of the window that the README and docs/desktop.md show."""

import os
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from transdist.gui.compare._page import ALIGNMENT
from transdist.gui.widgets._pair_canvas import lengths_of
from transdist.gui.window._results import COMPARE, DIAGNOSTICS, DISTANCES
from transdist.gui.window._window import Window
from transdist.gui.worker._jobs import Jobs
from transdist.gui.worker._process import start_worker

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def take_pictures(window: Window) -> None:
    def settle() -> None:
        QTest.qWait(100)
        while window.jobs.active:
            QTest.qWait(100)

    def take(name: str) -> None:
        settle()
        window.grab().save(str(IMAGES / f"{name}.png"))

    window.resize(1040, 560)
    take("welcome")
    window.resize(1280, 880)
    window.files.open_example()
    settle()
    window.document.select(["Escherichia_coli", "Salmonella_enterica", "Yersinia_pestis"])
    take("window-tree")

    window.document.select(["Escherichia_coli", "Vibrio_cholerae"])
    window.results.show_tab(DISTANCES)
    window.use_theme("dark")
    take("window-distances")
    window.use_theme("light")

    window.document.select(["Escherichia_coli", "Clostridium_botulinum"])
    window.results.show_tab(COMPARE)
    settle()
    ribbons = window.results.compare.ribbons
    ribbons.chosen.emit(int((lengths_of(ribbons.lines) * ribbons.is_copy).argmax()))
    take("window-compare")
    window.results.compare.view.setCurrentIndex(ALIGNMENT)
    take("window-alignment")

    window.results.show_tab(DIAGNOSTICS)
    window.results.diagnostics.run.click()
    take("window-diagnostics")


def main() -> None:
    with tempfile.TemporaryDirectory() as settings:
        os.environ |= {
            "QT_QPA_PLATFORM": "offscreen",
            "QT_SCALE_FACTOR": "1.5",
            "XDG_CONFIG_HOME": settings,
        }
        application = QApplication([])
        window = Window(Jobs(start_worker()))
        window.show()
        take_pictures(window)
        window.jobs.close()
        application.quit()


if __name__ == "__main__":
    main()
