import random
import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import transdist
from tests import literal
from tests.conftest import ROOT
from tests.synthetic import dna, fasta, mutated, reverse_complement, small_mutated_pair
from transdist import Record

# Every later release must read this: never write it again.
VERSION_1 = ROOT / "tests/scripts/version1.tdbits"
HEADER = 38 + 4  # with the checksum

pytestmark = pytest.mark.filterwarnings("ignore::transdist.Notice")


@st.composite
def pairs(draw):
    letters = st.sampled_from(["ACGT", "ACGU", "AC", "ACGTACGTUNRY"])
    source = draw(st.text(draw(letters), min_size=1, max_size=80))
    pieces = []
    for _ in range(draw(st.integers(1, 8))):
        start = draw(st.integers(0, len(source) - 1))
        piece = source[start : start + draw(st.integers(1, 40))]
        cut = draw(st.integers(0, len(piece)))
        piece = (
            piece[:cut]
            + draw(st.text("ACGTN", max_size=2))
            + piece[cut + draw(st.integers(0, 2)) :]
        )
        pieces.append(reverse_complement(piece) if draw(st.booleans()) else piece)
    return source, "".join(pieces) or "A"


OPTIONS = st.fixed_dictionaries(
    {
        "weight": st.sampled_from(literal.WEIGHTS),
        "graph": st.sampled_from(["compact", "full", "valid"]),
        "errors": st.sampled_from(["none", "substitutions", "indels"]),
        "min_length": st.integers(2, 8),
        "inversions": st.booleans(),
        "cheap_transitions": st.booleans(),
    }
)


def check_round_trip(source, target, options):
    stream = transdist.compress(source, target, **options)
    assert transdist.decompress(source, stream) == Record("target", target)
    weight = transdist.script(source, target, coding="self-delimited", **options).bits
    bits, listed = struct.unpack_from(">II", stream, 18)
    assert bits == weight
    assert len(stream) == HEADER + len("sourcetarget") + 9 * listed + (weight + 7) // 8
    assert listed == 0 or not (set(target) <= set("ACGT") or set(target) <= set("ACGU"))


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(pairs(), OPTIONS)
def test_any_target_comes_back_from_exactly_its_weight(pair, options):
    check_round_trip(*pair, options)


@pytest.mark.parametrize("weight", literal.WEIGHTS)
def test_mutated_copies_come_back(weight, genes):
    options = {"weight": weight, "errors": "indels", "inversions": True, "min_block": 3}
    for seed in range(100):
        varied = {"cheap_transitions": seed % 2 == 0, "min_length": 5, "graph": "valid"}
        check_round_trip(*small_mutated_pair(seed), options | varied)
    check_round_trip(
        genes["Escherichia_coli"], genes["Bacillus_subtilis"], options | {"min_block": 5}
    )


def test_the_bits_are_those_of_the_documented_layout():
    source = "GATTACAGGCTTAACC"
    target = "TTGATTACAGGCTTAACC"
    stream = transdist.compress(source, target, min_length=8)
    insert = "0" + "1100" + "1111"  # 2 bases, T and T
    copy = "1" + "1101010100" + "1" + "1100"  # 16 bases, from the diagonal -2
    bits = insert + copy + "0" + "00" + "0000"  # no further shift, and the rest of the byte
    assert stream[-8:-4] == int(bits, 2).to_bytes(4)


def test_the_bits_of_mutations_are_those_of_the_documented_layout():
    source = "GCTCGTCATGGTCTTGCATTAGG"
    target = "GCTCGTCGTGGTCTTCATTAGG"
    options = {"errors": "indels", "min_block": 7, "cheap_transitions": True, "weight": "w0-fixed"}
    stream = transdist.compress(source, target, min_length=7, **options)
    copy = "1" + "00" + "1101111100" + "0101010100"  # mutated, 22 bases, from 0 in five digits
    transition = "11010100" + "0" + "1"  # after 7 bases; another follows
    deletion = "00" + "11010100" + "0" + "10" + "0"  # after 7 bases, of 1; the last
    assert stream[-10:-4] == int(copy + transition + deletion + "0", 2).to_bytes(6)


def version_1_pair():
    chance = random.Random(1)
    source = dna(chance, 300)
    edited = source[150:190] + "GT" + source[190:240] + source[243:]
    target = mutated(chance, source[:150], 0.08) + "NNNR" + reverse_complement(edited)
    return source, Record("=gene <1>", target.replace("T", "U"), "Müller's")


def test_a_version_1_stream_is_read():
    source, target = version_1_pair()
    assert transdist.decompress(source, VERSION_1.read_bytes()) == target


def resealed(content):
    return bytes(content) + struct.pack(">I", zlib.crc32(content))


def test_any_damage_is_noticed():
    source = version_1_pair()[0]
    stream = VERSION_1.read_bytes()
    flipped = (
        stream[:place] + bytes([stream[place] ^ 1 << bit]) + stream[place + 1 :]
        for place in range(len(stream))
        for bit in range(8)
    )
    for damaged in (*flipped, *(stream[:size] for size in range(len(stream))), stream + b"\0"):
        with pytest.raises(transdist.TransdistError, match=r"damaged|not a transdist bit stream"):
            transdist.decompress(source, damaged)


def test_nonsense_under_a_right_checksum_never_crashes():
    source, target = version_1_pair()
    chance = random.Random(2)
    refused = 0
    for _ in range(3000):
        content = bytearray(VERSION_1.read_bytes()[:-4])
        content[chance.randrange(len(content))] = chance.randrange(256)
        try:
            assert len(transdist.decompress(source, resealed(content))) == len(target)
        except transdist.TransdistError:
            refused += 1
    assert refused > 2000


def test_a_newer_version_and_the_wrong_source_are_named():
    source = version_1_pair()[0]
    stream = VERSION_1.read_bytes()
    with pytest.raises(transdist.TransdistError, match="made by a newer transdist"):
        transdist.decompress(source, resealed(stream[:4] + b"\x02" + stream[5:-4]))
    with pytest.raises(transdist.TransdistError, match="made from the source source, and other"):
        transdist.decompress(Record("other", source[:-1] + "N"), stream)


def test_the_commands_find_the_source_under_any_name(cli, tmp_path, genes):
    pair = "--source", "Escherichia_coli", "--target", "Vibrio_cholerae"
    made = cli("compress", "--example", *pair, "-o", "v.tdbits")
    listing = cli("script", "--example", *pair, "--coding", "self-delimited").out
    assert f"script's {listing.split('Weight')[1].split()[0]} bits" in made.messages[0]

    renamed = {"x": genes["Bacillus_subtilis"], "y": reverse_complement(genes["Escherichia_coli"])}
    (tmp_path / "in.fa").write_text(fasta(renamed))
    header, letters = cli("decompress", "v.tdbits", "in.fa").out.splitlines()
    assert header.split()[0] == ">Vibrio_cholerae"
    assert letters == genes["Vibrio_cholerae"]
    assert cli("decompress", "v.tdbits", "in.fa", "-o", "v.tdbits").code == 2
    (tmp_path / "in.fa").write_text(fasta({"x": renamed["x"]}))
    assert cli("decompress", "v.tdbits", "in.fa") == (1, "", [
        "Error: v.tdbits was made from the source Escherichia_coli, and x is another sequence; "
        "give that source, unchanged"
    ])  # fmt: skip
    assert "is not a transdist bit stream" in cli("decompress", "in.fa", "in.fa").messages[0]
