"""Trimming and merging, on reads made from known genes."""

import io
import random
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from Bio import SeqIO

import transdist
from tests.synthetic import dna, fasta, mutated, reverse_complement
from tests.traces import abif, changed, fastq, trace, with_poor_ends, write_pair
from transdist.reads._trimming import mott_span

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")
GENE = dna(random.Random(0), 1400)


def assembled(files, **options):
    """Each file is the arguments of a trace, or its bytes."""
    for name, content in files.items():
        content = (content,) if isinstance(content, str) else content
        Path(f"{name}.ab1").write_bytes(content if isinstance(content, bytes) else trace(*content))
    found = transdist.assemble(*(f"{name}.ab1" for name in files), **options)
    return {contig.name: contig.sequence for contig in found.contigs}, found.report[0]


def pair(forward=GENE[:900], reverse=GENE[500:], of_forward=(), of_reverse=(), **options):
    """Both are given on the forward strand, with the qualities that are not 50 by their places."""
    qualities = [
        [dict(given).get(place, 50) for place in range(len(bases))]
        for bases, given in ((forward, of_forward), (reverse, of_reverse))
    ]
    files = {
        "s_F": (forward, qualities[0]),
        "s_R": (reverse_complement(reverse), qualities[1][::-1]),
    }
    contigs, row = assembled(files, **options)
    return contigs["s"], row


@pytest.mark.parametrize("cutoff", [0.001, 0.02, 0.05])
def test_trimming_keeps_the_best_of_all_stretches(cutoff):
    chance = random.Random(1)
    for _ in range(60):
        qualities = [chance.choice([3, 9, 15, 22, 35, 55]) for _ in range(chance.randint(0, 40))]
        gains = [cutoff - 10 ** (-quality / 10) for quality in qualities]
        ends = range(len(gains) + 1)
        best = max(sum(gains[start:end]) for start in ends for end in ends)
        assert sum(gains[slice(*mott_span(np.array(qualities), cutoff))]) == pytest.approx(best)


def test_trimming_agrees_with_biopython():
    bases, qualities = with_poor_ends(random.Random(2), GENE[:700])
    theirs = str(SeqIO.read(io.BytesIO(trace(bases, qualities)), "abi-trim").seq)
    ours = assembled({"s_F": (bases, qualities)}, cutoff=0.05)[0]["s"]
    assert ours == GENE[:700]
    assert theirs in (ours, ours[:-1])  # it has long left out the last good base


def test_a_cutoff_of_one_keeps_everything():
    bases, qualities = with_poor_ends(random.Random(3), GENE[:100])
    assert assembled({"s_F": ("N" + bases, [0, *qualities])}, cutoff=1)[0] == {"s": "N" + bases}


@pytest.mark.parametrize("signal", [True, False])
def test_a_plate_gives_its_genes_back(genes, signal):
    some = {
        f"iso{n}": gene
        for n, gene in enumerate(list(genes.values())[:8])
        if set(gene) <= set("ACGT")
    }
    for name, gene in some.items():
        write_pair("plate", name, gene, signal=signal)
    found = transdist.assemble("plate")
    assert {contig.name: contig.sequence for contig in found.contigs} == some
    assert [(row["verdict"], row["overlap"]) for row in found.report] == [
        ("merged", 1800 - len(gene)) for gene in some.values()
    ]
    assert "iso0_27F: kept 26-925 of 985" in found.report[0]["trimmed"]


def test_several_reads_in_any_order_and_a_lone_reverse_one():
    files = {
        "s_1492R": reverse_complement(GENE[900:]),
        "s_27F": GENE[:520],
        "s_515F": GENE[480:950],
    }
    contigs, row = assembled(files | {"t_R": reverse_complement(GENE[:300])})
    assert contigs == {"s": GENE, "t": GENE[:300]}
    assert row["reads_used"] == 3
    assert row["overlap"] == 40 + 50


def test_the_strand_is_found_whatever_the_name_says():
    contigs, _ = assembled({"s_F": GENE[:900], "s_R": GENE[500:]})
    assert contigs == {"s": GENE}


@pytest.mark.parametrize(("wrong", "right"), [(8, 50), (25, 60), (4, 20)])
def test_the_better_call_wins_in_either_read(wrong, right):
    found, row = pair(
        changed(GENE, [600])[:900], changed(GENE, [700])[500:],
        {600: wrong, 700: right}, {100: right, 200: wrong},
    )  # fmt: skip
    assert found == GENE
    assert row["settled"] == 2
    assert row["conflicts"] == 0


@pytest.mark.parametrize("qualities", [(50, 50), (60, 35), (14, 18)])
def test_a_real_conflict_gets_its_ambiguity_code(qualities):
    found, row = pair(
        changed(GENE, [600])[:900], GENE[500:], {600: qualities[0]}, {100: qualities[1]}
    )
    assert found == GENE[:600] + ("M" if GENE[600] in "AC" else "K") + GENE[601:]
    assert row["verdict"] == "merged"
    assert row["conflicts"] == 1
    assert row["ambiguous"] == 1


def test_two_reads_outvote_one_and_an_n_yields_to_a_base():
    files = {"s_27F": changed(GENE, [600])[:900], "s_515F": GENE[450:650] + "N" + GENE[651:1000]}
    assert assembled(files | {"s_1492R": reverse_complement(GENE[500:])})[0] == {"s": GENE}


@pytest.mark.parametrize("poor_one", range(5))
def test_a_poor_base_too_many_or_too_few_in_a_run_is_mended(poor_one):
    gene = GENE[:600] + "CAAAAC" + GENE[600:]
    longer, shorter = (gene[:601] + run + gene[605:] for run in ("AAAAA", "AAA"))
    assert pair(longer[:900], gene[500:], {601 + poor_one: 7})[0] == gene
    assert pair(gene[:900], shorter[500:], (), {100 + poor_one: 7})[0] == gene


def test_double_peaks():
    other = changed(GENE, range(1400))
    code = ["M" if base in "AC" else "K" for base in GENE]
    # Alone; too low; in both reads; in one read against a clean one; weak, but borne out.
    forward = {100: 0.7, 200: 0.2, 600: 0.8, 700: 0.6, 800: 0.6}
    reverse = {600: 0.7, 800: 0.2, 1200: 0.5}
    files = {
        "s_F": trace(GENE[:900], second={n: (other[n], share) for n, share in forward.items()}),
        "s_R": trace(
            reverse_complement(GENE[500:]),
            second={1399 - n: (reverse_complement(other[n]), s) for n, s in reverse.items()},
        ),
    }
    contigs, row = assembled(files)
    assert contigs["s"] == "".join(
        code[n] if n in (100, 600, 800, 1200) else GENE[n] for n in range(1400)
    )
    assert row["double_peaks"] == 4
    assert row["conflicts"] == 0
    assert assembled(files, peak_ratio=0)[0] == {"s": GENE}


def test_many_double_peaks_make_a_sample_doubtful():
    second = {n: (changed(GENE, [n])[n], 0.8) for n in range(10, 600, 15)}
    _, row = assembled({"s_F": trace(GENE[:600], second=second)})
    assert row["verdict"] == "doubtful"
    assert row["ambiguous"] == len(second)


@pytest.mark.parametrize("start", [700, 800, 690])
def test_reads_that_do_not_overlap_are_not_joined(start):
    with pytest.warns(transdist.Notice, match="s_R does not overlap s_F"):
        found, row = pair(GENE[:700], GENE[start:1350])
    assert found == GENE[:700]
    assert row["verdict"] == "no overlap"
    assert [(r.name, r.sequence) for r in transdist.assemble(".").unmerged] == [
        ("s_R", GENE[start:1350])
    ]


@pytest.mark.parametrize("rate", [0.06, 0.12, 0.2])
def test_reads_of_two_organisms_are_not_joined(rate):
    found, row = pair(GENE[:950], mutated(random.Random(4), GENE, rate)[500:])
    assert found == GENE[:950]
    assert row["verdict"] == "reads disagree"
    assert "s_R differs from s_F at" in row["notes"]


def test_reads_of_close_relatives_are_merged_but_doubted():
    places = [520, 600, 700, 800]
    _, row = pair(changed(GENE, places)[:900], GENE[500:], dict.fromkeys(places, 25))
    assert row["verdict"] == "doubtful"
    assert row["settled"] == 4
    assert pair(changed(GENE, places)[:900], GENE[500:], {520: 12})[1]["verdict"] == "merged"


def test_the_limits_on_overlap_and_conflicts_are_options():
    assert pair(GENE[:700], GENE[675:])[0] == GENE
    assert pair(GENE[:700], GENE[675:], min_overlap=30)[1]["verdict"] == "no overlap"
    other = changed(GENE, range(510, 900, 20))[500:]
    assert pair(reverse=other)[1]["verdict"] == "reads disagree"
    assert pair(reverse=other, max_conflicts=6)[1]["conflicts"] == 20


def test_differences_that_poor_qualities_explain_do_not_part_two_reads():
    poor = dict.fromkeys(range(750, 900), 14)
    found, row = pair(changed(GENE, range(760, 900, 14))[:900], GENE[740:], poor, cutoff=0.05)
    assert found == GENE
    assert row["settled"] == 10


def test_primers_are_trimmed_whole_in_part_and_with_an_error():
    first = "AGAGTTTGATCCTGGCTCAG"
    last = reverse_complement("TACGGCTACCTTGTTACGACTT")
    inner = GENE[:200] + first + GENE[200:400]  # the same bases further in are no primer
    for before, after in (
        (first, last + "A"),
        (first[8:], last[:12]),
        ("TT" + changed(first, [5]), ""),
    ):
        contigs, row = assembled({"s_F": before + inner + after}, primers=["27f", "1492R"])
        assert contigs == {"s": inner}
        assert "primer" in row["trimmed"]
    assert assembled({"s_F": first + inner})[0] == {"s": first + inner}


@pytest.mark.parametrize(
    "content",
    [trace("NNNNN", [0] * 5), trace(GENE[:500], [6] * 500), trace(GENE)[:900], b"", b"\0\1\2" * 99],
    ids=["no signal", "poor", "cut short", "empty", "binary"],
)
def test_a_failed_read_does_not_stop_the_plate(content):
    write_pair("plate", "a", GENE)
    write_pair("plate", "b", GENE)
    for name in ("b_1492R", "c_27F"):
        Path("plate", f"{name}.ab1").write_bytes(content)
    found = transdist.assemble("plate")
    assert {contig.name: contig.sequence for contig in found.contigs} == {
        "a": GENE,
        "b": GENE[:900],
    }
    assert [row["verdict"] for row in found.report] == ["merged", "single read", "failed"]
    assert "b_1492R" in found.report[1]["notes"]


def test_fastq_in_one_file_or_in_a_file_for_each_read():
    chance = random.Random(5)
    reads = {"s_F": GENE[:900], "s_R": reverse_complement(GENE[500:])}
    reads = {name: with_poor_ends(chance, bases) for name, bases in reads.items()}
    Path("all.fq").write_text("".join(fastq(name, *read) for name, read in reads.items()))
    for name, read in reads.items():
        Path(f"{name}.fastq").write_text(fastq("read", *read))
    for files in (["all.fq"], ["s_F.fastq", "s_R.fastq"]):
        assert [
            (contig.name, contig.sequence) for contig in transdist.assemble(*files).contigs
        ] == [("s", GENE)]


def test_reads_without_qualities_are_merged_with_a_notice():
    reads = {"s_F": "NNANNN" + GENE[:900] + "NNCN", "s_R": reverse_complement(GENE[500:])}
    Path("reads.fasta").write_text(fasta(reads))
    with pytest.warns(transdist.Notice, match="Without qualities"):
        assert transdist.assemble("reads.fasta").contigs[0].sequence == GENE


@pytest.mark.parametrize("ending", ["seq", "txt", "fasta", "fastq", "all.fa"])
def test_a_text_copy_is_never_counted_twice(ending):
    write_pair("plate", "a", GENE)
    calls = {path.stem: str(SeqIO.read(path, "abi").seq) for path in Path("plate").iterdir()}
    for name, bases in calls.items():
        texts = {
            "fasta": fasta({name: bases[30:800]}),
            "fastq": fastq(name, bases, [9] * len(bases)),
        }
        if ending != "all.fa":
            Path("plate", f"{name}.{ending}").write_text(texts.get(ending, bases))
    if ending == "all.fa":
        Path("plate", ending).write_text(fasta({f"{n}.ab1": bases for n, bases in calls.items()}))
    files = sorted(Path("plate").iterdir())
    with zipfile.ZipFile("plate.zip", "w") as archive:
        for path in files:
            archive.write(path, f"{path.suffix[1:]}/{path.name}")
    for paths in (["plate"], files, ["plate.zip"]):
        found = transdist.assemble(*paths)
        assert [contig.sequence for contig in found.contigs] == [GENE]
        assert found.report[0]["reads"] == 2
        assert len(transdist.read(*paths)) == 2


def test_a_read_that_comes_twice_and_an_earlier_result_are_no_further_reads():
    write_pair("plate", "a", GENE)
    write_pair("copy", "a", GENE)
    shutil.make_archive("plate/all", "zip", "copy")
    Path("plate/contigs.fasta").write_text(fasta({"a": changed(GENE, [100])}))
    with pytest.warns(transdist.Notice, match="Left out 1 file without qualities or mates"):
        found = transdist.assemble("plate")
    assert [contig.sequence for contig in found.contigs] == [GENE]
    assert found.report[0]["reads"] == 2


def test_two_text_copies_of_one_trace_are_one_sequence():
    Path("a.ab1").write_bytes(trace(GENE[:300]))
    Path("a.seq").write_text(GENE[:300])
    Path("a.fasta").write_text(fasta({"a": GENE[:300]}))
    assert len(transdist.read(".")) == 1


def test_the_text_stands_in_for_a_damaged_trace_and_a_namesake_is_no_copy():
    Path("s_F.seq").write_text(GENE[:900])
    Path("s_R.fasta").write_text(fasta({"s_R": GENE[::-1]}))
    Path("s_F.ab1").write_bytes(b"ABIF")
    Path("s_R.ab1").write_bytes(trace(reverse_complement(GENE[500:])))
    assert transdist.assemble("s_F.ab1", "s_F.seq", "s_R.ab1").contigs[0].sequence == GENE
    assert len(transdist.read("s_R.ab1", "s_R.fasta")) == 2


def test_a_table_a_mapping_or_a_pattern_overrides_the_guess():
    files = {"x-1": GENE[:900], "x-2": reverse_complement(GENE[500:]), "y_F": GENE[:200]}
    Path("long.csv").write_text("file,sample\nx-1.ab1,x\nC:\\run\\x-2.ab1,x\n")
    Path("wide.tsv").write_text("sample\tforward\treverse\nx\tx-1\tx-2\nz\tlost.ab1\n")
    Path("lab.csv").write_text("Well;Isolate;File\nA01;x;X-1.AB1\nB01;x;X-2.AB1\n")
    for options in (
        {"samples": "lab.csv"},
        {"samples": "long.csv"},
        {"samples": Path("wide.tsv")},
        {"samples": {"x-1": "x", "x-2.ab1": "x"}},
        {"pattern": "{sample}-?"},
    ):
        with pytest.warns(transdist.Notice, match="no sample for 1 read, so that was guessed"):
            assert assembled(files, **options)[0] == {"x": GENE, "y": GENE[:200]}
    with pytest.raises(transdist.TransdistError, match="for none of the reads"):
        assembled(files, pattern="run_{sample}")


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("Soil_1_27F Soil_2_1492R", "for one sample, though their numbers differ"),
        ("first_F second_R", "Found no mate for 2 reads"),
        ("a_1_F a_2_R b_1_F b_2_R", ""),
        ("A01_a_F B01_a_R", ""),
    ],
)
def test_a_doubtful_guess_gets_a_notice(names, words, recwarn):
    assembled(dict.fromkeys(names.split(), GENE[:100]))
    assert [words in str(warning.message) for warning in recwarn] == ([True] if words else [])


def test_traces_can_be_named_by_file():
    Path("isolate1.ab1").write_bytes(trace(GENE[:100]))
    assert [transdist.read(".", names=style)[0].name for style in ("id", "file")] == [
        "4711",
        "isolate1",
    ]


def test_odd_traces_still_give_their_calls():
    odd_tag = (b"XXXX", 1, 4, 4, b"\0\1\0\2")
    short_signal = [(b"DATA", number, 4, 2, bytes(20)) for number in range(9, 13)]
    for content in (
        trace(GENE[:100], more=[odd_tag]),
        trace(GENE[:100], sample="Müller".encode("cp1252")),
        trace(GENE[:100], [0] * 100),
        trace(GENE[:100], signal=False, more=[*short_signal, (b"PLOC", 2, 4, 2, b"\1\1" * 100)]),
        abif([(b"PBAS", 1, 2, 1, GENE[:100].encode())]),
    ):
        assert assembled({"s_F": content})[0] == {"s": GENE[:100]}


@pytest.mark.parametrize(
    "options",
    [{"cutoff": 20}, {"cutoff": None}, {"primers": ["515F"]}, {"pattern": "(.)", "samples": {}}],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(transdist.SettingsError):
        transdist.assemble(".", **options)
