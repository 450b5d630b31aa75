"""Telling which texts are copies of traces.

A sequencing service sends each read twice or more: as a trace, and as text.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ._phd import phd_version

_WORD_LENGTH = 12  # bases
_MIN_SHARED_WORDS = 0.8  # the share of a copy's words that are in the trace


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
    """Return for each text that is a copy of a trace the number of that trace, both in `seen`.

    A copy has a name of the trace, and mostly its calls. It may have been trimmed or edited. A
    .seq or .phd file is a read by its ending, so its name is enough. Where a read has no trace,
    its .phd file takes that place.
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
    words = [text[start : start + _WORD_LENGTH] for start in range(0, len(text), _WORD_LENGTH)]
    return bool(calls) and sum(word in calls for word in words) >= _MIN_SHARED_WORDS * len(words)
