"""The order of the genes that a GenBank or EMBL record annotates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...sequences._alphabets import reverse_complement
from ...sequences._chromosome import UNNAMED, Chromosome, Shape
from ...sequences._genes import gene_key, usual_name
from ._entry import NAMING, Feature, Parts
from ._genome_kinds import GenomeKind
from ._transfer_rnas import UNKNOWN, amino_acid, in_any_genome, in_mitochondrion, other_family

Qualifiers = Mapping[str, Sequence[str]]

_NO_NAME = re.compile(r"(?i)hypothetical|uncharacteri[sz]ed|unknown|unnamed|^orf\W*\d*$")
_MOST_ANIMAL_BASES = 60_000  # a larger mitochondrion has tRNAs like those of any other genome
_LONGEST_INTRON = 20_000
_SHORTEST_TRNA = 48  # a shorter feature is one exon


class _Gene(NamedTuple):
    start: int
    end: int
    is_reversed: bool
    name: str


def chromosome_of(
    features: Sequence[tuple[Feature, Qualifiers]],
    bases: str,
    length: int,
    shape: Shape,
    genome: GenomeKind,
) -> Chromosome:
    """Many records have `gene` features for their proteins only, so those are a last resort."""
    usable = [own for own in features if own[0].parts and not own[0].is_pseudogene]
    chosen = [own for own in usable if own[0].kind in ("CDS", "tRNA", "rRNA")]
    others = [own for own in usable if own[0].kind == "gene"]
    if chosen:
        named = {label for feature, _ in chosen for label in feature.labels}
        others = [o for o in others if _is_well_known(o[0]) and not o[0].labels & named]
    is_like_animals = genome.kind == "mitochondrion" and length <= _MOST_ANIMAL_BASES
    genes, inferred = dict[tuple[int, int], _Gene](), list[str]()
    for feature, qualifiers in chosen + others:
        symbol = " ".join(qualifiers.get("gene", ())).lower()
        if feature.kind == "tRNA" or (feature.kind == "gene" and symbol.startswith("trn")):
            name, acid, own = UNNAMED, amino_acid(qualifiers), _spliced(feature.parts, bases)
            if acid and is_like_animals:
                name, was_read = in_mitochondrion(acid, qualifiers, own)
                inferred += [f"{name} by its bases"] * was_read
            elif acid:
                name = in_any_genome(acid, qualifiers, own)
        else:
            name = _name(feature, qualifiers, genome.is_mitochondrion)
        for gene in _pieces(name, feature.parts, length, "trans_splicing" in qualifiers):
            genes.setdefault((gene.start, gene.end), gene)
    # By their middles, so that a gene inside another's intron has the same place on either strand.
    ordered = _joined(
        sorted(genes.values(), key=lambda own: (own.start + own.end) % (2 * length or 1))
    )
    if is_like_animals:
        inferred += _by_elimination(ordered)
    names = ("-" * (own.is_reversed and own.name != UNNAMED) + own.name for own in ordered)
    return Chromosome(tuple(names), shape, tuple(own[:2] for own in ordered), tuple(inferred))


def _is_well_known(gene: Feature) -> bool:
    return bool(gene.rrna) or any(map(usual_name, gene.labels))


def _name(feature: Feature, qualifiers: Qualifiers, is_mitochondrion: bool) -> str:
    if feature.rrna:
        subunit = {"ssu": "rrnS", "lsu": "rrnL"} if is_mitochondrion else {}
        return next(
            (subunit[own] for own in subunit if own in feature.labels), f"rrn{feature.rrna[:-1]}"
        )
    given = [own for key in NAMING for own in qualifiers.get(key, ()) if own.strip()]
    if is_mitochondrion:  # MITOS numbers or letters the pieces of a gene
        given += [re.sub(r"[_-][0-9a-z]$", "", own) for own in given]
    # A plastid's ndhB is "NADH dehydrogenase subunit 2" too, but is never called ND2.
    usual = (usual_name(gene_key(own)) for own in (given if is_mitochondrion else given[:1]))
    if known := next(filter(None, usual), ""):
        return known
    if not given or _NO_NAME.search(given[0]):
        return UNNAMED
    return re.sub(r"[\s,$;@|#]+", "_", given[0].strip()).lstrip("+-_")[:100] or UNNAMED


def _spliced(parts: Parts, bases: str) -> str:
    pieces = (
        (bases[start : min(end, start + 200)], is_reversed) for start, end, is_reversed in parts[:9]
    )
    return "".join(reverse_complement(own) if is_reversed else own for own, is_reversed in pieces)


def _pieces(name: str, parts: Parts, length: int, is_trans_spliced: bool) -> Iterator[_Gene]:
    """A trans-spliced gene counts once for each place that it comes from, from its 5' end on."""
    longest = _LONGEST_INTRON if is_trans_spliced or length < 50 * _LONGEST_INTRON else length // 2
    pieces = [parts[0]]
    for start, end, is_reversed in parts[1:]:
        first, last, was_reversed = pieces[-1]
        # The way on to this exon, round the origin if need be. Exons may overlap by a few bases.
        way = ((first - end if is_reversed else start - last) + 20) % (length or 1) - 20
        if is_reversed == was_reversed and way <= min(longest, length // 2):
            size = last - first + way + end - start
            first = start if is_reversed else first
            pieces[-1] = first, first + size, is_reversed
        else:
            pieces.append((start, end, is_reversed))
    for number, piece in enumerate(pieces, 1):
        yield _Gene(*piece, f"{name}_{number}" if len(pieces) > 1 and name != UNNAMED else name)


def _joined(genes: list[_Gene]) -> list[_Gene]:
    """One gene may be annotated twice, or exon by exon."""
    joined: list[_Gene] = []
    for gene in genes:
        if joined and gene.name != UNNAMED and (last := joined[-1])[2:] == gene[2:]:
            overlap = min(last.end, gene.end) - max(last.start, gene.start)
            shorter = min(last.end - last.start, gene.end - gene.start)
            if 2 * overlap > shorter or (gene.name.startswith("trn") and shorter < _SHORTEST_TRNA):
                joined[-1] = last._replace(
                    start=min(last.start, gene.start), end=max(last.end, gene.end)
                )
                continue
        joined.append(gene)
    return joined


def _by_elimination(genes: list[_Gene]) -> list[str]:
    """Of two tRNAs for one amino acid, one that is known settles the other."""
    settled = []
    for stem in ("trnL_", "trnS_"):
        places = [place for place, gene in enumerate(genes) if gene.name.startswith(stem)]
        unknown = [place for place in places if genes[place].name.endswith(UNKNOWN)]
        if len(places) == 2 and len(unknown) == 1:
            name = other_family(genes[sum(places) - unknown[0]].name)
            genes[unknown[0]] = genes[unknown[0]]._replace(name=name)
            settled.append(f"{name} as the other of the two")
    return settled
