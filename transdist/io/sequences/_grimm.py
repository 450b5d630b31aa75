"""Gene orders in the format of GRIMM (Tesler 2002): a >name, and then signed numbers or names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from ..._core.errors import TransdistError
from ...sequences._chromosome import UNNAMED, Chromosome, Shape
from ...sequences._names import one_line
from ...sequences._record import Record
from ._entry import Entry, FileText

# UniMoG ends its chromosomes with | and ).
_ENDS: dict[str, Shape] = {
    "$": "linear",
    ";": "linear",
    "|": "linear",
    "@": "circular",
    ")": "circular",
}
_WORD = re.compile(r"[$;@|]|[^\s,$;@|]+")
_MINUS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")  # as word processors write it
_NUMBER = re.compile(r"[-+]?[0-9]+")
_LIKE_RESIDUES = re.compile(r"[A-Z.*?~-]{10}|^[a-z.*?~-]{10,}$|[ACGTUNacgtun]{10}")
_SURELY_RESIDUES = re.compile(r"[ACGTUNacgtun]{10}|[A-Za-z.*?~-]{40}")
_NUMBERED_NAME = re.compile(r"[A-Za-z][\w.]*\d[A-Za-z]?")
_LINES_SNIFFED = 12
_WIDEST_SNIFFED = 2_000
_MOST_SKIPPED = 500  # blank lines, comments and headers, on the way to those lines
_MAX_GENES, _LONGEST_NAME = 5_000_000, 100  # in one file, and in letters


def holds_orders(lines: Sequence[str], start: int) -> bool:
    """Whether the words under the first headers are genes, rather than blocks of residues."""
    written = (
        line[:_WIDEST_SNIFFED].strip() for line in islice(lines, start, start + _MOST_SKIPPED)
    )
    body = list(islice((line for line in written if line[:1] not in ">#;"), _LINES_SNIFFED))
    words = (word.lstrip("+-") for line in body for word in _words(line) if word not in _ENDS)
    genes = list(filter(None, words))  # a line that was cut may end in a bare sign
    # Among genes, a few may have a long name such as "transposase".
    like_residues = list(filter(_LIKE_RESIDUES.search, genes))
    if not genes or 4 * len(like_residues) > len(genes) or any(map(_SURELY_RESIDUES.search, genes)):
        return False
    if all(gene.isdecimal() or gene == UNNAMED for gene in genes):
        return True
    # Names such as g12 or ctg7 have only the letters of bases, and may stand one on each line.
    if 2 * sum(map(bool, map(_NUMBERED_NAME.fullmatch, genes))) > max(len(genes), 4):
        return True
    letters = re.sub("[^A-Z]", "", "".join(genes).upper())
    is_bases = sum(map(letters.count, "ACGTUN")) >= 0.8 * len(letters)
    return len(genes) > 1.5 * len(body) and not is_bases


def read_orders(text: FileText) -> Iterator[Entry]:
    entry, start, genes, total = None, 0, list[str](), 0
    chromosomes: list[Chromosome] = []
    for number, line in [*text.written(), (0, ">")]:
        if line.lstrip().startswith(">"):
            if entry:
                # After a chromosome with an end mark, a last one without is linear too.
                last = [Chromosome(tuple(genes), "linear" if chromosomes else "unstated")]
                if not (own := (*chromosomes, *(last if genes else ()))):
                    raise text.error(start, f"{entry.name} has no genes; list them under its name")
                yield replace(entry, chromosomes=own)
            name = " ".join(line.partition(">")[2].partition(" #")[0].split())
            entry, start = Entry(name or "unnamed", text.place(number), []), number
            genes, chromosomes = [], []
            continue
        for word in _words(line):
            if word in _ENDS:
                chromosomes += [Chromosome(tuple(genes), _ENDS[word])] if genes else []
                genes = []
            elif entry:
                genes.append(_gene(word, entry.name, number, text))
                if (total := total + 1) > _MAX_GENES:
                    raise text.error(
                        number, f"there are over {_MAX_GENES:,} genes, which is the limit"
                    )


def _words(line: str) -> list[str]:
    words = _WORD.findall(line.partition("#")[0].translate(_MINUS))
    return [part for w in words for part in ((w[:-1], ")") if _closes_a_circle(w) else (w,))]


def _closes_a_circle(word: str) -> bool:
    return word[-1] == ")" and len(word) > 1 and "(" not in word


def _gene(word: str, genome: str, line: int, text: FileText) -> str:
    sign, name = "-" * word.startswith("-"), word[word[0] in "+-" :]
    if _NUMBER.fullmatch(word) and not (name := name.lstrip("0")):
        raise text.error(
            line, f"{genome} has a gene 0, which can have no sign; number the genes from 1"
        )
    if not name or name[0] in "+-" or len(name) > _LONGEST_NAME:
        raise text.error(
            line, f"{genome} has {word[:20]!r}, which is no gene; write one such as -7 or -cox1"
        )
    return name if name == UNNAMED else sign + name


def order_pieces(records: Sequence[Record]) -> Iterator[str]:
    for record in records:
        lines = [f">{record.name}", *map(str, record.chromosomes)]
        yield "".join(f"{one_line(line)}\n" for line in lines)


def parse_operons(lines: Sequence[str], source: str) -> tuple[tuple[str, ...], ...]:
    """One on each line, or up to each $. Lines that name genomes are only for the reader."""
    operons: list[tuple[str, ...]] = []
    for line in lines:
        if not line.lstrip().startswith(">"):
            parts = groupby(_words(line), _ENDS.__contains__)
            operons += [
                tuple(w.removeprefix("+") for w in own) for is_end, own in parts if not is_end
            ]
    if sum(len(own) ** 2 for own in operons) > 10 * _MAX_GENES:
        raise TransdistError(f"{source} has operons of thousands of genes; put one on each line")
    if not any(own[1:] for own in operons):
        raise TransdistError(f"{source} has no operon; list the genes of one on each line")
    return tuple(operons)
