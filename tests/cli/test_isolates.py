"""From a folder of traces to a species and a tree, on the command line."""

import csv
import io
import random
import sys
from pathlib import Path

import dendropy
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from tests.synthetic import dna, fasta
from tests.traces import changed, trace, write_pair
from transdist.projects._repeating import repeat_command
from transdist.projects.storage._file import read_project

ISOLATES = {
    "IsoA": "Bacillus_subtilis",
    "IsoB": "Pseudomonas_aeruginosa",
    "IsoC": "Vibrio_cholerae",
}


@pytest.fixture
def plate(cli, genes):
    """Each isolate has two changes. Returns their genes."""
    isolates = {name: changed(genes[species], [300, 1200]) for name, species in ISOLATES.items()}
    for name, gene in isolates.items():
        write_pair("plate", name, gene)
    headers = {
        f"NR_{n}.1 {name.replace('_', ' ')} 16S": g for n, (name, g) in enumerate(genes.items())
    }
    Path("refs.fa").write_text(fasta(headers))
    return isolates


def rows_of(text, delimiter="\t"):
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def sisters(newick):
    tree = dendropy.Tree.get(data=newick, schema="newick", preserve_underscores=True)
    return [
        sorted(leaf.taxon.label for leaf in node.child_nodes() if leaf.is_leaf())
        for node in tree.internal_nodes()
    ]


def test_assemble_writes_contigs_a_report_and_a_project(cli, plate):
    Path("plate/IsoD_27F.ab1").write_bytes(trace("NNNNN"))
    done = cli("assemble", "plate", "--report", "r.csv", "--project", "p.transdist")
    assert done.code == 0
    assert {
        record.id: str(record.seq) for record in SeqIO.parse(io.StringIO(done.out), "fasta")
    } == plate
    assert done.messages[-1] == "4 samples from 7 reads: merged (3), failed (1)."
    report = rows_of(Path("r.csv").read_text("utf-8"), ",")
    assert {row["sample"]: row["verdict"] for row in report} == dict.fromkeys(plate, "merged") | {
        "IsoD": "failed"
    }
    assert len(read_project(Path("p.transdist")).samples) == 4


def test_a_plate_that_failed_whole_is_an_error_with_a_report(cli):
    Path("a_F.ab1").write_bytes(trace("NNNNN"))
    done = cli("assemble", "a_F.ab1", "-o", "out.fa", "--report", "r.tsv")
    assert done.code == 1
    assert not Path("out.fa").exists()
    assert Path("r.tsv").exists()
    assert "every read failed" in done.messages[-1]


def test_unmerged_reads_can_be_kept_and_blanks_do_not_cut_a_name(cli, genes):
    write_pair("plate", "soil 7", genes["Bacillus_subtilis"], length=600)
    names = [
        line.split()[0]
        for line in cli("assemble", "plate", "--keep-unmerged").out.splitlines()[::2]
    ]
    assert names in ([">soil_7", ">soil_7_27F"], [">soil_7", ">soil_7_1492R"])


def test_identify_assembles_first_and_builds_the_tree(cli, plate):
    Path("plate/IsoD_27F.ab1").write_bytes(b"")
    outputs = "--tree t.nwk --figure t.svg --sequences s.fa --report v.tsv --project p.transdist"
    done = cli("identify", "plate", "--references", "refs.fa", "--top", 2, *outputs.split())
    rows = rows_of(done.out)
    assert f'font-style: italic">{rows[0]["organism"]}<' in Path("t.svg").read_text("utf-8")
    assert [(row["query"], row["rank"]) for row in rows] == [(q, r) for q in plate for r in "12"]
    for row in rows[::2]:
        species = ISOLATES[row["query"]].replace("_", " ")
        length = len(plate[row["query"]])
        assert row["organism"] == species
        assert row["differences"] == "2"
        assert row["compared"] == str(length)
        assert float(row["identity"]) == pytest.approx(100 - 200 / length, abs=0.01)
        assert row["coverage"] == "100.0"
        assert row["verdict"].split(":")[0] == f"Matches {species}"
        pair = sorted([row["query"], f"{species.replace(' ', '_')}_{row['reference']}"])
        assert any(set(pair) <= set(clade) for clade in sisters(Path("t.nwk").read_text()))
    assert [row["level"] for row in rows_of(Path("v.tsv").read_text())] == [
        *["species"] * 3,
        "failed",
    ]
    project = read_project(Path("p.transdist"))
    assert set(project.tree.node_of) == {record.id for record in SeqIO.parse("s.fa", "fasta")}
    assert "IsoA" in Path("t.svg").read_text("utf-8")


def test_references_in_the_folder_of_the_reads_are_no_queries_and_are_never_replaced(cli, plate):
    Path("refs.fa").rename("plate/refs.fa")
    command = "identify", "plate", "--references", "plate/refs.fa"
    assert {row["query"] for row in rows_of(cli(*command).out)} == set(plate)
    assert cli(*command, "-o", "plate/refs.fa").code != 0


def test_a_verdict_warns_of_reads_that_disagree(cli, plate):
    Path("plate/IsoB_1492R.ab1").replace("plate/IsoC_1492R.ab1")
    rows = rows_of(
        cli("identify", "plate", "--references", "refs.fa", "--top", 1, "--report", "v.tsv").out
    )
    assert [row["verdict"].startswith("Check the reads") for row in rows] == [False, False, True]
    assert "Vibrio cholerae" in rows[2]["verdict"]
    assert "Pseudomonas aeruginosa" in rows[2]["verdict"]
    assert rows_of(Path("v.tsv").read_text())[2]["level"] == "reads disagree"


def test_genbank_references_give_their_organisms(cli, genes):
    gene = genes["Bacillus_subtilis"]
    notes = {"molecule_type": "DNA", "organism": "Bacillus subtilis"}
    SeqIO.write(
        SeqRecord(Seq(gene), "X1.1", "X1", "16S gene", annotations=notes), "r.gb", "genbank"
    )
    Path("q.fa").write_text(fasta({"q": gene}))
    assert (
        rows_of(cli("identify", "q.fa", "--references", "r.gb").out)[0]["organism"]
        == "Bacillus subtilis"
    )


def test_tree_assembles_reads_and_passes_finished_sequences_through(cli, plate):
    options = "--assemble --cutoff 0.05 --primer 27F --project p.transdist --methods m.txt"
    done = cli("tree", "plate", "refs.fa", "--names", "organism", *options.split())
    for name, species in ISOLATES.items():
        assert sorted([name, species.replace("_", " ")]) in sisters(done.out)
    assert "Mott's method with a cut-off of 0.05, and at the primers 27F" in Path(
        "m.txt"
    ).read_text("utf-8")
    assert cli(*repeat_command(read_project(Path("p.transdist"))).arguments).code == 0
    assert Path("tree.nwk").read_text() == done.out


def test_raw_reads_are_pointed_to_assembling_once(cli, plate):
    notices = [
        message
        for message in cli("tree", "plate", "--names", "file").messages
        if "assemble them first" in message
    ]
    assert len(notices) == 1
    assert "Trim and merge the reads first" in cli("diagnose", "plate").out.splitlines()[0]
    assert cli("tree", "plate", "--cutoff", 0.05).code == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no line break in a name")
def test_a_line_break_in_the_name_of_a_read_becomes_a_blank_with_a_notice(cli):
    bases = dna(random.Random(0), 200)
    Path("odd").mkdir()
    Path("odd/a\nb_F.fastq").write_text(f"@read\n{bases}\n+\n{'I' * 200}\n")
    result = cli("assemble", "odd")
    assert "line break" in " ".join(result.messages)
    assert "".join(result.out.splitlines()[1:]) == bases
