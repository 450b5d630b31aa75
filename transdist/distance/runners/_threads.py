"""Tiles measured on this machine's own cores."""

from collections.abc import Callable, Generator, Iterable

from ..._core.arrays import Flags
from ..._core.parallel import results_as_finished
from .._pairs import MeasuredTile, Pairs, Tile

# A function that measures tiles, on threads or on a cluster. Each tile comes with a mask of the
# pairs that are wanted in it.
TileRunner = Callable[[Pairs, Iterable[tuple[Tile, Flags]]], Generator[MeasuredTile, None, None]]


def on_threads(threads: int) -> TileRunner:
    """Return a function that measures tiles on this many threads, and yields them as they end."""
    return lambda pairs, tiles: results_as_finished(pairs.measure_task, tiles, threads)
