"""Samples of many reads."""

import random

import pytest

from tests.synthetic import dna, mutated, reverse_complement
from transdist.alignments.pairwise._paths import best_path
from transdist.reads import _overlaps


def piled(chance, number):
    gene = dna(chance, 900)
    starts = [0, 0, 0, 400, 400, 400, *(chance.randrange(400) for _ in range(number - 6))]
    reads = [gene[start : start + 500] for start in starts]
    return gene, [read[:20] + mutated(chance, read[20:-20], 0.01) + read[-20:] for read in reads]


def tiled(chance, number):
    gene = dna(chance, 200 * number + 300)
    return gene, [gene[start : start + 500] for start in range(0, 200 * number, 200)]


def unrelated(chance, number):
    return "", [dna(chance, 500) for _ in range(number)]


def named(chance, reads):
    chance.shuffle(reads)
    return {
        f"s_{number}_{'FR'[number % 2]}": reverse_complement(bases) if number % 2 else bases
        for number, bases in enumerate(reads)
    }


@pytest.mark.parametrize("make", [piled, tiled])
def test_they_give_their_template(assemble, make):
    chance = random.Random(0)
    gene, reads = make(chance, 60)
    outcome = assemble(named(chance, reads), pattern="{sample}_*")
    assert outcome.sequences == {"s": gene}
    assert outcome.rows["s"]["verdict"] == "merged"


def test_two_templates_are_parted(assemble):
    chance = random.Random(1)
    gene = dna(chance, 500)
    reads = [gene] * 12 + [mutated(chance, gene, 0.1)] * 8
    row = assemble(named(chance, reads), pattern="{sample}_*").rows["s"]
    assert row["verdict"] == "reads disagree"
    assert row["reads_used"] == 12


@pytest.mark.parametrize("make", [piled, tiled, unrelated])
def test_the_cells_aligned_grow_with_the_number_of_reads(assemble, make, monkeypatch):
    cells = []

    def counting(problem):
        cells[-1] += problem.size
        return best_path(problem)

    monkeypatch.setattr(_overlaps, "best_path", counting)
    chance = random.Random(2)
    for number in (30, 120):
        cells.append(0)
        assemble(named(chance, make(chance, number)[1]), pattern="{sample}_*")
    assert cells[1] < 6 * cells[0]
