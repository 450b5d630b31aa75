import gzip
import io
import random
import zipfile

import numpy as np
import pytest
from Bio import motifs

import transdist
from tests.damage import clear_refusal, damaged
from tests.literal_motifs import CREB1, CREB1_JASPAR
from transdist import Notice, TransdistError, WeightMatrix

COUNTS = ((1, 2, 0, 7), (10, 0, 0, 0), (0, 0, 4, 6), (3, 3, 2, 2), (0, 9, 1, 0))
ACROSS = "1 10 0 3 0\n2 0 0 3 9\n0 0 4 2 1\n7 0 6 2 0\n"
DOWN = "1 2 0 7\n10 0 0 0\n0 0 4 6\n3 3 2 2\n0 9 1 0\n"
SHARES = "0.1 0.2 0 0.7\n1.0 0 0 0\n0 0 0.4 0.6\n0.3 0.3 0.2 0.2\n0 0.9 0.1 0\n"


def lettered(form, order="ACGT"):
    rows = dict(zip("ACGT", ACROSS.splitlines(), strict=True))
    return "".join(form.format(base, rows[base]) for base in order)


def numbered(form):
    return "".join(form.format(n, row) for n, row in enumerate(DOWN.splitlines(), 1))


FILES = {
    "jaspar": (">M1\tBox one\n" + lettered("{}  [ {} ]\n"), "M1", "Box one"),
    "jaspar, tight": (">M1 Box\n" + lettered("{} [{}]\n", "TGCA"), "M1", "Box"),
    "jaspar, raw": (">M1 Box\n" + ACROSS.replace("\n", ".00\n"), "M1", "Box"),
    "bare": (ACROSS, "box", ""),
    "bare, with bars": (lettered("{} | {}\n"), "box", ""),
    "bare, down": (DOWN, "box", ""),
    "hocomoco": (">M1\n" + DOWN.replace(" ", "\t"), "M1", ""),
    "with a header": ("Pos A C G U\n" + numbered("{} {}\n"), "box", ""),
    "with more columns": ("Our box\nA C G T Pos Note\n" + numbered("{1} {0} ok\n"), "box", ""),
    "without a title": ("A C G T\n" + numbered("{} {}\n"), "box", ""),
    "numbered": (numbered("{} {}\n"), "box", ""),
    "rsat": ("; MATRIX 1/1\n;\n" + lettered("{}\t|\t{}\n").lower() + "//\n", "box", ""),
    "cis-bp": (
        "TF\tT1\nTF Name\tBox\nMotif\tM1\nSpecies\tx\nPos\tA\tC\tG\tT\n" + numbered("{}\t{}\n"),
        "M1",
        "Box",
    ),
    "swissregulon": (
        "//\nNA  M1\nP0 A C G T cons inf\n" + numbered("{} {} N 1.2\n") + "//\n",
        "M1",
        "",
    ),
    "spreadsheet": (";1;2;3;4;5\n" + lettered("{} {},0\n").replace(" ", ";"), "box", ""),
    "transfac": (
        "VV  TRANSFAC\nXX\n//\nAC  M1\nXX\nID  V$BOX_01\nNA  Box\nP0      A      C      G      T\n"
        + numbered("{:02}  {}  N\n")
        + "XX\nCC  a remark\n//\n",
        "M1",
        "Box",
    ),
    "transfac from JASPAR": (
        "AC M1\nXX\nID Box\nXX\nDE M1 Box ; From JASPAR\nPO\tA\tC\tG\tT\n"
        + numbered("{:02}\t{}\n")
        + "XX\n//\n",
        "M1",
        "Box",
    ),
    "meme": (
        "MEME version 4\n\nALPHABET= ACGT\n\n"
        "Background letter frequencies\nA 0.3 C 0.2 G 0.2 T 0.3\n\nMOTIF M1 Box\n"
        f"letter-probability matrix: alength= 4 w= 5 nsites= 10 E= 4.1e-009\n{SHARES}",
        "M1",
        "Box",
    ),
    "meme's report": (
        "****\nMEME version 4.11.4 (Release date)\n****\nMOTIF  1 width =  5  sites =  10\n"
        "log-odds matrix: alength= 4 w= 5 n= 99\n" + "-9 3 1 -99\n" * 5 + "-----\n"
        f"letter-probability matrix: alength= 4 w= 5 nsites= 10 E= 1.1e-022\n{SHARES}-----\n",
        "1",
        "",
    ),
}


@pytest.fixture
def read(tmp_path):
    def of(content, name="box.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return transdist.read_weight_matrices(tmp_path / name)

    return of


@pytest.mark.parametrize("kind", FILES)
def test_every_layout_gives_the_same_counts(read, kind):
    text, id_, name = FILES[kind]
    saved = text, text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.encode())
    assert [read(saved_text) for saved_text in saved] == [[WeightMatrix(id_, COUNTS, name)]] * 3


def test_a_square_table_is_read_so_that_its_columns_sum_alike(read):
    down = "".join(DOWN.splitlines(keepends=True)[:4])
    across = "".join(row[:-2] + "\n" for row in ACROSS.splitlines())
    assert read(down) == read(across) == [WeightMatrix("box", COUNTS[:4])]


def test_frequencies_without_their_sites_get_a_notice(read):
    with pytest.warns(Notice, match="of 20 sites: box"):
        (found,) = read(SHARES)
    assert np.array_equal(found.counts, 2 * np.array(COUNTS))


@pytest.mark.parametrize(
    ("text", "notice", "expected"),
    [
        (DOWN + "14 14 7 15\n", "the last column of box, which is the sum", COUNTS),
        ("AC  M1\nP0 A C G T\n" + numbered("{} {}\n"), "M1 may be cut short", COUNTS),
        (
            "MOTIF M1\nletter-probability matrix: nsites= 10\n" + SHARES.replace("1.0", "0.1"),
            "column 2 of M1 sum to 0.1",
            (COUNTS[0], (1, 0, 0, 0), *COUNTS[2:]),
        ),
        ("50% 0%\n50% 0%\n0% 0%\n0% 100%\n", "of 20 sites", ((10, 10, 0, 0), (0, 0, 0, 20))),
    ],
)
def test_a_doubtful_table_gets_a_notice(read, text, notice, expected):
    with pytest.warns(Notice, match=notice):
        assert read(text)[0].counts == expected


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("444\t2,109\t0\t1\n", (444, 2109, 0, 1)),
        ('444,"2,109",0,1\n', (444, 2109, 0, 1)),
        ("444,000\t2,109\t0,000\t1,000\n", (444, 2.109, 0, 1)),
        ("0,5\t1\t2\t3\n", (0.5, 1, 2, 3)),
        ("444,109,100,100\n", (444, 109, 100, 100)),
    ],
)
def test_a_comma_separates_cells_thousands_or_decimals(read, text, column):
    assert read(text * 5)[0].counts == (column,) * 5


def test_a_folder_and_an_archive_hold_many(tmp_path):
    (tmp_path / "all").mkdir()
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, text in {"a.pfm": ACROSS, "b.jaspar": CREB1_JASPAR}.items():
            archive.writestr(name, text)
            (tmp_path / "all" / name).write_text(text)
    (tmp_path / "all" / "README").write_text("Our matrices\n")
    with pytest.warns(Notice, match="skipped what is no weight matrix: README"):
        found = transdist.read_weight_matrices(tmp_path / "all")
    assert found == transdist.read_weight_matrices(tmp_path / "all.zip")
    assert found == [WeightMatrix("a", COUNTS), CREB1]


def test_a_repeated_identifier_is_renamed(read):
    with pytest.warns(Notice, match="Renamed"):
        assert len({matrix.id for matrix in read(CREB1_JASPAR * 2)}) == 2


AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (">M1\n" + ACROSS.replace("3 9", "3"), "line 3: the rows of the matrix M1 are of unequal"),
        (">M1\n" + DOWN.replace("4 6", "4"), "line 4: the rows of the matrix M1 are of unequal"),
        (">M1\n" + ACROSS.replace("10", "-10"), "column 2 of the matrix M1 has the negative count"),
        (">M1\n" + ACROSS.replace("10", "nan"), "the matrix M1 has 'nan' where a count"),
        (">M1\n1 2 3\n4 5 6\n7 8 9\n", "the matrix M1 has 3 rows"),
        (">M1\nPos A C G T\n" + DOWN, "M1 are of unequal length: this one has 4 cells"),
        ("AC  M1\nP0 A C G T\n1 1 1 1 1\n3 1 1 1 1\n//", "M1 has row 3 where 2 is due"),
        ("AC  M1\nP0 A C G T\n1 1 1 1 1\nO2 1 1 1 1\n//", "M1 does not start with its number"),
        (">M1\n" + f"{'1 ' * 16}\n" * 7, "M1 is of dinucleotides"),
        (">M1\n>M2\n", "the matrix M1 has no counts"),
        (">M1\n" + "0 0\n" * 4, "the matrix M1 has only zeros"),
        (
            ">M1\n" + "".join(f"{letter} [ 1 2 ]\n" for letter in AMINO_ACIDS),
            "M1 is a protein motif",
        ),
        (f"AC  M1\nP0  {'  '.join(AMINO_ACIDS)}\n01 {'1 ' * 20}\n//\n", "M1 is a protein motif"),
        (f"MOTIF M1\nletter-probability matrix:\n{'0.05 ' * 20}\n", "M1 is a protein motif"),
        (f"MOTIF M1\nletter-probability matrix: w= 6\n{SHARES}", "M1 should have 6 rows"),
        ("MEME version 4\nMOTIF M1\n", "M1 has no letter-probability matrix"),
        (">gene\nACGTACGT\n", "the matrix gene has 'ACGTACGT' where a count"),
        ("<?xml version='1.0'?>\n<MEME>", "give the file's text version"),
    ],
)
def test_a_fault_names_the_matrix_and_the_cause(read, text, cause):
    with pytest.raises(TransdistError, match=rf"box\.txt.*{cause}"):
        read(text)


@pytest.mark.filterwarnings("ignore::transdist.Notice")
@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_is_read_or_clearly_refused(read, kind):
    chance = random.Random(kind)
    for _ in range(150):
        with clear_refusal("box.txt"):
            assert all(matrix.weights() for matrix in read(damaged(FILES[kind][0], chance)))


@pytest.mark.parametrize(
    ("ending", "biopythons"),
    [("jaspar", "jaspar"), ("transfac", "transfac"), ("meme", "minimal"), ("pfm", "pfm")],
)
def test_what_is_written_is_read_by_biopython_and_by_us(tmp_path, ending, biopythons):
    path = tmp_path / f"MA0018.1.{ending}"
    is_bare = ending == "pfm"
    matrices = (
        [WeightMatrix(CREB1.id, CREB1.counts)] if is_bare else [CREB1, WeightMatrix("b", COUNTS)]
    )
    transdist.write_weight_matrices(matrices, path)
    assert transdist.read_weight_matrices(path) == matrices
    theirs = motifs.parse(io.StringIO(path.read_text()), biopythons)
    for ours, other in zip(matrices, theirs, strict=True):
        assert np.allclose(np.array([other.counts[base] for base in "ACGT"]).T, ours.counts)


def test_what_a_format_cannot_hold_is_told(tmp_path):
    with pytest.warns(Notice, match="but not the counts of uneven"):
        transdist.write_weight_matrices(
            WeightMatrix("uneven", [(1, 2, 3, 4), (1, 1, 1, 1)]), tmp_path / "m.meme"
        )
    with pytest.warns(Notice, match="Blanks became underscores in my box"):
        transdist.write_weight_matrices(WeightMatrix("my box", COUNTS), tmp_path / "m.jaspar")
    with pytest.raises(TransdistError, match="a bare table holds one matrix"):
        transdist.write_weight_matrices([CREB1, WeightMatrix("b", COUNTS)], tmp_path / "m.pfm")


def test_sites_with_gaps_and_ambiguous_bases():
    with pytest.warns(Notice) as told:
        matrix = transdist.weight_matrix(["ac-u", "AN-T", "A-GT"])
    assert matrix.counts == ((3, 0, 0, 0), (0, 1, 0, 0), (0, 0, 0, 3))
    assert "Left 1 column out" in str(told[0].message)
    assert "has 2, were not counted" in str(told[1].message)


@pytest.mark.parametrize(
    ("sites", "cause"),
    [(["ACGT", "ACG"], "site 2 of the matrix motif has 3 columns"), (["MEEPQL"] * 2, "protein")],
)
def test_sites_that_make_no_matrix(sites, cause):
    with pytest.raises(TransdistError, match=cause):
        transdist.weight_matrix(sites)
