"""Finding room for a small label among the lines and texts of a picture."""

from functools import cache

import numpy as np

from ..._core.arrays import Floats

_MAX_CELLS = 30_000_000


class FreeSpace:
    """A grid over the picture in which everything drawn so far is marked."""

    def __init__(self, width: float, height: float, cell: float) -> None:
        self._cell = max(cell, (width * height / _MAX_CELLS) ** 0.5)
        self._taken = np.zeros((int(width / self._cell) + 1, int(height / self._cell) + 1), bool)

    def take_lines(self, segments: Floats) -> None:
        """Each is two points. Only what lies on the picture is looked at."""
        starts, ways = segments[:, 0] / self._cell, np.diff(segments, axis=1)[:, 0] / self._cell
        with np.errstate(divide="ignore", invalid="ignore"):
            edges = np.stack([-starts, self._taken.shape - starts]) / np.where(ways, ways, 1e-12)
        first = np.clip(edges.min(axis=0).max(axis=1), 0, 1)
        last = np.clip(edges.max(axis=0).min(axis=1), first, 1)
        starts, ways = starts + first[:, np.newaxis] * ways, (last - first)[:, np.newaxis] * ways
        counts = 2 + np.abs(ways).max(axis=1, initial=0).astype(int)
        steps = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        x, y = (
            np.repeat(starts[:, axis], counts)
            + steps * np.repeat(ways[:, axis] / (counts - 1), counts)
            for axis in (0, 1)
        )
        inside = (x >= 0) & (y >= 0) & (x < self._taken.shape[0]) & (y < self._taken.shape[1])
        self._taken[x[inside].astype(int), y[inside].astype(int)] = True

    def take_texts(self, lines: Floats, height: float) -> None:
        """Each runs along a segment. Its edges and its middle keep out all that is half as high."""
        ways = np.diff(lines, axis=1)
        across = ways[..., ::-1] * (1, -1) / np.maximum(np.hypot(*ways.T).T, 1e-9)[..., np.newaxis]
        above, below = lines - across * height / 2, lines + across * height / 2
        ends = np.stack([above, below], axis=2).reshape(-1, 2, 2)
        self.take_lines(np.concatenate([above, lines, below, ends]))

    def place_beside(
        self, branch: Floats, size: Floats, reach: float
    ) -> tuple[Floats, bool] | None:
        """The centre of a free box near the end of a branch, which it takes, and whether that is
        right beside the branch. Otherwise it is the nearest within `reach`, if there is one."""
        start, end = branch
        length = float(np.hypot(*(end - start)))
        along = (end - start) / length if length else np.array([1.0, 0.0])
        across = np.array([along[1], -along[0]])
        back, aside = (np.abs(way) @ size / 2 + 2.2 * self._cell for way in (along, across))
        wishes = [end - back * along + side * aside * across for side in (1, -1)]
        wishes += [end + back * along]
        wishes += [(start + end) / 2 + side * aside * across for side in (1, -1)]
        further = wishes[0] + _spiral() * reach if reach else np.zeros((0, 2))
        centres = np.vstack([wishes, further])
        corners = np.hstack([centres - size / 2, centres + size / 2]) // self._cell
        for number, (left, top, right, bottom) in enumerate(corners.astype(int).tolist()):
            is_inside = (
                min(left, top) >= 0 and right < len(self._taken) and bottom < self._taken.shape[1]
            )
            if is_inside and not (box := self._taken[left : right + 1, top : bottom + 1]).any():
                box[:] = True
                return centres[number], number < len(wishes)
        return None


@cache
def _spiral() -> Floats:
    """Points in a circle of radius 1, the nearest first."""
    rings = [
        ring / 14 * -np.exp(1j * np.linspace(0, 2 * np.pi, 4 + 3 * ring, endpoint=False))
        for ring in range(1, 15)
    ]
    points = np.concatenate(rings)
    return np.column_stack([points.real, points.imag])
