"""Our alignments and trees in the real MrBayes, RAxML and IQ-TREE."""

import random
import re
import shutil
import subprocess
from pathlib import Path

import dendropy
import pytest

import transdist
from tests.synthetic import dna, fasta, mutated

NAMES = [
    "[Xus] yus", "Xus yus", "Xus_yus", "xus_yus", "Zus (strain 1)", "O157:H7, Sakai; 1", "5'-end",
    'say "hi"', "a/b", "gb|X1.1|", "tax=Xus", "K-12", "lane#1", "lane+1", "M\xfcller",
    "\u83cc\u682a", "3", "1", "007", "long" * 70 + "a", "long" * 70 + "b",
]  # fmt: skip
IDENTICAL = ["same 1", "same 2", "same 3", "same 4"]
LEAVES = len(NAMES) + len(IDENTICAL)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.fixture
def genes(cli):
    """RNA with ambiguity codes, of which four sequences are identical."""
    chance = random.Random(1)
    root = dna(chance, 300)
    sequences = {name: mutated(chance, root, 0.04) for name in NAMES}
    sequences |= dict.fromkeys(IDENTICAL, root)
    sequences["K-12"] = sequences["K-12"][:100] + "RYSWKMBDHVNX" + sequences["K-12"][112:]
    text = fasta({name: bases.replace("T", "U") for name, bases in sequences.items()})
    Path("in.fa").write_text(text, "utf-8")
    return "in.fa", "--names", "header"


def run(command, text=""):
    done = subprocess.run(
        command.split(), input=text, capture_output=True, text=True, errors="replace", timeout=60
    )
    assert done.returncode == 0, done.stdout[-1500:] + done.stderr[-1500:]
    return done.stdout


def leaves_in(path):
    """Without a parser, which might fold case."""
    return re.findall(r"[(,]([^(),:]+):", Path(path).read_text())


def raxml(alignment, tree):
    """It loads both, to add the rows that the tree lacks, and must find that there are none.

    On a busy machine, its threads would take a minute over a likelihood.
    """
    command = f"raxmlHPC -T 2 -f p -p 1 -m GTRGAMMA -s {alignment} -t {tree} -n x"
    done = subprocess.run(command.split(), capture_output=True, timeout=60)
    assert b"an input tree that already contains all taxa" in done.stdout
    return leaves_in(tree)


def iqtree(alignment, tree):
    run(f"iqtree2 -s {alignment} -te {tree} -m JC -blfix -keep-ident -nt 1 -pre x")
    return leaves_in("x.treefile")


def mrbayes(alignment, tree):
    """The tree that a short chain has started from."""
    commands = (
        "set autoclose=yes nowarn=yes quitonerror=yes", f"execute {alignment}", f"execute {tree}",
        "mcmcp nruns=1 nchains=1 ngen=2 samplefreq=1 filename=x", "startvals tau=tree1", "mcmc",
        "quit",
    )  # fmt: skip
    run("mb", "\n".join(commands) + "\n")
    with pytest.warns(transdist.Notice, match="only the first is used"):
        return transdist.read_tree("x.t")


def succeed(cli, *arguments):
    result = cli(*arguments)
    assert result.code == 0, result.messages
    return result


@pytest.mark.parametrize(
    ("program", "alignment"),
    [
        *(pytest.param(raxml, path, marks=needs("raxmlHPC")) for path in ("a.fasta", "a.phy")),
        *(
            pytest.param(iqtree, path, marks=needs("iqtree2"))
            for path in ("a.fasta", "a.phy", "a.aln", "a.nex")
        ),
    ],
)
def test_the_tree_and_the_alignment_of_one_run(cli, genes, program, alignment):
    succeed(cli, "tree", *genes, "--refine", "--midpoint", "-o", "t.nwk", "--msa", alignment)
    assert len(set(program(alignment, "t.nwk"))) == LEAVES


@needs("mb")
def test_mrbayes_starts_from_the_tree_of_one_run(cli, genes):
    succeed(cli, "tree", *genes, "--refine", "-o", "t.nex", "--msa", "a.nex")
    comparison = transdist.compare_trees(mrbayes("a.nex", "t.nex"), transdist.read_tree("t.nex"))
    assert comparison.distance == 0
    assert comparison.shared == LEAVES - 3


@pytest.mark.parametrize(
    "program",
    [pytest.param(raxml, marks=needs("raxmlHPC")), pytest.param(iqtree, marks=needs("iqtree2"))],
)
def test_separate_runs_with_the_plain_format(cli, genes, program):
    succeed(cli, "tree", *genes, "--bootstrap", 10, "--format", "newick-plain", "-o", "t.nwk")
    succeed(cli, "msa", *genes, "-o", "a.phy")
    assert len(set(program("a.phy", "t.nwk"))) == LEAVES


@needs("mb")
def test_separate_runs_with_the_format_for_mrbayes(cli, genes):
    succeed(cli, "tree", *genes, "--bootstrap", 10, "-o", "t.nwk")
    succeed(cli, "convert-tree", "t.nwk", "--format", "mrbayes", "-o", "t.nex")
    succeed(cli, "msa", *genes, "-o", "a.nex")
    assert mrbayes("a.nex", "t.nex").count(tips=True) == LEAVES


@needs("mb")
def test_the_example_needs_no_option_and_keeps_its_names(cli):
    succeed(cli, "tree", "--example", "-o", "t.nex")
    succeed(cli, "msa", "--example", "-o", "a.nex")
    names = {leaf.name for leaf in mrbayes("a.nex", "t.nex").tips()}
    assert names == {record.name for record in transdist.example()}


@needs("raxmlHPC")
def test_a_batch(cli, genes):
    succeed(cli, "batch", *genes, "--refine", "--msa", "--out-dir", "out")
    assert len(set(raxml("out/in.msa.fasta", "out/in.nwk"))) == LEAVES


def test_one_run_tells_of_the_names_once(cli, genes):
    result = succeed(cli, "tree", *genes, "--refine", "-o", "t.nwk", "--msa", "a.phy")
    assert sum("Xus yus as Xus_yus_2" in message for message in result.messages) == 1


def test_replicates_have_the_names_of_the_alignment_too(cli, genes):
    options = "--bootstrap", 2, "--consensus", "c.nwk", "-o", "t.nwk", "--msa", "a.phy"
    succeed(cli, "tree", *genes, "--refine", *options)
    assert "Muller" in Path("c.nwk").read_text()


@pytest.mark.parametrize(
    "options", [["-o", "t.nwk"], ["--refine", "-o", "t.xml", "--msa", "a.phy"]]
)
def test_a_tree_that_is_for_no_such_program_keeps_its_names(cli, genes, options):
    succeed(cli, "tree", *genes, *options)
    tree = transdist.read_tree(options[options.index("-o") + 1])
    assert {leaf.name for leaf in tree.tips()} == {*NAMES, *IDENTICAL}


LABELLED = "((a:1,b:1)'90:Left side':1,(c:1,d:1)87.5/99:1,e:1);"


@pytest.mark.parametrize("file_format", ["newick-plain", "mrbayes"])
def test_support_and_the_names_of_clades_are_kept(cli, file_format):
    Path("t.nwk").write_text(LABELLED)
    succeed(cli, "convert-tree", "t.nwk", "--format", file_format, "-o", "t.tre")
    assert cli("convert-tree", "t.tre").out == LABELLED.replace(" ", "_") + "\n"


def test_only_a_polytomy_of_identical_sequences_is_resolved(cli):
    Path("t.nwk").write_text("((a:0,b:0,c:0):1,(d:1,e:1,f:1):1,g:1);")
    result = succeed(cli, "convert-tree", "t.nwk", "--format", "newick-plain")
    tree = dendropy.Tree.get(data=result.out, schema="newick")
    assert sorted(len(node.child_nodes()) for node in tree.internal_nodes()) == [2, 2, 3, 3]
    assert "has a polytomy" in result.messages[-1]


def test_labels_that_mrbayes_has_no_place_for_are_named(cli):
    Path("t.nwk").write_text("((a,b)90,c,d);")
    result = succeed(cli, "convert-tree", "t.nwk", "--format", "mrbayes")
    assert result.messages[0].endswith("branches without a length: 90.")
