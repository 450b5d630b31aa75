"""Which rRNA a feature is, from the many names that annotators give it."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...sequences._genes import usual_size

Subunit = Literal["ssu", "lsu", ""]

# All of these are matched against text in lower case.
# The number in "16s", "5.8 s", "18srrna" or "12 ribosomal"; or, as a second group, in "rrn16".
_SIZE = re.compile(
    r"(?<![\w.])(\d{1,2}(?:\.\d)?) ?(?:s(?:r[rd]na)?|ribosomal)\b|\brrna?(\d{1,2}(?:\.\d)?)"
)
# For the small one: "small subunit", "ssu", "mtssu-rrna", "s-rrna", "rrns", "rrs" or "rnr1".
_SUBUNIT = (
    r"{word}[ -](subunit|ribosomal|r[rd]na)|\b((mt|nr|nuc|cp)?{letter}su(-?r?[rd]na)?\b"
    r"|{letter}s?[ -]?rrna|rr?n[ -]?{letter}\b|rr{letter}|rnr{digit}\b)"
)
_SUBUNITS: dict[Subunit, re.Pattern[str]] = {
    "ssu": re.compile(_SUBUNIT.format(word="small", letter="s", digit=1)),
    "lsu": re.compile(_SUBUNIT.format(word="large", letter="l", digit=2)),
}
# "16s rrna", "small subunit ribosomal rna gene" or "28s rdna, d1/d2 region".
_IN_WORDS = re.compile(
    r"(\d{1,2}(\.\d)? ?s|ssu|lsu|(small|large) subunit) (rrna|rdna|ribosomal rna)( gene)?"
    r"(,? d1[/-]d[23]( region| domains?)?)?"
)
# "rrnl", "mt-rnr1", "s-rrna", "rrn16" or "12s".
_SYMBOL = re.compile(r"(mt[-:]?)?(rr?n[sl]|[sl]-?rrna|rnr[12]|rrn(12|16|18|23|26)s?|1[26]s(rrna)?)")
# A size shows the subunit in any kind of genome. Only 16S can be either.
SUBUNIT_OF: dict[str, Subunit] = {
    **dict.fromkeys(("12S", "15S", "18S"), "ssu"),
    **dict.fromkeys(("21S", "23S", "28S"), "lsu"),
}


class RibosomalRna(NamedTuple):
    """An rRNA's size, such as 16S, and its subunit. Either is empty if it is not known."""

    size: str = ""
    subunit: Subunit = ""

    @property
    def is_known(self) -> bool:
        return bool(self.size or self.subunit)


def rrna_named(labels: Sequence[str], notes: Sequence[str] = ()) -> RibosomalRna:
    """Return what these texts, in lower case, say of an rRNA.

    Notes only fill in what the labels omit.
    """
    size, subunit = _size_and_subunit(labels)
    noted = _size_and_subunit(notes)
    # A note may speak of the neighbouring gene, so it counts only where it agrees.
    if not size and (not subunit or _can_be(noted.size, subunit)):
        size = noted.size
    if size and size != "16S":
        return RibosomalRna(size, SUBUNIT_OF.get(size, ""))
    if not subunit and noted.size in ("", size):
        subunit = noted.subunit
    return RibosomalRna(size, subunit)


def is_rrna_in_words(label: str) -> bool:
    """Say whether it names just an rRNA. A methyltransferase's name only mentions one."""
    return bool(_IN_WORDS.fullmatch(label))


def is_rrna_symbol(label: str) -> bool:
    """Say whether it is a symbol such as rrnL. Some, like RNR1, are those of proteins too."""
    return bool(_SYMBOL.fullmatch(label))


def _size_and_subunit(texts: Sequence[str]) -> RibosomalRna:
    """Return the first size and the first subunit that any of the texts names."""
    return RibosomalRna(_first_size(texts), _first_subunit(texts))


def _first_size(texts: Sequence[str]) -> str:
    for text in texts:
        if size := _SIZE.search(text):
            return usual_size(f"{size[1] or size[2]}S")
    return ""


def _first_subunit(texts: Sequence[str]) -> Subunit:
    for text in texts:
        without_size = _SIZE.sub(" ", text)  # or "16 S rRNA" would read as s-rRNA
        for subunit, pattern in _SUBUNITS.items():
            if pattern.search(without_size):
                return subunit
    return ""


def _can_be(size: str, subunit: Subunit) -> bool:
    """Say whether an rRNA of this size can be of this subunit."""
    return size == "16S" or SUBUNIT_OF.get(size) == subunit
