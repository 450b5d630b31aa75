"""Reads without qualities."""

import random
from itertools import combinations
from pathlib import Path

import pytest

from tests.projects.files import saved_and_opened
from tests.synthetic import dna, fasta, reverse_complement
from tests.traces import changed, fastq
from transdist._core.context import RunContext
from transdist.projects._isolates import with_samples
from transdist.projects._project import Project
from transdist.reads._read import Read
from transdist.reads._settings import AssemblySettings
from transdist.workflows.isolates._assembling import merge_samples

GENE = dna(random.Random(0), 1400)
OTHER_STRAND = reverse_complement(GENE)


def miscounted(bases):
    """With every ninth base lost or doubled, by turns."""
    return "".join(base * {0: 0, 9: 2}.get(place % 18, 1) for place, base in enumerate(bases, 10))


def miscalled(bases):
    return changed(bases, range(2, len(bases), 7))


def noise(bases):
    return dna(random.Random(bases), len(bases))


def read(strand, spoil, good=820, length=1080):
    return strand[:good] + spoil(strand[good:length])


@pytest.mark.parametrize("spoil", [miscounted, miscalled, noise])
def test_reads_with_poor_ends_are_merged_from_their_good_parts(assemble_text, spoil):
    outcome = assemble_text({"s_F": read(GENE, spoil), "s_R": read(OTHER_STRAND, spoil)})
    assert outcome.sequences == {"s": GENE}
    assert outcome.rows["s"]["verdict"] == "merged"


def test_a_reverse_read_that_was_turned_round(assemble_text):
    turned = reverse_complement(read(OTHER_STRAND, miscounted))
    assert assemble_text({"s_F": read(GENE, miscounted), "s_R": turned}).sequences == {"s": GENE}


def test_a_poor_start_is_cut_where_another_read_covers_it(assemble_text):
    inner = miscalled(GENE[500:530]) + GENE[530:]
    assert assemble_text({"s_27F": GENE[:900], "s_515F": inner}).sequences == {"s": GENE}


def test_a_read_with_qualities_mends_one_without(assemble_paths):
    Path("s_F.fasta").write_text(fasta({"s_F": read(GENE, miscounted)}))
    Path("s_R.fastq").write_text(fastq("s_R", OTHER_STRAND[:850]))
    assert assemble_paths(".").sequences == {"s": GENE}


def test_many_reads_are_each_cut(assemble_text):
    reads = {}
    for number in range(6):
        reads[f"s_f{number}"] = read(GENE[10 * number :], miscounted)
        reads[f"s_r{number}"] = read(OTHER_STRAND[10 * number :], miscounted)
    assert assemble_text(reads, pattern="{sample}_*").sequences == {"s": GENE}


def test_a_difference_between_the_good_parts_stays_in_sight(assemble_text):
    reads = {"s_F": read(changed(GENE, [700]), miscounted), "s_R": read(OTHER_STRAND, miscounted)}
    assert assemble_text(reads).rows["s"]["conflicts"] == 1


def test_a_cutoff_of_one_cuts_no_end(assemble_text):
    reads = {"s_F": read(GENE, miscalled), "s_R": read(OTHER_STRAND, miscalled)}
    assert assemble_text(reads, cutoff=1).rows["s"]["trimmed"].count("kept 1-1080 of 1080") == 2


def test_the_genes_of_two_genera_are_not_merged(assemble_text, genes):
    reads = {}
    for number, (first, second) in enumerate(combinations(list(genes.values())[::4], 2)):
        reads[f"s{number}_F"] = first[:1000]
        reads[f"s{number}_R"] = reverse_complement(second)[:1000]
    verdicts = [row["verdict"] for row in assemble_text(reads).rows.values()]
    assert "merged" not in verdicts
    assert verdicts.count("reads disagree") > 0.9 * len(verdicts)


def test_ends_that_may_be_of_a_relative_leave_a_doubt_that_is_saved(tmp_path):
    forward = changed(GENE, range(850, 900, 8))[:900]
    reads = {"s": [Read("s_F", forward), Read("s_R", OTHER_STRAND[:900])]}
    (sample,) = merge_samples(reads, AssemblySettings(), RunContext())
    project = saved_and_opened(with_samples(Project(), [sample]), tmp_path)
    assert "may be of two organisms" in project.samples[0].notes[0]
