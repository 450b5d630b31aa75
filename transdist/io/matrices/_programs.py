"""The matrices of PHYLIP, MEGA and EMBOSS, each of which has a layout of its own."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise

from ..._core.errors import Notify, TransdistError, count
from .._mega import parse_mega, taxon_in
from ._grid import MatrixRow, ValueGrid, grid_of, is_value
from ._writing import STRICT_WIDTH


def phylip_grid(lines: Sequence[str], source: str) -> ValueGrid:
    """Names end at a tab or at the first blank or, failing that, after ten characters."""
    (_, header), *body = ((n, line) for n, line in enumerate(lines, 1) if line.strip())
    size = int(header)
    # A long row goes on over further lines, which hold nothing but numbers.
    starts = [
        index
        for index, (_, line) in enumerate(body)
        if len(body) == size or (not line[0].isspace() and not re.match(r"\d+\.\d+(\s|$)", line))
    ]
    if len(starts) != size:
        raise TransdistError(
            f"{source}: the first line promises {count(size, 'row')}, but there are "
            f"{len(starts):,}; is the file cut short?"
        )
    texts = [
        (f"{source}, line {body[start][0]}", " ".join(line for _, line in body[start:end]))
        for start, end in pairwise([*starts, len(body)])
    ]
    for split in (_at_blank, _at_tab, _at_tenth):
        rows = [MatrixRow(place, *split(text)) for place, text in texts]
        if len({len(after.cells) - len(row.cells) for row, after in pairwise(rows)}) == 1:
            with suppress(TransdistError):
                return grid_of(rows, source)
    # None fits, so the error is that of the usual layout.
    return grid_of([MatrixRow(place, *_at_blank(text)) for place, text in texts], source)


def _at_blank(text: str) -> tuple[str, list[str]]:
    name, *cells = text.split()
    return name, cells


def _at_tab(text: str) -> tuple[str, list[str]]:
    name, _, rest = text.strip().partition("\t")
    return name.strip(), rest.split()


def _at_tenth(text: str) -> tuple[str, list[str]]:
    return text[:STRICT_WIDTH].strip(), text[STRICT_WIDTH:].split()


def mega_grid(lines: Sequence[str], source: str, notify: Notify) -> ValueGrid:
    """The names come first, and then the values of one triangle, however they are wrapped."""
    is_plain = not next(line for line in lines if line.strip()).strip().lower().startswith("#mega")
    if is_plain:  # the same without commands, but between a title and a caption
        lines = [line if line.lstrip().startswith("[") else "" for line in lines]
    mega = parse_mega(lines, source)
    taxa = [(number, taxon_in(line)) for number, line in mega.lines if line.startswith("#")]
    texts = [(n, taxon_in(own).rest if own[0] == "#" else own) for n, own in mega.lines]
    written = [(number, text.split()) for number, text in texts if text.strip()]
    while written and not is_value(written[-1][1][0]):
        written.pop()  # the caption
    cells, size = [(number, cell) for number, own in written for cell in own], len(taxa)
    stated = mega.options.get("ntaxa", mega.options.get("nseqs", str(size)))
    if stated != str(size) or len(cells) != size * (size - 1) // 2:
        raise TransdistError(
            f"{source} should have {stated[:9]} names and a distance for each pair, but has "
            f"{count(size, 'name')} and {count(len(cells), 'value')}; is the file cut short?"
        )
    shape = mega.options.get("dataformat", "").lower()
    is_upper = shape.startswith("upper") if shape else any(len(own) > 1 for _, own in written[:1])
    rows, remaining = [], iter(cells)
    for index, (number, taxon) in enumerate(taxa):
        own = list(islice(remaining, size - 1 - index if is_upper else index))
        place = f"{source}, line {own[0][0] if own else number}"
        rows.append(MatrixRow(place, taxon.name, [cell for _, cell in own]))
    has_errors = any(re.search(r"\[ *\d*\.\d+ *\]", lines[number - 1]) for number, _ in written)
    if any(taxon.tags for _, taxon in taxa):
        notify(f"{source} also has groups; to colour the tree by them, give it as the groups too.")
    return grid_of(rows, source)._replace(has_errors=has_errors)


def is_emboss(lines: Sequence[str]) -> bool:
    return [line.strip() for line in lines[:2]] == ["Distance Matrix", "-" * 15]


def emboss_grid(lines: Sequence[str], source: str) -> ValueGrid:
    """distmat ends each row of an upper triangle with the name and its number."""
    rows = [
        MatrixRow(f"{source}, line {number}", words[-2], words[:-2])
        for number, line in enumerate(lines, 1)
        if line.startswith("\t") and "." in line and len(words := line.split()) > 2
    ]
    return grid_of(rows, source)
