"""The results of `diagnose`, the checks on a set's distances, as text, as JSON and as tables.

Each check, such as that of symmetry or of the triangle inequality, is one of the `PARTS`.
"""

import json
import textwrap

from ...distance._diagnosis import PARTS, Diagnosis
from .._tables import Table, shown_cell

_PARTS_WITH_SHORT_TABLES = "min-length", "graphs"  # their tables have no row for each pair
_TEXT_WIDTH = 94

# Beyond these limits, the verdict tells the user to look at a part.
_MOST_ASYMMETRY = 50  # the difference between d(a, b) and d(b, a), in percent of their mean
_MOST_GRAPH_ERROR = 2  # percent, in the results of the compact graph
# A pair's detour is its shortest path through a third sequence, and its excess is how much longer
# its direct distance is. The excess may be half of the detour, plus this.
_TRIANGLE_SLACK = 0.05


def table_of(diagnosis: Diagnosis, part: str) -> Table:
    rows = diagnosis.tables[part]
    return Table(tuple(rows[0]) if rows else (), [tuple(row.values()) for row in rows])


def sample_text(diagnosis: Diagnosis) -> str:
    """Return a sentence on which sequences were checked."""
    if len(diagnosis.names) == diagnosis.total:
        return f"All {diagnosis.total:,} sequences, with seed {diagnosis.seed}."
    return (
        f"A sample of {len(diagnosis.names):,} of {diagnosis.total:,} sequences, with seed "
        f"{diagnosis.seed}."
    )


def verdict_text(diagnosis: Diagnosis) -> str:
    """Return a few sentences on what calls for a look."""
    verdicts = []
    if reads := diagnosis._raw_reads:
        verdicts.append(
            f"Trim and merge the reads first: {len(reads):,} of the sequences, such as {reads[0]}, "
            "seem to be single Sanger reads, and a tree seldom joins the two of one sample."
        )
    if preset := diagnosis._preset_for_spacers:
        advice = "which these checks used" if preset == "its" else f"but these checks used {preset}"
        verdicts.append(
            "The sequences look like ITS, with spacers that differ too much to be matched up, so "
            f"deep branches will be uncertain. The preset its suits them, {advice}."
        )
    if parts := _parts_of_concern(diagnosis):
        titles = [PARTS[part].lower() for part in parts]
        verdicts.append(f"Look closely at: {', '.join(titles)}.")
    return " ".join(verdicts) or "No check raises a concern."


def _parts_of_concern(diagnosis: Diagnosis) -> list[str]:
    tables = diagnosis.tables
    parts = []
    if any(row["difference_percent"] > _MOST_ASYMMETRY for row in tables["symmetry"]):
        parts.append("symmetry")
    if any(row["excess"] > row["detour"] / 2 + _TRIANGLE_SLACK for row in tables["triangles"]):
        parts.append("triangles")
    if any(row["saturated"] for row in tables["distribution"]):
        parts.append("distribution")
    errors = (row["max_error_percent"] for row in tables["graphs"] if row["graph"] == "compact")
    if any((error or 0) > _MOST_GRAPH_ERROR for error in errors):
        parts.append("graphs")
    return parts


def diagnosis_text(diagnosis: Diagnosis) -> str:
    """Return the verdict and the finding of each part, with those tables that are short."""
    lines = [f"{sample_text(diagnosis)} {verdict_text(diagnosis)}"]
    for part, title in PARTS.items():
        finding = textwrap.fill(diagnosis.findings[part], _TEXT_WIDTH)
        lines += ["", title, textwrap.indent(finding, "  ")]
        if part in _PARTS_WITH_SHORT_TABLES and diagnosis.tables[part]:
            lines += ["", *_right_aligned_lines(table_of(diagnosis, part))]
    return "\n".join(lines) + "\n"


def _right_aligned_lines(table: Table) -> list[str]:
    formats = table.number_formats()
    rows = [table.titles, *(list(map(shown_cell, row, formats)) for row in table.rows)]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    return ["".join(map(str.rjust, row, widths)).rstrip() for row in rows]


def diagnosis_json(diagnosis: Diagnosis) -> str:
    public = {name: value for name, value in vars(diagnosis).items() if not name.startswith("_")}
    return json.dumps(public) + "\n"
