"""Sequences in MEGA's format (Kumar, Tamura and Nei 1994), sequential or interleaved."""

from statistics import median_low

from ..._core.errors import count
from .._limits import check_sequence_count
from .._mega import parse_mega, taxon_in
from ._entry import Entry, FileText, columns_in, spell_out_symbols


def read_mega(text: FileText) -> list[Entry]:
    mega = parse_mega([""] * text.start + list(text.lines[text.start :]), text.source)
    entries: dict[tuple[str, str], Entry] = {}
    first_named: dict[str, Entry] = {}
    entry, ignored = None, 0
    for number, line in mega.lines:
        if line.startswith("#"):
            name, tags, line = taxon_in(line)
            if not name:
                raise text.error(number, "a name must follow the #")
            # In later blocks, a name may come without its group.
            key = name, tags.get("group", "")
            if (entry := entries.get(key) if tags else first_named.get(name)) is None:
                entry = entries[key] = _entry(name, tags, text.place(number))
                first_named.setdefault(name, entry)
                check_sequence_count(len(entries), entry.origin)
        if entry is None:
            ignored += 1
        elif line.strip():
            entry.body.append((number, line))
    if ignored:
        text.notify(
            f"{text.source}: ignored {count(ignored, 'line')} of text above the first record."
        )
    found, options = list(entries.values()), mega.options
    lengths = [sum(columns_in(residues) for _, residues in own.body) for own in found]
    match = options.get("identical", options.get("matchchar", "."))
    _check(found, lengths, options, match, text)
    if len(set(lengths)) == 1:
        gap = options.get("indel", options.get("gap", "-"))
        spell_out_symbols(found, gap, options.get("missing", "?"), match)
    return found


def _entry(name: str, tags: dict[str, str], place: str) -> Entry:
    others = " ".join(f"[{key}={value}]" for key, value in tags.items() if key != "group")
    return Entry(name, place, [], others, group=tags.get("group", ""))


def _check(
    entries: list[Entry], lengths: list[int], options: dict[str, str], match: str, text: FileText
) -> None:
    stated = options.get("nseqs", options.get("ntaxa", str(len(entries))))
    if stated != str(len(entries)):
        raise text.error(
            text.start + 1,
            f"{stated[:9]} sequences are promised, but there are {len(entries):,}; is the file cut "
            "short, or does a name come twice?",
        )
    # Without dots to spell out or a stated length, the sequences need not be aligned.
    has_dots = any(match in residues for entry in entries for _, residues in entry.body)
    wanted = options.get("nsites", str(lengths[0]) if has_dots else "")
    for entry, length in zip(entries, lengths, strict=True):
        if wanted and str(length) != wanted:
            raise text.error(
                entry.body[-1][0] if entry.body else text.start + 1,
                f"{entry.name} has {length:,} sites, not {wanted[:9]}; is the file cut short, or "
                "does a name come twice?",
            )
    if len(entries) > 2 and lengths.count(usual := median_low(lengths)) == len(lengths) - 1:
        odd = next(entry for entry, own in zip(entries, lengths, strict=True) if own != usual)
        text.notify(f"{odd.origin}: only {odd.name} does not have {usual:,} sites; check it.")
