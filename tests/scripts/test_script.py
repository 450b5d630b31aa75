import random

import pytest

import transdist
from tests.synthetic import dna, mutated, reverse_complement
from transdist import Copy, Insert


def test_moved_and_repeated_blocks_are_copied():
    chance = random.Random(0)
    a = "A" + dna(chance, 198) + "C"
    b = "G" + dna(chance, 298) + "T"
    script = transdist.script(f"{a}N{b}", b + a + b)
    assert [(step.source, step.length) for step in script.operations] == [
        (201, 300),
        (0, 200),
        (201, 300),
    ]


def test_the_bits_of_each_operation():
    # Plain coding, w2. A copy: 1 + bits(length) + 1 + bits(shift). An insertion: 2n + 1 + bits(n).
    script = transdist.script("GATTACACCTGA" + "TTGGCATCGG", "GATTACACCTGA" + "CC" + "TTGGCATCGG")
    assert script.operations == (
        Copy(source=0, target=0, length=12, bits=1 + 4 + 1 + 1),
        Insert(target=12, text="CC", bits=4 + 1 + 2),
        Copy(source=12, target=14, length=10, bits=(1 + 4 + 1 + 2) + (1 + 1)),  # with the closing
    )


@pytest.mark.parametrize(("old", "new"), [("T", "U"), ("U", "T")])
def test_rna_and_dna_match_and_the_target_keeps_its_spelling(genes, old, new):
    source = genes["Escherichia_coli"]
    target = genes["Vibrio_cholerae"]
    expected_bits = transdist.script(source, target).bits
    source = source.replace(new, old)
    target = target.replace(old, new)
    script = transdist.script(source.lower(), target)
    assert script.bits == expected_bits
    assert script.apply(source) == target


def test_the_wrong_source_is_refused():
    script = transdist.script("GATTACAGATTACA", "GATTACAGATT")
    with pytest.raises(transdist.TransdistError, match="of 14 bases, but was given 7"):
        script.apply("GATTACA")


def test_opposite_strands_get_a_notice_and_are_not_turned(genes):
    source = genes["Escherichia_coli"]
    target = reverse_complement(genes["Vibrio_cholerae"])
    with pytest.warns(transdist.Notice, match="opposite strands"):
        assert transdist.script(source, target).apply(source) == target


def test_a_long_pair():
    chance = random.Random(3)
    source = dna(chance, 150_000)
    target = mutated(chance, source, 0.01)
    script = transdist.script(source, target)
    assert script.apply(source) == target
    assert script.bits < 0.2 * len(target)
    assert script == transdist.script(source, target, finder="link-table")
