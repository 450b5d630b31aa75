"""A job that is run again when its input changes."""

import pytest
from transdist.gui.worker._jobs import Job
from transdist.gui.worker._latest_job import LatestJob

from tests.gui.steps import divide_by_zero, double


class Doubler:
    """A view that shows twice its number, and records each outcome that it is given."""

    def __init__(self, jobs, qtbot):
        self.latest = LatestJob(jobs)
        self.outcomes = []
        self._qtbot = qtbot

    def follow(self, number, step=double):
        if self.latest.set_input(number):
            job = Job("Doubling", "", self._record, self.outcomes.append, needs_kernels=False)
            self.latest.start(job, step, number)

    def wait(self):
        self._qtbot.waitUntil(lambda: not self.latest.is_running, timeout=120_000)

    def _record(self, result, notices):
        assert self.latest.result == result
        self.outcomes.append(result)


@pytest.fixture
def view(jobs, qtbot):
    return Doubler(jobs, qtbot)


def test_the_same_input_is_worked_on_once(view):
    view.follow(1)
    view.follow(1)
    view.wait()
    view.follow(1)
    assert not view.latest.is_running
    assert not view.latest.was_interrupted
    assert view.outcomes == [2]
    assert view.latest.notices == ["doubled 1"]


def test_a_new_input_cancels_the_old_job(view, jobs):
    view.follow(1)
    old_job = view.latest.running
    view.follow(2)
    assert not jobs.is_running(old_job)
    view.wait()
    assert view.outcomes == [4]


def test_a_new_input_drops_the_old_result(view):
    view.follow(1)
    view.wait()
    view.follow(2)
    assert view.latest.result is None
    view.wait()
    assert view.latest.result == 4


def test_a_failure_is_kept_until_it_is_forgotten(view):
    view.follow(1, step=divide_by_zero)
    view.wait()
    view.follow(1)
    assert "ZeroDivisionError" in view.latest.failure
    assert view.outcomes == [view.latest.failure]
    view.latest.forget()
    view.follow(1)
    view.wait()
    assert view.latest.failure == ""
    assert view.latest.result == 2


def test_a_failure_that_the_job_does_not_handle_goes_to_the_window(view, jobs, qtbot):
    job = Job("Dividing", "Nothing was divided.", print, needs_kernels=False)
    with qtbot.waitSignal(jobs.failed, timeout=120_000) as failure:
        view.latest.start(job, divide_by_zero)
    assert failure.args[0] == "Nothing was divided."


def test_a_job_that_the_user_cancels_does_not_start_again(view, jobs):
    view.follow(1)
    jobs.cancel(view.latest.running)
    view.follow(1)
    assert view.latest.was_interrupted
    view.latest.cancel()
    assert not view.latest.was_interrupted
