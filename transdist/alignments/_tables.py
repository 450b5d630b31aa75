"""Hits, occurrences and Z-scores as tables, for files and the window. Positions count from 1."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import Notify, count
from .._tables import protect_cells, table_row
from ._alignment import Alignment, FamilySignificance, Occurrence


class Table(NamedTuple):
    """`NAME` is the title of the column with the sequence that a row is about."""

    titles: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def text(self, path: Path | None, notify: Notify) -> str:
        """CSV for a .csv file, otherwise TSV. A strand's sign, being alone, is no formula."""
        delimiter = "," if path and path.suffix.lower() == ".csv" else "\t"
        texts = list(
            {
                cell: None
                for row in self.rows
                for cell in row
                if isinstance(cell, str) and cell not in ("+", "-")
            }
        )
        safe = dict(zip(texts, protect_cells(texts, notify), strict=True))
        rows = [self.titles, *([safe.get(cell, cell) for cell in row] for row in self.rows)]
        return "".join(table_row(row, delimiter) for row in rows)


NAME = "sequence"


def hit_table(hits: Sequence[Alignment]) -> Table:
    titles = (
        NAME, "strand", "start", "end", "score", "identity", "columns",
        "query", "query_start", "query_end",
    )  # fmt: skip
    rows = [
        (
            hit.second, hit.strand, hit.second_span[0] + 1, hit.second_span[1], hit.score,
            round(100 * hit.identity, 1), hit.columns,
            hit.first, hit.first_span[0] + 1, hit.first_span[1],
        )
        for hit in hits
    ]  # fmt: skip
    return Table(titles, rows)


def occurrence_table(found: Sequence[Occurrence]) -> Table:
    rows = [
        (
            each.name,
            each.strand,
            each.start + 1,
            each.end,
            each.errors,
            each.rows[1].replace("-", ""),
        )
        for each in found
    ]
    return Table((NAME, "strand", "start", "end", "errors", "site"), rows)


def family_summary(query: str, family: FamilySignificance) -> str:
    return (
        f"{query} against {count(len(family.members), 'sequence')}: mean Z-score "
        f"{family.mean_z:.1f}, highest {family.max_z:.1f}."
    )


def family_table(family: FamilySignificance) -> Table:
    ranked = sorted(family.members.items(), key=lambda item: -item[1].z)
    rows = [(name, own.score, round(own.z, 2), float(f"{own.p_value:.3g}")) for name, own in ranked]
    return Table((NAME, "score", "z", "p_value"), rows)
