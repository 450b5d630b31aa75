import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import transdist
from tests.genomes import genbank
from tests.literal_motifs import CREB1_JASPAR, other_strand

BEST = "CCTGGTGACGTC"
BOX = ">box\n0 9 0 9 9 9 9 0\n0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 9\n9 0 9 0 0 0 0 0\n"


@pytest.fixture(autouse=True)
def files(cli):
    Path("m.jaspar").write_text(CREB1_JASPAR + BOX)
    Path("s.fa").write_text(f">a\nAA{BEST}AA\n>b\nA{other_strand(BEST)}NTATAAAAG\n")


def table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def texts_in(path):
    return {element.text for element in ElementTree.parse(path).iter() if element.text}


def test_hits_as_a_table_as_bed_and_as_gff3(cli):
    first, second, third = table(cli("pwm", "scan", "m.jaspar", "s.fa").out)
    assert list(first.values())[:6] == ["MA0018.1", "CREB1", "a", "3", "14", "+"]
    assert [second[column] for column in ("start", "end", "strand", "site")] == [
        "2",
        "13",
        "-",
        BEST,
    ]
    assert third["matrix"] == "box"
    assert third["site"] == "TATAAAAG"
    assert first["score"] == "15.43017619"
    assert float(first["p_value"]) == pytest.approx(4**-12)
    scan = "pwm", "scan", "m.jaspar", "s.fa", "--matrix", "CREB1"
    assert cli(*scan, "--format", "bed").out == (
        "a\t2\t14\tMA0018.1\t72\t+\nb\t1\t13\tMA0018.1\t72\t-\n"
    )
    cli(*scan, "-o", "hits.gff3")
    header, line, _ = Path("hits.gff3").read_text().splitlines()
    assert header == "##gff-version 3"
    assert line.split("\t")[3:8] == ["3", "14", "15.43017619", "+", "."]
    assert line.split("\t")[8].startswith("ID=site1;Name=MA0018.1;Alias=CREB1;p_value=5.96")


def test_a_circular_genbank_record_is_scanned_across_its_origin(cli):
    Path("ring.gb").write_text(genbank("ring", [], BEST[5:] + "A" * 28 + BEST[:5]))
    scan = "pwm", "scan", "m.jaspar", "ring.gb"
    (hit,) = table(cli(*scan).out)
    assert hit["start"] == "36"
    assert hit["end"] == "47"
    assert hit["site"] == BEST
    bed = [line.split("\t")[1:3] for line in cli(*scan, "--format", "bed").out.splitlines()]
    assert bed == [["35", "40"], ["0", "7"]]
    assert table(cli(*scan, "--linear").out) == []


def test_an_empty_record_and_a_gene_of_a_genome_are_told_of(cli):
    Path("ring.gb").write_text(genbank("ring", [("CDS", "5..20", 'gene="x"')], f"AAAAA{BEST}AAAAA"))
    result = cli("pwm", "scan", "m.jaspar", "ring.gb", "--feature", "x", "--matrix", "ma0018")
    assert table(result.out)[0]["start"] == "2"
    assert any("positions count from its start" in message for message in result.messages)
    Path("e.fa").write_text(f">e\n>a\n{BEST}\n")
    result = cli("pwm", "scan", "m.jaspar", "e.fa")
    assert len(table(result.out)) == 1
    assert result.messages[-1] == "Notice: Skipped what has no bases: e."


def test_names_stay_text(cli, tmp_path):
    matrix = transdist.WeightMatrix("=1+1", transdist.weight_matrix([BEST]).counts, "$a$;<b>")
    sites = transdist.scan(matrix, {"x y;z": BEST})
    transdist.write_sites(sites, "s.gff3")
    assert "\nx%20y%3Bz\t" in Path("s.gff3").read_text()
    assert "Name=%3D1+1;Alias=$a$%3B<b>;" in Path("s.gff3").read_text()
    with pytest.warns(transdist.Notice):
        transdist.write_sites(sites, "s.csv")
    assert Path("s.csv").read_text().splitlines()[1].startswith("'=1+1,")
    with pytest.warns(transdist.Notice, match="Blanks became underscores in x y;z"):
        transdist.write_sites(sites, "s.bed")
    transdist.draw_sites(sites, "map.svg")
    transdist.draw_logo(matrix, "logo.svg")
    assert "=1+1 $a$;<b>" in texts_in("map.svg") & texts_in("logo.svg")


def test_a_threshold_gives_its_p_value_back(cli):
    asking = "pwm", "p-value", "m.jaspar", "--matrix", "MA0018.1"
    (found,) = table(cli(*asking, "--p-value", "1e-4").out)
    assert float(found["score"]) == pytest.approx(10.888585, abs=1e-6)
    assert float(found["p_value"]) == pytest.approx(1678 / 4**12, rel=1e-10)
    assert table(cli(*asking, "--score", found["score"]).out) == [found]


@pytest.mark.parametrize(
    "sites",
    [
        "TATAAT\ntatgat\n",
        ">a\nTATAAT\n>b\nTATGAT\n",
        ">M1 1\nacgTATAATg\n>M1 2\nccTATGATtt\n",
        "Sequence\nTATAAT\nTATGAT\n",
        "TATAAT\t10\nTATGAT\t2\n",
        "name,site\na,TATAAT\nc,TATGAT\n",
        "CLUSTAL W\n\na   TAT\nb   TAT\n\na   AAT\nb   GAT\n",
    ],
)
def test_a_matrix_is_built_of_sites(cli, sites):
    Path("tata.txt").write_text(sites)
    assert cli("pwm", "build", "tata.txt", "--columns", "3-4").out.split() == [
        ">tata", *"A[01]C[00]G[01]T[20]"
    ]  # fmt: skip


def test_a_logos_letters_are_as_high_as_their_information(cli):
    """The columns have 2, 1 and 0 bits."""
    Path("tata.txt").write_text("TTA\nTTC\nTAG\nTAT\n")
    assert cli("pwm", "build", "tata.txt", "--logo", "l.png", "--logo", "l.pdf").code == 0
    assert Path("l.pdf").read_bytes().startswith(b"%PDF")
    coloured = Image.open("l.png").convert("RGB").convert("HSV").getchannel("S")
    coloured = coloured.point(lambda saturation: 255 * (saturation > 100))
    left, top, right, bottom = coloured.getbbox()
    second = coloured.crop(((left + right) // 2 + 1, top, right, bottom)).getbbox()
    assert (second[3] - second[1]) / (bottom - top) == pytest.approx(0.5, abs=0.01)


def test_the_map_has_every_sequence(cli):
    cli("pwm", "scan", "m.jaspar", "s.fa", "--matrix", "box", "--figure", "map.svg")
    assert {"a", "b", "box"} <= texts_in("map.svg")


def test_matrices_are_compared_and_grouped(cli):
    Path("copy.jaspar").write_text(CREB1_JASPAR.replace("MA0018.1", "copy"))
    best, *others = table(cli("pwm", "compare", "m.jaspar", "copy.jaspar").out)
    assert best["second"] == "copy"
    assert best["similarity"] == "1.0"
    assert len(others) == 2
    groups = table(cli("pwm", "compare", "m.jaspar", "copy.jaspar", "--groups").out)
    assert {row["matrix"]: row["group"] for row in groups} == {
        "MA0018.1": "1",
        "copy": "1",
        "box": "2",
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("scan m.jaspar s.fa --p-value 2", "no word of MA0018.1, box can have the p-value 2"),
        ("scan m.jaspar s.fa --p-value 0.1 --min-score 3", "either --p-value or --min-score"),
        ("scan m.jaspar s.fa --background 1,2,x,4", "not four numbers"),
        ("scan m.jaspar s.fa --matrix SRF", "no matrix SRF; there are MA0018.1 CREB1"),
        ("scan s.fa m.jaspar", "the matrix a has"),
        ("scan m.jaspar s.fa -o m.jaspar", "m.jaspar"),
        ("p-value m.jaspar", "either --p-value or --score"),
        ("build s.fa", "site 2 of the matrix s has"),
        ("build s.fa --columns 5-99", "a range within the sites"),
    ],
)
def test_mistakes(cli, arguments, cause):
    result = cli("pwm", *arguments.split())
    assert result.code > 0
    assert result.out == ""
    assert cause in " ".join(result.messages)
    assert Path("m.jaspar").read_text() == CREB1_JASPAR + BOX
