"""The one reader: from texts in any format to named, checked records."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from ..._core.errors import Notify, SettingsError, TransdistError, count, some_of
from ..._core.settings import check_choice
from ...sequences._names import records_on_one_line, with_distinct_names
from ...sequences._record import Record
from .. import _limits
from .._sources import Source, read_sources
from ._entry import Entry, checked_residues
from ._features import Features
from ._formats import format_of
from ._genomes import Genomes
from ._organisms import organism_in_header
from ._twins import Traces

NameStyle = Literal["id", "header", "organism", "file"]
NAME_STYLES: tuple[NameStyle, ...] = get_args(NameStyle)


@dataclass(frozen=True)
class Reading:
    """How records are named, and what to take in place of each: a feature, or its whole file.

    Whoever sets `keeps_gaps` tells the user what becomes of them, and whoever sets `any_residue`
    checks the letters. `finds_reads` is for the window, which asks what to do with Sanger reads.
    `similarities` is what the user says of the values of a matrix, if anything.
    """

    names: NameStyle = "id"
    feature: str | None = None
    keeps_gaps: bool = False
    any_residue: bool = False
    per_file: bool = False
    finds_reads: bool = False
    similarities: bool | None = None
    is_for_orders: bool = False  # so whole records are what is wanted
    is_scanned: bool = False  # likewise, and they may be longer

    def __post_init__(self) -> None:
        check_choice("names", self.names, NAME_STYLES)
        if self.feature is not None and not (
            isinstance(self.feature, str) and self.feature.strip()
        ):
            raise SettingsError(f"feature must be a name such as 16S, not {self.feature!r}")
        if self.feature and self.per_file:
            raise SettingsError("take either a feature or one sequence per file, not both")


AS_WRITTEN = Reading()


class Available(NamedTuple):
    """What could be taken from the same files instead of each whole record."""

    annotated_records: int
    rrna_genes: Mapping[str, int]  # how many there are of each, such as 16S
    genome_files: int


class SequenceFile(NamedTuple):
    records: list[Record]
    available: Available


def read_files(files: Sequence[Path], reading: Reading, notify: Notify) -> list[Record]:
    return records_in(read_sources(files, notify), reading, notify)


def records_in(sources: Iterable[Source], reading: Reading, notify: Notify) -> list[Record]:
    return contents_of(sources, reading, notify).records


def read_references(files: Sequence[Path], feature: str | None, notify: Notify) -> list[Record]:
    """Under their identifiers. A feature is taken only if some file is annotated."""
    sources = list(read_sources(files, notify))
    is_annotated = any(format_of(source.lines) in ("GenBank", "EMBL") for source in sources)
    return records_in(sources, Reading(feature=feature if is_annotated else None), notify)


def contents_of(sources: Iterable[Source], reading: Reading, notify: Notify) -> SequenceFile:
    features, genomes, traces = Features(reading.feature), Genomes(reading.per_file), Traces()
    records: list[Record] = []
    unnamed: list[str] = []
    for source in sources:
        if not (entries := traces.entries_of(source, notify)):
            continue
        checked = checked_residues(
            entries, source.name, reading.any_residue, notify, reading.is_scanned
        )
        gapped = [e.name for e, (_, row) in zip(entries, checked, strict=True) if "-" in row]
        if gapped and (reading.per_file or not reading.keeps_gaps):
            names = f"{count(len(gapped), 'record')}: {some_of(gapped)}"
            notify(f"{source.name}: removed the gaps of {names}.")
        own: list[Record] = []
        for entry, (residues, row) in zip(entries, checked, strict=True):
            name, description = _name_of(entry, reading.names, unnamed)
            if reading.names == "file" and len(entries) == 1:
                name, description = source.stem, f"{name} {description}".strip()
            record = Record(
                name,
                residues,
                description,
                entry.origin,
                row,
                entry.organism,
                entry.strain,
                entry.is_type,
                entry.group,
                entry.chromosomes,
            )
            own += features.take(record, entry)
            parts = 1 if reading.per_file else len(own)
            _limits.check_sequence_count(len(records) + parts, entry.origin)
        taken = genomes.take(own, source, by_file=reading.names in ("id", "file"))
        traces.note(source, entries, taken)
        records += taken
    records = records_on_one_line(traces.without_twins(records, notify), notify)
    if reading.feature or not (reading.is_for_orders or reading.is_scanned):
        features.report(notify)
    if not (reading.is_for_orders and reading.per_file):  # their chromosomes stay apart
        genomes.report(notify)
    if unnamed:
        notify(f"Found no organism for {count(len(unnamed), 'record')}: {some_of(unnamed)}.")
    if not records:
        raise TransdistError("there are no sequences in the input; give at least two")
    available = Available(features.annotated_records, features.rrna_genes, genomes.unjoined_files)
    return SequenceFile(with_distinct_names(records, notify), available)


def _name_of(entry: Entry, style: NameStyle, without_organism: list[str]) -> tuple[str, str]:
    header = entry.header or f"{entry.name} {entry.description}".strip()
    if style == "header":
        return header, ""
    if style == "organism":
        if organism := entry.organism or organism_in_header(header, entry.description):
            return organism, header
        without_organism.append(entry.name)
    return entry.name, entry.description
