"""Gene orders by their definitions and by exhaustive search, sharing no code with the product."""

from collections import deque
from functools import cache
from itertools import combinations, pairwise

import numpy as np


def inverted(order, start, end):
    return (*order[:start], *(-gene for gene in reversed(order[start:end])), *order[end:])


def identity(size):
    return tuple(range(1, size + 1))


def shuffled(chance, size):
    return tuple(gene * chance.choice((1, -1)) for gene in chance.sample(identity(size), size))


def replayed(order, steps):
    """The order before the first step, and after each."""
    orders = [tuple(order)]
    for start, end in steps:
        assert 0 <= start < end <= len(order)
        orders.append(inverted(orders[-1], start, end))
    return orders


@cache
def layers(size):
    """Breadth-first search: the signed permutations that are 0, 1, 2 and more inversions away."""

    def keys(orders):
        return (orders + size) @ (2 * size + 1) ** np.arange(size)

    found = [np.array([identity(size)], np.int8)]
    seen = keys(found[0])
    while True:
        moved = []
        for start, end in combinations(range(size + 1), 2):
            moved.append(found[-1].copy())
            moved[-1][:, start:end] = -found[-1][:, start:end][:, ::-1]
        orders = np.concatenate(moved)
        moved_keys, first = np.unique(np.concatenate(list(map(keys, moved))), return_index=True)
        if not (is_new := ~np.isin(moved_keys, seen)).any():
            return found
        found.append(orders[first[is_new]])
        seen = np.concatenate([seen, moved_keys[is_new]])


def searched(start, moves):
    """The distance from `start` to everything that `moves` can reach."""
    distances = {start: 0}
    waiting = deque([start])
    while waiting:
        state = waiting.popleft()
        for other in moves(state):
            if other not in distances:
                distances[other] = distances[state] + 1
                waiting.append(other)
    return distances


def inversions(order):
    return (inverted(order, *cut) for cut in combinations(range(len(order) + 1), 2))


def readings(order, shape):
    """All the ways to write one chromosome."""
    ways = [order] if shape == "unstated" else [order, inverted(order, 0, len(order))]
    shifts = range(len(order) if shape == "circular" else 1)
    return [way[shift:] + way[:shift] for way in ways for shift in shifts]


def is_together(genes, order, is_circular=False):
    inside = [abs(gene) in genes for gene in order]
    inside = [*inside, inside[0]] if is_circular else [False, *inside, False]
    return sum(a != b for a, b in pairwise(inside)) <= 2


def common_intervals(orders, is_circular=False):
    first = [abs(gene) for gene in orders[0]]
    starts = range(len(first))
    runs = {frozenset((first * (1 + is_circular))[a : a + n + 1]) for a in starts for n in starts}
    return {
        run
        for run in runs
        if len(run) > 1 and all(is_together(run, order, is_circular) for order in orders)
    }


def overlap(one, other):
    return bool(one & other and one - other and other - one)


def perfect_distance(order, shape="unstated"):
    is_circular = shape == "circular"
    kept = common_intervals([order, identity(len(order))], is_circular)

    def moves(state):
        return (s for s in inversions(state) if all(is_together(k, s, is_circular) for k in kept))

    distances = searched(order, moves)
    return min(
        distances[reading]
        for reading in readings(identity(len(order)), shape)
        if reading in distances
    )


def hannenhalli_pevzner(order):
    """The distance, the number of hurdles and the fortress, from the graph's every edge."""
    ends = [0]
    for gene in order:
        ends += (2 * gene - 1, 2 * gene) if gene > 0 else (-2 * gene, -2 * gene - 1)
    ends.append(2 * len(order) + 1)
    greys = [sorted((ends.index(end), ends.index(end + 1))) for end in range(0, len(ends), 2)]

    def parts(is_joined):
        every = range(len(greys))
        found = []
        left = set(every)
        while left:
            part = set(searched(min(left), lambda a: (b for b in every if is_joined(a, b))))
            found.append([greys[index] for index in part])
            left -= part
        return found

    def touch(a, b):
        return any(one // 2 == other // 2 for one in greys[a] for other in greys[b])

    def cross(a, b):
        (i, j), (k, m) = sorted((greys[a], greys[b]))
        return i < k < j < m

    bad = [
        sorted(place for edge in part for place in edge)
        for part in parts(lambda a, b: touch(a, b) or cross(a, b))
        if len(part) > 1 and all((end - start) % 2 for start, end in part)
    ]

    def hurdles(among):
        """One is no hurdle if others lie in two of the arcs into which it cuts the circle."""

        def arcs(component):
            others = (other for other in among if other != component)
            return {
                sum(place < other[0] for place in component) % len(component) for other in others
            }

        return [component for component in among if len(arcs(component)) < 2]

    found = hurdles(bad)
    protecting = [
        hurdle for hurdle in found if len(hurdles([b for b in bad if b != hurdle])) == len(found)
    ]
    fortress = int(len(found) % 2 == 1 and protecting == found)
    return len(order) + 1 - len(parts(touch)) + len(found) + fortress, len(found), fortress


def with_hurdles(chance):
    """Components without a useful inversion, side by side and inside each other."""
    bad = [(1, 3, 2, 4), (1, 4, 3, 2, 5), (1, 3, 5, 2, 4, 6), (1, 3, 2, 4)]

    def grown(level):
        pattern = chance.choice(bad if chance.random() < 0.9 else [(1, -2, 3)])
        inner = dict.fromkeys(pattern, (1,))
        for gene in chance.sample(pattern[1:-1], 1) * (level > 0):
            inner[gene] = grown(level - 1)
        if level and chance.random() < 0.2:
            inner[chance.choice(pattern)] = grown(level - 1)
        return substituted(pattern, inner)

    row = tuple(gene * chance.choice((1, 1, 1, -1)) for gene in identity(chance.randint(1, 5)))
    return substituted(row, {gene: grown(chance.choice((0, 1, 1, 1, 1, 2))) for gene in row})


def substituted(pattern, inner):
    """Each gene of the pattern becomes a permutation of its own."""
    order = []
    for gene in pattern:
        below = sum(len(part) for other, part in inner.items() if abs(other) < abs(gene))
        shifted = tuple(g + below if g > 0 else g - below for g in inner[gene])
        order += shifted if gene > 0 else inverted(shifted, 0, len(shifted))
    return tuple(order)


def adjacencies(chromosomes):
    """Of (genes, is_circular) pairs. A telomere is a set of one end."""
    found = set()
    for genes, is_circular in chromosomes:
        ends = [end for gene in genes for end in (-gene, gene)]
        found |= set(map(frozenset, zip(ends[1::2], ends[2::2], strict=False)))
        outer = [{ends[0], ends[-1]}] if is_circular else [{ends[0]}, {ends[-1]}]
        found |= set(map(frozenset, outer))
    return frozenset(found)


def double_cuts(genome):
    """Every genome that is one double cut and join away."""
    for one, other in combinations([*genome, frozenset()], 2):
        (a, b), (c, d) = ([*point, None, None][:2] for point in (one, other))
        for joined in (({a, c}, {b, d}), ({a, d}, {b, c})):
            new = {frozenset(point - {None}) for point in joined} - {frozenset()}
            yield (genome - {one, other}) | new
