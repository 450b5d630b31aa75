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

# The marks that end a chromosome. UniMoG's are | and ).
_END_MARKS: dict[str, Shape] = {
    "$": "linear",
    ";": "linear",
    "|": "linear",
    "@": "circular",
    ")": "circular",
}
# An end mark, or a gene up to the next blank, comma or mark: "-7, cox1$" has three words.
_WORD = re.compile(r"[$;@|]|[^\s,$;@|]+")
_MINUS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")  # as word processors write it
_NUMBER = re.compile(r"[-+]?[0-9]+")  # "7", "+7" or "-07"
# Ten capitals or gaps, "MSKGEE--LF"; a word of ten small letters or more; or ten bases.
_LIKE_RESIDUES = re.compile(r"[A-Z.*?~-]{10}|^[a-z.*?~-]{10,}$|[ACGTUNacgtun]{10}")
# Ten bases, "GATTACAgat"; or forty letters and gaps of any kind.
_SURELY_RESIDUES = re.compile(r"[ACGTUNacgtun]{10}|[A-Za-z.*?~-]{40}")
_NUMBERED_NAME = re.compile(r"[A-Za-z][\w.]*\d[A-Za-z]?")  # "g12", "ctg7" or "nad4L"

_LINES_SNIFFED = 12
_WIDEST_SNIFFED = 2_000  # characters of a line
_MOST_SKIPPED = 500  # blank lines, comments and headers, on the way to those lines
_MAX_SHARE_LIKE_RESIDUES = 0.25  # among genes, a few may have a long name such as "transposase"
_MIN_SHARE_OF_BASES = 0.8  # of the letters of a sequence
_MIN_GENES_A_LINE = 1.5  # on average; a sequence has one word on each line

_MAX_GENES = 5_000_000  # in one file
_MAX_OPERON_PAIRS = 10 * _MAX_GENES  # the sum of the squares of the operons' sizes
_LONGEST_NAME = 100  # letters


def holds_orders(lines: Sequence[str], start: int) -> bool:
    """Say whether the words under the first headers are genes, rather than blocks of residues."""
    sniffed = (
        line[:_WIDEST_SNIFFED].strip() for line in islice(lines, start, start + _MOST_SKIPPED)
    )
    body_lines = (line for line in sniffed if line and line[0] not in ">#;")
    body = list(islice(body_lines, _LINES_SNIFFED))
    unsigned = (
        word.lstrip("+-") for line in body for word in _words(line) if word not in _END_MARKS
    )
    genes = list(filter(None, unsigned))  # a line that was cut may end in a bare sign
    if not genes or any(map(_SURELY_RESIDUES.search, genes)):
        return False
    like_residues = list(filter(_LIKE_RESIDUES.search, genes))
    if len(like_residues) > _MAX_SHARE_LIKE_RESIDUES * len(genes):
        return False
    if all(gene.isdecimal() or gene == UNNAMED for gene in genes):
        return True
    # Names such as g12 or ctg7 have only the letters of bases, and may stand one on each line.
    numbered_names = list(filter(_NUMBERED_NAME.fullmatch, genes))
    if len(numbered_names) >= 3 and 2 * len(numbered_names) > len(genes):
        return True
    letters = re.sub("[^A-Z]", "", "".join(genes).upper())
    is_bases = sum(map(letters.count, "ACGTUN")) >= _MIN_SHARE_OF_BASES * len(letters)
    return len(genes) > _MIN_GENES_A_LINE * len(body) and not is_bases


def read_orders(text: FileText) -> Iterator[Entry]:
    """Yield an entry for each genome, with chromosomes and no residues."""
    entry = None
    header_number = 0
    chromosomes: list[Chromosome] = []
    genes: list[str] = []  # since the last end mark
    total_genes = 0
    # One more header ends the last genome.
    for number, line in [*text.nonblank_lines(), (0, ">")]:
        if line.lstrip().startswith(">"):
            if entry:
                if genes:
                    # After a chromosome with an end mark, a last one without is linear too.
                    shape: Shape = "linear" if chromosomes else "unstated"
                    chromosomes.append(Chromosome(tuple(genes), shape))
                if not chromosomes:
                    raise text.error(
                        header_number, f"{entry.name} has no genes; list them under its name"
                    )
                yield replace(entry, chromosomes=tuple(chromosomes))
            entry = Entry(_genome_name(line), text.place(number), body=[])
            header_number = number
            chromosomes = []
            genes = []
            continue
        for word in _words(line):
            if word in _END_MARKS:
                if genes:
                    chromosomes.append(Chromosome(tuple(genes), _END_MARKS[word]))
                genes = []
            elif entry:
                genes.append(_parse_gene(word, entry.name, number, text))
                total_genes += 1
                if total_genes > _MAX_GENES:
                    raise text.error(
                        number, f"there are over {_MAX_GENES:,} genes, which is the limit"
                    )


def _genome_name(header: str) -> str:
    """Return all of a header between its > and any comment."""
    _, _, after_mark = header.partition(">")
    name, _, _ = after_mark.partition(" #")
    return " ".join(name.split()) or "unnamed"


def _words(line: str) -> list[str]:
    """Return the genes and the end marks of a line, without its comment."""
    words = []
    for word in _WORD.findall(line.partition("#")[0].translate(_MINUS)):
        if _closes_a_circle(word):
            words += [word[:-1], ")"]
        else:
            words.append(word)
    return words


def _closes_a_circle(word: str) -> bool:
    """Say whether a word is a gene and an end mark, as "7)", and no name such as "trnL(UUR)"."""
    return word[-1] == ")" and len(word) > 1 and "(" not in word


def _parse_gene(word: str, genome: str, line: int, text: FileText) -> str:
    """Return a gene without a plus or leading zeros."""
    name = word[1:] if word[0] in "+-" else word
    if _NUMBER.fullmatch(word):
        name = name.lstrip("0")
        if not name:
            raise text.error(
                line, f"{genome} has a gene 0, which can have no sign; number the genes from 1"
            )
    if not name or name[0] in "+-" or len(name) > _LONGEST_NAME:
        raise text.error(
            line, f"{genome} has {word[:20]!r}, which is no gene; write one such as -7 or -cox1"
        )
    return f"-{name}" if word[0] == "-" and name != UNNAMED else name


def order_pieces(records: Sequence[Record]) -> Iterator[str]:
    """Yield the text of each genome in this format."""
    for record in records:
        lines = [f">{record.name}", *map(str, record.chromosomes)]
        yield "".join(f"{one_line(line)}\n" for line in lines)


def parse_operons(lines: Sequence[str], source: str) -> tuple[tuple[str, ...], ...]:
    """Return the operons of a file, which has one on each line, or up to each $.

    Lines that name genomes are only for the reader.
    """
    operons = []
    for line in lines:
        if line.lstrip().startswith(">"):
            continue
        for are_end_marks, words in groupby(_words(line), lambda word: word in _END_MARKS):
            if not are_end_marks:
                operons.append(tuple(gene.removeprefix("+") for gene in words))
    if sum(len(operon) ** 2 for operon in operons) > _MAX_OPERON_PAIRS:
        raise TransdistError(f"{source} has operons of thousands of genes; put one on each line")
    if not any(len(operon) > 1 for operon in operons):
        raise TransdistError(f"{source} has no operon; list the genes of one on each line")
    return tuple(operons)
