"""Finding the text files that only repeat the base calls of a Sanger trace.

A sequencing service sends each read twice or more: as a trace, and as text.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ._phd import phd_version

_KMER_LENGTH = 12  # bases
_MIN_SHARED_KMERS = 0.8  # the share of a copy's k-mers that are in the trace


class SeenSequence(NamedTuple):
    """A sequence that was read. `names` are its own and, if it is alone in its file, the file's."""

    names: tuple[str, ...]
    residues: str
    is_trace: bool
    file: str

    @property
    def is_phd(self) -> bool:
        return phd_version(self.file) is not None


def text_copies(seen: Sequence[SeenSequence]) -> dict[int, int]:
    """Map the index in `seen` of each text copy to the index of its trace.

    A copy shares a name with the trace, and most of its bases: it may have been trimmed or edited.
    For a .seq or .phd file, which surely holds a read, the name is enough. Where a read has no
    trace, its .phd file counts as the original.
    """
    traces = {number for number, sequence in enumerate(seen) if sequence.is_trace}
    texts = set(range(len(seen))) - traces
    copies = _copies_of(traces, texts, seen)
    texts -= copies.keys()
    phd_files = {number for number in texts if seen[number].is_phd and seen[number].residues}
    return copies | _copies_of(phd_files, texts - phd_files, seen)


def _copies_of(
    originals: Collection[int], texts: Collection[int], seen: Sequence[SeenSequence]
) -> dict[int, int]:
    """Return for each of the `texts` the first of the `originals` that it is a copy of, if any."""
    if not originals:
        return {}
    originals_named = defaultdict(list)
    for number in sorted(originals):
        for name in set(map(_normalised_name, seen[number].names)):
            originals_named[name].append(number)
    copies = {}
    for number in sorted(texts):
        text = seen[number]
        is_read = text.is_phd or text.file.lower().endswith(".seq")
        names = map(_normalised_name, text.names)
        namesakes = (original for name in names for original in originals_named.get(name, ()))
        for original in namesakes:
            if is_read or _is_mostly_in(text.residues, seen[original].residues):
                copies[number] = original
                break
    return copies


def _normalised_name(name: str) -> str:
    return name.casefold().removesuffix(".ab1").replace(" ", "_")


def _is_mostly_in(text: str, calls: str) -> bool:
    """Say whether most of a text's non-overlapping k-mers occur in a trace's base calls."""
    kmers = [text[start : start + _KMER_LENGTH] for start in range(0, len(text), _KMER_LENGTH)]
    return bool(calls) and sum(kmer in calls for kmer in kmers) >= _MIN_SHARED_KMERS * len(kmers)
