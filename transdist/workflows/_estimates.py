"""What a run will take: its memory from the sizes alone, its time from its first seconds."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from .._core.errors import NotEnoughMemoryError, Progress, count
from .._core.memory import memory_limit
from ..distance._settings import COMPARING, TREE_METHOD_NAMES

_MIN_SECONDS_TO_REPORT, _WATCHED_SECONDS = 30, 2
_MIN_BYTES_TO_CHECK = 500e6

# From the arrays that a run holds; docs/benchmarks.md has how close they come.
# Sizes are in bytes, and a cell is one of the matrix.
_PROGRAM, _A_BASE, _BYTES_PER_COMPARED_BASE = 350e6, 14, 130
_STORED_CELL, _PAIR_OF_BLOCKS = 9, 400
_TREE_CELL = {"": 0, "nj": 8, "nj-nni": 40, "bme": 40, "upgma": 20}
_TREE_CELL_SECONDS = {"": 0, "nj": 1e-7, "nj-nni": 5e-7, "bme": 2e-7, "upgma": 5e-8}
_BLOCKS_TO_PAIRS = 2  # the time of a bootstrap's pass over the pairs, to that of the first

_log = logging.getLogger("transdist")


@dataclass(frozen=True)
class Estimate:
    """A rough forecast. `memory` is this machine's peak in bytes; `method` builds the tree."""

    sequences: int
    pairs: int
    method: str
    seconds: float
    memory: int
    replicates: int = 0

    def __str__(self) -> str:
        work = [count(self.pairs, "comparison")] if self.pairs else []
        work += [f"a tree by {TREE_METHOD_NAMES[self.method]}"] if self.method else []
        if self.replicates:
            work.append(count(self.replicates, "bootstrap replicate"))
        return (
            f"Estimated for {count(self.sequences, 'sequence')}: about {_duration(self.seconds)} "
            f"and {_size(self.memory)} of memory, for {' and '.join(work) or 'nothing more'}."
        )


@dataclass(frozen=True)
class RunSize:
    """Of a run. Without a tree, `method` is empty; `concurrent_pairs` is how many pairs are, here."""

    records: int
    distinct: int
    method: str
    threads: int
    rounds: int = 0
    bases: int = 0
    longest: int = 0
    concurrent_pairs: int = 0
    both_ways: bool = False

    @property
    def memory(self) -> int:
        cells, tree = self.distinct**2, _TREE_CELL[self.method] * self.distinct**2
        concurrent_pairs = (
            min(self.concurrent_pairs, cells // (2 - self.both_ways))
            * _BYTES_PER_COMPARED_BASE
            * self.longest
        )
        comparing = _STORED_CELL * cells + concurrent_pairs if self.bases else 0
        if self.rounds:  # each thread builds a tree, and has two matrices waiting
            blocks = _PAIR_OF_BLOCKS * cells // (2 - self.both_ways)
            tree = (
                blocks
                + concurrent_pairs
                + 24 * cells
                + self.threads * (tree + 16 * self.records**2)
            )
        fixed = _PROGRAM + _A_BASE * self.bases + _STORED_CELL * self.records**2
        return int(fixed + max(comparing, tree))

    def require_memory(self) -> None:
        if self.memory < _MIN_BYTES_TO_CHECK or self.memory <= (limit := memory_limit()):
            return
        lighter = {
            "use one thread": replace(
                self, threads=1, concurrent_pairs=min(1, self.concurrent_pairs)
            ),
            "leave out the bootstrap": replace(self, rounds=0),
            "use the tree method nj": replace(self, method="nj"),
            "use the tree method nj without a bootstrap": replace(self, method="nj", rounds=0),
        }
        fitting = (f"{way} ({_size(s.memory)})" for way, s in lighter.items() if s.memory <= limit)
        raise NotEnoughMemoryError(
            f"{count(self.records, 'sequence')} need about {_size(self.memory)} of memory, and "
            f"there is {_size(limit)}; {next(fitting, 'cluster or sample them first')}, use a "
            "larger machine, or turn the memory check off"
        )


class Forecast:
    """Passes progress on, and gives one estimate as soon as the pace of the pairs is known."""

    def __init__(
        self, size: RunSize, progress: Progress, report: Callable[[Estimate], None]
    ) -> None:
        self._size, self._progress, self._report = size, progress, report
        self._began = time.monotonic()
        self._first: tuple[float, int] | None = None
        self._has_reported = False

    def __call__(self, stage: str, done: int, total: int) -> None:
        self._progress(stage, done, total)
        if stage != COMPARING or self._has_reported:
            return
        now = time.monotonic()
        if done == total:
            self.report(total, now - self._began)
        elif not done:
            self._began = now
        elif self._first is None:  # the first tile also waits for the kernels, so it is not timed
            self._first = now, done
        elif now - self._first[0] >= max(_WATCHED_SECONDS, self._first[0] - self._began):
            pace = (now - self._first[0]) / (done - self._first[1])
            self.report(total, pace * total)

    def report(self, pairs: int, comparing: float) -> None:
        size, self._has_reported = self._size, True
        trees = (
            _TREE_CELL_SECONDS[size.method] * size.distinct**2 * (1 + size.rounds / size.threads)
        )
        seconds = comparing * (1 + (_BLOCKS_TO_PAIRS if size.rounds else 0)) + trees
        self._report(Estimate(size.records, pairs, size.method, seconds, size.memory, size.rounds))


def log_if_long(estimate: Estimate) -> None:
    if estimate.seconds >= _MIN_SECONDS_TO_REPORT:
        _log.info(str(estimate))


def _duration(seconds: float) -> str:
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds >= 2 * length:
            return count(round(seconds / length), unit)
    return count(max(1, round(seconds)), "second")


def _size(memory: int) -> str:
    return f"{memory / 1e9:,.1f} GB"
