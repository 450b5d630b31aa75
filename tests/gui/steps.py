"""Steps that misbehave, for the worker to run."""

import threading
from unittest.mock import patch

from transdist._core.files import write_files
from transdist.projects.tasks._trees import build
from transdist.workflows import _estimates


def build_in_no_memory(*arguments):
    with patch.multiple(_estimates, memory_limit=lambda: 1, _MIN_BYTES_TO_CHECK=0):
        return build(*arguments)


def divide_by_zero(*_):
    return 1 / 0


def never_return(context, *_):
    context.progress("Stuck", 0, 1)
    threading.Event().wait()


def write_for_ever(_, path):
    def pieces():
        yield "half"
        threading.Event().wait()

    write_files({path: pieces()})


def double(context, number):
    context.notify(f"doubled {number}")
    return 2 * number
