"""Background jobs: sent to the worker, and answered on the interface thread."""

import itertools
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from transdist.projects.tasks._task import Task

from .._log import details_hint, write_log
from ._process import Failure, Reply, Request, Worker, start_worker

_SECONDS_TO_TIDY_UP = 0.5  # for a worker to remove a half-written file before it is killed
_CANCEL_TIMEOUT_MS = 3000  # after this, a cancelled job that still runs is ended with its process
_CRASHED = "the calculation stopped without warning, perhaps for lack of memory; try again"
_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")
_numbers = itertools.count(1)


@dataclass(eq=False)
class Job(Generic[_Result]):
    """`failure` heads the message if it fails, unless `on_failure` deals with that.

    With `run_anyway`, a refusal for lack of memory becomes a question.
    """

    stage: str
    failure: str
    on_done: Callable[[_Result, list[str]], None]
    on_failure: Callable[[str], None] | None = None
    needs_kernels: bool = True
    writes: bool = False
    is_shown: bool = True
    run_anyway: Callable[[], None] | None = None
    number: int = field(default_factory=lambda: next(_numbers))
    done: int = 0
    total: int = 1
    stage_began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float | None:
        spent = time.monotonic() - self.stage_began
        return spent * (self.total - self.done) / self.done if self.done and spent > 0.5 else None


AnyJob = Job[Any]


class Jobs(QObject):
    changed = Signal()
    failed = Signal(str, str)  # a headline and the cause
    refused = Signal(str, object)  # the cause, and what to call to run it anyway
    _replied = Signal(object)
    _ended = Signal(object)

    def __init__(self, worker: Worker, debug: bool = False) -> None:
        super().__init__()
        self.active: dict[int, AnyJob] = {}
        self.debug, self._has_console = debug, worker.has_console
        self._abandoned: set[int] = set()
        self._cancel_timer = QTimer(self, interval=_CANCEL_TIMEOUT_MS, singleShot=True)
        self._cancel_timer.timeout.connect(self._end_abandoned)
        self._replied.connect(self._on_reply)
        self._ended.connect(self._on_end)
        self._link: _Link | None = self._connect(worker)

    def start(
        self,
        job: Job[_Result],
        step: Callable[Concatenate[Task, _Arguments], _Result],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> Job[_Result]:
        self._link = self._link or self._connect(start_worker(self._has_console))
        self.active[job.number] = job
        self._link.requests.put(Request(job.number, step, (arguments, keywords), job.needs_kernels))
        self.changed.emit()
        return job

    def is_running(self, job: AnyJob | None) -> bool:
        return job is not None and job.number in self.active

    def cancel(self, job: AnyJob | None) -> None:
        """The job is over for the window at once, whatever the worker is in the middle of."""
        if job and self._link and self.active.pop(job.number, None):
            self._abandoned.add(job.number)
            self._link.requests.put(Request(job.number))
            if job.is_shown:
                self._cancel_timer.start()
            self.changed.emit()

    def report_failure(self, job: AnyJob, cause: str) -> None:
        """Pass the cause to the job's `on_failure`, or else have the window show it."""
        if job.on_failure:
            job.on_failure(cause)
        else:
            self.failed.emit(job.failure, cause)

    def close(self) -> None:
        link, self._link = self._link, None
        self._abandoned.clear()
        self.active.clear()
        if link:
            link.close()

    def _connect(self, worker: Worker) -> "_Link":
        return _Link(worker, self._replied.emit, self._ended.emit)

    def _on_reply(self, reply: Reply) -> None:
        if reply.kind == "progress":
            if job := self.active.get(reply.job):
                if reply.content[0] != job.stage:
                    job.stage_began = time.monotonic()
                job.stage, job.done, job.total = reply.content
        elif (job := self.active.pop(reply.job, None)) is None:
            self._abandoned.discard(reply.job)
        elif reply.kind == "done":
            job.on_done(*reply.content)
        else:
            if self.debug:
                print(reply.content.trace, file=sys.stderr)
            self._fail(job, reply.content)
        self.changed.emit()

    def _on_end(self, link: "_Link") -> None:
        if link is self._link:
            lost = list(self.active.values())
            self.close()
            write_log(f"The worker ended with the exit code {link.process.exitcode}.")
            for job in lost:
                self._fail(job, Failure(f"{_CRASHED} ({details_hint()})"))
            self.changed.emit()

    def _fail(self, job: AnyJob, failure: Failure) -> None:
        if job.run_anyway and failure.is_memory_refusal:
            self.refused.emit(failure.cause, job.run_anyway)
        else:
            self.report_failure(job, failure.cause)

    def _end_abandoned(self) -> None:
        if self._abandoned and self.active:
            self._cancel_timer.start()
        elif self._abandoned:
            self.close()
            self._link = self._connect(start_worker(self._has_console))


class _Link:
    """A worker with one thread that sends and one that receives, so neither blocks the window."""

    def __init__(
        self, worker: Worker, on_reply: Callable[[Reply], None], on_end: Callable[["_Link"], None]
    ) -> None:
        self.process, self._pipe = worker.process, worker.pipe
        self.requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._receiver = threading.Thread(
            target=self._receive, args=(on_reply, on_end), daemon=True
        )
        self._receiver.start()

    def close(self) -> None:
        self.requests.put(None)
        if self._sender.ident is not None:  # a worker that never got ready has written nothing
            self.process.join(_SECONDS_TO_TIDY_UP)
        self.process.kill()
        self._receiver.join()
        if self._sender.is_alive():
            self._sender.join()
        self.process.join()
        self._pipe.close()

    def _send(self) -> None:
        try:
            while request := self.requests.get():
                self._pipe.send(request)
            self._pipe.send(None)
        except OSError:
            pass  # the worker has gone, which the receiver reports
        except Exception:
            write_log(traceback.format_exc())
            self.process.kill()  # or the job would wait for ever

    def _receive(
        self, on_reply: Callable[[Reply], None], on_end: Callable[["_Link"], None]
    ) -> None:
        # On Windows the pipe stays open if a worker dies before it has taken its end. So nothing
        # is sent until the worker says that it is ready, and till then its process is watched.
        awaited: list[Any] = [self._pipe, self.process.sentinel]
        try:
            if self._pipe in wait(awaited):
                self._pipe.recv()
                self._sender.start()
                while True:
                    on_reply(self._pipe.recv())
        except (EOFError, OSError):
            pass
        except Exception:
            write_log(traceback.format_exc())
        on_end(self)
