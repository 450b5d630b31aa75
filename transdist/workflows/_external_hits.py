"""Supplied factors: checked against the sequences, and reviewed against the settings."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from math import comb
from pathlib import Path

from .._core.context import RunContext
from .._core.errors import Notify, TransdistError, count
from .._core.parallel import results_with_progress
from .._core.paths import source_name
from .._core.stages import Stage
from ..factors._rules import FactorRules
from ..factors._supplied import Hit, SuppliedFactors, strands_of
from ..io._hits import HitRow, Span, parse_hits
from ..io._sources import read_lines
from ..sequences._alphabets import as_dna, digest_of, require_nucleotides, reverse_complement
from ..sequences._names import find_record
from ..sequences._record import Record


def supply_factors(
    path: Path,
    records: Sequence[Record],
    context: RunContext,
    only: set[str] | None = None,
) -> SuppliedFactors:
    """Every row is checked for names and range; those between two sequences are kept.

    `only` names the one pair that is wanted, which may be a sequence and itself.
    """
    rows = parse_hits(read_lines(path, context.notify), source_name(path), context.notify)
    by_name = _by_every_name(records)
    pairs = []
    for row in rows:
        source, target = (_record_of(row, s, by_name, records) for s in (row.source, row.target))
        if source is not target if only is None else {source.name, target.name} == only:
            pairs.append((row, source, target))
    used = {record.name: record for pair in pairs for record in pair[1:]}
    for record in used.values():
        require_nucleotides(record)
    dna = {name: as_dna(record.sequence) for name, record in used.items()}
    digests = {name: digest_of(residues) for name, residues in dna.items()}

    from ..alignments.pairwise._hit_alignment import pieces_between

    def realign(index: int) -> Hit | None:
        row, source, target = pairs[index]
        taken, start = dna[source.name][row.source.start : row.source.end], row.source.start
        if row.inverted:
            taken, start = reverse_complement(taken), len(source) - row.source.end
        pieces = pieces_between(taken, dna[target.name][row.target.start : row.target.end])
        placed = tuple((start + s, row.target.start + t, n) for s, t, n in pieces)
        return Hit(row.inverted, placed) if placed else None

    report = partial(context.progress, Stage.CHECKING_FACTORS)
    found = results_with_progress(realign, range(len(pairs)), context.thread_count, report)
    hits: dict[tuple[str, str], list[Hit]] = {}
    for index, (row, source, target) in enumerate(pairs):
        if (hit := found[index]) is None:
            raise TransdistError(
                f"{row.place}: these stretches of {source.name} and {target.name} are no more "
                "alike than chance; check the positions, the strand, and that the sequences are "
                "those that were searched"
            )
        hits.setdefault((digests[source.name], digests[target.name]), []).append(hit)
    kept = {key: tuple(own) for key, own in hits.items()}
    return SuppliedFactors(source_name(path.absolute()), kept)


def _by_every_name(records: Sequence[Record]) -> dict[str, Record]:
    """Other programs cut a name at its first blank."""
    first_words = Counter(record.name.split(" ")[0] for record in records)
    short = {w: r for r in records if first_words[w := r.name.split(" ")[0]] == 1}
    return short | {record.name: record for record in records}


def _record_of(
    row: HitRow, span: Span, by_name: dict[str, Record], records: Sequence[Record]
) -> Record:
    record = by_name.get(span.name, by_name.get(span.name.removeprefix("lcl|")))
    try:
        record = find_record(records, span.name, "name") if record is None else record
    except TransdistError as error:
        raise TransdistError(f"{row.place}: {error} (or remove its rows)") from None
    if span.stated_length not in (None, len(record)):
        raise TransdistError(
            f"{row.place}: {record.name} has {count(len(record), 'base')}, not "
            f"{span.stated_length:,}; give the sequences that were searched"
        )
    if not 0 <= span.start < span.end <= len(record):
        raise TransdistError(
            f"{row.place}: {span.start + 1:,} to {span.end:,} is out of range for {record.name}, "
            f"whose positions run from 1 to {len(record):,}; check the row and the sequences"
        )
    return record


def review_supplied(records: Sequence[Record], rules: FactorRules, notify: Notify) -> None:
    """Tell of the factors that these settings leave out, and of the pairs that have none."""
    assert rules.supplied
    name_of = {as_dna(record.sequence): record.name for record in records}
    strands = [strands_of(dna) for dna in name_of]
    place_of = {digest: place for place, own in enumerate(strands) for digest in own.digests}
    pairs = {
        (min(place_of[source], place_of[target]), max(place_of[source], place_of[target]))
        for source, target in rules.supplied.hits
        if source in place_of and target in place_of
    }
    inverted, short, served = 0, 0, set[tuple[int, int]]()
    for first, second in pairs:
        hits = rules.supplied.between(strands[first], strands[second])
        on_strand = [hit for hit in hits if rules.inversions or not hit.inverted]
        usable = sum(hit.length >= rules.min_length for hit in on_strand)
        inverted, short = inverted + len(hits) - len(on_strand), short + len(on_strand) - usable
        if usable and first != second:
            served.add((first, second))
    if inverted:
        notify(
            f"Left out {count(inverted, 'supplied factor')} on the other strand; allow inversions "
            "to use such factors."
        )
    if short:
        notify(
            f"Left out {count(short, 'supplied factor')} under the minimum length of "
            f"{rules.min_length}."
        )
    if lacking := (total := comb(len(strands), 2)) - len(served):
        which = "This pair has no supplied factor to copy"
        if total > 1:
            names, places = list(name_of.values()), combinations(range(len(strands)), 2)
            first, second = next(pair for pair in places if pair not in served)
            which = (
                f"Of {total:,} pairs, {lacking:,} had no supplied factor to copy, such as "
                f"{names[first]} and {names[second]}"
            )
        notify(f"{which}. Such a pair looks unrelated; if it is not, search more sensitively.")
