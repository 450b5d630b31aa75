"""What a read's name says: its primer, its direction, and the words before and after those."""

import re
from typing import NamedTuple

from ._read import Direction

DATE = re.compile(
    # 2024-03-15, perhaps with a time
    r"20\d\d[-_.](?:0[1-9]|1[0-2])[-_.][0-3]\d(?:[-_](?:[0-2]\d)(?:[-_.][0-5]\d){1,2})?(?![^\W_])"
    r"|[0-3]\d[-.][0-3]\d[-.]20\d\d(?![^\W_])"  # 15.03.2024 or 03-15-2024
    r"|20\d\d(?:0[1-9]|1[0-2])[0-3]\d(?![^\W_])"  # 20240315
)
_WORD = re.compile(rf"{DATE.pattern}|[^\s_.,;:+#@~=/|()\[\]-]+")  # a date is one word

# What a sequencing service adds to a name.
# Any well of a plate of up to 384: A1, A01, P24, or 01A.
WELL = re.compile(r"(?i)[a-p](0?[1-9]|1\d|2[0-4])|(0[1-9]|1[0-2])[a-h]")
# A well that starts a name, which may also be like 1A. Anywhere else, 1A is a specimen.
FIRST_WELL = re.compile(rf"{WELL.pattern}|[1-9][a-h]")
TWO_DIGIT_WELL = re.compile(r"(?i)[a-p](0[1-9]|1\d|2[0-4])|(0[1-9]|1[0-2])[a-h]")
# The only form that is surely a well: B12 may be a strain, but B02 is not.
ZERO_PADDED_WELL = re.compile(r"(?i)[a-p]0[1-9]|0[1-9][a-h]")
# What may be the number of an order with the service: 4711, AB12345, or a date.
ORDER_NUMBER = re.compile(rf"\d{{4}}|[A-Za-z]{{0,3}}\d{{5,}}|{DATE.pattern}")
LONG_ORDER_NUMBER = re.compile(r"\d{9,}")  # too long to be the number of a specimen
RERUN = re.compile(r"(?i)re(do|run|peat|seq|try)?\d?")  # marks a read that was run again

_KNOWN_PRIMERS: dict[Direction, str] = {
    "forward": r"f|fw|fwd|for|forw|forward|m13(?:f|fw|fwd|for|uni)|t7|fd1|fd2|lco(?:1490)?"
    r"|its[135]f?|ns[1357]|nl1|lr0r|lror",
    "reverse": r"r|rv|rev|reverse|m13(?:r|rv|rev)|t3|sp6|t7term?|rp1|rp2|rd1|hco(?:2198)?"
    r"|its[24][rb]?|ns[2468]|nl4|lr[357]",
}
# A primer that is named by its position in a gene, such as 27F or 806Rb.
_BY_POSITION = re.compile(
    r"(?P<letters>[a-z]{0,5})(?P<number>\d{1,4})(?P<direction>[fr])(?:wd|ev|mod|[a-z]?\d?)"
)
_USUAL_16S_PRIMERS = (
    r"(?:8|9|27|63|338|341|515|518|785)f|(?:518|519|800|805|806|907|926|1391|1492|1510|1541)r"
)
_PART_OF_PRIMER = re.compile(r"m13|puc|pa|ph")  # before a direction, as in M13-F

# These are primers only if nothing else in the name is, and another read bears that out.
_LETTER_FIRST = re.compile(r"([fr])(?:\d|(?!0\d$|1[0-2]$)\d{2,4})")  # F27 or R2, but no well
_JOINED_TO_DIRECTION = re.compile(r"(.+?)((?i:fwd|rev|forward|reverse)|F|R)")  # IsoAF, rpoBrev
_JOINED_TO_16S_PRIMER = re.compile(
    r"(?i)(.+?)((?:8|27|341|515|785)f|(?:518|806|907|1391|1492|1510)r)"
)
# pA and pH, for 16S.
_EDWARDS_PRIMERS: dict[str, Direction] = {"pa": "forward", "ph": "reverse"}


class Word(NamedTuple):
    """A word of a read's name, and the separator before it.

    `is_well_or_specimen` is set where the other names show that it is no primer, however much it
    looks like one.
    """

    separator: str
    text: str
    is_well_or_specimen: bool = False


Words = tuple[Word, ...]


class ParsedName(NamedTuple):
    """A read's name, split into the words before its primer (`head`) and after it (`tail`).

    A name without a primer is all `head`. `primer` is spelled as in the name. `is_inferred` is true
    if only the other reads show it to be a primer.
    """

    head: Words
    primer: str = ""
    direction: Direction = ""
    tail: Words = ()
    is_inferred: bool = False

    @property
    def primer_key(self) -> str:
        """The primer in the form in which it is compared."""
        return self.primer.casefold()


class PrimerPosition(NamedTuple):
    """The letters and the number of a word such as U1492R."""

    letters: str
    number: int


def words_of(name: str) -> Words:
    words = []
    end = 0
    for match in _WORD.finditer(name):
        words.append(Word(separator=name[end : match.start()], text=match[0]))
        end = match.end()
    return tuple(words)


def key_of(words: Words) -> tuple[str, ...]:
    """Return the words in the form in which they are compared: without case or separators."""
    return tuple(word.text.casefold() for word in words)


def joined_words(words: Words) -> str:
    """Join words by their separators, but not by brackets, whose other half may be left out."""
    parts = []
    for place, word in enumerate(words):
        if place > 0:
            has_bracket = not set(word.separator).isdisjoint("()[]")
            parts.append("_" if has_bracket else word.separator)
        parts.append(word.text)
    return "".join(parts)


def parse_at_known_primer(words: Words) -> ParsedName | None:
    """Split a name at the last word that surely is a primer or a direction.

    Return None if it has no such word, or nothing else.
    """
    for place, word in reversed(list(enumerate(words))):
        direction = direction_of(word.text)
        if word.is_well_or_specimen or not direction:
            continue
        start = place
        if start > 1 and _PART_OF_PRIMER.fullmatch(words[start - 1].text.casefold()):
            start -= 1
        primer = "-".join(part.text for part in words[start : place + 1])
        parsed = ParsedName(words[:start], primer, direction, words[place + 1 :])
        return parsed if parsed.head or parsed.tail else None
    return None


def doubtful_parses(words: Words) -> list[ParsedName]:
    """Return the ways to split a name at a word that only may be a primer, the likelier first."""
    parses = []
    for place, word in reversed(list(enumerate(words))):
        if word.is_well_or_specimen:
            continue
        head = words[:place]
        tail = words[place + 1 :]
        lower = word.text.casefold()
        if (head or tail) and (_LETTER_FIRST.fullmatch(lower) or lower in _EDWARDS_PRIMERS):
            direction = _EDWARDS_PRIMERS.get(lower) or _direction_of_letter(lower[0])
            parses.append(ParsedName(head, word.text, direction, tail, is_inferred=True))
        for pattern in (_JOINED_TO_DIRECTION, _JOINED_TO_16S_PRIMER):
            if match := pattern.fullmatch(word.text):
                specimen, primer = match.groups()
                direction = _direction_of_letter(primer.casefold().lstrip("0123456789")[0])
                sample = (*head, Word(word.separator, specimen))
                parses.append(ParsedName(sample, primer, direction, tail, is_inferred=True))
    return parses


def parse_as_numbered_specimen(words: Words, parsed: ParsedName) -> ParsedName | None:
    """Parse the primer 12F as specimen 12 and the direction F. Return None for any other form."""
    match = _BY_POSITION.fullmatch(parsed.primer_key)
    if not match or parsed.primer_key.startswith("m13"):
        return None
    word = words[len(parsed.head)]
    number_end = match.end("number")
    number = Word(word.separator, word.text[:number_end])
    return parsed._replace(head=(*parsed.head, number), primer=word.text[number_end:])


def position_in(primer: str) -> PrimerPosition | None:
    """Return the position in a word that is taken for a primer only because of its form."""
    primer = primer.casefold()
    match = _BY_POSITION.fullmatch(primer)
    if not match or _direction_of_known_primer(primer) or primer.startswith("m13"):
        return None
    return PrimerPosition(match["letters"], int(match["number"]))


def is_usual_for_16s(primer: str) -> bool:
    return bool(re.match(rf"(?i)[a-z]{{0,5}}(?:{_USUAL_16S_PRIMERS})", primer))


def direction_of(word: str) -> Direction:
    """Return the direction of a known primer, or of one like 27F. It is empty for other words."""
    word = word.casefold()
    if direction := _direction_of_known_primer(word):
        return direction
    match = _BY_POSITION.fullmatch(word)
    return _direction_of_letter(match["direction"]) if match else ""


def _direction_of_known_primer(word: str) -> Direction:
    for direction, pattern in _KNOWN_PRIMERS.items():
        if re.fullmatch(pattern, word):
            return direction
    return ""


def _direction_of_letter(letter: str) -> Direction:
    return "forward" if letter == "f" else "reverse"
