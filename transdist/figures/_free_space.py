"""Finding room for a small label among the lines and texts of a page."""

import numpy as np

from .._core.arrays import Floats

_MAX_CELLS = 30_000_000
_REACH = 22.0  # how far, in points, a label may be moved


class FreeSpace:
    """A grid over the page in which everything drawn so far is marked."""

    def __init__(self, width: float, height: float) -> None:
        self._cell = max(0.5, (width * height / _MAX_CELLS) ** 0.5)
        self._taken = np.zeros((int(width / self._cell) + 1, int(height / self._cell) + 1), bool)

    def take_line(self, line: Floats, thickness: float = 0.0) -> None:
        """A line of several points or, with a thickness, a straight text."""
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
        steps = np.linspace(0, along[-1], 2 + int(along[-1] / self._cell))
        points = np.column_stack([np.interp(steps, along, values) for values in line.T])
        if thickness and along[-1]:
            across = (line[-1] - line[0])[::-1] * (1, -1) / along[-1]
            offsets = np.linspace(-thickness / 2, thickness / 2, 2 + int(thickness / 2))
            points = (points + offsets[:, np.newaxis, np.newaxis] * across).reshape(-1, 2)
        cells = np.clip((points / self._cell).astype(int), 0, np.array(self._taken.shape) - 1)
        self._taken[cells[:, 0], cells[:, 1]] = True

    def place(self, wishes: list[Floats], size: Floats) -> tuple[Floats, bool] | None:
        """The centre of a free box, which it takes, and whether that is one of those wished for.

        Failing the wishes, it is the free box nearest to the first of them, if one is in reach.
        """
        for centre in wishes:
            if not self._box(centre, size).any():
                self._box(centre, size)[:] = True
                return centre, True
        for distance in np.arange(1.5, _REACH, 1.5):
            for angle in np.linspace(0, 2 * np.pi, 4 + 2 * int(distance), endpoint=False):
                centre = wishes[0] + distance * np.array([-np.cos(angle), -np.sin(angle)])
                if not self._box(centre, size).any():
                    self._box(centre, size)[:] = True
                    return centre, False
        return None

    def _box(self, centre: Floats, size: Floats) -> np.ndarray:
        left, top = ((centre - size / 2) / self._cell).tolist()
        right, bottom = ((centre + size / 2) / self._cell).tolist()
        if min(left, top) < 0 or right >= self._taken.shape[0] or bottom >= self._taken.shape[1]:
            return np.ones(1, bool)
        return self._taken[int(left) : int(right) + 1, int(top) : int(bottom) + 1]
