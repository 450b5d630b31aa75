"""How quickly the window starts, answers and draws, each beside a peer in the same run.

It needs a display: `xvfb-run -s "-screen 0 1920x1200x24" python benchmarks/desktop.py`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
from common import (
    GOLD,
    STRIPS,
    fasta_text,
    gold_genes,
    machine,
    metadata_table,
    print_header,
    print_row,
)
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication
from timing import CLI, command, in_turns, seconds
from transdist.gui.distances._page import DistancesPage
from transdist.gui.msa._page import MsaPage
from transdist.gui.tree._page import TreePage
from transdist.gui.window._window import Window
from transdist.gui.worker._jobs import Jobs
from transdist.gui.worker._process import start_worker

import transdist
from transdist.projects._project import Project

SIZE = 1320, 860
ON_FIRST_PAINT = """
from PySide6.QtCore import QTimer
def paintEvent(self, event):
    QTimer.singleShot(0, lambda: print(flush=True))
    QTimer.singleShot(50, self.close)
"""
OUR_WINDOW = f"""{ON_FIRST_PAINT}
from transdist.gui import _main
from transdist.gui.window import _window
_window.Window.paintEvent = paintEvent
_main.main()
"""
EMPTY_WINDOW = f"""{ON_FIRST_PAINT}
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = type("Empty", (QMainWindow,), {{"paintEvent": paintEvent}})()
window.show()
application.exec()
"""


def until_painted(program: str) -> float:
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline(), "the window did not open"
        spent = time.perf_counter() - start
        process.communicate()
    return spent


def report(job: str, ours: float, peer_name: str, peer: float) -> None:
    def shown(time: float) -> str:
        return f"{time:.2f} s" if time >= 0.5 else f"{time * 1000:.0f} ms"

    print_row([job, shown(ours), f"{peer_name}: {shown(peer)}", f"{ours / peer:.2g}"])


def measure_in_window(scratch: Path, gold: Path) -> None:
    application = QApplication([])
    window = Window(Jobs(start_worker()))
    window.resize(*SIZE)
    window.show()
    view = window.results.tabs.page(TreePage).view

    def longest_stall(until: Callable[[], object]) -> float:
        """Run the window, and see how late a timer of 5 ms ever comes."""
        loop, ticks = QEventLoop(), [time.perf_counter()]

        def tick() -> None:
            ticks.append(time.perf_counter())
            if until():
                loop.quit()

        timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        return float(np.diff(ticks).max())

    def settle() -> float:
        stall = longest_stall(lambda: not (window.jobs.active or window.analysis.is_busy))
        return max(stall, seconds(application.processEvents))

    def load(path: Path) -> None:
        window.document.reset(Project(), "", None, is_saved=True)
        window.files.open([path])
        settle()

    def example() -> None:
        window.welcome.example.click()
        settle()
        assert view.painted
        assert view.scene.drawing.supports

    example()
    same_tree = command(CLI, "tree", "--example", "--bootstrap", "100")
    ours, peer = in_turns(lambda: seconds(example), same_tree, rounds=5)
    report("from the click to the example's drawn tree", ours, "`transdist-cli`", peer)

    genes = scratch / "genes.fasta"
    genes.write_text(fasta_text(gold_genes(gold)))
    load(genes)
    window.controls.build_button.click()
    start = time.perf_counter()
    stall = settle()
    report("longest stall, 1,000 genes with support", stall, "the run", time.perf_counter() - start)

    def cancel() -> None:
        window.status.cancel_button.click()
        longest_stall(window.controls.build_button.isEnabled)

    window.controls.build_button.click()
    longest_stall(lambda: window.status.stage.text().startswith("Building replicate"))
    report("Cancel, until Build works again", seconds(cancel), "that stall", stall)

    every_gene = transdist.read(gold)
    tree = transdist.tree(every_gene[:5000])
    for node in tree.non_tips():
        node.support = 100
    transdist.write_tree(tree, scratch / "large.nwk")
    load(scratch / "large.nwk")
    (scratch / "large.tsv").write_text(metadata_table(every_gene[:5000]))
    window.files.add([scratch / "large.tsv"])
    settle()
    window.document.edit("strips", window.document.project.styled(strips=STRIPS))
    for layout, choice in window.results.tabs.page(TreePage).layouts.items():
        choice.trigger()
        settle()
        frames = []
        for step in range(100):
            if step % 2:
                frames.append(
                    seconds(lambda: (view.pan(np.array([9, 25])), view.viewport().repaint()))
                )
            else:
                frames.append(seconds(lambda: (view.zoom_by(1.12), view.viewport().repaint())))
        title = (
            f"5,000 leaves, {layout}: slowest of 100 frames (median {median(frames) * 1000:.0f} ms)"
        )
        report(title, max(frames), "matplotlib, its lines alone", redraw(view.scene.lines))

    genes.write_text(fasta_text({gene.name: gene.sequence for gene in every_gene[:2000]}))
    project = scratch / "large.transdist"
    command(CLI, "tree", str(genes), "--project", str(project))()
    window.results.tabs.show_page(TreePage)
    load(project)
    opening = seconds(lambda: (window.results.tabs.show_page(DistancesPage), window.repaint()))
    report("opening a heat map of 2,000 genes", opening, "matplotlib's `imshow`", redraw(None))

    genes.write_text(fasta_text({gene.name: gene.sequence for gene in every_gene[:5000]}))
    command(CLI, "tree", str(genes), "--refine", "--project", str(project))()
    window.results.tabs.show_page(TreePage)
    load(project)
    opening = seconds(lambda: (window.results.tabs.show_page(MsaPage), window.repaint()))
    rows = window.results.tabs.page(MsaPage).view

    def scroll() -> None:
        rows.pan(np.array([35, 400]))
        rows.viewport().repaint()

    peer = redraw(None)
    report("opening the alignment of 5,000 genes", opening, "that `imshow`", peer)
    for zoom, title in ((1, "with letters"), (0.15, "zoomed out")):
        rows.zoom_by(zoom, np.zeros(2))
        frames = [seconds(scroll) for _ in range(100)]
        title = (
            f"scrolling it {title}: slowest of 100 frames (median {median(frames) * 1000:.0f} ms)"
        )
        report(title, max(frames), "that `imshow`", peer)
    window.jobs.close()


def redraw(lines: np.ndarray | None) -> float:
    """The time that matplotlib takes to draw these lines, or else a matrix of 2,000 rows."""
    canvas = FigureCanvasAgg(Figure((SIZE[0] / 100, SIZE[1] / 100)))
    axes = canvas.figure.add_subplot()
    if lines is None:
        axes.imshow(np.random.default_rng(0).random((2000, 2000)))
    else:
        axes.add_collection(LineCollection(lines))
        axes.autoscale()
    return median(seconds(canvas.draw) for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    options = parser.parse_args()
    print(machine() + "\n")
    print_header("job", "transdist", "beside", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = scratch  # leaves the user's own settings alone
        ours, peer = in_turns(
            lambda: until_painted(OUR_WINDOW), lambda: until_painted(EMPTY_WINDOW), rounds=5
        )
        report("from the command to the window", ours, "an empty Qt window", peer)
        measure_in_window(Path(scratch), options.gold)


if __name__ == "__main__":
    main()
