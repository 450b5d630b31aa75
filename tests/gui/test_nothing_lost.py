import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox
from transdist.gui import _system

from tests.synthetic import family, three_cherries
from transdist.projects._file import read_project

SEQUENCES = three_cherries(0)


def start_a_long_run(user):
    user.build(SEQUENCES)
    user.drop("more.fa", family(0, 300, rate=0.005))
    before = user.project
    user.window.controls.build.trigger()
    stage = user.window.status.stage
    user.qtbot.waitUntil(lambda: stage.text().startswith("Building replicate"), timeout=60_000)
    return before


def test_cancel_keeps_the_previous_tree(user):
    before = start_a_long_run(user)
    user.window.status.cancel_button.click()
    assert user.window.controls.build_button.isEnabled()
    user.qtbot.wait(300)
    assert user.project is before
    assert user.results.banner.isVisible()


def test_undoing_another_edit_lets_a_run_go_on(user):
    start_a_long_run(user)
    user.window.commands.put_in_group(["a1"], "first")
    user.window.undo.trigger()
    user.wait()
    assert len(user.project.tree.node_of) == 310


def test_a_killed_worker_costs_only_the_run(user):
    before = start_a_long_run(user)
    user.window.jobs._link.process.kill()
    user.wait()
    assert "stopped without warning" in user.answer()
    assert user.project is before
    user.choose(user.tree.root_at_midpoint)
    assert user.project.tree.is_rooted


def test_a_failed_run_keeps_the_previous_tree(user):
    user.build(SEQUENCES)
    tree = user.project.tree
    user.drop("p.fa", {"protein": "MKVLAAGIVGLPNVGKSTLF"})
    user.press(user.window.controls.build_button)
    assert "protein looks like a protein" in user.answer()
    assert user.project.tree is tree


def test_a_large_first_tree_is_shown_before_its_support(user):
    user.drop("in.fa", family(0, 130, rate=0.005))
    seen = []
    user.document.changed.connect(lambda: seen.append(any(user.project.tree.supports)))
    user.press(user.window.controls.build_button)
    assert seen == [False, True]
    assert user.document.history.count() == 1


@pytest.mark.parametrize("name", ["notes.txt", "broken.transdist"])
def test_a_bad_file_leaves_the_work_open(user, name):
    user.build(SEQUENCES)
    before = user.project
    user.drop(name, "Nothing to see here.")
    assert name in user.answer()
    assert user.project is before


def test_an_export_does_not_replace_the_input(user):
    user.build(SEQUENCES)
    user.window.files.save_to(Path("in.fa"))
    user.wait()
    assert "is also an input" in user.answer()
    assert Path("in.fa").read_text().startswith(">x1")


def test_closing_asks_and_stays_open_if_the_save_fails(user):
    user.build(SEQUENCES)
    assert not user.window.close()
    user.answer(QMessageBox.Cancel)
    user.document.path = Path("gone/work.transdist")
    user.window.close()
    user.answer(QMessageBox.Save)
    assert "was not saved" in user.answer()
    assert user.window.isVisible()

    Path("gone").mkdir()
    user.window.close()
    user.answer(QMessageBox.Save)
    assert not user.window.isVisible()
    assert read_project(Path("gone/work.transdist")).tree == user.project.tree


def launch(tmp_path, before="pass", **environment):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in unset}
    env |= {"XDG_CONFIG_HOME": str(tmp_path)} | environment
    program = f"import sys\n{before}\nfrom transdist.gui._main import main\nmain()"
    command = [sys.executable, "-c", program, "--example"]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=100)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize(
    ("before", "environment", "cause"),
    [
        ("pass", {}, "there is no display"),
        ("pass", {"QT_QPA_PLATFORM": "absent"}, "could not reach the display"),
        ("sys.modules['PySide6.QtWidgets'] = None", {"QT_QPA_PLATFORM": "offscreen"}, "be loaded"),
    ],
)
def test_without_a_window_it_points_to_the_command_line(tmp_path, before, environment, cause):
    result = launch(tmp_path, before, **environment)
    assert result.returncode == 1
    assert cause in result.stderr
    assert result.stderr.endswith("transdist-cli --help\n")


@pytest.mark.skipif(sys.platform != "linux", reason="the advice is for Linux")
def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setitem(_system.X11_LIBRARIES, "libabsent.so.9", ("absent9", "absent"))
    assert "absent9, or dnf install" in _system.explain_failure("Qt could not be loaded")


CLOSE_DURING_THE_RUN = """
from PySide6.QtCore import QTimer
from transdist.gui._analysis import Analysis
from transdist.gui._window import Window
build = Analysis.build
def build_and_close(self, then):
    build(self, then)
    print(self.is_busy, {'skbio', 'numba', 'matplotlib'} & set(sys.modules))
    QTimer.singleShot(0, self.parent().parent().close)
Analysis.build = build_and_close
"""


def test_closing_during_a_run_exits_cleanly_and_the_window_imports_nothing_heavy(tmp_path):
    # The worker shares the pipe for errors, so this returns only once it has gone too.
    result = launch(tmp_path, CLOSE_DURING_THE_RUN, QT_QPA_PLATFORM="offscreen")
    assert (result.returncode, result.stdout) == (0, "True set()\n")
    assert "Traceback" not in result.stderr
