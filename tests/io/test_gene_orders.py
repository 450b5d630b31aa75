import random
import warnings
from io import StringIO

import pytest
from Bio import SeqIO

import transdist
from tests.damage import clear_refusal, damaged
from tests.genomes import BIRD, MAMMAL, genbank, with_genes
from tests.synthetic import dna, reverse_complement
from transdist import Chromosome, Notice, TransdistError


@pytest.fixture
def read(tmp_path):
    def of(text, **options):
        (tmp_path / "in.txt").write_text(text, encoding="utf-8")
        return transdist.read(tmp_path / "in.txt", **options)

    return of


@pytest.fixture
def order(read):
    def of(*features, **options):
        with warnings.catch_warnings(action="ignore", category=Notice):
            (record,) = read(genbank("A", features, **options))
        return " ".join(record.chromosomes[0].genes)

    return of


@pytest.mark.parametrize(
    ("kind", "qualifier", "name"),
    [
        ("CDS", 'gene="COI"', "COX1"),
        ("CDS", 'product="cytochrome c oxidase subunit III"', "COX3"),
        ("CDS", 'gene="nad4l"', "ND4L"),
        ("CDS", 'product="NADH dehydrogenase subunit 4L"', "ND4L"),
        ("CDS", 'gene="mt-cyb"', "CYTB"),
        ("CDS", 'product="ATPase 8"', "ATP8"),
        ("CDS", 'product="hypothetical protein"', "*"),
        ("rRNA", 'product="s-rRNA"', "rrnS"),
        ("rRNA", 'product="12S ribosomal RNA"', "rrnS"),
        ("rRNA", 'gene="RNR2"', "rrnL"),
        ("rRNA", 'product="large subunit ribosomal RNA"', "rrnL"),
        ("tRNA", 'product="tRNA-Asp"', "trnD"),
        ("tRNA", 'gene="TRNW"', "trnW"),
        ("tRNA", 'gene="trnL1(tag)"', "trnL_CUN"),
        ("tRNA", 'gene="trnL1(taa)"', "trnL_UUR"),
        ("tRNA", 'product="tRNA-Ser(AGY)"', "trnS_AGN"),
        ("tRNA", 'gene="trnS2-UCU"', "trnS_AGN"),
        ("tRNA", 'gene="trnS1"', "trnS_?"),
    ],
)
def test_synonyms(order, kind, qualifier, name):
    assert order((kind, "11..80", qualifier), bases="A" * 200) == name


@pytest.mark.parametrize(
    ("qualifier", "name"),
    [
        ('codon_recognized="UUR"', "trnL_UUR"),
        ('codon_recognized="CUN"', "trnL_CUN"),
        ("anticodon=(pos:41..43,aa:Leu,seq:tag)", "trnL_CUN"),
        ('note="anticodon: UAA"', "trnL_UUR"),
    ],
)
@pytest.mark.parametrize("digit", "12")
def test_leucines_go_by_their_anticodon_and_never_by_their_digit(order, qualifier, name, digit):
    assert order(("tRNA", "11..80", f'gene="trnL{digit}"', qualifier), bases="A" * 200) == name


def cloverleaf(anticodon):
    return "C" * 25 + "GCAGA" + "CT" + anticodon + "AA" + "TCTGC" + "C" * 28


def test_an_anticodon_that_is_not_annotated_is_read_or_follows_from_the_other(read):
    bases = cloverleaf("TAG") + reverse_complement(cloverleaf("TGA")) + "C" * 70
    features = [
        ("tRNA", "1..70", 'product="tRNA-Leu"'),
        ("tRNA", "complement(71..140)", 'product="tRNA-Ser"'),
        ("tRNA", "141..210", 'product="tRNA-Ser"'),
    ]
    records = read(genbank("A", features, bases))
    with pytest.warns(Notice, match="trnS_UCN by its bases, trnS_AGN as the other of the two"):
        (found,) = transdist.gene_orders(records)
    assert found.chromosomes == (Chromosome(("trnL_CUN", "-trnS_UCN", "trnS_AGN"), "circular"),)


def test_joins_and_genes_across_the_origin_count_once(order):
    features = [
        ("gene", "1..3000", 'gene="ignored"'),
        ("CDS", "join(2701..3000,1..90)", 'gene="cox1"'),
        ("CDS", "complement(join(201..300,901..1000))", 'gene="nad5"'),
        ("CDS", "1101..1400", 'gene="cob"'),
        ("CDS", "1104..1400", 'gene="CYTB"'),
        ("CDS", "1501..1600", 'gene="atp8"', "pseudo"),
    ]
    assert order(*features) == "-ND5 CYTB COX1"
    assert order(("CDS", "complement(join(2901..3000,1..300))", 'gene="cox1"'), *features[2:]) == (
        "-COX1 -ND5 CYTB"
    )


def test_a_plastids_genes(order):
    features = [
        ("CDS", "join(complement(901..990),2001..2200,2501..2530)", 'gene="rps12"',
         "trans_splicing"),
        ("CDS", "101..400", 'gene="ndhB"', 'product="NADH dehydrogenase subunit 2"'),
        ("tRNA", "501..537", 'gene="trnL-UAA"'),
        ("tRNA", "801..850", 'gene="trnL-UAA"'),
        ("tRNA", "1301..1373", 'gene="trnfM-CAU"'),
        ("rRNA", "2701..2800", 'product="4.5S ribosomal RNA"'),
    ]  # fmt: skip
    expected = "ndhB trnL_UAA -rps12_1 trnfM rps12_2 rrn4.5"
    assert order(*features, organelle="plastid:chloroplast") == expected


@pytest.mark.filterwarnings("ignore::transdist.Notice")
def test_a_record_says_whether_it_is_circular(read):
    records = read(with_genes("A", MAMMAL) + with_genes("B", MAMMAL, shape="linear"))
    assert [str(record.chromosomes[0]) for record in records] == [f"{MAMMAL} @", f"{MAMMAL} $"]


GRIMM = """# two genomes
>mouse X # a comment
1 -7 +6
  -10 09 $ 2 -3 @
>fly
cox1, -nad5\t\N{MINUS SIGN}trnL_UUR *
"""


def test_grimms_format(read, tmp_path):
    records = read(GRIMM, names="header")
    assert {record.name: list(map(str, record.chromosomes)) for record in records} == {
        "mouse X": ["1 -7 6 -10 9 $", "2 -3 @"],
        "fly": ["cox1 -nad5 -trnL_UUR *"],
    }
    with pytest.warns(Notice, match="without a name"):
        transdist.write_gene_orders(records, tmp_path / "again.txt")
    again = transdist.read(tmp_path / "again.txt", names="header")
    assert [(record.name, record.chromosomes) for record in again] == [
        (record.name, record.chromosomes) for record in records
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\n1 2 3\n>b\n1 0 2\n", "line 4: b has a gene 0"),
        (">a\n1 2 3\n>b\n1 --2 3\n", "line 4: b has '--2'"),
        (">a\n1 2 3\n>b\n>c\n1 2 3\n", "line 3: b has no genes"),
    ],
)
def test_faulty_orders(read, text, message):
    with pytest.raises(TransdistError, match=message):
        read(text)


@pytest.mark.filterwarnings("ignore::transdist.Notice")
@pytest.mark.parametrize(
    "body",
    [
        "ACG TTG ACA GGT",
        "1 acgtacgtac gtacgtacgt\n21 acgtac",
        "A C G T A C G T",
        "MKVLAAGIVG LLLAQWERTY",
        "ACGT--AC GT-ACGTA",
    ],
)
def test_residues_with_blanks_are_no_gene_orders(read, body):
    for record in read(f">a\n{body}\n>b\n{body}\n"):
        assert record.sequence
        assert not record.chromosomes


def test_a_file_of_orders_in_a_folder_of_sequences_is_left_alone(tmp_path):
    (tmp_path / "genes.fasta").write_text(f">a\n{dna(random.Random(1), 100)}\n")
    (tmp_path / "genes.qual").write_text(">a\n40 40 38 12\n")
    (tmp_path / "orders.txt").write_text(GRIMM, encoding="utf-8")
    with pytest.warns(Notice, match="orders.txt"):
        assert [record.name for record in transdist.read(tmp_path)] == ["a"]


@pytest.mark.filterwarnings("ignore::transdist.Notice")
@pytest.mark.parametrize(
    "text",
    [">a\n1 2 3 4 @\n>b\n1 -3 2 4 @\n", with_genes("a", MAMMAL, bases="A" * 800) * 2],
    ids=["GRIMM", "GenBank"],
)
def test_a_damaged_file_is_read_or_refused_clearly(read, text):
    chance = random.Random(1)
    outcomes = set()
    for _ in range(300):
        records = None
        with clear_refusal("in.txt"):
            records = read(damaged(text, chance))
        try:
            found = records and transdist.scenario(records[0], records[-1])
        except TransdistError:
            found = None
        outcomes.add((bool(records), bool(found)))
    assert outcomes >= {(False, False), (True, True)}


@pytest.mark.filterwarnings("ignore::transdist.Notice")
def test_other_annotators_spellings(order, read):
    features = [
        ("CDS", "1..300", 'product="cytochrome c oxidase subunit 1"'),
        ("CDS", "401..600", 'label="CYTB CDS"'),
        ("CDS", "701..900", 'Name="nad5_0"'),
        ("gene", "1001..1200", 'gene="ND2"'),
        ("tRNA", "1301..1370", 'Name="trnL2(taa)"'),
        ("rRNA", "1401..1600", 'product="16S ribosomal RNA"'),
    ]
    assert order(*features, organelle="") == "COX1 CYTB ND5 ND2 trnL_UUR rrnL"
    records = read(">typed\nco1 K \N{EN DASH}12S nad1)\n>ours\nND1 COX1 trnK -rrnS @\n")
    found = transdist.scenario(*records)
    assert len(found.source) == 4
    assert found.distance == 0


def test_biopythons_records_bring_their_annotation():
    man, hen = (
        SeqIO.read(StringIO(with_genes(name, order)), "gb")
        for name, order in (("a", MAMMAL), ("b", BIRD))
    )
    assert transdist.scenario(man, hen).distance == 3
    assert transdist.distances({"x": man, "y": hen}, distance="dcj")["x", "y"] == 2
    assert str(transdist.gene_orders([man])[0].chromosomes[0]) == f"{MAMMAL} @"


def test_linear_records_that_seem_to_be_circles_are_told(read):
    orders = {"a": MAMMAL, "b": BIRD, "c": "trnF COX1 ND5 -ND6 -trnE CYTB trnT -trnP"}
    records = read(
        "".join(with_genes(name, order, shape="linear") for name, order in orders.items())
    )
    with pytest.warns(Notice, match="start elsewhere or on the other strand: c[.]"):
        transdist.distances(records, distance="inversion")
    assert transdist.distances(records, distance="inversion", shape="circular")["a", "c"] == 0


@pytest.mark.parametrize("shift", range(5))
@pytest.mark.parametrize("form", ["-{}", "-g{}", "-ctg{}"])
@pytest.mark.parametrize("separator", [" ", ", ", "\t", "\n"])
def test_an_order_may_be_laid_out_in_lines_of_any_length(read, shift, form, separator):
    """Wherever a look at the start of a line ends, even right after a sign."""
    genes = [form.format(number) for number in [10**shift, *range(100_001, 100_700)]]
    (record,) = read(f">a\n{separator.join(genes)}\n")
    assert record.chromosomes[0].genes == tuple(genes)


@pytest.mark.parametrize(
    "text", [">a\n" + "# a remark\n\n" * 20 + "x y z w v\n", ">a\ndnaA transposase gyrB recF x\n"]
)
def test_neither_remarks_nor_a_long_name_hide_an_order(read, text):
    assert len(read(text)[0].chromosomes[0].genes) == 5
