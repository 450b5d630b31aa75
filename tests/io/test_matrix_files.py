import csv
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skbio import DistanceMatrix

import transdist
from tests.synthetic import AWKWARD_NAMES, family
from transdist.io.matrices._reading import looks_like_matrix, parse_matrix

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")

ABC = [[0, 0.5, 1.25], [0.5, 0, 2], [1.25, 2, 0]]


@pytest.fixture(scope="module")
def awkward():
    return DistanceMatrix(transdist.distances(family(0, 8)).data, AWKWARD_NAMES)


@pytest.mark.parametrize("suffix", ["tsv", "csv", "nex"])
def test_round_trip(awkward, suffix, tmp_path):
    transdist.write_matrix(awkward, tmp_path / f"m.{suffix}")
    assert transdist.read_matrix(tmp_path / f"m.{suffix}") == awkward


def test_a_spreadsheet_finds_no_formula(awkward, tmp_path):
    with pytest.warns(transdist.Notice, match="formulas: =1\\+1"):
        transdist.write_matrix(awkward, tmp_path / "m.csv")
    with (tmp_path / "m.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert header[1:] == [row[0] for row in rows] == ["'=1+1", *AWKWARD_NAMES[1:]]


def test_scikit_bio_reads_relaxed_phylip(awkward, tmp_path):
    with pytest.warns(transdist.Notice, match="a_b c as a_b_c"):
        transdist.write_matrix(awkward, tmp_path / "m.phy")
    theirs = DistanceMatrix.read(str(tmp_path / "m.phy"), format="phylip_dm", encoding="utf-8")
    assert theirs.ids == tuple(name.replace(" ", "_") for name in AWKWARD_NAMES)
    np.testing.assert_array_equal(theirs.data, awkward.data)


@pytest.fixture
def strict(tmp_path):
    """The matrix in `infile`, and the full name for each short one."""
    names = [f"Escherichia coli {number}" for number in range(3)] + ["Escherichi", "é(:)", "菌"]
    matrix = DistanceMatrix(transdist.distances(family(4, 6)).data, names)
    transdist.write_matrix(matrix, tmp_path / "infile", "phylip-strict")
    with (tmp_path / "infile.names.tsv").open(encoding="utf-8") as file:
        return matrix, {row["short"]: row["name"] for row in csv.DictReader(file, delimiter="\t")}


def test_strict_names_are_distinct_and_ten_wide(strict, tmp_path):
    matrix, full = strict
    rows = (tmp_path / "infile").read_text("ascii").splitlines()[1:]
    assert tuple(full[row[:10].strip()] for row in rows) == matrix.ids
    assert [[float(cell) for cell in row[10:].split()] for row in rows] == matrix.data.tolist()
    assert full["Escherichi"] == "Escherichi"


@pytest.mark.skipif(not shutil.which("phylip"), reason="needs PHYLIP")
def test_phylips_neighbor_builds_the_same_tree(strict, tmp_path):
    matrix, full = strict
    run = {"input": b"Y\n", "cwd": tmp_path, "capture_output": True, "timeout": 30}
    subprocess.run(["phylip", "neighbor"], check=True, **run)
    theirs = transdist.read_tree(tmp_path / "outtree")
    for leaf in theirs.tips():
        leaf.name = full[leaf.name]
    assert transdist.compare_trees(theirs, transdist.tree(matrix, method="nj")).distance == 0


NEXUS = "#NEXUS\nbegin taxa; taxlabels a b c; end;\nbegin distances; format {}; matrix {}; end;"


@pytest.mark.parametrize(
    "text",
    [
        "name,a,b,c\na,0,0.5,1.25\nb,0.5,0,2\nc,1.25,2,0\n",
        '"a"\t"b"\t"c"\n"a"\t0\t0.5\t1.25\n"b"\t0.5\t0\t2\n"c"\t1.25\t2\t0\n',
        "My distances\n\n;a;b;c\na;0;0,5;1,25\n;;;\nb;0,5;0;2\nc;1,25;2;0\n",
        ",a,b,c\nc,1.25,2,0\na,0,0.5,1.25\nb,0.5,0,2\n",
        '"a" "b" "c"\n"a" 0 0.5 1.25\n"b" 0.5 0 2\n"c" 1.25 2 0\n',
        "Distances, run 3\n,a,b,c\na,0,0.5,1.25\nb,0.5,0,2\nc,1.25,2,0\n",
        "a,,\nb,0.5,\nc,1.25,2\n",
        ",a,b,c\na,-,0.5,1.25\nb,0.5,-,2\nc,1.25,2,-\n\nTable 1\n",
        ",a,b,c\na,,,\nb,0.5,,\nc,1.25,2,\n",
        ",a,b,c\na,0,0.5,1.25\nb,,0,2\nc,,,0\n",
        ",a,b,c\na,,0.5,1.25\nb,,,2\nc,,,\n",
        "3\na 0.0 0.5\n  1.25\nb 0.5 0.0\n  2.0\nc 1.25 2.0\n  0.0\n",
        "  3\na\nb 0.5\nc 1.25 2\n",
        "3\na 0.5 1.25\nb 2\nc\n",
        NEXUS.format("triangle=lower", "a 0 b .5 0 c 1.25 2 0"),
        NEXUS.format("triangle=upper nodiagonal nolabels", ".5 1.25 2"),
    ],
)
def test_other_programs_habits(text):
    assert looks_like_matrix(text.split("\n"))
    names, distances = parse_matrix(text.split("\n"), "m", lambda _: None)
    assert names == list("abc")
    assert distances.tolist() == ABC


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,0,1\nb,2,0", "line 3: .* is 2, but the other way it is 1"),
        ("0,1,2\n1,0,3\n2,3,0", "line 1: the matrix has no names"),
        (",a,b\na,0,-1\nb,-1,0", "line 2: .* cannot be negative"),
        (",a,b\na,0,1e308\nb,1e308,0", "line 2: .* too large"),
        (",a,b\na,7,.9\nb,.9,8", "line 2: .* not similarities or scores"),
        (",a,b,c\na,0,NA,1\nb,1,0,1\nc,1,1,0", "line 2: distance 2 of a is 'NA'"),
        ("a\nb,#DIV/0!\nc,1,2\nd,1,5,3", "line 2: distance 1 of b is '#DIV/0!'"),
        ("0.1\n0.2,0.3\n0.4,0.5,0.6", "the matrix has no names"),
        ("a\nb,1\nc,1,2\nd,1,O.5,3", "line 4: distance 2 of d is 'O.5'"),
        ("a b 1\na c 2\nb c 1\nc d 1", "no distance for 2 of them, such as d and a"),
        ("a b 1\na c 2\nb c 1\na b 3", "two different values for a and b"),
        ("a,b,1\na,c\nb,c,1\nc,a,1x\nc,a,2", "line 4: expected two names and their distance"),
        ("#mega\n!Format DataType=Distance;\n#a\n#b\n#c\n1 2", "3 names and 2 values"),
        (",a,b,c\na,0,1,5\nb,4,0,2\nc,2,4,0", "or leave one half empty"),
        ("name,depth\na,1\nb,2\nc,4", "a table of sequences has a column of bases"),
        (",a,b\nz,0,1\nb,1,0", "line 2: this row is named 'z' but its column 'a'"),
        (",a,a\na,0,1\na,1,0", "line 3: a second row is named 'a'"),
        (",a,b,c\na,0,1,1\nb,1,0,1", "line 1: the header names 3 columns but 2 rows"),
        (",a,b,c\na,0,1,1\nb,1,0\nc,1,1,0", "line 3: b has 2 distances where 3"),
        ("3\na 0 1 1\nb 1 0 1", "promises 3 rows, but there are 2"),
        (
            NEXUS.format("triangle=both", "a 0 1 1 b 1 0 c 1 1 0"),
            "line 3: expected a taxon, not '1'",
        ),
    ],
)
def test_a_malformed_matrix_names_the_place_and_the_cause(text, message):
    with pytest.raises(transdist.TransdistError, match=message):
        parse_matrix(text.split("\n"), "m", lambda _: None)


PIECES = [*',;\t\n\n "ab0012', "0.5", "#NEXUS ", "begin distances;", "matrix ", "taxlabels "]


@settings(max_examples=600, derandomize=True, database=None, deadline=None)
@given(st.sampled_from(["", "2\n", ",a,b\na,0"]), st.lists(st.sampled_from(PIECES), max_size=14))
def test_any_text_gives_a_matrix_or_our_error(opening, pieces):
    try:
        names, distances = parse_matrix((opening + "".join(pieces)).split("\n"), "m", print)
    except transdist.TransdistError:
        return
    assert DistanceMatrix(distances, names).shape[0] > 1
