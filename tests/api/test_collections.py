"""Sequences and matrices as pandas, numpy and plain pairs hold them."""

import subprocess
import sys
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from Bio.Seq import Seq
from Bio.SeqIO.FastaIO import SimpleFastaParser
from Bio.SeqRecord import SeqRecord

import transdist
from transdist import Notice, TransdistError, WeightMatrix
from transdist.io._groups import groups_among

ROWS = {
    "ant": "GATTACAGATTACAGATTACA",
    "bee": "GATTACAGATTACAGATTACC",
    "cat": "GATTACAGATTACAGATTTCC",
}
NAMES = list(ROWS)
BASES = list(ROWS.values())
NUMBERED = ["seq1", "seq2", "seq3"]
FASTA = "".join(f">{name}\n{bases}\n" for name, bases in ROWS.items())
FRAME = pd.DataFrame({"name": NAMES, "sequence": BASES})


@pytest.fixture
def written(tmp_path):
    """The names and the sequences that arrive."""

    def of(sequences):
        transdist.write_msa(sequences, tmp_path / "rows.fasta")
        with (tmp_path / "rows.fasta").open() as file:
            return list(SimpleFastaParser(file))

    return of


COLLECTIONS = {
    "Series": (lambda: pd.Series(ROWS), NAMES),
    "Series of Seq": (lambda: pd.Series(list(map(Seq, BASES)), NAMES), NAMES),
    "categories": (lambda: pd.Series(ROWS, dtype="category"), NAMES),
    "default index": (lambda: pd.Series(BASES), NUMBERED),
    "numbers": (lambda: pd.Series(BASES, [7, 3, 12]), ["7", "3", "12"]),
    "named range": (lambda: pd.Series(BASES).rename_axis("id"), ["0", "1", "2"]),
    "two levels": (
        lambda: pd.Series(BASES, [["x", "x", "y"], [1, 2, 1]]), ["x_1", "x_2", "y_1"]
    ),
    "filtered records": (
        lambda: pd.Series([SeqRecord(Seq(b), n) for n, b in ROWS.items()], [0, 2, 5]), NAMES
    ),
    "two columns": (lambda: FRAME, NAMES),
    "columns swapped": (lambda: FRAME[["sequence", "name"]], NAMES),
    "filtered frame": (lambda: FRAME.set_axis([4, 1, 9]), NAMES),
    "untitled columns": (lambda: pd.DataFrame(list(ROWS.items())), NAMES),
    "more columns": (lambda: FRAME.assign(host="pig", reads=5, primer_seq="GATTACA"), NAMES),
    "counts beside them": (lambda: FRAME.set_index("name").assign(a=1, b=2), NAMES),
    "numbers as names": (lambda: pd.DataFrame({"ID": [5, 6, 7], "16S": BASES}), ["5", "6", "7"]),
    "names titled sequence": (lambda: pd.DataFrame({"sequence": NAMES, "16S": BASES}), NAMES),
    "one column": (lambda: pd.DataFrame({"16S": ROWS}), NAMES),
    "one column alone": (lambda: FRAME[["sequence"]], NUMBERED),
    "items": (ROWS.items, NAMES),
    "zip": (lambda: zip(NAMES, BASES, strict=True), NAMES),
    "zip of numbers": (lambda: enumerate(BASES), ["0", "1", "2"]),
    "zip of Seq": (lambda: zip(NAMES, map(Seq, BASES), strict=True), NAMES),
    "SimpleFastaParser": (lambda: SimpleFastaParser(StringIO(FASTA)), NAMES),
    "itertuples": (lambda: FRAME.itertuples(index=False), NAMES),
    "array": (lambda: np.array(BASES), NUMBERED),
    "array of bytes": (lambda: np.array(BASES, "S"), NUMBERED),
    "list of numpy's strings": (lambda: list(np.array(BASES)), NUMBERED),
    "array of pairs": (FRAME.to_numpy, NAMES),
    "record array": (lambda: FRAME.to_records(index=False), NAMES),
}  # fmt: skip


@pytest.mark.parametrize("kind", COLLECTIONS)
def test_a_collection_keeps_its_names(written, kind):
    make, names = COLLECTIONS[kind]
    assert written(make()) == list(zip(names, BASES, strict=True))


@pytest.mark.parametrize("kind", [np.array, pd.DataFrame])
def test_a_table_of_letters_is_an_alignment(written, kind):
    assert written(kind([list("ACGT-" * 6)] * 2))[1] == ("seq2", "ACGT-" * 6)


@pytest.mark.parametrize("residues", ["TAT", "MKVLEEQ"])
def test_a_lone_pair_may_have_a_short_sequence(residues):
    assert transdist.align(("a", residues), ("b", residues)).rows == (residues, residues)


def test_repeated_names_lose_no_sequence(written):
    with pytest.warns(Notice, match="a to a_2"):
        found = written(pd.Series(BASES, ["a", "b", "a"]))
    assert found == list(zip(["a", "b", "a_2"], BASES, strict=True))


def test_a_guessed_column_of_names_is_told(written):
    with pytest.warns(Notice, match="names from the column 'who'"):
        written(pd.DataFrame({"who": NAMES, "where": ["x", "y", "z"], "seq": BASES}))


@pytest.mark.parametrize(
    ("sequences", "error", "cause"),
    [
        (pd.Series({**ROWS, "dog": None}), TransdistError, "sequence of dog is a missing value"),
        (pd.Series({**ROWS, "dog": None}, dtype="string"), TransdistError, "dog is a missing"),
        ([*ROWS.items(), ("dog", np.nan)], TransdistError, "sequence of dog is a missing value"),
        (FRAME.assign(name=["a", None, "c"]), TransdistError, "row 2 has a missing value"),
        (pd.DataFrame({"16S": ROWS, "ITS": ROWS}), TransdistError, r"several .*\(16S, ITS\)"),
        (pd.DataFrame({"a": NAMES, "b": ["x y"] * 3}), TransdistError, "no column"),
        (pd.DataFrame(np.eye(3)), TypeError, "holds numbers, and sequences are needed"),
        (list(zip(BASES, NAMES, strict=True)), TypeError, "sequence first"),
        (list(FRAME.itertuples()), TypeError, "row or a list with a sequence in it"),
        (list(FRAME.iterrows()), TypeError, "row or a list with a sequence in it"),
        ({**ROWS, "dog": np.nan}, TypeError, "dog is nan, not a sequence"),
        (FRAME.to_dict("list"), TypeError, "row or a list with a sequence in it"),
    ],
)
def test_a_refusal_gives_the_true_reason(written, sequences, error, cause):
    with pytest.raises(error, match=cause):
        written(sequences)


@pytest.mark.filterwarnings("ignore::transdist.Notice")
@pytest.mark.parametrize(
    "kind", [pd.Series, lambda genes: pd.DataFrame({"gene": genes}), dict.items]
)
def test_the_public_functions_share_this(genes, kind):
    some = dict(list(genes.items())[:4])
    names = list(some)
    given = kind(some)
    primer = transdist.weight_matrix(["GTGCCAGCAGCCGCGGTAA"] * 5)
    assert sorted(tip.name for tip in transdist.tree(given).tips()) == sorted(names)
    assert list(transdist.distances(given).ids) == names
    assert list(transdist.msa(given)) == names
    assert [found.query.name for found in transdist.identify(given, given)] == names
    assert [site.sequence for site in transdist.scan(primer, given, p_value=1e-8)] == names


def test_one_sequence_may_be_a_pair():
    found = transdist.align(*list(ROWS.items())[:2])
    assert found.first == "ant"
    assert found.second == "bee"


@pytest.mark.parametrize("kind", [pd.Series, dict.items])
def test_gene_orders_keep_their_names(kind):
    orders = kind({"x": [1, 2, 3], "y": [1, -2, 3]})
    assert transdist.distances(orders, distance="inversion")["x", "y"] == 1


@pytest.mark.parametrize("orders", [[(1, 2), (1, -2)], [["x", "y"], ["x", "-y"]]])
def test_an_order_of_two_genes_is_no_pair(orders):
    assert transdist.distances(orders, distance="inversion")["seq1", "seq2"] == 1


# Additive, on the tree ((a:1,b:2):5,c:3,d:4).
VALUES = [[0, 3, 9, 10], [3, 0, 10, 11], [9, 10, 0, 7], [10, 11, 7, 0]]
SQUARE = pd.DataFrame(VALUES, list("abcd"), list("abcd"))
MATRICES = {
    "square": SQUARE,
    "columns in another order": SQUARE[list("cadb")],
    "rows in another order": SQUARE.loc[list("dbca")],
    "names in a column": pd.read_csv(StringIO(SQUARE.to_csv())),
    "names only above": SQUARE.reset_index(drop=True),
    "names only beside": pd.DataFrame(VALUES, list("abcd")),
    "one half": SQUARE.where(np.tri(4, dtype=bool)),
    "one half, nullable": SQUARE.astype("Int64").where(np.tri(4, dtype=bool)),
}


@pytest.mark.parametrize("kind", MATRICES)
def test_a_frame_of_distances_gives_their_tree(kind):
    paths = transdist.tree(MATRICES[kind]).cophenet().filter(list("abcd"))
    assert np.allclose(paths.data, VALUES)


@pytest.mark.parametrize("kind", MATRICES)
def test_a_frame_of_distances_is_written(kind, tmp_path):
    transdist.write_matrix(MATRICES[kind], tmp_path / "m.csv")
    written = pd.read_csv(tmp_path / "m.csv", index_col=0)
    assert np.allclose(written.loc[list("abcd"), list("abcd")], VALUES)


def test_numbers_as_names_match_their_text():
    frame = pd.DataFrame(VALUES, [3, 1, 2, 0], ["3", "1", "2", "0"])[["0", "1", "2", "3"]]
    assert transdist.tree(frame).cophenet()["3", "1"] == pytest.approx(3)


def test_an_array_of_distances():
    assert transdist.tree(np.array(VALUES)).cophenet()["seq3", "seq4"] == pytest.approx(7)


def test_the_callers_frame_is_not_changed():
    frame = SQUARE.where(np.tri(4, dtype=bool))
    transdist.tree(frame)
    assert frame.isna().sum().sum() == 6


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (SQUARE[list("abc")], "4 rows and 3 columns"),
        (SQUARE.rename(columns={"d": "e"}), "a row but no column for d"),
        (pd.DataFrame(VALUES, list("abca"), list("abca")), "the name a more than once"),
        (SQUARE.mask(SQUARE == 7), "from d to c is missing"),
        (-SQUARE, "cannot be negative"),
    ],
)
def test_a_faulty_frame_of_distances(frame, cause):
    with pytest.raises(TransdistError, match=cause):
        transdist.tree(frame)


def test_counts_go_by_their_labels():
    counts = pd.DataFrame([[9, 0, 1, 2], [0, 8, 3, 4]], columns=list("TGCA"))
    expected = WeightMatrix("m", [[2, 1, 0, 9], [4, 3, 8, 0]])
    assert WeightMatrix("m", counts) == expected
    assert WeightMatrix("m", counts.T) == expected


def test_a_background_goes_by_its_labels():
    matrix = WeightMatrix("m", [[9, 0, 0, 0]])
    background = pd.Series({"T": 0.4, "G": 0.3, "C": 0.2, "A": 0.1})
    assert transdist.p_value(matrix, 1, background=background).p_value == pytest.approx(0.1)


def test_scores_go_by_their_labels():
    scores = pd.DataFrame(np.diag([1, 2, 3, 4]), list("ACGT"), list("ACGT"))[list("TGCA")]
    assert transdist.align("AATG", "AATG", scores=scores).score == 9


def test_pandas_is_not_imported_for_other_collections():
    code = (
        "import sys, transdist; transdist.weight_matrix([('a', 'ACGT')]); "
        "sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_missing_group_is_no_group():
    groups = pd.Series({"a": "soil", "b": None, "c": float("nan")})
    assert groups_among(groups, ["a", "b", "c"], "the groups", lambda _: None) == {"a": "soil"}
