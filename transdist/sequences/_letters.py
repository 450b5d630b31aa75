"""Which characters belong in a sequence, and what they mean."""

import re

from .._errors import TransdistError
from ._record import Record

# With the dashes and the ellipsis that a word processor makes of them.
_GAPS = "-.~\u2010\u2011\u2012\u2013\u2014\u2026\u2212"
_NUCLEOTIDES = "ACGTURYSWKMBDHVNX?"  # IUPAC, and two common spellings of N
_LAYOUT = re.compile(r"[\s\d\xad\u200b\u2060\ufeff]+")

_WITHOUT_GAPS = str.maketrans("", "", _GAPS)
_UPPER_CASE = {code: code - 32 for code in range(ord("a"), ord("z") + 1)}
_NOT_NUCLEOTIDE = re.compile(f"[^{_NUCLEOTIDES}]")
_NOT_RESIDUE = re.compile(r"[^A-Z*?]")
_COMPLEMENT = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")

# Proteins are about a quarter A, C, G, T and N; a damaged gene is still mostly bases.
_FEWEST_BASES = 0.6
_SHORTEST_PROTEIN = 8


def tidy(text: str) -> tuple[str, bool]:
    """The letters in upper case, without layout, gaps or a final `*`; and if it had gaps."""
    with_gaps = text if text.isalpha() else _LAYOUT.sub("", text)
    letters = with_gaps.translate(_WITHOUT_GAPS)
    return (letters.upper() if letters.isascii() else letters.translate(_UPPER_CASE)).rstrip(
        "*"
    ), len(letters) < len(with_gaps)


def looks_like_protein(letters: str) -> bool:
    if len(letters) < _SHORTEST_PROTEIN or not _NOT_NUCLEOTIDE.search(letters):
        return False
    bases = sum(map(letters.count, "ACGTUN"))
    return bases < _FEWEST_BASES * len(letters) and not _NOT_RESIDUE.search(letters)


def first_stray(letters: str) -> int | None:
    """The position of the first character that is no nucleotide, unless this is a protein."""
    stray = _NOT_NUCLEOTIDE.search(letters)
    return stray.start() if stray and not looks_like_protein(letters) else None


def stray_error(place: str, name: str, character: str) -> TransdistError:
    return TransdistError(
        f"{place}{name} contains {character!r}, which is not a nucleotide; "
        "remove it or replace it with N"
    )


def require_nucleotides(record: Record) -> None:
    place = f"{record.origin}: " if record.origin else ""
    if looks_like_protein(record.sequence):
        raise TransdistError(
            f"{place}{record.name} looks like a protein; "
            "the transformation distance needs DNA or RNA"
        )
    if (stray := first_stray(record.sequence)) is not None:
        raise stray_error(place, record.name, record.sequence[stray])


def as_dna(letters: str) -> str:
    return letters.replace("U", "T")


def known_bases(letters: str) -> int:
    return len(letters) - len(letters.encode("ascii", "replace").translate(None, b"ACGTU"))


def reverse_complement(dna: str) -> str:
    return dna.translate(_COMPLEMENT)[::-1]


def other_strand(letters: str) -> str:
    """The reverse complement, in which RNA stays RNA."""
    turned = reverse_complement(as_dna(letters))
    return turned.replace("T", "U") if "U" in letters and "T" not in letters else turned
