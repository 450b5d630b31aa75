"""Alignments by the book, cell by cell, and Biopython set up for each mode."""

import math
import re

from Bio.Align import PairwiseAligner, substitution_matrices

MODES = ("global", "local", "semiglobal", "overlap")


def pair_score(scores=None, match=None, mismatch=None, **_):
    if scores is None:
        return lambda a, b: match if a == b else mismatch
    matrix = substitution_matrices.load(scores)
    return lambda a, b: matrix[a, b]


def gap_cost(gap_open=None, gap_extend=None, gap_costs=None, **_):
    return gap_costs or (lambda length: gap_open + (length - 1) * gap_extend)


def free_overhangs(mode, first, second):
    if mode == "semiglobal":
        return len(first) >= len(second), len(first) < len(second)
    return mode == "overlap", mode == "overlap"


def biopython_score(first, second, mode, **options):
    aligner = PairwiseAligner(mode="local" if mode == "local" else "global")
    if "scores" in options:
        aligner.substitution_matrix = substitution_matrices.load(options["scores"])
    else:
        aligner.match_score = options["match"]
        aligner.mismatch_score = options["mismatch"]
    of_first, of_second = free_overhangs(mode, first, second)
    if cost := options.get("gap_costs"):
        aligner.deletion_score = lambda at, n: (
            0 if of_first and at in (0, len(second)) else -cost(n)
        )
        aligner.insertion_score = lambda at, n: (
            0 if of_second and at in (0, len(first)) else -cost(n)
        )
        return aligner.score(first, second)
    aligner.open_gap_score = -options["gap_open"]
    aligner.extend_gap_score = -options["gap_extend"]
    if of_first:
        aligner.end_deletion_score = 0
    if of_second:
        aligner.end_insertion_score = 0
    return aligner.score(first, second)


def rescored(alignment, first, second, **options):
    """Return the score of its rows, once they are shown to spell the sequences."""
    above, below = alignment.rows
    if alignment.mode == "local":
        first = first[slice(*alignment.first_span)]
        second = second[slice(*alignment.second_span)]
    if alignment.strand == "-":
        second = second[::-1].translate(str.maketrans("ACGT", "TGCA"))
    assert above.replace("-", "") == first
    assert below.replace("-", "") == second
    columns = list(zip(above, below, strict=True))
    assert all(column != ("-", "-") for column in columns)
    score = pair_score(**options)
    cost = gap_cost(**options)
    total = sum(score(*column) for column in columns if "-" not in column)
    for row, is_free in zip(
        (below, above), free_overhangs(alignment.mode, first, second), strict=True
    ):
        total -= sum(cost(len(gap)) for gap in re.findall("-+", row.strip("-") if is_free else row))
    return total


def paired_places(alignment):
    i, _ = alignment.first_span
    j, _ = alignment.second_span
    found = set()
    for above, below in zip(*alignment.rows, strict=True):
        if above != "-":
            i += 1
        if below != "-":
            j += 1
        if "-" not in (above, below):
            found.add((i, j))
    return found


def gotoh(first, second, is_local, barred=(), band=math.inf, jumps=(), **options):
    """Return the best score under affine gap costs.

    `jumps` are (cell before, last cell, score), as in Comet's recurrence for motifs.
    """
    score = pair_score(**options)
    opening = options["gap_open"]
    extending = options["gap_extend"]
    low, high = sorted((0, len(second) - len(first)))
    best = {}
    down = {}
    across = {}

    def at(table, i, j):
        return table.get((i, j), -math.inf)

    for i in range(len(first) + 1):
        for j in range(len(second) + 1):
            if not low - band <= j - i <= high + band:
                continue
            down[i, j] = max(at(best, i - 1, j) - opening, at(down, i - 1, j) - extending)
            across[i, j] = max(at(best, i, j - 1) - opening, at(across, i, j - 1) - extending)
            ways = [down[i, j], across[i, j]]
            if is_local or i == j == 0:
                ways.append(0)
            if i and j and (i, j) not in barred:
                ways.append(at(best, i - 1, j - 1) + score(first[i - 1], second[j - 1]))
            ways += [best[start] + gain for start, end, gain in jumps if end == (i, j)]
            best[i, j] = max(ways)
    return max(best.values()) if is_local else best[len(first), len(second)]


def fewest_errors(query, text, fits):
    """Sellers' (1980) last row: the fewest errors of an occurrence that ends at each letter."""
    column = list(range(len(query) + 1))
    found = []
    for letter in text:
        new = [0]
        for j, wanted in enumerate(query):
            substitution = 0 if fits(wanted, letter) else 1
            new.append(min(column[j] + substitution, column[j + 1] + 1, new[-1] + 1))
        column = new
        found.append(column[-1])
    return found
