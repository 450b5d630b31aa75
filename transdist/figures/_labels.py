"""A leaf's label: a template filled in from its fields, with taxon names set as taxonomists do."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from .._core.errors import SettingsError
from ..io.sequences._fields import FIELDS, NAME, ORGANISM, STRAIN, TYPE
from ..io.sequences._type_material import is_type_status, split_type
from ..sequences._names import composed

PRESETS = {
    "name": "{name}",
    "journal": "{organism} {strain} ({accession})",
    "organism": "{organism}",
    "strain": "{organism} {strain}",
    "header": "{name} {description}",
    "none": "",
}
# Other titles under which a table's column corrects one of a record's own fields.
_ALSO_TITLED = {
    ORGANISM: ("species", "scientific name"),
    TYPE: ("type strain", "is type", "type material", "type status"),
    "accession": ("accession number", "accession no."),
}
_IS_TYPE = re.compile(r"(?i)y|yes|true|t|1|1\.0|x|type")
_IS_NO_TYPE = re.compile(r"(?i)|n|no|false|f|0|0\.0|-|\?|na|n/a|unknown|no[nt][- ].*")
TYPE_STRAIN = "type strain"  # says it where a column "type" is about something else
_PART = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")
_CLOSING = {"(": ")", "[": "]"}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

_GENUS = re.compile(r"([\['\"]?)([A-Z][a-z]+(?:-[A-Z]?[a-z]+)?|[A-Z]\.)([\]'\"]?|_[A-Z]{1,2})")
_EPITHET = re.compile(r"([a-z][a-z-]+)(['\"]?|_[A-Z]{1,2})")
_BEFORE_GENUS = {
    "uncultured", "unidentified", "unclassified", "Uncultured", "Unidentified", "Unclassified",
    "Marine", "Soil", "Rumen", "Bacterium", "Fungal", "Endophytic", "Endosymbiont",
}  # fmt: skip
_BEFORE_EPITHET = {"subsp.", "ssp.", "var.", "pv.", "f.", "sp.", "cf.", "aff.", "x", "\xd7"}
_NO_EPITHET = {
    "sp", "spp", "bacterium", "archaeon", "endosymbiont", "symbiont", "strain", "isolate", "clone",
    "serovar", "biovar", "genomovar", "group", "complex", "phytoplasma", "str", "of", "and",
}  # fmt: skip


class TextRun(NamedTuple):
    """A stretch of text in one style."""

    text: str
    italic: bool = False
    bold: bool = False
    raised: bool = False


Label = tuple[TextRun, ...]


class _Field(NamedTuple):
    title: str
    italic: bool


def plain(label: Iterable[TextRun]) -> str:
    return "".join(run.text for run in label)


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def column_named(wanted: str, columns: Iterable[str], role: str) -> str:
    """In either case, and with a blank or an underscore."""
    titles = list(dict.fromkeys(columns))
    for title in sorted(titles, key=lambda title: title != wanted):
        if _loosely(title) == _loosely(wanted):
            return title
    raise SettingsError(f"there is no {role} {wanted!r}; the choices are {', '.join(titles)}")


def field_titled(title: str) -> str | None:
    """Which of a record's own fields a column of this title corrects, if any."""
    own = (field for field in FIELDS if _loosely(title) in (field, *_ALSO_TITLED.get(field, ())))
    return next((field for field in own if field != NAME), None)


def is_type_strain(fields: Mapping[str, str]) -> bool:
    if (stated := fields.get(TYPE_STRAIN, fields.get(TYPE))) is not None:
        return bool(_IS_TYPE.fullmatch(stated)) or split_type(stated)[1]
    return split_type(fields.get(STRAIN, ""))[1]


def can_correct(field: str, values: Iterable[str]) -> bool:
    """A column "Type" may hold kinds of samples, and a column "Species" only epithets."""
    if field == TYPE:
        return all(
            _IS_TYPE.fullmatch(text) or _IS_NO_TYPE.fullmatch(text) or is_type_status(text)
            for text in values
        )
    return field != ORGANISM or any(not own[:1].islower() or " " in own for own in values)


def check_template(template: str, columns: Iterable[str]) -> None:
    titles = [*FIELDS, *columns]
    for part in _parts(template):
        if isinstance(part, _Field):
            column_named(part.title, titles, "field")


def label_of(template: str, fields: Mapping[str, str], as_species: bool, bold: bool) -> Label:
    """`as_species` takes the name for a species, with blanks for its underscores.

    Brackets around an empty field are left out. If no field has a value, the label is the name.
    """
    if not (parts := _parts(template)):
        return ()
    by_title = {_loosely(title): value for title, value in fields.items()}
    if any(isinstance(part, _Field) and _loosely(part.title) == STRAIN for part in parts):
        by_title[ORGANISM] = _without_strain(by_title.get(ORGANISM, ""), by_title.get(STRAIN, ""))
    filled = [
        _filled(part, by_title, as_species) if isinstance(part, _Field) else [TextRun(part)]
        for part in parts
    ]
    if not any(runs for runs, part in zip(filled, parts, strict=True) if isinstance(part, _Field)):
        filled = [_filled(_Field(NAME, False), by_title, as_species)]
    elif len(filled) > 1:
        _close_up(filled)
    runs = [run for own in filled for run in own if run.text]
    return tuple(
        TextRun(printable("".join(run.text for run in same)), italic, bold, raised)
        for (italic, raised), same in groupby(runs, lambda run: (run.italic, run.raised))
    )


def taxon_runs(name: str) -> list[TextRun]:
    """Genus, species and subspecies are in italics, but not the abbreviations between them, nor a
    strain or a serovar after them. Of a Candidatus, only that word is."""
    if found := re.match(r"['\"]?(Candidatus|Ca\.) (.+?)['\"]?$", name):
        return [TextRun("\u2018"), TextRun(found[1], italic=True), TextRun(f" {found[2]}\u2019")]
    runs: list[TextRun] = []
    for word in _taxon_words(name.split()):
        if runs:
            runs.append(TextRun(" ", runs[-1].italic and word[0].italic))
        runs += word
    return runs


def _taxon_words(words: list[str]) -> Iterator[list[TextRun]]:
    expected, after_rank = "genus", ""
    for word in words:
        genus, epithet = _GENUS.fullmatch(word), _EPITHET.fullmatch(word)
        if expected == "genus" and genus and word not in _BEFORE_GENUS:
            runs, expected = (
                [TextRun(genus[1]), TextRun(genus[2], True), TextRun(genus[3])],
                "epithet",
            )
        elif expected == "epithet" and epithet and epithet[1] not in _NO_EPITHET:
            runs = [TextRun(epithet[1], True), TextRun(epithet[2])]
        else:
            runs = [TextRun(word)]
            # After "sp." comes a strain, but after "f. sp." a name.
            is_rank = word in _BEFORE_EPITHET and (word != "sp." or after_rank == "f.")
            expected = "genus" if word in _BEFORE_GENUS else "epithet" if is_rank else ""
        after_rank = word
        yield [run for run in runs if run.text]


def _filled(field: _Field, fields: Mapping[str, str], as_species: bool) -> list[TextRun]:
    title = _loosely(field.title)
    if not (value := fields.get(title, "")):
        return []
    if title == NAME and as_species:
        return taxon_runs(value.replace("_", " ")) or [TextRun(value)]
    if field_titled(title) == ORGANISM:
        return taxon_runs(value)
    if title == STRAIN:
        value = split_type(value)[0]
        if is_type_strain(fields):
            return [
                TextRun(re.sub(r"(?<=\d)[ -]?T$|\u1d40$", "", value)),
                TextRun("T", raised=True),
            ]
    return [TextRun(value, field.italic)]


def _without_strain(organism: str, strain: str) -> str:
    """A genome's organism often ends in its strain, which need not be said twice."""
    shorter = re.sub(r" (str\.|strain)$", "", organism.removesuffix(f" {strain}"))
    return shorter if " " in shorter else organism


def _close_up(filled: list[list[TextRun]]) -> None:
    """Takes out what stood around the empty fields. Fields and text alternate, text first."""
    texts = [own[0].text for own in filled[::2]]
    for place, runs in enumerate(filled[1::2]):
        before, after = texts[place : place + 2]
        if not runs:
            if before[-1:] in _CLOSING and after.startswith(_CLOSING[before[-1]]):
                before, after = before[:-1], after[1:]
            is_first = not any(filled[1 : 2 * place : 2])
            before, after = (
                (before, after.lstrip(" ,;|/-")) if is_first else (before.rstrip(" ,;|/-"), after)
            )
            texts[place : place + 2] = before, after
    filled[::2] = [[TextRun(text)] for text in texts]


@lru_cache(maxsize=16)
def _parts(template: str) -> tuple[str | _Field, ...]:
    """Text and fields in turn, beginning and ending with text."""
    written = PRESETS.get(template, template)
    parts: list[str | _Field] = []
    text, end = "", 0
    for found in _PART.finditer(written):
        text, end = text + written[end : found.start()], found.end()
        if found[0] in ("{{", "}}"):
            text += found[0][0]
        elif not found[1]:
            raise SettingsError(
                f"the label {template!r} has a brace without a field; write it like "
                "{organism} ({accession})"
            )
        else:
            title = found[1].removesuffix(":italic")
            parts += [text, _Field(title.strip(), title != found[1])]
            text = ""
    if written and not parts:
        raise SettingsError(
            f"{template!r} is neither a template, such as {{organism}} ({{accession}}), nor one of "
            f"the presets {', '.join(PRESETS)}"
        )
    return (*parts, text + written[end:]) if parts else ()


def _loosely(title: str) -> str:
    return composed(title).casefold().replace("_", " ").strip()
