import os
import threading

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PySide6.QtCore import QSettings
from transdist.gui.window._window import Window
from transdist.gui.worker._jobs import Jobs
from transdist.gui.worker._process import start_worker

from tests.gui.user import User


@pytest.fixture(scope="session")
def jobs(qapp):
    """One worker for all tests, since each takes seconds to start."""
    before = set(threading.enumerate())
    shared = Jobs(start_worker())
    yield shared
    shared.close()
    assert not [thread for thread in set(threading.enumerate()) - before if thread.daemon]


@pytest.fixture
def user(qapp, qtbot, jobs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    qapp.setOrganizationName("transdist-tests")
    qapp.setApplicationName(tmp_path.name)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / ".cfg"))
    window = Window(jobs)
    window.resize(1280, 800)
    window.show()
    yield User(window, qtbot)
    for job in list(jobs.active.values()):
        jobs.cancel(job)
    window.hide()
    window.deleteLater()
    qtbot.wait(1)
