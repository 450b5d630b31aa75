"""The DATA or CHARACTERS blocks of NEXUS (Maddison, Swofford and Maddison 1997)."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...sequences._names import as_in_nexus
from .._limits import check_sequence_count
from .._tokens import Token, Tokens
from ._entry import Entry, FileText, spell_out_symbols

_SEVERAL_BASES = re.compile(r"[({]([^(){}]*)[)}]")
_IUPAC = dict(
    zip(
        ["A", "C", "G", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG"],
        "ACGTRYSWKMBDHV",
        strict=True,
    )
)
_SEQUENCE_TYPES = ("dna", "rna", "nucleotide", "protein")

_Row = tuple[int, list[Token]]  # a line of the matrix, and its words


def read_nexus(text: FileText) -> Iterator[Entry]:
    whole = "\n" * text.start + "\n".join(text.lines[text.start :])
    tokens = Tokens(whole, text.source, nexus=True)
    tokens.take()  # the #NEXUS line
    block, matrices = "", 0
    options: dict[str, str] = {}
    while tokens.next.kind != "end":
        keyword, *rest = tokens.take_command() or [Token("mark", ";", 0)]
        command = keyword.text.lower()
        if command == "begin":
            block = "".join(token.text for token in rest).lower()
            options = {name: value for name, value in options.items() if name == "ntax"}
        elif command in ("dimensions", "format"):
            options |= _options(rest)
        elif command == "matrix" and block in ("data", "characters"):
            if (matrices := matrices + 1) > 1:
                raise tokens.error(keyword, "a second matrix starts here; keep the one you want")
            _check(options, tokens, keyword)
            rows = [(number, list(row)) for number, row in groupby(rest, tokens.line_of)]
            yield from _matrix(rows, options, text, tokens.line_of(keyword))
    if not matrices:
        raise text.error(text.start + 1, "this NEXUS file has no DATA block; give the sequences")


def _options(words: list[Token]) -> dict[str, str]:
    options = {}
    for index, word in enumerate(words):
        if word.is_label and not (index and words[index - 1].is_mark("=")):
            has_value = index + 2 < len(words) and words[index + 1].is_mark("=")
            options[word.text.lower()] = words[index + 2].text.strip('"') if has_value else "yes"
    return options


def _is_on(options: dict[str, str], name: str) -> bool:
    return options.get(name, "no").lower() != "no"


def _check(options: dict[str, str], tokens: Tokens, keyword: Token) -> None:
    if not all(
        re.fullmatch("0*[1-9][0-9]{0,9}", options.get(name, "")) for name in ("ntax", "nchar")
    ):
        raise tokens.error(keyword, "DIMENSIONS must give NTAX and NCHAR before this matrix")
    check_sequence_count(int(options["ntax"]), tokens.place(keyword))
    kind = options.get("datatype", "dna").lower()
    if kind == "mixed" and not options.keys() & {
        "standard",
        "restriction",
        "protein",
        "continuous",
    }:
        kind = "dna"  # MrBayes's partitions, each of which `_options` has as a name
    if kind not in _SEQUENCE_TYPES:
        raise tokens.error(keyword, f"this matrix holds {kind} data, not sequences alone")
    has_no_names = _is_on(options, "nolabels") or options.get("labels", "").lower() == "no"
    if has_no_names or _is_on(options, "transpose") or "equate" in options:
        raise tokens.error(keyword, "TRANSPOSE, NOLABELS and EQUATE are not read; export as FASTA")


def _matrix(rows: list[_Row], options: dict[str, str], text: FileText, start: int) -> list[Entry]:
    size, length = int(options["ntax"]), int(options["nchar"])
    entries: list[Entry] = []
    lengths: list[int] = []
    for index, (number, words) in enumerate(rows):
        place = index % size if _is_on(options, "interleave") else len(entries)
        if not _is_on(options, "interleave") and lengths and lengths[-1] < length:
            place -= 1  # the sequence above goes on
        else:
            name, words = words[0].text or "unnamed", words[1:]
            if place == len(entries):
                entries.append(Entry(name, text.place(number), []))
                lengths.append(0)
            elif as_in_nexus(name) != as_in_nexus(entries[place].name):
                raise text.error(number, f"expected {entries[place].name}, not {name}")
        residues = _SEVERAL_BASES.sub(_one_letter, "".join(word.text for word in words))
        entries[place].body.append((number, residues))
        lengths[place] += len(residues)

    for entry, own in zip(entries, lengths, strict=True):
        if own != length:
            cause = f"{entry.name} has {own:,} columns, not the {length:,} of NCHAR"
            raise text.error(
                entry.body[-1][0], f"{cause}; check it, and quote a name with blanks or punctuation"
            )
    if len(entries) != size:
        raise text.error(start, f"NTAX promises {size:,} sequences, but there are {len(entries):,}")
    symbols = options.get("gap", "-"), options.get("missing", "?"), options.get("matchchar", "")
    spell_out_symbols(entries, *symbols)
    return entries


def _one_letter(several: re.Match[str]) -> str:
    bases = set(several[1].upper().replace("U", "T")) - {","}
    return _IUPAC.get("".join(sorted(bases)), "N")
