"""Background jobs: sent to the worker, and answered on the interface thread."""

import itertools
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from ._worker import Reply, Request, start_worker

_PATIENCE_MS = 3000  # after this, a cancelled job that still runs is ended with its process
_CRASHED = "the calculation stopped without warning, perhaps for lack of memory; try again"
_numbers = itertools.count(1)


@dataclass(eq=False)
class Job:
    """`failure` heads the message if it fails, unless `on_failure` deals with that."""

    stage: str
    failure: str
    on_done: Callable[[Any, list[str]], None]
    on_failure: Callable[[str], None] | None = None
    needs_kernels: bool = True
    writes: bool = False
    is_shown: bool = True
    number: int = field(default_factory=lambda: next(_numbers))
    done: int = 0
    total: int = 1
    stage_began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float | None:
        spent = time.monotonic() - self.stage_began
        return spent * (self.total - self.done) / self.done if self.done and spent > 0.5 else None


class Jobs(QObject):
    changed = Signal()
    failed = Signal(str, str)  # a headline and the cause
    _replied = Signal(object)
    _ended = Signal(object)

    def __init__(self, worker: "subprocess.Popen[bytes]", debug: bool = False) -> None:
        super().__init__()
        self.active: dict[int, Job] = {}
        self.debug = debug
        self._abandoned: set[int] = set()
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._patience.timeout.connect(self._end_abandoned)
        self._replied.connect(self._on_reply)
        self._ended.connect(self._on_end)
        self._link: _Link | None = self._connect(worker)

    def start(self, job: Job, step: Callable[..., Any], *arguments: Any) -> Job:
        self._link = self._link or self._connect(start_worker())
        self.active[job.number] = job
        self._link.requests.put(Request(job.number, step, arguments, job.needs_kernels))
        self.changed.emit()
        return job

    def is_running(self, job: Job | None) -> bool:
        return job is not None and job.number in self.active

    def cancel(self, job: Job | None) -> None:
        """The job is over for the window at once, whatever the worker is in the middle of."""
        if job and self._link and self.active.pop(job.number, None):
            self._abandoned.add(job.number)
            self._link.requests.put(Request(job.number))
            if job.is_shown:
                self._patience.start()
            self.changed.emit()

    def close(self) -> None:
        link, self._link = self._link, None
        self._abandoned.clear()
        self.active.clear()
        if link:
            link.close()

    def _connect(self, worker: "subprocess.Popen[bytes]") -> "_Link":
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
            cause, trace = reply.content
            if self.debug:
                print(trace, file=sys.stderr)
            self._fail(job, cause)
        self.changed.emit()

    def _on_end(self, link: "_Link") -> None:
        if link is self._link:
            lost = list(self.active.values())
            self.close()
            for job in lost:
                self._fail(job, _CRASHED)
            self.changed.emit()

    def _fail(self, job: Job, cause: str) -> None:
        if job.on_failure:
            job.on_failure(cause)
        else:
            self.failed.emit(job.failure, cause)

    def _end_abandoned(self) -> None:
        if self._abandoned and self.active:
            self._patience.start()
        elif self._abandoned:
            self.close()
            self._link = self._connect(start_worker())


class _Link:
    """A worker with a thread at each of its pipes, so that neither can block the window."""

    def __init__(
        self,
        process: "subprocess.Popen[bytes]",
        on_reply: Callable[[Reply], None],
        on_end: Callable[["_Link"], None],
    ) -> None:
        self.process = process
        self.requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._send, daemon=True),
            threading.Thread(target=self._receive, args=(on_reply, on_end), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        self.requests.put(None)
        self.process.kill()
        for thread in self._threads:
            thread.join()
        self.process.wait()

    def _send(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while request := self.requests.get():
                pickle.dump(request, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _receive(
        self, on_reply: Callable[[Reply], None], on_end: Callable[["_Link"], None]
    ) -> None:
        assert self.process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as pipe:
            while True:
                on_reply(pickle.load(pipe))
        on_end(self)
