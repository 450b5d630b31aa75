"""Time and peak memory of ours and a peer, taken in turns."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from common import require_program

CLI = str(Path(sys.executable).with_name("transdist-cli"))
TWO_THREADS = "--threads", "2"

Timing = Callable[[], float]  # does some work, and returns the time that it took


def seconds(work: Callable[[], object]) -> float:
    """Do the work once, and return its wall-clock time."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*words: str, **environment: str) -> Timing:
    """Return a function that runs this command, with these variables, and gives its time."""
    env = os.environ | environment
    return lambda: seconds(lambda: subprocess.run(words, capture_output=True, check=True, env=env))


class Measured(NamedTuple):
    """A command's time, peak memory, standard output and standard error."""

    seconds: float
    megabytes: float
    output: str
    messages: str


def measured(*words: str) -> Measured:
    """Run a command under GNU time, since a child of this large process would inherit its peak."""
    timed = [require_program("time"), "--format=%e %M", *words]
    run = subprocess.run(timed, capture_output=True, check=True, text=True)
    spent, kilobytes = run.stderr.split()[-2:]
    return Measured(float(spent), int(kilobytes) * 1024 / 1e6, run.stdout, run.stderr)


def peak_megabytes(*words: str) -> float:
    return measured(*words).megabytes


def medians(runs: Sequence[Measured]) -> tuple[float, float]:
    """Return the median seconds and the median megabytes."""
    return median(run.seconds for run in runs), median(run.megabytes for run in runs)


def in_turns(*timings: Timing, rounds: int) -> list[float]:
    """Return the median of each timing. They take turns, so that a busy spell slows them all."""
    times_by_round = [[timing() for timing in timings] for _ in range(rounds)]
    return [median(times) for times in zip(*times_by_round, strict=True)]
