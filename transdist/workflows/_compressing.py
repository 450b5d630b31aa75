"""A target as the bits of its script."""

from dataclasses import replace

from ..io._bit_stream import stream_of
from ..io._limits import check_length
from ..scripts._bit_code import Code
from ..sequences._record import Record
from ._run import Run


def compressed(run: Run, source: Record, target: Record, min_length: int) -> bytes:
    """Whatever the run's own coding, since only the self-delimited one can be read back."""
    check_length(len(target), "the target", target.name)
    settings = replace(run.settings, coding="self-delimited")
    script = replace(run, settings=settings).script(source, target, min_length)
    code = Code(settings.weight, settings.inversions, settings.cheap_transitions)
    return stream_of(script, source, target, code)
