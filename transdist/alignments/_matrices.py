"""Substitution matrices: by name, from a file or a mapping, or estimated from an alignment."""

import os
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats
from .._errors import Notify, SettingsError, TransdistError
from ..sequences._letters import AMINO_ACIDS, BASES_OF, as_dna, holds_protein
from ..sequences._reading import Reading, records_in
from ..sequences._record import Record, row_of
from ..sequences._sources import Source, file_stem, read_lines, source_name
from ..sequences.formats import format_of
from ._settings import EDIT, LARGEST_SCORE

_HALF_BITS = 2
_OF_CODONS = "SCHNEIDER"
_ONLY_IN_PROTEINS = set("EFILPQ")


class ScoreMatrix(NamedTuple):
    """The row is the letter of the first sequence, and the column that of the second."""

    title: str
    alphabet: str
    table: Floats

    @property
    def is_protein(self) -> bool:
        return _ONLY_IN_PROTEINS.issubset(self.alphabet)

    def text(self) -> str:
        """As NCBI and EMBOSS write it."""
        rows = zip(self.alphabet, self.table.tolist(), strict=True)
        lines = [f"# {self.title}", " " + "".join(f"{letter:>4}" for letter in self.alphabet)]
        lines += [letter + "".join(f" {score:3g}" for score in row) for letter, row in rows]
        return "\n".join(lines) + "\n"


@cache
def matrix_names() -> tuple[str, ...]:
    from Bio.Align import substitution_matrices

    return tuple(name for name in substitution_matrices.load() if name != _OF_CODONS)  # type: ignore[no-untyped-call]


@cache
def named_matrix(name: str) -> ScoreMatrix:
    from Bio.Align import substitution_matrices

    return _from_mapping(substitution_matrices.load(name), name)  # type: ignore[no-untyped-call]


def matrix_from(scores: Any, notify: Notify) -> ScoreMatrix:
    """A name, a path, or a mapping from pairs of letters, as Biopython's matrices are."""
    if isinstance(scores, ScoreMatrix):
        return scores
    if hasattr(scores, "keys"):
        return _from_mapping(scores, "the given matrix")
    if not isinstance(scores, str | os.PathLike):
        raise TypeError(f"scores must be a name, a path or a mapping, not {type(scores).__name__}")
    if isinstance(scores, str) and scores.upper() in matrix_names():
        return named_matrix(scores.upper())
    path = Path(scores)
    if not os.path.exists(path):
        raise SettingsError(
            f"{source_name(path)} is neither a file nor a known matrix; "
            f"the names are {EDIT}, {', '.join(matrix_names())}"
        )
    lines, name = read_lines(path, notify), source_name(path)
    if not format_of(lines) or _is_header(next(iter(_rows_in(lines)), (0, []))[1]):
        return _parse(lines, name)
    source = Source(name, file_stem(path), lines)
    return log_odds(records_in([source], Reading(keeps_gaps=True), notify), name)


def log_odds(records: Sequence[Record], source: str) -> ScoreMatrix:
    """Half-bits, from all pairs of letters in each column (Henikoff and Henikoff 1992).

    Every kind of pair is counted once more than it is seen, so that none is impossible. An
    ambiguous letter scores the mean of what it may stand for.
    """
    rows = [row_of(record) for record in records]
    if len(rows) < 2 or len(set(map(len, rows))) > 1:
        raise TransdistError(
            f"{source} is not an alignment; give two or more rows of one length, with their gaps"
        )
    if is_protein := holds_protein(records):
        meanings = {**{letter: letter for letter in AMINO_ACIDS}, "B": "DN", "Z": "EQ"}
        meanings["X"] = known = AMINO_ACIDS
    else:
        meanings, known = {c: bases for c, bases in BASES_OF.items() if c not in "UX?"}, "ACGT"
    text = "".join(rows) if is_protein else as_dna("".join(rows))
    columns = np.frombuffer(text.encode(), np.uint8).reshape(len(rows), -1)
    counts = np.array([(columns == ord(letter)).sum(axis=0) for letter in known], float)
    pairs = counts @ counts.T - np.diag(counts.sum(axis=1))
    if not pairs.any():
        raise TransdistError(f"no column of {source} has two letters; give a real alignment")
    seen = (pairs + 1) / (pairs + 1).sum()
    scores = _HALF_BITS * np.log2(seen / np.outer(seen.sum(axis=1), seen.sum(axis=1)))
    shares = np.array([[(c in meant) / len(meant) for c in known] for meant in meanings.values()])
    table = np.rint(shares @ scores @ shares.T) + 0.0  # adding turns -0 into 0
    return ScoreMatrix(f"log-odds of {source}, in half-bits", "".join(meanings), table)


def _from_mapping(scores: Any, title: str) -> ScoreMatrix:
    """A pair that is given one way only has that score both ways."""
    try:
        given = {
            (a.upper(), b.upper()): float(scores[key])
            for key in list(scores.keys())
            for a, b in [key]
        }
    except (AttributeError, TypeError, ValueError):
        raise SettingsError("scores must map pairs of letters to numbers") from None
    letters = list(dict.fromkeys(letter for pair in given for letter in pair))
    if not letters or any(len(letter) != 1 for letter in letters):
        raise SettingsError("scores must map pairs of single letters to numbers")
    return _completed(given, "".join(letters), title)


def _completed(given: dict[tuple[str, str], float], alphabet: str, title: str) -> ScoreMatrix:
    table = np.zeros((len(alphabet), len(alphabet)))
    for (row, column), _ in np.ndenumerate(table):
        a, b = alphabet[row], alphabet[column]
        score = given.get((a, b), given.get((b, a)))
        if score is None or not abs(score) <= LARGEST_SCORE:
            raise TransdistError(
                f"{title} has no usable score for {a} with {b}; "
                f"give a number from -{LARGEST_SCORE:,} to {LARGEST_SCORE:,}"
            )
        table[row, column] = score
    return ScoreMatrix(title, alphabet, table)


def _rows_in(lines: Sequence[str]) -> Iterable[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        cells = line.partition("#")[0].replace("\N{MINUS SIGN}", "-").replace('"', " ")
        # Where tabs or semicolons part the cells, a comma is a decimal comma.
        cells = cells.replace(",", "." if "\t" in cells or ";" in cells else " ")
        if words := cells.replace(";", " ").upper().split():
            yield number, words


def _is_header(words: list[str]) -> bool:
    return len(words) > 1 and all(len(word) == 1 and not word.isdigit() for word in words)


def _parse(lines: Sequence[str], source: str) -> ScoreMatrix:
    """A line of letters, then a row for each, whole or up to the diagonal."""
    rows = list(_rows_in(lines))
    start = next((index for index, (_, words) in enumerate(rows) if _is_header(words)), None)
    if start is None:
        raise TransdistError(
            f"{source} is not a score matrix; begin it with a line of letters, such as A C G T"
        )
    (number, letters), *body = rows[start:]
    if len(set(letters)) < len(letters):
        raise TransdistError(f"{source}, line {number}: a letter is there twice; give each once")
    given: dict[tuple[str, str], float] = {}
    waiting = list(letters)
    is_triangle = len(body) > 1 and len(body[0][1]) <= 2 and len(body[0][1]) < len(body[1][1])
    for number, words in body:
        place = f"{source}, line {number}"
        is_named = words[0] in letters
        if not waiting or (is_named and words[0] not in waiting):
            raise TransdistError(f"{place}: this row is one too many; give one for each letter")
        letter = waiting.pop(waiting.index(words[0]) if is_named else 0)
        facing = letters[: letters.index(letter) + 1] if is_triangle else letters
        try:
            pairs = zip(facing, words[is_named:], strict=True)
            given |= {(letter, other): float(word) for other, word in pairs}
        except ValueError:
            raise TransdistError(
                f"{place}: expected {letter} and then {len(facing)} numbers; check this row"
            ) from None
    if waiting:
        raise TransdistError(f"{source}, line {number}: no row for {waiting[0]}; is it cut short?")
    return _completed(given, "".join(letters), source)
