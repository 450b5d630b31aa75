"""The DISTANCES block of NEXUS (Maddison, Swofford and Maddison 1997)."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..._core.errors import TransdistError
from ...sequences._names import as_in_nexus, respellings
from .._tokens import Token, Tokens
from ._grid import MatrixRow, ValueGrid, grid_of


class _DistanceFormat(NamedTuple):
    """What the FORMAT command says of the matrix."""

    triangle: str  # lower, upper or both
    has_diagonal: bool
    has_labels: bool
    is_interleaved: bool

    def value_count(self, row: int, size: int) -> int:
        """Return how many values a row has, in a matrix of `size` taxa."""
        if self.triangle == "both":
            off_diagonal = size - 1
        elif self.triangle == "upper":
            off_diagonal = size - 1 - row
        else:
            off_diagonal = row
        return off_diagonal + 1 if self.has_diagonal else off_diagonal


def nexus_grid(lines: Sequence[str], source: str) -> ValueGrid:
    """Return the values of the first MATRIX in a DISTANCES block."""
    tokens = Tokens("\n".join(lines), source, nexus=True)
    tokens.take()  # the #NEXUS line
    block = ""
    stated_size = ""
    taxa: list[str] = []
    options: list[str] = []
    while tokens.next.kind != "end":
        keyword, *arguments = tokens.take_command() or [tokens.next]
        command = keyword.text.lower()
        words = [token.text for token in arguments if token.is_label]
        if command == "begin":
            block = "".join(words).lower()
        elif command == "taxlabels":
            taxa = words
        elif command == "dimensions":
            word_after = dict(pairwise(word.lower() for word in words))
            stated_size = word_after.get("ntax", stated_size)
        elif block == "distances" and command == "format":
            options += [word.lower() for word in words]
        elif block == "distances" and command == "matrix":
            layout = _format_from(options)
            if layout.has_labels:
                has_names = bool(taxa) or stated_size.isdecimal()
            else:
                has_names = bool(taxa) and not layout.is_interleaved
            if not has_names:
                raise tokens.error(keyword, "this matrix has no names; add TAXLABELS, or LABELS")
            if layout.is_interleaved:
                rows = _interleaved_rows(tokens, arguments, source)
            else:
                # A stated size cannot ask for more rows than the words would fill.
                size = len(taxa) or min(int(stated_size[:9]), len(arguments) + 1)
                rows = _sequential_rows(
                    tokens, arguments, source, size=size, layout=layout, taxa=taxa
                )
            return grid_of(_spelled_as_taxa(rows, taxa), source)
    raise TransdistError(f"{source} has no MATRIX in a DISTANCES block; give a distance matrix")


def _format_from(options: list[str]) -> _DistanceFormat:
    """Interpret the words of FORMAT, in which NOLABELS and LABELS=NO mean the same."""
    turned_off = {option for option, value in pairwise(options) if value == "no"}
    return _DistanceFormat(
        triangle=next((triangle for triangle in ("both", "upper") if triangle in options), "lower"),
        has_diagonal="nodiagonal" not in options and "diagonal" not in turned_off,
        has_labels="nolabels" not in options and "labels" not in turned_off,
        is_interleaved="interleave" in options and "interleave" not in turned_off,
    )


def _sequential_rows(
    tokens: Tokens,
    words: list[Token],
    source: str,
    *,
    size: int,
    layout: _DistanceFormat,
    taxa: list[str],
) -> list[MatrixRow]:
    """Part the words into rows by counting them. Rows without labels are named by `taxa`."""
    last_word = words[-1] if words else tokens.last
    rows = []
    start = 0
    for index in range(size):
        end = start + layout.value_count(index, size)
        if layout.has_labels:
            end += 1
        row_words = words[start:end]
        start = end
        cells = [word.text for word in row_words]
        if not layout.has_labels:
            name = taxa[index]
        elif cells:
            name = cells.pop(0)
        else:  # the words have run out
            name = ""
        line = tokens.line_of(row_words[0] if row_words else last_word)
        rows.append(MatrixRow(f"{source}, line {line}", name, cells))
    if start < len(words):
        raise tokens.error(
            words[start], f"there are more values than {size} taxa need; check FORMAT"
        )
    return rows


def _interleaved_rows(tokens: Tokens, words: list[Token], source: str) -> list[MatrixRow]:
    """Gather each taxon's values from all the lines that start with its name."""
    place_of_name: dict[str, str] = {}
    cells_of_name: dict[str, list[str]] = {}
    for line, (name, *values) in groupby(words, tokens.line_of):
        place_of_name.setdefault(name.text, f"{source}, line {line}")
        cells_of_name.setdefault(name.text, []).extend(value.text for value in values)
    return [MatrixRow(place_of_name[name], name, cells) for name, cells in cells_of_name.items()]


def _spelled_as_taxa(rows: list[MatrixRow], taxa: list[str]) -> list[MatrixRow]:
    """Return the rows with their names as TAXLABELS spells them, and refuse one that it lacks."""
    spelling = respellings((row.name for row in rows), taxa, as_in_nexus)
    rows = [row._replace(name=spelling.get(row.name, row.name)) for row in rows]
    known_names = set(taxa)
    for row in rows:
        if known_names and row.name not in known_names:
            raise TransdistError(
                f"{row.place}: expected a taxon, not {row.name!r}; check the row above"
            )
    return rows
