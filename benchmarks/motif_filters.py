"""Whether Morris-Pratt shifts or a filter by clusters would make a scan faster (Varré 2008).

Give files of matrices as arguments to time them too, besides JASPAR's for vertebrates.
"""

import sys
import warnings
from collections import defaultdict
from functools import partial

import numpy as np
from common import describe_machine, print_header, print_row
from motif_data import e_coli_genome, scan_with_index, sets_of_matrices, thresholds_of, weights_of
from numba import njit
from timing import interleaved_medians, seconds

import transdist
from transdist.motifs._comparing import least_uncertain, on_strand, uncertainties
from transdist.sequences._encoding import encode


def min_prefix_scores(weights, threshold):
    """Return the lowest score of each prefix with which a window can still reach the threshold."""
    best = weights.max(axis=1)
    return threshold - (best.sum() - best.cumsum())


def morris_pratt_shifts(weights, min_scores):
    """Return how far the scan may move on, for each number of columns that a window passed.

    That is the smallest shift at which the next window could pass the columns that overlap those.
    `min_scores` holds the `min_prefix_scores` of the weights.
    """
    shifts = np.maximum(np.arange(len(weights) + 1), 1)
    for shift in range(len(weights) - 1, 0, -1):
        # Each pair holds the scores that one word has so far in this attempt and in the next.
        pairs = np.array([(weights[:shift].max(axis=1).sum(), 0)])
        for column in range(shift, len(weights)):
            facing_columns = [column, column - shift]
            pairs = (pairs[:, np.newaxis] + weights[facing_columns].T).reshape(-1, 2)
            pairs = pairs[(pairs >= min_scores[facing_columns]).all(axis=1)]
            if not len(pairs):
                break
            # A pair that another beats in both scores changes nothing.
            pairs = pairs[np.argsort(-pairs[:, 0])]
            pairs = pairs[pairs[:, 1] >= np.maximum.accumulate(pairs[:, 1])]
            pairs = np.unique(pairs, axis=0)
            shifts[column + 1] = shift
    return shifts


@njit
def scan_with_early_exit(codes, weights, min_scores, shifts):
    """Count the hits and the attempts. If `shifts` is None, that part is compiled away."""
    place = 0
    hits = 0
    attempts = 0
    while place + len(weights) <= len(codes):
        score = 0.0
        passed = 0
        while passed < len(weights):
            score += weights[passed, codes[place + passed]]
            if score < min_scores[passed]:
                break
            passed += 1
        hits += passed == len(weights)  # free of a branch, since this loop is what is timed
        attempts += 1
        place += 1 if shifts is None else shifts[passed]
    return hits, attempts


def scan_strands(codes, strands, shift_tables):
    """Return the total hits and attempts of some pairs of weights and their `min_prefix_scores`."""
    counts = [
        scan_with_early_exit(codes, weights, min_scores, shifts)
        for (weights, min_scores), shifts in zip(strands, shift_tables, strict=True)
    ]
    return np.sum(counts, axis=0)


def time_cells(works):
    """Time these functions in turns, and return a table's cell for each."""
    times = interleaved_medians(*(partial(seconds, work) for work in works), rounds=3)
    return [f"{spent:.2f}" for spent in times]


def time_morris_pratt(title, matrices, bases):
    """Time scans with up to 30 of the matrices. Making the tables of shifts is not timed."""
    matrices = matrices[:: len(matrices) // 30 + 1]
    codes = encode(bases)
    weights = weights_of(matrices)
    thresholds = thresholds_of(matrices)
    strands = []
    for forward, threshold in zip(weights, thresholds, strict=True):
        reverse = on_strand(forward, is_reversed=True).copy()
        strands.append((forward, min_prefix_scores(forward, threshold)))
        strands.append((reverse, min_prefix_scores(reverse, threshold)))
    shift_tables = [morris_pratt_shifts(*strand) for strand in strands]

    without_shifts = partial(scan_strands, codes, strands, [None] * len(strands))
    with_shifts = partial(scan_strands, codes, strands, shift_tables)
    with_index = partial(scan_with_index, weights, bases, thresholds)
    hits, attempts = without_shifts()
    shifted_hits, shifted_attempts = with_shifts()
    assert shifted_hits == hits
    assert len(with_index().places) == hits
    times = time_cells([without_shifts, with_shifts, with_index])
    print_row([f"{len(matrices)} of {title}", f"{1 - shifted_attempts / attempts:.1%}", *times])


def groups_of(matrices):
    """Return the indices of each group of similar matrices. A matrix like no other is alone."""
    group_of_id = {}
    for pair in transdist.compare_weight_matrices(matrices):
        if pair.group:
            group_of_id[pair.first] = pair.group
            group_of_id[pair.second] = pair.group
    groups = defaultdict(list)
    for index, matrix in enumerate(matrices):
        groups[group_of_id.get(matrix.id, matrix.id)].append(index)
    return list(groups.values())


def max_excess_over(leader, member):
    """Return the most by which a member of a group can outscore its leader, where they overlap."""
    overlaid = least_uncertain(member, leader).of(member, leader)
    return uncertainties(overlaid)[0]


def time_clusters(title, matrices, bases):
    """Time a filter in which the first matrix of each group stands for the others.

    Its threshold is one that loses none of their hits. Only this first pass is timed, so the whole
    filter would take longer.
    """
    weights = weights_of(matrices)
    thresholds = thresholds_of(matrices)
    groups = groups_of(matrices)
    leaders = [weights[group[0]] for group in groups]
    lowered_thresholds = [
        min(thresholds[member] - max_excess_over(leader, weights[member]) for member in group)
        for leader, group in zip(leaders, groups, strict=True)
    ]
    whole_scan = partial(scan_with_index, weights, bases, thresholds)
    first_pass = partial(scan_with_index, leaders, bases, lowered_thresholds)
    hits = len(whole_scan().places)
    candidates = len(first_pass().places)
    times = time_cells([whole_scan, first_pass])
    print_row([title, len(groups), f"{hits:,}", f"{candidates:,}", *times])


def main():
    warnings.simplefilter("ignore", transdist.Notice)
    print(describe_machine())
    sets = sets_of_matrices(sys.argv[1:])
    bases = e_coli_genome()
    print_header("Matrices", "Windows skipped", "Early exit, s", "Morris-Pratt, s", "Slices, s")
    for title, matrices in sets.items():
        time_morris_pratt(title, matrices, bases)
    print_header("Matrices", "Groups", "Hits", "Candidates", "Scan, s", "First pass, s")
    for title, matrices in sets.items():
        time_clusters(title, matrices, bases[:200_000])  # or the candidates would fill the memory


if __name__ == "__main__":
    main()
