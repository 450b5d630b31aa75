"""The definitions of docs/methods/distance.md, written out naively, as the judge of the real code.

Nothing here imports transdist. A factor is (s, t, length).
"""

from functools import cache

CODINGS = {"self-delimited": (1, 2), "plain": (1, 1), "main": (0, 1)}
WEIGHTS = ("w0", "w0-fixed", "w1", "w2", "w2max")


def bits(x):
    return max(1, abs(x).bit_length())


def matches(source, target, s, t):
    if not (0 <= s < len(source) and 0 <= t < len(target)):
        return False
    a, b = (letter.upper().replace("U", "T") for letter in (source[s], target[t]))
    return a == b and a in "ACGT"


def all_factors(source, target, min_length):
    found = []
    for t in range(len(target)):
        for s in range(len(source)):
            length = 0
            while matches(source, target, s + length, t + length):
                length += 1
                if length >= min_length:
                    found.append((s, t, length))
    return found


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
    """Nodes a and z are the factors of length 0."""
    flag, k = CODINGS[coding]
    gap_in_source, gap_in_target = g[0] - f[0] - f[2], g[1] - f[1] - f[2]
    if weight == "w2max":
        cost = 1 + insertion(max(gap_in_target, abs(gap_in_source)), coding)
    else:
        cost = insertion(gap_in_target, coding)
    shift = flag + k * bits((g[0] - g[1]) - (f[0] - f[1]))
    if g[2] == 0:
        return cost + (shift if f[2] and weight in ("w2", "w2max") else 0)
    place = {
        "w0": k * bits(g[0]),
        "w0-fixed": k * bits(source_length),
        "w1": flag + k * bits(g[0] - g[1]),
    }.get(weight, shift)
    return cost + flag + k * bits(g[2]) + place


def path_cost(copies, source, target, weight, coding):
    path = [(0, 0, 0), *copies, (len(source), len(target), 0)]
    return sum(
        arc_cost(path[i], path[i + 1], len(source), weight, coding) for i in range(len(path) - 1)
    )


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
            for j, g in enumerate(self.nodes)
            for i, f in enumerate(self.nodes[:j])
            if f[1] + f[2] <= g[1] and not (kind == "valid" and something_fits(f[1] + f[2], g[1]))
        ]

    def distance(self, weight, coding):
        best = [0] + [float("inf")] * (len(self.nodes) - 1)
        for i, j in self.arcs:
            cost = arc_cost(self.nodes[i], self.nodes[j], self.source_length, weight, coding)
            best[j] = min(best[j], best[i] + cost)
        return best[-1]
