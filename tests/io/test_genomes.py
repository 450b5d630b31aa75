import random
import shutil

import pytest

import transdist
from tests.synthetic import dna, fasta, mutated, reverse_complement


@pytest.fixture
def folder(tmp_path):
    (path := tmp_path / "genomes").mkdir()
    (path / "a.fna").write_text(">c1 Alpha beta\nACGT\n>c2\nGG-A\n>c3\nTT\n")
    (path / "b.fna").write_text(">c1 Gamma delta\nCCCC\n")
    return path


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("names", "expected"), [("id", ["a", "b"]), ("organism", ["Alpha beta", "Gamma delta"])]
)
def test_each_file_is_joined_and_named(folder, packed, names, expected):
    path = shutil.make_archive(folder, "gztar", folder) if packed else folder
    with pytest.warns(transdist.Notice) as notices:
        records = transdist.read(path, names=names, per_file=True)
    assert [(r.name, str(r)) for r in records] == [
        (expected[0], "ACGTNGGANTT"),
        (expected[1], "CCCC"),
    ]
    told = " ".join(str(notice.message) for notice in notices)
    assert "removed the gaps of 1 record" in told
    assert "with an N between them, of 1 file: a (3)." in told


def test_only_several_files_with_long_records_bring_the_hint(folder):
    (folder / "a.fna").write_text(f">chromosome\n{'A' * 50_000}\n>plasmid\nCC\n")
    assert len(transdist.read(folder)) == 3
    (folder / "a.fna").write_text(f">chromosome\n{'A' * 50_001}\n>plasmid\nCC\n")
    assert len(transdist.read(folder / "a.fna")) == 2
    with pytest.warns(transdist.Notice, match=r"1 file: a \(2\).*--per-file"):
        assert len(transdist.read(folder)) == 3


def test_what_cannot_be_joined_is_refused(folder, monkeypatch):
    with pytest.raises(transdist.TransdistError, match="not both"):
        transdist.read(folder, feature="16S", per_file=True)
    (folder / "a.fna").write_text(">p\nMKLVEEFIPQRSTWYMKLVEEFIPQ\n>q\nMKLVEEFIPQRSTWYMKLVEEFIPE\n")
    with pytest.raises(transdist.TransdistError, match=r"a\.fna holds proteins"):
        transdist.read(folder, per_file=True)
    (folder / "a.fna").write_text(">p\nACGT\n>q\nACGT\n")
    monkeypatch.setattr("transdist.io._limits.MAX_BASES", 8)
    with pytest.raises(transdist.TransdistError, match="a has over 8 bases"):
        transdist.read(folder, per_file=True)


def test_drafts_are_nearly_as_far_apart_as_the_finished_genomes(cli, tmp_path):
    chance = random.Random(1)
    genomes = {"a": (first := dna(chance, 60_000)), "b": mutated(chance, first, 0.03)}
    for name, letters in genomes.items():
        cuts = [0, *sorted(chance.sample(range(len(letters)), 5)), None]
        contigs = [letters[cuts[index] : cuts[index + 1]] for index in range(6)]
        contigs[::2] = map(reverse_complement, contigs[::2])
        chance.shuffle(contigs)
        (tmp_path / f"{name}.fa").write_text(fasta({f"c{i}": c for i, c in enumerate(contigs)}))
    cli("matrix", "a.fa", "b.fa", "--per-file", "--inversions", "-o", "m.tsv")
    finished = transdist.distances(genomes, inversions=True)["a", "b"]
    found = transdist.read_matrix(tmp_path / "m.tsv")["a", "b"]
    assert found == pytest.approx(finished, rel=0.05)
