"""The commands that align and search, and what other programs make of their files."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from Bio import Align, AlignIO

import transdist
from tests.synthetic import AWKWARD_NAMES, family, fasta, reverse_complement

PAIR = ("--example", "--second", "Bacillus_subtilis")


def write(name, sequences):
    Path(name).write_text(fasta(sequences), "utf-8")
    return name


def table(text, delimiter="\t"):
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def test_json_has_the_score_and_the_rows(cli):
    write("in.fa", {"a": "ATTACG", "b": "ATATCG", "c": "GGGG"})
    free = "--match 1 --mismatch 0 --gap-open 0 --gap-extend 0"
    result = cli("align", "in.fa", *free.split(), "--json")
    found = json.loads(result.out)
    assert result.code == 0
    assert result.messages == []
    assert found["score"] == 5
    assert found["rows"] in (["AT-TACG", "ATAT-CG"], ["ATTA-CG", "AT-ATCG"])
    assert json.loads(cli("align", "in.fa", "--scores", "edit", "--json").out)["edit_distance"] == 2


def test_short_peptides_are_aligned(cli):
    """The example of Durbin et al. (1998), chapter 2."""
    write("in.fa", {"x": "HEAGAWGHEE", "y": "PAWHEAE"})
    options = "--scores blosum50 --gap-open 8 --gap-extend 8 --json"
    assert json.loads(cli("align", "in.fa", *options.split()).out)["score"] == 1
    local = json.loads(cli("align", "in.fa", *options.split(), "--mode", "local").out)
    assert local["score"] == 28
    assert local["rows"] == ["AWGHE", "AW-HE"]


def test_the_listing_numbers_every_line_on_either_strand(cli, genes):
    first = genes["Escherichia_coli"]
    second = reverse_complement(genes["Vibrio_cholerae"][300:700])
    write("in.fa", {"a": first, "b": second})
    assert "try --reverse" in cli("align", "in.fa").messages[0]
    listing = cli("align", "in.fa", "--reverse", "--mode", "semiglobal", "--z-score").out
    assert re.search(r"Z-score +\d{2,}\.\d \(p-value", listing)
    lines = re.findall(r"^([ab]) +(\d+) ([A-Z-]+) (\d+)$", listing, re.MULTILINE)
    assert len(lines) == 14
    for name, start, letters, end in lines:
        expected = first[int(start) - 1 : int(end)]
        if name == "b":
            expected = reverse_complement(second[int(end) - 1 : int(start)])
        assert letters.replace("-", "") == expected


@pytest.mark.parametrize("mode", ["global", "local", "overlap"])
def test_biopython_reads_the_exports_back(cli, genes, mode):
    pair = {"a": genes["Escherichia_coli"][:900], "b": genes["Bacillus_subtilis"][300:1200]}
    write("in.fa", pair)
    expected = transdist.align(*pair.values(), mode=mode)
    for name, file_format in (("out.fasta", "fasta"), ("out.aln", "clustal")):
        assert cli("align", "in.fa", "--mode", mode, "-o", name).code == 0
        assert tuple(str(row.seq) for row in AlignIO.read(name, file_format)) == expected.rows

    read, strand, reference, position, cigar = cli(
        "align", "in.fa", "--mode", mode, "--format", "cigar"
    ).out.split()
    fields = read, "0", reference, position, "255", cigar, "*", "0", "0", pair["b"], "*"
    sam = "@SQ\tSN:a\tLN:900\n" + "\t".join(fields) + "\n"
    from_sam = Align.read(io.StringIO(sam), "sam")
    from_sam.sequences[0] = pair["a"]
    assert strand == "+"
    assert from_sam[0] in expected.rows[0]
    assert from_sam[1] in expected.rows[1]
    assert from_sam.counts().identities == expected.markup.count("|")


def test_several_alignments_and_their_picture(cli):
    result = cli("align", *PAIR, "--best", "3", "--json", "--dotplot", "path.svg")
    scores = [each["score"] for each in json.loads(result.out)["alignments"]]
    assert scores == sorted(scores, reverse=True)
    assert len(scores) == 3
    assert "Bacillus_subtilis (1," in Path("path.svg").read_text("utf-8")


def test_a_motif_is_marked_under_its_columns(cli):
    lines = cli("align", *PAIR, "--motif", "GTGYCAGCMGCC").out.splitlines()
    starred = [
        (lines[n - 1], line) for n, line in enumerate(lines) if line.strip(" *") == "" and line
    ]
    assert (
        "".join(a for row, stars in starred for a, b in zip(row, stars, strict=False) if b == "*")
        == "GTGCCAGCAGCC"
    )


def test_an_estimated_matrix_is_read_back_as_scores(cli, genes):
    rows = transdist.align(genes["Escherichia_coli"], genes["Vibrio_cholerae"]).rows
    write("aligned.fa", dict(zip("ab", rows, strict=True)))
    assert cli("score-matrix", "aligned.fa", "-o", "m.txt").messages == ["Wrote m.txt"]
    assert (
        Align.substitution_matrices.read("m.txt")["A", "A"]
        == transdist.estimate_scores(rows)["A", "A"]
        > 0
    )
    from_file, direct = (
        json.loads(cli("align", *PAIR, "--scores", name, "--json").out)
        for name in ("m.txt", "aligned.fa")
    )
    assert from_file["rows"] == direct["rows"]
    assert (
        "m.txt is also an input"
        in cli("align", *PAIR, "--scores", "m.txt", "-o", "m.txt").messages[0]
    )


def test_a_primer_is_listed_with_positions_from_one(cli, genes):
    result = cli("find-primer", "GGACTACNVGGGTWTCTAAT", "--example", "-k", "0")
    rows = table(result.out)
    assert f"in {50 - len(rows)} of 50 sequences" in result.messages[0]
    for row in rows:
        site = genes[row["sequence"]][int(row["start"]) - 1 : int(row["end"])]
        assert row["strand"] == "-"
        assert row["site"] == reverse_complement(site)
    assert len(rows) > 40


def test_search_and_z_score_take_a_query_from_the_input_or_a_file(cli, genes):
    write("query.fa", {"piece": reverse_complement(genes["Vibrio_cholerae"][100:400])})
    best = table(cli("search", "--example", "--query-file", "query.fa").out)[0]
    assert list(best.values())[:6] == ["Vibrio_cholerae", "-", "101", "400", "1500", "100.0"]

    write("in.fa", family(1, 4))
    result = cli("z-score", "in.fa", "--query", "s2", "-o", "z.csv")
    rows = table(Path("z.csv").read_text("utf-8"), ",")
    assert sorted(row["sequence"] for row in rows) == ["s0", "s1", "s3"]
    found = json.loads(cli("z-score", "in.fa", "--query", "s2", "--json").out)
    assert f"mean Z-score {found['mean_z']:.1f}" in result.messages[-1]


def test_names_stay_text(cli):
    write("in.fa", dict(zip(AWKWARD_NAMES, family(2, len(AWKWARD_NAMES)).values(), strict=True)))
    options = "in.fa", "--names", "header"
    found = table(cli("search", *options, "--query", "007").out)
    assert {row["sequence"] for row in found} == {"'=1+1", *AWKWARD_NAMES[1:-1]}
    result = cli(
        "align",
        *options,
        "--first",
        "a_b c",
        "--second",
        "$x$",
        "-o",
        "out.aln",
        "--dotplot",
        "p.svg",
    )
    assert "underscores stand in: a_b c" in result.messages[0]
    assert [row.id for row in AlignIO.read("out.aln", "clustal")] == ["a_b_c", "$x$"]
    assert "$x$ (" in Path("p.svg").read_text("utf-8")


def test_a_model_goes_through_matrix_tree_and_figure(cli):
    write("in.fa", family(3, 9))
    cli("matrix", "in.fa", "--distance", "K2P", "-o", "m.tsv")
    direct = cli("tree", "in.fa", "--distance", "k2p")
    assert direct.out == cli("tree", "m.tsv").out
    assert direct.messages == []

    Path("other.nwk").write_text("((s0,s1),(s2,s3),(s4,(s5,(s6,(s7,s8)))));")
    cli("tree", "m.tsv", "-o", "own.nwk", "--shared-with", "other.nwk", "--figure", "t.svg")
    shared = json.loads(cli("compare-trees", "own.nwk", "other.nwk", "--json").out)["shared"]
    assert f"{shared} of 6 inner branches are also in other.nwk" in Path("t.svg").read_text("utf-8")


def test_an_alignment_file_is_measured_as_it_stands(cli):
    Path("in.phy").write_text("2 10\na         ACGTACGTAC\nb         CGTACGTACG\n")
    result = cli("matrix", "in.phy", "--distance", "p")
    assert float(table(result.out)[0]["b"]) == 1
    assert result.messages[0].startswith("Notice: Took the input as an alignment of 10 columns")


def test_a_folder_of_proteins_gets_its_tree(cli):
    Path("proteins").mkdir()
    for name, end in (("a", "EEQPLF"), ("b", "EEQPLW"), ("c", "DEQALWK")):
        write(f"proteins/{name}.faa", {name: "MKVLAAGIVGLPNVGKSTLF" + end})
    assert "choose the distance p, jc69 or f81" in cli("tree", "proteins").messages[0]
    assert cli("tree", "proteins", "--distance", "p").out.count(":") == 3


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("align --example --second nobody", 1, "the second sequence 'nobody' is not among"),
        ("align --example --gap-open -1", 2, "gap open is a cost"),
        ("align --example --best 2 --mode global", 2, "use the local mode"),
        ("align --example --motif [AC", 2, "write it like"),
        ("align --example --scores nothing.txt", 2, "neither a file nor a known matrix"),
        ("search --example --band 3", 2, "needs the banded extension"),
        ("find-primer ACGT!ACGT --example", 2, "'!', which is not a base"),
        ("score-matrix --example", 1, "is not an alignment"),
    ],
)
def test_an_error_is_one_line(cli, arguments, code, message):
    result = cli(*arguments.split())
    assert result.code == code
    assert result.out == ""
    assert len(result.messages) == 1
    assert message in result.messages[0]


def test_a_family_member_on_the_other_strand_is_turned_and_scored_as_alone(genes):
    gene = genes["Escherichia_coli"][:300]
    other = genes["Vibrio_cholerae"][:300]
    members = {"turned": reverse_complement(other), "odd": gene[:100] + "NRY" + gene[100:]}
    with pytest.warns(transdist.Notice, match="Reverse-complemented to match .*: turned"):
        family = transdist.family_z_score(gene, members)
    assert family.members["turned"] == transdist.z_score(gene, other)
    assert family.members["turned"].z > 20
