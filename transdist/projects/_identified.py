"""The hits and verdicts that a project keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .._core.errors import count
from ..searches._identification import OUT_OF_DATE, Identification
from ..sequences._record import Record


@dataclass(frozen=True, eq=False)
class Identified:
    """The identification of each query. A hit holds its reference, so their file is not needed."""

    identifications: tuple[Identification, ...]
    source: str  # where the references came from, in words
    reference_count: int

    def changed(self, records: Mapping[str, Record]) -> list[str]:
        """Return the names of the queries that have been edited or removed since."""
        queries = (identification.query for identification in self.identifications)
        return [query.name for query in queries if str(records.get(query.name, "")) != str(query)]

    def marked(self, records: Mapping[str, Record]) -> list[Identification]:
        """Return the identifications, with a warning in each verdict that is out of date."""
        changed = set(self.changed(records))
        marked = []
        for identification in self.identifications:
            if identification.query.name in changed:
                verdict = f"{OUT_OF_DATE} {identification.verdict}"
                identification = replace(identification, verdict=verdict)
            marked.append(identification)
        return marked

    def renamed(self, new_names: Mapping[str, str]) -> "Identified":
        renamed = []
        for identification in self.identifications:
            query = identification.query
            query = replace(query, name=new_names.get(query.name, query.name))
            renamed.append(replace(identification, query=query))
        return replace(self, identifications=tuple(renamed))

    def describe(self) -> list[str]:
        """Return the sentences of a methods section."""
        return [
            f"Sequences were compared with {count(self.reference_count, 'reference')} "
            f"({self.source}), by their identity in pairwise alignments without end gaps, with "
            "thresholds of 98.7% for a species (Stackebrandt and Ebers 2006) and 94.5% for a genus "
            "(Yarza et al. 2014)."
        ]
