"""Measuring the time and the peak memory of functions and commands."""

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


def command_timer(*words: str, **environment: str) -> Timing:
    """Return a function that runs this command, with these variables, and gives its time."""
    env = os.environ | environment
    return lambda: seconds(lambda: subprocess.run(words, capture_output=True, check=True, env=env))


class Measured(NamedTuple):
    """A command's time, peak memory, standard output and standard error."""

    seconds: float
    megabytes: float
    output: str
    messages: str


def run_and_measure(*words: str) -> Measured:
    """Run a command, and return its time, its peak memory and what it printed.

    GNU time measures it, since a direct child of this large process would inherit its peak memory.
    """
    timed = [require_program("time"), "--format=%e %M", *words]
    run = subprocess.run(timed, capture_output=True, check=True, text=True)
    spent, kilobytes = run.stderr.split()[-2:]
    return Measured(float(spent), int(kilobytes) * 1024 / 1e6, run.stdout, run.stderr)


def peak_megabytes(*words: str) -> float:
    return run_and_measure(*words).megabytes


def medians(runs: Sequence[Measured]) -> tuple[float, float]:
    """Return the median seconds and the median megabytes."""
    return median(run.seconds for run in runs), median(run.megabytes for run in runs)


def interleaved_medians(*timings: Timing, rounds: int) -> list[float]:
    """Run the timings one after another, `rounds` times, and return the median of each.

    Since they take turns, a spell in which the machine is busy slows them all alike.
    """
    times_by_round = [[timing() for timing in timings] for _ in range(rounds)]
    return [median(times) for times in zip(*times_by_round, strict=True)]
