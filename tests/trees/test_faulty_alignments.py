"""Unrelated tails, introns and chimeras: the fit finds its peak, and the notice their carriers."""

import random
import re
import shutil
import subprocess
import warnings

import numpy as np
import pytest

import transdist
from tests.synthetic import dna, fasta, mutated, reverse_complement
from tests.trees.test_likelihood import joins_from, masks_from
from transdist._core.errors import ignore
from transdist.trees.likelihood._fitting import Likelihood
from transdist.trees.likelihood._patterns import patterns_of

needs_iq_tree = pytest.mark.skipif(not shutil.which("iqtree2"), reason="IQ-TREE is not installed")


def faulty(genes, seed, kind, size=10, length=1000):
    """Real genes, and two relatives of the first, x0 and x1, with unrelated stretches."""
    chance = random.Random(seed)
    drawn = chance.sample(sorted(genes.values()), size)
    sequences = {f"g{number}": gene for number, gene in enumerate(drawn)}
    for name in ("x0", "x1"):
        gene = drawn[0]
        foreign = dna(chance, length)
        sequences[name] = {
            "tails": gene + foreign,
            "both ends": foreign[: length // 2] + gene + foreign[length // 2 :],
            "introns": gene[:700] + foreign + gene[700:],
        }[kind]
    return sequences


def refined_with_notices(sequences):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", transdist.Notice)
        result = transdist.refine(sequences)
    return result, " ".join(str(warning.message) for warning in caught)


def named_in(notices):
    return set(re.findall(r"\b[gx]\d+\b", notices))


def iq_trees_log_likelihood(result, folder):
    (folder / "rows.fa").write_text(fasta(result.alignment))
    topology = re.sub(r"(?<=\))\d+|:[\d.]+", "", transdist.newick(result.tree))
    (folder / "tree.nwk").write_text(topology)
    command = ["iqtree2", "-s", "rows.fa", "-te", "tree.nwk", "-m", "GTR+F+G4", "-seed", "1"]
    subprocess.run([*command, "-keep-ident"], cwd=folder, capture_output=True, check=True)
    report = (folder / "rows.fa.iqtree").read_text()
    return float(re.search(r"Log-likelihood of the tree: (\S+)", report)[1])


@needs_iq_tree
@pytest.mark.parametrize(
    ("seed", "kind", "size", "length"),
    [
        (0, "tails", 10, 1000),
        (1, "both ends", 10, 1000),
        (2, "introns", 10, 1000),  # the first peak is not the highest
        (2, "tails", 16, 1500),  # likewise
        (0, "introns", 16, 1500),  # mostly gaps, so IQ-TREE's frequencies are not the counted ones
    ],
)
def test_the_fit_is_as_good_as_iq_trees(genes, tmp_path, seed, kind, size, length):
    result, _ = refined_with_notices(faulty(genes, seed, kind, size, length))
    assert result.log_likelihood > iq_trees_log_likelihood(result, tmp_path) - 0.5


def test_one_fit_from_a_steep_start_does_not_inflate_the_tree(genes):
    """The search leaves out columns with two bases, so it hands over x0 and x1 as identical."""
    sequences = faulty(genes, 0, "tails")
    result, _ = refined_with_notices(sequences)
    for name in ("x0", "x1", "g0"):
        result.tree.find(name).length = 0
    joins = joins_from(result.tree, result.alignment)
    lengths = [length if length < 0.25 else 0.0 for length in joins.lengths]
    likelihood = Likelihood(patterns_of(masks_from(result.alignment)), result.model.frequencies, 1)
    fit = likelihood.fit(joins._replace(lengths=lengths), result.model, 0.05, ignore)
    assert np.sum(fit.joins.lengths) < 5


@pytest.mark.parametrize("kind", ["tails", "both ends"])
@pytest.mark.parametrize("seed", range(3))
def test_the_notice_names_those_with_unrelated_stretches_and_no_other(genes, seed, kind):
    _, notices = refined_with_notices(faulty(genes, seed, kind))
    assert named_in(notices) == {"x0", "x1"}


@pytest.mark.parametrize("strand", [str, reverse_complement])
def test_a_foreign_half_is_named_with_its_place_in_the_given_sequence(genes, strand):
    sequences = {f"g{number}": gene for number, gene in enumerate(list(genes.values())[:10])}
    sequences["x0"] = strand(sequences["g0"][:900] + dna(random.Random(0), 600))
    _, notices = refined_with_notices(sequences)
    assert named_in(notices) == {"x0"}
    first, last = re.search(r"x0 \(about bases ([\d,]+) to ([\d,]+)\)", notices).groups()
    span = [int(place.replace(",", "")) for place in (first, last)]
    assert span == pytest.approx([901, 1500] if strand is str else [1, 600], abs=80)


def test_a_chimera_is_named_and_not_its_parent(genes):
    sequences = dict(genes)
    start = sequences["Escherichia_coli"][:950]
    sequences["x0"] = start + mutated(
        random.Random(0), sequences.pop("Bacillus_subtilis")[950:], 0.05
    )
    _, notices = refined_with_notices(sequences)
    assert re.search(r"as chimeras do: x0 \(about bases [\d,]+ to [\d,]+\)\.", notices)


@pytest.mark.parametrize("other", ["Bacillus_subtilis", "Vibrio_cholerae"])
def test_a_chimera_that_lies_between_its_parents_is_named(genes, other):
    chimera = genes["Escherichia_coli"][:720] + genes[other][730:]
    _, notices = refined_with_notices(genes | {"x0": chimera})
    assert re.search(r"as chimeras do: x0 \(about bases [\d,]+ to [\d,]+\)\.", notices)


def test_sound_genes_are_not_named(genes):
    assert refined_with_notices(genes)[1] == ""
