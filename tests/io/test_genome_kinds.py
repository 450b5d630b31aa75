"""Which rRNA a size means, in records that do and do not state their kind of genome."""

import random
import warnings

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import AfterPosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import transdist
from tests.synthetic import dna
from transdist import Notice, TransdistError


def protein(symbol, **qualifiers):
    return "CDS", 300, {"gene": symbol, **qualifiers}


def product(name, **qualifiers):
    return "CDS", 300, {"product": name, **qualifiers}


def rrna(name, length, **qualifiers):
    return "rRNA", length, {"product": name, **qualifiers}


def pair(small, large):
    """Under names that fit any genome."""
    return [rrna("small subunit ribosomal RNA", small), rrna("large subunit ribosomal RNA", large)]


def contig(genes, name="c1", lineage=(), title="draft", is_partial=False, **source):
    """Each gene is a kind, a length and its qualifiers, and follows the last after ten bases."""
    features = []
    end = 0
    for kind, length, qualifiers in genes:
        start = end + 10
        end = start + length
        location = SimpleLocation(start, AfterPosition(end) if is_partial else end, 1)
        features.append(SeqFeature(location, kind, qualifiers=qualifiers))
    whole = SeqFeature(SimpleLocation(0, end + 10), "source", qualifiers=source)
    bases = Seq(dna(random.Random(name), end + 10))
    record = SeqRecord(bases, name, name, title, features=[whole, *features])
    record.annotations = {"molecule_type": "DNA", "organism": "Aus bus", "taxonomy": list(lineage)}
    return record


@pytest.fixture
def read(tmp_path):
    """The records that are taken, and the notices."""

    def of(records, feature=None, file_format="genbank"):
        path = tmp_path / "contigs.txt"
        path.write_text("".join(record.format(file_format) for record in records))
        with warnings.catch_warnings(record=True, action="always") as told:
            found = transdist.read(path, feature=feature)
        return found, " ".join(str(notice.message) for notice in told)

    return of


@pytest.fixture
def lengths(read):
    """The length of the gene that each size finds."""

    def of(record, file_format="genbank"):
        found = {}
        for size in ("12S", "16S", "18S", "23S", "28S"):
            try:
                (gene,), _ = read([record], size, file_format)
            except TransdistError:
                continue
            found[size] = len(gene)
        return found

    return of


@pytest.mark.parametrize("file_format", ["genbank", "embl"])
@pytest.mark.parametrize(
    ("small", "large"),
    [
        ("rrnS", "rrnL"),
        ("rns", "rnl"),
        ("s-rRNA", "l-rRNA"),
        ("srRNA", "lrRNA"),
        ("MT-RNR1", "MT-RNR2"),
        ("SSU", "LSU"),
        ("mtSSU rRNA", "mtLSU rRNA"),
        ("small subunit ribosomal RNA", "large subunit ribosomal RNA"),
        ("small ribosomal RNA", "large ribosomal RNA"),
        ("rrnS_0", "rrnL_0"),
    ],
)
def test_every_annotators_names_in_part_of_a_mitochondrion(lengths, small, large, file_format):
    record = contig([protein("nad1"), rrna(large, 1300), rrna(small, 790)], is_partial=True)
    assert lengths(record, file_format) == {"12S": 790, "16S": 1300}


VALINE = "tRNA", 68, {"product": "tRNA-Val"}
OF_BACTERIA = [protein("murI"), protein("btuB"), protein("trmA"), protein("hemG")]
OXIDASES = [product("cytochrome c oxidase subunit I"), product("cytochrome b")]
MITOCHONDRIAL = ("12S", "16S")
BACTERIAL = ("16S", "23S")
NUCLEAR = ("18S", "28S")
# The other genes, the lengths of the two rRNAs, the rest of the record, and the rRNAs' sizes.
CONTIGS = {
    "animal, by lengths alone": ([], (950, 1560), {}, MITOCHONDRIAL),
    "animal, with a lineage": ([protein("CYTB")], (950, 1560), {"lineage": ["Eukaryota"]},
                               MITOCHONDRIAL),
    "animal, with odd names": ([protein(f"g{n}") for n in range(4)], (950, 1560), {},
                               MITOCHONDRIAL),
    "animal, by its code": ([product("p", transl_table="5")], (400, 500), {}, MITOCHONDRIAL),
    "animal, by its control region": ([("D-loop", 500, {})], (400, 500), {}, MITOCHONDRIAL),
    "animal, by a piece of a gene": ([protein("nad5_1")], (400, 500), {}, MITOCHONDRIAL),
    "fungus": ([protein("atp9"), product("LAGLIDADG endonuclease"), protein("rps3")], (1500, 3300),
               {}, MITOCHONDRIAL),
    "plant, by its genes": ([protein("matR"), protein("nad9")], (1900, 3400), {}, NUCLEAR),
    "plant, stated": ([], (1900, 3400),
                      {"organelle": "mitochondrion", "lineage": ["Eukaryota", "Embryophyta"]},
                      NUCLEAR),
    "plastid, by its genes": ([protein("ndhB", product="NADH dehydrogenase subunit 2")],
                              (1490, 2810), {"lineage": ["Eukaryota"]}, BACTERIAL),
    "plastid, by lengths": ([], (1490, 2810), {"lineage": ["Eukaryota"]}, BACTERIAL),
    "plastid, by its title": ([], (700, 900), {"title": "Aus bus chloroplast"}, BACTERIAL),
    "plastid, stated": ([], (700, 900), {"organelle": "plastid:apicoplast"}, BACTERIAL),
    "bacterium, by lengths alone": ([], (1540, 2900), {}, BACTERIAL),
    "bacterium with oxidases": ([*OXIDASES, *OF_BACTERIA], (1540, 2900), {}, BACTERIAL),
    "bacterium, by its code": ([product("cytochrome b", transl_table="11")], (1540, 2900), {},
                               BACTERIAL),
    "bacterium, stated": (OXIDASES, (800, 1500), {"lineage": ["Bacteria"]}, BACTERIAL),
    "bacterium's chromosome": ([*OXIDASES * 160], (1540, 2900), {}, BACTERIAL),
    "bacterium's fragments": ([], (800, 1500), {"is_partial": True}, BACTERIAL),
    "nucleus, by lengths alone": ([], (1800, 3400), {}, NUCLEAR),
    "nucleus, among its genes": (OF_BACTERIA, (1800, 3400), {}, NUCLEAR),
    "nucleus, by 5.8S": ([rrna("5.8S ribosomal RNA", 158)], (600, 900), {}, NUCLEAR),
    "nucleus, by a spacer": ([("misc_RNA", 200, {"product": "internal transcribed spacer 1"})],
                             (600, 900), {}, NUCLEAR),
    "nucleus, by its lineage": ([], (600, 900), {"lineage": ["Eukaryota"], "is_partial": True},
                                NUCLEAR),
}  # fmt: skip


@pytest.mark.parametrize("kind", CONTIGS)
def test_the_sizes_follow_the_kind_of_genome(lengths, kind):
    others, bases, options, sizes = CONTIGS[kind]
    record = contig([*others, *pair(*bases)], **options)
    assert lengths(record) == dict(zip(sizes, bases, strict=True))


def test_an_amplicon_across_trna_val_is_mitochondrial(lengths):
    small, large = pair(400, 500)
    assert lengths(contig([small, VALINE, large], is_partial=True)) == {"12S": 400, "16S": 500}


def test_a_stated_size_wins_over_a_symbol(lengths):
    genes = [rrna("16S ribosomal RNA", 500, gene="rrnL"), rrna("small subunit", 400)]
    assert lengths(contig(genes, is_partial=True)) == {"12S": 400, "16S": 500}


def test_a_note_on_the_neighbour_does_not_name_an_rrna(lengths):
    genes = [protein("ND1"), rrna("l-rRNA", 1300, note="follows the 12S gene")]
    assert lengths(contig(genes)) == {"16S": 1300}


def test_an_rrna_may_be_annotated_only_as_a_gene(lengths):
    genes = [protein("ND1"), ("gene", 1300, {"gene": "rrnL"})]
    assert lengths(contig(genes)) == {"16S": 1300}


def test_a_protein_with_the_symbol_of_an_rrna_is_none(lengths):
    assert lengths(contig([("gene", 900, {"gene": "RNR1"}), protein("RNR1")])) == {}


def test_embl_states_an_organelle_on_a_line_of_its_own(tmp_path):
    text = contig(pair(400, 500), is_partial=True).format("embl")
    (tmp_path / "a.embl").write_text(text.replace("\nFH ", "\nOG   Mitochondrion\nXX\nFH ", 1))
    assert len(transdist.read(tmp_path / "a.embl", feature="16S")[0]) == 500


@pytest.mark.parametrize(
    ("record", "notice"),
    [
        (contig([protein("ND6"), *pair(800, 1300)]), "a mitochondrion, by its other genes: c1"),
        (contig(pair(800, 1300)), "a mitochondrion, by its rRNA's name and length: c1"),
        (contig(pair(300, 400)), "a prokaryote, since nothing shows its kind: c1"),
        (
            contig([*pair(300, 400), rrna("16S", 9)], lineage=["Eukaryota"]),
            "a nucleus, since no organelle is named: c1",
        ),
        (contig(pair(1500, 3300), organelle="mitochondrion"), "longer than an animal's: c1"),
    ],
)
def test_a_guess_is_told(read, record, notice):
    assert notice in read([record], "16S")[1]


@pytest.mark.parametrize(
    ("record", "asked"),
    [
        (contig(pair(800, 1300), organelle="mitochondrion"), "16S"),
        (contig([rrna("16S ribosomal RNA", 1500)]), "16S"),
        (contig(pair(800, 1300)), "LSU"),
        (contig(pair(800, 1300)), "large subunit ribosomal RNA"),
    ],
)
def test_nothing_is_told_if_nothing_rests_on_a_guess(read, record, asked):
    assert read([record], asked)[1] == ""


def test_two_genes_that_are_both_called_16s_are_told(read):
    bacterium = contig(pair(1540, 2900), "b", lineage=["Bacteria"])
    animal = contig(pair(800, 1300), "a", organelle="mitochondrion")
    told = read([bacterium, animal], "16S")[1]
    assert "small subunit in b, but is the large one in the mitochondria of a" in told


def test_a_gene_order_has_the_names_of_the_inferred_kind():
    record = contig([protein("cob"), rrna("rrnL", 1300), VALINE, rrna("rrnS", 800)])
    with pytest.warns(Notice, match=r"c1 \(taken for a mitochondrion, by its other genes\)"):
        (found,) = transdist.gene_orders([record])
    assert found.chromosomes[0].genes == ("CYTB", "rrnL", "trnV", "rrnS")


def test_a_mitochondrion_may_call_its_small_subunit_16s():
    genes = [rrna("16S ribosomal RNA", 1500), rrna("23S ribosomal RNA", 2800)]
    (found,) = transdist.gene_orders([contig(genes, organelle="mitochondrion")])
    assert found.chromosomes[0].genes == ("rrnS", "rrnL")


@pytest.mark.parametrize(
    ("lineage", "others"),
    [(["Eukaryota", "Fungi"], []), ([], [rrna("large subunit ribosomal RNA", 3200)])],
    ids=["by its lineage", "by its large subunit"],
)
def test_the_16s_of_a_fungal_mitochondrion_is_its_small_subunit(read, lineage, others):
    genes = [rrna("16S ribosomal RNA", 1500), *others]
    record = contig(genes, lineage=lineage, organelle="mitochondrion")
    for name in ("SSU", "16S"):
        found, _ = read([record], name)
        assert list(map(len, found)) == [1500]
