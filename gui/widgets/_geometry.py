"""Distances between points and line segments on the screen. A segment is two rows of (x, y)."""

import numpy as np

from transdist._core.arrays import Flags, Floats, Int64s


def distances_to(segments: Floats, points: Floats) -> Floats:
    """[point, segment]"""
    (x0, y0), (dx, dy) = segments[:, 0].T, (segments[:, 1] - segments[:, 0]).T
    x, y = points[:, :1] - x0, points[:, 1:] - y0
    along = np.clip((x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-9), 0, 1)
    found: Floats = np.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2)
    return found


def nearest(segments: Floats, point: Floats, reach: float) -> int | None:
    if not len(segments):
        return None
    gaps = distances_to(segments, point[np.newaxis])[0]
    return int(gaps.argmin()) if gaps.min() <= reach else None


def on_screen(segments: Floats, room: Floats, margin: float = 0) -> Flags:
    low, high = (
        np.minimum(segments[:, 0], segments[:, 1]),
        np.maximum(segments[:, 0], segments[:, 1]),
    )
    inside = (high >= -margin) & (low <= room + margin)
    return inside[:, 0] & inside[:, 1]


def that_fit(texts: Floats, heights: Floats, owners: Int64s) -> list[int]:
    """Which texts to draw so that none touch. Each runs along a segment; earlier ones win.

    Texts with the same owner are other places for one text, of which one at most is drawn.
    """
    gaps = np.minimum(distances_to(texts, texts[:, 0]), distances_to(texts, texts[:, 1]))
    (x0, y0), (dx, dy) = texts[:, 0].T, (texts[:, 1] - texts[:, 0]).T
    sides = [(end[:, :1] - x0) * dy - (end[:, 1:] - y0) * dx for end in (texts[:, 0], texts[:, 1])]
    straddles = sides[0] * sides[1] < 0
    clashes = gaps < np.add.outer(heights, heights) / 2
    clashes |= clashes.T | (straddles & straddles.T)
    clashes |= np.equal.outer(owners, owners)
    blocked, kept = np.zeros(len(texts), bool), []
    for index in range(len(texts)):
        if not blocked[index]:
            kept.append(index)
            blocked |= clashes[index]
    return kept
