"""Sequences from MEGA and from tables, and the organisms and genes that records name."""

import random
import re
from pathlib import Path

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import transdist
from tests.damage import clear_refusal, damaged
from tests.figures.test_tree_figures import texts_in
from tests.genomes import genbank
from tests.synthetic import dna
from transdist.io import _limits
from transdist.io._sources import Source
from transdist.io._tree_input import ready_matrix_in
from transdist.io.sequences._fields import fields_of
from transdist.io.sequences._reading import Reading, records_in

A, B, C = (dna(random.Random(seed), 60) for seed in range(3))
NAMED = {"a": A, "b": B, "c": C}
NUMBERED = {"ASV1": A, "ASV2": B, "ASV3": C}


def read(text, **options):
    notices = []
    sources = [Source("f", "f", text.split("\n"))]
    assert ready_matrix_in(sources, Reading(), notices.append) is None
    return records_in(sources, Reading(**options), notices.append), " ".join(notices)


def rows(form, names="abc"):
    lines = zip(names, (A, B, C), strict=True)
    return "".join(
        form.format(n=n, name=name, bases=bases) + "\n" for n, (name, bases) in enumerate(lines, 1)
    )


TABLES = {
    "two columns": (rows("{name}\t{bases}"), NAMED, "^$"),
    "blanks": (rows("{name}  {bases}"), NAMED, "^$"),
    "sequence first": (rows("{bases};{name}"), NAMED, "^$"),
    "kept its >": (rows(">{name},{bases}"), NAMED, "^$"),
    "numbers as names": (rows("{n}\t{bases}"), {"1": A, "2": B, "3": C}, "^$"),
    "write.csv": ('"","ASV","seq"\n' + rows('"{n}","{name}","{bases}"'), NAMED, "^$"),
    "write.table": ('"id" "x"\n' + rows('"{n}" "{name}" "{bases}"'), NAMED, "^$"),
    "fx2tab": (rows("{name}\t{bases}\t" + "C" * 60), NAMED, "not column 3"),
    "counts": ("ASV_ID\tS1\tsequence\n" + rows("{name}\t{n}0\t{bases}"), NAMED, "not S1"),
    "titled": ("Run 7\n\nsite,Sequence,Name\n" + rows("x,{bases},{name}"), NAMED, "1 line.*site"),
    "primers": ("id,primer,gene\n" + rows("{name},AGAGTTTGATCCTGGCTCA,{bases}"), NAMED, "primer"),
    "an empty row": ("id,seq\n" + rows("{name},{bases}") + "d,NA\n", NAMED, "a sequence: d"),
    "seqtab": (f'"","{A}","{B}","{C}"\n"s1",1,0,2\n"s2",0,3,4\n', NUMBERED, "ASV1 to ASV3"),
    "seqtab of numbers": (f"\t{A}\t{B}\t{C}\n101\t1\t0\t2\n", NUMBERED, "ASV1 to ASV3"),
    "seqtab with blanks": (f'"{A}" "{B}" "{C}"\n"s1" 1 0 2\n', NUMBERED, "ASV1 to ASV3"),
    "seqtab with notes": (f",{A},{B},{C},site\ns1,1,0,2,here\n", NUMBERED, "no sequences: site"),
    "seqtab, turned": ("\ts1\ts2\n" + rows("{bases}\t{n}\t5"), NUMBERED, "ASV1 to ASV3"),
    "taxa": (",Kingdom,Genus\n" + rows("{bases},Bacteria,G{name}"), NUMBERED, "Kingdom, Genus"),
}
HEAD = "#mega\n!Title One; two [;\n!Format DataType=DNA indel=- identical=. missing=?;\n"
DOTS = "." * 59
MEGAS = {
    "sequential": HEAD + rows("#{name}\n{bases}"),
    "interleaved": HEAD + rows("#{name} {bases:.25}") + "!Label __;\n[a\nnote]\n!Gene=x;\n"
    + "".join(f"#{name} {bases[25:40]} [40] {bases[40:]}\n" for name, bases in NAMED.items()),
    "old": "#mega\nTITLE: written by hand\n\n" + rows('#{name} "a note" {bases}'),
    "stated": "#MEGA\n!Format\n NSeqs=3 NSites=60\n;\n!Description\n #1 is x\n;\n"
    + rows("#{name}_{{g}} {bases}"),
}  # fmt: skip


@pytest.mark.parametrize("kind", TABLES)
def test_tables(kind):
    text, expected, notice = TABLES[kind]
    records, told = read(text)
    assert {record.name: record.sequence for record in records} == expected
    assert re.search(notice, told), told


@pytest.mark.parametrize("kind", MEGAS)
def test_mega(kind):
    records, told = read(MEGAS[kind])
    assert {record.name: record.sequence for record in records} == NAMED
    assert told == ""


def test_megas_dots_are_the_first_sequence_even_where_it_has_a_gap():
    records, _ = read(HEAD + "#a AC-TTA\n#b ..G..C\n#c ...?.A")
    assert [record.sequence for record in records] == ["ACTTA", "ACGTTC", "AC?TA"]


def test_megas_groups_colour_the_tree(cli):
    names = "a_{Frogs}", "b{Frogs}", "c_{country=Peru|group=Fish}"
    Path("in.meg").write_text(HEAD + rows("#{name} {bases}", names) + rows("#{name} {bases}"))
    records = transdist.read("in.meg")
    assert [(r.name, r.group, len(r)) for r in records] == [
        ("a", "Frogs", 120), ("b", "Frogs", 120), ("c", "Fish", 120),
    ]  # fmt: skip
    cli("tree", "in.meg", "--figure", "t.svg", "-o", "t.nwk")
    assert {"Frogs", "Fish"} <= set(texts_in(Path("t.svg")))
    cli("convert-tree", "t.nwk", "--metadata", "in.meg", "--strip", "country", "--figure", "t.svg")
    assert "Peru" in texts_in(Path("t.svg"))


def test_the_lines_of_one_sequence_are_no_table():
    (record,) = read(f"1\t{A}\n61\t{B}\n121\t{C}")[0]
    assert record.sequence == A + B + C


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,host\na,eel\nb,cod", "is a table, but no column of it holds sequences"),
        ("id,16S,gyrB\n" + rows("{name},{bases},{bases}"), r"several columns .*\(16S, gyrB\)"),
        ("id,seq\n" + rows("{name},{bases}", ["a", "", "c"]), "line 3: this sequence has no name"),
        ("id,seq\n" + rows("{name},{bases}") + '"d,ACGT\ne,ACGT', "line 5: a quote is never"),
        (HEAD + f"#a {A}\n#b {DOTS}", "line 5: b has 59 sites, not 60"),
        (MEGAS["stated"].replace("NSeqs=3", "NSeqs=4"), "4 sequences are promised"),
        ("#mega\n!Title never ended\n#a ACGT", "line 2: this command has no ;"),
        (HEAD + "#a ACGT [never closed", "line 4: this comment has no ]"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(transdist.TransdistError, match=message):
        read(text)


@pytest.mark.parametrize("text", [TABLES["two columns"][0], TABLES["seqtab"][0], MEGAS["old"]])
def test_the_limit_on_sequences(text, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_SEQUENCES", 2)
    with pytest.raises(transdist.TransdistError, match="more than 2 sequences"):
        read(text)


@pytest.mark.parametrize("kind", [*TABLES, *MEGAS])
def test_a_damaged_file_is_read_or_clearly_refused(kind):
    chance = random.Random(kind)
    text = MEGAS.get(kind) or TABLES[kind][0]
    for _ in range(150):
        with clear_refusal("f"):
            source = Source("f", "f", damaged(text, chance).split("\n"))
            records = records_in([source], Reading(), lambda _: None)
            assert len({record.name for record in records}) == len(records) > 0


FUNGI = "k__Fungi;p__Ascomycota;"
HEADERS = {
    f"Aa_bb|AB123456|SH1.09FU|refs|{FUNGI}g__Aa;s__Aa_bb": "Aa_bb",
    "Fungi_sp|UDB1|SH1.09FU|reps|k__Fungi;p__unidentified;g__unidentified;s__Fungi_sp": "Fungi_sp",
    f"UDB1|{FUNGI}g__Aa;s__Aa_bb|SH1.09FU": "Aa_bb",
    f"EUK1;{FUNGI}f__Xx_fam_Incertae_sedis;g__unclassified;s__unclassified": "Ascomycota",
    f"EUK1;{FUNGI}g__Aa;s__bb": "Aa bb",
    f"12 {FUNGI}g__[Aa]; s__": "[Aa] sp.",
    "G1 d__Bacteria;g__Aa_A;s__Aa_A bb [location=1..9] [ssu_len=9]": "Aa_A bb",
    'X1;tax=d:Bacteria,p:"Bacillota",g:Aa,s:Aa_bb;size=4': "Aa_bb",
    "X1;tax=d:Fungi,p:Ascomycota;": "Ascomycota",
    "ABCD123-20|Aa bb|COI-5P|AB123456": "Aa bb",
    "ABCD123-20|Costa Rica|Bombus terrestris|COI-5P": "Bombus terrestris",
    "ABCD123-20|Lepidoptera|COI-5P": "Lepidoptera",
    "ABCD123-20|COI-5P|Peru|Animalia,Arthropoda,Insecta,None,Aa,Aa bb,None": "Aa bb",
    "AB123456.1.9_U|18S_rRNA|nucleus||Eukaryota|TSAR|Dino|Aa|Aa_bb": "Aa_bb",
    "AB123456.1.9_U||Eukaryota|TSAR|Dino|Dino_X|Dino_XX_sp.": "Dino",
    "AB123456.1.<1.>9\troot_1;Eukaryota_2759;Aa_5;Aa bb_22": "Aa bb",
    "Bacteria;Bacillota;Bacilli;Bacillales;": "Bacillales",
    "U1\tBacteria(100);Bacillota(99);Bacilli(80);Bacilli_unclassified(80);": "Bacilli",
    "AB123456.1.9 Bacteria;Bacillota;Bacilli;Aa;unidentified": "Aa",
}


@pytest.mark.parametrize("header", HEADERS)
def test_organisms(header):
    (record,), told = read(f">{header}\n{A}", names="organism")
    assert record.name == HEADERS[header]
    assert told == ""
    # The labels of a figure find it too, whatever the leaves are named.
    found = fields_of(read(f">{header}\n{A}")[0][0])["organism"]
    assert found.replace("_", " ") == HEADERS[header].replace("_", " ")


def annotated(features, lineage="Eukaryota"):
    record = SeqRecord(Seq(A + B + C), id="X1", name="X1", description="made up")
    record.annotations = {"molecule_type": "DNA", "taxonomy": [lineage], "organism": "Aa bb"}
    record.features = [
        SeqFeature(SimpleLocation(start, end), kind, qualifiers={"product": [name]})
        for kind, name, start, end in features
    ]
    return record.format("genbank")


@pytest.mark.parametrize(
    ("kind", "names", "other"),
    [
        ("rRNA", ["25S", "26S ribosomal RNA", "28S rRNA", "LSU"], "5.8S ribosomal RNA"),
        ("rRNA", ["18S", "SSU rRNA", "17S ribosomal RNA"], "5S small subunit ribosomal RNA"),
        ("CDS", ["COII", "COX2", "CO2", "MT-CO2", "cytochrome c oxidase subunit II"], "COIII"),
        ("CDS", ["COI", "cox1", "cytochrome oxidase subunit 1 (COI)"], "COII"),
        ("CDS", ["ND4", "nad4", "NADH dehydrogenase subunit IV"], "ND4L"),
        ("CDS", ["ATP6", "ATPase 6", "ATP synthase F0 subunit 6"], "ATP8"),
        ("CDS", ["cob", "Cyt b", "cytochrome b"], "cytochrome b6"),
        ("CDS", ["rpoB", "RNA polymerase subunit beta"], "RNA polymerase subunit beta'"),
        ("CDS", ["tef1", "translation elongation factor EF-1 alpha"], "elongation factor 2"),
        ("misc_feature", ["26S ribosomal RNA", "28S rRNA"], "near 28S rRNA"),
        ("misc_RNA", ["ITS2", "internal transcribed spacer 2"], "ITS1"),
    ],
)
def test_every_name_of_a_gene_finds_every_other(kind, names, other):
    for written in names:
        text = annotated([(kind, other, 0, 60), (kind, written, 60, 120)])
        for asked in names:
            assert [record.sequence for record in read(text, feature=asked)[0]] == [B]


def test_a_short_second_copy_is_left_out_but_a_whole_one_is_not():
    features = [("CDS", "COX2", 0, 60), ("CDS", "COII", 60, 80), ("CDS", "cox2", 120, 180)]
    records, told = read(annotated([*features, ("exon", "COX2", 0, 55)]), feature="CO2")
    assert [record.sequence for record in records] == [A, C]
    assert told == "Left out a short second copy of CO2 in X1 (20 bases beside 60)."


def test_neither_a_pseudogene_nor_a_remark_is_taken_for_the_gene():
    features = [
        ("gene", "1..60", 'gene="COX2"', "pseudo"),
        ("CDS", "1..60", 'gene="COX2"'),
        ("CDS", "61..120", 'gene="COII"'),
        ("misc_feature", "1..180", 'note="COII"'),
        ("misc_feature", "121..180", 'note="26S ribosomal RNA D1/D2 region"'),
    ]
    text = genbank("X1", features, A + B + C)
    records, told = read(text, feature="CO2")
    assert [record.sequence for record in records] == [B]
    assert told == "Left out a pseudogene of CO2 in 1 record: X1."
    assert [record.sequence for record in read(text, feature="28S")[0]] == [C]


def test_dots_in_a_table_are_the_first_sequence():
    other = "C" if A[-1] != "C" else "G"
    records, _ = read(f"a\t{A}\nb\t{DOTS}{other}\nc\t{DOTS}.\n")
    assert [record.sequence for record in records] == [A, A[:-1] + other, A]
