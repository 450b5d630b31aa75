"""Assembling a project's reads, and identifying its sequences."""

from collections.abc import Sequence
from pathlib import Path

from ..._core.context import RunContext
from ..._core.paths import source_name
from ...io._sources import list_files
from ...io.sequences._reading import read_references
from ...reads._sample import Sample
from ...reads._settings import AssemblySettings
from ...sequences._record import Record
from ...workflows.isolates import _identifying
from ...workflows.isolates._assembling import Assembling, ReadsOfSamples, merge_samples
from .._identified import Identified

_OTHER_SEQUENCES = "the project's other sequences"


def assemble(
    context: RunContext, reads: ReadsOfSamples, settings: AssemblySettings
) -> list[Sample]:
    """Trim the reads, and merge those of each sample."""
    return merge_samples(reads, settings, context)


def sample_sheet(context: RunContext, path: Path, names: Sequence[str]) -> dict[str, str]:
    """Return the sample that a table gives for each read of these names."""
    return Assembling(samples=path).sample_of(names, context.notify)


def identify(
    context: RunContext,
    queries: Sequence[Record],
    references: Path | Sequence[Record],
    samples: Sequence[Sample],
    top: int,
) -> Identified:
    """Compare the queries with references, which are in a file or folder, or are given.

    `samples` are those that the queries came from, and any that failed. `top` is the number of
    hits to keep for each query.
    """
    source = _OTHER_SEQUENCES
    if isinstance(references, Path):
        source = source_name(Path(references.name))
        files = list_files([references], context.notify)
        references = read_references(files, feature=None, notify=context.notify)
    identifications = _identifying.identify(queries, references, top, context, samples)
    failures = _identifying.failed_samples(samples)
    return Identified((*identifications, *failures), source, reference_count=len(references))
