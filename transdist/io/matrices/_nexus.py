"""The DISTANCES block of NEXUS (Maddison, Swofford and Maddison 1997)."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from ..._core.errors import TransdistError
from ...sequences._names import as_in_nexus, respellings
from .._tokens import Token, Tokens
from ._grid import MatrixRow, ValueGrid, grid_of


def nexus_grid(lines: Sequence[str], source: str) -> ValueGrid:
    tokens = Tokens("\n".join(lines), source, nexus=True)
    tokens.take()  # the #NEXUS line
    block, taxa, options, size = "", list[str](), list[str](), ""
    while tokens.next.kind != "end":
        keyword, *rest = tokens.take_command() or [tokens.next]
        command, words = keyword.text.lower(), [token.text for token in rest if token.is_label]
        if command == "begin":
            block = "".join(words).lower()
        elif command == "taxlabels":
            taxa = words
        elif command == "dimensions":
            size = dict(pairwise(word.lower() for word in words)).get("ntax", size)
        elif block == "distances" and command == "format":
            options += [word.lower() for word in words]
        elif block == "distances" and command == "matrix":
            is_labelled = "nolabels" not in options and ("labels", "no") not in pairwise(options)
            is_interleaved = "interleave" in options and ("interleave", "no") not in pairwise(
                options
            )
            if not (taxa or (is_labelled and size.isdecimal())) or is_interleaved > is_labelled:
                raise tokens.error(keyword, "this matrix has no names; add TAXLABELS, or LABELS")
            if is_interleaved:
                rows = _interleaved(tokens, rest, source)
            else:
                wanted = len(taxa) or min(int(size[:9]), len(rest) + 1)
                rows = _sequential(
                    tokens, rest, wanted, options, taxa if not is_labelled else [], source
                )
            return grid_of(_as_the_taxa(rows, taxa), source)
    raise TransdistError(f"{source} has no MATRIX in a DISTANCES block; give a distance matrix")


def _sequential(
    tokens: Tokens, words: list[Token], size: int, options: list[str], names: list[str], source: str
) -> list[MatrixRow]:
    """`names` are given if the rows have none."""
    diagonal = "nodiagonal" not in options and ("diagonal", "no") not in pairwise(options)
    rows, taken = [], 0
    for index in range(size):
        length = size - 1 - index if "upper" in options else index
        length = (size - 1 if "both" in options else length) + diagonal + (not names)
        own, taken = words[taken : taken + length], taken + length
        texts = [word.text for word in own]
        name, cells = (names[index], texts) if names else ("".join(texts[:1]), texts[1:])
        line = tokens.line_of(own[0] if own else words[-1] if words else tokens.last)
        rows.append(MatrixRow(f"{source}, line {line}", name, cells))
    if taken < len(words):
        raise tokens.error(
            words[taken], f"there are more values than {size} taxa need; check FORMAT"
        )
    return rows


def _interleaved(tokens: Tokens, words: list[Token], source: str) -> list[MatrixRow]:
    places, cells = dict[str, str](), dict[str, list[str]]()
    for line, (name, *values) in groupby(words, tokens.line_of):
        places.setdefault(name.text, f"{source}, line {line}")
        cells.setdefault(name.text, []).extend(value.text for value in values)
    return [MatrixRow(places[name], name, own) for name, own in cells.items()]


def _as_the_taxa(rows: list[MatrixRow], taxa: list[str]) -> list[MatrixRow]:
    spelling, known = respellings((row.name for row in rows), taxa, as_in_nexus), set(taxa)
    rows = [row._replace(name=spelling.get(row.name, row.name)) for row in rows]
    if stranger := next((row for row in rows if taxa and row.name not in known), None):
        raise TransdistError(
            f"{stranger.place}: expected a taxon, not {stranger.name!r}; check the row above"
        )
    return rows
