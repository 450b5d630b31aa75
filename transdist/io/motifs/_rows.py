"""What the readers of weight matrices share: rows of numbers, and the errors that name them."""

import re
from typing import NamedTuple

from ..._core.errors import Notify, TransdistError, count
from ...motifs._matrix import BASES

NUMBER = re.compile(r"[-+]?(\d{1,30}[.]?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,3})?", re.ASCII)
AMINO_ACID_COUNT = 20  # a table with so many counts for a position is of a protein
_ONLY_IN_PROTEINS = set("EFILPQ")

# The counts of a motif: [position, base], with the bases in the order A, C, G, T. A position is
# called a column of the matrix, whether the file has it as a row or as a column.
Columns = list[list[float]]


class NumberedLine(NamedTuple):
    """A line of a file, and its number from 1."""

    number: int
    text: str


class CellRow(NamedTuple):
    """The cells of the line with this number."""

    line: int
    cells: list[str]


class MatrixDraft(NamedTuple):
    """A weight matrix as a file gives it, with counts or frequencies that are not yet checked.

    `line` is where it starts. `sites` is the number of sites behind its frequencies, if the file
    states it. A draft without columns is left out later, with a message that it has no `lacks`.
    """

    line: int
    id: str
    name: str
    columns: Columns
    sites: float | None = None
    lacks: str = "counts"


def cells_of(text: str) -> list[str]:
    """Split a line into its cells. Between semicolons or tabs, a comma is a decimal one."""
    has_comma_beside_tab = re.search(r"\t\d+,\d|^\d+,\d+\t", text)  # as in 0,25
    if ";" in text or has_comma_beside_tab:
        text = text.replace(",", ".")
    return re.findall(r"[^\s,;:|\[\]\"]+", text.replace("\N{MINUS SIGN}", "-"))


def is_letter(cell: str) -> bool:
    return len(cell) == 1 and cell.isalpha()


def is_header(cells: list[str]) -> bool:
    """Say whether this is a header such as "Pos A C G T", with three or more single letters."""
    return sum(map(is_letter, cells)) > 2


def count_numbers(cells: list[str]) -> int:
    return sum(1 for cell in cells if NUMBER.fullmatch(cell))


class RowReader:
    """The base class of each format's reader, with what they need to parse rows of numbers.

    `source` names the file in messages. `stem` is its name without endings, which is the id of a
    matrix that has none.
    """

    def __init__(self, lines: list[NumberedLine], source: str, stem: str, notify: Notify) -> None:
        self._lines = lines
        self._source = source
        self._stem = stem
        self._notify = notify

    def _position_counts(self, line: int, cells: list[str], matrix_id: str) -> list[float]:
        """Return the four numbers of one position."""
        numbers = self._numbers(line, cells, matrix_id)
        if len(numbers) >= AMINO_ACID_COUNT:
            raise self._protein_error(line, matrix_id)
        if len(numbers) != len(BASES):
            raise self._error(
                line,
                f"the rows of the matrix {matrix_id} are of unequal length: this one has "
                f"{count(len(numbers), 'number')}, where A, C, G and T need 4",
            )
        return numbers

    def _numbers(self, line: int, cells: list[str], matrix_id: str) -> list[float]:
        """Return the value of each cell. A percentage becomes a share."""
        for cell in cells:
            if not NUMBER.fullmatch(cell.removesuffix("%")):
                raise self._error(
                    line,
                    f"the matrix {matrix_id} has {cell[:20]!r} where a count should be; give a "
                    "matrix in the format of JASPAR, TRANSFAC or MEME",
                )
        return [float(cell[:-1]) / 100 if cell[-1] == "%" else float(cell) for cell in cells]

    def _places_of_bases(self, letters: list[str], line: int, matrix_id: str) -> list[int]:
        """Return where A, C, G and T are among these letters."""
        bases = [letter.upper().replace("U", "T") for letter in letters]
        if _ONLY_IN_PROTEINS.intersection(bases):
            raise self._protein_error(line, matrix_id)
        if sorted(bases) != list(BASES):
            shown = " ".join(letters[:9])[:40]
            raise self._error(line, f"the matrix {matrix_id} is for {shown}; give A, C, G and T")
        return [bases.index(base) for base in BASES]

    def _protein_error(self, line: int, matrix_id: str) -> TransdistError:
        cause = f"the matrix {matrix_id} is a protein motif; only DNA and RNA are read"
        return self._error(line, cause)

    def _error(self, line: int, cause: str) -> TransdistError:
        return TransdistError(f"{self._source}, line {line}: {cause}")
