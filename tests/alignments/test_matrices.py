"""Named matrices, matrix files and log-odds."""

import math

import pytest
from Bio.Align import substitution_matrices

import transdist
from transdist.alignments._matrices import named_matrix
from transdist.io._score_matrices import read_score_matrix

PLAIN = "# a comment\n   A  C  G  T\nA  2 -3 -1 -3\nC -3  2 -3 -1\nG -1 -3  2 -3\nT -3 -1 -3  2.5\n"
TABLE = [[2, -3, -1, -3], [-3, 2, -3, -1], [-1, -3, 2, -3], [-3, -1, -3, 2.5]]


@pytest.fixture
def read(tmp_path):
    def matrix(text):
        (tmp_path / "m.txt").write_bytes(text.encode())
        return read_score_matrix(tmp_path / "m.txt", lambda _: None)

    return matrix


def test_blosum62_is_the_one_in_the_thesis():
    table = named_matrix("BLOSUM62").table
    assert table.sum() == -726
    assert table.trace() == 124


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "\ufeff" + PLAIN.lower().replace("\n", "\r\n"),
        "My scores\n\n" + PLAIN,
        ",A,C,G,T\nA,2,-3,-1,-3\nC,-3,2,-3,-1\nG,-1,-3,2,-3\nT,-3,-1,-3,2.5",
        ";A;C;G;T\nT;-3;-1;-3;2,5\nA;2;-3;-1;-3\nC;-3;2;-3;-1\nG;-1;-3;2;-3\n",
        "A C G T\n2 -3 -1 -3\n-3 2 -3 -1\n-1 -3 2 -3\n-3 -1 -3 2.5\n",
        "  A C G T\nA 2\nC -3 2\nG -1 -3 2\nT -3 -1 -3 2.5\n",
    ],
)
def test_a_matrix_file_is_read_however_it_is_laid_out(read, text):
    assert read(text).alphabet == "ACGT"
    assert read(text).table.tolist() == TABLE


def test_what_biopython_writes_is_read(read):
    written = substitution_matrices.load("PAM250")
    assert read(format(written)).table.tolist() == [list(row) for row in written]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("G -1 -3  2 -3", "G -1 -3 2"), "line 5: expected G and then 4 numbers"),
        (PLAIN.replace("2.5", "two"), "line 6: expected T"),
        (PLAIN.replace("2.5", "nan"), "no usable score for T with T"),
        (PLAIN.rpartition("T -3")[0], "line 5: no row for T"),
        (PLAIN + "A 1 1 1 1\n", "line 7: this row is one too many"),
        (PLAIN.replace("G  T", "G  G"), "line 2: a letter is there twice"),
        ("hello\n", "not a score matrix"),
        (">a\nACGT\n>b\nACG\n", "not an alignment"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line(read, text, message):
    with pytest.raises(transdist.TransdistError, match=message):
        read(text)


def test_the_row_of_an_uneven_matrix_is_the_first_sequence():
    scores = {("A", "A"): 1, ("C", "C"): 1, ("A", "C"): 3, ("C", "A"): -2}
    assert transdist.align("AA", "CC", scores=scores, gap_open=9).score == 6
    assert transdist.alignment_scores("CC", ["AA", "AC"], scores=scores, gap_open=9) == [-4, -1]


def test_log_odds_follow_the_formula():
    rows = ["A" * 30 + "C" * 10 + "GGTT-", "A" * 24 + "G" * 6 + "C" * 10 + "GGTCA"]
    seen = {"AA": 48, "CC": 20, "GG": 4, "TT": 2, "AG": 6, "GA": 6, "CT": 1, "TC": 1}
    total = sum(seen.values()) + 16
    share = {a: (4 + sum(n for pair, n in seen.items() if pair[0] == a)) / total for a in "ACGT"}
    matrix = transdist.estimate_scores(rows)
    for a in "ACGT":
        for b in "ACGT":
            odds = (seen.get(a + b, 0) + 1) / total / (share[a] * share[b])
            assert matrix[a, b] == round(2 * math.log2(odds))
    assert transdist.align("AC", "GC", scores=matrix).score == matrix["A", "G"] + matrix["C", "C"]
