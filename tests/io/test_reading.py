import io

import pytest
from Bio import SeqIO

import transdist
from transdist.io._sources import example_file

CLEAN = ">a first one\nACGTAC\nGGTT\n>bé\nTTGACA\n"
EXPECTED = [("a", "ACGTACGGTT"), ("bé", "TTGACA")]


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "in.fasta"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(record.name, record.sequence) for record in transdist.read(path, **options)]

    return from_content


def test_the_example_reads_as_in_biopython():
    expected = [(record.id, str(record.seq)) for record in SeqIO.parse(example_file(), "fasta")]
    assert [(record.name, str(record)) for record in transdist.example()] == expected


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \n\n"),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.replace(">", " > "),
        CLEAN.replace(">b", "\ufeff>b"),
        CLEAN.replace("first", "5'->3'\u2028first"),
        CLEAN.replace("ACGTAC", "  1 acg\tta\xa0c 6"),
        CLEAN.replace("GGTT", "; a remark\nGGTT*"),
        CLEAN.replace("GGTT", "6\nGGTT"),
        CLEAN.replace("TTGACA", "5\u2032-TTGACA-3'"),
        "; a remark\n" + CLEAN,
    ],
    ids=repr,
)
def test_the_same_records_however_the_file_was_saved(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (CLEAN.encode("cp1252"), "read as Windows-1252"),
        (CLEAN.replace("GGTT", "-G.G~TT"), "removed the gaps of 1 record: a"),
        ("My sequences\n" + CLEAN, "ignored 1 line of text"),
    ],
)
def test_changes_get_a_notice(read, content, notice):
    with pytest.warns(transdist.Notice, match=notice):
        assert read(content) == EXPECTED


def test_repeated_and_missing_names_lose_no_record(read):
    with pytest.warns(transdist.Notice) as notices:
        records = read(">a\nAA\n>a\nCC\n>a_2\nGG\n>\nTT\n")
    assert records == [("a", "AA"), ("a_3", "CC"), ("a_2", "GG"), ("unnamed", "TT")]
    assert "line 7: the header is empty" in str(notices[0].message)
    assert "a to a_3" in str(notices[1].message)


def test_whole_headers_as_names(read):
    assert read(CLEAN, names="header")[0][0] == "a first one"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n\n", "is empty"),
        ("Dear colleague,\nhere they are.\n", "is not FASTA"),
        ("ACGT" * 10 + "\n" + CLEAN, "line 1: a sequence has no header"),
        (CLEAN.replace("GGTT", "GG!T"), "line 3: a contains '!'"),
        (CLEAN.replace("TTGACA", "TTGACA*\nACGT"), r"line 5: bé contains '\*'"),
        (CLEAN.replace("TTGACA", "TTGACA\nTTGEACAA"), "line 6: bé contains 'E'"),
        (CLEAN.replace("GGTT\n", "GGTT"), "line 3: a contains '>'"),
        (">a\nACGTAC\nS12\nACGTAC\n", "line 3: S12 looks like a name"),
        (f">a {'ACGT' * 20}\n>b\nACGT\n", "line 1: the sequence is on the line of its header"),
        (">a\nACGTACGT\nMN123456.1 16S\nGGGGCCCC\n", "line 3: MN123456.1 16S looks like a name"),
        (">a\nACGTACGT\n\n2\nGGGGCCCC\n", "line 4: 2 looks like a name"),
        (">a\nACGTACGT\n\nBat\nGGGGCCCC\n", "line 4: Bat looks like a name"),
        (">DL;a\ngene\nACGT*\n", "line 1: this is PIR"),
        (b">a\n\x00\x02\x03", "line 2: .* binary file"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(transdist.TransdistError, match=rf"in\.fasta.*{cause}"):
        read(content)


def test_folders_files_and_standard_input(tmp_path, monkeypatch):
    files = {"2.fa": ">b\nCC\n", "1.txt": ">a\nAA\n", "notes.txt": "hello", ".hidden.fa": "x"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b">c\nGG\n")))
    with pytest.warns(transdist.Notice, match=r"skipped 1 item, not DNA or RNA: notes\.txt"):
        assert [record.name for record in transdist.read(tmp_path, "-")] == ["a", "b", "c"]
