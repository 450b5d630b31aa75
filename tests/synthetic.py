"""Seeded sequences and small helpers for the tests."""

import random


def dna(chance, length, letters="ACGT"):
    return "".join(chance.choices(letters, k=length))


def mutated(chance, letters, rate):
    """Substitutions at this rate, and a tenth as many insertions and deletions."""
    result = []
    for letter in letters:
        draw = chance.random()
        if draw < rate:
            result.append(chance.choice([base for base in "ACGT" if base != letter]))
        elif draw < 1.1 * rate:
            result.append(chance.choice(["", letter + chance.choice("ACGT")]))
        else:
            result.append(letter)
    return "".join(result)


def small_pair(seed):
    """A short source, a target pieced together from it, and a minimum length."""
    chance = random.Random(seed)
    letters = chance.choice(["ACGT", "ACGT", "AC", "AAAC", "ACGTACGUN"])
    source = dna(chance, chance.randint(1, 30), letters)
    pieces = []
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(source))
        pieces.append(source[start : start + chance.randint(1, 11)])
        pieces.append(dna(chance, chance.choice([0, 0, 1, 3]), letters))
    return source, "".join(pieces), chance.randint(2 if len(set(letters)) > 2 else 4, 6)


def family(seed, size, length=400, rate=0.03):
    """Relatives by name, each a mutated copy of an earlier one."""
    chance = random.Random(seed)
    members = [dna(chance, length)]
    while len(members) < size:
        members.append(mutated(chance, chance.choice(members), rate))
    return {f"s{number}": letters for number, letters in enumerate(members)}


def reverse_complement(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def fasta(sequences):
    return "".join(f">{name}\n{letters}\n" for name, letters in sequences.items())


def sides(tree):
    """Both sides of every branch, as sets of leaf names."""
    names = frozenset(leaf.name for leaf in tree.tips())
    clades = {
        frozenset(leaf.name for leaf in node.tips(include_self=True))
        for node in tree.postorder(include_self=False)
    }
    return clades | {names - clade for clade in clades}


AWKWARD_NAMES = ["=1+1", "<b>", "$x$", "5'UTR (a:b)", "a_b c", 'say "hi", ok;', "Müller", "007"]


def three_cherries(seed, length=900):
    """Three cherries, a, b and c, on long branches; x1 to x4 hang from the centre in a star."""
    chance = random.Random(seed)
    root = dna(chance, length)
    sequences = {f"x{number}": mutated(chance, root, 0.03) for number in range(1, 5)}
    for clade in "abc":
        ancestor = mutated(chance, root, 0.04)
        sequences |= {f"{clade}{number}": mutated(chance, ancestor, 0.01) for number in (1, 2)}
    return sequences


def supports(tree):
    """The support of each inner branch, by the side that lacks the first name."""
    names = frozenset(leaf.name for leaf in tree.tips())
    found = {}
    for node in tree.non_tips():
        side = frozenset(leaf.name for leaf in node.tips())
        if 1 < len(side) < len(names) - 1:
            found[names - side if min(names) in side else side] = node.support
    return found


def ladder_text(leaves):
    steps = "".join(f",t{number}:1){number % 101}:1" for number in range(1, leaves))
    return "(" * (leaves - 1) + "t0:1" + steps.rpartition(")")[0] + ");\n"


def small_mutated_pair(seed):
    """A short source, and a target of mutated pieces from both of its strands."""
    chance = random.Random(seed)
    source = dna(chance, chance.randint(12, 30), chance.choice(["ACGT", "ACGT", "ACGTACGTACGTN"]))
    pieces = []
    for _ in range(chance.randint(1, 2)):
        start = chance.randrange(len(source) - 10)
        piece = list(source[start : start + chance.randint(10, 20)])
        for _ in range(chance.randint(0, 3)):
            place = chance.randrange(len(piece))
            piece[place : place + chance.randint(0, 2)] = dna(
                chance, chance.randint(0, 2), "ACGTAGN"
            )
        turn = chance.choice([str, str, reverse_complement])
        pieces += [turn("".join(piece)), dna(chance, chance.choice([0, 0, 2]))]
    return source, "".join(pieces)


def evolved(seed, leaves, length=600, branch=0.04):
    """An alignment without gaps along a random tree, and that tree as Newick.

    Each site has a gamma rate of shape 0.7, and two of three substitutions are transitions.
    """
    chance = random.Random(seed)
    rates = [chance.gammavariate(0.7, 1 / 0.7) for _ in range(length)]
    rows = {}

    def changed(base, expected):
        while (expected := expected - chance.expovariate(1)) > 0:
            base = chance.choice({"A": "GGGGCT", "G": "AAAACT", "C": "TTTTAG", "T": "CCCCAG"}[base])
        return base

    def grow(letters, size):
        if size == 1:
            rows[name := f"t{len(rows)}"] = letters
            return name
        parts = []
        first = chance.randint(1, size - 1)
        for child_size in (first, size - first):
            span = round(branch * chance.uniform(0.4, 1.6), 4)
            child = "".join(changed(b, span * rate) for b, rate in zip(letters, rates, strict=True))
            parts.append(f"{grow(child, child_size)}:{span}")
        return f"({','.join(parts)})"

    return rows, grow(dna(chance, length), leaves) + ";"


def with_holes(seed, rows):
    """The same alignment with gaps, missing ends and ambiguity codes."""
    chance = random.Random(seed)
    result = {}
    for name, row in rows.items():
        letters = list(row)
        for _ in range(6):
            letters[chance.randrange(len(row))] = chance.choice("RYNKB")
        for start in (0, chance.randrange(len(row) - 30)):
            size = chance.randrange(30)
            letters[start : start + size] = "-" * size
        result[name] = "".join(letters)
    return result


def with_spacers(seed, leaves, core=None, branch=0.12):
    """Sequences like ITS along a balanced tree, and its clades as sets of names.

    Two fast spacers, with long insertions and deletions, lie around a core that hardly changes.
    """
    chance = random.Random(seed)
    sequences = {}
    clades = []

    def changed_spacer(letters):
        letters = mutated(chance, letters, branch)
        place = chance.randrange(len(letters))
        size = chance.randint(0, 15)
        if chance.random() < 0.5:
            return letters[:place] + letters[place + size :]
        return letters[:place] + dna(chance, size) + letters[place:]

    def grow(parts, size):
        if size == 1:
            name = f"t{len(sequences)}"
            sequences[name] = "".join(parts)
            return {name}
        names = set()
        for half in (size // 2, size - size // 2):
            first, middle, second = parts
            child = changed_spacer(first), mutated(chance, middle, 0.002), changed_spacer(second)
            names |= grow(child, half)
        clades.append(frozenset(names))
        return names

    grow((dna(chance, 220), core or dna(chance, 160), dna(chance, 220)), leaves)
    return sequences, clades[:-1]
