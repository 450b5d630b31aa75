"""The window as a process of its own: how it starts, fails to start, and ends."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from PySide6.QtGui import QFileOpenEvent
from transdist.gui import _system
from transdist.gui._log import log_path
from transdist.gui.actions._open_requests import OpenRequests
from transdist.gui.window._window import Window

from tests.conftest import only_on
from tests.synthetic import family, fasta

NO_QT = "sys.modules['PySide6.QtWidgets'] = None"
# As under pythonw. The message box would wait for a click, so its text is printed instead.
NO_CONSOLE = """
import transdist.gui._log as log
shown, sys.stdout, sys.stderr = sys.stdout, None, None
log.show_native_message = lambda text, is_failure: print(text, file=shown, flush=True)
"""
ON_BUILD = """
import os, psutil
from PySide6.QtCore import QTimer
from transdist.gui.actions._analysis import AnalysisActions
build = AnalysisActions.build
def build_and_leave(self, then):
    build(self, then)
    heavy = {'skbio', 'numba', 'matplotlib'} & set(sys.modules)
    print(self.is_busy, len(heavy), *(p.pid for p in psutil.Process().children(True)), flush=True)
    QTimer.singleShot(0, LEAVE)
AnalysisActions.build = build_and_leave
"""


def launch(tmp_path, before="", arguments=("--example",), platform="offscreen"):
    """As `python -m transdist`, after some code of the test's."""
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in unset}
    env |= {"XDG_CONFIG_HOME": str(tmp_path)} | ({"QT_QPA_PLATFORM": platform} if platform else {})
    program = f"import runpy, sys\n{before}\nrunpy.run_module('transdist', run_name='__main__')"
    command = [sys.executable, "-P", "-c", program, *arguments]
    return subprocess.run(
        command, env=env, cwd=tmp_path, capture_output=True, text=True, timeout=200
    )


@pytest.mark.parametrize(
    ("before", "platform", "cause"),
    [
        pytest.param("", None, "there is no display", marks=only_on("linux", "no display")),
        (NO_QT, "offscreen", "could not be loaded"),
        ("", "absent", "could not reach the display"),
    ],
)
def test_without_a_window_it_points_to_the_command_line(tmp_path, before, platform, cause):
    result = launch(tmp_path, before, platform=platform)
    assert result.returncode == 1
    assert cause in result.stderr
    assert result.stderr.endswith("transdist-cli --help\n")


@only_on("linux", "these libraries")
def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setitem(_system.X11_LIBRARIES, "libabsent.so.9", ("absent9", "absent"))
    assert "absent9, or dnf install" in _system.explain_failure("Qt could not be loaded")


@pytest.mark.parametrize(
    ("fault", "logged"),
    [
        (NO_QT, "Qt could not be loaded"),
        (
            "import transdist.gui.window._window as w; w.Window = lambda _: 1 / 0",
            "ZeroDivisionError",
        ),
    ],
)
def test_without_a_console_a_failure_is_logged_and_shown(tmp_path, fault, logged):
    earlier = log_path().read_text("utf-8").count(logged) if log_path().exists() else 0
    result = launch(tmp_path, NO_CONSOLE + fault)
    assert result.returncode == 1
    assert logged in result.stdout
    assert str(log_path()) in result.stdout
    assert log_path().read_text("utf-8").count(logged) > earlier


@pytest.mark.parametrize("before", ["", NO_CONSOLE])
@pytest.mark.parametrize(
    ("argument", "code", "text"),
    [("--help", 0, "Open the transdist window"), ("--version", 0, "transdist 0."), ("-x", 2, "-x")],
)
def test_help_and_mistakes_are_shown_with_or_without_a_console(
    tmp_path, before, argument, code, text
):
    result = launch(tmp_path, before, [argument])
    assert result.returncode == code
    assert text in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("leave", "code"), [("self.parent().parent().close", 0), ("lambda: os._exit(9)", 9)]
)
def test_no_process_outlives_the_window_and_it_imports_nothing_heavy(tmp_path, leave, code):
    (tmp_path / "pickle.py").write_text("open('imported', 'w')")
    result = launch(tmp_path, ON_BUILD.replace("LEAVE", leave))
    is_busy, heavy, *children = result.stdout.split()
    assert result.returncode == code
    assert is_busy == "True"
    assert heavy == "0"
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "imported").exists()
    assert children
    left = [process for process in psutil.process_iter() if str(process.pid) in children]
    alive = psutil.wait_procs(left, timeout=30)[1]
    assert [process for process in alive if process.status() != psutil.STATUS_ZOMBIE] == []


def test_files_that_macos_hands_over_are_opened_together(user, qapp):
    requests = OpenRequests(user.window, user.window.files.open)
    for name, letters in family(0, 2).items():
        Path(f"{name}.fa").write_text(fasta({name: letters}))
        assert requests.eventFilter(qapp, QFileOpenEvent(str(Path(f"{name}.fa").absolute())))
    user.qtbot.waitUntil(lambda: list(user.project.by_name) == ["s0", "s1"], timeout=60_000)


def test_a_first_window_leaves_room_for_its_title_bar_on_a_small_screen(user, jobs, qtbot):
    window = Window(jobs)
    qtbot.addWidget(window)
    screen = window.screen().availableSize()
    assert screen.height() < 860  # or the window would fit anyway
    assert window.height() + 31 <= screen.height()  # the title bar of Windows 11
