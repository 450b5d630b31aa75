"""Multiple alignments as other programs read them."""

from pathlib import Path

import dendropy
import pytest
from Bio import AlignIO

import transdist
from tests.synthetic import AWKWARD_NAMES

ROWS = {"Escherichia_coli_K12": "ACGT-RAC" * 9, "b": "ACGTTN-C" * 9, "007": "-CGA-YAC" * 9}
FORMATS = {"a.fasta": "fasta", "a.aln": "clustal", "a.phy": "phylip-relaxed", "a.nex": "nexus"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_in(path):
    with pytest.warns(transdist.Notice, match="removed the gaps"):
        return {record.name: record.aligned for record in transdist.read(path)}


@pytest.mark.parametrize(("path", "kind"), FORMATS.items())
def test_biopython_and_our_reader_get_the_rows_back(path, kind):
    transdist.write_msa(ROWS, path)
    assert {record.id: str(record.seq) for record in AlignIO.read(path, kind)} == ROWS
    assert rows_in(path) == ROWS


def test_clustal_marks_the_columns_that_never_vary():
    transdist.write_msa({"a": "ACGTN-A", "b": "ACAUN-A"}, "a.txt", "clustal")
    assert AlignIO.read("a.txt", "clustal").column_annotations["clustal_consensus"] == "** *  *"


@pytest.mark.parametrize("rows", [["ACGU-", "AC-UN"], ["ACGT-", "AX-U?"]])
def test_nexus_declares_the_letters_that_it_has(rows):
    transdist.write_msa(dict(zip("ab", rows, strict=True)), "a.nex")
    matrix = dendropy.DataSet.get(path="a.nex", schema="nexus").char_matrices[0]
    assert (matrix.data_type, matrix.max_sequence_size) == (
        "nucleotide" if "T" in rows[0] else "rna",
        5,
    )


def test_names_are_kept_where_the_format_can_and_a_notice_says_where_not():
    rows = dict.fromkeys([*AWKWARD_NAMES, "a_b_c"], "AC-T")
    transdist.write_msa(rows, "a.nex")
    assert list(rows_in("a.nex")) == list(rows)
    transdist.write_msa(rows, "a.fasta")
    assert Path("a.fasta").read_text("utf-8").splitlines()[::2] == [f">{name}" for name in rows]
    with pytest.warns(transdist.Notice, match="a_b c as a_b_c_2"):
        transdist.write_msa(rows, "a.phy")
    assert len(rows_in("a.phy")) == len(rows)


@pytest.mark.parametrize(
    ("rows", "path", "message"),
    [
        ({"a": "ACGT", "b": "ACG"}, "a.fa", "b has 3 columns and a has 4"),
        ({}, "a.fa", "no rows"),
        ({"a": "MKLVEEQ-"}, "a.fa", "a is not DNA or RNA"),
        (ROWS, "a.pdf", "an alignment is text"),
    ],
)
def test_what_is_no_alignment_is_refused(rows, path, message):
    with pytest.raises(transdist.TransdistError, match=message):
        transdist.write_msa(rows, path)
