"""A project's reads and hits as JSON, both ways. The signals of the traces lie beside it."""

import io
from collections.abc import Sequence
from typing import Any, get_args

from .._core.settings import declared_settings
from ..reads._contig import MARKS, Contig, ContigRow
from ..reads._read import Chromatogram, Direction, Read, Span
from ..reads._sample import Sample
from ..reads._settings import AssemblySettings
from ..searches._identification import Identification, Level, ReferenceHit
from ..sequences._alphabets import only_nucleotides, reverse_complement
from ._checks import Json, exactly, number_within, record_document, record_from, require, texts_of
from ._identified import Identified

_TEXTS_OF_READ = "name", "bases", "origin", "inner_name", "problem", "direction"


def signal_bytes(samples: Sequence[Sample]) -> bytes:
    """Those of each read that has a signal, in order."""
    signals = (read.chromatogram for sample in samples for read in sample.reads)
    return b"".join(own.packed_peaks + own.packed_channels for own in signals if own)


def settings_document(settings: AssemblySettings) -> Json:
    return {
        name: getattr(settings, name) for name in (*declared_settings(AssemblySettings), "primers")
    }


def settings_from(item: Any) -> AssemblySettings:
    given: Json = exactly(dict, item) | {"primers": texts_of(item.get("primers", []))}
    return AssemblySettings(**given)


def sample_document(sample: Sample) -> Json:
    reads = [
        {name: getattr(read, name) for name in _TEXTS_OF_READ}
        | {"qualities": read.qualities.hex(), "trim": read.trim, "edits": read.edits}
        | {"scans": len(read.chromatogram.packed_channels) // 8 if read.chromatogram else 0}
        | {"kept": kept, "primers": primers}
        for read, kept, primers in zip(sample.reads, sample.kept, sample.primers, strict=True)
    ]
    contigs = [
        {
            "rows": [(row.read, row.is_reversed, row.column, row.letters) for row in contig.rows],
            "calls": contig.calls,
            "qualities": contig.qualities.hex(),
            "marks": contig.marks,
            "disagreement": contig.disagreement,
        }
        for contig in sample.contigs
    ]
    return {"name": sample.name, "reads": reads, "contigs": contigs}


def samples_from(items: Any, signals: bytes) -> tuple[Sample, ...]:
    stream = io.BytesIO(signals)
    samples = tuple(_sample(item, stream) for item in exactly(list, items))
    require(not stream.read(1) and len({own.name for own in samples}) == len(samples))
    return samples


def _sample(item: Json, signals: io.BytesIO) -> Sample:
    reads = tuple(_read(own, signals) for own in exactly(list, item["reads"]))
    pairs = list(zip(item["reads"], reads, strict=True))
    kept = tuple(_span(own["kept"], len(read)) for own, read in pairs)
    primers = tuple(exactly(int, own["primers"]) for own, _ in pairs)
    require(bool(reads and exactly(str, item["name"])) and set(primers) <= {0, 1, 2})
    contigs = tuple(_contig(own, reads, kept) for own in exactly(list, item["contigs"]))
    return Sample(item["name"], reads, kept, primers, contigs)


def _read(item: Json, signals: io.BytesIO) -> Read:
    name, bases, origin, inner_name, problem, direction = (
        exactly(str, item[key]) for key in _TEXTS_OF_READ
    )
    qualities, scans = bytes.fromhex(item["qualities"]), exactly(int, item["scans"])
    require(only_nucleotides(bases) and len(qualities) in (0, len(bases)) and scans >= 0)
    require(direction in get_args(Direction))
    chromatogram = None
    if scans:
        chromatogram = Chromatogram(signals.read(4 * len(bases)), signals.read(8 * scans))
        require(chromatogram.fits(len(bases)) and len(chromatogram.packed_channels) == 8 * scans)
    edits = tuple((exactly(int, place), exactly(str, own)) for place, own in item["edits"])
    require(all(0 <= place < len(bases) and only_nucleotides(own) for place, own in edits))
    trim = None if item["trim"] is None else _span(item["trim"], len(bases))
    return Read(
        name, bases, qualities, chromatogram, origin, inner_name, problem, item["direction"], trim,
        edits,
    )  # fmt: skip


def _span(item: Any, length: int) -> Span:
    start, end = (exactly(int, own) for own in item)
    require(0 <= start <= end <= length)
    return start, end


def _contig(item: Json, reads: Sequence[Read], kept: Sequence[Span]) -> Contig:
    calls, marks = exactly(str, item["calls"]), exactly(str, item["marks"])
    qualities, rows = bytes.fromhex(item["qualities"]), []
    for number, is_reversed, column, letters in exactly(list, item["rows"]):
        require(exactly(int, number) >= 0 and exactly(int, column) >= 0)
        rows.append(ContigRow(number, kept[number], exactly(bool, is_reversed), column, letters))
        bases = reads[number].bases[slice(*kept[number])]
        own = exactly(str, letters).replace("-", "")
        require(bool(own) and own == (reverse_complement(bases) if is_reversed else bases))
    require(max(row.end for row in rows) == len(calls) == len(qualities) == len(marks))
    require(only_nucleotides(calls.replace("-", "")) and set(marks) <= set(MARKS))
    disagreement = None if item["disagreement"] is None else _span(item["disagreement"], 1 << 31)
    return Contig(tuple(rows), calls, qualities, marks, disagreement)


def identified_document(identified: Identified) -> Json:
    """A reference that is a hit of many queries is kept once, and named by its place."""
    references = list(dict.fromkeys(hit.reference for own in identified.found for hit in own.hits))
    place_of = {reference: place for place, reference in enumerate(references)}
    found = [
        {"query": record_document(own.query), "level": own.level, "taxon": own.taxon}
        | {"verdict": own.verdict}
        | {
            "hits": [
                (place_of[h.reference], h.organism, h.differences, h.compared, h.coverage, h.strand)
                for h in own.hits
            ]
        }
        for own in identified.found
    ]
    return {
        "source": identified.source,
        "searched": identified.references,
        "references": list(map(record_document, references)),
        "found": found,
    }


def identified_from(item: Json) -> Identified:
    references = [record_from(own) for own in exactly(list, item["references"])]

    def hit(values: Any) -> ReferenceHit:
        place, organism, differences, compared, coverage, strand = values
        require(exactly(int, place) >= 0 and strand in ("+", "-"))
        differences, compared = _span((differences, compared), 1 << 31)
        coverage, organism = number_within(coverage, 0, 1), exactly(str, organism)
        return ReferenceHit(references[place], organism, differences, compared, coverage, strand)

    found = []
    for own in exactly(list, item["found"]):
        require(own["level"] in get_args(Level))
        taxon, verdict = exactly(str, own["taxon"]), exactly(str, own["verdict"])
        hits = tuple(map(hit, exactly(list, own["hits"])))
        found.append(Identification(record_from(own["query"]), own["level"], taxon, verdict, hits))
    return Identified(tuple(found), exactly(str, item["source"]), exactly(int, item["searched"]))
