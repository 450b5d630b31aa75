import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

import transdist
from transdist.io import _archives, _limits

FASTA = b">a\nACGTAC\n>b\nTTGACA\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "gzip in two parts": lambda data: gzip.compress(data[:7]) + gzip.compress(data[7:]),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"x": data}),
    "gzip in zip": lambda data: zipped({"x.gz": gzip.compress(data)}),
    "tar in gzip": lambda data: gzip.compress(tarred({"x": data})),
}


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        (tmp_path / "in").write_bytes(content)
        return {record.name: record.sequence for record in transdist.read(tmp_path / "in")}

    return from_content


@pytest.mark.parametrize("packer", PACKERS)
def test_packed_files_and_standard_input(read, packer, monkeypatch):
    packed = PACKERS[packer](FASTA)
    assert read(packed) == {"a": "ACGTAC", "b": "TTGACA"}
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert len(transdist.read("-")) == 2


@pytest.mark.parametrize("packer", PACKERS)
def test_an_archive_cut_anywhere_is_refused(read, packer):
    packed = PACKERS[packer](FASTA)
    between_parts = len(gzip.compress(FASTA[:7])) if "two" in packer else None
    for end in set(range(6, len(packed))) - {between_parts}:
        with pytest.raises(transdist.TransdistError, match="cut short or damaged"):
            read(packed[:end])


def test_a_tar_cut_between_its_files_is_refused(read):
    with pytest.raises(transdist.TransdistError, match="cut short"):
        read(tarred({"a.fa": FASTA, "b.fa": FASTA})[:1024])


def test_a_sequencing_services_zip(read):
    files = {
        "run/A1.seq": "ACGTAC",
        "run/B1.txt": "TTGACA",
        "run/report.pdf": "%PDF",
        "__MACOSX/._A1.seq": "\0",
    }
    with pytest.warns(transdist.Notice, match=r"skipped 1 item, not DNA or RNA: run/report\.pdf"):
        assert read(zipped(files)) == {"A1": "ACGTAC", "B1": "TTGACA"}


def test_what_comes_along_with_sequences_is_skipped(read):
    files = {
        "gene.fna": FASTA,
        "protein.faa": ">p\nMKVLEEQPLF",
        "a.qual": ">a\n40 40",
        "failed.seq": "",
    }
    files |= {"README.md": "Title\n> a note\nmore words", "x.ab1": "ABIF", "x.seq": "GGGT"}
    with pytest.warns(transdist.Notice, match=r"skipped 4 items|in place of 1 file: .*x\.ab1"):
        assert list(read(zipped(files))) == ["a", "b", "x"]


def test_a_folder_of_mixed_files(tmp_path):
    document = zipped({"[Content_Types].xml": "", "word/document.xml": ""})
    files = {
        "a.gz": gzip.compress(FASTA),
        "c.seq.xz": lzma.compress(b"GGGT"),
        "notes.docx": document,
    }
    for name, data in (files | {"tree.nwk.gz": gzip.compress(b"(a,b);")}).items():
        (tmp_path / name).write_bytes(data)
    with pytest.warns(transdist.Notice, match=r"skipped 2 items.*notes\.docx, tree\.nwk\.gz"):
        assert [record.name for record in transdist.read(tmp_path)] == ["a", "b", "c"]
    with pytest.raises(transdist.TransdistError, match=r"a Word document; .* Save As"):
        transdist.read(tmp_path / "notes.docx")


def test_an_error_names_the_member_and_its_line(read):
    with pytest.raises(transdist.TransdistError, match=r"in: b\.fa, line 2: c contains '!'"):
        read(zipped({"a.fa": FASTA, "b.fa": ">c\nAC!T"}))


@pytest.mark.parametrize("packer", [*PACKERS, None])
def test_the_limit_on_size_holds_for_every_packing(read, packer, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_BYTES", 20_000)
    with pytest.raises(transdist.TransdistError, match="unpacked, which is the limit"):
        read(PACKERS.get(packer, bytes)(b">a\n" + b"ACGT" * 6000))


def test_a_large_stream_is_measured_and_then_read_whole_but_a_bomb_is_not(read, monkeypatch):
    monkeypatch.setattr(_archives, "_SMALL_STREAM_BYTES", 10)
    assert read(gzip.compress(FASTA)) == {"a": "ACGTAC", "b": "TTGACA"}
    with pytest.raises(transdist.TransdistError, match="over 900 times its size"):
        read(bz2.compress(b">a\n" + b"A" * 1_000_000))


def test_endless_nesting_is_refused(read):
    data = FASTA
    for _ in range(6):
        data = gzip.compress(data)
    with pytest.raises(transdist.TransdistError, match="deep; unpack it first"):
        read(data)


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MAX_SEQUENCES", 1, "line 3: there are more than 1 sequences"),
        ("MAX_BASES", 5, "line 1: a has over 5 bases"),
        ("MAX_LINES", 3, "has over 3 lines"),
    ],
)
def test_the_other_limits(read, monkeypatch, limit, value, cause):
    monkeypatch.setattr(_limits, limit, value)
    with pytest.raises(transdist.TransdistError, match=cause):
        read(FASTA)
