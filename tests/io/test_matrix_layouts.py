"""One known matrix in every layout: each must give that matrix back, and no other."""

import random
import re
from itertools import combinations, product

import numpy as np
import pytest

from tests.damage import clear_refusal, damaged
from transdist import TransdistError
from transdist.io.matrices._reading import looks_like_matrix, matrix_in, parse_matrix

NAMES = {
    "words": ["Aa", "Bb_1", "Cc.x", "Dd", "Ee", "Ff", "Gg"],
    "blanks": [f"{genus} alba" for genus in ["Aa", "Bb", "Cc", "Dd", "Ee", "Ff", "Gg"]],
    "numbers": ["101", "205", "33", "4711", "57", "68", "790"],
}


def additive(size, whole=False):
    """The distances on a ladder with branches of different lengths."""
    tips = [3, 5, 2, 7, 4, 6, 8]
    spine = [0, 0, 4, 9, 12, 18, 20]
    distances = np.zeros((size, size))
    for i, j in combinations(range(size), 2):
        distances[i, j] = distances[j, i] = tips[i] + tips[j] + spine[j] - spine[i]
    return distances if whole else distances / 200


def read(lines, **options):
    notices = []
    assert looks_like_matrix(lines), lines
    return parse_matrix(lines, "m", notices.append, **options), notices


def assert_is(found, names, distances, lines=()):
    assert sorted(found.names) == sorted(names), "\n".join(lines)
    order = [found.names.index(name) for name in names]
    np.testing.assert_allclose(found.distances[np.ix_(order, order)], distances, atol=1e-9)


def table(names, values, half, *, diagonal=None, filler=None, header=None, delimiter="\t"):
    rows = []
    for i, name in enumerate(names):
        cells = []
        for j in range(len(names)):
            is_given = half == "both" or (j < i if half == "lower" else j > i)
            if i == j:
                cells.append(diagonal)
            else:
                cells.append(f"{values[i, j]:g}" if is_given else filler)
        rows.append([name, *(cell for cell in cells if cell is not None)])
    numbers = [str(number) for number in range(1, len(names) + 1)]
    if header == "numbered":
        rows = [[number, *row] for number, row in zip(numbers, rows, strict=True)]
    top = {"corner": ["", *names], "titled": ["taxon", *names], "short": names}.get(header)
    top = ["", "", *numbers] if header == "numbered" else top
    return [delimiter.join(row) for row in ([top] if top else []) + rows]


@pytest.mark.parametrize("header", [None, "corner", "titled", "short", "numbered"])
@pytest.mark.parametrize("half", ["both", "lower", "upper"])
@pytest.mark.parametrize("kind", NAMES)
def test_every_table(kind, half, header):
    if kind == "numbers" and (header == "numbered" or (half, header) == ("lower", None)):
        pytest.skip("nothing would tell these names from values, or from PHYLIP's first line")
    for size, whole, diagonal, filler, delimiter, around in product(
        (4, 7), (False, True), ("0", "", "-", "NA", None), ("", "NA", None), ",\t; ", range(4)
    ):
        is_ragged = (diagonal is None or filler is None) and half != "both"
        if (is_ragged and filler is not None) or (delimiter == " " and "" in (diagonal, filler)):
            continue
        if delimiter == " " and kind == "blanks" and header not in (None, "numbered"):
            continue
        names = NAMES[kind][:size]
        values = additive(size, whole)
        lines = table(
            names,
            values,
            half,
            diagonal=diagonal,
            filler=filler,
            header=header,
            delimiter=delimiter,
        )
        lines = ["Distances of run A", ""] * (around & 1) + lines
        lines += ["", "Table 1. Distances, under the K2P model"] * (around >> 1)
        try:
            found, notices = read(lines)
        except TransdistError as error:
            raise AssertionError("\n".join([str(error), *lines])) from None
        assert_is(found, names, values, lines)
        assert len(notices) == (around > 0), (notices, lines)


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (None, "{a}\t{b}\t{d}"),  # mothur
        (None, "{a}\t{b}\t{d}\t0\t592/1000"),  # Mash
        ("Species 1,Species 2,Dist,Std. Err", "{a},{b},{d},0.001"),  # MEGA
        ('"","Var1","Var2","value"', '"{n}","{a}","{b}",{d}'),  # R
        ("first;second;sites;distance", "{a};{b};1400;{d}"),
    ],
)
@pytest.mark.parametrize("order", ["lower", "upper", "all"])
def test_every_list_of_pairs(kind, header, row, order):
    names = NAMES[kind]
    values = additive(7)
    wanted = {"lower": int.__gt__, "upper": int.__lt__, "all": lambda *_: True}[order]
    pairs = [pair for pair in product(range(7), repeat=2) if wanted(*pair)]
    lines = [
        row.format(n=n, a=names[i], b=names[j], d=values[i, j]) for n, (i, j) in enumerate(pairs, 1)
    ]
    if header:
        lines = [header, *lines]
    assert_is(read(lines)[0], names, values)


ABC = np.array([[0, 0.05, 0.125], [0.05, 0, 0.2], [0.125, 0.2, 0]])
MEGA = (
    "#mega\n!Title: x;\n!Format DataType=Distance DataFormat={} NTaxa=3;\n[1] #a\n[2] #b\n[3] #c\n"
)
NEXUS = "#NEXUS\nbegin taxa; taxlabels a b c; end;\nbegin distances; format {}; matrix\n{}; end;"
PROGRAMS = {
    "RAxML": ("a b \t 0.05\na c \t 0.125\nb c \t 0.2", ""),
    "mothur": ("b a 0.05\nc a 0.125\nc b 0.2", ""),
    "Mash triangle": ("\t3\na\nb\t0.05\nc\t0.125\t0.2", ""),
    "Mash table": ("#query\ta\tb\tc\na\t0\t.05\t.125\nb\t.05\t0\t.2\nc\t.125\t.2\t0", ""),
    "snp-dists": ("snp-dists 0.8\ta\tb\tc\na\t0\t.05\t.125\nb\t.05\t0\t.2\nc\t.125\t.2\t0", ""),
    "MEGA lower": (MEGA.format("LowerLeft") + "[ 1 2 3 ]\n[1]\n[2] 0.05\n[3] 0.125 0.2", ""),
    "MEGA upper": (MEGA.format("UpperRight") + "[1] 0.05 0.125\n[2] 0.2\n[3]", ""),
    "MEGA errors": (
        MEGA.format("LowerLeft") + "[1] [0.01][0.02]\n[2] 0.05 [0.03]\n[3] 0.125 0.2",
        "standard errors",
    ),
    "MEGA text": ("Title: x\n\n[1] #a\n[2] #b\n[3] #c\n[1]\n[2] 0.05\n[3] 0.125 0.2\nTable. A", ""),
    "MEGA CSV": (",a,b,c\na,,.005,.011\nb,.05,,.016\nc,.125,.2,", "lower .* standard errors"),
    "errors below": ("a,,.05,.125\nb,.005,,.2\nc,.011,.016,", "upper .* standard errors"),
    "errors beside": ("a\nb,0.05 (0.01)\nc,0.125 ± 0.02,0.2 [0.03]", "standard errors"),
    "zeros above": (",a,b,c\na,0,0,0\nb,.05,0,0\nc,.125,.2,0", "lower .* only zeros"),
    "identities above": (",a,b,c\na,-,.95,.875\nb,.05,-,.8\nc,.125,.2,-", "lower .* similarities"),
    "R print": ("      a     b\nb 0.050      \nc 0.125 0.200", ""),
    "R print, wrapped": ("      a\nb 0.050\nc 0.125\n      b\nb      \nc 0.200", ""),
    "R without row names": ('"a","b","c"\n0,.05,.125\n.05,0,.2\n.125,.2,0', ""),
    "R's own column names": (',"V1","V2","V3"\na,0,.05,.125\nb,.05,0,.2\nc,.125,.2,0', ""),
    "EMBOSS": (
        "Distance Matrix\n---------------\n\nGap weighting is 0.0\n\n\t 1\t 2\t 3\n"
        "\t 0.00\t 0.05\t 0.125\t\ta 1\n\t\t 0.00\t 0.20\t\tb 2\n\t\t\t 0.00\t\tc 3",
        "",
    ),
    "NEXUS interleaved": (NEXUS.format("interleave", "a 0\nb .05 0\nc .125 .2\n\nc 0"), ""),
    "NEXUS in capitals": (NEXUS.format("nodiagonal", "A B .05 C .125 .2"), ""),
    "BioEdit": ("Seq->\ta\tb\tc\na\tID\t.95\t.875\nb\t.95\tID\t.8\nc\t.875\t.8\tID", "1 minus"),
    "identities": (",a,b,c\na,1,.95,.875\nb,.95,1,.8\nc,.875,.8,1", "1 minus its"),
    "pyani": ("\ta\tb\tc\na\t1\t.94\t.875\nb\t.96\t1\t.8\nc\t.875\t.8\t1", "mean of both"),
    "titled pairs": ("one,two,identity\na,b,.95\na,c,.875\nb,c,.8", "1 minus"),
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_what_programs_write(program):
    text, notice = PROGRAMS[program]
    found, notices = read(text.split("\n"))
    assert_is(found, ["a", "b", "c"], ABC)
    assert len(notices) == bool(notice)
    assert re.search(notice, "".join(notices))


def test_clustals_percent_identities_become_differences():
    text = "#\n#  Percent Identity Matrix\n#\n\n 1: a 100.00 95.00\n 2: b 95.00 100.00"
    found, notices = read(text.split("\n"))
    assert_is(found, ["a", "b"], [[0, 5], [5, 0]])
    assert "100 minus its value" in notices[-1]


def test_a_data_frame_may_have_changed_the_names_of_the_columns():
    found, _ = read(['"","X16S.a","b.c"', '"16S-a",0,2', '"b c",2,0'])
    assert found.names == ["16S-a", "b c"]


@pytest.mark.parametrize(("full", "scale"), [(1, 1), (100, 100), (0.45, 1), (45, 100), (1500, 900)])
def test_similarities_get_a_notice_on_any_scale(full, scale):
    lines = table(NAMES["words"], full - scale * additive(7), "lower")
    notices = []
    assert matrix_in(lines, "m", notices.append, None).may_be_similarities
    assert "may be similarities" in notices[0]
    assert read(lines, similarities=False)[1] == []


@pytest.mark.parametrize("full", [1, 100])
def test_similarities_are_converted_when_the_user_says_so(full):
    lines = table(NAMES["words"], full * (1 - additive(7)), "lower")
    assert_is(read(lines, similarities=True)[0], NAMES["words"], full * additive(7))


@pytest.mark.parametrize("seed", range(20))
def test_noisy_distances_are_not_taken_for_similarities(seed):
    noise = np.random.default_rng(seed).uniform(0.9, 1.1, (7, 7))
    lines = table(NAMES["words"], additive(7) * noise, "lower")
    assert read(lines)[1] == []


@pytest.mark.parametrize("lines", [["a,b,1", *(f"n{n},n{n + 1},1" for n in range(40_000))],
                                   ["40000", *(f"n{n}" for n in range(40_000))]])  # fmt: skip
def test_many_names_without_distances_are_refused_before_a_square_is_made(lines, monkeypatch):
    monkeypatch.setattr(np, "full", pytest.fail)
    with pytest.raises(TransdistError, match=r"no distance for|has 0 distances"):
        parse_matrix(lines, "m", print)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_damaged_file_is_read_or_clearly_refused(program):
    chance = random.Random(program)
    for _ in range(150):
        lines = damaged(PROGRAMS[program][0], chance).split("\n")
        looks_like_matrix(lines)
        with clear_refusal("m"):
            names, distances = parse_matrix(lines, "m", lambda _: None)
            assert len(set(names)) == len(distances) > 1
            assert (distances == distances.T).all()
            assert 0 == distances.trace() <= distances.min()


PAIRS = "a,b,{0}.05\na,c,{0}.125\nb,c,{0}.2"
FROM_PAPERS = {
    "a mean": (",a,b,c,Mean\na,0,.05,.125,.09\nb,.05,0,.2,.1\nc,.125,.2,0,.2\nMean,.09,.1,.2,", 1),
    "counts above": ("a,-,5,12\nb,.05,-,20\nc,.125,.2,-", 1),
    "sorted columns": (",b,a,c\na,NA,NA,NA\nb,NA,.05,NA\nc,.2,.125,NA", 1),
    "thousands": ('a,0,500,"1,250"\nb,500,0,"2,000"\nc,"1,250","2,000",0', 10_000),
    "decimal commas": ("a;0;0,500;1,250\nb;0,500;0;2,000\nc;1,250;2,000;0", 10),
    "sites first": ("x,y,sites,K2P\n" + PAIRS.format("1400,"), 1),
    "differences first": ("x,y,differences,p_distance\n" + PAIRS.format("7,"), 1),
    "1 - ANI": ("x,y,1-ANI\n" + PAIRS.format(""), 1),
    "BLAST": ("qseqid,sseqid,pident\na,b,95\na,c,87.5\nb,c,80", 100),
    "QIIME 2": (
        ",SubjectID1,SubjectID2,Group1,Group2,Distance\n0,a,b,u,u,.05\n1,a,c,u,v,.125\n2,b,c,u,v,.2",
        1,
    ),
}


@pytest.mark.parametrize("kind", FROM_PAPERS)
def test_the_distances_are_found_among_other_numbers(kind):
    text, scale = FROM_PAPERS[kind]
    expected = scale * np.array([[0, 0.05, 0.125], [0.05, 0, 0.2], [0.125, 0.2, 0]])
    assert_is(read(text.split("\n"))[0], list("abc"), expected)


def test_a_header_that_contradicts_its_triangle_is_refused():
    with pytest.raises(TransdistError, match="every pair needs"):
        read([",d,c,b,a", "a,,,,", "b,.1,,,", "c,.2,.3,,", "d,.4,.5,.6,"])
