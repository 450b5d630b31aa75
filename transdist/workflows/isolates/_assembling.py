"""From files of reads to samples. numba is imported only when there is something to merge."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ..._core.context import RunContext
from ..._core.errors import Notify, SettingsError, TransdistError, count, some_of
from ..._core.stages import Stage
from ...io._sample_sheet import read_sample_sheet, samples_among
from ...io._sources import read_sources
from ...io.reports._reads import assembly_notices
from ...io.sequences._reading import Reading, records_in
from ...io.sequences._sanger_reads import reads_in, with_distinct_read_names
from ...reads._pairing import paired_as, samples_by_pattern
from ...reads._pairing_notices import pairing_notices
from ...reads._read import Read
from ...reads._sample import Sample
from ...reads._settings import AssemblySettings
from ...sequences._names import distinct
from ...sequences._record import Record

ReadsOfSamples = dict[str, list[Read]]


@dataclass(frozen=True)
class Assembling:
    """How reads are paired and merged. `samples` is a table of reads and their samples."""

    settings: AssemblySettings = field(default_factory=AssemblySettings)
    samples: Path | Mapping[str, str] | None = None
    pattern: str | None = None

    def __post_init__(self) -> None:
        if self.samples is not None and self.pattern is not None:
            raise SettingsError("give either a table of samples or a pattern, not both")
        if self.pattern is not None:
            samples_by_pattern([], self.pattern)

    def sample_of(self, names: Sequence[str], notify: Notify) -> dict[str, str]:
        if isinstance(self.samples, Path):
            return read_sample_sheet(self.samples, names, notify)
        if self.samples is not None:
            return samples_among(self.samples, names, "the table of samples", notify)
        if self.pattern is not None:
            fitting = samples_by_pattern(names, self.pattern)
            return samples_among(fitting, names, f"the pattern {self.pattern}", notify)
        return {}


class Assembled(NamedTuple):
    """`records` are the contigs, and then whatever in the input was not a read."""

    samples: list[Sample]
    records: list[Record]


def assemble_files(
    files: Sequence[Path],
    reading: Reading | None,
    assembling: Assembling,
    context: RunContext,
) -> Assembled:
    """With `reading`, finished sequences pass through. Without it, they are left out."""
    notify = context.notify
    reads, others = reads_in(read_sources(files, notify), reading is None, notify, context.progress)
    if others and reading is None:
        skipped = some_of([source.name for source in others])
        notify(f"Left out {count(len(others), 'file')} without qualities or mates: {skipped}.")
    finished = records_in(others, reading, notify) if reading and others else []
    samples = assemble_reads(reads, assembling, context) if reads else []
    samples = named_apart(samples, [record.name for record in finished], notify)
    return Assembled(samples, [*contigs_of(samples), *finished])


def assemble_reads(
    reads: Sequence[Read], assembling: Assembling, context: RunContext
) -> list[Sample]:
    sample_of = assembling.sample_of([read.name for read in reads], context.notify)
    return merge_samples(by_sample(reads, sample_of, context.notify), assembling.settings, context)


def by_sample(
    reads: Sequence[Read], sample_of: Mapping[str, str], notify: Notify
) -> ReadsOfSamples:
    """Each read with its direction, under the sample that `sample_of` or its name gives."""
    paired = paired_as(reads, sample_of)
    grouped = ReadsOfSamples()
    pairs = list(zip(with_distinct_read_names(reads, notify), paired, strict=True))
    for read, guess in pairs:
        grouped.setdefault(guess.sample, []).append(replace(read, direction=guess.direction))
    for notice in pairing_notices(pairs, given=sample_of):
        notify(notice)
    return grouped


def merge_samples(
    grouped: ReadsOfSamples, settings: AssemblySettings, context: RunContext
) -> list[Sample]:
    from ...reads._merging import assemble_sample
    from ...reads._trimming import Trimmer

    trimmer, samples = Trimmer(settings), list[Sample]()
    for name, reads in grouped.items():
        context.progress(Stage.MERGING, len(samples), len(grouped))
        samples.append(assemble_sample(name, reads, settings, trimmer))
    every = [read for reads in grouped.values() for read in reads]
    if plain := [read.name for read in every if read.bases and not read.qualities]:
        context.notify(
            "Without qualities, an end is trimmed only if it has many Ns, or differs from another "
            "read that agrees further in. Errors remain where one read stands alone, and reads of "
            "two close relatives may pass for one sample. That goes for "
            f"{count(len(plain), 'read')}: {some_of(plain)}."
        )
    for notice in assembly_notices(samples):
        context.notify(notice)
    return samples


def named_apart(samples: Sequence[Sample], taken: Iterable[str], notify: Notify) -> list[Sample]:
    """With a number after any name that another sequence has."""
    others = list(taken)
    names = distinct([*others, *(sample.name for sample in samples)])[len(others) :]
    pairs = list(zip(samples, names, strict=True))
    if changes := [f"{sample.name} to {name}" for sample, name in pairs if sample.name != name]:
        notify(f"Renamed {count(len(changes), 'sample')} whose name was taken: {some_of(changes)}.")
    return [sample if sample.name == name else replace(sample, name=name) for sample, name in pairs]


def contigs_of(samples: Sequence[Sample]) -> list[Record]:
    return [sample.record() for sample in samples if sample.sequence]


def unmerged_of(samples: Sequence[Sample]) -> list[Record]:
    records = [record for sample in samples for record in sample.unmerged_records()]
    names = distinct([own.name for own in samples] + [own.name for own in records])[len(samples) :]
    return [replace(record, name=name) for record, name in zip(records, names, strict=True)]


def require_sequences(assembled: Assembled) -> None:
    if not assembled.records:
        first = assembled.samples[0].notes[0]
        raise TransdistError(f"every read failed, so there is no sequence. {first.rstrip('.')}")
