"""The process that computes for the window.

A thread would share Python's lock with the interface and make it stutter, could not be stopped in
the middle of Neighbor-Joining, and would take the open work with it if memory ran out.

Requests and replies are pickled over the pipes between the two processes, never read from a file.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NamedTuple

from transdist._errors import describe
from transdist.projects._steps import Task, load_kernels

_SECONDS_BETWEEN_REPORTS = 0.05


class Request(NamedTuple):
    """Without a step, it cancels the job of that number."""

    job: int
    step: Callable[..., Any] | None = None
    arguments: tuple[Any, ...] = ()
    needs_kernels: bool = True


class Reply(NamedTuple):
    job: int
    kind: str  # progress, done, failed or cancelled
    content: Any = None


def start_worker() -> "subprocess.Popen[bytes]":
    # -P keeps Python from importing whatever lies in the user's current folder.
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)


def serve() -> None:
    import numpy  # noqa: F401  (two threads must not be the first to import it)

    if hasattr(os, "nice"):
        os.nice(5)  # the window comes first
    server = _Server(sys.stdout.buffer)
    sys.stdout = sys.stderr
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            server.accept(pickle.load(sys.stdin.buffer))
    os._exit(0)  # the window has gone; do not wait for the kernels


class _CancelledError(Exception):
    pass


class _Server(logging.Handler):
    def __init__(self, replies: IO[bytes]) -> None:
        super().__init__()
        self._replies, self._replying = replies, threading.Lock()
        self._cancelled: set[int] = set()
        self._loaded = threading.Event()
        self._loading_stage = "Starting up"
        log = logging.getLogger("transdist")
        log.setLevel(logging.INFO)
        log.addHandler(self)
        threading.Thread(target=self._load, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        self._loading_stage = "Compiling for this processor, only this once"

    def accept(self, request: Request) -> None:
        if request.step is None:
            self._cancelled.add(request.job)
        else:
            threading.Thread(target=self._run, args=(request,), daemon=True).start()

    def _load(self) -> None:
        with suppress(Exception):  # a real job will meet the same fault, and report it
            load_kernels(Task(lambda _: None, lambda *_: None))
        self._loaded.set()

    def _run(self, request: Request) -> None:
        assert request.step
        notices: list[str] = []
        last_stage, last_time = "", 0.0

        def progress(stage: str, done: int, total: int) -> None:
            nonlocal last_stage, last_time
            if request.job in self._cancelled:
                raise _CancelledError
            if stage != last_stage or time.monotonic() > last_time + _SECONDS_BETWEEN_REPORTS:
                last_stage, last_time = stage, time.monotonic()
                self._reply(Reply(request.job, "progress", (stage, done, total)))

        try:
            while request.needs_kernels and not self._loaded.wait(_SECONDS_BETWEEN_REPORTS):
                progress(self._loading_stage, 0, 1)
            value = request.step(Task(notices.append, progress), *request.arguments)
            self._reply(Reply(request.job, "done", (value, notices)))
        except _CancelledError:
            self._reply(Reply(request.job, "cancelled"))
        except Exception as error:
            self._reply(Reply(request.job, "failed", (describe(error), traceback.format_exc())))

    def _reply(self, reply: Reply) -> None:
        message = pickle.dumps(reply, pickle.HIGHEST_PROTOCOL)
        with self._replying, suppress(OSError):
            self._replies.write(message)
            self._replies.flush()
