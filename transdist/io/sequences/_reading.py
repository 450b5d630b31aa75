"""The one reader: from texts in any format to named, checked records."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..._core.errors import Notify, SettingsError, TransdistError, count, some_of
from ...sequences._names import with_distinct_names
from ...sequences._record import Record
from .. import _limits
from .._sources import Source, read_sources
from ._entry import Entry, checked_residues
from ._features import Features
from ._formats import entries_of
from ._genomes import Genomes
from ._organisms import organism_in

NAME_STYLES = ("id", "header", "organism")


@dataclass(frozen=True)
class Reading:
    """How records are named, and what to take in place of each: a feature, or its whole file.

    Whoever sets `keeps_gaps` tells the user what becomes of them, and whoever sets `any_residue`
    checks the letters.
    """

    names: str = "id"
    feature: str | None = None
    keeps_gaps: bool = False
    any_residue: bool = False
    per_file: bool = False

    def __post_init__(self) -> None:
        if self.names not in NAME_STYLES:
            raise SettingsError(
                f"names must be one of {', '.join(NAME_STYLES)}, not {self.names!r}"
            )
        if self.feature is not None and not (
            isinstance(self.feature, str) and self.feature.strip()
        ):
            raise SettingsError(f"feature must be a name such as 16S, not {self.feature!r}")
        if self.feature and self.per_file:
            raise SettingsError("take either a feature or one sequence per file, not both")

    def arguments(self) -> tuple[str, ...]:
        """The same, for the command line."""
        names = ("--names", self.names) if self.names != "id" else ()
        feature = ("--feature", self.feature) if self.feature else ()
        return (*names, *feature, *(["--per-file"] if self.per_file else []))


AS_WRITTEN = Reading()


def read_files(files: Sequence[Path], reading: Reading, notify: Notify) -> list[Record]:
    return records_in(read_sources(files, notify), reading, notify)


def records_in(
    sources: Iterable[Source],
    reading: Reading,
    notify: Notify,
    on_offer: Counter[str] | None = None,
) -> list[Record]:
    """`on_offer` is filled with what could be taken: annotated records, each rRNA, and files."""
    on_offer = Counter() if on_offer is None else on_offer
    features, genomes = Features(reading.feature, on_offer), Genomes(reading.per_file, on_offer)
    records: list[Record] = []
    unnamed: list[str] = []
    for source in sources:
        entries = entries_of(source.name, source.stem, source.lines, source.trace, notify)
        checked = checked_residues(entries, source.name, reading.any_residue, notify)
        gapped = [e.name for e, (_, row) in zip(entries, checked, strict=True) if "-" in row]
        if gapped and (reading.per_file or not reading.keeps_gaps):
            names = f"{count(len(gapped), 'record')}: {some_of(gapped)}"
            notify(f"{source.name}: removed the gaps of {names}.")
        own: list[Record] = []
        for entry, (residues, row) in zip(entries, checked, strict=True):
            name, description = _name_of(entry, reading.names, unnamed)
            own += features.take(Record(name, residues, description, entry.origin, row), entry)
            parts = 1 if reading.per_file else len(own)
            _limits.check_sequence_count(len(records) + parts, entry.origin)
        records += genomes.take(own, source, by_file=reading.names == "id")
    features.report(notify)
    genomes.report(notify)  # after the features, whose notice lists all that is on offer
    if unnamed:
        notify(f"Found no organism for {count(len(unnamed), 'record')}: {some_of(unnamed)}.")
    if not records:
        raise TransdistError("there are no sequences in the input; give at least two")
    return with_distinct_names(records, notify)


def _name_of(entry: Entry, style: str, without_organism: list[str]) -> tuple[str, str]:
    header = entry.header or f"{entry.name} {entry.description}".strip()
    if style == "header":
        return header, ""
    if style == "organism":
        if organism := entry.organism or organism_in(entry.description) or organism_in(header):
            return organism, header
        without_organism.append(entry.name)
    return entry.name, entry.description
