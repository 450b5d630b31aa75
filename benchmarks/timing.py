"""Time and peak memory of ours and a peer, taken in turns."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from common import require_program

CLI = str(Path(sys.executable).with_name("transdist-cli"))

Timing = Callable[[], float]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*words: str, **environment: str) -> Timing:
    env = os.environ | environment
    return lambda: seconds(lambda: subprocess.run(words, capture_output=True, check=True, env=env))


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    messages: str


def measured(*words: str) -> Measured:
    """Through GNU time: a child of this large process would inherit its peak."""
    timed = [require_program("time"), "--format=%e %M", *words]
    run = subprocess.run(timed, capture_output=True, check=True, text=True)
    spent, kilobytes = run.stderr.split()[-2:]
    return Measured(float(spent), int(kilobytes) * 1024 / 1e6, run.stdout, run.stderr)


def peak_megabytes(*words: str) -> float:
    return measured(*words).megabytes


def in_turns(*timings: Timing, rounds: int) -> list[float]:
    """The median of each."""
    times = [[timing() for timing in timings] for _ in range(rounds)]
    return [median(own) for own in zip(*times, strict=True)]
