"""The kind of genome that an annotated record is from.

It decides what an rRNA is called: the small subunit is 16S in a bacterium, but 12S in an animal's
mitochondrion, where 16S is the large one. A draft's record seldom states its kind.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from ...sequences._genes import gene_key
from ._entry import NAMING, Parts
from ._ribosomal_rnas import RibosomalRna, Subunit
from ._transfer_rnas import amino_acid

Kind = Literal["mitochondrion", "plant mitochondrion", "plastid", "prokaryote", "nucleus"]

# Of the small and of the large subunit. A plant's 26S is read as 28S everywhere.
_SIZES: dict[Kind, tuple[str, str]] = {
    "mitochondrion": ("12S", "16S"),
    "plant mitochondrion": ("18S", "28S"),
    "plastid": ("16S", "23S"),
    "prokaryote": ("16S", "23S"),
    "nucleus": ("18S", "28S"),
}
_SAYS: dict[Kind, re.Pattern[str]] = {
    "mitochondrion": re.compile(r"(?<![a-z])(mitochondri(on|al)|mitogenome|mtdna)(?![a-z])"),
    "plastid": re.compile(r"(?<![a-z])(plastid|plastome|(chloro|apico)plast|cyanelle)(?![a-z])"),
}
_ONLY_IN: dict[str, Kind] = {
    **dict.fromkeys(("12S", "15S", "21S"), "mitochondrion"),
    "4.5S": "plastid",
    "5.8S": "nucleus",
}

# These are matched against names as `gene_key` spells them.
_OF_PLANT_MITOCHONDRIA = re.compile(r"matr|ccmf[cn]\d?")
_OF_MITOCHONDRIA = re.compile(r"cox[123]|nad(\d|4l)|atp[14689]|cytb|mttb|var1|dloop")
_OF_PLASTIDS = re.compile(r"(ps[ab]|ndh|pet)[a-z]|ycf\d+|rbcl|matk|photosystem.*")
_OF_NUCLEI = re.compile(r"its[12]|(internal|external)transcribedspacer.*")
_OF_ANY_GENOME = re.compile(
    r"rp[sl]\d+|ribosomalprotein.*|orf.*|.*(hypothetical|endonuclease|maturase|transcriptase).*"
)
_MITOCHONDRIAL_SYMBOL = re.compile(r"(mt:?)?(rr?n[sl]|[sl]rrna|rnr[12]|(?<=mt)[sl]su.*)")
# NCBI's translation tables. Table 4 is left out, since mycoplasmas use it too.
_MITOCHONDRIAL_CODES = {"2", "3", "5", "9", "13", "14", "16", "21", "22", "23", "24", "33"}
_BACTERIAL_CODE = "11"
_MOST_ORGANELLE_PROTEINS = 300  # the plastids of red algae have about 200
_FEWEST_TELLING = 3  # one or two genes that we do not know may be from any genome

# The lengths of whole genes, in bases. A shorter feature is a fragment, whatever its record says.
_IN_ANIMALS = {"ssu": range(550, 1_150), "lsu": range(850, 1_900)}
_IN_PROKARYOTES = {"ssu": range(1_400, 1_650), "lsu": range(2_650, 3_250)}
_BY_LENGTHS = "by its rRNA's name and length"
_WIDEST_VALINE_GAP = 150  # one tRNA and a few bases; a bacterium's spacer is longer


class Annotated(NamedTuple):
    """A feature, with what its own names say. It `is_whole` unless it may be cut off."""

    kind: str
    qualifiers: Mapping[str, Sequence[str]]
    parts: Parts
    is_whole: bool
    rrna: RibosomalRna

    @property
    def length(self) -> int:
        return sum(end - start for start, end, _ in self.parts)

    @property
    def keys(self) -> list[str]:
        return [gene_key(name) for key in NAMING for name in self.qualifiers.get(key, ())]


class GenomeKind(NamedTuple):
    """A kind of genome. `evidence` says what it was inferred from, unless the record states it.

    It `is_not_animal` if its lineage says so.
    """

    kind: Kind
    evidence: str = ""
    is_not_animal: bool = False

    @property
    def is_mitochondrion(self) -> bool:
        return self.kind in ("mitochondrion", "plant mitochondrion")


def genome_of(record: Any, features: Sequence[Annotated]) -> GenomeKind:
    """The kind of genome of a record of Biopython's."""
    lineage = record.annotations.get("taxonomy", [])
    if stated := _stated_kind(record, features, lineage):
        genome = GenomeKind(stated)
    else:
        genome = _inferred(features, lineage)
    if genome.kind == "mitochondrion" and _is_of_plant(features, lineage):
        return genome._replace(kind="plant mitochondrion")
    return genome._replace(is_not_animal="Eukaryota" in lineage and "Metazoa" not in lineage)


def completed_rrnas(features: Sequence[Annotated], genome: GenomeKind) -> list[RibosomalRna]:
    """For each feature, its size and its subunit, where its names gave only one of the two."""
    small, large = _SIZES[genome.kind]
    if genome.kind == "mitochondrion" and _calls_small_subunit_16s(features, genome):
        small, large = _SIZES["prokaryote"]

    def completed(rrna: RibosomalRna) -> RibosomalRna:
        if rrna.subunit and not rrna.size:
            return rrna._replace(size=small if rrna.subunit == "ssu" else large)
        if rrna.size == "16S" and not rrna.subunit:
            return rrna._replace(subunit="lsu" if large == "16S" else "ssu")
        return rrna

    return [completed(feature.rrna) for feature in features]


def doubt_about(features: Sequence[Annotated], genome: GenomeKind) -> str:
    """What the user should know of how the rRNAs without a size got one. Empty if nothing."""
    unsized = _without_size(features)
    if unsized and genome.evidence:
        return f"a {genome.kind}, {genome.evidence}"
    if genome.kind == "mitochondrion" and any(map(_is_too_long_for_animals, unsized)):
        return "a mitochondrion, though its rRNAs are longer than an animal's"
    return ""


def _stated_kind(record: Any, features: Sequence[Annotated], lineage: list[str]) -> Kind | None:
    sources = [feature.qualifiers for feature in features if feature.kind == "source"]
    organelles = [name for source in sources for name in source.get("organelle", ())]
    # Older records have a bare qualifier, such as /mitochondrion.
    flags = [key for source in sources for key in source]
    if kind := _kind_in(" ".join([*organelles, *flags])):
        return kind
    if "nucleomorph" in organelles:
        return "nucleus"
    # As in "nuclear gene for mitochondrial product".
    title = "" if "nuclear" in record.description else record.description
    if kind := _kind_in(record.annotations.get("source", "")) or _kind_in(title):
        return kind
    return "prokaryote" if {"Bacteria", "Archaea"} & set(lineage) else None


def _kind_in(text: str) -> Kind | None:
    said = [kind for kind, words in _SAYS.items() if words.search(text.lower())]
    return said[0] if len(said) == 1 else None


def _inferred(features: Sequence[Annotated], lineage: list[str]) -> GenomeKind:
    unsized = _without_size(features)
    kind = _by_sizes(features, lineage) or _by_genes(features, unsized)
    if kind is None and _has_valine_between(features):
        kind = "mitochondrion"
    if kind in ("mitochondrion", "plastid"):
        return GenomeKind(kind, "by its other genes")
    by_lengths = _by_lengths(unsized)
    if "Eukaryota" in lineage:
        if kind is None and by_lengths == "mitochondrion":
            return GenomeKind("mitochondrion", _BY_LENGTHS)
        if kind is None and _has_prokaryotes_pair(unsized):
            return GenomeKind("plastid", _BY_LENGTHS)
        # The databases mark a eukaryote's organelles, but not its nucleus.
        return GenomeKind("nucleus", "" if kind else "since no organelle is named")
    # Genes that no organelle has may be a bacterium's or a nucleus's.
    if by_lengths and (kind is None or by_lengths == "nucleus"):
        return GenomeKind(by_lengths, _BY_LENGTHS)
    if kind:
        return GenomeKind(kind, "by its other genes")
    return GenomeKind("prokaryote", "since nothing shows its kind")


def _by_sizes(features: Sequence[Annotated], lineage: list[str]) -> Kind | None:
    rrnas = {feature.rrna for feature in features}
    # A chromosome may hold a copy of an organelle's gene.
    if sum(feature.kind == "CDS" for feature in features) > _MOST_ORGANELLE_PROTEINS:
        return "nucleus" if {rrna.size for rrna in rrnas} & {"5.8S", "18S", "28S"} else "prokaryote"
    kinds = {_ONLY_IN[rrna.size] for rrna in rrnas if rrna.size in _ONLY_IN}
    if RibosomalRna("16S", "lsu") in rrnas or (
        "Metazoa" in lineage and RibosomalRna("16S") in rrnas
    ):
        kinds.add("mitochondrion")
    return kinds.pop() if len(kinds) == 1 else None


def _by_genes(features: Sequence[Annotated], unsized: Sequence[Annotated]) -> Kind | None:
    """The kind that most genes speak for. Bacteria have cytochrome oxidases too, among others."""
    votes = Counter(filter(None, map(_kind_of_gene, features)))
    if votes and _has_prokaryotes_pair(unsized):
        votes["prokaryote"] += 1
    leaders = [kind for kind, number in votes.items() if number == max(votes.values())]
    # Beside an animal's two rRNAs, genes that we do not know are only named oddly.
    are_telling = votes["prokaryote"] >= _FEWEST_TELLING and not _has_animals_pair(unsized)
    if len(leaders) == 1 and (leaders != ["prokaryote"] or are_telling):
        return leaders[0]
    sizes = {feature.rrna.size for feature in features}
    if "23S" in sizes:
        return "prokaryote"
    return "nucleus" if sizes & {"18S", "28S"} else None


def _kind_of_gene(feature: Annotated) -> Kind | None:
    if feature.kind in ("source", "tRNA") or feature.rrna.is_known:
        return None
    keys = [*feature.keys, gene_key(feature.kind)]
    codes = set(feature.qualifiers.get("transl_table", ()))
    if feature.kind.startswith("misc_"):
        keys += map(gene_key, feature.qualifiers.get("note", ()))
    # This comes first, since a plastid's ndhB is "NADH dehydrogenase subunit 2" too.
    if any(map(_OF_PLASTIDS.fullmatch, keys)):
        return "plastid"
    if any(map(_OF_NUCLEI.fullmatch, keys)):
        return "nucleus"
    # A bacterium's products may be named like a mitochondrion's, but its symbols are not.
    names = map(gene_key, feature.qualifiers.get("gene", ())) if _BACTERIAL_CODE in codes else keys
    if codes & _MITOCHONDRIAL_CODES or any(map(_is_mitochondrial, names)):
        return "mitochondrion"
    is_telling = feature.keys and not any(map(_OF_ANY_GENOME.fullmatch, keys))
    return "prokaryote" if feature.kind == "CDS" and is_telling else None


def _is_mitochondrial(key: str) -> bool:
    stem = re.sub(r"(?<=[\dlb])[0-9a-c]$", "", key)  # MITOS numbers or letters the pieces of a gene
    names = key, gene_key(stem)
    return any(map(_OF_MITOCHONDRIA.fullmatch, names)) or bool(
        _OF_PLANT_MITOCHONDRIA.fullmatch(key)
    )


def _has_valine_between(features: Sequence[Annotated]) -> bool:
    """In most animals, only tRNA-Val parts the two rRNAs. That shows in a short amplicon too."""
    genes = [
        gene for gene in features if gene.parts and (gene.rrna.is_known or gene.kind == "tRNA")
    ]
    genes.sort(key=lambda gene: gene.parts[0])
    return any(
        before.rrna.is_known
        and after.rrna.is_known
        and amino_acid(between.qualifiers) == "V"
        and after.parts[0][0] - before.parts[0][1] <= _WIDEST_VALINE_GAP
        for before, between, after in zip(genes, genes[1:], genes[2:], strict=False)
    )


def _by_lengths(unsized: Sequence[Annotated]) -> Kind | None:
    has_symbol = any(_MITOCHONDRIAL_SYMBOL.fullmatch(key) for rna in unsized for key in rna.keys)
    if any(rna.length >= _IN_PROKARYOTES[rna.rrna.subunit].stop for rna in unsized):
        return "mitochondrion" if has_symbol else "nucleus"
    if any(map(_is_too_long_for_animals, unsized)):
        return "prokaryote"
    is_whole = any(rna.is_whole and rna.length in _IN_ANIMALS[rna.rrna.subunit] for rna in unsized)
    return "mitochondrion" if has_symbol or is_whole else None


def _has_animals_pair(unsized: Sequence[Annotated]) -> bool:
    fitting = (rna for rna in unsized if rna.length in _IN_ANIMALS[rna.rrna.subunit])
    return len({rna.rrna.subunit for rna in fitting if rna.is_whole}) == 2


def _has_prokaryotes_pair(unsized: Sequence[Annotated]) -> bool:
    fitting = (rna for rna in unsized if rna.length in _IN_PROKARYOTES[rna.rrna.subunit])
    return len({rna.rrna.subunit for rna in fitting}) == 2


def _is_too_long_for_animals(rna: Annotated) -> bool:
    return rna.length >= _IN_ANIMALS[rna.rrna.subunit].stop


def _is_of_plant(features: Sequence[Annotated], lineage: list[str]) -> bool:
    return "Embryophyta" in lineage or any(
        feature.rrna.size in ("18S", "28S")
        or any(map(_OF_PLANT_MITOCHONDRIA.fullmatch, feature.keys))
        for feature in features
    )


def _calls_small_subunit_16s(features: Sequence[Annotated], genome: GenomeKind) -> bool:
    """The mitochondria of some fungi and protists are annotated with the sizes of bacteria."""
    rrnas = {feature.rrna for feature in features}
    if RibosomalRna("16S", "ssu") in rrnas:
        return True
    others: set[Subunit] = {rrna.subunit for rrna in rrnas if rrna.size != "16S"}
    has_other_size = any(rrna.size in ("21S", "23S") for rrna in rrnas)
    of_16s = [feature for feature in features if feature.rrna == RibosomalRna("16S")]
    if not of_16s or "ssu" in others:
        return False
    has_longer_large = any(
        feature.rrna.subunit == "lsu" and _is_too_long_for_animals(feature) for feature in features
    )
    is_short = all(feature.length < _IN_ANIMALS["lsu"].stop for feature in of_16s)
    return has_other_size or (is_short and (has_longer_large or genome.is_not_animal))


def _without_size(features: Sequence[Annotated]) -> list[Annotated]:
    return [feature for feature in features if feature.rrna.subunit and not feature.rrna.size]
