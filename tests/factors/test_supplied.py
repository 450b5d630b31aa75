import json
import random
import shutil
import subprocess
from itertools import groupby

import pytest

import transdist
from tests import literal_copies
from tests.synthetic import dna, family, fasta, mutated, reverse_complement
from transdist import Copy, Record

_CHANCE = random.Random(1)
SOURCE = dna(_CHANCE, 300)
TARGET = SOURCE[200:300] + "TTTT" + reverse_complement(SOURCE[20:120])
COPIES = [(200, 0, 100, "+"), (20, 104, 100, "-")]
PLAIN = "s\t201\t300\tt\t1\t100\t+\ns\t21\t120\tt\t105\t204\t-\n"
FILES = {
    "plain": PLAIN,
    "spreadsheet": "\ufeffStrand;Target;Target start;Target end;Source;Source start;Source end\r\n"
    "+;t;1;100;s;201;300\r\n-;t;105;204;s;21;120\r\n",
    "blanks": "# by hand\ns 201 300  t 1 100\n\ns 120 21 t 105 204\n",
    "from R": '"s" 201 3e+02 "t" 1 1e+02 "+"\n"s" 21.0 120 "t" 105 204 "-"\n',
    "other way round": "t,1,100,s,201,300\nt,105,204,s,21,120,-\n",
    "blast 6": "t\ts\t100.0\t100\t0\t0\t1\t100\t201\t300\t1e-50\t185\n"
    "t\tlcl|s\t100.0\t100\t0\t0\t105\t204\t120\t21\t1e-50\t185\n",
    "blast 7": "# BLASTN\n# Fields: s. start, s. end, query id, q. start, q. end, subject id\n"
    "# 2 hits found\n201\t300\tt\t1\t100\ts\n120\t21\tt\t105\t204\ts\n",
    "blast 10": "t,s,100.0,100,0,0,1,100,201,300,1e-50,185\nt,s,100,100,0,0,105,204,120,21,0,185\n",
    "paf that starts unmapped": "u\t300\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\trl:i:0\n"
    "t\t204\t0\t100\t+\ts\t300\t200\t300\t100\t100\t60\n"
    "t\t204\t104\t204\t-\ts\t300\t20\t120\t100\t100\t60\n",
    "paf": "t\t204\t0\t100\t+\ts\t300\t200\t300\t100\t100\t60\ttp:A:P\n"
    "t\t204\t104\t204\t-\ts\t300\t20\t120\t100\t100\t60\n",
}


@pytest.fixture
def script(cli, tmp_path):
    def run(table, *arguments):
        (tmp_path / "in.fa").write_text(fasta({"s": SOURCE, "t": TARGET, "u": SOURCE[::-1]}))
        (tmp_path / "hits").write_text(table, encoding="utf-8")
        return cli("script", "in.fa", "--factors", "hits", "--json", *arguments)

    return run


def copies_in(result):
    steps = (step for step in json.loads(result.out)["operations"] if step["op"] == "copy")
    return [(s["source"], s["target"], s["length"], s.get("strand")) for s in steps]


@pytest.mark.parametrize("graph", ["compact", "full", "valid"])
@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_copies(script, kind, graph):
    result = script(FILES[kind], "--inversions", "--graph", graph)
    assert copies_in(result) == COPIES
    assert result.messages == []


def test_only_supplied_factors_are_copied_and_those_left_out_are_counted(script):
    result = script(PLAIN + "s\t201\t203\tt\t1\t3\n")
    assert copies_in(result) == [(200, 0, 100, None)]
    assert result.messages[:2] == [
        "Notice: Left out 1 supplied factor on the other strand; allow inversions to use such "
        "factors.",
        "Notice: Left out 1 supplied factor under the minimum length of 6.",
    ]
    assert "This pair has no supplied factor" in script(PLAIN, "--target", "u").messages[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("s\t201\t301\tt\t1\t101", "201 to 301 is out of range for s"),
        ("s\t0\t99\tt\t1\t100", "0 to 99 is out of range for s, whose positions run from 1 to 300"),
        ("s\t1\t50\tu\t290\t340", "out of range for u"),
        ("s\t201\t300\ttt\t1\t100", "the name 'tt' is not among the sequences; did you mean t?"),
        ("s\t101\t200\tt\t1\t100", "stretches of s and t are no more alike than chance"),
        ("s\t21\t120\tt\t105\t204\t+", "no more alike than chance"),
        ("s\t201\t3.000\tt\t1\t100", "the source end is '3.000', not a whole number"),
        ("s\t201\t300\tt\t1\t100\tup", "the strand is 'up'"),
        ("s\t201\t300", "3 columns cannot be read as a factor"),
    ],
)
def test_a_bad_row_gets_one_line_with_its_place(script, row, cause):
    code, out, (message,) = script(f"{PLAIN}\n{row}\n")
    assert code == 1
    assert out == ""
    assert message.startswith("Error: hits, line 4: ")
    assert cause in message


def test_an_empty_file_and_other_sequences_are_refused(script):
    assert "hits holds no factors" in script("# 0 hits found\n").messages[0]
    other = FILES["paf"].replace("\t300\t20", "\t301\t20")
    assert "hits, line 1: s has 300 bases, not 301" in script(other).messages[0]


@pytest.mark.parametrize("seed", range(20))
def test_supplied_factors_equal_the_literal_graph(seed, tmp_path):
    """Each factor is made from its columns; a base unlike its neighbours pins down an indel."""
    chance = random.Random(seed)
    source = ""
    target = ""
    rows = []
    nodes = []
    for _ in range(2):
        columns = chance.choice(["MMMMXMMMM", "MMMMMMMDMMMMMMM", "MMMMMMMIMMMMMMM", "MMMMMM"])
        bases = dna(chance, len(columns), "AC")
        taken = "".join({"D": "G", "I": ""}.get(c, b) for c, b in zip(columns, bases, strict=True))
        changes = {"X": chance.choice("GT"), "D": "", "I": "T"}
        written = "".join(changes.get(c, b) for c, b in zip(columns, bases, strict=True))
        s = len(source)
        t = len(target)
        source = source + taken + "T"
        target = target + written + dna(chance, chance.randint(0, 2))
        rows.append(f"source {s + 1} {s + len(taken)} target {t + 1} {t + len(written)}\n")
        nodes += [copy for copy, _, _ in literal_copies.parts((0, s, t, columns), 4, 1)]
    (tmp_path / "hits").write_text("".join(rows))
    for graph in ("full", "valid"):
        judge = literal_copies.Graph(source, target, nodes, graph == "valid")
        found = transdist.script(
            source, target, factors=tmp_path / "hits", min_length=4, graph=graph
        )
        assert found.nodes == len(judge.nodes)
        assert found.arcs == len(judge.arcs)
        assert found.bits == judge.distance("w2", "plain", inversions=False, cheap=False)
        assert found.apply(source) == target


def test_a_long_factor_is_aligned_between_anchors(tmp_path):
    chance = random.Random(3)
    source = dna(chance, 30_000)
    target = mutated(
        chance, source[:9000] + source[9400:20_000] + "ACGT" * 50 + source[20_000:], 0.1
    )
    (tmp_path / "hits").write_text(f"source 1 {len(source)} target 1 {len(target)}")
    found = transdist.script(source, target, factors=tmp_path / "hits", graph="valid")
    assert found.apply(source) == target
    mutations = [each for step in found.operations for each in getattr(step, "mutations", ())]
    assert 0.10 < len(mutations) / len(source) < 0.12
    assert found.bits < 0.9 * transdist.script(source, target).bits


def test_a_matrix_uses_each_factor_both_ways_and_after_turning(tmp_path):
    sequences = family(4, 4)
    lengths = {name: len(letters) for name, letters in sequences.items()}

    def distances(turned, pairs):
        rows = (
            f"{a} 1 {lengths[a]} {b} 1 {lengths[b]} {'-' if turned in (a, b) else '+'}\n"
            for a, b in pairs
        )
        (tmp_path / "hits").write_text("".join(rows))
        given = {n: reverse_complement(s) if n == turned else s for n, s in sequences.items()}
        return transdist.distances(given, factors=tmp_path / "hits").data

    pairs = [(a, b) for a in sequences for b in sequences if a < b]
    expected = distances(None, pairs)
    assert 0 < expected[0, 1] < expected.max() < 1
    for order in (pairs, [pair[::-1] for pair in pairs]):
        with pytest.warns(transdist.Notice, match="1 record was reverse-c"):
            assert distances("s2", order) == pytest.approx(expected, abs=0.03)
    with pytest.warns(transdist.Notice) as notices:
        distances(None, pairs[1:])
    assert "Of 6 pairs, 1 had no supplied factor" in str(notices[0].message)


def test_the_table_of_the_search_command_is_read(script, cli):
    script(PLAIN)
    table = cli("search", "in.fa", "--query", "t", "--min-score", "200").out
    assert [copy[3] for copy in copies_in(script(table, "--inversions"))] == ["+", "-"]


@pytest.mark.skipif(not shutil.which("blastn"), reason="blastn is not installed")
@pytest.mark.parametrize("layout", ["6", "7", "10", "7 sseqid qseqid sstart send qstart qend"])
def test_real_blastn_output(tmp_path, genes, layout):
    gene = genes["Vibrio_cholerae"]
    source = Record("coli", genes["Escherichia_coli"])
    target = Record("vibrio", gene[:500] + reverse_complement(gene[500:1000]) + gene[1000:])
    for record in (source, target):
        (tmp_path / record.name).write_text(fasta({record.name: record.sequence}))
    command = ["blastn", "-query", "vibrio", "-subject", "coli", "-out", "hits", "-outfmt"]
    subprocess.run([*command, layout], cwd=tmp_path, check=True)
    found = transdist.script(
        source, target, factors=tmp_path / "hits", inversions=True, graph="valid"
    )
    copies = [step for step in found.operations if isinstance(step, Copy)]
    assert [strand for strand, _ in groupby(copy.strand for copy in copies)] == ["+", "-", "+"]
    assert sum(copy.length for copy in copies) > 0.95 * len(target)
    assert found.apply(source) == target.sequence
