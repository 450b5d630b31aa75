"""The definitions of docs/methods/factors.md, written out naively. Nothing here imports transdist.

A copy is (inverted, s, t, columns). Its columns are an alignment: M for identical bases, X for a
substitution, I for an inserted base and D for a deleted one. If it is inverted, s is on the
source's reverse complement.
"""

import re
from functools import cache

from tests.literal import CODINGS, bits, insertion, matches

TRANSITIONS = {"AG", "GA", "CT", "TC"}


def strand(source, inverted):
    dna = source.replace("U", "T")
    return dna[::-1].translate(str.maketrans("ACGT", "TGCA")) if inverted else dna


def in_target(columns):
    return len(columns) - columns.count("D")


def in_source(columns):
    return len(columns) - columns.count("I")


def is_factor(columns, min_block, max_error_block):
    if not columns.strip("M"):
        return True
    error_blocks = re.split(f"M{{{min_block},}}", columns)
    sizes = (max(in_source(block), in_target(block)) for block in error_blocks)
    return error_blocks[0] == error_blocks[-1] == "" and all(
        size <= max_error_block for size in sizes
    )


def ungapped_factors(source, target, inversions, min_length, min_block, max_error_block):
    """Return every one, maximal or not. With an error block of 0, they are exact."""
    factors = []
    for inverted in (False, True) if inversions else (False,):
        letters = strand(source, inverted)
        for s in range(len(source)):
            for t in range(len(target)):
                columns = ""
                while s + len(columns) < len(source) and t + len(columns) < len(target):
                    same = matches(letters, target, s + len(columns), t + len(columns))
                    columns += "M" if same else "X"
                    is_long = len(columns) >= min_length
                    if is_long and is_factor(columns, min_block, max_error_block):
                        factors.append((inverted, s, t, columns))
    return factors


def parts(factor, min_length, min_block):
    """Yield each part, with whether it starts, and whether it ends, where an identical run does."""
    inverted, s, t, columns = factor
    for left in range(len(columns)):
        for right in range(left + 1, len(columns) + 1):
            part = columns[left:right]
            before = columns[:left]
            has_blocks = part.startswith("M" * min_block) and part.endswith("M" * min_block)
            if in_target(part) >= min_length and (has_blocks or not part.strip("M")):
                copy = inverted, s + in_source(before), t + in_target(before), part
                yield copy, not before.endswith("M"), not columns[right:].startswith("M")


class Graph:
    def __init__(self, source, target, copies, is_valid=False):
        self.source = source
        self.target = target.replace("U", "T")
        ordered = sorted(copies, key=lambda copy: copy[2])
        self.nodes = [(0, 0, 0, ""), *ordered, (0, len(source), len(target), "")]
        spans = [(t, t + in_target(columns)) for _, _, t, columns in self.nodes]

        @cache
        def something_fits(start, end):
            return any(start <= left and right <= end for left, right in spans[1:-1])

        self.arcs = [
            (i, j)
            for j, (start, _) in enumerate(spans)
            for i, (_, end) in enumerate(spans[:j])
            if end <= start and not (is_valid and something_fits(end, start))
        ]

    def distance(self, weight, coding, inversions, cheap):
        copy_costs = [self.copy_cost(node, coding, inversions, cheap) for node in self.nodes]
        best = [0] + [float("inf")] * (len(self.nodes) - 1)
        for i, j in self.arcs:
            cost = copy_costs[j] + self.arc_cost(self.nodes[i], self.nodes[j], weight, coding)
            best[j] = min(best[j], best[i] + cost)
        return best[-1]

    def copy_cost(self, copy, coding, inversions, cheap):
        flag, k = CODINGS[coding]
        inverted, s, t, columns = copy
        if not columns:
            return 0
        cost = flag + k * bits(in_target(columns))
        if inversions:
            cost += 1
        mutations = re.findall("(M*)(X|I+|D+)", columns)
        for same, change in mutations:
            s = s + len(same)
            t = t + len(same)
            cost += flag + k * bits(len(same) + 1)
            if change == "X":
                letters = strand(self.source, inverted)[s] + self.target[t]
                cost += 1 if cheap and letters in TRANSITIONS else 2
            else:
                cost += k + 1 + k * bits(len(change)) + 2 * change.count("I")
            s = s + in_source(change)
            t = t + in_target(change)
        if mutations:
            cost += flag * k
        return cost

    def arc_cost(self, f, g, weight, coding):
        flag, k = CODINGS[coding]
        _, f_s, f_t, f_columns = f
        _, g_s, g_t, g_columns = g
        skipped = g_s - f_s - in_source(f_columns)
        inserted = g_t - f_t - in_target(f_columns)
        cost = insertion(inserted, coding)
        if weight == "w2max":
            cost = 1 + insertion(max(inserted, abs(skipped)), coding)
        shift = flag + k * bits(skipped - inserted)
        if not g_columns:
            return cost + (shift if f_columns and weight in ("w2", "w2max") else 0)
        positions = {
            "w0": k * bits(g_s),
            "w0-fixed": k * bits(len(self.source)),
            "w1": flag + k * bits(g_s - g_t),
        }
        return cost + positions.get(weight, shift)
