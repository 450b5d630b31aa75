"""Weight matrices by their definitions, with every word listed and every window scored."""

import math

import numpy as np

from transdist import WeightMatrix

UNIFORM = (0.25,) * 4
# JASPAR's MA0018.1, which is also the example in Varré's habilitation.
CREB1_ROWS = {
    "A": [0, 3, 0, 2, 5, 0, 0, 16, 0, 0, 1, 5],
    "C": [7, 5, 3, 3, 1, 0, 0, 0, 16, 0, 5, 6],
    "G": [5, 4, 6, 11, 7, 0, 15, 0, 0, 16, 0, 3],
    "T": [4, 4, 7, 0, 3, 16, 1, 0, 0, 0, 10, 2],
}
CREB1 = WeightMatrix("MA0018.1", list(zip(*CREB1_ROWS.values(), strict=True)), "CREB1")
CREB1_JASPAR = ">MA0018.1\tCREB1\n" + "".join(
    f"{base}  [ {' '.join(map(str, row))} ]\n" for base, row in CREB1_ROWS.items()
)


def random_matrix(chance, width, name="m"):
    """With few sites many words share a score, and with many hardly any do."""
    sites = chance.choice([1, 3, 12, 2000])
    columns = []
    for _ in range(width):
        bases = chance.choices(range(4), [chance.random() ** 4 + 1e-3 for _ in range(4)], k=sites)
        columns.append([bases.count(base) for base in range(4)])
    return WeightMatrix(name, columns)


def random_background(chance):
    parts = [chance.uniform(1, 5) for _ in range(4)]
    return chance.choice([UNIFORM, tuple(part / sum(parts) for part in parts)])


def weights_of(matrix, background=UNIFORM, pseudocount=1):
    return [
        [
            math.log2((count + pseudocount * share) / (sum(column) + pseudocount) / share)
            for count, share in zip(column, background, strict=True)
        ]
        for column in matrix.counts
    ]


def every_word(weights, background=UNIFORM):
    """The score and the chance of each, in alphabetical order."""
    scores = np.zeros(1)
    chances = np.ones(1)
    for column in weights:
        scores = np.add.outer(scores, column).ravel()
        chances = np.outer(chances, background).ravel()
    return scores, chances


def tail(words, score):
    return words[1][words[0] >= score - 1e-9].sum()


def threshold_of(words, p_value):
    order = np.argsort(-words[0])
    is_enough = np.cumsum(words[1][order]) >= p_value * (1 - 1e-11)
    return words[0][order[is_enough.argmax()]]


def other_strand(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def every_window(weights, sequences, circular=False):
    """Each without an ambiguous base: its sequence, start, strand, bases and score."""
    width = len(weights)
    for name, bases in sequences.items():
        text = bases + bases[: width - 1] if circular and len(bases) >= width else bases
        for start in range(len(text) - width + 1):
            window = text[start : start + width]
            if set(window) <= set("ACGT"):
                for strand, site in (("+", window), ("-", other_strand(window))):
                    score = sum(weights[n]["ACGT".index(base)] for n, base in enumerate(site))
                    yield name, start, strand, site, score
