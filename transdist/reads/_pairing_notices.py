"""What the user is told about pairing: every guess, and the reads that may lack their mates."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from .._core.errors import count, some_of
from ._pairing import PairedRead, possible_mates
from ._read import Read

_REMEDY = "If that is wrong, correct the pairing with a table or a pattern."

_Pairs = Sequence[tuple[Read, PairedRead]]


def pairing_notices(pairs: _Pairs, given: Collection[str]) -> Iterator[str]:
    """`given` are the reads whose samples the user has named."""
    sizes = Counter(guess.sample for _, guess in pairs)
    joined = [(read, guess) for read, guess in pairs if sizes[guess.sample] > 1]
    yield from _doubts(joined)
    if primers := list(dict.fromkeys(g.inferred_primer for _, g in joined if g.inferred_primer)):
        samples = list(dict.fromkeys(guess.sample for _, guess in joined if guess.inferred_primer))
        yield (
            f"Guessed that {some_of(primers)} in the names stand for primers, and so paired the "
            f"reads of {count(len(samples), 'sample')}: {some_of(samples)}. {_REMEDY}"
        )
    if markers := list(dict.fromkeys(guess.marker for _, guess in pairs if guess.marker)):
        yield (
            f"Some specimens have reads of several markers ({some_of(markers)}), so each marker is "
            f"a sample, with its name after the specimen's. {_REMEDY}"
        )
    if inner := [f"{read.name} as {read.inner_name}" for read, g in pairs if g.is_by_inner_name]:
        yield f"Paired these by the names inside their files: {some_of(inner)}. {_REMEDY}"
    singles = [(r, guess) for r, guess in pairs if sizes[guess.sample] == 1 and r.name not in given]
    if alone := _lacking_mates(singles, {guess.direction for _, guess in pairs}):
        yield f"Found no mate for {count(len(alone), 'read')}: {some_of(alone)}. {_REMEDY}"


def _doubts(joined: _Pairs) -> Iterator[str]:
    names = defaultdict[str, dict[str, list[str]]](dict)
    for read, guess in joined:
        if guess.doubt:
            names[guess.doubt].setdefault(guess.sample, []).append(read.name)
    for doubt, of_sample in names.items():
        listed = some_of([" + ".join(reads) for reads in of_sample.values()])
        each = "each of " if len(of_sample) > 1 else ""
        yield f"Took {each}{listed} for one sample, though {doubt}. {_REMEDY}"


def _lacking_mates(singles: _Pairs, directions: Collection[str]) -> list[str]:
    """On a plate that was read in one direction, no read lacks a mate unless its strand says so."""
    is_of_pairs = "forward" in directions and "reverse" in directions
    likely = {read.name for read in possible_mates([read for read, _ in singles])}
    return [read.name for read, _ in singles if is_of_pairs or read.name in likely]
