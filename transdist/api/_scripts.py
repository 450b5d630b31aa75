"""The public functions for the script of one pair."""

from collections.abc import Mapping
from typing import Unpack

from ..io._bit_stream import target_in
from ..scripts._script import Script
from ..sequences._convert import SequenceLike, as_record
from ..sequences._record import Record
from ..workflows._scripts import PairRun, compressed, lightest_script, pair_among
from ._notices import warn
from ._settings import CopyKeywords, ScriptKeywords, lists_settings, make_run


@lists_settings(ScriptKeywords)
def script(
    source: SequenceLike, target: SequenceLike, **settings: "Unpack[ScriptKeywords]"
) -> Script:
    """Find the lightest script that rebuilds `target` from `source`.

    >>> found = script("GATTACAGATTACACCGGTTAA", "CCGGTTAATGATTACAGATTACA")
    >>> [type(step).__name__ for step in found.operations]
    ['Copy', 'Insert', 'Copy']
    >>> found.apply("GATTACAGATTACACCGGTTAA")
    'CCGGTTAATGATTACAGATTACA'
    """
    return lightest_script(pair_run(source, target, settings))


@lists_settings(CopyKeywords)
def compress(
    source: SequenceLike, target: SequenceLike, **settings: "Unpack[CopyKeywords]"
) -> bytes:
    """The target as a bit stream: a header, then its script in the self-delimited coding.

    >>> source, target = example()[:2]
    >>> stream = compress(source, target, errors="indels")
    >>> len(stream) < len(target) / 4
    True
    >>> decompress(source, stream) == target
    True
    """
    if "coding" in settings:
        raise TypeError("a bit stream has no setting 'coding'; it is always self-delimited")
    return compressed(pair_run(source, target, settings))


def decompress(source: SequenceLike, stream: bytes) -> Record:
    """Rebuild the target from what `compress` returned, and the same source."""
    if not isinstance(stream, bytes | bytearray | memoryview):
        raise TypeError(
            "expected the source, then the stream as bytes, such as Path.read_bytes() gives"
        )
    return target_in(bytes(stream), [as_record(source, "source", warn)], "the stream")


def pair_run(source: SequenceLike, target: SequenceLike, keywords: Mapping[str, object]) -> PairRun:
    if unknown := keywords.keys() - ScriptKeywords.__optional_keys__:
        raise TypeError(f"a script has no setting {unknown.pop()!r}")
    run = make_run(keywords, threads=1)
    pair = as_record(source, "source", warn), as_record(target, "target", warn)
    return pair_among(run, pair, *pair)
