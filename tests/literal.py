"""The definitions of docs/methods/distance.md, written out naively, as the judge of the real code.

Nothing here imports transdist. A factor is (s, t, length).
"""

from functools import cache
from itertools import pairwise

CODINGS = {"self-delimited": (1, 2), "plain": (1, 1), "main": (0, 1)}
WEIGHTS = ("w0", "w0-fixed", "w1", "w2", "w2max")


def bits(x):
    return max(1, abs(x).bit_length())


def matches(source, target, s, t):
    if not (0 <= s < len(source) and 0 <= t < len(target)):
        return False
    in_source = source[s].upper().replace("U", "T")
    in_target = target[t].upper().replace("U", "T")
    return in_source == in_target and in_source in "ACGT"


def all_factors(source, target, min_length):
    factors = []
    for t in range(len(target)):
        for s in range(len(source)):
            length = 0
            while matches(source, target, s + length, t + length):
                length += 1
                if length >= min_length:
                    factors.append((s, t, length))
    return factors


def maximal_factors(source, target, min_length):
    return [
        (s, t, length)
        for s, t, length in all_factors(source, target, min_length)
        if not matches(source, target, s - 1, t - 1)
        and not matches(source, target, s + length, t + length)
    ]


def insertion(n, coding):
    flag, k = CODINGS[coding]
    return 2 * n + flag * (1 + k * bits(n)) if n else 0


def arc_cost(f, g, source_length, weight, coding):
    """Return the cost of the arc from factor f to g. Nodes a and z are the factors of length 0."""
    flag, k = CODINGS[coding]
    f_s, f_t, f_length = f
    g_s, g_t, g_length = g
    gap_in_source = g_s - f_s - f_length
    gap_in_target = g_t - f_t - f_length
    if weight == "w2max":
        cost = 1 + insertion(max(gap_in_target, abs(gap_in_source)), coding)
    else:
        cost = insertion(gap_in_target, coding)
    shift = flag + k * bits((g_s - g_t) - (f_s - f_t))
    if g_length == 0:
        return cost + (shift if f_length and weight in ("w2", "w2max") else 0)
    position = {
        "w0": k * bits(g_s),
        "w0-fixed": k * bits(source_length),
        "w1": flag + k * bits(g_s - g_t),
    }.get(weight, shift)
    return cost + flag + k * bits(g_length) + position


def path_cost(copies, source, target, weight, coding):
    path = [(0, 0, 0), *copies, (len(source), len(target), 0)]
    return sum(arc_cost(f, g, len(source), weight, coding) for f, g in pairwise(path))


class Graph:
    """The full or the valid graph, with every node and every arc."""

    def __init__(self, source, target, min_length, kind):
        factors = all_factors(source, target, min_length)
        self.source_length = len(source)
        self.nodes = [(0, 0, 0), *factors, (len(source), len(target), 0)]

        @cache
        def something_fits(start, end):
            return any(start <= t and t + length <= end for _, t, length in factors)

        self.arcs = [
            (i, j)
            for j, (_, start, _) in enumerate(self.nodes)
            for i, (_, t, length) in enumerate(self.nodes[:j])
            if t + length <= start and not (kind == "valid" and something_fits(t + length, start))
        ]

    def distance(self, weight, coding):
        best = [0] + [float("inf")] * (len(self.nodes) - 1)
        for i, j in self.arcs:
            cost = arc_cost(self.nodes[i], self.nodes[j], self.source_length, weight, coding)
            best[j] = min(best[j], best[i] + cost)
        return best[-1]
