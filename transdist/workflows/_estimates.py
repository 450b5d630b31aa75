"""What a run will take: its memory from the sizes alone, its time from its first seconds."""

import logging
import time
from dataclasses import dataclass, replace

from .._core.errors import NotEnoughMemoryError, count
from .._core.memory import memory_limit
from ..trees.building._methods import TreeMethod

_MIN_SECONDS_TO_REPORT, _WATCHED_SECONDS = 30, 2
_MIN_BYTES_TO_CHECK = 500e6

# From the arrays that a run holds; docs/benchmarks.md has how close they come.
# Sizes are in bytes, and a cell is one of the matrix.
_PROGRAM, _A_BASE, _BYTES_PER_COMPARED_BASE = 200e6, 10, 130
_STORED_CELL, _PAIR_OF_BLOCKS = 9, 460
_TREE_CELL = {None: 0, "nj": 0, "nj-nni": 0, "bme": 40, "upgma": 20}
_TREE_CELL_SECONDS = {None: 0, "nj": 5e-8, "nj-nni": 8e-8, "bme": 2e-7, "upgma": 5e-8}
_BLOCKS_TO_PAIRS = 1  # the time of a bootstrap's pass over the pairs, to that of the first
# Refining goes by the cells of the alignment: the partial likelihoods, and copies of the rows.
_REFINING_PROGRAM, _SEARCHED_CELL, _ALIGNED_CELL, _STARTING_TREE_CELL = 60e6, 64, 16, 32
_REFINED_CELL_SECONDS, _REPLICATE_CELL_SECONDS = 1.1e-6, 8e-7
_COLUMNS_TO_BASES = 1.25

_METHOD_NAMES = {
    "nj": "Neighbor-Joining",
    "nj-nni": "Neighbor-Joining with NNI",
    "bme": "minimum evolution",
    "upgma": "UPGMA",
}

_log = logging.getLogger("transdist")


@dataclass(frozen=True)
class Estimate:
    """A rough forecast of the time and memory of a run. ``str()`` gives it as a sentence.

    Attributes
    ----------
    sequences : int
        The number of usable sequences.
    pairs : int
        The number of pairwise comparisons to make, which is two for each pair if both directions
        are measured. It is 0 if the input is a distance matrix.
    method : str
        The method that would build the tree, such as "nj-nni".
    seconds : float
        The expected elapsed time.
    memory : int
        The expected peak memory on this computer, in bytes.
    replicates : int
        The number of bootstrap replicates that the forecast includes.
    refined : bool
        Whether it includes the alignment and the maximum-likelihood search.
    """

    sequences: int
    pairs: int
    method: str
    seconds: float
    memory: int
    replicates: int = 0
    refined: bool = False

    def __str__(self) -> str:
        work = [count(self.pairs, "comparison")] if self.pairs else []
        if self.method:
            work.append(f"a tree by {_METHOD_NAMES[self.method]}")
        if self.refined:
            work.append("its refinement by maximum likelihood")
        if self.replicates:
            work.append(count(self.replicates, "bootstrap replicate"))
        *first, last = work or ["nothing more"]
        listed = f"{', '.join(first)} and {last}" if first else last
        return (
            f"Estimated for {count(self.sequences, 'sequence')}: about {_duration(self.seconds)} "
            f"and {_size(self.memory)} of memory, for {listed}."
        )


@dataclass(frozen=True)
class RunSize:
    """`concurrent_pairs` is how many pairs this machine compares at once.

    `refined_columns` is how many columns a likelihood search takes, and 0 if there is none.
    """

    records: int
    distinct: int
    method: TreeMethod | None = None
    threads: int = 1
    rounds: int = 0
    bases: int = 0
    longest: int = 0
    concurrent_pairs: int = 0
    both_ways: bool = False
    copies_matrix: bool = False
    refined_columns: int = 0

    @property
    def memory(self) -> int:
        cells = self.distinct**2
        pairs, tree = cells if self.both_ways else cells // 2, _TREE_CELL[self.method] * cells
        comparing = min(self.concurrent_pairs, pairs) * _BYTES_PER_COMPARED_BASE * self.longest
        if self.refined_columns:
            tree = max(tree, self._refining_memory)
        elif self.rounds:  # each thread has the matrix of a replicate, and builds its tree
            tree = _PAIR_OF_BLOCKS * pairs + comparing + self.threads * (tree + 8 * cells)
        copy = 8 * self.records**2 if self.copies_matrix else 0
        fixed = _PROGRAM + _A_BASE * self.bases + _STORED_CELL * cells
        return int(fixed + max(comparing + cells, tree, copy))

    @property
    def _refining_memory(self) -> int:
        cells = self.distinct * self.refined_columns
        searches = _SEARCHED_CELL * cells
        if self.rounds:  # a replicate has two thirds of the columns, and starts from a matrix
            replicate = max(2 * searches // 3, _STARTING_TREE_CELL * self.distinct**2)
            searches = max(searches, self.threads * replicate)
        return int(_REFINING_PROGRAM + _ALIGNED_CELL * cells + searches)

    def estimate(self, pairs: int, comparing: float) -> Estimate:
        """From the seconds that comparing these pairs takes."""
        tree, turns = _TREE_CELL_SECONDS[self.method] * self.distinct**2, self.rounds / self.threads
        seconds = comparing + tree * (1 + turns)
        if cells := self.distinct * self.refined_columns:
            seconds += cells * (_REFINED_CELL_SECONDS + turns * _REPLICATE_CELL_SECONDS)
        elif self.rounds:
            seconds += comparing * _BLOCKS_TO_PAIRS
        method = self.method or ""
        return Estimate(self.records, pairs, method, seconds, self.memory, self.rounds, cells > 0)

    def require_memory(self) -> None:
        if self.memory < _MIN_BYTES_TO_CHECK or self.memory <= (limit := memory_limit()):
            return
        lighter = {
            "use one thread": replace(
                self, threads=1, concurrent_pairs=min(1, self.concurrent_pairs)
            ),
            "leave out the bootstrap": replace(self, rounds=0),
            "do not refine the tree": replace(self, rounds=0, refined_columns=0),
            "use the default tree method": replace(self, method="nj-nni"),
        }
        if not self.refined_columns:
            del lighter["do not refine the tree"]
        fitting = (f"{way} ({_size(s.memory)})" for way, s in lighter.items() if s.memory <= limit)
        raise NotEnoughMemoryError(
            f"{count(self.records, 'sequence')} need about {_size(self.memory)} of memory, and "
            f"there is {_size(limit)}; {next(fitting, 'cluster or sample them first')}, use a "
            "larger machine, or turn the memory check off"
        )


class Forecast:
    """Watches the pairs being compared, and gives one estimate as soon as their pace is known."""

    def __init__(self, size: RunSize) -> None:
        self._size = size
        self._began = time.monotonic()
        self._first: tuple[float, int] | None = None
        self._is_over = False

    def observe(self, done: int, total: int) -> Estimate | None:
        if self._is_over or (seconds := self._seconds_in_all(done, total)) is None:
            return None
        self._is_over = True
        return self._size.estimate(total, seconds)

    def _seconds_in_all(self, done: int, total: int) -> float | None:
        now = time.monotonic()
        if done == total:
            return now - self._began
        if not done:
            self._began = now
        elif self._first is None:  # the first tile also waits for the kernels, so it is not timed
            self._first = now, done
        elif now - self._first[0] >= max(_WATCHED_SECONDS, self._first[0] - self._began):
            return total * (now - self._first[0]) / (done - self._first[1])
        return None


def expected_columns(lengths: list[int]) -> int:
    """That a likelihood search will take, before there is an alignment. A few sequences that are
    much longer than the rest add columns that it leaves out."""
    return int(_COLUMNS_TO_BASES * sorted(lengths)[int(0.98 * len(lengths))])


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
